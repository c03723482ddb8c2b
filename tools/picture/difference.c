// SPDX-License-Identifier: GPL-2.0
/* This file compares the pixels of two pictures, as codes or as light. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "difference.h"

#define COUNTS_PER_ITP 100

static inline void read_pixel(const struct reference *picture, const uint8_t *row, size_t x,
			      bool in_8_bits, unsigned int codes[3])
{
	for (int c = 0; c < 3; c++) {
		unsigned int code = reference_code(picture, row, x, c);

		codes[c] = in_8_bits && picture->deep ? to_8_bits(code) : code;
	}
}

static inline unsigned int steps_between(const unsigned int a[3], const unsigned int b[3])
{
	unsigned int largest = 0;

	for (int c = 0; c < 3; c++) {
		unsigned int steps = abs((int)(a[c] - b[c]));

		largest = steps > largest ? steps : largest;
	}
	return largest;
}

/* Rows with the same bytes need no further look, unless their codes mean different things. */
static bool are_the_same(const struct difference *difference, const uint8_t *const rows[SIDES],
			 unsigned int width)
{
	const struct reference *a = difference->pictures[ACTUAL], *b = difference->pictures[EXPECTED];

	return difference->decoders[ACTUAL] == difference->decoders[EXPECTED] && a->deep == b->deep &&
	       a->channels == 3 && b->channels == 3 &&
	       !memcmp(rows[ACTUAL], rows[EXPECTED], 3 * width << a->deep);
}

void add_row(struct difference *difference, const uint8_t *const rows[SIDES], unsigned int width,
	     unsigned int y)
{
	const struct reference *expected = difference->pictures[EXPECTED];
	struct decoder *const *decoders = difference->decoders;
	bool in_8_bits = !*decoders && bits_compared(difference) == 8;
	float scale = *decoders ? COUNTS_PER_ITP : 1;

	if (are_the_same(difference, rows, width)) {
		difference->compared += width;
		return;
	}

	for (unsigned int x = 0; x < width; x++) {
		size_t pixel = (size_t)y * width + x;
		unsigned int codes[SIDES][3], count;
		float off;

		if (expected->channels == 4 && !reference_code(expected, rows[EXPECTED], x, 3))
			continue;
		read_pixel(difference->pictures[ACTUAL], rows[ACTUAL], x, in_8_bits, codes[ACTUAL]);
		read_pixel(expected, rows[EXPECTED], x, in_8_bits, codes[EXPECTED]);
		off = *decoders ? delta_e_itp(decode(decoders[ACTUAL], codes[ACTUAL]),
					      decode(decoders[EXPECTED], codes[EXPECTED])) :
				  steps_between(codes[ACTUAL], codes[EXPECTED]);
		difference->compared++;
		if (!off)
			continue;

		count = off * scale;
		count += count < off * scale;
		difference->counts[count < UINT16_MAX ? count : UINT16_MAX]++;
		difference->sum += off;
		difference->different += off > difference->tolerance;
		if (difference->marks && off > difference->tolerance)
			difference->marks[pixel / 8] |= 1 << pixel % 8;
		if (off > difference->largest) {
			difference->largest = off;
			difference->worst = (struct point) { x, y };
			memcpy(difference->codes, codes, sizeof(codes));
		}
	}
}

double percentile_99(const struct difference *difference)
{
	double scale = *difference->decoders ? COUNTS_PER_ITP : 1;
	unsigned int count = fmin(ceil(difference->largest * scale) + 1, UINT16_MAX);
	size_t beyond = 0;

	for (; count; count--) {
		beyond += difference->counts[count];
		if (beyond > difference->compared / 100)
			break;
	}
	/* The last count holds all that lies beyond it. */
	return count == UINT16_MAX ? difference->largest : fmin(count / scale, difference->largest);
}
