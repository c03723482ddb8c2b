// SPDX-License-Identifier: GPL-2.0
/* This file reads the driver's PPM, whose comments describe the signal. */
#include <stdlib.h>

#include <uapi/vckms.h>

#include "picture.h"

static bool read_comment(const char *line, struct frame *frame)
{
	struct signal *signal = &frame->signal;
	struct point *p = signal->primaries;

	return sscanf(line, " colorspace %31s", signal->colorspace) == 1 ||
	       sscanf(line, " eotf %7s", signal->eotf) == 1 ||
	       sscanf(line, " bpc %u", &signal->bpc) == 1 ||
	       sscanf(line, " format %15s", signal->format) == 1 ||
	       sscanf(line, " range %15s", signal->range) == 1 ||
	       sscanf(line, " orientation %15s", signal->orientation) == 1 ||
	       sscanf(line, " primaries %u %u %u %u %u %u",
		      &p[0].x, &p[0].y, &p[1].x, &p[1].y, &p[2].x, &p[2].y) == 6 ||
	       sscanf(line, " white_point %u %u", &signal->white.x, &signal->white.y) == 2 ||
	       sscanf(line, " max_luminance %u", &signal->max_luminance) == 1 ||
	       sscanf(line, " min_luminance %u", &signal->min_luminance) == 1 ||
	       sscanf(line, " max_cll %u", &signal->max_cll) == 1 ||
	       sscanf(line, " max_fall %u", &signal->max_fall) == 1 ||
	       sscanf(line, " time_ns %llu", &frame->time_ns) == 1;
}

static bool read_number(FILE *file, struct frame *frame, unsigned int *number)
{
	char line[256], c;

	while (fscanf(file, " %c", &c) == 1 && c == '#' && fgets(line, sizeof(line), file))
		read_comment(line, frame);
	return !feof(file) && !ferror(file) && ungetc(c, file) != EOF &&
	       fscanf(file, "%5u", number) == 1;
}

static bool read_header(FILE *file, struct frame *frame)
{
	unsigned int maximum;

	return getc(file) == 'P' && getc(file) == '6' &&
	       read_number(file, frame, &frame->width) &&
	       read_number(file, frame, &frame->height) &&
	       read_number(file, frame, &maximum) && getc(file) != EOF && maximum == 0xffff &&
	       frame->width && frame->width <= VCKMS_MAX_SIZE &&
	       frame->height && frame->height <= VCKMS_MAX_SIZE;
}

const char *read_frame(FILE *file, struct frame *frame)
{
	uint8_t *pixels;
	size_t count;

	*frame = (struct frame) { .pixels = frame->pixels };
	if (!read_header(file, frame))
		return "the frame is not a 16-bit PPM";

	count = (size_t)frame->width * frame->height;
	pixels = realloc(frame->pixels, count * BYTES_PER_PIXEL);
	if (!pixels)
		return "out of memory";
	frame->pixels = pixels;
	return fread(pixels, BYTES_PER_PIXEL, count, file) == count ? NULL : "the frame ends early";
}
