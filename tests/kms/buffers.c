// SPDX-License-Identifier: GPL-2.0
/* Where pixels come from and go to: PRIME, layouts and fbdev. */
#include <fcntl.h>
#include <glob.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "exporter/exporter.h"
#include "kms.h"

enum { WIDTH = 37, HEIGHT = 21 };

static uint32_t crc_through(struct kms *kms, uint32_t format, const struct kms_layout *layout)
{
	struct kms_fb *source = kms_fb(kms, format, WIDTH, HEIGHT, layout);
	struct kms_fb *target = kms_fb(kms, DRM_FORMAT_XBGR16161616, WIDTH, HEIGHT, layout);
	struct kms_req *req = kms_req(kms);

	for (unsigned int i = 0; layout && i < source->n_buffers; i++)
		memset(source->buffer[i].map, 0xa5, source->buffer[i].size);
	kms_fb_noise(source, format);
	kms_set_plane(req, kms_primary(kms), 0, source, 0, 0);
	kms_commit_writeback(req, 0, kms_fb_mark(target));
	check(kms_fb_written(target), "%.4s was not written back", (char *)&format);
	return kms_fb_crc(target);
}

static void check_memory(enum kms_memory memory)
{
	static const uint32_t formats[] = {
		DRM_FORMAT_XRGB8888, DRM_FORMAT_RGB888, DRM_FORMAT_P010, DRM_FORMAT_YUV420,
	};
	struct kms *kms = kms_open(NULL);

	kms_commit(kms_req_lit(kms, WIDTH, HEIGHT, 250), 0);
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		uint32_t expected = crc_through(kms, formats[i], NULL);

		for (int separate = 0; separate < 2; separate++) {
			struct kms_layout odd = {
				memory, separate, { 4093, 1, 7 }, .padding = { 3, 4097, 1 },
			};

			check(crc_through(kms, formats[i], &odd) == expected,
			      "%.4s differs in %s", (char *)&formats[i],
			      separate ? "separate buffers" : "one buffer");
		}
	}
}

static void dumb_with_odd_offsets_and_pitches(void)
{
	check_memory(KMS_DUMB);
}

static void import_from_udmabuf(void)
{
	check_memory(KMS_UDMABUF);
}

static void import_from_vgem(void)
{
	check_memory(KMS_VGEM);
}

/* A framebuffer of 32x32 that has no pixels for the test to touch. */
static struct kms_fb *flawed_import(struct kms *kms, enum exporter_flaw flaw)
{
	struct kms_fb *fb = calloc(1, sizeof(*fb));
	int dmabuf = kms_exporter(EXPORTER_EXPORT, flaw);

	*fb = (struct kms_fb){ .width = 32, .height = 32, .pitch = { 128 } };
	check(!drmPrimeFDToHandle(kms->fd, dmabuf, fb->handle) &&
	      !drmModeAddFB2(kms->fd, fb->width, fb->height, DRM_FORMAT_XRGB8888, fb->handle,
			     fb->pitch, fb->offset, &fb->id, 0), "importing: %m");
	return fb;
}

static void check_import_refused(enum exporter_flaw flaw, int error)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *fb = flawed_import(kms, flaw);
	struct kms_req *shown = kms_req(kms), *written = kms_req(kms);

	kms_commit(kms_req_lit(kms, fb->width, fb->height, 100), 0);
	kms_set_plane(shown, kms_primary(kms), 0, fb, 0, 0);
	kms_refused(shown, error, kms_primary(kms), NULL);
	kms_set_writeback(written, 0, fb, NULL);
	kms_refused(written, error, kms->writebacks, NULL);
}

static void import_without_a_mapping(void)
{
	check_import_refused(EXPORTER_NO_MAPPING, EINVAL);
}

static void import_in_io_memory(void)
{
	check_import_refused(EXPORTER_IO_MEMORY, EOPNOTSUPP);
}

static void exporter_refuses_cpu_access(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *bad = flawed_import(kms, EXPORTER_NO_ACCESS);
	struct kms_fb *good = kms_fb_noisy(kms, bad->width, bad->height, 1);

	for (int source = 0; source < 2; source++) {
		int fence, status;

		kms_show(kms, source ? bad : good, 100);
		fence = kms_queue_writeback(kms_req(kms), 0, source ? good : bad);
		status = kms_fence_status(fence, KMS_HANG_MS);
		check(status == -EIO, "as the %s, it gives the fence status %d",
		      source ? "source" : "target", status);
	}
	kms_check_working(kms);
}

