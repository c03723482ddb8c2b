// SPDX-License-Identifier: GPL-2.0
/*
 * The profiles. Those of real hardware follow its driver in Linux 7.3, as far as
 * linear buffers go; each names the files that its figures come from.
 */
#include "describe.h"

#define ANY_ROTATION	(DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK)
#define PREMULTIPLIED	BIT(DRM_MODE_BLEND_PREMULTI)
#define ANY_BLEND	(PREMULTIPLIED | BIT(DRM_MODE_BLEND_COVERAGE) | \
			 BIT(DRM_MODE_BLEND_PIXEL_NONE))
#define ANY_ENCODING	(BIT(DRM_COLOR_YCBCR_BT601) | BIT(DRM_COLOR_YCBCR_BT709) | \
			 BIT(DRM_COLOR_YCBCR_BT2020))
#define NO_SCALER	{ 1, 1 }
#define FULL_SCALER	{ VCKMS_MAX_DOWNSCALE, VCKMS_MAX_UPSCALE }

#define PRIMARY		DRM_PLANE_TYPE_PRIMARY
#define OVERLAY		DRM_PLANE_TYPE_OVERLAY
#define CURSOR		DRM_PLANE_TYPE_CURSOR

static const u32 cursor_formats[] = { DRM_FORMAT_ARGB8888, 0 };

static const struct vckms_plane_caps full_plane = {
	.rotations = ANY_ROTATION,
	.scale = FULL_SCALER,
	.scaling_filter = true,
	.alpha = true,
	.blend_modes = ANY_BLEND,
	.encodings = ANY_ENCODING,
};

/* As on hardware, no plane alpha: IGT expects a plane that has it to take a whole screen. */
static const struct vckms_plane_caps full_cursor = {
	.rotations = ANY_ROTATION,
	.scale = NO_SCALER,
	.blend_modes = ANY_BLEND,
	.encodings = ANY_ENCODING,
};

static const char full_pipelines[] =
	"matrix curve lut1d:4096 multiplier matrix curve lut1d:4096 lut3d:17 curve lut1d:4096\n"
	"lut1d:4096 matrix lut1d:4096";

static const struct vckms_profile full = {
	.name = "full",
	.n_crtcs = 1,
	.crtc = {
		.degamma_size = 4096,
		.gamma_size = 4096,
		.ctm = true,
		.background = true,
		.writeback_scale = FULL_SCALER,
	},
	.writeback = true,
	.cursor_size = VCKMS_MAX_CURSOR_SIZE,
	.hdr = true,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &full_plane, VCKMS_ZPOS_FREE, full_pipelines },
		{ 3, OVERLAY, &full_plane, VCKMS_ZPOS_FREE, full_pipelines },
		{ 1, CURSOR, &full_cursor, VCKMS_ZPOS_FIXED },
	},
};

/* amdgpu_dm_{plane,crtc,colorop,wb}.c, dcn20_resource.c and dcn30_resource.c */

static const u32 dcn_formats[] = {
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_RGBA8888, DRM_FORMAT_XRGB2101010,
	DRM_FORMAT_XBGR2101010, DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010,
	DRM_FORMAT_XRGB16161616, DRM_FORMAT_XBGR16161616, DRM_FORMAT_ARGB16161616,
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGB565,
	DRM_FORMAT_NV12, DRM_FORMAT_P010, DRM_FORMAT_XRGB16161616F, DRM_FORMAT_ARGB16161616F,
	DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ABGR16161616F, 0
};

static const u32 dcn3_writeback_formats[] = { DRM_FORMAT_XRGB2101010, 0 };

#define DCN_PLANE(downscale, has_alpha) {		\
	.formats = dcn_formats,				\
	.rotations = DRM_MODE_ROTATE_MASK,		\
	.scale = { downscale, 16 },			\
	.alpha = has_alpha,				\
	.blend_modes = ANY_BLEND,			\
	.encodings = ANY_ENCODING,			\
	.default_encoding = DRM_COLOR_YCBCR_BT709,	\
}

static const struct vckms_plane_caps dcn2_primary = DCN_PLANE(4, false);
static const struct vckms_plane_caps dcn2_overlay = DCN_PLANE(4, true);
static const struct vckms_plane_caps dcn3_primary = DCN_PLANE(6, false);
static const struct vckms_plane_caps dcn3_overlay = DCN_PLANE(6, true);

static const struct vckms_plane_caps dcn_cursor = {
	.formats = cursor_formats,
	.scale = NO_SCALER,
	.blend_modes = PREMULTIPLIED,
};

#define DCN_CRTC(formats) {		\
	.degamma_size = 4096,		\
	.gamma_size = 4096,		\
	.ctm = true,			\
	.needs_primary = true,		\
	.writeback_formats = formats,	\
	.writeback_scale = NO_SCALER,	\
}

