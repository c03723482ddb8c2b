// SPDX-License-Identifier: GPL-2.0
/* Which layers show where, and the way from them to the CRTC's output. */
#include "job.h"

/* The same value that reading a 16-bit channel gives. */
static u32 narrow_from_u16(u16 code)
{
	return (code << (NARROW_BITS - 16)) + ((code + 2) >> 2);
}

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
	visible->passthrough = unchanged && wanted_as_is(job, format);
	job->tiled |= !visible->contiguous;
	job->n_layers++;
}

static u32 area(const struct vckms_visible_layer *visible)
{
	return (visible->right - visible->left) * (visible->bottom - visible->top);
}

/* Folds the CRTC's operations into those of the largest source that allows it. */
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
	job->tiled = false;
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
		span.layers |= 1U << i;
		if (visible->opaque)
			break;
	}

	span.n = end - x;
	span.passthrough = is_passthrough(job, span.layers);
	/* Whole vectors of contiguous words are copied from where they lie. */
	if (span.n > RUN)
		span.n = span.passthrough && !without_lowest(span.layers) && !job->tiled ?
			 span.n & -RUN_ALIGN : RUN;
	return span;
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

const u8 *vckms_compose_words(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	const u32 upper = without_lowest(span->layers), n = padded(span->n);
	const u8 *below[VCKMS_WORDS], *above[VCKMS_WORDS];

	vckms_sample_words(scratch, below, lowest(scratch->job, span->layers), span);
	if (!upper)
		return below[0];

	if (below[0] == scratch->words[0]) {
		scratch->path->copy(scratch->blended, below[0], 0, n);
		below[0] = scratch->blended;
	}
	vckms_sample_words(scratch, above, lowest(scratch->job, upper), span);
	scratch->path->over(scratch->blended, below[0], above[0], n);
	scratch->work += n;
	return scratch->blended;
}

static void run_program(struct vckms_scratch *scratch, const struct vckms_program *program,
			struct vckms_run *run, u32 n)
{
	vckms_run_stages(scratch->path, program->stages, program->n_stages, run, n);
	scratch->work += (program->n_stages + 1) * n;
}

static void compose_layer(struct vckms_scratch *scratch, const struct vckms_visible_layer *visible,
			  const struct vckms_span *span)
{
	struct vckms_run *run = visible->opaque ? &scratch->composed : &scratch->above;
	const struct vckms_format *format = visible->layer->image.format;
	const u32 n = padded(span->n);

	if (visible->bytes && !visible->opaque) {
		vckms_sample_words(scratch, run->words, visible, span);
		scratch->path->blend_bytes(&scratch->composed, run->words[0], format->fields,
					   &visible->blending, n);
		scratch->work += 2 * n;
		return;
	}

	vckms_sample(scratch, run, visible, span);
	run_program(scratch, visible->layer->program, run, n);
	if (!visible->opaque)
		scratch->path->blend(&scratch->composed, run, &visible->blending, n);
}

void vckms_compose(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	const struct vckms_job *job = scratch->job;
	const u32 n = padded(span->n);

	if (!span->layers) {
		scratch->path->fill(&scratch->composed, job->blank, n);
		scratch->work += n;
		return;
	}

	if (span->layers == job->tabulated) {
		vckms_sample_words(scratch, scratch->composed.words, lowest(job, job->tabulated),
				   span);
		vckms_run_stages(scratch->path, &job->table_stage, 1, &scratch->composed, n);
		scratch->work += 2 * n;
		return;
	}

	if (!lowest(job, span->layers)->opaque)
		scratch->path->fill(&scratch->composed, job->background, n);
	for (u32 layers = span->layers; layers; layers = without_lowest(layers)) {
		compose_layer(scratch, lowest(job, layers), span);
		if (!vckms_cond_resched(scratch))
			return;
	}
	run_program(scratch, job->request.scene->program, &scratch->composed, n);
}
