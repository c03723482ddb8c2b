// SPDX-License-Identifier: GPL-2.0
/* Failure on demand. Times are held only to their lower bounds, however slow the machine is. */
#include <poll.h>
#include <sys/wait.h>

#include "kms.h"

#define DEVICE		KMS_CONFIGFS "/test/inject"
#define MONITOR		KMS_CONFIGFS "/test/monitor0/inject"
#define FLIP		(DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT)
#define TEST_ONLY	DRM_MODE_ATOMIC_TEST_ONLY
#define MS		1000000ull

static struct kms *kms;
static struct kms_fb *fbs[2];
static int uevents;

static void start(void)
{
	kms = kms_create("test", "full");
	for (int i = 0; i < 2; i++)
		fbs[i] = kms_fb_noisy(kms, 64, 64, 1 + i);
	kms_show(kms, fbs[0], 200);
	uevents = kms_uevents_open();
}

static int try_flip(int index, uint32_t flags)
{
	return kms_try_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", fbs[index]->id), flags);
}

static void check_armed(const char *file, const char *lines)
{
	const char *text = kms_try_read(NULL, "%s", file);

	check(text && !strcmp(text, lines), "%s has '%s'", file, text);
}

/* Checks that the log has @count injected entries of an @ioctl whose cause names the @failure. */
static void check_logged(const char *ioctl, const char *failure, unsigned int count)
{
	char *log = kms_try_read(NULL, KMS_DEBUGFS "/log", kms->minor);
	unsigned int found = 0;

	for (char *line; (line = strsep(&log, "\n"));)
		found += strstr(line, " injected=1") && strstr(line, ioctl) && strstr(line, failure);
	check(found == count, "the log has %s %u times, not %u", failure, found, count);
}

static bool has_event(int timeout_ms)
{
	return poll(&(struct pollfd){ .fd = kms->fd, .events = POLLIN }, 1, timeout_ms) > 0;
}

static void commits_fail_as_often_as_asked(void)
{
	start();
	kms_write("commit-error errno=ENOSPC count=2", DEVICE);
	check_armed(DEVICE, "commit-error errno=ENOSPC count=2\n");
	check(!try_flip(1, TEST_ONLY), "a test failed");
	kms_explained(try_flip(1, 0), ENOSPC, "commit-error");
	kms_explained(drmModePageFlip(kms->fd, kms->crtcs->id, fbs[1]->id, DRM_MODE_PAGE_FLIP_EVENT,
				      NULL), ENOSPC, "commit-error");
	check(!has_event(0) && kms_crc(kms, 0) == kms_fb_shown_crc(fbs[0]), "a failed flip showed");
	check_armed(DEVICE, "");
	check_logged("ATOMIC", "commit-error", 1);
	check(!try_flip(1, 0), "a third commit failed");
	kms_remove("test");
}

static void tests_fail_as_often_as_asked(void)
{
	start();
	kms_write("test-error errno=ERANGE", DEVICE);
	check(!try_flip(1, 0), "a real commit failed");
	check(kms_try_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), TEST_ONLY) == -EINVAL,
	      "a wrong test did not fail for its own reason");
	kms_explained(try_flip(0, TEST_ONLY), ERANGE, "test-error");
	check_logged("TEST_ONLY", "test-error", 1);
	check(!try_flip(0, TEST_ONLY), "a second test failed");
	kms_remove("test");
}

static void a_commit_fails_after_its_test(void)
{
	start();
	kms_write("error-after-test count=2", DEVICE);
	for (int i = 0; i < 2; i++) {
		check(!try_flip(1, 0), "a commit without a test failed");
		check(!try_flip(0, TEST_ONLY), "the test failed");
		kms_explained(try_flip(0, 0), EINVAL, "error-after-test");
	}
	check(!try_flip(0, TEST_ONLY) && !try_flip(0, 0), "a third commit failed");
	kms_remove("test");
}

/* The core would warn if the commit that takes a removed framebuffer off the screen failed. */
static void the_kernels_own_commits_are_spared(void)
{
	start();
	kms_write("commit-error count=1000", DEVICE);
	kms_write("hold-flip", DEVICE);
	kms_fb_free(fbs[0]);
	check(!kms_get(kms_primary(kms), "FB_ID"), "the framebuffer is still on screen");
	kms_close(kms);
	check_armed(DEVICE, "commit-error errno=EINVAL count=1000\nhold-flip count=1\n");
	kms_remove("test");
}

