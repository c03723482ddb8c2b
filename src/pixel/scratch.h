/* SPDX-License-Identifier: GPL-2.0 */
/* Each worker has scratch memory of its own. The functions that make pixels work in it. */
#ifndef VCKMS_PIXEL_SCRATCH_H
#define VCKMS_PIXEL_SCRATCH_H

#include "job.h"

/* This many layers can keep their taps and scaled rows from one row of a tile to the next. */
#define SAMPLERS	4

/**
 * struct vckms_sampler - what a scaled or rotated layer keeps from one row of a tile to the next
 * @taps: the horizontal taps of the span
 * @rows: two source rows that are already scaled horizontally
 * @row: the number of each of @rows in the image, or -1
 * @visible: the layer that the sampler serves, or NULL
 * @x: the column of the scene at which the span starts
 * @n: the length of the span
 * @left: the first source pixel that the span needs, if @width is not 0
 * @width: if not 0, a source row is fetched as this many consecutive pixels
 */
struct vckms_sampler {
	struct vckms_taps taps;
	struct vckms_run rows[2];
	s32 row[2];
	const struct vckms_visible_layer *visible;
	u32 x, n, left, width;
};

/* The layers of a flat span may have this many words a pixel between them. */
#define FLAT_WORDS	6
/* A palette starts afresh when it has no room for a whole span of new entries. */
#define FLAT_ENTRIES	(5 * RUN / 2)
#define FLAT_HASH_BITS	11
#define MAX_PIXEL_BYTES	8

/**
 * struct vckms_flat - a palette of composed pixels, and one row of indices into it
 * @palette: the layers' words for each entry
 * @for_crc: each entry's output in the CRC's layout
 * @for_target: each entry's output in the target's format
 * @kept: a copy of the row's words, if fetching another layer would overwrite them
 * @hints: for each hash of a pixel's words, the entry that last had it
 * @groups: for each RUN_ALIGN pixels of the row, their entry if they are all equal
 * @indices: the entry of each pixel in the other groups
 * @first_word: where each layer's words start in @palette
 * @layers: a mask of the layers that the entries are made of
 * @n_entries: how many entries there are
 * @first_new: the entries from this one on were added by the row
 */
struct vckms_flat {
	u8 palette[FLAT_WORDS][4 * FLAT_ENTRIES];
	u8 for_crc[MAX_PIXEL_BYTES * FLAT_ENTRIES], for_target[MAX_PIXEL_BYTES * FLAT_ENTRIES];
	u8 kept[FLAT_WORDS - 1][4 * RUN];
	u16 hints[1 << FLAT_HASH_BITS], groups[RUN / RUN_ALIGN], indices[RUN];
	u8 first_word[VCKMS_MAX_OBJECTS];
	u32 layers, n_entries, first_new;
} __aligned(CACHE_LINE);

/**
 * struct vckms_window - the rows that a sharpened span needs, with one more pixel at each end
 * @rows: three rows of narrow values, each at its number modulo 3
 * @row: the number of each of @rows in the layer's destination or in the scene, or -1
 * @visible: the layer that the rows are from, or NULL for the scene
 * @x: the column of the scene at which the span starts
 * @n: the length of the span, or 0 if there are no rows yet
 */
struct vckms_window {
	u32 rows[3][CHANNELS][RUN];
	s32 row[3];
	const struct vckms_visible_layer *visible;
	u32 x, n;
} __aligned(CACHE_LINE);

/**
 * struct vckms_scratch - the start of a worker's scratch memory
 * @composed: the run being composed
 * @above: the run of the layer that is being blended over @composed
 * @second: the second taps of a filtered layer, or its source row
 * @words: words that were just fetched, or are about to be stored
 * @blended: the words of a passthrough span of two layers
 * @samplers: the state of the scaled or rotated layers, which take turns if they are more
 * @flat: the palette for blocks of flat content
 * @layer_window: the rows of a sharpened layer; several such layers take turns
 * @scene_window: the rows of a sharpened scene
 * @crc_fold: data with the same CRC as the pixels of the strip that have been folded
 * @job: the job that the worker is doing
 * @path: the job's loops
 * @work: the stages times pixels done since the last chance to reschedule
 * @chroma: the sums for one row of a YCbCr target's chroma
 * @rows: the rest of the memory, where the CRC or the target's scaler keeps whole rows
 * @strip_top: the row of the scene that comes first in the CRC's rows
 * @pending: the CRC's rows hold pixels from this byte on; those before are divided or folded
 * @crc: the CRC register after the band's finished strips
 */
