// SPDX-License-Identifier: GPL-2.0
/* This file makes and multiplies the matrices of linear operations, as linear.h describes. */
#include "linear.h"

#define COEFF_ONE	(1LL << COEFF_BITS)
/* A coefficient with COEFF_BITS fraction bits stays below this. */
#define COEFF_LIMIT	(1LL << 62)

/* These are Kr and Kb of ITU-T H.273. */
#define LUMA_ONE 10000
static const struct {
	s64 red, blue;
} luma[] = {
	[VCKMS_ENCODING_BT601] = { 2990, 1140 },
	[VCKMS_ENCODING_BT709] = { 2126, 722 },
	[VCKMS_ENCODING_BT2020] = { 2627, 593 },
};

/* These give the limited range, in codes of 8 bits. */
#define BLACK_CODE	16
#define LUMA_CODES	219
#define CHROMA_CODES	224

static s64 coeff_ratio(s64 a, s64 b)
{
	return vckms_ratio(a, b, COEFF_BITS);
}

void vckms_linear_identity(struct vckms_wide_matrix *matrix)
{
	memset(matrix, 0, sizeof(*matrix));
	matrix->bits = COEFF_BITS;
	for (int c = 0; c < COLORS; c++)
		matrix->m[c][c] = COEFF_ONE;
}

static s64 code_scale(unsigned int bits)
{
	return coeff_ratio(1 << bits, (1 << bits) - 1);
}

static void from_ycbcr_codes(struct vckms_wide_matrix *matrix, unsigned int bits,
			     enum vckms_encoding encoding, bool full_range)
{
	struct vckms_wide_matrix to_rgb;
	s64 red, green, blue;

	vckms_linear_identity(matrix);
	matrix->m[0][0] = full_range ? code_scale(bits) : coeff_ratio(256, LUMA_CODES);
	matrix->m[0][COLORS] = full_range ? 0 : coeff_ratio(-BLACK_CODE, LUMA_CODES);
	for (int c = 1; c < COLORS; c++) {
		matrix->m[c][c] = full_range ? code_scale(bits) : coeff_ratio(256, CHROMA_CODES);
		matrix->m[c][COLORS] = -matrix->m[c][c] / 2;
	}

	red = luma[encoding].red;
	blue = luma[encoding].blue;
	green = LUMA_ONE - red - blue;
	to_rgb = (struct vckms_wide_matrix){ .bits = COEFF_BITS, .m = {
		{ COEFF_ONE, 0, coeff_ratio(2 * (LUMA_ONE - red), LUMA_ONE) },
		{ COEFF_ONE, coeff_ratio(-2 * blue * (LUMA_ONE - blue), green * LUMA_ONE),
		  coeff_ratio(-2 * red * (LUMA_ONE - red), green * LUMA_ONE) },
		{ COEFF_ONE, coeff_ratio(2 * (LUMA_ONE - blue), LUMA_ONE), 0 },
	} };
	vckms_linear_multiply(matrix, &to_rgb);
}

void vckms_linear_from_codes(struct vckms_wide_matrix *matrix,
			     const struct vckms_program_desc *desc)
{
	const struct vckms_bitfield *fields = desc->format->fields;

	if (desc->format->ycbcr && desc->encoding != VCKMS_ENCODING_RAW) {
		from_ycbcr_codes(matrix, fields[0].bits, desc->encoding, desc->full_range);
		return;
	}
	vckms_linear_identity(matrix);
	for (int c = 0; c < COLORS; c++)
		matrix->m[c][c] = code_scale(fields[c].bits);
}

void vckms_linear_from_fixed(struct vckms_wide_matrix *matrix, const struct vckms_op *op,
			     unsigned int bits)
{
	from_ycbcr_codes(matrix, bits, op->value >> 1, vckms_fixed_matrix_is_full_range(op));
}

/* The inputs are codes divided by 2^n - 1, which makes them a little larger than aligned codes. */
static void from_fixed_op(struct vckms_wide_matrix *matrix, const struct vckms_op *op,
			  const struct vckms_format *format)
{
	const unsigned int bits = format && format->ycbcr ? format->fields[0].bits : 8;

	vckms_linear_from_fixed(matrix, op, bits);
	for (int r = 0; r < COLORS; r++)
		for (int c = 0; c < COLORS; c++)
			matrix->m[r][c] -= shift_round(matrix->m[r][c], bits);
}

