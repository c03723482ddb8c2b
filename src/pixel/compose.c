// SPDX-License-Identifier: GPL-2.0
/* This file blends the layers of a span, and takes the result through the CRTC's program. */
#include "scratch.h"

const u8 *vckms_compose_words(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	const u32 upper = without_lowest(span->layers), n = padded(span->n);
	const u8 *below[VCKMS_WORDS], *above[VCKMS_WORDS];

	vckms_sample_words(scratch, below, lowest(scratch->job, span->layers), span);
	if (!upper)
		return below[0];

	/* Fetching the upper layer may overwrite the words of the lower. */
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

void vckms_color_layer(struct vckms_scratch *scratch, struct vckms_run *run,
		       const struct vckms_visible_layer *visible, const struct vckms_span *span)
{
	vckms_sample(scratch, run, visible, span);
	run_program(scratch, visible->layer->program, run, padded(span->n));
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

	if (visible->layer->sharpness && visible->filtered)
		vckms_sharpen_layer(scratch, run, visible, span);
	else
		vckms_color_layer(scratch, run, visible, span);
	if (!visible->opaque)
		scratch->path->blend(&scratch->composed, run, &visible->blending, n);
}

/* Blends those of a span's layers that are in @layers. Returns false if the job was cancelled. */
static bool compose_layers(struct vckms_scratch *scratch, const struct vckms_span *span, u32 layers)
{
	for (; layers; layers = without_lowest(layers)) {
		compose_layer(scratch, lowest(scratch->job, layers), span);
		if (!vckms_cond_resched(scratch))
			return false;
	}
	return true;
}

/* Blends @layers, and takes the result through the CRTC's program. */
static void compose_early(struct vckms_scratch *scratch, const struct vckms_span *span, u32 layers)
{
	const struct vckms_job *job = scratch->job;
	const u32 n = padded(span->n);

	if (!layers) {
		scratch->path->fill(&scratch->composed, job->blank, n);
		scratch->work += n;
		return;
	}

	if (layers == job->tabulated) {
		vckms_sample_words(scratch, scratch->composed.words, lowest(job, job->tabulated),
				   span);
		vckms_run_stages(scratch->path, &job->table_stage, 1, &scratch->composed, n);
		scratch->work += 2 * n;
		return;
	}

	if (!lowest(job, layers)->opaque)
		scratch->path->fill(&scratch->composed, job->background, n);
	if (compose_layers(scratch, span, layers))
		run_program(scratch, job->request.scene->program, &scratch->composed, n);
}

void vckms_compose(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	compose_early(scratch, span, span->layers & ~scratch->job->late);
	compose_layers(scratch, span, span->layers & scratch->job->late);
}
