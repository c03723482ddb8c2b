// SPDX-License-Identifier: GPL-2.0
/* The colour operations of a plane and of a CRTC, in the order and form that hardware has them. */
#include <math.h>
#include <string.h>

#include "model.h"

static double limited(uint64_t value, double limit)
{
	double magnitude = (value & INT64_MAX) * 0x1p-32;

	return (value >> 63 ? -1 : 1) * (limit ? fmin(magnitude, limit) : magnitude);
}

static void apply_limited_matrix(const struct model_op *op, const struct model_op_limits *limits,
				 double rgb[3])
{
	const double in[3] = { rgb[0], rgb[1], rgb[2] };
	const uint64_t *data = op->data;

	for (unsigned int row = 0; row < 3; row++) {
		rgb[row] = 0;
		for (unsigned int column = 0; column < 3; column++)
			rgb[row] += limited(*data++, limits->factor) * in[column];
		if (op->type == MODEL_MATRIX)
			rgb[row] += limited(*data++, limits->offset);
	}
}

/* Notes an operation whose input, @in, it clamps to [0, @limit]; or not, if @limit is 0. */
static void note_operation(const double in[3], double limit, const double out[3])
{
	struct model_step *step = model_note(MODEL_OPERATION, out, 3);

	if (step && limit)
		model_note_clamp(step->excess_before, in, 3, limit);
}

static double input_limit(const struct model_op *op)
{
	if (op->type == MODEL_CURVE)
		return op->value == MODEL_PQ_125_INV_EOTF ? 125 : 1;
	if (op->type == MODEL_SEGMENTED_LUT)
		return model_lut_input(op, op->value - 1);
	return op->type == MODEL_LUT || op->type == MODEL_CRTC_LUT || op->type == MODEL_LUT3D;
}

static bool reflects(const struct model_op *op)
{
	unsigned int count;

	return op->type == MODEL_SEGMENTED_LUT &&
	       model_segments(op->layout, &count)->flags & MODEL_REFLECT_NEGATIVE;
}

static void apply(const struct model_op *op, const struct model_op_limits *limits, double rgb[3])
{
	double in[3];

	for (unsigned int c = 0; c < 3; c++)
		in[c] = reflects(op) ? fabs(rgb[c]) : rgb[c];

	if ((op->type == MODEL_MATRIX || op->type == MODEL_CRTC_MATRIX) && limits->factor) {
		apply_limited_matrix(op, limits, rgb);
	} else if ((op->type == MODEL_LUT || op->type == MODEL_CRTC_LUT) && limits->one_channel) {
		for (unsigned int c = 0; c < 3; c++) {
			double grey[3] = { rgb[c], rgb[c], rgb[c] };

			model_apply(op, grey);
			rgb[c] = grey[limits->channel];
		}
	} else {
		model_apply(op, rgb);
	}
	if (op->type != MODEL_NO_OP)
		note_operation(in, input_limit(op), rgb);
}

static void apply_curve(enum model_curve curve, double rgb[3])
{
	struct model_op op = model_curve_op(curve);

	apply(&op, &(struct model_op_limits){}, rgb);
}

static bool blends_linear_light(const struct model_scene *scene)
{
	return scene->hardware.legacy_gamma_is_srgb && scene->crtc[MODEL_GAMMA].value == 256;
}

void model_plane_color(const struct model_scene *scene, const struct model_plane *plane,
		       double rgb[3])
{
	const struct model_hardware *hardware = &scene->hardware;
	const double in[3] = { rgb[0], rgb[1], rgb[2] };

	/* Without a pipeline, the clamp before blending does the same. */
	if (plane->image.format->ycbcr && hardware->conversion == MODEL_CONVERTS_AND_CLAMPS &&
	    plane->pipeline) {
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] = model_clamp(rgb[c]);
		note_operation(in, 1, rgb);
	}
	for (const struct model_op *op = plane->ops; op < plane->ops + plane->n_ops; op++) {
		if (op->type == MODEL_FIXED_MATRIX && plane->image.format->ycbcr) {
			model_apply_fixed_matrix(op, plane->image.format->channel[0].bits, rgb);
			model_note(MODEL_OPERATION, rgb, 3);
		} else {
			apply(op, &hardware->plane, rgb);
		}
	}
	if (scene->pipeline)
		return;

	if (blends_linear_light(scene) && !plane->pipeline)
		apply_curve(strcmp(plane->image.format->name, "NV12") ? MODEL_SRGB_EOTF :
			    MODEL_BT2020_INV_OETF, rgb);
	for (unsigned int i = 0; i < hardware->before_blending; i++)
		apply(&scene->crtc[i], &hardware->crtc, rgb);
}

void model_crtc_color(const struct model_scene *scene, double rgb[3])
{
	if (scene->pipeline) {
		for (unsigned int i = 0; i < scene->n_ops; i++)
			apply(&scene->ops[i], &scene->hardware.crtc, rgb);
		return;
	}
	for (unsigned int i = scene->hardware.before_blending; i < MODEL_CRTC_OPS; i++) {
		if (i == MODEL_GAMMA && blends_linear_light(scene))
			apply_curve(MODEL_SRGB_INV_EOTF, rgb);
		apply(&scene->crtc[i], &scene->hardware.crtc, rgb);
	}
}
