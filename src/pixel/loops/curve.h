/* SPDX-License-Identifier: GPL-2.0 */
/* These stages do the curves from linear light to a signal, in quadratic pieces. */

/* @fraction is a mantissa without its leading one. Its top bits choose the piece. */
static __always_inline vec piece_of(vec fraction)
{
	return fraction >> (32 - ENCODE_PIECE_BITS);
}

/* @c2 is below 2^17, so 15 bits of t are enough for it. */
static __always_inline vec quadratic(vec c0, vec c1, vec c2, vec fraction)
{
	vec t = fraction << ENCODE_PIECE_BITS >> 1;

	return c0 + shift_down(mul(2 * c1 - (c2 * (t >> 16) >> 14), t), 32);
}

/* Finishes the curve from the @power of the mantissa of @x, which has @zeros leading zeros. */
static __always_inline vec encode_finish(const struct vckms_encode *encode, vec x, vec zeros,
					 vec power)
{
	vec knee = splat(encode->knee);
	/* One product serves both the power law and the linear segment. */
	vec gain = if_less(x, knee, splat(encode->slope), lookup32(encode->octave, zeros));
	vec y = shift_down(mul(if_less(x, knee, x << (NARROW_BITS - 2 - ENCODE_SLOPE_BITS), power),
			       gain), NARROW_BITS - 2);

	return if_less(x, knee, y, lesser(y - encode->offset, splat(NARROW_ONE)));
}

static __always_inline vec encode_value(const struct vckms_encode *encode, vec x)
{
	vec zeros = leading_zeros(x | 1);
	vec fraction = x << zeros << 1, piece = piece_of(fraction);
	vec power = quadratic(lookup32(encode->piece[0], piece), lookup32(encode->piece[1], piece),
			      lookup32(encode->piece[2], piece), fraction);

	return encode_finish(encode, x, zeros, power);
}

static __always_inline void encode_locate(u32 *temps, size_t i, u32 *values,
					  const struct vckms_encode *encode)
{
	vec x = load(values + i), zeros = leading_zeros(x | 1), fraction = x << zeros << 1;

	store(temp(0), piece_of(fraction) * 4);
	store(temp(1), fraction);
	store(temp(2), zeros);
}

static __always_inline void encode_evaluate(u32 *temps, size_t i, u32 *values,
					    const struct vckms_encode *encode)
{
	vec c0, c1, c2;

	lookup_triple(encode->by_piece[0], temp(0), &c0, &c1, &c2);
	store(values + i, encode_finish(encode, load(values + i), load(temp(2)),
					quadratic(c0, c1, c2, load(temp(1)))));
}

static void encode_stage(const struct vckms_stage *stage, struct vckms_run *restrict run, u32 n)
{
	const struct vckms_encode *restrict encode = stage->encode;

	/* Short vectors take longer to pick from 32 entries than to load each lane's piece. */
	for (int c = 0; c < COLORS; c++) {
		u32 *values = run->narrow[c];

		if (LANES == 4 || LANES == 8)
			two_passes(run->wide, n, encode_locate, encode_evaluate, values, encode);
		else
			for_each_vector(i, n)
				store(values + i, encode_value(encode, load(values + i)));
	}
}

/*
 * Stores in @temps the piece and the fraction of a number whose bits are @top and then @next.
 * @top is below 2^31, and its bit 30 stands for @octave.
 */
static __always_inline void log_lut_find_piece(u32 *temps, const struct vckms_log_lut *log_lut,
					       vec top, vec next, vec octave)
{
	vec zeros = leading_zeros(top | 1);
	vec fraction = (top << zeros | next >> (32 - zeros)) << 1;
	vec piece = (octave + zeros - 1) * ENCODE_PIECES + piece_of(fraction);

	store(temp(0), if_less(top, splat(1), splat(log_lut->black), piece * 4));
	store(temp(1), fraction);
}

static __always_inline vec log_lut_value(u32 *temps, const struct vckms_log_lut *log_lut)
{
	vec c0, c1, c2;

	lookup_triple(log_lut->pieces, temp(0), &c0, &c1, &c2);
	return lesser(quadratic(c0, c1, c2, load(temp(1))), splat(NARROW_ONE));
}

static __always_inline void log_lut_locate_row(u32 *temps, const struct vckms_log_lut *log_lut,
					       int row, vec r, vec g, vec b)
{
	const s32 *factor = log_lut->factor[row];
	const struct products sum = add(add(mul_by(r, factor[0]), mul_by(g, factor[1])),
					mul_by(b, factor[2]));
	/* A sum that is not 0 has a one in @high or in @low, whose bits overlap by 16. */
	vec high = lesser(shift_down(sum, NARROW_BITS), splat(log_lut->limit));
	vec low = shift_down(sum, NARROW_BITS - 16), small = splat(1 << 15);

	log_lut_find_piece(temp(2 * row), log_lut, if_less(high, small, low, high),
			   if_less(high, small, splat(0), low << 16),
			   if_less(high, small, splat(16), splat(0)));
}

static __always_inline void log_lut_locate(u32 *temps, size_t i, struct vckms_run *run,
					   const struct vckms_log_lut *log_lut)
{
	vec r = load(run->narrow[0] + i), g = load(run->narrow[1] + i);
	vec b = load(run->narrow[2] + i);

	log_lut_locate_row(temps, log_lut, 0, r, g, b);
	log_lut_locate_row(temps, log_lut, 1, r, g, b);
	log_lut_locate_row(temps, log_lut, 2, r, g, b);
}

static __always_inline void log_lut_evaluate(u32 *temps, size_t i, struct vckms_run *run,
					     const struct vckms_log_lut *log_lut)
{
#pragma GCC unroll 3
	for (int c = 0; c < COLORS; c++)
		store(run->narrow[c] + i, log_lut_value(temp(2 * c), log_lut));
}

static void log_lut_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_log_lut log_lut = stage->log_lut;

	two_passes(run->wide, n, log_lut_locate, log_lut_evaluate, run, &log_lut);
}

static __always_inline void wide_log_lut_locate(u32 *temps, size_t i, const s64 *in, u32 *out,
						const struct vckms_log_lut *log_lut)
{
	const unsigned int shift = WIDE_EXTRA_BITS + LOG_LUT_TOP;
	vec low, high, one = splat(1);

	load_wide(in + i, (1U << (shift - 1)) - 1, &low, &high);
	high = lesser(high << (32 - shift) | low >> shift, splat(log_lut->limit));
	low <<= 32 - shift;
	log_lut_find_piece(temps, log_lut, if_less(high, one, low >> 1, high),
			   if_less(high, one, splat(0), low),
			   if_less(high, one, splat(31), splat(0)));
}

static __always_inline void wide_log_lut_evaluate(u32 *temps, size_t i, const s64 *in, u32 *out,
						  const struct vckms_log_lut *log_lut)
{
	store(out + i, log_lut_value(temps, log_lut));
}

static void wide_log_lut_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_log_lut log_lut = stage->log_lut;

	/* The two temps fit in the wide alpha, which is idle since alpha is narrow by now. */
	for (int c = 0; c < COLORS; c++)
		two_passes(run->wide[ALPHA], n, wide_log_lut_locate, wide_log_lut_evaluate,
			   run->wide[c], run->narrow[c], &log_lut);
}
