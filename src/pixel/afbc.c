// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads Arm's frame buffer compression, as far as public sources define it.
 *
 * A buffer starts with a header of 16 bytes for each superblock of 256 pixels. drm_fourcc.h
 * and Mesa's Panfrost driver give their order, and Mesa the header of a superblock that is one
 * colour of RGBA 8888. The bodies that other headers point to are in a secret code, so they are
 * never read. Such superblocks show a marker: squares of magenta and green.
 */
#include "scratch.h"

#define HEADER_BYTES	16
#define LOG_PIXELS	8
#define LOG_TILE	3
/* A solid superblock has a size of 0 for its first subblock, and then holds its colour. */
#define SIZE_BYTE	4
#define SIZE_MASK	0x3f
#define COLOR_BYTE	8

#define MARKER_SIDE	4
#define MAGENTA		0xffff00ff
#define GREEN		0xff00ff00

enum vckms_superblock vckms_afbc_at_best(u32 fourcc, u64 modifier)
{
	if (fourcc != DRM_FORMAT_ABGR8888 && fourcc != DRM_FORMAT_XBGR8888)
		return VCKMS_SUPERBLOCK_FORMAT;
	return modifier & AFBC_FORMAT_MOD_SC ? VCKMS_SUPERBLOCK_SOLID : VCKMS_SUPERBLOCK_MODIFIER;
}

void vckms_image_set_afbc(struct vckms_image *image, u32 fourcc, u64 modifier)
{
	image->format = vckms_format_find(fourcc == DRM_FORMAT_ABGR8888 ? fourcc : DRM_FORMAT_XBGR8888);
	image->afbc = modifier;
	image->at_best = vckms_afbc_at_best(fourcc, modifier);
}

/* Puts a zero between each two of the low three bits of @value. */
static u32 spread_bits(u32 value)
{
	return (value & 1) | (value & 2) << 1 | (value & 4) << 2;
}

/* Headers run in rows, or tiles of 8x8 headers do, each in Z-order. */
static const u8 *header_of(const struct vckms_image *image, u32 x, u32 y)
{
	const unsigned int log_width = (image->afbc & AFBC_FORMAT_MOD_BLOCK_SIZE_MASK) ==
				       AFBC_FORMAT_MOD_BLOCK_SIZE_32x8 ? 5 : 4;
	const unsigned int log_tile = image->afbc & AFBC_FORMAT_MOD_TILED ? LOG_TILE : 0;
	const u32 column = x >> log_width, row = y >> (LOG_PIXELS - log_width);
	const u32 across = ((image->width - 1) >> (log_width + log_tile)) + 1;
	u32 index = ((row >> log_tile) * across + (column >> log_tile)) << 2 * log_tile;

	if (log_tile)
		index += spread_bits(column) | spread_bits(row) << 1;
	return image->data[0] + index * HEADER_BYTES;
}

enum vckms_superblock vckms_afbc_superblock(const struct vckms_image *image, u32 x, u32 y)
{
	if (image->at_best != VCKMS_SUPERBLOCK_SOLID)
		return image->at_best;
	return header_of(image, x, y)[SIZE_BYTE] & SIZE_MASK ? VCKMS_SUPERBLOCK_COMPRESSED :
							       VCKMS_SUPERBLOCK_SOLID;
}

void vckms_afbc_fetch(u8 *out, const struct vckms_image *image, const struct vckms_walk *walk)
{
	u32 square = U32_MAX, word = 0;

	for (size_t i = 0; i < walk->n; i++) {
		const u32 along = walk->positions ? walk->positions[i] : walk->first + i;
		const u32 x = walk->transposed ? walk->line : along;
		const u32 y = walk->transposed ? along : walk->line;

		/* A square of the marker lies within one superblock, so its pixels are all equal. */
		if (along / MARKER_SIDE != square) {
			square = along / MARKER_SIDE;
			if (vckms_afbc_superblock(image, x, y) == VCKMS_SUPERBLOCK_SOLID)
				word = get_unaligned_le32(header_of(image, x, y) + COLOR_BYTE);
			else
				word = (x ^ y) & MARKER_SIDE ? GREEN : MAGENTA;
		}
		put_unaligned_le32(word, out + 4 * i);
	}
	memset(out + 4 * walk->n, 0, 4 * (padded(walk->n) - walk->n));
}
