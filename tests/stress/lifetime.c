// SPDX-License-Identifier: GPL-2.0
/* Devices and the module coming and going. The module is left freshly loaded. */
#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "kms.h"

#define SMALL_DEVICE "enable_overlay=0 preferred_mode=640x480"

enum { WIDTH = 160, HEIGHT = 120 };

/* A client with one of everything outstanding. */
struct client {
	struct kms *kms;
	struct kms_capture *capture;
	struct kms_fb *target;
	uint32_t frame_crc;
	int writeback_fence, out_fence;
};

static void begin_frame(struct client *client)
{
	struct kms *kms = client->kms;
	struct kms_req *req = kms_req(kms);
	drmVBlank distant = { .request = { DRM_VBLANK_RELATIVE | DRM_VBLANK_EVENT, 1 << 20, 0 } };

	client->target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	kms_show_busy(kms, WIDTH, HEIGHT, 60);
	kms_commit_writeback(kms_req(kms), 0, client->target);
	client->frame_crc = kms_fb_crc(client->target);
	client->capture = kms_capture_start(kms, 0);
	check(!drmWaitVBlank(kms->fd, &distant), "asking for a vblank event: %m");
	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&client->out_fence);
	kms_set_writeback(req, 0, kms_fb_mark(client->target), &client->writeback_fence);
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
}

static void remove_under(struct client *client)
{
	struct kms *kms = client->kms;
	uint64_t since = kms_now_ns();

	kms_remove("stress");
	check(!kms_job_survived(client->writeback_fence, ECANCELED, since) ||
	      (kms_fb_written(client->target) && kms_fb_crc(client->target) == client->frame_crc),
	      "the fence reports success, but the buffer lacks the frame");
	kms_fence_wait(client->out_fence);
	kms_event_wait(kms);
	kms_event_wait(kms);
	check(!drmModeGetResources(kms->fd) && errno == ENODEV, "the device still answers: %m");
	kms_capture_stop(client->capture, NULL);
	kms_fb_noise(client->target, 1);
	kms_fb_free(client->target);
	kms_close(kms);
}

static void removed_while_composing(void)
{
	for (int round = 0; round < 4; round++) {
		struct client client = { .kms = kms_create("stress", "full") };

		begin_frame(&client);
		usleep(round * 15000);
		remove_under(&client);
	}
}

static void remove_device(struct kms *kms)
{
	kms_remove("stress");
}

static void removal_cancels_a_long_writeback(void)
{
	kms_check_cancels(kms_create("stress", "full"), remove_device);
}

/* If the faux bus ever allows it, unbinding needs the tests that removal has. */
static void cannot_be_unbound(void)
{
	struct kms *kms = kms_create("stress", "full");
	int error = kms_try_write("stress", "/sys/class/drm/card%u/device/driver/unbind",
				  kms->minor);

	check(!access("/sys/bus/faux/devices/stress/driver", F_OK), "the device has no driver");
	check(error == -ENOENT, "unbinding gave: %s", strerror(-error));
	kms_check_working(kms);
	kms_remove("stress");
}

static void fence_and_dmabuf_outlive_the_device(void)
{
	struct kms *kms = kms_create("stress", "full");
	struct kms_fb *target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0), view = *target;
	uint32_t black, crc;
	int fence, dmabuf;
	uint64_t since;

	kms_fb_fill(target, 0xff000000);
	black = kms_fb_crc(target);
	kms_commit(kms_req_lit(kms, WIDTH, HEIGHT, 60), 0);
	fence = kms_queue_writeback(kms_req(kms), 0, kms_fb_mark(target));
	check(!drmPrimeHandleToFD(kms->fd, target->handle[0], DRM_RDWR, &dmabuf), "export: %m");
	kms_fb_free(target);
	since = kms_now_ns();
	kms_remove("stress");
	kms_close(kms);

	view.data[0] = mmap(NULL, view.buffer[0].size, PROT_READ, MAP_SHARED, dmabuf, 0);
	check(view.data[0] != MAP_FAILED, "mmap: %m");
	crc = kms_fb_crc(&view);
	munmap(view.data[0], view.buffer[0].size);
	close(dmabuf);
	sleep(1);
	check(!kms_job_survived(fence, ECANCELED, since) || crc == black,
	      "the fence reports success, but the buffer lacks the frame");
}

