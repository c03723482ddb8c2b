// SPDX-License-Identifier: GPL-2.0
/* vckmsctl's PNGs, read back by ffmpeg. */
#include "common.h"
#include "picture/picture.h"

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
	const char *error = read_frame(in, &frame) ?: write_screenshot(&frame, out);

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

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(sdr),
		TEST(pq_with_metadata),
		TEST(hlg_with_unknown_metadata),
		TEST(bad_frames),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
