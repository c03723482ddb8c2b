// SPDX-License-Identifier: GPL-2.0
/* The commands of vckmsctl that speak of light. tests/config/light.c checks the colour science. */
#include <fcntl.h>
#include <linux/fs.h>
#include <math.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mount.h>

#include "kms.h"

/* These codes of PQ are those of BT.2111's bars: 203 cd/m2, and BT.709's red at that level. */
enum { WIDTH = 41, HEIGHT = 31, PQ_WHITE = 594 * 0x100401, PQ_RED = 545 << 20 | 335 << 10 | 225 };

static struct kms *kms;

#define ctl(status, arguments, ...) kms_ctl(status, "-d test " arguments, ##__VA_ARGS__)
#define report(status, arguments, ...) json_tokener_parse(ctl(status, "--json " arguments, ##__VA_ARGS__))

#define near(root, pointer, wanted, slack) ({						\
	json_object *all = root, *got = kms_json(all, pointer);				\
											\
	check(got && fabs(json_object_get_double(got) - (wanted)) <= (slack),		\
	      "%s is not %g in %s", pointer, (double)(wanted), json_object_get_string(all)); \
})

static void start(const char *edid, const char *link)
{
	char directory[] = "/tmp/measure-XXXXXX";

	check(mkdtemp(directory) && !chdir(directory), "%s: %m", directory);
	alarm(KMS_HANG_MS / 1000);
	kms = kms_create("test", "full");
	kms_write(edid, KMS_CONFIGFS "/test/monitor0/edid");
	kms_write(link, KMS_CONFIGFS "/test/monitor0/link");
}

/* Shows @pixel, with @odd in the @columns from 1 on. HDR is PQ with BT.2020, in 10 bits. */
static struct kms_req *scene(bool hdr, uint32_t pixel, uint32_t odd, unsigned int columns)
{
	struct kms_fb *fb = kms_fb(kms, hdr ? DRM_FORMAT_XRGB2101010 : DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, NULL);
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = 2 };
	struct kms_req *req = kms_req_lit(kms, WIDTH, HEIGHT, 500);

	kms_fb_fill(fb, pixel);
	for (unsigned int i = 0; i < HEIGHT * columns; i++)
		((uint32_t *)(fb->data[0] + i / columns * fb->pitch[0]))[1 + i % columns] = odd;
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	if (hdr) {
		kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
		kms_set_enum(req, kms->connectors, "Colorspace", "BT2020_RGB");
		kms_set(req, kms->connectors, "max bpc", 10);
	}
	return req;
}

static void points_and_regions(void)
{
	json_object *result;

	start("hdr", "none");
	kms_commit(scene(true, PQ_WHITE, PQ_RED, 1), 0);
	result = report(0, "measure 40 30 100nits 1 1 '#ff0000' 0 1");
	near(result, "/points/0/nits", 202.93, 0.02);
	near(result, "/points/0/XYZ/2", 202.93 * 3583 / 3290, 0.03);
	near(result, "/points/0/delta_e_itp", 720 * (594 / 1023.0 - 0.50808), 0.02);
	near(result, "/points/1/xy/0", 0.64, 0.001);
	near(result, "/points/1/delta_e_2000", 0, 0.1);
	near(result, "/points/2/y", 1, 0);
	near(result, "/monitor/peak", 993.5, 0.1);
	check(!kms_json(result, "/points/2/delta_e_itp"), "a point without a colour has a difference");
	kms_says(ctl(0, "measure 0 0 203nits"), "202.93 cd/m² x 0.3127 y 0.3290 ΔE ITP 0.03 ΔE2000 0.01\n");

	near(report(0, "measure --region 4x3+1+1"), "/points/0/nits", 202.93 * 3.2126 / 4, 0.1);
	near(report(0, "measure --region 1x1+40+30 203nits"), "/points/0/delta_e_itp", 0, 0.05);
	ctl(0, "measure --delta-e 1 0 0 '#ffffff' 1 0 43.2nits@0.64,0.33");
	ctl(1, "measure --delta-e 1 --white 100 0 0 '#ffffff'");
	ctl(1, "measure 0 0 41 0");
	ctl(1, "measure --region 2x1+40+0");

	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	ctl(1, "measure 0 0");
}

