// SPDX-License-Identifier: GPL-2.0
/* Equal state gives equal bits, however the frame is made. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <zlib.h>

#include "engine.h"
#include "host.h"

#define DIGESTS 400

static unsigned int banded;

static unsigned int scaled_count(unsigned int divisor)
{
	return test_backend->scenes / divisor;
}

/* Most are small, for the sake of variety; the rest take several bands and long rows. */
static void make_case(struct model_case *c, uint64_t seed)
{
	model_random_case(c, seed, seed % 32 ? 70 : 1100, seed % 32 ? 12 : 140);
}

static void each_path(uint64_t seed)
{
	struct model_case c;
	const char *name;
	uint32_t crc = 0;

	make_case(&c, seed);
	for (unsigned int i = 0; (name = vckms_path_name(i)); i++) {
		check(vckms_path_select(name) && !strcmp(vckms_path_selected(), name),
		      "cannot select %s", name);
		if (i)
			case_expect_same(&c, crc, name);
		else
			crc = case_render(&c.scene, &c.target, c.bpc);
	}
	model_case_free(&c);
}

static void paths(void)
{
	const char *before = vckms_path_selected();

	check(!vckms_path_select("abacus") && !strcmp(vckms_path_selected(), before),
	      "an unknown path has an effect");
	if (!vckms_path_name(1))
		test_skip("this CPU runs only one path");
	for (unsigned int i = 0; vckms_path_name(i); i++)
		test_note("path %s", vckms_path_name(i));
	case_each_seed(__func__, scaled_count(4), each_path);
	case_finish();
}

/* Takes the shared cases, whose values are harsher than a random scene's, down every path. */
static uint32_t render_on_every_path(const struct model_scene *scene, struct model_image *target,
				     unsigned int bpc)
{
	struct model_image other = case_image(target->format->name, target->width, target->height);
	uint32_t crc = 0;

	for (unsigned int i = 0; vckms_path_name(i); i++) {
		vckms_path_select(vckms_path_name(i));
		crc = engine_render(scene, i ? &other : target, bpc);
		if (i && model_images_differ(target, &other) >= 0)
			case_fail(scene, "%s differs from %s", vckms_path_name(i),
				  vckms_path_name(0));
	}
	model_image_free(&other);
	return crc;
}

static void paths_at_extremes(void)
{
	static struct test_backend backend = { .render = render_on_every_path };

	test_backend = &backend;
	formats_read();
	ycbcr_conversions();
	half_floats();
	writeback_formats();
	curves();
	plane_luts();
	working_range();
	saturation();
	chains();
	blend_modes();
	blend_saturates();
	scaling();
}

static void each_schedule(uint64_t seed)
{
	struct model_case c;
	uint32_t crc;

	model_random_case(&c, seed, seed % 8 ? 48 : 1100, seed % 8 ? 700 : 200);
	engine_order = ENGINE_FORWARDS;
	engine_threads = 1;
	crc = case_render(&c.scene, &c.target, c.bpc);
	banded += engine_bands > 2;
	case_compare(&c.scene, &c.target, 13, MODEL_BOUND_CHAIN);

	engine_order = ENGINE_BACKWARDS;
	case_expect_same(&c, crc, "bands from the bottom");
	engine_order = ENGINE_ODD_FIRST;
	case_expect_same(&c, crc, "odd bands first");
	engine_threads = 2 + seed % (ENGINE_MAX_THREADS - 1);
	case_expect_same(&c, crc, "several threads");
	model_case_free(&c);
}

static void bands_and_threads(void)
{
	case_each_seed(__func__, 4 + scaled_count(60), each_schedule);
	case_finish();
	check(banded || getenv("VCKMS_SCENES"), "no scene had more than two bands");
}

static struct model_image new_layer(const struct model_scene *scene, const char *format)
{
	return case_noise(format, scene->width, scene->height);
}

