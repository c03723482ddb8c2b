// SPDX-License-Identifier: GPL-2.0
/*
 * This profile models Arm's Mali-D71 with lines of 4096 pixels, after
 * komeda_{kms,plane,crtc,framebuffer, pipeline_state,wb_connector,color_mgmt}.c, d71_dev.c and
 * d71_component.c.
 */
#include "profiles.h"

#define D71_RICH_FORMATS { \
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102, \
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888, \
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888, \
	DRM_FORMAT_BGRX8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_RGBA5551, \
	DRM_FORMAT_ABGR1555, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_YUYV, \
	DRM_FORMAT_UYVY, DRM_FORMAT_NV12, DRM_FORMAT_YUV420, DRM_FORMAT_P010 \
}

#define D71_SIMPLE_FORMATS { \
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102, \
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888, \
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888, \
	DRM_FORMAT_BGRX8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_RGBA5551, \
	DRM_FORMAT_ABGR1555, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_R8 \
}

/* The D71 also writes RGB888 and BGR888, which vckms cannot. */
#define D71_WRITEBACK_FORMATS { \
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_RGBA1010102, \
	DRM_FORMAT_BGRA1010102, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGBA8888, \
	DRM_FORMAT_BGRA8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGBX8888, \
	DRM_FORMAT_BGRX8888, DRM_FORMAT_NV12 \
}

#define D71_UNROTATED_FORMATS { \
	DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_R8 \
}

#define D71_SCALER { 6 << 16, 64, EINVAL }

/* The D71 turns only compressed buffers by a quarter. */
#define D71_LAYER(format_list, decoder) {					\
	.formats = format_list,							\
	.afbc = decoder,							\
	.rotations = ANY_ROTATION,						\
	.scale = D71_SCALER,							\
	.alpha = true,								\
	.blend_modes = ANY_BLEND,						\
	.encodings = ANY_ENCODING,						\
	.rules.needs_mode = true,						\
	.rules.no_overhang = true,						\
	.rules.min_source = { 4, 4 },						\
	.rules.max_planar_width = 2048,						\
	.rules.max_packed_width = 2048,						\
	.rules.whole_chroma = VCKMS_CHROMA_ROWS | VCKMS_CHROMA_PACKED_COLUMNS |	\
			      VCKMS_CHROMA_PLANAR_COLUMNS,			\
	.rules.unusable_rotations = QUARTER_TURNS,				\
	.rules.unrotated_formats = D71_UNROTATED_FORMATS,			\
	.color.full_range_encodings = BIT(DRM_COLOR_YCBCR_BT2020),		\
}

static const struct vckms_plane_caps
	d71_rich = D71_LAYER(D71_RICH_FORMATS, VCKMS_AFBC_D71_RICH),
	d71_simple = D71_LAYER(D71_SIMPLE_FORMATS, VCKMS_AFBC_D71_SIMPLE);

static const struct vckms_signal_caps d71_signal = { .initial_bpc = 8, .real_link = true };

const struct vckms_profile vckms_komeda_d71 = {
	.name = "komeda-d71",
	.driver = { "komeda", 0, 1, 0 },
	.n_crtcs = 2,
	.crtc = {
		.gamma_size = 4096,
		.ctm = true,
		.scalers = 2,
		.rules = {
			.scaler.max_source.width = 2048,
			.scaler.min_output = { 4, 4 },
			.scaler.max_output = { 2048, 4096 },
			.scaler.max_split_width = 4032,
			.scaler.split_overlap = 8,
			.progressive = true,
			.unique_zpos = true,
			.borrowed_below = true,
		},
		.color.lut_channel = VCKMS_LUT_RED_ONLY,
		.color.max_factor = 4ULL << 32,
	},
	.n_writebacks = 2,
	.writeback = {
		.formats = D71_WRITEBACK_FORMATS,
		.scale = D71_SCALER,
		.rules.scaling = VCKMS_SCALES_ALWAYS,
		.rules.attaches_live = true,
		.rules.min_size = { 64, 64 },
		.rules.only_split_enlarges = true,
	},
	.cursor_size = DEFAULT_CURSOR_SIZE,
	.max_size = 4096,
	.zpos_range = { 0, 8 },
	.placed = true,
	.rules.buffer = {
		.pitch_alignment = 16,
		.whole_last_row = true,
		.whole_chroma = true,
		.equal_chroma_pitches = true,
	},
	.rules.exclusive_units = true,
	.n_monitors = 2,
	.n_connected = 2,
	.connector_types = { DRM_MODE_CONNECTOR_HDMIA, DRM_MODE_CONNECTOR_HDMIA },
	.signal = &d71_signal,
	.edid = VCKMS_EDID_SDR,
	/* A split takes the next layer of the same kind. */
	.planes = {
		{ 1, PRIMARY, &d71_rich, VCKMS_ZPOS_MUTABLE, .shared = true, .partner = 2 },
		{ 1, OVERLAY, &d71_simple, VCKMS_ZPOS_MUTABLE, .shared = true, .place = 1,
		  .partner = 2 },
		{ 1, OVERLAY, &d71_rich, VCKMS_ZPOS_MUTABLE, .shared = true, .place = 2 },
		{ 1, OVERLAY, &d71_simple, VCKMS_ZPOS_MUTABLE, .shared = true, .place = 3 },
	},
};
