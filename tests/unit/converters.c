// SPDX-License-Identifier: GPL-2.0
/*
 * The readers against frames that ffmpeg and GStreamer make, so that they meet
 * somebody else's reading of each layout. A converter is given planar noise and
 * packs it; src/pixel/ must show the same noise. The model's table supplies only
 * the sizes, the subsampling and the depths.
 */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "engine.h"
#include "host.h"

/* Every row of every format is then a multiple of 4 bytes, so GStreamer pads none. */
#define WIDTH	96
#define HEIGHT	8
#define PIXELS	(WIDTH * HEIGHT)

enum tool { FFMPEG, GSTREAMER };

static const struct names {
	const char *drm, *tool[2];
} names[] = {
	{ "R1", { "monob" } },
	{ "R8", { "gray", "GRAY8" } },
	{ "RGB332", { "rgb8" } },
	{ "XRGB4444", { "rgb444le" } },
	{ "XBGR4444", { "bgr444le" } },
	{ "XRGB1555", { "rgb555le", "RGB15" } },
	{ "XBGR1555", { "bgr555le", "BGR15" } },
	{ "RGB565", { "rgb565le", "RGB16" } },
	{ "BGR565", { "bgr565le", "BGR16" } },
	{ "RGB888", { "bgr24", "BGR" } },
	{ "BGR888", { "rgb24", "RGB" } },
	{ "XRGB8888", { "bgr0", "BGRx" } },
	{ "XBGR8888", { "rgb0", "RGBx" } },
	{ "RGBX8888", { "0bgr", "xBGR" } },
	{ "BGRX8888", { "0rgb", "xRGB" } },
	{ "ARGB8888", { "bgra", "BGRA" } },
	{ "ABGR8888", { "rgba", "RGBA" } },
	{ "RGBA8888", { "abgr", "ABGR" } },
	{ "BGRA8888", { "argb", "ARGB" } },
	{ "XRGB2101010", { "x2rgb10le", "BGR10x2_LE" } },
	{ "XBGR2101010", { "x2bgr10le", "RGB10x2_LE" } },
	{ "ARGB2101010", { NULL, "BGR10A2_LE" } },
	{ "ABGR2101010", { NULL, "RGB10A2_LE" } },
	{ "XRGB16161616", { "bgra64le", "BGRA64_LE" } },
	{ "XBGR16161616", { "rgba64le", "RGBA64_LE" } },
	{ "ARGB16161616", { "bgra64le", "BGRA64_LE" } },
	{ "ABGR16161616", { "rgba64le", "RGBA64_LE" } },
	{ "YUYV", { "yuyv422", "YUY2" } },
	{ "YVYU", { "yvyu422", "YVYU" } },
	{ "UYVY", { "uyvy422", "UYVY" } },
	{ "VYUY", { NULL, "VYUY" } },
	{ "Y210", { "y210le", "Y210" } },
	{ "Y212", { "y212le", "Y212_LE" } },
	{ "Y216", { "y216le", "Y216_LE" } },
	{ "AYUV", { "vuya", "VUYA" } },
	{ "XYUV8888", { "vuyx" } },
	{ "XVYU2101010", { "xv30le" } },
	{ "XVYU12_16161616", { "xv36le" } },
	{ "XVYU16161616", { "xv48le" } },
	{ "Y410", { NULL, "Y410" } },
	{ "Y412", { NULL, "Y412_LE" } },
	{ "Y416", { NULL, "Y416_LE" } },
	{ "NV12", { "nv12", "NV12" } },
	{ "NV21", { "nv21", "NV21" } },
	{ "NV16", { "nv16", "NV16" } },
	{ "NV61", { NULL, "NV61" } },
	{ "NV24", { "nv24", "NV24" } },
	{ "NV42", { "nv42" } },
	{ "NV15", { NULL, "NV12_10LE40" } },
	{ "NV20", { NULL, "NV16_10LE40" } },
	{ "P010", { "p010le", "P010_10LE" } },
	{ "P210", { "p210le" } },
	{ "P012", { "p012le", "P012_LE" } },
	{ "P016", { "p016le", "P016_LE" } },
	{ "P030", { NULL, "NV12_10LE32" } },
	{ "YUV410", { "yuv410p", "YUV9" } },
	{ "YVU410", { NULL, "YVU9" } },
	{ "YUV411", { "yuv411p", "Y41B" } },
	{ "YUV420", { "yuv420p", "I420" } },
	{ "YVU420", { NULL, "YV12" } },
	{ "YUV422", { "yuv422p", "Y42B" } },
	{ "YUV444", { "yuv444p", "Y444" } },
	{ "S010", { "yuv420p10le", "I420_10LE" } },
	{ "S210", { "yuv422p10le", "I422_10LE" } },
	{ "S410", { "yuv444p10le", "Y444_10LE" } },
	{ "S012", { "yuv420p12le", "I420_12LE" } },
	{ "S212", { "yuv422p12le", "I422_12LE" } },
	{ "S412", { "yuv444p12le", "Y444_12LE" } },
	{ "S016", { "yuv420p16le" } },
	{ "S216", { "yuv422p16le" } },
	{ "S416", { "yuv444p16le", "Y444_16LE" } },
};

