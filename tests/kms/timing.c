// SPDX-License-Identifier: GPL-2.0
/* What a commit waits for and what it does not, and the times that it reports. */
#include <linux/dma-buf.h>
#include <poll.h>
#include <pthread.h>
#include <sys/ioctl.h>

#include "exporter/exporter.h"
#include "kms.h"

enum { SIZE = 64 };

static struct kms *kms;

static struct kms_fb *imported(void)
{
	return kms_fb(kms, DRM_FORMAT_XRGB8888, SIZE, SIZE,
		      &(struct kms_layout){ .memory = KMS_UDMABUF });
}

/* Gives a buffer an implicit write fence. */
static void attach_fence(const struct kms_fb *fb, int fence)
{
	struct dma_buf_import_sync_file attach = { DMA_BUF_SYNC_WRITE, fence };

	check(!drmIoctl(fb->buffer[0].dmabuf, DMA_BUF_IOCTL_IMPORT_SYNC_FILE, &attach),
	      "attaching the fence: %m");
}

static bool event_waiting(void)
{
	return poll(&(struct pollfd){ .fd = kms->fd, .events = POLLIN }, 1, 0) == 1;
}

static pthread_t start(void *(*job)(void *), void *argument)
{
	pthread_t thread;

	check(!pthread_create(&thread, NULL, job, argument), "no thread");
	return thread;
}

/* The core switches the CRTC off to remove the primary's buffer, and the overlay goes along. */
static void removing_a_buffer_waits_for_no_other(void)
{
	struct kms_fb *primary, *overlay;
	struct kms_req *req;
	uint64_t began;

	kms = kms_create("test", "amdgpu-dcn3");
	primary = kms_fb_noisy(kms, SIZE, SIZE, 1);
	overlay = imported();
	req = kms_req_lit(kms, SIZE, SIZE, 100);
	kms_set_plane(req, kms_primary(kms), 0, primary, 0, 0);
	kms_set_plane(req, kms_overlay(kms, 0), 0, overlay, 0, 0);
	kms_commit(req, 0);
	attach_fence(overlay, kms_exporter(EXPORTER_FENCE, 0));

	began = kms_now_ns();
	kms_fb_free(primary);
	check(!kms_get(kms_primary(kms), "FB_ID") && !kms_get(kms->crtcs, "ACTIVE"),
	      "the removed framebuffer is still on the plane");
	check(kms_now_ns() - began < 29000000000, "the removal waited until the fence timed out");
	kms_exporter(EXPORTER_SIGNAL, 0);
	kms_remove("test");
}

static void *commit_blocking(void *req)
{
	kms_commit(req, 0);
	return NULL;
}

/* Sets an in-fence that has not signalled. */
static struct kms_req *held_back(struct kms_req *req, const struct kms_object *plane)
{
	kms_set(req, plane, "IN_FENCE_FD", kms_exporter(EXPORTER_FENCE, 0));
	return req;
}

/* The driver sets the deadline as it begins to wait. */
static uint64_t await_deadline(void)
{
	uint64_t deadline = 0;

	for (int ms = 0; !deadline; ms++) {
		check(ms < KMS_HANG_MS / 10, "the fence was given no deadline");
		usleep(1000);
		kms_exporter(EXPORTER_DEADLINE, (uintptr_t)&deadline);
	}
	return deadline;
}

static void check_crtcs_independent(const char *profile)
{
	struct kms_object *primaries[2];
	struct kms_req *req;
	struct kms_fb *fb;
	pthread_t blocked;

	kms = kms_create("test", profile);
	fb = kms_fb_noisy(kms, SIZE, SIZE, 1);
	req = kms_req(kms);
	kms_set_defaults(req);
	for (unsigned int crtc = 0; crtc < 2; crtc++) {
		primaries[crtc] = kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY,
					    crtc && kms_primary(kms)->possible_crtcs > 1);
		kms_set_mode(req, crtc, kms_mode(SIZE, SIZE, 100));
		kms_set_plane(req, primaries[crtc], crtc, fb, 0, 0);
	}
	kms_commit(req, 0);

	/* If the flips waited for this commit, it would time out and fail the test. */
	req = kms_req_with(kms, primaries[0], "FB_ID", fb->id);
	blocked = start(commit_blocking, held_back(req, primaries[0]));
	await_deadline();
	for (int i = 0; i < 3; i++)
		kms_flip(kms_req_with(kms, primaries[1], "FB_ID", fb->id));
	kms_exporter(EXPORTER_SIGNAL, 0);
	pthread_join(blocked, NULL);
	kms_remove("test");
}

static void a_blocking_flip_holds_up_no_other_crtc(void)
{
	check_crtcs_independent("komeda-d71");
	check_crtcs_independent("intel-xe3p");
	check_crtcs_independent("amdgpu-dcn3");
}

