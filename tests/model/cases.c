// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cases.h"

#define MAX_REPORTS 8

const struct test_backend *test_backend;
uint64_t case_rng;

static unsigned int frames, comparisons, failures;
static double worst;

struct model_image case_image(const char *name, uint32_t width, uint32_t height)
{
	const struct model_format *format = model_format_named(name);

	check(format, "the model has no format %s", name);
	return model_image_new(format, width, height, &case_rng);
}

struct model_image case_noise(const char *format, uint32_t width, uint32_t height)
{
	struct model_image image = case_image(format, width, height);

	model_image_noise(&image, &case_rng);
	return image;
}

/* The @i'th of @count codes that stand for @codes of them. */
static uint32_t sample_code(uint32_t i, uint32_t count, uint32_t codes)
{
	if (count >= codes || i < count / 8)
		return i % codes;
	if (count - i <= count / 32)
		return codes - (count - i);
	return model_random_int(&case_rng, 0, codes - 1);
}

struct model_image case_ramp(const char *name)
{
	const struct model_format *format = model_format_named(name);
	uint32_t count = 1 << format->channel[MODEL_RED].bits, width;
	struct model_image image;

	if (count < 256)
		count = 256;
	if (count > 1024 && !test_backend->thorough)
		count = 1024;
	width = count > 1024 ? 256 : 32;
	image = case_image(name, width * format->hsub, count / width * format->vsub);

	for (unsigned int c = 0; c < 3 && format->channel[c].bits; c++) {
		uint32_t across = c ? format->hsub : 1, down = c ? format->vsub : 1, i = 0;

		/* Odd factors shuffle the channels against each other, and keep 0 first. */
		for (uint32_t y = 0; y < image.height; y += down)
			for (uint32_t x = 0; x < image.width; x += across)
				model_put(&image, x, y, c,
					  sample_code(i++ * (1 + 20254 * c) % count, count,
						      1 << format->channel[c].bits));
	}
	for (uint32_t i = 0; format->channel[MODEL_ALPHA].bits && i < count; i++)
		model_put(&image, i % width, i / width, MODEL_ALPHA,
			  format->half ? model_half_nearest(1) : UINT16_MAX);
	return image;
}

struct model_plane *case_show(struct model_scene *scene, struct model_image image)
{
	*scene = (struct model_scene){ .width = image.width, .height = image.height };
	model_add_plane(scene, image)->blend = MODEL_BLEND_NONE;
	return &scene->planes[0];
}

void case_fail(const struct model_scene *scene, const char *why, ...)
{
	va_list args;

	if (++failures > MAX_REPORTS)
		return;
	fputs("# ", stdout);
	va_start(args, why);
	vprintf(why, args);
	va_end(args);
	putchar('\n');
	model_scene_print(scene);
}

uint32_t case_render(const struct model_scene *scene, struct model_image *target, unsigned int bpc)
{
	/* No two frames in a row start alike, so a byte that is not written shows. */
	uint8_t filler = 0x5a + 37 * frames++;
	uint32_t crc;

	if (target)
		model_image_fill(target, filler);
	crc = test_backend->render(scene, target, bpc);
	if (target && !model_padding_is(target, filler))
		case_fail(scene, "the padding of a %ux%u %s target was written", target->width,
			  target->height, target->format->name);
	return crc;
}

void case_compare(const struct model_scene *scene, const struct model_image *target,
		  unsigned int stride, double bound)
{
	struct model_error error = model_compare(scene, target, stride);

	comparisons++;
	if (error.steps > worst)
		worst = error.steps;
	if (!(error.steps <= bound))
		case_fail(scene,
			  "%ux%u %s, channel %u at %u,%u: %.7f, not %.7f; %.2f steps, bound %.2f",
			  target->width, target->height, target->format->name, error.channel,
			  error.x, error.y, error.got, error.want, error.steps, bound);
}

void case_expect_in(const struct model_scene *scene, const char *format, double bound)
{
	struct model_image target = case_image(format, scene->width, scene->height);

	case_render(scene, &target, 0);
	case_compare(scene, &target, 1, bound);
	model_image_free(&target);
}

void case_expect(struct model_scene *scene, double bound)
{
	case_expect_in(scene, "ABGR16161616", bound);
	model_scene_free(scene);
}

void case_expect_same(const struct model_case *c, uint32_t crc, const char *how)
{
	const struct model_image *first = &c->target;
	struct model_image second = case_image(first->format->name, first->width, first->height);
	uint32_t again = case_render(&c->scene, &second, c->bpc);
	int row = model_images_differ(first, &second);

	if (row >= 0)
		case_fail(&c->scene, "%s: row %d of a %ux%u %s target changes", how, row,
			  first->width, first->height, first->format->name);
	else if (again != crc)
		case_fail(&c->scene, "%s: the %u-bit CRC is %08x, and was %08x", how, c->bpc, again,
			  crc);
	model_image_free(&second);
}

static uint64_t number_from(const char *variable, uint64_t otherwise)
{
	const char *text = getenv(variable);
	uint64_t number;
	char *end;

	if (!text)
		return otherwise;
	number = strtoull(text, &end, 0);
	check(*text >= '0' && *text <= '9' && !*end, "%s is not a number: %s", variable, text);
	return number;
}

static const char *seeded_test;
static uint64_t running_seed;

void case_print_repeat(void)
{
	if (seeded_test)
		test_note("to repeat: %s -- env VCKMS_SEED=%" PRIu64 " VCKMS_SCENES=1 %s%s %s",
			  test_backend->launcher, running_seed, test_backend->emulator ?: "",
			  program_invocation_name, seeded_test);
}

/* AddressSanitizer calls this before it reports. */
void __asan_on_error(void)
{
	case_print_repeat();
}

void case_each_seed(const char *test, unsigned int count, void (*run)(uint64_t seed))
{
	seeded_test = test;
	running_seed = number_from("VCKMS_SEED", 1);
	for (uint64_t left = number_from("VCKMS_SCENES", count); left; left--, running_seed++) {
		unsigned int before = failures;

		case_rng = ~running_seed;
		run(running_seed);
		if (failures > before && before < MAX_REPORTS)
			case_print_repeat();
	}
	seeded_test = NULL;
}

void case_finish(void)
{
	if (comparisons)
		test_note("%u frames, worst error %.3f steps of 16 bits", frames, worst);
	else
		test_note("%u frames", frames);
	check(frames, "nothing was rendered");
	check(!failures, "%u failures", failures);
}

int cases_main(int argc, char **argv, const struct test *tests, size_t count)
{
	static const struct test shared[] = {
		TEST(formats_read), TEST(formats_every_code), TEST(formats_round_trip),
		TEST(ycbcr_conversions), TEST(ycbcr_black_and_white), TEST(half_floats),
		TEST(writeback_formats), TEST(writeback_scaled), TEST(crc_depths), TEST(curves),
		TEST(curves_there_and_back), TEST(multipliers), TEST(matrices), TEST(plane_luts),
		TEST(crtc_operations), TEST(working_range), TEST(saturation),
		TEST(negative_into_curves), TEST(chains), TEST(blend_modes),
		TEST(blend_saturates), TEST(background), TEST(orientations), TEST(scaling),
		TEST(crop_hides_border), TEST(random_scenes), TEST(traces),
	};
	struct test all[ARRAY_SIZE(shared) + count];

	memcpy(all, shared, sizeof(shared));
	memcpy(all + ARRAY_SIZE(shared), tests, count * sizeof(*tests));
	return test_main(argc, argv, all, ARRAY_SIZE(shared) + count);
}
