// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "loops.h"
#include "host/crc32.h"
#include "pixel/linear.h"

#define LUT_SIZE	4096
#define CUBE_SIZE	17
#define HALF_LIMIT	(WIDE_ONE << LOG_HALF_RANGE)

#define SLOT(member)	offsetof(struct vckms_path, member)

static u64 state;
static bool harsh;

static u64 random_bits(void)
{
	state = state * 6364136223846793005 + 1442695040888963407;
	return (state ^ state >> 32) * 0x9e3779b97f4a7c15 ^ state >> 29;
}

static u64 below(u64 limit)
{
	return random_bits() % limit;
}

/* From 0 to @most. Harsh values have any magnitude, and often long runs of equal bits. */
static u64 up_to(u64 most)
{
	const unsigned int bits = fls64(most);
	u64 value;

	if (!harsh)
		return below(most + 1);

	switch (below(5)) {
	case 0:
		return below(2) ? most - below(2) : below(2);
	case 1:
		value = BIT_ULL(below(bits + 1));
		value -= BIT_ULL(below(fls64(value)));
		return min_t(u64, value + below(2), most);
	case 2:
		value = below(most + 1);
		return value >> below(bits);
	case 3:
		value = below(most + 1);
		return value & -BIT_ULL(below(bits));
	default:
		return below(most + 1);
	}
}

static s64 signed_up_to(u64 most)
{
	const s64 magnitude = up_to(most);

	return below(2) ? magnitude : -magnitude;
}

static void fill_run(struct vckms_run *run, u8 (*words)[8 * RUN + 4])
{
	for (int c = 0; c < CHANNELS; c++) {
		for (int i = 0; i < RUN; i++) {
			run->narrow[c][i] = up_to(NARROW_ONE);
			run->wide[c][i] = harsh ? signed_up_to(WIDE_MAX) : up_to(WIDE_ONE);
		}
	}
	for (int w = 0; w < VCKMS_WORDS; w++) {
		u8 *start = words[w] + (harsh ? below(4) : 0);

		for (int i = 0; i < 2 * RUN; i++)
			put_unaligned_le32(up_to(U32_MAX), start + 4 * i);
		run->words[w] = start;
	}
}

void loop_prepare(const struct loop *loop, struct loop_data *data, u64 seed)
{
	static u8 words[2][VCKMS_WORDS][8 * RUN + 4];

	state = seed;
	harsh = seed;
	memset(data, 0, sizeof(*data));
	fill_run(&data->run, words[0]);
	fill_run(&data->other, words[1]);
	for (int i = 0; i < RUN; i++)
		data->taps.weight[i] = up_to(NARROW_ONE - 1);
	data->format = vckms_format_find(loop->fourcc ?: DRM_FORMAT_XRGB8888);
	data->stage.fields = data->format->fields;
	data->blending.mode = loop->variant;
	data->blending.alpha = harsh && below(2) ? up_to(NARROW_ONE) : NARROW_ONE;
	if (loop->prepare)
		loop->prepare(loop, data);
}

const struct vckms_path *loop_path(unsigned int index)
{
	const char *selected = vckms_path_selected();
	const struct vckms_path *path;

	if (!vckms_path_name(index))
		return NULL;
	vckms_path_select(vckms_path_name(index));
	path = vckms_path_current();
	vckms_path_select(selected);
	return path;
}

static void aligned_codes(const struct loop *loop, struct loop_data *data)
{
	for (int c = 0; c < COLORS; c++)
		vckms_path_portable.unpack(&data->run, data->format->fields, c, RUN);
}

/* The entries are narrow, and serve as wide ones too. */
static const u32 *noise_table(u32 entries)
{
	static u32 table[4 * CUBE_SIZE * CUBE_SIZE * CUBE_SIZE] __aligned(CACHE_LINE);

	for (u32 i = 0; i < entries; i++)
		table[i] = up_to(NARROW_ONE);
	return table;
}

static void table(const struct loop *loop, struct loop_data *data)
{
	const u32 stride = 2 << MAX_TABLE_BITS, *entries = noise_table(COLORS * stride);

	for (int c = 0; c < COLORS; c++)
		data->stage.table[c] = entries + c * stride;
}

