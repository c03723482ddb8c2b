// SPDX-License-Identifier: GPL-2.0
/* The shortcut for flat content gives exactly the pixels that the general path gives. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "engine.h"
#include "host.h"
#include "pixel/scratch.h"

static bool general;
/* How many bands have ended with a palette in use. */
static unsigned int flat_bands;

static uint32_t run_frame(struct engine_frame *frame, void *scratch)
{
	const struct vckms_scratch *aligned = PTR_ALIGN(scratch, CACHE_LINE);

	frame->job = vckms_job_prepare(frame->job_memory, &frame->request);
	if (general)
		frame->job->seeks_flat = false;
	for (unsigned int band = 0; band < vckms_job_bands(frame->job); band++) {
		vckms_job_run(frame->job, band, scratch);
		flat_bands += frame->job->seeks_flat && aligned->flat.n_entries;
	}
	return vckms_job_crc(frame->job);
}

static uint32_t render(const struct model_scene *scene, struct model_image *target,
		       unsigned int bpc)
{
	struct engine_frame frame;
	uint32_t crc;

	engine_prepare(&frame, scene, target, bpc);
	crc = run_frame(&frame, engine_scratch(&frame));
	engine_release(&frame);
	return crc;
}

/* Leaves the general path's frame in the case's target, and returns its CRC. */
static uint32_t render_general(struct model_case *c)
{
	uint32_t crc;

	general = true;
	crc = case_render(&c->scene, &c->target, c->bpc);
	general = false;
	return crc;
}

static void expect_general(struct model_case *c)
{
	case_expect_same(c, render_general(c), "with the shortcut");
}

static void finish(void)
{
	test_note("%u bands took the shortcut", flat_bands);
	case_finish();
	check(flat_bands || getenv("VCKMS_SCENES"), "the shortcut was never taken");
}

static uint32_t below(uint32_t limit)
{
	return model_random_int(&case_rng, 0, limit - 1);
}

static void paint(struct model_image *image, uint32_t left, uint32_t top, uint32_t right,
		  uint32_t bottom)
{
	for (unsigned int c = 0; c < MODEL_CHANNELS; c++) {
		uint32_t code;

		if (!image->format->channel[c].bits)
			continue;
		code = model_get(image, left, top, c);
		for (uint32_t y = top; y < bottom; y++)
			for (uint32_t x = left; x < right; x++)
				model_put(image, x, y, c, code);
	}
}

/* Changes one channel of one pixel by a step that shows at any depth. */
static void speck(struct model_image *image, uint32_t x, uint32_t y, unsigned int channel)
{
	const unsigned int bits = image->format->channel[channel].bits;

	if (bits)
		model_put(image, x, y, channel,
			  model_get(image, x, y, channel) ^ 1u << (bits * 2 / 3));
}

/* Turns noise into rectangles with specks on their edges. A few rectangles stay noise. */
static void flatten(struct model_image *image)
{
	for (uint32_t top = 0, bottom; top < image->height; top = bottom) {
		bottom = top + 1 + below(image->height - top);
		for (uint32_t left = 0, right; left < image->width; left = right) {
			right = left + 1 + below(image->width - left);
			if (model_one_in(&case_rng, 6))
				continue;
			paint(image, left, top, right, bottom);
			for (unsigned int specks = below(4); specks--;) {
				const uint32_t y = top + below(bottom - top);

				speck(image, specks % 2 ? left : right - 1, y, below(4));
			}
		}
	}
}

static void each_random_scene(uint64_t seed)
{
	struct model_case c;

	if (seed % 4 == 0)
		model_everyday_case(&c, seed, 32 + seed * 37 % (seed % 16 ? 200 : 1200), 35);
	else
		model_random_case(&c, seed, seed % 16 == 1 ? 700 : 120, 8);
	for (unsigned int i = 0; i < c.scene.n_planes; i++) {
		flatten(&c.scene.planes[i].image);
		/* One filtered plane keeps a span from the shortcut. */
		c.scene.planes[i].nearest |= seed % 8 != 3;
	}
	expect_general(&c);
	model_case_free(&c);
}

static void random_flat_scenes(void)
{
	case_each_seed(__func__, test_backend->scenes / 10, each_random_scene);
	finish();
}

static struct model_image plain_image(const char *format, uint32_t width, uint32_t height)
{
	struct model_image image = case_noise(format, width, height);

	paint(&image, 0, 0, width, height);
	return image;
}

/* Each speck is in another row, and at the edge of a group, of a span or of the frame. */
static void specks_in_every_format(void)
{
	static const uint32_t columns[] = { 0, 1, 15, 16, 17, 254, 511, 512, 543, 544, 546 };
	const struct model_format *format;

	for_each_model_format(format) {
		struct model_case c = { .bpc = 8 + below(3) };
		struct model_plane *plane;

		plane = case_show(&c.scene, plain_image(format->name, 547, ARRAY_SIZE(columns)));
		plane->blend = MODEL_COVERAGE;
		plane->alpha = 0xf000;
		for (uint32_t y = 0, channel = below(4); y < ARRAY_SIZE(columns); y++)
			speck(&plane->image, columns[y], y, channel++ % 4);
		c.target = case_image("XRGB16161616", c.scene.width, c.scene.height);
		expect_general(&c);
		model_case_free(&c);
	}
	finish();
}

