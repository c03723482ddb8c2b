// SPDX-License-Identifier: GPL-2.0
/*
 * This file computes the frame's CRC-32, which include/uapi/vckms.h defines.
 *
 * Bands run in any order, so each takes the CRC of its own rows from a register of 0. A CRC is
 * linear, which lets vckms_job_crc() join them: as n bytes pass through the register, its old
 * value is multiplied by x^(8 n), and their own CRC is added.
 *
 * A strip's pixels are collected in the CRC's layout, and the register is saved after each pair
 * of rows, since a frame may tear at any even row. The pixels reach crc32_le() in one of three
 * ways:
 *
 * - The portable path divides them, and passes on only the remainder (divide.c).
 * - A path with VPCLMULQDQ folds the pixels that it only copies (loops/crc.h).
 * - Otherwise they are passed on as they are.
 */
#ifdef __KERNEL__
#include <linux/crc32.h>
#else
#include "host/crc32.h"
#endif

#include "scratch.h"

/* Polynomials over GF(2) are bit-reversed here: the top bit is the constant term. */
#define POLYNOMIAL	0xedb88320
#define X_TO_THE(n)	(0x80000000U >> (n))

void vckms_crc_format(struct vckms_format *format, unsigned int bpc)
{
	*format = *vckms_format_find(bpc > 8 ? DRM_FORMAT_XRGB16161616 : DRM_FORMAT_XRGB8888);
	for (int c = 0; c < COLORS; c++)
		format->fields[c].bits = bpc;
}

/* The rows of a strip follow the part of the quotient that comes before any data. */
#define PREAMBLE	ALIGN(CRC_REMAINDER, CACHE_LINE)

size_t vckms_crc_memory(u32 width)
{
	return PREAMBLE + TILE_ROWS * MAX_PIXEL_BYTES * width;
}

static size_t pitch(const struct vckms_job *job)
{
	return job->request.scene->width * job->crc_format.words[0].step;
}

/*
 * Where vectors are fast, so is crc32_le(). Short rows go straight to it too,
 * because each pair of rows leaves a remainder.
 */
static bool divides(const struct vckms_job *job)
{
	return !job->path->uses_fpu && pitch(job) >= CRC_REMAINDER;
}

/* The folded data stands for the whole strip so far, so a strip must be one pair of rows. */
static bool folds(const struct vckms_job *job)
{
	return !job->tiled && vckms_path_folds_crc(job->path);
}

static u8 *first_row(const struct vckms_scratch *scratch)
{
	return scratch->rows + PREAMBLE;
}

void vckms_crc_start_band(struct vckms_scratch *scratch, u32 top)
{
	memset(scratch->rows, 0, PREAMBLE);
	scratch->crc = top % BAND_ROWS ? scratch->job->row_crc[top - 1] : 0;
}

void vckms_crc_start_strip(struct vckms_scratch *scratch, u32 top)
{
	/* A division adds the register from here to the first word, and to no other. */
	put_unaligned_le32(scratch->crc, first_row(scratch) - CRC_REMAINDER);
	scratch->pending = first_row(scratch);
	scratch->strip_top = top;
}

u8 *vckms_crc_place(const struct vckms_scratch *scratch, u32 x, u32 y)
{
	const struct vckms_job *job = scratch->job;

	return first_row(scratch) + (y - scratch->strip_top) * pitch(job) +
	       x * job->crc_format.words[0].step;
}

static void divide(struct vckms_scratch *scratch, u8 *out, const u8 *words, u32 ones, u32 n)
{
	vckms_divide(scratch->pending, out, words, ones, n);
	scratch->pending += 4 * n;
}

static void fold(struct vckms_scratch *scratch, u8 *out, const u8 *words, u32 ones, u32 n)
{
	const bool first = scratch->pending == first_row(scratch);

	if (first)
		memset(scratch->crc_fold, 0, sizeof(scratch->crc_fold));
	scratch->path->copy_and_fold(scratch->crc_fold, out, words, ones, first ? scratch->crc : 0,
				     n);
	scratch->pending += 4 * n;
}

void vckms_crc_copy(struct vckms_scratch *scratch, u8 *place, u8 *out, const u8 *words, u32 n)
{
	const struct vckms_format *format = &scratch->job->crc_format;

	if (place == scratch->pending && divides(scratch->job))
		divide(scratch, out, words, format_padding(format, 0), n);
	else if (place == scratch->pending && n == padded(n) && folds(scratch->job))
		fold(scratch, out, words, format_padding(format, 0), n);
	else if (out)
		vckms_write_twice(scratch, place, out, words, format, n);
	else
		vckms_write_copy(scratch, place, words, format, n);
}

/* The kernel's CRC has FPU sections of its own, which do not nest. */
static u32 update(struct vckms_scratch *scratch, u32 crc, const void *data, size_t size)
{
	vckms_path_leave(scratch->path);
	crc = crc32_le(crc, data, size);
	vckms_path_enter(scratch->path);
	return crc;
}

static_assert(4 * RUN >= CRC_REMAINDER + sizeof(u64));

void vckms_crc_end_strip(struct vckms_scratch *scratch, u32 *row_crc, u32 bottom)
{
	u8 *remainder = scratch->blended;

	for (u32 y = scratch->strip_top; y < bottom; y += 2) {
		const u32 next = min_t(u32, y + 2, bottom);
		const u8 *start = vckms_crc_place(scratch, 0, y);
		const u8 *end = vckms_crc_place(scratch, 0, next);

		if (divides(scratch->job)) {
			if (scratch->pending < end)
				divide(scratch, NULL, scratch->pending, 0,
				       (end - scratch->pending) / 4);
			vckms_divide_remainder(remainder, end);
			scratch->crc = update(scratch, 0, remainder, CRC_REMAINDER);
		} else {
			if (scratch->pending > start) {
				scratch->crc = update(scratch, 0, scratch->crc_fold,
						      sizeof(scratch->crc_fold));
				start = scratch->pending;
			}
			if (start < end)
				scratch->crc = update(scratch, scratch->crc, start, end - start);
		}
		row_crc[next - 1] = scratch->crc;
	}
}

static u32 multiply(u32 a, u32 b)
{
	u32 product = 0;

	for (; a; a <<= 1) {
		if (a & X_TO_THE(0))
			product ^= b;
		b = b >> 1 ^ (b & 1 ? POLYNOMIAL : 0);
	}
	return product;
}

/* Returns what the CRC register is multiplied by as @bytes pass through it. */
static u32 advance(u32 bytes)
{
	u32 result = X_TO_THE(0);

	for (u32 power = X_TO_THE(8); bytes; bytes >>= 1, power = multiply(power, power))
		if (bytes & 1)
			result = multiply(result, power);
	return result;
}

u32 vckms_job_crc(const struct vckms_job *job)
{
	const struct vckms_scene *scene = job->request.scene;
	u32 row, factor, crc = U32_MAX;

	if (!job->request.crc_bpc)
		return 0;

	row = pitch(job);
	factor = advance(BAND_ROWS * row);
	for (u32 top = 0; top < scene->height; top += BAND_ROWS) {
		const u32 rows = min_t(u32, BAND_ROWS, scene->height - top);

		if (rows < BAND_ROWS)
			factor = advance(rows * row);
		crc = multiply(crc, factor) ^ job->row_crc[top + rows - 1];
	}
	return ~crc;
}
