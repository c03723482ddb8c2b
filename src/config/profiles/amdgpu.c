// SPDX-License-Identifier: GPL-2.0
/*
 * These profiles model AMD's DCN 3.0 and 2.0, after amdgpu_dm.c,
 * amdgpu_dm_{plane,cursor,crtc,color,colorop, connector,wb}.c, amdgpu_display.c and
 * dcn{20,30}_{resource,dpp}.c.
 */
#include "profiles.h"

#define DCN_FORMATS { \
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_RGBA8888, DRM_FORMAT_XRGB2101010, \
	DRM_FORMAT_XBGR2101010, DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, \
	DRM_FORMAT_XRGB16161616, DRM_FORMAT_XBGR16161616, DRM_FORMAT_ARGB16161616, \
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_RGB565, \
	DRM_FORMAT_NV12, DRM_FORMAT_P010, DRM_FORMAT_XRGB16161616F, DRM_FORMAT_ARGB16161616F, \
	DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ABGR16161616F \
}

#define DCN2_UNSCALED_FORMATS { \
	DRM_FORMAT_XRGB16161616, DRM_FORMAT_XBGR16161616, DRM_FORMAT_ARGB16161616, \
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_XRGB16161616F, DRM_FORMAT_ARGB16161616F, \
	DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ABGR16161616F \
}

/* A "fast" update keeps these, beside the properties that no async flip can change. */
#define DCN_FAST_UPDATE (VCKMS_ASYNC_FORMAT | VCKMS_ASYNC_COLOROPS)

/* The driver gives the smallest scale in thousandths, so exactly 1/6 is too small. */
#define DCN_SCALER(thousandths) { (1000 << 16) / (thousandths), 16, ERANGE }

#define DCN_PLANE(thousandths, ...) {				\
	.formats = DCN_FORMATS,					\
	.rotations = DRM_MODE_ROTATE_MASK,			\
	.scale = DCN_SCALER(thousandths),			\
	.blend_modes = ANY_BLEND,				\
	.encodings = ANY_ENCODING,				\
	.initial_encoding = DRM_COLOR_YCBCR_BT709,		\
	.async_flips = true,					\
	.async_formats = true,					\
	.rules.min_visible = { 24, 12 },			\
	.rules.unusable_rotations = QUARTER_TURNS,		\
	.rules.unusable_formats = { DRM_FORMAT_RGBA8888 },	\
	.rules.async_keeps = DCN_FAST_UPDATE,			\
	.color.conversion = VCKMS_CONVERTS_WITHOUT_CAP,		\
	__VA_ARGS__						\
}

static const struct vckms_plane_caps
	dcn2_primary = DCN_PLANE(250, .rules.unscaled_formats = DCN2_UNSCALED_FORMATS),
	dcn2_overlay = DCN_PLANE(250, .rules.unscaled_formats = DCN2_UNSCALED_FORMATS, .alpha = true),
	dcn3_primary = DCN_PLANE(167),
	dcn3_overlay = DCN_PLANE(167, .alpha = true);

#define DCN_CURSOR(thousandths) {				\
	.formats = { DRM_FORMAT_ARGB8888 },			\
	.scale = DCN_SCALER(thousandths),			\
	.blend_modes = PREMULTIPLIED,				\
	.async_formats = true,					\
	.rules.cursor.widths = 64 | 128 | 256,			\
	.rules.cursor.uncropped = true,				\
	.rules.cursor.can_be_overlay = true,			\
}

static const struct vckms_plane_caps dcn2_cursor = DCN_CURSOR(250), dcn3_cursor = DCN_CURSOR(167);

#define DCN_SIGNAL									\
	.colorspaces = WIDE_GAMUTS,							\
	.hdr_metadata = true,								\
	.max_bpc = { 8, 16 },								\
	.initial_bpc = 16,								\
	.vrr = true,									\
	.scaling_modes = BIT(DRM_MODE_SCALE_NONE) | ANY_SCALING,			\
	.underscan = true,								\
	.content_protection = VCKMS_HDCP_2,						\
	.real_link = true,								\
	.needs_modeset = true,								\
	.rules = {									\
		.fallbacks = VCKMS_FALLBACK_6_BITS | VCKMS_FALLBACK_YCBCR422,		\
		.link_error = ENOMEM,							\
		.dp_link = VCKMS_LINK_HBR3_4_DSC,					\
		.dsc_order = VCKMS_DSC_FIRST,						\
		.limited_needs_hdmi = true,						\
		.range_changes_live = true,						\
		.vrr_sources = BIT(VCKMS_VRR_DESCRIPTOR) | BIT(VCKMS_VRR_FREESYNC) |	\
			       BIT(VCKMS_VRR_DISPLAYID_RANGE),				\
		.dock_full_depth = true,						\
	}

