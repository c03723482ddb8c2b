/* SPDX-License-Identifier: GPL-2.0 */
/*
 * docs/pixel-model.md in double precision, one output pixel at a time. It is
 * written from the standards and drm_fourcc.h and shares no code with src/.
 * Build with libdrm's include path; link with -lm and -lz.
 *
 * A zeroed scene is black and has no planes. Running out of memory aborts.
 */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The accuracy table, in steps of 16 bits. */
#define MODEL_BOUND_STAGE	1.0
#define MODEL_BOUND_CHAIN	(0.5 * 65535 / 1023)

#define MODEL_MEMORY_PLANES	3
#define MODEL_MAX_PLANES	32
#define MODEL_MAX_OPS		16

/* Formats: format.c */

/* Y, Cb and Cr take the places of red, green and blue. Grey has only the first. */
enum { MODEL_RED, MODEL_GREEN, MODEL_BLUE, MODEL_ALPHA, MODEL_UNUSED, MODEL_CHANNELS };

/* Where a channel's samples lie in each block of a row. Absent if @bits is 0. */
struct model_channel {
	unsigned int memory, bits, per_block;
	unsigned int shift[8];
};

struct model_format {
	uint32_t fourcc;
	const char *name;
	unsigned int hsub, vsub;
	/* A block of each memory plane, from its most significant bit. */
	const char *layout[MODEL_MEMORY_PLANES];

	/* What follows from the above. */
	bool ycbcr, grey, half, writable;
	unsigned int n_memory, block_bytes[MODEL_MEMORY_PLANES];
	struct model_channel channel[MODEL_CHANNELS];
};

/* Each gives NULL if there is none. A name is DRM_FORMAT_* without that prefix. */
const struct model_format *model_format_at(unsigned int index);
const struct model_format *model_format_find(uint32_t fourcc);
const struct model_format *model_format_named(const char *name);

/* Random numbers: random.c. A seed is a valid state, and gives the same on every CPU. */

uint64_t model_random(uint64_t *state);
/* Both ends are included. */
int64_t model_random_int(uint64_t *state, int64_t low, int64_t high);
double model_random_real(uint64_t *state, double low, double high);
bool model_one_in(uint64_t *state, unsigned int n);

/* Images: image.c */

/* Row y starts at @base + @offset + y * @pitch. It may describe a mapped buffer. */
struct model_memory {
	uint8_t *base;
	size_t size;
	uint32_t offset, pitch;
};

struct model_image {
	const struct model_format *format;
	uint32_t width, height;
	struct model_memory memory[MODEL_MEMORY_PLANES];
	/* An AFBC image has a modifier, and is read as @format. Its memory holds @fourcc. */
	uint64_t modifier;
	uint32_t fourcc;
};

uint32_t model_row_bytes(const struct model_image *image, unsigned int memory);
uint32_t model_rows(const struct model_image *image, unsigned int memory);
uint8_t *model_row(const struct model_image *image, unsigned int memory, uint32_t row);

/*
 * A zeroed image whose memory planes each end with their last block. With @rng
 * they get arbitrary offsets and pitches; with NULL they are packed.
 */
struct model_image model_image_new(const struct model_format *format, uint32_t width,
				   uint32_t height, uint64_t *rng);
void model_image_free(struct model_image *image);
/* Sets every byte, padding too. */
void model_image_fill(struct model_image *image, uint8_t byte);
/* Whether every byte outside the rows is @byte. */
bool model_padding_is(const struct model_image *image, uint8_t byte);
/* Random codes and ignored bits. Half floats lie in [-0.25, 1.25]. */
void model_image_noise(struct model_image *image, uint64_t *rng);
/* The first row of any memory plane in which two images of one shape differ, or -1. */
int model_images_differ(const struct model_image *a, const struct model_image *b);

/* The stored code that pixel (@x, @y) takes for a channel that the format has. */
uint32_t model_get(const struct model_image *image, uint32_t x, uint32_t y, unsigned int channel);
void model_put(struct model_image *image, uint32_t x, uint32_t y, unsigned int channel,
	       uint32_t code);
/* What a code stands for, before any YCbCr conversion. */
double model_code_value(const struct model_format *format, unsigned int channel, uint32_t code);