static void crc_file_outlives_the_device(void)
{
	struct kms *kms = kms_create("stress", "full");
	struct kms_crc crc;
	int fd;

	kms_commit(kms_req_lit(kms, 8, 8, 2), 0);
	fd = kms_crc_open(kms, 0);
	kms_remove("stress");
	kms_close(kms);
	sleep(1);
	check(kms_try_crc_read(fd, &crc) == -EIO, "the file can still be read");
	close(fd);
}

static void crc_readers_do_not_block_removal(void)
{
	enum { READERS = 2 };
	struct kms *kms = kms_create("stress", "full");
	int fd, status;
	char line[64];

	kms_commit(kms_req_lit(kms, 8, 8, 60), 0);
	fd = kms_crc_open(kms, 0);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	for (int i = 0; i < READERS; i++) {
		if (fork())
			continue;
		while (pread(fd, line, sizeof(line), 0) > 0)
			;
		_exit(errno != EIO);
	}
	sleep(1);
	kms_remove("stress");
	for (int i = 0; i < READERS; i++)
		check(wait(&status) > 0 && !status, "a reader did not end with EIO");
}

/* A flip to @fb on a new device, behind a fence that signals only when the test has ended. */
static struct kms_req *stuck_flip(struct kms_fb **fb)
{
	/* The kernel has no header for this. */
	struct {
		uint32_t value;
		char name[32];
		int32_t fence;
	} create = { .value = 1 };
	int timeline = open("/sys/kernel/debug/sync/sw_sync", O_RDWR);
	struct kms_req *req;
	struct kms *kms;

	if (timeline < 0)
		test_skip("the kernel lacks CONFIG_SW_SYNC");
	check(!ioctl(timeline, _IOWR('W', 0, create), &create), "sw_sync: %m");

	kms = kms_create("stress", "full");
	kms_show(kms, kms_fb_noisy(kms, WIDTH, HEIGHT, 1), 60);
	*fb = kms_fb_noisy(kms, WIDTH, HEIGHT, 2);
	req = kms_req_with(kms, kms_primary(kms), "FB_ID", (*fb)->id);
	kms_set(req, kms_primary(kms), "IN_FENCE_FD", create.fence);
	return req;
}

/* Starts a process whose exit status is the errno of a blocking commit. */
static pid_t commit_aside(struct kms_req *req)
{
	pid_t child = fork();

	if (!child)
		_exit(-kms_try_commit(req, 0));
	sleep(1);
	return child;
}

static void stuck_fence_holds_neither_a_kill_nor_removal(void)
{
	struct kms_fb *fb;
	struct kms_req *req = stuck_flip(&fb);
	pid_t child = commit_aside(req);
	int status;

	check(!kill(child, SIGKILL) && wait(&status) == child && WIFSIGNALED(status),
	      "the commit did not wait");
	check(!*kms_refusal(req->kms), "the commit ignored its signal until it timed out");

	child = commit_aside(req);
	kms_remove("stress");
	check(wait(&status) == child && WEXITSTATUS(status) == ENODEV, "the commit gave: %s",
	      strerror(WEXITSTATUS(status)));
}

