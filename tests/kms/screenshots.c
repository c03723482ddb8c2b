// SPDX-License-Identifier: GPL-2.0
/* Screenshots of the whole screen and of regions: their bits, and the memory that they take. */
#include <fcntl.h>
#include <sys/mman.h>

#include "kms.h"

enum { WIDTH = 333, HEIGHT = 77, PIXEL_SIZE = 6 };

static struct kms *kms;

static int open_file(const char *name)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/%s", kms->minor, name);
	fd = open(path, O_RDWR);
	check(fd >= 0, "%s: %m", path);
	return fd;
}

/* @written is the same frame in XBGR16161616. */
static void check_samples(const uint8_t *samples, const struct kms_fb *written, struct kms_rect rect)
{
	for (int64_t y = rect.y; y < rect.y + rect.h; y++) {
		const uint8_t *row = written->data[0] + y * written->pitch[0];

		for (int64_t x = rect.x; x < rect.x + rect.w; x++)
			for (int i = 0; i < PIXEL_SIZE; i++)
				check(*samples++ == row[8 * x + (i ^ 1)], "pixel %ld,%ld is wrong", x, y);
	}
}

static void check_points(const struct kms_fb *written, uint64_t seed)
{
	static char text[VCKMS_MAX_SIZE * 10], ppm[1024 + VCKMS_MAX_SIZE * PIXEL_SIZE];
	static struct kms_rect points[VCKMS_MAX_SIZE];
	int fd = open_file("points"), length = 0;
	ssize_t size;

	for (int i = 0; i < VCKMS_MAX_SIZE; i++) {
		points[i] = (struct kms_rect) { kms_random(&seed) % WIDTH, kms_random(&seed) % HEIGHT, 1, 1 };
		length += sprintf(text + length, "%s%ld %ld", i ? " " : "", points[i].x, points[i].y);
	}
	check(write(fd, text, length) == length, "%m");
	size = read(fd, ppm, sizeof(ppm)) - VCKMS_MAX_SIZE * PIXEL_SIZE;
	check(size > 0, "%m");
	for (int i = 0; i < VCKMS_MAX_SIZE; i++)
		check_samples((uint8_t *)ppm + size + i * PIXEL_SIZE, written, points[i]);

	length += sprintf(text + length, " 0 0");
	check(write(fd, text, length) < 0 && errno == E2BIG, "one point too many: %m");
}

/* Over a scaled plane with every operation, a turned one of YCbCr sticks out of the screen. */
static void regions_have_the_bits_of_writeback(void)
{
	static char ppm[1024 + WIDTH * HEIGHT * PIXEL_SIZE];
	struct kms_fb *video, *written;
	struct kms_req *req;
	uint64_t seed = 1;
	int fd;

	kms = kms_open(NULL);
	video = kms_fb(kms, DRM_FORMAT_NV12, 50, 90, NULL);
	written = kms_fb(kms, DRM_FORMAT_XBGR16161616, WIDTH, HEIGHT, NULL);
	kms_fb_noise(video, 1);
	kms_show_busy(kms, WIDTH, HEIGHT, 500);
	req = kms_req(kms);
	kms_set_plane_rects(req, kms_overlay(kms, 0), 0, video,
			    (struct kms_rect) { 0x8000, 0x14000, 47 << 16, 85 << 16 },
			    (struct kms_rect) { -13, 9, 201, 93 });
	kms_set(req, kms_overlay(kms, 0), "rotation", DRM_MODE_ROTATE_90);
	kms_set(req, kms_overlay(kms, 0), "alpha", 0xc000);
	kms_commit_writeback(req, 0, written);
	check_samples(kms_screenshot(kms, 0).samples, written, (struct kms_rect) { 0, 0, WIDTH, HEIGHT });

	check_points(written, seed);

	fd = open_file("region");
	for (int i = 0; i < 40; i++) {
		struct kms_rect rect = { .x = kms_random(&seed) % WIDTH, .y = kms_random(&seed) % HEIGHT };
		size_t size = 0, pixels;
		ssize_t got;

		rect.w = i % 8 ? 1 + kms_random(&seed) % (WIDTH - rect.x) : WIDTH - rect.x;
		rect.h = i % 8 ? 1 + kms_random(&seed) % (HEIGHT - rect.y) : HEIGHT - rect.y;
		pixels = rect.w * rect.h * PIXEL_SIZE;
		test_context("%ldx%ld+%ld+%ld", rect.w, rect.h, rect.x, rect.y);
		check(dprintf(fd, "%ld %ld %ld %ld\n", rect.x, rect.y, rect.w, rect.h) > 0, "%m");
		while ((got = read(fd, ppm + size, 1 + kms_random(&seed) % (size < 200 ? 50 : 9000))) > 0)
			size += got;
		check(!got && size > pixels, "it has %zu bytes: %m", size);
		check_samples((uint8_t *)ppm + size - pixels, written, rect);
		ppm[size - pixels] = '\0';
		kms_says(ppm, "# mode %dx%d@", WIDTH, HEIGHT);
		kms_says(ppm, "\n%ld %ld\n65535\n", rect.w, rect.h);
	}
}

