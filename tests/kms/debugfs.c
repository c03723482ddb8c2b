// SPDX-License-Identifier: GPL-2.0
/* Seeing what happened: signal, frame and stats, and who may. */
#include <fcntl.h>
#include <sys/stat.h>

#include "kms.h"

enum { NOBODY = 65534 };

static struct kms *kms;

static struct kms_fb *start(uint32_t format)
{
	struct kms_fb *fb;

	kms = kms_open(NULL);
	fb = kms_fb(kms, format, 45, 19, NULL);
	kms_fb_noise(fb, 1);
	kms_show(kms, fb, 120);
	return fb;
}

#define OUTPUT "millihertz 120000\nconnectors Virtual-1\n"

static void check_signal(const char *expected)
{
	const char *text = kms_crtc_file(kms, 0, "signal");

	check(!strcmp(text, expected), "the signal is:\n%s\nand not:\n%s", text, expected);
}

static void send_hdr(uint8_t eotf)
{
	struct kms_req *req = kms_req_with(kms, kms->connectors, "max bpc", 10);
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1 = {
		.eotf = eotf,
		.display_primaries = { { 35400, 14600 }, { 8500, 39850 }, { 6550, 2300 } },
		.white_point = { 15635, 16450 },
		.max_display_mastering_luminance = 1000, .min_display_mastering_luminance = 50,
		.max_cll = 900, .max_fall = 400,
	} };

	kms_set_enum(req, kms->connectors, "Colorspace", "BT2020_RGB");
	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	kms_commit(req, 0);
}

static void signal_follows_the_commits(void)
{
	static const char *const eotfs[] = { "sdr", "hdr", "pq", "hlg" };
	char expected[512];

	start(DRM_FORMAT_XRGB8888);
	check_signal("active 1\nmode 45x19@120\nbpc 8\ncolorspace Default\neotf none\n" OUTPUT);
	for (size_t i = 0; i < ARRAY_SIZE(eotfs); i++) {
		send_hdr(i);
		snprintf(expected, sizeof(expected), "%s\neotf %s\n%s\n%s\n" OUTPUT,
			 "active 1\nmode 45x19@120\nbpc 10\ncolorspace BT2020_RGB", eotfs[i],
			 "primaries 35400 14600 8500 39850 6550 2300\nwhite_point 15635 16450",
			 "max_luminance 1000\nmin_luminance 50\nmax_cll 900\nmax_fall 400");
		check_signal(expected);
	}
	kms_commit(kms_req_with(kms, kms->connectors, "HDR_OUTPUT_METADATA", 0), 0);
	check_signal("active 1\nmode 45x19@120\nbpc 10\ncolorspace BT2020_RGB\neotf none\n" OUTPUT);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check_signal("active 0\n");
}

static void frame_at_full_depth(void)
{
	struct kms_fb *fb = start(DRM_FORMAT_XBGR16161616);

	for (int seed = 2; seed < 4; seed++) {
		struct kms_screenshot shot;

		kms_fb_noise(fb, seed);
		shot = kms_screenshot(kms, 0);
		check(shot.width == fb->width && shot.height == fb->height, "it is %ux%u",
		      shot.width, shot.height);
		for (size_t i = 0; i < 3 * fb->width * fb->height; i++) {
			uint16_t expected = ((uint16_t *)fb->data[0])[i / 3 * 4 + i % 3];
			uint16_t sample = shot.samples[2 * i] << 8 | shot.samples[2 * i + 1];

			check(sample == expected, "sample %zu is %04x, not %04x", i, sample, expected);
		}
	}
}

static void frame_carries_the_signal(void)
{
	char *lines, *line, comment[128];
	struct kms_screenshot shot;

	start(DRM_FORMAT_XRGB8888);
	send_hdr(2);
	shot = kms_screenshot(kms, 0);
	lines = strdup(kms_crtc_file(kms, 0, "signal"));
	*strstr(lines, "millihertz") = '\0';
	while ((line = strsep(&lines, "\n")) && *line) {
		snprintf(comment, sizeof(comment), "\n# %s\n", line);
		check(strstr(shot.text, comment), "the header lacks \"%s\":\n%s", line, shot.text);
	}
}

static void no_frame_while_off(void)
{
	start(DRM_FORMAT_XRGB8888);
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(!kms_try_read(NULL, KMS_DEBUGFS "/crtc-0/frame", kms->minor) && errno == ENODATA,
	      "reading it gave: %m");
}

static void stats_count(void)
{
	struct kms_fb *fb = start(DRM_FORMAT_XRGB8888);
	struct kms_fb *target = kms_fb_noisy(kms, fb->width, fb->height, 2);

	for (int i = 0; i < 3; i++) {
		uint64_t frames = kms_stat(kms, 0, "frames"), ns = kms_stat(kms, 0, "compose_ns");
		uint64_t writebacks = kms_stat(kms, 0, "writebacks"), last;

		kms_commit_writeback(kms_req(kms), 0, target);
		last = kms_stat(kms, 0, "last_compose_ns");
		check(kms_stat(kms, 0, "frames") == frames + 1 &&
		      kms_stat(kms, 0, "writebacks") == writebacks + 1 &&
		      last && kms_stat(kms, 0, "compose_ns") == ns + last,
		      "one job after %lu frames, %lu writebacks and %lu ns:\n%s", frames, writebacks,
		      ns, kms_crtc_file(kms, 0, "stats"));
	}
}

static void only_root_sees_frames(void)
{
	static const char *const files[] = {
		"refusal", "why", "log", "snapshot", "reset", "crtc-0/frame", "crtc-0/signal",
		"crtc-0/stats", "crtc-0/record", "crtc-0/trace", "crtc-0/region", "crtc-0/points",
		"crtc-0/live",
	};
	struct kms_fb *fb = start(DRM_FORMAT_XRGB8888);
	struct kms *other = kms_open(NULL);
	struct kms_req *req = kms_req(other);
	char path[64];
	drmModeFB2 *info;
	int directory;

	/* An open directory stands for a debugfs that is mounted for all to see. */
	snprintf(path, sizeof(path), KMS_DEBUGFS, kms->minor);
	directory = open(path, O_DIRECTORY);
	check(directory >= 0 && !setgid(NOBODY) && !setuid(NOBODY), "dropping privileges: %m");
	for (size_t i = 0; i < 2 * ARRAY_SIZE(files); i++)
		check(openat(directory, files[i / 2], i % 2 ? O_WRONLY : O_RDONLY) < 0 &&
		      (errno == EACCES || errno == EPERM), "opening %s gave: %m", files[i / 2]);

	info = drmModeGetFB2(other->fd, fb->id);
	check(info && !info->handles[0], "another client got a handle on the buffer");
	kms_set_writeback(req, 0, kms_fb_noisy(other, fb->width, fb->height, 2), NULL);
	check(kms_try_commit(req, 0) == -EACCES, "another client may ask for writeback");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(signal_follows_the_commits),
		TEST(frame_at_full_depth),
		TEST(frame_carries_the_signal),
		TEST(no_frame_while_off),
		TEST(stats_count),
		TEST(only_root_sees_frames),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
