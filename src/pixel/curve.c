// SPDX-License-Identifier: GPL-2.0
/*
 * This file fits polynomials to the transfer functions when the module loads. The goal is a few
 * multiplications for each value in place of a power, without losing precision near black, where
 * the curves bend most.
 *
 * So a curve is cut into pieces as floating point cuts the number line: each octave of the input
 * has equally many. The input's top bit finds the octave, the next bits find the piece, and the
 * rest are the position t in it, from 0 to 1.
 *
 * Take the sRGB EOTF at 0.3. It has 32 pieces an octave, but none shorter than 1/1024, which
 * makes 64 pieces below 1/16 and 128 below 1/4. From 1/4 on each is 1/128 long, so 0.3 lies in
 * piece 128 + 6, at t = 0.4. That piece's cubic is
 *
 *	0.0717011772 + 0.0038206665 t + 0.0000593805 t^2 + 0.0000001746 t^3
 *
 * which gives 0.07323895589, where the formula gives 0.07323895588.
 *
 * Every curve has such cubics, for wide values. The curves from linear light also have
 * quadratics, which are coarser and faster: struct vckms_encode for sRGB and BT.2020, and struct
 * vckms_log_lut for PQ and the gammas.
 */
#include "stage.h"

#define Q56(numerator, denominator) vckms_ratio(numerator, denominator, Q56_SHIFT)
#define PQ_PEAK 125

/*
 * A power law is y = (1 + offset) x^exponent - offset from @knee up, and y = slope x below it.
 * All members are in Q56.
 */
struct power_law {
	s64 exponent, inverse_exponent, offset, inverse_gain, slope;
	s64 knee, encoded_knee;
};

/* The pure powers are the last curves, and each is followed by its inverse. */
#define GAMMAS		((VCKMS_CURVE_COUNT - VCKMS_CURVE_GAMMA22) / 2)
#define GAMMA_OF(curve)	(((curve) - VCKMS_CURVE_GAMMA22) / 2)

static struct power_law srgb, bt2020, gammas[GAMMAS];

/* These are the constants of SMPTE ST 2084, in Q56. */
static struct {
	s64 m1, m2, inverse_m1, inverse_m2, c1, c2, c3;
} pq;

/*
 * The number of pieces in an octave follows from a curve's fourth derivative, and
 * the number of octaves from where its knee is or its output stops mattering.
 * A piece must end at the largest input, which has @top bits; for 125 that takes
 * 6 octave bits.
 */
#define PIECES(bits, shortest, top) ((s64 [((top) - (shortest) - (bits) + 1) << (bits)][4]) {})
#define SHAPE(bits, shortest, top) { \
	.octave_bits = bits, \
	.log_shortest = shortest, \
	.pieces = PIECES(bits, shortest, top), \
	.doubles = PIECES(bits, shortest, top), \
}

static struct vckms_wide_curve curves[VCKMS_CURVE_COUNT] = {
	[VCKMS_CURVE_SRGB_EOTF] = SHAPE(5, 34, 45),
	[VCKMS_CURVE_SRGB_INV_EOTF] = SHAPE(6, 29, 45),
	[VCKMS_CURVE_PQ_125_EOTF] = SHAPE(8, 23, 45),
	[VCKMS_CURVE_PQ_125_INV_EOTF] = SHAPE(6, 0, 51),
	[VCKMS_CURVE_BT2020_INV_OETF] = SHAPE(5, 35, 45),
	[VCKMS_CURVE_BT2020_OETF] = SHAPE(6, 32, 45),
	[VCKMS_CURVE_GAMMA22] = SHAPE(6, 18, 45),
	[VCKMS_CURVE_GAMMA22_INV] = SHAPE(5, 0, 45),
	[VCKMS_CURVE_GAMMA24] = SHAPE(6, 18, 45),
	[VCKMS_CURVE_GAMMA24_INV] = SHAPE(5, 0, 45),
	[VCKMS_CURVE_GAMMA26] = SHAPE(6, 18, 45),
	[VCKMS_CURVE_GAMMA26_INV] = SHAPE(5, 0, 45),
};

