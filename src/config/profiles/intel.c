// SPDX-License-Identifier: GPL-2.0
/*
 * These profiles model Intel's display versions 35 and 9, the latter as in Kaby Lake, after
 * skl_{universal_plane,scaler}.c and intel_{plane,cursor,color,color_pipeline,fb,atomic,
 * display_device}.c.
 */
#include "profiles.h"

#define XE_SDR_FORMATS { \
	DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ARGB8888, \
	DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010, \
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_YUYV, DRM_FORMAT_YVYU, \
	DRM_FORMAT_UYVY, DRM_FORMAT_VYUY, DRM_FORMAT_Y210, DRM_FORMAT_Y212, DRM_FORMAT_Y216, \
	DRM_FORMAT_XYUV8888, DRM_FORMAT_XVYU2101010 \
}

#define XE_HDR_FORMATS { \
	DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ARGB8888, \
	DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010, \
	DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, DRM_FORMAT_YUYV, DRM_FORMAT_YVYU, \
	DRM_FORMAT_UYVY, DRM_FORMAT_VYUY, DRM_FORMAT_Y210, DRM_FORMAT_Y212, DRM_FORMAT_Y216, \
	DRM_FORMAT_XYUV8888, DRM_FORMAT_XVYU2101010, DRM_FORMAT_XRGB16161616F, \
	DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ARGB16161616F, DRM_FORMAT_ABGR16161616F, \
	DRM_FORMAT_NV12, DRM_FORMAT_P010, DRM_FORMAT_P012, DRM_FORMAT_P016, \
	DRM_FORMAT_XVYU12_16161616, DRM_FORMAT_XVYU16161616 \
}

/* A matrix coefficient has a mantissa of nine bits, and is less than 4. */
#define XE_MAX_FACTOR (511ULL << 25)

#define XE_PLANE(...) {									\
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_X,	\
	.scale = { (3 << 16) - 1, VCKMS_MAX_UPSCALE, ERANGE },				\
	.scaling_filter = true,								\
	.alpha = true,									\
	.blend_modes = ANY_BLEND,							\
	.encodings = ANY_ENCODING,							\
	.initial_encoding = DRM_COLOR_YCBCR_BT709,					\
	.async_formats = true,								\
	.damage_clips = true,								\
	.rules.clips = true,								\
	.rules.min_alpha = 0x100,							\
	.rules.min_source = { 1, 1 },							\
	.rules.max_source = { 6144, 4320 },						\
	.rules.min_row_bytes = 16,							\
	.rules.max_planar_width = 4096,							\
	.rules.whole_chroma = VCKMS_CHROMA_ROWS | VCKMS_CHROMA_PACKED_COLUMNS,		\
	.color.conversion = VCKMS_CONVERTS_ALWAYS,					\
	.color.lut_channel = VCKMS_LUT_GREEN_ONLY,					\
	.color.max_factor = XE_MAX_FACTOR,						\
	.color.max_offset = 1ULL << 32,							\
	__VA_ARGS__									\
}

static const struct vckms_plane_caps
	xe_primary = XE_PLANE(.formats = XE_HDR_FORMATS, .async_flips = true,
			      .rules.async_keeps = VCKMS_ASYNC_FORMAT | VCKMS_ASYNC_PITCH,
			      .rules.async_not_planar = true),
	xe_hdr_plane = XE_PLANE(.formats = XE_HDR_FORMATS),
	xe_sdr_plane = XE_PLANE(.formats = XE_SDR_FORMATS, .rules.holds_luma = true);

#define INTEL_CURSOR									\
	.formats = { DRM_FORMAT_ARGB8888 },						\
	.rotations = HALF_TURNS,							\
	.scale = VCKMS_NO_SCALER,							\
	.blend_modes = PREMULTIPLIED,							\
	.async_formats = true,								\
	.size_hints = 64 | 128 | 256,							\
	.rules.cursor.widths = 64 | 128 | 256,						\
	.rules.cursor.square = true,							\
	.rules.cursor.start_alignment = 4096

static const struct vckms_plane_caps xe_cursor = { INTEL_CURSOR, .damage_clips = true };

#define INTEL_SIGNAL(...)						\
	.max_bpc = { 8, 12 },						\
	.initial_bpc = 12,						\
	.broadcast_rgb = true,						\
	.content_protection = VCKMS_HDCP_2,				\
	.real_link = true,						\
	.needs_modeset = true,						\
	.rules = {							\
		.fallbacks = VCKMS_FALLBACK_BEYOND_MONITOR,		\
		.link_error = EINVAL,					\
		.max_hdmi_clock = 600,					\
		.only_infoframes_need_modeset = true,			\
		.vtotal_changes_live = true,				\
		.fitter_changes_live = true,				\
		.vrr_sources = BIT(VCKMS_VRR_DESCRIPTOR),		\
		.dock_rgb8 = true,					\
		.dock_aligns_slots = true,				\
		.dock_lowers_running = true,				\
		__VA_ARGS__						\
	}

