/* SPDX-License-Identifier: GPL-2.0 */
/* Each kind of AFBC decoder takes the formats and modifiers that its driver lists. */
#ifndef VCKMS_CONFIG_AFBC_H
#define VCKMS_CONFIG_AFBC_H

#include "config.h"

/**
 * struct vckms_afbc_format - a format that a decoder takes
 * @fourcc: the format
 * @excluded: the bits that its modifiers cannot have
 * @always: a plane has it even if it is not among the plane's linear formats
 */
struct vckms_afbc_format {
	u32 fourcc;
	u64 excluded;
	bool always;
};

/**
 * struct vckms_afbc_kind - a decoder
 * @modifiers: its modifiers, ending with 0
 * @formats: its formats, ending with a fourcc of 0
 * @alignment: if not 0, the headers and the bodies start at multiples of this many bytes, and
 *	tiled headers at a multiple of 4096
 * @holds_rows: the buffer must also be large enough for a linear one of the same pitch
 * @turned_pitch: if not 0, a buffer that is turned by a quarter or reflected in x has a pitch
 *	that is a multiple of this many pixels
 */
struct vckms_afbc_kind {
	const u64 *modifiers;
	const struct vckms_afbc_format *formats;
	u16 alignment;
	bool holds_rows;
	u8 turned_pitch;
};

extern const struct vckms_afbc_kind vckms_afbc_kinds[VCKMS_AFBC_KINDS];

/* Tells whether a plane takes @fourcc with @modifier, which may be linear. */
bool vckms_afbc_takes(const struct vckms_plane_caps *caps, u32 fourcc, u64 modifier);

#endif
