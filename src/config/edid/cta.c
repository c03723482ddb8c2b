// SPDX-License-Identifier: GPL-2.0
/*
 * This file walks and repairs the data blocks of an EDID's extensions. Two kinds of CTA data
 * block make the DRM core log an error or a warning before it skips their faulty part. This
 * file removes that part, so the modes stay the same.
 */
#include "edid.h"

#define CTA_EXTENDED_420_MAP	0x0f
#define CTA_LENGTH_MASK		0x1f

#define MAX_420_MAP		8	/* bytes */

#define HDMI_FLAGS_AT		8
#define HDMI_HAS_LATENCY	BIT(7)
#define HDMI_HAS_I_LATENCY	BIT(6)
#define HDMI_HAS_VIDEO		BIT(5)
#define MAX_HDMI_VIC		4

unsigned int vckms_cta_block_size(const u8 *data, const u8 *end)
{
	unsigned int size = data < end ? 1 + (data[0] & CTA_LENGTH_MASK) : 0;

	return size <= end - data ? size : 0;
}

unsigned int vckms_displayid_next(const u8 *block, unsigned int at)
{
	unsigned int end = DISPLAYID_BLOCKS_AT + block[2];

	at = at ? at + DISPLAYID_BLOCK_HEADER + block[at + 2] : DISPLAYID_BLOCKS_AT;
	if (end >= VCKMS_EDID_CHECKSUM_AT || at + DISPLAYID_BLOCK_HEADER > end)
		return 0;
	return at + DISPLAYID_BLOCK_HEADER + block[at + 2] <= end ? at : 0;
}

/* @data is an HDMI vendor block of @size bytes, its header included. Its size stays. */
static void remove_unknown_vics(u8 *data, unsigned int size, unsigned int index, char *flaws)
{
	unsigned int first = HDMI_FLAGS_AT + 3, end, kept, stereo;

	if (size <= HDMI_FLAGS_AT || !(data[HDMI_FLAGS_AT] & HDMI_HAS_VIDEO))
		return;
	if (data[HDMI_FLAGS_AT] & HDMI_HAS_LATENCY)
		first += data[HDMI_FLAGS_AT] & HDMI_HAS_I_LATENCY ? 4 : 2;
	if (size <= first)
		return;

	/* The byte before the VICs counts them, and the bytes on stereo modes that follow them. */
	end = first + (data[first - 1] >> 5);
	stereo = data[first - 1] & 0x1f;
	/* The core ignores stereo data that overruns the block, and must not find it now. */
	if (end + stereo > size)
		stereo = 0;
	end = min_t(unsigned int, end, size);

	kept = first;
	for (unsigned int at = first; at < end; at++) {
		if (data[at] && data[at] <= MAX_HDMI_VIC)
			data[kept++] = data[at];
		else
			vckms_edid_flaw(flaws,
					"extension block %u lists HDMI VIC %u, which is no mode; it was removed",
					index, data[at]);
	}
	if (kept == end)
		return;
	data[first - 1] = (kept - first) << 5 | stereo;
	memmove(data + kept, data + end, size - end);
	memset(data + size - (end - kept), 0, end - kept);
}

/* The bytes that are cut off become empty data blocks, so that no other block moves. */
static void shorten_420_map(u8 *data, unsigned int size, unsigned int index, char *flaws)
{
	const unsigned int most = 2 + MAX_420_MAP;

	if (size <= most)
		return;
	vckms_edid_flaw(flaws,
			"the YCbCr 4:2:0 map of extension block %u has %u bytes; it was cut to the %u that Linux reads",
			index, size - 2, MAX_420_MAP);
	data[0] = CTA_EXTENDED << 5 | (most - 1);
	memset(data + most, 0, size - most);
}

/* Repairs the data blocks from @data to @end. @checksum stays as right or as wrong as it was. */
static void repair_collection(u8 *data, const u8 *end, u8 *checksum, unsigned int index,
			      char *flaws)
{
	for (unsigned int size; (size = vckms_cta_block_size(data, end)); data += size) {
		unsigned int tag = data[0] >> 5;

		for (unsigned int i = 0; i < size; i++)
			*checksum += data[i];
		if (tag == CTA_VENDOR && size > 3 && !memcmp(data + 1, "\x03\x0c\x00", 3))
			remove_unknown_vics(data, size, index, flaws);
		else if (tag == CTA_EXTENDED && size > 1 && data[1] == CTA_EXTENDED_420_MAP)
			shorten_420_map(data, size, index, flaws);
		for (unsigned int i = 0; i < size; i++)
			*checksum -= data[i];
	}
}

/* The section's own checksum, at its end, takes up a change, so the extension's needs none. */
static void repair_displayid(u8 *block, unsigned int index, char *flaws)
{
	for (unsigned int at = 0; (at = vckms_displayid_next(block, at));) {
		u8 *payload = block + at + DISPLAYID_BLOCK_HEADER;

		if (block[at] == DISPLAYID_TAG_CTA)
			repair_collection(payload, payload + block[at + 2],
					  block + DISPLAYID_BLOCKS_AT + block[2], index, flaws);
	}
}

void vckms_edid_repair_data_blocks(u8 *block, unsigned int index, char *flaws)
{
	if (block[0] == VCKMS_EDID_TAG_DISPLAYID)
		repair_displayid(block, index, flaws);
	else if (block[0] == VCKMS_EDID_TAG_CTA && block[1] >= 3 && block[2] < VCKMS_EDID_BLOCK)
		repair_collection(block + CTA_BLOCKS_AT, block + block[2],
				  block + VCKMS_EDID_CHECKSUM_AT, index, flaws);
}
