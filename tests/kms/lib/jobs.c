// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "kms.h"

/* No frame has two marked pixels in a row: their padding and low bits would be wrong. */
static const uint8_t mark[8] = { 0xa5, 0xa5, 0xa5, 0xa5, 0xa5, 0xa5, 0xa5, 0xa5 };

uint64_t kms_now_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ull + time.tv_nsec;
}

struct kms_fb *kms_fb_mark(struct kms_fb *fb)
{
	for (unsigned int i = 0; i < fb->n_planes; i++)
		for (size_t y = 0; y < fb->rows[i]; y++)
			memset(fb->data[i] + y * fb->pitch[i], mark[0], fb->row_bytes[i]);
	return fb;
}

bool kms_fb_written(const struct kms_fb *fb)
{
	for (unsigned int i = 0; i < fb->n_planes; i++)
		for (size_t y = 0; y < fb->rows[i]; y++)
			if (memmem(fb->data[i] + y * fb->pitch[i], fb->row_bytes[i], mark,
				   sizeof(mark)))
				return false;
	return true;
}

bool kms_job_survived(int fence, int error, uint64_t since)
{
	/* The limits of docs/architecture.md, less the driver's rounding to jiffies. */
	uint64_t patience_ms = error == ECANCELED ? 1900 : 5900;
	uint64_t waited_ms = (kms_now_ns() - since) / 1000000;
	int status = kms_fence_status(fence, 0);

	check(status, "the writeback fence has not signalled");
	if (status == 1)
		return true;
	check(status == -error, "the writeback fence says \"%s\", not \"%s\"", strerror(-status),
	      strerror(error));
	check(waited_ms >= patience_ms, "the job was given up within %lu ms", waited_ms);
	return false;
}

void kms_show_worst(struct kms *kms)
{
	struct kms_fb *source = kms_fb(kms, DRM_FORMAT_ABGR16161616F, 200, 200, NULL);
	struct kms_req *req = kms_req_lit(kms, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE, VCKMS_MAX_REFRESH);

	kms_fb_noise(source, 1);
	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++) {
		if (plane == kms_cursor(kms))
			continue;
		kms_set_plane_scaled(req, plane, 0, source, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
		kms_set_busy_pipeline(req, plane, kms_pipeline(plane, 0), plane->id);
		kms_set(req, plane, "rotation", DRM_MODE_ROTATE_90);
		kms_set(req, plane, "alpha", 0x8000);
	}
	kms_set_power_lut(req, 0, "DEGAMMA_LUT", 4096, 2.2);
	kms_set_power_lut(req, 0, "GAMMA_LUT", 4096, 1 / 2.2);
	kms_set(req, kms->connectors, "max bpc", VCKMS_MAX_BPC);
	kms_set(req, kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, 1);
	kms_commit(req, 0);
}

struct kms_fb *kms_worst_target(struct kms *kms)
{
	const uint32_t size = VCKMS_MAX_SIZE / VCKMS_MAX_DOWNSCALE;

	return kms_fb_mark(kms_fb(kms, DRM_FORMAT_P010, size, size, NULL));
}

void kms_check_cancels(struct kms *kms, void (*interrupt)(struct kms *kms))
{
	struct kms_fb *target = kms_worst_target(kms);
	uint64_t since;
	int fence;

	kms_show_worst(kms);
	/* A commit chooses the workers of its frame, and one is slow on any CPU. */
	kms_param_set("workers", "1");
	fence = kms_queue_writeback(kms_req(kms), 0, target);
	kms_param_set("workers", "0");

	since = kms_now_ns();
	interrupt(kms);
	if (!kms_job_survived(fence, ECANCELED, since))
		return;
	check(kms_fb_written(target), "the fence reports success, but the buffer is not written");
	check(kms_now_ns() - since < 10000000000ull, "the job was waited for, not cancelled");
	test_skip("this CPU finishes the worst frame before it can be cancelled");
}
