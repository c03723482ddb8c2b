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
 *
 * HDMI demands version 1.3 of the base block. Such a monitor gives its depth,
 * its encodings and its variable refresh only in the CTA extension, must have a
 * range descriptor, and needs a block map if it has more than one extension.
 */
#include "edid.h"

#define INPUT_DIGITAL		0x80
#define INPUT_DISPLAYPORT	5
#define FEATURE_NATIVE_FIRST	BIT(1)
#define FEATURE_SRGB		BIT(2)
#define FEATURE_COLOR_1_3	BIT(3)

/* Converts a chromaticity coordinate from ten-thousandths to ten bits. */
#define XY(value)		(((value) * 1024 + 5000) / 10000)

#define CTA_BLOCK(tag, length)	((tag) << 5 | (length))
#define CTA_VIDEO		2
#define HDMI_10_BITS		0x10

/* These are the highest TMDS rate in MHz, and the code of a fixed rate link of 48 Gbit/s. */
#define MAX_TMDS		600
#define FRL_48			6

static const char *const product_names[] = {
	[VCKMS_EDID_SDR] = "vckms SDR",
	[VCKMS_EDID_HDR] = "vckms HDR",
	[VCKMS_EDID_VRR] = "vckms VRR",
	[VCKMS_EDID_TV] = "vckms TV",
};

static const u8 depths[] = {
	[VCKMS_EDID_SDR] = 8, [VCKMS_EDID_HDR] = 10, [VCKMS_EDID_VRR] = 10, [VCKMS_EDID_TV] = 12,
};

/* These are the chromaticities of red, green, blue and white. */
static const u16 srgb[8] = {
	XY(6400), XY(3300), XY(3000), XY(6000), XY(1500), XY(600), XY(3127), XY(3290),
};

static const u16 display_p3[8] = {
	XY(6800), XY(3200), XY(2650), XY(6900), XY(1500), XY(600), XY(3127), XY(3290),
};

/* The video formats are 1920x1080 and 3840x2160 at 60 Hz, or only the first. */
static const u8 video_block[] = { CTA_BLOCK(CTA_VIDEO, 2), 16, 97 };
static const u8 sdr_video_block[] = { CTA_BLOCK(CTA_VIDEO, 1), 16 };

/* The first detailed timing is preferred, not the first video format. */
static const u8 preference_block[] = { CTA_BLOCK(CTA_EXTENDED, 2), 0x0d, 129 };

/* The RGB range is selectable, and the picture is always underscanned. */
static const u8 capability_block[] = { CTA_BLOCK(CTA_EXTENDED, 2), 0x00, 0x4a };

/* The colorimetry block offers BT.2020 RGB. */
static const u8 colorimetry_block[] = { CTA_BLOCK(CTA_EXTENDED, 3), 0x05, 0x80, 0x00 };

/* Some drivers read the range from the HDMI Forum's block, and amdgpu from AMD's. */
static const u8 freesync_block[] = {
	/* AMD's block gives version 1.1, the range, and the MCCS code that switches FreeSync on. */
	CTA_BLOCK(CTA_VENDOR, 8), 0x1a, 0x00, 0x00, 1, 1, VRR_MIN_HZ, VRR_MAX_HZ, 0xe6,
};

/*
 * The monitor takes static metadata type 1 with SDR, PQ and HLG, and has 993, 400 and 0.05
 * cd/m2.
 */
static const u8 hdr_block[] = { CTA_BLOCK(CTA_EXTENDED, 6), 0x06, 0x0d, 0x01, 138, 96, 18 };

/* timing.c has the timings of these modes. */
static const u8 tv_blocks[] = {
	/* The formats are 2160p and 1080p at 60, 50, 30, 25 and 24 Hz, and 720p at 60 and 50 Hz. */
	CTA_BLOCK(CTA_VIDEO, 12), 97, 96, 95, 94, 93, 16, 31, 34, 33, 32, 4, 19,
	/* 3840x2160 at 60 and 50 Hz can be 4:2:0 too. */
	CTA_BLOCK(CTA_EXTENDED, 2), 0x0f, 0x03,
	/* 4096x2160 at 60 and 50 Hz can only be 4:2:0. */
	CTA_BLOCK(CTA_EXTENDED, 3), 0x0e, 102, 101,
	/* The HDMI block gives address 1.0.0.0, 10 and 12 bits in RGB and 4:4:4, and 340 MHz. */
	CTA_BLOCK(CTA_VENDOR, 13), 0x03, 0x0c, 0x00, 0x10, 0x00, 0x38, 340 / 5,
	/* It goes on with all four content types, and HDMI 1.4's codes for 3840x2160. */
	0x2f, 0x00, 3 << 5, 1, 2, 3,
};

static const u8 tv_color_blocks[] = {
	/* The RGB and YCbCr ranges are selectable, and the picture is always underscanned. */
	CTA_BLOCK(CTA_EXTENDED, 2), 0x00, 0xca,
	/* The colorimetry block offers BT.2020 RGB and YCbCr. */
	CTA_BLOCK(CTA_EXTENDED, 3), 0x05, 0xc0, 0x00,
};

