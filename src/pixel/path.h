/* SPDX-License-Identifier: GPL-2.0 */
/* A path is the set of all loops over pixels, compiled for one instruction set. */
#ifndef VCKMS_PIXEL_PATH_H
#define VCKMS_PIXEL_PATH_H

#include "stage.h"

#if !defined(__KERNEL__) || defined(CONFIG_ARCH_HAS_KERNEL_FPU_SUPPORT) || defined(CONFIG_UML)
#if defined(__x86_64__)
#define VCKMS_X86_PATHS
#elif defined(__aarch64__) && !defined(__AARCH64EB__)
#define VCKMS_NEON_PATH
#endif
#endif

/* A run is blended in this @mode, with the plane's @alpha as a narrow value. */
struct vckms_blending {
	enum vckms_blend mode;
	u32 alpha;
};

/* A strength of sharpening has this many fraction bits. */
#define SHARPNESS_BITS 7

/* The CRC is folded into several vectors, so that their multiplications overlap. */
#define CRC_FOLD_WORDS 64

/* The taps of a pixel are its two source pixels, with the narrow weight of the second. */
struct vckms_taps {
	u32 first[RUN], second[RUN], weight[RUN];
} __aligned(CACHE_LINE);

/* Lengths are multiples of RUN_ALIGN, and arrays of u32 are aligned to a cache line. */
struct vckms_path {
	const char *name;
	bool uses_fpu;

	void (*stage[STAGE_TYPES])(const struct vckms_stage *stage, struct vckms_run *run, u32 n);

	/*
	 * Copies a word of each pixel of a row into a u32 of its own, from a whole sample on.
	 * Returns false if the path has no loop for @word.
	 */
	bool (*spread)(u8 *out, const u8 *in, const struct vckms_word *word, u32 n);
	/* Takes the aligned codes of one channel from the run's words. */
	void (*unpack)(struct vckms_run *run, const struct vckms_bitfield *fields, int channel,
		       u32 n);
	/* Turns aligned codes into narrow values. */
	void (*expand)(u32 *values, unsigned int bits, u32 n);
	/* Clamps wide values to [0,1], and makes them narrow. */
	void (*narrow)(u32 *out, const s64 *in, u32 n);
	/* Turns the half float at bit @shift of each word into a wide value. */
	void (*from_half)(s64 *out, const u8 *words, unsigned int shift, u32 n);
	/* Interpolates by narrow weights. A @weight_step of 0 uses only the first. */
	void (*mix)(u32 *out, const u32 *a, const u32 *b, const u32 *weight, u32 weight_step,
		    u32 n);
	/* Interpolates as mix() does, between wide values in the range of half floats. */
	void (*mix_wide)(s64 *out, const s64 *a, const s64 *b, const u32 *weight, u32 weight_step,
			 u32 n);
	/*
	 * Interpolates from each first tap to the pixel after it. @in starts at pixel @left.
	 * The taps only rise or only fall, and by at most 2 k over any k pixels.
	 */
	void (*resample)(struct vckms_run *out, const struct vckms_run *in, unsigned int channels,
			 const struct vckms_taps *taps, u32 left, u32 n);
	void (*fill)(struct vckms_run *run, const u32 *color, u32 n);
	void (*blend)(struct vckms_run *below, const struct vckms_run *run,
		      const struct vckms_blending *blending, u32 n);
	/* Blends as blend() does, but straight from 8888 words. */
	void (*blend_bytes)(struct vckms_run *below, const u8 *words,
			    const struct vckms_bitfield *fields,
			    const struct vckms_blending *blending, u32 n);
	/*
	 * Blends premultiplied 8888 words, with alpha on top, over opaque ones of the same
	 * order.
	 */
	void (*over)(u8 *out, const u8 *below, const u8 *above, u32 n);
	/* Sharpens @middle, which has one more value at each end. The rows need no alignment. */
	void (*sharpen)(u32 *out, const u32 *above, const u32 *middle, const u32 *below,
			u32 strength, u32 n);
	/* Makes one word of each pixel of an RGB format, with all its other bits set. */
	void (*pack)(u8 *out, const struct vckms_run *run, const struct vckms_format *format,
		     unsigned int word, u32 n);
	/* Copies words and sets @ones in them. */
	void (*copy)(u8 *out, const u8 *in, u32 ones, u32 n);
	/* Copies as copy() does, but into two places, and reads each word once. */
	void (*copy_twice)(u8 *first, u8 *second, const u8 *in, u32 ones, u32 n);
	/*
	 * Copies as copy() does unless @out is NULL, and updates the CRC_FOLD_WORDS of @folded,
	 * which have the same CRC as all the words so far. @crc is a register that the words
	 * continue from, or 0. This may run only if vckms_path_folds_crc() is true.
	 */
	void (*copy_and_fold)(u32 *folded, u8 *out, const u8 *in, u32 ones, u32 crc, u32 n);
};

extern const struct vckms_path vckms_path_portable, vckms_path_avx2, vckms_path_avx512,
	vckms_path_neon;

const struct vckms_path *vckms_path_current(void);
bool vckms_path_folds_crc(const struct vckms_path *path);
/* A path's loops may only run between these two, and nothing may sleep there. */
void vckms_path_enter(const struct vckms_path *path);
void vckms_path_leave(const struct vckms_path *path);

static inline void vckms_run_stages(const struct vckms_path *path, const struct vckms_stage *stage,
				    unsigned int count, struct vckms_run *run, u32 n)
{
	for (; count--; stage++)
		path->stage[stage->type](stage, run, n);
}

/* Returns the alpha or padding bits in a word of a writable RGB format. */
static inline u32 format_padding(const struct vckms_format *format, unsigned int word)
{
	u32 padding = U32_MAX;

	if (format->words[1].size)
		return word ? padding << 16 : 0;
	/* The CRC of a link of fewer than 8 bits has a byte for each code, with zeroes above it. */
	if (format->words[0].step == 4 && format->fields[0].bits < 8)
		return padding << 24;
	for (int c = 0; c < COLORS; c++)
		padding &= ~(((1U << format->fields[c].bits) - 1) << format->fields[c].shift);
	return padding;
}

#endif
