/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A vector is LANES values of 32 bits. C's operators work on vectors, and with one lane they are
 * plain integers. The intrinsics headers need a C library, so what the operators cannot say is
 * written in assembly.
 */
#ifndef VCKMS_PIXEL_LOOPS_VECTOR_H
#define VCKMS_PIXEL_LOOPS_VECTOR_H

#include "../path.h"

/* sparse knows no vectors. */
#ifdef __CHECKER__
#undef LANES
#define LANES 1
#endif

#define for_each_vector(i, n) for (size_t i = 0; i < (n); i += LANES)

#if LANES == 1
#include "scalar.h"
#else

#define __vector_of(bytes) __attribute__((__vector_size__(bytes)))

typedef u32 vec __vector_of(4 * LANES);
typedef s32 svec __vector_of(4 * LANES);
typedef u64 vec64 __vector_of(4 * LANES);

/* This holds a sum of 64 bits for each lane, in an order that the instruction set chooses. */
struct products {
	vec64 a, b;
};

struct wide_pair {
	vec64 a, b;
};

static __always_inline vec splat(u32 value)
{
	return (vec){} + value;
}

static __always_inline vec load_le(const void *from)
{
	vec value;

	__builtin_memcpy(&value, from, sizeof(value));
	return value;
}

static __always_inline void store_le(void *to, vec value)
{
	__builtin_memcpy(to, &value, sizeof(value));
}

static __always_inline vec if_less(vec a, vec b, vec then, vec otherwise)
{
	vec less = (vec)((svec)a < (svec)b);

	return (then & less) | (otherwise & ~less);
}

static __always_inline struct products splat_products(s64 value)
{
	return (struct products){ (vec64){} + (u64)value, (vec64){} + (u64)value };
}

static __always_inline struct products add(struct products x, struct products y)
{
	return (struct products){ x.a + y.a, x.b + y.b };
}

/* @first is the byte in the first word; @select has the byte's index in each byte of a lane. */
struct bytes {
	const u8 *words, *first;
	vec select;
};

static __always_inline vec shuffle_bytes(vec value, vec index);

/* An index with its top bit set selects 0. */
static __always_inline vec load_byte(struct bytes bytes, size_t i)
{
	return shuffle_bytes(load_le(bytes.words + 4 * i), bytes.select | 0x80808000);
}

#ifdef __x86_64__
#include "x86.h"
#else
#include "neon.h"
#endif

static __always_inline struct bytes bytes_of(const u8 *words, unsigned int shift)
{
	return (struct bytes){ words, words + shift / 8,
			       (LANE_NUMBERS * 4 + shift / 8) * 0x01010101 };
}

static __always_inline vec narrow_byte(struct bytes bytes, size_t i)
{
	return ((shuffle_bytes(load_le(bytes.words + 4 * i), bytes.select) >> 1) + 1) >> 1;
}
#endif

/*
 * A run is read, worked on and written in turn, so memory would idle during the
 * work. This asks for the place in the next run that matches @at in this one.
 */
static __always_inline void prefetch_next_run(const u8 *at, unsigned int run_bytes)
{
	if (LANES > 1)
		__builtin_prefetch(at + run_bytes);
}

/*
 * Lookups take their indices from memory, and a load stalls on a vector that was only just
 * stored. So @first stores temporary values for the whole run, in idle wide values at @room,
 * before @second reads any. Both call the k'th of them temp(k). With one lane they stay in
 * registers.
 */
#define MAX_TEMPS	(2 * CHANNELS)
#if LANES == 1
#define temp(k)		(temps + (k))
#define two_passes(room, n, first, second, ...) do { \
	(void)(room); \
	for_each_vector(i, n) { \
		u32 temps[MAX_TEMPS]; \
		first(temps, i, __VA_ARGS__); \
		second(temps, i, __VA_ARGS__); \
	} \
} while (0)
#else
#define temp(k)		(temps + (k) * RUN)
#define two_passes(room, n, first, second, ...) do { \
	for_each_vector(i, n) \
		first((u32 *)(room) + i, i, __VA_ARGS__); \
	for_each_vector(i, n) \
		second((u32 *)(room) + i, i, __VA_ARGS__); \
} while (0)
#endif

static __always_inline vec load(const u32 *from)
{
	return *(const vec *)from;
}

static __always_inline void store(u32 *to, vec value)
{
	*(vec *)to = value;
}

static __always_inline void lookup_triple(const u32 *table, const u32 *at, vec *r, vec *g, vec *b)
{
	vec unused;

	lookup_quad(table, at, r, g, b, &unused);
}

static __always_inline vec round_narrow(struct products sum)
{
	return shift_down(add(sum, splat_products(NARROW_HALF)), NARROW_BITS);
}

/* Interpolates from @a to @b by a narrow @weight. It is exact at both ends, and if @a is @b. */
static __always_inline vec lerp(vec a, vec b, vec weight)
{
	return a + round_narrow(mul(b - a, weight));
}

#endif