struct vckms_scratch {
	struct vckms_run composed, above, second;
	u8 words[VCKMS_WORDS][4 * RUN], blended[4 * RUN];
	struct vckms_sampler samplers[SAMPLERS];
	struct vckms_flat flat;
	struct vckms_window layer_window, scene_window;
	u32 crc_fold[CRC_FOLD_WORDS] __aligned(CACHE_LINE);
	const struct vckms_job *job;
	const struct vckms_path *path;
	u32 work;
	s64 (*chroma)[2];
	void *rows;
	u32 strip_top;
	u8 *pending;
	u32 crc;
};

static inline u64 twice(u32 word)
{
	return (u64)word << 32 | word;
}

/* The kernel's memcpy() may be a string instruction, which an emulator runs a byte at a time. */
static inline void copy_bytes(u8 *to, const u8 *from, size_t size)
{
	size_t i;

#pragma GCC unroll 8
	for (i = 0; i < (size & -sizeof(u64)); i += sizeof(u64))
		put_unaligned_le64(get_unaligned_le64(from + i), to + i);
	for (; i < size; i++)
		to[i] = from[i];
}

/* A walk visits @n pixels of row or column @line: at @positions, or else from @first on. */
struct vckms_walk {
	const u32 *positions;
	u32 first, line, n;
	bool transposed;
};

/* afbc.c: this fetches the words of the format that @image is read as, padded to RUN_ALIGN. */
void vckms_afbc_fetch(u8 *out, const struct vckms_image *image, const struct vckms_walk *walk);
enum vckms_superblock vckms_afbc_superblock(const struct vckms_image *image, u32 x, u32 y);

/*
 * fetch.c: these point @words at the words of @n pixels, padded to RUN_ALIGN, which lie in
 * @scratch or in the image itself.
 */
void vckms_fetch_run(struct vckms_scratch *scratch, const u8 **words,
		     const struct vckms_image *image, u32 x, u32 y, u32 n);
/* Fetches the pixels at @positions of row @line, or of column @line if @transposed. */
void vckms_fetch_scattered(struct vckms_scratch *scratch, const u8 **words,
			   const struct vckms_image *image, const u32 *positions, u32 line,
			   bool transposed, u32 n);

/* sample.c */
/* Fetches the words of a span of a layer that is not filtered. */
void vckms_sample_words(struct vckms_scratch *scratch, const u8 **words,
			const struct vckms_visible_layer *visible, const struct vckms_span *span);
/* Fills @run with the input of the layer's program, and with narrow alpha if it blends by that. */
void vckms_sample(struct vckms_scratch *scratch, struct vckms_run *run,
		  const struct vckms_visible_layer *visible, const struct vckms_span *span);

/* compose.c */
/* Returns the output of a passthrough span, except for its alpha or padding bits. */
const u8 *vckms_compose_words(struct vckms_scratch *scratch, const struct vckms_span *span);
/* Fills @run with the results of a layer's program, and with its alpha. */
void vckms_color_layer(struct vckms_scratch *scratch, struct vckms_run *run,
		       const struct vckms_visible_layer *visible, const struct vckms_span *span);
/* Leaves the CRTC's output for a span in @scratch->composed, before any sharpening of the scene. */
void vckms_compose(struct vckms_scratch *scratch, const struct vckms_span *span);

/* sharpen.c: does what vckms_color_layer() does, and sharpens the colours. */
void vckms_sharpen_layer(struct vckms_scratch *scratch, struct vckms_run *run,
			 const struct vckms_visible_layer *visible, const struct vckms_span *span);