static struct vckms_encode srgb_encode __aligned(CACHE_LINE), bt2020_encode __aligned(CACHE_LINE);
static u32 pq_log_lut[LOG_LUT_OCTAVES][ENCODE_PIECES][4] __aligned(CACHE_LINE);
static u32 gamma_log_luts[GAMMAS][LOG_LUT_OCTAVES][ENCODE_PIECES][4] __aligned(CACHE_LINE);

static s64 q56_mul(s64 a, s64 b)
{
	return mul_round(a, b, Q56_SHIFT);
}

static s64 power_encode(const struct power_law *law, s64 x)
{
	return q56_mul(Q56_ONE + law->offset, vckms_power(x, law->exponent)) - law->offset;
}

static s64 power_decode(const struct power_law *law, s64 y)
{
	return vckms_power(q56_mul(y + law->offset, law->inverse_gain), law->inverse_exponent);
}

static s64 pq_encode(s64 x)
{
	s64 y = vckms_power(div_s64(x, PQ_PEAK), pq.m1);

	return vckms_power(Q56(pq.c1 + q56_mul(pq.c2, y), Q56_ONE + q56_mul(pq.c3, y)), pq.m2);
}

static s64 pq_decode(s64 y)
{
	s64 e = vckms_power(y, pq.inverse_m2);

	return PQ_PEAK * vckms_power(Q56(e - pq.c1, pq.c2 - q56_mul(pq.c3, e)), pq.inverse_m1);
}

/* Evaluates the curve as if it had no linear segment, from Q56 to Q56. */
static s64 evaluate(enum vckms_curve curve, s64 x)
{
	switch (curve) {
	case VCKMS_CURVE_SRGB_EOTF:
		return power_decode(&srgb, x);
	case VCKMS_CURVE_SRGB_INV_EOTF:
		return power_encode(&srgb, x);
	case VCKMS_CURVE_PQ_125_EOTF:
		return pq_decode(x);
	case VCKMS_CURVE_PQ_125_INV_EOTF:
		return pq_encode(x);
	case VCKMS_CURVE_BT2020_INV_OETF:
		return power_decode(&bt2020, x);
	case VCKMS_CURVE_BT2020_OETF:
		return power_encode(&bt2020, x);
	default:
		return (curve % 2 ? power_encode : power_decode)(&gammas[GAMMA_OF(curve)], x);
	}
}

static s64 to_wide(s64 q56)
{
	return shift_round(q56, Q56_SHIFT - WIDE_BITS);
}

/* Fits each cubic at 0, 1/4, 3/4 and 1 of its piece: Chebyshev points, with ends that meet. */
static void fit_pieces(enum vckms_curve type)
{
	const struct vckms_wide_curve *curve = &curves[type];
	s64 (*piece)[4] = curve->pieces;
	const unsigned int extra = Q56_SHIFT - WIDE_BITS;
	s64 start = evaluate(type, 0), length = 1LL << curve->log_shortest;

	for (s64 x = 0; x < curve->limit; x += length, piece++) {
		s64 a, b, c;

		if (x == length << (curve->octave_bits + 1))
			length *= 2;
		a = evaluate(type, (4 * x + length) << (extra - 2)) - start;
		b = evaluate(type, (4 * x + 3 * length) << (extra - 2)) - start;
		c = evaluate(type, (x + length) << extra) - start;

		(*piece)[0] = to_wide(start);
		start += c;
		/* What is left when the chord is taken out is small enough to scale up. */
		a -= c / 4;
		b -= c / 4 * 3;
		(*piece)[1] = to_wide(2 * (c + div_s64(24 * a - 8 * b, 3)));
		(*piece)[2] = to_wide(4 * div_s64(40 * b - 56 * a, 3));
		(*piece)[3] = to_wide(8 * div_s64(32 * (a - b), 3));
	}
	(*piece)[0] = curve->peak;

	for (size_t i = 0; i <= piece - curve->pieces; i++) {
		const s64 last = curve->pieces[i][3];

		for (int k = 0; k < 3; k++)
			curve->doubles[i][k] = curve->pieces[i][k] + INTEGER_BIAS;
		curve->doubles[i][3] = last < 0 ? double_bits(-last) | BIT_ULL(63) : double_bits(last);
	}
}

