/* SPDX-License-Identifier: GPL-2.0 */
/* These stages interpolate in the grid that ../segmented.c makes of a segmented LUT. */

/*
 * Stores in @temps the cell of an input, and how far into it the input lies. @bits is the input,
 * shifted so that its @octave starts at bit 31. Inputs below the lowest octave count as octave 0
 * too, but lack the leading one, so the same sum gives their cell, as it does for subnormal floats.
 */
static __always_inline void store_cell(u32 *temps, const struct vckms_segmented *lut, vec bits,
				       vec octave, vec negative)
{
	store(temp(0), (octave << lut->octave_bits) + (bits >> (31 - lut->octave_bits)));
	store(temp(1), bits << (lut->octave_bits + 1) >> (32 - NARROW_BITS) | negative << 31);
}

static __always_inline void locate_narrow(u32 *temps, size_t i, struct vckms_run *run, int c,
					  const struct vckms_segmented *lut)
{
	const u32 lowest = lut->lowest_octave << (NARROW_BITS - SEGMENTED_BITS);
	vec x = load(run->narrow[c] + i), zeros = leading_zeros(x | lowest);

	store_cell(temps, lut, x << zeros, (u32)(31 - __fls(lowest)) - zeros, splat(0));
}

/*
 * The complement of a negative value is its magnitude, to within the last bit. One that is
 * smaller than 2^-SEGMENTED_BITS is a black that rounding has made negative, and is not reflected.
 */
#if LANES == 1
static __always_inline void locate_wide(u32 *temps, size_t i, struct vckms_run *run, int c,
					const struct vckms_segmented *lut)
{
	const s64 sign = run->wide[c][i] >> 63;
	u64 x = min_t(u64, run->wide[c][i] ^ sign, lut->limit - 1) << (32 + SEGMENTED_BITS - WIDE_BITS);
	const s64 reflected = lut->reflects && x >> 32 ? sign : 0;
	u32 zeros;

	x &= ~sign | reflected;
	zeros = leading_zeros(x >> 32 | lut->lowest_octave);
	store_cell(temps, lut, x << zeros >> 32, 31 - __fls(lut->lowest_octave) - zeros, reflected);
}
#else
static __always_inline void locate_wide(u32 *temps, size_t i, struct vckms_run *run, int c,
					const struct vckms_segmented *lut)
{
	const unsigned int dropped = WIDE_BITS - SEGMENTED_BITS;
	const struct wide_pair x = load_pair(run->wide[c] + i);
	const vec sign = -(word_at(x, 32) >> 31), limit = splat(lut->limit >> 32);
	const vec high = word_at(x, 32) ^ sign, low = word_at(x, 0) ^ sign;
	vec top = if_less(high, limit, high << (32 - dropped) | low >> dropped,
			  (limit << (32 - dropped)) - 1);
	vec next = if_less(high, limit, low << (32 - dropped), splat(U32_MAX));
	const vec reflected = if_less(splat(0), top, sign & -(u32)lut->reflects, splat(0));
	vec zeros;

	top &= ~sign | reflected;
	next &= ~sign | reflected;
	zeros = leading_zeros(top | lut->lowest_octave);
	store_cell(temps, lut, top << zeros | next >> (32 - zeros),
		   (u32)(31 - __fls(lut->lowest_octave)) - zeros, reflected);
}
#endif

/* Returns the magnitude of the result, with SEGMENTED_BITS + NARROW_BITS fraction bits. */
static __always_inline struct products grid_value(u32 *temps, const u32 *grid, vec *sign)
{
	vec low, high, along = load(temp(1));

	lookup_pair(grid, temp(0), &low, &high);
	*sign = -(along >> 31);
	return add(mul_by(low, NARROW_ONE), mul(high - low, along & (NARROW_ONE - 1)));
}

static __always_inline void leave_narrow(u32 *temps, size_t i, struct vckms_run *run, int c,
					 const struct vckms_segmented *lut)
{
	vec sign;
	const struct products y = grid_value(temps, lut->grid[c], &sign);

	store(run->narrow[c] + i, if_less(shift_down(y, NARROW_BITS), splat(1 << SEGMENTED_BITS),
					  shift_down(y, SEGMENTED_BITS), splat(NARROW_ONE)) & ~sign);
}

static __always_inline void leave_wide(u32 *temps, size_t i, struct vckms_run *run, int c,
				       const struct vckms_segmented *lut)
{
	const unsigned int extra = SEGMENTED_BITS + NARROW_BITS - WIDE_BITS;
	vec sign;
	const struct products y = grid_value(temps, lut->grid[c], &sign);

	store_halves(run->wide[c] + i, shift_down(y, extra) ^ sign, shift_down(y, 32) >> extra ^ sign);
}

/* The two temps fit in the wide alpha, which is idle since alpha is narrow by now. */
#define SEGMENTED_STAGE(name, leave) \
static void name(const struct vckms_stage *stage, struct vckms_run *run, u32 n) \
{ \
	const struct vckms_segmented lut = stage->segmented; \
\
	for (int c = 0; c < COLORS; c++) { \
		if (lut.takes_wide) \
			two_passes(run->wide[ALPHA], n, locate_wide, leave, run, c, &lut); \
		else \
			two_passes(run->wide[ALPHA], n, locate_narrow, leave, run, c, &lut); \
	} \
}

SEGMENTED_STAGE(segmented_stage, leave_narrow)
SEGMENTED_STAGE(wide_segmented_stage, leave_wide)
