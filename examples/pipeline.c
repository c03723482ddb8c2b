// SPDX-License-Identifier: GPL-2.0
/*
 * How to use a plane's colour pipelines without knowing the driver.
 *
 * Each value of the plane's COLOR_PIPELINE enum, but for 0 ("Bypass"), is the
 * ID of a colorop, and NEXT leads from there to the rest of that pipeline. The
 * order is fixed. A pipeline suits us if our steps occur in it in their order,
 * and every colorop that is left over can be bypassed.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "pipeline.h"

FILE *pipeline_log;

/* The value of a property that the colorop's type guarantees. */
static uint64_t get(struct kms *kms, uint32_t colorop, const char *name)
{
	uint64_t value;

	if (!kms_get(kms, colorop, name, &value))
		errx(1, "colorop %u has no property \"%s\"", colorop, name);
	return value;
}

static bool can_do(struct kms *kms, uint32_t colorop, const struct step *step)
{
	if (step->fixed && kms_find_enum(kms, colorop, "FIXED_MATRIX_TYPE", step->fixed, NULL))
		return true;
	if (!step->name || step->type == COLOROP_FIXED_MATRIX || get(kms, colorop, "TYPE") != step->type)
		return false;
	return step->type != DRM_COLOROP_1D_CURVE ||
	       kms_find_enum(kms, colorop, "CURVE_1D_TYPE", step->curve, NULL);
}

static bool suits(struct kms *kms, uint32_t first, const struct step *step)
{
	for (uint32_t colorop = first; colorop; colorop = get(kms, colorop, "NEXT")) {
		if (can_do(kms, colorop, step))
			step++;
		else if (!kms_get(kms, colorop, "BYPASS", NULL))
			return false;
	}
	return !step->name;
}

/* S31.32 in sign and magnitude, not two's complement. */
static uint64_t to_fixed(double value)
{
	return (uint64_t)(value < 0) << 63 | llround(fabs(value) * 0x1p32);
}

static uint32_t to_code(double value, uint32_t max)
{
	return llround(fmin(fmax(value, 0), 1) * max);
}

uint32_t to_pixel(const double rgb[3], int bits)
{
	uint32_t pixel = 0;

	for (int c = 0; c < 3; c++)
		pixel = pixel << bits | to_code(rgb[c], (1 << bits) - 1);
	return pixel;
}

static void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		err(1, "no memory for a LUT");
	return memory;
}

static void set_matrix(struct kms *kms, uint32_t colorop, const struct step *step)
{
	struct drm_color_ctm_3x4 ctm;

	for (int i = 0; i < 12; i++)
		ctm.matrix[i] = to_fixed(step->matrix[i / 4][i % 4]);
	kms_set_blob(kms, colorop, "DATA", &ctm, sizeof(ctm));
}

static void set_lut(struct kms *kms, uint32_t colorop, const struct step *step)
{
	size_t n = get(kms, colorop, "SIZE");
	size_t count = step->type == DRM_COLOROP_3D_LUT ? n * n * n : n;
	struct drm_color_lut32 *lut = allocate(count, sizeof(*lut));
	double last = n - 1;

	for (size_t i = 0; i < count; i++) {
		/* In a 3D LUT, red changes fastest and blue slowest. */
		double rgb[3] = { i % n / last, i / n % n / last, i / n / n / last };

		if (step->type == DRM_COLOROP_3D_LUT)
			step->lut3d(rgb);
		else
			rgb[0] = rgb[1] = rgb[2] = step->lut1d(i / last);
		lut[i].red = to_code(rgb[0], UINT32_MAX);
		lut[i].green = to_code(rgb[1], UINT32_MAX);
		lut[i].blue = to_code(rgb[2], UINT32_MAX);
	}
	kms_set_blob(kms, colorop, "DATA", lut, count * sizeof(*lut));
	free(lut);
}

static void set_step(struct kms *kms, uint32_t colorop, const struct step *step)
{
	switch (get(kms, colorop, "TYPE")) {
	case COLOROP_FIXED_MATRIX:
		kms_set_enum(kms, colorop, "FIXED_MATRIX_TYPE", step->fixed);
		break;
	case DRM_COLOROP_1D_CURVE:
		kms_set_enum(kms, colorop, "CURVE_1D_TYPE", step->curve);
		break;
	case DRM_COLOROP_MULTIPLIER:
		kms_set(kms, colorop, "MULTIPLIER", to_fixed(step->multiplier));
		break;
	case DRM_COLOROP_CTM_3X4:
		set_matrix(kms, colorop, step);
		break;
	case DRM_COLOROP_1D_LUT:
	case DRM_COLOROP_3D_LUT:
		set_lut(kms, colorop, step);
		break;
	}
}

static void program(struct kms *kms, uint32_t first, const struct step *step)
{
	for (uint32_t colorop = first; colorop; colorop = get(kms, colorop, "NEXT")) {
		bool used = can_do(kms, colorop, step);

		/* Set it either way: a colorop keeps what the last client left in it. */
		if (kms_get(kms, colorop, "BYPASS", NULL))
			kms_set(kms, colorop, "BYPASS", !used);
		if (used && pipeline_log)
			fprintf(pipeline_log, "  colorop %3u: %s\n", colorop, step->name);
		if (used)
			set_step(kms, colorop, step++);
	}
}

bool pipeline_set(struct kms *kms, uint32_t owner, const struct step *steps)
{
	const drmModePropertyRes *pipelines = kms_property(kms, owner, "COLOR_PIPELINE");
	bool found = false;

	for (int i = 0; pipelines && i < pipelines->count_enums && !found; i++) {
		uint32_t first = pipelines->enums[i].value;

		found = first && suits(kms, first, steps);
		if (found) {
			kms_set(kms, owner, "COLOR_PIPELINE", first);
			program(kms, first, steps);
		}
	}
	return found;
}

bool gamma_set(struct kms *kms, double (*curve)(double value, int channel))
{
	struct drm_color_lut *lut;
	uint64_t n;

	if (!kms_get(kms, kms->crtc, "GAMMA_LUT_SIZE", &n))
		return false;
	lut = allocate(n, sizeof(*lut));
	for (size_t i = 0; i < n; i++) {
		lut[i].red = to_code(curve(i / (n - 1.0), 0), UINT16_MAX);
		lut[i].green = to_code(curve(i / (n - 1.0), 1), UINT16_MAX);
		lut[i].blue = to_code(curve(i / (n - 1.0), 2), UINT16_MAX);
	}
	kms_set_blob(kms, kms->crtc, "GAMMA_LUT", lut, n * sizeof(*lut));
	free(lut);
	return true;
}
