// SPDX-License-Identifier: GPL-2.0
/*
 * This file compiles colour operations into a program. The goal is the fewest and cheapest
 * stages that stay within the tolerance of docs/pixel-model.md.
 *
 * The compiler walks the operations once. Linear ones get no stage of their own, but are
 * multiplied into a pending matrix, which is flushed when a curve or a LUT follows. Values are
 * narrow wherever nothing that follows would magnify their rounding, and otherwise wide. At the
 * end, the leading stages that treat each channel apart are replaced by a table over the
 * format's codes.
 *
 * Take an XRGB8888 plane of sRGB content, shown at 200 nits on an HDR output:
 *
 *	operation            pending matrix   stages emitted
 *	(the format)         256/255
 *	sRGB EOTF            flushed          WIDEN, WIDE_SCALE, WIDE_CURVE, NARROW
 *	multiplier 2.5       2.5
 *	BT.709 to BT.2020    2.5 M
 *	PQ 125 inverse EOTF  taken in         LOG_LUT, with 2.5 M as its matrix
 *
 * The first four stages mix no channels, so they become a table of 256 entries a channel, and
 * two stages remain. For the codes (255, 128, 0), TABLE gives (1, 0.216, 0) and LOG_LUT then
 * gives (0.542, 0.447, 0.273). If the plane is filtered, its values lie between the codes, and
 * all five stages stay.
 *
 * The stages depend on the description alone, and the arithmetic does not even depend on
 * @filtered. That is what gives the same bits on every path, scaled or not.
 */
#include "linear.h"

enum domain {
	DOMAIN_CODES,
	DOMAIN_NARROW,
	DOMAIN_WIDE,
};

/**
 * struct compiler - a program in the making
 * @desc: what the program is made from
 * @program: the stages so far
 * @free: the unused part of the program's memory
 * @end: the end of that memory
 * @domain: the form of the values that the stages so far leave
 * @pending: the product of the linear operations that have no stage yet
 * @only_expands: @pending only takes aligned codes to [0,1]
 * @only_converts: @pending is only the format's conversion to RGB
 * @full_range: that conversion is from the full range
 */
struct compiler {
	const struct vckms_program_desc *desc;
	struct vckms_program *program;
	void *free, *end;
	enum domain domain;
	struct vckms_wide_matrix pending;
	bool only_expands, only_converts, full_range;
};

static void *allocate(struct compiler *cc, size_t size)
{
	void *memory = cc->free;

	WARN_ON_ONCE(memory + size > cc->end);
	cc->free += ALIGN(size, CACHE_LINE);
	return memory;
}

static struct vckms_stage *emit(struct compiler *cc, enum vckms_stage_type type)
{
	struct vckms_stage *stage;

	if (WARN_ON_ONCE(cc->program->n_stages == MAX_STAGES))
		cc->program->n_stages--;
	stage = &cc->program->stages[cc->program->n_stages++];
	stage->type = type;
	stage->fields = cc->desc->format ? cc->desc->format->fields : NULL;
	return stage;
}

/* Emits the pending matrix for narrow values. Returns false if it has no narrow form. */
static bool emit_narrow_linear(struct compiler *cc)
{
	const struct vckms_program_desc *desc = cc->desc;
	struct vckms_matrix matrix;

	if (cc->only_expands) {
		emit(cc, STAGE_EXPAND);
	} else if (cc->only_converts && desc->format->fields[0].bits == 8) {
		vckms_linear_ycbcr8(&emit(cc, desc->filtered ? STAGE_MATRIX : STAGE_YCBCR8)->matrix,
				    &cc->pending, cc->full_range);
	} else if (!vckms_linear_is_identity(&cc->pending)) {
		if (!vckms_linear_narrow(&matrix, &cc->pending))
			return false;
		emit(cc, STAGE_MATRIX)->matrix = matrix;
	}
	return true;
}

/* Returns n such that the values that the stages so far leave lie within 2^n of 0. */
static unsigned int log_range(const struct compiler *cc)
{
	if (cc->domain != DOMAIN_WIDE)
		return 0;
	if (!cc->program->n_stages)
		return LOG_HALF_RANGE;
	if (cc->program->stages[cc->program->n_stages - 1].type == STAGE_WIDE_CURVE)
		return LOG_CURVE_RANGE;
	return LOG_WIDE_RANGE;
}

