// SPDX-License-Identifier: GPL-2.0
/*
 * This profile models the two HDMI outputs of a Raspberry Pi 4, after
 * vc4_{plane,hvs,kms,crtc,hdmi}.c. The driver keeps its load tracker off on this chip, so only
 * the line memory limits what the planes can do together.
 */
#include "profiles.h"

#define VC4_FORMATS { \
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_XBGR8888, \
	DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_ARGB1555, DRM_FORMAT_XRGB1555, \
	DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_YUV422, DRM_FORMAT_YVU422, \
	DRM_FORMAT_YUV444, DRM_FORMAT_YVU444, DRM_FORMAT_YUV420, DRM_FORMAT_YVU420, \
	DRM_FORMAT_NV12, DRM_FORMAT_NV21, DRM_FORMAT_NV16, DRM_FORMAT_NV61, \
	DRM_FORMAT_XRGB2101010, DRM_FORMAT_ARGB2101010, DRM_FORMAT_ABGR2101010, \
	DRM_FORMAT_XBGR2101010, DRM_FORMAT_RGB332, DRM_FORMAT_XRGB4444, DRM_FORMAT_ARGB4444, \
	DRM_FORMAT_XBGR4444, DRM_FORMAT_ABGR4444, DRM_FORMAT_BGRX4444, DRM_FORMAT_BGRA4444, \
	DRM_FORMAT_RGBX4444, DRM_FORMAT_RGBA4444 \
}

/* Every plane is the same kind of entry in a display list, whatever its type. */
#define VC4_PLANE(...) {							\
	.formats = VC4_FORMATS,							\
	.rotations = HALF_TURNS | DRM_MODE_REFLECT_MASK,			\
	.scale = FULL_SCALER,							\
	.alpha = true,								\
	.blend_modes = ANY_BLEND,						\
	.encodings = ANY_ENCODING,						\
	.initial_encoding = DRM_COLOR_YCBCR_BT709,				\
	.rules.clips = true,							\
	__VA_ARGS__								\
}

static const struct vckms_plane_caps
	vc4_primary = VC4_PLANE(.async_flips = true),
	vc4_overlay = VC4_PLANE(),
	vc4_cursor = VC4_PLANE(.rules.cursor.any_size = true);

static const struct vckms_signal_caps vc4_signal = {
	.colorspaces = ANY_COLORSPACE,
	.hdr_metadata = true,
	.max_bpc = { 8, 12 },
	.initial_bpc = 12,
	.broadcast_rgb = true,
	.color_formats = UNLESS_420,
	.real_link = true,
	.needs_modeset = true,
	.rules = { .hdmi_link = VCKMS_LINK_HDMI_1_4, .even_timings = true },
};

const struct vckms_profile vckms_vc4_pi4 = {
	.name = "vc4-pi4",
	.driver = { "vc4", 0, 0, 0 },
	.n_crtcs = 2,
	.crtc.rules.single_scan = true,
	.writeback.scale = VCKMS_NO_SCALER,
	.cursor_size = DEFAULT_CURSOR_SIZE,
	.max_size = 7680,
	.zpos_range = { 1, 17 },
	.placed = true,
	.preferred_depth = 24,
	.rules.budgets.line_memory = 60 * 1024,
	.rules.one_monitor_per_crtc = true,
	.n_monitors = 2,
	.n_connected = 1,
	.connector_types = { DRM_MODE_CONNECTOR_HDMIA, DRM_MODE_CONNECTOR_HDMIA },
	.signal = &vc4_signal,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &vc4_primary, VCKMS_ZPOS_IMMUTABLE },
		{ 16, OVERLAY, &vc4_overlay, VCKMS_ZPOS_MUTABLE, .place = 1, .crtcs = BIT(0),
		  .shared = true },
		{ 1, CURSOR, &vc4_cursor, VCKMS_ZPOS_MUTABLE, .place = 17 },
	},
};
