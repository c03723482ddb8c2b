// SPDX-License-Identifier: GPL-2.0
/* What the default device refuses: with an errno, a sentence, and no change. */
#include "kms.h"

enum { SIZE = 64 };

static struct kms *kms;
static struct kms_fb *shown;

static void start(void)
{
	kms = kms_open(NULL);
	shown = kms_fb_noisy(kms, SIZE, SIZE, 1);
	kms_show(kms, shown, 100);
}

static void check_unchanged(void)
{
	check(kms_crc(kms, 0) == kms_fb_shown_crc(shown), "the frame changed");
}

static struct kms_req *with_mode(drmModeModeInfo mode)
{
	struct kms_req *req = kms_req(kms);

	kms_set_mode(req, 0, mode);
	return req;
}

static void modes_at_the_limits(void)
{
	static const uint32_t modes[][3] = {
		{ 1, 1, VCKMS_MAX_REFRESH }, { VCKMS_MAX_SIZE, 1, 60 }, { 1, VCKMS_MAX_SIZE, 60 },
		{ 8, 8, VCKMS_MIN_REFRESH },
	};

	start();
	kms_commit(with_mode(kms_mode(VCKMS_MAX_SIZE, VCKMS_MAX_SIZE, VCKMS_MAX_REFRESH)),
		   DRM_MODE_ATOMIC_TEST_ONLY);
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		struct kms_fb *fb = kms_fb_noisy(kms, modes[i][0], modes[i][1], 1);

		kms_show(kms, fb, modes[i][2]);
		check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "a wrong CRC at %ux%u@%u", fb->width,
		      fb->height, modes[i][2]);
	}
}

static void modes_past_the_limits(void)
{
	drmModeModeInfo slow = kms_mode(SIZE, SIZE, 1);

	start();
	slow.clock /= 4;
	kms_refused(with_mode(kms_mode(VCKMS_MAX_SIZE + 1, 8, 60)), EINVAL, kms->crtcs, "8192");
	kms_refused(with_mode(kms_mode(8, VCKMS_MAX_SIZE + 1, 60)), EINVAL, kms->crtcs, "8192");
	kms_refused(with_mode(kms_mode(8, 8, VCKMS_MAX_REFRESH + 1)), EINVAL, kms->crtcs, "1000");
	kms_refused(with_mode(slow), EINVAL, kms->crtcs, NULL);
	check_unchanged();
}

static void scaling(void)
{
	struct kms_req *req;

	start();
	kms_refused(kms_req_with(kms, kms_primary(kms), "CRTC_W", SIZE / 8 - 1), ERANGE,
		    kms_primary(kms), "1/8");
	kms_refused(kms_req_with(kms, kms_primary(kms), "CRTC_H", SIZE * 64 + 1), ERANGE,
		    kms_primary(kms), "64 times");

	/* The limits hold along the axes of the rotated source. */
	req = kms_req_with(kms, kms_primary(kms), "rotation", DRM_MODE_ROTATE_90);
	kms_set(req, kms_primary(kms), "SRC_H", 8 << 16);
	kms_set(req, kms_primary(kms), "CRTC_H", 2);
	kms_refused(req, ERANGE, kms_primary(kms), "1/8");

	req = kms_req(kms);
	kms_set_plane_scaled(req, kms_cursor(kms), 0, kms_fb(kms, DRM_FORMAT_ARGB8888, 8, 8, NULL),
			     16, 16);
	kms_refused(req, ERANGE, kms_cursor(kms), NULL);
	check_unchanged();
}

static void crtc_tables(void)
{
	static const char *const names[] = { "DEGAMMA_LUT", "GAMMA_LUT" };

	start();
	for (int i = 0; i < 4; i++) {
		struct kms_req *req = kms_req(kms);

		kms_set_power_lut(req, 0, names[i / 2], i % 2 ? 4096 : 2, 2);
		kms_commit(req, DRM_MODE_ATOMIC_TEST_ONLY);
		req = kms_req(kms);
		kms_set_power_lut(req, 0, names[i / 2], i % 2 ? 4097 : 1, 2);
		/* DRM core is the first to see one that is too long. */
		kms_refused(req, EINVAL, i % 2 ? NULL : kms->crtcs, i % 2 ? NULL : names[i / 2]);
	}
	check_unchanged();
}

static void colorop_data(void)
{
	struct kms_pipeline *pipeline;

	start();
	pipeline = kms_pipeline(kms_primary(kms), 0);
	for (unsigned int i = 0; i < pipeline->n_ops; i++) {
		struct kms_colorop op = pipeline->ops[i];

		for (int step = -1; op.size && step <= 1; step += 2) {
			struct kms_req *req = kms_req(kms);

			op.size = pipeline->ops[i].size + step;
			kms_set_pipeline(req, kms_primary(kms), pipeline);
			kms_set_noise_lut(req, &op, 1);
			kms_refused(req, EINVAL, NULL, NULL);
		}
	}
	kms_refused(kms_req_with(kms, kms_overlay(kms, 0), "COLOR_PIPELINE", pipeline->id), EINVAL,
		    NULL, NULL);
	check_unchanged();
}

static struct kms_req *with_writeback(uint32_t format, uint32_t width, uint32_t height, bool scale)
{
	struct kms_req *req = kms_req_with(kms, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, scale);

	kms_set_writeback(req, 0, kms_fb(kms, format, width, height, NULL), NULL);
	return req;
}

static void writeback(void)
{
	const uint32_t format = DRM_FORMAT_XRGB8888;
	struct kms_object *connector;

	start();
	connector = kms->writebacks;
	kms_refused(with_writeback(DRM_FORMAT_YUYV, SIZE, SIZE, false), EINVAL, connector, "YUYV");
	kms_refused(with_writeback(format, SIZE, SIZE + 1, false), EINVAL, connector,
		    VCKMS_PROP_WRITEBACK_SCALING);
	kms_commit(with_writeback(format, SIZE / 8, SIZE * 64, true), DRM_MODE_ATOMIC_TEST_ONLY);
	kms_refused(with_writeback(format, SIZE / 8 - 1, SIZE, true), ERANGE, connector, "1/8");
	kms_refused(with_writeback(format, SIZE, SIZE * 64 + 1, true), ERANGE, connector, "64");
	check_unchanged();
}

static void sentence_outlasts_good_commits(void)
{
	char *sentence;

	start();
	kms_refused(kms_req_with(kms, kms_primary(kms), "CRTC_W", 1), ERANGE, kms_primary(kms), NULL);
	sentence = strdup(kms_refusal(kms));
	kms_show(kms, shown, 60);
	check(!strcmp(sentence, kms_refusal(kms)), "it became: %s", kms_refusal(kms));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(modes_at_the_limits),
		TEST(modes_past_the_limits),
		TEST(scaling),
		TEST(crtc_tables),
		TEST(colorop_data),
		TEST(writeback),
		TEST(sentence_outlasts_good_commits),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
