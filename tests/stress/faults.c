// SPDX-License-Identifier: GPL-2.0
/*
 * Fails each allocation of an operation in turn. Leaks are for kmemleak to find
 * afterwards. FAULTS_FULL=1 takes the whole default device, which has thousands.
 */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "kms.h"

#define DEVICE KMS_CONFIGFS "/stress"
#define FBDEV_EMULATION "/sys/module/drm_kms_helper/parameters/fbdev_emulation"
#define PIPELINE "curve lut1d:4 matrix multiplier lut3d:2"
/* Has what the other small device lacks: a profile, shared scalers and a monitor. */
#define SMALL_DEVICE \
	"profile=intel-xe3p edid=sdr enable_overlay=0 enable_cursor=0 enable_plane_pipeline=0"

enum { HZ = 60 };

static int fail_nth;
static struct kms *kms;
static struct kms_pipeline *pipeline;
static struct kms_fb *shown;

/* Lets nothing fail below a kernel function. kallsyms is sorted by address. */
static void spare(const char *function)
{
	FILE *symbols = fopen("/proc/kallsyms", "r");
	unsigned long long start = 0, address;
	char line[1024], name[512], text[20];

	check(symbols, "kallsyms: %m");
	while (fgets(line, sizeof(line), symbols)) {
		check(sscanf(line, "%llx %*c %511s", &address, name) == 2, "kallsyms has %s", line);
		if (start) {
			sprintf(text, "%#llx", start);
			kms_write(text, "/sys/kernel/debug/failslab/reject-start");
			sprintf(text, "%#llx", address);
			kms_write(text, "/sys/kernel/debug/failslab/reject-end");
			fclose(symbols);
			return;
		}
		if (!strcmp(name, function))
			start = address;
	}
	check(false, "the kernel has no function %s", function);
}

static void prepare(bool pages)
{
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	if (fail_nth < 0)
		test_skip("the kernel lacks fault injection");
	kms_write("0", "/sys/kernel/debug/failslab/verbose");
	kms_write("N", "/sys/kernel/debug/failslab/ignore-gfp-wait");
	kms_write("0", "/sys/kernel/debug/fail_page_alloc/verbose");
	kms_write(pages ? "N" : "Y", "/sys/kernel/debug/fail_page_alloc/ignore-gfp-wait");
	kms_write("0", "/sys/kernel/debug/fail_page_alloc/min-order");
	/*
	 * If this fails, drm_dev_init() drops a reference to the error pointer and
	 * oopses before the driver is back in control.
	 */
	spare("drm_sysfs_minor_alloc");
}

static void arm(unsigned int nth)
{
	char text[16];

	check(write(fail_nth, text, sprintf(text, "%u", nth)) > 0, "fail-nth: %m");
}

/* Whether there were enough allocations for one to fail. */
static bool disarm(void)
{
	char text[16] = "";

	check(pread(fail_nth, text, sizeof(text) - 1, 0) > 0, "fail-nth: %m");
	arm(0);
	return !atoi(text);
}

/* @attempt arms, acts, disarms and cleans up. It returns an errno, and sets @injected. */
static void sweep(int (*attempt)(unsigned int nth, bool *injected))
{
	unsigned int nth = 0, failures = 0;
	bool injected = true;

	/*
	 * The core's probing of modes for fbdev leaks a lock when an allocation fails.
	 * Only for the sweep: while this is off, the core frees no earlier fbdev.
	 */
	kms_write("N", FBDEV_EMULATION);
	while (injected) {
		int error = attempt(++nth, &injected);

		check(injected || !error, "with no fault: %s", strerror(-error));
		if (error && error != -ENOMEM)
			test_note("allocation %u: %s", nth, strerror(-error));
		failures += !!error;
	}
	kms_write("Y", FBDEV_EMULATION);
	test_note("%u allocations, of which %u were needed", nth - 1, failures);
	check(failures, "no fault had any effect");
}

static int attempt_load(unsigned int nth, bool *injected)
{
	const char *parameters = getenv("FAULTS_FULL") ? "" : SMALL_DEVICE;
	static size_t size;
	static char *image;
	int error;

	/* From memory, so that the file system's allocations do not count. */
	image = image ?: kms_try_read(&size, "%s", getenv("VCKMS_MODULE"));
	check(image, "VCKMS_MODULE: %m");
	arm(nth);
	error = syscall(SYS_init_module, image, size, parameters) ? -errno : 0;
	*injected = disarm();
	check(!error || (access(KMS_CONFIGFS, F_OK) && kms_find("vckms") < 0),
	      "allocation %u: a failed load left something behind", nth);
	kms_unload("vckms");
	return error;
}

static void load(void)
{
	prepare(false);
	kms_unload("vckms");
	sweep(attempt_load);
	kms_reload("");
	kms_check_working(kms_open(NULL));
}

