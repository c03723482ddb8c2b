// SPDX-License-Identifier: GPL-2.0
/* vckmsctl's conversion to SDR, held to the standards' formulas, and its videos, to ffmpeg. */
#include <math.h>
#include <unistd.h>

#include "common.h"
#include "picture/picture.h"

/* From ITU-R BT.2087. */
static const double to_bt2020[3][3] = {
	{ 0.6274, 0.3293, 0.0433 }, { 0.0691, 0.9195, 0.0114 }, { 0.0164, 0.0880, 0.8956 },
};

static struct frame new_frame(unsigned int width, const char *colorspace, const char *eotf)
{
	static uint8_t pixels[256 * BYTES_PER_PIXEL];
	struct frame frame = { .width = width, .height = 1, .pixels = pixels };

	snprintf(frame.signal.colorspace, sizeof(frame.signal.colorspace), "%s", colorspace);
	snprintf(frame.signal.eotf, sizeof(frame.signal.eotf), "%s", eotf);
	return frame;
}

static void put(struct frame *frame, unsigned int x, unsigned int channel, double signal)
{
	uint8_t *at = frame->pixels + x * BYTES_PER_PIXEL + 2 * channel;
	long code = lround(65535 * signal);

	at[0] = code >> 8;
	at[1] = code;
}

static uint8_t *convert_to_sdr(struct frame *frame)
{
	struct picture picture = sdr_picture(frame);

	return memcpy(malloc(3 * frame->width), picture.row(picture.source, 0), 3 * frame->width);
}

static double pq(double nits)
{
	double y = pow(nits / 10000, 0.1593017578125);

	return pow((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y), 78.84375);
}

static double srgb_light(unsigned int code)
{
	return code <= 10 ? code / 255.0 / 12.92 : pow((code / 255.0 + 0.055) / 1.055, 2.4);
}

static unsigned int test_color(unsigned int x, unsigned int channel)
{
	return channel == 0 ? x : channel == 1 ? 255 - x : x * 7 % 256;
}

static void desktop_comes_back(void)
{
	struct frame frame = new_frame(256, "BT2020_RGB", "pq");
	uint8_t *rgb;

	for (unsigned int i = 0; i < 3 * 256; i++) {
		double light = 0;

		for (unsigned int c = 0; c < 3; c++)
			light += to_bt2020[i % 3][c] * srgb_light(test_color(i / 3, c));
		put(&frame, i / 3, i % 3, pq(203 * light));
	}
	rgb = convert_to_sdr(&frame);
	for (unsigned int i = 0; i < 3 * 256; i++)
		check(abs(rgb[i] - (int)test_color(i / 3, i % 3)) <= 1, "pixel %u has %u for %u", i / 3,
		      rgb[i], test_color(i / 3, i % 3));
	free(rgb);
}

static void highlights_keep_their_order(void)
{
	static const double nits[] = { 0, 5, 40, 100, 203, 300, 500, 1000 };
	struct frame frame = new_frame(ARRAY_SIZE(nits), "BT2020_RGB", "pq");
	uint8_t *rgb;

	for (unsigned int i = 0; i < 3 * ARRAY_SIZE(nits); i++)
		put(&frame, i / 3, i % 3, pq(nits[i / 3]));
	rgb = convert_to_sdr(&frame);
	for (unsigned int i = 1; i < ARRAY_SIZE(nits); i++)
		check(rgb[3 * i] > rgb[3 * i - 3] && rgb[3 * i] == rgb[3 * i + 2],
		      "%g cd/m2 gives %u %u %u", nits[i], rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]);
	check(!rgb[0] && fabs(srgb_light(rgb[3 * 3]) - 100.0 / 203) < 0.005, "the mid-tones moved");
	check(rgb[3 * 4] >= 235 && rgb[3 * 7] == 255, "white is %u and the peak %u", rgb[3 * 4],
	      rgb[3 * 7]);
	free(rgb);
}