static void points_are_sharpened_too(void)
{
	struct kms_fb *written;

	kms = kms_create("test", "full");
	written = kms_fb(kms, DRM_FORMAT_XBGR16161616, WIDTH, HEIGHT, NULL);
	kms_show(kms, kms_fb_noisy(kms, WIDTH, HEIGHT, 1), 500);
	kms_commit_writeback(kms_req_with(kms, kms->crtcs, "SHARPNESS_STRENGTH", 100), 0, written);
	check_points(written, 1);
	kms_remove("test");
}

static void region_file_refuses_bad_input(void)
{
	static const struct {
		const char *text;
		int error;
	} bad[] = {
		{ "1 2 3", EINVAL }, { "1 2 3 4 5", EINVAL }, { "1 2 0 4", EINVAL }, { "1 2 3 0", EINVAL },
		{ "-1 2 3 4", EINVAL }, { "1 2 3 65536", EINVAL }, { "3x4+1+2", EINVAL },
		{ "0 0 334 1", ERANGE }, { "0 77 1 1", ERANGE }, { "65535 65535 65535 65535", ERANGE },
	};
	char byte;
	int fd;

	kms = kms_open(NULL);
	kms_show(kms, kms_fb_noisy(kms, WIDTH, HEIGHT, 1), 500);
	fd = open_file("region");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		check(write(fd, bad[i].text, strlen(bad[i].text)) < 0 && errno == bad[i].error,
		      "\"%s\": %m", bad[i].text);
	check(read(fd, &byte, 1) < 0 && errno == EINVAL, "a read with no region: %m");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(dprintf(fd, "0 0 1 1") < 0 && errno == ENODATA, "while the CRTC is off: %m");
}

static void points_file_refuses_bad_input(void)
{
	static const char *const bad[] = { "1", "1 2 3", "1 2 ", " 1 2", "1,2", "-1 2", "1 65536", "\n" };
	char byte;
	int fd;

	kms = kms_open(NULL);
	kms_show(kms, kms_fb_noisy(kms, WIDTH, HEIGHT, 1), 500);
	fd = open_file("points");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		check(dprintf(fd, "%s", bad[i]) < 0 && errno == EINVAL, "\"%s\": %m", bad[i]);
	check(dprintf(fd, "0 0 1 1\n") > 0, "%m");
	check(dprintf(fd, "0 0 %d 0 1 1", WIDTH) < 0 && errno == ERANGE, "a point outside: %m");
	check(read(fd, &byte, 1) < 0 && errno == EINVAL, "a read with no points: %m");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(dprintf(fd, "0 0") < 0 && errno == ENODATA, "while the CRTC is off: %m");
}

static long read_counter(const char *path, const char *key)
{
	char *text = kms_try_read(NULL, "%s", path);
	long value = strtol(strstr(text, key) + strlen(key), NULL, 10);

	free(text);
	return value;
}

/* Makes the file of @ballast so long that about @megabytes of memory are left. */
static void leave_free(int ballast, long megabytes)
{
	off_t size = lseek(ballast, 0, SEEK_END);
	off_t excess = read_counter("/proc/meminfo", "MemAvailable:") * 1024 - (megabytes << 20);

	check(excess > 0 ? !fallocate(ballast, 0, size, excess) : !ftruncate(ballast, size + excess), "%m");
}

/* A frame of this size takes 201 MB. */
static void a_lack_of_memory_kills_nobody(void)
{
	long kills = read_counter("/proc/vmstat", "\noom_kill ");
	int ballast = memfd_create("ballast", 0);
	char directory[] = "/tmp/screenshots-XXXXXX";

	check(mkdtemp(directory) && !chdir(directory), "%s: %m", directory);
	kms = kms_open(NULL);
	kms_commit(kms_req_lit(kms, 8192, 4096, 30), 0);
	leave_free(ballast, 400);
	leave_free(ballast, 300);
	kms_ctl(0, "screenshot whole.png");
	kms_ctl(0, "compare whole.png");
	kms_says(kms_ctl(1, "record video.mkv --frames 1"), "%s", strerror(ENOMEM));

	leave_free(ballast, 100);
	kms_says(kms_ctl(1, "screenshot other.png"), "%s", strerror(ENOMEM));
	kms_ctl(0, "compare whole.png --region 100x100+8000+0");
	kms_ctl(0, "pixel 8191 4095");
	check(read_counter("/proc/vmstat", "\noom_kill ") == kills, "a process was killed");
	unlink("whole.png");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(regions_have_the_bits_of_writeback), TEST(region_file_refuses_bad_input),
		TEST(points_are_sharpened_too), TEST(points_file_refuses_bad_input),
		TEST(a_lack_of_memory_kills_nobody),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