static void lut1d(const struct loop *loop, struct loop_data *data)
{
	const u32 size = harsh ? 2 + up_to(LUT_SIZE - 2) : LUT_SIZE;
	const u32 *entries = noise_table(COLORS * (size + 1));

	data->stage.lut.size = size;
	for (int c = 0; c < COLORS; c++)
		data->stage.lut.table[c] = entries + c * (size + 1);
}

static void lut3d(const struct loop *loop, struct loop_data *data)
{
	const u32 size = harsh ? 2 + below(CUBE_SIZE - 1) : CUBE_SIZE;

	data->stage.lut.size = size;
	data->stage.lut.table[0] = noise_table(4 * size * size * size);
}

/* Factors of up to 2^@log_most. */
static void random_matrix(struct vckms_wide_matrix *matrix, int log_most)
{
	matrix->bits = COEFF_BITS;
	for (int r = 0; r < COLORS; r++)
		for (int c = 0; c <= COLORS; c++)
			matrix->m[r][c] = signed_up_to(BIT_ULL(COEFF_BITS + log_most) - 1);
}

static void matrix(const struct loop *loop, struct loop_data *data)
{
	struct vckms_wide_matrix wide;

	do
		random_matrix(&wide, below(2));
	while (!vckms_linear_narrow(&data->stage.matrix, &wide));
}

static void ycbcr(const struct loop *loop, struct loop_data *data)
{
	struct vckms_program_desc desc = { .format = data->format };
	struct vckms_wide_matrix wide;

	desc.encoding = below(VCKMS_ENCODING_RAW);
	desc.full_range = below(2);
	vckms_linear_from_codes(&wide, &desc);
	vckms_linear_ycbcr8(&data->stage.matrix, &wide, desc.full_range);
}

static void wide_matrix(const struct loop *loop, struct loop_data *data)
{
	/* Vectors take factors below 2^11, and a folded matrix has them below 2^14. */
	static const int log_most[] = { 0, 1, 7, 11, 11, 11, 12, 14 };
	struct vckms_wide_matrix *m = &data->stage.wide_matrix;

	random_matrix(m, harsh ? log_most[below(ARRAY_SIZE(log_most))] : 0);
	if (!harsh)
		return;
	for (int r = 0; r < COLORS; r++)
		m->m[r][COLORS] = signed_up_to(S64_MAX);
	if (loop->slot != SLOT(stage[STAGE_WIDE_SCALE]) && !below(8))
		m->bits = UAPI_BITS;
	/* The sums of the first row are as large as they can be, with and without saturating. */
	if (!below(2)) {
		const s64 factor = BIT_ULL(COEFF_BITS + 11 + below(4)) - 1;

		for (int c = 0; c < COLORS; c++) {
			m->m[0][c] = factor;
			data->run.wide[c][0] = WIDE_MAX - 1;
			data->run.wide[c][1] = -WIDE_MAX;
			data->run.wide[c][2] = U32_MAX / 2;
		}
	}
}

/* A matrix that the compiler takes for one that never saturates, at the limits of its inputs. */
static void matrix_in_range(const struct loop *loop, struct loop_data *data)
{
	const unsigned int log_range = below(2) ? LOG_HALF_RANGE : LOG_CURVE_RANGE;
	const s64 most = WIDE_ONE << log_range;

	do
		random_matrix(&data->stage.wide_matrix, LOG_WIDE_RANGE - log_range);
	while (!vckms_linear_in_range(&data->stage.wide_matrix, log_range));
	data->stage.in_range = true;
	for (int c = 0; c < COLORS; c++)
		for (int i = 0; i < RUN; i++)
			data->run.wide[c][i] = i >= 8 ? signed_up_to(most) :
					       i >> c & 1 ? most : -most;
}

/*
 * Doubles take over where all sums stay below 128. Here the rows' gains lie around a power of 2,
 * and the inputs go up to the limit for that gain, with one that may lie just beyond it.
 */
