// SPDX-License-Identifier: GPL-2.0
/* vckmsctl's PNGs, read back by ffmpeg and libpng, and what the tags of a picture agree with. */
#include <zlib.h>

#include "common.h"
#include "picture/reference.h"
#include "splitmix.h"

/* Two pixels, whose first bytes a careless reader would take for more of the header. */
#define PIXELS "\n#\x80\x01\xff\xff \x02\x12\x34\xab\xcd"
#define BODY "2 1\n65535\n" PIXELS

static char png[1024];
static size_t png_size;

static const char *convert(const char *ppm)
{
	FILE *in = fmemopen((void *)ppm, strlen(ppm), "r");
	FILE *out = fmemopen(png, sizeof(png), "w");
	struct frame frame = {};
	const char *error = open_frame(in, &frame);
	struct picture picture = frame_picture(&frame);

	error = error ?: write_png(&picture, out) ?: frame.error;
	png_size = ftell(out);
	free(frame.pixels);
	fclose(in);
	fclose(out);
	return error;
}

#define has(literal) memmem(png, png_size, literal, sizeof(literal) - 1)

static void check_decodes(const char *ppm, const char *const *tags)
{
	const char *output = convert(ppm);
	int status;

	check(!output, "%s", output);
	output = run_on(png, png_size, "ffmpeg -v error -i $FILE -f rawvideo -pix_fmt rgb48be -",
			&status);
	check(!status && !strcmp(output, PIXELS), "the pixels changed");
	output = run_on(png, png_size, "ffprobe -v error -show_frames $FILE", &status);
	for (; *tags; tags++)
		check(strstr(output, *tags), "no %s in:\n%s", *tags, output);
}

static void sdr(void)
{
	static const char *const tags[] = { "=bt709", "=iec61966-2-1", NULL };

	check_decodes("P6\n# active 1\n# colorspace Default\n# eotf none\n" BODY, tags);
	check(has("sRGB") && !has("cICP"), "wrong chunks");
}

static void pq_with_metadata(void)
{
	static const char *const tags[] = {
		"color_primaries=bt2020", "color_transfer=smpte2084", "color_range=pc",
		"red_x=35400/50000", "green_y=39850/50000", "blue_x=6550/50000",
		"white_point_y=16450/50000", "max_luminance=10000000/10000",
		"min_luminance=50/10000", "max_content=900", "max_average=400", NULL
	};

	/* Green, blue, red, as HEVC orders them. */
	check_decodes("P6\n# colorspace BT2020_RGB\n# eotf pq\n"
		      "# primaries 8500 39850 6550 2300 35400 14600\n# white_point 15635 16450\n"
		      "# max_luminance 1000\n# min_luminance 50\n# max_cll 900\n# max_fall 400\n"
		      BODY, tags);
	check(!has("sRGB"), "it claims to be sRGB too");
}

static void hlg_with_unknown_metadata(void)
{
	check(!convert("P6\n# colorspace DCI-P3_RGB_D65\n# eotf hlg\n# max_luminance 0\n" BODY),
	      "refused");
	check(has("cICP\x0c\x12\x00\x01") && !has("mDCV") && !has("cLLI"),
	      "wrong chunks");
}

static void bad_frames(void)
{
	static const char *const frames[] = {
		"P5\n" BODY, "P6\n# eotf pq", "P6\n2 1\n255\n" PIXELS, "P6\n2 2\n65535\n" PIXELS,
		"P6\n0 1\n65535\n", "P6\n8193 1\n65535\n" PIXELS,
	};

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		check(convert(frames[i]), "frame %zu was accepted", i);
}

/* Each run of rows is flat, grainy or noise, so that the compression changes between bands. */
static void fill(struct frame *frame, uint64_t *seed)
{
	static const uint8_t masks[] = { 0, 0x01, 0x0f, 0xff };
	size_t size = frame->width * BYTES_PER_PIXEL;
	uint8_t mask = 0;

	for (size_t y = 0; y < frame->height; y++) {
		if (splitmix(seed) % (200000 / size + 1) == 0)
			mask = masks[splitmix(seed) % ARRAY_SIZE(masks)];
		for (size_t i = 0; i < size; i++)
			frame->pixels[y * size + i] = i / 64 + (splitmix(seed) & mask);
	}
}

