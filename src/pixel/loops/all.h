/* SPDX-License-Identifier: GPL-2.0 */
/* Defines vckms_path_PATH from loops that are LANES wide. */
#include "vector.h"

#include "read.h"
#include "color.h"
#include "curve.h"
#include "lut.h"
#include "blend.h"
#include "write.h"

#if LANES > 1
#include "vector64.h"
#include "wide.h"
#include "cubic.h"
#define WIDE_LOOP(vector, scalar) vector
#else
#define WIDE_LOOP(vector, scalar) scalar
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
		[STAGE_STEEP] = steep_stage,
		[STAGE_LUT1D] = lut1d_stage,
		[STAGE_LUT3D] = lut3d_stage,
		[STAGE_WIDE_TABLE] = WIDE_LOOP(wide_table_stage, vckms_wide_table),
		[STAGE_WIDEN] = WIDE_LOOP(widen_stage, vckms_widen),
		[STAGE_WIDEN_MATRIX] = WIDE_LOOP(widen_matrix_stage, vckms_widen_matrix),
		[STAGE_WIDE_MATRIX] = WIDE_LOOP(wide_matrix_stage, vckms_wide_matrix),
		[STAGE_WIDE_SCALE] = WIDE_LOOP(wide_scale_stage, vckms_wide_scale),
		[STAGE_WIDE_CLAMP] = WIDE_LOOP(wide_clamp_stage, vckms_wide_clamp),
		[STAGE_WIDE_CURVE] = WIDE_LOOP(wide_curve_stage, vckms_wide_apply_curve),
		[STAGE_WIDE_STEEP] = wide_steep_stage,
		[STAGE_NARROW] = narrow_stage,
	},
	.spread = spread,
	.unpack = unpack,
	.expand = expand,
	.narrow = narrow,
	.from_half = WIDE_LOOP(from_half, vckms_wide_from_half),
	.mix = mix,
	.mix_wide = WIDE_LOOP(mix_wide, vckms_wide_mix),
	.resample = resample,
	.fill = fill,
	.blend = blend,
	.blend_bytes = blend_bytes,
	.over = over,
	.pack = pack,
	.copy = copy,
};