/* Three colour planes and alpha, as codes of the format's own depths. */
struct picture {
	const struct model_format *format;
	uint16_t code[4][PIXELS];
};

static unsigned int depth(const struct model_format *format, unsigned int channel)
{
	return format->channel[format->grey && channel < 3 ? 0 : channel].bits;
}

static double value(const struct picture *picture, unsigned int channel, unsigned int i)
{
	unsigned int bits = depth(picture->format, channel);

	return bits ? picture->code[channel][i] / (double)((1 << bits) - 1) : 1;
}

/* Chroma is even across each subsampled block, so it does not matter where it is sited. */
static void draw(struct picture *picture)
{
	const struct model_format *f = picture->format;

	for (unsigned int c = 0; c < 4; c++) {
		for (unsigned int i = 0; i < PIXELS; i++) {
			unsigned int corner = i - i % f->hsub - i / WIDTH % f->vsub * WIDTH;
			bool chroma = c == 1 || c == 2;
			uint16_t code = model_random(&case_rng) % (1 << depth(f, c));

			if (chroma && f->grey)
				code = picture->code[0][i];
			else if (chroma && corner != i)
				code = picture->code[c][corner];
			picture->code[c][i] = code;
		}
	}
}

/*
 * Y'CbCr is planar and widened by shifting. RGB is interleaved and widened by
 * scaling upwards, so that a converter gets the code back even if it truncates.
 */
static void write_source(FILE *file, const struct picture *picture, unsigned int bits)
{
	const struct model_format *f = picture->format;

	for (unsigned int at = 0; at < (f->grey ? 1 : 4) * PIXELS; at++) {
		bool planar = f->ycbcr || f->grey;
		unsigned int c = planar ? at / PIXELS : at % 4, i = planar ? at % PIXELS : at / 4;
		uint16_t word = ceil(value(picture, c, i) * ((1 << bits) - 1) - 1e-6);

		if (f->ycbcr && c < 3)
			word = picture->code[c][i] << (bits - depth(f, c));
		fputc(word, file);
		if (bits > 8)
			fputc(word >> 8, file);
	}
}

/* Runs a command that reads @input on its standard input and writes exactly one frame. */
[[gnu::format(printf, 3, 4)]]
static void convert(FILE *input, struct model_image *frame, const char *format, ...)
{
	char *command, *line;
	bool whole = true;
	va_list args;
	FILE *output;
	int status;

	va_start(args, format);
	check(vasprintf(&command, format, args) > 0, "out of memory");
	va_end(args);
	check(!fflush(input) && asprintf(&line, "%s </dev/fd/%d", command, fileno(input)) > 0,
	      "writing a frame: %m");
	output = popen(line, "r");
	check(output, "popen: %m");
	for (unsigned int i = 0; i < frame->format->n_memory; i++)
		whole &= fread(frame->memory[i].base, frame->memory[i].size, 1, output) == 1;
	whole &= fgetc(output) == EOF;
	status = pclose(output);
	check(!status, "exit status %d from: %s", WEXITSTATUS(status), command);
	check(whole, "this did not make one frame of %s: %s", frame->format->name, command);
	fclose(input);
	free(command);
	free(line);
}

#define FFMPEG_FROM	"ffmpeg -v error -threads 1 -f rawvideo -s %dx%d -pix_fmt %s -i - "
#define FFMPEG_REPACK	"-sws_flags neighbor+%s -sws_dither none"
#define FFMPEG_TO	" -pix_fmt %s -f rawvideo -"
#define GST_FROM	"gst-launch-1.0 -q fdsrc ! rawvideoparse width=%d height=%d format=%s"
#define GST_REPACK	" ! videoconvert dither=none chroma-mode=none matrix-mode=none"
#define GST_TO		" ! video/x-raw,format=%s ! fdsink"

