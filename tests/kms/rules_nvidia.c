// SPDX-License-Identifier: GPL-2.0
/* The rules of the NVIDIA profile. */
#include "rules/rules.h"

#define NVIDIA	"nvidia-ada"
#define RGB	DRM_FORMAT_XRGB8888
#define HALF	DRM_FORMAT_ABGR16161616F
#define OVERLAY	kms_overlay(kms, 0)

enum { FULL, LITE, FP_FULL, FP_LITE };

static struct kms_req *shown(uint32_t format, int width, int height, int to_width)
{
	return with_crop(scene(), OVERLAY, buffer(format, 64, 64), AT(0, 0, width, height),
			 AT(0, 0, to_width, height));
}

RULE_TEST(four_pipelines, NVIDIA)
{
	static const char *const pipelines[][2] = {
		{ "NVIDIA Full",
		  "matrix, curve:04, lut:1024, multiplier, matrix, curve:08!, matrix, lut:1024, matrix, curve:04!, matrix" },
		{ "NVIDIA Lite", "matrix, curve:04, lut:1024, multiplier, matrix" },
		{ "NVIDIA FP Full", "matrix, matrix, curve:08!, matrix, lut:1024, matrix, curve:04!, matrix" },
		{ "NVIDIA FP Lite", "matrix, matrix" },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(pipelines); i++) {
		struct kms_pipeline *pipeline = kms_pipeline(OVERLAY, i);

		check(!strcmp(kms_pipeline_text(pipeline), pipelines[i][1]) &&
		      kms_enum(OVERLAY, "COLOR_PIPELINE", pipelines[i][0]) == pipeline->id,
		      "%s is \"%s\"", pipelines[i][0], kms_pipeline_text(pipeline));
	}
}

/* Shows @format through a pipeline, in which the first operation of @type has no BYPASS set. */
static struct kms_req *through(uint32_t format, unsigned int nth, enum drm_colorop_type type,
			       double factor)
{
	struct kms_pipeline *pipeline = kms_pipeline(OVERLAY, nth);
	struct kms_req *req = shown(format, 32, 32, 32);

	kms_set_pipeline(req, OVERLAY, pipeline);
	if (type == DRM_COLOROP_MULTIPLIER)
		kms_set_multiplier(req, kms_op(pipeline, type, 0), factor);
	else if (type == DRM_COLOROP_1D_LUT)
		kms_set_noise_lut(req, &pipeline->ops[nth == FP_FULL ? 4 : 2], 1);
	else
		kms_set(req, kms_op(pipeline, type, 0), "BYPASS", 0);
	return req;
}

RULE_TEST(half_floats_skip_the_input_lut, NVIDIA)
{
	static const enum drm_colorop_type types[] = {
		DRM_COLOROP_1D_CURVE, DRM_COLOROP_1D_LUT, DRM_COLOROP_MULTIPLIER,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(types); i++) {
		accepted(through(RGB, LITE, types[i], 2));
		strictly_refused(through(HALF, LITE, types[i], 2), EINVAL, OVERLAY,
				 RULE(float_skips_input_lut));
	}
	accepted(through(HALF, FULL, DRM_COLOROP_MULTIPLIER, 1));
	accepted(through(HALF, FP_FULL, DRM_COLOROP_1D_LUT, 0));
}

RULE_TEST(operations_need_data, NVIDIA)
{
	struct kms_object *matrix = kms_op(kms_pipeline(OVERLAY, FP_LITE), DRM_COLOROP_CTM_3X4, 0);

	accepted(with(shown(RGB, 32, 32, 32), matrix, "BYPASS", 0));
	strictly_refused(through(RGB, FP_LITE, DRM_COLOROP_CTM_3X4, 0), EINVAL, matrix,
			 RULE(colorops_need_data));
}

RULE_TEST(even_sources, NVIDIA)
{
	accepted(shown(RGB, 33, 33, 33));
	accepted(shown(DRM_FORMAT_NV16, 32, 33, 32));
	strictly_refused(shown(DRM_FORMAT_NV24, 33, 32, 33), EINVAL, OVERLAY, RULE(even_source));
	strictly_refused(shown(DRM_FORMAT_NV12, 32, 33, 32), EINVAL, OVERLAY, RULE(even_source));
}

static struct kms_req *with_ctm(struct kms_req *req, double red, double green_in_red)
{
	struct drm_color_ctm ctm = {
		{ kms_fixed(red), kms_fixed(green_in_red), [4] = kms_fixed(1), [8] = kms_fixed(1) }
	};

	kms_set_blob(req, kms->crtcs, "CTM", &ctm, sizeof(ctm));
	return req;
}

RULE_TEST(ctm_excludes_scaling, NVIDIA)
{
	accepted(with_ctm(shown(RGB, 32, 32, 32), 0.5, 0));
	kms_commit(with_ctm(shown(RGB, 32, 32, 33), 1, 0), 0);
	strictly_refused(with_ctm(kms_req(kms), 0.5, 0), EINVAL, OVERLAY, RULE(ctm_excludes_scaling));
	strictly_refused(with_ctm(kms_req(kms), 1, 0.5), EINVAL, OVERLAY, RULE(ctm_excludes_scaling));
}

RULE_TEST(overlays_need_the_primary, NVIDIA)
{
	struct kms_req *req = kms_req(kms);

	accepted(kms_req_lit(kms, 64, 64, 100));
	kms_commit(shown(RGB, 32, 32, 32), 0);
	kms_set_plane(req, kms_primary(kms), 0, NULL, 0, 0);
	strictly_refused(req, EINVAL, OVERLAY, RULE(overlays_need_primary));

	/* The core then switches the CRTC off. */
	check(!drmModeRmFB(kms->fd, kms_get(kms_primary(kms), "FB_ID")), "RMFB: %m");
	check(kms_get(kms->crtcs, "ACTIVE") == !strict, "ACTIVE is wrong");
}

static struct kms_req *cursor(uint32_t width, uint32_t height, uint32_t pitch, uint32_t rows)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_ARGB8888, width, rows,
				   &(struct kms_layout){ .padding = { pitch - 4 * width } });

	return with_crop(scene(), kms_cursor(kms), fb, AT(0, 0, width, height),
			 AT(0, 0, width, height));
}

RULE_TEST(square_cursors, NVIDIA)
{
	struct kms_object *plane = kms_cursor(kms);

	for (uint32_t side = 32; side <= 256; side *= 2)
		accepted(cursor(side, side, 4 * side, side));
	accepted(cursor(32, 32, 256, 32));
	strictly_refused(cursor(32, 32, 192, 32), EINVAL, plane, RULE(cursor_widths));
	strictly_refused(cursor(48, 48, 256, 48), EINVAL, plane, RULE(cursor_widths));
	strictly_refused(cursor(64, 32, 256, 32), EINVAL, plane, RULE(cursor_square));
	strictly_refused(cursor(64, 64, 256, 65), EINVAL, plane, RULE(cursor_uncropped));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(four_pipelines),
		TEST(half_floats_skip_the_input_lut),
		TEST(operations_need_data),
		TEST(even_sources),
		TEST(ctm_excludes_scaling),
		TEST(overlays_need_the_primary),
		TEST(square_cursors),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