static void random_frames_come_back(void)
{
	for (uint64_t n = 0, seed = 1; n < 24; n++) {
		unsigned int width = n < 2 ? 1 + n * (VCKMS_MAX_SIZE - 1) : 1 + splitmix(&seed) % 3000;
		size_t size = width * BYTES_PER_PIXEL;
		struct frame frame = { .width = width, .height = 1 + splitmix(&seed) % 40 + 1500000 / (size + 200) };
		struct picture picture = frame_picture(&frame);
		struct reference back;
		FILE *file = tmpfile();

		test_context("frame %d, of %ux%u", (int)n, frame.width, frame.height);
		frame.pixels = malloc(size * frame.height);
		frame.rows = frame.height;
		fill(&frame, &seed);
		picture.hurried = n % 2;
		if (n % 6 == 5)
			write_ppm(&frame, file);
		else
			check(!write_png(&picture, file), "no PNG");

		rewind(file);
		check(open_reference(&back, file) && back.width == width && back.height == frame.height &&
		      back.deep && back.channels == 3, "the header changed: %s", back.error);
		for (size_t y = n % 3 ? 0 : frame.height / 2; y < frame.height; y++) {
			const uint8_t *row = reference_row(&back, y);

			check(row && !memcmp(row, frame.pixels + y * size, size), "row %zu: %s", y, back.error);
		}
		close_reference(&back);
		free(frame.pixels);
		fclose(file);
	}
}

static bool open_png(struct reference *reference)
{
	FILE *file = fmemopen(png, png_size, "r");
	bool opened = open_reference(reference, file);

	close_reference(reference);
	fclose(file);
	return opened;
}

static bool agrees(const char *comments)
{
	FILE *file = tmpfile();
	struct reference reference;
	struct frame frame = {};

	fprintf(file, "P6\n%s" BODY, comments);
	rewind(file);
	check(!read_frame(file, &frame) && open_png(&reference), "%s", reference.error);
	free(frame.pixels);
	fclose(file);
	return !disagreement(&reference.tags, &frame.signal);
}

#define SIGNAL(colorspace, eotf) "# colorspace " colorspace "\n# eotf " eotf "\n"
#define HDR10 SIGNAL("BT2020_RGB", "pq")

enum { SDR, OPRGB, P3, THEATER, WIDE, PQ_709, HLG, PQ };

static const char *const signals[] = {
	[SDR] = SIGNAL("Default", "none"), [OPRGB] = SIGNAL("opRGB", "none"),
	[P3] = SIGNAL("DCI-P3_RGB_D65", "sdr"), [THEATER] = SIGNAL("DCI-P3_RGB_Theater", "none"),
	[WIDE] = SIGNAL("BT2020_YCC", "none"), [PQ_709] = SIGNAL("Default", "pq"),
	[HLG] = SIGNAL("BT2020_RGB", "hlg"), [PQ] = HDR10,
	/* These have more metadata than PQ. */
	HDR10 "# max_cll 900\n", HDR10 "# max_cll 901\n",
	HDR10 "# white_point 1 1\n# max_luminance 900\n", HDR10 "# white_point 1 1\n# max_luminance 901\n",
};

static void a_screenshot_agrees_only_with_its_signal(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		char ppm[256];

		snprintf(ppm, sizeof(ppm), "P6\n%s" BODY, signals[i]);
		check(!convert(ppm), "refused");
		for (size_t j = 0; j < ARRAY_SIZE(signals); j++)
			check(agrees(signals[j]) == (i == j || (i == PQ && j > PQ)),
			      "a picture of\n%sand the signal\n%s", signals[i], signals[j]);
	}
}

/* Makes a PNG of one pixel, with one more chunk, as another program might. */
static void write_tagged(const char *name, const void *data, size_t size)
{
	png_structp writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(writer);
	FILE *out = fmemopen(png, sizeof(png), "w");

	png_init_io(writer, out);
	png_set_IHDR(writer, info, 1, 1, 8, PNG_COLOR_TYPE_RGB, 0, 0, 0);
	if (!strcmp(name, "iCCP"))
		png_set_iCCP(writer, info, "profile", 0, data, size);
	png_write_info(writer, info);
	if (strcmp(name, "iCCP"))
		png_write_chunk(writer, (png_const_bytep)name, data, size);
	png_write_row(writer, (png_const_bytep)"rgb");
	png_destroy_write_struct(&writer, &info);
	png_size = ftell(out);
	fclose(out);
}

/* Bit N of @wanted tells whether the PNG agrees with signal N. */
static void check_agreement(unsigned int wanted)
{
	for (int i = 0; i <= PQ; i++)
		check(agrees(signals[i]) == (wanted >> i & 1), "wrong for the signal\n%s", signals[i]);
}

static void tags_of_other_programs_count(void)
{
	static const struct {
		const char *name, *data;
		unsigned int size, agreement;
	} cases[] = {
		{ "teXt", "", 0, 0xff },
		{ "sRGB", "\0", 1, 1 << SDR },
		{ "gAMA", "\0\0\xb1\x8f", 4, (1 << PQ_709) - 1 },
		{ "gAMA", "\0\1\x86\xa0", 4, 0 },
		{ "cICP", "\1\1\0\1", 4, 1 << SDR },
		{ "cICP", "\2\x10\0\1", 4, 1 << PQ_709 | 1 << PQ },
		{ "cICP", "\x09\x10\0\0", 4, 0 },
		{ "cICP", "\x16\1\0\1", 4, 0 },
	};
	struct reference reference;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		test_context("case %zu", i);
		write_tagged(cases[i].name, cases[i].data, cases[i].size);
		check_agreement(cases[i].agreement);
	}

	write_tagged("cICP", "\x09\x10\0", 3);
	check(!open_png(&reference), "a short tag was taken");
	write_tagged("cICP", "\x09\x10\0\1", 4);
	((char *)has("cICP"))[5]++;
	check(!open_png(&reference), "a damaged tag was taken");
}