/* Each change leaves the picture alone, but takes away the ground for some shortcut. */
static void expect_no_shortcut_shows(struct model_case *c)
{
	struct model_scene *scene = &c->scene;
	uint32_t crc = case_render(scene, &c->target, c->bpc);
	struct model_plane *veil;

	if (case_render(scene, NULL, c->bpc) != crc)
		case_fail(scene, "the %u-bit CRC depends on a %s target", c->bpc,
			  c->target.format->name);
	c->bpc = 0;
	case_expect_same(c, 0, "without a CRC");
	c->bpc = 13;
	crc = case_render(scene, NULL, c->bpc);
	case_expect_same(c, crc, "with a CRC of another depth");

	veil = model_add_plane(scene, new_layer(scene, "ARGB16161616"));
	veil->blend = MODEL_COVERAGE;
	for (uint32_t i = 0; i < scene->width * scene->height; i++)
		model_put(&veil->image, i % scene->width, i / scene->width, MODEL_ALPHA, 0);
	case_expect_same(c, crc, "under a transparent plane");
	veil->dst_x = scene->width / 3;
	veil->dst_y = -(int32_t)scene->height / 2;
	case_expect_same(c, crc, "partly under a transparent plane");
	model_case_free(c);
}

static void each_shortcut(uint64_t seed)
{
	struct model_case c;

	model_random_case(&c, seed, 70, 12);
	expect_no_shortcut_shows(&c);
}

static void shortcuts(void)
{
	case_each_seed(__func__, scaled_count(6), each_shortcut);
	case_finish();
}

/* Scenes that deserve shortcuts of their own are rare among the random ones. */
static void each_everyday_scene(uint64_t seed)
{
	struct model_case c;
	uint32_t crc;

	model_everyday_case(&c, seed, 1 + seed * 37 % (seed % 8 ? 200 : 2000), 5);
	crc = case_render(&c.scene, &c.target, c.bpc);
	case_compare(&c.scene, &c.target, 1, MODEL_BOUND_CHAIN);
	if (crc != model_crc(&c.target, c.bpc))
		case_fail(&c.scene, "the CRC is not that of the target");
	for (unsigned int i = 0; vckms_path_name(i); i++) {
		vckms_path_select(vckms_path_name(i));
		case_expect_same(&c, crc, vckms_path_name(i));
	}
	expect_no_shortcut_shows(&c);
}

static void everyday_scenes(void)
{
	case_each_seed(__func__, scaled_count(6), each_everyday_scene);
	case_finish();
}

/* A lone plane that fills the screen is where shortcuts gain most. */
static void shortcuts_of_one_plane(void)
{
	static const char * const targets[] = { "XRGB8888", "XRGB2101010", "ABGR16161616" };
	const struct model_format *format;

	for_each_model_format(format) {
		for (size_t i = 0; i <= ARRAY_SIZE(targets); i++) {
			struct model_case c = { .bpc = 8 };

			if (i == ARRAY_SIZE(targets) && !format->writable)
				continue;
			case_show(&c.scene, case_noise(format->name, 150, 6));
			c.target = new_layer(&c.scene,
					     i < ARRAY_SIZE(targets) ? targets[i] : format->name);
			expect_no_shortcut_shows(&c);
		}
	}
	case_finish();
}

/* The same codes, once as opaque ARGB turned half round and once as plain XRGB. */
static void each_equivalent(uint64_t seed)
{
	struct model_case c = { .bpc = 8 };
	struct model_plane *plane = case_show(&c.scene, case_noise("XRGB8888", 90, 5));
	struct model_image turned = new_layer(&c.scene, "ARGB8888");
	uint32_t crc;

	if (seed % 2)
		model_add_plane(&c.scene, new_layer(&c.scene, "ARGB8888"));
	model_random_color(&c.scene, &seed);
	c.target = new_layer(&c.scene, model_one_in(&seed, 2) ? "XRGB8888" : "XRGB16161616");
	crc = case_render(&c.scene, &c.target, c.bpc);

	for (uint32_t i = 0; i < 4 * turned.width * turned.height; i++) {
		uint32_t x = i / 4 % turned.width, y = i / 4 / turned.width;

		model_put(&turned, turned.width - 1 - x, turned.height - 1 - y, i % 4,
			  i % 4 == MODEL_ALPHA ? 0xff : model_get(&plane->image, x, y, i % 4));
	}
	model_image_free(&plane->image);
	plane->image = turned;
	plane->quarter_turns = 2;
	plane->blend = MODEL_PREMULTIPLIED;
	c.scene.background[0] = 0xabcd;
	case_expect_same(&c, crc, "turned and with alpha");
	model_case_free(&c);
}

