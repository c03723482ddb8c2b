// SPDX-License-Identifier: GPL-2.0
/* This file turns a composed run into the bytes of a format. */
#include "scratch.h"

#define HALF_ONE 0x3c00

bool vckms_same_layout(const struct vckms_format *a, const struct vckms_format *b)
{
	return a->words[0].step == 4 && b->words[0].step == 4 && !a->ycbcr && !b->ycbcr &&
	       !memcmp(a->fields, b->fields, COLORS * sizeof(*a->fields));
}

void vckms_write_copy(struct vckms_scratch *scratch, u8 *out, const u8 *words,
		      const struct vckms_format *format, u32 n)
{
	const u32 ones = format_padding(format, 0), whole = n & -RUN_ALIGN;

	scratch->path->copy(out, words, ones, whole);
	for (u32 i = whole; i < n; i++)
		put_unaligned_le32(get_unaligned_le32(words + 4 * i) | ones, out + 4 * i);
}

void vckms_write_twice(struct vckms_scratch *scratch, u8 *first, u8 *second, const u8 *words,
		       const struct vckms_format *format, u32 n)
{
	const u32 ones = format_padding(format, 0), whole = n & -RUN_ALIGN;

	scratch->path->copy_twice(first, second, words, ones, whole);
	if (whole == n)
		return;
	vckms_write_copy(scratch, first + 4 * whole, words + 4 * whole, format, n - whole);
	vckms_write_copy(scratch, second + 4 * whole, first + 4 * whole, format, n - whole);
}

/* Converts a narrow value to IEEE 754 binary16, with ties going to even. */
static u16 half_from_narrow(u32 value)
{
	/* Subnormals count in units of 2^-24. */
	const unsigned int least = NARROW_BITS - 24;
	const unsigned int shift = max_t(int, fls64(value) - 11, least);

	return ((shift - least) << 10) +
	       ((value + (1U << (shift - 1)) - 1 + (value >> shift & 1)) >> shift);
}

static void write_half(u8 *out, const struct vckms_run *run, const struct vckms_format *format,
		       u32 n)
{
	for (int c = 0; c < COLORS; c++) {
		u8 *channel = out + 4 * format->fields[c].word + format->fields[c].shift / 8;

		for (size_t i = 0; i < n; i++)
			put_unaligned_le16(half_from_narrow(run->narrow[c][i]), channel + 8 * i);
	}
	for (size_t i = 0; i < n; i++)
		put_unaligned_le16(HALF_ONE, out + 8 * i + 6);
}

void vckms_write_rgb(struct vckms_scratch *scratch, u8 *out, const struct vckms_format *format,
		     u32 n)
{
	const struct vckms_path *path = scratch->path;
	const unsigned int step = format->words[0].step;
	u8 *low = scratch->words[0], *high = scratch->words[1];

	if (format->half_float) {
		write_half(out, &scratch->composed, format, n);
		return;
	}
	if (step == 4 && n == padded(n)) {
		path->pack(out, &scratch->composed, format, 0, n);
		return;
	}

	path->pack(low, &scratch->composed, format, 0, padded(n));
	if (step == 4) {
		memcpy(out, low, 4 * n);
	} else if (step == 2) {
		for (size_t i = 0; i < n; i++)
			memcpy(out + 2 * i, low + 4 * i, 2);
	} else {
		path->pack(high, &scratch->composed, format, 1, padded(n));
		for (size_t i = 0; i < n; i++) {
			memcpy(out + 8 * i, low + 4 * i, 4);
			memcpy(out + 8 * i + 4, high + 4 * i, 4);
		}
	}
}

/* A row of the job's matrix times a pixel has this many fraction bits, in units of 2^n. */
#define YCBCR_BITS 60

struct ycbcr_row {
	s64 r, g, b, offset;
};

static struct ycbcr_row ycbcr_row(const struct vckms_wide_matrix *matrix, int row)
{
	const unsigned int drop = matrix->bits - (YCBCR_BITS - NARROW_BITS);
	const s64 *m = matrix->m[row];
	const s64 r = shift_round(m[0], drop), b = shift_round(m[2], drop);

	/* Green takes up the rounding, so that grey has no chroma. */
	return (struct ycbcr_row){ r, shift_round(m[0] + m[1] + m[2], drop) - r - b, b,
				   m[COLORS] << (YCBCR_BITS - matrix->bits) };
}

static __always_inline s64 convert(struct ycbcr_row row, const struct vckms_run *run, size_t i)
{
	return row.r * run->narrow[0][i] + row.g * run->narrow[1][i] + row.b * run->narrow[2][i] +
	       row.offset;
}

/* Stores the mean of 2^@log_count values as the @index'th sample of a row. */
static __always_inline void put_sample(u8 *row, size_t index, unsigned int bits, s64 sum,
				       unsigned int log_count)
{
	u32 code = shift_round(sum, YCBCR_BITS + log_count - bits);

	if (bits == 8)
		row[index] = code;
	else
		put_unaligned_le16(code << (16 - bits), row + 2 * index);
}

/* Writes NV12 or P010. The chroma of a 2x2 block is stored with the last of its pixels. */
static void write_ycbcr(struct vckms_scratch *scratch, u32 x, u32 y, u32 n)
{
	const struct vckms_wide_matrix *matrix = &scratch->job->to_ycbcr;
	const struct ycbcr_row to_y = ycbcr_row(matrix, 0), to_cb = ycbcr_row(matrix, 1);
	const struct ycbcr_row to_cr = ycbcr_row(matrix, 2);
	const struct vckms_image *target = scratch->job->request.target;
	const unsigned int bits = target->format->fields[0].bits;
	u8 *luma = image_row(target, &target->format->words[0], y);
	u8 *chroma = image_row(target, &target->format->words[1], y);
	const bool last_row = y % 2 || y == target->height - 1;

	for (size_t i = 0; i < n; i++, x++) {
		s64 *sums = scratch->chroma[x / 2];
		const bool first = !(x % 2) && !(y % 2);

		put_sample(luma, x, bits, convert(to_y, &scratch->composed, i), 0);
		sums[0] = (first ? 0 : sums[0]) + convert(to_cb, &scratch->composed, i);
		sums[1] = (first ? 0 : sums[1]) + convert(to_cr, &scratch->composed, i);
		if (last_row && (x % 2 || x == target->width - 1)) {
			put_sample(chroma, x & ~1, bits, sums[0], x % 2 + y % 2);
			put_sample(chroma, x | 1, bits, sums[1], x % 2 + y % 2);
		}
	}
}

void vckms_write_target(struct vckms_scratch *scratch, u32 x, u32 y, u32 n)
{
	const struct vckms_image *target = scratch->job->request.target;

	if (target->format->ycbcr)
		write_ycbcr(scratch, x, y, n);
	else
		vckms_write_rgb(scratch, image_pixel(target, x, y), target->format, n);
}
