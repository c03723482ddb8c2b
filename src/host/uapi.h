/* SPDX-License-Identifier: GPL-2.0 */
/* The C library's copy of DRM's uAPI headers can be older than the running kernel. */
#ifndef VCKMS_HOST_UAPI_H
#define VCKMS_HOST_UAPI_H

#include <drm/drm_fourcc.h>
#include <drm/drm_mode.h>

#ifndef DRM_FORMAT_NV20
#define DRM_FORMAT_NV20 fourcc_code('N', 'V', '2', '0')
#define DRM_FORMAT_NV30 fourcc_code('N', 'V', '3', '0')
#endif

#ifndef DRM_FORMAT_S010
#define DRM_FORMAT_S010 fourcc_code('S', '0', '1', '0')
#define DRM_FORMAT_S210 fourcc_code('S', '2', '1', '0')
#define DRM_FORMAT_S410 fourcc_code('S', '4', '1', '0')
#define DRM_FORMAT_S012 fourcc_code('S', '0', '1', '2')
#define DRM_FORMAT_S212 fourcc_code('S', '2', '1', '2')
#define DRM_FORMAT_S412 fourcc_code('S', '4', '1', '2')
#define DRM_FORMAT_S016 fourcc_code('S', '0', '1', '6')
#define DRM_FORMAT_S216 fourcc_code('S', '2', '1', '6')
#define DRM_FORMAT_S416 fourcc_code('S', '4', '1', '6')
#endif

#ifndef DRM_MODE_OBJECT_COLOROP
enum {
	DRM_COLOROP_1D_CURVE,
	DRM_COLOROP_1D_LUT,
	DRM_COLOROP_CTM_3X4,
	DRM_COLOROP_MULTIPLIER,
	DRM_COLOROP_3D_LUT,
};
#endif

#endif