/* Stores two values of twelve bits: first their low bytes, then their high nibbles. */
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
	out[8] = timing->h.front_porch;
	out[9] = timing->h.sync;
	out[10] = timing->v.front_porch << 4 | timing->v.sync;
	/* No other porch or pulse here needs its high bits. */
	out[11] = timing->h.front_porch >> 8 << 6;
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

/* Only a @variable refresh rate is limited. The other ranges get all that their fields hold. */
static void put_range(u8 *out, bool variable)
{
	out[3] = DESCRIPTOR_RANGE;
	out[5] = variable ? VRR_MIN_HZ : 1;
	out[6] = variable ? VRR_MAX_HZ : 255;
	out[7] = 1;		/* kHz */
	out[8] = 255;
	out[9] = 255;		/* 10 MHz */
	/* EDID 1.3 has neither rate offsets nor "range limits only". */
	if (variable) {
		out[4] = 0x08;	/* add 255 to the highest line rate */
		out[10] = RANGE_LIMITS_ONLY;
	}
	memcpy(out + 11, "\n      ", DESCRIPTOR_SIZE - 11);
}

static void put_chromaticities(u8 *out, const u16 *xy)
{
	for (unsigned int i = 0; i < 8; i++) {
		out[i / 4] |= (xy[i] & 3) << (6 - 2 * (i % 4));
		out[2 + i] = xy[i] >> 2;
	}
}

static void put_descriptors(u8 *out, struct vckms_model model, const struct vckms_timings *timings)
{
	struct vckms_timing first = timings->placeholder ? vckms_timing_placeholder() :
							   timings->of[0];
	unsigned int count = timings->displayid ? 1 : timings->count;
	u8 *end = out + DESCRIPTORS * DESCRIPTOR_SIZE;

	for (unsigned int i = 0; i < count; i++, out += DESCRIPTOR_SIZE)
		put_timing(out, i ? &timings->of[i] : &first);
	if (vckms_model_has_range(model)) {
		put_range(out, !vckms_model_is_hdmi(model));
		out += DESCRIPTOR_SIZE;
	}
	put_name(out, product_names[model.kind]);
	for (out += DESCRIPTOR_SIZE; out < end; out += DESCRIPTOR_SIZE)
		out[3] = 0x10;	/* unused */
}

static void put_base(u8 *out, struct vckms_model model, const struct vckms_timings *timings,
		     u32 serial)
{
	bool hdr = model.kind != VCKMS_EDID_SDR, hdmi = vckms_model_is_hdmi(model);

	memcpy(out, vckms_edid_header, sizeof(vckms_edid_header));
	out[8] = 0x31;			/* the maker is LNX */
	out[9] = 0xd8;
	out[10] = model.kind;		/* product */
	for (unsigned int i = 0; i < 4; i++)
		out[12 + i] = serial >> 8 * i;
	out[16] = hdmi ? 0 : 0xff;	/* no week, or a model year follows */
	out[17] = 2025 - 1990;
	out[18] = 1;			/* version */
	out[REVISION_AT] = hdmi ? 3 : 4;
	out[20] = INPUT_DIGITAL;
	if (!hdmi)
		out[20] |= (depths[model.kind] - 4) / 2 << 4;
	if (model.input == VCKMS_INPUT_DISPLAYPORT)
		out[20] |= INPUT_DISPLAYPORT;
	out[21] = WIDTH_MM / 10;
	out[22] = HEIGHT_MM / 10;
	out[23] = 220 - 100;		/* gamma 2.2 */
	out[FEATURES_AT] = hdr ? 0 : FEATURE_SRGB;
	if (!timings->placeholder)
		out[FEATURES_AT] |= FEATURE_NATIVE_FIRST;
	if (hdmi)
		out[FEATURES_AT] |= FEATURE_NATIVE_FIRST | FEATURE_COLOR_1_3;
	else if (model.kind == VCKMS_EDID_VRR)
		out[FEATURES_AT] |= FEATURE_CONTINUOUS;
	put_chromaticities(out + 25, hdr ? display_p3 : srgb);
	out[35] = 0x20;			/* 640x480 at 60 Hz, which CTA-861 demands */
	memset(out + 38, 0x01, 16);	/* no standard timings */
	put_descriptors(out + DESCRIPTORS_AT, model, timings);
}

/* Byte 2 of a CTA extension says where its data blocks end. */
static void add_cta_blocks(u8 *out, const u8 *blocks, size_t size)
{
	memcpy(out + out[2], blocks, size);
	out[2] += size;
}

static bool exceeds_tmds(const struct vckms_timing *timings, unsigned int count)
{
	while (count--)
		if (timings[count].clock > MAX_TMDS * 100)
			return true;
	return false;
}

/*
 * A monitor has HDMI 2.1 if one of its modes needs that. The bytes of DSC come after those of
 * variable refresh, which edid-decode does not allow to be 0, so only that monitor has DSC.
 */
