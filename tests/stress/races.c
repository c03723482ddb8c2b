// SPDX-License-Identifier: GPL-2.0
/* Clients that do several things at once, or do not wait. */
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>

#include "kms.h"

enum { WIDTH = 48, HEIGHT = 80, HZ = 250 };

static struct kms *kms;
static struct kms_pipeline *pipeline;
static struct kms_fb *target;
static struct kms_capture *capture;
/* What a whole frame has in each of two colour states. */
static uint32_t crcs[2];

static pthread_t threads[4];
static unsigned int n_threads;
static atomic_bool finished;

static void *repeat(void *function)
{
	do {
		((void (*)(void))function)();
		usleep(1000);
	} while (!finished);
	return NULL;
}

static void meanwhile(void (*function)(void))
{
	check(!pthread_create(&threads[n_threads++], NULL, repeat, function), "no thread");
}

static void join_threads(void)
{
	finished = true;
	while (n_threads)
		pthread_join(threads[--n_threads], NULL);
}

static void start(void)
{
	kms = kms_open(NULL);
	pipeline = kms_pipeline(kms_primary(kms), 0);
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	kms_show_busy(kms, WIDTH, HEIGHT, HZ);
	capture = kms_capture_start(kms, 0);
}

/* Returns the number of gaps among the CRCs. */
static unsigned int finish(void)
{
	unsigned int gaps;

	join_threads();
	gaps = kms_capture_stop(capture, NULL);
	kms_check_working(kms);
	return gaps;
}

static struct kms_req *colors(uint64_t seed)
{
	struct kms_req *req = kms_req(kms);

	kms_set_busy_pipeline(req, kms_primary(kms), pipeline, seed);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 32, 1 + seed % 2);
	return req;
}

static void check_whole(uint32_t crc, const char *what)
{
	check(crc == crcs[0] || crc == crcs[1], "%s has %08x, which is neither %08x nor %08x", what,
	      crc, crcs[0], crcs[1]);
}

static void write_back_whole(void)
{
	kms_commit_writeback(kms_req(kms), 0, kms_fb_mark(target));
	check_whole(kms_fb_crc(target), "a writeback");
}

static void capture_whole(void)
{
	check_whole(kms_capture_next(capture), "a CRC");
}

static void take_screenshot(void)
{
	char *text = kms_try_read(NULL, KMS_DEBUGFS "/crtc-0/frame", kms->minor);

	check(text || errno == ENODATA, "a screenshot: %m");
	free(text);
	kms_crtc_file(kms, 0, "signal");
	kms_crtc_file(kms, 0, "stats");
}

static void colors_against_crc_and_writeback(void)
{
	start();
	for (int i = 0; i < 2; i++) {
		kms_commit_writeback(colors(i), 0, target);
		crcs[i] = kms_fb_crc(target);
	}
	check(crcs[0] != crcs[1], "the two states look the same");
	meanwhile(write_back_whole);
	meanwhile(capture_whole);
	meanwhile(take_screenshot);
	for (int i = 0; i < 30; i++)
		kms_commit(colors(i % 2), 0);
	check(!finish(), "CRCs were dropped");
}

static void nonblocking_commits(void)
{
	enum { COMMITS = 40, FLAGS = DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT };
	struct kms_fb *targets[COMMITS];
	int fences[COMMITS][2];

	start();
	for (int i = 0; i < COMMITS; i++)
		targets[i] = kms_fb_mark(kms_fb(kms, DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, NULL));
	for (int i = 0; i < COMMITS; i++) {
		struct kms_req *req = kms_req(kms);
		int error;

		kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), i / 50.0);
		kms_set_writeback(req, 0, targets[i], &fences[i][0]);
		kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fences[i][1]);
		for (int tries = 0; (error = kms_try_commit(req, FLAGS)) == -EBUSY; tries++) {
			check(tries < KMS_HANG_MS, "the CRTC stays busy");
			usleep(1000);
		}
		check(!error, "commit %d: %s", i, strerror(-error));
		kms_req_free(req);
	}
	for (int i = 0; i < COMMITS; i++) {
		kms_event_wait(kms);
		kms_fence_wait(fences[i][0]);
		kms_fence_wait(fences[i][1]);
		check(kms_fb_written(targets[i]), "commit %d was not written back", i);
	}
	kms_commit_writeback(kms_req(kms), 0, target);
	check(kms_fb_crc(targets[COMMITS - 1]) == kms_fb_crc(target),
	      "the last job holds an earlier frame");
	check(!finish(), "CRCs were dropped");
}

