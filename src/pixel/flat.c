// SPDX-License-Identifier: GPL-2.0
/*
 * This file composes each colour of flat content once, instead of once for each pixel.
 *
 * Without a filter, a pixel of the scene depends only on which layers show there and on their
 * words. So a row is first turned into indices into a palette of such words. Only new entries go
 * through vckms_compose(), and the row's output is looked up:
 *
 *	words		a a a a b c a a c c a a
 *	indices		0 0 0 0 1 2 0 0 2 2 0 0		palette: a b c -> A B C
 *	output		A A A A B C A A C C A A
 *
 * The palette serves the following rows too, which makes text and gradients cheap. It starts
 * empty in each band, so nothing outlives a frame.
 *
 * A client may draw while its buffer is read. An entry is composed from the palette's own copy
 * of the words, so no pixel gets another pixel's colour.
 */
#ifdef __KERNEL__
#include <linux/hash.h>
#endif

#include "scratch.h"

/* A block is flat if ENOUGH_EQUAL of PROBES pairs of neighbouring pixels are equal. */
#define PROBES		(RUN_ALIGN / 2)
#define ENOUGH_EQUAL	3

/* Stages take RUN_ALIGN pixels at the least, so a shorter span has little to gain. */
#define SHORTEST_SPAN	(2 * RUN_ALIGN)

/* An emulator pays much for each jump, so there is one for a group of this many pixels. */
#define GROUP		RUN_ALIGN
/* A group has this in place of an entry if its pixels are not all equal. */
#define MIXED		U16_MAX

static unsigned int count_words(const struct vckms_visible_layer *visible)
{
	const struct vckms_word *words = visible->layer->image.format->words;

	return 1 + !!words[1].size + !!words[2].size;
}

static bool is_eligible(const struct vckms_job *job, const struct vckms_span *span)
{
	unsigned int words = 0;

	if (span->passthrough || span->n < SHORTEST_SPAN)
		return false;
	for (u32 layers = span->layers; layers; layers = without_lowest(layers)) {
		const struct vckms_visible_layer *visible = lowest(job, layers);

		if (visible->filtered)
			return false;
		words += count_words(visible);
	}
	return words <= FLAT_WORDS;
}

static u32 image_position(const struct vckms_axis *axis, u32 index)
{
	u32 position, unused;

	vckms_axis_taps(axis, index, false, &position, &unused);
	return position;
}

/* Bit k of @across is set if pair k differs, and @down if any probe differs from the next row. */
struct differences {
	u32 across;
	bool down;
};

static void probe_layer(struct vckms_scratch *scratch, const struct vckms_visible_layer *visible,
			const struct vckms_span *span, u32 y, struct differences *found)
{
	const struct vckms_layer *layer = visible->layer;
	const u32 step = span->n / PROBES, start = span->x - layer->dst_x + step / 2 - 1;
	u32 positions[2 * PROBES], upper[VCKMS_WORDS][2 * PROBES];
	const u8 *words[VCKMS_WORDS];

	for (u32 i = 0; i < 2 * PROBES; i++) {
		const u32 index = start + i / 2 * step + i % 2;

		positions[i] = visible->contiguous ? visible->across.origin + index :
						     image_position(&visible->across, index);
	}

	vckms_fetch_scattered(scratch, words, &layer->image, positions,
			      image_position(&visible->down, y - layer->dst_y),
			      visible->transposed, 2 * PROBES);
	for (unsigned int w = 0; w < count_words(visible); w++) {
		memcpy(upper[w], words[w], sizeof(upper[w]));
		for (u32 k = 0; k < PROBES; k++)
			found->across |= (upper[w][2 * k] != upper[w][2 * k + 1]) << k;
	}
	if (found->down)
		return;

	vckms_fetch_scattered(scratch, words, &layer->image, positions,
			      image_position(&visible->down, y + 1 - layer->dst_y),
			      visible->transposed, 2 * PROBES);
	for (unsigned int w = 0; w < count_words(visible); w++)
		found->down |= !!memcmp(upper[w], words[w], sizeof(upper[w]));
}

