/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_REFERENCE_H
#define VCKMSCTL_REFERENCE_H

#include <png.h>

#include "tags.h"

/**
 * struct reference - a PNG or a screenshot's PPM, with which the screen is compared
 * @width: the width in pixels
 * @height: the height in pixels
 * @deep: a channel has two bytes, big-endian, and not one
 * @channels: 3 for red, green and blue, or 4 with alpha
 * @tags: what it says about its colours
 * @doubts_profile: libpng has warned of its ICC profile
 * @error: why it cannot be read, once a function has failed
 * @frame: a PPM's rows
 * @png: a PNG's decoder, or NULL
 * @info: the PNG's header
 * @passes: 1, or 7 if the PNG is interlaced
 * @pixels: the row decoded last; or all rows of an interlaced PNG
 * @decoded: how many rows have been decoded
 */
struct reference {
	unsigned int width, height;
	bool deep;
	unsigned int channels;
	struct tags tags;
	bool doubts_profile;
	char error[192];
	struct frame frame;
	png_structp png;
	png_infop info;
	int passes;
	uint8_t *pixels;
	unsigned int decoded;
};

static inline unsigned int reference_code(const struct reference *picture, const uint8_t *row,
					  size_t x, unsigned int channel)
{
	size_t at = picture->channels * x + channel;

	return picture->deep ? row[2 * at] << 8 | row[2 * at + 1] : row[at];
}

/* Makes a reference of the frame that has been opened in it. */
void adopt_frame(struct reference *reference);
/* Reads the header at the position of @file, which must be seekable. */
bool open_reference(struct reference *reference, FILE *file);
/* Returns a row below the last one that was asked for, or NULL. */
const uint8_t *reference_row(struct reference *reference, unsigned int y);
/* Frees the memory, even of one that failed to open, and leaves the file open. */
void close_reference(struct reference *reference);

#endif