static void matrix_of_light(const struct loop *loop, struct loop_data *data)
{
	const int log_gain = harsh ? below(6) - 1 : 1;
	const s64 gain = BIT_ULL(COEFF_BITS + log_gain), most = BIT_ULL(51 - max_t(int, log_gain, 0));
	struct vckms_wide_matrix *matrix = &data->stage.wide_matrix;
	const s64 sum = gain - (harsh ? up_to(BIT(18)) : gain / 8);

	matrix->bits = COEFF_BITS;
	for (int r = 0; r < COLORS; r++) {
		s64 *row = matrix->m[r];

		row[r] = signed_up_to(sum - 1);
		row[(r + 1) % COLORS] = signed_up_to(sum - llabs(row[r]));
		row[(r + 2) % COLORS] = sum - llabs(row[r]) - llabs(row[(r + 1) % COLORS]);
		row[COLORS] = signed_up_to(harsh ? S64_MAX : 0);
		for (int i = 0; i < RUN; i++)
			data->run.wide[r][i] = i >= 8 ? signed_up_to(most - 1) :
					       i >> r & 1 ? most - 1 : -most;
	}
	if (harsh) {
		s64 *outlier = &data->run.wide[below(COLORS)][RUN / 2];

		*outlier = below(2) ? most + up_to(most) : -most - 1 - up_to(most);
	}
}

static void wide_ycbcr(const struct loop *loop, struct loop_data *data)
{
	struct vckms_program_desc desc = { .format = data->format };

	desc.encoding = below(VCKMS_ENCODING_RAW);
	desc.full_range = below(2);
	vckms_linear_from_codes(&data->stage.wide_matrix, &desc);
}

static void wide_clamp(const struct loop *loop, struct loop_data *data)
{
	data->stage.clamp.high = up_to(WIDE_MAX);
}

/* Three of four harsh values come from the range of a curve that ends at @limit. */
static void curve_inputs(struct loop_data *data, s64 limit)
{
	for (int c = 0; c < COLORS; c++)
		for (int i = 0; i < RUN; i++)
			if (!harsh || i % 4)
				data->run.wide[c][i] = up_to(limit);
}

static void near_one(const struct loop *loop, struct loop_data *data)
{
	curve_inputs(data, WIDE_ONE);
}

static void wide_curve(const struct loop *loop, struct loop_data *data)
{
	data->stage.curve = vckms_wide_curve(loop->variant);
	curve_inputs(data, data->stage.curve->limit);
}

static void encode(const struct loop *loop, struct loop_data *data)
{
	data->stage.encode = vckms_encode_curve(loop->variant);
	for (int i = 0; i < 3; i++)
		data->run.narrow[0][i] = data->stage.encode->knee + i - 1;
}

static void log_lut(const struct loop *loop, struct loop_data *data)
{
	struct vckms_wide_matrix wide = { .bits = COEFF_BITS };

	do {
		const u64 most = BIT_ULL(COEFF_BITS + below(LOG_LUT_TOP));

		for (int r = 0; r < COLORS; r++)
			for (int c = 0; c < COLORS; c++)
				wide.m[r][c] = below(4) ? below(most) : 0;
	} while (!vckms_linear_log_lut(&data->stage.log_lut, &wide, loop->variant));
}

static void wide_log_lut(const struct loop *loop, struct loop_data *data)
{
	vckms_log_lut_curve(&data->stage.log_lut, loop->variant, LOG_LUT_TOP);
	curve_inputs(data, vckms_wide_curve(loop->variant)->limit);
}

/* The variant is the layout's index, plus 2 for wide inputs. */
static void segmented(const struct loop *loop, struct loop_data *data)
{
	static u32 entries[4 * RUN], grids[COLORS * RUN];
	const struct vckms_op op = {
		.data = entries, .layout = loop->variant % 2 ? &vckms_layout_log : &vckms_layout_intel,
	};
	struct vckms_segmented *lut = &data->stage.segmented;

	for (size_t i = 0; i < ARRAY_SIZE(entries); i++)
		entries[i] = up_to(below(4) ? BIT(SEGMENTED_BITS) : U32_MAX);
	vckms_segmented_init(lut, grids, &op);
	lut->takes_wide = loop->variant / 2;
	for (int c = 0; harsh && c < COLORS; c++)
		for (int i = 0; i < RUN; i += 2)
			data->run.wide[c][i] = signed_up_to(lut->limit);
}

