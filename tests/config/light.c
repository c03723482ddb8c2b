// SPDX-License-Identifier: GPL-2.0
/* Light and its differences, held to published values; the ideal monitor; and what tags mean. */
#include <libdisplay-info/info.h>
#include <math.h>

#include "common.h"
#include "picture/difference.h"
#include "picture/monitor.h"
#include "splitmix.h"

#define near(value, wanted, slack) \
	check(fabs((value) - (wanted)) <= (slack), "%s is %.6f, not %.6f", #value, \
	      (double)(value), (double)(wanted))
/* This is a code of 10 bits in 16. */
#define TEN(code) (((code) * 65535 + 511) / 1023)

static const struct signal sdr = { "Default", "none" }, pq = { "BT2020_RGB", "pq" },
			   hlg = { "BT2020_RGB", "hlg" };

static colour_t light_in(struct space space, unsigned int bits, unsigned int red, unsigned int green,
			 unsigned int blue)
{
	struct decoder *decoder = new_decoder(&space, bits, 100);
	colour_t light = decode(decoder, (unsigned int[]) { red, green, blue });

	free(decoder);
	return light;
}

/* Annex 4 holds a blue patch against a measurement of it, and rounds each step to four digits. */
static void example_of_bt2124(void)
{
	colour_t patch = light_in(space_of_signal(&pq), 16, TEN(296), TEN(201), TEN(582));
	colour_t rounded = light_in(space_of_signal(&pq), 16, 0.2893 * 65535, 0.1964 * 65535, 0.5689 * 65535);

	near(patch[1], 0.2627 * 8.753 + 0.6780 * 2.291 + 0.0593 * 181.3, 0.01);
	near(delta_e_itp(patch, (colour_t) { 36, 15, 190 }), 2.363, 0.1);
	near(delta_e_itp(rounded, patch), 0, 0.1);
	/* A patch is as far from black as its published I, T and P are from 0. */
	near(delta_e_itp(patch, (colour_t) {}), 720 * hypot(0.3554, hypot(0.1346, 0.1613)), 0.3);
	near(delta_e_itp((colour_t) { 36, 15, 190 }, (colour_t) {}),
	     720 * hypot(0.3568, hypot(0.1321, 0.1629)), 0.06);
}

/* This is Annex 1 of BT.2124 in double precision, from PQ's signal. */
static void model_itp(const unsigned int codes[3], double itp[3])
{
	static const int to_lms[3][3] = { { 1688, 2146, 262 }, { 683, 2951, 462 }, { 99, 309, 3688 } };
	const double m1 = 0.1593017578125, m2 = 78.84375, c1 = 0.8359375, c2 = 18.8515625, c3 = 18.6875;
	double rgb[3], lms[3];

	for (int c = 0; c < 3; c++) {
		double e = pow(codes[c] / 65535.0, 1 / m2);

		rgb[c] = pow(fmax(e - c1, 0) / (c2 - c3 * e), 1 / m1);
	}
	for (int c = 0; c < 3; c++) {
		double y = pow((to_lms[c][0] * rgb[0] + to_lms[c][1] * rgb[1] + to_lms[c][2] * rgb[2]) / 4096, m1);

		lms[c] = pow((c1 + c2 * y) / (1 + c3 * y), m2);
	}
	itp[0] = (lms[0] + lms[1]) / 2;
	itp[1] = (6610 * lms[0] - 13613 * lms[1] + 7003 * lms[2]) / 8192;
	itp[2] = (17933 * lms[0] - 17390 * lms[1] - 543 * lms[2]) / 4096;
}

static void itp_is_within_a_hundredth(void)
{
	struct space space = space_of_signal(&pq);
	struct decoder *decoder = new_decoder(&space, 16, 100);
	uint64_t seed = 1;

	for (int n = 0; n < 20000; n++) {
		unsigned int codes[2][3], darker = n % 4 ? 0 : splitmix(&seed) % 17;
		double a[3], b[3];

		for (int c = 0; c < 3; c++) {
			codes[0][c] = splitmix(&seed) % 65536 >> darker;
			codes[1][c] = n % 2 ? splitmix(&seed) % 65536 : codes[0][c] ^ splitmix(&seed) % 128;
		}
		model_itp(codes[0], a);
		model_itp(codes[1], b);
		test_context("pair %d", n);
		near(delta_e_itp(decode(decoder, codes[0]), decode(decoder, codes[1])),
		     720 * hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2])), 0.01);
	}
	free(decoder);
}

