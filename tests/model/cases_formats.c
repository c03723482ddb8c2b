// SPDX-License-Identifier: GPL-2.0
/* What comes in and what goes out: formats, YCbCr, writeback and the CRC. */
#include <math.h>

#include "cases.h"

/* Noise, cropped so that it starts and ends inside a block of any format. */
static struct model_plane *show_odd_crop(struct model_scene *scene, const char *format)
{
	struct model_plane *plane = case_show(scene, case_noise(format, 47, 13));

	scene->width = 42;
	scene->height = 10;
	plane->src_x = 5 << 16;
	plane->src_y = 3 << 16;
	plane->src_w = scene->width << 16;
	plane->src_h = scene->height << 16;
	plane->dst_w = scene->width;
	plane->dst_h = scene->height;
	return plane;
}

void formats_read(void)
{
	const struct model_format *format;
	struct model_scene scene;

	for_each_model_format(format) {
		struct model_plane *plane = show_odd_crop(&scene, format->name);

		/* Coverage shows alpha, and shows it if unused bits are taken for alpha. */
		plane->blend = MODEL_COVERAGE;
		plane->pipeline = format->ycbcr;
		scene.background[1] = 0xffff;
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

void formats_every_code(void)
{
	const struct model_format *format;
	struct model_scene scene;

	for_each_model_format(format) {
		case_show(&scene, case_ramp(format->name))->pipeline = format->ycbcr;
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

static void round_trip(const struct model_format *format)
{
	struct model_image source = case_ramp(format->name);
	struct model_image target = case_image(format->name, source.width, source.height);
	struct model_scene scene;

	case_show(&scene, source)->blend = MODEL_PREMULTIPLIED;
	case_render(&scene, &target, 0);
	for (uint32_t i = 0; i < 3 * source.width * source.height; i++) {
		uint32_t x = i / 3 % source.width, y = i / 3 / source.width;
		uint32_t in = model_get(&source, x, y, i % 3);
		uint32_t out = model_get(&target, x, y, i % 3);

		/* Half floats outside [0, 1] are clamped, which is a change. */
		if (in != out && !(format->half && in > model_half_nearest(1))) {
			case_fail(&scene, "code %#x comes back as %#x", in, out);
			break;
		}
	}
	model_image_free(&target);
	model_scene_free(&scene);
}

void formats_round_trip(void)
{
	const struct model_format *format;

	for_each_model_format(format)
		if (format->writable && !format->ycbcr)
			round_trip(format);
	case_finish();
}

/* VKMS is a step of 8 bits out in limited range and at 10 bits. */
void ycbcr_conversions(void)
{
	const struct model_format *format;
	struct model_scene scene;

	for_each_model_format(format) {
		for (unsigned int i = 0; format->ycbcr && i < 2 * MODEL_ENCODINGS; i++) {
			struct model_plane *plane;

			if (test_backend->thorough && format->channel[0].bits <= 12)
				plane = case_show(&scene, case_ramp(format->name));
			else
				plane = show_odd_crop(&scene, format->name);
			plane->encoding = i / 2;
			plane->full_range = i % 2;
			case_expect_in(&scene, "ABGR16161616", MODEL_BOUND_STAGE);
			if (test_backend->thorough)
				case_expect_in(&scene, "XRGB8888", MODEL_BOUND_STAGE);
			model_scene_free(&scene);
		}
	}
	case_finish();
}

static void black_and_white(const char *format, enum model_encoding encoding, bool full_range)
{
	struct model_image source = case_image(format, 2, 1);
	unsigned int extra = source.format->channel[0].bits - 8;
	struct model_scene scene;
	struct model_plane *plane = case_show(&scene, source);

	for (uint32_t x = 0; x < 2; x++) {
		model_put(&source, x, 0, 0, full_range ? x * UINT16_MAX : (16 + 219 * x) << extra);
		model_put(&source, x, 0, 1, 128 << extra);
		model_put(&source, x, 0, 2, 128 << extra);
	}
	plane->encoding = encoding;
	plane->full_range = full_range;
	/* Only the very code is this close. */
	case_expect(&scene, 0.01);
}

void ycbcr_black_and_white(void)
{
	static const char * const formats[] = { "NV12", "P010", "P012", "P016" };

	for (size_t f = 0; f < ARRAY_SIZE(formats); f++)
		for (unsigned int i = 0; i < 2 * MODEL_ENCODINGS; i++)
			black_and_white(formats[f], i / 2, i % 2);
	case_finish();
}

/* NaN, infinities, negatives and subnormals, in colour and in alpha. */
void half_floats(void)
{
	static const uint16_t special[] = {
		0x7c00, 0xfc00, 0x7e00, 0xfe00, 0x7c01, 0xffff, 0x8000, 0x0001, 0x7bff, 0xfbff,
	};
	static const double factors[] = { 1, -1, 1.0 / 128, -1.0 / 128, 4096 };
	struct model_scene scene;

	for (size_t i = 0; i <= ARRAY_SIZE(factors); i++) {
		struct model_image image = case_ramp("ABGR16161616F");
		struct model_plane *plane = case_show(&scene, image);

		for (uint32_t x = 0; x < ARRAY_SIZE(special); x++)
			model_put(&image, x, 1, MODEL_RED, special[x]);
		if (i < ARRAY_SIZE(factors)) {
			model_add_op(plane, model_multiplier_op(factors[i]));
		} else {
			for (uint32_t at = 0; at < image.width * image.height; at++) {
				uint32_t x = at % image.width, y = at / image.width;

				model_put(&image, x, y, MODEL_ALPHA, model_get(&image, x, y, 0));
			}
			plane->blend = MODEL_COVERAGE;
			scene.background[2] = 0xc000;
		}
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

void writeback_formats(void)
{
	const struct model_format *format;
	struct model_scene scenes[3];

	case_show(&scenes[0], case_ramp("XRGB16161616"));
	case_show(&scenes[1], case_noise("ARGB8888", 35, 7));
	case_show(&scenes[2], case_noise("XBGR2101010", 1, 1));
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		for_each_model_format(format)
			if (format->writable)
				case_expect_in(&scenes[i], format->name, MODEL_BOUND_STAGE);
		model_scene_free(&scenes[i]);
	}
	case_finish();
}

void writeback_scaled(void)
{
	static const char * const formats[] = { "XRGB16161616", "XRGB8888", "NV12", "P010" };
	static const uint32_t sizes[][2] = {
		{ 3, 2 }, { 12, 8 }, { 23, 17 }, { 24, 5 }, { 49, 16 }, { 1536, 3 }, { 3, 1024 },
	};
	struct model_scene scene;

	case_show(&scene, case_noise("XBGR16161616", 24, 16));
	for (size_t i = 0; i < ARRAY_SIZE(sizes) * ARRAY_SIZE(formats); i++) {
		const uint32_t *size = sizes[i / ARRAY_SIZE(formats)];
		struct model_image target = case_image(formats[i % ARRAY_SIZE(formats)], size[0],
						       size[1]);
		uint32_t crc = case_render(&scene, &target, 16);

		case_compare(&scene, &target, 1, MODEL_BOUND_STAGE);
		if (crc != model_crc(&scene.planes[0].image, 16))
			case_fail(&scene, "scaling to %ux%u changes the CRC", size[0], size[1]);
		model_image_free(&target);
	}
	model_scene_free(&scene);
	case_finish();
}

/* Noise of 16 bits in which no code is so near a tie at @bpc that either side would do. */
static struct model_image noise_without_ties(unsigned int bpc)
{
	struct model_image image = case_image("XRGB16161616", 45, 19);

	for (uint32_t i = 0; i < 3 * image.width * image.height; i++) {
		double step = 65535.0 / ((1 << bpc) - 1);
		uint16_t code;

		do
			code = model_random(&case_rng);
		while (fabs(fmod(code, step) - step / 2) < 0.5);
		model_put(&image, i / 3 % image.width, i / 3 / image.width, i % 3, code);
	}
	return image;
}

void crc_depths(void)
{
	for (unsigned int bpc = test_backend->shallow_links ? 6 : 8; bpc <= 16; bpc++) {
		struct model_image source = noise_without_ties(bpc);
		struct model_image target = case_image("RGB565", source.width, source.height);
		uint32_t want = model_crc(&source, bpc);
		struct model_scene scene;

		case_show(&scene, source);
		for (int writeback = 0; writeback < 2; writeback++) {
			struct model_image *output = writeback ? &target : NULL;
			const char *with = writeback ? "with" : "without";
			uint32_t got = case_render(&scene, output, bpc);

			if (got != want)
				case_fail(&scene, "the %u-bit CRC %s writeback is %08x, not %08x",
					  bpc, with, got, want);
		}
		model_image_free(&target);
		model_scene_free(&scene);
	}
	case_finish();
}
