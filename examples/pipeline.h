/* SPDX-License-Identifier: GPL-2.0 */
/* Says what should happen to a plane's colours, and finds hardware to do it. */
#ifndef PIPELINE_H
#define PIPELINE_H

#include <stdio.h>

#include "kms.h"

/* This is the TYPE of a "Fixed Matrix", which DRM's headers have only from Linux 7.4. */
#define COLOROP_FIXED_MATRIX 5

/* One step of a transform. A list of them ends with one that has no name. */
struct step {
	const char *name;
	unsigned int type;	/* DRM_COLOROP_*, or COLOROP_FIXED_MATRIX */
	union {
		const char *curve;		/* as CURVE_1D_TYPE names it */
		double multiplier;
		double matrix[3][4];
		/* LUTs are functions on [0, 1], to be sampled at the hardware's size. */
		double (*lut1d)(double value);
		void (*lut3d)(double rgb[3]);
	};
	/* The FIXED_MATRIX_TYPE that can do this step. A 3x4 matrix may have one too. */
	const char *fixed;
};

/* If this is set, pipeline_set() says there which colorop does each step. */
extern FILE *pipeline_log;

/*
 * Adds to the next commit what makes a plane or a CRTC apply @steps. False if none of its
 * pipelines can, as when the client lacks the cap that shows them.
 */
bool pipeline_set(struct kms *kms, uint32_t owner, const struct step *steps);

/* Adds a GAMMA_LUT, which applies after blending, to the next commit. False if there is none. */
bool gamma_set(struct kms *kms, double (*curve)(double value, int channel));

/* Clips a colour to [0, 1], and packs it as XRGB with @bits a channel. */
uint32_t to_pixel(const double rgb[3], int bits);

#endif
