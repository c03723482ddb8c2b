/* SPDX-License-Identifier: GPL-2.0 */
/*
 * These are the primitives of scalar.h for AVX2 and AVX-512. A struct products holds the even
 * lanes, and then the odd ones.
 */

/* Given the choice of memory for an operand, clang always takes it. */
#ifdef __clang__
#define ANYWHERE "v"
#else
#define ANYWHERE "vm"
#endif

#define BINARY(instruction, x, y) ({ \
	vec result; \
	asm(instruction " %2, %1, %0" : "=v"(result) : "v"(x), ANYWHERE(y)); \
	result; \
})

#if LANES == 16
#define LANE_NUMBERS ((vec){ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })
#else
#define LANE_NUMBERS ((vec){ 0, 1, 2, 3, 4, 5, 6, 7 })
#endif

static __always_inline vec shuffle_bytes(vec value, vec index)
{
	return BINARY("vpshufb", value, index);
}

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
	vec even = (vec)(sum.a >> shift), odd = (vec)(sum.b << (32 - shift));

#if LANES == 16
	asm("vpternlogd $0xd8, %2, %1, %0" : "+v"(even) : "v"(odd), "v"(-(LANE_NUMBERS & 1)));
	return even;
#else
	return BINARY("vpblendd $0xaa,", even, odd);
#endif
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

static __always_inline struct wide_pair load_pair(const s64 *from)
{
	return (struct wide_pair){ (vec64)load_le(from), (vec64)load_le(from + LANES / 2) };
}

static __always_inline vec word_at(struct wide_pair value, unsigned int shift)
{
	return permute2((vec)(value.a >> shift % 32), (vec)(value.b >> shift % 32),
			LANE_NUMBERS * 2 + shift / 32);
}

static __always_inline vec lookup32(const u32 *table, vec index)
{
	return permute2(load_le(table), load_le(table + LANES), index);
}

static __always_inline vec lookup_near(const u32 *table, vec index)
{
	return lookup32(table, index);
}

static __always_inline vec lookup64(const u32 *table, vec index)
{
	return if_less(index & 32, splat(32), lookup32(table, index), lookup32(table + 32, index));
}

static __always_inline vec lookup128(const u32 *table, vec index)
{
	return if_less(index & 64, splat(64), lookup64(table, index), lookup64(table + 64, index));
}

static __always_inline vec lookup_byte(const u32 *table, struct bytes bytes, size_t i)
{
	vec index = load_byte(bytes, i);

	return if_less(index, splat(128), lookup128(table, index), lookup128(table + 128, index));
}

#else

/* Loads the halves of a vector from two places. This is cheaper than a shuffle across halves. */
static __always_inline vec64 load_apart(const s64 *low, const s64 *high)
{
	vec64 joined;

	asm("vmovdqu %1, %x0" : "=x"(joined) : "m"(*(const u8 (*)[16])low));
	asm("vinserti128 $1, %1, %0, %0" : "+x"(joined) : "m"(*(const u8 (*)[16])high));
	return joined;
}

static __always_inline void store_apart(s64 *low, s64 *high, vec value)
{
	asm("vmovdqu %x1, %0" : "=m"(*(u8 (*)[16])low) : "x"(value));
	asm("vextracti128 $1, %1, %0" : "=m"(*(u8 (*)[16])high) : "x"(value));
}

/* The values are in the order from which vshufps restores theirs. */
static __always_inline struct wide_pair load_pair(const s64 *from)
{
	return (struct wide_pair){ load_apart(from, from + 4), load_apart(from + 2, from + 6) };
}

static __always_inline vec word_at(struct wide_pair value, unsigned int shift)
{
	if (shift == 32)
		return BINARY("vshufps $0xdd,", value.a, value.b);
	return BINARY("vshufps $0x88,", value.a >> shift, value.b >> shift);
}

static __always_inline vec to_float(vec value)
{
	asm("vcvtdq2ps %0, %0" : "+x"(value));
	return value;
}

/*
 * The count comes from the exponent of a float. A zero after the leading one keeps the
 * conversion from rounding up.
 */
static __always_inline vec leading_zeros(vec value)
{
	return FLOAT_BIAS + 31 - (to_float(value & ~(value >> 1)) >> FLOAT_BITS);
}