static void write_profile(const char *tag, uint32_t value)
{
	uint8_t profile[256] = { [8] = 2, [131] = 1, [139] = 144, [143] = 20 };
	uint64_t seed = 1;

	png_save_uint_32(profile, sizeof(profile));
	memcpy(profile + 12, "mntrRGB XYZ ", 12);
	memcpy(profile + 36, "acsp", 4);
	memcpy(profile + 68, "\0\0\xf6\xd6\0\1\0\0\0\0\xd3\x2d", 12);
	memcpy(profile + 132, tag, 4);
	png_save_uint_32(profile + 152, value);
	/* libpng does not read a profile that is shorter than any real one once it is compressed. */
	for (size_t i = 164; i < sizeof(profile); i++)
		profile[i] = splitmix(&seed);
	write_tagged("iCCP", profile, sizeof(profile));
}

/* The values of red are those in the usual profiles of sRGB and Display P3. */
static void icc_profiles_count(void)
{
	struct reference reference;

	write_tagged("iCCp", "damaged\0\0not deflated", 21);
	memcpy((char *)has("iCCp"), "iCCP", 4);
	png_save_uint_32((png_bytep)has("iCCP") + 25, crc32(0, (png_bytep)has("iCCP"), 25));
	check(!open_png(&reference), "a damaged profile counts as none");

	write_profile("rXYZ", 0x6fa2);
	check_agreement(1 << SDR);
	write_profile("rXYZ", 0x83df);
	check_agreement(1 << P3);
	write_profile("cicp", 0x09100001);
	check_agreement(1 << PQ);
}

static void interlaced_and_grey_pictures_are_read(void)
{
	static const char *const options[] = { "-flags +ildct", "-pix_fmt gray" };

	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		struct reference reference;
		uint8_t grey[11 * 13];
		char command[200];
		int status;
		FILE *file;

		for (size_t j = 0; j < sizeof(grey); j++)
			grey[j] = j;
		snprintf(command, sizeof(command),
			 "ffmpeg -v error -f rawvideo -s 11x13 -pix_fmt gray -i $FILE %s -c png -f image2pipe -",
			 options[i]);
		file = fmemopen(run_on(grey, sizeof(grey), command, &status), 4096, "r");
		check(!status && open_reference(&reference, file), "%s: %s", options[i], reference.error);
		check((reference.passes > 1) == !i, "%s gives %d passes", options[i], reference.passes);
		for (int y = 2; y < 13; y += 5) {
			const uint8_t *row = reference_row(&reference, y);

			check(row && row[(10 * reference.channels + 1) << reference.deep] == 11 * y + 10,
			      "%s: row %d is wrong", options[i], y);
		}
		close_reference(&reference);
		fclose(file);
	}
}

/* The sanitizers see whether a reader leaves its memory. */
static void damaged_input_is_refused_or_read(void)
{
	static const char ppm[] = "P6\n" HDR10 "# mode 2x1@60\n# primaries 1 2 3 4 5 6\n" BODY;
	unsigned int opened = 0, found = 0;

	for (uint64_t n = 0, seed = 1; n < 3000; n++) {
		size_t size = 120 + splitmix(&seed) % 60;
		uint8_t *profile = calloc(size, 1);
		struct reference reference;
		struct tags tags = {};
		FILE *file;

		if (size >= 144) {
			png_save_uint_32(profile + 128, splitmix(&seed));
			memcpy(profile + 132, n % 2 ? "cicp" : "rXYZ", 4);
			png_save_uint_32(profile + 136, n % 3 ? size - splitmix(&seed) % 20 : -(n % 20));
		}
		add_icc_profile(&tags, profile, size);
		found += !tags.profile[1];
		free(profile);

		check(!convert(ppm), "refused");
		if (n % 2)
			png_size = snprintf(png, sizeof(png), "%s", ppm);
		png[splitmix(&seed) % png_size] = n % 4 < 2 ? splitmix(&seed) : '0' + n % 10;
		file = fmemopen(png, png_size, "r");
		if (open_reference(&reference, file))
			opened += !!reference_row(&reference, reference.height - 1);
		close_reference(&reference);
		fclose(file);
	}
	check(opened > 100 && opened < 2000 && found > 100, "%u were read, %u had a tag", opened, found);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(sdr),
		TEST(pq_with_metadata),
		TEST(hlg_with_unknown_metadata),
		TEST(bad_frames),
		TEST(random_frames_come_back),
		TEST(a_screenshot_agrees_only_with_its_signal),
		TEST(tags_of_other_programs_count),
		TEST(icc_profiles_count),
		TEST(interlaced_and_grey_pictures_are_read),
		TEST(damaged_input_is_refused_or_read),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