/* An exporter that allocates memory can end up waiting for the very fence of the frame. */
static void exporter_stalls(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *bad = flawed_import(kms, EXPORTER_STALLS);
	int fence, status;

	kms_commit(kms_req_lit(kms, bad->width, bad->height, 100), 0);
	close(kms_exporter(EXPORTER_FENCE, 0));
	fence = kms_queue_writeback(kms_req(kms), 0, bad);
	status = kms_fence_status(fence, KMS_HANG_MS / 4);
	kms_exporter(EXPORTER_SIGNAL, 0);
	check(status == -ETIMEDOUT, "the fence has the status %d", status);

	/* The exporter counts the accesses that have begun and not ended. */
	kms_commit_writeback(kms_req(kms), 0, bad);
	check(!kms_exporter(EXPORTER_ACCESSES, 0), "an access outlasts the writeback fence");
}

static void prime_export(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *fb = kms_fb_noisy(kms, WIDTH, HEIGHT, 1), view = *fb;
	uint32_t handle;
	int dmabuf;

	check(!drmPrimeHandleToFD(kms->fd, fb->handle[0], DRM_RDWR, &dmabuf), "export: %m");
	check(!drmPrimeFDToHandle(kms_open_vgem(), dmabuf, &handle), "import into vgem: %m");
	view.data[0] = mmap(NULL, fb->buffer[0].size, PROT_READ | PROT_WRITE, MAP_SHARED, dmabuf, 0);
	check(view.data[0] != MAP_FAILED, "mmap: %m");
	check(kms_fb_crc(&view) == kms_fb_crc(fb), "the dma-buf holds other pixels");
	kms_show(kms, fb, 100);
	kms_fb_noise(&view, 2);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(&view), "drawing in the dma-buf does not show");
}

static void bad_framebuffers(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *fb = kms_fb_noisy(kms, 32, 32, 1);
	const struct drm_mode_fb_cmd2 good = {
		.width = 32, .height = 32, .pixel_format = DRM_FORMAT_XRGB8888,
		.flags = DRM_MODE_FB_MODIFIERS, .handles = { fb->handle[0] }, .pitches = { 128 },
	};
	struct drm_mode_fb_cmd2 cases[] = { good, good, good, good, good, good, good };

	cases[1].offsets[0] = 1;
	cases[2].pitches[0] = 127;
	cases[3].pitches[0] = 129;
	cases[4].height = 33;
	cases[5].modifier[0] = I915_FORMAT_MOD_X_TILED;
	cases[6].pixel_format = DRM_FORMAT_C8;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int result = drmIoctl(kms->fd, DRM_IOCTL_MODE_ADDFB2, &cases[i]);

		check(i ? result && errno == EINVAL : !result, "case %zu gave %d: %m", i, result);
	}
}

/* Every byte of a row is written, whatever was there, and no byte outside the rows. */
static void check_writeback_bytes(struct kms *kms, uint32_t format, uint32_t width, uint32_t height)
{
	static const struct kms_layout padded = { .gap = { 5, 9 }, .padding = { 3, 7 } };
	struct kms_fb *fbs[2];

	for (int i = 0; i < 2; i++) {
		fbs[i] = kms_fb(kms, format, width, height, &padded);
		memset(fbs[i]->buffer[0].map, i ? 0xff : 0, fbs[i]->buffer[0].size);
		kms_commit_writeback(kms_req(kms), 0, fbs[i]);
	}
	for (size_t at = 0; at < fbs[0]->buffer[0].size; at++) {
		const struct kms_fb *fb = fbs[0];
		unsigned int plane = fb->n_planes > 1 && at >= fb->offset[1];
		uint8_t a = fbs[0]->buffer[0].map[at], b = fbs[1]->buffer[0].map[at];
		size_t in_plane = at - fb->offset[plane];
		bool inside = at >= fb->offset[plane] &&
			      in_plane / fb->pitch[plane] < fb->rows[plane] &&
			      in_plane % fb->pitch[plane] < fb->row_bytes[plane];

		check(inside ? a == b : a == 0 && b == 0xff,
		      "%ux%u %.4s: byte %zu, %s the rows, is %02x and then %02x", width, height,
		      (char *)&format, at, inside ? "in" : "outside", a, b);
	}
	kms_fb_free(fbs[0]);
	kms_fb_free(fbs[1]);
}

