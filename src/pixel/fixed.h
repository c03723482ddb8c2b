/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The engine has three fixed-point formats. Pixels are narrow wherever that is precise enough,
 * since a vector holds twice as many of them, and otherwise wide. Q56 serves only to compute
 * tables. Products of the two long formats are summed in 128 bits.
 */
#ifndef VCKMS_PIXEL_FIXED_H
#define VCKMS_PIXEL_FIXED_H

#include "env.h"

/* A narrow value is a u32 from 0 to NARROW_ONE. */
#define NARROW_BITS	30
#define NARROW_ONE	(1U << NARROW_BITS)
#define NARROW_HALF	(NARROW_ONE / 2)

/* A wide value is an s64 from -WIDE_MAX to WIDE_MAX. */
#define WIDE_BITS	44
#define WIDE_ONE	(1LL << WIDE_BITS)
#define LOG_WIDE_RANGE	17
#define WIDE_MAX	(WIDE_ONE << LOG_WIDE_RANGE)
#define WIDE_EXTRA_BITS	(WIDE_BITS - NARROW_BITS)
/* Half floats are below 2^16, and the results of every curve below 2^7. */
#define LOG_HALF_RANGE	16
#define LOG_CURVE_RANGE	7

/* A Q56 value is an s64 with 56 fraction bits. */
#define Q56_SHIFT	56
#define Q56_ONE		(1LL << Q56_SHIFT)

/* Some loops work on the bits of doubles, as loops/doubles.h explains. */
#define MANTISSA_BITS	52
#define MANTISSA_MASK	(BIT_ULL(MANTISSA_BITS) - 1)
#define EXPONENT_BIAS	1023
#define POWER_OF_TWO(e)	((u64)(EXPONENT_BIAS + (e)) << MANTISSA_BITS)
#define INTEGER_BIAS	(POWER_OF_TWO(MANTISSA_BITS) | BIT_ULL(MANTISSA_BITS - 1))
/* A float has this many bits of mantissa, and this bias in its exponent. */
#define FLOAT_BITS	23
#define FLOAT_BIAS	127

/* Returns the bits of the double that equals @value, which is below 2^53. */
static __always_inline u64 double_bits(u64 value)
{
	const int exponent = fls64(value | 1) - 1;

	/* The leading one adds to the exponent. */
	return value ? POWER_OF_TWO(exponent - 1) + (value << (MANTISSA_BITS - exponent)) : 0;
}

/* User-Mode Linux does not select ARCH_SUPPORTS_INT128, although its compiler is that of x86. */
#if defined(__SIZEOF_INT128__) && \
	(!defined(__KERNEL__) || defined(CONFIG_ARCH_SUPPORTS_INT128) || defined(CONFIG_UML))
#define NATIVE_SUMS
#endif

/* A sum of products is signed and has 128 bits. */
struct vckms_sum {
#ifdef NATIVE_SUMS
	__int128 value;
#else
	u64 low, high;
#endif
};

#ifdef NATIVE_SUMS
static __always_inline void sum_add_product(struct vckms_sum *sum, s64 a, s64 b)
{
	sum->value += (__int128)a * b;
}

static __always_inline s64 sum_high(const struct vckms_sum *sum)
{
	return sum->value >> 64;
}

static __always_inline u64 sum_low(const struct vckms_sum *sum)
{
	return sum->value;
}
#else
static inline void sum_add_product(struct vckms_sum *sum, s64 a, s64 b)
{
	u64 low = (u64)(u32)a * (u32)b;
	s64 middle = (s64)(s32)(a >> 32) * (u32)b + (s64)(low >> 32);
	s64 other = (s64)(s32)(b >> 32) * (u32)a + (u32)middle;

	low = (u64)other << 32 | (u32)low;
	sum->low += low;
	sum->high += (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32) + (sum->low < low);
}

static inline s64 sum_high(const struct vckms_sum *sum)
{
	return sum->high;
}

static inline u64 sum_low(const struct vckms_sum *sum)
{
	return sum->low;
}
#endif

/* Returns @sum >> @shift, for a @shift from 1 to 63. The result must fit 64 bits. */
static __always_inline s64 sum_shift(const struct vckms_sum *sum, unsigned int shift)
{
	return (u64)sum_high(sum) << (64 - shift) | sum_low(sum) >> shift;
}

/* Returns the upper 64 bits of @a * @b. */
static __always_inline s64 mul_high(s64 a, s64 b)
{
	struct vckms_sum sum = {};

	sum_add_product(&sum, a, b);
	return sum_high(&sum);
}

/* Returns @a * @b >> @shift, rounded. The result must fit 64 bits. */
static __always_inline s64 mul_round(s64 a, s64 b, unsigned int shift)
{
	struct vckms_sum sum = {};

	sum_add_product(&sum, a, b);
	return sum_shift(&sum, shift) + (sum_low(&sum) >> (shift - 1) & 1);
}

static __always_inline s64 shift_round(s64 value, unsigned int shift)
{
	return (value + (1LL << (shift - 1))) >> shift;
}

void vckms_fixed_init(void);
/* Returns @a / @b with @bits fraction bits, rounded. @b is positive, and the result must fit. */
s64 vckms_ratio(s64 a, s64 b, unsigned int bits);
/*
 * Raises @base to a positive @exponent, all in Q56. The result must be below 128, and is 0 if
 * @base is negative.
 */
s64 vckms_power(s64 base, s64 exponent);

#endif
