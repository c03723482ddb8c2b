// SPDX-License-Identifier: GPL-2.0
/* This file cuts a job into bands, and walks a band in strips, tiles and spans. */
#ifdef __KERNEL__
#include <linux/sched.h>
#endif

#include "linear.h"
#include "scratch.h"

/* A worker offers to reschedule after this many stages times pixels: tens of microseconds. */
#define SECTION_WORK	(1 << 15)

size_t vckms_job_size(void)
{
	return CACHE_LINE + sizeof(struct vckms_job);
}

static size_t chroma_memory(u32 width)
{
	return padded(width) / 2 * sizeof(s64[2]);
}

size_t vckms_scratch_size(u32 width)
{
	return CACHE_LINE + sizeof(struct vckms_scratch) + chroma_memory(width) +
	       max_t(size_t, vckms_crc_memory(width), vckms_scale_memory(width));
}

struct vckms_job *vckms_job_prepare(void *memory, const struct vckms_job_request *request)
{
	struct vckms_job *job = PTR_ALIGN(memory, CACHE_LINE);
	const struct vckms_image *target = request->target;
	const struct vckms_scene *scene = request->scene;

	job->request = *request;
	job->path = vckms_path_current();
	job->scales = target && (target->width != scene->width || target->height != scene->height);
	job->frame_bands = request->crc_bpc || (target && !job->scales) ?
			   DIV_ROUND_UP(scene->height, BAND_ROWS) - request->first_row / BAND_ROWS : 0;
	job->n_bands = job->frame_bands;
	if (job->scales) {
		job->n_bands += DIV_ROUND_UP(target->height, BAND_ROWS);
		vckms_axis_init(&job->across, 0, scene->width << 16, target->width, false);
		vckms_axis_init(&job->down, 0, scene->height << 16, target->height, false);
	}
	if (target && target->format->ycbcr)
		vckms_linear_to_ycbcr(&job->to_ycbcr, target->format->fields[0].bits == 8 ?
				      VCKMS_ENCODING_BT709 : VCKMS_ENCODING_BT2020);
	if (request->crc_bpc)
		vckms_crc_format(&job->crc_format, request->crc_bpc);
	/*
	 * Vectors compose most pixels in less time than it takes to compare them one by
	 * one. A YCbCr target must be written row by row, and not in blocks.
	 */
	job->seeks_flat = !job->path->uses_fpu && !(target && !job->scales && target->format->ycbcr) &&
			  !scene->sharpness;
	vckms_plan_layers(job);
	return job;
}

unsigned int vckms_job_bands(const struct vckms_job *job)
{
	return job->n_bands;
}

static bool cancelled(const struct vckms_job *job)
{
	return job->request.cancel && READ_ONCE(*job->request.cancel);
}

bool vckms_cond_resched(struct vckms_scratch *scratch)
{
	if (scratch->work < SECTION_WORK)
		return true;

	vckms_path_leave(scratch->path);
	cond_resched();
	vckms_path_enter(scratch->path);
	/* The count is not reset, so that every caller up the stack sees the cancellation too. */
	if (cancelled(scratch->job))
		return false;
	scratch->work = 0;
	return true;
}

/* Makes a span, and puts it in the target and in the CRC's copy of its row. */
static bool make_span(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	const struct vckms_job *job = scratch->job;
	const struct vckms_image *target = job->scales ? NULL : job->request.target;
	u8 *crc = job->request.crc_bpc ? vckms_crc_place(scratch, span->x, span->y) : NULL;

	if (span->passthrough) {
		const u8 *words = vckms_compose_words(scratch, span);
		u8 *out = target ? image_pixel(target, span->x, span->y) : NULL;

		if (crc)
			vckms_crc_copy(scratch, crc, out, words, span->n);
		else
			vckms_write_copy(scratch, out, words, target->format, span->n);
	} else {
		vckms_output(scratch, span);
		if (!vckms_cond_resched(scratch))
			return false;
		if (crc)
			vckms_write_rgb(scratch, crc, &job->crc_format, span->n);
		if (target && crc && vckms_same_layout(target->format, &job->crc_format))
			vckms_write_copy(scratch, image_pixel(target, span->x, span->y), crc,
					 target->format, span->n);
		else if (target)
			vckms_write_target(scratch, span->x, span->y, span->n);
	}

	scratch->work += span->n;
	return vckms_cond_resched(scratch);
}