static void writeback_writes_its_rows_and_nothing_else(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_req *req = kms_req_lit(kms, WIDTH, HEIGHT, VCKMS_MAX_REFRESH);
	size_t count;
	const uint32_t *formats = kms_writeback_formats(kms, kms->writebacks, &count);

	kms_set_plane(req, kms_overlay(kms, 0), 0, kms_fb_noisy(kms, 9, 9, 1), 3, 3);
	kms_set(req, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, 1);
	kms_commit(req, 0);
	for (size_t i = 0; i < count; i++) {
		check_writeback_bytes(kms, formats[i], WIDTH, HEIGHT);
		check_writeback_bytes(kms, formats[i], 51, 7);
	}
}

static void nothing_remains_of_an_earlier_frame(void)
{
	struct kms *kms = kms_open(NULL);
	struct kms_fb *target = kms_fb_noisy(kms, 300, 70, 1), *black = kms_fb_noisy(kms, 300, 70, 2);
	struct kms_screenshot shot;

	kms_show(kms, black, 100);
	kms_commit_writeback(kms_req(kms), 0, target);
	kms_screenshot_crc(kms, 0);

	kms_commit_writeback(kms_req_lit(kms, 300, 70, 100), 0, target);
	kms_fb_fill(black, 0xff000000);
	check(kms_fb_crc(target) == kms_fb_crc(black), "an empty frame is not written back black");
	shot = kms_screenshot(kms, 0);
	for (size_t i = 0; i < 6ul * shot.width * shot.height; i++)
		check(!shot.samples[i], "byte %zu of an empty screenshot is not 0", i);
}

static void fbdev(void)
{
	struct kms *kms = kms_open(NULL);
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;
	struct kms_req *req = kms_req(kms);
	struct kms_capture *capture;
	struct kms_fb screen = {};
	char path[32];
	glob_t found;
	int fd, tries;

	check(!glob("/sys/bus/faux/devices/vckms/graphics/fb*", 0, NULL, &found), "no fbdev");
	snprintf(path, sizeof(path), "/dev/%s", basename(found.gl_pathv[0]));
	kms_set_defaults(req);
	kms_commit(req, 0);
	check(!drmDropMaster(kms->fd), "dropping master: %m");

	kms_try_write("0", "/sys/class/graphics/fbcon/cursor_blink");
	fd = open(path, O_RDWR);
	check(fd >= 0 && !ioctl(fd, FBIOGET_VSCREENINFO, &var), "%s: %m", path);
	check(var.xres == 1024 && var.yres == 768 && var.bits_per_pixel == 32, "%ux%u, %u bits",
	      var.xres, var.yres, var.bits_per_pixel);
	var.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
	check(!ioctl(fd, FBIOPUT_VSCREENINFO, &var) && !ioctl(fd, FBIOGET_FSCREENINFO, &fix),
	      "setting the mode: %m");

	screen = (struct kms_fb){ .width = var.xres, .height = var.yres };
	screen.pitch[0] = fix.line_length;
	screen.data[0] = calloc(var.yres, fix.line_length);
	kms_fb_fill(&screen, 0x00c08040);
	capture = kms_capture_start(kms, 0);
	/* A worker passes the drawing on, some frames later. */
	for (tries = 0; tries < 20; tries++) {
		check(pwrite(fd, screen.data[0], var.yres * fix.line_length, 0) > 0, "write: %m");
		if (kms_capture_next(capture) == kms_fb_shown_crc(&screen))
			break;
	}
	kms_capture_stop(capture, NULL);
	check(tries < 20, "what is written to %s does not show", path);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(dumb_with_odd_offsets_and_pitches),
		TEST(import_from_udmabuf),
		TEST(import_from_vgem),
		TEST(import_without_a_mapping),
		TEST(import_in_io_memory),
		TEST(exporter_refuses_cpu_access),
		TEST(exporter_stalls),
		TEST(prime_export),
		TEST(bad_framebuffers),
		TEST(writeback_writes_its_rows_and_nothing_else),
		TEST(nothing_remains_of_an_earlier_frame),
		TEST(fbdev),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
