/* SPDX-License-Identifier: GPL-2.0 */
/* A planned frame, and the memory of a worker that makes it. */
#ifndef VCKMS_PIXEL_JOB_H
#define VCKMS_PIXEL_JOB_H

#include "path.h"

/* A band is what a worker takes at a time; it is made in strips of at most TILE_ROWS. */
#define BAND_ROWS	32
#define TILE_ROWS	16
#define TILE_COLUMNS	256

/* Layers whose taps and rows are kept from one row of a tile to the next. */
#define SAMPLERS	4

/**
 * struct vckms_axis - how one axis of the destination runs through the source
 * @origin: the source pixel at which it starts
 * @direction: 1 or -1
 * @last: how far the last source pixel is from @origin
 * @start: where the rectangle starts within the first pixel, 16.16
 * @length: of the rectangle, 16.16
 * @count: pixels in the destination
 */
struct vckms_axis {
	s32 origin, direction, last;
	u32 start, length, count;
};

/**
 * struct vckms_visible_layer - a layer that shows, ready to be read
 * @layer: the layer
 * @left: of its part of the frame
 * @right: past it
 * @top: likewise
 * @bottom: likewise
 * @across: along the frame's rows
 * @down: along the frame's columns
 * @transposed: the frame's rows run along the image's columns
 * @filtered: it mixes neighbouring pixels
 * @contiguous: a run of the frame is a run of the image
 * @opaque: it hides what is below
 * @bytes: it shows 8888 words unchanged and unfiltered
 * @passthrough: its words, unchanged, have the layout of all that is wanted
 * @blending: with VCKMS_BLEND_NONE if the pixels have no alpha
 */
struct vckms_visible_layer {
	const struct vckms_layer *layer;
	u32 left, right, top, bottom;
	struct vckms_axis across, down;
	bool transposed, filtered, contiguous, opaque, bytes, passthrough;
	struct vckms_blending blending;
};

/**
 * struct vckms_sampler - what is worth keeping of a scaled or rotated layer
 * @taps: across
 * @rows: two source rows, scaled across
 * @row: which rows those are, or -1
 * @visible: the layer, or NULL
 * @x: where the run starts in the frame
 * @n: its length
 * @left: the first source pixel that the run needs, if @width is not 0
 * @width: if not 0, a source row is fetched in one piece of so many pixels
 */
struct vckms_sampler {
	struct vckms_taps taps;
	struct vckms_run rows[2];
	s32 row[2];
	const struct vckms_visible_layer *visible;
	u32 x, n, left, width;
};

/* The most words that the sources of a flat span may have between them. */
#define FLAT_WORDS	6
/* A palette starts afresh when it has no room for a whole span of new entries. */
#define FLAT_ENTRIES	(5 * RUN / 2)
#define FLAT_HASH_BITS	11
#define MAX_PIXEL_BYTES	8

/**
 * struct vckms_flat - a palette of composed pixels, and one row of indices into it
 * @palette: the sources' words for each entry
 * @for_crc: each entry's output in the CRC's layout
 * @for_target: each entry's output in the target's format
 * @kept: the row's words, if fetching another source would overwrite them
 * @hints: for each hash of a pixel's words, the entry that last had it
 * @groups: for each RUN_ALIGN pixels of the row, their entry if they are all equal
 * @indices: the entry of each pixel in the other groups
 * @first_word: where each source's words start in @palette
 * @layers: the sources that the entries are made of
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
 * struct vckms_job - a planned frame
 * @run: for planning
 * @request: what is wanted
 * @path: the loops to use
 * @background: narrow
 * @blank: the background after the CRTC's operations
 * @n_layers: length of @layers
 * @layers: from the bottom up
 * @tabulated: the bit of a source that has @table_stage, or 0
 * @table_stage: where that source alone shows, its operations and the CRTC's in one table
 * @table: that table
 * @tiled: some source gains from short runs on several rows
 * @seeks_flat: blocks of flat content take the shortcut of flat.c
 * @scales: the target's size differs from the frame's
 * @across: from the frame to such a target
 * @down: likewise
 * @to_ycbcr: for a YCbCr target, from narrow values to codes with 48 fraction bits
 * @crc_format: the layout that the CRC covers
 * @frame_bands: bands of the unscaled frame; they come first
 * @n_bands: with those of a scaled target
 * @row_crc: the CRC register after each odd row and the last, from 0 at the top of its band
 */
