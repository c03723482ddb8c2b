// SPDX-License-Identifier: GPL-2.0
/* Which CRC comes when. */
#include <zlib.h>

#include "kms.h"

static struct kms *kms;

static struct kms_fb *show_noise(uint32_t hz)
{
	struct kms_fb *fb;

	kms = kms_open(NULL);
	fb = kms_fb_noisy(kms, 61, 37, 1);
	kms_show(kms, fb, hz);
	return fb;
}

static void consecutive(void)
{
	uint32_t expected = kms_fb_shown_crc(show_noise(100));
	int fd = kms_crc_open(kms, 0);
	struct kms_crc first = kms_crc_read(fd), crc = first;

	for (uint32_t i = 0; i < 30; i++, crc = kms_crc_read(fd)) {
		check(crc.frame == first.frame + i, "frame %u follows %u", crc.frame,
		      first.frame + i - 1);
		check(crc.value == expected, "entry %u is %08x, not %08x", i, crc.value, expected);
		check((int32_t)(kms_vblank(kms, 0, 0) - crc.frame) >= 0, "a CRC precedes its vblank");
	}
}

/* Flips through @fbs, whose CRCs are @crcs, and checks every frame on the way. */
static void check_flips(struct kms_fb *const fbs[3], const uint32_t crcs[3], unsigned int flips)
{
	struct kms_capture *capture = kms_capture_start(kms, 0);
	uint32_t events[32];

	for (unsigned int i = 0; i < flips; i++)
		events[i] = kms_flip(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[i % 3]->id));
	events[flips] = events[flips - 1] + 2;
	for (unsigned int i = 0; i < flips; i++) {
		check(events[i + 1] != events[i], "two flips landed in frame %u", events[i]);
		for (uint32_t frame = events[i] + 1; frame != events[i + 1] + 1; frame++)
			check(kms_capture_at(capture, frame) == crcs[i % 3],
			      "flip %u lasted from vblank %u to %u, but CRC %u is %08x; %s %08x %08x %08x",
			      i, events[i], events[i + 1], frame, kms_capture_at(capture, frame),
			      "the buffers have", crcs[0], crcs[1], crcs[2]);
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

static void under_the_right_frame(void)
{
	struct kms_fb *fbs[3];
	uint32_t crcs[3];

	show_noise(60);
	for (int i = 0; i < 3; i++) {
		fbs[i] = kms_fb_noisy(kms, 61, 37, 10 + i);
		crcs[i] = kms_fb_shown_crc(fbs[i]);
	}
	check_flips(fbs, crcs, 24);
}

/* Ten operations on this many pixels take more than a millisecond on any CPU. */
static void composition_slower_than_refresh(void)
{
	struct kms_fb *fbs[3], *target;
	struct kms_req *req;
	uint32_t crcs[3];

	kms = kms_open(NULL);
	target = kms_fb_noisy(kms, 512, 384, 0);
	req = kms_req_lit(kms, 512, 384, VCKMS_MAX_REFRESH);
	kms_set_busy_pipeline(req, kms_primary(kms), kms_pipeline(kms_primary(kms), 0), 1);
	for (int i = 0; i < 3; i++, req = kms_req(kms)) {
		fbs[i] = kms_fb_noisy(kms, 512, 384, i);
		kms_set_plane(req, kms_primary(kms), 0, fbs[i], 0, 0);
		kms_commit_writeback(req, 0, target);
		crcs[i] = kms_fb_crc(target);
	}
	check(crcs[0] != crcs[1] && crcs[1] != crcs[2], "the frames do not differ");
	check_flips(fbs, crcs, 5);
}

static void front_buffer_drawing(void)
{
	struct kms_fb *fb = show_noise(100);
	struct kms_capture *capture = kms_capture_start(kms, 0);

	for (int seed = 2; seed < 6; seed++) {
		kms_fb_noise(fb, seed);
		check(kms_capture_next(capture) == kms_fb_shown_crc(fb), "drawing does not show");
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

static void paint(struct kms_fb *fb, struct kms_rect rect, uint32_t pixel)
{
	for (int64_t y = rect.y; y < rect.y + rect.h; y++)
		for (int64_t x = rect.x; x < rect.x + rect.w; x++)
			memcpy(fb->data[0] + y * fb->pitch[0] + 4 * x, &pixel, sizeof(pixel));
}

/*
 * The portable path composes each colour of flat content only once. The matrix exchanges
 * red and blue between two curves that undo each other, so the frame is known exactly.
 */
static void front_buffer_drawing_on_flat_colour(void)
{
	static const double exchange[12] = { 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0 };
	static const struct kms_rect strokes[] = {
		{ 0, 0, 600, 70 }, { 301, 33, 1, 1 }, { 511, 15, 2, 2 }, { 599, 69, 1, 1 },
		{ 40, 10, 500, 40 }, { 0, 0, 600, 70 },
	};
	char *path = kms_try_read(NULL, "/sys/module/vckms/parameters/path");
	uint32_t got[ARRAY_SIZE(strokes)], wanted[ARRAY_SIZE(strokes)];
	struct kms_pipeline *pipeline;
	struct kms_capture *capture;
	struct kms_fb *fb, *shown;
	struct kms_req *req;

	check(path, "the path parameter: %m");
	kms = kms_open(NULL);
	fb = kms_fb(kms, DRM_FORMAT_XRGB8888, 600, 70, NULL);
	shown = kms_fb(kms, DRM_FORMAT_XRGB8888, 600, 70, NULL);
	pipeline = kms_pipeline(kms_primary(kms), 0);
	req = kms_req_lit(kms, fb->width, fb->height, 100);
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	kms_set_pipeline(req, kms_primary(kms), pipeline);
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 0), "sRGB EOTF");
	kms_set_matrix(req, kms_op(pipeline, DRM_COLOROP_CTM_3X4, 1), exchange);
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), "sRGB Inverse EOTF");
	kms_commit(req, 0);

	capture = kms_capture_start(kms, 0);
	kms_param_set("path", "portable");
	for (size_t i = 0; i < ARRAY_SIZE(strokes); i++) {
		paint(fb, strokes[i], 0x204080 + 0x110000 * i);
		paint(shown, strokes[i], 0x804020 + 0x000011 * i);
		got[i] = kms_capture_next(capture);
		wanted[i] = kms_fb_shown_crc(shown);
	}
	kms_param_set("path", path);
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
	for (size_t i = 0; i < ARRAY_SIZE(strokes); i++)
		check(got[i] == wanted[i], "after stroke %zu the CRC is %08x, not %08x", i, got[i],
		      wanted[i]);
}

