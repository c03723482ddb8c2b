// SPDX-License-Identifier: GPL-2.0
/* The pixels of the profiles, against the model of their hardware. "strict" changes none. */
#include <math.h>

#include "model/model.h"
#include "rules/rules.h"

enum { WIDTH = 64, HEIGHT = 16 };

static const struct model_hardware dcn3 = {
	.conversion = MODEL_NEVER_CONVERTS, .before_blending = 1, .legacy_gamma_is_srgb = true,
};

static const struct model_hardware dcn2 = { .before_blending = 2, .legacy_gamma_is_srgb = true };

static const struct model_hardware intel = {
	.conversion = MODEL_ALWAYS_CONVERTS,
	.plane = { .one_channel = true, .channel = MODEL_GREEN, .factor = 511 / 128.0, .offset = 1 },
	.crtc = { .factor = 511 / 128.0 },
};

static const struct model_hardware komeda = {
	.bt2020_is_full_range = true,
	.crtc = { .one_channel = true, .channel = MODEL_RED, .factor = 4 },
};

static const struct model_hardware vkms = { .conversion = MODEL_CONVERTS_AND_CLAMPS };

static const double mixing[3][4] = {
	{ 1.4, -0.3, -0.1, 0 }, { -0.2, 1.3, -0.1, 0 }, { 0, -0.4, 1.4, 0 },
};

static const double huge[3][4] = {
	{ 5, -4.5, 0, 0.3 }, { 0, 2.5, 0, -1.5 }, { -1.5, 0, 0.2, 1.4 },
};

static struct model_scene model;
static struct kms_req *req;
static uint64_t rng = 1;

static void begin(void)
{
	mode_width = WIDTH;
	mode_height = HEIGHT;
	model = (struct model_scene){ .width = WIDTH, .height = HEIGHT };
	req = scene();
}

/* Shows noise on top. Its encoding is the model's default. */
static struct model_plane *add_noise(const struct kms_object *plane, const char *format)
{
	struct model_image image = { model_format_named(format), .width = WIDTH, .height = HEIGHT };
	struct kms_fb *fb = buffer(image.format->fourcc, WIDTH, HEIGHT);

	for (unsigned int i = 0; i < fb->n_planes; i++)
		image.memory[i] = (struct model_memory){
			fb->data[i], fb->pitch[i] * fb->rows[i], 0, fb->pitch[i],
		};
	model_image_noise(&image, &rng);
	kms_set_plane(req, plane, 0, fb, 0, 0);
	kms_set_optional(req, plane, "zpos", 3 * model.n_planes);
	return model_add_plane(&model, image);
}

static struct model_plane *add_plane(const char *format)
{
	return add_noise(model.n_planes ? kms_overlay(kms, 0) : kms_primary(kms), format);
}

/* Gives the next colorop of @type in the primary's pipeline the operation @op. */
static void add_op(enum drm_colorop_type type, struct model_op op)
{
	struct kms_pipeline *pipeline = kms_pipeline(kms_primary(kms), 0);
	struct kms_object *colorop = kms_op(pipeline, type, op.type == MODEL_LUT && op.value == 32);

	if (!model.planes->pipeline)
		kms_set_pipeline(req, kms_primary(kms), pipeline);
	kms_set(req, colorop, "BYPASS", 0);
	kms_set_blob(req, colorop, "DATA", op.data, op.size);
	model_add_op(model.planes, op);
}

static void set_crtc_op(unsigned int which, struct model_op op)
{
	static const char *const names[] = { "DEGAMMA_LUT", "CTM", "GAMMA_LUT" };

	kms_set_blob(req, kms->crtcs, names[which], op.data, op.size);
	model.crtc[which] = op;
}

static double distance(const struct model_scene *expected, const struct kms_screenshot *shot)
{
	const uint8_t *sample = shot->samples;
	double worst = 0, rgb[3];

	for (unsigned int i = 0; i < WIDTH * HEIGHT; i++) {
		model_pixel(expected, i % WIDTH, i / WIDTH, rgb);
		for (int c = 0; c < 3; c++, sample += 2)
			worst = fmax(worst, fabs(65535 * rgb[c] - (sample[0] << 8 | sample[1])));
	}
	return worst;
}

/* Commits. The frame must match the model of @hardware, and if @differs not the ideal one. */
#define expect(...) expect_at(__LINE__, __VA_ARGS__)
static void expect_at(int line, const struct model_hardware *hardware, bool differs)
{
	static struct model_step steps[MODEL_MAX_STEPS];
	struct kms_screenshot shot;
	const char *error;
	double errors[2];

	kms_commit(req, 0);
	req = kms_req(kms);
	shot = kms_screenshot(kms, 0);
	for (int real = 0; real < 2; real++) {
		model.hardware = real ? *hardware : (struct model_hardware){};
		errors[real] = distance(&model, &shot);
	}
	if (errors[1] > MODEL_BOUND_CHAIN || (errors[0] > 4 * MODEL_BOUND_CHAIN) != differs)
		test_fail(__FILE__, line, "%.1f steps from the ideal display, %.1f from the hardware",
			  errors[0], errors[1]);

	error = model_check_trace(&model, 5, 3, steps, kms_trace("test", 5, 3, steps));
	if (error)
		test_fail(__FILE__, line, "the trace: %s", error);
}

