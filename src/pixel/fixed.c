// SPDX-License-Identifier: GPL-2.0
/* This file divides and raises to powers in integers, for building tables. */
#include "fixed.h"

/* Mantissas and logarithms of mantissas have this many fraction bits. */
#define Q62_SHIFT	62
#define Q62_ONE		BIT_ULL(Q62_SHIFT)

/* Entry i is log2(1 + 2^-i). A shift and an add multiply by such a factor. */
static u64 factor_log[Q56_SHIFT + 1];

s64 vckms_ratio(s64 a, s64 b, unsigned int bits)
{
	u64 dividend = a < 0 ? -a : a, rest = 0, quotient = 0;

	for (int bit = fls64(dividend) - 1; bit >= -(int)bits - 1; bit--) {
		rest = rest << 1 | (bit >= 0 ? dividend >> bit & 1 : 0);
		quotient <<= 1;
		if (rest >= (u64)b) {
			rest -= b;
			quotient++;
		}
	}
	quotient = (quotient + 1) >> 1;
	return a < 0 ? -(s64)quotient : (s64)quotient;
}

/* Squaring doubles a logarithm, which brings its bits past the point one at a time. */
static u64 log2_by_squaring(u64 mantissa)
{
	u64 result = 0;

	for (u64 bit = Q62_ONE >> 1; bit; bit >>= 1) {
		struct vckms_sum square = {};

		sum_add_product(&square, mantissa, mantissa);
		mantissa = sum_shift(&square, Q62_SHIFT);
		if (mantissa >= 2 * Q62_ONE) {
			mantissa >>= 1;
			result |= bit;
		}
	}
	return result;
}

void vckms_fixed_init(void)
{
	for (int i = 1; i <= Q56_SHIFT; i++)
		factor_log[i] = log2_by_squaring(Q62_ONE + (Q62_ONE >> i));
}

/* Multiplies the mantissa up to 2 and adds up the logarithms of the factors. */
static s64 q56_log2(u64 x)
{
	int top = fls64(x) - 1;
	u64 mantissa = x << (Q62_SHIFT - top), missing = 0;

	for (int i = 1; i <= Q56_SHIFT; i++) {
		u64 product = mantissa + (mantissa >> i);

		if (product <= 2 * Q62_ONE) {
			mantissa = product;
			missing += factor_log[i];
		}
	}
	return (top + 1 - Q56_SHIFT) * Q56_ONE - shift_round(missing, Q62_SHIFT - Q56_SHIFT);
}

static s64 q56_exp2(s64 x)
{
	u64 rest = (x & (Q56_ONE - 1)) << (Q62_SHIFT - Q56_SHIFT), mantissa = Q62_ONE;

	for (int i = 1; i <= Q56_SHIFT; i++) {
		if (rest >= factor_log[i]) {
			rest -= factor_log[i];
			mantissa += mantissa >> i;
		}
	}
	return mantissa >> (Q62_SHIFT - Q56_SHIFT - (x >> Q56_SHIFT));
}

s64 vckms_power(s64 base, s64 exponent)
{
	s64 logarithm;

	if (base <= 0)
		return 0;

	logarithm = q56_log2(base);
	if (mul_high(logarithm, exponent) >> (2 * Q56_SHIFT - 64) < -Q56_SHIFT)
		return 0;
	return q56_exp2(mul_round(logarithm, exponent, Q56_SHIFT));
}
