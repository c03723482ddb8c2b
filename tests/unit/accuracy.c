// SPDX-License-Identifier: GPL-2.0
/* src/pixel/ against the model: the shared cases, and what the default device cannot reach. */
#include "engine.h"
#include "host.h"

static void format_lists_agree(void)
{
	const struct model_format *format;
	unsigned int count = 0;
	u32 fourcc;

	for_each_model_format(format) {
		const struct vckms_format *found = vckms_format_find(format->fourcc);

		check(found, "%s cannot be read", format->name);
		check(vckms_format_writable(found) == format->writable, "%s should%s be writable",
		      format->name, format->writable ? "" : " not");
		count++;
	}
	for (unsigned int i = 0; (fourcc = vckms_format_at(i)); i++, count--)
		check(model_format_find(fourcc), "the model lacks %.4s", (char *)&fourcc);
	check(!count, "a format is listed twice or not at all");
	check(!vckms_format_find(0) && !vckms_format_find(DRM_FORMAT_C8),
	      "an unknown format is found");
}

static void lut_sizes(void)
{
	static const struct {
		enum model_op_type type;
		unsigned int size;
	} luts[] = {
		{ MODEL_LUT, 2 }, { MODEL_LUT, 3 }, { MODEL_LUT, 32 }, { MODEL_LUT, 128 },
		{ MODEL_LUT, 4095 }, { MODEL_LUT3D, 2 }, { MODEL_LUT3D, 9 }, { MODEL_LUT3D, 32 },
		{ MODEL_LUT3D, VCKMS_MAX_LUT3D_SIZE },
	};
	struct model_scene scene;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(luts); i++) {
		const char *format = i % 2 ? "XRGB8888" : "XRGB16161616";

		model_add_op(case_show(&scene, case_ramp(format)),
			     model_noisy_lut(luts[i / 2].type, luts[i / 2].size, &case_rng));
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

/* Turning the channels round has no error, so the LUTs among the turns use up the bound. */
static void longest_pipeline(void)
{
	static const double turn[3][4] = { { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 0 } };
	struct model_scene scene;
	struct model_plane *plane = case_show(&scene, case_ramp("XRGB2101010"));

	for (unsigned int i = 0; i < VCKMS_MAX_PIPELINE_OPS; i++)
		model_add_op(plane, i % 2 == 0 ? model_matrix_op(MODEL_MATRIX, turn) :
			     model_smooth_lut(i % 4 == 1 ? MODEL_LUT : MODEL_LUT3D, 9, &case_rng));
	case_expect(&scene, MODEL_BOUND_CHAIN);
	case_finish();
}

/* A position that is stepped along a row drifts most in the longest. */
static void largest_sizes(void)
{
	static const uint32_t spans[][2] = {
		{ VCKMS_MAX_SIZE << 16, VCKMS_MAX_SIZE }, { VCKMS_MAX_SIZE << 16, 1025 },
		{ 0x1fff1234, VCKMS_MAX_SIZE - 3 }, { 0x80abcd, VCKMS_MAX_SIZE },
		{ VCKMS_MAX_SIZE << 16, VCKMS_MAX_SIZE * VCKMS_MAX_UPSCALE - 1 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(spans) * 8; i++) {
		struct model_scene scene;
		struct model_image row = case_noise("XRGB8888", VCKMS_MAX_SIZE, 2);
		struct model_plane *p = case_show(&scene, row);
		uint32_t pixels = spans[i / 8][1];
		int32_t start = pixels > VCKMS_MAX_SIZE ? VCKMS_MAX_SIZE - pixels : 0;

		p->quarter_turns = i % 4;
		p->nearest = i & 4;
		p->src_w = spans[i / 8][0];
		p->dst_w = i % 2 ? 2 : pixels;
		p->dst_h = i % 2 ? pixels : 2;
		*(i % 2 ? &p->dst_y : &p->dst_x) = start;
		scene.width = i % 2 ? 2 : VCKMS_MAX_SIZE;
		scene.height = i % 2 ? VCKMS_MAX_SIZE : 2;
		case_expect(&scene, MODEL_BOUND_STAGE);
	}
	case_finish();
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(format_lists_agree), TEST(lut_sizes), TEST(longest_pipeline),
		TEST(largest_sizes),
	};

	host_init();
	return cases_main(argc, argv, tests, ARRAY_SIZE(tests));
}
