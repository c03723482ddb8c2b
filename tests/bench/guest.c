// SPDX-License-Identifier: GPL-2.0
/*
 * usage: guest vckms [SCENE] | guest vkms SCENE
 *
 * Times the loaded driver and prints a line "NAME MILLISECONDS" for each sample.
 * guest.sh turns them into ratios. The scene "dumb" maps and fills dumb buffers.
 */
#include <sys/mman.h>
#include <time.h>

#include "guest_pictures.h"
#include "kms.h"

enum { WIDTH = 1920, HEIGHT = 1080, DUMB_WIDTH = 1024, DUMB_HEIGHT = 768, STATUS_LOST_FENCE = 3 };

/* A measurement stops at the most samples, or at the fewest once its time is used. */
enum { MIN_SAMPLES = 3, MAX_SAMPLES = 21, BUDGET_MS = 2500 };

static const double bt709_to_bt2020[12] = {
	0.6274, 0.3293, 0.0433, 0, 0.0691, 0.9195, 0.0114, 0, 0.0164, 0.0880, 0.8956, 0,
};

static const double bt2020_to_bt709[12] = {
	1.6605, -0.5876, -0.0728, 0, -0.1246, 1.1329, -0.0083, 0, -0.0182, -0.1006, 1.1187, 0,
};

/* From 10-bit limited range. */
static const double bt2020_ycbcr_to_rgb[12] = {
	1.16781, 0, 1.68361, -0.91569, 1.16781, -0.18788, -0.65234, 0.34746,
	1.16781, 2.14807, 0, -1.14815,
};

static const char *device;
static bool peer;
static struct kms *kms;
static struct kms_fb *target, *buffers[8];
static unsigned int n_buffers;
static uint32_t width, height;

static double now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static struct kms_fb *noise(uint32_t format, uint32_t w, uint32_t h)
{
	struct kms_fb *fb = kms_fb(kms, format, w, h, NULL);

	kms_fb_noise(fb, n_buffers);
	buffers[n_buffers++] = fb;
	return fb;
}

static void desktop(struct kms_req *req)
{
	kms_set_plane(req, kms_primary(kms), 0, noise(DRM_FORMAT_XRGB8888, width, height), 0, 0);
}

static void rotated(struct kms_req *req)
{
	struct kms_fb *fb = noise(DRM_FORMAT_XRGB8888, height, width);

	kms_set_plane_scaled(req, kms_primary(kms), 0, fb, width, height);
	kms_set(req, kms_primary(kms), "rotation", DRM_MODE_ROTATE_90);
}

static void blend(struct kms_req *req)
{
	desktop(req);
	kms_set_plane(req, kms_overlay(kms, 0), 0, noise(DRM_FORMAT_ARGB8888, width, height), 0, 0);
	kms_set_plane(req, kms_overlay(kms, 1), 0, noise(DRM_FORMAT_ARGB8888, width / 2, height / 2),
		      width / 4, height / 4);
}

static void set_gamma(struct kms_req *req, double exponent)
{
	kms_set_power_lut(req, 0, "GAMMA_LUT", kms_get(kms->crtcs, "GAMMA_LUT_SIZE"), exponent);
}

static void video(struct kms_req *req)
{
	struct kms_object *plane = kms_primary(kms);

	kms_set_plane(req, plane, 0, noise(DRM_FORMAT_NV12, width, height), 0, 0);
	kms_set_enum(req, plane, "COLOR_ENCODING", "ITU-R BT.709 YCbCr");
	kms_set_enum(req, plane, "COLOR_RANGE", "YCbCr limited range");
	set_gamma(req, 1 / 1.1);
}

static struct kms_pipeline *first_pipeline(struct kms_req *req, const struct kms_object *plane)
{
	struct kms_pipeline *pipeline = kms_pipeline(plane, 0);

	kms_set_pipeline(req, plane, pipeline);
	return pipeline;
}

/* In both drivers the second matrix lies between the first two curves. */
static void convert_srgb(struct kms_req *req, struct kms_pipeline *pipeline, const char *curve)
{
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 0), "sRGB EOTF");
	kms_set_matrix(req, kms_op(pipeline, DRM_COLOROP_CTM_3X4, 1), bt709_to_bt2020);
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), curve);
}

