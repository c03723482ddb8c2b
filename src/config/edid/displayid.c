// SPDX-License-Identifier: GPL-2.0
/*
 * This file builds the DisplayID extensions of a built-in monitor. They are version 1.3, whose
 * type I timings reach 167 GHz. The type VII timings of version 2 end at 16.7 GHz, and
 * 8192x8192 at 1000 Hz needs 69.
 */
#include "edid.h"

#define VERSION			0x13
#define LENGTH_AT		2
#define PRODUCT_TYPE_AT		3
#define PRODUCT_TYPE_MONITOR	3
#define SECTIONS_AT		4
/* The section's checksum and the extension's follow the data blocks. */
#define MAX_LENGTH		(VCKMS_EDID_BLOCK - DISPLAYID_BLOCKS_AT - 2)

#define TAG_PRODUCT		0x00
#define TAG_PARAMETERS		0x01
#define TAG_TIMINGS		0x03
#define TAG_INTERFACE		0x0f

#define PRODUCT_SIZE		12
#define PARAMETERS_SIZE		12
#define INTERFACE_SIZE		10
#define TIMING_SIZE		20
#define TIMING_PREFERRED	0x80
#define TIMING_ANY_ASPECT	0x08
#define SYNC_POSITIVE		0x8000

/* Appends a data block to the section in @block, and returns its payload. */
static u8 *add_data_block(u8 *block, u8 tag, u8 size)
{
	u8 *header = block + DISPLAYID_BLOCKS_AT + block[LENGTH_AT];

	header[0] = tag;
	header[2] = size;
	block[LENGTH_AT] += DISPLAYID_BLOCK_HEADER + size;
	return header + DISPLAYID_BLOCK_HEADER;
}

/* The first section must describe the product, which it does as the @base block does. */
static void put_product(u8 *block, const u8 *base, unsigned int bpc,
			const struct vckms_timing *native)
{
	u8 *out = add_data_block(block, TAG_PRODUCT, PRODUCT_SIZE);

	block[PRODUCT_TYPE_AT] = PRODUCT_TYPE_MONITOR;
	memcpy(out, "LNX", 3);
	memcpy(out + 3, base + 10, 7);		/* product, serial number and week */
	out[10] = base[17] + 1990 - 2000;	/* year */

	out = add_data_block(block, TAG_PARAMETERS, PARAMETERS_SIZE);
	put_unaligned_le16(WIDTH_MM * 10, out);
	put_unaligned_le16(HEIGHT_MM * 10, out + 2);
	put_unaligned_le16(native->h.active, out + 4);
	put_unaligned_le16(native->v.active, out + 6);
	out[9] = base[23];			/* gamma */
	out[10] = 100 * WIDTH_MM / HEIGHT_MM - 100;
	out[11] = (bpc - 1) << 4 | (bpc - 1);

	out = add_data_block(block, TAG_INTERFACE, INTERFACE_SIZE);
	out[0] = 0xb1;				/* one link, of a proprietary digital kind */
	out[2] = BIT(bpc / 2 - 2) - 2;		/* RGB of each even depth from 8 bits */
}

/* Every number in a timing is stored less one. */
static void put_axis(u8 *out, const struct vckms_timing_axis *axis, bool negative_sync)
{
	put_unaligned_le16(axis->active - 1, out);
	put_unaligned_le16(axis->total - axis->active - 1, out + 2);
	put_unaligned_le16((axis->front_porch - 1) | (negative_sync ? 0 : SYNC_POSITIVE), out + 4);
	put_unaligned_le16(axis->sync - 1, out + 6);
}

static void put_timing(u8 *out, const struct vckms_timing *timing, bool preferred)
{
	put_unaligned_le32(timing->clock - 1, out);
	out[3] = TIMING_ANY_ASPECT | (preferred ? TIMING_PREFERRED : 0);
	put_axis(out + 4, &timing->h, timing->negative_syncs);
	put_axis(out + 12, &timing->v, timing->negative_syncs);
}

/* Adds as many timings as fit, from number @next. Returns the first that is left. */
static unsigned int put_timings(u8 *block, const struct vckms_timings *timings, unsigned int next)
{
	unsigned int room = (MAX_LENGTH - block[LENGTH_AT] - DISPLAYID_BLOCK_HEADER) / TIMING_SIZE;
	unsigned int count = min_t(unsigned int, room, timings->count - next);
	u8 *out = add_data_block(block, TAG_TIMINGS, count * TIMING_SIZE);

	for (; count--; next++, out += TIMING_SIZE)
		put_timing(out, &timings->of[next], !next);
	return next;
}

unsigned int vckms_displayid_build(u8 *out, const u8 *base, unsigned int bpc,
				   const struct vckms_timings *timings)
{
	unsigned int sections = 0;

	put_product(out, base, bpc, &timings->of[0]);
	for (unsigned int next = 0; next < timings->count; sections++)
		next = put_timings(out + sections * VCKMS_EDID_BLOCK, timings, next);
	out[SECTIONS_AT] = sections - 1;

	for (unsigned int i = 0; i < sections; i++) {
		u8 *block = out + i * VCKMS_EDID_BLOCK;

		block[1] = VERSION;
		/* Zeros fill the section, since libdisplay-info finds fault with a short one. */
		block[LENGTH_AT] = MAX_LENGTH;
		/* The section's checksum leaves out the extension's tag, so that is set last. */
		block[DISPLAYID_BLOCKS_AT + MAX_LENGTH] = vckms_edid_checksum(block);
		block[0] = VCKMS_EDID_TAG_DISPLAYID;
	}
	return sections;
}
