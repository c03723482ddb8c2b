/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Wide matrices in vectors. Doubles take half as many instructions as the long multiplication of
 * wide.h, but are exact only while no sum reaches 2^51, which is a wide value of 128. So they
 * serve as long as the inputs are too small for that, and the digits take over from there.
 */

/**
 * struct double_row - a row of a wide matrix
 * @factor: the row's three factors
 * @fraction: what the offset and the rounding add below a wide value's last bit
 * @whole: the rest of the offset and the rounding as a wide value, less the bits of B
 */
struct double_row {
	vec64 factor[COLORS], fraction, whole;
};

/* Returns the power of 2 that inputs must stay below, or 0 if doubles cannot hold a factor. */
static u64 double_limit(const struct vckms_wide_matrix *matrix)
{
	const s64 most = 8LL << COEFF_BITS;
	u64 gain = BIT_ULL(COEFF_BITS - 1);

	if (matrix->bits != COEFF_BITS)
		return 0;
	for (int r = 0; r < COLORS; r++) {
		/* This leaves room for the fractions. */
		u64 sum = BIT(16);

		for (int c = 0; c < COLORS; c++) {
			const s64 factor = matrix->m[r][c];

			if (factor >= most || factor <= -most)
				return 0;
			sum += max_t(s64, factor, -factor);
		}
		gain |= sum;
	}
	return BIT_ULL(MANTISSA_BITS - 1 + COEFF_BITS - fls64(gain));
}

/* The inputs will have @fewer_bits than a wide value. */
static __always_inline void double_row(struct double_row *out, const s64 *row,
				       unsigned int fewer_bits)
{
	for (int c = 0; c < COLORS; c++)
		out->factor[c] = splat_double(row[c], COEFF_BITS - fewer_bits);
	out->fraction = splat_double(offset_fraction(row), OFFSET_BITS);
	out->whole = splat64(offset_whole(row) - INTEGER_BIAS);
}

static __always_inline struct exact_sum first_product(const struct double_row *row, vec64 r)
{
	return exact_product(splat64(INTEGER_BIAS), row->factor[0], r);
}

static __always_inline vec64 last_product(const struct double_row *row, struct exact_sum sum,
					  int column, vec64 x)
{
	sum.fraction = double_add(sum.fraction, row->fraction);
	return exact_floor(sum, x, row->factor[column]) + row->whole;
}

static __always_inline void store_products(const struct double_row *rows, struct vckms_run *run,
					   size_t i, vec64 r, vec64 g, vec64 b)
{
#pragma GCC unroll 3
	for (int c = 0; c < COLORS; c++) {
		const struct exact_sum sum = exact_add(first_product(&rows[c], r),
						       rows[c].factor[1], g);

		store64(run->wide[c] + i, last_product(&rows[c], sum, 2, b));
	}
}

/* Returns how many pixels it did before it met a value outside [-@limit, @limit). */
static size_t multiply_doubles(const struct vckms_wide_matrix *matrix, struct vckms_run *run,
			       u64 limit, u32 n)
{
	const vec64 one = splat64(POWER_OF_TWO(MANTISSA_BITS)), zero = one + limit;
	const unsigned long mode = start_rounding_down();
	struct double_row rows[COLORS];
	size_t i;

	for (int c = 0; c < COLORS; c++)
		double_row(&rows[c], matrix->m[c], 0);
	for (i = 0; i < n; i += WIDE_LANES) {
		const vec64 r = load64(run->wide[0] + i) + limit;
		const vec64 g = load64(run->wide[1] + i) + limit;
		const vec64 b = load64(run->wide[2] + i) + limit;

		if (unlikely(any_bits(r | g | b, splat64(-2 * limit))))
			break;
		store_products(rows, run, i, double_sub(r | one, zero), double_sub(g | one, zero),
			       double_sub(b | one, zero));
	}
	restore_rounding(mode);
	return i;
}

static void wide_matrix_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const u64 limit = double_limit(&stage->wide_matrix);
	const size_t done = limit ? multiply_doubles(&stage->wide_matrix, run, limit, n) : 0;

	if (!fits_digits(&stage->wide_matrix))
		vckms_wide_matrix(stage, run, n);
	else if (done < n)
		multiply_digits(stage, run, done, n);
}

static void widen_matrix_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const s64 (*m)[COLORS + 1] = stage->wide_matrix.m;
	struct double_row rows[COLORS];
	unsigned long mode;

	if (double_limit(&stage->wide_matrix) <= WIDE_ONE) {
		widen_stage(stage, run, n);
		wide_matrix_stage(stage, run, n);
		return;
	}

	mode = start_rounding_down();
	for (int c = 0; c < COLORS; c++)
		double_row(&rows[c], m[c], WIDE_EXTRA_BITS);
	if (is_ycbcr_matrix(m)) {
		for_each_wide_vector(i, n) {
			const struct exact_sum y = first_product(rows,
								 load_double(run->narrow[0] + i));
			const vec64 cb = load_double(run->narrow[1] + i);
			const vec64 cr = load_double(run->narrow[2] + i);

			store64(run->wide[0] + i, last_product(&rows[0], y, 2, cr));
			store64(run->wide[1] + i,
				last_product(&rows[1], exact_add(y, rows[1].factor[1], cb), 2, cr));
			store64(run->wide[2] + i, last_product(&rows[2], y, 1, cb));
		}
	} else {
		for_each_wide_vector(i, n)
			store_products(rows, run, i, load_double(run->narrow[0] + i),
				       load_double(run->narrow[1] + i),
				       load_double(run->narrow[2] + i));
	}
	restore_rounding(mode);
}
