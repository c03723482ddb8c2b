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
	const struct vckms_request *request = &job->request;

	return !request->scene->color->n_stages && !job->scales &&
	       (!request->crc_bpc || vckms_same_layout(format, &job->crc_format)) &&
	       (!request->target || vckms_same_layout(format, request->target->format));
}

static void plan_source(struct vckms_job *job, const struct vckms_layer *layer)
{
	const struct vckms_scene *scene = job->request.scene;
	struct vckms_source *source = &job->sources[job->n_sources];
	const struct vckms_format *format = layer->image.format;
	bool unchanged;

	source->layer = layer;
	source->left = clamp_t(s64, layer->dst_x, 0, scene->width);
	source->right = clamp_t(s64, (s64)layer->dst_x + layer->dst_w, 0, scene->width);
	source->top = clamp_t(s64, layer->dst_y, 0, scene->height);
	source->bottom = clamp_t(s64, (s64)layer->dst_y + layer->dst_h, 0, scene->height);
	if (source->left == source->right || source->top == source->bottom || !layer->alpha)
		return;

	vckms_source_geometry(source);
	source->blending.mode = format_has_alpha(format) ? layer->blend : VCKMS_BLEND_NONE;
	source->blending.alpha = narrow_from_u16(layer->alpha);
	source->opaque = source->blending.mode == VCKMS_BLEND_NONE && layer->alpha == U16_MAX;
	unchanged = layer->color->unchanged && !source->filtered;
	source->bytes = unchanged && format->words[0].step == 4 && !format->ycbcr &&
			format->fields[0].bits == 8;
	source->verbatim = unchanged && wanted_as_is(job, format);
	job->tiled |= !source->contiguous;
	job->n_sources++;
}

static u32 area(const struct vckms_source *source)
{
	return (source->right - source->left) * (source->bottom - source->top);
}

/* Folds the CRTC's operations into those of the largest source that allows it. */
static void plan_fold(struct vckms_job *job)
{
	const struct vckms_color *crtc = job->request.scene->color;
	const struct vckms_source *best = NULL;

	job->folded = 0;
	if (!crtc->n_stages || vckms_separable_stages(crtc) < crtc->n_stages)
		return;

	for (unsigned int i = 0; i < job->n_sources; i++) {
		const struct vckms_source *source = &job->sources[i];
		const struct vckms_color *color = source->layer->color;
		const u32 codes = vckms_table_codes(source->layer->image.format);

		if (source->opaque && !source->filtered && codes && area(source) >= codes &&
		    vckms_separable_stages(color) == color->n_stages &&
		    (!best || area(source) > area(best))) {
			best = source;
			job->folded = 1U << i;
		}
	}
	if (best)
		vckms_tabulate(&job->fold, job->fold_table, best->layer->color,
			       best->layer->color->n_stages, crtc, &job->run);
}

void vckms_plan_sources(struct vckms_job *job)
{
	const struct vckms_scene *scene = job->request.scene;

	job->n_sources = 0;
	job->tiled = false;
	for (unsigned int i = 0; i < scene->n_layers; i++)
		plan_source(job, &scene->layers[i]);
	plan_fold(job);

	for (int c = 0; c < COLORS; c++)
		job->background[c] = narrow_from_u16(scene->background[c]);
	vckms_path_portable.fill(&job->run, job->background, RUN_ALIGN);
	vckms_run_stages(&vckms_path_portable, scene->color->stages, scene->color->n_stages,
			 &job->run, RUN_ALIGN);
	for (int c = 0; c < COLORS; c++)
		job->blank[c] = job->run.narrow[c][0];
}

static bool is_verbatim(const struct vckms_job *job, u32 sources)
{
	const struct vckms_source *above;

	if (!sources || !lowest(job, sources)->opaque || !lowest(job, sources)->verbatim)
		return false;
	sources = without_lowest(sources);
	if (!sources)
		return true;

	above = lowest(job, sources);
	return !without_lowest(sources) && above->verbatim && above->bytes &&
	       above->blending.mode == VCKMS_BLEND_PREMULTIPLIED &&
	       above->blending.alpha == NARROW_ONE &&
	       above->layer->image.format->fields[ALPHA].shift == 24;
}