/* BT.2408 has reference white at 75% of HLG, and a grey card of 26 cd/m2 at 38%. */
static void hlg_levels(void)
{
	struct frame frame = new_frame(2, "BT2020_RGB", "hlg");
	uint8_t *rgb;

	for (unsigned int i = 0; i < 6; i++)
		put(&frame, i / 3, i % 3, i < 3 ? 0.75 : 0.38);
	rgb = convert_to_sdr(&frame);
	check(rgb[1] == 255 && fabs(203 * srgb_light(rgb[4]) - 26) < 0.5, "they give %u and %u",
	      rgb[1], rgb[4]);
	free(rgb);
}

static void wide_gamuts_keep_white(void)
{
	static const char *const names[] = {
		"BT2020_RGB", "DCI-P3_RGB_D65", "DCI-P3_RGB_Theater", "opRGB", "Default",
	};

	for (size_t n = 0; n < ARRAY_SIZE(names); n++) {
		struct frame frame = new_frame(2, names[n], "none");
		uint8_t *rgb;

		for (unsigned int i = 0; i < 6; i++)
			put(&frame, i / 3, i % 3, i < 3 ? 1 : i == 3 ? 0.6 : 0.4);
		rgb = convert_to_sdr(&frame);
		check(rgb[0] == 255 && rgb[1] == 255 && rgb[2] == 255, "%s changes white", names[n]);
		check((rgb[3] > 153) == !!strcmp(names[n], "Default"), "%s gives a red of %u", names[n],
		      rgb[3]);
		free(rgb);
	}
}

/* The third frame lasts 5 ms, and a modeset precedes the fourth. Each is saved as pngN too. */
static void write_video(void)
{
	static const uint64_t times[] = { 0, 16667, 21667, 4000000001 };
	FILE *video = fopen("run.mkv", "w");

	write_video_header(video, 2, 1);
	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		struct frame frame = new_frame(i == 3 ? 4 : 2, "BT2020_RGB", "pq");
		struct picture picture = frame_picture(&frame);
		FILE *file = fopen((char[]) { 'p', 'n', 'g', '1' + i, 0 }, "w");

		memset(frame.pixels, 'a' + i, frame.width * BYTES_PER_PIXEL);
		check(!write_png(&picture, file), "no PNG");
		start_video_frame(video, times[i], ftell(file));
		check(!write_png(&picture, video) && !fclose(file), "no PNG");
	}
	check(!fclose(video), "run.mkv: %m");
}

/* Runs a command beside a video, in a directory of its own. $DOC is the page on recording. */
static const char *run_on_video(const char *command)
{
	char directory[] = "/tmp/vckms-video-XXXXXX", line[512], *doc = realpath("docs/debugging.md", NULL);
	const char *output;
	int status;

	check(doc && !setenv("DOC", doc, 1) && mkdtemp(directory) && !chdir(directory), "%m");
	free(doc);
	write_video();
	snprintf(line, sizeof(line), "(%s) 2>&1 </dev/null; status=$?; rm -r %s; exit $status", command,
		 directory);
	output = run_on("", 1, line, &status);
	check(!status, "it failed:\n%s", output);
	return output;
}

static void ffprobe_sees_each_frame(void)
{
	const char *output =
		run_on_video("ffprobe -v warning -show_entries frame=pts_time,width,color_transfer -of csv run.mkv");

	check(!strcmp(output, "frame,0.000000,2,smpte2084\nframe,0.016667,2,smpte2084\n"
		      "frame,0.021667,2,smpte2084\nframe,4000.000001,4,smpte2084\n"), "it says:\n%s", output);
}

static void ffmpeg_plays_the_video(void)
{
	const char *output =
		run_on_video("ffmpeg -v error -i run.mkv -frames 3 -fps_mode passthrough -enc_time_base demux -f rawvideo -");

	check(!strcmp(output, "aaaaaaaaaaaabbbbbbbbbbbbcccccccccccc"), "it gives %s", output);
}

static void documented_command_extracts_each_frame_as_it_is(void)
{
	run_on_video("eval \"$(grep '^ffmpeg .*run.mkv' $DOC)\" && [ ! -e frame0005.png ] && for i in 4 3 2 1; do cmp png$i frame000$i.png || exit; done");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(desktop_comes_back), TEST(highlights_keep_their_order), TEST(hlg_levels),
		TEST(wide_gamuts_keep_white), TEST(ffprobe_sees_each_frame),
		TEST(ffmpeg_plays_the_video),
		TEST(documented_command_extracts_each_frame_as_it_is),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
