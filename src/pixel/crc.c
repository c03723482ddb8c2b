// SPDX-License-Identifier: GPL-2.0
/* The frame's CRC-32, as include/uapi/vckms.h defines it, from those of its bands. */
#ifdef __KERNEL__
#include <linux/crc32.h>
#else
#include "host/crc32.h"
#endif

#include "job.h"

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

/* A sum stands for all of a strip so far, so the strip must be a single pair of rows. */
static bool sums(const struct vckms_job *job)
{
	return !job->tiled && vckms_path_sums_crc(job->path);
}

static u8 *first_row(const struct vckms_worker *worker)
{
	return worker->rows + PREAMBLE;
}

void vckms_crc_start_band(struct vckms_worker *worker, u32 top)
{
	memset(worker->rows, 0, PREAMBLE);
	worker->crc = top % BAND_ROWS ? worker->job->row_crc[top - 1] : 0;
}

void vckms_crc_start_strip(struct vckms_worker *worker, u32 top)
{
	/* A division adds the register from here to the first word, and to no other. */
	put_unaligned_le32(worker->crc, first_row(worker) - CRC_REMAINDER);
	worker->pending = first_row(worker);
	worker->strip_top = top;
}

u8 *vckms_crc_place(const struct vckms_worker *worker, u32 x, u32 y)
{
	const struct vckms_job *job = worker->job;

	return first_row(worker) + (y - worker->strip_top) * pitch(job) +
	       x * job->crc_format.words[0].step;
}

static void divide(struct vckms_worker *worker, u8 *out, const u8 *words, u32 ones, u32 n)
{
	vckms_divide(worker->pending, out, words, ones, n);
	worker->pending += 4 * n;
}

static void sum(struct vckms_worker *worker, u8 *out, const u8 *words, u32 ones, u32 n)
{
	const bool first = worker->pending == first_row(worker);

	if (first)
		memset(worker->crc_sum, 0, sizeof(worker->crc_sum));
	worker->path->copy_and_sum(worker->crc_sum, out, words, ones, first ? worker->crc : 0, n);
	worker->pending += 4 * n;
}

void vckms_crc_copy(struct vckms_worker *worker, u8 *place, u8 *out, const u8 *words, u32 n)
{
	const struct vckms_format *format = &worker->job->crc_format;

	if (place == worker->pending && divides(worker->job))
		divide(worker, out, words, format_padding(format, 0), n);
	else if (place == worker->pending && n == padded(n) && sums(worker->job))
		sum(worker, out, words, format_padding(format, 0), n);
	else if (out)
		vckms_write_twice(worker, place, out, words, format, n);
	else
		vckms_write_copy(worker, place, words, format, n);
}

/* The kernel's CRC has FPU sections of its own, which do not nest. */
static u32 update(struct vckms_worker *worker, u32 crc, const void *data, size_t size)
{
	vckms_path_leave(worker->path);
	crc = crc32_le(crc, data, size);
	vckms_path_enter(worker->path);
	return crc;
}

static_assert(4 * RUN >= CRC_REMAINDER + sizeof(u64));

void vckms_crc_end_strip(struct vckms_worker *worker, u32 *row_crc, u32 bottom)
{
	u8 *remainder = worker->blended;

	for (u32 y = worker->strip_top; y < bottom; y += 2) {
		const u32 next = min_t(u32, y + 2, bottom);
		const u8 *start = vckms_crc_place(worker, 0, y);
		const u8 *end = vckms_crc_place(worker, 0, next);

		if (divides(worker->job)) {
			if (worker->pending < end)
				divide(worker, NULL, worker->pending, 0,
				       (end - worker->pending) / 4);
			vckms_divide_remainder(remainder, end);
			worker->crc = update(worker, 0, remainder, CRC_REMAINDER);
		} else {
			if (worker->pending > start) {
				worker->crc = update(worker, 0, worker->crc_sum,
						     sizeof(worker->crc_sum));
				start = worker->pending;
			}
			if (start < end)
				worker->crc = update(worker, worker->crc, start, end - start);
		}
		row_crc[next - 1] = worker->crc;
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

/* What the CRC register is multiplied by as @bytes pass through it. */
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
