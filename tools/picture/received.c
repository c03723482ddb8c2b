// SPDX-License-Identifier: GPL-2.0
/*
 * This file makes a picture of what a monitor receives.
 *
 * The frame is encoded as its link does it: to YCbCr if that is the format, with one chroma
 * sample for each block of 1, 2 or 4 pixels, and rounded to the link's range and depth. It is
 * then decoded to R'G'B' again. In a picture of it, a limited range is not expanded: black shows as
 * 16/255 and white as 235/255, as on a monitor that expects the full range.
 */
#include <endian.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <uapi/vckms.h>

#include "picture.h"

/* These are the levels of a limited range, in codes of 8 bits. */
#define BLACK		16
#define LUMA_SPAN	219
#define CHROMA_SPAN	224

#define LEAST_BPC	6
/* CTA-861 gives BT.601's matrix to formats of up to this many lines, and BT.709's to others. */
#define MAX_SD_LINES	576

/* These are the weights of red and blue in luma. */
struct matrix {
	double red, blue;
};

static struct matrix matrix_of(const struct frame *frame)
{
	const char *name = frame->signal.colorspace;
	unsigned int lines = frame->signal.timing.y ?: frame->screen.y ?: frame->height;
	bool sd = strstr(name, "601") || strstr(name, "170M") ||
		  (!strstr(name, "709") && lines <= MAX_SD_LINES);

	if (strstr(name, "2020"))
		return (struct matrix){ 0.2627, 0.0593 };
	return sd ? (struct matrix){ 0.299, 0.114 } : (struct matrix){ 0.2126, 0.0722 };
}

static double get_value(const struct frame *frame, size_t pixel, unsigned int channel)
{
	return frame_code(frame, pixel, channel) / (double)UINT16_MAX;
}

static unsigned int code_of(double value)
{
	return (value < 0 ? 0 : value > 1 ? 1 : value) * UINT16_MAX + 0.5;
}

static void put_code(struct frame *frame, size_t pixel, unsigned int channel, unsigned int code)
{
	uint8_t *at = frame->pixels + BYTES_PER_PIXEL * pixel + 2 * channel;

	at[0] = code >> 8;
	at[1] = code;
}

/* Rounds to the nearest of the @steps that lie between 0 and 1. */
static double quantise(double value, double steps)
{
	return floor(value * steps + 0.5) / steps;
}

/* Returns the code for a value that has come in a limited range. */
static unsigned int from_limited(const struct frame *frame, double value)
{
	return code_of(frame->unexpanded ? (BLACK + LUMA_SPAN * value) / UINT8_MAX : value);
}

/* This has what becomes of each code on a link that carries RGB. Both are big-endian. */
static uint16_t received_codes[UINT16_MAX + 1];

static void tabulate_rgb(const struct frame *frame)
{
	const struct signal *signal = &frame->signal;
	bool limited = !strcmp(signal->range, "limited");
	double codes = 1 << signal->bpc, steps = limited ? LUMA_SPAN * codes / 256 : codes - 1;

	for (unsigned int code = 0; code <= UINT16_MAX; code++) {
		double value = quantise(code / (double)UINT16_MAX, steps);

		received_codes[htobe16(code)] = htobe16(limited ? from_limited(frame, value) : code_of(value));
	}
}

static void receive_rgb(struct frame *frame)
{
	uint16_t *codes = (uint16_t *)frame->pixels;

	for (size_t i = 0, count = 3UL * frame->width * frame->rows; i < count; i++)
		codes[i] = received_codes[codes[i]];
}

