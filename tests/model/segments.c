// SPDX-License-Identifier: GPL-2.0
/* 1D LUTs whose entries are not evenly spaced. */
#include <math.h>

#include "model.h"

#define INTEL (MODEL_INTERPOLATE | MODEL_NON_DECREASING | MODEL_REFLECT_NEGATIVE | \
	       MODEL_SINGLE_CHANNEL)
#define LOG_SEGMENTS	32
#define MAX_POINTS	257

const struct model_segment *model_segments(enum model_layout layout, unsigned int *count)
{
	static const struct model_segment intel[] = {
		{ INTEL, 9, 0, 8, 256, 0, 24 }, { INTEL, 30, 16, 248, 256, 0, 24 },
		{ INTEL, 1, 256, 256, 256, 3, 24 }, { INTEL, 1, 768, 768, 256, 3, 24 },
		{ INTEL, 1, 1792, 1792, 256, 3, 24 },
	};
	static struct model_segment octaves[LOG_SEGMENTS] = {
		{ MODEL_INTERPOLATE, 9, 0, 8, 1 << 27, 7, 24 },
	};

	if (layout == MODEL_LAYOUT_INTEL) {
		*count = sizeof(intel) / sizeof(*intel);
		return intel;
	}
	for (int i = 1; i < LOG_SEGMENTS; i++) {
		const double start = ldexp(1, i - 25), norm = fmax(8 / start, 1);

		octaves[i] = (struct model_segment){
			MODEL_INTERPOLATE | MODEL_REUSE_LAST, 8, start * norm, 2 * start * norm, norm,
			7, 24,
		};
	}
	*count = LOG_SEGMENTS;
	return octaves;
}

struct points {
	unsigned int count;
	double input[MAX_POINTS];
	const struct model_segment *segment[MAX_POINTS];
};

static const struct points *points_of(enum model_layout layout)
{
	static struct points all[MODEL_LAYOUTS];
	struct points *points = &all[layout];
	const struct model_segment *s;
	unsigned int segments;

	if (points->count)
		return points;
	for (s = model_segments(layout, &segments); segments--; s++) {
		/* A segment that reuses the last point does not count it. */
		const unsigned int first = !!(s->flags & MODEL_REUSE_LAST), last = first + s->count - 1;

		for (unsigned int i = first; i <= last; i++) {
			const double along = i ? (double)(s->end - s->start) * i / last : 0;

			points->input[points->count] = (s->start + along) / s->norm_factor;
			points->segment[points->count++] = s;
		}
	}
	return points;
}

double model_lut_input(const struct model_op *op, size_t entry)
{
	if (op->type != MODEL_SEGMENTED_LUT)
		return entry / (op->value - 1.0);
	return points_of(op->layout)->input[entry];
}

struct model_op model_segmented_op(enum model_layout layout)
{
	struct model_op op = model_lut_op(MODEL_SEGMENTED_LUT, points_of(layout)->count);

	op.layout = layout;
	return op;
}

/* A value beyond the segment's precision is stored as it is, as a careless client would. */
void model_segmented_set(struct model_op *op, size_t entry, unsigned int channel, double value)
{
	const double code = ldexp(value, points_of(op->layout)->segment[entry]->fracp);

	((uint32_t *)op->data)[4 * entry + channel] = fmin(fmax(round(code), 0), UINT32_MAX);
}

static double entry_value(const struct model_op *op, size_t entry, unsigned int channel)
{
	const struct model_segment *s = points_of(op->layout)->segment[entry];
	const uint32_t *codes = (uint32_t *)op->data + 4 * entry;

	return fmin(codes[s->flags & MODEL_SINGLE_CHANNEL ? 0 : channel],
		    (1ULL << (s->intp + s->fracp)) - 1) / (1 << s->fracp);
}

double model_segmented_lookup(const struct model_op *op, unsigned int channel, double x)
{
	const struct points *points = points_of(op->layout);
	size_t low = 0, high = points->count - 1;
	double along;

	if (x < -0x1p-24 && points->segment[0]->flags & MODEL_REFLECT_NEGATIVE)
		return -model_segmented_lookup(op, channel, -x);

	x = fmin(fmax(x, 0), points->input[high]);
	while (high - low > 1) {
		const size_t middle = (low + high) / 2;

		*(x < points->input[middle] ? &high : &low) = middle;
	}
	along = (x - points->input[low]) / (points->input[high] - points->input[low]);
	return (1 - along) * entry_value(op, low, channel) + along * entry_value(op, high, channel);
}

struct model_op model_segmented_curve(enum model_layout layout, enum model_curve curve, double gain)
{
	struct model_op op = model_segmented_op(layout);

	for (size_t i = 0; i < 3 * op.value; i++)
		model_lut_set(&op, i / 3, i % 3, model_curve(curve, gain * model_lut_input(&op, i / 3)));
	return op;
}

/* Each channel is a rising hyperbola through black, whose slope is at most 1.5. */
struct model_op model_random_segmented(enum model_layout layout, uint64_t *rng)
{
	struct model_op op = model_segmented_op(layout);

	for (unsigned int c = 0; c < 3; c++) {
		const double bend = model_random_real(rng, 0, 0.5);
		const double white = model_random_real(rng, 0.7, 1);

		for (size_t i = 0; i < op.value; i++) {
			const double x = model_lut_input(&op, i);

			model_lut_set(&op, i, c, white * x * (1 + bend) / (1 + bend * x));
		}
	}
	return op;
}