#define DCN_EOTFS	"curve:srgb+pq125+bt2020_inv_oetf+gamma22"
#define DCN_INVERSES	"curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv"

static const char dcn3_pipeline[] =
	DCN_EOTFS " multiplier matrix " DCN_INVERSES " lut1d:4096 lut3d:17 "
	DCN_EOTFS " lut1d:4096";

static const struct vckms_profile amdgpu_dcn3 = {
	.name = "amdgpu-dcn3",
	.n_crtcs = 1,
	.crtc = DCN_CRTC(dcn3_writeback_formats),
	.writeback = true,
	.cursor_size = 256,
	.underlays = 2,
	.hdr = true,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &dcn3_primary, VCKMS_ZPOS_FIXED, dcn3_pipeline },
		{ 2, OVERLAY, &dcn3_overlay, VCKMS_ZPOS_FREE, dcn3_pipeline },
		{ 1, CURSOR, &dcn_cursor, VCKMS_ZPOS_FIXED },
	},
};

static const struct vckms_profile amdgpu_dcn2 = {
	.name = "amdgpu-dcn2",
	.n_crtcs = 1,
	.crtc = DCN_CRTC(NULL),
	.cursor_size = 256,
	.underlays = 1,
	.hdr = true,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &dcn2_primary, VCKMS_ZPOS_FIXED },
		{ 1, OVERLAY, &dcn2_overlay, VCKMS_ZPOS_FREE },
		{ 1, CURSOR, &dcn_cursor, VCKMS_ZPOS_FIXED },
	},
};

/* skl_{universal_plane,scaler}.c and intel_{color_pipeline,cursor,display_device}.c */

static const u32 xe_sdr_formats[] = {
	DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ARGB8888,
	DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010,
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_YUYV, DRM_FORMAT_YVYU,
	DRM_FORMAT_UYVY, DRM_FORMAT_VYUY, DRM_FORMAT_Y210, DRM_FORMAT_Y212, DRM_FORMAT_Y216,
	DRM_FORMAT_XYUV8888, DRM_FORMAT_XVYU2101010, 0
};

static const u32 xe_hdr_formats[] = {
	DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ARGB8888,
	DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010,
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_YUYV, DRM_FORMAT_YVYU,
	DRM_FORMAT_UYVY, DRM_FORMAT_VYUY, DRM_FORMAT_Y210, DRM_FORMAT_Y212, DRM_FORMAT_Y216,
	DRM_FORMAT_XYUV8888, DRM_FORMAT_XVYU2101010, DRM_FORMAT_XRGB16161616F,
	DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ARGB16161616F, DRM_FORMAT_ABGR16161616F,
	DRM_FORMAT_NV12, DRM_FORMAT_P010, DRM_FORMAT_P012, DRM_FORMAT_P016,
	DRM_FORMAT_XVYU12_16161616, DRM_FORMAT_XVYU16161616, 0
};

#define XE_PLANE(format_list) {								\
	.formats = format_list,								\
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_X,	\
	.scale = { 3, VCKMS_MAX_UPSCALE },						\
	.scaling_filter = true,								\
	.alpha = true,									\
	.blend_modes = ANY_BLEND,							\
	.encodings = ANY_ENCODING,							\
	.default_encoding = DRM_COLOR_YCBCR_BT709,					\
}

static const struct vckms_plane_caps xe_hdr_plane = XE_PLANE(xe_hdr_formats);
static const struct vckms_plane_caps xe_sdr_plane = XE_PLANE(xe_sdr_formats);

static const struct vckms_plane_caps xe_cursor = {
	.formats = cursor_formats,
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180,
	.scale = NO_SCALER,
	.blend_modes = PREMULTIPLIED,
};

static const struct vckms_profile intel_xe3p = {
	.name = "intel-xe3p",
	.n_crtcs = 1,
	.crtc = {
		.degamma_size = 129,
		.gamma_size = 1024,
		.ctm = true,
		.background = true,
		.scalers = 2,
		.writeback_scale = NO_SCALER,
	},
	.cursor_size = 256,
	.hdr = true,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &xe_hdr_plane, VCKMS_ZPOS_FIXED,
		  "lut1d:128 matrix lut3d:17 lut1d:32" },
		{ 2, OVERLAY, &xe_hdr_plane, VCKMS_ZPOS_FIXED, "lut1d:128 matrix lut1d:32" },
		{ 2, OVERLAY, &xe_sdr_plane, VCKMS_ZPOS_FIXED },
		{ 1, CURSOR, &xe_cursor, VCKMS_ZPOS_FIXED },
	},
};

/* komeda_{plane,crtc}.c, d71_dev.c and d71_component.c */

