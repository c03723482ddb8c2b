/* SPDX-License-Identifier: GPL-2.0 */
/* A trace follows one pixel of a scene from its buffers to the output. */
#ifndef VCKMS_PIXEL_TRACE_H
#define VCKMS_PIXEL_TRACE_H

#include "pixel.h"

/* This stands for 1.0 in the values of a step. */
#define VCKMS_TRACE_ONE (1LL << 44)

/*
 * Beside its operations, a layer has at most four samples, a reading, a conversion, two steps of
 * sharpening and a blend.
 */
#define VCKMS_MAX_STEPS ((VCKMS_MAX_OBJECTS + 1) * (9 + VCKMS_MAX_PIPELINE_OPS))

enum vckms_step_type {
	VCKMS_STEP_BACKGROUND,
	VCKMS_STEP_SAMPLE,	/* the codes of one source pixel */
	VCKMS_STEP_READ,	/* what the samples stand for, filtered */
	VCKMS_STEP_YCBCR,	/* the conversion to RGB */
	VCKMS_STEP_OPERATION,
	VCKMS_STEP_BLEND,
	VCKMS_STEP_NEIGHBOURS,	/* the mean of the four pixels around one that is sharpened */
	VCKMS_STEP_SHARPEN,
	VCKMS_STEP_OUTPUT,	/* the codes of a 16-bit screenshot */
};

/**
 * struct vckms_step - one step in the making of a pixel
 * @type: what the step does
 * @layer: the index of its layer in the scene, or -1 before and after blending
 * @op: for an operation, its index in the program's description
 * @x: for a sample, its column in the image
 * @y: for a sample, its row in the image
 * @weight: for a sample, its share in the filter
 * @superblock: for a sample of an AFBC image, what its superblock shows
 * @clamped_before: a mask of the channels whose input the step clamped, from red up
 * @clamped_after: a mask of the channels whose result the step clamped
 * @n_values: the number of values, which is 3, or 4 with alpha
 * @value: the result
 */
struct vckms_step {
	enum vckms_step_type type;
	int layer;
	unsigned int op;
	u32 x, y;
	s64 weight;
	enum vckms_superblock superblock;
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
 * @scene: the scene that the pixel is in
 * @x: the pixel's column
 * @y: the pixel's row
 * @layers: what the program of each layer was compiled from
 * @output: what the CRTC's program was compiled from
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
