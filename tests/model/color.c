// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "model.h"

/* SMPTE ST 2084 */
#define PQ_M1	(2610.0 / 16384)
#define PQ_M2	(2523.0 / 4096 * 128)
#define PQ_C1	(3424.0 / 4096)
#define PQ_C2	(2413.0 / 4096 * 32)
#define PQ_C3	(2392.0 / 4096 * 32)

/* ITU-R BT.2020 */
#define ALPHA	1.09929682680944
#define BETA	0.018053968510807

double model_clamp(double x)
{
	return x < 0 ? 0 : x > 1 ? 1 : x;
}

const char *model_curve_name(enum model_curve curve)
{
	static const char * const names[MODEL_ALL_CURVES] = {
		"sRGB EOTF", "sRGB Inverse EOTF", "PQ 125 EOTF", "PQ 125 Inverse EOTF",
		"BT.2020 Inverse OETF", "BT.2020 OETF", "Gamma 2.2", "Gamma 2.2 Inverse",
		"Gamma 2.4", "Gamma 2.4 Inverse", "Gamma 2.6", "Gamma 2.6 Inverse",
	};

	return names[curve];
}

const char *model_fixed_matrix_name(unsigned int type)
{
	static const char * const names[2 * MODEL_ENCODINGS] = {
		"YCbCr 601 Full to RGB", "YCbCr 601 Limited to RGB",
		"YCbCr 709 Full to RGB", "YCbCr 709 Limited to RGB",
		"YCbCr 2020 NC Full to RGB", "YCbCr 2020 NC Limited to RGB",
	};

	return names[type];
}

double model_curve(enum model_curve curve, double x)
{
	x = model_clamp(curve == MODEL_PQ_125_INV_EOTF ? x / 125 : x);

	switch (curve) {
	case MODEL_SRGB_EOTF:
		return x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
	case MODEL_SRGB_INV_EOTF:
		return x <= 0.0031308 ? x * 12.92 : 1.055 * pow(x, 1 / 2.4) - 0.055;
	case MODEL_PQ_125_EOTF:
		x = pow(x, 1 / PQ_M2);
		return 125 * pow(fmax(x - PQ_C1, 0) / (PQ_C2 - PQ_C3 * x), 1 / PQ_M1);
	case MODEL_PQ_125_INV_EOTF:
		x = pow(x, PQ_M1);
		return pow((PQ_C1 + PQ_C2 * x) / (1 + PQ_C3 * x), PQ_M2);
	case MODEL_BT2020_INV_OETF:
		return x < 4.5 * BETA ? x / 4.5 : pow((x + ALPHA - 1) / ALPHA, 1 / 0.45);
	case MODEL_BT2020_OETF:
		return x < BETA ? 4.5 * x : ALPHA * pow(x, 0.45) - (ALPHA - 1);
	case MODEL_GAMMA22:
		return pow(x, 2.2);
	case MODEL_GAMMA22_INV:
		return pow(x, 1 / 2.2);
	case MODEL_GAMMA24:
		return pow(x, 2.4);
	case MODEL_GAMMA24_INV:
		return pow(x, 1 / 2.4);
	case MODEL_GAMMA26:
		return pow(x, 2.6);
	case MODEL_GAMMA26_INV:
		return pow(x, 1 / 2.6);
	default:
		abort();
	}
}

/* ITU-T H.273: a code is zero + scale * value, for luma and for chroma. */
struct ycbcr {
	double kr, kg, kb;
	double zero[2], scale[2];
};

static struct ycbcr ycbcr(enum model_encoding encoding, bool full_range, unsigned int bits)
{
	static const double kr[] = { 0.299, 0.2126, 0.2627 }, kb[] = { 0.114, 0.0722, 0.0593 };
	double unit = 1 << (bits - 8), max = (1 << bits) - 1;

	return (struct ycbcr){
		.kr = kr[encoding], .kg = 1 - kr[encoding] - kb[encoding], .kb = kb[encoding],
		.zero = { full_range ? 0 : 16 * unit, 128 * unit },
		.scale = { full_range ? max : 219 * unit, full_range ? max : 224 * unit },
	};
}

void model_ycbcr_to_rgb(enum model_encoding encoding, bool full_range, unsigned int bits,
			double v[3])
{
	struct ycbcr k = ycbcr(encoding, full_range, bits);
	double y = (v[0] - k.zero[0]) / k.scale[0];
	double cb = (v[1] - k.zero[1]) / k.scale[1], cr = (v[2] - k.zero[1]) / k.scale[1];

	v[0] = y + 2 * (1 - k.kr) * cr;
	v[2] = y + 2 * (1 - k.kb) * cb;
	v[1] = (y - k.kr * v[0] - k.kb * v[2]) / k.kg;
}

void model_rgb_to_ycbcr(enum model_encoding encoding, bool full_range, unsigned int bits,
			double v[3])
{
	struct ycbcr k = ycbcr(encoding, full_range, bits);
	double y = k.kr * v[0] + k.kg * v[1] + k.kb * v[2];
	double cb = (v[2] - y) / (2 * (1 - k.kb)), cr = (v[0] - y) / (2 * (1 - k.kr));

	v[0] = k.zero[0] + k.scale[0] * y;
	v[1] = k.zero[1] + k.scale[1] * cb;
	v[2] = k.zero[1] + k.scale[1] * cr;
}

static uint64_t to_s31_32(double x)
{
	return (uint64_t)(x < 0) << 63 | llround(fabs(x) * 0x1p32);
}

static double from_s31_32(uint64_t x)
{
	return (x & INT64_MAX) * (x >> 63 ? -0x1p-32 : 0x1p-32);
}

