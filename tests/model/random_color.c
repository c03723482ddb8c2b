// SPDX-License-Identifier: GPL-2.0
/*
 * Random colour operations that are well-conditioned by construction.
 *
 * An arbitrary chain can magnify a legal error without limit, as a gamma curve
 * does near black, so no bound could hold for it. The generator therefore tracks
 * the range of the values and the worst error of an implementation that uses all
 * of the accuracy table's allowance at every stage. It keeps an operation only
 * if that error stays within the bound for chains. This is decided before any
 * pixel is computed, and every pixel of every scene is then held to the bound.
 */
#include <math.h>

#include "model.h"

/* One step of 16 bits, less the half that the final rounding takes. */
#define STAGE_ERROR	(0.5 / 65535)
#define BUDGET		((MODEL_BOUND_CHAIN - 1) / 65535)
/* What the planes' pipelines share; the rest is for blending and the CRTC. */
#define PLANES_BUDGET	(0.75 * BUDGET)
#define WORKING_RANGE	128

#define NO_CURVE	MODEL_ALL_CURVES
#define LUT_SIZE	4096
#define LUT3D_SIZE	17
/* No channel of a smooth LUT changes faster than this, summed over its inputs. */
#define SMOOTH_SLOPE	1.5

struct signal {
	double low, high, error;
};

/* The default device's pipelines. */
static const enum model_op_type long_pipeline[] = {
	MODEL_MATRIX, MODEL_CURVE, MODEL_LUT, MODEL_MULTIPLIER, MODEL_MATRIX, MODEL_CURVE,
	MODEL_LUT, MODEL_LUT3D, MODEL_CURVE, MODEL_LUT, MODEL_NO_OP,
};

static const enum model_op_type short_pipeline[] = {
	MODEL_LUT, MODEL_MATRIX, MODEL_LUT, MODEL_NO_OP,
};

enum { DECODE_SLOT = 1, ENCODE_SLOT = 5 };

struct model_op model_smooth_lut(enum model_op_type type, unsigned int size, uint64_t *rng)
{
	struct model_op op = model_lut_op(type, size);
	size_t entries = model_lut_entries(&op);
	double step = 1.0 / (size - 1);

	for (unsigned int c = 0; c < 3; c++) {
		double black = model_one_in(rng, 2) ? 0 : model_random_real(rng, 0, 0.2);
		double white = model_one_in(rng, 2) ? 1 : model_random_real(rng, 0.8, 1);
		double bend = model_random_real(rng, 1 - SMOOTH_SLOPE, SMOOTH_SLOPE - 1);
		double mix = type == MODEL_LUT3D ? model_random_real(rng, 0, 0.25) : 0;
		bool falling = model_one_in(rng, 8);

		for (size_t i = 0; i < entries; i++) {
			const size_t at[3] = { i % size, i / size % size, i / size / size };
			double x = step * (mix ? at[c] : i), y = x + bend * x * (1 - x);

			/* Its slope is at most 1.5 too, and it tells the tetrahedra apart. */
			if (mix)
				y += mix * (step * at[(c + 1) % 3] *
					    (1 + step * at[(c + 2) % 3]) / 2 - y);
			model_lut_set(&op, i, c, black + (white - black) * (falling ? 1 - y : y));
		}
	}
	return op;
}

struct model_op model_noisy_lut(enum model_op_type type, unsigned int size, uint64_t *rng)
{
	struct model_op op = model_lut_op(type, size);

	/* The reserved field gets noise too. */
	for (size_t i = 0; i < op.size; i++)
		((uint8_t *)op.data)[i] = model_random(rng);
	return op;
}

/* The signal after @decode (unless NO_CURVE), a gain, and @curve. */
static struct signal through_curves(struct signal in, enum model_curve decode, double gain,
				    enum model_curve curve)
{
	double top = decode == NO_CURVE && curve == MODEL_PQ_125_INV_EOTF ? 125 : 1;
	double low = fmin(fmax(in.low - in.error, 0), top), high = fmax(fmin(in.high, top), low);
	struct signal out = {};

	/* The points crowd towards black, where the slopes change fastest. */
	for (int i = 0; i <= 32; i++) {
		double x = low + (high - low) * i * i * i / (32 * 32 * 32), y[3];

		for (int side = 0; side < 3; side++) {
			y[side] = x + (side - 1) * in.error;
			if (decode != NO_CURVE)
				y[side] = gain * model_curve(decode, y[side]);
			y[side] = model_curve(curve, y[side]);
		}
		out.error = fmax(out.error, fmax(y[1] - y[0], y[2] - y[1]));
		out.low = i ? out.low : y[0];
		out.high = y[2];
	}
	return out;
}

