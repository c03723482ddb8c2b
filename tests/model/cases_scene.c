// SPDX-License-Identifier: GPL-2.0
/* Blending, geometry, and everything at once. */
#include <string.h>

#include "cases.h"

void blend_modes(void)
{
	static const char * const formats[] = {
		"ARGB8888", "ABGR16161616", "ARGB2101010", "ARGB16161616F", "XRGB8888",
	};
	static const uint16_t alphas[] = { 0xffff, 0xfffe, 0x8000, 0x3a71, 1, 0 };
	uint32_t side = test_backend->thorough ? 96 : 20;

	for (unsigned int i = 0; i < ARRAY_SIZE(formats) * ARRAY_SIZE(alphas) * MODEL_BLENDS; i++) {
		const char *format = formats[i / MODEL_BLENDS / ARRAY_SIZE(alphas)];
		const char *below = format[4] == '8' ? "XRGB8888" : "XRGB16161616";
		struct model_scene scene;
		struct model_plane *top;

		case_show(&scene, case_noise(below, side, side));
		top = model_add_plane(&scene, case_noise(format, side, side));
		top->blend = i % MODEL_BLENDS;
		top->alpha = alphas[i / MODEL_BLENDS % ARRAY_SIZE(alphas)];
		if (test_backend->thorough)
			case_expect_in(&scene, "XRGB8888", MODEL_BOUND_STAGE);
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* VKMS wraps where a colour exceeds its alpha. A dark plane on top shows a missing clamp. */
void blend_saturates(void)
{
	for (unsigned int veiled = 0; veiled < 2; veiled++) {
		struct model_scene scene = {
			.width = 256, .height = 2, .background = { 0xffff, 0xc000, 0x4000 },
		};
		struct model_image glow = case_image("ARGB8888", 256, 2);

		model_image_fill(&glow, 0xff);
		for (uint32_t i = 0; i < 512; i++)
			model_put(&glow, i % 256, i / 256, MODEL_ALPHA, i % 256 >> i / 256 * 4);
		model_add_plane(&scene, glow);
		if (veiled)
			model_add_plane(&scene, case_image("XRGB8888", 256, 2))->alpha = 0x8000;
		case_expect_in(&scene, "XRGB8888", MODEL_BOUND_STAGE);
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* With no plane, and with one that is partly or wholly off each edge. */
void background(void)
{
	static const int32_t places[] = { -(1 << 30), -8, -7, 3, 19, 20, 1 << 30 };

	for (size_t i = 0; i <= 2 * ARRAY_SIZE(places); i++) {
		struct model_scene scene = {
			.width = 20, .height = 20, .background = { 0x1234, 0xfedc, 0x8001 },
		};

		if (i < 2 * ARRAY_SIZE(places)) {
			struct model_plane *p = model_add_plane(&scene, case_noise("RGB888", 8, 8));

			*(i % 2 ? &p->dst_x : &p->dst_y) = places[i / 2];
		}
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* The bits of @orientation are the two reflections and the turns. */
static void orient(struct model_plane *plane, unsigned int orientation)
{
	plane->reflect_x = orientation & 1;
	plane->reflect_y = orientation & 2;
	plane->quarter_turns = orientation / 4 % 4;
}

/* Clipped at the top left, so that clipping before turning would show. */
static void show_turned(const struct model_format *format, unsigned int orientation)
{
	struct model_scene scene = { .width = 24, .height = 24 };
	struct model_plane *plane = model_add_plane(&scene, case_noise(format->name, 27, 18));

	orient(plane, orientation);
	plane->blend = MODEL_BLEND_NONE;
	plane->src_x = 3 << 16;
	plane->src_y = 1 << 16;
	plane->src_w = 23 << 16;
	plane->src_h = 15 << 16;
	plane->dst_x = -2;
	plane->dst_y = -3;
	plane->dst_w = plane->quarter_turns % 2 ? 15 : 23;
	plane->dst_h = plane->quarter_turns % 2 ? 23 : 15;
	case_expect(&scene, MODEL_BOUND_STAGE);
}

void orientations(void)
{
	const struct model_format *format;
	unsigned int next = 0;

	for_each_model_format(format)
		for (unsigned int i = 0; i < (test_backend->thorough ? 16 : 1); i++)
			show_turned(format, next++);
	case_finish();
}

void scaling(void)
{
	/* A source span in 16.16 and its destination; halves and thirds put centres on edges. */
	static const struct { uint32_t start, length, pixels; } spans[] = {
		{ 0, 0x100000, 32 }, { 0, 0x200000, 16 }, { 0x10000, 0x800000, 16 },
		{ 0, 0x20000, 3 }, { 0x8000, 0x110000, 17 }, { 0x2c000, 0x8000, 32 },
		{ 0x13579, 0x1d2468, 23 }, { 0xffff, 0x70002, 31 }, { 0x20000, 0x130000, 19 },
	};
	size_t n = ARRAY_SIZE(spans);

	for (unsigned int i = 0; i < (test_backend->thorough ? 2 * n * n * 4 : 2 * n * 3); i++) {
		size_t across = i / 2 % n, down = (across + i / 2 / n) % n;
		struct model_scene scene = { .width = 30, .height = 30 };
		uint32_t width = (spans[across].start + spans[across].length) / 65536 + 2;
		uint32_t height = (spans[down].start + spans[down].length) / 65536 + 2;
		const char *format = i / 2 % 2 ? "XRGB16161616" : "XRGB8888";
		struct model_plane *p;

		p = model_add_plane(&scene, case_noise(format, width, height));
		orient(p, model_random(&case_rng));
		p->nearest = i % 2;
		p->src_x = spans[across].start;
		p->src_w = spans[across].length;
		p->src_y = spans[down].start;
		p->src_h = spans[down].length;
		p->dst_x = -1;
		p->dst_w = spans[p->quarter_turns % 2 ? down : across].pixels;
		p->dst_h = spans[p->quarter_turns % 2 ? across : down].pixels;
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* A black source rectangle in a white buffer: any leak at all is an error. */
void crop_hides_border(void)
{
	for (unsigned int i = 0; i < 16; i++) {
		struct model_image image = case_image("XRGB16161616", 9, 9);
		struct model_scene scene = { .width = 40, .height = 3 };
		struct model_plane *plane = model_add_plane(&scene, image);

		model_image_fill(&image, 0xff);
		for (uint32_t at = 0; at < 3 * 5 * 5; at++)
			model_put(&image, 2 + at / 3 % 5, 2 + at / 15, at % 3, 0);
		orient(plane, i);
		plane->src_x = 2 << 16;
		plane->src_w = 5 << 16;
		plane->src_y = 0x24000;
		plane->src_h = 0x4a000;
		plane->dst_w = scene.width;
		plane->dst_h = scene.height;
		case_expect(&scene, 0);
	}
	case_finish();
}

/* The CRC must be that of a writeback of its depth, whatever the target was. */
static void check_crc(const struct model_case *c, uint32_t crc)
{
	const char *format = c->bpc == 8 ? "XRGB8888" : c->bpc == 10 ? "XBGR2101010" :
			     c->bpc == 16 ? "XRGB16161616" : NULL;
	const struct model_image *shown = &c->target;
	struct model_image copy = {};

	if (!format)
		return;
	if (shown->format->ycbcr || shown->format->half ||
	    shown->format->channel[0].bits != c->bpc || shown->width != c->scene.width ||
	    shown->height != c->scene.height) {
		copy = case_image(format, c->scene.width, c->scene.height);
		case_render(&c->scene, &copy, 0);
		shown = &copy;
	}
	if (crc != model_crc(shown, c->bpc))
		case_fail(&c->scene, "the %u-bit CRC beside a %s target is %08x; %s gives %08x",
			  c->bpc, c->target.format->name, crc, shown->format->name,
			  model_crc(shown, c->bpc));
	model_image_free(&copy);
}

static void fit_background(struct model_scene *scene)
{
	if (test_backend->no_background)
		memset(scene->background, 0, sizeof(scene->background));
}

/* The seed alone settles the scene, so one that fails in the guest can be tried on the host. */
static void random_scene(uint64_t seed)
{
	bool wide = seed % 64 == 0, tall = seed % 64 == 32;
	unsigned int stride = (wide || tall) && !test_backend->thorough ? 7 : 1;
	struct model_case c;
	uint32_t crc;

	model_random_case(&c, seed, wide ? 1200 : 40, tall ? 400 : wide ? 10 : 24);
	fit_background(&c.scene);
	crc = case_render(&c.scene, &c.target, c.bpc);
	case_compare(&c.scene, &c.target, stride, MODEL_BOUND_CHAIN);
	check_crc(&c, crc);
	model_case_free(&c);
}

void random_scenes(void)
{
	case_each_seed(__func__, test_backend->scenes, random_scene);
	case_finish();
}

/* Mostly a pixel of some plane, since many scenes leave much of the screen bare. */
static void trace_somewhere(const struct model_scene *scene, const struct model_image *shown)
{
	static struct model_step steps[MODEL_MAX_STEPS];
	const struct model_plane *plane = &scene->planes[model_random(&case_rng) %
							 (scene->n_planes ?: 1)];
	int64_t x = plane->dst_x + model_random_int(&case_rng, -1, plane->dst_w);
	int64_t y = plane->dst_y + model_random_int(&case_rng, -1, plane->dst_h);
	unsigned int count;
	const char *error;

	if (x < 0 || x >= scene->width)
		x = model_random_int(&case_rng, 0, scene->width - 1);
	if (y < 0 || y >= scene->height)
		y = model_random_int(&case_rng, 0, scene->height - 1);

	count = test_backend->trace(scene, x, y, steps);
	error = model_check_trace(scene, x, y, steps, count);
	for (unsigned int c = 0; !error && c < 3; c++)
		if (steps[count - 1].value[c] != model_get(shown, x, y, c))
			error = "its output is not the frame's, bit for bit";
	if (error)
		case_fail(scene, "the trace of %d,%d: %s", (int)x, (int)y, error);
}

static void traced_scene(uint64_t seed)
{
	struct model_image shown;
	struct model_case c;

	if (seed % 4)
		model_random_case(&c, seed, 40, 24);
	else
		model_everyday_case(&c, seed, 40, 24);
	fit_background(&c.scene);
	shown = case_image("XBGR16161616", c.scene.width, c.scene.height);
	case_render(&c.scene, &shown, 0);
	for (int i = test_backend->thorough ? 8 : 1; i--;)
		trace_somewhere(&c.scene, &shown);
	model_image_free(&shown);
	model_case_free(&c);
}

void traces(void)
{
	case_each_seed(__func__, test_backend->scenes / 5, traced_scene);
	case_finish();
}
