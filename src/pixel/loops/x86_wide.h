/* SPDX-License-Identifier: GPL-2.0 */
/* These are the primitives of vector64.h for AVX2 and AVX-512. */

#define BINARY64(instruction, x, y) ((vec64)BINARY(instruction, x, y))

static __always_inline vec64 load_extended(const u32 *from)
{
	vec64 value;

	asm("vpmovzxdq %1, %0" : "=v"(value) : "m"(*(const u32 (*)[WIDE_LANES])from));
	return value;
}

static __always_inline vec64 load_double(const u32 *from)
{
	vec64 value;

	asm("vcvtdq2pd %1, %0" : "=v"(value) : "m"(*(const u32 (*)[WIDE_LANES])from));
	return value;
}

static __always_inline bool any_bits(vec64 value, vec64 mask)
{
	bool any;

#if LANES == 16
	u8 lanes;

	asm("vptestmq %2, %1, %0" : "=k"(lanes) : "v"(value), "v"(mask));
	any = lanes;
#else
	asm("vptest %2, %1" : "=@ccnz"(any) : "x"(value), ANYWHERE(mask));
#endif
	return any;
}

static __always_inline void store_halves(s64 *to, vec low, vec high)
{
	/* vpunpck takes a pair of lanes from each 128 bits. */
#if LANES == 16
	const vec order = LANE_NUMBERS / 4 * 2 + (LANE_NUMBERS & 2) * (LANES / 4) + LANE_NUMBERS % 2;

	low = permute(low, order);
	high = permute(high, order);
	store_le(to, BINARY("vpunpckldq", low, high));
	store_le(to + WIDE_LANES, BINARY("vpunpckhdq", low, high));
#else
	store_apart(to, to + 4, BINARY("vpunpckldq", low, high));
	store_apart(to + 2, to + 6, BINARY("vpunpckhdq", low, high));
#endif
}

static __always_inline vec64 mul_low(vec64 a, vec64 b)
{
	return BINARY64("vpmuldq", a, b);
}

static __always_inline vec signed_clamp(vec value, vec low, vec high)
{
	value = BINARY("vpmaxsd", value, low);
	return BINARY("vpminsd", value, high);
}

static __always_inline vec64 clamp64(vec64 value, s64 low, s64 high)
{
	const vec64 least = splat64(low), most = splat64(high);

#if LANES == 16
	value = BINARY64("vpmaxsq", value, least);
	return BINARY64("vpminsq", value, most);
#else
	return if_less64(value, least, least, if_less64(most, value, most, value));
#endif
}

static __always_inline vec64 double_sub(vec64 a, vec64 b)
{
	return BINARY64("vsubpd", a, b);
}

static __always_inline vec64 double_add(vec64 a, vec64 b)
{
	return BINARY64("vaddpd", a, b);
}

static __always_inline vec64 double_min(vec64 a, vec64 b)
{
	return BINARY64("vminpd", a, b);
}

static __always_inline vec64 double_max(vec64 a, vec64 b)
{
	return BINARY64("vmaxpd", a, b);
}

static __always_inline vec64 double_fma(vec64 a, vec64 b, vec64 c)
{
	asm("vfmadd231pd %2, %1, %0" : "+v"(c) : "%v"(a), ANYWHERE(b));
	return c;
}

#define MXCSR_MASK_ALL		0x1f80
#define MXCSR_ROUND_DOWN	0x2000

static __always_inline void restore_rounding(unsigned long mode)
{
	const u32 mxcsr = mode;

	asm volatile("vldmxcsr %0" : : "m"(mxcsr) : "memory");
}

static __always_inline unsigned long start_rounding_down(void)
{
	u32 mxcsr;

	asm volatile("vstmxcsr %0" : "=m"(mxcsr));
	restore_rounding(MXCSR_MASK_ALL | MXCSR_ROUND_DOWN);
	return mxcsr;
}

/* Loads the lower half of a vector from @table + @at[0], and the upper from @table + @at[2]. */
static __always_inline vec64 join_halves(const s64 *table, const s64 *at)
{
#if LANES == 16
	typedef const s64 half[WIDE_LANES / 2];
	half *low = (half *)(table + at[0]), *high = (half *)(table + at[2]);
	vec64 joined;

	/* clang can name half of only the first 16 registers. */
	asm("vmovdqu %1, %t0" : "=x"(joined) : "m"(*low));
	asm("vinserti64x4 $1, %1, %0, %0" : "+v"(joined) : "m"(*high));
	return joined;
#else
	return load_apart(table + at[0], table + at[2]);
#endif
}

static __always_inline void lookup_cubic(const s64 *table, const s64 *at, vec64 *c0, vec64 *c1,
					 vec64 *c2, vec64 *c3)
{
	vec64 w = join_halves(table, at), x = join_halves(table, at + 1);
#if LANES == 16
	vec64 y = join_halves(table, at + 4), z = join_halves(table, at + 5);
	vec64 even_low = BINARY64("vpunpcklqdq", w, x), even_high = BINARY64("vpunpcklqdq", y, z);
	vec64 odd_low = BINARY64("vpunpckhqdq", w, x), odd_high = BINARY64("vpunpckhqdq", y, z);

	*c0 = BINARY64("vshufi64x2 $0x88,", even_low, even_high);
	*c1 = BINARY64("vshufi64x2 $0x88,", odd_low, odd_high);
	*c2 = BINARY64("vshufi64x2 $0xdd,", even_low, even_high);
	*c3 = BINARY64("vshufi64x2 $0xdd,", odd_low, odd_high);
#else
	vec64 y = join_halves(table + 2, at), z = join_halves(table + 2, at + 1);

	*c0 = BINARY64("vpunpcklqdq", w, x);
	*c1 = BINARY64("vpunpckhqdq", w, x);
	*c2 = BINARY64("vpunpcklqdq", y, z);
	*c3 = BINARY64("vpunpckhqdq", y, z);
#endif
}
