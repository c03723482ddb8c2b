/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What a client of vckms may rely on beyond core KMS.
 */
#ifndef _UAPI_VCKMS_H
#define _UAPI_VCKMS_H

#include <linux/types.h>

/*
 * Frame CRCs
 *
 * The only source is VCKMS_CRC_SOURCE, and each frame has one value: the CRC-32
 * of IEEE 802.3, as zlib's crc32() computes it, over the CRTC's output. Rows run
 * from the top and pixels from the left, without padding. A pixel is four words:
 * blue, green, red, and a word with every bit set.
 *
 * A channel is rounded to nearest at the link depth: the smallest "max bpc" of
 * the CRTC's monitors, or VCKMS_MIN_BPC if it has none. Up to a depth of 8 a
 * word is one byte, and at 8 the stream equals an XRGB8888 writeback buffer.
 * Above 8 a word is two bytes, little-endian. The code is in a word's low bits.
 * A profile or a description may let a connector go below VCKMS_MIN_BPC, to 6.
 * For a monitor on a real link, the depth that was negotiated replaces "max bpc".
 */
#define VCKMS_CRC_SOURCE		"auto"
#define VCKMS_MIN_BPC			8
#define VCKMS_MAX_BPC			16

/*
 * A boolean property of the writeback connector. At 0 a writeback buffer must
 * have the size of the mode. At 1 the frame is scaled to fit it. It starts at 0,
 * except in a profile whose hardware scales without being asked.
 */
#define VCKMS_PROP_WRITEBACK_SCALING	"WRITEBACK_SCALING"

/*
 * An immutable blob property of the writeback connector, laid out like
 * WRITEBACK_PIXEL_FORMATS: the half-float formats and P010, where the connector
 * can write them. They are listed apart because IGT's kms_writeback fails a
 * driver that has them in the standard list.
 */
#define VCKMS_PROP_WRITEBACK_EXTRA_FORMATS	"WRITEBACK_EXTRA_FORMATS"

/*
 * The file inert_properties in configfs takes one of these records for each
 * property, each followed by its entries. Names end with a NUL.
 */
#define VCKMS_INERT_NAME_SIZE		32

struct vckms_inert_entry {
	__u64 value;			/* for a bitmask, the number of the bit */
	char name[VCKMS_INERT_NAME_SIZE];
};

struct vckms_inert_property {
	char name[VCKMS_INERT_NAME_SIZE];
	__u32 flags;			/* DRM_MODE_PROP_*, of any type but OBJECT */
	__u32 n_entries;		/* of an enum or a bitmask; otherwise 0 */
	__u64 min, max;			/* of a range; otherwise 0 */
	__u64 value;			/* what it starts with; 0 for a blob */
	struct vckms_inert_entry entries[];
};

/* Limits of modes and buffers. A later release may raise them. */
#define VCKMS_MAX_SIZE			8192	/* width and height, in pixels */
#define VCKMS_MAX_REFRESH		1000	/* Hz */
#define VCKMS_MIN_REFRESH		2	/* the core warns if fbdev waits 1 s for a vblank */
#define VCKMS_MAX_CURSOR_SIZE		512
#define VCKMS_MAX_DOWNSCALE		8
#define VCKMS_MAX_UPSCALE		64
#define VCKMS_MAX_SYNCOBJS		16384	/* in one ioctl */

/* Limits of what configfs can describe. */
#define VCKMS_MAX_DEVICES		16	/* enabled at one time */
#define VCKMS_MAX_OBJECTS		32	/* of each of planes, CRTCs, encoders, connectors */
#define VCKMS_MAX_PIPELINES		8	/* on a plane or a CRTC */
#define VCKMS_MAX_PIPELINE_OPS		16
#define VCKMS_MAX_COLOROPS		1024	/* on a device */
#define VCKMS_MAX_LUT1D_SIZE		4096
#define VCKMS_MAX_LUT3D_SIZE		33
#define VCKMS_MAX_EDID_SIZE		32768	/* bytes, once decoded */
#define VCKMS_MAX_MODES			256	/* in the list of a monitor */
#define VCKMS_MAX_INERT			32	/* inert properties of an object */
#define VCKMS_MAX_INERT_ENTRIES		256	/* of all those together */

#endif
