/* SPDX-License-Identifier: GPL-2.0 */
/*
 * These are the primitives of scalar.h for NEON. A struct products holds the low lanes, and then
 * the high ones.
 */

#define BINARY(instruction, arrangement, x, y) ({ \
	vec result; \
	asm(instruction " %0." arrangement : "=w"(result) : "w"(x), "w"(y)); \
	result; \
})
#define WORDWISE(instruction, x, y) BINARY(instruction, "4s, %1.4s, %2.4s", x, y)

typedef u8 vec8 __vector_of(LANES);
typedef u16 vec16 __vector_of(2 * LANES);

#define LANE_NUMBERS ((vec){ 0, 1, 2, 3 })

static __always_inline vec shuffle_bytes(vec value, vec index)
{
	return BINARY("tbl", "16b, {%1.16b}, %2.16b", value, index);
}

static __always_inline vec load_samples(const u8 *from, unsigned int size)
{
	vec8 bytes;
	vec16 halves;

	if (size == 4)
		return load_le(from);
	if (size == 2) {
		__builtin_memcpy(&halves, from, sizeof(halves));
		return __builtin_convertvector(halves, vec);
	}
	__builtin_memcpy(&bytes, from, sizeof(bytes));
	return __builtin_convertvector(bytes, vec);
}

static __always_inline struct wide_pair load_pair(const s64 *from)
{
	return (struct wide_pair){ (vec64)load_le(from), (vec64)load_le(from + LANES / 2) };
}

static __always_inline vec word_at(struct wide_pair value, unsigned int shift)
{
	if (shift == 32)
		return WORDWISE("uzp2", value.a, value.b);
	return WORDWISE("uzp1", value.a >> shift, value.b >> shift);
}

static __always_inline void duplicate(vec value, vec *first, vec *second)
{
	*first = WORDWISE("zip1", value, value);
	*second = WORDWISE("zip2", value, value);
}

static __always_inline vec lesser(vec a, vec b)
{
	return WORDWISE("umin", a, b);
}

static __always_inline vec greater(vec a, vec b)
{
	return WORDWISE("umax", a, b);
}

static __always_inline vec leading_zeros(vec value)
{
	asm("clz %0.4s, %0.4s" : "+w"(value));
	return value;
}

static __always_inline vec to_float(vec value)
{
	asm("ucvtf %0.4s, %0.4s" : "+w"(value));
	return value;
}

static __always_inline struct products mul(vec a, vec b)
{
	return (struct products){ (vec64)BINARY("smull", "2d, %1.2s, %2.2s", a, b),
				  (vec64)BINARY("smull2", "2d, %1.4s, %2.4s", a, b) };
}

static __always_inline struct products mul_by(vec a, s32 b)
{
	return mul(a, splat(b));
}

static __always_inline vec shift_down(struct products sum, unsigned int shift)
{
	return WORDWISE("uzp1", sum.a >> shift, sum.b >> shift);
}

static __always_inline vec lookup(const u32 *table, const u32 *at)
{
	return (vec){ table[at[0]], table[at[1]], table[at[2]], table[at[3]] };
}

static __always_inline vec lookup_byte(const u32 *table, struct bytes bytes, size_t i)
{
	const u8 *at = bytes.first + 4 * i;

	return (vec){ table[at[0]], table[at[4]], table[at[8]], table[at[12]] };
}

/* tbl gives 0 for an index that is out of range. */
static __always_inline vec lookup_near(const u32 *table, vec index)
{
	vec bytes = index * 0x04040404 + 0x03020100;

	return shuffle_bytes(load_le(table), bytes) |
	       shuffle_bytes(load_le(table + LANES), bytes ^ 0x10101010);
}

static __always_inline void lookup_pair(const u32 *table, const u32 *at, vec *first, vec *second)
{
	*first = lookup(table, at);
	*second = lookup(table + 1, at);
}

static __always_inline void lookup_quad(const u32 *table, const u32 *at, vec *r, vec *g, vec *b,
					vec *a)
{
	vec w = load_le(table + at[0]), x = load_le(table + at[1]);
	vec y = load_le(table + at[2]), z = load_le(table + at[3]);
	vec even_low = WORDWISE("uzp1", w, x), even_high = WORDWISE("uzp1", y, z);
	vec odd_low = WORDWISE("uzp2", w, x), odd_high = WORDWISE("uzp2", y, z);

	*r = WORDWISE("uzp1", even_low, even_high);
	*g = WORDWISE("uzp1", odd_low, odd_high);
	*b = WORDWISE("uzp2", even_low, even_high);
	*a = WORDWISE("uzp2", odd_low, odd_high);
}
