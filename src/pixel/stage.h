/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A program is a list of stages, each of which changes a run of pixels in place. An operation is
 * what a client asks for, and a stage is a loop that the engine has: one stage may do several
 * operations, and one operation may take several stages.
 *
 * Stages look values up in two ways. A table has an entry for each code of a format. A LUT has
 * entries at intervals, and interpolates between them.
 */
#ifndef VCKMS_PIXEL_STAGE_H
#define VCKMS_PIXEL_STAGE_H

#include "fixed.h"
#include "format.h"

/* A run holds at most this many pixels, so that several runs fit in the first-level cache. */
#define RUN		512
/*
 * Stages take lengths that are multiples of this. The padding holds values that
 * mean nothing but are in range, so they are safe as indices.
 */
#define RUN_ALIGN	16
#define CACHE_LINE	64

/**
 * struct vckms_run - the values of some pixels, with an array for each channel
 * @narrow: narrow values, or aligned codes, which are codes with their top bit at bit 29
 * @wide: wide values
 * @words: for each word of the format, an array of little-endian u32 at any alignment
 */
struct vckms_run {
	u32 narrow[CHANNELS][RUN];
	s64 wide[CHANNELS][RUN];
	const u8 *words[VCKMS_WORDS];
} __aligned(CACHE_LINE);

enum vckms_stage_type {
	/* These take words to narrow values. */
	STAGE_BYTES,
	STAGE_YCBCR8,
	STAGE_TABLE,
	/* This takes words to wide values. */
	STAGE_WIDE_TABLE,
	/* This takes aligned codes to narrow values. */
	STAGE_EXPAND,
	/* These take and leave narrow values. */
	STAGE_MATRIX,
	STAGE_ENCODE,
	STAGE_LOG_LUT,
	STAGE_LUT1D,
	STAGE_LUT3D,
	/* These leave wide values, and the first two take narrow ones. */
	STAGE_WIDEN,
	STAGE_WIDEN_MATRIX,
	STAGE_WIDE_MATRIX,
	STAGE_WIDE_SCALE,
	STAGE_WIDE_CLAMP,
	STAGE_WIDE_CURVE,
	STAGE_WIDE_SEGMENTED,
	/* These take wide values to narrow ones. Both segmented stages can also take narrow ones. */
	STAGE_WIDE_LOG_LUT,
	STAGE_SEGMENTED,
	STAGE_NARROW,
	STAGE_TYPES
};

#define MATRIX_BITS 29

/*
 * The results of each row of a narrow matrix span less than 4, with [0,1] counted in. @bias
 * lifts a row's range into a u32, so that nothing wider has to be clamped.
 */
struct vckms_matrix {
	s32 factor[COLORS][COLORS];
	s64 offset[COLORS];	/* includes @bias and the rounding, in the products' units */
	u32 bias[COLORS];
};

/*
 * A wide matrix has COEFF_BITS fraction bits, unless a coefficient is 2^14 or more. Then it
 * stays in the uAPI's S31.32, and cannot be multiplied with another matrix.
 */
#define UAPI_BITS	32
#define COEFF_BITS	48

/* A wide matrix has its offsets in the last column, and @bits fraction bits. */
struct vckms_wide_matrix {
	s64 m[COLORS][COLORS + 1];
	unsigned int bits;
};

/**
 * struct vckms_wide_curve - a curve in cubic pieces, equally many in each octave of the input
 * @limit: the input clamps to this
 * @peak: the output at @limit
 * @knee: inputs below this lie on the linear segment, which goes through 0
 * @slope: the slope of the linear segment, in Q56
 * @octave_bits: log2 of the number of pieces in an octave
 * @log_shortest: log2 of the length of the shortest pieces, which go on down to 0
 * @pieces: each piece's coefficients from the constant up; the i'th is multiplied by 2^i
 * @doubles: the same as the bits of doubles, with INTEGER_BIAS added to all but the last
 */
struct vckms_wide_curve {
	s64 limit, peak, knee, slope;
	unsigned int octave_bits, log_shortest;
	s64 (*pieces)[4], (*doubles)[4];
};

#define ENCODE_PIECE_BITS	5
#define ENCODE_PIECES		(1 << ENCODE_PIECE_BITS)
#define ENCODE_SLOPE_BITS	24

/**
 * struct vckms_encode - the sRGB or BT.2020 curve from linear light, for narrow values
 * @piece: quadratics for the power of the input's mantissa, with an array for each coefficient
 * @by_piece: the same quadratics, each followed by its entry of @octave, for the low five bits
 *	of the input's exponent as a float
 * @octave: the power of the input's exponent times the curve's gain, by leading zeros
 * @offset: this is subtracted from the product of the two powers
 * @knee: inputs below this lie on the linear segment, which goes through 0
 * @slope: the slope of the linear segment, with ENCODE_SLOPE_BITS fraction bits
 *
 * @piece and @octave are small enough to stay in vector registers.
 */
struct vckms_encode {
	u32 piece[3][ENCODE_PIECES];
	u32 by_piece[32][ENCODE_PIECES][4];
	u32 octave[32];
	u32 offset, knee, slope;
};

/* A log LUT has this many octaves. The first starts at 2^LOG_LUT_TOP, and the last is for 0. */
#define LOG_LUT_OCTAVES	53
#define LOG_LUT_TOP	6
/* A factor of a log LUT's matrix is at least 2^LOG_LUT_LEAST, or 0. */
#define LOG_LUT_LEAST	18