static struct model_op random_matrix(enum model_op_type type, struct signal *s, uint64_t *rng)
{
	struct signal out = { .low = INFINITY, .high = -INFINITY };
	unsigned int rotate = model_one_in(rng, 4) ? model_random_int(rng, 1, 2) : 0;
	bool diagonal = model_one_in(rng, 6);
	double rows[3][4] = {};

	for (unsigned int r = 0; r < 3; r++) {
		double low, high, gain = 0;

		if (type == MODEL_MATRIX && !model_one_in(rng, 4))
			rows[r][3] = model_random_real(rng, -0.1, 0.25);
		low = rows[r][3];
		high = low;
		for (unsigned int c = 0; c < 3; c++) {
			if (c == (r + rotate) % 3)
				rows[r][c] = model_random_real(rng, 0.5, 1.2);
			else if (!diagonal)
				rows[r][c] = model_random_real(rng, -0.25, 0.25);
			low += fmin(rows[r][c] * s->low, rows[r][c] * s->high);
			high += fmax(rows[r][c] * s->low, rows[r][c] * s->high);
			gain += fabs(rows[r][c]);
		}
		out.low = fmin(out.low, low);
		out.high = fmax(out.high, high);
		out.error = fmax(out.error, gain * s->error);
	}
	*s = out;
	return model_matrix_op(type, rows);
}

/*
 * Draws an operation and advances @signal, or gives MODEL_NO_OP if it would exceed @budget.
 * A curve is one of the first @curves.
 */
static struct model_op random_op(enum model_op_type type, unsigned int curves,
				 struct signal *signal, double budget, uint64_t *rng)
{
	struct signal s = *signal;
	struct model_op op;

	if (type == MODEL_CURVE) {
		op = model_curve_op(model_random_int(rng, 0, curves - 1));
		s = through_curves(s, NO_CURVE, 1, op.value);
	} else if (type == MODEL_FIXED_MATRIX) {
		/* No row has larger factors than that of blue, and none a larger offset. */
		const double gain = 3.32, most = gain * fmax(-s.low, s.high) + 1.15;

		op = (struct model_op){ .type = type, .value = model_random_int(rng, 0, 5) };
		s = (struct signal){ -most, most, gain * s.error };
	} else if (type == MODEL_SEGMENTED_LUT) {
		op = model_random_segmented(model_random_int(rng, 0, MODEL_LAYOUTS - 1), rng);
		s = (struct signal){ SMOOTH_SLOPE * fmin(s.low, 0), SMOOTH_SLOPE * fmax(s.high, 0),
				     SMOOTH_SLOPE * s.error };
	} else if (type == MODEL_MULTIPLIER) {
		double factor = model_random_real(rng, 0.4, 1.6) / fmax(s.high, 1);

		op = model_multiplier_op(factor);
		s = (struct signal){ s.low * factor, s.high * factor, s.error * factor };
	} else if (type == MODEL_MATRIX || type == MODEL_CRTC_MATRIX) {
		op = random_matrix(type, &s, rng);
	} else {
		unsigned int size = type == MODEL_LUT3D ? LUT3D_SIZE : LUT_SIZE;
		double slope = SMOOTH_SLOPE;

		if (type == MODEL_CRTC_LUT) {
			if (!model_one_in(rng, 4))
				size = model_one_in(rng, 2) ? 256 : model_random_int(rng, 2, size);
			/* Entries of 16 bits make the steps between them uneven. */
			slope += (size - 1) / 65535.0;
		}
		op = model_smooth_lut(type, size, rng);
		s = (struct signal){ 0, 1, s.error * slope };
	}

	s.error += STAGE_ERROR;
	if (s.error <= budget && fmax(-s.low, s.high) <= WORKING_RANGE)
		*signal = s;
	else
		model_op_free(&op);
	return op;
}

/*
 * A trip through linear light counts as one stage, because the table promises
 * that a curve and its inverse keep their precision near black. The matrix takes
 * weighted means, which cannot cancel. Returns whether it fitted the budget.
 */
static bool add_linear_light(struct model_plane *plane, struct signal *signal, double budget,
			     uint64_t *rng)
{
	enum model_curve decode = 2 * model_random_int(rng, 0, MODEL_CURVES / 2 - 1);
	enum model_curve encode = model_one_in(rng, 2) ? decode + 1 :
				  2 * model_random_int(rng, 0, MODEL_CURVES / 2 - 1) + 1;
	double gain = model_one_in(rng, 3) ? 1 : model_random_real(rng, 0.5, 2), rows[3][4] = {};
	bool mixed = !model_one_in(rng, 3);
	struct signal s;

	if (decode == MODEL_PQ_125_EOTF && encode != MODEL_PQ_125_INV_EOTF)
		gain /= 125;
	s = through_curves(*signal, decode, gain, encode);
	/* The curves were tried on greys; other colours get a margin. */
	s.error = s.error * (mixed ? 1.5 : 1) + 2 * STAGE_ERROR;
	if (s.error > budget || gain * model_curve(decode, signal->high) > WORKING_RANGE)
		return false;

	for (unsigned int r = 0; r < 3; r++) {
		rows[r][(r + 1) % 3] = model_random_real(rng, 0, 0.3);
		rows[r][(r + 2) % 3] = model_random_real(rng, 0, 0.1);
		rows[r][r] = 1 - rows[r][(r + 1) % 3] - rows[r][(r + 2) % 3];
	}
	model_add_op(plane, model_curve_op(decode));
	if (gain != 1)
		model_add_op(plane, model_multiplier_op(gain));
	if (mixed)
		model_add_op(plane, model_matrix_op(MODEL_MATRIX, rows));
	model_add_op(plane, model_curve_op(encode));
	*signal = s;
	return true;
}

