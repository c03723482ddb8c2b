/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_DIFFERENCE_H
#define VCKMSCTL_DIFFERENCE_H

#include "reference.h"

/* These are the two pictures of a comparison. Only the expected one's alpha counts. */
enum side { ACTUAL, EXPECTED, SIDES };

/**
 * struct difference - how two pictures differ, in steps of a channel or in ITP
 * @pictures: the pictures, which the caller sets, like the three members that follow
 * @decoders: what turns each picture's codes into light, or NULLs to compare the codes
 * @tolerance: how far a pixel may be off
 * @marks: if not NULL, this has a bit for each pixel, which is set for one of @different
 * @compared: how many pixels were compared
 * @different: how many of them are further off than @tolerance
 * @sum: the sum of their differences
 * @largest: the largest
 * @worst: the first pixel that has it
 * @codes: the colours that the pictures have there
 * @counts: how many pixels have each difference above 0, in steps or rounded up to 0.01 ITP
 */
struct difference {
	const struct reference *pictures[SIDES];
	struct decoder *decoders[SIDES];
	double tolerance;
	uint8_t *marks;
	size_t compared, different;
	double sum, largest;
	struct point worst;
	unsigned int codes[SIDES][3];
	uint32_t counts[UINT16_MAX + 1];
};

/* Codes are compared in 16 bits only if both pictures have as many. */
static inline unsigned int bits_compared(const struct difference *difference)
{
	return difference->pictures[ACTUAL]->deep && difference->pictures[EXPECTED]->deep ? 16 : 8;
}

/* Adds row @y, of which each picture has @width pixels at @rows. */
void add_row(struct difference *difference, const uint8_t *const rows[SIDES], unsigned int width,
	     unsigned int y);
/* Returns the difference that 99% of the pixels do not exceed. */
double percentile_99(const struct difference *difference);

#endif
