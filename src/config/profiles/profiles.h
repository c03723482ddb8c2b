/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Profiles
 *
 * A profile is a short model of a display controller: how many CRTCs it has, and which planes
 * and colour pipelines each brings. expand.c turns it into a &struct vckms_config, so the rest
 * of the driver never knows which hardware it imitates.
 *
 * The profiles of real hardware follow its driver in Linux 7.3, as far as linear buffers and
 * AFBC go: they offer what it offers, and refuse what its atomic check refuses.
 */
#ifndef VCKMS_PROFILES_H
#define VCKMS_PROFILES_H

#include "config/describe.h"

#define ANY_ROTATION	(DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK)
#define PREMULTIPLIED	BIT(DRM_MODE_BLEND_PREMULTI)
#define ANY_BLEND	(PREMULTIPLIED | BIT(DRM_MODE_BLEND_COVERAGE) | \
			 BIT(DRM_MODE_BLEND_PIXEL_NONE))
#define ANY_ENCODING	(BIT(DRM_COLOR_YCBCR_BT601) | BIT(DRM_COLOR_YCBCR_BT709) | \
			 BIT(DRM_COLOR_YCBCR_BT2020))
#define HALF_TURNS	(DRM_MODE_ROTATE_0 | DRM_MODE_ROTATE_180)
#define QUARTER_TURNS	(DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270)
#define WIDE_GAMUTS	(BIT(DRM_MODE_COLORIMETRY_BT709_YCC) | BIT(DRM_MODE_COLORIMETRY_OPRGB) | \
			 BIT(DRM_MODE_COLORIMETRY_BT2020_RGB) | \
			 BIT(DRM_MODE_COLORIMETRY_BT2020_YCC))
#define DCI_P3		BIT(DRM_MODE_COLORIMETRY_DCI_P3_RGB_D65)
#define ANY_COLORSPACE	U32_MAX
#define UNLESS_420	(VCKMS_ALL_COLOR_FORMATS & ~BIT(VCKMS_YCBCR420))
#define ANY_SCALING	(BIT(DRM_MODE_SCALE_FULLSCREEN) | BIT(DRM_MODE_SCALE_CENTER) | \
			 BIT(DRM_MODE_SCALE_ASPECT))
#define LEGACY_GAMMA	256
#define FULL_SCALER	{ VCKMS_MAX_DOWNSCALE << 16, VCKMS_MAX_UPSCALE, ERANGE }
/* The DRM core reports this cursor size for a driver that sets none. */
#define DEFAULT_CURSOR_SIZE 64

#define PRIMARY		DRM_PLANE_TYPE_PRIMARY
#define OVERLAY		DRM_PLANE_TYPE_OVERLAY
#define CURSOR		DRM_PLANE_TYPE_CURSOR

extern const struct vckms_profile vckms_amdgpu_dcn3, vckms_amdgpu_dcn2;
extern const struct vckms_profile vckms_intel_xe3p, vckms_intel_gen9, vckms_komeda_d71;
extern const struct vckms_profile vckms_nvidia_ada, vckms_rockchip_rk3588, vckms_vc4_pi4;

#endif