static void buffers_and_blobs_destroyed_in_flight(void)
{
	start();
	meanwhile(take_screenshot);
	for (int i = 0; i < 18; i++) {
		struct kms_layout layout = { .memory = i % 3, .separate = true };
		struct kms_fb *source = kms_fb(kms, DRM_FORMAT_NV12, WIDTH, HEIGHT, &layout);
		struct kms_fb *output = kms_fb(kms, DRM_FORMAT_P010, WIDTH, HEIGHT, &layout);
		struct kms_req *req = colors(i);
		int fence;

		/* The blobs go with the request. */
		kms_set_plane(req, kms_overlay(kms, 0), 0, source, 0, 0);
		fence = kms_queue_writeback(req, 0, output);
		kms_fb_free(output);
		kms_fb_free(source);
		kms_fence_wait(fence);
		kms_commit(kms_req_with(kms, kms->crtcs, "GAMMA_LUT", 0), 0);
	}
	finish();
}

static void client_killed_mid_frame(void)
{
	for (int round = 0; round < 6; round++) {
		int ready[2], status;
		pid_t client;
		char byte;

		check(!pipe(ready), "pipe: %m");
		client = fork();
		check(client >= 0, "fork: %m");
		if (!client) {
			start();
			meanwhile(take_screenshot);
			check(write(ready[1], "", 1) == 1, "pipe: %m");
			for (int i = 0;; i++) {
				close(kms_queue_writeback(colors(i), 0, target));
				kms_commit(kms_req_with(kms, kms->crtcs, "GAMMA_LUT", 0), 0);
			}
		}
		close(ready[1]);
		check(read(ready[0], &byte, 1) == 1, "the client did not start");
		usleep(round * 77000);
		kill(client, SIGKILL);
		check(waitpid(client, &status, 0) == client && WIFSIGNALED(status) &&
		      WTERMSIG(status) == SIGKILL, "it ended early");
	}
	kms_check_working(kms_open(NULL));
}

static atomic_uint cursor_moves, cursor_refusals;
/* The colour of the last cursor, and a pixel that it covers. */
static uint32_t cursor_color, cursor_x, cursor_y;

static void move_cursor(void)
{
	struct kms_fb *cursor = kms_fb(kms, DRM_FORMAT_ARGB8888, 16, 16, NULL);
	unsigned int step = cursor_moves + cursor_refusals;
	int x = (int)(step * 17 % (WIDTH + 15)) - 15;

	cursor_color = 0xff123456 + step % 0x10000;
	cursor_x = x < 0 ? 0 : x;
	cursor_y = step % 50;
	kms_fb_fill(cursor, cursor_color);
	if (drmModeSetCursor(kms->fd, kms->crtcs->id, cursor->handle[0], 16, 16) ||
	    drmModeMoveCursor(kms->fd, kms->crtcs->id, x, cursor_y)) {
		check(errno == EINVAL, "cursor: %m");
		cursor_refusals++;
	} else {
		cursor_moves++;
	}
	kms_fb_free(cursor);
}

/* A CRTC stays on while any of its connectors is, the writeback connector too. */
static void dpms_off(void)
{
	uint32_t dpms = kms_prop(kms->connectors, "DPMS")->prop_id;

	check(!drmModeConnectorSetProperty(kms->fd, kms->writebacks->id, dpms, DRM_MODE_DPMS_OFF) &&
	      !drmModeConnectorSetProperty(kms->fd, kms->connectors->id, dpms, DRM_MODE_DPMS_OFF),
	      "DPMS: %m");
	check(!kms_get(kms->crtcs, "ACTIVE"), "DPMS left the CRTC on");
}

