// SPDX-License-Identifier: GPL-2.0
/* This file reflects, rotates and scales: it finds and mixes the source pixels of a span. */
#include "scratch.h"

#define SUBPIXELS (1U << 16)

static bool is_transposed(const struct vckms_layer *layer)
{
	return layer->rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
}

/* Returns the destination's size along the x axis of the image. */
static u32 along_x(const struct vckms_layer *layer)
{
	return is_transposed(layer) ? layer->dst_h : layer->dst_w;
}

static u32 along_y(const struct vckms_layer *layer)
{
	return is_transposed(layer) ? layer->dst_w : layer->dst_h;
}

static bool is_one_to_one(u32 start, u32 length, u32 count)
{
	return !(start % SUBPIXELS) && length == (u64)count * SUBPIXELS;
}

bool vckms_layer_filtered(const struct vckms_layer *layer)
{
	return !layer->nearest && !(is_one_to_one(layer->src_x, layer->src_w, along_x(layer)) &&
				    is_one_to_one(layer->src_y, layer->src_h, along_y(layer)));
}

void vckms_axis_init(struct vckms_axis *axis, u32 start, u32 length, u32 count, bool reversed)
{
	const u32 first = start / SUBPIXELS, last = (start + length - 1) / SUBPIXELS;

	axis->origin = reversed ? last : first;
	axis->direction = reversed ? -1 : 1;
	axis->last = last - first;
	axis->start = (reversed ? -(start + length) : start) % SUBPIXELS;
	axis->length = length;
	axis->count = count;
}

/*
 * Returns how far the middle of destination pixel @index lies along the source, as a narrow
 * value times @axis->count.
 */
static u64 scaled_offset(const struct vckms_axis *axis, u32 index)
{
	/* The index is below 2^19 and the length at most 2^29, so this fits. */
	return (2ULL * index + 1) * axis->length << (NARROW_BITS - 16 - 1);
}

/*
 * Returns where the axis starts, with NARROW_BITS fraction bits. It counts from the middle of
 * the first source pixel if @filtered, and otherwise from its edge.
 */
static s64 axis_start(const struct vckms_axis *axis, bool filtered)
{
	return ((s64)axis->start << (NARROW_BITS - 16)) - (filtered ? NARROW_HALF : 0);
}

u32 vckms_axis_taps(const struct vckms_axis *axis, u32 index, bool filtered, u32 *first,
		    u32 *second)
{
	s64 position = axis_start(axis, filtered);
	s32 pixel;

	if (is_one_to_one(0, axis->length, axis->count))
		position += (2ULL * index + 1) * NARROW_HALF;
	else
		position += div_u64(scaled_offset(axis, index), axis->count);
	pixel = position >> NARROW_BITS;
	*first = axis->origin + axis->direction * clamp_t(s32, pixel, 0, axis->last);
	*second = axis->origin + axis->direction * clamp_t(s32, pixel + 1, 0, axis->last);
	return position & (NARROW_ONE - 1);
}

/*
 * Finds the taps of @n pixels from @index on, by stepping a quotient and its remainder. Unlike
 * vckms_axis_taps(), this puts the lower of two taps first on a reversed axis too. An
 * interpolation from the other end, by the rest of the weight, gives the same bits. The padding
 * repeats the last pixel.
 */
static __always_inline void find_taps(struct vckms_taps *taps, struct vckms_axis axis, u32 index,
				      bool filtered, u32 n)
{
	const s64 origin = (s64)axis.origin << NARROW_BITS, end = (s64)axis.last << NARROW_BITS;
	u32 rest, rest_step;
	s64 position = axis_start(&axis, filtered) +
		       div_u64_rem(scaled_offset(&axis, index), axis.count, &rest);
	const s64 step = div_u64_rem(2 * scaled_offset(&axis, 0), axis.count, &rest_step);

	for (size_t i = 0; i < n; i++) {
		const s64 inside = clamp_t(s64, position, 0, end);

		if (filtered) {
			const s64 at = origin + axis.direction * inside;

			taps->first[i] = at >> NARROW_BITS;
			taps->weight[i] = at & (NARROW_ONE - 1);
		} else {
			taps->first[i] = axis.origin + axis.direction * (inside >> NARROW_BITS);
			taps->weight[i] = 0;
		}
		rest += rest_step;
		position += step + (rest >= axis.count);
		rest = min_t(u32, rest, rest - axis.count);
	}
	for (size_t i = n; i < padded(n); i++) {
		taps->first[i] = taps->first[n - 1];
		taps->weight[i] = taps->weight[n - 1];
	}
}