static struct model_image pack(enum tool tool, const char *name, const struct picture *picture)
{
	static const char * const sources[2][2][2] = {
		[FFMPEG] = { { "rgba", "rgba64le" }, { "yuva444p", "yuva444p16le" } },
		[GSTREAMER] = { { "rgba", "rgba64-le" }, { "a444", "a444-16le" } },
	};
	const struct model_format *f = picture->format;
	struct model_image frame = model_image_new(f, WIDTH, HEIGHT, NULL);
	bool deep = depth(f, 0) > 8;
	const char *source = sources[tool][f->ycbcr][deep];
	FILE *input = tmpfile();

	check(input, "tmpfile: %m");
	write_source(input, picture, deep ? 16 : 8);
	/* ffmpeg's older scaler, the default, takes some RGB through YCbCr and loses bits. */
	if (tool == FFMPEG)
		convert(input, &frame, FFMPEG_FROM FFMPEG_REPACK FFMPEG_TO, WIDTH, HEIGHT,
			f->grey ? "gray" : source,
			f->ycbcr || f->grey ? "accurate_rnd" : "unstable", name);
	else
		convert(input, &frame, GST_FROM GST_REPACK GST_TO, WIDTH, HEIGHT,
			f->grey ? "gray8" : source, name);
	return frame;
}

/* The worst error of @scene against @picture, in codes of the picture's own depth. */
static double worst_error(const struct model_scene *scene, const struct picture *picture)
{
	struct model_image shown = case_image("XRGB16161616", WIDTH, HEIGHT);
	double worst = 0;

	case_render(scene, &shown, 0);
	for (unsigned int at = 0; at < 3 * PIXELS; at++) {
		unsigned int c = at % 3, i = at / 3;
		double got = model_get(&shown, i % WIDTH, i / WIDTH, c) / 65535.0;
		double want = value(picture, c, i);

		if (scene->planes[0].blend == MODEL_COVERAGE)
			want *= value(picture, MODEL_ALPHA, i);
		worst = fmax(worst, fabs(got - want) * ((1 << depth(picture->format, c)) - 1));
	}
	model_image_free(&shown);
	return worst;
}

static void check_layouts(enum tool tool)
{
	for (const struct names *n = names; n < names + ARRAY_SIZE(names); n++) {
		struct picture picture = { .format = model_format_named(n->drm) };
		struct model_scene scene;
		struct model_plane *plane;
		double error;

		if (!n->tool[tool])
			continue;
		draw(&picture);
		plane = case_show(&scene, pack(tool, n->tool[tool], &picture));
		plane->blend = MODEL_COVERAGE;
		plane->pipeline = true;
		error = worst_error(&scene, &picture);
		if (error > (depth(picture.format, 0) == 16 ? MODEL_BOUND_STAGE : 0.5))
			case_fail(&scene, "%s is %.2f codes out", n->tool[tool], error);
		model_scene_free(&scene);
	}
	case_finish();
}

static void ffmpeg_layouts(void)
{
	check_layouts(FFMPEG);
}

static void gstreamer_layouts(void)
{
	check_layouts(GSTREAMER);
}

/* ffmpeg encodes 8-bit RGB at 12 bits, and decoding must find the same codes. */
static void ffmpeg_encodings(void)
{
	static const char * const matrices[MODEL_ENCODINGS] = { "170m", "709", "2020_ncl" };
	const struct model_format *planar = model_format_named("S412");

	for (unsigned int i = 0; i < 2 * MODEL_ENCODINGS; i++) {
		struct picture picture = { .format = model_format_named("RGB888") };
		struct model_image frame = model_image_new(planar, WIDTH, HEIGHT, NULL);
		struct model_scene scene;
		struct model_plane *plane = case_show(&scene, frame);
		FILE *input = tmpfile();
		double error;

		check(input, "tmpfile: %m");
		draw(&picture);
		write_source(input, &picture, 16);
		convert(input, &frame, FFMPEG_FROM "-vf zscale=m=%s:r=%s" FFMPEG_TO, WIDTH, HEIGHT,
			"rgba64le", matrices[i / 2], i % 2 ? "full" : "limited", "yuv444p12le");
		plane->encoding = i / 2;
		plane->full_range = i % 2;
		error = worst_error(&scene, &picture);
		if (error > 0.25)
			case_fail(&scene, "ffmpeg's encoding comes back %.2f codes out", error);
		model_scene_free(&scene);
	}
	case_finish();
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(ffmpeg_layouts), TEST(gstreamer_layouts), TEST(ffmpeg_encodings),
	};

	host_init();
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
