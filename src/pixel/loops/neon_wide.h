/* SPDX-License-Identifier: GPL-2.0 */
/* These are the primitives of vector64.h for NEON. */

#define BINARY64(instruction, x, y) ((vec64)BINARY(instruction, "2d, %1.2d, %2.2d", x, y))

typedef u32 half_vec __vector_of(4 * WIDE_LANES);

static __always_inline vec64 load_extended(const u32 *from)
{
	return __builtin_convertvector(*(const half_vec *)from, vec64);
}

static __always_inline vec64 load_double(const u32 *from)
{
	vec64 value = load_extended(from);

	asm("ucvtf %0.2d, %0.2d" : "+w"(value));
	return value;
}

static __always_inline bool any_bits(vec64 value, vec64 mask)
{
	value &= mask;
	return value[0] | value[1];
}

static __always_inline void store_halves(s64 *to, vec low, vec high)
{
	store_le(to, WORDWISE("zip1", low, high));
	store_le(to + WIDE_LANES, WORDWISE("zip2", low, high));
}

static __always_inline vec64 mul_low(vec64 a, vec64 b)
{
	return (vec64)BINARY("smull", "2d, %1.2s, %2.2s", __builtin_convertvector(a, half_vec),
			     __builtin_convertvector(b, half_vec));
}

static __always_inline vec signed_clamp(vec value, vec low, vec high)
{
	value = WORDWISE("smax", value, low);
	return WORDWISE("smin", value, high);
}

static __always_inline vec64 clamp64(vec64 value, s64 low, s64 high)
{
	const vec64 least = splat64(low), most = splat64(high);

	return if_less64(value, least, least, if_less64(most, value, most, value));
}

static __always_inline vec64 double_sub(vec64 a, vec64 b)
{
	return BINARY64("fsub", a, b);
}

static __always_inline vec64 double_add(vec64 a, vec64 b)
{
	return BINARY64("fadd", a, b);
}

static __always_inline vec64 double_min(vec64 a, vec64 b)
{
	return BINARY64("fmin", a, b);
}

static __always_inline vec64 double_max(vec64 a, vec64 b)
{
	return BINARY64("fmax", a, b);
}

static __always_inline vec64 double_fma(vec64 a, vec64 b, vec64 c)
{
	asm("fmla %0.2d, %1.2d, %2.2d" : "+w"(c) : "w"(a), "w"(b));
	return c;
}

/* All other bits are clear, which turns the traps off. */
#define FPCR_ROUND_DOWN (2UL << 22)

static __always_inline void restore_rounding(unsigned long mode)
{
	asm volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}

static __always_inline unsigned long start_rounding_down(void)
{
	unsigned long fpcr;

	asm volatile("mrs %0, fpcr" : "=r"(fpcr));
	restore_rounding(FPCR_ROUND_DOWN);
	return fpcr;
}

static __always_inline void lookup_cubic(const s64 *table, const s64 *at, vec64 *c0, vec64 *c1,
					 vec64 *c2, vec64 *c3)
{
	vec w = load_le(table + at[0]), x = load_le(table + at[1]);
	vec y = load_le(table + at[0] + 2), z = load_le(table + at[1] + 2);

	*c0 = BINARY64("zip1", w, x);
	*c1 = BINARY64("zip2", w, x);
	*c2 = BINARY64("zip1", y, z);
	*c3 = BINARY64("zip2", y, z);
}
