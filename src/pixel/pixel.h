/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The pixel engine
 *
 * This directory turns buffers and colour state into the pixels of a frame, their CRC and a
 * writeback buffer. This header is its interface, and trace.h adds the tracing of one pixel.
 * docs/pixel-model.md defines the arithmetic.
 *
 * The engine knows no DRM object, takes no lock and allocates nothing, so the same files build
 * into the module and into the host's tests. Callers ask for a size and bring the memory, which
 * need not be zeroed or aligned. All values are integers, so every CPU gives the same bits.
 *
 * A caller works with four things:
 *
 * - A program is the colour operations of a plane or a CRTC, compiled into stages (compile.c).
 *   It is made when the colour state changes, and serves many frames.
 * - A layer is a plane as the engine sees it: an image, its place, and a program.
 * - A scene is all that a CRTC shows: a background, layers, and the program that runs after
 *   blending.
 * - A job is one composition of a scene. Its request says what is wanted: a CRC, a filled
 *   buffer, or both. One scene may be composed by several jobs.
 *
 * A job clips each layer to a visible layer, and divides the scene ever more finely:
 *
 *	band	32 rows, which one worker makes with its own scratch memory (job.c)
 *	strip	2 or 16 rows of a band, whose CRC is taken while they are in cache
 *	tile	256 columns of a strip, if a layer is scaled, mirrored or rotated
 *	span	pixels of one row over which the same layers show (plan.c)
 *
 * A span is a place in the scene, and a run is the arrays that hold its values. Each layer of a
 * span is read into a run, which stays in the CPU's cache for all of these steps:
 *
 *	fetch.c -> sample.c -> the layer's -> blending -> the CRTC's -> write.c
 *	(words)    (scaling)   program        compose.c   program       crc.c
 *
 * A layer or a scene that is sharpened makes its rows into a window first (sharpen.c).
 *
 * The loops that do the steps are in loops/. They are compiled once for each instruction set,
 * and each such set of loops is a path (path.h).
 */
#ifndef VCKMS_PIXEL_H
#define VCKMS_PIXEL_H

#include <uapi/vckms.h>

#include "env.h"

#define VCKMS_MEMORY_PLANES 3

struct vckms_format;
struct vckms_program;
struct vckms_job;

/* Computes the curve tables and picks the fastest path. It must be called first, and once. */
void vckms_pixel_init(void);

/* Returns the name of the @index'th path that this CPU can run, or NULL past the last. */
const char *vckms_path_name(unsigned int index);
/* Makes later jobs use the named path. Returns false if this CPU cannot run it. */
bool vckms_path_select(const char *name);
const char *vckms_path_selected(void);

/* Returns the fourcc of the @index'th readable format, or 0 past the last. */
u32 vckms_format_at(unsigned int index);
/* Returns NULL if the engine cannot read the format. */
const struct vckms_format *vckms_format_find(u32 fourcc);
/* Returns DRM's name for the format, without the DRM_FORMAT_ prefix. */
const char *vckms_format_label(const struct vckms_format *format);
bool vckms_format_has_alpha(const struct vckms_format *format);
bool vckms_format_writable(const struct vckms_format *format);

/* These say what a superblock of AFBC shows: its one colour, or for which reason the marker. */
enum vckms_superblock {
	VCKMS_SUPERBLOCK_SOLID,
	VCKMS_SUPERBLOCK_COMPRESSED,	/* Its pixels are in its body. */
	VCKMS_SUPERBLOCK_MODIFIER,	/* The modifier allows no solid colours. */
	VCKMS_SUPERBLOCK_FORMAT,	/* No source says how the format stores them. */
};

/**
 * struct vckms_image - a buffer in memory
 * @format: the layout of the pixels
 * @width: the width in pixels
 * @height: the height in pixels
 * @data: the first byte of each memory plane, at any alignment
 * @pitch: bytes from one row of each memory plane to the next, any value that
 *	holds a row. No byte past the last block of a row is ever touched.
 * @afbc: 0 for a linear image; otherwise the modifier that vckms_image_set_afbc() was given
 * @at_best: what a superblock of an AFBC image shows if its header gives a solid colour
 */
struct vckms_image {
	const struct vckms_format *format;
	u32 width, height;
	u8 *data[VCKMS_MEMORY_PLANES];
	u32 pitch[VCKMS_MEMORY_PLANES];
	u64 afbc;
	enum vckms_superblock at_best;
};

/* Returns what the superblocks of such a buffer show if their headers give solid colours. */
enum vckms_superblock vckms_afbc_at_best(u32 fourcc, u64 modifier);
/*
 * Makes @image one of @fourcc in AFBC, with superblocks of 16x16 or 32x8, and sets the format that
 * it is read as. Only its headers are ever read, which start at @image->data[0].
 */
