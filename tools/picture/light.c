// SPDX-License-Identifier: GPL-2.0
/*
 * This file turns codes into light, and measures the difference between two lights.
 *
 * Little CMS has CIEDE2000, ICC profiles and the algebra. Its transforms are relative to a white
 * and have neither HLG nor ITP, so pixels are decoded here.
 */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "light.h"

/* The table of PQ has 2^STEP_BITS straight pieces to an octave, which cost under 0.002 ITP. */
#define STEP_BITS	7
#define FRACTION_BITS	(FLT_MANT_DIG - 1 - STEP_BITS)
#define DARKEST_OCTAVE	(-40)
#define OCTAVES		56
#define DARKEST		0x1p-40f
#define BRIGHTEST	65000.0f

typedef int32_t __attribute__((vector_size(16))) lanes_t;

const struct primaries bt709 = { { 0.3127, 0.3290 }, { { 0.64, 0.33 }, { 0.3, 0.6 }, { 0.15, 0.06 } } };

/**
 * struct decoder - a space, made ready for many pixels
 * @space: the space
 * @most: the highest code
 * @white: the cd/m2 of SDR's white
 * @to_panel: the columns of the matrix from the signal's RGB to the panel's
 * @to_xyz: the columns of the matrix from the panel's RGB, or else the signal's
 * @stride: how far apart the channels are in @table: 0 if they share a curve
 * @table: the linear value of each code, or 0 until it is first needed
 */
struct decoder {
	struct space space;
	unsigned int most;
	double white;
	colour_t to_panel[3], to_xyz[3];
	size_t stride;
	float table[];
};

bool matrix_of_primaries(const struct primaries *primaries, cmsMAT3 *to_xyz)
{
	const struct xy *w = &primaries->white;
	cmsVEC3 white, scale;
	cmsMAT3 matrix;

	if (w->y <= 0)
		return false;
	_cmsVEC3init(&white, w->x / w->y, 1, (1 - w->x - w->y) / w->y);
	for (int c = 0; c < 3; c++) {
		matrix.v[0].n[c] = primaries->rgb[c].x;
		matrix.v[1].n[c] = primaries->rgb[c].y;
		matrix.v[2].n[c] = 1 - primaries->rgb[c].x - primaries->rgb[c].y;
	}
	if (!_cmsMAT3solve(&scale, &matrix, &white) || scale.n[0] <= 0 || scale.n[1] <= 0 ||
	    scale.n[2] <= 0)
		return false;

	for (int i = 0; i < 9; i++)
		to_xyz->v[i / 3].n[i % 3] = matrix.v[i / 3].n[i % 3] * scale.n[i % 3];
	return true;
}

struct space srgb_space(void)
{
	struct space space = { .curve = CURVE_SRGB };

	matrix_of_primaries(&bt709, &space.to_xyz);
	return space;
}

static bool has_same_primaries(const struct space *a, const struct space *b, double slack)
{
	for (int i = 0; i < 9; i++)
		if (fabs(a->to_xyz.v[i / 3].n[i % 3] - b->to_xyz.v[i / 3].n[i % 3]) > slack)
			return false;
	return true;
}

bool is_same_space(const struct space *a, const struct space *b)
{
	return a->curve == b->curve && (a->curve != CURVE_POWER || a->gamma == b->gamma) &&
	       (a->curve != CURVE_PROFILE || *a->tones == *b->tones) && a->limited == b->limited &&
	       a->clips == b->clips && has_same_primaries(a, b, 0);
}

bool describes(const struct space *picture, const struct space *signal)
{
	return signal->curve == CURVE_SRGB && picture->curve == CURVE_POWER && picture->gamma > 1.7 &&
	       picture->gamma < 2.9 && picture->limited == signal->limited &&
	       has_same_primaries(picture, signal, 0.001);
}

static cmsCIEXYZ to_cms(colour_t light)
{
	return (cmsCIEXYZ) { light[0], light[1], light[2] };
}