static colour_t from_lab(const double lab[3], double white)
{
	double y = (lab[0] + 16) / 116, x = y + lab[1] / 500, z = y - lab[2] / 200;

	return (colour_t) { white * 3127 / 3290 * x * x * x, white * y * y * y, white * 3583 / 3290 * z * z * z };
}

/* These are test pairs of Sharma, Wu and Dalal (2005), with L, a and b twice, and their difference. */
static void pairs_of_ciede2000(void)
{
	static const double pairs[][7] = {
		{ 50, 2.6772, -79.7751, 50, 0, -82.7485, 2.0425 },
		{ 50, 3.1571, -77.2803, 50, 0, -82.7485, 2.8615 },
		{ 50, 2.8361, -74.0200, 50, 0, -82.7485, 3.4412 },
		{ 50, -1.3802, -84.2814, 50, 0, -82.7485, 1 },
		{ 50, -1.1848, -84.8006, 50, 0, -82.7485, 1 },
		{ 50, -0.9009, -85.5211, 50, 0, -82.7485, 1 },
		{ 50, 0, 0, 50, -1, 2, 2.3669 },
		{ 50, 2.49, -0.001, 50, -2.49, 0.0009, 7.1792 },
		{ 50, 2.49, -0.001, 50, -2.49, 0.0012, 7.2195 },
		{ 50, -0.001, 2.49, 50, 0.0009, -2.49, 4.8045 },
		{ 50, -0.001, 2.49, 50, 0.0011, -2.49, 4.7461 },
		{ 50, 2.5, 0, 50, 0, -2.5, 4.3065 },
		{ 50, 2.5, 0, 73, 25, -18, 27.1492 },
		{ 50, 2.5, 0, 61, -5, 29, 22.8977 },
		{ 50, 2.5, 0, 56, -27, -3, 31.9030 },
		{ 60.2574, -34.0099, 36.2677, 60.4626, -34.1751, 39.4387, 1.2644 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		test_context("pair %zu", i);
		near(delta_e_2000(from_lab(pairs[i], 203), from_lab(pairs[i] + 3, 203), 203), pairs[i][6], 1e-4);
	}
}

static u8 edid[VCKMS_MAX_EDID_SIZE];
static size_t edid_size;

static void build(enum vckms_edid_kind kind)
{
	edid_size = vckms_edid_build(edid, kind, VCKMS_INPUT_GENERIC, &VCKMS_DEFAULT_MODES, 1);
}

/* Shows a colour of 10 bits on the monitor that has @edid, or that has none if it is empty. */
static colour_t shown(const struct signal *signal, int red, int green, int blue)
{
	struct di_info *info = edid_size ? parse_edid(edid, edid_size) : NULL;
	struct monitor monitor = monitor_from_edid(info);

	check(info || !edid_size, "the EDID was refused");
	if (info)
		di_info_destroy(info);
	return light_in(space_on_monitor(&monitor, signal), 16, TEN(red), TEN(green), TEN(blue));
}

/* An EDID has its chromaticities in steps of 1/1024. */
#define check_light(light, nits, wanted_x, wanted_y) ({		\
	colour_t got = light;					\
								\
	near(got[1], nits, (nits) * 0.003);			\
	near(chromaticity(got).x, wanted_x, 0.0006);		\
	near(chromaticity(got).y, wanted_y, 0.0006);		\
})

static void sdr_follows_the_edid(void)
{
	build(VCKMS_EDID_HDR);
	check_light(shown(&sdr, 1023, 0, 0), 22.897, 0.68, 0.32);
	check_light(shown(&sdr, 512, 512, 512), 100 * pow(512 / 1023.0, 2.2), 0.3127, 0.329);
	build(VCKMS_EDID_SDR);
	check_light(shown(&sdr, 0, 1023, 0), 71.517, 0.3, 0.6);

	/* The gamma becomes 2.6 and the white's x 0.3, and the checksum is left wrong. */
	edid[23] = 160;
	edid[33] = 77;
	check_light(shown(&sdr, 512, 512, 512), 100 * pow(512 / 1023.0, 2.6), 0.3008, 0.329);
}