static void modeset_and_dpms_loops(void)
{
	start();
	meanwhile(take_screenshot);
	meanwhile(move_cursor);
	for (int i = 0; i < 30; i++) {
		struct kms_req *req = kms_req(kms);
		uint64_t since;
		int fence;

		kms_set_mode(req, 0, kms_mode(WIDTH + i % 5 * 40, HEIGHT - i, HZ + i));
		kms_set(req, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, 1);
		kms_set_writeback(req, 0, kms_fb_mark(target), &fence);
		kms_commit(req, 0);
		since = kms_now_ns();
		if (i % 2)
			dpms_off();
		else if (i % 4)
			kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
		else
			kms_fence_wait(dup(fence));
		check(!kms_job_survived(fence, ECANCELED, since) || kms_fb_written(target),
		      "fence %d reports success, but the buffer is not written", i);
	}
	finish();
	/* Some may have been refused while the CRTC was off. */
	check(cursor_moves, "the cursor never moved");
}

/* A cursor update is never pending, so neither it nor a flip has cause to refuse the other. */
static void cursor_against_flips(void)
{
	enum { FLIPS = 40, MOVES = 10 };

	start();
	meanwhile(move_cursor);
	for (int i = 0; i < FLIPS || cursor_moves < MOVES; i++) {
		struct kms_req *req = kms_req_with(kms, kms_primary(kms), "alpha", 0xffff - i);
		int fence;

		check(!cursor_refusals && i < 100 * FLIPS, "the cursor does not move");
		kms_set_writeback(req, 0, kms_fb_mark(target), &fence);
		kms_flip(req);
		kms_fence_wait(fence);
		check(kms_fb_written(target), "flip %d was not written back", i);
	}
	join_threads();
	kms_commit_writeback(kms_req(kms), 0, target);
	check(!cursor_refusals && kms_fb_pixel(target, cursor_x, cursor_y) == cursor_color,
	      "the last cursor update does not show");
	check(!finish(), "CRCs were dropped");
}

static void toggle_capture(void)
{
	kms_capture_stop(capture, NULL);
	capture = kms_capture_start(kms, 0);
}

static void change_workers(void)
{
	static const char *const counts[] = { "1", "4", "2" };
	static unsigned int step;

	kms_param_set("workers", counts[step++ % ARRAY_SIZE(counts)]);
}

static void capture_and_workers_change_under_writeback(void)
{
	start();
	kms_commit_writeback(kms_req(kms), 0, target);
	crcs[0] = kms_fb_crc(target);
	crcs[1] = crcs[0];
	meanwhile(toggle_capture);
	meanwhile(change_workers);
	for (int i = 0; i < 60; i++)
		write_back_whole();
	finish();
	kms_param_set("workers", "0");
}

/* Reads a few frames of a stream, and goes in the middle of one. */
static void read_briefly(const char *name)
{
	char path[64], data[WIDTH * HEIGHT * 6];
	int fd;

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/%s", kms->minor, name);
	fd = open(path, O_RDONLY);
	check(fd >= 0, "%s: %m", path);
	for (int i = 0; i < 5; i++)
		check(read(fd, data, sizeof(data)) > 0, "%s: %m", path);
	close(fd);
}

static void record_briefly(void)
{
	read_briefly("record");
}

static void watch_briefly(void)
{
	read_briefly("live");
}