static void managed(struct kms_req *req)
{
	desktop(req);
	convert_srgb(req, first_pipeline(req, kms_primary(kms)), "sRGB Inverse EOTF");
}

/* Shows P010 on the primary plane, and takes it to linear light. */
static struct kms_pipeline *decode_pq(struct kms_req *req)
{
	struct kms_pipeline *pipeline = first_pipeline(req, kms_primary(kms));

	kms_set_plane(req, kms_primary(kms), 0, noise(DRM_FORMAT_P010, width, height), 0, 0);
	kms_set_matrix(req, kms_op(pipeline, DRM_COLOROP_CTM_3X4, 0), bt2020_ycbcr_to_rgb);
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 0), "PQ 125 EOTF");
	return pipeline;
}

static void film(struct kms_req *req)
{
	struct kms_pipeline *pipeline = decode_pq(req);

	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 80.0 / 203);
	kms_set_matrix(req, kms_op(pipeline, DRM_COLOROP_CTM_3X4, 1), bt2020_to_bt709);
	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), "sRGB Inverse EOTF");
}

static void hdr(struct kms_req *req)
{
	struct kms_object *bar = kms_overlay(kms, 0);
	struct kms_pipeline *pipeline = decode_pq(req);

	kms_set_curve(req, kms_op(pipeline, DRM_COLOROP_1D_CURVE, 1), "PQ 125 Inverse EOTF");
	kms_set_noise_lut(req, &pipeline->ops[kms_op(pipeline, DRM_COLOROP_3D_LUT, 0)->index], 1);

	pipeline = first_pipeline(req, bar);
	kms_set_plane(req, bar, 0, noise(DRM_FORMAT_ARGB8888, width, height / 4), 0, height / 4 * 3);
	convert_srgb(req, pipeline, "PQ 125 Inverse EOTF");
	kms_set_multiplier(req, kms_op(pipeline, DRM_COLOROP_MULTIPLIER, 0), 203.0 / 80);
	set_gamma(req, 1 / 1.1);
}

static const struct scene {
	const char *name;
	void (*set)(struct kms_req *req);
} scenes[] = {
	{ "desktop", desktop }, { "blend", blend }, { "video", video }, { "managed", managed },
	{ "hdr", hdr }, { "film", film },
};

/* At 60 Hz the wait for a vblank would be much of a fast frame, so both drivers get 1000. */
static void show(void (*set)(struct kms_req *req), uint32_t w, uint32_t h)
{
	struct kms_req *req;

	while (n_buffers)
		kms_fb_free(buffers[--n_buffers]);
	if (kms)
		kms_close(kms);
	kms = set == video ? kms_open_without_pipelines(device) : kms_open(device);
	width = w;
	height = h;
	target = noise(set == hdr ? DRM_FORMAT_XRGB2101010 : DRM_FORMAT_XRGB8888, w, h);
	req = kms_req_lit(kms, w, h, 1000);
	set(req);
	kms_commit(req, 0);
}

/*
 * After a job VKMS composes the frame once more, for nobody. A job that came
 * meanwhile would be timed together with that, or be lost.
 */
static void wait_for_idle_system(void)
{
	for (int ms = 0, quiet = 0; quiet < 10; ms += 20) {
		char *load = kms_try_read(NULL, "/proc/loadavg");

		check(load && ms < 2 * KMS_HANG_MS, "the system never falls idle");
		/* This process is the one that runs. */
		quiet = strstr(load, " 1/") ? quiet + 1 : 0;
		free(load);
		usleep(20000);
	}
}

/* Leaves no pipeline selected, which the next client may be unable to see. */
static void clear(void)
{
	struct kms_req *req = kms_req(kms);

	if (peer)
		wait_for_idle_system();
	kms_set_defaults(req);
	kms_commit(req, 0);
}

static double commit_to_fence(void)
{
	struct kms_req *req = kms_req(kms);
	double start;
	int fence;

	if (peer)
		wait_for_idle_system();
	kms_set_writeback(req, 0, target, &fence);
	start = now_ms();
	kms_commit(req, 0);
	if (kms_fence_status(fence, KMS_HANG_MS) != 1) {
		fprintf(stderr, "%s lost a writeback job\n", device);
		exit(STATUS_LOST_FENCE);
	}
	return now_ms() - start;
}

