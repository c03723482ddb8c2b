// SPDX-License-Identifier: GPL-2.0
/* The file "live", whose reader composes the screen without holding it up. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <zlib.h>

#include "kms.h"

enum { PIXEL_SIZE = 6, HEADER_ROOM = 1024 };

static struct kms *kms;

static int open_live(void)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/live", kms->minor);
	fd = open(path, O_RDONLY);
	check(fd >= 0, "%s: %m", path);
	return fd;
}

/* Returns a checksum of the next picture, which must have this size. */
static uint32_t read_live(int fd, uint32_t width, uint32_t height)
{
	size_t pixels = (size_t)width * height * PIXEL_SIZE;
	char *ppm = malloc(HEADER_ROOM + pixels);
	ssize_t size = read(fd, ppm, HEADER_ROOM + pixels);
	uint32_t sum;

	check(size > (ssize_t)pixels, "it has %zd bytes: %m", size);
	sum = crc32(0, (uint8_t *)ppm + size - pixels, pixels);
	ppm[size - pixels] = '\0';
	kms_says(ppm, "\n%u %u\n65535\n", width, height);
	free(ppm);
	return sum;
}

static uint32_t screenshot_sum(void)
{
	struct kms_screenshot shot = kms_screenshot(kms, 0);
	uint32_t sum = crc32(0, shot.samples, shot.width * shot.height * PIXEL_SIZE);

	free(shot.text);
	return sum;
}

static bool has_changed(int fd)
{
	return poll(&(struct pollfd) { fd, POLLIN, 0 }, 1, 0);
}

static void set_alpha(uint16_t alpha)
{
	kms_commit(kms_req_with(kms, kms_primary(kms), "alpha", alpha), 0);
}

/* Returns once the child, for which this returns 0, has begun to compose. */
static pid_t fork_reader(void)
{
	uint64_t frames = kms_stat(kms, 0, "frames");
	pid_t child = fork();

	check(child >= 0, "fork: %m");
	if (!child)
		close(kms->fd);
	while (child && kms_stat(kms, 0, "frames") == frames)
		usleep(1000);
	return child;
}

static void has_the_bits_of_a_screenshot(void)
{
	struct kms_layout imported = { .memory = KMS_UDMABUF };
	struct kms_req *req;
	struct kms_fb *fb;
	int fd;

	kms = kms_open(NULL);
	fd = open_live();
	kms_show_busy(kms, 333, 77, 500);
	check(read_live(fd, 333, 77) == screenshot_sum(), "a busy frame differs");

	fb = kms_fb(kms, DRM_FORMAT_NV12, 50, 90, &imported);
	kms_fb_noise(fb, 1);
	req = kms_req_lit(kms, VCKMS_MAX_SIZE, 35, 500);
	kms_set_plane_scaled(req, kms_primary(kms), 0, fb, 3000, 35);
	kms_set(req, kms->crtcs, "SHARPNESS_STRENGTH", 100);
	kms_commit(req, 0);
	check(read_live(fd, VCKMS_MAX_SIZE, 35) == screenshot_sum(), "the widest frame differs");
	kms_fb_noise(fb, 2);
	check(read_live(fd, VCKMS_MAX_SIZE, 35) == screenshot_sum(), "front-buffer drawing is lost");
}

static void tells_of_commits_and_composes_only_when_read(void)
{
	struct kms_req *req;
	uint64_t frames;
	char byte;
	int fd;

	kms = kms_open(NULL);
	kms_show(kms, kms_fb_noisy(kms, 64, 40, 1), 500);
	fd = open_live();
	check(has_changed(fd), "the first picture is not announced");
	read_live(fd, 64, 40);
	kms_vblank(kms, 0, 3);
	check(!has_changed(fd), "a still screen is announced");

	frames = kms_stat(kms, 0, "frames");
	set_alpha(0x8000);
	check(has_changed(fd), "a commit is not announced");
	check(kms_stat(kms, 0, "frames") == frames, "a frame was composed for nobody");
	read_live(fd, 64, 40);

	req = kms_req(kms);
	kms_set_defaults(req);
	kms_commit(req, 0);
	check(has_changed(fd) && read(fd, &byte, 1) < 0 && errno == ENODATA, "once it is off: %m");
}

/* A screenshot of this frame would hold the first flip up until it is done, or abandoned. */
static void flips_do_not_wait(void)
{
	pid_t reader;
	int status;

	kms = kms_open(NULL);
	kms_show_worst(kms);
	reader = fork_reader();
	if (!reader)
		_exit(!read_live(open_live(), VCKMS_MAX_SIZE, VCKMS_MAX_SIZE));
	for (int i = 0; i < 3; i++)
		set_alpha(0x7000 + i);
	check(!waitpid(reader, &status, WNOHANG), "the picture was done before the flips");
	kill(reader, SIGKILL);
	check(waitpid(reader, &status, 0) == reader, "%m");
}

static void one_commit_does_not_tear_a_picture(void)
{
	uint32_t before, seen;
	int result[2];

	kms = kms_open(NULL);
	kms_show_busy(kms, 2048, 1024, 500);
	before = screenshot_sum();
	check(!pipe(result), "%m");
	if (!fork_reader()) {
		seen = read_live(open_live(), 2048, 1024);
		_exit(write(result[1], &seen, sizeof(seen)) < 0);
	}
	close(result[1]);
	set_alpha(0x4000);
	check(read(result[0], &seen, sizeof(seen)) > 0, "the reader has failed");
	check(seen == screenshot_sum() || seen == before, "the picture is of neither frame");
}

/* Nothing here may ask for a vblank, which would end the old frame too. */
static void an_early_flip_ends(void)
{
	uint32_t before;
	int fd;

	kms = kms_create_from("test", "full", "rules: {no_vblank: true}");
	kms_show(kms, kms_fb_noisy(kms, 64, 40, 1), 500);
	fd = open_live();
	before = read_live(fd, 64, 40);
	kms_ctl(0, "-d test inject early-flip ms=100");
	kms_flip(kms_req_with(kms, kms_primary(kms), "FB_ID", kms_fb_noisy(kms, 64, 40, 2)->id));
	usleep(200000);
	check(read_live(fd, 64, 40) != before, "the old frame stays");
	kms_remove("test");
}

static void removal_ends_a_read(void)
{
	pid_t reader;
	int status, fd;
	char byte;

	kms = kms_create("test", "full");
	fd = open_live();
	kms_show_worst(kms);
	reader = fork_reader();
	if (!reader)
		_exit(read(fd, &byte, 1) >= 0);
	kms_remove("test");
	check(waitpid(reader, &status, 0) == reader && !status, "the read has outlived the device");
	check(has_changed(fd) && read(fd, &byte, 1) < 0 && errno == EIO, "afterwards: %m");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(has_the_bits_of_a_screenshot), TEST(tells_of_commits_and_composes_only_when_read),
		TEST(flips_do_not_wait), TEST(one_commit_does_not_tear_a_picture),
		TEST(an_early_flip_ends), TEST(removal_ends_a_read),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