/* The two buffers are alike while on screen, and each is spoilt as soon as its flip frees it. */
static void async_flips_against_every_reader(void)
{
	struct kms_fb *fbs[2];

	kms = kms_open(NULL);
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	for (int i = 0; i < 2; i++)
		fbs[i] = kms_fb_noisy(kms, WIDTH, HEIGHT, 1);
	crcs[0] = kms_fb_shown_crc(fbs[0]);
	crcs[1] = crcs[0];
	kms_show(kms, fbs[0], 30);
	capture = kms_capture_start(kms, 0);
	meanwhile(capture_whole);
	meanwhile(write_back_whole);
	meanwhile(take_screenshot);

	for (int i = 1; i <= 200; i++) {
		if (i == 100) {
			join_threads();
			finished = false;
			meanwhile(capture_whole);
			meanwhile(change_workers);
			meanwhile(record_briefly);
			meanwhile(watch_briefly);
		}
		kms_fb_noise(fbs[i % 2], 1);
		kms_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[i % 2]->id),
			   DRM_MODE_PAGE_FLIP_ASYNC);
		kms_fb_fill(fbs[(i + 1) % 2], i);
	}
	check(!finish(), "CRCs were dropped");
	kms_param_set("workers", "0");
}

static struct kms_pipeline *after;

/* These reach the CRTC's colorops by the plane's lock alone, by the CRTC's alone, and by both. */
static void name_a_colorop(void)
{
	struct kms_req *req = kms_req_with(kms, &after->ops[0].object, "BYPASS", 0);
	int error = kms_try_commit(req, 0);

	check(!error || error == -ENODEV, "a colorop alone: %s", strerror(-error));
	kms_req_free(req);
}

static void name_the_crtc(void)
{
	struct kms_req *req = kms_req_with(kms, kms->crtcs, "ACTIVE", 1);
	int error = kms_try_commit(req, 0);

	check(!error || error == -ENODEV, "the CRTC alone: %s", strerror(-error));
	kms_req_free(req);
}

static void read_all_state(void)
{
	free(kms_try_read(NULL, KMS_DEBUGFS "/state", kms->minor));
	free(kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor));
	drmModeFreeObjectProperties(drmModeObjectGetProperties(kms->fd, kms->crtcs->id, 0));
	drmModeFreeObjectProperties(drmModeObjectGetProperties(kms->fd, after->id, 0));
}

static uint32_t write_back_through(uint64_t seed, bool primary)
{
	static struct kms_fb *fb;
	struct kms_req *req = kms_req(kms);

	fb = fb ?: kms_fb_noisy(kms, WIDTH, HEIGHT, 1);
	kms_set_plane(req, kms_primary(kms), 0, primary ? fb : NULL, 0, 0);
	kms_set_plane(req, kms_overlay(kms, 0), 0, primary ? NULL : fb, 0, 0);
	kms_set_busy_pipeline(req, kms->crtcs, after, seed);
	kms_commit_writeback(req, 0, target);
	return kms_fb_crc(target);
}

static void crtc_pipeline_against_readers_and_removal(void)
{
	kms = kms_create("stress", "next");
	check(kms_try_crtc_pipelines(kms), "the cap: %m");
	after = kms_pipeline(kms->crtcs, 2);
	target = kms_fb_noisy(kms, WIDTH, HEIGHT, 0);
	kms_commit(kms_req_lit(kms, WIDTH, HEIGHT, HZ), 0);
	for (int i = 0; i < 2; i++)
		crcs[i] = write_back_through(i, true);
	check(crcs[0] != crcs[1], "the two states look the same");

	meanwhile(name_a_colorop);
	meanwhile(name_the_crtc);
	meanwhile(read_all_state);
	for (int i = 0; i < 40; i++)
		check(write_back_through(i % 2, i % 3) == crcs[i % 2], "frame %d is wrong", i);
	kms_remove("stress");
	join_threads();
	check(drmSetClientCap(kms->fd, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, 0) && errno == ENODEV &&
	      !drmModeObjectGetProperties(kms->fd, kms->crtcs->id, 0) && errno == ENODEV,
	      "after the removal: %m");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(colors_against_crc_and_writeback),
		TEST(nonblocking_commits),
		TEST(buffers_and_blobs_destroyed_in_flight),
		TEST(client_killed_mid_frame),
		TEST(modeset_and_dpms_loops),
		TEST(cursor_against_flips),
		TEST(capture_and_workers_change_under_writeback),
		TEST(async_flips_against_every_reader),
		TEST(crtc_pipeline_against_readers_and_removal),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
