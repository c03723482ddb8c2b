// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The EDID of a built-in monitor
 *
 * The formats are VESA E-EDID 1.4, CTA-861-H and DisplayID 1.3. The base block
 * holds the modes if its detailed timings can. Otherwise they all go into
 * DisplayID extensions, and the base block repeats the preferred one.
 *
 * A preferred mode may itself be too large or too fast for the base block. That
 * block must start with a detailed timing all the same, and the DRM core marks
 * the first that it accepts as preferred. A real monitor puts a lesser mode
 * there, and so has two preferred modes. Here the place is taken by a mode so
 * small that the core skips it, and DisplayID alone says what is preferred.
 */
#include "edid.h"

#define DESCRIPTORS		4
#define FEATURE_NATIVE_FIRST	BIT(1)
#define FEATURE_SRGB		BIT(2)

/* A chromaticity coordinate in ten bits, from one in ten-thousandths. */
#define XY(value)		(((value) * 1024 + 5000) / 10000)

#define CTA_BLOCK(tag, length)	((tag) << 5 | (length))
#define CTA_VIDEO		2

static const char *const product_names[] = {
	[VCKMS_EDID_SDR] = "vckms SDR",
	[VCKMS_EDID_HDR] = "vckms HDR",
	[VCKMS_EDID_VRR] = "vckms VRR",
};

/* Red, green, blue and white. */
static const u16 srgb[8] = {
	XY(6400), XY(3300), XY(3000), XY(6000), XY(1500), XY(600), XY(3127), XY(3290),
};

static const u16 display_p3[8] = {
	XY(6800), XY(3200), XY(2650), XY(6900), XY(1500), XY(600), XY(3127), XY(3290),
};

/* 1920x1080 and 3840x2160 at 60 Hz */
static const u8 video_block[] = { CTA_BLOCK(CTA_VIDEO, 2), 16, 97 };

/* The first detailed timing is preferred, not the first of those. */
static const u8 preference_block[] = { CTA_BLOCK(CTA_EXTENDED, 2), 0x0d, 129 };

static const u8 color_blocks[] = {
	/* Video capability: selectable RGB range, always underscanned */
	CTA_BLOCK(CTA_EXTENDED, 2), 0x00, 0x4a,
	/* Colorimetry: BT.2020 RGB */
	CTA_BLOCK(CTA_EXTENDED, 3), 0x05, 0x80, 0x00,
	/* Static metadata type 1 with SDR, PQ and HLG; 993, 400 and 0.05 cd/m2 */
	CTA_BLOCK(CTA_EXTENDED, 6), 0x06, 0x0d, 0x01, 138, 96, 18,
};

/* Two values of twelve bits: their low bytes, then their high nibbles. */
static void put_pair(u8 *out, u16 first, u16 second)
{
	out[0] = first;
	out[1] = second;
	out[2] = (first >> 8) << 4 | second >> 8;
}

static void put_timing(u8 *out, const struct vckms_timing *timing)
{
	put_unaligned_le16(timing->clock, out);
	put_pair(out + 2, timing->h.active, timing->h.total - timing->h.active);
	put_pair(out + 5, timing->v.active, timing->v.total - timing->v.active);
	/* No porch or pulse here needs the high bits in byte 11. */
	out[8] = timing->h.front_porch;
	out[9] = timing->h.sync;
	out[10] = timing->v.front_porch << 4 | timing->v.sync;
	put_pair(out + 12, WIDTH_MM, HEIGHT_MM);
	out[17] = timing->negative_syncs ? 0x18 : 0x1e;	/* separate syncs */
}

static void put_name(u8 *out, const char *name)
{
	size_t length = strlen(name);

	out[3] = 0xfc;
	memset(out + 5, ' ', DESCRIPTOR_SIZE - 5);
	memcpy(out + 5, name, length);
	out[5 + length] = '\n';
}

/* Only the refresh rate is limited: the line rate and the clock get all that the fields hold. */
static void put_range(u8 *out)
{
	out[3] = DESCRIPTOR_RANGE;
	out[4] = 0x08;		/* add 255 to the highest line rate */
	out[5] = VRR_MIN_HZ;
	out[6] = VRR_MAX_HZ;
	out[7] = 1;		/* kHz */
	out[8] = 255;
	out[9] = 255;		/* 10 MHz */
	out[10] = RANGE_LIMITS_ONLY;
	memcpy(out + 11, "\n      ", DESCRIPTOR_SIZE - 11);
}

