// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The range of a variable refresh rate
 *
 * An EDID can give the range in five places. The DRM core reads only the range
 * descriptor, which DisplayPort monitors use. Built-in panels often have one of
 * two DisplayID blocks instead, and HDMI monitors have AMD's FreeSync block or
 * the HDMI Forum's. Each driver reads some of those by itself.
 *
 * The descriptor wins if there are several, so that the result agrees with
 * &drm_display_info.monitor_range wherever that holds a usable range.
 */
#include "edid.h"

/* amdgpu and i915 both want a range wider than this, in Hz. */
#define MIN_SPAN		10

#define CTA_EXTENDED_HDMI_FORUM	0x79
#define OUI_AMD			"\x1a\x00\x00"
#define OUI_HDMI_FORUM		"\xd8\x5d\xc4"

#define DISPLAYID_TAG_RANGE	0x25
#define DISPLAYID_TAG_ADAPTIVE	0x2b

struct refresh_range {
	unsigned int sources;
	enum vckms_vrr_source source;
	unsigned int min, max;
};

/* Of two ranges from the same kind of source, the wider one is kept. */
static void offer(struct refresh_range *best, enum vckms_vrr_source source, unsigned int min,
		  unsigned int max)
{
	if (!(best->sources & BIT(source)) || !min || max <= min + MIN_SPAN)
		return;
	if (source < best->source || (source == best->source && max - min > best->max - best->min))
		*best = (struct refresh_range){ best->sources, source, min, max };
}

/* Returns the last "range limits only" descriptor from @at to @end, or else @found. */
static const u8 *find_descriptor(const u8 *block, unsigned int at, unsigned int end,
				 const u8 *found)
{
	for (; at + DESCRIPTOR_SIZE <= end; at += DESCRIPTOR_SIZE) {
		const u8 *data = block + at;

		if (!data[0] && !data[1] && !data[2] && data[3] == DESCRIPTOR_RANGE &&
		    data[10] == RANGE_LIMITS_ONLY)
			found = data;
	}
	return found;
}

/* @data is a CTA data block of @size bytes, its header included. */
static void read_cta_block(struct refresh_range *best, const u8 *data, unsigned int size)
{
	unsigned int tag = data[0] >> 5;

	if (tag == CTA_VENDOR && size > 7 && !memcmp(data + 1, OUI_AMD, 3)) {
		/* Version 3 adds a maximum of ten bits. */
		unsigned int max = data[4] >= 3 && size > 15 ? data[14] | (data[15] & 3) << 8 : 0;

		offer(best, VCKMS_VRR_FREESYNC, data[6], max ?: data[7]);
	} else if (size > 10 && ((tag == CTA_VENDOR && !memcmp(data + 1, OUI_HDMI_FORUM, 3)) ||
				 (tag == CTA_EXTENDED && data[1] == CTA_EXTENDED_HDMI_FORUM))) {
		/* A VRRmax of 0 leaves the mode's own rate as the only upper limit. */
		offer(best, VCKMS_VRR_HDMI_FORUM, data[9] & 0x3f,
		      ((data[9] & 0xc0) << 2 | data[10]) ?: VCKMS_MAX_REFRESH);
	}
}

static void read_cta_blocks(struct refresh_range *best, const u8 *data, const u8 *end)
{
	for (unsigned int size; (size = vckms_cta_block_size(data, end)); data += size)
		read_cta_block(best, data, size);
}

/* @block is a DisplayID data block, whose payload is known to be whole. */
static void read_displayid_block(struct refresh_range *best, const u8 *block)
{
	const u8 *data = block + DISPLAYID_BLOCK_HEADER, *end = data + block[2];
	unsigned int revision = block[1] & 7, step = 6 + (block[1] >> 4 & 7);

	switch (block[0]) {
	case DISPLAYID_TAG_RANGE:
		if (end - data == 9)
			offer(best, VCKMS_VRR_DISPLAYID_RANGE, data[6],
			      data[7] | (revision ? data[8] & 3 : 0) << 8);
		break;
	case DISPLAYID_TAG_ADAPTIVE:
		for (; end - data >= step; data += step)
			offer(best, VCKMS_VRR_ADAPTIVE_SYNC, data[2],
			      1 + (data[3] | (data[4] & 3) << 8));
		break;
	case DISPLAYID_TAG_CTA:
		read_cta_blocks(best, data, end);
		break;
	}
}

bool vckms_edid_refresh_range(const u8 *edid, size_t size, unsigned int sources,
			      unsigned int *min_hz, unsigned int *max_hz)
{
	struct refresh_range best = { sources, VCKMS_VRR_SOURCES };
	const u8 *limits;

	if (size < VCKMS_EDID_BLOCK)
		return false;
	size = min_t(size_t, size, vckms_edid_declared_size(edid, size));
	limits = find_descriptor(edid, DESCRIPTORS_AT, VCKMS_EDID_CHECKSUM_AT, NULL);

	for (size_t at = VCKMS_EDID_BLOCK; at + VCKMS_EDID_BLOCK <= size; at += VCKMS_EDID_BLOCK) {
		const u8 *block = edid + at;

		if (block[0] == VCKMS_EDID_TAG_DISPLAYID) {
			for (unsigned int i = 0; (i = vckms_displayid_next(block, i));)
				read_displayid_block(&best, block + i);
		} else if (block[0] == VCKMS_EDID_TAG_CTA && block[2] >= CTA_BLOCKS_AT &&
			   block[2] < VCKMS_EDID_BLOCK) {
			if (block[1] >= 3)
				read_cta_blocks(&best, block + CTA_BLOCKS_AT, block + block[2]);
			limits = find_descriptor(block, block[2], VCKMS_EDID_CHECKSUM_AT, limits);
		}
	}

	/* The two lowest bits of byte 4 each add 255 Hz to a limit. */
	if (limits && edid[REVISION_AT] >= 4 && edid[FEATURES_AT] & FEATURE_CONTINUOUS)
		offer(&best, VCKMS_VRR_DESCRIPTOR, limits[5] + (limits[4] & 1 ? 255 : 0),
		      limits[6] + (limits[4] & 2 ? 255 : 0));

	if (best.source == VCKMS_VRR_SOURCES)
		return false;
	*min_hz = best.min;
	*max_hz = best.max;
	return true;
}