/* A tap without weight may lie outside the source, so the first stands in for it. */
static u32 second_tap(const struct vckms_taps *taps, u32 i)
{
	return taps->first[i] + !!taps->weight[i];
}

void vckms_plan_geometry(struct vckms_visible_layer *visible)
{
	const struct vckms_layer *layer = visible->layer;
	const bool transposed = is_transposed(layer);
	const u32 rotation = layer->rotation;
	/* Turning counter-clockwise brings the right edge to the top. */
	const bool reverse_x = !(rotation & DRM_MODE_REFLECT_X) !=
			       !(rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_180));
	const bool reverse_y = !(rotation & DRM_MODE_REFLECT_Y) !=
			       !(rotation & (DRM_MODE_ROTATE_180 | DRM_MODE_ROTATE_270));

	vckms_axis_init(transposed ? &visible->down : &visible->across, layer->src_x, layer->src_w,
			along_x(layer), reverse_x);
	vckms_axis_init(transposed ? &visible->across : &visible->down, layer->src_y, layer->src_h,
			along_y(layer), reverse_y);
	visible->transposed = transposed;
	visible->filtered = vckms_layer_filtered(layer) && !layer->program->takes_words;
	visible->contiguous = !transposed && !reverse_x && !visible->filtered &&
			      is_one_to_one(layer->src_x, layer->src_w, layer->dst_w);
}

/*
 * Unless a layer shrinks by more than half, nearly every pixel of a source row is a tap, so it
 * is cheaper to fetch consecutive pixels and unpack each of them once. Returns false if the taps
 * have to be fetched one by one.
 */
static bool plan_row_fetch(struct vckms_sampler *sampler)
{
	const struct vckms_visible_layer *visible = sampler->visible;
	const struct vckms_image *image = &visible->layer->image;
	const struct vckms_taps *taps = &sampler->taps;
	const u32 last = sampler->n - 1;
	const u32 right = max_t(u32, second_tap(taps, 0), second_tap(taps, last)) + 1;
	u32 left = min_t(u32, taps->first[0], taps->first[last]);

	if (visible->transposed || image->format->half_float || right - left > RUN ||
	    visible->across.length > 2ULL * SUBPIXELS * visible->across.count)
		return false;

	/* The fetch is fastest for whole vectors of whole chroma samples. */
	if (right - left < RUN)
		left &= ~1;
	sampler->left = left;
	sampler->width = min_t(u32, ALIGN(right - left, 2 * RUN_ALIGN), image->width - left);
	return true;
}

static struct vckms_sampler *get_sampler(struct vckms_scratch *scratch,
					 const struct vckms_visible_layer *visible,
					 const struct vckms_span *span)
{
	const unsigned int index = visible - scratch->job->layers;
	struct vckms_sampler *sampler = &scratch->samplers[index % SAMPLERS];
	struct vckms_taps *taps = &sampler->taps;
	const u32 start = span->x - visible->layer->dst_x;

	if (sampler->visible == visible && sampler->x == span->x && sampler->n == span->n)
		return sampler;

	sampler->visible = visible;
	sampler->x = span->x;
	sampler->n = span->n;
	sampler->row[0] = -1;
	sampler->row[1] = -1;
	sampler->width = 0;
	if (!visible->filtered) {
		find_taps(taps, visible->across, start, false, span->n);
		return sampler;
	}

	find_taps(taps, visible->across, start, true, span->n);
	if (!plan_row_fetch(sampler))
		for (u32 i = 0; i < padded(span->n); i++)
			taps->second[i] = second_tap(taps, i);
	return sampler;
}

void vckms_sample_words(struct vckms_scratch *scratch, const u8 **words,
			const struct vckms_visible_layer *visible, const struct vckms_span *span)
{
	const struct vckms_layer *layer = visible->layer;
	u32 line, unused;

	if (span->flat) {
		vckms_flat_words(scratch, words, visible);
		return;
	}

	vckms_axis_taps(&visible->down, span->y - layer->dst_y, false, &line, &unused);
	if (visible->contiguous)
		vckms_fetch_run(scratch, words, &layer->image,
				visible->across.origin + (span->x - layer->dst_x), line, span->n);
	else
		vckms_fetch_scattered(scratch, words, &layer->image,
				      get_sampler(scratch, visible, span)->taps.first, line,
				      visible->transposed, span->n);
}