static uint32_t deep_crc(const struct kms_fb *fb, unsigned int bpc)
{
	uint32_t crc = 0, max = (1u << bpc) - 1;

	for (uint32_t i = 0; i < fb->width * fb->height; i++) {
		uint32_t pixel = kms_fb_pixel(fb, i % fb->width, i / fb->width);
		uint16_t words[4] = { [3] = 0xffff };

		for (int channel = 0; channel < 3; channel++, pixel >>= 8)
			words[channel] = ((pixel & 0xff) * max + 127) / 255;
		crc = crc32(crc, (uint8_t *)words, sizeof(words));
	}
	return crc;
}

static void max_bpc_sets_the_depth(void)
{
	struct kms_fb *fb = show_noise(100);

	for (int bpc = VCKMS_MAX_BPC; bpc >= VCKMS_MIN_BPC; bpc--) {
		kms_commit(kms_req_with(kms, kms->connectors, "max bpc", bpc), 0);
		check(kms_crc(kms, 0) == (bpc > 8 ? deep_crc(fb, bpc) : kms_fb_shown_crc(fb)),
		      "the CRC does not have %d bits", bpc);
	}
}

static void with_writeback(void)
{
	struct kms_fb *fb = show_noise(100), *target = kms_fb_noisy(kms, 61, 37, 0);
	struct kms_fb *small = kms_fb_noisy(kms, 20, 20, 0);
	struct kms_capture *capture = kms_capture_start(kms, 0);

	for (int seed = 2; seed < 10; seed++) {
		bool scaled = seed % 2;
		struct kms_req *req;
		uint32_t frame;
		int fence;

		fb = kms_fb_noisy(kms, 61, 37, seed);
		req = kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id);
		kms_set(req, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, scaled);
		kms_set_writeback(req, 0, kms_fb_mark(scaled ? small : target), &fence);
		frame = kms_flip(req);
		kms_fence_wait(fence);
		check(scaled ? kms_fb_written(small) : kms_fb_crc(target) == kms_fb_shown_crc(fb),
		      "a wrong writeback");
		check(kms_capture_at(capture, frame + 1) == kms_fb_shown_crc(fb), "a wrong CRC");
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

static void survives_a_modeset(void)
{
	struct kms_capture *capture;
	struct kms_fb *fb;

	show_noise(100);
	capture = kms_capture_start(kms, 0);
	fb = kms_fb_noisy(kms, 200, 9, 2);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	kms_show(kms, fb, 50);
	check(kms_capture_next(capture) == kms_fb_shown_crc(fb), "not the new mode's CRC");
	kms_capture_stop(capture, NULL);
}

static void unknown_source(void)
{
	show_noise(100);
	check(kms_try_write("other", KMS_DEBUGFS "/crtc-0/crc/control", kms->minor) == -EINVAL,
	      "it was accepted");
}

static void check_idle(struct kms_fb *fb, const char *when)
{
	uint64_t frames;

	kms_vblank(kms, 0, 3);
	frames = kms_stat(kms, 0, "frames");
	for (int i = 0; i < 5; i++)
		kms_flip(kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id));
	kms_vblank(kms, 0, 3);
	check(kms_stat(kms, 0, "frames") == frames, "frames are composed %s", when);
}

static void composer_idle_when_unwanted(void)
{
	struct kms_fb *fb = show_noise(100);

	check_idle(fb, "from the start");
	kms_crc(kms, 0);
	check_idle(fb, "after CRC capture");
	kms_commit_writeback(kms_req(kms), 0, kms_fb_noisy(kms, 61, 37, 0));
	check_idle(fb, "after a writeback");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(consecutive),
		TEST(under_the_right_frame),
		TEST(composition_slower_than_refresh),
		TEST(front_buffer_drawing),
		TEST(front_buffer_drawing_on_flat_colour),
		TEST(max_bpc_sets_the_depth),
		TEST(with_writeback),
		TEST(survives_a_modeset),
		TEST(unknown_source),
		TEST(composer_idle_when_unwanted),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
