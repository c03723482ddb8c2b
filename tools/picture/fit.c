// SPDX-License-Identifier: GPL-2.0
/*
 * This file does the work of a connector's panel fitter: it scales a frame into its window, within
 * the timing that the link carries, and leaves the rest black. The filter is bilinear.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <uapi/vckms.h>

#include "picture.h"

/* A sample lies between two neighbours, and @weight is the share of the second. */
struct tap {
	unsigned int first, second;
	float weight;
};

/* Returns where the centre of pixel @index of @to lies among @from pixels. */
static struct tap tap_at(unsigned int index, unsigned int from, unsigned int to)
{
	double place = (index + 0.5) * from / to - 0.5;
	unsigned int first = place > 0 ? place : 0;

	return (struct tap){ first, first + 1 < from ? first + 1 : first, place > 0 ? place - first : 0 };
}

/* This holds two rows of the frame at the window's width, each at the index of its parity. */
struct widened {
	unsigned int y[2];
	float values[2][3 * VCKMS_MAX_SIZE];
	struct tap taps[VCKMS_MAX_SIZE];
};

static const float *widen(struct widened *rows, struct frame *frame, unsigned int y)
{
	float *out = rows->values[y % 2];
	const uint8_t *row;

	if (rows->y[y % 2] == y)
		return out;
	rows->y[y % 2] = y;
	row = frame_row(frame, y);
	for (unsigned int x = 0; x < frame->signal.window.x; x++) {
		struct tap tap = rows->taps[x];

		for (int c = 0; c < 3; c++) {
			float left = row_code(row, tap.first, c), right = row_code(row, tap.second, c);

			out[3 * x + c] = left + tap.weight * (right - left);
		}
	}
	return out;
}

static void scale(struct frame *frame, uint8_t *pixels)
{
	const struct signal *signal = &frame->signal;
	static struct widened rows;

	memset(rows.y, 0xff, sizeof(rows.y));
	for (unsigned int x = 0; x < signal->window.x; x++)
		rows.taps[x] = tap_at(x, frame->width, signal->window.x);

	for (size_t y = 0; y < signal->window.y; y++) {
		struct tap tap = tap_at(y, frame->height, signal->window.y);
		const float *above = widen(&rows, frame, tap.first);
		const float *below = widen(&rows, frame, tap.second);
		uint8_t *out = pixels + BYTES_PER_PIXEL *
			       ((signal->corner.y + y) * signal->timing.x + signal->corner.x);

		for (unsigned int i = 0; i < 3 * signal->window.x; i++) {
			unsigned int code = above[i] + tap.weight * (below[i] - above[i]) + 0.5f;

			out[2 * i] = code >> 8;
			out[2 * i + 1] = code;
		}
	}
}

static bool lies_within(unsigned int start, unsigned int size, unsigned int whole)
{
	return whole <= VCKMS_MAX_SIZE && size && size <= whole && start <= whole - size;
}

const char *fit_frame(struct frame *frame)
{
	const struct signal *signal = &frame->signal;
	size_t size = (size_t)signal->timing.x * signal->timing.y * BYTES_PER_PIXEL;
	uint8_t *pixels;

	if (!signal->timing.x && !signal->window.x)
		return NULL;
	if (!lies_within(signal->corner.x, signal->window.x, signal->timing.x) ||
	    !lies_within(signal->corner.y, signal->window.y, signal->timing.y))
		return "the frame's window does not lie within its timing";

	pixels = resize_memory(NULL, 0, size);
	if (!pixels)
		return strerror(errno);
	memset(pixels, 0, size);
	scale(frame, pixels);

	free(frame->pixels);
	frame->pixels = pixels;
	frame->width = signal->timing.x;
	frame->height = signal->timing.y;
	frame->screen = signal->timing;
	frame->top = 0;
	frame->rows = frame->height;
	return NULL;
}
