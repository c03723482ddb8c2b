// SPDX-License-Identifier: GPL-2.0
/*
 * Compiles colour operations into stages. What is chosen here depends on the
 * description alone, and the arithmetic not even on @filtered: that is what
 * gives the same bits on every path, scaled or not.
 */
#include "linear.h"
#include "path.h"

/* Stages on codes of up to this many bits are folded into a table. */
#define MAX_TABLE_BITS 10

enum domain {
	DOMAIN_CODES,
	DOMAIN_NARROW,
	DOMAIN_WIDE,
};

/**
 * struct compiler - a program in the making
 * @desc: what it is made from
 * @color: the stages so far
 * @free: where the next table goes
 * @domain: the values that the stages so far leave
 * @pending: linear operations that have no stage yet
 * @only_expands: @pending only takes aligned codes to [0,1]
 * @only_converts: @pending is only the format's conversion to RGB
 */
struct compiler {
	const struct vckms_color_desc *desc;
	struct vckms_color *color;
	void *free;
	enum domain domain;
	struct vckms_wide_matrix pending;
	bool only_expands, only_converts;
};

static void *take(struct compiler *cc, size_t size)
{
	void *memory = cc->free;

	cc->free += ALIGN(size, CACHE_LINE);
	return memory;
}

static struct vckms_stage *emit(struct compiler *cc, enum vckms_stage_type type)
{
	struct vckms_stage *stage = &cc->color->stages[cc->color->n_stages++];

	stage->type = type;
	return stage;
}

static void set_code_bits(struct vckms_stage *stage, const struct vckms_format *format)
{
	for (int c = 0; c < COLORS; c++)
		stage->codes.bits[c] = format->fields[c].bits;
}

static bool emit_narrow_linear(struct compiler *cc)
{
	const struct vckms_color_desc *desc = cc->desc;
	struct vckms_matrix matrix;

	if (cc->only_expands) {
		set_code_bits(emit(cc, STAGE_EXPAND), desc->format);
	} else if (cc->only_converts && desc->format->fields[0].bits == 8) {
		vckms_linear_ycbcr8(&emit(cc, desc->filtered ? STAGE_MATRIX : STAGE_YCBCR8)->matrix,
				    &cc->pending, desc->full_range);
	} else if (!vckms_linear_is_identity(&cc->pending)) {
		if (!vckms_linear_narrow(&matrix, &cc->pending))
			return false;
		emit(cc, STAGE_MATRIX)->matrix = matrix;
	}
	return true;
}

/* Gives the pending operations their stage. The values end up wide, or else clamped and narrow. */
static void flush(struct compiler *cc, bool wide)
{
	if (wide || cc->domain == DOMAIN_WIDE || !emit_narrow_linear(cc)) {
		if (cc->domain != DOMAIN_WIDE)
			emit(cc, STAGE_WIDEN);
		if (!vckms_linear_is_identity(&cc->pending)) {
			bool mixes = vckms_linear_mixes(&cc->pending);

			emit(cc, mixes ? STAGE_WIDE_MATRIX : STAGE_WIDE_SCALE)->wide_matrix =
				cc->pending;
		}
		if (!wide)
			emit(cc, STAGE_NARROW);
	}
	cc->domain = wide ? DOMAIN_WIDE : DOMAIN_NARROW;
	cc->only_expands = false;
	cc->only_converts = false;
	vckms_linear_identity(&cc->pending);
}

static bool is_linear(const struct vckms_op *op)
{
	return op->type == VCKMS_OP_MULTIPLIER || op->type == VCKMS_OP_MATRIX_3X4 ||
	       op->type == VCKMS_OP_MATRIX_3X3;
}

static void compile_linear(struct compiler *cc, const struct vckms_op *op)
{
	struct vckms_wide_matrix matrix;

	vckms_linear_from_op(&matrix, op);
	if (vckms_linear_is_identity(&matrix))
		return;
	if (!vckms_linear_fold(&cc->pending, &matrix)) {
		flush(cc, true);
		cc->pending = matrix;
	}
	cc->only_expands = false;
	cc->only_converts = false;
}

static bool is_curve(const struct vckms_op *op, const struct vckms_op *end, u64 curve)
{
	return op < end && op->type == VCKMS_OP_CURVE && op->value == curve;
}

/*
 * Whether narrow values do for what @op takes: nothing from there on may magnify
 * their rounding by much. A steep curve would, and so would a large factor.
 */
