// SPDX-License-Identifier: GPL-2.0
/* AFBC as far as drm_fourcc.h and Mesa's headers define it: superblocks of one colour. */
#include <string.h>

#include <drm_fourcc.h>

#include "model.h"

#define HEADER_BYTES	16
#define TILE		8

/* The size of a superblock in pixels, and how many of them make a side of a tile. */
struct shape {
	uint32_t width, height, tile;
};

static struct shape shape_of(uint64_t modifier)
{
	const bool wide = (modifier & AFBC_FORMAT_MOD_BLOCK_SIZE_MASK) ==
			  AFBC_FORMAT_MOD_BLOCK_SIZE_32x8;

	return (struct shape){ wide ? 32 : 16, wide ? 8 : 16,
			       modifier & AFBC_FORMAT_MOD_TILED ? TILE : 1 };
}

static uint32_t parts(uint32_t whole, uint32_t part)
{
	return (whole + part - 1) / part;
}

struct model_image model_afbc_new(uint32_t fourcc, uint64_t modifier, uint32_t width,
				  uint32_t height, uint64_t *rng)
{
	const struct shape s = shape_of(modifier);
	const size_t size = (size_t)parts(width, s.width * s.tile) * parts(height, s.height * s.tile) *
			    s.tile * s.tile * HEADER_BYTES;
	uint8_t *headers = model_alloc(size);

	for (size_t i = 0; i < size; i++)
		headers[i] = model_random(rng);
	for (size_t i = 0; i < size; i += HEADER_BYTES)
		if (model_one_in(rng, 2))
			memset(headers + i, 0, 8);
	return (struct model_image){
		.format = model_format_named(fourcc == DRM_FORMAT_ABGR8888 ? "ABGR8888" : "XBGR8888"),
		.width = width, .height = height, .memory = { { .base = headers, .size = size } },
		.modifier = modifier, .fourcc = fourcc,
	};
}

uint8_t *model_afbc_header(const struct model_image *image, uint32_t x, uint32_t y)
{
	const struct shape s = shape_of(image->modifier);
	const uint32_t column = x / s.width, row = y / s.height;
	size_t index = row / s.tile * parts(image->width, s.width * s.tile) + column / s.tile;

	/* A tile is cut into quarters, in reading order, and so is each quarter. */
	for (uint32_t half = s.tile / 2; half; half /= 2)
		index = 4 * index + 2 * (row / half % 2) + column / half % 2;
	return image->memory[0].base + image->memory[0].offset + HEADER_BYTES * index;
}

uint32_t model_afbc_get(const struct model_image *image, uint32_t x, uint32_t y,
			unsigned int channel)
{
	static const uint8_t marker[2][4] = { { 255, 0, 255, 255 }, { 0, 255, 0, 255 } };
	const uint8_t *header = model_afbc_header(image, x, y);

	/* Four bytes of offset come before the first subblock's size, which has six bits. */
	if ((image->fourcc == DRM_FORMAT_ABGR8888 || image->fourcc == DRM_FORMAT_XBGR8888) &&
	    image->modifier & AFBC_FORMAT_MOD_SC && header[4] % 64 == 0)
		return header[8 + channel];
	return marker[(x / 4 + y / 4) % 2][channel];
}