struct model_op model_curve_op(enum model_curve curve)
{
	return (struct model_op){ .type = MODEL_CURVE, .value = curve };
}

struct model_op model_multiplier_op(double factor)
{
	return (struct model_op){ .type = MODEL_MULTIPLIER, .value = to_s31_32(factor) };
}

struct model_op model_matrix_op(enum model_op_type type, const double rows[3][4])
{
	unsigned int columns = type == MODEL_MATRIX ? 4 : 3;
	size_t size = 3 * columns * sizeof(uint64_t);
	uint64_t *data = model_alloc(size);

	for (unsigned int i = 0; i < 3 * columns; i++)
		data[i] = to_s31_32(rows[i / columns][i % columns]);
	return (struct model_op){ .type = type, .data = data, .size = size };
}

struct model_op model_fixed_matrix_op(enum model_encoding encoding, bool full_range)
{
	return (struct model_op){ .type = MODEL_FIXED_MATRIX, .value = 2 * encoding + !full_range };
}

size_t model_lut_entries(const struct model_op *op)
{
	return op->type == MODEL_LUT3D ? op->value * op->value * op->value : op->value;
}

struct model_op model_lut_op(enum model_op_type type, unsigned int size)
{
	struct model_op op = { .type = type, .value = size };

	op.size = model_lut_entries(&op) * 4 *
		  (type == MODEL_CRTC_LUT ? sizeof(uint16_t) : sizeof(uint32_t));
	op.data = model_alloc(op.size);
	return op;
}

void model_lut_set(struct model_op *op, size_t entry, unsigned int channel, double value)
{
	if (op->type == MODEL_SEGMENTED_LUT)
		model_segmented_set(op, entry, channel, value);
	else if (op->type == MODEL_CRTC_LUT)
		((uint16_t *)op->data)[4 * entry + channel] = model_clamp(value) * UINT16_MAX + 0.5;
	else
		((uint32_t *)op->data)[4 * entry + channel] = model_clamp(value) * UINT32_MAX + 0.5;
}

static double lut_get(const struct model_op *op, size_t entry, unsigned int channel)
{
	if (op->type == MODEL_CRTC_LUT)
		return ((uint16_t *)op->data)[4 * entry + channel] / (double)UINT16_MAX;
	return ((uint32_t *)op->data)[4 * entry + channel] / (double)UINT32_MAX;
}

void model_op_free(struct model_op *op)
{
	free(op->data);
	*op = (struct model_op){};
}

/* The entry at or below @x, never the last, and how far @x lies towards the next. */
static size_t lut_cell(const struct model_op *op, double x, double *fraction)
{
	double position = model_clamp(x) * (op->value - 1);
	size_t cell = fmin(position, op->value - 2);

	*fraction = position - cell;
	return cell;
}

static double lut_1d(const struct model_op *op, unsigned int channel, double x)
{
	double fraction;
	size_t cell = lut_cell(op, x, &fraction);

	return (1 - fraction) * lut_get(op, cell, channel) +
	       fraction * lut_get(op, cell + 1, channel);
}

/* Walks the cube's edges from its dark corner, along the axis of the largest fraction first. */
static void lut_3d(const struct model_op *op, double rgb[3])
{
	const size_t stride[3] = { 1, op->value, op->value * op->value };
	double fraction[3];
	size_t at = 0;

	for (unsigned int axis = 0; axis < 3; axis++)
		at += stride[axis] * lut_cell(op, rgb[axis], &fraction[axis]);
	for (unsigned int c = 0; c < 3; c++)
		rgb[c] = lut_get(op, at, c);

	for (unsigned int edge = 0; edge < 3; edge++) {
		unsigned int axis = fraction[1] > fraction[0];

		if (fraction[2] > fraction[axis])
			axis = 2;
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] += fraction[axis] *
				  (lut_get(op, at + stride[axis], c) - lut_get(op, at, c));
		at += stride[axis];
		fraction[axis] = -1;
	}
}

static void matrix(const uint64_t *data, unsigned int columns, double rgb[3])
{
	const double in[4] = { rgb[0], rgb[1], rgb[2], 1 };

	for (unsigned int row = 0; row < 3; row++) {
		rgb[row] = 0;
		for (unsigned int column = 0; column < columns; column++)
			rgb[row] += from_s31_32(*data++) * in[column];
	}
}

void model_apply_fixed_matrix(const struct model_op *op, unsigned int bits, double rgb[3])
{
	for (unsigned int c = 0; c < 3; c++)
		rgb[c] *= (1 << bits) - 1;
	model_ycbcr_to_rgb(op->value / 2, !(op->value % 2), bits, rgb);
}

void model_apply(const struct model_op *op, double rgb[3])
{
	switch (op->type) {
	case MODEL_CURVE:
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] = model_curve(op->value, rgb[c]);
		break;
	case MODEL_MULTIPLIER:
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] *= from_s31_32(op->value);
		break;
	case MODEL_MATRIX:
	case MODEL_CRTC_MATRIX:
		matrix(op->data, op->type == MODEL_MATRIX ? 4 : 3, rgb);
		break;
	case MODEL_LUT:
	case MODEL_CRTC_LUT:
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] = lut_1d(op, c, rgb[c]);
		break;
	case MODEL_LUT3D:
		lut_3d(op, rgb);
		break;
	case MODEL_FIXED_MATRIX:
		model_apply_fixed_matrix(op, 8, rgb);
		break;
	case MODEL_SEGMENTED_LUT:
		for (unsigned int c = 0; c < 3; c++)
			rgb[c] = model_segmented_lookup(op, c, rgb[c]);
		break;
	default:
		break;
	}
}