static bool narrow_suffices(const struct vckms_op *op, const struct vckms_op *end)
{
	struct vckms_wide_matrix product, matrix;
	struct vckms_matrix narrow;

	vckms_linear_identity(&product);
	for (; op < end && is_linear(op); op++) {
		vckms_linear_from_op(&matrix, op);
		if (!vckms_linear_fold(&product, &matrix))
			return false;
	}
	if (op < end && op->type == VCKMS_OP_CURVE && !vckms_encode_curve(op->value))
		return false;
	return vckms_linear_narrow(&narrow, &product);
}

/* Returns the number of operations that it has dealt with. */
static int compile_curve(struct compiler *cc, const struct vckms_op *op, const struct vckms_op *end)
{
	const struct vckms_wide_curve *curve = vckms_wide_curve(op->value);
	const struct vckms_encode *encode = vckms_encode_curve(op->value);
	/* Each curve is next to its inverse in the enum. */
	const bool undone = is_curve(op + 1, end, op->value ^ 1);
	const bool narrow_after = narrow_suffices(op + 1 + undone, end);

	/* Such a pair leaves only its clamp. */
	if (undone) {
		if (curve->limit == WIDE_ONE && narrow_after) {
			flush(cc, false);
		} else {
			struct vckms_stage *stage;

			flush(cc, true);
			stage = emit(cc, STAGE_WIDE_CLAMP);
			stage->clamp.low = 0;
			stage->clamp.high = curve->limit;
		}
		return 2;
	}

	if (encode && (op + 1 == end || op[1].type == VCKMS_OP_LUT3D)) {
		flush(cc, false);
		emit(cc, STAGE_ENCODE)->encode = encode;
		return 1;
	}

	flush(cc, true);
	emit(cc, STAGE_WIDE_CURVE)->curve = curve;
	if (curve->peak == WIDE_ONE && narrow_after)
		flush(cc, false);
	return 1;
}

static u32 lut_entry(const struct vckms_op *op, size_t index)
{
	u32 value = op->type == VCKMS_OP_LUT1D_16 ? ((const u16 *)op->data)[index] * 0x10001U :
						    ((const u32 *)op->data)[index];

	return (value >> 2) + (value >> 1 & 1);
}

static void compile_lut1d(struct compiler *cc, const struct vckms_op *op)
{
	const u32 size = op->value;
	struct vckms_stage *stage;

	flush(cc, false);
	stage = emit(cc, STAGE_LUT1D);
	stage->lut.size = size;
	for (int c = 0; c < COLORS; c++) {
		u32 *table = take(cc, (size + 1) * sizeof(*table));

		for (u32 i = 0; i < size; i++)
			table[i] = lut_entry(op, 4 * i + c);
		table[size] = table[size - 1];

		/* Channels that are alike share their cache lines. */
		if (c && !memcmp(table, stage->lut.table[0], size * sizeof(*table)))
			stage->lut.table[c] = stage->lut.table[0];
		else
			stage->lut.table[c] = table;
	}
}

static size_t lut3d_words(const struct vckms_op *op)
{
	return 4 * op->value * op->value * op->value;
}

static void compile_lut3d(struct compiler *cc, const struct vckms_op *op)
{
	const size_t words = lut3d_words(op);
	u32 *table = take(cc, words * sizeof(*table));
	struct vckms_stage *stage;

	flush(cc, false);
	stage = emit(cc, STAGE_LUT3D);
	stage->lut.size = op->value;
	stage->lut.table[0] = table;
	for (size_t i = 0; i < words; i++)
		table[i] = lut_entry(op, i);
}

static bool mixes_channels(const struct vckms_stage *stage)
{
	const s32 (*factor)[COLORS] = stage->matrix.factor;

	if (stage->type == STAGE_MATRIX)
		return factor[0][1] || factor[0][2] || factor[1][0] || factor[1][2] ||
		       factor[2][0] || factor[2][1];
	return stage->type == STAGE_YCBCR8 || stage->type == STAGE_WIDE_MATRIX ||
	       stage->type == STAGE_LUT3D;
}

/* The most codes that a channel has, if a table over them is possible; otherwise 0. */
static u32 table_codes(const struct vckms_color_desc *desc)
{
	if (!desc->format || !desc->n_ops || desc->filtered ||
	    desc->format->fields[1].bits > MAX_TABLE_BITS)
		return 0;
	return max_t(u32, 1 << desc->format->fields[1].bits, RUN_ALIGN);
}