static s64 to_narrow(s64 q56)
{
	return shift_round(q56, Q56_SHIFT - NARROW_BITS);
}

/* Fits piece[0] + t (piece[1] / 2 - t piece[2]) to three Q56 points of a concave curve. */
static void fit_quadratic(u32 *piece, s64 start, s64 middle, s64 end)
{
	piece[0] = to_narrow(start);
	piece[1] = 2 * to_narrow(4 * (middle - start) - (end - start));
	piece[2] = to_narrow(max_t(s64, 4 * (middle - start) - 2 * (end - start), 0));
}

/* Pieces past the curve's limit are left out. */
static void fit_log_lut(u32 (*pieces)[ENCODE_PIECES][4], enum vckms_curve type)
{
	const s64 limit = curves[type].limit << (Q56_SHIFT - WIDE_BITS);

	for (int octave = 0; octave < LOG_LUT_OCTAVES - 1; octave++) {
		const s64 length = Q56_ONE << (LOG_LUT_TOP - ENCODE_PIECE_BITS) >> octave;
		s64 x = ENCODE_PIECES * length;

		for (int i = 0; i < ENCODE_PIECES && x <= limit; i++, x += length)
			fit_quadratic(pieces[octave][i], evaluate(type, x),
				      evaluate(type, x + length / 2), evaluate(type, x + length));
	}
	pieces[LOG_LUT_OCTAVES - 1][0][0] = to_narrow(evaluate(type, 0));
}

/* The pieces give m^exponent / 2 for m in [1,2), which is narrow. */
static void fit_encode(struct vckms_encode *encode, const struct power_law *law)
{
	const s64 length = Q56_ONE / ENCODE_PIECES;

	for (int i = 0; i < ENCODE_PIECES; i++) {
		s64 m = Q56_ONE + i * length;
		u32 piece[3];

		fit_quadratic(piece, vckms_power(m, law->exponent) / 2,
			      vckms_power(m + length / 2, law->exponent) / 2,
			      vckms_power(m + length, law->exponent) / 2);
		for (int k = 0; k < 3; k++)
			encode->piece[k][i] = piece[k];
	}
	/* A narrow 1.0 has one leading zero. These entries are halved, as the pieces are. */
	for (int zeros = 1; zeros < 32; zeros++) {
		encode->octave[zeros] =
			to_narrow((power_encode(law, Q56_ONE >> (zeros - 1)) + law->offset) / 2);
		for (int i = 0; i < ENCODE_PIECES; i++) {
			u32 *entry = encode->by_piece[(FLOAT_BIAS + 31 - zeros) % 32][i];

			for (int k = 0; k < 3; k++)
				entry[k] = encode->piece[k][i];
			entry[3] = encode->octave[zeros];
		}
	}
	encode->offset = encode->octave[1] * 2 - NARROW_ONE;
	encode->knee = to_narrow(law->knee);
	encode->slope = shift_round(law->slope, Q56_SHIFT - ENCODE_SLOPE_BITS);
}

static void define_power_law(struct power_law *law, enum vckms_curve decode,
			     enum vckms_curve encode)
{
	law->inverse_exponent = Q56(Q56_ONE, law->exponent);
	law->inverse_gain = Q56(Q56_ONE, Q56_ONE + law->offset);
	curves[encode].knee = to_wide(law->knee);
	curves[encode].slope = law->slope;
	curves[decode].knee = to_wide(law->encoded_knee);
	curves[decode].slope = Q56(Q56_ONE, law->slope);
}

