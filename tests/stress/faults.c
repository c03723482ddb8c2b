// SPDX-License-Identifier: GPL-2.0
/*
 * Fails each allocation of an operation in turn. If it succeeds all the same, it
 * must give what it gives with no fault. Leaks are for kmemleak to find afterwards.
 * FAULTS_FULL=1 takes the whole default device, which has thousands.
 */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <zlib.h>

#include "kms.h"

#define DEVICE KMS_CONFIGFS "/stress"
#define FBDEV_EMULATION "/sys/module/drm_kms_helper/parameters/fbdev_emulation"
#define MODE "400 64 66 68 80 64 66 68 80"
#define PIPELINE "curve lut1d:4 matrix multiplier lut3d:2"
#define CRTC_PIPELINE "fixed_matrix:bt709_full curve:gamma24 segmented:intel"
/* Has what the other small device lacks: a profile and a monitor. A card has too many objects. */
#define SMALL_DEVICE \
	"profile=full edid=sdr enable_overlay=0 enable_cursor=0 enable_plane_pipeline=0"

enum { HZ = 60, DRM_CHAR_MAJOR = 226, INVENTORY_SIZE = 1 << 18 };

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

/* Leaves out IDs and whatever a commit can change. */
static void list_properties(FILE *out, const struct kms_object *object)
{
	fprintf(out, "object of type %#x for CRTCs %#x\n", object->type, object->possible_crtcs);
	for (unsigned int i = 0; i < object->n_props; i++) {
		const drmModePropertyRes *prop = object->props[i];
		bool fixed = prop->flags & DRM_MODE_PROP_IMMUTABLE;

		fprintf(out, "%s with %d choices", prop->name, prop->count_enums);
		if (fixed && prop->flags & (DRM_MODE_PROP_RANGE | DRM_MODE_PROP_ENUM))
			fprintf(out, " is %lu", object->value[i]);
		if (fixed && prop->flags & DRM_MODE_PROP_BLOB) {
			drmModePropertyBlobRes *blob =
				drmModeGetPropertyBlob(object->fd, kms_get(object, prop->name));

			fprintf(out, " has CRC %lx", blob ? crc32(0, blob->data, blob->length) : 0);
		}
		fputc('\n', out);
	}
}

/* What the device offers to a client, as lines of text. */
static char *inventory(void)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (unsigned int i = 0; i < kms->n_crtcs; i++)
		list_properties(out, &kms->crtcs[i]);
	for (unsigned int i = 0; i < kms->n_writebacks; i++)
		list_properties(out, &kms->writebacks[i]);
	for (unsigned int i = 0; i < kms->n_connectors; i++) {
		/* The core drops modes that it has no memory for, until the next probe. */
		drmModeConnector *info = drmModeGetConnector(kms->fd, kms->connectors[i].id);

		check(info, "probing: %m");
		fprintf(out, "status %d with %d modes\n", info->connection, info->count_modes);
		list_properties(out, &kms->connectors[i]);
	}
	for (unsigned int i = 0; i < kms->n_planes; i++) {
		list_properties(out, &kms->planes[i]);
		for (unsigned int nth = 0; (pipeline = kms_pipeline(&kms->planes[i], nth)); nth++)
			fprintf(out, "pipeline %s\n", kms_pipeline_text(pipeline));
	}
	fclose(out);
	return text;
}

static bool has_crtc_file(const char *name)
{
	char path[64];

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/%s", kms->minor, name);
	return !access(path, F_OK);
}

/* By design, debugfs goes without the files that it has no memory for. */
static void check_frame(void)
{
	struct kms_fb *fb = kms_fb_noisy(kms, 64, 64, 1), *target = kms_fb_noisy(kms, 64, 64, 2);

	kms_show(kms, fb, HZ);
	if (kms->n_writebacks) {
		kms_commit_writeback(kms_req(kms), 0, target);
		check(kms_fb_crc(target) == kms_fb_shown_crc(fb), "a wrong writeback");
	}
	if (has_crtc_file("crc/control") && has_crtc_file("crc/data"))
		check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "a wrong CRC");
	else if (has_crtc_file("frame"))
		check(kms_screenshot_crc(kms, 0) == kms_fb_shown_crc(fb), "a wrong screenshot");
}

