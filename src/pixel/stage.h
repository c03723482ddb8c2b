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
#define RUN		256
/*
 * Stages take lengths that are multiples of this. The padding holds values that
 * mean nothing but are in range, so they are safe as indices.
 */
#define RUN_ALIGN	16
#define CACHE_LINE	64

/*
 * A run, channel by channel. An integer format arrives in @narrow as codes with
 * their top bit at bit 29, here called aligned codes; half floats arrive in @wide.
 */
struct vckms_run {
	u32 narrow[CHANNELS][RUN];
	s64 wide[CHANNELS][RUN];
} __aligned(CACHE_LINE);

enum vckms_stage_type {
	/* aligned codes to narrow */
	STAGE_EXPAND,
	STAGE_TABLE,
	STAGE_YCBCR8,
	/* narrow to narrow */
	STAGE_MATRIX,
	STAGE_ENCODE,
	STAGE_LUT1D,
	STAGE_LUT3D,
	/* to, among and from wide values */
	STAGE_WIDE_TABLE,
	STAGE_WIDEN,
	STAGE_WIDE_MATRIX,
	STAGE_WIDE_SCALE,
	STAGE_WIDE_CLAMP,
	STAGE_WIDE_CURVE,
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
 * @finest: log2 of the length of the shortest pieces, which go on down to 0
 * @pieces: coefficients from the constant up; the i'th is multiplied by 2^i
 */
struct vckms_wide_curve {
	s64 limit, peak, knee, slope;
	unsigned int octave_bits, finest;
	const s64 (*pieces)[4];
};

#define ENCODE_PIECE_BITS	5
#define ENCODE_PIECES		(1 << ENCODE_PIECE_BITS)
#define ENCODE_SLOPE_BITS	24

/**
 * struct vckms_encode - a power curve with a linear toe, for narrow values
 * @piece: quadratics for the power of the mantissa, by coefficient
 * @octave: the power of the exponent times the gain, by leading zeros
 * @offset: is subtracted from their product
 * @knee: inputs below this lie on a line through 0
 * @slope: of that line
 *
 * The tables are small enough to stay in vector registers.
 */
struct vckms_encode {
	u32 piece[3][ENCODE_PIECES];
	u32 octave[32];
	u32 offset, knee, slope;
};

struct vckms_stage {
	enum vckms_stage_type type;
	union {
		/* STAGE_EXPAND, STAGE_TABLE and STAGE_WIDE_TABLE */
		struct {
			u8 bits[COLORS];
			const void *table[COLORS];
		} codes;
		/* Entries are narrow, the last is there twice. A 3D LUT has four a node. */
		struct {
			u32 size;
			const u32 *table[COLORS];
		} lut;
		struct {
			s64 low, high;
		} clamp;
		struct vckms_matrix matrix;
		struct vckms_wide_matrix wide_matrix;
		const struct vckms_wide_curve *curve;
		const struct vckms_encode *encode;
	};
};

/* An operation adds at most a matrix, a change of width and itself; so do the two ends. */
#define MAX_STAGES (3 * (VCKMS_MAX_PIPELINE_OPS + 2))

/**
 * struct vckms_color - a program from what a reader gives to narrow values
 * @unchanged: it only shows RGB codes as they are
 * @n_stages: length of @stages
 * @stages: in order
 */
struct vckms_color {
	bool unchanged;
	unsigned int n_stages;
	struct vckms_stage stages[MAX_STAGES];
};

typedef void vckms_stage_fn(const struct vckms_stage *stage, struct vckms_run *run, u32 n);

/* curve.c */
void vckms_curves_init(void);
const struct vckms_wide_curve *vckms_wide_curve(enum vckms_curve curve);
/* NULL if the curve needs wide values. */
const struct vckms_encode *vckms_encode_curve(enum vckms_curve curve);

/* wide.c */
vckms_stage_fn vckms_wide_table, vckms_widen, vckms_wide_matrix, vckms_wide_scale;
vckms_stage_fn vckms_wide_clamp, vckms_wide_apply_curve, vckms_narrow;
void vckms_wide_to_narrow(u32 *out, const s64 *in, u32 n);
void vckms_wide_from_half(s64 *out, const u8 *words, unsigned int shift, u32 n);
/* Interpolates by narrow weights, of which a @weight_step of 0 uses only the first. */
void vckms_wide_mix(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
		    u32 n);

#endif
