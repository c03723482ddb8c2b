// SPDX-License-Identifier: GPL-2.0
/* The colour operations of planes and CRTCs, alone and in chains. */
#include "cases.h"

#define LUT_SIZE	4096
#define LUT3D_SIZE	17

/* An implementation may treat each depth, and floats, in a way of its own. */
static const char * const sources[] = {
	"XRGB16161616", "XRGB8888", "XBGR2101010", "XBGR16161616F", "RGB565", "P010",
};

#define for_each_source(name) \
	for (const char * const *name = sources; name < sources + ARRAY_SIZE(sources); name++)

/* ITU-R BT.2087 and BT.2407 */
static const double bt709_to_bt2020[3][4] = {
	{ 0.6274, 0.3293, 0.0433 }, { 0.0691, 0.9195, 0.0114 }, { 0.0164, 0.0880, 0.8956 },
};

static const double bt2020_to_bt709[3][4] = {
	{ 1.6605, -0.5876, -0.0728 }, { -0.1246, 1.1329, -0.0083 }, { -0.0182, -0.1006, 1.1187 },
};

/* Half floats beyond the working range are cut to it, since what they give is not defined. */
static struct model_plane *show_ramp(struct model_scene *scene, const char *format)
{
	struct model_image image = case_ramp(format);

	for (uint32_t i = 0; image.format->half && i < 3 * image.width * image.height; i++) {
		uint32_t x = i / 3 % image.width, y = i / 3 / image.width;
		uint32_t code = model_get(&image, x, y, i % 3);

		if ((code & 0x7fff) > model_half_nearest(128))
			model_put(&image, x, y, i % 3, code - 0x4000);
	}
	case_show(scene, image)->pipeline = true;
	return &scene->planes[0];
}

/* Also at the depths of most monitors, where the source has few codes. Frees the scene. */
static void expect(struct model_scene *scene, double bound)
{
	if (test_backend->thorough && scene->planes[0].image.format->channel[0].bits < 16) {
		case_expect_in(scene, "XRGB8888", bound);
		case_expect_in(scene, "XRGB2101010", bound);
	}
	case_expect(scene, bound);
}

static void expect_ops(const char *source, double bound, const struct model_op *ops)
{
	struct model_scene scene;
	struct model_plane *plane = show_ramp(&scene, source);

	while (ops->type != MODEL_NO_OP)
		model_add_op(plane, *ops++);
	expect(&scene, bound);
}

#define expect_stage(source, ...) \
	expect_ops(source, MODEL_BOUND_STAGE, (struct model_op[]){ __VA_ARGS__, {} })
#define expect_chain(source, ...) \
	expect_ops(source, MODEL_BOUND_CHAIN, (struct model_op[]){ __VA_ARGS__, {} })

static struct model_op scale_op(double factor, double offset)
{
	const double rows[3][4] = {
		{ factor, 0, 0, offset }, { 0, factor, 0, offset }, { 0, 0, factor, offset },
	};

	return model_matrix_op(MODEL_MATRIX, rows);
}

void curves(void)
{
	for_each_source(source) {
		for (enum model_curve curve = 0; curve < MODEL_CURVES; curve++)
			expect_stage(*source, model_curve_op(curve));
		/* Most of what this one gives lies above 1. */
		expect_stage(*source, model_curve_op(MODEL_PQ_125_EOTF),
			     model_multiplier_op(1.0 / 128));
	}
	case_finish();
}

/* With sRGB, VKMS comes back 123 steps out. */
void curves_there_and_back(void)
{
	for_each_source(source)
		for (enum model_curve curve = 0; curve < MODEL_CURVES; curve++)
			expect_stage(*source, model_curve_op(curve), model_curve_op(curve ^ 1));
	case_finish();
}

void multipliers(void)
{
	static const double factors[] = { 0, 1, 1.0 / 3, 2.5375, 125, 0.008, -0.7 };

	for_each_source(source)
		for (size_t i = 0; i < ARRAY_SIZE(factors); i++)
			expect_stage(*source, model_multiplier_op(factors[i]));
	case_finish();
}

