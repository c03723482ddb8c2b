/* SPDX-License-Identifier: GPL-2.0 */
/* A format is described as up to three words a pixel, and the bit fields in them. */
#ifndef VCKMS_PIXEL_FORMAT_H
#define VCKMS_PIXEL_FORMAT_H

#include "pixel.h"

#define VCKMS_WORDS 3

/* Red, green and blue, or Y, Cb and Cr, are the first three channels, and alpha is the last. */
#define COLORS		3
#define ALPHA		3
#define CHANNELS	4

/* A format's packing sets the unit in which a word's size, step and offset are counted. */
enum vckms_packing {
	PACKING_BYTES,		/* bytes, little-endian */
	PACKING_BITS_MSB,	/* bits, from the most significant bit of each byte */
	PACKING_BITS_LSB,	/* bits, from the least significant */
	PACKING_THIRDS,		/* 10-bit samples, three to a 32-bit word */
};

/**
 * struct vckms_word - up to 32 bits that are fetched together
 * @plane: the memory plane that holds the word
 * @size: the length of the word, or 0 if the format has no such word
 * @step: the distance from one word to the next in a row
 * @offset: the place of the first word in a row
 * @x_shift: log2 of the horizontal subsampling
 * @y_shift: log2 of the vertical subsampling
 */
struct vckms_word {
	u8 plane, size, step, offset, x_shift, y_shift;
};

/**
 * struct vckms_bitfield - where one channel lies in the words of a pixel
 * @word: the index of the word that holds the channel
 * @shift: the channel's lowest bit
 * @bits: the channel's width, or 0 for an alpha channel that the format lacks
 */
struct vckms_bitfield {
	u8 word, shift, bits;
};

struct vckms_format {
	const char *name;
	u32 fourcc;
	enum vckms_packing packing;
	bool ycbcr, half_float, writable;
	struct vckms_word words[VCKMS_WORDS];
	struct vckms_bitfield fields[CHANNELS];
};

static inline bool format_has_alpha(const struct vckms_format *format)
{
	return format->fields[ALPHA].bits;
}

/* Tells whether the colours lie in one word from blue up, with @bits each. */
static inline bool format_is_xrgb(const struct vckms_format *format, unsigned int bits)
{
	const struct vckms_bitfield *fields = format->fields;

	return !format->words[1].size && fields[0].bits == bits && fields[0].shift == 2 * bits &&
	       fields[1].shift == bits && !fields[2].shift;
}

static inline u8 *image_row(const struct vckms_image *image, const struct vckms_word *word, u32 y)
{
	return image->data[word->plane] + (size_t)(y >> word->y_shift) * image->pitch[word->plane];
}

/* Returns a pixel's first byte. The format must have one memory plane and whole bytes a pixel. */
static inline u8 *image_pixel(const struct vckms_image *image, u32 x, u32 y)
{
	const struct vckms_word *word = image->format->words;

	return image_row(image, word, y) + x * word->step;
}

#endif