void vckms_curves_init(void)
{
	/* IEC 61966-2-1 */
	srgb.exponent = Q56(10, 24);
	srgb.offset = Q56(55, 1000);
	srgb.slope = Q56(1292, 100);
	srgb.knee = Q56(31308, 10000000);
	srgb.encoded_knee = Q56(4045, 100000);
	define_power_law(&srgb, VCKMS_CURVE_SRGB_EOTF, VCKMS_CURVE_SRGB_INV_EOTF);

	/* ITU-R BT.2020, table 4 */
	bt2020.exponent = Q56(45, 100);
	bt2020.offset = Q56(9929682680944LL, 100000000000000LL);
	bt2020.slope = Q56(45, 10);
	bt2020.knee = Q56(18053968510807LL, 1000000000000000LL);
	bt2020.encoded_knee = q56_mul(bt2020.knee, bt2020.slope);
	define_power_law(&bt2020, VCKMS_CURVE_BT2020_INV_OETF, VCKMS_CURVE_BT2020_OETF);

	for (int i = 0; i < GAMMAS; i++) {
		gammas[i].exponent = Q56(10, 22 + 2 * i);
		gammas[i].slope = Q56_ONE;
		define_power_law(&gammas[i], VCKMS_CURVE_GAMMA22 + 2 * i,
				 VCKMS_CURVE_GAMMA22_INV + 2 * i);
	}

	pq.m1 = Q56(2610, 16384);
	pq.m2 = Q56(2523 * 128, 4096);
	pq.inverse_m1 = Q56(Q56_ONE, pq.m1);
	pq.inverse_m2 = Q56(Q56_ONE, pq.m2);
	pq.c1 = Q56(3424, 4096);
	pq.c2 = Q56(2413 * 32, 4096);
	pq.c3 = Q56(2392 * 32, 4096);

	for (int i = 0; i < VCKMS_CURVE_COUNT; i++) {
		curves[i].limit = (i == VCKMS_CURVE_PQ_125_INV_EOTF ? PQ_PEAK : 1) * WIDE_ONE;
		curves[i].peak = (i == VCKMS_CURVE_PQ_125_EOTF ? PQ_PEAK : 1) * WIDE_ONE;
		fit_pieces(i);
	}
	fit_encode(&srgb_encode, &srgb);
	fit_encode(&bt2020_encode, &bt2020);
	fit_log_lut(pq_log_lut, VCKMS_CURVE_PQ_125_INV_EOTF);
	for (int i = 0; i < GAMMAS; i++)
		fit_log_lut(gamma_log_luts[i], VCKMS_CURVE_GAMMA22_INV + 2 * i);
}

const struct vckms_wide_curve *vckms_wide_curve(enum vckms_curve curve)
{
	return &curves[curve];
}

const struct vckms_encode *vckms_encode_curve(enum vckms_curve curve)
{
	if (curve == VCKMS_CURVE_SRGB_INV_EOTF)
		return &srgb_encode;
	return curve == VCKMS_CURVE_BT2020_OETF ? &bt2020_encode : NULL;
}

bool vckms_log_lut_curve(struct vckms_log_lut *log_lut, enum vckms_curve curve, int top)
{
	const int skipped = LOG_LUT_TOP - top;

	if (curve == VCKMS_CURVE_PQ_125_INV_EOTF)
		log_lut->pieces = (u32 *)(pq_log_lut + skipped);
	else if (curve >= VCKMS_CURVE_GAMMA22 && curve % 2)
		log_lut->pieces = (u32 *)(gamma_log_luts[GAMMA_OF(curve)] + skipped);
	else
		return false;

	log_lut->limit = min_t(s64, curves[curve].limit >> (WIDE_EXTRA_BITS + top), U32_MAX / 2);
	log_lut->black = (LOG_LUT_OCTAVES - 1 - skipped) * ENCODE_PIECES * 4;
	return true;
}