/* In VKMS the fourth column does not have its effect. */
void matrices(void)
{
	static const double rows[][3][4] = {
		{ { 1, 0, 0, 0.25 }, { 0, 1, 0, -0.125 }, { 0, 0, 1, 0.003 } },
		{ { 0, 0, 0, 0.1 }, { 0, 0, 0, 1 }, { 0, 0, 0, -1 } },
		{ { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 0 } },
		{ { -1, 0, 0, 1 }, { 0, -0.5, 0, 0.75 }, { 0, 0, 2, -0.5 } },
		{ { 0.41, -0.33, 0.27, 0.3 }, { -0.9, 0.6, 0.2, 0.5 }, { 0.1, 0.7, -0.4, 0.2 } },
	};

	for_each_source(source) {
		for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
			expect_stage(*source, model_matrix_op(MODEL_MATRIX, rows[i]));
		expect_stage(*source, model_matrix_op(MODEL_MATRIX, bt2020_to_bt709));
	}
	case_finish();
}

/* Noise shows a wrong entry, weight or tetrahedron at full scale. */
void plane_luts(void)
{
	for_each_source(source) {
		expect_stage(*source, model_smooth_lut(MODEL_LUT, LUT_SIZE, &case_rng));
		expect_stage(*source, model_noisy_lut(MODEL_LUT, LUT_SIZE, &case_rng));
		expect_stage(*source, model_smooth_lut(MODEL_LUT3D, LUT3D_SIZE, &case_rng));
		expect_stage(*source, model_noisy_lut(MODEL_LUT3D, LUT3D_SIZE, &case_rng));
	}
	case_finish();
}

void crtc_operations(void)
{
	static const unsigned int sizes[] = { 2, 3, 256, 1000, LUT_SIZE };
	struct model_scene scene;

	for_each_source(source) {
		for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
			show_ramp(&scene, *source);
			scene.crtc[(i + (source - sources)) % 2 ? MODEL_DEGAMMA : MODEL_GAMMA] =
				model_noisy_lut(MODEL_CRTC_LUT, sizes[i], &case_rng);
			expect(&scene, MODEL_BOUND_STAGE);
		}

		show_ramp(&scene, *source);
		scene.crtc[MODEL_CTM] = model_matrix_op(MODEL_CRTC_MATRIX, bt2020_to_bt709);
		expect(&scene, MODEL_BOUND_STAGE);

		show_ramp(&scene, *source);
		scene.crtc[MODEL_DEGAMMA] = model_smooth_lut(MODEL_CRTC_LUT, 33, &case_rng);
		scene.crtc[MODEL_CTM] = model_matrix_op(MODEL_CRTC_MATRIX, bt2020_to_bt709);
		scene.crtc[MODEL_GAMMA] = model_smooth_lut(MODEL_CRTC_LUT, LUT_SIZE, &case_rng);
		expect(&scene, MODEL_BOUND_CHAIN);
	}
	case_finish();
}

/* Between operations there is no clamp and no rounding to 16 bits. */
void working_range(void)
{
	static const double factors[] = { 128, -128, 1.0 / 256 };

	for (size_t i = 0; i < ARRAY_SIZE(factors); i++) {
		expect_chain("XRGB16161616", model_multiplier_op(factors[i]),
			     scale_op(1 / factors[i], 0));
		expect_chain("XRGB8888", scale_op(factors[i], 0),
			     model_multiplier_op(1 / factors[i]));
	}
	expect_chain("XRGB16161616", scale_op(1, -100), scale_op(1, 100));
	/* Light in cd/m2, as KWin passes it from one operation to the next. */
	expect_chain("XRGB16161616", model_curve_op(MODEL_PQ_125_EOTF), model_multiplier_op(80),
		     scale_op(1.0 / 80, 0), model_curve_op(MODEL_PQ_125_INV_EOTF));
	expect_chain("XRGB16161616", model_curve_op(MODEL_GAMMA22), model_multiplier_op(1.0 / 256),
		     scale_op(256, 0), model_curve_op(MODEL_SRGB_INV_EOTF));
	case_finish();
}

