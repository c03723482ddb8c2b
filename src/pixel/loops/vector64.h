/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A wide vector is WIDE_LANES values of 64 bits. The portable path has none: with one lane the
 * CPU's own long multiplication is faster, and ../wide.c uses that.
 */
#define WIDE_LANES (LANES / 2)

#define for_each_wide_vector(i, n) for (size_t i = 0; i < (n); i += WIDE_LANES)

typedef s64 svec64 __vector_of(4 * LANES);

static __always_inline vec64 splat64(u64 value)
{
	return (vec64){} + value;
}

static __always_inline vec64 load64(const s64 *from)
{
	return *(const vec64 *)from;
}

static __always_inline void store64(s64 *to, vec64 value)
{
	*(vec64 *)to = value;
}

/* The comparison is signed. */
static __always_inline vec64 if_less64(vec64 a, vec64 b, vec64 then, vec64 otherwise)
{
	vec64 less = (vec64)((svec64)a < (svec64)b);

	return (then & less) | (otherwise & ~less);
}

/*
 * Each instruction set supplies these:
 *
 * load_extended()	loads a u32 for each lane.
 * load_double()	does so too, and converts it to a double.
 * any_bits()		tells whether any lane has a bit of a mask set.
 * store_halves()	does what it does in scalar.h.
 * mul_low()		multiplies the signed low halves of each lane.
 * signed_clamp()	clamps signed lanes of 32 bits, and clamp64() those of 64.
 * double_add(), double_sub(), double_min(), double_max() and double_fma() take the lanes
 *			as the bits of doubles.
 * start_rounding_down() sets their rounding mode, and returns what restore_rounding()
 *			takes. Both are compiler barriers, so arithmetic stays between
 *			them if its inputs are loaded and its results stored there.
 * lookup_cubic()	loads four entries in a row, from an index for each lane.
 */
#ifdef __x86_64__
#include "x86_wide.h"
#else
#include "neon_wide.h"
#endif

/* Keeps the upper half of each lane from -@most to @most, and leaves the lower alone. */
static __always_inline vec64 clamp_upper_half(vec64 value, u32 most)
{
	return (vec64)signed_clamp((vec)value, (vec)splat64((u64)-most << 32 | BIT_ULL(31)),
				   (vec)splat64((u64)most << 32 | (BIT_ULL(31) - 1)));
}