bool vckms_flat_probe(struct vckms_scratch *scratch, const struct vckms_span *span, u32 rows)
{
	struct differences found = { .down = rows == 1 };
	const u32 middle = span->y + (rows - 1) / 2;
	unsigned int equal = 0;

	if (!is_eligible(scratch->job, span))
		return false;

	for (u32 layers = span->layers; layers; layers = without_lowest(layers))
		probe_layer(scratch, lowest(scratch->job, layers), span, middle, &found);
	for (u32 k = 0; k < PROBES; k++)
		equal += !(found.across >> k & 1);
	return equal >= ENOUGH_EQUAL || !found.down;
}

/* Returns the number of words that a pixel of the span has. */
static unsigned int fetch_row(struct vckms_scratch *scratch, const struct vckms_span *span,
			      const u8 **row)
{
	struct vckms_flat *flat = &scratch->flat;
	unsigned int total = 0;

	for (u32 layers = span->layers; layers; layers = without_lowest(layers)) {
		const struct vckms_visible_layer *visible = lowest(scratch->job, layers);

		flat->first_word[__ffs(layers)] = total;
		vckms_sample_words(scratch, row + total, visible, span);
		for (unsigned int w = 0; w < count_words(visible); w++, total++) {
			/* The next layer may be fetched into the same place. */
			if (row[total] == scratch->words[w] && without_lowest(layers)) {
				copy_bytes(flat->kept[total], row[total], 4 * padded(span->n));
				row[total] = flat->kept[total];
			}
		}
	}
	return total;
}

/*
 * Returns the entry for pixel @x, and adds one unless the hash table finds an equal one. The
 * table is only a hint: whatever it holds, the words are compared.
 */
static __always_inline size_t find_entry(struct vckms_flat *flat, const u8 *const *row,
					 unsigned int n_words, size_t x, size_t *count)
{
	u32 words[FLAT_WORDS], hash = 0, differs = 0;
	size_t entry;
	u16 *hint;

	for (unsigned int w = 0; w < n_words; w++) {
		words[w] = get_unaligned_le32(row[w] + 4 * x);
		put_unaligned_le32(words[w], flat->palette[w] + 4 * *count);
		hash = (hash + words[w]) * GOLDEN_RATIO_32;
	}
	hint = &flat->hints[hash >> (32 - FLAT_HASH_BITS)];
	entry = min_t(size_t, *hint, *count);
	for (unsigned int w = 0; w < n_words; w++)
		differs |= get_unaligned_le32(flat->palette[w] + 4 * entry) ^ words[w];
	entry += (*count - entry) & -(size_t)!!differs;
	*hint = entry;
	*count += entry == *count;
	return entry;
}

/* Copies the words of pixel @x to @first, and tells whether its whole group has them. */
static __always_inline bool is_uniform(const u8 *const *row, unsigned int n_words, size_t x,
				       u8 (*first)[4])
{
	u64 differs = 0;

	for (unsigned int w = 0; w < n_words; w++) {
		const u8 *words = row[w] + 4 * x;
		const u32 word = get_unaligned_le32(words);

		put_unaligned_le32(word, first[w]);
#pragma GCC unroll 8
		for (size_t i = 0; i < 4 * GROUP; i += sizeof(u64))
			differs |= get_unaligned_le64(words + i) ^ twice(word);
	}
	return !differs;
}

static __always_inline void index_words(struct vckms_flat *flat, const u8 *const *words,
					unsigned int n_words, u32 n)
{
	const u8 *row[FLAT_WORDS], *uniform[FLAT_WORDS];
	size_t count = flat->n_entries;
	u8 first[FLAT_WORDS][4];

	for (unsigned int w = 0; w < n_words; w++) {
		row[w] = words[w];
		uniform[w] = first[w];
	}
	for (size_t x = 0; x < n; x += GROUP) {
		if (x + GROUP <= n && is_uniform(row, n_words, x, first)) {
			flat->groups[x / GROUP] = find_entry(flat, uniform, n_words, 0, &count);
			continue;
		}
		flat->groups[x / GROUP] = MIXED;
#pragma GCC unroll 8
		for (size_t i = 0; i < GROUP; i++)
			flat->indices[x + i] = find_entry(flat, row, n_words, x + i, &count);
	}
	flat->n_entries = count;
}

/* These are functions of their own so that each fits in a page, for the reason in Kbuild.inc. */
static noinline void index_one_word(struct vckms_flat *flat, const u8 *const *words, u32 n)
{
	index_words(flat, words, 1, n);
}

static noinline void index_two_words(struct vckms_flat *flat, const u8 *const *words, u32 n)
{
	index_words(flat, words, 2, n);
}

