/* SPDX-License-Identifier: GPL-2.0 */
/* These are the primitives for one lane, which also define what they do for many. */
typedef u32 vec;

struct products {
	u64 a;
};

static __always_inline vec splat(u32 value)
{
	return value;
}

/* Loads a little-endian word for each lane, at any alignment. */
static __always_inline vec load_le(const void *from)
{
	return get_unaligned_le32(from);
}

static __always_inline void store_le(void *to, vec value)
{
	put_unaligned_le32(value, to);
}

/* Loads a sample of 1, 2 or 4 bytes into each lane. */
static __always_inline vec load_samples(const u8 *from, unsigned int size)
{
	return size == 1 ? *from : size == 2 ? get_unaligned_le16(from) : get_unaligned_le32(from);
}

/* This holds 64 bits for each lane, which takes a pair of vectors. */
struct wide_pair {
	u64 a;
};

static __always_inline struct wide_pair load_pair(const s64 *from)
{
	return (struct wide_pair){ *from };
}

/* Returns the 32 bits from bit @shift up. @shift is from 0 to 32. */
static __always_inline vec word_at(struct wide_pair value, unsigned int shift)
{
	return value.a >> shift;
}

/* Stores wide values from their low and their high 32 bits. */
static __always_inline void store_halves(s64 *to, vec low, vec high)
{
	*to = (u64)high << 32 | low;
}

/* Loads wide values, clamps them to [0,1], and rounds them to narrow ones. */
static __always_inline vec load_narrowed(const s64 *from)
{
	return shift_round(clamp_t(s64, *from, 0, WIDE_ONE), WIDE_EXTRA_BITS);
}

/* Loads wide values, clamps them from 0 to a @most below 2^51, and gives the bits of doubles. */
static __always_inline struct wide_pair load_as_doubles(const s64 *from, s64 most)
{
	return (struct wide_pair){ double_bits(clamp_t(s64, *from, 0, most)) };
}

/* This names the same byte in each word of an array. */
struct bytes {
	const u8 *first;
};

static __always_inline struct bytes bytes_of(const u8 *words, unsigned int shift)
{
	return (struct bytes){ words + shift / 8 };
}

static __always_inline vec load_byte(struct bytes bytes, size_t i)
{
	return bytes.first[4 * i];
}

/* Returns the narrow value of an 8-bit code, exactly as expand() does. */
static __always_inline vec narrow_byte(struct bytes bytes, size_t i)
{
	return (load_byte(bytes, i) * 0x01010101ULL + 2) >> 2;
}

/* Repeats each lane of @value, which fills two vectors. */
static __always_inline void duplicate(vec value, vec *first, vec *second)
{
	*first = value;
	*second = value;
}

/* lesser() and greater() compare without sign. */
static __always_inline vec lesser(vec a, vec b)
{
	return a < b ? a : b;
}

static __always_inline vec greater(vec a, vec b)
{
	return a > b ? a : b;
}

/* @a and @b are below 2^31. */
static __always_inline vec if_less(vec a, vec b, vec then, vec otherwise)
{
	return a < b ? then : otherwise;
}

/* @value is neither 0 nor above 2^31 - 1. */
static __always_inline vec leading_zeros(vec value)
{
	return 31 - __fls(value);
}

static __always_inline struct products splat_products(s64 value)
{
	return (struct products){ value };
}

/* mul() and mul_by() take their factors as signed. */
static __always_inline struct products mul(vec a, vec b)
{
	return (struct products){ (s64)(s32)a * (s32)b };
}

static __always_inline struct products mul_by(vec a, s32 b)
{
	return mul(a, b);
}

static __always_inline struct products add(struct products x, struct products y)
{
	return (struct products){ x.a + y.a };
}

/* Returns the 32 bits from bit @shift up. @shift is from 1 to 32. */
static __always_inline vec shift_down(struct products sum, unsigned int shift)
{
	return sum.a >> shift;
}

/* @at points to an index for each lane. */
static __always_inline vec lookup(const u32 *table, const u32 *at)
{
	return table[*at];
}

static __always_inline vec lookup_byte(const u32 *table, struct bytes bytes, size_t i)
{
	return table[load_byte(bytes, i)];
}

/* Looks up each lane in a table of 32 entries. Vectors of 4 or 8 have to_float() instead. */
static __always_inline vec lookup32(const u32 *table, vec index)
{
	return table[index];
}

/* Looks up each lane among the first 2 * LANES entries, all of which may be read. */
static __always_inline vec lookup_near(const u32 *table, vec index)
{
	return table[index];
}

/* Looks up an entry and the next one. */
static __always_inline void lookup_pair(const u32 *table, const u32 *at, vec *first, vec *second)
{
	*first = table[*at];
	*second = table[(size_t)*at + 1];
}

/* Looks up an entry, whose index is a multiple of 4, and the next three. */
static __always_inline void lookup_quad(const u32 *table, const u32 *at, vec *r, vec *g, vec *b,
					vec *a)
{
	lookup_pair(table, at, r, g);
	lookup_pair(table + 2, at, b, a);
}