static void add_forum_block(u8 *out, enum vckms_edid_kind kind, const struct vckms_timings *timings)
{
	bool tv = kind == VCKMS_EDID_TV, vrr = kind == VCKMS_EDID_VRR;
	bool frl = exceeds_tmds(timings->of, timings->count) ||
		   exceeds_tmds(timings->undeclared, timings->n_undeclared);
	unsigned int length = !vrr ? 7 : frl ? 13 : 10;
	const u8 block[] = {
		/* The block has version 1, and the monitor has SCDC. */
		CTA_BLOCK(CTA_VENDOR, length), 0xd8, 0x5d, 0xc4, 1, MAX_TMDS / 5, 0x80,
		/* The television takes 10 and 12 bits in 4:2:0. */
		(frl ? FRL_48 << 4 : 0) | (tv ? 0x03 : 0),
		0, VRR_MIN_HZ, VRR_MAX_HZ,
		/* DSC 1.2 has any ratio, 10 bits, 16 slices of 400 MHz, and 64 KiB for their chunks. */
		0x89, FRL_48 << 4 | 7, 63,
	};

	add_cta_blocks(out, block, 1 + length);
}

/* The television has this block among its own. */
static void add_hdmi_block(u8 *out, enum vckms_edid_kind kind)
{
	/* The HDMI block gives address 1.0.0.0, any deep colour, and 340 MHz. */
	const u8 hdmi_block[] = {
		CTA_BLOCK(CTA_VENDOR, 7), 0x03, 0x0c, 0x00, 0x10, 0x00,
		depths[kind] == 10 ? HDMI_10_BITS : 0, 340 / 5,
	};

	add_cta_blocks(out, hdmi_block, sizeof(hdmi_block));
}

static void put_cta(u8 *out, struct vckms_model model, const struct vckms_timings *timings)
{
	bool tv = model.kind == VCKMS_EDID_TV, hdr = model.kind != VCKMS_EDID_SDR;

	out[0] = VCKMS_EDID_TAG_CTA;
	out[1] = 3;			/* revision */
	out[2] = CTA_BLOCKS_AT;
	out[3] = 0x80;			/* underscans */
	if (tv) {
		out[3] |= 0x30;		/* YCbCr 4:4:4 and 4:2:2 */
		add_cta_blocks(out, tv_blocks, sizeof(tv_blocks));
	} else if (hdr) {
		add_cta_blocks(out, video_block, sizeof(video_block));
	} else {
		add_cta_blocks(out, sdr_video_block, sizeof(sdr_video_block));
	}
	if (!tv && vckms_model_is_hdmi(model))
		add_hdmi_block(out, model.kind);
	if (vckms_model_is_hdmi(model))
		add_forum_block(out, model.kind, timings);
	if (vckms_model_is_hdmi(model) && model.kind == VCKMS_EDID_VRR)
		add_cta_blocks(out, freesync_block, sizeof(freesync_block));
	if (tv)
		add_cta_blocks(out, tv_color_blocks, sizeof(tv_color_blocks));
	if (!timings->placeholder)
		add_cta_blocks(out, preference_block, sizeof(preference_block));
	if (!tv)
		add_cta_blocks(out, capability_block, sizeof(capability_block));
	if (!tv && hdr)
		add_cta_blocks(out, colorimetry_block, sizeof(colorimetry_block));
	if (hdr)
		add_cta_blocks(out, hdr_block, sizeof(hdr_block));
}

/* A block map lists the tags of the @count extensions that follow it. */
static void put_block_map(u8 *out, unsigned int count)
{
	out[0] = VCKMS_EDID_TAG_BLOCK_MAP;
	for (unsigned int i = 1; i <= count; i++)
		out[i] = out[i * VCKMS_EDID_BLOCK];
}

size_t vckms_edid_build(u8 *edid, enum vckms_edid_kind kind, enum vckms_input input,
			const struct vckms_mode_list *modes, u32 serial)
{
	struct vckms_model model = vckms_model(kind, input);
	bool hdmi = vckms_model_is_hdmi(model), mapped;
	struct vckms_timings timings;
	unsigned int blocks;

	vckms_timings_choose(&timings, model, modes);
	mapped = hdmi && timings.displayid;
	blocks = 1 + mapped;

	memset(edid, 0, VCKMS_BUILT_EDID_SIZE);
	put_base(edid, model, &timings, serial);
	if (kind != VCKMS_EDID_SDR || hdmi)
		put_cta(edid + blocks++ * VCKMS_EDID_BLOCK, model, &timings);
	if (timings.displayid)
		blocks += vckms_displayid_build(edid + blocks * VCKMS_EDID_BLOCK, edid, depths[kind],
						&timings);
	if (mapped)
		put_block_map(edid + VCKMS_EDID_BLOCK, blocks - 2);
	edid[EXTENSIONS_AT] = blocks - 1;

	for (u8 *block = edid; block < edid + blocks * VCKMS_EDID_BLOCK; block += VCKMS_EDID_BLOCK)
		block[VCKMS_EDID_CHECKSUM_AT] = vckms_edid_checksum(block);
	return blocks * VCKMS_EDID_BLOCK;
}