static unsigned int channels(const struct vckms_visible_layer *visible)
{
	return visible->blending.mode == VCKMS_BLEND_NONE ? COLORS : CHANNELS;
}

/* Unpacks the channels from @first on, to aligned codes or to the values of half floats. */
static void unpack(struct vckms_scratch *scratch, struct vckms_run *run,
		   const struct vckms_visible_layer *visible, unsigned int first, u32 n)
{
	const struct vckms_format *format = visible->layer->image.format;

	for (unsigned int c = first; c < channels(visible); c++) {
		if (format->half_float)
			scratch->path->from_half(run->wide[c], run->words[format->fields[c].word],
						 format->fields[c].shift, n);
		else
			scratch->path->unpack(run, format->fields, c, n);
	}
}

/* Mixing codes instead of RGB gives the same, since YCbCr converts linearly and unclamped. */
static void mix(struct vckms_scratch *scratch, const struct vckms_visible_layer *visible,
		struct vckms_run *out, const struct vckms_run *a, const struct vckms_run *b,
		const u32 *weight, u32 weight_step, u32 n)
{
	for (unsigned int c = 0; c < channels(visible); c++) {
		if (visible->layer->image.format->half_float)
			scratch->path->mix_wide(out->wide[c], a->wide[c], b->wide[c], weight,
						weight_step, n);
		else
			scratch->path->mix(out->narrow[c], a->narrow[c], b->narrow[c], weight,
					   weight_step, n);
	}
}

static void resample_row(struct vckms_scratch *scratch, struct vckms_run *row,
			 const struct vckms_sampler *sampler, u32 line)
{
	const struct vckms_visible_layer *visible = sampler->visible;
	struct vckms_run *fetched = &scratch->second;

	vckms_fetch_run(scratch, fetched->words, &visible->layer->image, sampler->left, line,
			sampler->width);
	unpack(scratch, fetched, visible, 0, padded(sampler->width));
	scratch->path->resample(row, fetched, channels(visible), &sampler->taps, sampler->left,
				padded(sampler->n));
}

/* The two rows of a pair are neighbours or the same, so their parity gives each its place. */
static const struct vckms_run *scaled_row(struct vckms_scratch *scratch,
					  struct vckms_sampler *sampler, u32 line)
{
	const struct vckms_visible_layer *visible = sampler->visible;
	const struct vckms_image *image = &visible->layer->image;
	const struct vckms_taps *taps = &sampler->taps;
	struct vckms_run *row = &sampler->rows[line % 2];
	const u32 n = padded(sampler->n);

	if (sampler->row[line % 2] == line)
		return row;

	sampler->row[line % 2] = line;
	scratch->work += 6 * n;
	if (sampler->width) {
		resample_row(scratch, row, sampler, line);
		return row;
	}

	vckms_fetch_scattered(scratch, row->words, image, taps->first, line, visible->transposed,
			      n);
	unpack(scratch, row, visible, 0, n);
	vckms_fetch_scattered(scratch, scratch->second.words, image, taps->second, line,
			      visible->transposed, n);
	unpack(scratch, &scratch->second, visible, 0, n);
	mix(scratch, visible, row, row, &scratch->second, taps->weight, 1, n);
	return row;
}

void vckms_sample(struct vckms_scratch *scratch, struct vckms_run *run,
		  const struct vckms_visible_layer *visible, const struct vckms_span *span)
{
	const struct vckms_format *format = visible->layer->image.format;
	const u32 n = padded(span->n);

	if (visible->filtered) {
		struct vckms_sampler *sampler = get_sampler(scratch, visible, span);
		u32 first, second;
		u32 weight = vckms_axis_taps(&visible->down, span->y - visible->layer->dst_y, true,
					     &first, &second);
		const struct vckms_run *above = scaled_row(scratch, sampler, first);
		const struct vckms_run *below = scaled_row(scratch, sampler, second);

		mix(scratch, visible, run, above, below, &weight, 0, n);
	} else {
		vckms_sample_words(scratch, run->words, visible, span);
		unpack(scratch, run, visible, visible->layer->program->takes_words ? ALPHA : 0, n);
	}

	if (channels(visible) == COLORS)
		return;
	if (format->half_float)
		scratch->path->narrow(run->narrow[ALPHA], run->wide[ALPHA], n);
	else
		scratch->path->expand(run->narrow[ALPHA], format->fields[ALPHA].bits, n);
}
