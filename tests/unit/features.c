// SPDX-License-Identifier: GPL-2.0
/* Sharpening, AFBC, and planes that follow the CRTC's operations, against the model. */
#include <math.h>

#include "engine.h"
#include "host.h"

#define AFBC(size, features) DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_##size | (features))
#define SOLID_TILED (AFBC_FORMAT_MOD_SC | AFBC_FORMAT_MOD_TILED)

static void check_scene(struct model_case *c, double bound)
{
	c->bpc = 16;
	c->target = case_image("XRGB16161616", c->scene.width, c->scene.height);
	host_check_case(c, bound);
}

/* The filter's definition, by a step from 0.2 to 0.6 at half the gain of 1. */
static void sharpened_step(void)
{
	static const double want[] = { 0.2, 0.15, 0.65, 0.6 };
	struct model_case c = {};
	struct model_plane *p = case_show(&c.scene, case_image("R8", 4, 1));

	c.scene.sharpness = 64;
	for (uint32_t x = 0; x < 4; x++)
		model_put(&p->image, x, 0, 0, x < 2 ? 51 : 153);
	for (uint32_t x = 0; x < 4; x++) {
		double rgb[3];

		model_pixel(&c.scene, x, 0, rgb);
		check(fabs(rgb[1] - want[x]) < 1e-12, "pixel %u is %f", x, rgb[1]);
	}
	check_scene(&c, MODEL_BOUND_STAGE);
	case_finish();
}

