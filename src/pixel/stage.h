/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Colour programs, and the stages that they are made of. A stage changes a run
 * of pixels in place.
 */
#ifndef VCKMS_PIXEL_STAGE_H
#define VCKMS_PIXEL_STAGE_H

#include "fixed.h"
#include "format.h"

/* Pixels in the longest run. Several runs fit in the first-level cache. */
#define RUN		512
/*
 * Stages take lengths that are multiples of this. The padding holds values that
 * mean nothing but are in range, so they are safe as indices.
 */
#define RUN_ALIGN	16
#define CACHE_LINE	64

/**
 * struct vckms_run - pixels of one row
 * @narrow: narrow values, or aligned codes: codes with their top bit at bit 29
 * @wide: wide values
 * @words: for each word of the format, an array of little-endian u32 at any alignment
 */
struct vckms_run {
	u32 narrow[CHANNELS][RUN];
	s64 wide[CHANNELS][RUN];
	const u8 *words[VCKMS_WORDS];
} __aligned(CACHE_LINE);

enum vckms_stage_type {
	/* words to narrow */
	STAGE_BYTES,
	STAGE_YCBCR8,
	STAGE_TABLE,
	/* words to wide */
	STAGE_WIDE_TABLE,
	/* aligned codes to narrow */
	STAGE_EXPAND,
	/* narrow to narrow */
	STAGE_MATRIX,
	STAGE_ENCODE,
	STAGE_LOG_LUT,
	STAGE_LUT1D,
	STAGE_LUT3D,
	/* narrow or wide to wide */
	STAGE_WIDEN,
	STAGE_WIDEN_MATRIX,
	STAGE_WIDE_MATRIX,
	STAGE_WIDE_SCALE,
	STAGE_WIDE_CLAMP,
	STAGE_WIDE_CURVE,
	/* wide to narrow */
	STAGE_WIDE_LOG_LUT,
	STAGE_NARROW,
	STAGE_TYPES
};

#define MATRIX_BITS 29

/*
 * A matrix whose rows each span less than 4, with [0,1] counted in. @bias lifts a
 * row's range into a u32, so that nothing wider has to be clamped.
 */
struct vckms_matrix {
	s32 factor[COLORS][COLORS];
	s64 offset[COLORS];	/* with the bias and the rounding, in the products' units */
	u32 bias[COLORS];
};

/* Fraction bits of a wide matrix. It stays in the uAPI's S31.32 only if it is too large to fold. */
#define UAPI_BITS	32
#define COEFF_BITS	48

/* Any matrix, with the offsets in the last column and @bits fraction bits. */
struct vckms_wide_matrix {
	s64 m[COLORS][COLORS + 1];
	unsigned int bits;
};

/**
 * struct vckms_wide_curve - cubic pieces, as many in each octave of the input
 * @limit: the input clamps to this
 * @peak: the output at @limit
 * @knee: inputs below this lie on a line through 0
 * @slope: of that line, fine
 * @octave_bits: log2 of the pieces in an octave
 * @log_shortest: log2 of the length of the shortest pieces, which go on down to 0
 * @pieces: coefficients from the constant up; the i'th is multiplied by 2^i
 */
struct vckms_wide_curve {
	s64 limit, peak, knee, slope;
	unsigned int octave_bits, log_shortest;
	s64 (*pieces)[4];
};

#define ENCODE_PIECE_BITS	5
#define ENCODE_PIECES		(1 << ENCODE_PIECE_BITS)
#define ENCODE_SLOPE_BITS	24

/**
 * struct vckms_encode - a power curve with a linear toe, for narrow values
 * @piece: quadratics for the power of the mantissa, by coefficient
 * @by_piece: the same in four words for each piece
 * @octave: the power of the exponent times the gain, by leading zeros
 * @offset: is subtracted from their product
 * @knee: inputs below this lie on a line through 0
 * @slope: of that line
 *
 * The tables are small enough to stay in vector registers.
 */