/* Returns the worst error of the plane's colour. */
static double random_pipeline(struct model_plane *plane, double budget, uint64_t *rng)
{
	const enum model_op_type *slots = model_one_in(rng, 4) ? short_pipeline : long_pipeline;
	bool linear_light = slots == long_pipeline && model_one_in(rng, 2);
	unsigned int rarity = model_random_int(rng, 1, 5);
	struct signal s = { 0, 1, STAGE_ERROR };

	if (plane->image.format->half)
		s = (struct signal){ -0.25, 1.25, STAGE_ERROR };
	/* The scaler is a stage. Whether it runs is not worth working out. */
	if (!plane->nearest)
		s.error += STAGE_ERROR;

	plane->pipeline = model_one_in(rng, 2);
	if (!plane->pipeline)
		return s.error + STAGE_ERROR;

	for (unsigned int i = 0; slots[i] != MODEL_NO_OP; i++) {
		if (linear_light && i == DECODE_SLOT && add_linear_light(plane, &s, budget, rng)) {
			i = ENCODE_SLOT;
		} else if (model_one_in(rng, rarity)) {
			struct model_op op = random_op(slots[i], MODEL_CURVES, &s, budget, rng);

			if (op.type != MODEL_NO_OP)
				model_add_op(plane, op);
		}
	}
	return s.error;
}

void model_random_color(struct model_scene *scene, uint64_t *rng)
{
	struct signal s = { 0, 1, 0 };
	double left = PLANES_BUDGET;

	/* A premultiplied blend can pass on the errors of both sides, and that of alpha. */
	for (unsigned int i = 0; i < scene->n_planes; i++) {
		double share = left / (scene->n_planes - i);
		double error = random_pipeline(&scene->planes[i], share, rng);

		left -= error;
		s.error += error + 3 * STAGE_ERROR;
	}

	if (model_one_in(rng, 3))
		return;
	for (unsigned int i = 0; i < MODEL_CRTC_OPS; i++)
		if (model_one_in(rng, 2))
			scene->crtc[i] = random_op(i == MODEL_CTM ? MODEL_CRTC_MATRIX :
						   MODEL_CRTC_LUT, 0, &s, BUDGET, rng);
}

/* Replaces the @count operations at @ops. Returns how many there are then. */
static unsigned int any_pipeline(struct model_op *ops, unsigned int count, struct signal *s,
				 double budget, uint64_t *rng)
{
	static const enum model_op_type types[] = {
		MODEL_CURVE, MODEL_CURVE, MODEL_MULTIPLIER, MODEL_MATRIX, MODEL_LUT, MODEL_LUT3D,
		MODEL_FIXED_MATRIX, MODEL_SEGMENTED_LUT, MODEL_SEGMENTED_LUT,
	};

	while (count)
		model_op_free(&ops[--count]);
	for (unsigned int left = model_random_int(rng, 1, 6); left; left--) {
		const size_t type = model_random_int(rng, 0, sizeof(types) / sizeof(*types) - 1);

		ops[count] = random_op(types[type], MODEL_ALL_CURVES, s, budget, rng);
		count += ops[count].type != MODEL_NO_OP;
	}
	return count;
}

void model_next_case(struct model_case *c, uint64_t seed, uint32_t max_width, uint32_t max_height)
{
	struct model_scene *scene = &c->scene;
	struct signal blended = { 0, 1, 0 };

	model_random_case(c, seed, max_width, max_height);
	seed = ~seed;
	for (struct model_plane *p = scene->planes; p < scene->planes + scene->n_planes; p++) {
		struct signal s = { -0.25, 1.25, 2 * STAGE_ERROR };

		p->pipeline = true;
		p->n_ops = any_pipeline(p->ops, p->n_ops, &s, BUDGET / 2 / scene->n_planes, &seed);
		blended.error += s.error + 3 * STAGE_ERROR;
	}
	for (unsigned int i = 0; i < MODEL_CRTC_OPS; i++)
		model_op_free(&scene->crtc[i]);
	scene->pipeline = true;
	scene->n_ops = any_pipeline(scene->ops, 0, &blended, BUDGET, &seed);
}
