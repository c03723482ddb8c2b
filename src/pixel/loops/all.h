/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each path_*.c includes this file, which defines vckms_path_PATH from loops that are LANES
 * wide. The loops are written once, over the primitives of scalar.h, which x86.h and neon.h
 * supply for vectors. Only those that leave wide values have a scalar source of their own, in
 * ../wide.c.
 */
#include "vector.h"
#if LANES > 1
#include "vector64.h"
#include "doubles.h"
#endif

#include "read.h"
#include "color.h"
#include "curve.h"
#include "lut.h"
#include "segmented.h"
#include "blend.h"
#include "sharpen.h"
#include "write.h"
#include "crc.h"

#if LANES > 1
#include "wide.h"
#include "matrix.h"
#include "cubic.h"
#endif

#define PASTE(a, b)	a##b
#define SYMBOL(path)	PASTE(vckms_path_, path)
#define QUOTE(path)	#path
#define NAME(path)	QUOTE(path)

const struct vckms_path SYMBOL(PATH) = {
	.name = NAME(PATH),
	.uses_fpu = LANES > 1,
	.stage = {
		[STAGE_BYTES] = bytes_stage,
		[STAGE_EXPAND] = expand_stage,
		[STAGE_TABLE] = table_stage,
		[STAGE_YCBCR8] = ycbcr8_stage,
		[STAGE_MATRIX] = matrix_stage,
		[STAGE_ENCODE] = encode_stage,
		[STAGE_LOG_LUT] = log_lut_stage,
		[STAGE_LUT1D] = lut1d_stage,
		[STAGE_LUT3D] = lut3d_stage,
#if LANES > 1
		[STAGE_WIDE_TABLE] = wide_table_stage,
		[STAGE_WIDEN] = widen_stage,
		[STAGE_WIDEN_MATRIX] = widen_matrix_stage,
		[STAGE_WIDE_MATRIX] = wide_matrix_stage,
		[STAGE_WIDE_SCALE] = wide_scale_stage,
		[STAGE_WIDE_CLAMP] = wide_clamp_stage,
		[STAGE_WIDE_CURVE] = wide_curve_stage,
#else
		[STAGE_WIDE_TABLE] = vckms_wide_table,
		[STAGE_WIDEN] = vckms_widen,
		[STAGE_WIDEN_MATRIX] = vckms_widen_matrix,
		[STAGE_WIDE_MATRIX] = vckms_wide_matrix,
		[STAGE_WIDE_SCALE] = vckms_wide_scale,
		[STAGE_WIDE_CLAMP] = vckms_wide_clamp,
		[STAGE_WIDE_CURVE] = vckms_wide_apply_curve,
#endif
		[STAGE_WIDE_SEGMENTED] = wide_segmented_stage,
		[STAGE_WIDE_LOG_LUT] = wide_log_lut_stage,
		[STAGE_SEGMENTED] = segmented_stage,
		[STAGE_NARROW] = narrow_stage,
	},
	.spread = spread,
	.unpack = unpack,
	.expand = expand,
	.narrow = narrow,
	.mix = mix,
#if LANES > 1
	.from_half = from_half,
	.mix_wide = mix_wide,
#else
	.from_half = vckms_wide_from_half,
	.mix_wide = vckms_wide_mix,
#endif
	.resample = resample,
	.fill = fill,
	.blend = blend,
	.blend_bytes = blend_bytes,
	.over = over,
	.sharpen = sharpen,
	.pack = pack,
	.copy = copy,
	.copy_twice = copy_twice,
	.copy_and_fold = COPY_AND_FOLD,
};
