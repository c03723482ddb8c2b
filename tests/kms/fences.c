// SPDX-License-Identifier: GPL-2.0
/* Writeback, in and out fences. */
#include <drm/vgem_drm.h>
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <poll.h>

#include "kms.h"

enum { WIDTH = 48, HEIGHT = 32, JOBS = 24 };

static struct kms *kms;

static struct kms_fb *noise(uint64_t seed)
{
	return kms_fb_noisy(kms, WIDTH, HEIGHT, seed);
}

static struct kms_fb *start(uint32_t hz)
{
	struct kms_fb *fb;

	kms = kms_open(NULL);
	fb = noise(0);
	kms_show(kms, fb, hz);
	return fb;
}

static void writeback_back_to_back(void)
{
	struct kms_fb *sources[JOBS], *targets[JOBS];
	int fences[JOBS];

	start(VCKMS_MAX_REFRESH);
	for (int i = 0; i < JOBS; i++) {
		sources[i] = noise(i + 1);
		targets[i] = noise(0);
	}
	for (int i = 0; i < JOBS; i++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", sources[i]->id);

		kms_set_writeback(req, 0, targets[i], &fences[i]);
		if (i < JOBS / 2)
			kms_commit(req, 0);
		else
			kms_flip(req);
	}
	for (int i = 0; i < JOBS; i++) {
		kms_fence_wait(fences[i]);
		check(kms_fb_crc(targets[i]) == kms_fb_shown_crc(sources[i]),
		      "job %d holds another frame", i);
	}
}

static void writeback_on_disable(void)
{
	static const char *const ways[] = { "DPMS", "disable", "modeset", "detach" };
	struct kms_fb *target;
	uint32_t expected;
	int fence;

	kms = kms_open(NULL);
	target = kms_fb_mark(kms_fb(kms, DRM_FORMAT_XRGB8888, 400, 300, NULL));
	kms_show_busy(kms, 400, 300, 60);
	fence = kms_queue_writeback(kms_req(kms), 0, target);
	check(!drmModeRmFB(kms->fd, target->id), "RMFB: %m");
	kms_fence_wait(fence);
	check(kms_fb_written(target), "after RMFB the buffer is not written");
	expected = kms_fb_crc(target);

	for (size_t way = 0; way < ARRAY_SIZE(ways); way++) {
		struct kms_req *req = kms_req(kms);
		uint64_t since;

		target = kms_fb(kms, DRM_FORMAT_XRGB8888, 400, 300, NULL);
		kms_show_busy(kms, 400, 300, 60);
		fence = kms_queue_writeback(kms_req(kms), 0, target);
		if (way == 0)
			kms_set(req, kms->crtcs, "ACTIVE", 0);
		else if (way == 1)
			kms_set_defaults(req);
		else if (way == 2)
			kms_set_mode(req, 0, kms_mode(64, 64, 60));
		else
			kms_set(req, kms->writebacks, "CRTC_ID", 0);
		since = kms_now_ns();
		kms_commit(req, 0);
		check(!kms_job_survived(fence, ECANCELED, since) || kms_fb_crc(target) == expected,
		      "on %s the fence reports success, but the buffer lacks the frame", ways[way]);
	}
}

static void switch_off(struct kms *device)
{
	kms_commit(kms_req_with(device, device->crtcs, "ACTIVE", 0), 0);
}

static void long_writeback_is_cancelled(void)
{
	kms = kms_open(NULL);
	kms_check_cancels(kms, switch_off);
	kms_check_working(kms);
}

static void writeback_without_fence_or_monitor(void)
{
	struct kms_fb *source = start(100), *first = noise(1), *second = noise(2);
	struct kms_req *req = kms_req_with(kms, kms->connectors, "CRTC_ID", 0);

	kms_set_writeback(req, 0, first, NULL);
	kms_commit(req, 0);
	kms_commit_writeback(kms_req(kms), 0, second);
	check(kms_fb_crc(first) == kms_fb_shown_crc(source) &&
	      kms_fb_crc(second) == kms_fb_shown_crc(source), "a job was not done");
}

static void writeback_happens_once(void)
{
	struct kms_fb *source = start(100), *target = noise(1);
	uint32_t written = kms_fb_shown_crc(source);

	kms_commit_writeback(kms_req(kms), 0, target);
	kms_flip(kms_req_with(kms, kms_primary(kms), "FB_ID", noise(2)->id));
	kms_crc(kms, 0);
	check(kms_fb_crc(target) == written, "the buffer was written after its fence");
}

