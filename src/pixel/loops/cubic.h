/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wide curves in vectors, with exactly the results of apply_curve() in ../wide.c.
 *
 * That function takes three steps of c + floor(v t), where c and v are integers and
 * t is a fraction of up to 44 bits. The product needs 128 bits. But a fused
 * multiply-add of doubles keeps its whole product and rounds only the sum, and from
 * 2^52 to 2^53 the doubles are the integers. So with the rounding mode set to "down"
 * and B = 1.5 * 2^52,
 *
 *	fma(v, t, B + c) = B + c + floor(v t)
 *
 * for any v and result within 2^51 of 0, which holds for every piece of every curve.
 * With v = -7, t = 0.25 and c = 10, the sum B + 8.25 becomes B + 8. Adding an integer
 * to the bits of B gives the bits of their sum, so nothing has to be converted.
 *
 * Doubles appear here only as their bits. Nothing else rounds, and none is subnormal.
 */

#define MANTISSA_BITS	52
#define MANTISSA_MASK	(BIT_ULL(MANTISSA_BITS) - 1)
#define POWER_OF_TWO(e)	((u64)(1023 + (e)) << MANTISSA_BITS)
#define INTEGER_BIAS	(POWER_OF_TWO(MANTISSA_BITS) | BIT_ULL(MANTISSA_BITS - 1))

static __always_inline vec64 unbias_double(vec64 biased)
{
	return double_sub(biased, splat64(INTEGER_BIAS));
}

/* Returns the bits of the double at which curve_position() starts the first piece. */
static __always_inline u64 first_position(const struct vckms_wide_curve *curve)
{
	return POWER_OF_TWO(curve->log_shortest + curve->octave_bits - 1);
}

/*
 * Returns a double whose exponent and top bits of mantissa count the pieces, and whose other
 * bits are the fraction of a piece. That is @x itself, except below the first whole octave,
 * which starts at some S. There the pieces stop shrinking, and (@x + S) / 2 spreads them over
 * the octave below S. It exceeds @x in just that range.
 */
static __always_inline vec64 curve_position(const struct vckms_wide_curve *curve, vec64 x)
{
	vec64 value = unbias_double(x + INTEGER_BIAS);

	return double_max(value, double_fma(value, splat64(POWER_OF_TWO(-1)),
					    splat64(first_position(curve))));
}

/* @at points to the index of each lane's first coefficient. */
static __always_inline vec64 cubic(const struct vckms_wide_curve *curve, const s64 *at,
				   vec64 position)
{
	/* The coefficients are scaled for a t from 0 to 1/2. */
	vec64 t = double_sub((position << curve->octave_bits & MANTISSA_MASK) | POWER_OF_TWO(-1),
			     splat64(POWER_OF_TWO(-1)));
	vec64 c0, c1, c2, c3, y;

	lookup_cubic(curve->pieces[0], at, &c0, &c1, &c2, &c3);
	y = double_fma(unbias_double(c3 + INTEGER_BIAS), t, c2 + INTEGER_BIAS);
	y = double_fma(unbias_double(y), t, c1 + INTEGER_BIAS);
	return double_fma(unbias_double(y), t, c0 + INTEGER_BIAS) - INTEGER_BIAS;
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
	for_each_wide_vector(i, n) {
		vec64 x = clamp64(load64(values + i), 0, curve->limit);
		vec64 position = curve_position(curve, x);

		store64(indices + i, (position - first_position(curve)) >>
				     (MANTISSA_BITS - curve->octave_bits) << 2);
		store64(values + i, has_knee ? x : position);
	}
	for_each_wide_vector(i, n) {
		vec64 x = load64(values + i);
		vec64 y = cubic(curve, indices + i, has_knee ? curve_position(curve, x) : x);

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