static void half_range(const struct loop *loop, struct loop_data *data)
{
	for (int i = 0; i < RUN; i++) {
		data->other.wide[0][i] = signed_up_to(HALF_LIMIT - 1);
		data->other.wide[1][i] = signed_up_to(HALF_LIMIT - 1);
	}
}

/* The taps stop at the end of the source, as they do at a layer's edge. */
static void taps(const struct loop *loop, struct loop_data *data)
{
	const u64 step = harsh ? up_to(2ULL * NARROW_ONE) : NARROW_ONE * 2ULL / 3;
	const u64 start = harsh ? up_to(16ULL * NARROW_ONE) : 0, end = (RUN - 1ULL) * NARROW_ONE;
	const bool falling = harsh && below(2);

	data->left = below(VCKMS_MAX_SIZE);
	for (int i = 0; i < RUN; i++) {
		u64 at = min_t(u64, start + i * step, end);

		if (falling)
			at = end - at;
		data->taps.first[i] = data->left + at / NARROW_ONE;
		data->taps.weight[i] = at % NARROW_ONE;
	}
}

#define CALL(name) static void call_##name(const struct loop *loop, const struct vckms_path *path, \
					   struct loop_data *data, u32 n)

CALL(stage)
{
	const size_t type = (loop->slot - SLOT(stage)) / sizeof(path->stage[0]);

	path->stage[type](&data->stage, &data->run, n);
}

CALL(spread)
{
	const struct vckms_word *word = &data->format->words[loop->variant];
	const u8 *in = data->run.words[0] + word->offset;

	n &= -(RUN_ALIGN << word->x_shift);
	/* A path may leave a layout to the general fetch, which comes to this. */
	if (!path->spread(data->out, in, word, n))
		for (u32 i = 0; i < n; i++)
			memcpy(data->out + 4 * i, in + (i >> word->x_shift) * word->step, 4);
}

CALL(unpack)
{
	path->unpack(&data->run, data->format->fields, 1, n);
}

CALL(expand)
{
	path->expand(data->run.narrow[0], data->format->fields[0].bits, n);
}

CALL(narrow)
{
	path->narrow(data->run.narrow[0], data->run.wide[0], n);
}

CALL(from_half)
{
	path->from_half(data->run.wide[0], data->run.words[0], loop->variant, n);
}

CALL(mix)
{
	path->mix(data->run.narrow[0], data->other.narrow[0], data->other.narrow[1],
		  data->taps.weight, loop->variant, n);
}

CALL(mix_wide)
{
	path->mix_wide(data->run.wide[0], data->other.wide[0], data->other.wide[1],
		       data->taps.weight, loop->variant, n);
}

CALL(resample)
{
	path->resample(&data->run, &data->other, loop->variant, &data->taps, data->left, n);
}

CALL(fill)
{
	path->fill(&data->run, data->other.narrow[0], n);
}

CALL(blend)
{
	path->blend(&data->run, &data->other, &data->blending, n);
}

CALL(blend_bytes)
{
	path->blend_bytes(&data->run, data->other.words[0], data->format->fields, &data->blending,
			  n);
}

CALL(over)
{
	path->over(data->out, data->run.words[0], data->other.words[0], n);
}

CALL(sharpen)
{
	const u32 *rows = (u32 *)data->other.narrow + 1;

	path->sharpen(data->run.narrow[0], rows, rows + RUN, rows + 2 * RUN,
		      data->taps.weight[0] % 256, n);
}

CALL(pack)
{
	path->pack(data->out, &data->run, data->format, loop->variant, n);
}

CALL(copy)
{
	path->copy(data->out, data->run.words[0], format_padding(data->format, 0), n);
}

CALL(copy_twice)
{
	path->copy_twice(data->out, (u8 *)data->run.narrow[0], data->run.words[0],
			 format_padding(data->format, 0), n);
}