static void out_fence(void)
{
	start(100);
	for (int active = 1; active >= 0; active--) {
		struct kms_req *req = kms_req_with(kms, kms->crtcs, "ACTIVE", active);
		int fence = -1;

		kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fence);
		kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK);
		kms_fence_wait(fence);
	}
}

/* Waits for a fence and returns the time at which it signalled. */
static uint64_t signalled_at(int fence)
{
	struct sync_fence_info info;
	struct sync_file_info file = { .num_fences = 1, .sync_fence_info = (uintptr_t)&info };

	kms_fence_wait(dup(fence));
	check(!drmIoctl(fence, SYNC_IOC_FILE_INFO, &file), "fence: %m");
	close(fence);
	return info.timestamp_ns;
}

/* The flip is held, because a fence that has signalled no longer has its names. */
static void pending_out_fence_has_names(void)
{
	struct sync_fence_info info;
	struct sync_file_info file = { .num_fences = 1, .sync_fence_info = (uintptr_t)&info };
	int fence, result;

	start(200);
	kms_write("hold-flip", KMS_CONFIGFS "/vckms/inject");
	kms_commit(kms_req_with(kms, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fence),
		   DRM_MODE_ATOMIC_NONBLOCK);
	result = drmIoctl(fence, SYNC_IOC_FILE_INFO, &file);
	kms_write("clear", KMS_CONFIGFS "/vckms/inject");
	check(!result && !info.status, "the fence is not pending");
	check(!strcmp(info.driver_name, "vckms") && !strcmp(info.obj_name, "out-fence"),
	      "it is %s of %s", info.obj_name, info.driver_name);
	kms_fence_wait(fence);
}

/* Every check is of an order of events, which no delay can upset. */
static void out_fence_waits_for_its_vblank(void)
{
	start(10);
	for (int i = 1; i <= 4; i++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", noise(i)->id);
		uint32_t before = kms_vblank(kms, 0, 1), after;
		uint64_t committed = kms_now_ns(), signalled;
		struct drm_event_vblank flip;
		int fence = -1;

		kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fence);
		kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
		signalled = signalled_at(fence);
		after = kms_vblank(kms, 0, 0);
		check(poll(&(struct pollfd){ kms->fd, POLLIN, 0 }, 1, KMS_HANG_MS) == 1 &&
		      read(kms->fd, &flip, sizeof(flip)) == sizeof(flip), "the event is lost");

		check(signalled >= committed && (int32_t)(flip.sequence - before) > 0,
		      "the fence and the event belong to a vblank before the commit");
		check(signalled / 1000 >= flip.tv_sec * 1000000ull + flip.tv_usec &&
		      (int32_t)(after - flip.sequence) >= 0, "the fence signalled before the flip");
	}
}

static void switching_off_ends_the_frame_first(void)
{
	enum { HZ = 4 };
	struct pollfd ends[] = { { .events = POLLIN }, { .events = POLLIN } };
	uint64_t frame, began;
	struct kms_req *req;

	start(HZ);
	ends[0].fd = kms->fd;
	req = kms_req_with(kms, kms->crtcs, "ACTIVE", 0);
	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&ends[1].fd);
	check(!drmCrtcGetSequence(kms->fd, kms->crtcs->id, &frame, &began), "sequence: %m");
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	poll(ends, ARRAY_SIZE(ends), KMS_HANG_MS);
	/* The mode's clock is in whole kHz, so its rate is not exact. */
	check(kms_now_ns() - began > 0.5e9 / HZ, "the event or the fence came at once");
	kms_event_wait(kms);
	kms_fence_wait(ends[1].fd);
}