/* Leaves the sharpened output for the pixels of a span in @scratch->composed. */
void vckms_sharpen_scene(struct vckms_scratch *scratch, const struct vckms_span *span);

/* Leaves the final output for a span from vckms_output_span() in @scratch->composed. */
static inline void vckms_output(struct vckms_scratch *scratch, const struct vckms_span *span)
{
	if (scratch->job->request.scene->sharpness)
		vckms_sharpen_scene(scratch, span);
	else
		vckms_compose(scratch, span);
}

/* flat.c: tells from a few pixels whether a block, which is @rows rows of @span, looks flat. */
bool vckms_flat_probe(struct vckms_scratch *scratch, const struct vckms_span *span, u32 rows);
/* Makes and writes a row of a block that looks flat. Returns false if the job was cancelled. */
bool vckms_flat_span(struct vckms_scratch *scratch, const struct vckms_span *span);
void vckms_flat_start_band(struct vckms_flat *flat);
/* Points @words at a layer's words for the new entries of the palette. */
void vckms_flat_words(const struct vckms_scratch *scratch, const u8 **words,
		      const struct vckms_visible_layer *visible);

/* write.c: these write exactly @n pixels. */
void vckms_write_rgb(struct vckms_scratch *scratch, u8 *out, const struct vckms_format *format,
		     u32 n);
void vckms_write_copy(struct vckms_scratch *scratch, u8 *out, const u8 *words,
		      const struct vckms_format *format, u32 n);
/* Writes two copies that are equal even if a client changes @words meanwhile. */
void vckms_write_twice(struct vckms_scratch *scratch, u8 *first, u8 *second, const u8 *words,
		       const struct vckms_format *format, u32 n);
/*
 * Writes @scratch->composed to the target. For the sake of subsampled chroma, the rows of a pair
 * must follow each other, each from the left.
 */
void vckms_write_target(struct vckms_scratch *scratch, u32 x, u32 y, u32 n);

/*
 * job.c: leaves the FPU section and offers to reschedule, if enough work has been done since the
 * last time. Returns false if the job was cancelled.
 */
bool vckms_cond_resched(struct vckms_scratch *scratch);
/* Makes one pixel of the scene, in XBGR16161616. @memory is scratch memory for any width. */
void vckms_job_pixel(const struct vckms_job *job, u32 x, u32 y, void *memory, u8 *pixel);

/* scale.c */
size_t vckms_scale_memory(u32 width);
void vckms_scale_band(struct vckms_scratch *scratch, u32 top, u32 bottom);

/* crc.c */
void vckms_crc_format(struct vckms_format *format, unsigned int bpc);
size_t vckms_crc_memory(u32 width);
void vckms_crc_start_band(struct vckms_scratch *scratch, u32 top);
void vckms_crc_start_strip(struct vckms_scratch *scratch, u32 top);
/* Returns where a pixel of the strip is to be written for the CRC. */
u8 *vckms_crc_place(const struct vckms_scratch *scratch, u32 x, u32 y);
/*
 * Gives the CRC @n words for @place, and copies them to @out unless that is NULL. Each word is
 * read once. Afterwards @place need not hold the pixels.
 */
void vckms_crc_copy(struct vckms_scratch *scratch, u8 *place, u8 *out, const u8 *words, u32 n);
void vckms_crc_end_strip(struct vckms_scratch *scratch, u32 *row_crc, u32 bottom);

/* divide.c: any data leaves a remainder of this many bytes, which has the same CRC. */
#define CRC_REMAINDER (300 * sizeof(u16))
/*
 * Sets @ones in @n words, copies them to @out if that is not NULL, and continues the
 * quotient. CRC_REMAINDER bytes of zeroes must come before the start of a quotient.
 */
void vckms_divide(u8 *quotient, u8 *out, const u8 *words, u32 ones, u32 n);
/* Writes the remainder of the data whose quotient ends at @end. @out needs 8 spare bytes. */
void vckms_divide_remainder(u8 *out, const u8 *end);

#endif