/* The codes are those of BT.2111's bars: reference white, and BT.709's red at its level. */
static void hdr_is_clipped_to_the_edid(void)
{
	build(VCKMS_EDID_HDR);
	check_light(shown(&pq, 594, 594, 594), 203, 0.3127, 0.329);
	check_light(shown(&pq, 545, 335, 225), 0.2126 * 203, 0.64, 0.33);
	check_light(shown(&pq, 1023, 1023, 1023), 993.5, 0.3127, 0.329);
	check_light(shown(&pq, 0, 594, 0), 203 * 1.0753 * 0.6917, 0.265, 0.69);
	check_light(shown(&hlg, 767, 767, 767), 203, 0.3127, 0.329);
	check_light(shown(&hlg, 1023, 1023, 1023), 993.5, 0.3127, 0.329);
	check_light(shown(&(struct signal) { "Default", "pq" }, 594, 0, 0), 0.229 * 203, 0.68, 0.32);
	check_light(shown(&(struct signal) { "BT2020_RGB", "none" }, 0, 1023, 0), 107.53 * 0.6917, 0.265, 0.69);
}

/* Some laptops have the data blocks of CTA in a DisplayID extension. */
static void cta_blocks_in_displayid(void)
{
	uint8_t *block = edid + 128, size;

	build(VCKMS_EDID_HDR);
	size = block[2] - 4;
	memmove(block + 12, block + 4, size);
	memcpy(block, (uint8_t[]) { 0x70, 0x20, 7 + size, 0, 0, 0x7e, 0, 1, 0, 0x81, 0, size }, 12);
	check_light(shown(&pq, 1023, 1023, 1023), 993.5, 0.3127, 0.329);
	check_light(shown(&pq, 545, 335, 225), 0.2126 * 203, 0.64, 0.33);
}

static void a_monitor_ignores_what_it_lacks(void)
{
	build(VCKMS_EDID_SDR);
	check_light(shown(&pq, 594, 0, 0), 21.19 * pow(594 / 1023.0, 2.2), 0.64, 0.33);
	check_light(shown(&hlg, 1023, 0, 0), 21.19, 0.64, 0.33);
}

static void silent_edids(void)
{
	check_light(shown(&sdr, 512, 0, 0), 21.26 * pow(512 / 1023.0, 2.2), 0.64, 0.33);
	check_light(shown(&pq, 0, 1023, 0), 6780, 0.17, 0.797);

	build(VCKMS_EDID_HDR);
	edid[23] = 0xff;
	memset(edid + 25, 0, 10);
	check_light(shown(&sdr, 512, 0, 0), 21.26 * pow(512 / 1023.0, 2.2), 0.64, 0.33);
	check_light(shown(&pq, 0, 1023, 0), 0.678 * 993.5, 0.17, 0.797);
}

static void any_edid_gives_light(void)
{
	for (uint64_t n = 0, seed = 1; n < 2000; n++) {
		struct di_info *info;

		build(n % 2 ? VCKMS_EDID_HDR : VCKMS_EDID_TV);
		for (int i = 0; i < 4; i++)
			edid[i % 2 ? 23 + splitmix(&seed) % 12 : 128 + splitmix(&seed) % 64] = splitmix(&seed);
		info = parse_edid(edid, edid_size);
		if (!info)
			continue;
		di_info_destroy(info);
		test_context("EDID %lu", n);
		near(shown(n % 3 ? &pq : &sdr, 900, 500, 100)[1], 5000, 5000);
	}
}

static struct space tagged(struct tags tags)
{
	struct space space = space_of_signal(&pq);
	const char *error = space_of_tags(&tags, &space);

	check(!error, "%s", error);
	return space;
}

#define CICP(...) ((struct tags) { .has[TAG_CICP] = true, .data[TAG_CICP] = { __VA_ARGS__ } })

