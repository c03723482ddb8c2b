/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What a client needs for the interfaces that are only proposed, under the proposals' own names.
 * These definitions change when the proposals do; docs/proposals.md names the versions.
 *
 * Include this file after DRM's headers. It then defines only what those lack.
 */
#ifndef _UAPI_VCKMS_PROPOSED_H
#define _UAPI_VCKMS_PROPOSED_H

#include <linux/types.h>

/* A CRTC shows COLOR_PIPELINE in place of DEGAMMA_LUT, CTM and GAMMA_LUT. */
#ifndef DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE
#define DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE	8
#endif

#ifndef DRM_COLOROP_1D_LUT_MULTSEG_INTERPOLATE
#define DRM_COLOROP_1D_LUT_MULTSEG_INTERPOLATE		(1 << 0)
#define DRM_COLOROP_1D_LUT_MULTSEG_REUSE_LAST		(1 << 1)
#define DRM_COLOROP_1D_LUT_MULTSEG_NON_DECREASING	(1 << 2)
#define DRM_COLOROP_1D_LUT_MULTSEG_REFLECT_NEGATIVE	(1 << 3)
#define DRM_COLOROP_1D_LUT_MULTSEG_SINGLE_CHANNEL	(1 << 4)

/**
 * struct drm_color_lut_range - one segment in the HW_CAPS of a "1D LUT Multi Segmented"
 * @flags: DRM_COLOROP_1D_LUT_MULTSEG_* bits
 * @count: how many points the segment has
 * @start: its first input, in units of 1 / @norm_factor
 * @end: its last input, in the same units
 * @norm_factor: the number that stands for an input of 1.0
 * @precision: the bits that the hardware keeps of an entry
 * @precision.intp: those before the binary point
 * @precision.fracp: those after it
 *
 * The type of such a colorop has no lasting number. Find it by its name in the TYPE property.
 */
struct drm_color_lut_range {
	__u32 flags;
	__u16 count;
	__s32 start, end;
	__u32 norm_factor;
	struct {
		__u16 intp;
		__u16 fracp;
	} precision;
};
#endif

#endif