static void equivalent_planes(void)
{
	case_each_seed(__func__, scaled_count(10), each_equivalent);
	case_finish();
}

/* Plans and makes the frame again with the tables that it has. */
static uint32_t run_afresh(struct engine_frame *frame, void *scratch)
{
	frame->job = vckms_job_prepare(frame->job_memory, &frame->request);
	for (unsigned int band = 0; band < vckms_job_bands(frame->job); band++)
		vckms_job_run(frame->job, band, scratch);
	return vckms_job_crc(frame->job);
}

/* Two scenes of one size, the second from each even row on, against their own whole frames. */
static void tears(void)
{
	static const char *const formats[] = { "XRGB8888", "NV12" };
	const char *fastest = vckms_path_selected();
	enum { WIDTH = 77, HEIGHT = 101 };

	for (unsigned int i = 0; i < ARRAY_SIZE(formats) * (HEIGHT / 2); i++) {
		const unsigned int row = 2 + i / 2 * 2, bpc = i % 3 ? 8 : 12;
		struct model_case old = {}, new = {}, spliced = { .bpc = bpc };
		struct model_image source = case_noise("XRGB8888", WIDTH, HEIGHT);
		struct engine_frame first, second;
		void *scratch;
		uint32_t crc;

		/* At 12 bits the rows are long enough for the portable path to divide them. */
		vckms_path_select(i / 2 % 2 ? "portable" : fastest);
		test_context("%s, from row %u on %s", formats[i % 2], row, vckms_path_selected());
		case_show(&old.scene, case_noise("XRGB8888", WIDTH, HEIGHT));
		case_show(&new.scene, case_noise("XRGB8888", WIDTH, HEIGHT));
		for (uint32_t at = 0; at < WIDTH * HEIGHT * 3; at++) {
			uint32_t x = at / 3 % WIDTH, y = at / 3 / WIDTH;
			const struct model_case *c = y < row ? &old : &new;

			model_put(&source, x, y, at % 3, model_get(&c->scene.planes[0].image, x, y, at % 3));
		}
		case_show(&spliced.scene, source);
		spliced.target = case_image(formats[i % 2], WIDTH, HEIGHT);

		engine_prepare(&first, &old.scene, &spliced.target, bpc);
		engine_prepare(&second, &new.scene, &spliced.target, bpc);
		scratch = engine_scratch(&first);
		run_afresh(&first, scratch);
		first.request = second.request;
		first.request.first_row = row;
		crc = run_afresh(&first, scratch);
		engine_release(&first);
		engine_release(&second);

		case_expect_same(&spliced, crc, "torn");
		model_case_free(&old);
		model_case_free(&new);
		model_case_free(&spliced);
	}
	case_finish();
}

/*
 * The widths lie around those at which the portable path starts to divide its rows, and
 * leave every kind of tail. A cursor makes some rows of a strip come out of order.
 */