static void a_flip_comes_late(void)
{
	uint64_t before;

	start();
	kms_write("late-flip ms=300 count=2", DEVICE);
	before = kms_now_ns();
	check(!try_flip(1, FLIP), "the flip failed");
	check(kms_event_read(kms).time_ns >= before + 300 * MS, "the flip was on time");
	before = kms_now_ns();
	check(!try_flip(0, 0) && kms_now_ns() >= before + 300 * MS, "the blocking flip was on time");
	check_armed(DEVICE, "");
	check_logged("ATOMIC", "late-flip", 2);
	kms_remove("test");
}

static void a_flip_is_held_until_released(void)
{
	start();
	kms_write("hold-flip count=2", DEVICE);
	check(!try_flip(1, FLIP) && !has_event(200), "the flip was not held");
	check(try_flip(0, FLIP) == -EBUSY, "a second flip got past it");
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[0]), "the held flip shows");
	check_armed(DEVICE, "hold-flip count=1\nheld count=1\n");
	kms_write("release-flip", DEVICE);
	kms_event_wait(kms);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[1]), "the released flip does not show");
	check_logged("ATOMIC", "hold-flip", 1);

	/* The core would log an error if this commit had to wait for 10 s. */
	check(!try_flip(0, FLIP), "the flip failed");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check(has_event(0), "the held flip has no event");
	kms_remove("test");
}

static int try_flip_on(unsigned int crtc, uint32_t flags)
{
	struct kms_object *plane = kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0);

	return kms_try_commit(kms_req_with(kms, plane, "FB_ID", fbs[0]->id), flags);
}

/* The other CRTC is slow, so that one of its blocking commits is nearly always in progress. */
static void a_held_flip_outlasts_flips_of_another_crtc(void)
{
	struct kms_req *req;
	uint64_t before;

	kms_describe("test", 2, 0);
	kms = kms_enable("test");
	fbs[0] = kms_fb_noisy(kms, 64, 64, 1);
	req = kms_req(kms);
	for (unsigned int crtc = 0; crtc < 2; crtc++) {
		kms_set_mode(req, crtc, kms_mode(64, 64, crtc ? 2 : 60));
		kms_set_plane(req, kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0), crtc, fbs[0], 0, 0);
	}
	kms_commit(req, 0);

	kms_write("hold-flip", DEVICE);
	before = kms_now_ns();
	check(!try_flip_on(0, FLIP), "the flip failed");
	while (kms_now_ns() < before + 3000 * MS)
		check(!try_flip_on(1, 0), "a flip of the other CRTC failed");
	check(!has_event(0) || kms_now_ns() >= before + 30000 * MS, "the flip was released");
	kms_remove("test");
}

static bool is_stuck(pid_t pid)
{
	return strstr(kms_try_read(NULL, "/proc/%d/stat", pid), ") D ");
}

/* A blocking flip that names the connector is held with a lock that a hotplug needs. */
static void a_flip_is_released_while_a_hotplug_waits_for_it(void)
{
	static const char *const releases[] = { "release-flip", "clear" };
	pid_t flip, hotplug;
	uint64_t before;
	int status;

	start();
	for (size_t i = 0; i < ARRAY_SIZE(releases); i++) {
		kms_write("hold-flip", DEVICE);
		before = kms_now_ns();
		flip = fork();
		if (!flip)
			_exit(-kms_try_commit(kms_req_with(kms, kms->connectors, "CRTC_ID",
							   kms->crtcs->id), 0));
		while (!strstr(kms_try_read(NULL, DEVICE), "held"))
			check(!waitpid(flip, NULL, WNOHANG), "the flip was not held");
		hotplug = fork();
		if (!hotplug)
			_exit(-kms_try_write("1", KMS_CONFIGFS "/test/monitor0/status"));
		while (!is_stuck(hotplug))
			check(!waitpid(hotplug, NULL, WNOHANG), "the hotplug did not wait");

		kms_ctl(0, "plug");
		check_armed(DEVICE, "held count=1\n");
		kms_ctl(0, "-d test inject %s", releases[i]);
		check(waitpid(flip, &status, 0) == flip && !status, "the flip gave %#x", status);
		check(waitpid(hotplug, &status, 0) == hotplug && !status, "the hotplug gave %#x", status);
		check(kms_now_ns() < before + 30000 * MS, "%s waited for the hold to run out", releases[i]);
	}
	kms_remove("test");
}

