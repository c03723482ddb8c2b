// SPDX-License-Identifier: GPL-2.0
/* Holds the model itself to published values, and makes sure that it can find fault. */
#include <math.h>
#include <string.h>

#include <uapi/vckms.h>
#include <zlib.h>

#include "model/cases.h"

#define check_near(got, want, tolerance) \
	near(__LINE__, #got, got, want, tolerance)

static void near(int line, const char *what, double got, double want, double tolerance)
{
	if (!(fabs(got - want) <= tolerance))
		test_fail(__FILE__, line, "%s is %.9g, not %.9g", what, got, want);
}

static void curve_values(void)
{
	static const struct { enum model_curve decode; double signal, light; } points[] = {
		{ MODEL_SRGB_EOTF, 0.5, 0.2140411 }, { MODEL_SRGB_EOTF, 0.4613561, 0.18 },
		{ MODEL_SRGB_EOTF, 0.04045, 0.0031308 }, { MODEL_SRGB_EOTF, 0.01292, 0.001 },
		/* 0.1, 100, 203, 1000 and 10000 cd/m2 */
		{ MODEL_PQ_125_EOTF, 0.0623369, 0.1 / 80 }, { MODEL_PQ_125_EOTF, 0.5080784, 1.25 },
		{ MODEL_PQ_125_EOTF, 0.5806889, 203.0 / 80 },
		{ MODEL_PQ_125_EOTF, 0.7518271, 12.5 }, { MODEL_PQ_125_EOTF, 1, 125 },
		{ MODEL_BT2020_INV_OETF, 0.0812429, 0.01805397 },
		{ MODEL_BT2020_INV_OETF, 0.045, 0.01 }, { MODEL_BT2020_INV_OETF, 1, 1 },
		{ MODEL_GAMMA22, 0.5, 0.2176376 }, { MODEL_GAMMA24, 0.5, 0.18946457 },
		{ MODEL_GAMMA26, 0.5, 0.16493849 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(points); i++) {
		check_near(model_curve(points[i].decode, points[i].signal), points[i].light,
			   4e-6 * points[i].light);
		check_near(model_curve(points[i].decode + 1, points[i].light), points[i].signal,
			   2e-7);
	}
	/* Mid grey, as BT.709's rounded constants have it. */
	check_near(model_curve(MODEL_BT2020_OETF, 0.18), 0.409, 5e-4);

	for (enum model_curve decode = 0; decode < MODEL_ALL_CURVES; decode += 2) {
		for (double x = 0x1p-16; x < 1; x *= 1.01)
			check_near(model_curve(decode + 1, model_curve(decode, x)), x, 1e-7);
		check_near(model_curve(decode, -1), 0, 0);
		check_near(model_curve(decode + 1, 200), 1, 1e-12);
	}
}

static void colour_bars(void)
{
	static const struct {
		enum model_encoding encoding;
		bool full_range;
		unsigned int bits;
		double rgb[3], codes[3];
	} bars[] = {
		{ MODEL_BT601, false, 8, { 1, 1, 1 }, { 235, 128, 128 } },
		{ MODEL_BT601, false, 8, { 1, 1, 0 }, { 210, 16, 146 } },
		{ MODEL_BT601, false, 8, { 0, 1, 0 }, { 145, 54, 34 } },
		{ MODEL_BT601, false, 8, { 1, 0, 0 }, { 81, 90, 240 } },
		{ MODEL_BT601, true, 8, { 0, 1, 0 }, { 150, 44, 21 } },
		{ MODEL_BT709, false, 10, { 0, 0, 0 }, { 64, 512, 512 } },
		{ MODEL_BT709, false, 10, { 1, 1, 0 }, { 877, 64, 553 } },
		{ MODEL_BT709, false, 10, { 0, 1, 0 }, { 691, 167, 105 } },
		{ MODEL_BT709, false, 10, { 1, 0, 0 }, { 250, 409, 960 } },
		{ MODEL_BT2020, false, 10, { 1, 1, 0 }, { 888, 64, 548 } },
		{ MODEL_BT2020, false, 10, { 1, 0, 0 }, { 294, 387, 960 } },
		{ MODEL_BT2020, false, 12, { 1, 1, 1 }, { 3760, 2048, 2048 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bars); i++) {
		double v[3];

		memcpy(v, bars[i].rgb, sizeof(v));
		model_rgb_to_ycbcr(bars[i].encoding, bars[i].full_range, bars[i].bits, v);
		for (int c = 0; c < 3; c++)
			check_near(v[c], bars[i].codes[c], 0.5);
		model_ycbcr_to_rgb(bars[i].encoding, bars[i].full_range, bars[i].bits, v);
		for (int c = 0; c < 3; c++)
			check_near(v[c], bars[i].rgb[c], 1e-12);
	}
}

static void halves_match_the_compiler(void)
{
	for (uint32_t code = 0; code <= UINT16_MAX; code++) {
		union { uint16_t bits; _Float16 value; } half = { code };
		double want = half.value;

		if (!isfinite(want))
			want = isnan(want) ? 0 : copysign(65504, want);
		check_near(model_half_value(code), want, 0);
		half.value = want * 0.7;
		check_near(model_half_value(model_half_nearest(want * 0.7)), half.value, 0);
	}
}

/* The formats that no converter writes, and the oddest of the others. */
static void layouts(void)
{
	static const struct {
		const char *format;
		uint8_t bytes[2][8];
		uint32_t x, codes[4];
	} pixels[] = {
		{ "R2", { { 0x1b } }, 1, { 1 } },
		{ "R4", { { 0x9c } }, 0, { 9 } },
		{ "RGBA4444", { { 0x34, 0x12 } }, 0, { 1, 2, 3, 4 } },
		{ "BGRA5551", { { 0x87, 0x08 } }, 0, { 3, 2, 1, 1 } },
		{ "RGBA1010102", { { 0x0e, 0x20, 0x40, 0 } }, 0, { 1, 2, 3, 2 } },
		{ "ARGB16161616F", { { 1, 0, 2, 0, 3, 0, 4, 0 } }, 0, { 3, 2, 1, 4 } },
		{ "NV42", { { 1 }, { 2, 3 } }, 0, { 1, 3, 2 } },
		{ "NV30", { { 1, 8, 0x30, 0, 1 }, { 1, 8, 0x30, 0, 1 } }, 1, { 2, 3, 4 } },
		{ "P030", { { 1, 8, 0x30, 0 }, { 1, 8, 0x30, 0, 4, 0 } }, 2, { 3, 3, 4 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pixels); i++) {
		struct model_image image = { .format = model_format_named(pixels[i].format) };

		for (int m = 0; m < 2; m++)
			image.memory[m].base = (uint8_t *)pixels[i].bytes[m];
		for (int c = 0; c <= MODEL_ALPHA && image.format->channel[c].bits; c++)
			check(model_get(&image, pixels[i].x, 0, c) == pixels[i].codes[c],
			      "channel %d of %s is misplaced", c, pixels[i].format);
	}
}

static void expect_greys(const struct model_scene *scene, const double *codes)
{
	for (uint32_t i = 0; i < scene->width * scene->height; i++) {
		double rgb[3];

		model_pixel(scene, i % scene->width, i / scene->width, rgb);
		check_near(255 * rgb[1], codes[i], 1e-9);
	}
}

static void geometry(void)
{
	struct model_scene scene = { .width = 2, .height = 3 };
	struct model_image image = model_image_new(model_format_named("R8"), 3, 2, NULL);
	struct model_plane *plane = model_add_plane(&scene, image);

	memcpy(image.memory[0].base, (uint8_t[]){ 1, 2, 3, 4, 5, 6 }, 6);
	plane->dst_w = 2;
	plane->dst_h = 3;
	plane->quarter_turns = 1;
	expect_greys(&scene, (double[]){ 3, 6, 2, 5, 1, 4 });
	plane->reflect_x = true;
	expect_greys(&scene, (double[]){ 1, 4, 2, 5, 3, 6 });
	plane->quarter_turns = 3;
	expect_greys(&scene, (double[]){ 6, 3, 5, 2, 4, 1 });

	/* The first two pixels of the top row, doubled and then halved. */
	scene.width = 4;
	scene.height = 1;
	*plane = (struct model_plane){
		.image = image, .src_w = 2 << 16, .src_h = 1 << 16, .dst_w = 4, .dst_h = 1,
		.alpha = 0xffff,
	};
	expect_greys(&scene, (double[]){ 1, 1.25, 1.75, 2 });
	plane->dst_w = 1;
	plane->nearest = true;
	expect_greys(&scene, (double[]){ 2, 0, 0, 0 });
	plane->reflect_x = true;
	expect_greys(&scene, (double[]){ 1, 0, 0, 0 });
	model_scene_free(&scene);
}

/* With one corner lit, tetrahedral interpolation gives differences of the sorted inputs. */
static void tetrahedra(void)
{
	static const double weights[8] = { [0] = 0.1, [2] = 0.4, [6] = 0.3, [7] = 0.2 };

	for (size_t corner = 0; corner < 8; corner++) {
		struct model_op op = model_lut_op(MODEL_LUT3D, 2);
		double rgb[3] = { 0.2, 0.9, 0.5 };

		model_lut_set(&op, corner, MODEL_RED, 1);
		model_apply(&op, rgb);
		check_near(rgb[0], weights[corner], 1e-12);
		model_op_free(&op);
	}
}

static void crc_layout(void)
{
	struct model_image image = model_image_new(model_format_named("RGB888"), 1, 1, NULL);

	check(crc32(0, (uint8_t *)"123456789", 9) == 0xcbf43926, "this is not CRC-32");
	memcpy(image.memory[0].base, (uint8_t[]){ 1, 0x80, 0xff }, 3);
	check(model_crc(&image, 8) == crc32(0, (uint8_t[]){ 1, 0x80, 0xff, 0xff }, 4), "8 bits");
	check(model_crc(&image, 10) == crc32(0, (uint8_t[]){ 4, 0, 2, 2, 0xff, 3, 0xff, 0xff }, 8),
	      "10 bits");
	model_image_free(&image);
}

static double error_of(const char *format, uint16_t grey, uint32_t code, uint32_t unused)
{
	struct model_scene scene = { .width = 1, .height = 1, .background = { grey, grey, grey } };
	struct model_image image = model_image_new(model_format_named(format), 1, 1, NULL);
	double steps;

	for (int c = 0; c < 3; c++)
		model_put(&image, 0, 0, c, code);
	model_put(&image, 0, 0, MODEL_UNUSED, unused);
	steps = model_compare(&scene, &image, 1).steps;
	model_image_free(&image);
	return steps;
}

static void comparison_finds_fault(void)
{
	check_near(error_of("XRGB16161616", 1000, 1002, 0xffff), 2, 1e-6);
	/* Codes 0 and 1 of 8 bits meet at 128.5. */
	check(error_of("XRGB8888", 128, 0, 0xff) < 0.5, "the nearest code is faulted");
	check(error_of("XRGB8888", 130, 0, 0xff) > MODEL_BOUND_STAGE, "a wrong code passes");
	check(error_of("XRGB8888", 127, 1, 0xff) > MODEL_BOUND_STAGE, "a wrong code passes");
	check(isinf(error_of("XRGB8888", 0, 0, 0xfe)), "an unused bit may be 0");
	check(error_of("XRGB16161616F", 0xffff, 0x3bff, 0x3c00) > MODEL_BOUND_STAGE,
	      "a wrong half float passes");
	check(isinf(error_of("XRGB16161616F", 0, 0x7e00, 0x3c00)), "NaN passes");
}

/* Scenes that lost their operations to the error budget, or clip to white, would prove little. */
static void random_scenes_are_rich(void)
{
	enum { SCENES = 600 };
	unsigned int ops[MODEL_OP_TYPES] = {}, curves[MODEL_CURVES] = {};
	unsigned int longest = 0, empty = 0, unclipped = 0;

	for (uint64_t seed = 1; seed <= SCENES; seed++) {
		struct model_case c;
		double rgb[3];

		model_random_case(&c, seed, 8, 8);
		for (struct model_plane *p = c.scene.planes; p < c.scene.planes + c.scene.n_planes;
		     p++) {
			for (struct model_op *op = p->ops; op < p->ops + p->n_ops; op++) {
				ops[op->type]++;
				if (op->type == MODEL_CURVE)
					curves[op->value]++;
			}
			longest = fmax(longest, p->n_ops);
		}
		for (int i = 0; i < MODEL_CRTC_OPS; i++)
			ops[c.scene.crtc[i].type]++;
		empty += !c.scene.n_planes;
		model_pixel(&c.scene, c.scene.width / 2, c.scene.height / 2, rgb);
		unclipped += rgb[1] > 0 && rgb[1] < 1;
		model_case_free(&c);
	}

	for (int type = MODEL_CURVE; type <= MODEL_CRTC_LUT; type++)
		check(ops[type] >= SCENES / 10, "only %u operations of type %d", ops[type], type);
	for (int curve = 0; curve < MODEL_CURVES; curve++)
		check(curves[curve] >= SCENES / 100, "only %u of %s", curves[curve],
		      model_curve_name(curve));
	check(longest >= 8, "the longest pipeline has %u operations", longest);
	check(empty, "every scene has a plane");
	check(unclipped >= SCENES * 3 / 4, "only %u scenes are not clipped", unclipped);
}

static void random_scenes_are_legal(void)
{
	for (uint64_t seed = 1; seed <= 300; seed++) {
		struct model_case c;

		model_random_case(&c, seed, 1200, 1);
		for (unsigned int i = 0; i < c.scene.n_planes; i++) {
			const struct model_plane *p = &c.scene.planes[i];
			uint32_t shown = p->quarter_turns % 2 ? p->dst_h : p->dst_w;
			double across = p->src_w / 65536.0 / shown;

			check(fmax(p->image.width, p->image.height) <= VCKMS_MAX_SIZE &&
			      p->src_x + p->src_w <= p->image.width << 16 &&
			      across <= VCKMS_MAX_DOWNSCALE && across * VCKMS_MAX_UPSCALE >= 1,
			      "plane %u of seed %d would be refused", i, (int)seed);
		}
		model_case_free(&c);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(curve_values), TEST(colour_bars), TEST(halves_match_the_compiler),
		TEST(layouts), TEST(geometry), TEST(tetrahedra), TEST(crc_layout),
		TEST(comparison_finds_fault), TEST(random_scenes_are_rich),
		TEST(random_scenes_are_legal),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
