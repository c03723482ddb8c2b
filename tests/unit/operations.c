// SPDX-License-Identifier: GPL-2.0
/* Fixed matrices, segmented LUTs, the proposed curves and the CRTC's pipeline, against the model. */
#include <math.h>
#include <stdlib.h>

#include "engine.h"
#include "host.h"

#define EVEN_SIZE 4096

static const char * const sources[] = {
	"XRGB16161616", "XRGB8888", "XBGR2101010", "XBGR16161616F", "P010",
};

#define for_each_source(name) \
	for (const char * const *name = sources; name < sources + ARRAY_SIZE(sources); name++)

enum place { ON_PLANE, ON_CRTC };

/* Shows a ramp through @ops, which end with MODEL_NO_OP. */
static void show_ops(struct model_scene *scene, const char *source, enum place place,
		     const struct model_op *ops)
{
	case_show(scene, case_ramp(source))->pipeline = true;
	for (; ops->type != MODEL_NO_OP; ops++) {
		if (place == ON_CRTC)
			model_add_crtc_op(scene, *ops);
		else
			model_add_op(scene->planes, *ops);
	}
}

#define OPS(...) ((struct model_op[]){ __VA_ARGS__, {} })

static void expect_ops(const char *source, enum place place, const struct model_op *ops)
{
	struct model_scene scene;

	show_ops(&scene, source, place, ops);
	case_expect(&scene, MODEL_BOUND_STAGE);
}

static struct model_op levels(double factor, double offset)
{
	const double rows[3][4] = {
		{ factor, 0, 0, offset }, { 0, factor, 0, offset }, { 0, 0, factor, offset },
	};

	return model_matrix_op(MODEL_MATRIX, rows);
}

/* The matrices that the kernel's documentation of FIXED_MATRIX_TYPE gives, to six places. */
static void fixed_matrix_constants(void)
{
	static const double documented[][5] = {
		/* Y in every row; Cr in red; Cb and Cr in green; Cb in blue. */
		{ 1, 1.402000, -0.344136, -0.714136, 1.772000 },
		{ 1.164384, 1.596027, -0.391762, -0.812968, 2.017232 },
		{ 1, 1.574800, -0.187324, -0.468124, 1.855600 },
		{ 1.164384, 1.792741, -0.213249, -0.532909, 2.112402 },
		{ 1, 1.474600, -0.164553, -0.571353, 1.881400 },
		{ 1.164384, 1.678674, -0.187326, -0.650424, 2.141772 },
	};

	for (unsigned int type = 0; type < ARRAY_SIZE(documented); type++) {
		const struct model_op op = { .type = MODEL_FIXED_MATRIX, .value = type };
		const double *k = documented[type], y = k[0] * (0.7 - type % 2 * 16 / 255.0);
		const double cb = 0.2, cr = -0.3;
		const double want[3] = { y + k[1] * cr, y + k[2] * cb + k[3] * cr, y + k[4] * cb };
		double got[3] = { 0.7, 128 / 255.0 + cb, 128 / 255.0 + cr };

		model_apply(&op, got);
		for (unsigned int c = 0; c < 3; c++)
			check(fabs(got[c] - want[c]) < 1e-6, "%s: channel %u is %f, not %f",
			      model_fixed_matrix_name(type), c, got[c], want[c]);
	}
}

/* At every depth, scaled or not, a first Fixed Matrix gives the very bits of COLOR_ENCODING. */
static void fixed_matrix_is_color_encoding(void)
{
	const struct model_format *format;

	for_each_model_format(format) {
		for (unsigned int i = 0; format->ycbcr && i < 2 * VCKMS_FIXED_MATRICES; i++) {
			struct model_case c = { .bpc = 16 };
			struct model_plane *p = case_show(&c.scene, case_noise(format->name, 24, 4));
			uint32_t crc;

			p->encoding = i % MODEL_ENCODINGS;
			p->full_range = i / MODEL_ENCODINGS % 2;
			p->dst_w += i / VCKMS_FIXED_MATRICES;
			c.target = case_image("XRGB16161616", 24, 4);
			crc = case_render(&c.scene, &c.target, c.bpc);
			model_add_op(p, model_fixed_matrix_op(p->encoding, p->full_range));
			/* A pipeline ignores the property. */
			p->full_range = !p->full_range;
			case_compare(&c.scene, &c.target, 1, MODEL_BOUND_STAGE);
			case_expect_same(&c, crc, "through a Fixed Matrix");
			model_case_free(&c);
		}
	}
	case_finish();
}

static void fixed_matrix_anywhere(void)
{
	for_each_source(source) {
		const unsigned int n = source - sources;
		const struct model_op op = model_fixed_matrix_op(n % MODEL_ENCODINGS, n % 2);

		expect_ops(*source, ON_PLANE, OPS(op));
		expect_ops(*source, ON_PLANE, OPS(model_multiplier_op(0.9), op));
		expect_ops(*source, ON_CRTC, OPS(op));
	}
	case_finish();
}

