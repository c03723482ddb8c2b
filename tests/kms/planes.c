// SPDX-License-Identifier: GPL-2.0
/* Which plane shows where. */
#include "kms.h"

enum { SIZE = 32 };

static struct kms *kms;

static struct kms_fb *flat(uint32_t size, uint32_t pixel)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_ARGB8888, size, size, NULL);

	kms_fb_fill(fb, pixel);
	return fb;
}

static void check_corner(struct kms_req *req, unsigned int crtc, uint32_t expected)
{
	struct kms_fb *target = flat(SIZE, 0);

	kms_commit_writeback(req, crtc, target);
	check(kms_fb_pixel(target, 0, 0) == expected, "CRTC %u shows %08x, not %08x", crtc,
	      kms_fb_pixel(target, 0, 0), expected);
	kms_fb_free(target);
}

static void zpos(void)
{
	struct kms_object *planes[4];
	struct kms_req *req;

	kms = kms_open(NULL);
	req = kms_req_lit(kms, SIZE, SIZE, 250);
	for (int i = 0; i < 4; i++) {
		planes[i] = i ? kms_overlay(kms, i - 1) : kms_primary(kms);
		kms_set_plane(req, planes[i], 0, flat(SIZE, 0xff000010 + i), 0, 0);
	}
	kms_commit(req, 0);
	for (int top = 0; top < 4; top++) {
		req = kms_req(kms);
		for (int i = 0; i < 4; i++)
			kms_set(req, planes[i], "zpos", (i + 7 - top) % 4);
		check_corner(req, 0, 0xff000010 + top);
	}
	req = kms_req(kms);
	kms_set_plane(req, kms_cursor(kms), 0, flat(SIZE, 0xff00ff00), 0, 0);
	check_corner(req, 0, 0xff00ff00);
}

static void background_without_primary(void)
{
	struct kms_req *req;

	kms = kms_open(NULL);
	req = kms_req_lit(kms, SIZE, SIZE, 250);
	kms_set(req, kms->crtcs, "BACKGROUND_COLOR", 0xffff111122223333);
	check_corner(req, 0, 0xff112233);
	check_corner(kms_req_with(kms, kms->crtcs, "BACKGROUND_COLOR", 0xffffull << 48), 0,
		     0xff000000);
}

static void off_screen(void)
{
	static const int places[][2] = {
		{ -7, -7 }, { -8, 0 }, { 0, -8 }, { SIZE, 0 }, { INT32_MIN, INT32_MIN },
		{ INT32_MAX - 8, INT32_MAX - 8 },
	};
	struct kms_fb *fb;

	kms = kms_open(NULL);
	fb = flat(8, 0xffffffff);
	for (size_t i = 0; i < ARRAY_SIZE(places) * 2; i++) {
		struct kms_req *req = kms_req_lit(kms, SIZE, SIZE, 250);

		kms_set_plane(req, i % 2 ? kms_cursor(kms) : kms_primary(kms), 0, fb,
			      places[i / 2][0], places[i / 2][1]);
		check_corner(req, 0, i < 2 ? 0xffffffff : 0xff000000);
	}
}

static void largest_cursor(void)
{
	const int size = VCKMS_MAX_CURSOR_SIZE;
	struct kms_fb *cursor;

	kms = kms_open(NULL);
	cursor = flat(size, 0xff123456);
	kms_commit(kms_req_lit(kms, SIZE, SIZE, 250), 0);
	check(!drmModeSetCursor(kms->fd, kms->crtcs->id, cursor->handle[0], size, size) &&
	      !drmModeMoveCursor(kms->fd, kms->crtcs->id, 1 - size, 1 - size), "cursor: %m");
	check_corner(kms_req(kms), 0, 0xff123456);
	check(!drmModeMoveCursor(kms->fd, kms->crtcs->id, -size, 0), "cursor: %m");
	check_corner(kms_req(kms), 0, 0xff000000);
}

