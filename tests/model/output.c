// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include <zlib.h>

#include "model.h"

struct comparison {
	const struct model_scene *scene;
	const struct model_image *target;
	struct model_error worst;
};

static void record(struct comparison *cmp, struct model_error error)
{
	if (!(error.steps <= cmp->worst.steps) && !isnan(cmp->worst.steps))
		cmp->worst = error;
}

static void compare_sample(struct comparison *cmp, uint32_t x, uint32_t y, unsigned int channel,
			   double want)
{
	const struct model_format *format = cmp->target->format;
	uint32_t code = model_get(cmp->target, x, y, channel);
	double got = model_code_value(format, channel, code);
	/* Half floats are spaced unevenly: take the gap on the side of the true value. */
	uint32_t next = want < got && code ? code - 1 : code + 1;
	double step = fabs(model_code_value(format, channel, next) - got);
	double steps = fabs(got - want) * 65535 - fmax(step * 65535 - 1, 0) / 2;

	if (format->half && code > model_half_nearest(1))
		steps = INFINITY;
	record(cmp, (struct model_error){ steps, x, y, channel, got, want });
}

static void expect_bits(struct comparison *cmp, uint32_t x, uint32_t y, unsigned int channel,
			uint32_t got, uint32_t want)
{
	if (got != want)
		record(cmp, (struct model_error){ INFINITY, x, y, channel, got, want });
}

static void compare_rgb(struct comparison *cmp, uint32_t x, uint32_t y)
{
	const struct model_image *target = cmp->target;
	const struct model_format *format = target->format;
	double rgb[3];

	model_scaled_pixel(cmp->scene, target->width, target->height, x, y, rgb);
	for (unsigned int c = 0; c < 3; c++)
		compare_sample(cmp, x, y, c, rgb[c]);
	for (unsigned int c = MODEL_ALPHA; c <= MODEL_UNUSED; c++) {
		unsigned int bits = format->channel[c].bits;

		if (bits)
			expect_bits(cmp, x, y, c, model_get(target, x, y, c),
				    format->half ? model_half_nearest(1) : (1u << bits) - 1);
	}
}

/* One 2x2 block of NV12 or P010. */
static void compare_ycbcr(struct comparison *cmp, uint32_t left, uint32_t top)
{
	const struct model_image *target = cmp->target;
	unsigned int bits = target->format->channel[0].bits, pixels = 0;
	double max = (1 << bits) - 1, sum[3] = {};

	for (uint32_t y = top; y < top + 2 && y < target->height; y++) {
		for (uint32_t x = left; x < left + 2 && x < target->width; x++) {
			double v[3];

			model_scaled_pixel(cmp->scene, target->width, target->height, x, y, v);
			model_rgb_to_ycbcr(bits == 8 ? MODEL_BT709 : MODEL_BT2020, false, bits, v);
			compare_sample(cmp, x, y, 0, v[0] / max);
			if (bits == 10)
				expect_bits(cmp, x, y, MODEL_UNUSED,
					    model_row(target, 0, y)[2 * x] & 63, 0);
			sum[1] += v[1];
			sum[2] += v[2];
			pixels++;
		}
	}
	for (unsigned int c = 1; c < 3; c++) {
		compare_sample(cmp, left, top, c, sum[c] / pixels / max);
		if (bits == 10)
			expect_bits(cmp, left, top, MODEL_UNUSED,
				    model_row(target, 1, top / 2)[2 * (left + c - 1)] & 63, 0);
	}
}

struct model_error model_compare(const struct model_scene *scene, const struct model_image *target,
				 unsigned int stride)
{
	struct comparison cmp = { .scene = scene, .target = target };
	uint32_t side = target->format->hsub;

	/* Each row starts one further in, so that no column escapes. */
	for (uint32_t y = 0; y < target->height; y += side) {
		for (uint32_t x = y / side % stride * side; x < target->width; x += stride * side) {
			if (target->format->ycbcr)
				compare_ycbcr(&cmp, x, y);
			else
				compare_rgb(&cmp, x, y);
		}
	}
	return cmp.worst;
}

uint32_t model_crc(const struct model_image *image, unsigned int bpc)
{
	static const unsigned int order[] = { MODEL_BLUE, MODEL_GREEN, MODEL_RED };
	uint8_t *row = model_alloc(8 * image->width);
	uint64_t link_max = (1u << bpc) - 1;
	uint32_t crc = 0;

	for (uint32_t y = 0; y < image->height; y++) {
		uint8_t *at = row;

		for (uint32_t i = 0; i < 4 * image->width; i++) {
			uint32_t word = 0xffff;

			if (i % 4 < 3) {
				unsigned int c = order[i % 4];
				uint32_t max = (1u << image->format->channel[c].bits) - 1;

				word = (model_get(image, i / 4, y, c) * link_max + max / 2) / max;
			}
			*at++ = word;
			if (bpc > 8)
				*at++ = word >> 8;
		}
		crc = crc32(crc, row, at - row);
	}
	free(row);
	return crc;
}
