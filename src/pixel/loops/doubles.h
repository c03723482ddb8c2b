/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Exact arithmetic on wide values, in doubles.
 *
 * From 2^52 to 2^53 the doubles are the integers. So with B = 1.5 * 2^52, adding an integer
 * within 2^51 of 0 to the bits of B gives the bits of their sum, and nothing has to be converted.
 * A fused multiply-add keeps its whole product and rounds only the sum. With the rounding mode
 * set to "down",
 *
 *	fma(v, t, B + c) = B + c + floor(v t)
 *
 * With v = -7, t = 0.25 and c = 10, the sum B + 8.25 becomes B + 8. A second one recovers what
 * was dropped: fma(v, t, 10 - 8) is 0.25.
 *
 * Doubles appear here only as their bits, and none is subnormal.
 */

static __always_inline vec64 unbias_double(vec64 biased)
{
	return double_sub(biased, splat64(INTEGER_BIAS));
}

/* Returns the B for integers that stand for multiples of 2^-@bits. */
static __always_inline u64 scaled_bias(int bits)
{
	return INTEGER_BIAS - ((u64)bits << MANTISSA_BITS);
}

/* Returns @value * 2^-@bits, for a @value within 2^51 of 0. */
static __always_inline vec64 splat_double(s64 value, unsigned int bits)
{
	return double_sub(splat64(scaled_bias(bits) + value), splat64(scaled_bias(bits)));
}

/*
 * Returns @bias + @wide, with @wide clamped from 0 to @most. Any wide value gives the bits of a
 * positive double, and those have the order of their bits.
 */
static __always_inline vec64 clamp_and_bias(vec64 wide, s64 most, u64 bias)
{
	return double_min(double_max(wide + bias, splat64(bias)), splat64(bias + most));
}

static __always_inline vec load_narrowed(const s64 *from)
{
	const u64 half = BIT(WIDE_EXTRA_BITS - 1);
	struct wide_pair x = load_pair(from);

	x.a = clamp_and_bias(x.a + half, WIDE_ONE, INTEGER_BIAS);
	x.b = clamp_and_bias(x.b + half, WIDE_ONE, INTEGER_BIAS);
	/* The bias lies above the bits that are taken. */
	return word_at(x, WIDE_EXTRA_BITS);
}

static __always_inline struct wide_pair load_as_doubles(const s64 *from, s64 most)
{
	const struct wide_pair x = load_pair(from);

	return (struct wide_pair){ unbias_double(clamp_and_bias(x.a, most, INTEGER_BIAS)),
				   unbias_double(clamp_and_bias(x.b, most, INTEGER_BIAS)) };
}

/* A sum of products is @whole - B + @fraction. The fraction may exceed 1. */
struct exact_sum {
	vec64 whole, fraction;
};

/* Returns @whole + @a * @b, which like @whole must lie within 2^51 of B. */
static __always_inline struct exact_sum exact_product(vec64 whole, vec64 a, vec64 b)
{
	const vec64 sum = double_fma(a, b, whole);

	return (struct exact_sum){ sum, double_fma(a, b, double_sub(whole, sum)) };
}

/* This is exact while the fractions, of up to 48 bits, add up to less than 32. */
static __always_inline struct exact_sum exact_add(struct exact_sum sum, vec64 a, vec64 b)
{
	const struct exact_sum next = exact_product(sum.whole, a, b);

	return (struct exact_sum){ next.whole, double_add(sum.fraction, next.fraction) };
}

/*
 * Returns B + floor(@sum + @a * @b). Rounding down never passes an integer, so the last product
 * need not be split.
 */
static __always_inline vec64 exact_floor(struct exact_sum sum, vec64 a, vec64 b)
{
	return double_add(double_fma(a, b, sum.fraction), sum.whole);
}
