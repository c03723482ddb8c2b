// SPDX-License-Identifier: GPL-2.0
/*
 * These are the stages that leave wide values, in scalar code. They serve the portable path, and
 * define the results of the vector loops in loops/wide.h and loops/cubic.h.
 */
#include "stage.h"

void vckms_wide_table(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++) {
		const struct vckms_bitfield field = stage->fields[c];
		const u8 *words = run->words[field.word];
		const u32 mask = (1U << field.bits) - 1;
		const s64 *table = stage->table[c];
		s64 *out = run->wide[c];

#pragma GCC unroll 4
		for (size_t i = 0; i < n; i++)
			out[i] = table[get_unaligned_le32(words + 4 * i) >> field.shift & mask];
	}
}

void vckms_widen(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (size_t i = 0; i < n; i++) {
		run->wide[0][i] = (s64)run->narrow[0][i] << WIDE_EXTRA_BITS;
		run->wide[1][i] = (s64)run->narrow[1][i] << WIDE_EXTRA_BITS;
		run->wide[2][i] = (s64)run->narrow[2][i] << WIDE_EXTRA_BITS;
	}
}

/*
 * Returns a row's offset and rounding, in the units of its products with inputs whose 1.0 is
 * @one.
 */
static struct vckms_sum row_start(const s64 *row, s64 one, unsigned int bits)
{
	struct vckms_sum sum = {};

	sum_add_product(&sum, row[COLORS], one);
	sum_add_product(&sum, 1LL << (bits - 1), 1);
	return sum;
}

static __always_inline s64 saturate(const struct vckms_sum *sum, unsigned int bits)
{
	const s64 limit = WIDE_MAX >> (64 - bits);

	if (unlikely((u64)(sum_high(sum) + limit) >= 2 * (u64)limit))
		return sum_high(sum) < 0 ? -WIDE_MAX : WIDE_MAX;
	return sum_shift(sum, bits);
}

static __always_inline s64 dot(struct vckms_sum sum, const s64 *row, s64 r, s64 g, s64 b,
			       unsigned int bits, bool in_range)
{
	sum_add_product(&sum, row[0], r);
	sum_add_product(&sum, row[1], g);
	sum_add_product(&sum, row[2], b);
	return in_range ? sum_shift(&sum, bits) : saturate(&sum, bits);
}

static __always_inline void multiply(const s64 (*m)[COLORS + 1], struct vckms_run *run,
				     unsigned int bits, bool in_range, u32 n)
{
	const struct vckms_sum start[COLORS] = {
		row_start(m[0], WIDE_ONE, bits), row_start(m[1], WIDE_ONE, bits),
		row_start(m[2], WIDE_ONE, bits),
	};

	for (size_t i = 0; i < n; i++) {
		s64 r = run->wide[0][i], g = run->wide[1][i], b = run->wide[2][i];

		run->wide[0][i] = dot(start[0], m[0], r, g, b, bits, in_range);
		run->wide[1][i] = dot(start[1], m[1], r, g, b, bits, in_range);
		run->wide[2][i] = dot(start[2], m[2], r, g, b, bits, in_range);
	}
}

void vckms_wide_matrix(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	if (stage->wide_matrix.bits != COEFF_BITS)
		multiply(stage->wide_matrix.m, run, UAPI_BITS, false, n);
	else if (stage->in_range)
		multiply(stage->wide_matrix.m, run, COEFF_BITS, true, n);
	else
		multiply(stage->wide_matrix.m, run, COEFF_BITS, false, n);
}

/* Factors with COEFF_BITS fraction bits are too small to make a narrow value saturate. */
void vckms_widen_matrix(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const unsigned int bits = COEFF_BITS - WIDE_EXTRA_BITS;

	if (stage->wide_matrix.bits != COEFF_BITS) {
		vckms_widen(stage, run, n);
		vckms_wide_matrix(stage, run, n);
		return;
	}

	for (int c = 0; c < COLORS; c++) {
		const s64 *row = stage->wide_matrix.m[c];
		const struct vckms_sum start = row_start(row, NARROW_ONE, bits);

		/* With two signed factors, a product is one instruction. */
#pragma GCC unroll 4
		for (size_t i = 0; i < n; i++)
			run->wide[c][i] = dot(start, row, (s32)run->narrow[0][i],
					      (s32)run->narrow[1][i], (s32)run->narrow[2][i], bits,
					      true);
	}
}

/* Applies a matrix that has COEFF_BITS fraction bits and does not mix the channels. */
void vckms_wide_scale(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++) {
		const s64 *row = stage->wide_matrix.m[c], factor = row[c];
		const struct vckms_sum start = row_start(row, WIDE_ONE, COEFF_BITS);

		for (size_t i = 0; i < n; i++) {
			struct vckms_sum sum = start;

			sum_add_product(&sum, factor, run->wide[c][i]);
			run->wide[c][i] = saturate(&sum, COEFF_BITS);
		}
	}
}

void vckms_wide_clamp(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const s64 low = stage->clamp.low, high = stage->clamp.high;

	for (int c = 0; c < COLORS; c++)
		for (size_t i = 0; i < n; i++)
			run->wide[c][i] = clamp_t(s64, run->wide[c][i], low, high);
}

/* The result may stray from the curve's range by its own error. */
static __always_inline s64 apply_curve(const struct vckms_wide_curve *curve, s64 value,
				       bool has_knee)
{
	u64 x = clamp_t(s64, value, 0, curve->limit);
	unsigned int length = fls64(x >> curve->octave_bits | BIT_ULL(curve->log_shortest)) - 1;
	const s64 *piece = curve->pieces[((length - curve->log_shortest) << curve->octave_bits) +
					 (x >> length)];
	s64 t = x << (63 - length) & S64_MAX;
	s64 y = piece[0] + mul_high(piece[1] + mul_high(piece[2] + mul_high(piece[3], t), t), t);

	if (has_knee && x < (u64)curve->knee)
		return mul_high(x << (64 - Q56_SHIFT), curve->slope);
	return y;
}

void vckms_wide_apply_curve(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_wide_curve curve = *stage->curve;

	for (int c = 0; c < COLORS; c++) {
		s64 *value = run->wide[c], *end = value + n;

		if (curve.knee)
			for (; value < end; value++)
				*value = apply_curve(&curve, *value, true);
		else
			for (; value < end; value++)
				*value = apply_curve(&curve, *value, false);
	}
}

/* Reads IEEE 754 binary16. NaN reads as 0, and infinity as the largest finite value. */
void vckms_wide_from_half(s64 *out, const u8 *words, unsigned int shift, u32 n)
{
	for (size_t i = 0; i < n; i++) {
		u32 half = get_unaligned_le16(words + 4 * i + shift / 8);
		u32 magnitude = half & 0x7fff, exponent;
		s64 value;

		magnitude = magnitude > 0x7c00 ? 0 : min_t(u32, magnitude, 0x7bff);
		exponent = max_t(u32, magnitude >> 10, 1) - 1;
		value = (s64)(magnitude - (exponent << 10)) << (exponent + WIDE_BITS - 24);
		out[i] = half & 0x8000 ? -value : value;
	}
}

void vckms_wide_mix(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
		    u32 n)
{
	for (size_t i = 0; i < n; i++, weight += weight_step)
		out[i] = a[i] + mul_round(b[i] - a[i], *weight, NARROW_BITS);
}
