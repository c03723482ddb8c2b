// SPDX-License-Identifier: GPL-2.0
/* This file lists the profiles, and defines those that have no hardware behind them. */
#include "profiles.h"

static const struct vckms_plane_caps full_plane = {
	.rotations = ANY_ROTATION,
	.scale = FULL_SCALER,
	.scaling_filter = true,
	.alpha = true,
	.blend_modes = ANY_BLEND,
	.encodings = ANY_ENCODING,
	.async_flips = true,
	.async_formats = true,
	.damage_clips = true,
};

/*
 * As on hardware, the cursor has no plane alpha: IGT expects a plane that has it to take a
 * whole screen.
 */
static const struct vckms_plane_caps full_cursor = {
	.rotations = ANY_ROTATION,
	.scale = VCKMS_NO_SCALER,
	.blend_modes = ANY_BLEND,
	.encodings = ANY_ENCODING,
	.async_formats = true,
	.damage_clips = true,
};

/* These have no Fixed Matrix, because Weston 16 crashes on a type that it does not know there. */
#define FULL_PIPELINES(curve)								\
	"matrix " curve " lut1d:4096 multiplier matrix " curve " lut1d:4096 lut3d:17 "	\
	curve " lut1d:4096\n"								\
	"lut1d:4096 matrix lut1d:4096\n"

#define ALL_CURVES "curve:srgb+srgb_inv+pq125+pq125_inv+bt2020_inv_oetf+bt2020_oetf+" \
	"gamma22+gamma22_inv+gamma24+gamma24_inv+gamma26+gamma26_inv"

static const char full_pipelines[] = FULL_PIPELINES("curve");
static const char next_pipelines[] =
	"fixed_matrix " FULL_PIPELINES(ALL_CURVES) "fixed_matrix segmented:intel matrix segmented:log";

static const struct vckms_signal_caps full_signal = {
	.colorspaces = WIDE_GAMUTS | DCI_P3,
	.hdr_metadata = true,
	.max_bpc = { VCKMS_MIN_BPC, VCKMS_MAX_BPC },
	.initial_bpc = VCKMS_MIN_BPC,
	.vrr = true,
	.broadcast_rgb = true,
	.content_type = true,
	.color_formats = VCKMS_ALL_COLOR_FORMATS,
};

#define FULL(pipelines)								\
	.n_crtcs = 1,								\
	.crtc = {								\
		.degamma_size = 4096,						\
		.gamma_size = 4096,						\
		.legacy_gamma_size = LEGACY_GAMMA,				\
		.ctm = true,							\
		.background = true,						\
		.sharpness = true,						\
	},									\
	.n_writebacks = 1,							\
	.writeback.scale = FULL_SCALER,						\
	.cursor_size = VCKMS_MAX_CURSOR_SIZE,					\
	.sync_objects = true,							\
	.n_monitors = 1,							\
	.n_connected = 1,							\
	.signal = &full_signal,							\
	.edid = VCKMS_EDID_HDR,							\
	.planes = {								\
		{ 1, PRIMARY, &full_plane, VCKMS_ZPOS_MUTABLE, pipelines },	\
		{ 3, OVERLAY, &full_plane, VCKMS_ZPOS_MUTABLE, pipelines },	\
		{ 1, CURSOR, &full_cursor, VCKMS_ZPOS_IMMUTABLE },		\
	}

static const struct vckms_profile full = { .name = "full", FULL(full_pipelines) };

/* This profile adds Fixed Matrix and the proposed interfaces, which it follows as they change. */
static const struct vckms_profile next = {
	.name = "next",
	FULL(next_pipelines),
	.crtc_pipelines = next_pipelines,
	.rules.colorops_need_data = VCKMS_DATA_ALWAYS,
	.rules.colorops_need_selection = true,
};

/*
 * This profile follows vkms_{plane,colorop,crtc,writeback,config,formats}.c, with every option
 * on.
 */

#define VKMS_FORMATS { \
	DRM_FORMAT_ARGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_BGRA8888, DRM_FORMAT_RGBA8888, \
	DRM_FORMAT_XRGB8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_RGB888, DRM_FORMAT_BGR888, \
	DRM_FORMAT_XRGB16161616, DRM_FORMAT_XBGR16161616, DRM_FORMAT_ARGB16161616, \
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_RGB565, DRM_FORMAT_BGR565, DRM_FORMAT_NV12, \
	DRM_FORMAT_NV16, DRM_FORMAT_NV24, DRM_FORMAT_NV21, DRM_FORMAT_NV61, DRM_FORMAT_NV42, \
	DRM_FORMAT_YUV420, DRM_FORMAT_YUV422, DRM_FORMAT_YUV444, DRM_FORMAT_YVU420, \
	DRM_FORMAT_YVU422, DRM_FORMAT_YVU444, DRM_FORMAT_P010, DRM_FORMAT_P012, \
	DRM_FORMAT_P016, DRM_FORMAT_R1, DRM_FORMAT_R2, DRM_FORMAT_R4, DRM_FORMAT_R8 \
}

#define VKMS_WRITEBACK_FORMATS { \
	DRM_FORMAT_ARGB8888, DRM_FORMAT_XRGB8888, DRM_FORMAT_ABGR8888, DRM_FORMAT_XRGB16161616, \
	DRM_FORMAT_ARGB16161616, DRM_FORMAT_RGB565 \
}

/* VKMS blends pre-multiplied without the property; since Linux 7.3 DRM core warns of that. */
static const struct vckms_plane_caps vkms_plane = {
	.formats = VKMS_FORMATS,
	.rotations = ANY_ROTATION,
	.scale = VCKMS_NO_SCALER,
	.blend_modes = PREMULTIPLIED,
	.encodings = ANY_ENCODING,
	.initial_full_range = true,
	.color.conversion = VCKMS_CONVERTS_AND_CLAMPS,
};

static const char vkms_pipeline[] =
	"fixed_matrix, curve:srgb+srgb_inv, matrix, matrix, curve:srgb+srgb_inv";

static const struct vckms_profile vkms = {
	.name = "vkms",
	.driver = { "vkms", 1, 0, 0 },
	.n_crtcs = 1,
	.crtc = { .gamma_size = 256, .legacy_gamma_size = LEGACY_GAMMA, .background = true },
	.n_writebacks = 1,
	.writeback = { .formats = VKMS_WRITEBACK_FORMATS, .scale = VCKMS_NO_SCALER },
	.cursor_size = 512,
	.min_size = 10,
	.n_monitors = 1,
	.n_connected = 1,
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
		&full, &vckms_amdgpu_dcn3, &vckms_amdgpu_dcn2, &vckms_intel_xe3p, &vckms_intel_gen9,
		&vckms_nvidia_ada, &vckms_vc4_pi4, &vckms_rockchip_rk3588, &vckms_komeda_d71, &vkms,
		&next,
	};

	return index < ARRAY_SIZE(profiles) ? profiles[index] : NULL;
}