/* Opening an immutable file for writing gives EPERM, as a file of debugfs does under lockdown. */
static void lockdown_changes_nothing(void)
{
	static const char *const commands[] = {
		"pixel 1 0 40 30 0 1 2 2", "measure 1 1 40 30", "measure --region 3x3+1+1",
		"compare all.ppm --region 3x3+1+1 --json", "wait -t 0 --json pixel:1,1=43.2nits@0.64,0.33",
	};
	const char *before[ARRAY_SIZE(commands)];
	char path[64];

	start("hdr", "none");
	kms_commit(scene(true, PQ_WHITE, PQ_RED, 1), 0);
	ctl(0, "screenshot all.ppm");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		before[i] = ctl(0, "%s", commands[i]);

	if (ioctl(creat("closed", 0600), FS_IOC_SETFLAGS, &(int) { FS_IMMUTABLE_FL }))
		test_skip("/tmp has no immutable files");
	check(!unshare(CLONE_NEWNS) && !mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL), "%m");
	for (int i = 0; i < 2; i++) {
		snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/%s", kms->minor, i ? "region" : "points");
		check(!mount("closed", path, NULL, MS_BIND, NULL), "%s: %m", path);
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		kms_says(ctl(0, "%s", commands[i]), "%s", before[i]);
	kms_remove("test");
}