void vckms_linear_to_ycbcr(struct vckms_wide_matrix *matrix, enum vckms_encoding encoding)
{
	const s64 red = luma[encoding].red, blue = luma[encoding].blue;
	const s64 weight[COLORS] = { red, LUMA_ONE - red - blue, blue };

	matrix->bits = COEFF_BITS;
	for (int c = 0; c < COLORS; c++) {
		matrix->m[0][c] = coeff_ratio(LUMA_CODES * weight[c], 256 * LUMA_ONE);
		matrix->m[1][c] = coeff_ratio(CHROMA_CODES * ((c == 2) * LUMA_ONE - weight[c]),
					      256 * 2 * (LUMA_ONE - blue));
		matrix->m[2][c] = coeff_ratio(CHROMA_CODES * ((c == 0) * LUMA_ONE - weight[c]),
					      256 * 2 * (LUMA_ONE - red));
		matrix->m[c][COLORS] = c ? COEFF_ONE / 2 : coeff_ratio(BLACK_CODE, 256);
	}
}

void vckms_linear_from_op(struct vckms_wide_matrix *matrix, const struct vckms_op *op,
			  const struct vckms_format *format)
{
	const int columns = op->type == VCKMS_OP_MATRIX_3X4 ? 4 : 3;
	const u64 *data = op->data;
	u64 largest = 0;

	if (op->type == VCKMS_OP_FIXED_MATRIX) {
		from_fixed_op(matrix, op, format);
		return;
	}

	memset(matrix, 0, sizeof(*matrix));
	for (int r = 0; r < COLORS; r++) {
		for (int c = 0; c < columns; c++) {
			u64 value = op->type != VCKMS_OP_MULTIPLIER ? *data++ :
				    r == c ? op->value : 0;
			s64 magnitude = value & S64_MAX;

			matrix->m[r][c] = value >> 63 ? -magnitude : magnitude;
			largest |= magnitude;
		}
	}

	matrix->bits = UAPI_BITS;
	if (largest >= COEFF_LIMIT >> (COEFF_BITS - UAPI_BITS))
		return;
	matrix->bits = COEFF_BITS;
	for (int r = 0; r < COLORS; r++)
		for (int c = 0; c < columns; c++)
			matrix->m[r][c] *= 1 << (COEFF_BITS - UAPI_BITS);
}

bool vckms_linear_mixes(const struct vckms_wide_matrix *matrix)
{
	for (int r = 0; r < COLORS; r++)
		for (int c = 0; c < COLORS; c++)
			if (r != c && matrix->m[r][c])
				return true;
	return false;
}

bool vckms_linear_is_identity(const struct vckms_wide_matrix *matrix)
{
	for (int c = 0; c < COLORS; c++)
		if (matrix->m[c][c] != 1LL << matrix->bits || matrix->m[c][COLORS])
			return false;
	return !vckms_linear_mixes(matrix);
}

bool vckms_linear_in_range(const struct vckms_wide_matrix *matrix, unsigned int log_range)
{
	if (matrix->bits != COEFF_BITS)
		return false;

	for (int r = 0; r < COLORS; r++) {
		/* The bound is a whole number, with each term rounded up. */
		u64 most = 0;

		for (int c = 0; c <= COLORS; c++) {
			const s64 factor = matrix->m[r][c];

			most += (max_t(s64, factor, -factor) >>
				 (COEFF_BITS - (c < COLORS ? log_range : 0))) + 1;
		}
		if (most > BIT(LOG_WIDE_RANGE))
			return false;
	}
	return true;
}

bool vckms_linear_multiply(struct vckms_wide_matrix *matrix, const struct vckms_wide_matrix *next)
{
	const s64 limit = COEFF_LIMIT >> (64 - COEFF_BITS);
	struct vckms_wide_matrix product = { .bits = COEFF_BITS };

	if (matrix->bits != COEFF_BITS || next->bits != COEFF_BITS)
		return false;

	for (int r = 0; r < COLORS; r++) {
		for (int c = 0; c <= COLORS; c++) {
			struct vckms_sum sum = {};

			sum_add_product(&sum, COEFF_ONE / 2, 1);
			for (int k = 0; k < COLORS; k++)
				sum_add_product(&sum, next->m[r][k], matrix->m[k][c]);
			if (c == COLORS)
				sum_add_product(&sum, next->m[r][c], COEFF_ONE);
			if (sum_high(&sum) >= limit || sum_high(&sum) <= -limit)
				return false;
			product.m[r][c] = sum_shift(&sum, COEFF_BITS);
		}
	}
	*matrix = product;
	return true;
}

