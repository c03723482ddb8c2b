// SPDX-License-Identifier: GPL-2.0
/*
 * This file holds the layouts of segmented LUTs, and reads their entries.
 *
 * The loops rely on what both have in common. All segments interpolate, and agree on their
 * channels and on negative inputs. An entry has at most 7 integer and SEGMENTED_BITS fraction
 * bits. The last input is a whole number from 2 to 128, and the lowest octave of the grid
 * starts at 2^-SEGMENTED_BITS or above.
 */
#include "stage.h"

#define INTEL (VCKMS_SEGMENT_INTERPOLATE | VCKMS_SEGMENT_NON_DECREASING | \
	       VCKMS_SEGMENT_REFLECT_NEGATIVE | VCKMS_SEGMENT_SINGLE_CHANNEL)

/* Intel's proposal gives these for the LUT after the matrix of an HDR plane. */
static const struct vckms_lut_segment intel_segments[] = {
	{ INTEL, 9, 0, 8, 256, 0, 24 },
	{ INTEL, 30, 16, 248, 256, 0, 24 },
	{ INTEL, 1, 256, 256, 256, 3, 24 },
	{ INTEL, 1, 3 * 256, 3 * 256, 256, 3, 24 },
	{ INTEL, 1, 7 * 256, 7 * 256, 256, 3, 24 },
};

const struct vckms_lut_layout vckms_layout_intel = {
	ARRAY_SIZE(intel_segments), intel_segments, .octave_bits = 4, .finest_bits = 8,
};

/* This is the octave from 2^@e up, in units of its steps, or of 1 where they are longer. */
#define NORM_BITS(e) ((e) < 3 ? 3 - (e) : 0)
#define OCTAVE(e) { \
	VCKMS_SEGMENT_INTERPOLATE | VCKMS_SEGMENT_REUSE_LAST, 8, \
	1 << ((e) + NORM_BITS(e)), 2 << ((e) + NORM_BITS(e)), 1 << NORM_BITS(e), 7, 24 \
}

/* The inputs go up to 128, which holds the light of PQ 125. */
static const struct vckms_lut_segment log_segments[] = {
	{ VCKMS_SEGMENT_INTERPOLATE, 9, 0, 8, 1 << 27, 7, 24 },
	OCTAVE(-24), OCTAVE(-23), OCTAVE(-22), OCTAVE(-21), OCTAVE(-20), OCTAVE(-19),
	OCTAVE(-18), OCTAVE(-17), OCTAVE(-16), OCTAVE(-15), OCTAVE(-14), OCTAVE(-13),
	OCTAVE(-12), OCTAVE(-11), OCTAVE(-10), OCTAVE(-9), OCTAVE(-8), OCTAVE(-7),
	OCTAVE(-6), OCTAVE(-5), OCTAVE(-4), OCTAVE(-3), OCTAVE(-2), OCTAVE(-1),
	OCTAVE(0), OCTAVE(1), OCTAVE(2), OCTAVE(3), OCTAVE(4), OCTAVE(5),
	OCTAVE(6),
};

const struct vckms_lut_layout vckms_layout_log = {
	ARRAY_SIZE(log_segments), log_segments, .octave_bits = 3, .finest_bits = 27,
};

u32 vckms_layout_entries(const struct vckms_lut_layout *layout)
{
	u32 entries = 0;

	for (unsigned int i = 0; i < layout->n_segments; i++)
		entries += layout->segments[i].count;
	return entries;
}

u32 vckms_segment_value(const struct vckms_lut_segment *segment, const u32 *entry, int channel)
{
	const u32 code = entry[segment->flags & VCKMS_SEGMENT_SINGLE_CHANNEL ? 0 : channel];

	return min_t(u32, code, BIT(segment->intp + segment->fracp) - 1) <<
	       (SEGMENTED_BITS - segment->fracp);
}

int vckms_layout_first_fall(const struct vckms_lut_layout *layout, const void *data)
{
	u32 before[COLORS] = {};
	int index = 0;

	for (unsigned int s = 0; s < layout->n_segments; s++) {
		const struct vckms_lut_segment *segment = &layout->segments[s];

		for (u32 i = 0; i < segment->count; i++, index++) {
			for (int c = 0; c < COLORS; c++) {
				u32 value = vckms_segment_value(segment, (const u32 *)data + 4 * index, c);

				if (value < before[c] && segment->flags & VCKMS_SEGMENT_NON_DECREASING)
					return index;
				before[c] = value;
			}
		}
	}
	return -1;
}
