/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Wide values in vectors: half floats, filtering and matrices. These loops give
 * exactly what the scalar ones in ../wide.c give.
 *
 * No vector unit multiplies 64 bits by 64 into 128, so a matrix is done by long
 * multiplication, with two digits of 31 bits for each factor and each value:
 *
 *	m x = mh xh 2^62 + (mh xl + ml xh) 2^31 + ml xl
 *
 * The three columns are summed over a row, and the carries go upwards once. In
 * base 10, 23 * 45 + 17 * 31 has the columns 8 + 3, 22 + 22 and 15 + 7. Without
 * its last digit the sum is 11 * 10 + 44 + 22 / 10 = 156, as is 1562 / 10.
 */

#define DIGIT_BITS	31
#define DIGIT_MASK	((1LL << DIGIT_BITS) - 1)

/*
 * With factors below this and values up to 2^61, a row's middle column stays
 * below 3 (2^61 + 2^59) + 2^34, so it fits 63 bits. Larger factors stay scalar.
 */
#define DIGITS_LIMIT	(1LL << 59)

/* Only the low 32 bits of each lane count. They are signed, and @low is never negative. */
struct digits {
	vec64 high, low;
};

static __always_inline struct digits digits_of(vec64 value)
{
	return (struct digits){ value >> DIGIT_BITS, value & DIGIT_MASK };
}

static __always_inline struct digits splat_digits(s64 value)
{
	return (struct digits){ splat64(value >> DIGIT_BITS), splat64(value & DIGIT_MASK) };
}

/**
 * struct digit_row - a row of a wide matrix
 * @factor: the row's three factors
 * @fraction: what the offset and the rounding add below a wide value's last bit,
 *	in the units of the middle column
 * @whole: the rest of the offset and the rounding, as a wide value
 *
 * @fraction also lifts the column by 2^63, which @whole takes back, because AVX2
 * has no signed shift of 64 bits.
 */
struct digit_row {
	s64 factor[COLORS];
	u64 fraction, whole;
};

/* The middle column has this many bits below a wide value's last, and an offset this many. */
#define MIDDLE_BITS	(COEFF_BITS - DIGIT_BITS)
#define OFFSET_BITS	(COEFF_BITS - WIDE_BITS)

/* These split a row's offset plus one half. The offset can be as large as S64_MAX. */
static __always_inline u64 offset_fraction(const s64 *row)
{
	return ((u64)row[COLORS] + BIT(OFFSET_BITS - 1)) & (BIT(OFFSET_BITS) - 1);
}

static __always_inline u64 offset_whole(const s64 *row)
{
	return (row[COLORS] >> OFFSET_BITS) + (row[COLORS] >> (OFFSET_BITS - 1) & 1);
}

static __always_inline struct digit_row digit_row(const s64 *row)
{
	return (struct digit_row){
		.factor = { row[0], row[1], row[2] },
		.fraction = (offset_fraction(row) << (MIDDLE_BITS - OFFSET_BITS)) + BIT_ULL(63),
		.whole = offset_whole(row) - BIT_ULL(63 - MIDDLE_BITS),
	};
}

static bool fits_digits(const struct vckms_wide_matrix *matrix)
{
	for (int r = 0; r < COLORS; r++)
		for (int c = 0; c < COLORS; c++)
			if (matrix->m[r][c] >= DIGITS_LIMIT || matrix->m[r][c] <= -DIGITS_LIMIT)
				return false;
	return matrix->bits == COEFF_BITS;
}

struct columns {
	vec64 high, middle, low;
};

static __always_inline struct columns add_product(struct columns sum, struct digits a,
						  struct digits b)
{
	sum.high += mul_low(a.high, b.high);
	sum.middle += mul_low(a.high, b.low) + mul_low(a.low, b.high);
	sum.low += mul_low(a.low, b.low);
	return sum;
}

static __always_inline vec64 finish_row(struct columns sum, const struct digit_row *row,
					bool in_range)
{
	const unsigned int shift = 2 * DIGIT_BITS - COEFF_BITS;
	vec64 rest = ((sum.middle + row->fraction + (sum.low >> DIGIT_BITS)) >> MIDDLE_BITS) +
		     row->whole;

	if (in_range)
		return (sum.high << shift) + rest;

	/* At twice the range the result still saturates, since @rest is below 2^59. */
	sum.high = clamp_upper_half(sum.high, 2 * WIDE_MAX >> shift >> 32);
	return clamp64((sum.high << shift) + rest, -WIDE_MAX, WIDE_MAX);
}

static __always_inline struct columns row_columns(const struct digit_row *row, struct digits r,
						  struct digits g, struct digits b)
{
	struct columns sum = {};