/* The stacks have up to one word a pixel more than a palette takes, and a speck in each word. */
static void specks_in_every_layer(void)
{
	static const char *const formats[] = { "YUV420", "ARGB16161616", "ARGB4444", "ARGB8888" };
	struct model_case c = { .bpc = 8 };

	c.scene.width = 75;
	c.scene.height = 18;
	c.target = case_image("RGB565", c.scene.width, c.scene.height);
	for (unsigned int i = 0; i < ARRAY_SIZE(formats); i++) {
		struct model_plane *plane = model_add_plane(&c.scene,
							    plain_image(formats[i], 75, 18));

		plane->alpha = 0x8000;
		for (unsigned int channel = 0; channel < 4; channel++)
			speck(&plane->image, 17 * i + 5 * channel, 4 * i + channel, channel);
		expect_general(&c);
	}
	model_case_free(&c);
	finish();
}

static void show_managed(struct model_case *c, struct model_image image)
{
	static const double rows[3][4] = { { .6, .3, .1 }, { .1, .8, .1 }, { .1, .2, .7 } };
	struct model_plane *plane = case_show(&c->scene, image);

	model_add_op(plane, model_curve_op(MODEL_SRGB_EOTF));
	model_add_op(plane, model_matrix_op(MODEL_MATRIX, rows));
	model_add_op(plane, model_curve_op(MODEL_SRGB_INV_EOTF));
	c->target = case_image("XRGB8888", image.width, image.height);
	c->bpc = 8;
}

/* Blocks pass the probe by their middle rows, and the noise around those fills the palette. */
static void palette_overflows(void)
{
	for (uint32_t width = RUN - 100; width <= RUN; width += 10) {
		struct model_image image = case_noise("XRGB8888", width, BAND_ROWS + 3);
		struct model_case c;
		uint32_t crc;

		for (uint32_t y = TILE_ROWS / 2 - 1; y < BAND_ROWS; y += TILE_ROWS)
			paint(&image, 0, y, width, y + 1);
		show_managed(&c, image);
		crc = render_general(&c);
		if (crc != model_crc(&c.target, c.bpc))
			case_fail(&c.scene, "the CRC is not that of the target");
		case_expect_same(&c, crc, "with the shortcut");
		model_case_free(&c);
	}
	finish();
}

/* The same job memory and scratch serve a frame with another pixel, and one with other colours. */
static void nothing_outlives_a_frame(void)
{
	struct engine_frame frame;
	struct model_case c;
	uint32_t crcs[3];
	void *scratch;

	show_managed(&c, plain_image("XRGB8888", 200, 20));
	engine_prepare(&frame, &c.scene, &c.target, c.bpc);
	scratch = engine_scratch(&frame);
	crcs[0] = run_frame(&frame, scratch);

	speck(&c.scene.planes[0].image, 101, 13, MODEL_GREEN);
	crcs[1] = run_frame(&frame, scratch);
	check(crcs[1] != crcs[0] && crcs[1] == render_general(&c), "the drawing does not show");

	frame.layers[0].alpha = c.scene.planes[0].alpha = 0x8000;
	crcs[2] = run_frame(&frame, scratch);
	check(crcs[2] != crcs[1] && crcs[2] == render_general(&c), "the fading does not show");
	engine_release(&frame);
	model_case_free(&c);
	finish();
}

enum { DRAWN_FROM = 37, DRAWN_TO = 90 };

static atomic_bool drawing;

static void *draw(void *argument)
{
	uint64_t rng = 1;

	while (drawing) {
		const uint64_t random = model_random(&rng);
		const struct model_image *image = argument;

		memset(model_row(image, 0, random % image->height) + 4 * DRAWN_FROM, random >> 32,
		       4 * (1 + (random >> 40) % (DRAWN_TO - DRAWN_FROM)));
	}
	return NULL;
}

/* What a client draws during a frame stays in the columns that it draws in, and in the CRC. */
static void drawing_meanwhile(void)
{
	struct model_image target = case_image("XRGB8888", 300, 20);
	struct model_case c;
	pthread_t client;

	show_managed(&c, plain_image("XRGB8888", target.width, target.height));
	render_general(&c);
	drawing = true;
	check(!pthread_create(&client, NULL, draw, &c.scene.planes[0].image), "no thread");
	for (unsigned int i = 0; i < test_backend->scenes / 20; i++) {
		if (case_render(&c.scene, &target, c.bpc) != model_crc(&target, c.bpc))
			case_fail(&c.scene, "the CRC is not that of the target");
		for (uint32_t y = 0; y < target.height; y++)
			memcpy(model_row(&target, 0, y) + 4 * DRAWN_FROM,
			       model_row(&c.target, 0, y) + 4 * DRAWN_FROM,
			       4 * (DRAWN_TO - DRAWN_FROM));
		if (model_images_differ(&target, &c.target) >= 0)
			case_fail(&c.scene, "a pixel that nobody drew has changed");
	}
	drawing = false;
	pthread_join(client, NULL);
	model_image_free(&target);
	model_case_free(&c);
	finish();
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(random_flat_scenes), TEST(specks_in_every_format), TEST(specks_in_every_layer),
		TEST(palette_overflows), TEST(nothing_outlives_a_frame), TEST(drawing_meanwhile),
	};
	static struct test_backend backend;

	host_init();
	backend = *test_backend;
	backend.render = render;
	test_backend = &backend;
	vckms_path_select("portable");
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