struct vckms_job {
	struct vckms_run run;
	struct vckms_job_request request;
	const struct vckms_path *path;
	u32 background[COLORS], blank[COLORS];
	unsigned int n_layers;
	struct vckms_visible_layer layers[VCKMS_MAX_OBJECTS];
	u32 tabulated;
	struct vckms_stage table_stage;
	u32 table[COLORS << MAX_TABLE_BITS] __aligned(CACHE_LINE);
	bool tiled, seeks_flat, scales;
	struct vckms_axis across, down;
	struct vckms_wide_matrix to_ycbcr;
	struct vckms_format crc_format;
	unsigned int frame_bands, n_bands;
	u32 row_crc[VCKMS_MAX_SIZE];
};

/**
 * struct vckms_scratch - the start of a worker's scratch memory
 * @composed: the run being composed
 * @above: the run being blended into it
 * @second: the second taps of a filtered layer
 * @words: fetched, or about to be stored
 * @blended: the words of a verbatim span of two sources
 * @samplers: shared by the sources in turn
 * @flat: for blocks of flat content
 * @crc_fold: has the same CRC as the pixels of the strip that are summed
 * @job: the job
 * @path: its loops
 * @work: done since the last chance to reschedule, in stages times pixels
 * @chroma: sums for a YCbCr target's row of chroma
 * @rows: the rest of the memory, for whole rows
 * @strip_top: the row of the frame that comes first in the CRC's rows
 * @pending: the CRC's rows hold pixels from this byte on; those before are divided or summed
 * @crc: the CRC register after the band's finished strips
 */