/* configfs allocates names as long as these. */
static int attempt_describe(unsigned int nth, bool *injected)
{
	static const char device[] = KMS_CONFIGFS "/a-device-with-a-long-name";
	char connector[128];
	int error;

	sprintf(connector, "%s/connectors/a-connector-with-a-long-name", device);
	arm(nth);
	error = mkdir(device, 0755) || mkdir(connector, 0755) ? -errno : 0;
	error = error ?: kms_try_write("hdr", "%s/edid", connector);
	error = error ?: kms_try_write("full", "%s/profile", device);
	*injected = disarm();
	rmdir(connector);
	check(!rmdir(device) || errno == ENOENT, "allocation %u: the directory stays: %m", nth);
	return error;
}

static void describe(void)
{
	prepare(false);
	sweep(attempt_describe);
}

static int attempt_create(unsigned int nth, bool *injected)
{
	int fd = open(DEVICE "/enabled", O_WRONLY), error;

	check(fd >= 0, "enabled: %m");
	arm(nth);
	error = write(fd, "1", 1) < 0 ? -errno : 0;
	*injected = disarm();
	close(fd);
	check((kms_find("stress") < 0) == !!error, "allocation %u: %s, but the device is %s", nth,
	      strerror(-error), error ? "there" : "missing");
	if (!error && *injected)
		kms_write("0", DEVICE "/enabled");
	return error;
}

static void create(void)
{
	prepare(false);
	if (getenv("FAULTS_FULL")) {
		kms_close(kms_create("stress", "full"));
		kms_write("0", DEVICE "/enabled");
	} else {
		kms_describe("stress", 1, 0);
		kms_write(PIPELINE, DEVICE "/planes/0/pipelines");
		/* A monitor brings a long list of modes, and a console to draw. */
		kms_write("2", DEVICE "/connectors/0/status");
	}
	sweep(attempt_create);
	kms_check_working(kms_open("stress"));
	kms_remove("stress");
}

/* Buffers are mapped at their first use, so each attempt has new ones. */
static int attempt_commit(unsigned int nth, bool *injected)
{
	static const struct kms_layout imported = { .memory = KMS_UDMABUF, .separate = true };
	struct kms_fb *video = kms_fb(kms, DRM_FORMAT_NV12, 10, 10, &imported);
	struct kms_fb *target = kms_fb(kms, DRM_FORMAT_XRGB2101010, 70, 12, NULL);
	struct kms_object *plane = kms_overlay(kms, 0);
	uint32_t state = kms_state_sum(kms);
	struct kms_req *req = kms_req(kms);
	int fences[2], error;

	kms_set_mode(req, 0, kms_mode(70, 12, 500));
	kms_set_plane_scaled(req, plane, 0, video, 20, 12);
	kms_set_busy_pipeline(req, plane, pipeline, nth);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 16, 2);
	kms_set_writeback(req, 0, target, &fences[0]);
	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fences[1]);

	arm(nth);
	error = kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET | DRM_MODE_PAGE_FLIP_EVENT);
	*injected = disarm();
	if (error) {
		check(kms_state_sum(kms) == state && kms_crc(kms, 0) == kms_fb_shown_crc(shown),
		      "allocation %u: %s, and the earlier state is gone", nth, strerror(-error));
	} else {
		kms_event_wait(kms);
		kms_fence_wait(fences[0]);
		kms_fence_wait(fences[1]);
		kms_show(kms, shown, HZ);
	}
	kms_req_free(req);
	kms_fb_free(video);
	kms_fb_free(target);
	return error;
}

static void prepare_screen(void)
{
	prepare(true);
	kms = kms_open(NULL);
	pipeline = kms_pipeline(kms_overlay(kms, 0), 1);
	shown = kms_fb_noisy(kms, 16, 8, 1);
	kms_show(kms, shown, HZ);
}

static void commit(void)
{
	prepare_screen();
	sweep(attempt_commit);
	kms_check_working(kms);
}

static int attempt_observe(unsigned int nth, bool *injected)
{
	char path[64];
	int error = 0;

	for (int crc = 0; crc < 2; crc++) {
		int fd;

		snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/%s", kms->minor,
			 crc ? "crc/data" : "frame");
		arm(nth);
		fd = open(path, O_RDONLY);
		error = fd < 0 ? -errno : error;
		*injected = disarm() || (crc && *injected);
		if (fd >= 0)
			close(fd);
	}
	return error;
}

static void screenshot_and_capture(void)
{
	prepare_screen();
	sweep(attempt_observe);
	check(kms_screenshot_crc(kms, 0) == kms_fb_shown_crc(shown), "a wrong screenshot");
	kms_check_working(kms);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(load),
		TEST(describe),
		TEST(create),
		TEST(commit),
		TEST(screenshot_and_capture),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