static __always_inline vec if_negative(vec sign, vec then, vec otherwise)
{
	asm("vblendvps %2, %1, %0, %0" : "+x"(otherwise) : "x"(then), "x"(sign));
	return otherwise;
}

/*
 * The table is a memory operand, or the compiler would copy it to the stack for want of
 * registers.
 */
static __always_inline vec lookup8(const u32 *table, vec index)
{
	asm("vpermd %1, %0, %0" : "+x"(index) : "m"(*(const u32 (*)[8])table));
	return index;
}

static __always_inline vec lookup16(const u32 *table, vec index)
{
	return if_negative(index << 28, lookup8(table + 8, index), lookup8(table, index));
}

static __always_inline vec lookup_near(const u32 *table, vec index)
{
	return lookup16(table, index);
}

#endif

/*
 * Lookups are ordinary loads. Gather instructions are slower on AMD, on Intel
 * with the microcode against gather data sampling, and in an emulator.
 */
typedef u32 quad __vector_of(16);

/* Quarter k of the result is @load(@table, @at + 4 k), from a register or memory as @where says. */
#if LANES == 16
#define JOIN(load, where, table, at) ({ \
	vec joined; \
	asm("vinserti32x4 $1, %2, %g1, %0" \
	    : "=v"(joined) : "x"(load(table, at)), where(load(table, (at) + 4))); \
	asm("vinserti32x4 $2, %1, %0, %0" : "+v"(joined) : where(load(table, (at) + 8))); \
	asm("vinserti32x4 $3, %1, %0, %0" : "+v"(joined) : where(load(table, (at) + 12))); \
	joined; \
})
#else
#define JOIN(load, where, table, at) ({ \
	vec joined; \
	asm("vinserti128 $1, %2, %t1, %0" \
	    : "=x"(joined) : "x"(load(table, at)), where(load(table, (at) + 4))); \
	joined; \
})
#endif

static __always_inline quad four_entries(const u32 *table, const u32 *at)
{
	return (quad){ table[at[0]], table[at[1]], table[at[2]], table[at[3]] };
}

static __always_inline quad two_pairs(const u32 *table, const u32 *at)
{
	quad pairs;

	asm("vmovq %1, %0" : "=v"(pairs) : "m"(*(const u32 (*)[2])(table + at[0])));
	asm("vmovhps %1, %0, %0" : "+v"(pairs) : "m"(*(const u32 (*)[2])(table + at[1])));
	return pairs;
}

#define one_node(table, at) (*(const quad *)((table) + *(at)))

static __always_inline vec lookup(const u32 *table, const u32 *at)
{
	return JOIN(four_entries, "v", table, at);
}

#if LANES == 8
static __always_inline vec lookup_byte(const u32 *table, struct bytes bytes, size_t i)
{
	const u8 *at = bytes.first + 4 * i;

	return (vec){ table[at[0]], table[at[4]], table[at[8]], table[at[12]],
		      table[at[16]], table[at[20]], table[at[24]], table[at[28]] };
}
#endif

static __always_inline void lookup_pair(const u32 *table, const u32 *at, vec *first, vec *second)
{
	vec low, high;

	low = JOIN(two_pairs, "v", table, at);
	high = JOIN(two_pairs, "v", table, at + 2);
	*first = BINARY("vshufps $0x88,", low, high);
	*second = BINARY("vshufps $0xdd,", low, high);
}

static __always_inline void lookup_quad(const u32 *table, const u32 *at, vec *r, vec *g, vec *b,
					vec *a)
{
	vec w, x, y, z, low, high;

	w = JOIN(one_node, "m", table, at);
	x = JOIN(one_node, "m", table, at + 1);
	y = JOIN(one_node, "m", table, at + 2);
	z = JOIN(one_node, "m", table, at + 3);
	low = BINARY("vpunpckldq", w, x);
	high = BINARY("vpunpckldq", y, z);
	*r = BINARY("vpunpcklqdq", low, high);
	*g = BINARY("vpunpckhqdq", low, high);
	low = BINARY("vpunpckhdq", w, x);
	high = BINARY("vpunpckhdq", y, z);
	*b = BINARY("vpunpcklqdq", low, high);
	*a = BINARY("vpunpckhqdq", low, high);
}