static void gammas(void)
{
	for (enum model_curve curve = MODEL_CURVES; curve < MODEL_ALL_CURVES; curve++) {
		for_each_source(source)
			expect_ops(*source, ON_PLANE, OPS(model_curve_op(curve)));
		expect_ops(sources[0], ON_PLANE, OPS(model_curve_op(curve), model_curve_op(curve ^ 1)));
		/* The multiplier keeps the two curves from cancelling. */
		expect_ops(sources[0], ON_PLANE, OPS(model_curve_op(curve), model_multiplier_op(0.9),
						     model_curve_op(curve ^ 1)));
	}
	case_finish();
}

static void layouts_agree(void)
{
	for (enum model_layout layout = 0; layout < MODEL_LAYOUTS; layout++) {
		const struct vckms_lut_layout *ours = engine_layouts[layout];
		struct model_op op = model_segmented_op(layout);
		unsigned int count;
		const struct model_segment *want = model_segments(layout, &count);

		check(ours->n_segments == count && vckms_layout_entries(ours) == op.value,
		      "layout %d has another size", layout);
		for (const struct vckms_lut_segment *got = ours->segments; count--; got++, want++)
			check(got->flags == want->flags && got->count == want->count &&
			      got->start == want->start && got->end == want->end &&
			      got->norm_factor == want->norm_factor && got->intp == want->intp &&
			      got->fracp == want->fracp, "segment %td of layout %d differs",
			      got - ours->segments, layout);
		model_op_free(&op);
	}
}

static void falling_entries(void)
{
	struct model_op intel = model_segmented_curve(MODEL_LAYOUT_INTEL, MODEL_GAMMA22, 1);
	struct model_op log = model_segmented_curve(MODEL_LAYOUT_LOG, MODEL_GAMMA22, 1);

	model_lut_set(&log, 200, 0, 0);
	check(vckms_layout_first_fall(&vckms_layout_log, log.data) < 0, "any curve may fall");
	/* Green is not read, and the entry for 31/32 saturates below the one for 1. */
	model_lut_set(&intel, 20, 1, 0);
	model_lut_set(&intel, 38, 0, 2);
	check(vckms_layout_first_fall(&vckms_layout_intel, intel.data) < 0, "it does not fall");
	model_lut_set(&intel, 41, 0, 0.99);
	check(vckms_layout_first_fall(&vckms_layout_intel, intel.data) == 41, "the last one falls");
	model_op_free(&intel);
	model_op_free(&log);
}

/* Its entries are unrelated, and go up to @most, which may be more than their precision holds. */
static struct model_op noisy_segmented(enum model_layout layout, double most)
{
	struct model_op op = model_segmented_op(layout);

	for (size_t i = 0; i < 4 * op.value; i++)
		model_lut_set(&op, i / 4, i % 4, model_random_real(&case_rng, 0, most));
	return op;
}

static void segmented_luts(void)
{
	for (enum model_layout layout = 0; layout < MODEL_LAYOUTS; layout++) {
		const double last = layout == MODEL_LAYOUT_LOG ? 128 : 7;

		for_each_source(source)
			expect_ops(*source, ON_PLANE, OPS(noisy_segmented(layout, 1.2)));
		/* The inputs and the results go past both ends of their ranges. */
		expect_ops(sources[0], ON_PLANE,
			   OPS(levels(2.5 * last, -1.25 * last), noisy_segmented(layout, 1.5 * last),
			       levels(0.4 / last, 0.5)));
		expect_ops(sources[0], ON_PLANE,
			   OPS(model_multiplier_op(0x1p-20), noisy_segmented(layout, 1)));
		expect_ops(sources[0], ON_PLANE,
			   OPS(model_curve_op(MODEL_SRGB_EOTF), model_multiplier_op(3),
			       model_random_segmented(layout, &case_rng), model_multiplier_op(0.3)));
	}
	case_finish();
}

/* A matrix may leave black a rounding error below 0, and a LUT that lifts it must still do so. */
static void black_is_not_reflected(void)
{
	struct model_op lut = model_segmented_op(MODEL_LAYOUT_INTEL);
	struct model_scene scene;
	struct model_plane *plane = case_show(&scene, case_image("XRGB16161616", 2, 2));
	double rgb[3];

	for (size_t i = 0; i < lut.value; i++)
		model_lut_set(&lut, i, 0, 0.25);
	model_add_op(plane, levels(1, -0x1p-30));
	model_add_op(plane, lut);
	model_pixel(&scene, 0, 0, rgb);
	check(rgb[0] == 0.25, "the model gives %g", rgb[0]);
	case_expect(&scene, MODEL_BOUND_STAGE);
	case_finish();
}

