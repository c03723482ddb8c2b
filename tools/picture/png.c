// SPDX-License-Identifier: GPL-2.0
/*
 * This file writes PNGs. That of a frame says how its colours are encoded, as PNG's third
 * edition can.
 */
#include <png.h>
#include <string.h>

#include "picture.h"

/* These are code points of ITU-T H.273. */
enum { PRIMARIES_BT709 = 1, PRIMARIES_BT2020 = 9, PRIMARIES_DCI_P3 = 11, PRIMARIES_P3_D65 = 12 };
enum { TRANSFER_SRGB = 13, TRANSFER_PQ = 16, TRANSFER_HLG = 18 };

/* PNG counts light in 0.0001 cd/m2; an infoframe does so only for the minimum. */
#define PER_NIT 10000

static png_byte primaries_of(const struct signal *signal)
{
	if (!strncmp(signal->colorspace, "BT2020", strlen("BT2020")))
		return PRIMARIES_BT2020;
	if (!strcmp(signal->colorspace, "DCI-P3_RGB_D65"))
		return PRIMARIES_P3_D65;
	if (!strcmp(signal->colorspace, "DCI-P3_RGB_Theater"))
		return PRIMARIES_DCI_P3;
	return PRIMARIES_BT709;
}

static png_byte transfer_of(const struct signal *signal)
{
	if (!strcmp(signal->eotf, "pq"))
		return TRANSFER_PQ;
	return strcmp(signal->eotf, "hlg") ? TRANSFER_SRGB : TRANSFER_HLG;
}

static void swap_points(struct point *a, struct point *b)
{
	struct point first = *a;

	*a = *b;
	*b = first;
}

/* An infoframe has its primaries in any order, and PNG has red, green, blue. */
static void write_mastering_display(png_structp png, const struct signal *signal)
{
	struct point p[] = {
		signal->primaries[0], signal->primaries[1], signal->primaries[2], signal->white,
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
	png_save_uint_32(data + 16, signal->max_luminance * PER_NIT);
	png_save_uint_32(data + 20, signal->min_luminance);
	png_write_chunk(png, (png_const_bytep)"mDCV", data, sizeof(data));
}

/* The colour tags are written as plain chunks, because libpng knows them only since 1.6.46. */
static void write_coding(png_structp png, const struct signal *signal)
{
	png_byte coding[] = { primaries_of(signal), transfer_of(signal), 0 /* RGB */, 1 /* full */ };
	png_byte levels[8];

	png_write_chunk(png, (png_const_bytep)"cICP", coding, sizeof(coding));

	/* In an infoframe, zero means unknown. */
	if (signal->max_luminance && signal->white.x)
		write_mastering_display(png, signal);
	if (signal->max_cll || signal->max_fall) {
		png_save_uint_32(levels, signal->max_cll * PER_NIT);
		png_save_uint_32(levels + 4, signal->max_fall * PER_NIT);
		png_write_chunk(png, (png_const_bytep)"cLLI", levels, sizeof(levels));
	}
}

static void write_header(png_structp png, png_infop info, const struct signal *signal)
{
	bool plain = primaries_of(signal) == PRIMARIES_BT709 &&
		     transfer_of(signal) == TRANSFER_SRGB;

	if (plain && !strcmp(signal->colorspace, "opRGB")) {
		/* H.273 has no code point for opRGB. */
		png_set_gAMA_fixed(png, info, 45471);
		png_set_cHRM_fixed(png, info, 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000);
	} else if (plain) {
		png_set_sRGB_gAMA_and_cHRM(png, info, PNG_sRGB_INTENT_RELATIVE);
	}
	png_write_info(png, info);
	if (!plain)
		write_coding(png, signal);
}

static const char *write_png(png_structp png, png_infop info, const struct frame *frame)
{
	if (setjmp(png_jmpbuf(png)))
		return "the PNG could not be written";

	/* The defaults take several times as long, which tells in an emulated guest. */
	png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
	png_set_compression_level(png, 2);
	png_set_IHDR(png, info, frame->width, frame->height, 16, PNG_COLOR_TYPE_RGB,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	write_header(png, info, &frame->signal);
	for (size_t y = 0; y < frame->height; y++)
		png_write_row(png, frame->pixels + y * frame->width * BYTES_PER_PIXEL);
	png_write_end(png, NULL);
	return NULL;
}

const char *write_screenshot(const struct frame *frame, FILE *out)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	const char *error = "out of memory";

	if (info) {
		png_init_io(png, out);
		error = write_png(png, info, frame);
	}
	png_destroy_write_struct(&png, &info);
	return error;
}

const char *write_srgb(const uint8_t *rgb, unsigned int width, unsigned int height, FILE *out)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = width,
		.height = height,
		.format = PNG_FORMAT_RGB,
		.flags = PNG_IMAGE_FLAG_FAST,
	};

	return png_image_write_to_stdio(&image, out, false, rgb, 0, NULL) ?
	       NULL : "the PNG could not be written";
}