/* Runs every code through the first @count stages, and puts a table of the results in their place. */
static void tabulate(struct compiler *cc, unsigned int count, bool wide)
{
	const size_t entry = wide ? sizeof(s64) : sizeof(u32);
	const u32 codes = table_codes(cc->desc), n = min_t(u32, codes, RUN);
	struct vckms_stage *stages = cc->color->stages;
	struct vckms_stage result = { .type = wide ? STAGE_WIDE_TABLE : STAGE_TABLE };
	struct vckms_run *run = take(cc, sizeof(*run));
	u8 *tables = take(cc, COLORS * codes * entry);

	set_code_bits(&result, cc->desc->format);
	for (u32 first = 0; first < codes; first += n) {
		for (int c = 0; c < COLORS; c++)
			for (u32 i = 0; i < n; i++)
				run->narrow[c][i] = (first + i) << (32 - result.codes.bits[c]) >> 2;
		vckms_run_stages(&vckms_path_portable, stages, count, run, n);
		for (int c = 0; c < COLORS; c++)
			memcpy(tables + (c * codes + first) * entry,
			       wide ? (void *)run->wide[c] : run->narrow[c], n * entry);
	}
	for (int c = 0; c < COLORS; c++) {
		const u8 *table = tables + c * codes * entry;

		result.codes.table[c] = memcmp(table, tables, codes * entry) ? table : tables;
	}

	stages[0] = result;
	cc->color->n_stages -= count - 1;
	memmove(stages + 1, stages + count, (cc->color->n_stages - 1) * sizeof(*stages));
}

static void fold_leading_stages(struct compiler *cc)
{
	const struct vckms_stage *stages = cc->color->stages;
	unsigned int count = 0;

	while (count < cc->color->n_stages && !mixes_channels(&stages[count]))
		count++;
	if (count > 1 && table_codes(cc->desc))
		tabulate(cc, count, stages[count - 1].type >= STAGE_WIDE_TABLE &&
				    stages[count - 1].type != STAGE_NARROW);
}

size_t vckms_color_size(const struct vckms_color_desc *desc)
{
	size_t size = CACHE_LINE + ALIGN(sizeof(struct vckms_color), CACHE_LINE);

	if (table_codes(desc))
		size += sizeof(struct vckms_run) + COLORS * table_codes(desc) * sizeof(s64);
	for (const struct vckms_op *op = desc->ops; op < desc->ops + desc->n_ops; op++) {
		if (op->type == VCKMS_OP_LUT3D)
			size += ALIGN(lut3d_words(op) * sizeof(u32), CACHE_LINE);
		else if (op->type == VCKMS_OP_LUT1D_16 || op->type == VCKMS_OP_LUT1D_32)
			size += COLORS * ALIGN((op->value + 1) * sizeof(u32), CACHE_LINE);
	}
	return size;
}

const struct vckms_color *vckms_color_build(void *memory, const struct vckms_color_desc *desc)
{
	const struct vckms_op *op = desc->ops, *end = op + desc->n_ops;
	const struct vckms_format *format = desc->format;
	struct compiler cc = { .desc = desc, .free = PTR_ALIGN(memory, CACHE_LINE) };

	cc.color = take(&cc, sizeof(*cc.color));
	cc.color->n_stages = 0;
	if (format && !format->half_float) {
		cc.domain = DOMAIN_CODES;
		cc.only_converts = format->ycbcr && desc->encoding != VCKMS_ENCODING_RAW;
		cc.only_expands = !cc.only_converts;
		vckms_linear_from_codes(&cc.pending, desc);
	} else {
		cc.domain = format ? DOMAIN_WIDE : DOMAIN_NARROW;
		vckms_linear_identity(&cc.pending);
	}

	while (op < end) {
		if (op->type == VCKMS_OP_CURVE)
			op += compile_curve(&cc, op, end);
		else if (is_linear(op))
			compile_linear(&cc, op++);
		else if (op->type == VCKMS_OP_LUT3D)
			compile_lut3d(&cc, op++);
		else
			compile_lut1d(&cc, op++);
	}
	flush(&cc, false);

	fold_leading_stages(&cc);
	cc.color->unchanged = cc.color->n_stages == 1 && cc.color->stages[0].type == STAGE_EXPAND;
	return cc.color;
}