static void a_commit_is_too_big(void)
{
	start();
	kms_write("test-error errno=E2BIG", DEVICE);
	check(try_flip(1, TEST_ONLY) == -E2BIG, "the test gave another errno");
	check(!strcmp(json_object_get_string(kms_json(kms_ctl_json("-d test why"), "/refusal/error")),
		      "E2BIG"), "why names another errno");
	kms_remove("test");
}

static void check_mistimed(const char *failure)
{
	json_object *name = kms_json(kms_ctl_json("-d test show"), "/mistimed/failure");

	check(!strcmp(name ? json_object_get_string(name) : "", failure), "show has another failure");
}

static void a_flip_event_comes_early(void)
{
	start();
	kms_write("early-flip ms=30000", DEVICE);
	check(!try_flip(1, FLIP), "the flip failed");
	kms_event_wait(kms);
	/* The client takes the old buffer for free, and draws into it. */
	kms_fb_noise(fbs[0], 3);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[0]), "the old buffer has left the screen");
	check_armed(DEVICE, "");
	check_mistimed("early-flip");
	check(!try_flip(1, 0) && kms_crc(kms, 0) == kms_fb_shown_crc(fbs[1]), "the next flip is early too");

	kms_write("early-flip ms=50", DEVICE);
	check(!try_flip(0, 0), "the blocking flip failed");
	usleep(60000);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fbs[0]), "the new buffer never came");

	/* The device goes while an old frame is on screen. */
	kms_write("early-flip ms=30000", DEVICE);
	check(!try_flip(1, 0), "the last flip failed");
	kms_write("clear", DEVICE);
	check_mistimed("");
	kms_remove("test");
}

static void a_modeset_is_slow(void)
{
	uint64_t before;

	start();
	kms_write("slow-modeset", DEVICE);
	check(!try_flip(1, 0), "the flip failed");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	check_armed(DEVICE, "slow-modeset ms=3000 count=1\n");

	kms_write("slow-modeset ms=200 count=2", DEVICE);
	before = kms_now_ns();
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 1), FLIP);
	check(kms_event_read(kms).time_ns >= before + 200 * MS, "the modeset was on time");
	before = kms_now_ns();
	kms_show(kms, fbs[0], 100);
	check(kms_now_ns() >= before + 200 * MS, "the blocking modeset was on time");
	check_armed(DEVICE, "");
	check_mistimed("slow-modeset");
	check_logged("ATOMIC", "slow-modeset", 2);
	kms_remove("test");
}

/* Checks that another device's buffer is refused by @ioctl, and that the device's own is not. */
static void check_import_fails(int error, const char *ioctl, const char *key, const char *value)
{
	struct kms_layout foreign = { .memory = KMS_UDMABUF };
	json_object *why;
	struct kms_fb *fb;
	uint32_t handle;
	int fd;

	check(!drmPrimeHandleToFD(kms->fd, fbs[0]->handle[0], 0, &fd), "%m");
	check(!drmPrimeFDToHandle(kms_open("test")->fd, fd, &handle), "the device's own buffer was refused");
	kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, NULL);

	check(kms_try_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, &foreign, &fb) == -error, "another errno");
	why = kms_json(kms_ctl_json("-d test why"), "/refusal");
	kms_says(json_object_get_string(kms_json(why, "/ioctl")), "%s", ioctl);
	kms_says(json_object_get_string(kms_json(why, key)), "%s", value);
}

static void imports_fail(void)
{
	start();
	kms_write("import-error errno=ENOMEM", DEVICE);
	check_import_fails(ENOMEM, "PRIME_FD_TO_HANDLE", "/injected", "");
	kms_write("imported-fb-error", DEVICE);
	check_import_fails(EINVAL, "ADDFB2", "/injected", "");
	kms_fb(kms, DRM_FORMAT_XRGB8888, 64, 64, &(struct kms_layout){ .memory = KMS_UDMABUF });

	for (int imports = 0; imports < 2; imports++) {
		kms = kms_create_from("test", "full", imports ? "rules: {imports: no_framebuffer}" :
								"rules: {imports: refused}");
		fbs[0] = kms_fb_noisy(kms, 64, 64, 1);
		check_import_fails(EINVAL, imports ? "ADDFB2" : "PRIME_FD_TO_HANDLE", "/rule", "imports");
	}
	kms_remove("test");
}

