// SPDX-License-Identifier: GPL-2.0
/* The built-in monitors, after VESA E-EDID 1.4 and CTA-861-H. */
#include "edid.h"

/* What a detailed timing can hold. DRM ignores a smaller mode, and parsers a slower clock. */
#define MIN_ACTIVE		64
#define MAX_ACTIVE		4095
#define CLOCK_UNIT		10000	/* Hz */
#define MIN_CLOCK		1000
#define MAX_CLOCK		65535

/* Totals that are multiples of this give a whole number of clock units, so an exact rate. */
#define TOTAL_STEP		100

#define VRR_MIN_HZ		48
#define VRR_MAX_HZ		200

#define WIDTH_MM		600
#define HEIGHT_MM		340

/* A chromaticity coordinate in ten bits, from one in ten-thousandths. */
#define XY(value)		(((value) * 1024 + 5000) / 10000)

#define CTA_BLOCK(tag, length)	((tag) << 5 | (length))
#define CTA_VIDEO		2

struct axis {
	u16 active, front_porch, sync, total;
};

struct timing {
	struct axis h, v;
	u16 refresh;
};

/* The CTA modes that the monitors list anyway. Preferring one must not make a twin of it. */
static const struct timing full_hd = { { 1920, 88, 44, 2200 }, { 1080, 4, 5, 1125 }, 60 };
static const struct timing ultra_hd = { { 3840, 176, 88, 4400 }, { 2160, 8, 10, 2250 }, 60 };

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

static const u8 hdr_data_blocks[] = {
	/* 1920x1080 and 3840x2160 at 60 Hz */
	CTA_BLOCK(CTA_VIDEO, 2), 16, 97,
	/* Video format preference: the first detailed timing, not the first of those */
	CTA_BLOCK(CTA_EXTENDED, 2), 0x0d, 129,
	/* Video capability: selectable RGB range, always underscanned */
	CTA_BLOCK(CTA_EXTENDED, 2), 0x00, 0x4a,
	/* Colorimetry: BT.2020 RGB */
	CTA_BLOCK(CTA_EXTENDED, 3), 0x05, 0x80, 0x00,
	/* Static metadata type 1 with SDR, PQ and HLG; 993, 400 and 0.05 cd/m2 */
	CTA_BLOCK(CTA_EXTENDED, 6), 0x06, 0x0d, 0x01, 138, 96, 18,
};

static u32 clock_of(const struct timing *timing)
{
	return div_u64((u64)timing->h.total * timing->v.total * timing->refresh, CLOCK_UNIT);
}

static bool timing_shows(const struct timing *timing, const struct vckms_mode *mode)
{
	return timing->h.active == mode->width && timing->v.active == mode->height &&
	       timing->refresh == mode->refresh;
}

static struct axis make_axis(u16 active, u16 front_porch, u16 sync, u16 back_porch)
{
	unsigned int least = active + front_porch + sync + back_porch;

	return (struct axis){ active, front_porch, sync, roundup(least, TOTAL_STEP) };
}

static struct timing timing_of(const struct vckms_mode *mode)
{
	struct timing timing = {
		.h = make_axis(mode->width, 8, 32, 40),
		.v = make_axis(mode->height, 3, 4, 6),
		.refresh = mode->refresh,
	};

	if (timing_shows(&full_hd, mode))
		return full_hd;
	if (timing_shows(&ultra_hd, mode))
		return ultra_hd;

	while (clock_of(&timing) < MIN_CLOCK) {
		timing.h.total += TOTAL_STEP;
		timing.v.total += TOTAL_STEP;
	}
	return timing;
}

int vckms_mode_read(struct vckms_mode *mode, const void *data, size_t size, char *reason)
{
	struct vckms_mode read = VCKMS_DEFAULT_MODE;
	struct vckms_text text;
	struct timing timing;

	vckms_text_open(&text, data, size);
	if (!vckms_text_number(&text, &read.width) || !vckms_text_accept(&text, 'x') ||
	    !vckms_text_number(&text, &read.height) ||
	    (vckms_text_accept(&text, '@') && !vckms_text_number(&text, &read.refresh)) ||
	    !vckms_text_done(&text))
		return vckms_config_refuse(reason,
			"a mode is WIDTHxHEIGHT or WIDTHxHEIGHT@HZ in whole numbers, as in 1920x1080@60");

	if (read.width < MIN_ACTIVE || read.width > MAX_ACTIVE ||
	    read.height < MIN_ACTIVE || read.height > MAX_ACTIVE)
		return vckms_config_refuse(reason,
			"a preferred mode has from %u to %u pixels a side, not %ux%u",
			MIN_ACTIVE, MAX_ACTIVE, read.width, read.height);
	if (read.refresh < VCKMS_MIN_REFRESH || read.refresh > VCKMS_MAX_REFRESH)
		return vckms_config_refuse(reason, "a mode has from %u to %u Hz, not %u",
					   VCKMS_MIN_REFRESH, VCKMS_MAX_REFRESH, read.refresh);

	timing = timing_of(&read);
	if (clock_of(&timing) > MAX_CLOCK)
		return vckms_config_refuse(reason,
			"%ux%u@%u needs a pixel clock of %u MHz, and an EDID's preferred mode has at most %u",
			read.width, read.height, read.refresh, clock_of(&timing) / 100,
			MAX_CLOCK / 100);

	*mode = read;
	return 0;
}

