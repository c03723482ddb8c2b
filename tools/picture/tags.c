// SPDX-License-Identifier: GPL-2.0
/*
 * This file relates a signal to the colour tags of PNG's third edition: it makes those of a
 * screenshot, finds out whether those of a picture describe the signal, and says what light they
 * stand for.
 */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "tags.h"

/* These are code points of ITU-T H.273, which has none for OPRGB and OTHER. */
enum { UNSPECIFIED = 2, OPRGB = 254, OTHER = 255 };
enum { PRIMARIES_BT709 = 1, PRIMARIES_BT2020 = 9, PRIMARIES_DCI_P3 = 11, PRIMARIES_P3_D65 = 12 };
enum { TRANSFER_SRGB = 13, TRANSFER_PQ = 16, TRANSFER_HLG = 18 };
/* These are the bytes of a cICP chunk. */
enum { PRIMARIES, TRANSFER, MATRIX, FULL_RANGE };

/* PNG counts light in 0.0001 cd/m2; an infoframe does so only for the minimum. */
#define PER_NIT		10000
/* gAMA and cHRM count in 0.00001. Chromaticities that are this close are taken to be the same. */
#define ONE		100000
#define SLACK		500

const struct tag_kind tag_kinds[TAG_COUNT] = {
	[TAG_CICP] = { "cICP", 4 }, [TAG_MDCV] = { "mDCV", 24 }, [TAG_CLLI] = { "cLLI", 8 },
	[TAG_SRGB] = { "sRGB", 1 }, [TAG_GAMA] = { "gAMA", 4 }, [TAG_CHRM] = { "cHRM", 32 },
};

/**
 * struct gamut - a set of primaries that a signal can have
 * @colorspace: how the names of its Colorspace values begin
 * @name: its name in a message
 * @code: its code point
 * @points: x and y of white, red, green and blue, as in cHRM
 * @red_x: X of red once it is adapted to D50, as in an ICC profile
 */
static const struct gamut {
	const char *colorspace, *name;
	uint8_t code;
	int points[8], red_x;
} gamuts[] = {
	{ "BT2020", "BT.2020", PRIMARIES_BT2020,
	  { 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600 }, 67350 },
	{ "DCI-P3_RGB_D65", "P3-D65", PRIMARIES_P3_D65,
	  { 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000 }, 51510 },
	{ "DCI-P3_RGB_Theater", "DCI-P3", PRIMARIES_DCI_P3,
	  { 31400, 35100, 68000, 32000, 26500, 69000, 15000, 6000 }, 48620 },
	{ "opRGB", "opRGB", OPRGB, { 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000 }, 60970 },
	{ "", "BT.709", PRIMARIES_BT709,
	  { 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000 }, 43610 },
};

#define for_each_gamut(gamut) \
	for (const struct gamut *gamut = gamuts; gamut < gamuts + sizeof(gamuts) / sizeof(*gamuts); gamut++)

static const struct gamut *gamut_of(const struct signal *signal)
{
	const struct gamut *gamut = gamuts;

	while (strncmp(signal->colorspace, gamut->colorspace, strlen(gamut->colorspace)))
		gamut++;
	return gamut;
}

static uint8_t transfer_of(const struct signal *signal)
{
	if (!strcmp(signal->eotf, "pq"))
		return TRANSFER_PQ;
	return strcmp(signal->eotf, "hlg") ? TRANSFER_SRGB : TRANSFER_HLG;
}

static uint8_t *add_tag(struct tags *tags, enum tag tag)
{
	tags->has[tag] = true;
	return tags->data[tag];
}

static void swap_points(struct point *a, struct point *b)
{
	struct point first = *a;

	*a = *b;
	*b = first;
}

/* An infoframe has its primaries in any order, and PNG has red, green, blue. */
static void put_mastering_display(uint8_t *data, const struct signal *signal)
{
	struct point p[] = {
		signal->primaries[0], signal->primaries[1], signal->primaries[2], signal->white,
	};

	for (int i = 1; i < 3; i++)
		if (p[i].x > p[0].x)
			swap_points(&p[0], &p[i]);
	if (p[2].y > p[1].y)
		swap_points(&p[1], &p[2]);

	for (int i = 0; i < 4; i++) {
		png_save_uint_16(data + 4 * i, p[i].x);
		png_save_uint_16(data + 4 * i + 2, p[i].y);
	}
	png_save_uint_32(data + 16, signal->max_luminance * PER_NIT);
	png_save_uint_32(data + 20, signal->min_luminance);
}