double model_half_value(uint16_t half);
uint16_t model_half_nearest(double value);

/* Compressed images: afbc.c */

/* An image of @fourcc whose memory is only its headers, of which about half give solid colours. */
struct model_image model_afbc_new(uint32_t fourcc, uint64_t modifier, uint32_t width,
				  uint32_t height, uint64_t *rng);
/* The 16 bytes of the header of the superblock that holds a pixel. */
uint8_t *model_afbc_header(const struct model_image *image, uint32_t x, uint32_t y);
/* For the model itself: what model_get() gives for such an image. */
uint32_t model_afbc_get(const struct model_image *image, uint32_t x, uint32_t y,
			unsigned int channel);

/* Colour: color.c */

enum model_encoding { MODEL_BT601, MODEL_BT709, MODEL_BT2020, MODEL_ENCODINGS };

/* Each curve that decodes is followed by its inverse. */
enum model_curve {
	MODEL_SRGB_EOTF, MODEL_SRGB_INV_EOTF,
	MODEL_PQ_125_EOTF, MODEL_PQ_125_INV_EOTF,
	MODEL_BT2020_INV_OETF, MODEL_BT2020_OETF,
	MODEL_GAMMA22, MODEL_GAMMA22_INV,
	/* Those so far are in the kernel, and the others are only proposed. */
	MODEL_CURVES,
	MODEL_GAMMA24 = MODEL_CURVES, MODEL_GAMMA24_INV,
	MODEL_GAMMA26, MODEL_GAMMA26_INV,
	MODEL_ALL_CURVES
};

enum model_layout { MODEL_LAYOUT_INTEL, MODEL_LAYOUT_LOG, MODEL_LAYOUTS };

enum model_op_type {
	MODEL_NO_OP,
	MODEL_CURVE,		/* @value is an enum model_curve */
	MODEL_MULTIPLIER,	/* @value is S31.32 sign-magnitude */
	MODEL_MATRIX,		/* @data is a struct drm_color_ctm_3x4 */
	MODEL_LUT,		/* @data is @value of struct drm_color_lut32 */
	MODEL_LUT3D,		/* @data is @value cubed of the same */
	MODEL_CRTC_MATRIX,	/* @data is a struct drm_color_ctm */
	MODEL_CRTC_LUT,		/* @data is @value of struct drm_color_lut */
	MODEL_FIXED_MATRIX,	/* @value is a FIXED_MATRIX_TYPE */
	MODEL_SEGMENTED_LUT,	/* @data is @value of struct drm_color_lut32, laid out as @layout */
	MODEL_OP_TYPES
};

/* An operation holds exactly what the kernel is given: @size bytes at @data. */
struct model_op {
	enum model_op_type type;
	uint64_t value;
	void *data;
	size_t size;
	enum model_layout layout;
};

struct model_op model_curve_op(enum model_curve curve);
struct model_op model_multiplier_op(double factor);
/* MODEL_CRTC_MATRIX leaves the fourth column out. */
struct model_op model_matrix_op(enum model_op_type type, const double rows[3][4]);
struct model_op model_fixed_matrix_op(enum model_encoding encoding, bool full_range);
/* An evenly spaced LUT of any of the three types, all black. */
struct model_op model_lut_op(enum model_op_type type, unsigned int size);
size_t model_lut_entries(const struct model_op *op);
void model_lut_set(struct model_op *op, size_t entry, unsigned int channel, double value);
void model_op_free(struct model_op *op);

/* The kernel's name for the curve. */
const char *model_curve_name(enum model_curve curve);
const char *model_fixed_matrix_name(unsigned int type);
double model_curve(enum model_curve curve, double x);
void model_apply(const struct model_op *op, double rgb[3]);
/* model_apply() does this for 8 bits. */
void model_apply_fixed_matrix(const struct model_op *op, unsigned int bits, double rgb[3]);
double model_clamp(double x);

/* In place, between codes of @bits bits, not rounded, and R'G'B', not clamped. */
void model_ycbcr_to_rgb(enum model_encoding encoding, bool full_range, unsigned int bits,
			double v[3]);
void model_rgb_to_ycbcr(enum model_encoding encoding, bool full_range, unsigned int bits,
			double v[3]);

/* Segmented LUTs: segments.c */