/* A flip must wait for a fence on a vgem buffer, which times out after 10 s. */
static void check_flip_waits(bool explicit)
{
	static const struct kms_layout layout = { .memory = KMS_VGEM };
	struct kms_fb *old = start(100), *target = noise(3), *busy, *shown;
	struct drm_vgem_fence_attach attach = { .flags = VGEM_FENCE_WRITE };
	struct dma_buf_export_sync_file sync = { .flags = DMA_BUF_SYNC_READ };
	/* The event, the CRTC's fence and the writeback fence. */
	struct pollfd ends[] = { { kms->fd, POLLIN, 0 }, { -1, POLLIN, 0 }, { -1, POLLIN, 0 } };
	struct kms_capture *capture;
	int vgem = kms_open_vgem();
	struct kms_req *req;
	uint32_t frame;

	busy = kms_fb(kms, DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, &layout);
	shown = explicit ? noise(1) : busy;
	capture = kms_capture_start(kms, 0);
	check(!drmPrimeFDToHandle(vgem, busy->buffer[0].dmabuf, &attach.handle) &&
	      !drmIoctl(vgem, DRM_IOCTL_VGEM_FENCE_ATTACH, &attach) &&
	      !drmIoctl(busy->buffer[0].dmabuf, DMA_BUF_IOCTL_EXPORT_SYNC_FILE, &sync), "vgem: %m");

	req = kms_req_with(kms, kms_primary(kms), "FB_ID", shown->id);
	if (explicit)
		kms_set(req, kms_primary(kms), "IN_FENCE_FD", sync.fd);
	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&ends[1].fd);
	kms_set_writeback(req, 0, target, &ends[2].fd);
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	kms_vblank(kms, 0, 4);
	check(kms_capture_next(capture) == kms_fb_shown_crc(old), "the flip did not wait");
	check(!poll(ends, ARRAY_SIZE(ends), 0), "the event or an out-fence did not wait");

	kms_fb_noise(shown, 2);
	check(!drmIoctl(vgem, DRM_IOCTL_VGEM_FENCE_SIGNAL,
			&(struct drm_vgem_fence_signal){ .fence = attach.out_fence }), "vgem: %m");
	frame = kms_event_wait(kms);
	check(kms_capture_at(capture, frame + 1) == kms_fb_shown_crc(shown), "a wrong frame");
	kms_fence_wait(ends[1].fd);
	kms_fence_wait(ends[2].fd);
	check(kms_fb_crc(target) == kms_fb_shown_crc(shown), "a wrong frame was written back");
	check(!kms_capture_stop(capture, NULL), "CRCs were dropped");
}

static void in_fence(void)
{
	check_flip_waits(true);
}

static void implicit_fence(void)
{
	check_flip_waits(false);
}

static void writeback_fence_as_in_fence(void)
{
	struct kms_fb *source = start(100), *middle = noise(1), *last = noise(2);
	int fence = kms_queue_writeback(kms_req(kms), 0, middle);
	struct kms_req *req = kms_req_with(kms, kms_primary(kms), "FB_ID", middle->id);

	kms_set(req, kms_primary(kms), "IN_FENCE_FD", fence);
	kms_commit_writeback(req, 0, last);
	check(kms_fb_crc(last) == kms_fb_shown_crc(source), "the frame did not come round");
}

/* The composer must not wait for a fence that only it can signal. */
static void writeback_fence_attached_to_its_own_buffers(void)
{
	static const struct kms_layout imported = { .memory = KMS_UDMABUF };
	struct kms_fb *fbs[2];
	int fence;

	kms = kms_open(NULL);
	for (size_t i = 0; i < ARRAY_SIZE(fbs); i++)
		fbs[i] = kms_fb(kms, DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, &imported);
	kms_fb_noise(fbs[0], 1);
	/* At this rate the fence is attached long before the frame is begun. */
	kms_show(kms, fbs[0], 2);

	fence = kms_queue_writeback(kms_req(kms), 0, fbs[1]);
	for (size_t i = 0; i < ARRAY_SIZE(fbs); i++) {
		struct dma_buf_import_sync_file attach = { DMA_BUF_SYNC_WRITE, fence };

		check(!drmIoctl(fbs[i]->buffer[0].dmabuf, DMA_BUF_IOCTL_IMPORT_SYNC_FILE, &attach),
		      "attaching the fence: %m");
	}
	kms_fence_wait(fence);
	check(kms_fb_crc(fbs[1]) == kms_fb_shown_crc(fbs[0]), "the frame was not written back");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(writeback_back_to_back),
		TEST(writeback_on_disable),
		TEST(long_writeback_is_cancelled),
		TEST(writeback_without_fence_or_monitor),
		TEST(writeback_happens_once),
		TEST(out_fence),
		TEST(out_fence_waits_for_its_vblank),
		TEST(pending_out_fence_has_names),
		TEST(switching_off_ends_the_frame_first),
		TEST(in_fence),
		TEST(implicit_fence),
		TEST(writeback_fence_as_in_fence),
		TEST(writeback_fence_attached_to_its_own_buffers),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
