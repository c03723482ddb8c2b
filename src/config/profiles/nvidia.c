// SPDX-License-Identifier: GPL-2.0
/*
 * This profile models a GeForce of the Ada generation, after release 595 of NVIDIA's open
 * modules: nvidia-drm-{crtc,connector,fb,format}.c and nvkms-{hw-flip,evo3,surface}.c. The
 * pipelines are those of nvidia-drm-color-pipeline.c, from a later release.
 */
#include "profiles.h"

#define NV_FORMATS { \
	DRM_FORMAT_ARGB1555, DRM_FORMAT_XRGB1555, DRM_FORMAT_RGB565, DRM_FORMAT_ARGB8888, \
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ABGR2101010, DRM_FORMAT_XBGR2101010, DRM_FORMAT_ABGR8888, \
	DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR16161616F, DRM_FORMAT_XBGR16161616F, \
	DRM_FORMAT_ABGR16161616, DRM_FORMAT_YUYV, DRM_FORMAT_UYVY, DRM_FORMAT_NV42, \
	DRM_FORMAT_NV24, DRM_FORMAT_NV61, DRM_FORMAT_NV16, DRM_FORMAT_NV21, DRM_FORMAT_NV12, \
	DRM_FORMAT_P210, DRM_FORMAT_P010, DRM_FORMAT_P012 \
}

#define NV_ENCODINGS								\
	.encodings = ANY_ENCODING,						\
	.initial_encoding = DRM_COLOR_YCBCR_BT709,				\
	.initial_full_range = true

/* The driver reads the limits of a scaler from the chip. Each can at least halve a picture. */
#define NV_WINDOW								\
	NV_ENCODINGS,								\
	.formats = NV_FORMATS,							\
	.rotations = HALF_TURNS | DRM_MODE_REFLECT_MASK,			\
	.scale = { 2 << 16, VCKMS_MAX_UPSCALE, EINVAL },			\
	.rules.even_source = VCKMS_EVEN_YCBCR_WIDTH | VCKMS_EVEN_420_HEIGHT,	\
	.rules.float_skips_input_lut = true

static const struct vckms_plane_caps
	nv_primary = { NV_WINDOW, .blend_modes = PREMULTIPLIED, .async_flips = true },
	nv_overlay = { NV_WINDOW, .blend_modes = ANY_BLEND, .alpha = true };

static const struct vckms_plane_caps nv_cursor = {
	NV_ENCODINGS,
	.formats = { DRM_FORMAT_ARGB8888 },
	.scale = { 1 << 16, 1, EINVAL },
	.alpha = true,
	.blend_modes = ANY_BLEND,
	.rules.cursor = { .widths = 32 | 64 | 128 | 256, .square = true, .uncropped = true },
	.color.misses = VCKMS_MISSES_EARLY_COLOR,
};

static const struct vckms_signal_caps nv_signal = {
	.colorspaces = BIT(DRM_MODE_COLORIMETRY_BT2020_RGB) | BIT(DRM_MODE_COLORIMETRY_BT2020_YCC),
	.hdr_metadata = true,
	.initial_bpc = 10,
	.vrr = true,
	.real_link = true,
	.rules = {
		.fallbacks = VCKMS_FALLBACK_6_BITS | VCKMS_FALLBACK_YCBCR422,
		.link_error = EINVAL,
		.bt2020_keeps_depth = true,
		.hdmi_link = VCKMS_LINK_HDMI_2_1,
		.dp_link = VCKMS_LINK_HBR3_4_DSC,
		.dsc_order = VCKMS_DSC_FIRST,
	},
};

#define NV_INPUT_LUT	" curve:pq125 lut1d:1024 multiplier"
#define NV_TONE_MAPPING	" matrix curve:pq125_inv! matrix lut1d:1024 matrix curve:pq125!"

static const char nv_pipelines[] =
	"NVIDIA Full = matrix" NV_INPUT_LUT NV_TONE_MAPPING " matrix\n"
	"NVIDIA Lite = matrix" NV_INPUT_LUT " matrix\n"
	"NVIDIA FP Full = matrix" NV_TONE_MAPPING " matrix\n"
	"NVIDIA FP Lite = matrix matrix";

const struct vckms_profile vckms_nvidia_ada = {
	.name = "nvidia-ada",
	.driver = { "nvidia-drm", 0, 0, 0 },
	.n_crtcs = 4,
	.crtc = {
		.degamma_size = 1024,
		.gamma_size = 1024,
		.legacy_gamma_size = 1024,
		.ctm = true,
		.rules.exact_lut_sizes = true,
		.rules.ctm_excludes_scaling = true,
		.rules.overlays_need_primary = true,
		.color.degamma_before_blending = true,
		.color.ctm_before_blending = true,
	},
	.writeback.scale = VCKMS_NO_SCALER,
	.cursor_size = 256,
	.sync_objects = true,
	.preferred_depth = 24,
	.prefers_shadow = true,
	.rules.buffer = {
		.pitch_alignment = 64,
		.dumb_alignment = 256,
		.offset_alignment = 1024,
		.whole_last_row = true,
	},
	.rules.one_monitor_per_crtc = true,
	.rules.no_vblank = true,
	.rules.colorops_need_data = VCKMS_DATA_WHEN_SELECTED,
	.n_monitors = 4,
	.n_connected = 1,
	.connector_types = { DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_HDMIA,
			     DRM_MODE_CONNECTOR_DisplayPort, DRM_MODE_CONNECTOR_DisplayPort },
	.crossbar = true,
	.signal = &nv_signal,
	.edid = VCKMS_EDID_HDR,
	.planes = {
		{ 1, PRIMARY, &nv_primary, VCKMS_ZPOS_NONE, nv_pipelines },
		{ 1, CURSOR, &nv_cursor, VCKMS_ZPOS_NONE },
		{ 1, OVERLAY, &nv_overlay, VCKMS_ZPOS_NONE, nv_pipelines },
	},
};
