/* SPDX-License-Identifier: GPL-2.0 */
/* Says what should happen to a plane's colours, and finds hardware to do it. */
#ifndef PIPELINE_H
#define PIPELINE_H

#include "kms.h"

/* One step of a transform. A list of them ends with one that has no name. */
struct step {
	const char *name;
	enum drm_colorop_type type;
	union {
		const char *curve;		/* as CURVE_1D_TYPE names it */
		double multiplier;
		double matrix[3][4];
		/* LUTs are functions on [0, 1], to be sampled at the hardware's size. */
		double (*lut1d)(double value);
		void (*lut3d)(double rgb[3]);
	};
};

/*
 * Adds to the next commit what makes @plane apply @steps, and prints its
 * choice. False if none of the plane's pipelines can. Needs
 * DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE.
 */
bool pipeline_set(struct kms *kms, uint32_t plane, const struct step *steps);

/* Adds a GAMMA_LUT, which applies after blending, to the next commit. */
void gamma_set(struct kms *kms, double (*encode)(double light));

#endif