static const struct vckms_signal_caps dcn_port_signal = { DCN_SIGNAL };

static const struct vckms_signal_caps dcn_signal = {
	DCN_SIGNAL,
	.broadcast_rgb = true,
	.content_type = true,
	.subconnector = VCKMS_SUBCONNECTOR(Native),
	.color_formats = VCKMS_ALL_COLOR_FORMATS,
};

#define DCN_COMMON									\
	.driver = { "amdgpu", 3, 64, 0 },						\
	.n_crtcs = 6,									\
	.crtc.degamma_size = 4096,							\
	.crtc.gamma_size = 4096,							\
	.crtc.legacy_gamma_size = LEGACY_GAMMA,						\
	.crtc.ctm = true,								\
	.crtc.needs_primary = true,							\
	.crtc.rules.exact_lut_sizes = true,						\
	.crtc.rules.degamma_excludes_pipelines = true,					\
	.crtc.rules.async_excludes_modeset = true,					\
	.crtc.color.degamma_before_blending = true,					\
	.crtc.color.legacy_gamma_is_srgb = true,					\
	.writeback.scale = VCKMS_NO_SCALER,						\
	.cursor_size = 256,								\
	.zpos_range = { 0, 254 },							\
	.placed = true,									\
	.sync_objects = true,								\
	.preferred_depth = 24,								\
	.prefers_shadow = true,								\
	.rules.buffer.pitch_alignment = 256,						\
	.rules.buffer.max_padded_bpp = 32,						\
	.rules.buffer.offset_alignment = 256,						\
	.rules.buffer.one_object = true,						\
	.rules.buffer.whole_last_row = true,						\
	.rules.one_monitor_per_crtc = true,						\
	.rules.pipes = 6,								\
	.n_monitors = 4,								\
	.n_connected = 1,								\
	.connector_types = { DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_HDMIA,	\
			     DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_eDP },	\
	.crossbar = true,								\
	.signal = &dcn_signal,								\
	.port_signal = &dcn_port_signal,						\
	.panel_is_full_range = true,							\
	.edid = VCKMS_EDID_HDR

#define DCN_EOTFS	"curve:srgb+pq125+bt2020_inv_oetf+gamma22"
#define DCN_INVERSES	"curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv"

static const char dcn3_pipeline[] =
	"fixed_matrix " DCN_EOTFS " multiplier matrix " DCN_INVERSES " lut1d:4096 lut3d:17 "
	DCN_EOTFS " lut1d:4096";

const struct vckms_profile vckms_amdgpu_dcn3 = {
	.name = "amdgpu-dcn3",
	DCN_COMMON,
	.crtc.rules.scaler.max_source.width = 7680,
	.n_writebacks = 1,
	.writeback.formats = { DRM_FORMAT_XRGB2101010 },
	.planes = {
		{ 1, PRIMARY, &dcn3_primary, VCKMS_ZPOS_IMMUTABLE, dcn3_pipeline, .place = 2 },
		{ 2, OVERLAY, &dcn3_overlay, VCKMS_ZPOS_MUTABLE, dcn3_pipeline, .place = 9,
		  .crtcs = BIT(0), .shared = true },
		{ 1, CURSOR, &dcn3_cursor, VCKMS_ZPOS_IMMUTABLE, .place = 255 },
	},
};

const struct vckms_profile vckms_amdgpu_dcn2 = {
	.name = "amdgpu-dcn2",
	DCN_COMMON,
	.crtc.rules.scaler.max_source.width = 5120,
	.crtc.color.ctm_before_blending = true,
	.planes = {
		{ 1, PRIMARY, &dcn2_primary, VCKMS_ZPOS_IMMUTABLE, .place = 1 },
		{ 1, OVERLAY, &dcn2_overlay, VCKMS_ZPOS_MUTABLE, .place = 8,
		  .crtcs = BIT(0), .shared = true },
		{ 1, CURSOR, &dcn2_cursor, VCKMS_ZPOS_IMMUTABLE, .place = 255 },
	},
};
