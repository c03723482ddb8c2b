// SPDX-License-Identifier: GPL-2.0
/* This file reads the words of any pixels of any format, and touches no other byte. */
#include "scratch.h"

static __always_inline u32 read_bytes(const u8 *at, unsigned int size)
{
	switch (size) {
	case 1:
		return *at;
	case 2:
		return get_unaligned_le16(at);
	case 3:
		return get_unaligned_le16(at) | at[2] << 16;
	default:
		return get_unaligned_le32(at);
	}
}

/* Bits above the word's own are left for unpacking to drop. */
static __always_inline u32 read_word(const u8 *row, u32 x, struct vckms_word word,
				     enum vckms_packing packing, unsigned int size)
{
	u32 at = (x >> word.x_shift) * word.step + word.offset;

	switch (packing) {
	case PACKING_BYTES:
		return read_bytes(row + at, size);
	case PACKING_BITS_MSB:
		return row[at / 8] >> (8 - size - at % 8);
	case PACKING_BITS_LSB:
		return get_unaligned_le16(row + at / 8) >> at % 8;
	default:
		return get_unaligned_le32(row + at / 3 * 4) >> at % 3 * 10;
	}
}

static __always_inline void walk_as(u8 *out, const struct vckms_image *image,
				    struct vckms_word word, struct vckms_walk walk,
				    enum vckms_packing packing, unsigned int size)
{
	const u8 *row = image_row(image, &word, walk.transposed ? 0 : walk.line);
	const size_t pitch = image->pitch[word.plane];

	if (walk.transposed) {
#pragma GCC unroll 4
		for (size_t i = 0; i < walk.n; i++) {
			const u8 *own_row = row + (walk.positions[i] >> word.y_shift) * pitch;

			put_unaligned_le32(read_word(own_row, walk.line, word, packing, size),
					   out + 4 * i);
		}
	} else if (walk.positions) {
#pragma GCC unroll 4
		for (size_t i = 0; i < walk.n; i++)
			put_unaligned_le32(read_word(row, walk.positions[i], word, packing, size),
					   out + 4 * i);
	} else {
#pragma GCC unroll 4
		for (size_t i = 0; i < walk.n; i++)
			put_unaligned_le32(read_word(row, walk.first + i, word, packing, size),
					   out + 4 * i);
	}
}

static void walk_word(u8 *out, const struct vckms_image *image, const struct vckms_word *word,
		      const struct vckms_walk *walk)
{
	const enum vckms_packing packing = image->format->packing;

	if (packing != PACKING_BYTES)
		walk_as(out, image, *word, *walk, packing, word->size);
	else if (word->size == 1)
		walk_as(out, image, *word, *walk, PACKING_BYTES, 1);
	else if (word->size == 2)
		walk_as(out, image, *word, *walk, PACKING_BYTES, 2);
	else if (word->size == 3)
		walk_as(out, image, *word, *walk, PACKING_BYTES, 3);
	else
		walk_as(out, image, *word, *walk, PACKING_BYTES, 4);
}

static const u8 *fetch_word(const struct vckms_path *path, u8 *out, const struct vckms_image *image,
			    const struct vckms_word *word, u32 x, u32 y, u32 n)
{
	struct vckms_walk walk = { .first = x, .line = y, .n = n };
	u8 *rest = out;

	if (image->format->packing == PACKING_BYTES) {
		/* The fast loops start on a whole sample, and take whole vectors of samples. */
		const u32 head = x & word->x_shift & 1;
		const u32 body = (n - head) & -(RUN_ALIGN << word->x_shift);
		const u8 *in = image_row(image, word, y) + word->offset +
			       ((x + head) >> word->x_shift) * word->step;

		if (word->size == 4 && word->step == 4 && !word->x_shift && body == n)
			return in;
		if (path->spread(out + 4 * head, in, word, body)) {
			if (body == n)
				return out;
			walk.n = head;
			walk_word(out, image, word, &walk);
			walk.first = x + head + body;
			walk.n = n - head - body;
			rest += 4 * (head + body);
		}
	}
	walk_word(rest, image, word, &walk);
	if (n != padded(n))
		memset(out + 4 * n, 0, 4 * (padded(n) - n));
	return out;
}

void vckms_fetch_run(struct vckms_scratch *scratch, const u8 **words,
		     const struct vckms_image *image, u32 x, u32 y, u32 n)
{
	const struct vckms_word *word = image->format->words;

	if (unlikely(image->afbc)) {
		vckms_afbc_fetch(scratch->words[0], image,
				 &(struct vckms_walk){ .first = x, .line = y, .n = n });
		words[0] = scratch->words[0];
		return;
	}
	for (int w = 0; w < VCKMS_WORDS && word[w].size; w++)
		words[w] = fetch_word(scratch->path, scratch->words[w], image, &word[w], x, y, n);
}

void vckms_fetch_scattered(struct vckms_scratch *scratch, const u8 **words,
			   const struct vckms_image *image, const u32 *positions, u32 line,
			   bool transposed, u32 n)
{
	const struct vckms_word *word = image->format->words;
	const struct vckms_walk walk = {
		.positions = positions,
		.line = line,
		.n = padded(n),
		.transposed = transposed,
	};

	for (int w = 0; w < VCKMS_WORDS && word[w].size; w++) {
		if (unlikely(image->afbc))
			vckms_afbc_fetch(scratch->words[w], image, &walk);
		else
			walk_word(scratch->words[w], image, &word[w], &walk);
		words[w] = scratch->words[w];
	}
}