/* By the driver's own clock, which leaves out the wait for a vblank. */
static double composing(void)
{
	commit_to_fence();
	return kms_stat(kms, 0, "last_compose_ns") / 1e6;
}

static double composing_for_crc(void)
{
	struct kms_capture *capture = kms_capture_start(kms, 0);
	double ms = kms_stat(kms, 0, "last_compose_ns") / 1e6;

	kms_capture_stop(capture, NULL);
	return ms;
}

static struct kms_req *every_lut(void)
{
	static uint64_t seed;
	struct kms_req *req = kms_req(kms);

	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++) {
		struct kms_pipeline *pipeline = kms_pipeline(plane, 0);

		if (!pipeline)
			continue;
		kms_set_plane(req, plane, 0, buffers[1], 0, 0);
		kms_set_busy_pipeline(req, plane, pipeline, ++seed);
		kms_pipeline_free(pipeline);
	}
	kms_set_power_lut(req, 0, "DEGAMMA_LUT", 4096, 2 + seed / 1e3);
	set_gamma(req, 1 / (2 + seed / 1e3));
	return req;
}

static double time_commit(struct kms_req *req, uint32_t flags)
{
	double start = now_ms(), ms;
	int error = kms_try_commit(req, flags);

	ms = now_ms() - start;
	check(!error, "commit: %s; %s", strerror(-error), kms_refusal(kms));
	if (flags & DRM_MODE_PAGE_FLIP_EVENT)
		kms_event_wait(kms);
	kms_req_free(req);
	return ms;
}

static double test_every_lut(void)
{
	return time_commit(every_lut(), DRM_MODE_ATOMIC_TEST_ONLY);
}

static double change_every_lut(void)
{
	return time_commit(every_lut(), DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
}

static double flip(void)
{
	static unsigned int count;

	return time_commit(kms_req_with(kms, kms_primary(kms), "FB_ID", buffers[count++ % 2]->id),
			   DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
}

/* What a compositor asks for each frame: may these new buffers go on two planes? */
static double test_planes(struct kms_req *req, const char *logged)
{
	enum { BATCH = 200 };
	double start;

	kms_param_set("request_log", logged);
	start = now_ms();
	for (int i = 0; i < BATCH; i++)
		check(!kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY), "%s", kms_refusal(kms));
	return (now_ms() - start) / BATCH;
}

/* The two settings take turns, so that a drift of the machine's speed falls on both. */
static void measure_log(void)
{
	struct kms_req *req = kms_req(kms);

	kms_set_plane(req, kms_primary(kms), 0, noise(DRM_FORMAT_XRGB8888, width, height), 0, 0);
	kms_set_plane(req, kms_overlay(kms, 0), 0, noise(DRM_FORMAT_ARGB8888, 640, 480), 10, 10);
	test_planes(req, "1");
	for (int i = 0; i < 51; i++) {
		printf("log.off %.5f\n", test_planes(req, "0"));
		printf("log.on %.5f\n", test_planes(req, "1"));
	}
	kms_req_free(req);
}

static uint32_t new_dumb_buffer(void)
{
	uint32_t handle, pitch;
	uint64_t size;

	check(!drmModeCreateDumbBuffer(kms->fd, DUMB_WIDTH, DUMB_HEIGHT, 32, 0, &handle, &pitch,
				       &size), "dumb buffer: %m");
	return handle;
}

/* IGT draws each frame like this. */
static double map_and_fill(uint32_t handle)
{
	const size_t size = 4 * DUMB_WIDTH * DUMB_HEIGHT;
	double start = now_ms();
	uint64_t offset;
	void *pixels;

	check(!drmModeMapDumbBuffer(kms->fd, handle, &offset), "dumb buffer: %m");
	pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, kms->fd, offset);
	check(pixels != MAP_FAILED, "mmap: %m");
	memset(pixels, 0x5a, size);
	munmap(pixels, size);
	return now_ms() - start;
}

static double fill_new_buffer(void)
{
	uint32_t handle = new_dumb_buffer();
	double ms = map_and_fill(handle);

	drmModeDestroyDumbBuffer(kms->fd, handle);
	return ms;
}