void vckms_image_set_afbc(struct vckms_image *image, u32 fourcc, u64 modifier);

/* The curves are in the order of enum drm_colorop_curve_1d_type, and then of its proposed ones. */
enum vckms_curve {
	VCKMS_CURVE_SRGB_EOTF,
	VCKMS_CURVE_SRGB_INV_EOTF,
	VCKMS_CURVE_PQ_125_EOTF,
	VCKMS_CURVE_PQ_125_INV_EOTF,
	VCKMS_CURVE_BT2020_INV_OETF,
	VCKMS_CURVE_BT2020_OETF,
	VCKMS_CURVE_GAMMA22,
	VCKMS_CURVE_GAMMA22_INV,
	VCKMS_CURVE_GAMMA24,
	VCKMS_CURVE_GAMMA24_INV,
	VCKMS_CURVE_GAMMA26,
	VCKMS_CURVE_GAMMA26_INV,
	VCKMS_CURVE_COUNT
};

/* These are BT.601, BT.709 and BT.2020, each from the full and then from the limited range. */
#define VCKMS_FIXED_MATRICES 6

/* These are the proposed DRM_COLOROP_1D_LUT_MULTSEG_* flags. */
#define VCKMS_SEGMENT_INTERPOLATE	BIT(0)
#define VCKMS_SEGMENT_REUSE_LAST	BIT(1)
#define VCKMS_SEGMENT_NON_DECREASING	BIT(2)
#define VCKMS_SEGMENT_REFLECT_NEGATIVE	BIT(3)
#define VCKMS_SEGMENT_SINGLE_CHANNEL	BIT(4)

/**
 * struct vckms_lut_segment - evenly spaced entries, as in the proposed struct drm_color_lut_range
 * @flags: VCKMS_SEGMENT_* bits
 * @count: the number of entries, without one at @start that is reused from the segment before
 * @start: the first input, in units of 1 / @norm_factor
 * @end: the last input
 * @norm_factor: what stands for an input of 1
 * @intp: the integer bits of an entry
 * @fracp: the fraction bits of an entry
 */
struct vckms_lut_segment {
	u32 flags;
	u16 count;
	s32 start, end;
	u32 norm_factor;
	u16 intp, fracp;
};

/**
 * struct vckms_lut_layout - where the entries of a segmented LUT stand
 * @n_segments: the length of @segments
 * @segments: the segments, from an input of 0 up
 * @octave_bits: every entry lies on a grid of 2^@octave_bits cells in each octave of the input
 * @finest_bits: the cells of that grid stop shrinking at a length of 2^-@finest_bits
 */
struct vckms_lut_layout {
	unsigned int n_segments;
	const struct vckms_lut_segment *segments;
	unsigned int octave_bits, finest_bits;
};

/* The engine takes only these layouts. layouts.c needs no other file of the engine. */
extern const struct vckms_lut_layout vckms_layout_intel, vckms_layout_log;

u32 vckms_layout_entries(const struct vckms_lut_layout *layout);
/* Returns the first entry of @data that breaks VCKMS_SEGMENT_NON_DECREASING, or -1. */
int vckms_layout_first_fall(const struct vckms_lut_layout *layout, const void *data);

enum vckms_op_type {
	VCKMS_OP_CURVE,		/* @value is an enum vckms_curve */
	VCKMS_OP_MULTIPLIER,	/* @value is S31.32 sign-magnitude */
	VCKMS_OP_MATRIX_3X4,	/* @data is 12 u64, S31.32 sign-magnitude, by rows */
	VCKMS_OP_MATRIX_3X3,	/* @data is 9 u64, S31.32 sign-magnitude, by rows */
	VCKMS_OP_LUT1D_32,	/* @data is @value entries of 4 u32: red, green, blue, unused */
	VCKMS_OP_LUT1D_16,	/* @data is @value entries of 4 u16 */
	VCKMS_OP_LUT3D,		/* @data is @value cubed entries of 4 u32 */
	VCKMS_OP_FIXED_MATRIX,	/* @value is a FIXED_MATRIX_TYPE, below VCKMS_FIXED_MATRICES */
	VCKMS_OP_LUT1D_SEGMENTED, /* @data is the @value entries of @layout, of 4 u32 each */
};

/* A colour operation that is not bypassed. A LUT's size is from 2 to the uAPI's limit. */
struct vckms_op {
	enum vckms_op_type type;
	u64 value;
	const void *data;
	const struct vckms_lut_layout *layout;
};