static void reopen_without_pipelines(void)
{
	/* The mapped buffers keep the file open. */
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	kms_close(kms);
	kms = kms_open_without_pipelines("test");
}

RULE_TEST(amdgpu_leaves_ycbcr_to_a_client_with_the_cap, "amdgpu-dcn3")
{
	struct model_hardware without_cap = dcn3;

	begin();
	add_plane("NV12")->encoding = MODEL_BT709;
	expect(&dcn3, true);

	/* A legacy ioctl of the same client does not bring the conversion back. */
	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, mixing));
	kms_req_free(req);
	check(!drmModeObjectSetProperty(kms->fd, kms->crtcs->id, DRM_MODE_OBJECT_CRTC,
					kms_prop(kms->crtcs, "CTM")->prop_id,
					kms_blob(kms, model.crtc[MODEL_CTM].data,
						 model.crtc[MODEL_CTM].size)), "CTM: %m");
	req = kms_req_with(kms, kms->crtcs, "ACTIVE", 1);
	expect(&dcn3, true);

	reopen_without_pipelines();
	without_cap.conversion = MODEL_CONVERTS_ON_BYPASS;
	begin();
	add_plane("P010")->encoding = MODEL_BT709;
	expect(&without_cap, false);
}

/* Each step changes the CRTC alone, which its planes must then follow. */
static void check_crtc_operations(const struct model_hardware *hardware)
{
	begin();
	add_plane("XRGB2101010");
	add_plane("ARGB8888");
	expect(hardware, false);
	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, mixing));
	expect(hardware, hardware->before_blending > MODEL_CTM);
	set_crtc_op(MODEL_DEGAMMA, model_smooth_lut(MODEL_CRTC_LUT, 4096, &rng));
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 4096, &rng));
	expect(hardware, true);
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 256, &rng));
	expect(hardware, true);
}

RULE_TEST(dcn3_applies_degamma_before_blending, "amdgpu-dcn3")
{
	check_crtc_operations(&dcn3);
}

RULE_TEST(dcn2_applies_the_ctm_before_blending_too, "amdgpu-dcn2")
{
	check_crtc_operations(&dcn2);
}

RULE_TEST(legacy_gamma_implies_srgb, "amdgpu-dcn2")
{
	begin();
	add_plane("XRGB8888");
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 256, &rng));
	expect(&dcn2, false);
	add_plane("ARGB8888");
	expect(&dcn2, true);

	begin();
	add_plane("NV12")->encoding = MODEL_BT709;
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 256, &rng));
	expect(&dcn2, true);
}

RULE_TEST(legacy_gamma_decodes_no_pipeline, "amdgpu-dcn3")
{
	begin();
	add_plane("XRGB8888");
	add_op(DRM_COLOROP_CTM_3X4, model_matrix_op(MODEL_MATRIX, mixing));
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 256, &rng));
	expect(&dcn3, true);
}

RULE_TEST(intel_converts_before_the_pipeline, "intel-xe3p")
{
	begin();
	add_plane("P010")->encoding = MODEL_BT709;
	expect(&intel, false);
	add_op(DRM_COLOROP_CTM_3X4, model_matrix_op(MODEL_MATRIX, mixing));
	expect(&intel, true);
}

RULE_TEST(intel_plane_luts_are_green, "intel-xe3p")
{
	for (unsigned int size = 32; size <= 128; size *= 4) {
		begin();
		add_plane("XRGB8888");
		set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 1024, &rng));
		expect(&intel, false);
		add_op(DRM_COLOROP_1D_LUT, model_smooth_lut(MODEL_LUT, size, &rng));
		expect(&intel, true);
	}
}

static void check_ctm_clamps(const struct model_hardware *hardware)
{
	begin();
	add_plane("XRGB8888");
	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, mixing));
	expect(hardware, false);
	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, huge));
	expect(hardware, true);
}

RULE_TEST(intel_matrices_clamp, "intel-xe3p")
{
	check_ctm_clamps(&intel);
	begin();
	add_plane("XRGB8888");
	add_op(DRM_COLOROP_CTM_3X4, model_matrix_op(MODEL_MATRIX, huge));
	expect(&intel, true);
}