static void put_chromaticities(u8 *out, const u16 *xy)
{
	for (unsigned int i = 0; i < 8; i++) {
		out[i / 4] |= (xy[i] & 3) << (6 - 2 * (i % 4));
		out[2 + i] = xy[i] >> 2;
	}
}

static void put_descriptors(u8 *out, enum vckms_edid_kind kind, const struct vckms_timings *timings)
{
	struct vckms_timing first = timings->placeholder ? vckms_timing_placeholder() :
							   timings->of[0];
	unsigned int count = timings->displayid ? 1 : timings->count;
	u8 *end = out + DESCRIPTORS * DESCRIPTOR_SIZE;

	for (unsigned int i = 0; i < count; i++, out += DESCRIPTOR_SIZE)
		put_timing(out, i ? &timings->of[i] : &first);
	if (kind == VCKMS_EDID_VRR) {
		put_range(out);
		out += DESCRIPTOR_SIZE;
	}
	put_name(out, product_names[kind]);
	for (out += DESCRIPTOR_SIZE; out < end; out += DESCRIPTOR_SIZE)
		out[3] = 0x10;	/* unused */
}

static void put_base(u8 *out, enum vckms_edid_kind kind, const struct vckms_timings *timings,
		     u32 serial)
{
	bool hdr = kind != VCKMS_EDID_SDR;

	memcpy(out, vckms_edid_header, sizeof(vckms_edid_header));
	out[8] = 0x31;			/* the maker is LNX */
	out[9] = 0xd8;
	out[10] = kind;			/* product */
	for (unsigned int i = 0; i < 4; i++)
		out[12 + i] = serial >> 8 * i;
	out[16] = 0xff;			/* a model year follows */
	out[17] = 2025 - 1990;
	out[18] = 1;			/* version 1.4 */
	out[19] = 4;
	out[20] = hdr ? 0xb0 : 0xa0;	/* digital, of 10 or 8 bits */
	out[21] = WIDTH_MM / 10;
	out[22] = HEIGHT_MM / 10;
	out[23] = 220 - 100;		/* gamma 2.2 */
	out[FEATURES_AT] = hdr ? 0 : FEATURE_SRGB;
	if (!timings->placeholder)
		out[FEATURES_AT] |= FEATURE_NATIVE_FIRST;
	if (kind == VCKMS_EDID_VRR)
		out[FEATURES_AT] |= FEATURE_CONTINUOUS;
	put_chromaticities(out + 25, hdr ? display_p3 : srgb);
	out[35] = 0x20;			/* 640x480 at 60 Hz, which CTA-861 demands */
	memset(out + 38, 0x01, 16);	/* no standard timings */
	put_descriptors(out + DESCRIPTORS_AT, kind, timings);
}

/* Byte 2 of a CTA extension says where its data blocks end. */
static void add_cta_blocks(u8 *out, const u8 *blocks, size_t size)
{
	memcpy(out + out[2], blocks, size);
	out[2] += size;
}

static void put_cta(u8 *out, const struct vckms_timings *timings)
{
	out[0] = VCKMS_EDID_TAG_CTA;
	out[1] = 3;			/* revision */
	out[2] = CTA_BLOCKS_AT;
	out[3] = 0x80;			/* underscans */
	add_cta_blocks(out, video_block, sizeof(video_block));
	if (!timings->placeholder)
		add_cta_blocks(out, preference_block, sizeof(preference_block));
	add_cta_blocks(out, color_blocks, sizeof(color_blocks));
}

size_t vckms_edid_build(u8 *edid, enum vckms_edid_kind kind, const struct vckms_mode_list *modes,
			u32 serial)
{
	struct vckms_timings timings;
	unsigned int blocks = 1;

	/* The name takes one descriptor, and a range another. */
	vckms_timings_choose(&timings, kind, modes, DESCRIPTORS - 1 - (kind == VCKMS_EDID_VRR));

	memset(edid, 0, VCKMS_BUILT_EDID_SIZE);
	put_base(edid, kind, &timings, serial);
	if (kind != VCKMS_EDID_SDR)
		put_cta(edid + blocks++ * VCKMS_EDID_BLOCK, &timings);
	if (timings.displayid)
		blocks += vckms_displayid_build(edid + blocks * VCKMS_EDID_BLOCK, edid, &timings);
	edid[EXTENSIONS_AT] = blocks - 1;

	for (u8 *block = edid; block < edid + blocks * VCKMS_EDID_BLOCK; block += VCKMS_EDID_BLOCK)
		block[VCKMS_EDID_CHECKSUM_AT] = vckms_edid_checksum(block);
	return blocks * VCKMS_EDID_BLOCK;
}