/* An empty @expected is filled in. */
static void check_inventory(char *expected)
{
	const char *found = inventory();

	check(strlen(found) < INVENTORY_SIZE, "the inventory is too long");
	if (!*expected)
		memcpy(expected, found, strlen(found));
	while (*found || *expected) {
		int length = strcspn(found, "\n");

		check(!strncmp(found, expected, length + 1), "it has \"%.*s\" for \"%.*s\"", length,
		      found, (int)strcspn(expected, "\n"), expected);
		found += length + 1;
		expected += length + 1;
	}
}

/*
 * Checks that a device works, and offers what the first one that this test examined did.
 * Mappings hold a device and the module, so a process of its own does that.
 */
static void examine(const char *name, unsigned int nth)
{
	static char *expected;
	int minor = kms_find(name), status;
	char node[32];
	bool own_node;
	pid_t child;

	expected = expected ?: mmap(NULL, INVENTORY_SIZE, PROT_READ | PROT_WRITE,
				    MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	check(expected != MAP_FAILED, "mmap: %m");
	check(minor >= 0, "allocation %u: success, but the device is missing", nth);

	/* The driver core ignores a failure to make the node. */
	snprintf(node, sizeof(node), "/dev/dri/card%d", minor);
	mkdir("/dev/dri", 0755);
	own_node = !mknod(node, S_IFCHR | 0600, makedev(DRM_CHAR_MAJOR, minor));

	child = fork();
	if (!child) {
		kms = kms_open(name);
		check_inventory(expected);
		check_frame();
		_exit(EXIT_SUCCESS);
	}
	check(child > 0 && waitpid(child, &status, 0) == child, "fork: %m");
	if (own_node)
		unlink(node);
	check(!status, "allocation %u: success, but the device is faulty", nth);
}

static const char *load_parameters(void)
{
	return getenv("FAULTS_FULL") ? "" : SMALL_DEVICE;
}

static int attempt_load(unsigned int nth, bool *injected)
{
	const char *parameters = load_parameters();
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
	if (!error)
		examine("vckms", nth);
	kms_unload("vckms");
	return error;
}

static void load(void)
{
	prepare(false);
	kms_reload(load_parameters());
	examine("vckms", 0);
	kms_unload("vckms");
	sweep(attempt_load);
	kms_reload("");
	kms_check_working(kms_open(NULL));
}

static bool file_starts(const char *directory, const char *file, const void *start, size_t length)
{
	size_t size;
	char *data = kms_try_read(&size, "%s/%s", directory, file);
	bool same = data && size >= length && !memcmp(data, start, length);

	free(data);
	return same;
}

/*
 * configfs allocates names as long as these. Binary files are left out, because configfs
 * warns when its own vmalloc() for one fails.
 */
static int attempt_describe(unsigned int nth, bool *injected)
{
	static const char device[] = KMS_CONFIGFS "/a-device-with-a-long-name";
	static const uint8_t edid[] = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 };
	char connector[128];
	int error;

	sprintf(connector, "%s/connectors/a-connector-with-a-long-name", device);
	arm(nth);
	error = mkdir(device, 0755) || mkdir(connector, 0755) ? -errno : 0;
	error = error ?: kms_try_write("hdr", "%s/edid", connector);
	error = error ?: kms_try_write("30x20", "%s/physical_size", connector);
	error = error ?: kms_try_write("full", "%s/profile", device);
	*injected = disarm();
	check(error || (file_starts(device, "profile", "full", 4) &&
			file_starts(connector, "physical_size", "30x20", 5) &&
			file_starts(device, "monitor0/edid_data", edid, sizeof(edid)) &&
			file_starts(connector, "edid_data", edid, sizeof(edid))),
	      "allocation %u: success, but a setting is lost", nth);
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
	if (!error)
		examine("stress", nth);
	if (!error && *injected)
		kms_write("0", DEVICE "/enabled");
	return error;
}