enum {
	MODEL_INTERPOLATE = 1, MODEL_REUSE_LAST = 2, MODEL_NON_DECREASING = 4,
	MODEL_REFLECT_NEGATIVE = 8, MODEL_SINGLE_CHANNEL = 16,
};

/* The proposal's struct drm_color_lut_range. */
struct model_segment {
	uint32_t flags;
	uint16_t count;
	int32_t start, end;
	uint32_t norm_factor;
	uint16_t intp, fracp;
};

const struct model_segment *model_segments(enum model_layout layout, unsigned int *count);
/* A LUT that is all black; one of @curve at @gain times its input; and one with gentle slopes. */
struct model_op model_segmented_op(enum model_layout layout);
struct model_op model_segmented_curve(enum model_layout layout, enum model_curve curve, double gain);
struct model_op model_random_segmented(enum model_layout layout, uint64_t *rng);
/* The input at which an entry stands. */
double model_lut_input(const struct model_op *op, size_t entry);
/* For the model itself: what model_lut_set() and model_apply() do for such a LUT. */
void model_segmented_set(struct model_op *op, size_t entry, unsigned int channel, double value);
double model_segmented_lookup(const struct model_op *op, unsigned int channel, double x);

/* Scenes: scene.c */

enum model_blend { MODEL_PREMULTIPLIED, MODEL_COVERAGE, MODEL_BLEND_NONE, MODEL_BLENDS };

struct model_plane {
	struct model_image image;
	uint32_t src_x, src_y, src_w, src_h;	/* 16.16 */
	int32_t dst_x, dst_y;
	uint32_t dst_w, dst_h;
	bool reflect_x, reflect_y;
	unsigned int quarter_turns;		/* counter-clockwise, 0 to 3 */
	bool nearest;
	uint16_t alpha;
	enum model_blend blend;
	enum model_encoding encoding;
	bool full_range;
	uint8_t sharpness;			/* only for a plane that is filtered */
	bool late;				/* it and all above it follow the CRTC's operations */
	bool pipeline;				/* one is selected, even if all bypassed */
	unsigned int n_ops;
	struct model_op ops[MODEL_MAX_OPS];
};

enum { MODEL_DEGAMMA, MODEL_CTM, MODEL_GAMMA, MODEL_CRTC_OPS };

/* What hardware makes of the data of operations. A limit of 0 is none. */
struct model_op_limits {
	bool one_channel;		/* a 1D LUT uses the entries of @channel for all three */
	unsigned int channel;
	double factor, offset;		/* the largest magnitudes in a matrix */
};

enum model_conversion {
	MODEL_CONVERTS_ON_BYPASS, MODEL_ALWAYS_CONVERTS, MODEL_CONVERTS_AND_CLAMPS,
	MODEL_NEVER_CONVERTS,
};

/* Where a real card's profile departs from the ideal display, which is all zeroes. */
struct model_hardware {
	enum model_conversion conversion;	/* of YCbCr, before the pipeline */
	bool bt2020_is_full_range;
	unsigned int before_blending;		/* how many of the CRTC's operations come first */
	bool legacy_gamma_is_srgb;
	struct model_op_limits plane, crtc;
};

struct model_scene {
	uint32_t width, height;
	uint16_t background[3];
	unsigned int n_planes;
	struct model_plane planes[MODEL_MAX_PLANES];	/* from the bottom up */
	struct model_op crtc[MODEL_CRTC_OPS];
	bool pipeline;					/* @ops take the place of @crtc */
	unsigned int n_ops;
	struct model_op ops[MODEL_MAX_OPS];
	uint8_t sharpness;
	struct model_hardware hardware;
};

/* Puts all of @image on top, unscaled at the origin, premultiplied, BT.601 limited. */
struct model_plane *model_add_plane(struct model_scene *scene, struct model_image image);
/* Appends an operation and selects a pipeline. */
void model_add_op(struct model_plane *plane, struct model_op op);
void model_add_crtc_op(struct model_scene *scene, struct model_op op);
/* Frees the images and operations, which the scene owns. */
void model_scene_free(struct model_scene *scene);
/* Prints it behind "# ". */
void model_scene_print(const struct model_scene *scene);

