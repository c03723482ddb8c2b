// SPDX-License-Identifier: GPL-2.0
/* The frame's CRC-32, as include/uapi/vckms.h defines it, from those of its bands. */
#ifdef __KERNEL__
#include <linux/crc32.h>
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

u32 vckms_crc_update(u32 crc, const void *data, size_t size)
{
	return crc32_le(crc, data, size);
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

	row = scene->width * job->crc_format.words[0].step;
	factor = advance(BAND_ROWS * row);
	for (u32 top = 0; top < scene->height; top += BAND_ROWS) {
		const u32 rows = min_t(u32, BAND_ROWS, scene->height - top);

		if (rows < BAND_ROWS)
			factor = advance(rows * row);
		crc = multiply(crc, factor) ^ job->row_crc[top + rows - 1];
	}
	return ~crc;
}
