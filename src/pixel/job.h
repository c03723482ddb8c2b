/* SPDX-License-Identifier: GPL-2.0 */
/* A job is the plan for composing one scene. All of its workers share it. */
#ifndef VCKMS_PIXEL_JOB_H
#define VCKMS_PIXEL_JOB_H

#include "path.h"

/* A worker takes one band at a time, and makes it in strips of at most TILE_ROWS rows. */
#define BAND_ROWS	32
#define TILE_ROWS	16
#define TILE_COLUMNS	256

/**
 * struct vckms_axis - how one axis of the destination runs through the source rectangle
 * @origin: the source pixel at which the axis starts
 * @direction: 1, or -1 if the axis runs backwards through the image
 * @last: how far the last source pixel is from @origin
 * @start: where the rectangle starts within the first pixel, in 16.16
 * @length: the length of the rectangle, in 16.16
 * @count: the number of pixels in the destination
 */
struct vckms_axis {
	s32 origin, direction, last;
	u32 start, length, count;
};

/**
 * struct vckms_visible_layer - a layer that is clipped to the scene and ready to be read
 * @layer: the layer as the caller gave it
 * @left: the first column of the scene that the layer covers
 * @right: the column after the last
 * @top: the first row of the scene that the layer covers
 * @bottom: the row after the last
 * @across: how the scene's rows run through the image
 * @down: how the scene's columns run through the image
 * @transposed: the scene's rows run along the image's columns
 * @filtered: the layer mixes neighbouring pixels
 * @contiguous: neighbours in a row of the scene are neighbours in a row of the image
 * @opaque: the layer hides what is below it
 * @bytes: the layer shows 8888 words unchanged and unfiltered
 * @passthrough: the layer's words need no change to suit the CRC and the target
 * @blending: how the layer blends; the mode is VCKMS_BLEND_NONE if its format has no alpha
 */
struct vckms_visible_layer {
	const struct vckms_layer *layer;
	u32 left, right, top, bottom;
	struct vckms_axis across, down;
	bool transposed, filtered, contiguous, opaque, bytes, passthrough;
	struct vckms_blending blending;
};

/**
 * struct vckms_job - the plan for one composition of a scene
 * @run: working memory for the planning
 * @request: what is wanted
 * @path: the loops to use
 * @background: the scene's background, in narrow values
 * @blank: the background after the CRTC's program
 * @n_layers: the length of @layers
 * @layers: the visible layers, from the bottom up
 * @late: the bits of the layers that are blended after the CRTC's program
 * @tabulated: the bit of the layer that has @table_stage, or 0 if none has
 * @table_stage: does that layer's program and the CRTC's in one lookup, where it alone shows
 * @table: the entries of @table_stage
 * @tiled: some layer is not contiguous, or the scene is sharpened, so strips are walked in tiles
 * @seeks_flat: blocks of flat content take the shortcut of flat.c
 * @scales: the target's size differs from the scene's
 * @across: how the rows of a scaled target run through the scene
 * @down: how its columns do
 * @to_ycbcr: converts RGB to the codes of a YCbCr target
 * @crc_format: the layout of the pixels that the CRC covers
 * @frame_bands: the number of bands at the scene's own size, which come first
 * @n_bands: the number of all bands, with those of a scaled target
 * @row_crc: the CRC register after each odd row and the last; it starts at 0 in each band
 */
struct vckms_job {
	struct vckms_run run;
	struct vckms_job_request request;
	const struct vckms_path *path;
	u32 background[COLORS], blank[COLORS];
	unsigned int n_layers;
	struct vckms_visible_layer layers[VCKMS_MAX_OBJECTS];
	u32 late, tabulated;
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
 * struct vckms_span - pixels of one row over which the same layers show
 * @x: the column of the first pixel in the scene
 * @y: the row in the scene
 * @n: the number of pixels, which exceeds RUN only if they are a plain copy
 * @layers: bit i is set if visible layer i shows
 * @passthrough: the output can be made from the layers' words without unpacking them
 * @flat: the pixels are not neighbours, but the new entries of the palette in flat.c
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

/* sample.c */
void vckms_axis_init(struct vckms_axis *axis, u32 start, u32 length, u32 count, bool reversed);
/* Finds the two source pixels of pixel @index, and returns the narrow weight of @second. */
u32 vckms_axis_taps(const struct vckms_axis *axis, u32 index, bool filtered, u32 *first,
		    u32 *second);
/* Sets the axes of @visible, and whether it is transposed, filtered or contiguous. */
void vckms_plan_geometry(struct vckms_visible_layer *visible);

/* plan.c */
void vckms_plan_layers(struct vckms_job *job);
/* Returns the longest span that starts at @x and ends by @end. */
struct vckms_span vckms_next_span(const struct vckms_job *job, u32 x, u32 y, u32 end);
/* Does the same, except that the spans of a sharpened scene cross the edges of its layers. */
struct vckms_span vckms_output_span(const struct vckms_job *job, u32 x, u32 y, u32 end);
/* Returns how many rows from @y on, and before @end, are cut into the same spans. */
u32 vckms_rows_alike(const struct vckms_job *job, u32 y, u32 end);

/* write.c */
/* Tells whether both formats are RGB in 32 bits a pixel, with the colours in the same bits. */
bool vckms_same_layout(const struct vckms_format *a, const struct vckms_format *b);

#endif
