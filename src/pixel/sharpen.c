// SPDX-License-Identifier: GPL-2.0
/*
 * This file sharpens a layer or the whole scene, with the filter of docs/pixel-model.md.
 *
 * A sharpened pixel depends on its four neighbours, which may belong to another span, tile or
 * band. So the unsharpened rows are made into a window, with one more pixel at each end, and
 * the filter reads only that. A tile is walked downwards, so each of its rows adds one:
 *
 *	y - 1	. a a a a .	kept
 *	y	b b b b b b	kept
 *	y + 1	. c c c c .	new
 *
 * The rows above and below a tile are made twice, and nothing is shared between workers.
 */
#include "scratch.h"

/* Makes @n unsharpened pixels from (@x, @y) of the scene on, into @row from index @at. */
static void make_row(struct vckms_scratch *scratch, const struct vckms_visible_layer *visible,
		     u32 (*row)[RUN], u32 at, u32 x, u32 y, u32 n)
{
	if (visible) {
		vckms_color_layer(scratch, &scratch->above, visible,
				  &(struct vckms_span){ .x = x, .y = y, .n = n });
		for (int c = 0; c < CHANNELS; c++)
			memcpy(row[c] + at, scratch->above.narrow[c], n * sizeof(u32));
		return;
	}

	for (u32 done = 0; done < n;) {
		const struct vckms_span span = vckms_next_span(scratch->job, x + done, y, x + n);

		vckms_compose(scratch, &span);
		for (int c = 0; c < COLORS; c++)
			memcpy(row[c] + at + done, scratch->composed.narrow[c], span.n * sizeof(u32));
		done += span.n;
	}
}

/*
 * Sharpens a span of @visible, or of the scene if that is NULL. A layer's pixels outside the
 * scene count too, so that clipping changes nothing.
 */
static void sharpen(struct vckms_scratch *scratch, struct vckms_window *window,
		    const struct vckms_visible_layer *visible, struct vckms_run *out,
		    const struct vckms_span *span)
{
	const struct vckms_scene *scene = scratch->job->request.scene;
	const struct vckms_layer *layer = visible ? visible->layer : NULL;
	const u32 width = layer ? layer->dst_w : scene->width, n = span->n;
	const u32 height = layer ? layer->dst_h : scene->height;
	const u32 x = span->x - (layer ? layer->dst_x : 0), y = span->y - (layer ? layer->dst_y : 0);
	const u32 before = x > 0, after = x + n < width;
	const u32 lines[3] = { y - (y > 0), y, y + (y + 1 < height) };

	if (window->visible != visible || window->x != span->x || window->n != n)
		memset(window->row, -1, sizeof(window->row));
	window->visible = visible;
	window->x = span->x;
	window->n = n;

	for (int i = 0; i < 3; i++) {
		u32 (*row)[RUN] = window->rows[lines[i] % 3];

		if (window->row[lines[i] % 3] == lines[i])
			continue;
		window->row[lines[i] % 3] = lines[i];
		make_row(scratch, visible, row, !before, span->x - before, span->y + lines[i] - y,
			 before + n + after);
		/* At an edge a pixel is its own neighbour. */
		for (int c = 0; c < COLORS; c++) {
			row[c][0] = row[c][!before];
			row[c][n + 1] = row[c][n + after];
		}
	}

	for (int c = 0; c < COLORS; c++)
		scratch->path->sharpen(out->narrow[c], window->rows[lines[0] % 3][c] + 1,
				       window->rows[y % 3][c] + 1, window->rows[lines[2] % 3][c] + 1,
				       layer ? layer->sharpness : scene->sharpness, padded(n));
	if (layer)
		memcpy(out->narrow[ALPHA], window->rows[y % 3][ALPHA] + 1, n * sizeof(u32));
	scratch->work += 2 * n;
}

void vckms_sharpen_layer(struct vckms_scratch *scratch, struct vckms_run *run,
			 const struct vckms_visible_layer *visible, const struct vckms_span *span)
{
	sharpen(scratch, &scratch->layer_window, visible, run, span);
}

void vckms_sharpen_scene(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	sharpen(scratch, &scratch->scene_window, NULL, &scratch->composed, span);
}