static void a_link_is_bad_until_the_next_modeset(void)
{
	drmModeModeInfo mode = kms_mode(64, 64, 200);

	start();
	kms_write("bad-link link=dp-hbrx2", MONITOR);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(!try_flip(1, 0), "a flip on a bad link failed");
	check(kms_get(kms->connectors, "link-status") == DRM_MODE_LINK_STATUS_BAD, "it is good");
	kms_says(kms_crtc_file(kms, 0, "signal"), "link_status bad\n");
	check(!kms_offered(kms->connectors, 3840, 2160, 594000), "the slower link offers 4K");
	check_logged("kernel", "bad-link", 1);

	kms_explained(kms_try_commit(kms_req_with(kms, kms->connectors, "link-status", 0), 0), EINVAL,
		      "link-status");
	kms_commit(kms_req_with(kms, kms->connectors, "link-status", DRM_MODE_LINK_STATUS_GOOD), 0);
	kms_says(kms_crtc_file(kms, 0, "signal"), "link dp-hbrx2\n");
	check(!strstr(kms_crtc_file(kms, 0, "signal"), "bad"), "the link is still bad");

	kms_write("bad-link", MONITOR);
	check_armed(MONITOR, "bad-link link=dp-hbrx2\n");
	check(!drmModeSetCrtc(kms->fd, kms->crtcs->id, fbs[0]->id, 0, 0, &kms->connectors->id, 1, &mode),
	      "%m");
	check(kms_get(kms->connectors, "link-status") == DRM_MODE_LINK_STATUS_GOOD,
	      "a legacy modeset left it bad");

	kms_write("1", KMS_CONFIGFS "/test/monitor0/status");
	check(kms_offered(kms->connectors, 3840, 2160, 594000), "plugging in left the link slow");
	kms_remove("test");
}

static void reset_and_list_work_on_a_link_that_is_too_slow(void)
{
	drmModeModeInfo mode = kms_mode(64, 64, 60);
	struct kms_req *req;

	start();
	kms_write("dp-hbr2x4", KMS_CONFIGFS "/test/monitor0/link");
	mode.htotal = 4000;
	mode.vtotal = 1000;
	mode.clock = 400000;
	req = kms_req_with(kms, kms->connectors, "max bpc", 10);
	kms_set_mode(req, 0, mode);
	kms_commit(req, 0);
	req = kms_req(kms);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 4096, 2.2);
	kms_commit(req, 0);

	kms_write("bad-link link=dp-rbrx1", MONITOR);
	kms_says(kms_ctl(0, "--json list"), "\"link\":\"dp-rbrx1\"");
	kms_ctl(0, "-d test reset");
	check(!kms_get(kms->crtcs, "GAMMA_LUT") && kms_get(kms->connectors, "max bpc") != 10 &&
	      kms_get(kms->crtcs, "ACTIVE"), "the CRTC is off, or its colours are not reset");
	check(kms_get(kms->connectors, "link-status") == DRM_MODE_LINK_STATUS_BAD, "it is good");
	kms_remove("test");
}

static bool is_connected(void)
{
	return kms_probe(kms->connectors)->connection == DRM_MODE_CONNECTED;
}

static void a_monitor_drops_out_after_a_modeset(void)
{
	uint64_t before;

	start();
	kms_write("dropout after=100 ms=200", MONITOR);
	check(!try_flip(1, 0) && kms_try_hotplug(uevents, 200) < 0, "it went without a modeset");
	before = kms_now_ns();
	kms_show(kms, fbs[0], 100);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(kms_now_ns() >= before + 100 * MS, "it went too soon");
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(kms_now_ns() >= before + 300 * MS && is_connected(), "it is not back, or too soon");
	check_logged("kernel", "dropout", 2);

	kms_write("dropout after=0 ms=30000", MONITOR);
	kms_show(kms, fbs[0], 200);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(!is_connected(), "the monitor is still there");
	kms_write("clear", DEVICE);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(is_connected(), "clear left the monitor away");
	check_armed(MONITOR, "");
	kms_remove("test");
}

