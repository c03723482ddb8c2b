// SPDX-License-Identifier: GPL-2.0
/* The most work that a client can ask for. */
#include <fcntl.h>
#include <linux/fb.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "kms.h"

static struct kms *show_worst_frame(void)
{
	struct kms *kms = kms_open(NULL);

	kms_show_worst(kms);
	return kms;
}

static void worst_frame_can_be_switched_off(void)
{
	/* Longer than the kernel takes to report a soft lockup or an RCU stall. */
	enum { WATCH_MS = 25000 };
	struct kms *kms = show_worst_frame();
	struct kms_fb *target = kms_worst_target(kms);
	struct pollfd job = { kms_queue_writeback(kms_req(kms), 0, target), POLLIN, 0 };
	uint64_t frames, since;
	int crcs;

	crcs = kms_crc_open(kms, 0);
	/* A fast CPU finishes the job, and is then at the start of a frame for the next CRC. */
	poll(&job, 1, WATCH_MS);
	frames = kms_stat(kms, 0, "frames");
	since = kms_now_ns();
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(kms_stat(kms, 0, "frames") == frames, "switching off waited for the frame");
	check(!kms_job_survived(job.fd, ECANCELED, since) || kms_fb_written(target),
	      "the fence reports success, but the buffer is not written");
	close(crcs);
	kms_check_working(kms);
}

/* The core would log an error, had the flip timed out. */
static void worst_frame_gives_way_to_a_flip(void)
{
	struct kms *kms = show_worst_frame();
	struct kms_fb *target = kms_worst_target(kms);
	int fence = kms_queue_writeback(kms_req(kms), 0, target);
	uint64_t since = kms_now_ns();

	kms_commit(kms_req_with(kms, kms_primary(kms), "alpha", 1), 0);
	check(!kms_job_survived(fence, ETIMEDOUT, since) || kms_fb_written(target),
	      "the fence reports success, but the buffer is not written");
	kms_check_working(kms);
}

static void screenshot_of_worst_frame_can_be_killed(void)
{
	struct kms *kms = show_worst_frame();
	int crcs = kms_crc_open(kms, 0), status;
	pid_t child = fork();

	if (!child)
		for (;;)
			free(kms_screenshot(kms, 0).text);
	sleep(3);
	kill(child, SIGKILL);
	alarm(KMS_HANG_MS / 1000);
	check(waitpid(child, &status, 0) == child && WIFSIGNALED(status) &&
	      WTERMSIG(status) == SIGKILL, "the screenshot failed");
	alarm(0);
	close(crcs);
	kms_check_working(kms);
}

/* The core would warn, had the wait timed out. */
static void worst_frame_does_not_hold_fbdev(void)
{
	struct kms *kms = show_worst_frame();
	int crcs = kms_crc_open(kms, 0), fbdev = open("/dev/fb0", O_RDWR);
	uint32_t first = kms_vblank(kms, 0, 0), crtc = 0;

	check(fbdev >= 0 && !drmDropMaster(kms->fd), "%m");
	for (int i = 0; i < 4; i++)
		check(!ioctl(fbdev, FBIO_WAITFORVSYNC, &crtc), "FBIO_WAITFORVSYNC: %m");
	check(kms_vblank(kms, 0, 0) - first >= 4, "vblanks have stopped");
	close(crcs);
}

static void ten_thousand_writebacks(void)
{
	enum { JOBS = 10000, IN_FLIGHT = 4, SOURCES = 3 };
	struct kms_fb *sources[SOURCES], *targets[IN_FLIGHT];
	struct kms *kms = kms_open(NULL);
	struct kms_capture *capture;
	int fences[IN_FLIGHT];
	unsigned int count;

	for (int i = 0; i < SOURCES; i++)
		sources[i] = kms_fb_noisy(kms, 8, 4, i);
	for (int i = 0; i < IN_FLIGHT; i++)
		targets[i] = kms_fb(kms, DRM_FORMAT_XRGB8888, 8, 4, NULL);
	kms_show(kms, sources[0], VCKMS_MAX_REFRESH / 4);
	capture = kms_capture_start(kms, 0);

	for (int job = 0; job < JOBS + IN_FLIGHT; job++) {
		int slot = job % IN_FLIGHT, done = job - IN_FLIGHT;
		struct kms_req *req;

		if (done >= 0) {
			kms_fence_wait(fences[slot]);
			check(kms_fb_crc(targets[slot]) == kms_fb_shown_crc(sources[done % SOURCES]),
			      "job %d holds another frame", done);
		}
		if (job >= JOBS)
			continue;
		req = kms_req_with(kms, kms_primary(kms), "FB_ID", sources[job % SOURCES]->id);
		kms_set_writeback(req, 0, targets[slot], &fences[slot]);
		kms_commit(req, 0);
	}
	kms_capture_next(capture);
	check(!kms_capture_stop(capture, &count), "CRCs were dropped");
	check(count >= JOBS, "%u CRCs for %d frames", count, JOBS);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(worst_frame_can_be_switched_off),
		TEST(worst_frame_gives_way_to_a_flip),
		TEST(screenshot_of_worst_frame_can_be_killed),
		TEST(worst_frame_does_not_hold_fbdev),
		TEST(ten_thousand_writebacks),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
