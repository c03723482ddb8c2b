// SPDX-License-Identifier: GPL-2.0
/*
 * This file replaces stages that treat each channel apart by a table over a format's codes. The
 * stages themselves fill the table, so it gives exactly their results.
 */
#include "path.h"

/* Green is never narrower than the other colours. */
static u32 count_codes(const struct vckms_bitfield *fields)
{
	return max_t(u32, 1 << fields[1].bits, RUN_ALIGN);
}

u32 vckms_table_codes(const struct vckms_format *format)
{
	return format->fields[1].bits <= MAX_TABLE_BITS ? count_codes(format->fields) : 0;
}

static bool is_diagonal(const s32 (*factor)[COLORS])
{
	return !(factor[0][1] | factor[0][2] | factor[1][0] | factor[1][2] | factor[2][0] |
		 factor[2][1]);
}

static bool is_separable(const struct vckms_stage *stage)
{
	switch (stage->type) {
	case STAGE_MATRIX:
		return is_diagonal(stage->matrix.factor);
	case STAGE_LOG_LUT:
		return is_diagonal(stage->log_lut.factor);
	case STAGE_YCBCR8:
	case STAGE_WIDEN_MATRIX:
	case STAGE_WIDE_MATRIX:
	case STAGE_LUT3D:
		return false;
	default:
		return true;
	}
}

unsigned int vckms_separable_stages(const struct vckms_program *program)
{
	unsigned int count = 0;

	while (count < program->n_stages && is_separable(&program->stages[count]))
		count++;
	return count;
}

/*
 * Fills @run with @n codes from @first on, both as words and as aligned codes. One array serves
 * as all the words, since two fields either have the same bits or share none.
 */
static void load_codes(struct vckms_run *run, const struct vckms_bitfield *fields, u32 first, u32 n)
{
	for (u32 i = 0; i < n; i++) {
		u32 word = 0;

		for (int c = 0; c < COLORS; c++)
			word |= ((first + i) & ((1U << fields[c].bits) - 1)) << fields[c].shift;
		put_unaligned_le32(word, &run->narrow[ALPHA][i]);
	}
	for (int w = 0; w < VCKMS_WORDS; w++)
		run->words[w] = (u8 *)run->narrow[ALPHA];
	for (int c = 0; c < COLORS; c++)
		vckms_path_portable.unpack(run, fields, c, n);
}

void vckms_tabulate(struct vckms_stage *stage, void *memory, const struct vckms_program *program,
		    unsigned int count, const struct vckms_program *then, struct vckms_run *run)
{
	const struct vckms_bitfield *fields = program->stages[0].fields;
	const enum vckms_stage_type last = program->stages[count - 1].type;
	const bool wide = last >= STAGE_WIDEN && last < STAGE_WIDE_LOG_LUT;
	const size_t entry = wide ? sizeof(s64) : sizeof(u32);
	const u32 codes = count_codes(fields), n = min_t(u32, codes, RUN);

	for (u32 first = 0; first < codes; first += n) {
		load_codes(run, fields, first, n);
		vckms_run_stages(&vckms_path_portable, program->stages, count, run, n);
		if (then)
			vckms_run_stages(&vckms_path_portable, then->stages, then->n_stages, run,
					 n);
		for (int c = 0; c < COLORS; c++)
			memcpy(memory + (c * codes + first) * entry,
			       wide ? (void *)run->wide[c] : run->narrow[c], n * entry);
	}

	stage->type = wide ? STAGE_WIDE_TABLE : STAGE_TABLE;
	stage->fields = fields;
	for (int c = 0; c < COLORS; c++) {
		const void *table = memory + c * codes * entry;

		/* Channels that are alike share their cache lines. */
		stage->table[c] = memcmp(table, memory, codes * entry) ? table : memory;
	}
}