/* The @count @pixels share one chroma sample, which is their mean. */
static void receive_block(struct frame *frame, struct matrix k, const size_t *pixels,
			  unsigned int count)
{
	double scale = (1 << frame->signal.bpc) / 256.0, green = 1 - k.red - k.blue;
	double luma[4], cb = 0, cr = 0;

	for (unsigned int i = 0; i < count; i++) {
		double r = get_value(frame, pixels[i], 0), b = get_value(frame, pixels[i], 2);

		luma[i] = k.red * r + green * get_value(frame, pixels[i], 1) + k.blue * b;
		cb += (b - luma[i]) / (2 * (1 - k.blue));
		cr += (r - luma[i]) / (2 * (1 - k.red));
	}
	cb = quantise(cb / count, CHROMA_SPAN * scale);
	cr = quantise(cr / count, CHROMA_SPAN * scale);

	for (unsigned int i = 0; i < count; i++) {
		double y = quantise(luma[i], LUMA_SPAN * scale);
		double r = y + 2 * (1 - k.red) * cr, b = y + 2 * (1 - k.blue) * cb;

		put_code(frame, pixels[i], 0, from_limited(frame, r));
		put_code(frame, pixels[i], 1, from_limited(frame, (y - k.red * r - k.blue * b) / green));
		put_code(frame, pixels[i], 2, from_limited(frame, b));
	}
}

static void receive_ycbcr(struct frame *frame)
{
	/* Each chroma sample covers a block of this many pixels, or fewer at an edge. */
	unsigned int wide = strcmp(frame->signal.format, "ycbcr444") ? 2 : 1;
	unsigned int high = strcmp(frame->signal.format, "ycbcr420") ? 1 : 2;
	struct matrix k = matrix_of(frame);

	for (size_t top = 0; top < frame->rows; top += high) {
		for (size_t left = 0; left < frame->width; left += wide) {
			unsigned int count = 0;
			size_t pixels[4];

			for (size_t y = top; y < top + high && y < frame->rows; y++)
				for (size_t x = left; x < left + wide && x < frame->width; x++)
					pixels[count++] = y * frame->width + x;
			receive_block(frame, k, pixels, count);
		}
	}
}

/* Turns the frame clockwise by 1, 2 or 3 @quarters. */
static const char *turn(struct frame *frame, unsigned int quarters)
{
	size_t width = frame->width, height = frame->height;
	uint8_t *turned = resize_memory(NULL, 0, width * height * BYTES_PER_PIXEL);

	if (!turned)
		return strerror(errno);
	for (size_t y = 0; y < height; y++) {
		const uint8_t *from = frame_row(frame, y);

		for (size_t x = 0; x < width; x++, from += BYTES_PER_PIXEL) {
			size_t to = quarters == 1 ? x * height + (height - 1 - y) :
				    quarters == 2 ? (height - 1 - y) * width + (width - 1 - x) :
						    (width - 1 - x) * height + y;

			memcpy(turned + to * BYTES_PER_PIXEL, from, BYTES_PER_PIXEL);
		}
	}
	free(frame->pixels);
	frame->pixels = turned;
	if (quarters != 2) {
		frame->width = height;
		frame->height = width;
	}
	frame->top = 0;
	frame->rows = frame->height;
	return NULL;
}

const char *pass_link(struct frame *frame)
{
	const struct signal *signal = &frame->signal;

	if (signal->bpc < LEAST_BPC || signal->bpc > VCKMS_MAX_BPC)
		return "the frame does not give the depth of its link";

	if (*signal->format && strcmp(signal->format, "ycbcr444") &&
	    strcmp(signal->format, "ycbcr422") && strcmp(signal->format, "ycbcr420"))
		return "the link has a format that this vckmsctl does not know";

	if (!*signal->format)
		tabulate_rgb(frame);
	frame->filter = *signal->format ? receive_ycbcr : receive_rgb;
	frame->filter(frame);
	return NULL;
}

const char *receive_frame(struct frame *frame)
{
	static const char *const turns[] = { "", "left-side-up", "upside-down", "right-side-up" };
	const char *error;

	frame->unexpanded = true;
	error = fit_frame(frame) ?: pass_link(frame);
	if (error)
		return error;

	for (unsigned int quarters = 1; quarters < 4; quarters++)
		if (!strcmp(frame->signal.orientation, turns[quarters]))
			return turn(frame, quarters);
	return NULL;
}