/* Gives each pixel of a span its entry. Returns how many are new, and pads those with zeroes. */
static u32 index_row(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	struct vckms_flat *flat = &scratch->flat;
	const u8 *row[FLAT_WORDS];
	const unsigned int n_words = fetch_row(scratch, span, row);
	u32 added;

	if (flat->layers != span->layers || flat->n_entries + padded(span->n) > FLAT_ENTRIES)
		flat->n_entries = 0;
	flat->layers = span->layers;
	flat->first_new = flat->n_entries;

	if (n_words == 1)
		index_one_word(flat, row, span->n);
	else if (n_words == 2)
		index_two_words(flat, row, span->n);
	else
		index_words(flat, row, n_words, span->n);
	scratch->work += (n_words + 1) * span->n;

	added = flat->n_entries - flat->first_new;
	for (size_t i = flat->n_entries; i < flat->first_new + padded(added); i++)
		for (unsigned int w = 0; w < n_words; w++)
			put_unaligned_le32(0, flat->palette[w] + 4 * i);
	return added;
}

void vckms_flat_words(const struct vckms_scratch *scratch, const u8 **words,
		      const struct vckms_visible_layer *visible)
{
	const struct vckms_flat *flat = &scratch->flat;
	const unsigned int first = flat->first_word[visible - scratch->job->layers];

	for (unsigned int w = 0; w < count_words(visible); w++)
		words[w] = flat->palette[first + w] + 4 * flat->first_new;
}

/* Returns a pixel of @step bytes, repeated to fill 64 bits. */
static __always_inline u64 repeated(const u8 *pixel, size_t step)
{
	if (step == 8)
		return get_unaligned_le64(pixel);
	return twice(step == 4 ? get_unaligned_le32(pixel) : get_unaligned_le16(pixel) * 0x10001U);
}

static __always_inline void look_up_as(u8 *out, const struct vckms_flat *flat, const u8 *pixels,
				       size_t step, u32 n)
{
	size_t x;

	for (x = 0; x + GROUP <= n; x += GROUP) {
		const size_t entry = flat->groups[x / GROUP];

		if (entry == MIXED) {
#pragma GCC unroll 16
			for (size_t i = 0; i < GROUP; i++)
				memcpy(out + step * (x + i), pixels + step * flat->indices[x + i],
				       step);
		} else {
			const u64 value = repeated(pixels + step * entry, step);

#pragma GCC unroll 16
			for (size_t i = 0; i < step * GROUP; i += sizeof(u64))
				put_unaligned_le64(value, out + step * x + i);
		}
	}
	for (; x < n; x++)
		memcpy(out + step * x, pixels + step * flat->indices[x], step);
}

/* Adds the newly composed entries to @pixels, and writes @n pixels of the row. */
static void write_row(struct vckms_scratch *scratch, u8 *out, u8 *pixels,
		      const struct vckms_format *format, u32 n)
{
	const struct vckms_flat *flat = &scratch->flat;
	const unsigned int step = format->words[0].step;

	if (flat->n_entries > flat->first_new)
		vckms_write_rgb(scratch, pixels + step * flat->first_new, format,
				padded(flat->n_entries - flat->first_new));
	if (step == 2)
		look_up_as(out, flat, pixels, 2, n);
	else if (step == 4)
		look_up_as(out, flat, pixels, 4, n);
	else
		look_up_as(out, flat, pixels, 8, n);
}

void vckms_flat_start_band(struct vckms_flat *flat)
{
	flat->layers = 0;
	flat->n_entries = 0;
	memset(flat->hints, 0, sizeof(flat->hints));
}

bool vckms_flat_span(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	const struct vckms_job *job = scratch->job;
	const struct vckms_image *target = job->scales ? NULL : job->request.target;
	const struct vckms_span added = {
		.n = index_row(scratch, span), .layers = span->layers, .flat = true,
	};

	if (added.n)
		vckms_compose(scratch, &added);
	if (!vckms_cond_resched(scratch))
		return false;
	if (job->request.crc_bpc)
		write_row(scratch, vckms_crc_place(scratch, span->x, span->y),
			  scratch->flat.for_crc, &job->crc_format, span->n);
	if (target)
		write_row(scratch, image_pixel(target, span->x, span->y), scratch->flat.for_target,
			  target->format, span->n);
	return true;
}