enum vckms_encoding {
	VCKMS_ENCODING_BT601,
	VCKMS_ENCODING_BT709,
	VCKMS_ENCODING_BT2020,
	VCKMS_ENCODING_RAW,	/* Y, Cb and Cr enter the operations unconverted */
};

/**
 * struct vckms_program_desc - everything that a program depends on
 * @format: the plane's format, or NULL for the operations after blending
 * @encoding: how a YCbCr format converts to RGB
 * @full_range: a YCbCr format uses all codes, and not the limited range
 * @filtered: what vckms_layer_filtered() returns for the layers that will use the program
 * @n_ops: the length of @ops
 * @ops: the operations, in the order in which they apply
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
 * Compiles a program in @memory, which has vckms_program_size() bytes. The program is immutable,
 * serves any number of jobs at once on any path, and points neither into @desc nor into the
 * operations' data.
 */
const struct vckms_program *vckms_program_compile(void *memory,
						  const struct vckms_program_desc *desc);

enum vckms_blend {
	VCKMS_BLEND_PREMULTIPLIED,
	VCKMS_BLEND_COVERAGE,
	VCKMS_BLEND_NONE,
};

/**
 * struct vckms_layer - one plane of a scene
 * @image: the whole buffer
 * @program: the plane's colour operations, compiled for the format of @image
 * @src_x: the left edge of the source rectangle, in 16.16; the rectangle lies in @image
 * @src_y: the top edge of the source rectangle, in 16.16
 * @src_w: the width of the source rectangle, in 16.16 and not 0
 * @src_h: the height of the source rectangle, in 16.16 and not 0
 * @dst_x: the left edge of the destination, which is not clipped and may lie anywhere
 * @dst_y: the top edge of the destination
 * @dst_w: the width of the destination, not 0 and within the uAPI's scaling limits
 * @dst_h: the height of the destination, with the same limits
 * @rotation: DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* bits
 * @nearest: scaling takes the nearest pixel instead of filtering
 * @alpha: the plane's alpha, of which 0xffff is opaque
 * @blend: how the pixels' own alpha applies
 * @sharpness: how much the results of @program are sharpened, if the layer is filtered
 * @late: the layer is blended after the scene's program; so must all layers above it be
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
	u8 sharpness;
	bool late;
};

/*
 * Tells whether showing @layer mixes neighbouring pixels. Only its geometry and @nearest need to
 * be set.
 */
bool vckms_layer_filtered(const struct vckms_layer *layer);

/**
 * struct vckms_scene - what a CRTC shows
 * @width: the width of the mode
 * @height: the height of the mode
 * @background: the red, green and blue that lie below all layers
 * @program: the operations after blending, compiled with no format; never NULL
 * @n_layers: the length of @layers, at most VCKMS_MAX_OBJECTS
 * @layers: the layers, from the bottom up
 * @sharpness: how much the output is sharpened
 */
struct vckms_scene {
	u32 width, height;
	u16 background[3];
	const struct vckms_program *program;
	unsigned int n_layers;
	const struct vckms_layer *layers;
	u8 sharpness;
};

/**
 * struct vckms_job_request - what is wanted from a scene
 * @scene: the scene to compose
 * @target: a writable buffer to fill, scaled if its size differs; or NULL
 * @crc_bpc: the link depth of the CRC, or 0 for no CRC
 * @cancel: if not NULL, this is polled often, and once it is true bands return unfinished
 * @first_row: if not 0, the frame tears at this even row. The rows above stay as the last job left
 *	them, in the target and in the CRC. The target must then be unscaled, and a CRC needs the
 *	memory of the last job that had one.
 */
struct vckms_job_request {
	const struct vckms_scene *scene;
	const struct vckms_image *target;
	unsigned int crc_bpc;
	const bool *cancel;
	u32 first_row;
};

/* Returns the bytes that a job needs. They are constant, so they can be allocated once. */
size_t vckms_job_size(void);
/* Returns the bytes that a worker needs, for scenes and targets up to @width pixels wide. */
size_t vckms_scratch_size(u32 width);

/* Plans a job in @memory. What @request points to must not change until the job is done. */
struct vckms_job *vckms_job_prepare(void *memory, const struct vckms_job_request *request);
unsigned int vckms_job_bands(const struct vckms_job *job);
/*
 * Makes one band. Bands may run in any order and at the same time, if each worker has its own
 * @memory of vckms_scratch_size() bytes. In the kernel this may sleep.
 */
void vckms_job_run(struct vckms_job *job, unsigned int band, void *memory);
/* Returns the frame's CRC, once every band has run. */
u32 vckms_job_crc(const struct vckms_job *job);

#endif