/* The result is the CRC of the words. A path without this loop copies them, and then reads them. */
CALL(copy_and_fold)
{
	const u32 ones = format_padding(data->format, 0), before = data->taps.weight[0];
	u32 sum[CRC_FOLD_WORDS] __aligned(CACHE_LINE) = {};

	if (vckms_path_folds_crc(path)) {
		path->copy_and_fold(sum, data->out, data->run.words[0], ones, before, n);
		data->run.narrow[0][0] = crc32_le(0, sum, sizeof(sum));
	} else {
		path->copy(data->out, data->run.words[0], ones, n);
		data->run.narrow[0][0] = crc32_le(before, data->out, 4 * n);
	}
}

#define STAGE(name, type, ...) \
	{ name, SLOT(stage[STAGE_##type]), .call = call_stage, __VA_ARGS__ }
#define LOOP(member, use, ...) \
	{ #member use, SLOT(member), .call = call_##member, __VA_ARGS__ }
#define FORMAT(name)	.fourcc = DRM_FORMAT_##name
#define CURVE(name)	.variant = VCKMS_CURVE_##name
#define WIDE_CURVE(use, name) \
	STAGE("wide_curve." use, WIDE_CURVE, wide_curve, CURVE(name), .wide = true)

const struct loop loops[] = {
	STAGE("bytes", BYTES, NULL, FORMAT(BGRX8888)),
	STAGE("ycbcr8", YCBCR8, ycbcr, FORMAT(NV12)),
	STAGE("table.8", TABLE, table, FORMAT(XRGB8888)),
	STAGE("table.10", TABLE, table, FORMAT(XRGB2101010)),
	STAGE("wide_table.8", WIDE_TABLE, table, FORMAT(XRGB8888), .wide = true),
	STAGE("wide_table.10", WIDE_TABLE, table, FORMAT(XRGB2101010), .wide = true),
	STAGE("expand.565", EXPAND, aligned_codes, FORMAT(RGB565)),
	STAGE("matrix", MATRIX, matrix),
	STAGE("matrix.ycbcr", MATRIX, ycbcr, FORMAT(NV12)),
	STAGE("encode.srgb", ENCODE, encode, CURVE(SRGB_INV_EOTF)),
	STAGE("encode.bt2020", ENCODE, encode, CURVE(BT2020_OETF)),
	STAGE("log_lut.pq", LOG_LUT, log_lut, CURVE(PQ_125_INV_EOTF)),
	STAGE("log_lut.gamma22", LOG_LUT, log_lut, CURVE(GAMMA22_INV)),
	STAGE("lut1d", LUT1D, lut1d),
	STAGE("lut3d", LUT3D, lut3d),
	STAGE("widen", WIDEN, .wide = true),
	STAGE("widen_matrix.any", WIDEN_MATRIX, wide_matrix, .wide = true),
	STAGE("widen_matrix.light", WIDEN_MATRIX, matrix_of_light, .wide = true),
	STAGE("widen_matrix.ycbcr", WIDEN_MATRIX, wide_ycbcr, FORMAT(P010), .wide = true),
	STAGE("wide_matrix.light", WIDE_MATRIX, matrix_of_light, .wide = true),
	STAGE("wide_matrix.any", WIDE_MATRIX, wide_matrix, .wide = true),
	STAGE("wide_matrix.in_range", WIDE_MATRIX, matrix_in_range, .wide = true),
	STAGE("wide_scale.any", WIDE_SCALE, wide_matrix, .wide = true),
	STAGE("wide_scale.in_range", WIDE_SCALE, matrix_in_range, .wide = true),
	STAGE("wide_clamp", WIDE_CLAMP, wide_clamp, .wide = true),
	WIDE_CURVE("srgb", SRGB_EOTF),
	WIDE_CURVE("srgb_inv", SRGB_INV_EOTF),
	WIDE_CURVE("pq", PQ_125_EOTF),
	WIDE_CURVE("pq_inv", PQ_125_INV_EOTF),
	WIDE_CURVE("bt2020_inv", BT2020_INV_OETF),
	WIDE_CURVE("bt2020", BT2020_OETF),
	WIDE_CURVE("gamma22", GAMMA22),
	WIDE_CURVE("gamma22_inv", GAMMA22_INV),
	WIDE_CURVE("gamma26", GAMMA26),
	WIDE_CURVE("gamma26_inv", GAMMA26_INV),
	STAGE("segmented.intel", SEGMENTED, segmented, .variant = 0),
	STAGE("segmented.log", SEGMENTED, segmented, .variant = 1),
	STAGE("segmented.from_wide", SEGMENTED, segmented, .variant = 2),
	STAGE("wide_segmented.widens", WIDE_SEGMENTED, segmented, .variant = 1, .wide = true),
	STAGE("wide_segmented.intel", WIDE_SEGMENTED, segmented, .variant = 2, .wide = true),
	STAGE("wide_segmented.log", WIDE_SEGMENTED, segmented, .variant = 3, .wide = true),
	STAGE("wide_log_lut.pq", WIDE_LOG_LUT, wide_log_lut, CURVE(PQ_125_INV_EOTF)),
	STAGE("wide_log_lut.gamma22", WIDE_LOG_LUT, wide_log_lut, CURVE(GAMMA22_INV)),
	STAGE("narrow.colors", NARROW, near_one),
	LOOP(spread, ".8", FORMAT(NV12)),
	LOOP(spread, ".16", FORMAT(P010)),
	LOOP(spread, ".32", FORMAT(XRGB8888)),
	LOOP(spread, ".64_low", FORMAT(XBGR16161616F)),
	LOOP(spread, ".64_high", FORMAT(XBGR16161616F), .variant = 1),
	LOOP(spread, ".8_twice", FORMAT(YUV420), .variant = 1),
	LOOP(spread, ".16_twice", FORMAT(NV12), .variant = 1),
	LOOP(spread, ".32_twice", FORMAT(P010), .variant = 1),
	LOOP(unpack, "", FORMAT(P010)),
	LOOP(expand, ".8", aligned_codes, FORMAT(XRGB8888)),
	LOOP(expand, ".10", aligned_codes, FORMAT(XRGB2101010)),
	LOOP(expand, ".16", aligned_codes, FORMAT(XRGB16161616)),
	LOOP(narrow, "", near_one),
	LOOP(from_half, ".low", .wide = true),
	LOOP(from_half, ".high", .variant = 16, .wide = true),
	LOOP(mix, ".down", .variant = 0),
	LOOP(mix, ".across", .variant = 1),
	LOOP(mix_wide, ".down", half_range, .wide = true),
	LOOP(mix_wide, ".across", half_range, .variant = 1, .wide = true),
	LOOP(resample, ".colors", taps, .variant = COLORS),
	LOOP(resample, ".with_alpha", taps, .variant = CHANNELS),
	LOOP(fill, ""),
	LOOP(blend, ".premultiplied", .variant = VCKMS_BLEND_PREMULTIPLIED),
	LOOP(blend, ".coverage", .variant = VCKMS_BLEND_COVERAGE),
	LOOP(blend, ".none", .variant = VCKMS_BLEND_NONE),
	LOOP(blend_bytes, ".premultiplied", FORMAT(ARGB8888), .variant = VCKMS_BLEND_PREMULTIPLIED),
	LOOP(blend_bytes, ".coverage", FORMAT(ARGB8888), .variant = VCKMS_BLEND_COVERAGE),
	LOOP(blend_bytes, ".none", FORMAT(ARGB8888), .variant = VCKMS_BLEND_NONE),
	LOOP(over, "", FORMAT(ARGB8888)),
	LOOP(sharpen, ""),
	LOOP(pack, ".8", FORMAT(XRGB8888)),
	LOOP(pack, ".10", FORMAT(XRGB2101010)),
	LOOP(pack, ".16", FORMAT(XBGR16161616), .variant = 1),
	LOOP(copy, "", FORMAT(XRGB8888)),
	LOOP(copy_twice, "", FORMAT(XRGB8888)),
	LOOP(copy_and_fold, "", FORMAT(XRGB8888)),
};

const unsigned int n_loops = ARRAY_SIZE(loops);