static void stuck_fence_loses_no_event_at_removal(void)
{
	struct kms_fb *fb;
	struct kms_req *req = stuck_flip(&fb);
	struct kms *kms = req->kms;
	struct kms_fb *target = kms_fb_noisy(kms, WIDTH, HEIGHT, 3);
	int out_fence, writeback_fence;
	uint64_t since;

	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&out_fence);
	kms_set_writeback(req, 0, target, &writeback_fence);
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	since = kms_now_ns();
	kms_remove("stress");
	kms_event_wait(kms);
	check(kms_fence_status(out_fence, 0) == 1, "the CRTC's fence is lost, or has an error");
	check(!kms_job_survived(writeback_fence, ECANCELED, since) ||
	      kms_fb_crc(target) == kms_fb_shown_crc(fb),
	      "the fence reports success, but the buffer lacks the frame");
}

static void stuck_fence_is_given_up(void)
{
	struct kms_fb *fb;
	struct kms_req *req = stuck_flip(&fb);
	struct kms *kms = req->kms;
	uint32_t before = kms_state_sum(kms);
	int error = kms_try_commit(req, 0);

	check(error == -ETIMEDOUT && strstr(kms_refusal(kms), "fence") &&
	      kms_state_sum(kms) == before, "the blocking commit gave: %s", strerror(-error));

	/* This waits for the commit, and no signal could end that. */
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	kms_fb_free(fb);
	kms_event_wait(kms);
	kms_check_working(kms);
	kms_remove("stress");
}

/* Every device is suspended, but the CPUs are not: QEMU's clock could not wake them. */
static void suspend_and_resume(void)
{
	enum { HZ = 100, SECONDS = 2 };
	struct kms *kms = kms_open(NULL);
	struct kms_fb *fb = kms_fb_noisy(kms, 16, 8, 1), *target = kms_fb_noisy(kms, 16, 8, 2);
	struct kms_capture *capture;
	char delay[] = { '0' + SECONDS, 0 };

	if (access("/sys/power/pm_test", W_OK))
		test_skip("the kernel lacks CONFIG_PM_DEBUG");
	kms_write("platform", "/sys/power/pm_test");
	kms_write(delay, "/sys/module/suspend/parameters/pm_test_delay");
	kms_show(kms, fb, HZ);
	capture = kms_capture_start(kms, 0);
	for (int round = 0; round < 3; round++) {
		uint32_t idle = kms_stat(kms, 0, "frames") - kms_vblank(kms, 0, 0);
		int fence = kms_queue_writeback(kms_req(kms), 0, target);

		kms_write("freeze", "/sys/power/state");
		idle += kms_vblank(kms, 0, 0);
		idle -= kms_stat(kms, 0, "frames");
		check((int32_t)idle > HZ * SECONDS / 2, "frames were composed for a frozen reader");
		kms_fence_wait(fence);
		check(kms_fb_crc(target) == kms_fb_shown_crc(fb), "a wrong frame was written back");
		check(kms_get(kms->crtcs, "ACTIVE") && kms_get(kms_primary(kms), "FB_ID") == fb->id,
		      "the state did not come back");
		check(kms_capture_next(capture) == kms_fb_shown_crc(fb), "another frame is shown");
		kms_fb_noise(target, 2);
	}
	kms_capture_stop(capture, NULL);
	kms_write("none", "/sys/power/pm_test");
	kms_check_working(kms);
}

static void hundred_loads(void)
{
	for (int round = 0; round < 100; round++) {
		kms_reload(round % 10 ? SMALL_DEVICE : "");
		if (round % 5 == 0) {
			struct kms *kms = kms_open(NULL);

			kms_check_working(kms);
			kms_close(kms);
		}
	}
	kms_reload("");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(removed_while_composing),
		TEST(removal_cancels_a_long_writeback),
		TEST(cannot_be_unbound),
		TEST(fence_and_dmabuf_outlive_the_device),
		TEST(crc_file_outlives_the_device),
		TEST(crc_readers_do_not_block_removal),
		TEST(stuck_fence_holds_neither_a_kill_nor_removal),
		TEST(stuck_fence_loses_no_event_at_removal),
		TEST(stuck_fence_is_given_up),
		TEST(suspend_and_resume),
		TEST(hundred_loads),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