/* A profile's colours are adapted to D50. Its white is shown as D65. */
const char *read_profile(const void *data, size_t size, struct space *space)
{
	static const cmsTagSignature tags[3][2] = {
		{ cmsSigRedColorantTag, cmsSigRedTRCTag },
		{ cmsSigGreenColorantTag, cmsSigGreenTRCTag },
		{ cmsSigBlueColorantTag, cmsSigBlueTRCTag },
	};
	cmsHPROFILE profile = cmsOpenProfileFromMem(data, size);
	bool grey = profile && cmsGetColorSpace(profile) == cmsSigGrayData;
	cmsCIEXYZ d65 = to_cms(light_of(1, D65)), adapted;
	int c;

	*space = srgb_space();
	space->curve = CURVE_PROFILE;
	for (c = 0; profile && c < 3; c++) {
		const cmsCIEXYZ *colorant = cmsReadTag(profile, tags[c][0]);

		space->tones[c] = cmsDupToneCurve(cmsReadTag(profile, grey ? cmsSigGrayTRCTag : tags[c][1]));
		if (!space->tones[c] || (!grey && !colorant))
			break;
		if (grey)
			continue;
		cmsAdaptToIlluminant(&adapted, cmsD50_XYZ(), &d65, colorant);
		space->to_xyz.v[0].n[c] = adapted.X;
		space->to_xyz.v[1].n[c] = adapted.Y;
		space->to_xyz.v[2].n[c] = adapted.Z;
	}
	if (profile)
		cmsCloseProfile(profile);
	return c < 3 ? "its ICC profile is damaged, or is not made of curves and a matrix" : NULL;
}

static void put_columns(colour_t columns[3], const cmsMAT3 *matrix)
{
	for (int i = 0; i < 9; i++)
		columns[i % 3][i / 3] = matrix->v[i / 3].n[i % 3];
}

static colour_t transform(const colour_t columns[3], colour_t colour)
{
	return columns[0] * colour[0] + columns[1] * colour[1] + columns[2] * colour[2];
}

/* What is not a number becomes @least. */
static colour_t clamp(colour_t colour, float least, float most)
{
	for (int c = 0; c < 4; c++)
		colour[c] = colour[c] > least ? colour[c] : least;
	for (int c = 0; c < 4; c++)
		colour[c] = colour[c] < most ? colour[c] : most;
	return colour;
}

struct decoder *new_decoder(const struct space *space, unsigned int bits, double white)
{
	size_t codes = 1 << bits, stride = space->curve == CURVE_PROFILE ? codes : 0;
	struct decoder *decoder = calloc(1, sizeof(*decoder) + (codes + 2 * stride) * sizeof(float));
	cmsMAT3 from_xyz, to_panel;

	if (!decoder)
		return NULL;
	*decoder = (struct decoder) { *space, .most = codes - 1, .white = white, .stride = stride };
	decoder->space.clips = space->clips && _cmsMAT3inverse(&space->panel, &from_xyz);
	decoder->space.peak = space->peak ?: INFINITY;
	if (decoder->space.clips) {
		_cmsMAT3per(&to_panel, &from_xyz, &space->to_xyz);
		put_columns(decoder->to_panel, &to_panel);
	}
	put_columns(decoder->to_xyz, decoder->space.clips ? &space->panel : &space->to_xyz);
	return decoder;
}

static double to_linear(const struct decoder *decoder, unsigned int channel, unsigned int code)
{
	const struct space *space = &decoder->space;
	double x = (double)code / decoder->most;

	if (space->limited)
		x = fmin(fmax((code * 256.0 / (decoder->most + 1) - 16) / 219, 0), 1);

	switch (space->curve) {
	case CURVE_PQ:
		return pq_to_nits(x);
	case CURVE_HLG:
		return hlg_to_scene(x);
	case CURVE_POWER:
		return decoder->white * pow(x, space->gamma);
	case CURVE_PROFILE:
		return decoder->white * cmsEvalToneCurveFloat(space->tones[channel], x);
	default:
		return decoder->white * srgb_to_linear(x);
	}
}

static inline float look_up(struct decoder *decoder, unsigned int channel, unsigned int code)
{
	float *entry = &decoder->table[channel * decoder->stride + code];

	/* Black is kept as a negative zero, so that it too is worked out only once. */
	if (__builtin_expect(!memcmp(entry, &(float) { 0 }, sizeof(*entry)), false))
		*entry = (float)to_linear(decoder, channel, code) ?: -0.0f;
	return *entry;
}

