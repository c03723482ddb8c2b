/* SPDX-License-Identifier: GPL-2.0 */
/* The primitives of scalar.h for AVX2 and AVX-512. Products hold the even lanes, then the odd. */

#define BINARY(instruction, x, y) ({ \
	vec result; \
	asm(instruction " %2, %1, %0" : "=v"(result) : "v"(x), "v"(y)); \
	result; \
})

/* Tells the compiler that an instruction reads a table of unknown length. */
#define TABLE(table) "m"(*(const u32 (*)[1 << 20])(table))

#if LANES == 16
#define LANE_NUMBERS ((vec){ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })
#else
#define LANE_NUMBERS ((vec){ 0, 1, 2, 3, 4, 5, 6, 7 })
#endif

static __always_inline vec permute(vec value, vec index)
{
	return BINARY("vpermd", index, value);
}

static __always_inline vec load_samples(const u8 *from, unsigned int size)
{
	vec value;

	if (size == 1)
		asm("vpmovzxbd %1, %0" : "=v"(value) : "m"(*(const u8 (*)[LANES])from));
	else if (size == 2)
		asm("vpmovzxwd %1, %0" : "=v"(value) : "m"(*(const u8 (*)[2 * LANES])from));
	else
		value = load_le(from);
	return value;
}

static __always_inline void duplicate(vec value, vec *first, vec *second)
{
	*first = permute(value, LANE_NUMBERS / 2);
	*second = permute(value, (LANE_NUMBERS + LANES) / 2);
}

static __always_inline vec lesser(vec a, vec b)
{
	return BINARY("vpminud", a, b);
}

static __always_inline vec greater(vec a, vec b)
{
	return BINARY("vpmaxud", a, b);
}

static __always_inline vec if_less(vec a, vec b, vec then, vec otherwise)
{
	vec less = (vec)((svec)a < (svec)b);

	return (then & less) | (otherwise & ~less);
}

static __always_inline vec odd_lanes(vec value)
{
	return (vec)((vec64)value >> 32);
}

static __always_inline struct products mul(vec a, vec b)
{
	vec odd_a = odd_lanes(a), odd_b = odd_lanes(b);

	return (struct products){ (vec64)BINARY("vpmuldq", a, b),
				  (vec64)BINARY("vpmuldq", odd_a, odd_b) };
}

static __always_inline struct products mul_by(vec a, s32 b)
{
	vec odd_a = odd_lanes(a), factor = splat(b);

	return (struct products){ (vec64)BINARY("vpmuldq", a, factor),
				  (vec64)BINARY("vpmuldq", odd_a, factor) };
}

static __always_inline vec shift_down(struct products sum, unsigned int shift)
{
	const u64 even = U32_MAX;

	return (vec)((sum.a >> shift & even) | (sum.b << (32 - shift) & ~even));
}

#if LANES == 16

static __always_inline vec leading_zeros(vec value)
{
	asm("vplzcntd %0, %0" : "+v"(value));
	return value;
}

static __always_inline vec permute2(vec low, vec high, vec index)
{
	asm("vpermi2d %2, %1, %0" : "+v"(index) : "v"(low), "v"(high));
	return index;
}

static __always_inline vec lookup32(const u32 *table, vec index)
{
	return permute2(load_le(table), load_le(table + LANES), index);
}

static __always_inline vec lookup(const u32 *table, vec index)
{
	vec result = {};
	u16 mask = U16_MAX;

	asm("vpgatherdd (%2,%3,4), %0%{%1%}"
	    : "+&v"(result), "+Yk"(mask) : "r"(table), "v"(index), TABLE(table));
	return result;
}

static __always_inline vec64 lookup64(const u32 *table, vec64 index)
{
	vec64 result = {};
	u16 mask = U16_MAX;

	asm("vpgatherqq (%2,%3,4), %0%{%1%}"
	    : "+&v"(result), "+Yk"(mask) : "r"(table), "v"(index), TABLE(table));
	return result;
}

#else

static __always_inline vec leading_zeros(vec value)
{
	vec zeros = splat(1);

#pragma GCC unroll 5
	for (unsigned int step = 16; step; step /= 2) {
		vec shift = (vec)((svec)value < (s32)(1U << (31 - step))) & step;

		value <<= shift;
		zeros += shift;
	}
	return zeros;
}

static __always_inline vec lookup32(const u32 *table, vec index)
{
	vec odd_quarter = index & 8;

	return if_less(index, splat(16),
		       if_less(odd_quarter, splat(8), permute(load_le(table), index),
			       permute(load_le(table + 8), index)),
		       if_less(odd_quarter, splat(8), permute(load_le(table + 16), index),
			       permute(load_le(table + 24), index)));
}

static __always_inline vec lookup(const u32 *table, vec index)
{
	vec result = {}, mask = splat(U32_MAX);

	asm("vpgatherdd %1, (%2,%3,4), %0"
	    : "+&x"(result), "+&x"(mask) : "r"(table), "x"(index), TABLE(table));
	return result;
}

static __always_inline vec64 lookup64(const u32 *table, vec64 index)
{
	vec64 result = {};
	vec mask = splat(U32_MAX);

	asm("vpgatherqq %1, (%2,%3,4), %0"
	    : "+&x"(result), "+&x"(mask) : "r"(table), "x"(index), TABLE(table));
	return result;
}

#endif

static __always_inline void lookup_pair(const u32 *table, vec index, vec *first, vec *second)
{
	const u64 low = U32_MAX;
	vec64 even = lookup64(table, (vec64)index & low), odd = lookup64(table, (vec64)index >> 32);

	*first = (vec)((even & low) | odd << 32);
	*second = (vec)(even >> 32 | (odd & ~low));
}

static __always_inline void lookup_triple(const u32 *table, vec index, vec *r, vec *g, vec *b)
{
	lookup_pair(table, index, r, g);
	*b = lookup(table + 2, index);
}
