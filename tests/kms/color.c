// SPDX-License-Identifier: GPL-2.0
/* When colour state takes effect, and when its tables are built. */
#include "kms.h"

enum { WIDTH = 32, HEIGHT = 16, HZ = 100, COLOR = 0xff204060 };

static struct kms *kms;
static struct kms_pipeline *pipeline;
static struct kms_fb *flat, *target;

static void show_flat_through_pipeline(uint32_t pixel)
{
	struct kms_req *req;

	kms = kms_open(NULL);
	pipeline = kms_pipeline(kms_primary(kms), 0);
	flat = kms_fb_noisy(kms, WIDTH, HEIGHT, 1);
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 2);
	kms_fb_fill(flat, pixel);
	req = kms_req_lit(kms, WIDTH, HEIGHT, HZ);
	kms_set_plane(req, kms_primary(kms), 0, flat, 0, 0);
	kms_set_pipeline(req, kms_primary(kms), pipeline);
	kms_commit(req, 0);
}

static uint32_t written_back(struct kms_req *req)
{
	kms_commit_writeback(req, 0, kms_fb_mark(target));
	check(kms_fb_written(target), "the frame was not written back");
	return kms_fb_pixel(target, 0, 0);
}

/* Commits @req, which must turn the whole screen from one colour to another at once. */
static void check_flip(struct kms_capture *capture, struct kms_req *req, uint32_t from, uint32_t to)
{
	uint32_t frame = kms_flip(req);

	kms_fb_fill(target, from);
	check(kms_capture_at(capture, frame) == kms_fb_crc(target), "%08x ended early", from);
	kms_fb_fill(target, to);
	check(kms_capture_at(capture, frame + 1) == kms_fb_crc(target), "%08x is late", to);
}

static void colorop_alone_shows_on_next_frame(void)
{
	struct kms_object *multiplier, *matrix;
	struct kms_capture *capture;
	struct kms_req *req;

	show_flat_through_pipeline(COLOR);
	multiplier = kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0);
	matrix = kms_op(pipeline, DRM_COLOROP_CTM_3X4, 1);
	capture = kms_capture_start(kms, 0);

	req = kms_req(kms);
	kms_set_multiplier(req, multiplier, 2);
	check_flip(capture, req, COLOR, 0xff4080c0);
	check_flip(capture, kms_req_with(kms, multiplier, "MULTIPLIER", kms_fixed(0.5)), 0xff4080c0,
		   0xff102030);
	check_flip(capture, kms_req_with(kms, multiplier, "BYPASS", 1), 0xff102030, COLOR);
	req = kms_req(kms);
	kms_set_matrix(req, matrix, (double[]){ 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0 });
	check_flip(capture, req, COLOR, 0xff604020);
	check_flip(capture, kms_req_with(kms, matrix, "DATA", 0), 0xff604020, COLOR);
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

static void every_colorop_alone_changes_the_frame(void)
{
	uint32_t before;

	show_flat_through_pipeline(COLOR);
	before = written_back(kms_req(kms));
	for (unsigned int i = 0; i < pipeline->n_ops; i++) {
		struct kms_req *req = kms_req(kms);

		kms_set_busy_pipeline(req, kms_primary(kms), pipeline, 3);
		kms_set_pipeline(req, kms_primary(kms), pipeline);
		check(written_back(req) == before, "a bypassed operation has an effect");
		kms_commit(kms_req_with(kms, &pipeline->ops[i].object, "BYPASS", 0), 0);
		check(written_back(kms_req(kms)) != before, "operation %u has no effect", i);
	}
}

static void colorop_of_idle_pipeline_waits_for_it(void)
{
	struct kms_req *req;

	show_flat_through_pipeline(COLOR);
	kms_commit(kms_req_with(kms, kms_primary(kms), "COLOR_PIPELINE", 0), 0);
	req = kms_req(kms);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 2);
	check(written_back(req) == COLOR, "a pipeline applies without being selected");
	req = kms_req_with(kms, kms_primary(kms), "COLOR_PIPELINE", pipeline->id);
	check(written_back(req) == 0xff4080c0, "the operation forgot its state");
}

static void colorop_changed_while_dark(void)
{
	struct kms_req *req;

	show_flat_through_pipeline(COLOR);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	req = kms_req(kms);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 2);
	kms_commit(req, 0);
	check(written_back(kms_req_with(kms, kms->crtcs, "ACTIVE", 1)) == 0xff4080c0,
	      "the frame has stale tables");
}