static void wrong_command_lines(void)
{
	static const char *const lines[] = {
		"measure", "measure 1", "measure 1 2 3", "measure 203nits", "measure 1 2 red",
		"measure 1 2 1nits 2nits", "measure 1 2 nits", "measure 1 2 10001nits", "measure 1 2 1nits@0.3",
		"measure 1 2 1nits@0.3,0", "measure 1 2 1nits@0.7,0.7", "measure 1 2 1,5nits",
		"measure 1 2 --region 1x1+0+0", "measure 1 2 --delta-e 1", "measure 1 2 --white 0",
		"measure 1 2 1nits --delta-e nan", "pixel 1 2 3", "pixel 1 2 '#ffffff'", "pixel $(seq 4098)",
		"compare a --delta-e 1 --tolerance 1", "compare a --delta-e 720", "compare a --outliers 100",
		"compare a --white 100", "compare a --received", "compare a b --timeout 1", "compare - -",
		"wait pixel:0,0=1,2,3 --delta-e 1", "wait active=1 --delta-e x",
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		kms_ctl(2, "%s", lines[i]);
}

static void the_edid_decides(void)
{
	start("hdr", "none");
	kms_commit(scene(false, 0xff0000, 0, 0), 0);
	near(report(0, "measure 0 0"), "/points/0/xy/0", 0.68, 0.001);
	ctl(1, "wait -t 0 pixel:0,0=43.2nits@0.64,0.33");
	ctl(0, "wait -t 0 pixel:0,0!=43.2nits@0.64,0.33 'pixel:1,0=#ff0000'");
	ctl(1, "wait -t 0 --delta-e 1 'pixel:0,0=#ff0000'");
	ctl(0, "screenshot red.png");
	ctl(0, "compare red.png --delta-e 0");
	ctl(1, "compare red.png --delta-e 1 --received");

	ctl(0, "edid sdr");
	near(report(0, "-m monitor0 measure --white 100 0 0"), "/points/0/nits", 21.186, 0.001);
	ctl(0, "wait -t 0 pixel:0,0=43.2nits@0.64,0.33");
	ctl(0, "wait -t 0 --delta-e 1 'pixel:0,0=#ff0000'");
	ctl(0, "compare red.png --delta-e 1 --received");
	ctl(0, "edid none");
	near(report(0, "measure 0 0"), "/points/0/xy/0", 0.64, 0.00001);
}

/* In 8 bits, PQ's 594 of 1023 becomes 148 of 255; and in a limited range, 128 becomes 110 of 219. */
static void depth_and_range_count(void)
{
	struct kms_req *req;

	start("hdr", "none");
	req = scene(true, 594 * 0x100401, 0, 1);
	kms_set(req, kms->connectors, "max bpc", 8);
	kms_commit(req, 0);
	near(report(0, "measure 0 0"), "/points/0/nits", 202.43, 0.05);

	req = scene(false, 0x808080, 0, 1);
	kms_set_enum(req, kms->connectors, "Broadcast RGB", "Limited 16:235");
	kms_commit(req, 0);
	near(report(0, "measure 0 0"), "/points/0/nits", 203 * pow(110 / 219.0, 2.2), 0.01);
	near(report(0, "measure 1 0"), "/points/0/nits", 0, 0);
	ctl(0, "wait -t 0 range=limited");
	ctl(1, "wait -t 0 range=full");
}

/* In 4:2:0 a white pixel takes half of its red neighbour's chroma. */
static void subsampling_counts(void)
{
	json_object *result;
	struct kms_req *req;
	struct kms_fb *fb;

	start("tv", "hdmi-1.4");
	fb = kms_fb(kms, DRM_FORMAT_XRGB8888, 3840, 2160, NULL);
	for (int i = 0; i < 16; i++)
		((uint32_t *)(fb->data[0] + i / 4 * fb->pitch[0]))[i % 4] = i / 4 == 1 ? 0xff0000 : 0xffffff;
	req = kms_req(kms);
	kms_set_mode(req, 0, *kms_offered(kms->connectors, 3840, 2160, 594000));
	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	kms_commit(req, 0);
	ctl(0, "wait -t 0 format=ycbcr420 link=hdmi-1.4 'pixel:1,0=#ffffff'");
	ctl(1, "wait -t 0 format=rgb");
	ctl(1, "wait -t 0 link=none");

	/* BT.709's red has a Cb of -0.1146 and a Cr of 0.5, whose halves take these parts from white. */
	result = report(0, "measure --white 100 1 0 1 2");
	near(result, "/points/0/nits", 22.9 + 69.17 * pow(1 - 0.1063, 2.2) + 7.93 * pow(1 - 0.1063, 2.2), 0.4);
	near(result, "/points/1/nits", 100, 0.01);
	near(report(0, "measure --white 100 --region 1x1+1+0"), "/points/0/nits",
	     json_object_get_double(kms_json(result, "/points/0/nits")), 0);
}

static void srgb_against_an_hdr_screen(void)
{
	start("hdr", "none");
	kms_commit(scene(false, 0xffffff, 0xff0000, 1), 0);
	ctl(0, "screenshot --sdr srgb.png");
	kms_commit(scene(true, PQ_WHITE, PQ_RED, 1), 0);
	ctl(1, "compare srgb.png --tolerance 254");
	near(report(0, "compare srgb.png --delta-e 1"), "/largest", 0.3, 0.3);
	near(report(1, "compare srgb.png --delta-e 1 --white 100 --region 1x1+0+0"), "/largest", 52.25, 0.02);

	/* The same codes in SDR are another light. */
	ctl(0, "screenshot pq.ppm");
	kms_commit(scene(true, PQ_WHITE, PQ_RED, 1), 0);
	kms_commit(kms_req_with(kms, kms->connectors, "HDR_OUTPUT_METADATA", 0), 0);
	ctl(1, "compare pq.ppm --delta-e 10");
}

/* Two columns of 40 are 5% of the region. */
static void a_share_may_miss(void)
{
	json_object *result;

	start("hdr", "none");
	kms_commit(scene(true, PQ_WHITE, 0, 0), 0);
	ctl(0, "screenshot white.png");
	kms_commit(scene(true, PQ_WHITE, 604 * 0x100401, 2), 0);
	result = report(0, "compare white.png --region 40x30+1+1 --delta-e 1 --outliers 5");
	near(result, "/different", 60, 0);
	near(result, "/largest", 7200 / 1023.0, 0.01);
	near(result, "/p99", 7200 / 1023.0, 0.02);
	near(result, "/mean", 360 / 1023.0, 0.001);
	near(result, "/x", 1, 0);
	ctl(1, "compare white.png --region 40x30+1+1 --delta-e 1 --outliers 4.9");
	ctl(0, "compare white.png --delta-e 7.1");
	ctl(1, "compare white.png --delta-e 7");
	near(report(0, "compare white.png --outliers 5"), "/p99", 641, 1);
}

static void two_saved_pictures(void)
{
	start("hdr", "none");
	kms_commit(scene(false, 0xffffff, 0xff0000, 1), 0);
	ctl(0, "screenshot --sdr srgb.png");
	ctl(0, "screenshot sdr.ppm");
	kms_commit(scene(true, PQ_WHITE, PQ_RED, 2), 0);
	ctl(0, "screenshot pq.png");
	ctl(1, "compare srgb.png --delta-e 1 --diff screen.png");
	kms_close(kms);
	kms_remove("test");

	near(kms_ctl_json("compare sdr.ppm srgb.png"), "/bits", 8, 0);
	check(kms_json(json_tokener_parse(kms_ctl(1, "compare -j srgb.png pq.png")), "/obstacle"),
	      "codes of PQ and of sRGB were compared");
	near(kms_ctl_json("compare pq.png - --delta-e 1 --outliers 3 <srgb.png"), "/different", HEIGHT, 0);
	kms_ctl(0, "compare srgb.png pq.png --delta-e 1 --region 38x1+3+3");
	kms_ctl(1, "compare srgb.png pq.png --delta-e 1 --region 39x1+3+3");
	kms_ctl(1, "compare srgb.png pq.png --delta-e 1 --diff files.png");
	kms_ctl(0, "compare screen.png files.png");
	kms_ctl(2, "compare srgb.png pq.png --diff ./pq.png");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(points_and_regions), TEST(wrong_command_lines), TEST(the_edid_decides),
		TEST(depth_and_range_count), TEST(subsampling_counts), TEST(srgb_against_an_hdr_screen),
		TEST(a_share_may_miss), TEST(two_saved_pictures), TEST(lockdown_changes_nothing),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