static void tags_give_light(void)
{
	struct tags gamma = { .has[TAG_GAMA] = true }, oprgb = tags_of(&(struct signal) { "opRGB", "none" });
	const struct tags unknown[] = { CICP(22, 13, 0, 1), CICP(1, 9, 0, 1), CICP(1, 1, 1, 0), gamma };
	struct space signal = space_of_signal(&sdr), video = tagged(CICP(1, 1, 0, 1));
	struct space linear = tagged(CICP(1, 8, 0, 1)), wide = tagged(CICP(12, 1, 0, 1));

	check_light(light_in(tagged((struct tags) {}), 16, 0, 65535, 0), 6780, 0.17, 0.797);
	check_light(light_in(tagged(tags_of(&sdr)), 8, 128, 0, 0), 21.264 * 0.21586, 0.64, 0.33);
	check_light(light_in(tagged(oprgb), 8, 0, 128, 0), 62.74 * pow(128 / 255.0, 2.2), 0.21, 0.71);
	check_light(light_in(wide, 8, 128, 0, 0), 22.897 * pow(128 / 255.0, 2.4), 0.68, 0.32);
	check_light(light_in(tagged(CICP(6, 6, 0, 0)), 8, 235, 16, 0), 21.24, 0.63, 0.34);
	png_save_uint_32(gamma.data[TAG_GAMA], 50000);
	check_light(light_in(tagged(gamma), 8, 51, 0, 0), 21.264 / 25, 0.64, 0.33);

	for (size_t i = 0; i < ARRAY_SIZE(unknown); i++)
		check(space_of_tags(&unknown[i], &(struct space) {}), "tags %zu were taken", i);
	check(describes(&video, &signal) && !describes(&linear, &signal) && !describes(&wide, &signal),
	      "only an SDR curve with the same primaries describes an SDR signal");
}

/* ffmpeg's zscale takes random colours of sRGB to HDR, with their white at 100 cd/m2. */
static void ffmpeg_agrees(void)
{
	enum { WIDTH = 512 };
	uint8_t planes[3][WIDTH];
	uint64_t seed = 1;

	for (size_t i = 0; i < sizeof(planes); i++)
		planes[i / WIDTH][i % WIDTH] = splitmix(&seed);
	for (int i = 0; i < 2; i++) {
		struct space space = space_of_signal(i ? &hlg : &pq);
		const uint8_t *row;
		char command[400];
		int status;

		snprintf(command, sizeof(command),
			 "ffmpeg -v error -f rawvideo -s %dx1 -pix_fmt gbrp -i $FILE -vf %s:t=%s,format=gbrp16le -pix_fmt rgb48be -f rawvideo -",
			 WIDTH, "zscale=pin=bt709:tin=iec61966-2-1:min=gbr:rin=pc:p=bt2020:m=gbr:npl=100:agamma=0",
			 i ? "arib-std-b67" : "smpte2084");
		row = (uint8_t *)run_on(planes, sizeof(planes), command, &status);
		check(!status, "%s failed", command);
		for (int x = 0; x < WIDTH; x++)
			near(delta_e_itp(light_in(space, 16, row_code(row, x, 0), row_code(row, x, 1), row_code(row, x, 2)),
					 light_in(srgb_space(), 8, planes[2][x], planes[0][x], planes[1][x])), 0, 0.05);
	}
}

static void icc_profiles_give_light(void)
{
	void *curves[] = { cmsBuildGamma(NULL, 1), cmsBuildGamma(NULL, 2), cmsBuildGamma(NULL, 3) };
	cmsCIExyYTRIPLE p3 = { { 0.68, 0.32, 1 }, { 0.265, 0.69, 1 }, { 0.15, 0.06, 1 } };
	cmsHPROFILE profiles[] = {
		cmsCreateRGBProfile(&(cmsCIExyY) { 0.3127, 0.329, 1 }, &p3, (void *)curves),
		cmsCreateGrayProfile(cmsD50_xyY(), curves[1]), cmsCreateLab4Profile(NULL),
	};
	static struct space spaces[ARRAY_SIZE(profiles)];

	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++) {
		uint8_t data[4096];
		cmsUInt32Number size = sizeof(data);
		struct tags tags = {};

		check(cmsSaveProfileToMem(profiles[i], data, &size), "profile %zu was not made", i);
		cmsCloseProfile(profiles[i]);
		add_icc_profile(&tags, data, size);
		check(!space_of_tags(&tags, &spaces[i]) == (i < 2), "profile %zu", i);
		check(read_profile(data, 140, &(struct space) {}), "a piece of profile %zu was taken", i);
	}
	for (int c = 0; c < 3; c++)
		cmsFreeToneCurve(curves[c]);
	check_light(light_in(spaces[0], 8, 51, 0, 0), 22.897 / 5, 0.68, 0.32);
	check_light(light_in(spaces[0], 8, 0, 51, 0), 69.17 / 25, 0.265, 0.69);
	check_light(light_in(spaces[1], 8, 51, 51, 51), 4, 0.3127, 0.329);
}