static struct kms_req *new_colors(uint64_t seed)
{
	struct kms_req *req = kms_req(kms);

	kms_set_busy_pipeline(req, kms_primary(kms), pipeline, seed);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 64, 1 + seed / 10.0);
	return req;
}

static void test_only_builds_no_tables(void)
{
	uint64_t builds;

	show_flat_through_pipeline(COLOR);
	builds = kms_stat(kms, 0, "table_builds");
	for (int seed = 0; seed < 4; seed++)
		kms_commit(new_colors(seed), DRM_MODE_ATOMIC_TEST_ONLY);
	check(written_back(kms_req(kms)) == COLOR, "a test changed the frame");
	check(kms_stat(kms, 0, "table_builds") == builds, "a test built tables");
	written_back(new_colors(1));
	check(kms_stat(kms, 0, "table_builds") > builds, "table_builds does not count");
}

static void flips_build_no_tables(void)
{
	struct kms_object *plane, *multiplier;
	struct kms_fb *other;
	uint64_t builds;

	show_flat_through_pipeline(COLOR);
	plane = kms_primary(kms);
	multiplier = kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0);
	other = kms_fb_noisy(kms, WIDTH, HEIGHT, 3);
	written_back(new_colors(1));
	builds = kms_stat(kms, 0, "table_builds");
	for (int i = 0; i < 4; i++) {
		struct kms_req *req = kms_req(kms);

		/* Compositors send their whole state with each frame. */
		kms_set_plane(req, plane, 0, i % 2 ? flat : other, i, 0);
		kms_set(req, plane, "COLOR_PIPELINE", pipeline->id);
		kms_set(req, multiplier, "MULTIPLIER", kms_get(multiplier, "MULTIPLIER"));
		kms_set(req, kms->crtcs, "GAMMA_LUT", kms_get(kms->crtcs, "GAMMA_LUT"));
		written_back(req);
	}
	check(!drmModePageFlip(kms->fd, kms->crtcs->id, other->id, DRM_MODE_PAGE_FLIP_EVENT, NULL),
	      "legacy flip: %m");
	kms_event_wait(kms);
	check(kms_stat(kms, 0, "table_builds") == builds, "flips built %lu tables",
	      kms_stat(kms, 0, "table_builds") - builds);
}

static void flip_to_another_format_keeps_the_colors(void)
{
	struct kms_req *req;
	struct kms_fb *deep;

	show_flat_through_pipeline(0xffff0000);
	req = kms_req(kms);
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 0.2);
	check(written_back(req) == 0xff330000, "8 bits: %08x", kms_fb_pixel(target, 0, 0));
	deep = kms_fb(kms, DRM_FORMAT_XBGR2101010, WIDTH, HEIGHT, NULL);
	kms_fb_fill(deep, 0x3ff);
	check(written_back(kms_req_with(kms, kms_primary(kms), "FB_ID", deep->id)) == 0xff330000,
	      "10 bits: %08x", kms_fb_pixel(target, 0, 0));
}

static void legacy_gamma(void)
{
	uint16_t same[256], inverse[256], full[256];

	show_flat_through_pipeline(COLOR);
	for (int i = 0; i < 256; i++) {
		same[i] = i * 257;
		inverse[i] = 0xffff - same[i];
		full[i] = 0xffff;
	}
	check(!drmModeCrtcSetGamma(kms->fd, kms->crtcs->id, 256, inverse, same, full), "ramp: %m");
	check(written_back(kms_req(kms)) == 0xffdf40ff, "got %08x", kms_fb_pixel(target, 0, 0));
	check(!drmModeCrtcSetGamma(kms->fd, kms->crtcs->id, 256, same, same, same), "ramp: %m");
	check(written_back(kms_req(kms)) == COLOR, "got %08x", kms_fb_pixel(target, 0, 0));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(colorop_alone_shows_on_next_frame),
		TEST(every_colorop_alone_changes_the_frame),
		TEST(colorop_of_idle_pipeline_waits_for_it),
		TEST(colorop_changed_while_dark),
		TEST(test_only_builds_no_tables),
		TEST(flips_build_no_tables),
		TEST(flip_to_another_format_keeps_the_colors),
		TEST(legacy_gamma),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
