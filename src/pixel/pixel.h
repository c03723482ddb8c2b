/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How pixels are made. This layer knows no DRM object, takes no lock and
 * allocates nothing: callers ask for a size and bring the memory, which need
 * not be zeroed or aligned. docs/pixel-model.md defines the arithmetic.
 */
#ifndef VCKMS_PIXEL_H
#define VCKMS_PIXEL_H

#include <uapi/vckms.h>

#include "env.h"

#define VCKMS_MEMORY_PLANES 3

struct vckms_format;
struct vckms_program;
struct vckms_job;

/* Computes the shared tables and picks the fastest path. Call it first, once. */
void vckms_pixel_init(void);

/* The name of the @index'th code path that this CPU can run, or NULL past the last. */
const char *vckms_path_name(unsigned int index);
/* Makes later jobs use the named path; false if this CPU cannot run it. */
bool vckms_path_select(const char *name);
const char *vckms_path_selected(void);

/* The fourcc of the @index'th readable format, or 0 past the last. */
u32 vckms_format_at(unsigned int index);
/* NULL if the format cannot be read. */
const struct vckms_format *vckms_format_find(u32 fourcc);
/* DRM's name for it, without DRM_FORMAT_. */
const char *vckms_format_label(const struct vckms_format *format);
bool vckms_format_has_alpha(const struct vckms_format *format);
bool vckms_format_writable(const struct vckms_format *format);

/**
 * struct vckms_image - a buffer in memory
 * @format: its layout
 * @width: in pixels
 * @height: in pixels
 * @data: the first byte of each memory plane, at any alignment
 * @pitch: bytes from one row of each memory plane to the next, any value that
 *	holds a row. No byte past the last block of a row is ever touched.
 */
struct vckms_image {
	const struct vckms_format *format;
	u32 width, height;
	u8 *data[VCKMS_MEMORY_PLANES];
	u32 pitch[VCKMS_MEMORY_PLANES];
};

/* In the order of enum drm_colorop_curve_1d_type. */
enum vckms_curve {
	VCKMS_CURVE_SRGB_EOTF,
	VCKMS_CURVE_SRGB_INV_EOTF,
	VCKMS_CURVE_PQ_125_EOTF,
	VCKMS_CURVE_PQ_125_INV_EOTF,
	VCKMS_CURVE_BT2020_INV_OETF,
	VCKMS_CURVE_BT2020_OETF,
	VCKMS_CURVE_GAMMA22,
	VCKMS_CURVE_GAMMA22_INV,
	VCKMS_CURVE_COUNT
};

enum vckms_op_type {
	VCKMS_OP_CURVE,		/* @value is an enum vckms_curve */
	VCKMS_OP_MULTIPLIER,	/* @value is S31.32 sign-magnitude */
	VCKMS_OP_MATRIX_3X4,	/* @data is 12 u64, S31.32 sign-magnitude, by rows */
	VCKMS_OP_MATRIX_3X3,	/* @data is 9 of the same */
	VCKMS_OP_LUT1D_32,	/* @data is @value entries of 4 u32: red, green, blue, unused */
	VCKMS_OP_LUT1D_16,	/* @data is @value entries of 4 u16 */
	VCKMS_OP_LUT3D,		/* @data is @value cubed entries of 4 u32 */
};

/* One active colour operation. A LUT has from 2 entries a side to the uAPI's limit. */
struct vckms_op {
	enum vckms_op_type type;
	u64 value;
	const void *data;
};

enum vckms_encoding {
	VCKMS_ENCODING_BT601,
	VCKMS_ENCODING_BT709,
	VCKMS_ENCODING_BT2020,
	VCKMS_ENCODING_RAW,	/* Y, Cb and Cr enter the operations unconverted */
};

/**
 * struct vckms_program_desc - everything that a set of colour tables depends on
 * @format: the plane's format, or NULL for the operations after blending
 * @encoding: of a YCbCr format
 * @full_range: of a YCbCr format
 * @filtered: vckms_layer_filtered() of the layers that will use the tables
 * @n_ops: length of @ops
 * @ops: in the order in which they apply
 */