#define XE_SIGNAL INTEL_SIGNAL(.dp_link = VCKMS_LINK_UHBR20_4_DSC, .dsc_order = VCKMS_DSC_FIRST_FOR_PQ)

static const struct vckms_signal_caps xe_port_signal = { XE_SIGNAL };

static const struct vckms_signal_caps xe_signal = {
	XE_SIGNAL,
	.colorspaces = ANY_COLORSPACE,
	.hdr_metadata = true,
	.vrr = true,
	.content_type = true,
	.scaling_modes = ANY_SCALING,
	.subconnector = VCKMS_SUBCONNECTOR(Native),
};

static const char xe_pipeline_3d[] = "lut1d:128 matrix lut3d:17 lut1d:32";
static const char xe_pipeline[] = "lut1d:128 matrix lut1d:32";

#define INTEL_COMMON									\
	.crtc.gamma_size = 1024,							\
	.crtc.legacy_gamma_size = LEGACY_GAMMA,						\
	.crtc.ctm = true,								\
	.crtc.background = true,							\
	.crtc.scalers = 2,								\
	.crtc.rules.scaler.min_source = { 8, 8 },					\
	.crtc.rules.scaler.min_planar_source = { 16, 16 },				\
	.crtc.rules.scaler.max_source.width = 4096,					\
	.crtc.rules.scaler.min_output = { 8, 8 },					\
	.crtc.rules.single_scan = true,							\
	.crtc.rules.exact_lut_sizes = true,						\
	.crtc.rules.opaque_background = true,						\
	.crtc.rules.fitter_takes_scaler = true,						\
	.crtc.rules.first_async_waits = true,						\
	.crtc.rules.async_planes_only = true,						\
	.crtc.color.max_factor = XE_MAX_FACTOR,						\
	.writeback.scale = VCKMS_NO_SCALER,						\
	.cursor_size = 256,								\
	.placed = true,									\
	.sync_objects = true,								\
	.preferred_depth = 24,								\
	.prefers_shadow = true,								\
	.rules.buffer = { .pitch_alignment = 64, .starts_at_zero = true, .one_object = true },\
	.rules.one_monitor_per_crtc = true,						\
	.n_connected = 1,								\
	.connector_types = { DRM_MODE_CONNECTOR_eDP, DRM_MODE_CONNECTOR_HDMIA,		\
			     DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_DisplayPort },\
	.crossbar = true,								\
	.min_displayport_bpc = 6,							\
	.only_panels_scale = true,							\
	.edid = VCKMS_EDID_HDR

const struct vckms_profile vckms_intel_xe3p = {
	.name = "intel-xe3p",
	.driver = { "xe", 1, 1, 0 },
	INTEL_COMMON,
	.n_crtcs = 4,
	.crtc.degamma_size = 129,
	.crtc.rules.scaler.horizontal_only = 1,
	.crtc.rules.progressive = true,
	.crtc.rules.grey_rising_degamma = true,
	.crtc.rules.luma_planes = 2,
	.crtc.rules.ycbcr420_takes_scaler = true,
	.crtc.sharpness = true,
	.crtc.rules.sharpness_takes_scaler = true,
	.crtc.rules.sharpness_needs_rgb = true,
	.vrr_needs_displayport = true,
	.n_monitors = 4,
	.signal = &xe_signal,
	.port_signal = &xe_port_signal,
	.planes = {
		{ 1, PRIMARY, &xe_primary, VCKMS_ZPOS_IMMUTABLE, xe_pipeline_3d,
		  .crtcs = BIT(0) | BIT(1) },
		{ 1, PRIMARY, &xe_primary, VCKMS_ZPOS_IMMUTABLE, xe_pipeline,
		  .crtcs = BIT(2) | BIT(3) },
		{ 2, OVERLAY, &xe_hdr_plane, VCKMS_ZPOS_IMMUTABLE, xe_pipeline, .place = 1 },
		{ 2, OVERLAY, &xe_sdr_plane, VCKMS_ZPOS_IMMUTABLE, .place = 3 },
		{ 1, CURSOR, &xe_cursor, VCKMS_ZPOS_IMMUTABLE, .place = 5 },
	},
};

#define GEN9_FORMATS(...) { \
	DRM_FORMAT_RGB565, DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ARGB8888, \
	DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_XBGR2101010, \
	DRM_FORMAT_XRGB16161616F, DRM_FORMAT_XBGR16161616F, DRM_FORMAT_YUYV, DRM_FORMAT_YVYU, \
	DRM_FORMAT_UYVY, DRM_FORMAT_VYUY, DRM_FORMAT_XYUV8888, __VA_ARGS__ \
}

