// SPDX-License-Identifier: GPL-2.0
/* Which layers show where, and the way from them to the CRTC's output. */
#include "job.h"

/* The same value that reading a 16-bit channel gives. */
static u32 narrow_from_u16(u16 code)
{
	return (code << (NARROW_BITS - 16)) + ((code + 2) >> 2);
}

static bool can_copy(const struct vckms_job *job, const struct vckms_source *source)
{
	const struct vckms_format *format = source->layer->image.format;
	const struct vckms_request *request = &job->request;

	return source->opaque && !source->filtered && source->layer->color->unchanged &&
	       !request->scene->color->n_stages &&
	       (!request->crc_bpc || vckms_same_layout(format, &job->crc_format)) &&
	       (!request->target || job->scales || vckms_same_layout(format, request->target->format));
}

static void plan_source(struct vckms_job *job, const struct vckms_layer *layer)
{
	const struct vckms_scene *scene = job->request.scene;
	struct vckms_source *source = &job->sources[job->n_sources];

	source->layer = layer;
	source->left = clamp_t(s64, layer->dst_x, 0, scene->width);
	source->right = clamp_t(s64, (s64)layer->dst_x + layer->dst_w, 0, scene->width);
	source->top = clamp_t(s64, layer->dst_y, 0, scene->height);
	source->bottom = clamp_t(s64, (s64)layer->dst_y + layer->dst_h, 0, scene->height);
	if (source->left == source->right || source->top == source->bottom || !layer->alpha)
		return;

	vckms_source_geometry(source);
	source->blending.mode = format_has_alpha(layer->image.format) ? layer->blend :
									VCKMS_BLEND_NONE;
	source->blending.alpha = narrow_from_u16(layer->alpha);
	source->opaque = source->blending.mode == VCKMS_BLEND_NONE && layer->alpha == U16_MAX;
	source->copies = can_copy(job, source);
	job->tiled |= !source->contiguous;
	job->n_sources++;
}

void vckms_plan_sources(struct vckms_job *job)
{
	const struct vckms_scene *scene = job->request.scene;

	job->n_sources = 0;
	job->tiled = false;
	for (unsigned int i = 0; i < scene->n_layers; i++)
		plan_source(job, &scene->layers[i]);

	for (int c = 0; c < COLORS; c++)
		job->background[c] = narrow_from_u16(scene->background[c]);
	vckms_path_portable.fill(&job->run, job->background, RUN_ALIGN);
	vckms_run_stages(&vckms_path_portable, scene->color->stages, scene->color->n_stages,
			 &job->run, RUN_ALIGN);
	for (int c = 0; c < COLORS; c++)
		job->blank[c] = job->run.narrow[c][0];
}

struct vckms_span vckms_next_span(const struct vckms_job *job, u32 x, u32 y, u32 end)
{
	u32 sources = 0;

	end = min_t(u32, end, x + RUN);
	for (unsigned int i = job->n_sources; i--;) {
		const struct vckms_source *source = &job->sources[i];

		if (y < source->top || y >= source->bottom || x >= source->right)
			continue;
		if (x < source->left) {
			end = min_t(u32, end, source->left);
			continue;
		}
		end = min_t(u32, end, source->right);
		sources |= 1U << i;
		if (source->opaque)
			break;
	}
	return (struct vckms_span){ .x = x, .y = y, .n = end - x, .sources = sources };
}

static const struct vckms_source *lowest(const struct vckms_job *job, u32 sources)
{
	return &job->sources[__builtin_ctz(sources)];
}

const struct vckms_source *vckms_span_copies(const struct vckms_job *job,
					     const struct vckms_span *span)
{
	const u32 sources = span->sources;

	if (!sources || sources & (sources - 1) || !lowest(job, sources)->copies)
		return NULL;
	return lowest(job, sources);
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

	vckms_sample(worker, run, source, span);
	run_program(worker, source->layer->color, run, n);
	if (source->opaque)
		return;

	if (source->blending.mode != VCKMS_BLEND_NONE) {
		if (format->half_float)
			vckms_wide_to_narrow(run->narrow[ALPHA], run->wide[ALPHA], n);
		else
			worker->path->expand(run->narrow[ALPHA], format->fields[ALPHA].bits, n);
	}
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

	if (!lowest(job, span->sources)->opaque)
		worker->path->fill(&worker->frame, job->background, n);
	for (u32 sources = span->sources; sources; sources &= sources - 1) {
		show(worker, lowest(job, sources), span);
		if (!vckms_worker_breathe(worker))
			return;
	}
	run_program(worker, job->request.scene->color, &worker->frame, n);
}