static void crc_of_copied_rows(void)
{
	static const uint32_t widths[] = { 15, 74, 75, 149, 150, 151, 512, 513, 528, 1041 };

	for (unsigned int i = 0; i < 4 * ARRAY_SIZE(widths); i++) {
		struct model_case c = { .bpc = i % 4 == 3 ? 10 : 8 };

		case_show(&c.scene, case_noise("XRGB8888", widths[i / 4], 35));
		if (i % 4 == 1)
			model_add_plane(&c.scene, case_noise("ARGB8888", 7, 3))->dst_y = 5;
		c.scene.planes[0].reflect_x = i % 4 == 2;
		c.target = new_layer(&c.scene, c.bpc > 8 ? "XRGB2101010" : "XRGB8888");
		for (unsigned int k = 0; vckms_path_name(k); k++) {
			uint32_t crc;

			vckms_path_select(vckms_path_name(k));
			crc = case_render(&c.scene, &c.target, c.bpc);
			case_compare(&c.scene, &c.target, 13, MODEL_BOUND_CHAIN);
			if (crc != model_crc(&c.target, c.bpc) ||
			    crc != case_render(&c.scene, NULL, c.bpc))
				case_fail(&c.scene, "the CRC on %s is not that of the target",
					  vckms_path_name(k));
		}
		model_case_free(&c);
	}
	case_finish();
}

static void cancel(void)
{
	struct model_case c = { .bpc = 8 };
	struct engine_frame frame;
	uint32_t crc, last;
	void *scratch;

	case_show(&c.scene, case_noise("NV12", 300, 400));
	c.target = case_image("XRGB8888", 300, 400);
	engine_prepare(&frame, &c.scene, &c.target, c.bpc);
	scratch = engine_scratch(&frame);
	check(vckms_job_bands(frame.job) > 1, "there is only one band");

	vckms_job_run(frame.job, 0, scratch);
	frame.cancel = true;
	for (unsigned int band = 1; band < vckms_job_bands(frame.job); band++)
		vckms_job_run(frame.job, band, scratch);
	last = model_get(&c.target, 299, 399, MODEL_UNUSED);
	check(model_get(&c.target, 0, 0, MODEL_UNUSED) == 0xff, "the first band was not made");
	check(!last, "the last band was finished all the same");

	/* The job's memory and the scratch serve the next frame. */
	frame.cancel = false;
	crc = run_afresh(&frame, scratch);
	engine_release(&frame);
	case_expect_same(&c, crc, "after a cancelled frame");
	model_case_free(&c);
	case_finish();
}

/* Tables are built before the path is chosen, and must serve any. */
static void tables_serve_any_path(void)
{
	for (uint64_t seed = 1; seed <= 50; seed++) {
		struct engine_frame frame;
		struct model_case c;
		unsigned int paths = 0;
		void *scratch;

		while (vckms_path_name(paths))
			paths++;
		model_random_case(&c, seed, 70, 12);
		vckms_path_select(vckms_path_name(seed % paths));
		engine_prepare(&frame, &c.scene, &c.target, c.bpc);
		scratch = engine_scratch(&frame);
		vckms_path_select(vckms_path_name((seed + 1) % paths));
		case_expect_same(&c, run_afresh(&frame, scratch), "tables from another path");
		engine_release(&frame);
		model_case_free(&c);
	}
	case_finish();
}

/* A line for each scene, which the makefile compares between architectures. */
static void print_digests(void)
{
	for (uint64_t seed = 1; seed <= DIGESTS; seed++) {
		struct model_case c;
		uint32_t crc, sum = 0;

		model_random_case(&c, seed, 70, seed % 16 ? 12 : 200);
		crc = engine_render(&c.scene, &c.target, c.bpc);
		for (unsigned int i = 0; i < c.target.format->n_memory; i++)
			sum = crc32(sum, c.target.memory[i].base, c.target.memory[i].size);
		printf("seed %" PRIu64 ": CRC %08x, target %08x\n", seed, crc, sum);
		model_case_free(&c);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(paths), TEST(paths_at_extremes), TEST(tables_serve_any_path),
		TEST(bands_and_threads), TEST(shortcuts), TEST(shortcuts_of_one_plane),
		TEST(everyday_scenes), TEST(equivalent_planes), TEST(tears),
		TEST(crc_of_copied_rows), TEST(cancel),
	};

	host_init();
	if (argc == 2 && !strcmp(argv[1], "--digests")) {
		print_digests();
		return 0;
	}
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
