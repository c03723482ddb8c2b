// SPDX-License-Identifier: GPL-2.0
/*
 * This file works out which layers show where, so that no hidden pixel is read and each part of
 * a row takes the cheapest way that gives its bits.
 *
 * A row is cut into spans at the edges of the layers. The layers are searched from the top down,
 * and the search ends at the first opaque one. Take a row of 1920 pixels with an XRGB8888
 * desktop (0), an NV12 video (1) and an ARGB8888 cursor (2), no colour operations, and a CRC of
 * 8 bits:
 *
 *	2                              1180 +-------+ 1244
 *	1           400 +-----------------------+ 1200
 *	0   0 +---------------------------------------------------+ 1920
 *
 *	from   pixels   layers   work
 *	0      400      0        passthrough: the words are copied
 *	400    512      1        the video is converted, and the desktop is not read
 *	912    268      1        the same, since a run holds only 512 pixels
 *	1180   20       1, 2     the video is converted and the cursor blended over it
 *	1200   44       0, 2     passthrough: the words are blended byte by byte
 *	1244   672      0        passthrough: a plain copy may exceed a run
 *	1916   4        0        passthrough: the rest, which is less than RUN_ALIGN
 */
#include "job.h"

/* A span that is sharpened leaves room in a run for the neighbours at its ends. */
#define SHARPENED_RUN (RUN - RUN_ALIGN)

/* Returns the same narrow value that reading a 16-bit channel gives. */
static u32 narrow_from_u16(u16 code)
{
	return (code << (NARROW_BITS - 16)) + ((code + 2) >> 2);
}

/* Tells whether words in @format can go to the CRC and the target without any change. */
static bool wanted_as_is(const struct vckms_job *job, const struct vckms_format *format)
{
	const struct vckms_job_request *request = &job->request;

	return !request->scene->program->n_stages && !job->scales &&
	       (!request->crc_bpc || vckms_same_layout(format, &job->crc_format)) &&
	       (!request->target || vckms_same_layout(format, request->target->format));
}

static void plan_layer(struct vckms_job *job, const struct vckms_layer *layer)
{
	const struct vckms_scene *scene = job->request.scene;
	struct vckms_visible_layer *visible = &job->layers[job->n_layers];
	const struct vckms_format *format = layer->image.format;
	bool unchanged;

	visible->layer = layer;
	visible->left = clamp_t(s64, layer->dst_x, 0, scene->width);
	visible->right = clamp_t(s64, (s64)layer->dst_x + layer->dst_w, 0, scene->width);
	visible->top = clamp_t(s64, layer->dst_y, 0, scene->height);
	visible->bottom = clamp_t(s64, (s64)layer->dst_y + layer->dst_h, 0, scene->height);
	if (visible->left == visible->right || visible->top == visible->bottom || !layer->alpha)
		return;

	vckms_plan_geometry(visible);
	visible->blending.mode = format_has_alpha(format) ? layer->blend : VCKMS_BLEND_NONE;
	visible->blending.alpha = narrow_from_u16(layer->alpha);
	visible->opaque = visible->blending.mode == VCKMS_BLEND_NONE && layer->alpha == U16_MAX;
	unchanged = layer->program->unchanged && !visible->filtered;
	visible->bytes = unchanged && format->words[0].step == 4 && !format->ycbcr &&
			 format->fields[0].bits == 8;
	visible->passthrough = unchanged && !layer->image.afbc && wanted_as_is(job, format);
	job->tiled |= !visible->contiguous;
	job->late |= (u32)layer->late << job->n_layers;
	job->n_layers++;
}

static u32 area(const struct vckms_visible_layer *visible)
{
	return (visible->right - visible->left) * (visible->bottom - visible->top);
}

