// SPDX-License-Identifier: GPL-2.0
/*
 * These tables follow komeda_format_caps.c, komeda_framebuffer.c and d71_dev.c for the D71, and
 * rockchip_vop2_reg.c, rockchip_drm_vop2.c and rockchip_drm_fb.c for the RK3588.
 */
#include "afbc.h"
#include "pixel/pixel.h"

#define YTR	AFBC_FORMAT_MOD_YTR
#define SPLIT	AFBC_FORMAT_MOD_SPLIT
#define SPARSE	AFBC_FORMAT_MOD_SPARSE
#define CBR	AFBC_FORMAT_MOD_CBR
#define TILED	AFBC_FORMAT_MOD_TILED
#define SC	AFBC_FORMAT_MOD_SC

#define SQUARE(features)	DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16 | (features))
#define WIDE(features)		DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_32x8 | (features))

static const u64 d71_modifiers[] = {
	SQUARE(0), SQUARE(SPARSE), SQUARE(YTR | SPARSE), SQUARE(YTR), SQUARE(SPLIT | SPARSE | YTR),
	SQUARE(TILED | SPARSE), SQUARE(TILED), SQUARE(TILED | SC | SPLIT | SPARSE | YTR),
	SQUARE(TILED | SC | SPARSE | YTR), SQUARE(TILED | SC | YTR),
	WIDE(YTR | SPARSE), WIDE(YTR), WIDE(SPLIT | SPARSE | YTR),
	WIDE(TILED | SC | SPLIT | SPARSE | YTR), WIDE(TILED | SC | SPARSE | YTR),
	WIDE(TILED | SC | YTR), 0
};

#define D71_RGB_ONLY		(AFBC_FORMAT_MOD_BLOCK_SIZE_32x8 | YTR | SPLIT | SC)
#define D71_YCBCR_FORMATS	3

/* A simple layer has only those after the YCbCr formats. */
static const struct vckms_afbc_format d71_formats[] = {
	{ DRM_FORMAT_YUYV, D71_RGB_ONLY },
	{ DRM_FORMAT_YUV420_8BIT, D71_RGB_ONLY, true },
	{ DRM_FORMAT_YUV420_10BIT, D71_RGB_ONLY, true },
	{ DRM_FORMAT_ABGR2101010 }, { DRM_FORMAT_ABGR8888 }, { DRM_FORMAT_BGR888 },
	{ DRM_FORMAT_ABGR1555, SPLIT }, { DRM_FORMAT_BGR565, SPLIT },
	{}
};

static const u64 vop2_modifiers[] = {
	SQUARE(0), SQUARE(SPARSE), SQUARE(YTR), SQUARE(CBR), SQUARE(YTR | SPARSE),
	SQUARE(CBR | SPARSE), SQUARE(YTR | CBR), SQUARE(YTR | CBR | SPARSE),
	SQUARE(YTR | SPARSE | SPLIT), 0
};

static const struct vckms_afbc_format vop2_formats[] = {
	{ DRM_FORMAT_XRGB2101010, .always = true }, { DRM_FORMAT_XBGR2101010, .always = true },
	{ DRM_FORMAT_XRGB8888 }, { DRM_FORMAT_ARGB8888 }, { DRM_FORMAT_XBGR8888 },
	{ DRM_FORMAT_ABGR8888 }, { DRM_FORMAT_RGB888 }, { DRM_FORMAT_BGR888 },
	{ DRM_FORMAT_RGB565 }, { DRM_FORMAT_BGR565 },
	{ DRM_FORMAT_YUV420_8BIT, .always = true }, { DRM_FORMAT_YUV420_10BIT, .always = true },
	{ DRM_FORMAT_YUYV, .always = true }, { DRM_FORMAT_Y210, .always = true },
	{}
};

const struct vckms_afbc_kind vckms_afbc_kinds[VCKMS_AFBC_KINDS] = {
	[VCKMS_AFBC_NONE] = { (const u64[]){ 0 }, (const struct vckms_afbc_format[]){ {} } },
	[VCKMS_AFBC_D71_RICH] = { d71_modifiers, d71_formats, .alignment = 1024 },
	[VCKMS_AFBC_D71_SIMPLE] = { d71_modifiers, d71_formats + D71_YCBCR_FORMATS,
				    .alignment = 1024 },
	[VCKMS_AFBC_VOP2_CLUSTER] = { vop2_modifiers, vop2_formats, .holds_rows = true,
				      .turned_pitch = 64 },
};

bool vckms_afbc_takes(const struct vckms_plane_caps *caps, u32 fourcc, u64 modifier)
{
	const struct vckms_afbc_kind *kind = &vckms_afbc_kinds[caps->afbc];
	const struct vckms_afbc_format *format = kind->formats;
	const u64 *listed = kind->modifiers;
	const bool linear = caps->formats[0] ? vckms_formats_have(caps->formats, fourcc) :
					       !!vckms_format_find(fourcc);

	if (modifier == DRM_FORMAT_MOD_LINEAR)
		return linear;

	while (format->fourcc && format->fourcc != fourcc)
		format++;
	while (*listed && *listed != modifier)
		listed++;
	return format->fourcc && *listed && !(modifier & format->excluded) &&
	       (linear || format->always);
}
