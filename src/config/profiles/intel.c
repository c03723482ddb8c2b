// SPDX-License-Identifier: GPL-2.0
/*
 * This profile models Intel's display version 35, after skl_{universal_plane,scaler}.c and
 * intel_{plane,cursor, color,color_pipeline,fb,atomic,display_device}.c.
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

static const struct vckms_plane_caps xe_cursor = {
	.formats = { DRM_FORMAT_ARGB8888 },
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180,
	.scale = VCKMS_NO_SCALER,
	.blend_modes = PREMULTIPLIED,
	.async_formats = true,
	.damage_clips = true,
	.rules.cursor = { .widths = 64 | 128 | 256, .square = true, .start_alignment = 4096 },
};

#define XE_SIGNAL							\
	.max_bpc = { 8, 12 },						\
	.initial_bpc = 12,						\
	.broadcast_rgb = true,						\
	.real_link = true,						\
	.needs_modeset = true,						\
	.rules = {							\
		.fallbacks = VCKMS_FALLBACK_BEYOND_MONITOR,		\
		.link_error = EINVAL,					\
		.max_hdmi_clock = 600,					\
		.only_infoframes_need_modeset = true,			\
		.vtotal_changes_live = true,				\
		.vrr_sources = BIT(VCKMS_VRR_DESCRIPTOR),		\
		.dock_rgb8 = true,					\
		.dock_aligns_slots = true,				\
		.dock_lowers_running = true,				\
	}

static const struct vckms_signal_caps xe_port_signal = { XE_SIGNAL };

static const struct vckms_signal_caps xe_signal = {
	XE_SIGNAL,
	.colorspaces = ANY_COLORSPACE,
	.hdr_metadata = true,
	.vrr = true,
	.content_type = true,
};

static const char xe_pipeline_3d[] = "lut1d:128 matrix lut3d:17 lut1d:32";
static const char xe_pipeline[] = "lut1d:128 matrix lut1d:32";

const struct vckms_profile vckms_intel_xe3p = {
	.name = "intel-xe3p",
	.n_crtcs = 4,
	.crtc = {
		.degamma_size = 129,
		.gamma_size = 1024,
		.legacy_gamma_size = LEGACY_GAMMA,
		.ctm = true,
		.background = true,
		.scalers = 2,
		.rules = {
			.scaler.min_source = { 8, 8 },
			.scaler.min_planar_source = { 16, 16 },
			.scaler.max_source.width = 4096,
			.scaler.min_output = { 8, 8 },
			.scaler.horizontal_only = 1,
			.progressive = true,
			.single_scan = true,
			.exact_lut_sizes = true,
			.grey_rising_degamma = true,
			.opaque_background = true,
			.luma_planes = 2,
			.ycbcr420_takes_scaler = true,
			.first_async_waits = true,
			.async_planes_only = true,
		},
		.color.max_factor = XE_MAX_FACTOR,
	},
	.writeback.scale = VCKMS_NO_SCALER,
	.cursor_size = 256,
	.placed = true,
	.sync_objects = true,
	.prefers_shadow = true,
	.vrr_needs_displayport = true,
	.rules.buffer = { .pitch_alignment = 64, .starts_at_zero = true, .one_object = true },
	.rules.one_monitor_per_crtc = true,
	.n_monitors = 4,
	.n_connected = 1,
	.connector_types = { DRM_MODE_CONNECTOR_eDP, DRM_MODE_CONNECTOR_HDMIA,
			     DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_DisplayPort },
	.crossbar = true,
	.signal = &xe_signal,
	.port_signal = &xe_port_signal,
	.min_displayport_bpc = 6,
	.edid = VCKMS_EDID_HDR,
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