static void create(void)
{
	prepare(false);
	if (getenv("FAULTS_FULL")) {
		kms_close(kms_create("stress", "full"));
	} else {
		kms_describe("stress", 1, 0);
		kms_write(PIPELINE, DEVICE "/planes/0/pipelines");
		kms_write(CRTC_PIPELINE, DEVICE "/crtcs/0/pipelines");
		kms_write("1", DEVICE "/crtcs/0/scalers");
		kms_write(MODE, DEVICE "/connectors/0/modes");
		/* A monitor brings a long list of modes, and a console to draw. */
		kms_write("2", DEVICE "/connectors/0/status");
		kms_write("1", DEVICE "/enabled");
	}
	examine("stress", 0);
	kms_write("0", DEVICE "/enabled");
	sweep(attempt_create);
	kms_check_working(kms_open("stress"));
	kms_remove("stress");
}

static int attempt_dock(unsigned int nth, bool *injected)
{
	int fd = open(DEVICE "/connectors/0/status", O_WRONLY), error, count;
	drmModeRes *resources;

	check(fd >= 0, "status: %m");
	arm(nth);
	error = write(fd, "1", 1) < 0 ? -errno : 0;
	*injected = disarm();
	close(fd);

	/* Beside the ports, there are the dock's own connector and three for writeback. */
	resources = drmModeGetResources(kms->fd);
	count = resources->count_connectors - 4;
	drmModeFreeResources(resources);
	check(count == (error ? 0 : 2), "allocation %u: %s, and there are %d ports", nth,
	      strerror(-error), count);
	kms_write("2", DEVICE "/connectors/0/status");
	return error;
}

static void dock(void)
{
	prepare(false);
	kms_describe("stress", 3, 0);
	for (unsigned int i = 0; i < 3; i++) {
		kms_write("DP", DEVICE "/connectors/%u/type", i);
		kms_write(i ? "0" : "none", DEVICE "/connectors/%u/dock", i);
		kms_write("2", DEVICE "/connectors/%u/status", i);
	}
	kms = kms_enable("stress");
	sweep(attempt_dock);
	kms_remove("stress");
}

/* Buffers are mapped at their first use, so each attempt has new ones. Attempt 0 has no fault. */
static int attempt_commit(unsigned int nth, bool *injected)
{
	static const struct kms_layout imported = { .memory = KMS_UDMABUF, .separate = true };
	struct kms_fb *video = kms_fb(kms, DRM_FORMAT_NV12, 10, 10, &imported);
	struct kms_fb *target = kms_fb(kms, DRM_FORMAT_XRGB2101010, 70, 12, NULL);
	struct kms_object *plane = kms_overlay(kms, 0);
	uint32_t state = kms_state_sum(kms);
	struct kms_req *req = kms_req(kms);
	static uint32_t expected;
	int fences[2], error;

	kms_fb_noise(video, 1);
	kms_fb_mark(target);
	kms_set_mode(req, 0, kms_mode(70, 12, 500));
	kms_set_plane_scaled(req, plane, 0, video, 20, 12);
	kms_set_busy_pipeline(req, plane, pipeline, 1);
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
		if (!nth)
			expected = kms_fb_crc(target);
		check(kms_fb_written(target) && kms_fb_crc(target) == expected,
		      "allocation %u: success, but the frame is wrong", nth);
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
	bool injected;

	prepare_screen();
	check(!attempt_commit(0, &injected), "it fails with no fault");
	/* The kernel's own allocations vary, so one sweep can step over one of the driver's. */
	for (int i = 0; i < 6; i++)
		sweep(attempt_commit);
	kms_check_working(kms);
}

static char *screenshot;
static size_t screenshot_size;

static bool reads_screenshot(int fd)
{
	char data[4096];

	return read(fd, data, sizeof(data)) == screenshot_size &&
	       !memcmp(data, screenshot, screenshot_size);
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
		if (fd < 0)
			continue;
		check(crc ? kms_crc_read(fd).value == kms_fb_shown_crc(shown) : reads_screenshot(fd),
		      "allocation %u: success, but %s is wrong", nth, path);
		close(fd);
	}
	return error;
}

static void screenshot_and_capture(void)
{
	prepare_screen();
	screenshot = kms_try_read(&screenshot_size, KMS_DEBUGFS "/crtc-0/frame", kms->minor);
	check(screenshot, "a screenshot: %m");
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
		TEST(dock),
		TEST(commit),
		TEST(screenshot_and_capture),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