colour_t decode(struct decoder *decoder, const unsigned int codes[3])
{
	colour_t rgb = {
		look_up(decoder, 0, codes[0]), look_up(decoder, 1, codes[1]), look_up(decoder, 2, codes[2]),
	};

	if (decoder->space.curve == CURVE_HLG)
		rgb *= hlg_gain(rgb[0], rgb[1], rgb[2]);
	if (decoder->space.clips)
		rgb = clamp(transform(decoder->to_panel, rgb), 0, decoder->space.peak);
	return transform(decoder->to_xyz, rgb);
}

colour_t light_of(double nits, struct xy xy)
{
	cmsCIEXYZ light;

	cmsxyY2XYZ(&light, &(cmsCIExyY) { xy.x, xy.y, nits });
	return (colour_t) { light.X, light.Y, light.Z };
}

struct xy chromaticity(colour_t light)
{
	cmsCIEXYZ xyz = to_cms(light);
	cmsCIExyY xyy;

	if (light[1] <= 0)
		return D65;
	cmsXYZ2xyY(&xyy, &xyz);
	return (struct xy) { xyy.x, xyy.y };
}

/* The upper bits of a float number the pieces of each octave, and the rest say how far along it is. */
static float pq_table[(OCTAVES << STEP_BITS) + 1];
static colour_t xyz_to_lms[3];

static void prepare_itp(void)
{
	static const struct primaries bt2020 = {
		{ 0.3127, 0.3290 }, { { 0.708, 0.292 }, { 0.170, 0.797 }, { 0.131, 0.046 } },
	};
	static const cmsMAT3 rgb_to_lms = { {
		{ { 1688 / 4096.0, 2146 / 4096.0, 262 / 4096.0 } },
		{ { 683 / 4096.0, 2951 / 4096.0, 462 / 4096.0 } },
		{ { 99 / 4096.0, 309 / 4096.0, 3688 / 4096.0 } },
	} };
	cmsMAT3 to_xyz, to_rgb, to_lms;

	matrix_of_primaries(&bt2020, &to_xyz);
	_cmsMAT3inverse(&to_xyz, &to_rgb);
	_cmsMAT3per(&to_lms, &rgb_to_lms, &to_rgb);
	put_columns(xyz_to_lms, &to_lms);

	for (int i = 0; i <= OCTAVES << STEP_BITS; i++)
		pq_table[i] = nits_to_pq(ldexp(1 + ldexp(i % (1 << STEP_BITS), -STEP_BITS),
					       DARKEST_OCTAVE + (i >> STEP_BITS)));
}

static inline colour_t encoded_lms(colour_t light)
{
	lanes_t bits = (lanes_t)clamp(transform(xyz_to_lms, light), DARKEST, BRIGHTEST);
	lanes_t at = (bits >> FRACTION_BITS) - ((DARKEST_OCTAVE + FLT_MAX_EXP - 1) << STEP_BITS);
	colour_t along = __builtin_convertvector(bits & ((1 << FRACTION_BITS) - 1), colour_t);
	colour_t below = { pq_table[at[0]], pq_table[at[1]], pq_table[at[2]] };
	colour_t above = { pq_table[at[0] + 1], pq_table[at[1] + 1], pq_table[at[2] + 1] };

	return below + (above - below) * (along / (1 << FRACTION_BITS));
}

/* These are the columns of ICtCp's matrix, with Ct halved. */
static const colour_t lms_to_itp[3] = {
	{ 0.5f, 3305 / 4096.0f, 17933 / 4096.0f },
	{ 0.5f, -6806.5f / 4096, -17390 / 4096.0f },
	{ 0, 3501.5f / 4096, -543 / 4096.0f },
};

float delta_e_itp(colour_t a, colour_t b)
{
	colour_t step;

	if (!pq_table[0])
		prepare_itp();
	step = transform(lms_to_itp, encoded_lms(a) - encoded_lms(b));
	step *= step;
	return 720 * sqrtf(step[0] + step[1] + step[2]);
}

double delta_e_2000(colour_t a, colour_t b, double white)
{
	cmsCIEXYZ xyz[] = { to_cms(a), to_cms(b), to_cms(light_of(white, D65)) };
	cmsCIELab lab[2];

	for (int i = 0; i < 2; i++)
		cmsXYZ2Lab(&xyz[2], &lab[i], &xyz[i]);
	return cmsCIE2000DeltaE(&lab[0], &lab[1], 1, 1, 1);
}