struct vckms_program_desc {
	const struct vckms_format *format;
	enum vckms_encoding encoding;
	bool full_range;
	bool filtered;
	unsigned int n_ops;
	struct vckms_op ops[VCKMS_MAX_PIPELINE_OPS];
};

size_t vckms_program_size(const struct vckms_program_desc *desc);
/*
 * Builds tables in @memory. They are immutable, serve any number of jobs at once
 * on any path, and may point into the operations' data, but not into @desc.
 */
const struct vckms_program *vckms_program_compile(void *memory,
						  const struct vckms_program_desc *desc);

enum vckms_blend {
	VCKMS_BLEND_PREMULTIPLIED,
	VCKMS_BLEND_COVERAGE,
	VCKMS_BLEND_NONE,
};

/**
 * struct vckms_layer - one plane of a frame
 * @image: the whole buffer
 * @program: tables built for this format
 * @src_x: left of the source rectangle, 16.16; the rectangle lies in @image
 * @src_y: its top
 * @src_w: its width, not 0
 * @src_h: its height, not 0
 * @dst_x: left of the destination, not clipped: it may lie anywhere
 * @dst_y: its top
 * @dst_w: its width, not 0 and within the uAPI's scaling limits
 * @dst_h: its height, likewise
 * @rotation: DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* bits
 * @nearest: take the nearest pixel instead of filtering
 * @alpha: plane alpha; 0xffff is opaque
 * @blend: how the pixels' own alpha applies
 */
struct vckms_layer {
	struct vckms_image image;
	const struct vckms_program *program;
	u32 src_x, src_y, src_w, src_h;
	s32 dst_x, dst_y;
	u32 dst_w, dst_h;
	u32 rotation;
	bool nearest;
	u16 alpha;
	enum vckms_blend blend;
};

/* Whether showing @layer mixes neighbouring pixels. Reads only its geometry and @nearest. */
bool vckms_layer_filtered(const struct vckms_layer *layer);

/**
 * struct vckms_scene - what a CRTC shows
 * @width: of the mode
 * @height: of the mode
 * @background: red, green and blue
 * @program: the operations after blending, built with no format; never NULL
 * @n_layers: at most VCKMS_MAX_OBJECTS
 * @layers: from the bottom up
 */
struct vckms_scene {
	u32 width, height;
	u16 background[3];
	const struct vckms_program *program;
	unsigned int n_layers;
	const struct vckms_layer *layers;
};

/**
 * struct vckms_job_request - what is wanted from a scene
 * @scene: the scene
 * @target: a writable buffer to fill, scaled if its size differs; or NULL
 * @crc_bpc: the link depth of the CRC, or 0 for no CRC
 * @cancel: if not NULL, polled often; once true, bands return unfinished
 * @first_row: if not 0, the frame tears at this even row. The rows above stay as the
 *	last request left them, in the target and in the CRC. The target is then
 *	unscaled, and a CRC needs the job memory of the last request that had one.
 */
struct vckms_job_request {
	const struct vckms_scene *scene;
	const struct vckms_image *target;
	unsigned int crc_bpc;
	const bool *cancel;
	u32 first_row;
};

/* Memory for one job. A constant, so that it can be allocated once. */
size_t vckms_job_size(void);
/* Memory for one worker, if neither the scene nor the target is wider than @width. */
size_t vckms_scratch_size(u32 width);

/* Plans a frame. What @request points to must stay unchanged until the job is done. */
struct vckms_job *vckms_job_prepare(void *memory, const struct vckms_job_request *request);
unsigned int vckms_job_bands(const struct vckms_job *job);
/*
 * Makes one band. Bands may run in any order and at the same time, each worker
 * with its own @memory. In the kernel it may sleep.
 */
void vckms_job_run(struct vckms_job *job, unsigned int band, void *memory);
/* The frame's CRC, once every band has run. */
u32 vckms_job_crc(const struct vckms_job *job);

#endif
