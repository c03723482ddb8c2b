/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Scenes whose pixels may never change, because users record CRCs. checksums.txt
 * holds what they gave when they were added.
 *
 * A scene depends on its name alone. This directory uses no floating point, and
 * nothing of src/ or tests/model/. To keep every scene as it is:
 *
 * - Add a scene as a new row at the end of batches[] in scenes.c.
 * - Leave the code and the lists that existing scenes use as they are.
 * - Draw at most one random number in an expression: C leaves their order open.
 */
#ifndef TESTS_FROZEN_FROZEN_H
#define TESTS_FROZEN_FROZEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FROZEN_MEMORY_PLANES	3
#define FROZEN_MAX_OPS		16
#define FROZEN_MAX_PLANES	31
#define FROZEN_NAME_SIZE	32

/* What the generator knows of a format's bits. The checksums do not cover this enum. */
enum frozen_samples {
	FROZEN_ANY,		/* nothing, so it can only fill the buffer with noise */
	FROZEN_LOW_10,		/* 16-bit samples whose top six bits must be zero */
	FROZEN_LOW_12,		/* likewise, the top four */
	FROZEN_8888,		/* three colours, with alpha or padding above them */
	FROZEN_2101010,
	FROZEN_16161616,
	FROZEN_HALF,
	FROZEN_420,		/* luma, and a plane of chroma pairs */
};

/**
 * struct frozen_format - a format's size in memory
 * @name: as in drm_fourcc.h, without the prefix
 * @fourcc: its code
 * @samples: how to fill it
 * @vsub: the vertical subsampling of all memory planes but the first
 * @blocks: in each memory plane, so many pixels of a row take so many bytes
 */
struct frozen_format {
	const char *name;
	uint32_t fourcc;
	enum frozen_samples samples;
	unsigned int vsub;
	struct {
		unsigned int pixels, bytes;
	} blocks[FROZEN_MEMORY_PLANES];
};

/* A memory plane that the format lacks has a size of 0. */
struct frozen_image {
	const struct frozen_format *format;
	uint32_t width, height;
	uint8_t *data[FROZEN_MEMORY_PLANES];
	uint32_t pitch[FROZEN_MEMORY_PLANES];
	size_t size[FROZEN_MEMORY_PLANES];
	/* If this is not 0, the first bytes are the headers of AFBC with this modifier. */
	uint64_t modifier;
};

/* The checksums of the inputs cover the values of the next three enums. */
enum frozen_op_type {
	FROZEN_SRGB, FROZEN_SRGB_INV, FROZEN_PQ, FROZEN_PQ_INV,
	FROZEN_BT2020_INV_OETF, FROZEN_BT2020_OETF, FROZEN_GAMMA22, FROZEN_GAMMA22_INV,
	FROZEN_MULTIPLIER, FROZEN_MATRIX, FROZEN_LUT, FROZEN_LUT3D, FROZEN_CTM, FROZEN_CRTC_LUT,
	FROZEN_GAMMA24, FROZEN_GAMMA24_INV, FROZEN_GAMMA26, FROZEN_GAMMA26_INV,
	FROZEN_FIXED_MATRIX, FROZEN_INTEL_LUT, FROZEN_LOG_LUT,
};

enum frozen_encoding { FROZEN_BT601, FROZEN_BT709, FROZEN_BT2020, FROZEN_PIPELINE };
enum frozen_blend { FROZEN_PREMULTIPLIED, FROZEN_COVERAGE, FROZEN_NO_BLEND };

/* @value is a multiplier, a fixed matrix or a LUT's size, and @data is the uAPI's blob. */
struct frozen_op {
	enum frozen_op_type type;
	uint64_t value;
	void *data;
	size_t size;
};

struct frozen_ops {
	unsigned int count;
	struct frozen_op op[FROZEN_MAX_OPS];
};

/* The members have the units of the plane's properties. */
struct frozen_plane {
	struct frozen_image image;
	uint32_t src_x, src_y, src_w, src_h;
	int32_t dst_x, dst_y;
	uint32_t dst_w, dst_h;
	uint32_t rotation;
	bool nearest, full_range;
	uint16_t alpha;
	enum frozen_blend blend;
	enum frozen_encoding encoding;
	struct frozen_ops ops;
	uint8_t sharpness;
	bool late;
};

/**
 * struct frozen_scene - a frame, and what is wanted from it
 * @name: its batch and its number in that batch
 * @width: of the mode
 * @height: of the mode
 * @background: red, green and blue
 * @crtc: the CRTC's operations
 * @n_planes: length of @planes
 * @planes: from the bottom up
 * @bpc: the link depth
 * @target: the writeback buffer, which may have another size than the mode
 * @apart: the CRC and the writeback come from two frames, instead of from one
 * @sharpness: the CRTC's
 * @host_only: the guest's test cannot make a device for the scene
 */
struct frozen_scene {
	char name[FROZEN_NAME_SIZE];
	uint32_t width, height;
	uint16_t background[3];
	struct frozen_ops crtc;
	unsigned int n_planes;
	struct frozen_plane planes[FROZEN_MAX_PLANES];
	unsigned int bpc;
	struct frozen_image target;
	bool apart;
	uint8_t sharpness;
	bool host_only;
};

/* scenes.c */
unsigned int frozen_count(void);
void frozen_name(char name[FROZEN_NAME_SIZE], unsigned int index);
void frozen_make(struct frozen_scene *scene, unsigned int index);
void frozen_free(struct frozen_scene *scene);

/* image.c */
const struct frozen_format *frozen_format_at(unsigned int index);
const struct frozen_format *frozen_format(const char *name);
/* Makes a buffer of constant bytes, with @padding of them between its rows. */
void frozen_image_init(struct frozen_image *image, const struct frozen_format *format,
		       uint32_t width, uint32_t height, unsigned int padding);
void frozen_image_free(struct frozen_image *image);
void frozen_fill_noise(struct frozen_image *image);
/* Paints ramps, shadows and flat areas where it knows the format's bits, and else noise. */
void frozen_fill_picture(struct frozen_image *image);

/* ops.c */
/* Makes the operations that the words of @text name; ops.c lists the words. */
void frozen_parse_ops(struct frozen_ops *ops, const char *text, bool crtc);

/* sum.c */
void frozen_seed(const char *name);
uint32_t frozen_random(void);
/* A random number from @low to @high, both included. */
int32_t frozen_between(int32_t low, int32_t high);
uint64_t frozen_sum_bytes(uint64_t sum, const void *data, size_t size);
uint64_t frozen_sum_image(uint64_t sum, const struct frozen_image *image);
/* The checksum of all that @scene holds. Take it before the target is written. */
uint64_t frozen_sum_scene(const struct frozen_scene *scene);

#endif