/**
 * struct vckms_log_lut - a matrix, and then a LUT whose entries are spaced logarithmically
 * @factor: the matrix, not negative, and scaled so that the largest row nearly sums to 2^31
 * @limit: where the curve ends, in the top 31 bits of a sum of products
 * @black: the index of the piece for 0
 * @pieces: quadratics in four words each, ENCODE_PIECES an octave from the highest sums down
 *
 * This serves the inverses of PQ and the gammas, whose slope at black is infinite. Narrow values
 * are too coarse for such a curve, so the matrix's sums go straight into the LUT. With nothing
 * to cancel, they keep the relative precision of their inputs. STAGE_WIDE_LOG_LUT has wide
 * values in place of the sums, and no factors.
 */
struct vckms_log_lut {
	s32 factor[COLORS][COLORS];
	u32 limit, black;
	const u32 *pieces;
};

#define SEGMENTED_BITS 24

/**
 * struct vckms_segmented - a segmented LUT, sampled on a grid as segmented.c explains
 * @grid: each channel's results at the ends of the cells, with SEGMENTED_BITS fraction bits
 * @limit: the wide input at which the last cell ends
 * @lowest_octave: the input at which the cells start to grow, with SEGMENTED_BITS fraction bits
 * @octave_bits: log2 of the number of cells in an octave
 * @reflects: a negative input gives the negative of what its magnitude gives
 * @takes_wide: the inputs are wide, and not narrow
 */
struct vckms_segmented {
	const u32 *grid[COLORS];
	s64 limit;
	u32 lowest_octave, octave_bits;
	bool reflects, takes_wide;
};

struct vckms_stage {
	enum vckms_stage_type type;
	/* These are the bit fields of the plane's format. */
	const struct vckms_bitfield *fields;
	/* This is set if no value that can reach a wide matrix or scale makes it saturate. */
	bool in_range;
	union {
		const void *table[COLORS];
		/* Entries are narrow. A 1D LUT repeats its last, and a 3D LUT has four a node. */
		struct {
			u32 size;
			const u32 *table[COLORS];
		} lut;
		struct {
			s64 low, high;
		} clamp;
		struct vckms_matrix matrix;
		struct vckms_log_lut log_lut;
		struct vckms_segmented segmented;
		struct vckms_wide_matrix wide_matrix;
		const struct vckms_wide_curve *curve;
		const struct vckms_encode *encode;
	};
};

/* An operation adds at most a matrix, a change of width and itself. So does each end. */
#define MAX_STAGES (3 * (VCKMS_MAX_PIPELINE_OPS + 2))

/**
 * struct vckms_program - the stages from a layer's pixels, or the blended ones, to narrow values
 * @takes_words: the first stage reads words, and not aligned codes or values
 * @unchanged: the program only shows RGB codes as they are
 * @n_stages: the length of @stages
 * @stages: the stages, in the order in which they run
 */
struct vckms_program {
	bool takes_words, unchanged;
	unsigned int n_stages;
	struct vckms_stage stages[MAX_STAGES];
};

typedef void vckms_stage_fn(const struct vckms_stage *stage, struct vckms_run *run, u32 n);

/* table.c */
/* Stages on codes of up to this many bits can be replaced by a table. */
#define MAX_TABLE_BITS 10

/* Returns the entries a channel in a table over the codes of @format, or 0 if too many. */
u32 vckms_table_codes(const struct vckms_format *format);
/* Returns how many of @program's stages come before the first that mixes channels. */
unsigned int vckms_separable_stages(const struct vckms_program *program);
/*
 * Makes @stage a table, in @memory, of what the first @count stages of @program and then
 * all of @then, if not NULL, make of each code. @run is scratch.
 */
void vckms_tabulate(struct vckms_stage *stage, void *memory, const struct vckms_program *program,
		    unsigned int count, const struct vckms_program *then, struct vckms_run *run);

/* curve.c */
void vckms_curves_init(void);
const struct vckms_wide_curve *vckms_wide_curve(enum vckms_curve curve);
/* Returns NULL unless @curve is one that STAGE_ENCODE does. */
const struct vckms_encode *vckms_encode_curve(enum vckms_curve curve);
/*
 * Sets all of @log_lut but its factors, for inputs below 2^(@top + 1). Returns false if @curve
 * has no log LUT.
 */
bool vckms_log_lut_curve(struct vckms_log_lut *log_lut, enum vckms_curve curve, int top);

/* layouts.c: returns what a channel of @entry stands for, with SEGMENTED_BITS fraction bits. */
u32 vckms_segment_value(const struct vckms_lut_segment *segment, const u32 *entry, int channel);

/* segmented.c */
size_t vckms_segmented_size(const struct vckms_lut_layout *layout);
/* Makes @lut, for narrow inputs, with its grids in @memory. */
void vckms_segmented_init(struct vckms_segmented *lut, void *memory, const struct vckms_op *op);

/* wide.c */
vckms_stage_fn vckms_wide_table, vckms_widen, vckms_widen_matrix, vckms_wide_matrix;
vckms_stage_fn vckms_wide_scale, vckms_wide_clamp, vckms_wide_apply_curve;
void vckms_wide_from_half(s64 *out, const u8 *words, unsigned int shift, u32 n);
/* Interpolates from @a to @b by narrow weights. A @weight_step of 0 uses only the first. */
void vckms_wide_mix(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
		    u32 n);

#endif