/* The sizes put edges on and beside those of vectors, tiles, runs and bands. */
static void sharpened_noise(void)
{
	static const uint32_t sizes[][2] = {
		{ 1, 1 }, { 2, 35 }, { 17, 66 }, { 256, 17 }, { 257, 3 }, { 1030, 4 },
	};
	static const uint8_t strengths[] = { 1, 100, 255 };

	for (unsigned int i = 0; i < 6 * ARRAY_SIZE(sizes); i++) {
		const uint32_t width = sizes[i / 6][0], height = sizes[i / 6][1];
		const char *format = i % 3 == 0 ? "P010" : "ARGB8888";
		struct model_case c = {};
		struct model_plane *p = case_show(&c.scene, case_noise(format, width, height));

		if (i % 2) {
			c.scene.sharpness = strengths[i % 3];
		} else {
			/* The plane overhangs the scene, and its pixels out there count too. */
			p->sharpness = strengths[i % 3];
			p->blend = MODEL_COVERAGE;
			p->dst_x = -(int32_t)width / 2;
			p->dst_y = -1;
			p->dst_w = 2 * width;
			p->dst_h = 2 * height;
		}
		check_scene(&c, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* A scaled target is made in whole rows, so its spans are the longest. */
static void sharpened_and_scaled(void)
{
	for (unsigned int i = 1; i < 4; i++) {
		struct model_case c = { .bpc = 8 };
		struct model_plane *p = case_show(&c.scene, case_noise("XRGB8888", 550, 3));

		c.scene.width = 1100;
		p->dst_w = 1100;
		p->sharpness = i & 1 ? 200 : 0;
		c.scene.sharpness = i & 2 ? 50 : 0;
		c.target = case_image("XRGB16161616", 700, 4);
		host_check_case(&c, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* Each side of a tear has the pixels of its own whole frame, and the CRC is that of both. */
static void sharpened_tear(void)
{
	enum { WIDTH = 300, HEIGHT = 40, TEAR = 18 };
	struct model_image torn = case_image("XRGB8888", WIDTH, HEIGHT);
	struct engine_frame frames[2];
	struct model_case c[2] = {};
	struct vckms_job *job;

	for (int i = 0; i < 2; i++) {
		case_show(&c[i].scene, case_noise("XRGB8888", WIDTH, HEIGHT));
		c[i].scene.sharpness = 30;
		c[i].target = case_image("XRGB8888", WIDTH, HEIGHT);
		case_render(&c[i].scene, &c[i].target, 0);

		engine_prepare(&frames[i], &c[i].scene, &torn, 8);
		frames[i].request.first_row = i * TEAR;
		job = vckms_job_prepare(frames[0].job_memory, &frames[i].request);
		for (unsigned int band = 0; band < vckms_job_bands(job); band++)
			vckms_job_run(job, band, engine_scratch(&frames[i]));
	}
	for (uint32_t y = 0; y < HEIGHT; y++)
		check(!memcmp(model_row(&torn, 0, y), model_row(&c[y >= TEAR].target, 0, y), 4 * WIDTH),
		      "row %u differs", y);
	check(vckms_job_crc(job) == model_crc(&torn, 8), "the CRC is not that of the target");

	for (int i = 0; i < 2; i++) {
		engine_release(&frames[i]);
		model_case_free(&c[i]);
	}
	model_image_free(&torn);
}

static void flat_colour_is_not_sharpened(void)
{
	struct model_case c = { .bpc = 16 };
	uint32_t crc;

	model_image_fill(&case_show(&c.scene, case_image("XRGB16161616", 40, 5))->image, 0x6b);
	c.target = case_image("XRGB16161616", 40, 5);
	crc = case_render(&c.scene, &c.target, c.bpc);
	c.scene.sharpness = 255;
	case_expect_same(&c, crc, "sharpened");
	model_case_free(&c);
	case_finish();
}

/* Mesa's order of the headers in a tile, for superblocks 1, 2 and 7 along and down, and the next. */
static void afbc_header_order(void)
{
	static const uint32_t places[][3] = {
		{ 1, 0, 1 }, { 0, 1, 2 }, { 2, 0, 4 }, { 7, 0, 21 }, { 0, 7, 42 }, { 8, 0, 64 },
		{ 0, 8, 128 },
	};
	struct model_image image = model_afbc_new(DRM_FORMAT_ABGR8888, AFBC(16x16, SOLID_TILED), 129,
						  129, &case_rng);

	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		check(model_afbc_header(&image, 16 * places[i][0], 16 * places[i][1]) ==
		      image.memory[0].base + 16 * places[i][2], "header %u", places[i][2]);
	model_image_free(&image);
}

/* The images end with their last header, and their other headers point anywhere. */
static void afbc(void)
{
	static const uint64_t modifiers[] = {
		AFBC(16x16, SOLID_TILED), AFBC(32x8, SOLID_TILED), AFBC(16x16, AFBC_FORMAT_MOD_SC),
		AFBC(32x8, AFBC_FORMAT_MOD_SC), AFBC(16x16, AFBC_FORMAT_MOD_TILED),
	};
	static const uint32_t formats[] = {
		DRM_FORMAT_ABGR8888, DRM_FORMAT_XBGR8888, DRM_FORMAT_YUV420_8BIT,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(modifiers) * ARRAY_SIZE(formats); i++) {
		struct model_case c = {};
		struct model_plane *p = case_show(&c.scene, model_afbc_new(formats[i % 3],
									   modifiers[i / 3], 270, 140,
									   &case_rng));

		p->blend = MODEL_COVERAGE;
		p->quarter_turns = i % 4;
		c.scene.width = 97;
		c.scene.height = 41;
		p->dst_w = c.scene.width;
		p->dst_h = c.scene.height;
		p->nearest = i % 2;
		check_scene(&c, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* A linear plane in the target's format would be copied, in spans longer than a run. */
static void afbc_is_not_copied(void)
{
	struct model_case c = {};

	case_show(&c.scene, model_afbc_new(DRM_FORMAT_XBGR8888, AFBC(32x8, SOLID_TILED), 2001, 9,
					   &case_rng));
	c.target = case_image("XBGR8888", 2001, 9);
	host_check_case(&c, MODEL_BOUND_STAGE);
	case_finish();
}

static bool is_filtered(const struct model_plane *p)
{
	return !p->nearest && (p->src_w % 65536 || p->src_h % 65536 || p->src_x % 65536);
}

static void each_scene(uint64_t seed)
{
	struct model_case c;
	bool late = false;

	model_random_case(&c, seed, seed % 16 ? 40 : 300, seed % 16 ? 8 : 36);
	c.scene.sharpness = seed % 2 * model_random(&case_rng);
	for (struct model_plane *p = c.scene.planes; p < c.scene.planes + c.scene.n_planes; p++) {
		late |= model_one_in(&case_rng, 4);
		p->late = late;
		p->sharpness = is_filtered(p) * model_random(&case_rng);
	}
	host_check_case(&c, MODEL_BOUND_CHAIN);
}

static void random_features(void)
{
	case_each_seed(__func__, test_backend->scenes / 16, each_scene);
	case_finish();
}

/* Flat content, a shared table and the background each have their own way to the CRTC's result. */
static void late_cursor(void)
{
	for (unsigned int i = 0; i < 4; i++) {
		struct model_case c = {};
		struct model_plane *cursor;

		model_image_fill(&case_show(&c.scene, case_image("XRGB8888", 80, 20))->image, 0x40);
		c.scene.width = 130;
		c.scene.crtc[MODEL_GAMMA] = model_noisy_lut(MODEL_CRTC_LUT, 256, &case_rng);
		cursor = model_add_plane(&c.scene, case_noise("ARGB8888", 100, 8));
		if (i & 1)
			model_image_fill(&cursor->image, 0x90);
		cursor->blend = i & 2 ? MODEL_BLEND_NONE : MODEL_PREMULTIPLIED;
		cursor->dst_x = 20;
		cursor->late = true;
		check_scene(&c, MODEL_BOUND_STAGE);
	}
	case_finish();
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(sharpened_step), TEST(sharpened_noise), TEST(sharpened_and_scaled),
		TEST(sharpened_tear), TEST(flat_colour_is_not_sharpened), TEST(afbc_header_order),
		TEST(afbc), TEST(afbc_is_not_copied), TEST(late_cursor), TEST(random_features),
	};

	host_init();
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
