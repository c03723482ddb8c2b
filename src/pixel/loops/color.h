/* SPDX-License-Identifier: GPL-2.0 */
/* These are the stages that read codes, and the narrow matrices. */
#include "../linear.h"

static __always_inline struct bytes channel_bytes(const struct vckms_stage *stage,
						  const struct vckms_run *run, int channel)
{
	return bytes_of(run->words[stage->fields[channel].word], stage->fields[channel].shift);
}

static void bytes_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct bytes r = channel_bytes(stage, run, 0), g = channel_bytes(stage, run, 1);
	const struct bytes b = channel_bytes(stage, run, 2);

	for_each_vector(i, n) {
		prefetch_next_run(r.first + 4 * i, 4 * RUN);
		store(run->narrow[0] + i, narrow_byte(r, i));
		store(run->narrow[1] + i, narrow_byte(g, i));
		store(run->narrow[2] + i, narrow_byte(b, i));
	}
}

static void expand_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++)
		expand(run->narrow[c], stage->fields[c].bits, n);
}

static void narrow_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++)
		narrow(run->narrow[c], run->wide[c], n);
}

static __always_inline void look_up_bytes(u32 *restrict out, const u32 *restrict table,
					  const u8 *words, unsigned int shift, u32 n)
{
	for_each_vector(i, n) {
		prefetch_next_run(words + 4 * i, 4 * RUN);
		store(out + i, lookup_byte(table, bytes_of(words, shift), i));
	}
}

static __always_inline void locate_code(u32 *temps, size_t i, void *out, const void *table,
					const u8 *words, struct vckms_bitfield field)
{
	prefetch_next_run(words + 4 * i, 4 * RUN);
	store(temp(0), load_le(words + 4 * i) >> field.shift & ((1U << field.bits) - 1));
}

static __always_inline void look_up_code(u32 *temps, size_t i, u32 *out, const u32 *table,
					 const u8 *words, struct vckms_bitfield field)
{
	store(out + i, lookup(table, temp(0)));
}

static void table_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	for (int c = 0; c < COLORS; c++) {
		const struct vckms_bitfield field = stage->fields[c];
		const u8 *words = run->words[field.word];
		const u32 *table = stage->table[c];
		u32 *out = run->narrow[c];

		if (field.bits == 8)
			look_up_bytes(out, table, words, field.shift, n);
		else
			two_passes(run->wide, n, locate_code, look_up_code, out, table, words,
				   field);
	}
}

static __always_inline vec unbias(vec value, u32 bias)
{
	return lesser(greater(value, splat(bias)) - bias, splat(NARROW_ONE));
}

static __always_inline vec finish_sum(const struct vckms_matrix *matrix, int row,
				      struct products sum)
{
	return unbias(shift_down(add(sum, splat_products(matrix->offset[row])), MATRIX_BITS),
		      matrix->bias[row]);
}

static __always_inline vec matrix_row(const struct vckms_matrix *matrix, int row, vec r, vec g,
				      vec b)
{
	const s32 *factor = matrix->factor[row];

	return finish_sum(matrix, row, add(add(mul_by(r, factor[0]), mul_by(g, factor[1])),
					   mul_by(b, factor[2])));
}

/* From YCbCr, all rows share luma's product, and red and blue each take only their own chroma. */
#define is_ycbcr_matrix(factor) \
	((factor)[0][0] == (factor)[1][0] && (factor)[0][0] == (factor)[2][0] && \
	 !(factor)[0][1] && !(factor)[2][2])

static __always_inline void ycbcr_matrix(const struct vckms_matrix *matrix, struct vckms_run *run,
					 u32 n)
{
	const s32 (*factor)[COLORS] = matrix->factor;

	for_each_vector(i, n) {
		const struct products y = mul_by(load(run->narrow[0] + i), factor[0][0]);
		vec cb = load(run->narrow[1] + i), cr = load(run->narrow[2] + i);

		store(run->narrow[0] + i, finish_sum(matrix, 0, add(y, mul_by(cr, factor[0][2]))));
		store(run->narrow[1] + i, finish_sum(matrix, 1, add(add(y, mul_by(cb, factor[1][1])),
								    mul_by(cr, factor[1][2]))));
		store(run->narrow[2] + i, finish_sum(matrix, 2, add(y, mul_by(cb, factor[2][1]))));
	}
}

static void matrix_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_matrix matrix = stage->matrix;

	if (is_ycbcr_matrix(matrix.factor)) {
		ycbcr_matrix(&matrix, run, n);
		return;
	}

	for_each_vector(i, n) {
		vec r = load(run->narrow[0] + i), g = load(run->narrow[1] + i);
		vec b = load(run->narrow[2] + i);

		store(run->narrow[0] + i, matrix_row(&matrix, 0, r, g, b));
		store(run->narrow[1] + i, matrix_row(&matrix, 1, r, g, b));
		store(run->narrow[2] + i, matrix_row(&matrix, 2, r, g, b));
	}
}

/* Gives what matrix_stage() gives for the same matrix, from products of only 32 bits. */
static void ycbcr8_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const struct vckms_matrix *m = &stage->matrix;
	const u32 y_all = m->factor[0][0] >> YCBCR8_SHIFT, cr_r = m->factor[0][2] >> YCBCR8_SHIFT;
	const u32 cb_g = m->factor[1][1] >> YCBCR8_SHIFT, cr_g = m->factor[1][2] >> YCBCR8_SHIFT;
	const u32 cb_b = m->factor[2][1] >> YCBCR8_SHIFT;
	const u32 r = m->offset[0] >> MATRIX_BITS, g = m->offset[1] >> MATRIX_BITS;
	const u32 b = m->offset[2] >> MATRIX_BITS;
	const u32 r_bias = m->bias[0], g_bias = m->bias[1], b_bias = m->bias[2];
	const struct bytes luma = channel_bytes(stage, run, 0), blue = channel_bytes(stage, run, 1);
	const struct bytes red = channel_bytes(stage, run, 2);

	for_each_vector(i, n) {
		vec y = load_byte(luma, i) * y_all, cb = load_byte(blue, i), cr = load_byte(red, i);

		store(run->narrow[0] + i, unbias(y + cr * cr_r + r, r_bias));
		store(run->narrow[1] + i, unbias(y + cb * cb_g + cr * cr_g + g, g_bias));
		store(run->narrow[2] + i, unbias(y + cb * cb_b + b, b_bias));
	}
}