/* The CRTC's output at one pixel, in [0, 1]. */
void model_pixel(const struct model_scene *scene, uint32_t x, uint32_t y, double rgb[3]);
/* The same after scaling the output to @width by @height. */
void model_scaled_pixel(const struct model_scene *scene, uint32_t width, uint32_t height,
			uint32_t x, uint32_t y, double rgb[3]);

/* The steps of one pixel: trace.c */

enum model_step_type {
	MODEL_BACKGROUND, MODEL_SAMPLE, MODEL_READ, MODEL_YCBCR, MODEL_OPERATION, MODEL_BLEND,
	MODEL_NEIGHBOURS, MODEL_SHARPEN, MODEL_OUTPUT,
};

/* A sample has codes, the output has codes of 16 bits, and the others have values. */
struct model_step {
	enum model_step_type type;
	unsigned int n_values;
	double value[4];
	/* Of a sample. */
	uint32_t x, y;
	double weight;
	/* An implementation gives masks of the channels that it clamped. */
	unsigned int clamped_before, clamped_after;
	/* The model gives how far outside its range each was; a negative number is inside. */
	double excess_before[4], excess_after[4];
};

#define MODEL_MAX_STEPS ((MODEL_MAX_PLANES + 1) * (MODEL_MAX_OPS + 10))

/* Holds an implementation's steps to those of model_pixel(). Returns NULL, or what is wrong. */
const char *model_check_trace(const struct model_scene *scene, uint32_t x, uint32_t y,
			      const struct model_step *steps, unsigned int count);
/* For the model itself: adds a step while a trace is being checked, and otherwise gives NULL. */
struct model_step *model_note(enum model_step_type type, const double *values, unsigned int count);
/* Leaves out the steps from a call with @quiet until the matching one without it. */
void model_note_quietly(bool quiet);
/* Sets @excess for @values that are clamped to [0, @limit]. */
void model_note_clamp(double *excess, const double *values, unsigned int count, double limit);

/* The colour operations before and after blending, in place: hardware.c */

void model_plane_color(const struct model_scene *scene, const struct model_plane *plane,
		       double rgb[3]);
void model_crtc_color(const struct model_scene *scene, double rgb[3]);

/* Writeback and CRC: output.c */

/*
 * The worst error and where it is. @steps is in steps of 16 bits. A target with
 * coarser codes is forgiven the rounding that it cannot avoid: what half of its
 * step exceeds half a step of 16 bits by. Wrong alpha or unused bits are infinite.
 */
struct model_error {
	double steps;
	uint32_t x, y;
	unsigned int channel;
	double got, want;
};

/* Holds every @stride'th pixel of a writeback buffer to the scene; 1 takes all. */
struct model_error model_compare(const struct model_scene *scene, const struct model_image *target,
				 unsigned int stride);
/* The uAPI's CRC of an RGB image of integer codes, each rounded to @bpc bits. */
uint32_t model_crc(const struct model_image *image, unsigned int bpc);

/* Random scenes: random.c and random_color.c */

struct model_case {
	struct model_scene scene;
	struct model_image target;
	unsigned int bpc;
};

/*
 * Makes a scene for the default device, with a mode of at most the given size,
 * that an implementation within the accuracy table shows within MODEL_BOUND_CHAIN.
 */
void model_random_case(struct model_case *c, uint64_t seed, uint32_t max_width,
		       uint32_t max_height);
/* The same for what desktops and players show, at this size: no scaling, and common formats. */
void model_everyday_case(struct model_case *c, uint64_t seed, uint32_t width, uint32_t height);
/* A random case whose planes and CRTC have pipelines of all kinds of operation, in any order. */
void model_next_case(struct model_case *c, uint64_t seed, uint32_t max_width, uint32_t max_height);
void model_case_free(struct model_case *c);
/* Gives the planes of a scene their pipelines, and its CRTC its operations. */
void model_random_color(struct model_scene *scene, uint64_t *rng);
/* A LUT with gentle slopes, and one whose entries are unrelated. */
struct model_op model_smooth_lut(enum model_op_type type, unsigned int size, uint64_t *rng);
struct model_op model_noisy_lut(enum model_op_type type, unsigned int size, uint64_t *rng);

/* Zeroed memory. */
void *model_alloc(size_t size);

#endif