RULE_TEST(komeda_gamma_is_red_and_its_ctm_clamps, "komeda-d71")
{
	check_ctm_clamps(&komeda);
	begin();
	add_plane("XRGB8888");
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 4096, &rng));
	expect(&komeda, true);
}

RULE_TEST(komeda_takes_bt2020_for_full_range, "komeda-d71")
{
	begin();
	add_plane("NV12");
	expect(&komeda, false);
	kms_set_enum(req, kms_primary(kms), "COLOR_ENCODING", "ITU-R BT.2020 YCbCr");
	model.planes->encoding = MODEL_BT2020;
	expect(&komeda, true);
}

RULE_TEST(vkms_converts_and_clamps_before_the_pipeline, "vkms")
{
	begin();
	add_plane("YUV420")->full_range = true;
	expect(&vkms, false);
	add_op(DRM_COLOROP_CTM_3X4, model_matrix_op(MODEL_MATRIX, mixing));
	expect(&vkms, true);
}

RULE_TEST(gen9_ctm_clamps, "intel-gen9")
{
	check_ctm_clamps(&intel);
}

RULE_TEST(rockchip_takes_ycbcr_for_bt709, "rockchip-rk3588")
{
	begin();
	add_plane("XRGB8888");
	add_noise(kms_overlay(kms, 2), "NV12")->encoding = MODEL_BT709;
	check(!kms_prop(kms_overlay(kms, 2), "COLOR_ENCODING"), "it has COLOR_ENCODING");
	expect(&(struct model_hardware){}, false);
}

static bool show_warns_of_missed_colour(void)
{
	json_object *warnings = kms_json(kms_ctl_json("-d test show"), "/warnings");

	for (size_t i = 0; i < json_object_array_length(warnings); i++)
		if (!strcmp(json_object_get_string(kms_json(json_object_array_get_idx(warnings, i),
							    "/kind")), "missed-colour"))
			return true;
	return false;
}

RULE_TEST(nvidia_applies_the_ctm_to_windows_only, "nvidia-ada")
{
	struct kms_fb *image = buffer(DRM_FORMAT_ARGB8888, 64, 64);
	const uint8_t *sample;

	begin();
	add_plane("XRGB8888");
	add_plane("ARGB8888");
	set_crtc_op(MODEL_DEGAMMA, model_smooth_lut(MODEL_CRTC_LUT, 1024, &rng));
	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, mixing));
	expect(&(struct model_hardware){ .before_blending = 2 }, true);
	check(!show_warns_of_missed_colour(), "a warning without a cursor");

	kms_fb_fill(image, 0xff4080c0);
	kms_set_plane(req, kms_cursor(kms), 0, image, 0, 0);
	kms_commit(req, 0);
	sample = kms_screenshot(kms, 0).samples;
	check(!memcmp(sample, "\x40\x40\x80\x80\xc0\xc0", 6), "the cursor has changed its colour");
	check(show_warns_of_missed_colour(), "show does not explain it");
}

static void gamma_misses_the_cursor(void)
{
	kms = kms_create_from("test", "full",
			      "planes: {cursors: {zpos: 0, rules: {misses: all}}, primaries: {zpos_range: 0-9}}");
	begin();
	add_plane("XRGB8888");
	add_noise(kms_cursor(kms), "ARGB8888")->late = true;
	/* It stays on top of a plane with a higher zpos. */
	kms_set(req, kms_primary(kms), "zpos", 9);
	expect(&(struct model_hardware){}, false);
	check(!show_warns_of_missed_colour(), "a warning without a GAMMA_LUT");

	set_crtc_op(MODEL_CTM, model_matrix_op(MODEL_CRTC_MATRIX, mixing));
	set_crtc_op(MODEL_GAMMA, model_smooth_lut(MODEL_CRTC_LUT, 4096, &rng));
	expect(&(struct model_hardware){}, false);
	check(show_warns_of_missed_colour(), "show does not explain it");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(amdgpu_leaves_ycbcr_to_a_client_with_the_cap),
		TEST(dcn3_applies_degamma_before_blending),
		TEST(dcn2_applies_the_ctm_before_blending_too),
		TEST(legacy_gamma_implies_srgb),
		TEST(legacy_gamma_decodes_no_pipeline),
		TEST(intel_converts_before_the_pipeline),
		TEST(intel_plane_luts_are_green),
		TEST(intel_matrices_clamp),
		TEST(komeda_gamma_is_red_and_its_ctm_clamps),
		TEST(komeda_takes_bt2020_for_full_range),
		TEST(vkms_converts_and_clamps_before_the_pipeline),
		TEST(gen9_ctm_clamps),
		TEST(nvidia_applies_the_ctm_to_windows_only),
		TEST(gamma_misses_the_cursor),
		TEST(rockchip_takes_ycbcr_for_bt709),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
