// SPDX-License-Identifier: GPL-2.0
/* From the driver's PPM to a PNG (third edition) that says how its colours are encoded. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include <uapi/vckms.h>

#include "vckmsctl.h"

#define BYTES_PER_PIXEL 6

/* Code points of ITU-T H.273. */
enum { PRIMARIES_BT709 = 1, PRIMARIES_BT2020 = 9, PRIMARIES_DCI_P3 = 11, PRIMARIES_P3_D65 = 12 };
enum { TRANSFER_SRGB = 13, TRANSFER_PQ = 16, TRANSFER_HLG = 18 };

/* PNG counts light in 0.0001 cd/m2; an infoframe does so only for the minimum. */
#define PER_NIT 10000

struct point {
	unsigned int x, y;
};

struct frame {
	unsigned int width, height;
	char colorspace[32], eotf[8];
	struct point primaries[3], white;
	unsigned int max_luminance, min_luminance, max_cll, max_fall;
};

static bool read_comment(const char *line, struct frame *frame)
{
	struct point *p = frame->primaries;

	return sscanf(line, " colorspace %31s", frame->colorspace) == 1 ||
	       sscanf(line, " eotf %7s", frame->eotf) == 1 ||
	       sscanf(line, " primaries %u %u %u %u %u %u",
		      &p[0].x, &p[0].y, &p[1].x, &p[1].y, &p[2].x, &p[2].y) == 6 ||
	       sscanf(line, " white_point %u %u", &frame->white.x, &frame->white.y) == 2 ||
	       sscanf(line, " max_luminance %u", &frame->max_luminance) == 1 ||
	       sscanf(line, " min_luminance %u", &frame->min_luminance) == 1 ||
	       sscanf(line, " max_cll %u", &frame->max_cll) == 1 ||
	       sscanf(line, " max_fall %u", &frame->max_fall) == 1;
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

static png_byte primaries_of(const struct frame *frame)
{
	if (!strncmp(frame->colorspace, "BT2020", strlen("BT2020")))
		return PRIMARIES_BT2020;
	if (!strcmp(frame->colorspace, "DCI-P3_RGB_D65"))
		return PRIMARIES_P3_D65;
	if (!strcmp(frame->colorspace, "DCI-P3_RGB_Theater"))
		return PRIMARIES_DCI_P3;
	return PRIMARIES_BT709;
}

static png_byte transfer_of(const struct frame *frame)
{
	if (!strcmp(frame->eotf, "pq"))
		return TRANSFER_PQ;
	return strcmp(frame->eotf, "hlg") ? TRANSFER_SRGB : TRANSFER_HLG;
}

static void swap_points(struct point *a, struct point *b)
{
	struct point first = *a;

	*a = *b;
	*b = first;
}

/* An infoframe has its primaries in any order, and PNG has red, green, blue. */
static void write_mastering_display(png_structp png, const struct frame *frame)
{
	struct point p[] = {
		frame->primaries[0], frame->primaries[1], frame->primaries[2], frame->white,
	};
	png_byte data[24];

	for (int i = 1; i < 3; i++)
		if (p[i].x > p[0].x)
			swap_points(&p[0], &p[i]);
	if (p[2].y > p[1].y)
		swap_points(&p[1], &p[2]);

	for (int i = 0; i < 4; i++) {
		png_save_uint_16(data + 4 * i, p[i].x);
		png_save_uint_16(data + 4 * i + 2, p[i].y);
	}
	png_save_uint_32(data + 16, frame->max_luminance * PER_NIT);
	png_save_uint_32(data + 20, frame->min_luminance);
	png_write_chunk(png, (png_const_bytep)"mDCV", data, sizeof(data));
}

/* These are written as plain chunks because libpng knows them only since 1.6.46. */
static void write_coding(png_structp png, const struct frame *frame)
{
	png_byte coding[] = { primaries_of(frame), transfer_of(frame), 0 /* RGB */, 1 /* full */ };
	png_byte levels[8];

	png_write_chunk(png, (png_const_bytep)"cICP", coding, sizeof(coding));

	/* In an infoframe, zero means unknown. */
	if (frame->max_luminance && frame->white.x)
		write_mastering_display(png, frame);
	if (frame->max_cll || frame->max_fall) {
		png_save_uint_32(levels, frame->max_cll * PER_NIT);
		png_save_uint_32(levels + 4, frame->max_fall * PER_NIT);
		png_write_chunk(png, (png_const_bytep)"cLLI", levels, sizeof(levels));
	}
}

static void write_header(png_structp png, png_infop info, const struct frame *frame)
{
	bool plain = primaries_of(frame) == PRIMARIES_BT709 && transfer_of(frame) == TRANSFER_SRGB;

	png_set_IHDR(png, info, frame->width, frame->height, 16, PNG_COLOR_TYPE_RGB,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	if (plain && !strcmp(frame->colorspace, "opRGB")) {
		/* H.273 has no code point for it. */
		png_set_gAMA_fixed(png, info, 45471);
		png_set_cHRM_fixed(png, info, 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000);
	} else if (plain) {
		png_set_sRGB_gAMA_and_cHRM(png, info, PNG_sRGB_INTENT_RELATIVE);
	}
	png_write_info(png, info);
	if (!plain)
		write_coding(png, frame);
}

static const char *write_png(png_structp png, png_infop info, const struct frame *frame, FILE *in)
{
	static png_byte row[VCKMS_MAX_SIZE * BYTES_PER_PIXEL];

	if (setjmp(png_jmpbuf(png)))
		return "the PNG could not be written";

	/* The defaults take several times as long, which tells in an emulated guest. */
	png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
	png_set_compression_level(png, 2);
	write_header(png, info, frame);
	for (unsigned int y = 0; y < frame->height; y++) {
		if (fread(row, BYTES_PER_PIXEL, frame->width, in) != frame->width)
			return "the frame ends early";
		png_write_row(png, row);
	}
	png_write_end(png, NULL);
	return NULL;
}

const char *write_screenshot(FILE *in, FILE *out)
{
	const char *error = "out of memory";
	struct frame frame = {};
	png_structp png;
	png_infop info;

	if (!read_header(in, &frame))
		return "the frame is not a 16-bit PPM";

	png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	info = png_create_info_struct(png);
	if (info) {
		png_init_io(png, out);
		error = write_png(png, info, &frame, in);
	}
	png_destroy_write_struct(&png, &info);
	return error;
}
