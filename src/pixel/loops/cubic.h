/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wide curves in vectors, with exactly the results of apply_curve() in ../wide.c.
 *
 * That function takes three steps of c + floor(v t), where c and v are integers and
 * t is a fraction of up to 44 bits. Each is one fused multiply-add, as doubles.h
 * explains, since every piece of every curve keeps v and the result within 2^51 of 0.
 */

/* A curve has fewer octaves than 2^CURVE_OCTAVE_BITS. */
#define CURVE_OCTAVE_BITS 6

/*
 * Returns B for an input's last bit, in the scale where the first whole octave starts at 4. The
 * low bits of a double's exponent then count the octaves, since that of 2 is 1024.
 */
static __always_inline u64 curve_bias(const struct vckms_wide_curve *curve)
{
	return scaled_bias(curve->log_shortest + curve->octave_bits - 2);
}

/*
 * Returns a double whose exponent and top bits of mantissa count the pieces, and whose other
 * bits are the fraction of a piece. That is the scaled input x, except below 4. There the pieces
 * stop shrinking, and (x + 4) / 2 spreads them over the octave below. It exceeds x in just that
 * range.
 */
static __always_inline vec64 curve_position(const struct vckms_wide_curve *curve, vec64 biased)
{
	vec64 x = double_sub(biased, splat64(curve_bias(curve)));

	return double_max(x, double_fma(x, splat64(POWER_OF_TWO(-1)), splat64(POWER_OF_TWO(1))));
}

/* @at points to the index of each lane's first coefficient. */
static __always_inline vec64 cubic(const struct vckms_wide_curve *curve, const s64 *at,
				   vec64 position)
{
	/* The coefficients are scaled for a t from 0 to 1/2. */
	const u64 unit = POWER_OF_TWO(curve->octave_bits - 1);
	const u64 fraction = MANTISSA_MASK >> curve->octave_bits;
	vec64 t = double_sub((position & fraction) | unit, splat64(unit));
	vec64 c0, c1, c2, c3, y;

	lookup_cubic(curve->doubles[0], at, &c0, &c1, &c2, &c3);
	y = double_fma(c3, t, c2);
	y = double_fma(unbias_double(y), t, c1);
	return double_fma(unbias_double(y), t, c0) - INTEGER_BIAS;
}

/* The slope has too many bits for a double. Neither it nor @x is negative. */
static __always_inline vec64 linear_segment(const struct vckms_wide_curve *curve, vec64 x)
{
	const struct columns sum = add_product((struct columns){}, splat_digits(curve->slope),
					       digits_of(x));

	return (sum.high << (2 * DIGIT_BITS - Q56_SHIFT)) +
	       ((sum.middle + (sum.low >> DIGIT_BITS)) >> (Q56_SHIFT - DIGIT_BITS));
}

/* The curve takes two passes over the run, for the reason given at two_passes(). */
static __always_inline void apply_curve(const struct vckms_wide_curve *curve, s64 *values,
					s64 *indices, bool has_knee, u32 n)
{
	const u64 index_mask = (BIT(CURVE_OCTAVE_BITS + curve->octave_bits) - 1) * 4;

	for_each_wide_vector(i, n) {
		vec64 x = clamp_and_bias(load64(values + i), curve->limit, curve_bias(curve));
		vec64 position = curve_position(curve, x);

		store64(indices + i,
			position >> (MANTISSA_BITS - curve->octave_bits - 2) & index_mask);
		store64(values + i, has_knee ? x : position);
	}
	for_each_wide_vector(i, n) {
		vec64 x = load64(values + i);
		vec64 y = cubic(curve, indices + i, has_knee ? curve_position(curve, x) : x);

		x -= curve_bias(curve);
		store64(values + i,
			has_knee ? if_less64(x, splat64(curve->knee), linear_segment(curve, x), y) :
				   y);
	}
}

static void wide_curve_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_wide_curve curve = *stage->curve;
	const unsigned long mode = start_rounding_down();

	/* The wide alpha is idle, since alpha is narrow by now. */
	for (int c = 0; c < COLORS; c++) {
		if (curve.knee)
			apply_curve(&curve, run->wide[c], run->wide[ALPHA], true, n);
		else
			apply_curve(&curve, run->wide[c], run->wide[ALPHA], false, n);
	}
	restore_rounding(mode);
}