static void emit_wide_linear(struct compiler *cc)
{
	const struct vckms_wide_matrix *matrix = &cc->pending;
	const bool in_range = vckms_linear_in_range(matrix, log_range(cc));
	const bool widens = cc->domain != DOMAIN_WIDE;
	struct vckms_stage *stage;

	if (matrix->bits != COEFF_BITS || vckms_linear_mixes(matrix)) {
		stage = emit(cc, widens ? STAGE_WIDEN_MATRIX : STAGE_WIDE_MATRIX);
	} else {
		if (widens)
			emit(cc, STAGE_WIDEN);
		if (vckms_linear_is_identity(matrix))
			return;
		stage = emit(cc, STAGE_WIDE_SCALE);
	}
	stage->wide_matrix = *matrix;
	stage->in_range = in_range;
}

static void clear_pending(struct compiler *cc, enum domain domain)
{
	cc->domain = domain;
	cc->only_expands = false;
	cc->only_converts = false;
	vckms_linear_identity(&cc->pending);
}

/* Gives the pending operations their stage. The values end up wide, or else clamped and narrow. */
static void flush(struct compiler *cc, bool wide)
{
	if (wide || cc->domain == DOMAIN_WIDE || !emit_narrow_linear(cc)) {
		emit_wide_linear(cc);
		if (!wide)
			emit(cc, STAGE_NARROW);
	}
	clear_pending(cc, wide ? DOMAIN_WIDE : DOMAIN_NARROW);
}