struct vckms_span vckms_next_span(const struct vckms_job *job, u32 x, u32 y, u32 end)
{
	struct vckms_span span = { .x = x, .y = y };

	for (unsigned int i = job->n_sources; i--;) {
		const struct vckms_source *source = &job->sources[i];

		if (y < source->top || y >= source->bottom || x >= source->right)
			continue;
		if (x < source->left) {
			end = min_t(u32, end, source->left);
			continue;
		}
		end = min_t(u32, end, source->right);
		span.sources |= 1U << i;
		if (source->opaque)
			break;
	}

	span.n = end - x;
	span.verbatim = is_verbatim(job, span.sources);
	/* Whole vectors of contiguous words are copied from where they lie. */
	if (span.n > RUN)
		span.n = span.verbatim && !without_lowest(span.sources) && !job->tiled ?
			 span.n & -RUN_ALIGN : RUN;
	return span;
}

u32 vckms_rows_alike(const struct vckms_job *job, u32 y, u32 end)
{
	for (unsigned int i = 0; i < job->n_sources; i++) {
		const struct vckms_source *source = &job->sources[i];

		if (y < source->bottom)
			end = min_t(u32, end, y < source->top ? source->top : source->bottom);
	}
	return end - y;
}

const u8 *vckms_compose_words(struct vckms_worker *worker, const struct vckms_span *span)
{
	const u32 upper = without_lowest(span->sources), n = padded(span->n);
	const u8 *below[VCKMS_WORDS], *above[VCKMS_WORDS];

	vckms_sample_words(worker, below, lowest(worker->job, span->sources), span);
	if (!upper)
		return below[0];

	if (below[0] == worker->words[0]) {
		worker->path->copy(worker->blended, below[0], 0, n);
		below[0] = worker->blended;
	}
	vckms_sample_words(worker, above, lowest(worker->job, upper), span);
	worker->path->over(worker->blended, below[0], above[0], n);
	worker->work += n;
	return worker->blended;
}

static void run_program(struct vckms_worker *worker, const struct vckms_color *color,
			struct vckms_run *run, u32 n)
{
	vckms_run_stages(worker->path, color->stages, color->n_stages, run, n);
	worker->work += (color->n_stages + 1) * n;
}

static void show(struct vckms_worker *worker, const struct vckms_source *source,
		 const struct vckms_span *span)
{
	struct vckms_run *run = source->opaque ? &worker->frame : &worker->layer;
	const struct vckms_format *format = source->layer->image.format;
	const u32 n = padded(span->n);

	if (source->bytes && !source->opaque) {
		vckms_sample_words(worker, run->words, source, span);
		worker->path->blend_bytes(&worker->frame, run->words[0], format->fields,
					  &source->blending, n);
		worker->work += 2 * n;
		return;
	}

	vckms_sample(worker, run, source, span);
	run_program(worker, source->layer->color, run, n);
	if (!source->opaque)
		worker->path->blend(&worker->frame, run, &source->blending, n);
}

void vckms_compose(struct vckms_worker *worker, const struct vckms_span *span)
{
	const struct vckms_job *job = worker->job;
	const u32 n = padded(span->n);

	if (!span->sources) {
		worker->path->fill(&worker->frame, job->blank, n);
		worker->work += n;
		return;
	}

	if (span->sources == job->folded) {
		vckms_sample_words(worker, worker->frame.words, lowest(job, job->folded), span);
		vckms_run_stages(worker->path, &job->fold, 1, &worker->frame, n);
		worker->work += 2 * n;
		return;
	}

	if (!lowest(job, span->sources)->opaque)
		worker->path->fill(&worker->frame, job->background, n);
	for (u32 sources = span->sources; sources; sources = without_lowest(sources)) {
		show(worker, lowest(job, sources), span);
		if (!vckms_worker_breathe(worker))
			return;
	}
	run_program(worker, job->request.scene->color, &worker->frame, n);
}