static void fences_get_the_next_vblank_as_deadline(void)
{
	enum { PERIOD_NS = 250000000 };
	struct kms_fb *fb;

	kms = kms_open(NULL);
	fb = imported();
	kms_show(kms, fb, 1000000000 / PERIOD_NS);
	for (int implicit = 0; implicit < 2; implicit++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id);
		uint64_t frame, before, after, deadline;

		if (implicit)
			attach_fence(fb, kms_exporter(EXPORTER_FENCE, 0));
		else
			held_back(req, kms_primary(kms));
		check(!drmCrtcGetSequence(kms->fd, kms->crtcs->id, &frame, &before), "sequence: %m");
		kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
		deadline = await_deadline();
		after = kms_now_ns();
		check(deadline > before + PERIOD_NS / 2 && deadline <= after + PERIOD_NS,
		      "the deadline is %ld ms after the last vblank",
		      (int64_t)(deadline - before) / 1000000);
		kms_exporter(EXPORTER_SIGNAL, 0);
		kms_event_wait(kms);
	}
}

/* Commits with an event, whose timestamp must not lie before the ioctl. */
static void check_event_time(struct kms_req *req, const char *what)
{
	uint64_t began_us = kms_now_ns() / 1000, event_us;
	struct drm_event_vblank event;

	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	check(read(kms->fd, &event, sizeof(event)) == sizeof(event), "reading an event: %m");
	event_us = event.tv_sec * 1000000ull + event.tv_usec;
	check(event_us >= began_us, "the event of %s is %lu us older than its ioctl", what,
	      began_us - event_us);
}

static void events_are_no_older_than_their_commits(void)
{
	struct kms_capture *capture;
	struct kms_fb *fb;
	uint64_t seed = 1;

	kms = kms_open(NULL);
	fb = kms_fb_noisy(kms, 8, 8, 1);
	kms_show(kms, fb, VCKMS_MAX_REFRESH);
	capture = kms_capture_start(kms, 0);
	for (int i = 0; i < 1500; i++) {
		/* Some commits then fall between a vblank and its interrupt. */
		for (uint64_t end = kms_now_ns() + kms_random(&seed) % 1000000; kms_now_ns() < end;)
			;
		check_event_time(kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id), "a flip");
	}
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");

	kms_show(kms, fb, 10);
	capture = kms_capture_start(kms, 0);
	kms_capture_next(capture);
	check_event_time(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), "switching off");
	check_event_time(kms_req_with(kms, kms->crtcs, "ACTIVE", 1), "switching on");
	kms_capture_stop(capture, NULL);
}

static void *move_cursor(void *done)
{
	check(!drmModeMoveCursor(kms->fd, kms->crtcs->id, 9, 9), "cursor: %m");
	__atomic_store_n((bool *)done, true, __ATOMIC_SEQ_CST);
	return NULL;
}

/* As with amdgpu and i915, a move overtakes a pending flip unless that names the cursor. */
static void legacy_cursor_and_a_pending_flip(void)
{
	struct kms_fb *fb, *cursor;

	kms = kms_open(NULL);
	fb = kms_fb_noisy(kms, SIZE, SIZE, 1);
	cursor = kms_fb(kms, DRM_FORMAT_ARGB8888, 8, 8, NULL);
	kms_show(kms, fb, 100);
	check(!drmModeSetCursor(kms->fd, kms->crtcs->id, cursor->handle[0], 8, 8), "cursor: %m");

	for (int names_cursor = 0; names_cursor < 2; names_cursor++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id);
		bool done = false;
		pthread_t mover;

		if (names_cursor)
			kms_set(req, kms_cursor(kms), "CRTC_X", 1);
		kms_commit(held_back(req, kms_primary(kms)),
			   DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
		mover = start(move_cursor, &done);
		if (names_cursor)
			kms_vblank(kms, 0, 20);
		else
			pthread_join(mover, NULL);
		check(__atomic_load_n(&done, __ATOMIC_SEQ_CST) != names_cursor && !event_waiting(),
		      "the move %s the flip", names_cursor ? "overtook" : "waited for");

		kms_exporter(EXPORTER_SIGNAL, 0);
		kms_event_wait(kms);
		if (names_cursor)
			pthread_join(mover, NULL);
		check(kms_get(kms_cursor(kms), "CRTC_X") == 9, "the move is lost");
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(removing_a_buffer_waits_for_no_other),
		TEST(a_blocking_flip_holds_up_no_other_crtc),
		TEST(fences_get_the_next_vblank_as_deadline),
		TEST(events_are_no_older_than_their_commits),
		TEST(legacy_cursor_and_a_pending_flip),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
