// SPDX-License-Identifier: GPL-2.0
/*
 * This profile models an RK3588 whose board uses two video ports for HDMI, after
 * rockchip_{drm_vop2,vop2_reg,drm_fb,drm_gem}.c and dw_hdmi_qp-rockchip.c.
 */
#include "profiles.h"

/* A cluster window takes 10 bits and YCbCr only from compressed buffers. */
#define VOP2_RGB_AND(...) { \
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888, \
	DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, __VA_ARGS__ \
}

#define VOP2_WINDOW								\
	.scale = { 8 << 16, 8, ERANGE },					\
	.alpha = true,								\
	.blend_modes = ANY_BLEND,						\
	.rules.clips = true,							\
	.rules.min_source = { 4, 4 }

static const struct vckms_plane_caps vop2_cluster = {
	VOP2_WINDOW,
	.formats = VOP2_RGB_AND(),
	.afbc = VCKMS_AFBC_VOP2_CLUSTER,
	.rotations = DRM_MODE_ROTATE_0 | QUARTER_TURNS | DRM_MODE_REFLECT_MASK,
	.rules.unusable_rotations = QUARTER_TURNS,
};

static const struct vckms_plane_caps vop2_esmart = {
	VOP2_WINDOW,
	.formats = VOP2_RGB_AND(DRM_FORMAT_NV12, DRM_FORMAT_NV21, DRM_FORMAT_NV16, DRM_FORMAT_NV61,
				DRM_FORMAT_NV20, DRM_FORMAT_NV24, DRM_FORMAT_NV42, DRM_FORMAT_NV30,
				DRM_FORMAT_NV15, DRM_FORMAT_YVYU, DRM_FORMAT_VYUY, DRM_FORMAT_YUYV,
				DRM_FORMAT_UYVY),
	.rotations = DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_Y,
	.initial_encoding = DRM_COLOR_YCBCR_BT709,
	.rules.even_source = VCKMS_EVEN_YCBCR_X | VCKMS_EVEN_SHRUNK_WIDTH,
};

static const struct vckms_signal_caps rk3588_signal = {
	.hdr_metadata = true,
	.max_bpc = { 8, 10 },
	.initial_bpc = 10,
	.color_formats = UNLESS_420,
	.real_link = true,
	.rules.hdmi_link = VCKMS_LINK_HDMI_1_4,
};

const struct vckms_profile vckms_rockchip_rk3588 = {
	.name = "rockchip-rk3588",
	.driver = { "rockchip", 1, 0, 0 },
	.n_crtcs = 2,
	.crtc = {
		.gamma_size = 1024,
		.legacy_gamma_size = 1024,
		.background = true,
		.rules = {
			.scaler.min_output = { 4, 4 },
			.exact_lut_sizes = true,
			.background_excludes_alpha = true,
			/* The eight layers are divided evenly among the ports in use. */
			.max_planes = 4,
		},
	},
	.writeback.scale = VCKMS_NO_SCALER,
	.cursor_size = DEFAULT_CURSOR_SIZE,
	.max_size = 4096,
	.max_height = 4320,
	.zpos_range = { 0, 7 },
	.placed = true,
	.rules.buffer = { .dumb_alignment = 64, .one_object = true },
	.rules.one_monitor_per_crtc = true,
	.n_monitors = 2,
	.n_connected = 1,
	.connector_types = { DRM_MODE_CONNECTOR_HDMIA, DRM_MODE_CONNECTOR_HDMIA },
	.signal = &rk3588_signal,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &vop2_cluster, VCKMS_ZPOS_MUTABLE, .crtcs = BIT(0) },
		{ 1, PRIMARY, &vop2_cluster, VCKMS_ZPOS_MUTABLE, .place = 1, .crtcs = BIT(1) },
		{ 2, OVERLAY, &vop2_cluster, VCKMS_ZPOS_MUTABLE, .place = 2, .crtcs = BIT(1),
		  .shared = true },
		{ 4, OVERLAY, &vop2_esmart, VCKMS_ZPOS_MUTABLE, .place = 4, .crtcs = BIT(1),
		  .shared = true },
	},
};