struct vckms_scratch {
	struct vckms_run composed, above, second;
	u8 words[VCKMS_WORDS][4 * RUN], blended[4 * RUN];
	struct vckms_sampler samplers[SAMPLERS];
	struct vckms_flat flat;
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

/**
 * struct vckms_span - pixels of one row over which the same sources show
 * @x: where they start in the frame
 * @y: likewise
 * @n: their number; more than RUN only if they are a plain copy
 * @layers: bit i stands for source i
 * @passthrough: the output can be made from the sources' words without unpacking them
 * @flat: the pixels are not neighbours, but the new entries of the worker's palette
 */
struct vckms_span {
	u32 x, y, n;
	u32 layers;
	bool passthrough, flat;
};

static inline u32 padded(u32 n)
{
	return ALIGN(n, RUN_ALIGN);
}

static inline const struct vckms_visible_layer *lowest(const struct vckms_job *job, u32 layers)
{
	return &job->layers[__ffs(layers)];
}

static inline u32 without_lowest(u32 layers)
{
	return layers & (layers - 1);
}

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

/* fetch.c: the words of @n pixels, padded. They are left in the worker or in the image. */
void vckms_fetch_run(struct vckms_scratch *scratch, const u8 **words,
		     const struct vckms_image *image, u32 x, u32 y, u32 n);
/* At each of @positions along a row, or along a column if @transposed. */
void vckms_fetch_scattered(struct vckms_scratch *scratch, const u8 **words,
			   const struct vckms_image *image, const u32 *positions, u32 line,
			   bool transposed, u32 n);

/* sample.c */
void vckms_axis_init(struct vckms_axis *axis, u32 start, u32 length, u32 count, bool reversed);
/* Returns the weight of @second. */
u32 vckms_axis_taps(const struct vckms_axis *axis, u32 index, bool filtered, u32 *first,
		    u32 *second);
void vckms_plan_geometry(struct vckms_visible_layer *visible);
/* Of a source that is not filtered. */
void vckms_sample_words(struct vckms_scratch *scratch, const u8 **words,
			const struct vckms_visible_layer *visible, const struct vckms_span *span);
/* What the source's colour program takes, and narrow alpha if the source blends by it. */
void vckms_sample(struct vckms_scratch *scratch, struct vckms_run *run,
		  const struct vckms_visible_layer *visible, const struct vckms_span *span);

/* compose.c */
void vckms_plan_layers(struct vckms_job *job);
/* The longest span from @x on that ends by @end. */
struct vckms_span vckms_next_span(const struct vckms_job *job, u32 x, u32 y, u32 end);
/* How many rows from @y on, and before @end, are cut into the same spans. */
u32 vckms_rows_alike(const struct vckms_job *job, u32 y, u32 end);
/* The output of a verbatim span, but for its alpha or padding bits. */
const u8 *vckms_compose_words(struct vckms_scratch *scratch, const struct vckms_span *span);
/* Leaves the CRTC's output in the worker's frame. */
void vckms_compose(struct vckms_scratch *scratch, const struct vckms_span *span);

/* flat.c: a block is @rows rows of @span. A few of its pixels tell whether it looks flat. */
bool vckms_flat_probe(struct vckms_scratch *scratch, const struct vckms_span *span, u32 rows);
/* Makes and writes a row of a block that passed the probe. False if the job was cancelled. */
bool vckms_flat_span(struct vckms_scratch *scratch, const struct vckms_span *span);
void vckms_flat_start_band(struct vckms_flat *flat);
/* What vckms_sample_words() gives for a flat span. */
void vckms_flat_words(const struct vckms_scratch *scratch, const u8 **words,
		      const struct vckms_visible_layer *visible);

/* write.c: these write exactly @n pixels. */
void vckms_write_rgb(struct vckms_scratch *scratch, u8 *out, const struct vckms_format *format,
		     u32 n);
void vckms_write_copy(struct vckms_scratch *scratch, u8 *out, const u8 *words,
		      const struct vckms_format *format, u32 n);
/* Both copies are equal, even if @words change meanwhile. */
void vckms_write_twice(struct vckms_scratch *scratch, u8 *first, u8 *second, const u8 *words,
		       const struct vckms_format *format, u32 n);
/* From the worker's frame. The rows of a pair must follow each other, each from the left. */
void vckms_write_target(struct vckms_scratch *scratch, u32 x, u32 y, u32 n);
/* Whether the colours of two one-word formats lie alike. */
bool vckms_same_layout(const struct vckms_format *a, const struct vckms_format *b);

/* job.c: a chance to reschedule, if it is due. False if the job was cancelled. */
bool vckms_cond_resched(struct vckms_scratch *scratch);
/* Makes one pixel of the frame, in XBGR16161616. @memory may be for any width. */
void vckms_job_pixel(const struct vckms_job *job, u32 x, u32 y, void *memory, u8 *pixel);

/* scale.c */
size_t vckms_scale_memory(u32 width);
void vckms_scale_band(struct vckms_scratch *scratch, u32 top, u32 bottom);

/* crc.c */
void vckms_crc_format(struct vckms_format *format, unsigned int bpc);
size_t vckms_crc_memory(u32 width);
void vckms_crc_start_band(struct vckms_scratch *scratch, u32 top);
void vckms_crc_start_strip(struct vckms_scratch *scratch, u32 top);
/* Where a pixel of the strip is to be written for the CRC. */
u8 *vckms_crc_place(const struct vckms_scratch *scratch, u32 x, u32 y);
/* Reads @words once, for @place and, if it is not NULL, for @out. @place is then not readable. */
void vckms_crc_copy(struct vckms_scratch *scratch, u8 *place, u8 *out, const u8 *words, u32 n);
void vckms_crc_end_strip(struct vckms_scratch *scratch, u32 *row_crc, u32 bottom);

/* divide.c: this many bytes have the same CRC as any data that leaves them as its remainder. */
#define CRC_REMAINDER (300 * sizeof(u16))
/*
 * Sets @ones in @n words, copies them to @out if that is not NULL, and continues the
 * quotient. CRC_REMAINDER bytes of zeroes must come before the start of a quotient.
 */
void vckms_divide(u8 *quotient, u8 *out, const u8 *words, u32 ones, u32 n);
/* The remainder of the data whose quotient ends at @end. @out needs 8 bytes to spare. */
void vckms_divide_remainder(u8 *out, const u8 *end);

#endif