struct tags tags_of(const struct signal *signal)
{
	const struct gamut *gamut = gamut_of(signal);
	bool oprgb = gamut->code == OPRGB;
	uint8_t coding[] = { oprgb ? UNSPECIFIED : gamut->code, transfer_of(signal), 0, true };
	struct tags tags = {};

	if (coding[TRANSFER] == TRANSFER_SRGB && (oprgb || gamut->code == PRIMARIES_BT709)) {
		if (!oprgb)
			*add_tag(&tags, TAG_SRGB) = PNG_sRGB_INTENT_RELATIVE;
		png_save_uint_32(add_tag(&tags, TAG_GAMA), oprgb ? 45471 : 45455);
		for (int i = 0; i < 8; i++)
			png_save_uint_32(add_tag(&tags, TAG_CHRM) + 4 * i, gamut->points[i]);
		return tags;
	}

	memcpy(add_tag(&tags, TAG_CICP), coding, sizeof(coding));
	/* In an infoframe, zero means unknown. */
	if (signal->max_luminance && signal->white.x)
		put_mastering_display(add_tag(&tags, TAG_MDCV), signal);
	if (signal->max_cll || signal->max_fall) {
		png_save_uint_32(add_tag(&tags, TAG_CLLI), signal->max_cll * PER_NIT);
		png_save_uint_32(tags.data[TAG_CLLI] + 4, signal->max_fall * PER_NIT);
	}
	return tags;
}

/* Returns the first 4 bytes of the value of an ICC profile's tag, or NULL. */
static const uint8_t *find_icc_tag(const uint8_t *profile, size_t size, const char *name)
{
	/* Each entry has a name, an offset and a size. A value comes after 8 bytes for its type. */
	enum { TABLE = 132, ENTRY = 12, VALUE = 8 };
	size_t count = size < TABLE ? 0 : png_get_uint_32(profile + TABLE - 4);

	for (size_t at = TABLE; count-- && at + ENTRY <= size; at += ENTRY) {
		size_t offset = png_get_uint_32(profile + at + 4);

		if (!memcmp(profile + at, name, 4) && offset <= size - VALUE - 4)
			return profile + offset + VALUE;
	}
	return NULL;
}

/* A profile's curves are relative to white, so only its cicp tag can say that it is for HDR. */
void add_icc_profile(struct tags *tags, const uint8_t *profile, size_t size)
{
	const uint8_t *coding = find_icc_tag(profile, size, "cicp");
	const uint8_t *red = find_icc_tag(profile, size, "rXYZ");
	uint8_t guess[] = { red ? OTHER : UNSPECIFIED, TRANSFER_SRGB, 0, true };

	for_each_gamut(gamut)
		if (red && llabs((long long)png_get_uint_32(red) * ONE / 65536 - gamut->red_x) <= SLACK)
			guess[PRIMARIES] = gamut->code;
	tags->icc = profile;
	tags->icc_size = size;
	memcpy(tags->profile, coding ?: guess, sizeof(tags->profile));
}

static uint8_t primaries_at(const uint8_t *points)
{
	for_each_gamut(gamut) {
		int i = 0;

		while (i < 8 && llabs((long long)png_get_uint_32(points + 4 * i) - gamut->points[i]) <= SLACK)
			i++;
		if (i == 8)
			return gamut->code;
	}
	return OTHER;
}

/* Puts what the tags say as a cICP chunk would. PNG gives the tags this order of precedence. */
static void read_coding(const struct tags *tags, uint8_t coding[4])
{
	uint32_t gamma = png_get_uint_32(tags->data[TAG_GAMA]);

	if (tags->has[TAG_CICP] || tags->icc) {
		memcpy(coding, tags->has[TAG_CICP] ? tags->data[TAG_CICP] : tags->profile, 4);
	} else if (tags->has[TAG_SRGB]) {
		coding[PRIMARIES] = PRIMARIES_BT709;
		coding[TRANSFER] = TRANSFER_SRGB;
	} else {
		if (tags->has[TAG_CHRM])
			coding[PRIMARIES] = primaries_at(tags->data[TAG_CHRM]);
		if (tags->has[TAG_GAMA])
			coding[TRANSFER] = gamma > ONE / 2.9 && gamma < ONE / 1.7 ? TRANSFER_SRGB : OTHER;
	}
}

