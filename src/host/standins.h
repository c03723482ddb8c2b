/* SPDX-License-Identifier: GPL-2.0 */
/* The part of src/config/ that builds for the host needs these beyond kernel.h. */
#ifndef VCKMS_HOST_STANDINS_H
#define VCKMS_HOST_STANDINS_H

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#define __printf(string, first)	/* The kernel's build checks the formats. */
#define fallthrough __attribute__((__fallthrough__))
#define hweight32(mask) __builtin_popcount(mask)
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define roundup(x, step) (DIV_ROUND_UP(x, step) * (step))

static inline int hex_to_bin(unsigned char c)
{
	if (!isxdigit(c))
		return -1;
	return isdigit(c) ? c - '0' : tolower(c) - 'a' + 10;
}

__printf(3, 4) static inline int scnprintf(char *out, size_t size, const char *format, ...)
{
	va_list args;
	int length;

	va_start(args, format);
	length = vsnprintf(out, size, format, args);
	va_end(args);
	return size ? min_t(size_t, length, size - 1) : 0;
}

enum { DRM_PLANE_TYPE_OVERLAY, DRM_PLANE_TYPE_PRIMARY, DRM_PLANE_TYPE_CURSOR };
enum { DRM_MODE_BLEND_PREMULTI, DRM_MODE_BLEND_COVERAGE, DRM_MODE_BLEND_PIXEL_NONE };
enum { DRM_COLOR_YCBCR_BT601, DRM_COLOR_YCBCR_BT709, DRM_COLOR_YCBCR_BT2020 };
enum { connector_status_connected = 1, connector_status_disconnected, connector_status_unknown };

enum {
	DRM_MODE_COLORIMETRY_SMPTE_170M_YCC = 1,
	DRM_MODE_COLORIMETRY_BT709_YCC,
	DRM_MODE_COLORIMETRY_XVYCC_601,
	DRM_MODE_COLORIMETRY_XVYCC_709,
	DRM_MODE_COLORIMETRY_SYCC_601,
	DRM_MODE_COLORIMETRY_OPYCC_601,
	DRM_MODE_COLORIMETRY_OPRGB,
	DRM_MODE_COLORIMETRY_BT2020_CYCC,
	DRM_MODE_COLORIMETRY_BT2020_RGB,
	DRM_MODE_COLORIMETRY_BT2020_YCC,
	DRM_MODE_COLORIMETRY_DCI_P3_RGB_D65,
	DRM_MODE_COLORIMETRY_DCI_P3_RGB_THEATER,
	DRM_MODE_COLORIMETRY_RGB_WIDE_FIXED,
	DRM_MODE_COLORIMETRY_RGB_WIDE_FLOAT,
	DRM_MODE_COLORIMETRY_BT601_YCC,
};

#endif