#define GEN9_PLANE									\
	.rotations = DRM_MODE_ROTATE_MASK,						\
	.scale = { (3 << 16) - 1, VCKMS_MAX_UPSCALE, ERANGE },				\
	.alpha = true,									\
	.blend_modes = ANY_BLEND,							\
	.encodings = BIT(DRM_COLOR_YCBCR_BT601) | BIT(DRM_COLOR_YCBCR_BT709),		\
	.initial_encoding = DRM_COLOR_YCBCR_BT709,					\
	.async_formats = true,								\
	.rules.clips = true,								\
	.rules.min_alpha = 0x100,							\
	.rules.min_source = { 1, 1 },							\
	.rules.max_source = { 5120, 4096 },						\
	.rules.max_row_bytes = 4096 * 8,						\
	.rules.whole_chroma = VCKMS_CHROMA_ROWS | VCKMS_CHROMA_PACKED_COLUMNS |		\
			      VCKMS_CHROMA_PLANAR_COLUMNS,				\
	.rules.unusable_rotations = QUARTER_TURNS,					\
	.rules.unscaled_formats = { DRM_FORMAT_XRGB16161616F, DRM_FORMAT_XBGR16161616F }

#define GEN9_PACKED	GEN9_PLANE, .formats = GEN9_FORMATS()
#define GEN9_PLANAR	GEN9_PLANE, .formats = GEN9_FORMATS(DRM_FORMAT_NV12), \
			.rules.max_planar_down = (2 << 16) - 1, .rules.planar_takes_scaler = true
#define GEN9_ASYNC	.async_flips = true, .rules.async_not_linear = true

static const struct vckms_plane_caps
	gen9_planar_primary = { GEN9_PLANAR, GEN9_ASYNC },
	gen9_planar_overlay = { GEN9_PLANAR },
	gen9_primary = { GEN9_PACKED, GEN9_ASYNC },
	gen9_overlay = { GEN9_PACKED },
	gen9_cursor = { INTEL_CURSOR, .rules.cursor.min_height = 8 };

#define GEN9_SIGNAL INTEL_SIGNAL(.max_tmds_clock = 300, .hdmi_link = VCKMS_LINK_HDMI_1_4, \
				 .dp_link = VCKMS_LINK_HBR2_4, .no_ycbcr420 = true, \
				 .no_hdmi_10_bits = true)

static const struct vckms_signal_caps gen9_port_signal = { GEN9_SIGNAL };

static const struct vckms_signal_caps gen9_signal = {
	GEN9_SIGNAL,
	.colorspaces = ANY_COLORSPACE,
	.hdr_metadata = true,
	.content_type = true,
	.scaling_modes = ANY_SCALING,
	.subconnector = VCKMS_SUBCONNECTOR(Native),
};

#define PIPES_A_B	(BIT(0) | BIT(1))
#define PIPE_C		BIT(2)

const struct vckms_profile vckms_intel_gen9 = {
	.name = "intel-gen9",
	.driver = { "i915", 1, 6, 0 },
	INTEL_COMMON,
	.n_crtcs = 3,
	.crtc.degamma_size = 1024,
	.crtc.rules.scaler.max_source.height = 4096,
	.crtc.rules.scaler.max_output = { 4096, 4096 },
	.last_scalers = 1,
	.hdr_needs_dp = true,
	.n_monitors = 3,
	.signal = &gen9_signal,
	.port_signal = &gen9_port_signal,
	.planes = {
		{ 1, PRIMARY, &gen9_planar_primary, VCKMS_ZPOS_IMMUTABLE, .crtcs = PIPES_A_B },
		{ 1, PRIMARY, &gen9_primary, VCKMS_ZPOS_IMMUTABLE, .crtcs = PIPE_C },
		{ 1, OVERLAY, &gen9_planar_overlay, VCKMS_ZPOS_IMMUTABLE, .place = 1,
		  .crtcs = PIPES_A_B },
		{ 1, OVERLAY, &gen9_overlay, VCKMS_ZPOS_IMMUTABLE, .place = 2, .crtcs = PIPES_A_B },
		{ 1, OVERLAY, &gen9_overlay, VCKMS_ZPOS_IMMUTABLE, .place = 1, .crtcs = PIPE_C },
		{ 1, CURSOR, &gen9_cursor, VCKMS_ZPOS_IMMUTABLE, .place = 3, .crtcs = PIPES_A_B },
		{ 1, CURSOR, &gen9_cursor, VCKMS_ZPOS_IMMUTABLE, .place = 2, .crtcs = PIPE_C },
	},
};
