// SPDX-License-Identifier: GPL-2.0
/* This file scales the CRTC's output into a target of another size. */
#include "scratch.h"

/**
 * struct scaler - the whole rows that a scaled band works on, each padded to RUN_ALIGN
 * @first: the first tap of each pixel in a row of the target
 * @second: the second tap of each
 * @weight: the narrow weight of each second tap
 * @composed: a row of the scene
 * @scaled: two rows of the scene, at the target's width
 * @row: the number of each of @scaled in the scene, or -1
 */
struct scaler {
	u32 *first, *second, *weight;
	u32 *composed[COLORS], *scaled[2][COLORS];
	s32 row[2];
};

size_t vckms_scale_memory(u32 width)
{
	return (3 + 3 * COLORS) * padded(width) * sizeof(u32);
}

static void scaler_init(struct scaler *scaler, const struct vckms_scratch *scratch)
{
	const struct vckms_job *job = scratch->job;
	const u32 width = job->request.target->width, stride = padded(width);
	u32 *free = scratch->rows;

	scaler->first = free;
	scaler->second = free + stride;
	scaler->weight = free + 2 * stride;
	free += 3 * stride;
	for (int c = 0; c < COLORS; c++) {
		scaler->scaled[0][c] = free;
		scaler->scaled[1][c] = free + stride;
		scaler->composed[c] = free + 2 * stride;
		free += 2 * stride + padded(job->request.scene->width);
	}
	scaler->row[0] = -1;
	scaler->row[1] = -1;
	for (u32 i = 0; i < stride; i++)
		scaler->weight[i] = vckms_axis_taps(&job->across, min_t(u32, i, width - 1), true,
						    &scaler->first[i], &scaler->second[i]);
}

/* Leaves row @y of the scene in scaled[@y % 2]. Returns false if the job was cancelled. */
static bool scale_row(struct vckms_scratch *scratch, struct scaler *scaler, u32 y)
{
	const struct vckms_job_request *request = &scratch->job->request;
	const u32 width = request->scene->width, stride = padded(request->target->width);
	u32 *first = scratch->composed.narrow[0], *second = scratch->composed.narrow[1];

	if (scaler->row[y % 2] == y)
		return true;

	scaler->row[y % 2] = y;
	for (u32 x = 0; x < width;) {
		struct vckms_span span = vckms_output_span(scratch->job, x, y, width);

		vckms_output(scratch, &span);
		if (!vckms_cond_resched(scratch))
			return false;
		for (int c = 0; c < COLORS; c++)
			memcpy(scaler->composed[c] + x, scratch->composed.narrow[c],
			       span.n * sizeof(u32));
		x += span.n;
	}

	for (u32 x = 0; x < stride; x += RUN) {
		const u32 n = min_t(u32, stride - x, RUN);

		for (int c = 0; c < COLORS; c++) {
			for (size_t i = 0; i < n; i++) {
				first[i] = scaler->composed[c][scaler->first[x + i]];
				second[i] = scaler->composed[c][scaler->second[x + i]];
			}
			scratch->path->mix(scaler->scaled[y % 2][c] + x, first, second,
					   scaler->weight + x, 1, n);
		}
		scratch->work += 2 * n;
	}
	return true;
}

void vckms_scale_band(struct vckms_scratch *scratch, u32 top, u32 bottom)
{
	const u32 width = scratch->job->request.target->width;
	struct scaler scaler;

	scaler_init(&scaler, scratch);
	for (u32 y = top; y < bottom; y++) {
		u32 above, below;
		u32 weight = vckms_axis_taps(&scratch->job->down, y, true, &above, &below);

		if (!scale_row(scratch, &scaler, above) || !scale_row(scratch, &scaler, below))
			return;

		for (u32 x = 0; x < width; x += RUN) {
			const u32 n = min_t(u32, width - x, RUN);

			for (int c = 0; c < COLORS; c++)
				scratch->path->mix(scratch->composed.narrow[c],
						   scaler.scaled[above % 2][c] + x,
						   scaler.scaled[below % 2][c] + x, &weight, 0,
						   padded(n));
			vckms_write_target(scratch, x, y, n);
			scratch->work += 2 * n;
			if (!vckms_cond_resched(scratch))
				return;
		}
	}
}