	sum = add_product(sum, splat_digits(row->factor[0]), r);
	sum = add_product(sum, splat_digits(row->factor[1]), g);
	return add_product(sum, splat_digits(row->factor[2]), b);
}

static __always_inline void multiply(const struct digit_row *rows, struct vckms_run *run,
				     bool in_range, size_t first, u32 n)
{
	for (size_t i = first; i < n; i += WIDE_LANES) {
		const struct digits r = digits_of(load64(run->wide[0] + i));
		const struct digits g = digits_of(load64(run->wide[1] + i));
		const struct digits b = digits_of(load64(run->wide[2] + i));

#pragma GCC unroll 3
		for (int c = 0; c < COLORS; c++)
			store64(run->wide[c] + i,
				finish_row(row_columns(&rows[c], r, g, b), &rows[c], in_range));
	}
}

static void multiply_digits(const struct vckms_stage *stage, struct vckms_run *run, size_t first,
			    u32 n)
{
	const s64 (*m)[COLORS + 1] = stage->wide_matrix.m;
	const struct digit_row rows[COLORS] = { digit_row(m[0]), digit_row(m[1]), digit_row(m[2]) };

	if (stage->in_range)
		multiply(rows, run, true, first, n);
	else
		multiply(rows, run, false, first, n);
}

static void wide_scale_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const bool in_range = stage->in_range;

	if (!fits_digits(&stage->wide_matrix)) {
		vckms_wide_scale(stage, run, n);
		return;
	}

	for (int c = 0; c < COLORS; c++) {
		const struct digit_row row = digit_row(stage->wide_matrix.m[c]);
		const struct digits factor = splat_digits(stage->wide_matrix.m[c][c]);

		for_each_wide_vector(i, n) {
			const struct columns sum = add_product((struct columns){}, factor,
							       digits_of(load64(run->wide[c] + i)));

			store64(run->wide[c] + i, finish_row(sum, &row, in_range));
		}
	}
}

static __always_inline void look_up_wide_code(u32 *temps, size_t i, s64 *out, const s64 *table,
					      const u8 *words, struct vckms_bitfield field)
{
#pragma GCC unroll 16
	for (int lane = 0; lane < LANES; lane++)
		out[i + lane] = table[temp(0)[lane]];
}

static void wide_table_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++) {
		const struct vckms_bitfield field = stage->fields[c];
		const u8 *words = run->words[field.word];
		const s64 *table = stage->table[c];

		two_passes(run->wide[ALPHA], n, locate_code, look_up_wide_code, run->wide[c], table,
			   words, field);
	}
}

static void widen_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for_each_wide_vector(i, n) {
		store64(run->wide[0] + i, load_extended(run->narrow[0] + i) << WIDE_EXTRA_BITS);
		store64(run->wide[1] + i, load_extended(run->narrow[1] + i) << WIDE_EXTRA_BITS);
		store64(run->wide[2] + i, load_extended(run->narrow[2] + i) << WIDE_EXTRA_BITS);
	}
}

static void wide_clamp_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const s64 low = stage->clamp.low, high = stage->clamp.high;

	for (int c = 0; c < COLORS; c++)
		for_each_wide_vector(i, n)
			store64(run->wide[c] + i, clamp64(load64(run->wide[c] + i), low, high));
}

static void from_half(s64 *out, const u8 *words, unsigned int shift, u32 n)
{
	for_each_vector(i, n) {
		vec half = load_le(words + 4 * i) >> shift;
		vec magnitude = half & 0x7fff, sign = (vec)((svec)(half << 16) >> 31);
		vec exponent, value;

		magnitude = if_less(splat(0x7c00), magnitude, splat(0),
				    lesser(magnitude, splat(0x7bff)));
		exponent = greater(magnitude >> 10, splat(1)) - 1;
		/* With its sign, the mantissa of the smallest exponent just fits 32 bits. */
		value = (((magnitude - (exponent << 10)) ^ sign) - sign) << (WIDE_BITS - 24);
		store_halves(out + i, value << exponent,
			     (vec)((svec)value >> 1 >> (svec)(31 - exponent)));
	}
}

/* Half floats differ by less than 2^61, so the whole part of @b - @a fits 32 bits. */
static __always_inline vec64 wide_lerp(vec64 a, vec64 b, vec64 weight)
{
	return a + mul_low((b - a) >> NARROW_BITS, weight) +
	       ((mul_low((b - a) & (NARROW_ONE - 1), weight) + NARROW_HALF) >> NARROW_BITS);
}

static void mix_wide(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
		     u32 n)
{
	const vec64 first = splat64(*weight);

	for_each_wide_vector(i, n)
		store64(out + i, wide_lerp(load64(a + i), load64(b + i),
					   weight_step ? load_extended(weight + i) : first));
}
