// SPDX-License-Identifier: GPL-2.0
/*
 * This file turns a segmented LUT into one that needs no search for an input's segment.
 *
 * The LUT is sampled on a grid that is spaced like floating-point numbers, so the top bit of an
 * input and the few after it give its cell. Every entry lies on that grid, so interpolating in
 * a cell gives what interpolating between the entries would.
 *
 * Intel's layout has entries at 1/256 to 8/256, then at 2/32 to 32/32, and at 3 and 7. Its grid
 * has 16 cells in each octave, and none shorter than 1/256:
 *
 *	inputs      cells      entries
 *	0 to 1/16   0 to 15    at the start of cells 0 to 8
 *	1/2 to 1    64 to 79   at the start of each cell
 *	2 to 4      96 to 111  at the start of cell 104
 */
#include "stage.h"

/* Returns the wide input at which entry @i of @segment stands. */
static s64 entry_input(const struct vckms_lut_segment *segment, u32 i)
{
	const bool reuses = segment->flags & VCKMS_SEGMENT_REUSE_LAST;
	const s64 steps = max_t(s64, segment->count - !reuses, 1);

	return vckms_ratio(segment->start * steps + (s64)(segment->end - segment->start) * (i + reuses),
			   segment->norm_factor * steps, WIDE_BITS);
}

static s64 last_input(const struct vckms_lut_layout *layout)
{
	const struct vckms_lut_segment *last = &layout->segments[layout->n_segments - 1];

	return entry_input(last, last->count - 1);
}

/* Returns room for a channel's grid, up to the largest input that a layout may have. */
static u32 grid_points(const struct vckms_lut_layout *layout)
{
	const u32 octaves = LOG_CURVE_RANGE + layout->finest_bits - layout->octave_bits;

	return ((octaves + 1) << layout->octave_bits) + 1;
}

size_t vckms_segmented_size(const struct vckms_lut_layout *layout)
{
	return COLORS * grid_points(layout) * sizeof(u32);
}

static void sample_channel(u32 *grid, const struct vckms_op *op, int channel)
{
	const struct vckms_lut_layout *layout = op->layout;
	s64 x = 0, length = WIDE_ONE >> layout->finest_bits, left = -1, low = 0;
	const u32 *entry = op->data;

	for (unsigned int s = 0; s < layout->n_segments; s++) {
		const struct vckms_lut_segment *segment = &layout->segments[s];

		for (u32 i = 0; i < segment->count; i++, entry += 4) {
			const s64 right = entry_input(segment, i);
			const s64 high = vckms_segment_value(segment, entry, channel);

			for (; x <= right; x += length) {
				const s64 along = vckms_ratio(x - left, right - left, NARROW_BITS);

				*grid++ = low + shift_round((high - low) * along, NARROW_BITS);
				if (x == length << (layout->octave_bits + 1))
					length *= 2;
			}
			left = right;
			low = high;
		}
	}
}

void vckms_segmented_init(struct vckms_segmented *lut, void *memory, const struct vckms_op *op)
{
	const struct vckms_lut_layout *layout = op->layout;
	const u32 flags = layout->segments[0].flags;

	*lut = (struct vckms_segmented){
		.octave_bits = layout->octave_bits,
		.lowest_octave = BIT(SEGMENTED_BITS + layout->octave_bits - layout->finest_bits),
		.limit = last_input(layout),
		.reflects = flags & VCKMS_SEGMENT_REFLECT_NEGATIVE,
	};
	for (int c = 0; c < COLORS; c++) {
		u32 *grid = (u32 *)memory + c * grid_points(layout);

		if (c && flags & VCKMS_SEGMENT_SINGLE_CHANNEL)
			grid = memory;
		else
			sample_channel(grid, op, c);
		lut->grid[c] = grid;
	}
}