/* Makes @rows rows of a span that looks flat, one after the other, so that they share a palette. */
static bool make_flat_block(struct vckms_scratch *scratch, struct vckms_span span, u32 rows)
{
	for (; rows--; span.y++)
		if (!vckms_flat_span(scratch, &span))
			return false;
	return true;
}

/*
 * Makes rows that are cut into the same spans. The first row makes the flat blocks
 * whole. All else is made row by row, the order in which memory is read fastest.
 */
static bool make_rows(struct vckms_scratch *scratch, u32 left, u32 right, u32 top, u32 rows)
{
	const struct vckms_job *job = scratch->job;
	/* Bit k is set if span k was made as a flat block. Spans past the 64th never are. */
	u64 made = 0;

	for (u32 y = top; y < top + rows; y++) {
		u64 bit = job->seeks_flat;

		for (u32 x = left; x < right; bit <<= 1) {
			const struct vckms_span span = vckms_output_span(job, x, y, right);

			if (bit && y == top && vckms_flat_probe(scratch, &span, rows)) {
				if (!make_flat_block(scratch, span, rows))
					return false;
				made |= bit;
			}
			if (!(made & bit) && !make_span(scratch, &span))
				return false;
			x += span.n;
		}
	}
	return true;
}

static bool make_strip(struct vckms_scratch *scratch, u32 top, u32 bottom)
{
	const struct vckms_job *job = scratch->job;
	const u32 width = job->request.scene->width, tile = job->tiled ? TILE_COLUMNS : width;

	for (u32 left = 0; left < width; left += tile) {
		for (u32 y = top, rows; y < bottom; y += rows) {
			rows = job->seeks_flat ? vckms_rows_alike(job, y, bottom) : bottom - y;
			if (!make_rows(scratch, left, min_t(u32, left + tile, width), y, rows))
				return false;
		}
	}
	return true;
}

static void make_band(struct vckms_job *job, struct vckms_scratch *scratch, u32 top, u32 bottom)
{
	const u32 strip = job->tiled || job->seeks_flat ? TILE_ROWS : 2;
	const bool crc = job->request.crc_bpc;

	if (job->seeks_flat)
		vckms_flat_start_band(&scratch->flat);
	if (crc)
		vckms_crc_start_band(scratch, top);
	for (u32 y = top; y < bottom; y += strip) {
		const u32 end = min_t(u32, y + strip, bottom);

		if (crc)
			vckms_crc_start_strip(scratch, y);
		if (!make_strip(scratch, y, end))
			break;
		if (crc)
			vckms_crc_end_strip(scratch, job->row_crc, end);
	}
}

static struct vckms_scratch *init_scratch(const struct vckms_job *job, void *memory)
{
	struct vckms_scratch *scratch = PTR_ALIGN(memory, CACHE_LINE);
	const struct vckms_image *target = job->request.target;

	scratch->job = job;
	scratch->path = job->path;
	scratch->work = 0;
	scratch->chroma = (void *)(scratch + 1);
	scratch->rows = (void *)scratch->chroma + chroma_memory(target ? target->width : 0);
	for (int i = 0; i < SAMPLERS; i++)
		scratch->samplers[i].visible = NULL;
	scratch->layer_window.n = 0;
	scratch->scene_window.n = 0;
	return scratch;
}

void vckms_job_pixel(const struct vckms_job *job, u32 x, u32 y, void *memory, u8 *pixel)
{
	const struct vckms_span span = vckms_output_span(job, x, y, x + 1);
	struct vckms_scratch *scratch = init_scratch(job, memory);

	vckms_path_enter(job->path);
	vckms_output(scratch, &span);
	vckms_write_rgb(scratch, pixel, vckms_format_find(DRM_FORMAT_XBGR16161616), 1);
	vckms_path_leave(job->path);
}

void vckms_job_run(struct vckms_job *job, unsigned int band, void *memory)
{
	struct vckms_scratch *scratch = init_scratch(job, memory);
	const struct vckms_image *target = job->request.target;
	const bool scaled = band >= job->frame_bands;
	const u32 first = job->request.first_row;
	const u32 top = (scaled ? band - job->frame_bands : band + first / BAND_ROWS) * BAND_ROWS;
	const u32 bottom = min_t(u32, top + BAND_ROWS,
				 scaled ? target->height : job->request.scene->height);

	if (cancelled(job))
		return;

	vckms_path_enter(job->path);
	if (scaled)
		vckms_scale_band(scratch, top, bottom);
	else
		make_band(job, scratch, max_t(u32, top, first), bottom);
	vckms_path_leave(job->path);
	cond_resched();
}