static void compile_linear(struct compiler *cc, const struct vckms_op *op)
{
	const struct vckms_format *format = cc->desc->format;
	struct vckms_wide_matrix matrix;

	/* A Fixed Matrix that comes first has the bits and the speed of COLOR_ENCODING. */
	if (op->type == VCKMS_OP_FIXED_MATRIX && cc->only_expands && format->ycbcr) {
		vckms_linear_from_fixed(&cc->pending, op, format->fields[0].bits);
		cc->full_range = vckms_fixed_matrix_is_full_range(op);
		cc->only_expands = false;
		cc->only_converts = true;
		return;
	}

	vckms_linear_from_op(&matrix, op, format);
	if (vckms_linear_is_identity(&matrix))
		return;
	if (!vckms_linear_multiply(&cc->pending, &matrix)) {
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
 * Tells whether the curve @op may err by 2^-23, as quadratic pieces do. It may if no steep slope
 * can follow and magnify the error.
 */
static bool may_be_coarse(const struct vckms_op *op, const struct vckms_op *end)
{
	return op + 1 == end || op[1].type == VCKMS_OP_LUT3D;
}

/*
 * Tells whether narrow values are precise enough as the input of @op: nothing from there on may
 * magnify their rounding by much. A large factor would. So would a curve that is vertical at
 * black, unless the values come from a curve that @has_knee, whose linear segment has kept the
 * darkest codes apart. A segmented LUT may be as steep, and reads beyond [0,1].
 */
static bool narrow_suffices(const struct compiler *cc, const struct vckms_op *op,
			    const struct vckms_op *end, bool has_knee)
{
	struct vckms_wide_matrix product, matrix;
	struct vckms_matrix narrow;
	struct vckms_log_lut log_lut;

	vckms_linear_identity(&product);
	for (; op < end && vckms_op_is_linear(op); op++) {
		vckms_linear_from_op(&matrix, op, cc->desc->format);
		if (!vckms_linear_multiply(&product, &matrix))
			return false;
	}
	if (op < end && op->type == VCKMS_OP_LUT1D_SEGMENTED)
		return false;
	if (op < end && op->type == VCKMS_OP_CURVE && !vckms_encode_curve(op->value))
		return has_knee && may_be_coarse(op, end) &&
		       vckms_linear_log_lut(&log_lut, &product, op->value);
	return vckms_linear_narrow(&narrow, &product);
}

/* Tells whether a table could take in the next curve, which makes the precise form free. */
static bool could_tabulate(const struct compiler *cc)
{
	return cc->desc->format && vckms_table_codes(cc->desc->format) &&
	       vckms_separable_stages(cc->program) == cc->program->n_stages &&
	       !vckms_linear_mixes(&cc->pending);
}

/* Returns the number of operations compiled, which is 2 if the curve's inverse follows it. */
static int compile_curve(struct compiler *cc, const struct vckms_op *op, const struct vckms_op *end)
{
	const struct vckms_wide_curve *curve = vckms_wide_curve(op->value);
	const struct vckms_encode *encode = vckms_encode_curve(op->value);
	/* Each curve is next to its inverse in the enum. */
	const bool undone = is_curve(op + 1, end, op->value ^ 1);
	const bool narrow_after = narrow_suffices(cc, op + 1 + undone, end, curve->knee && !undone);
	const bool coarse = may_be_coarse(op, end) && !could_tabulate(cc);
	struct vckms_log_lut log_lut = {};

	/* A curve and its inverse cancel, except that they clamp. */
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

	if (encode && coarse) {
		flush(cc, false);
		emit(cc, STAGE_ENCODE)->encode = encode;
		return 1;
	}

	if (cc->domain != DOMAIN_WIDE && coarse &&
	    vckms_linear_log_lut(&log_lut, &cc->pending, op->value)) {
		emit(cc, STAGE_LOG_LUT)->log_lut = log_lut;
		clear_pending(cc, DOMAIN_NARROW);
		return 1;
	}

	flush(cc, true);
	if (coarse && vckms_log_lut_curve(&log_lut, op->value, LOG_LUT_TOP)) {
		emit(cc, STAGE_WIDE_LOG_LUT)->log_lut = log_lut;
		clear_pending(cc, DOMAIN_NARROW);
		return 1;
	}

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
		u32 *table = allocate(cc, (size + 1) * sizeof(*table));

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

/* Tells whether @op clamps its input to [0,1] and takes it narrow, as the end of a program does. */
static bool takes_narrow(const struct vckms_op *op, const struct vckms_op *end)
{
	return op == end || op->type == VCKMS_OP_LUT1D_32 || op->type == VCKMS_OP_LUT1D_16 ||
	       op->type == VCKMS_OP_LUT3D;
}

static void compile_segmented(struct compiler *cc, const struct vckms_op *op,
			      const struct vckms_op *end)
{
	const bool wide_in = cc->domain != DOMAIN_NARROW || !vckms_linear_is_identity(&cc->pending);
	const bool wide_out = !takes_narrow(op + 1, end);
	struct vckms_stage *stage;

	flush(cc, wide_in);
	stage = emit(cc, wide_out ? STAGE_WIDE_SEGMENTED : STAGE_SEGMENTED);
	vckms_segmented_init(&stage->segmented, allocate(cc, vckms_segmented_size(op->layout)), op);
	stage->segmented.takes_wide = wide_in;
	clear_pending(cc, wide_out ? DOMAIN_WIDE : DOMAIN_NARROW);
}

static size_t lut3d_words(const struct vckms_op *op)
{
	return 4 * op->value * op->value * op->value;
}

static void compile_lut3d(struct compiler *cc, const struct vckms_op *op)
{
	const size_t words = lut3d_words(op);
	u32 *table = allocate(cc, words * sizeof(*table));
	struct vckms_stage *stage;

	flush(cc, false);
	stage = emit(cc, STAGE_LUT3D);
	stage->lut.size = op->value;
	stage->lut.table[0] = table;
	for (size_t i = 0; i < words; i++)
		table[i] = lut_entry(op, i);
}

/* Returns the number of operations compiled. With no default, a new type fails the build here. */
static int compile_op(struct compiler *cc, const struct vckms_op *op, const struct vckms_op *end)
{
	switch (op->type) {
	case VCKMS_OP_CURVE:
		return WARN_ON_ONCE(op->value >= VCKMS_CURVE_COUNT) ? 1 : compile_curve(cc, op, end);
	case VCKMS_OP_MULTIPLIER:
	case VCKMS_OP_MATRIX_3X4:
	case VCKMS_OP_MATRIX_3X3:
		compile_linear(cc, op);
		return 1;
	case VCKMS_OP_FIXED_MATRIX:
		if (!WARN_ON_ONCE(op->value >= VCKMS_FIXED_MATRICES))
			compile_linear(cc, op);
		return 1;
	case VCKMS_OP_LUT1D_SEGMENTED:
		compile_segmented(cc, op, end);
		return 1;
	case VCKMS_OP_LUT1D_32:
	case VCKMS_OP_LUT1D_16:
		compile_lut1d(cc, op);
		return 1;
	case VCKMS_OP_LUT3D:
		compile_lut3d(cc, op);
		return 1;
	}
	WARN_ON_ONCE(true);
	return 1;
}

static u32 table_codes(const struct vckms_program_desc *desc)
{
	return desc->format && desc->n_ops && !desc->filtered ? vckms_table_codes(desc->format) : 0;
}

static void tabulate_leading_stages(struct compiler *cc)
{
	const unsigned int count = vckms_separable_stages(cc->program);
	const u32 codes = table_codes(cc->desc);
	struct vckms_stage *stages = cc->program->stages;
	struct vckms_run *run;

	if (!codes || count <= (stages->type == STAGE_EXPAND))
		return;

	run = allocate(cc, sizeof(*run));
	vckms_tabulate(stages, allocate(cc, COLORS * codes * sizeof(s64)), cc->program, count, NULL,
		       run);
	cc->program->n_stages -= count - 1;
	memmove(stages + 1, stages + count, (cc->program->n_stages - 1) * sizeof(*stages));
}

/* Lets 8-bit codes skip unpacking where they can, and records what the first stage reads. */
static void choose_start(struct vckms_program *program, const struct vckms_program_desc *desc)
{
	struct vckms_stage *first = program->stages;

	program->unchanged = program->n_stages == 1 && first->type == STAGE_EXPAND;
	if (program->n_stages && first->type == STAGE_EXPAND && !desc->filtered &&
	    first->fields[0].bits == 8)
		first->type = STAGE_BYTES;
	program->takes_words = program->n_stages && first->type <= STAGE_WIDE_TABLE;
}

size_t vckms_program_size(const struct vckms_program_desc *desc)
{
	size_t size = CACHE_LINE + ALIGN(sizeof(struct vckms_program), CACHE_LINE);

	if (table_codes(desc))
		size += sizeof(struct vckms_run) + COLORS * table_codes(desc) * sizeof(s64);
	for (const struct vckms_op *op = desc->ops; op < desc->ops + desc->n_ops; op++) {
		if (op->type == VCKMS_OP_LUT3D)
			size += ALIGN(lut3d_words(op) * sizeof(u32), CACHE_LINE);
		else if (op->type == VCKMS_OP_LUT1D_16 || op->type == VCKMS_OP_LUT1D_32)
			size += COLORS * ALIGN((op->value + 1) * sizeof(u32), CACHE_LINE);
		else if (op->type == VCKMS_OP_LUT1D_SEGMENTED)
			size += ALIGN(vckms_segmented_size(op->layout), CACHE_LINE);
	}
	return size;
}

const struct vckms_program *vckms_program_compile(void *memory,
						  const struct vckms_program_desc *desc)
{
	const struct vckms_op *op = desc->ops, *end = op + desc->n_ops;
	const struct vckms_format *format = desc->format;
	struct compiler cc = { .desc = desc, .free = PTR_ALIGN(memory, CACHE_LINE) };

	cc.end = memory + vckms_program_size(desc);
	cc.program = allocate(&cc, sizeof(*cc.program));
	cc.program->n_stages = 0;
	if (format && !format->half_float) {
		cc.domain = DOMAIN_CODES;
		cc.only_converts = format->ycbcr && desc->encoding != VCKMS_ENCODING_RAW;
		cc.only_expands = !cc.only_converts;
		cc.full_range = desc->full_range;
		vckms_linear_from_codes(&cc.pending, desc);
	} else {
		cc.domain = format ? DOMAIN_WIDE : DOMAIN_NARROW;
		vckms_linear_identity(&cc.pending);
	}

	while (op < end)
		op += compile_op(&cc, op, end);
	flush(&cc, false);

	tabulate_leading_stages(&cc);
	choose_start(cc.program, desc);
	return cc.program;
}