/* An update that waited would take a vblank of its own. */
static void legacy_cursor_does_not_wait(void)
{
	enum { UPDATES = 32 };
	struct kms_fb *cursors[2];
	uint32_t first, passed;

	kms = kms_open(NULL);
	cursors[0] = flat(SIZE, 0xff0000ff);
	cursors[1] = flat(SIZE, 0xff00ff00);
	kms_commit(kms_req_lit(kms, SIZE, SIZE, 4), 0);
	for (int with_crcs = 0; with_crcs < 2; with_crcs++) {
		struct kms_capture *capture = with_crcs ? kms_capture_start(kms, 0) : NULL;

		first = kms_vblank(kms, 0, 1);
		for (int i = UPDATES / 2 - 1; i >= 0; i--)
			check(!drmModeSetCursor(kms->fd, kms->crtcs->id, cursors[i % 2]->handle[0],
						SIZE, SIZE) &&
			      !drmModeMoveCursor(kms->fd, kms->crtcs->id, i, i), "cursor: %m");
		passed = kms_vblank(kms, 0, 0) - first;
		check(passed < UPDATES / 3, "%d updates took %u vblanks", UPDATES, passed);
		if (capture) {
			check(kms_capture_next(capture) == kms_fb_shown_crc(cursors[0]),
			      "the last update does not show");
			kms_capture_stop(capture, NULL);
		}
	}
}

static void moving_between_crtcs(void)
{
	struct kms_object *overlay;
	struct kms_req *req;
	struct kms_fb *fb;

	kms_describe("test", 2, 1);
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	overlay = kms_overlay(kms, 0);
	fb = flat(SIZE, 0xffabcdef);
	req = kms_req_lit(kms, SIZE, SIZE, 250);
	kms_set_mode(req, 1, kms_mode(SIZE, SIZE, 100));
	kms_commit(req, 0);

	for (unsigned int crtc = 0, round = 0; round < 4; round++, crtc = !crtc) {
		req = kms_req(kms);
		kms_set_plane(req, overlay, crtc, fb, 0, 0);
		check_corner(req, crtc, 0xffabcdef);
		check_corner(kms_req(kms), !crtc, 0xff000000);

		/* DRM core wants a plane switched off on its way. */
		kms_refused(kms_req_with(kms, overlay, "CRTC_ID", kms->crtcs[!crtc].id), EINVAL,
			    NULL, NULL);
		req = kms_req(kms);
		kms_set_plane(req, overlay, 0, NULL, 0, 0);
		kms_commit(req, 0);
	}
	kms_remove("test");
}

static void connectors_that_share_encoders(void)
{
	struct kms_req *req;

	kms_describe("test", 2, 0);
	check(!symlink(KMS_CONFIGFS "/test/encoders/1",
		       KMS_CONFIGFS "/test/connectors/0/possible_encoders/other") &&
	      !symlink(KMS_CONFIGFS "/test/encoders/0",
		       KMS_CONFIGFS "/test/connectors/1/possible_encoders/other"), "symlink: %m");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");

	/* Each encoder reaches one CRTC, so the monitors change encoders as they change CRTCs. */
	for (unsigned int crossed = 0; crossed < 2; crossed++) {
		req = kms_req_lit(kms, SIZE, SIZE, 250);
		kms_set_mode(req, 1, kms_mode(SIZE, SIZE, 250));
		for (unsigned int i = 0; i < 2; i++)
			kms_set(req, &kms->connectors[i], "CRTC_ID", kms->crtcs[i ^ crossed].id);
		kms_commit(req, 0);

		for (unsigned int i = 0; i < 2; i++) {
			uint32_t id = drmModeGetConnector(kms->fd, kms->connectors[i].id)->encoder_id;

			check(drmModeGetEncoder(kms->fd, id)->possible_crtcs == 1u << (i ^ crossed),
			      "monitor %u has the wrong encoder", i);
		}
	}
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(zpos),
		TEST(background_without_primary),
		TEST(off_screen),
		TEST(largest_cursor),
		TEST(legacy_cursor_does_not_wait),
		TEST(moving_between_crtcs),
		TEST(connectors_that_share_encoders),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