static const char *primaries_name(uint8_t code)
{
	for_each_gamut(gamut)
		if (gamut->code == code)
			return gamut->name;
	return "other";
}

/* A signal does not say which of the curves of SDR it has. */
static const char *transfer_name(uint8_t code)
{
	static const uint8_t sdr[] = { 1, 4, 5, 6, 7, 11, 12, TRANSFER_SRGB, 14, 15, 17 };

	if (memchr(sdr, code, sizeof(sdr)))
		return "SDR";
	if (code == TRANSFER_PQ)
		return "PQ";
	return code == TRANSFER_HLG ? "HLG" : "linear light or another curve";
}

/* @theirs is the coding of what has the tags @other. A message calls it @name, and adds the notes. */
static const char *find_conflict(const struct tags *tags, const struct tags *other,
				 const uint8_t theirs[4], const char *name, const char *eotf_note,
				 const char *colorspace_note)
{
	uint8_t coding[] = { UNSPECIFIED, UNSPECIFIED, 0, true };
	static char text[160];

	read_coding(tags, coding);
	if (coding[TRANSFER] != UNSPECIFIED && theirs[TRANSFER] != UNSPECIFIED &&
	    strcmp(transfer_name(coding[TRANSFER]), transfer_name(theirs[TRANSFER]))) {
		snprintf(text, sizeof(text), "the picture is tagged as %s, but %s is %s%s",
			 transfer_name(coding[TRANSFER]), name, transfer_name(theirs[TRANSFER]), eotf_note);
		return text;
	}
	if (coding[PRIMARIES] != UNSPECIFIED && theirs[PRIMARIES] != UNSPECIFIED &&
	    coding[PRIMARIES] != theirs[PRIMARIES]) {
		snprintf(text, sizeof(text), "the picture is tagged with %s primaries, but %s has %s%s",
			 primaries_name(coding[PRIMARIES]), name, primaries_name(theirs[PRIMARIES]),
			 colorspace_note);
		return text;
	}
	if (coding[MATRIX] != theirs[MATRIX] || !coding[FULL_RANGE] != !theirs[FULL_RANGE])
		return "only one of the two is full-range RGB; the other is tagged as YCbCr or limited range";

	for (enum tag tag = TAG_MDCV; tag <= TAG_CLLI; tag++) {
		if (!tags->has[tag] ||
		    (other->has[tag] && !memcmp(tags->data[tag], other->data[tag], tag_kinds[tag].size)))
			continue;
		snprintf(text, sizeof(text), "the picture is tagged with %s (%s), but %s has %s",
			 tag == TAG_MDCV ? "a mastering display" : "light levels", tag_kinds[tag].name,
			 name, other->has[tag] ? "other values" : "no such metadata");
		return text;
	}
	return NULL;
}

const char *disagreement(const struct tags *tags, const struct signal *signal)
{
	const uint8_t coding[] = { gamut_of(signal)->code, transfer_of(signal), 0, true };
	const struct tags own = tags_of(signal);
	char eotf[32], colorspace[64];

	snprintf(eotf, sizeof(eotf), " (eotf %s)", signal->eotf);
	snprintf(colorspace, sizeof(colorspace), " (colorspace %s)", signal->colorspace);
	return find_conflict(tags, &own, coding, "the signal", eotf, colorspace);
}

const char *tags_disagree(const struct tags *tags, const struct tags *other)
{
	uint8_t coding[] = { UNSPECIFIED, UNSPECIFIED, 0, true };

	read_coding(other, coding);
	return find_conflict(tags, other, coding, "the second one", "", "");
}