struct vckms_encode {
	u32 piece[3][ENCODE_PIECES];
	u32 by_piece[ENCODE_PIECES][4];
	u32 octave[32];
	u32 offset, knee, slope;
};

/* Octaves in the table of a steep curve; the first starts at 2^STEEP_TOP, the last is for 0. */
#define LOG_LUT_OCTAVES	53
#define LOG_LUT_TOP	6
/* A factor is at least 2^STEEP_LEAST, or 0. */
#define LOG_LUT_LEAST	18

/**
 * struct vckms_steep - a matrix, then a curve that is vertical at black
 * @factor: not negative, and scaled so that the largest row nearly sums to 2^31
 * @limit: where the curve ends, in the top 31 bits of a sum of products
 * @black: the index of the piece for 0
 * @pieces: quadratics in four words each, ENCODE_PIECES an octave from the sums' highest down
 *
 * The sums never become narrow values, which are too coarse for such a curve.
 * With nothing to cancel, they keep the relative precision of their inputs.
 * STAGE_WIDE_STEEP has wide values in place of the sums, and no factors.
 */
struct vckms_log_lut {
	s32 factor[COLORS][COLORS];
	u32 limit, black;
	const u32 *pieces;
};

struct vckms_stage {
	enum vckms_stage_type type;
	/* Of the plane's format. */
	const struct vckms_bitfield *fields;
	/* For a wide matrix or scale: no value that can reach it makes it saturate. */
	bool in_range;
	union {
		const void *table[COLORS];
		/* Entries are narrow, the last is there twice. A 3D LUT has four a node. */
		struct {
			u32 size;
			const u32 *table[COLORS];
		} lut;
		struct {
			s64 low, high;
		} clamp;
		struct vckms_matrix matrix;
		struct vckms_log_lut log_lut;
		struct vckms_wide_matrix wide_matrix;
		const struct vckms_wide_curve *curve;
		const struct vckms_encode *encode;
	};
};

/* An operation adds at most a matrix, a change of width and itself; so do the two ends. */
#define MAX_STAGES (3 * (VCKMS_MAX_PIPELINE_OPS + 2))

/**
 * struct vckms_program - a program from what a reader gives to narrow values
 * @takes_words: it starts from words; otherwise from aligned codes, or wide half floats
 * @unchanged: it only shows RGB codes as they are
 * @n_stages: length of @stages
 * @stages: in order
 */
struct vckms_program {
	bool takes_words, unchanged;
	unsigned int n_stages;
	struct vckms_stage stages[MAX_STAGES];
};

typedef void vckms_stage_fn(const struct vckms_stage *stage, struct vckms_run *run, u32 n);

/* table.c */
/* Stages on codes of up to this many bits can be folded into a table. */
#define MAX_TABLE_BITS 10

/* Entries for each channel in a table over the codes of @format, or 0 if they are too many. */
u32 vckms_table_codes(const struct vckms_format *format);
/* How many of @program's stages come before the first that mixes channels. */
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
/* NULL if the curve needs wide values. */
const struct vckms_encode *vckms_encode_curve(enum vckms_curve curve);
/* Sets all but the factors, for inputs below 2^(@top + 1). False if @curve is not steep. */
bool vckms_log_lut_curve(struct vckms_log_lut *log_lut, enum vckms_curve curve, int top);

/* wide.c */
vckms_stage_fn vckms_wide_table, vckms_widen, vckms_widen_matrix, vckms_wide_matrix;
vckms_stage_fn vckms_wide_scale, vckms_wide_clamp, vckms_wide_apply_curve;
void vckms_wide_from_half(s64 *out, const u8 *words, unsigned int shift, u32 n);
/* Interpolates by narrow weights, of which a @weight_step of 0 uses only the first. */
void vckms_wide_mix(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
		    u32 n);

#endif