/* The sanitizers see whether a reader leaves its memory. */
static void any_tags_give_a_difference(void)
{
	cmsHPROFILE srgb = cmsCreate_sRGBProfile();
	uint8_t sound[1024], damaged[sizeof(sound)];
	cmsUInt32Number size = sizeof(sound);
	unsigned int taken = 0;

	check(cmsSaveProfileToMem(srgb, sound, &size) && cmsCloseProfile(srgb), "no profile was made");
	for (uint64_t n = 0, seed = 1; n < 3000; n++) {
		struct tags tags = tags_of(n % 3 ? &(struct signal) { "opRGB", "none" } : &pq);
		struct space space = srgb_space();

		for (enum tag tag = 0; tag < TAG_COUNT; tag++)
			tags.data[tag][splitmix(&seed) % tag_kinds[tag].size] = splitmix(&seed) % (n % 2 ? 20 : 256);
		memcpy(damaged, sound, size);
		damaged[splitmix(&seed) % size] = splitmix(&seed);
		if (n % 3 == 1)
			add_icc_profile(&tags, damaged, size);

		test_context("picture %lu", n);
		if (!space_of_tags(&tags, &space)) {
			check(isfinite(delta_e_itp(light_in(space, 8, 255, 99, 0), light_of(1, D65))), "no number");
			taken++;
		}
		for (int c = 0; c < 3; c++)
			cmsFreeToneCurve((void *)space.tones[c]);
	}
	check(taken > 1000, "only %u were taken", taken);
}

/* Pixel X of a row is X steps off in its green, or X steps of PQ in its grey. */
static void statistics(void)
{
	enum { WIDTH = 200, GREY = 30000 };
	const struct reference picture = { .deep = true, .channels = 3 };
	struct space space = space_of_signal(&pq);
	static struct difference difference;
	uint8_t rows[SIDES][WIDTH * BYTES_PER_PIXEL];

	for (int light = 0; light < 2; light++) {
		struct decoder *decoder = light ? new_decoder(&space, 16, 100) : NULL;
		double step = light ? 720.0 / 65535 * 50 : 50;

		for (int i = 0; i < 3 * WIDTH; i++) {
			png_save_uint_16(rows[ACTUAL] + 2 * i, GREY);
			png_save_uint_16(rows[EXPECTED] + 2 * i, GREY + (light || i % 3 == 1) * (i / 3) * 50);
		}
		difference = (struct difference) { { &picture, &picture }, { decoder, decoder }, 149.5 * step };
		add_row(&difference, (const uint8_t *[]) { rows[ACTUAL], rows[EXPECTED] }, WIDTH, 7);
		check(difference.compared == WIDTH && difference.different == 50 && difference.worst.x == 199 &&
		      difference.worst.y == 7, "%zu differ", difference.different);
		near(difference.sum / WIDTH, 99.5 * step, 0.005);
		near(percentile_99(&difference), 197 * step, 0.015);
		near(difference.largest, 199 * step, 0.005);
		free(decoder);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(example_of_bt2124), TEST(itp_is_within_a_hundredth), TEST(pairs_of_ciede2000),
		TEST(sdr_follows_the_edid), TEST(hdr_is_clipped_to_the_edid),
		TEST(cta_blocks_in_displayid),
		TEST(a_monitor_ignores_what_it_lacks), TEST(silent_edids), TEST(any_edid_gives_light),
		TEST(tags_give_light), TEST(ffmpeg_agrees), TEST(icc_profiles_give_light),
		TEST(any_tags_give_a_difference), TEST(statistics),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