bool vckms_linear_narrow(struct vckms_matrix *narrow, const struct vckms_wide_matrix *matrix)
{
	/* The margin leaves room for what rounding the factors adds to a row's range. */
	const s64 margin = COEFF_ONE / 256, span = 4 * COEFF_ONE;

	if (matrix->bits != COEFF_BITS)
		return false;

	for (int r = 0; r < COLORS; r++) {
		const s64 *row = matrix->m[r];
		s64 low = row[COLORS], high = low;

		for (int c = 0; c <= COLORS; c++)
			if (row[c] >= span || row[c] <= -span)
				return false;
		for (int c = 0; c < COLORS; c++) {
			low += min_t(s64, row[c], 0);
			high += max_t(s64, row[c], 0);
			narrow->factor[r][c] = shift_round(row[c], COEFF_BITS - MATRIX_BITS);
		}
		low = min_t(s64, low, 0) - margin;
		if (max_t(s64, high, COEFF_ONE) + margin - low >= span)
			return false;

		narrow->bias[r] = -low >> (COEFF_BITS - NARROW_BITS);
		narrow->offset[r] = row[COLORS] * (1 << (NARROW_BITS + MATRIX_BITS - COEFF_BITS)) +
				    ((s64)narrow->bias[r] << MATRIX_BITS) + (1 << MATRIX_BITS) / 2;
	}
	return true;
}

bool vckms_linear_log_lut(struct vckms_log_lut *log_lut, const struct vckms_wide_matrix *matrix,
			  enum vckms_curve curve)
{
	s64 largest = COEFF_ONE;
	int top;

	if (matrix->bits != COEFF_BITS)
		return false;

	for (int r = 0; r < COLORS; r++) {
		const s64 *row = matrix->m[r];

		if ((u64)(row[0] | row[1] | row[2]) >= COEFF_ONE << LOG_LUT_TOP || row[COLORS])
			return false;
		largest = max_t(s64, largest, row[0] + row[1] + row[2]);
	}
	/* The sums' highest octave starts at 2^top, with room for rounding the factors. */
	top = fls64(largest + largest / 256) - 1 - COEFF_BITS;
	if (top > LOG_LUT_TOP)
		return false;

	for (int r = 0; r < COLORS; r++) {
		for (int c = 0; c < COLORS; c++) {
			s32 factor = shift_round(matrix->m[r][c], COEFF_BITS + top - NARROW_BITS);

			if (matrix->m[r][c] && factor < 1 << LOG_LUT_LEAST)
				return false;
			log_lut->factor[r][c] = factor;
		}
	}
	return vckms_log_lut_curve(log_lut, curve, top);
}

void vckms_linear_ycbcr8(struct vckms_matrix *narrow, const struct vckms_wide_matrix *matrix,
			 bool full_range)
{
	const unsigned int shift = COEFF_BITS - MATRIX_BITS + YCBCR8_SHIFT;
	/* Rounding up lets white reach 1. */
	const s32 y = (matrix->m[0][0] >> shift) + 1;

	vckms_linear_narrow(narrow, matrix);
	for (int r = 0; r < COLORS; r++) {
		s32 cb = shift_round(matrix->m[r][1], shift);
		s32 cr = shift_round(matrix->m[r][2], shift);
		s64 black = (s64)y * (full_range ? 0 : BLACK_CODE) + 128LL * (cb + cr);

		narrow->factor[r][0] = y * (1 << YCBCR8_SHIFT);
		narrow->factor[r][1] = cb * (1 << YCBCR8_SHIFT);
		narrow->factor[r][2] = cr * (1 << YCBCR8_SHIFT);
		narrow->offset[r] = (narrow->bias[r] - black) * (1 << MATRIX_BITS);
	}
}