/* Two values of twelve bits: their low bytes, then their high nibbles. */
static void put_pair(u8 *out, u16 first, u16 second)
{
	out[0] = first;
	out[1] = second;
	out[2] = (first >> 8) << 4 | second >> 8;
}

static void put_timing(u8 *out, const struct timing *timing)
{
	u32 clock = clock_of(timing);

	out[0] = clock;
	out[1] = clock >> 8;
	put_pair(out + 2, timing->h.active, timing->h.total - timing->h.active);
	put_pair(out + 5, timing->v.active, timing->v.total - timing->v.active);
	/* No porch or pulse here needs the high bits in byte 11. */
	out[8] = timing->h.front_porch;
	out[9] = timing->h.sync;
	out[10] = timing->v.front_porch << 4 | timing->v.sync;
	put_pair(out + 12, WIDTH_MM, HEIGHT_MM);
	out[17] = 0x1e;		/* separate syncs, both positive */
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

static void put_descriptors(u8 *out, enum vckms_edid_kind kind, const struct vckms_mode *preferred)
{
	u8 *end = out + 4 * DESCRIPTOR_SIZE;
	struct timing timing = timing_of(preferred);

	put_timing(out, &timing);
	out += DESCRIPTOR_SIZE;
	if (kind == VCKMS_EDID_SDR && !timing_shows(&full_hd, preferred)) {
		put_timing(out, &full_hd);
		out += DESCRIPTOR_SIZE;
	}
	if (kind == VCKMS_EDID_VRR) {
		timing = timing_of(&(struct vckms_mode){ preferred->width, preferred->height,
							 VRR_MAX_HZ });
		if (preferred->refresh != VRR_MAX_HZ && clock_of(&timing) <= MAX_CLOCK) {
			put_timing(out, &timing);
			out += DESCRIPTOR_SIZE;
		}
		put_range(out);
		out += DESCRIPTOR_SIZE;
	}
	put_name(out, product_names[kind]);
	for (out += DESCRIPTOR_SIZE; out < end; out += DESCRIPTOR_SIZE)
		out[3] = 0x10;	/* unused */
}

static void put_base(u8 *out, enum vckms_edid_kind kind, const struct vckms_mode *preferred,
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
	out[24] = hdr ? 0x02 : 0x06;	/* the preferred mode is native; sRGB */
	if (kind == VCKMS_EDID_VRR)
		out[FEATURES_AT] |= FEATURE_CONTINUOUS;
	put_chromaticities(out + 25, hdr ? display_p3 : srgb);
	out[35] = 0x20;			/* 640x480 at 60 Hz, which CTA-861 demands */
	memset(out + 38, 0x01, 16);	/* no standard timings */
	put_descriptors(out + DESCRIPTORS_AT, kind, preferred);
	out[126] = hdr;			/* extensions */
}

static void put_cta(u8 *out)
{
	out[0] = 0x02;
	out[1] = 3;			/* revision */
	out[2] = 4 + sizeof(hdr_data_blocks);
	out[3] = 0x80;			/* underscans */
	memcpy(out + 4, hdr_data_blocks, sizeof(hdr_data_blocks));
}

size_t vckms_edid_build(u8 *edid, enum vckms_edid_kind kind, const struct vckms_mode *preferred,
			u32 serial)
{
	bool hdr = kind != VCKMS_EDID_SDR;
	size_t size = (1 + hdr) * VCKMS_EDID_BLOCK;

	memset(edid, 0, size);
	put_base(edid, kind, preferred, serial);
	if (hdr)
		put_cta(edid + VCKMS_EDID_BLOCK);
	for (u8 *block = edid; block < edid + size; block += VCKMS_EDID_BLOCK)
		block[VCKMS_EDID_BLOCK - 1] = vckms_edid_checksum(block);
	return size;
}