/* Makes one table of the CRTC's program and that of the largest layer that allows it. */
static void plan_table(struct vckms_job *job)
{
	const struct vckms_program *crtc = job->request.scene->program;
	const struct vckms_visible_layer *best = NULL;

	job->tabulated = 0;
	if (!crtc->n_stages || vckms_separable_stages(crtc) < crtc->n_stages)
		return;

	for (unsigned int i = 0; i < job->n_layers; i++) {
		const struct vckms_visible_layer *visible = &job->layers[i];
		const struct vckms_program *program = visible->layer->program;
		const u32 codes = vckms_table_codes(visible->layer->image.format);

		if (visible->opaque && !visible->filtered && codes && area(visible) >= codes &&
		    vckms_separable_stages(program) == program->n_stages &&
		    (!best || area(visible) > area(best))) {
			best = visible;
			job->tabulated = 1U << i;
		}
	}
	if (best)
		vckms_tabulate(&job->table_stage, job->table, best->layer->program,
			       best->layer->program->n_stages, crtc, &job->run);
}

void vckms_plan_layers(struct vckms_job *job)
{
	const struct vckms_scene *scene = job->request.scene;

	job->n_layers = 0;
	job->late = 0;
	job->tiled = scene->sharpness;
	for (unsigned int i = 0; i < scene->n_layers; i++)
		plan_layer(job, &scene->layers[i]);
	plan_table(job);

	for (int c = 0; c < COLORS; c++)
		job->background[c] = narrow_from_u16(scene->background[c]);
	vckms_path_portable.fill(&job->run, job->background, RUN_ALIGN);
	vckms_run_stages(&vckms_path_portable, scene->program->stages, scene->program->n_stages,
			 &job->run, RUN_ALIGN);
	for (int c = 0; c < COLORS; c++)
		job->blank[c] = job->run.narrow[c][0];
}

/* Passthrough takes one opaque layer, with at most one premultiplied 8888 layer over it. */
static bool is_passthrough(const struct vckms_job *job, u32 layers)
{
	const struct vckms_visible_layer *above;

	if (!layers || !lowest(job, layers)->opaque || !lowest(job, layers)->passthrough)
		return false;
	layers = without_lowest(layers);
	if (!layers)
		return true;

	above = lowest(job, layers);
	return !without_lowest(layers) && above->passthrough && above->bytes &&
	       above->blending.mode == VCKMS_BLEND_PREMULTIPLIED &&
	       above->blending.alpha == NARROW_ONE &&
	       above->layer->image.format->fields[ALPHA].shift == 24;
}

struct vckms_span vckms_next_span(const struct vckms_job *job, u32 x, u32 y, u32 end)
{
	struct vckms_span span = { .x = x, .y = y };

	for (unsigned int i = job->n_layers; i--;) {
		const struct vckms_visible_layer *visible = &job->layers[i];

		if (y < visible->top || y >= visible->bottom || x >= visible->right)
			continue;
		if (x < visible->left) {
			end = min_t(u32, end, visible->left);
			continue;
		}
		end = min_t(u32, end, visible->right);
		if (visible->layer->sharpness)
			end = min_t(u32, end, x + SHARPENED_RUN);
		span.layers |= 1U << i;
		if (visible->opaque)
			break;
	}

	span.n = end - x;
	span.passthrough = is_passthrough(job, span.layers);
	/* Only a plain copy, which reads whole vectors in place, may be longer than a run. */
	if (span.n > RUN)
		span.n = span.passthrough && !without_lowest(span.layers) && !job->tiled ?
			 span.n & -RUN_ALIGN : RUN;
	return span;
}

struct vckms_span vckms_output_span(const struct vckms_job *job, u32 x, u32 y, u32 end)
{
	if (job->request.scene->sharpness)
		return (struct vckms_span){ .x = x, .y = y, .n = min_t(u32, end - x, SHARPENED_RUN) };
	return vckms_next_span(job, x, y, end);
}

u32 vckms_rows_alike(const struct vckms_job *job, u32 y, u32 end)
{
	for (unsigned int i = 0; i < job->n_layers; i++) {
		const struct vckms_visible_layer *visible = &job->layers[i];

		if (y < visible->bottom)
			end = min_t(u32, end, y < visible->top ? visible->top : visible->bottom);
	}
	return end - y;
}