static double fill_used_buffer(void)
{
	static uint32_t handle;

	handle = handle ?: new_dumb_buffer();
	return map_and_fill(handle);
}

static void measure(const char *group, const char *name, double (*sample)(void))
{
	const double first = sample(), start = now_ms();

	/*
	 * The first run pays for page faults and, under emulation, for translation. That is little
	 * of a run that takes the whole budget, so such a one counts.
	 */
	if (first > BUDGET_MS)
		printf("%s.%s %.4f\n", group, name, first);
	for (int i = first > BUDGET_MS;
	     i < MAX_SAMPLES && (i < MIN_SAMPLES || now_ms() - start < BUDGET_MS); i++)
		printf("%s.%s %.4f\n", group, name, sample());
}

static void measure_paths(const char *scene)
{
	static const char *const paths[] = { KMS_PATHS };
	char *chosen = kms_try_read(NULL, "/sys/module/vckms/parameters/path"), name[32];

	check(chosen, "the path parameter: %m");
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		snprintf(name, sizeof(name), "%s.%s", scene, paths[i]);
		if (!kms_try_write(paths[i], "/sys/module/vckms/parameters/path"))
			measure("path", name, commit_to_fence);
	}
	kms_param_set("path", chosen);
	free(chosen);
}

/* Draws over the noise of the scene's only plane, whose buffer comes after the target. */
static void measure_pictures(const char *scene)
{
	static const char *const names[] = {
		[PICTURE_RECTANGLES] = "rectangles", [PICTURE_WINDOWS] = "windows",
	};
	struct kms_fb *fb = buffers[1];

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (fb->format == DRM_FORMAT_P010)
			picture_draw_p010(i, fb->data, fb->pitch, width, height);
		else
			picture_draw_xrgb8888(i, fb->data, fb->pitch, width, height);
		measure(names[i], scene, commit_to_fence);
	}
}

static void measure_details(void)
{
	static const uint32_t sizes[][2] = { { 640, 480 }, { WIDTH, HEIGHT }, { 7680, 4320 } };

	show(hdr, WIDTH, HEIGHT);
	kms_param_set("workers", "1");
	measure("workers", "1", commit_to_fence);
	kms_param_set("workers", "2");
	measure("workers", "2", commit_to_fence);
	kms_param_set("workers", "0");

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		char name[32];

		snprintf(name, sizeof(name), "%ux%u", sizes[i][0], sizes[i][1]);
		show(managed, sizes[i][0], sizes[i][1]);
		measure("size", name, composing);
	}

	show(rotated, WIDTH, HEIGHT);
	measure("rotation", "90", commit_to_fence);
	show(desktop, WIDTH, HEIGHT);
	measure("rotation", "0", commit_to_fence);
	measure("output", "writeback", composing);
	measure("output", "crc", composing_for_crc);

	measure("commit", "test_only", test_every_lut);
	measure("commit", "every_lut", change_every_lut);
	measure("commit", "flip", flip);

	show(desktop, WIDTH, HEIGHT);
	measure_log();
}

int main(int argc, char **argv)
{
	const char *only = argc == 3 ? argv[2] : NULL;

	peer = only && !strcmp(argv[1], "vkms");
	if (!peer && (argc < 2 || argc > 3 || strcmp(argv[1], "vckms"))) {
		fprintf(stderr, "usage: %s vckms [SCENE] | %s vkms SCENE\n", argv[0], argv[0]);
		return 2;
	}
	device = argv[1];
	setvbuf(stdout, NULL, _IOLBF, 0);

	if (!only || !strcmp(only, "dumb")) {
		kms = kms_open(device);
		measure(device, "new_buffer", fill_new_buffer);
		measure(device, "used_buffer", fill_used_buffer);
	}
	for (const struct scene *scene = scenes; scene < scenes + ARRAY_SIZE(scenes); scene++) {
		if (only && strcmp(scene->name, only))
			continue;
		show(scene->set, WIDTH, HEIGHT);
		measure(device, scene->name, commit_to_fence);
		if (!peer)
			measure_paths(scene->name);
		if (!peer && (scene->set == managed || scene->set == film))
			measure_pictures(scene->name);
		clear();
	}
	check(kms, "no scene is called %s", only);
	if (!only) {
		measure_details();
		clear();
	}
	return 0;
}