/* @points are in the order and the unit of cHRM. */
static bool set_points(struct space *space, const int points[8])
{
	struct primaries primaries;

	for (int i = 0; i < 4; i++)
		*(i ? &primaries.rgb[i - 1] : &primaries.white) =
			(struct xy) { points[2 * i] / (double)ONE, points[2 * i + 1] / (double)ONE };
	return matrix_of_primaries(&primaries, &space->to_xyz);
}

static bool set_primaries(struct space *space, uint8_t code)
{
	/* These are the primaries of BT.601, for 625 and 525 lines. No signal has them. */
	static const int pal[] = { 31270, 32900, 64000, 33000, 29000, 60000, 15000, 6000 };
	static const int ntsc[] = { 31270, 32900, 63000, 34000, 31000, 59500, 15500, 7000 };

	for_each_gamut(gamut)
		if (gamut->code == code)
			return set_points(space, gamut->points);
	return code >= 5 && code <= 7 && set_points(space, code == 5 ? pal : ntsc);
}

static bool set_transfer(struct space *space, uint8_t code)
{
	/* The curves of SDR video are a camera's, and BT.1886 shows them with a gamma of 2.4. */
	static const double gammas[] = {
		[1] = 2.4, [4] = 2.2, [5] = 2.8, [6] = 2.4, [7] = 2.4, [8] = 1, [14] = 2.4, [15] = 2.4,
	};

	space->gamma = code < sizeof(gammas) / sizeof(*gammas) ? gammas[code] : 0;
	space->curve = code == TRANSFER_PQ ? CURVE_PQ : code == TRANSFER_HLG ? CURVE_HLG :
		       code == TRANSFER_SRGB ? CURVE_SRGB : CURVE_POWER;
	return space->curve != CURVE_POWER || space->gamma;
}

struct space space_of_signal(const struct signal *signal)
{
	const struct tags tags = tags_of(signal);
	struct space space = {};

	set_points(&space, gamut_of(signal)->points);
	space_of_tags(&tags, &space);
	return space;
}

/* Takes the curve from gAMA and the primaries from cHRM, if there are such. */
static const char *read_old_tags(const struct tags *tags, struct space *space)
{
	uint32_t gamma = png_get_uint_32(tags->data[TAG_GAMA]);
	int points[8];

	for (int i = 0; i < 8; i++)
		points[i] = png_get_uint_32(tags->data[TAG_CHRM] + 4 * i);
	if (tags->has[TAG_CHRM] && !set_points(space, points))
		return "its cHRM chunk has no white that lies within its primaries";
	if (!tags->has[TAG_GAMA])
		return NULL;
	space->curve = CURVE_POWER;
	space->gamma = (double)ONE / (gamma ?: 1);
	return gamma ? NULL : "its gAMA chunk is 0";
}

const char *space_of_tags(const struct tags *tags, struct space *space)
{
	uint8_t coding[] = { UNSPECIFIED, UNSPECIFIED, 0, true };

	if (!tags->has[TAG_CICP] && tags->icc && !find_icc_tag(tags->icc, tags->icc_size, "cicp"))
		return read_profile(tags->icc, tags->icc_size, space);

	read_coding(tags, coding);
	if (coding[MATRIX])
		return "it is tagged as YCbCr";
	space->limited = !coding[FULL_RANGE];
	if (coding[PRIMARIES] == UNSPECIFIED && coding[TRANSFER] == UNSPECIFIED)
		return NULL;

	space->clips = false;
	/* An SDR picture that names no primaries has sRGB's. */
	if (coding[PRIMARIES] == UNSPECIFIED && coding[TRANSFER] != TRANSFER_PQ &&
	    coding[TRANSFER] != TRANSFER_HLG)
		set_primaries(space, PRIMARIES_BT709);
	if (!tags->has[TAG_CICP] && !tags->icc && !tags->has[TAG_SRGB])
		return read_old_tags(tags, space);

	if (coding[PRIMARIES] != UNSPECIFIED && !set_primaries(space, coding[PRIMARIES]))
		return "its cICP has primaries other than BT.601, BT.709, BT.2020 and P3";
	if (coding[TRANSFER] != UNSPECIFIED && !set_transfer(space, coding[TRANSFER]))
		return "its cICP has a curve other than sRGB, a gamma, those of SDR video, PQ and HLG";
	return NULL;
}
