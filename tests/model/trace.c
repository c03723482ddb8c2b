// SPDX-License-Identifier: GPL-2.0
/* Collects the steps that model_pixel() takes, and holds an implementation's to them. */
#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "model.h"

/* How near to the end of its range a value may be marked as clamped or not. */
#define CLAMP_DOUBT	1e-5
#define WEIGHT_BOUND	1e-8

static struct model_step notes[MODEL_MAX_STEPS];
static unsigned int n_notes;
static bool noting;
static int quietness;

void model_note_quietly(bool quiet)
{
	if (noting)
		quietness += quiet ? 1 : -1;
}

struct model_step *model_note(enum model_step_type type, const double *values, unsigned int count)
{
	struct model_step *step = &notes[n_notes];

	if (!noting || quietness)
		return NULL;

	assert(n_notes++ < MODEL_MAX_STEPS);
	*step = (struct model_step){
		.type = type, .n_values = count,
		.excess_before = { -1, -1, -1, -1 }, .excess_after = { -1, -1, -1, -1 },
	};
	for (unsigned int c = 0; values && c < count; c++)
		step->value[c] = values[c];
	return step;
}

/* A value that lies exactly at an end is not clamped, but rounding may take it past. */
void model_note_clamp(double *excess, const double *values, unsigned int count, double limit)
{
	for (unsigned int c = 0; c < count; c++)
		excess[c] = fmax(-values[c], values[c] - limit) / limit;
}

static bool marks_agree(unsigned int marks, const double *excess)
{
	for (unsigned int c = 0; c < 4; c++)
		if (marks & 1 << c ? excess[c] < -CLAMP_DOUBT : excess[c] > CLAMP_DOUBT)
			return false;
	return true;
}

/* The model always has four taps, of which some may be one pixel, or have no weight. */
static const char *check_samples(const struct model_step *taps, const struct model_step *samples,
				 unsigned int count)
{
	double total = 0;

	for (const struct model_step *sample = samples; sample < samples + count; sample++) {
		const struct model_step *same = NULL;
		double weight = 0;

		for (const struct model_step *tap = taps; tap < taps + 4; tap++) {
			if (tap->x == sample->x && tap->y == sample->y) {
				same = tap;
				weight += tap->weight;
			}
		}
		if (!same || fabs(weight - sample->weight) > WEIGHT_BOUND)
			return "a sample has the wrong place or weight";
		for (unsigned int c = 0; c < 4; c++)
			if (sample->n_values != same->n_values || sample->value[c] != same->value[c])
				return "a sample has the wrong codes";
		total += sample->weight;
	}
	return fabs(total - 1) > WEIGHT_BOUND ? "a sample is missing" : NULL;
}

/* The bound is that of a chain, in steps of 16 bits; above 1 it grows with the value. */
static const char *check_step(const struct model_step *want, const struct model_step *got)
{
	static char error[128];

	if (got->type != want->type || got->n_values != want->n_values)
		return "it is another kind of step";
	for (unsigned int c = 0; c < want->n_values; c++) {
		double step = want->type == MODEL_OUTPUT ? 1 : fmax(1, fabs(want->value[c])) / 65535;
		double bound = want->type == MODEL_OPERATION || want->type >= MODEL_BLEND ?
			       MODEL_BOUND_CHAIN : MODEL_BOUND_STAGE;

		if (!(fabs(got->value[c] - want->value[c]) <= bound * step)) {
			snprintf(error, sizeof(error), "channel %u is %.9g, not %.9g", c,
				 got->value[c], want->value[c]);
			return error;
		}
	}
	if (!marks_agree(got->clamped_before, want->excess_before) ||
	    !marks_agree(got->clamped_after, want->excess_after))
		return "it marks the wrong channels as clamped";
	return NULL;
}

const char *model_check_trace(const struct model_scene *scene, uint32_t x, uint32_t y,
			      const struct model_step *steps, unsigned int count)
{
	const struct model_step *got = steps, *end = steps + count;
	const struct model_step *want = notes;
	static char message[192];
	double rgb[3];

	n_notes = 0;
	noting = true;
	model_pixel(scene, x, y, rgb);
	noting = false;

	while (want < notes + n_notes && got < end) {
		bool sampling = want->type == MODEL_SAMPLE;
		unsigned int samples = 0;
		const char *error;

		while (got + samples < end && got[samples].type == MODEL_SAMPLE)
			samples++;
		error = sampling ? check_samples(want, got, samples) : check_step(want, got);
		if (error) {
			snprintf(message, sizeof(message), "step %d, of type %d: %s",
				 (int)(got - steps), want->type, error);
			return message;
		}
		want += sampling ? 4 : 1;
		got += sampling ? samples : 1;
	}
	return want < notes + n_notes || got < end ? "it has the wrong number of steps" : NULL;
}