/* Each result is the same wherever the working range ends, but not if it wraps. */
void saturation(void)
{
	static const double factors[] = { 129, 256, 65536, 0x1p31 - 1, -256, 1 - 0x1p31 };
	static const char * const formats[] = { "XRGB16161616", "XRGB8888" };

	for (size_t i = 0; i < ARRAY_SIZE(factors) * 2; i++) {
		double f = factors[i / 2];
		const double full[3][4] = { { f, f, f, f }, { f, f, f }, { 0, 0, 0, f } };
		const char *source = formats[i % 2];

		expect_chain(source, model_multiplier_op(f));
		expect_chain(source, model_matrix_op(MODEL_MATRIX, full));
		expect_chain(source, model_multiplier_op(f), scale_op(1.0 / 100, 0));
		expect_chain(source, scale_op(f, f), model_multiplier_op(f), scale_op(f, 0));
		expect_chain(source, scale_op(f, f), model_curve_op(MODEL_PQ_125_INV_EOTF));
	}
	case_finish();
}

/* VKMS wraps these to white. */
void negative_into_curves(void)
{
	for (enum model_curve curve = 0; curve < MODEL_CURVES; curve++) {
		expect_stage("XRGB8888", scale_op(1, -1.001), model_curve_op(curve));
		expect_stage("XRGB16161616", model_multiplier_op(-100), model_curve_op(curve));
	}
	expect_stage("XRGB16161616", scale_op(-1, 0),
		     model_noisy_lut(MODEL_LUT, LUT_SIZE, &case_rng));
	expect_stage("XRGB16161616", scale_op(-1, 0),
		     model_noisy_lut(MODEL_LUT3D, LUT3D_SIZE, &case_rng));
	case_finish();
}

/* What a client loads to turn raw 10-bit BT.2020 limited-range YCbCr into R'G'B'. */
static struct model_op input_csc(void)
{
	double rows[3][4], origin[3] = {};

	model_ycbcr_to_rgb(MODEL_BT2020, false, 10, origin);
	for (unsigned int column = 0; column < 3; column++) {
		double unit[3] = {};

		unit[column] = 1023;
		model_ycbcr_to_rgb(MODEL_BT2020, false, 10, unit);
		for (unsigned int row = 0; row < 3; row++)
			rows[row][column] = unit[row] - origin[row];
		rows[column][3] = origin[column];
	}
	return model_matrix_op(MODEL_MATRIX, rows);
}

/* EOTF, multiplier, gamut matrix, inverse EOTF and 3D LUT, with each pair of curves. */
void chains(void)
{
	static const char * const formats[] = { "XRGB16161616", "XRGB8888", "P010" };

	for (unsigned int i = 0; i < ARRAY_SIZE(formats) * 16; i++) {
		enum model_curve decode = i % 4 * 2, encode = i / 4 % 4 * 2 + 1;
		bool from_hdr = decode == MODEL_PQ_125_EOTF;
		bool to_hdr = encode == MODEL_PQ_125_INV_EOTF;
		/* SDR white stands at 203 cd/m2, and PQ 125 has its 1 at 80. */
		double gain = from_hdr == to_hdr ? 0.9 : to_hdr ? 203 / 80.0 : 80 / 203.0;
		struct model_scene scene;
		struct model_plane *plane = show_ramp(&scene, formats[i / 16]);

		if (plane->image.format->ycbcr)
			model_add_op(plane, input_csc());
		model_add_op(plane, model_curve_op(decode));
		model_add_op(plane, model_multiplier_op(gain));
		model_add_op(plane, model_matrix_op(MODEL_MATRIX, from_hdr && !to_hdr ?
						    bt2020_to_bt709 : bt709_to_bt2020));
		model_add_op(plane, model_curve_op(encode));
		model_add_op(plane, model_smooth_lut(MODEL_LUT3D, LUT3D_SIZE, &case_rng));
		expect(&scene, MODEL_BOUND_CHAIN);
	}
	case_finish();
}