/* Decodes each PQ code and encodes it again with @ops. Returns the worst error below 1 cd/m2. */
static double error_near_black(const struct model_op *ops)
{
	const double dark = 65535 * model_curve(MODEL_PQ_125_INV_EOTF, 1 / 80.0);
	struct model_scene scene;
	struct model_image target;
	double worst = 0;

	show_ops(&scene, "XRGB16161616", ON_PLANE, ops);
	target = case_image("XRGB16161616", scene.width, scene.height);
	case_render(&scene, &target, 0);
	case_compare(&scene, &target, 1, MODEL_BOUND_STAGE);
	for (uint32_t i = 0; i < scene.width * scene.height; i++) {
		const uint32_t x = i % scene.width, y = i / scene.width;
		const double code = model_get(&scene.planes[0].image, x, y, MODEL_RED);

		if (code < dark)
			worst = fmax(worst, fabs(model_get(&target, x, y, MODEL_RED) - code));
	}
	model_image_free(&target);
	model_scene_free(&scene);
	return worst * 1023 / 65535;
}

/* This is why segmented LUTs exist. The first cell of the even LUT spans 0 to 2.4 cd/m2. */
static void pq_near_black(void)
{
	const struct model_op decode = model_curve_op(MODEL_PQ_125_EOTF);
	struct model_op even = model_lut_op(MODEL_LUT, EVEN_SIZE);
	double even_error, log_error;

	for (size_t i = 0; i < 3 * EVEN_SIZE; i++)
		model_lut_set(&even, i / 3, i % 3,
			      model_curve(MODEL_PQ_125_INV_EOTF, 125 * model_lut_input(&even, i / 3)));
	even_error = error_near_black(OPS(decode, model_multiplier_op(1 / 125.0), even));
	log_error = error_near_black(OPS(decode, model_segmented_curve(MODEL_LAYOUT_LOG,
								       MODEL_PQ_125_INV_EOTF, 1)));
	test_note("steps of 10 bits: %.2f with even entries, %.2f with logarithmic ones",
		  even_error, log_error);
	check(log_error < 0.5 && even_error > 50, "the logarithmic LUT is not far better");
	case_finish();
}

static void after_blending(void)
{
	/* The first source is blended as it is, and the second shares a table with the CRTC. */
	for (unsigned int i = 0; i < 2; i++) {
		for (enum model_curve curve = 0; curve < MODEL_ALL_CURVES; curve++)
			expect_ops(sources[i], ON_CRTC, OPS(model_curve_op(curve)));
		for (enum model_layout layout = 0; layout < MODEL_LAYOUTS; layout++) {
			expect_ops(sources[i], ON_CRTC,
				   OPS(model_segmented_curve(layout, MODEL_PQ_125_INV_EOTF, 125)));
			expect_ops(sources[i], ON_CRTC,
				   OPS(model_random_segmented(layout, &case_rng), levels(-1, 1)));
		}
		expect_ops(sources[i], ON_CRTC, OPS(levels(-2.5, 1.5)));
		expect_ops(sources[i], ON_CRTC, OPS(model_noisy_lut(MODEL_LUT, EVEN_SIZE, &case_rng)));
		expect_ops(sources[i], ON_CRTC, OPS(model_noisy_lut(MODEL_LUT3D, 17, &case_rng)));
		expect_ops(sources[i], ON_CRTC,
			   OPS(model_multiplier_op(125), model_curve_op(MODEL_PQ_125_INV_EOTF)));
	}
	case_finish();
}

/* Blending keeps 30 bits of linear light, which is enough to bring each curve's black back. */
static void blending_in_linear_light(void)
{
	for (enum model_curve decode = 0; decode < MODEL_ALL_CURVES; decode += 2) {
		const double peak = model_curve(decode, 1);
		struct model_scene scene;

		show_ops(&scene, "XRGB16161616", ON_CRTC,
			 OPS(model_multiplier_op(peak), model_curve_op(decode + 1)));
		model_add_op(scene.planes, model_curve_op(decode));
		model_add_op(scene.planes, model_multiplier_op(1 / peak));
		case_expect(&scene, MODEL_BOUND_CHAIN);
	}
	case_finish();
}

static void each_scene(uint64_t seed)
{
	struct model_case c;

	model_next_case(&c, seed, 70, 12);
	host_check_case(&c, MODEL_BOUND_CHAIN);
}

static void random_pipelines(void)
{
	case_each_seed(__func__, test_backend->scenes / 8, each_scene);
	case_finish();
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(fixed_matrix_constants), TEST(fixed_matrix_is_color_encoding),
		TEST(fixed_matrix_anywhere), TEST(gammas), TEST(layouts_agree), TEST(falling_entries),
		TEST(segmented_luts), TEST(black_is_not_reflected), TEST(pq_near_black),
		TEST(after_blending), TEST(blending_in_linear_light), TEST(random_pipelines),
	};

	host_init();
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
