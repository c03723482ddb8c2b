/* SPDX-License-Identifier: GPL-2.0 */
/* Follows one pixel of a scene from its buffers to the output. */
#ifndef VCKMS_PIXEL_TRACE_H
#define VCKMS_PIXEL_TRACE_H

#include "pixel.h"

/* The value 1.0 in a step. */
#define VCKMS_TRACE_ONE (1LL << 44)

/* A layer has four samples, a reading, a conversion and a blend at most, beside its operations. */
#define VCKMS_MAX_STEPS ((VCKMS_MAX_OBJECTS + 1) * (7 + VCKMS_MAX_PIPELINE_OPS))

enum vckms_step_type {
	VCKMS_STEP_BACKGROUND,
	VCKMS_STEP_SAMPLE,	/* the codes of one source pixel */
	VCKMS_STEP_READ,	/* what the samples stand for, filtered */
	VCKMS_STEP_YCBCR,	/* the conversion to RGB */
	VCKMS_STEP_OPERATION,
	VCKMS_STEP_BLEND,
	VCKMS_STEP_OUTPUT,	/* the codes of a 16-bit screenshot */
};

/**
 * struct vckms_step - one step in the making of a pixel
 * @type: what it does
 * @layer: the index of its layer in the scene, or -1 before and after blending
 * @op: for an operation, its index in the description
 * @x: for a sample, its place in the image
 * @y: likewise
 * @weight: for a sample, its share in the filter
 * @clamped_before: a mask of the channels whose input the step clamped, from red up
 * @clamped_after: the same for its result
 * @n_values: 3, or 4 with alpha
 * @value: the result
 */
struct vckms_step {
	enum vckms_step_type type;
	int layer;
	unsigned int op;
	u32 x, y;
	s64 weight;
	u8 clamped_before, clamped_after;
	u8 n_values;
	s64 value[4];
};

struct vckms_trace {
	unsigned int n_steps;
	struct vckms_step steps[VCKMS_MAX_STEPS];
};

/**
 * struct vckms_trace_request - a pixel to follow
 * @scene: the scene
 * @x: within it
 * @y: likewise
 * @layers: what the tables of each of its layers were built from
 * @output: the same for the operations after blending
 */
struct vckms_trace_request {
	const struct vckms_scene *scene;
	u32 x, y;
	const struct vckms_program_desc *layers[VCKMS_MAX_OBJECTS];
	const struct vckms_program_desc *output;
};

size_t vckms_trace_size(void);
/* The result lies in @memory. In the kernel this may sleep. */
const struct vckms_trace *vckms_trace_pixel(void *memory, const struct vckms_trace_request *request);

#endif
