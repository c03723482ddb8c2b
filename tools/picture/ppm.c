// SPDX-License-Identifier: GPL-2.0
/* This file reads and writes the driver's PPM, whose comments describe the signal. */
#include <errno.h>
#include <string.h>

#include <uapi/vckms.h>

#include "picture.h"

/* This many bytes of rows are read at a time. */
#define BAND_SIZE (256 << 10)

static bool read_comment(const char *line, struct frame *frame)
{
	struct signal *signal = &frame->signal;
	struct point *p = signal->primaries;
	size_t used = strlen(frame->comments);

	if (used + strlen(line) + 1 < sizeof(frame->comments) && strchr(line, '\n'))
		sprintf(frame->comments + used, "#%s", line);
	return sscanf(line, " mode %ux%u", &frame->screen.x, &frame->screen.y) == 2 ||
	       sscanf(line, " colorspace %31s", signal->colorspace) == 1 ||
	       sscanf(line, " eotf %7s", signal->eotf) == 1 ||
	       sscanf(line, " bpc %u", &signal->bpc) == 1 ||
	       sscanf(line, " format %15s", signal->format) == 1 ||
	       sscanf(line, " range %15s", signal->range) == 1 ||
	       sscanf(line, " orientation %15s", signal->orientation) == 1 ||
	       sscanf(line, " timing %ux%u", &signal->timing.x, &signal->timing.y) == 2 ||
	       sscanf(line, " window %ux%u+%u+%u", &signal->window.x, &signal->window.y,
		      &signal->corner.x, &signal->corner.y) == 4 ||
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

static size_t row_size(const struct frame *frame)
{
	return (size_t)frame->width * BYTES_PER_PIXEL;
}

/* The number is even, since two rows may share their chroma on a link. */
static unsigned int band_rows(const struct frame *frame)
{
	return BAND_SIZE / row_size(frame) & ~1;
}

static const char *start_frame(FILE *file, struct frame *frame, bool whole)
{
	size_t old_size = frame->rows * row_size(frame);
	uint8_t *pixels;

	*frame = (struct frame) { .pixels = frame->pixels };
	if (!read_header(file, frame))
		return "the frame is not a 16-bit PPM";
	pixels = resize_memory(frame->pixels, old_size,
			       row_size(frame) * (whole ? frame->height : band_rows(frame)));
	if (!pixels)
		return strerror(errno);
	frame->pixels = pixels;
	return NULL;
}

static const char *read_rows(FILE *file, struct frame *frame)
{
	if (fread(frame->pixels, row_size(frame), frame->rows, file) == frame->rows)
		return NULL;
	return ferror(file) ? strerror(errno) : "the frame ends early";
}

const char *read_frame(FILE *file, struct frame *frame)
{
	const char *error = start_frame(file, frame, true);

	if (error)
		return error;
	frame->rows = frame->height;
	return read_rows(file, frame);
}

const char *open_frame(FILE *file, struct frame *frame)
{
	const char *error = start_frame(file, frame, false);

	frame->file = file;
	frame->start = ftello(file);
	return error;
}

static void read_band(struct frame *frame, unsigned int y)
{
	unsigned int most = band_rows(frame), top = y - y % most;

	if (top != frame->top + frame->rows &&
	    fseeko(frame->file, frame->start + top * row_size(frame), SEEK_SET))
		frame->error = strerror(errno);
	frame->top = top;
	frame->rows = frame->height - top < most ? frame->height - top : most;
	frame->error = frame->error ?: read_rows(frame->file, frame);
	if (frame->filter)
		frame->filter(frame);
}

const uint8_t *frame_row(struct frame *frame, unsigned int y)
{
	if (frame->file && (y < frame->top || y >= frame->top + frame->rows))
		read_band(frame, y);
	return frame->pixels + (y - frame->top) * row_size(frame);
}

void write_ppm(struct frame *frame, FILE *out)
{
	fprintf(out, "P6\n%s%u %u\n%u\n", frame->comments, frame->width, frame->height, UINT16_MAX);
	for (unsigned int y = 0; y < frame->height && !ferror(out); y += frame->rows) {
		const uint8_t *band = frame_row(frame, y);

		fwrite(band, row_size(frame), frame->rows, out);
	}
}