static const u32 d71_rich_formats[] = {
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102,
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888,
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888,
	DRM_FORMAT_BGRX8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_RGBA5551,
	DRM_FORMAT_ABGR1555, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_YUYV,
	DRM_FORMAT_UYVY, DRM_FORMAT_NV12, DRM_FORMAT_YUV420, DRM_FORMAT_P010, 0
};

static const u32 d71_simple_formats[] = {
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102,
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888,
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888,
	DRM_FORMAT_BGRX8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_RGBA5551,
	DRM_FORMAT_ABGR1555, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_R8, 0
};

static const u32 d71_writeback_formats[] = {
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102,
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888,
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888,
	DRM_FORMAT_BGRX8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_NV12, 0
};

#define D71_SCALER { 6, 64 }

/* The D71 turns only compressed buffers by a quarter. */
#define D71_LAYER(format_list) {							\
	.formats = format_list,								\
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_MASK,	\
	.scale = D71_SCALER,								\
	.alpha = true,									\
	.blend_modes = ANY_BLEND,							\
	.encodings = ANY_ENCODING,							\
}

static const struct vckms_plane_caps d71_rich = D71_LAYER(d71_rich_formats);
static const struct vckms_plane_caps d71_simple = D71_LAYER(d71_simple_formats);

static const struct vckms_profile komeda_d71 = {
	.name = "komeda-d71",
	.n_crtcs = 2,
	.crtc = {
		.gamma_size = 4096,
		.ctm = true,
		.scalers = 2,
		.writeback_formats = d71_writeback_formats,
		.writeback_scale = D71_SCALER,
	},
	.writeback = true,
	.cursor_size = 64,	/* what DRM core reports for a driver that sets none */
	.edid = VCKMS_EDID_SDR,
	.planes = {
		{ 1, PRIMARY, &d71_rich, VCKMS_ZPOS_FREE },
		{ 1, OVERLAY, &d71_simple, VCKMS_ZPOS_FREE },
		{ 1, OVERLAY, &d71_rich, VCKMS_ZPOS_FREE },
		{ 1, OVERLAY, &d71_simple, VCKMS_ZPOS_FREE },
	},
};

/* vkms_{plane,colorop,crtc,writeback,config}.c, with every option on */

static const u32 vkms_formats[] = {
	DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_BGRA8888, DRM_FORMAT_RGBA8888,
	DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888,
	DRM_FORMAT_XRGB16161616, DRM_FORMAT_XBGR16161616, DRM_FORMAT_ARGB16161616,
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_NV12,
	DRM_FORMAT_NV16, DRM_FORMAT_NV24, DRM_FORMAT_NV21, DRM_FORMAT_NV61, DRM_FORMAT_NV42,
	DRM_FORMAT_YUV420, DRM_FORMAT_YUV422, DRM_FORMAT_YUV444, DRM_FORMAT_YVU420,
	DRM_FORMAT_YVU422, DRM_FORMAT_YVU444, DRM_FORMAT_P010, DRM_FORMAT_P012, DRM_FORMAT_P016,
	DRM_FORMAT_R1, DRM_FORMAT_R2, DRM_FORMAT_R4, DRM_FORMAT_R8, 0
};

static const u32 vkms_writeback_formats[] = {
	DRM_FORMAT_ARGB8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB16161616,
	DRM_FORMAT_ARGB16161616, DRM_FORMAT_RGB565, 0
};

static const struct vckms_plane_caps vkms_plane = {
	.formats = vkms_formats,
	.rotations = ANY_ROTATION,
	.scale = NO_SCALER,
	/* VKMS blends so without the property, and since Linux 7.3 DRM core warns of that. */
	.blend_modes = PREMULTIPLIED,
	.encodings = ANY_ENCODING,
	.default_full_range = true,
};

static const char vkms_pipeline[] = "curve:srgb+srgb_inv, matrix, matrix, curve:srgb+srgb_inv";

static const struct vckms_profile vkms = {
	.name = "vkms",
	.n_crtcs = 1,
	.crtc = {
		.gamma_size = 256,
		.background = true,
		.writeback_formats = vkms_writeback_formats,
		.writeback_scale = NO_SCALER,
	},
	.writeback = true,
	.cursor_size = 512,
	.edid = VCKMS_EDID_NONE,
	.planes = {
		{ 1, PRIMARY, &vkms_plane, VCKMS_ZPOS_NONE, vkms_pipeline },
		{ 8, OVERLAY, &vkms_plane, VCKMS_ZPOS_NONE, vkms_pipeline },
		{ 1, CURSOR, &vkms_plane, VCKMS_ZPOS_NONE, vkms_pipeline },
	},
};

const struct vckms_profile *vckms_profile_at(unsigned int index)
{
	static const struct vckms_profile *const profiles[] = {
		&full, &amdgpu_dcn3, &amdgpu_dcn2, &intel_xe3p, &komeda_d71, &vkms,
	};

	return index < ARRAY_SIZE(profiles) ? profiles[index] : NULL;
}
