/* SPDX-License-Identifier: GPL-2.0 */
/* These stages do the curves from linear light to a signal, in quadratic pieces. */

/* @fraction is a mantissa without its leading one. Its top bits choose the piece. */
static __always_inline vec piece_of(vec fraction)
{
	return fraction >> (32 - ENCODE_PIECE_BITS);
}

/* The other bits are the position in the piece, from 0 to 2^31. */
static __always_inline vec position_of(vec fraction)
{
	return fraction << ENCODE_PIECE_BITS >> 1;
}

/* @c2 is below 2^17, so 15 bits of @t are enough for it. */
static __always_inline vec quadratic(vec c0, vec c1, vec c2, vec t)
{
	return c0 + shift_down(mul(c1 - (c2 * (t >> 16) >> 14), t), 32);
}

/* Finishes the curve from the @power of the mantissa of @x, and that of its @octave. */
static __always_inline vec encode_finish(const struct vckms_encode *encode, vec x, vec octave,
					 vec power)
{
	vec knee = splat(encode->knee);
	/* One product serves both the power law and the linear segment. */
	vec gain = if_less(x, knee, splat(encode->slope), octave);
	vec y = shift_down(mul(if_less(x, knee, x << (NARROW_BITS - 2 - ENCODE_SLOPE_BITS), power),
			       gain), NARROW_BITS - 2);

	return if_less(x, knee, y, lesser(y - encode->offset, splat(NARROW_ONE)));
}

#if LANES == 4 || LANES == 8
/* Short vectors take longer to pick from 32 entries than to load each lane's piece. */
static __always_inline void encode_locate(u32 *temps, size_t i, u32 *values,
					  const struct vckms_encode *encode)
{
	/* Rounded down, a float starts with the octave and the piece. */
	vec x = greater(load(values + i), splat(encode->knee)), bits = to_float(x);

	store(temp(0), bits >> (FLOAT_BITS - ENCODE_PIECE_BITS - 2) & (32 * ENCODE_PIECES - 1) * 4);
	store(temp(1), x << (FLOAT_BIAS + 32 + ENCODE_PIECE_BITS - (bits >> FLOAT_BITS)) >> 1);
}

static __always_inline void encode_evaluate(u32 *temps, size_t i, u32 *values,
					    const struct vckms_encode *encode)
{
	vec c0, c1, c2, octave;

	lookup_quad((const u32 *)encode->by_piece, temp(0), &c0, &c1, &c2, &octave);
	store(values + i, encode_finish(encode, load(values + i), octave,
					quadratic(c0, c1, c2, load(temp(1)))));
}

static void encode_stage(const struct vckms_stage *stage, struct vckms_run *restrict run, u32 n)
{
	const struct vckms_encode *restrict encode = stage->encode;
	const unsigned long mode = start_rounding_down();

	for (int c = 0; c < COLORS; c++)
		two_passes(run->wide, n, encode_locate, encode_evaluate, run->narrow[c], encode);
	restore_rounding(mode);
}
#else
static __always_inline vec encode_value(const struct vckms_encode *encode, vec x)
{
	vec zeros = leading_zeros(x | 1);
	vec fraction = x << zeros << 1, piece = piece_of(fraction);
	vec power = quadratic(lookup32(encode->piece[0], piece), lookup32(encode->piece[1], piece),
			      lookup32(encode->piece[2], piece), position_of(fraction));

	return encode_finish(encode, x, lookup32(encode->octave, zeros), power);
}

static void encode_stage(const struct vckms_stage *stage, struct vckms_run *restrict run, u32 n)
{
	const struct vckms_encode *restrict encode = stage->encode;

	for (int c = 0; c < COLORS; c++)
		for_each_vector(i, n)
			store(run->narrow[c] + i, encode_value(encode, load(run->narrow[c] + i)));
}
#endif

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
	store(temp(1), position_of(fraction));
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
	const struct wide_pair x = load_as_doubles(in + i, (s64)log_lut->limit <<
							   (WIDE_EXTRA_BITS + LOG_LUT_TOP));
	const unsigned int position_bits = MANTISSA_BITS - ENCODE_PIECE_BITS;
	const u32 exponents = (2 * EXPONENT_BIAS + 1) * ENCODE_PIECES;
	const u32 first = (EXPONENT_BIAS + WIDE_BITS + LOG_LUT_TOP) * ENCODE_PIECES;
	/* The octaves run from the highest down, so the exponent is inverted. */
	vec piece = (word_at(x, 32) >> (position_bits - 32) ^ exponents) - (first ^ exponents);

	store(temp(0), lesser(piece * 4, splat(log_lut->black)));
	/* As for the sums of a log LUT's matrix, 31 bits of the mantissa count. */
	store(temp(1), word_at(x, position_bits - 31) & position_of(splat(~1U)));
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
