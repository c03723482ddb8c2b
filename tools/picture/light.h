/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Light
 *
 * A &struct space says what codes mean. tags.c makes one of a picture's tags or of a signal, and
 * monitor.c of a signal on a monitor. A &struct decoder then turns codes into light, which is
 * always CIE XYZ in cd/m2, and two lights have a difference.
 */
#ifndef VCKMSCTL_LIGHT_H
#define VCKMSCTL_LIGHT_H

#include <lcms2_plugin.h>

#include "picture.h"

/* This is a colour in the first three lanes of a vector. */
typedef float __attribute__((vector_size(16))) colour_t;

struct xy {
	double x, y;
};

#define D65 ((struct xy) { 0.3127, 0.3290 })

struct primaries {
	struct xy white, rgb[3];
};

enum curve { CURVE_SRGB, CURVE_POWER, CURVE_PROFILE, CURVE_PQ, CURVE_HLG };

/**
 * struct space - how codes become light
 * @curve: the transfer function; with all but PQ and HLG, the highest code is SDR's white
 * @gamma: the exponent of CURVE_POWER
 * @tones: the cmsToneCurves of red, green and blue for CURVE_PROFILE, which are never freed
 * @limited: black is at 16/256 of the codes, and white at 235/256
 * @to_xyz: takes linear RGB to XYZ, with Y = 1 for white
 * @clips: the light is clipped to what a panel can give
 * @panel: the same as @to_xyz for that panel's primaries
 * @peak: the most cd/m2 of the panel's white, or 0 for no limit
 */
struct space {
	enum curve curve;
	double gamma;
	const void *tones[3];
	bool limited;
	cmsMAT3 to_xyz;
	bool clips;
	cmsMAT3 panel;
	double peak;
};

extern const struct primaries bt709;

/* Returns false, and leaves @to_xyz alone, unless the white lies within the primaries. */
bool matrix_of_primaries(const struct primaries *primaries, cmsMAT3 *to_xyz);
struct space srgb_space(void);
bool is_same_space(const struct space *a, const struct space *b);
/*
 * An SDR signal does not say which curve it has. This tells whether the space of a @picture is one
 * that such a @signal, which is taken to have sRGB's curve, may have.
 */
bool describes(const struct space *picture, const struct space *signal);
/* Gives @space the curves and the primaries of an ICC profile. Returns NULL, or why it cannot. */
const char *read_profile(const void *profile, size_t size, struct space *space);

struct decoder;

/* Returns a decoder of codes of 8 or 16 @bits, to be freed; or NULL. @white is SDR's, in cd/m2. */
struct decoder *new_decoder(const struct space *space, unsigned int bits, double white);
colour_t decode(struct decoder *decoder, const unsigned int codes[3]);

colour_t light_of(double nits, struct xy xy);
/* Black has no chromaticity, and gets D65's. */
struct xy chromaticity(colour_t light);
/* Returns the difference of ITU-R BT.2124, of which 1 can just be seen. */
float delta_e_itp(colour_t a, colour_t b);
/* Returns CIEDE2000, for a viewer who is adapted to D65 at @white cd/m2. */
double delta_e_2000(colour_t a, colour_t b, double white);

#endif