static void a_monitor_goes_without_an_event(void)
{
	start();
	kms_write("silent-unplug", MONITOR);
	check(drmModeGetConnectorCurrent(kms->fd, kms->connectors->id)->connection == DRM_MODE_CONNECTED,
	      "it looks unplugged without a probe");
	check(kms_json(kms_ctl_json("-d test show"), "/crtcs/0/connectors/0/unplugged_silently"),
	      "show does not know");
	check(!is_connected() && kms_try_hotplug(uevents, 100) < 0, "it is there, or had an event");
	check_armed(MONITOR, "silent-unplug\n");
	check(kms_try_write("silent-unplug", MONITOR) == -ENOLINK, "it went twice");

	kms_ctl(0, "-d test plug");
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(is_connected(), "plug left it away");
	kms_write("silent-unplug", MONITOR);
	kms_write("clear", MONITOR);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(is_connected(), "clear left it away");
	kms_remove("test");
}

static void an_edid_cannot_be_read(void)
{
	start();
	kms_write("unreadable-edid", MONITOR);
	kms_hotplug_wait(uevents, kms->connectors->id);
	check(is_connected() && !kms_get(kms->connectors, "EDID"), "the EDID is there");
	check(kms_probe(kms->connectors)->modes[0].hdisplay == 1024 &&
	      !kms_offered(kms->connectors, 1920, 1080, 148500), "these are not the core's modes");
	check_armed(MONITOR, "unreadable-edid\n");
	check_logged("kernel", "unreadable-edid", 1);
	kms_write("clear", MONITOR);
	check(kms_get(kms->connectors, "EDID"), "the EDID is not back");
	kms_remove("test");
}

static void hotplugs_come_in_a_burst(void)
{
	start();
	kms_write("hotplug-burst count=4 ms=1", MONITOR);
	for (int i = 0; i < 8; i++)
		kms_hotplug_wait(uevents, kms->connectors->id);
	check(kms_try_hotplug(uevents, 200) < 0 && is_connected(), "the burst did not end plugged in");
	check_logged("kernel", "hotplug-burst", 8);
	kms_remove("test");
}

static void no_failure_outlives_its_device(void)
{
	start();
	kms_write("hold-flip", DEVICE);
	check(!try_flip(1, FLIP), "the flip failed");
	kms_write("commit-error count=9", DEVICE);
	kms_write("hotplug-burst count=1000000 ms=1", MONITOR);
	kms_write("0", KMS_CONFIGFS "/test/enabled");
	check(kms_try_write("hold-flip", DEVICE) == -ENODEV, "a disabled device took a failure");

	kms = kms_enable("test");
	check_armed(DEVICE, "");
	check_armed(MONITOR, "");
	kms_check_working(kms);
	kms_remove("test");
}

static void wrong_lines_are_refused(void)
{
	static const char *const cases[][3] = {
		{ DEVICE, "bad-link", "a monitor's takes one of clear, bad-link" },
		{ MONITOR, "hold-flip", "a device's inject takes one of commit-error" },
		{ DEVICE, "commit-error errno=EDEADLK", "errno cannot have 'edeadlk'" },
		{ DEVICE, "commit-error count=0", "from 1 to 1000000" },
		{ DEVICE, "late-flip ms=30001", "from 1 to 30000" },
		{ DEVICE, "late-flip ms=1 ms=2", "each at most once: ms= count=" },
		{ DEVICE, "hold-flip\nhold-flip", "a write is one failure" },
		{ MONITOR, "clear count=1", "no parameter" },
	};

	start();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		check(kms_try_write(cases[i][1], "%s", cases[i][0]) == -EINVAL, "%s", cases[i][1]);
		kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/refusal"), "%s", cases[i][2]);
		check_armed(cases[i][0], "");
	}
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(commits_fail_as_often_as_asked),
		TEST(tests_fail_as_often_as_asked),
		TEST(a_commit_fails_after_its_test),
		TEST(the_kernels_own_commits_are_spared),
		TEST(a_flip_comes_late),
		TEST(a_flip_is_held_until_released),
		TEST(a_held_flip_outlasts_flips_of_another_crtc),
		TEST(a_flip_is_released_while_a_hotplug_waits_for_it),
		TEST(a_commit_is_too_big),
		TEST(a_flip_event_comes_early),
		TEST(a_modeset_is_slow),
		TEST(imports_fail),
		TEST(a_link_is_bad_until_the_next_modeset),
		TEST(reset_and_list_work_on_a_link_that_is_too_slow),
		TEST(a_monitor_drops_out_after_a_modeset),
		TEST(a_monitor_goes_without_an_event),
		TEST(an_edid_cannot_be_read),
		TEST(hotplugs_come_in_a_burst),
		TEST(no_failure_outlives_its_device),
		TEST(wrong_lines_are_refused),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
