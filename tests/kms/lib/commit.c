// SPDX-License-Identifier: GPL-2.0
#include <linux/sync_file.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "kms.h"

drmModeModeInfo kms_mode(uint32_t width, uint32_t height, uint32_t hz)
{
	/* A line of whole thousands of pixels makes the clock, in kHz, exact. */
	drmModeModeInfo mode = {
		.hdisplay = width, .hsync_start = width + 2, .hsync_end = width + 2,
		.htotal = (width + 2) / 1000 * 1000 + 1000,
		.vdisplay = height, .vsync_start = height + 1, .vsync_end = height + 2,
		.vtotal = height + 3, .vrefresh = hz,
	};

	mode.clock = mode.htotal / 1000 * mode.vtotal * hz;
	snprintf(mode.name, sizeof(mode.name), "%ux%u", width, height);
	return mode;
}

struct kms_req *kms_req(struct kms *kms)
{
	struct kms_req *req = malloc(sizeof(*req));

	req->kms = kms;
	req->atomic = drmModeAtomicAlloc();
	req->n_blobs = 0;
	return req;
}

void kms_req_free(struct kms_req *req)
{
	while (req->n_blobs)
		drmModeDestroyPropertyBlob(req->kms->fd, req->blobs[--req->n_blobs]);
	drmModeAtomicFree(req->atomic);
	free(req);
}

void kms_set(struct kms_req *req, const struct kms_object *object, const char *name,
	     uint64_t value)
{
	const drmModePropertyRes *prop;

	check(object, "there is no object to set %s on", name);
	prop = kms_prop(object, name);
	check(prop, "object %u has no %s", object->id, name);
	check(drmModeAtomicAddProperty(req->atomic, object->id, prop->prop_id, value) > 0,
	      "cannot add %s", name);
}

void kms_set_optional(struct kms_req *req, const struct kms_object *object, const char *name,
		      uint64_t value)
{
	const drmModePropertyRes *prop = kms_prop(object, name);

	if (prop && !(prop->flags & DRM_MODE_PROP_IMMUTABLE))
		kms_set(req, object, name, value);
}

void kms_set_enum(struct kms_req *req, const struct kms_object *object, const char *name,
		  const char *entry)
{
	kms_set(req, object, name, kms_enum(object, name, entry));
}

void kms_set_blob(struct kms_req *req, const struct kms_object *object, const char *name,
		  const void *data, size_t size)
{
	check(req->n_blobs < ARRAY_SIZE(req->blobs), "too many blobs in one request");
	req->blobs[req->n_blobs] = kms_blob(req->kms, data, size);
	kms_set(req, object, name, req->blobs[req->n_blobs++]);
}

static void set_plane_defaults(struct kms_req *req, const struct kms_object *plane)
{
	const drmModePropertyRes *zpos = kms_prop(plane, "zpos");

	kms_set_plane(req, plane, 0, NULL, 0, 0);
	kms_set_optional(req, plane, "rotation", DRM_MODE_ROTATE_0);
	kms_set_optional(req, plane, "alpha", 0xffff);
	kms_set_optional(req, plane, "COLOR_PIPELINE", 0);
	kms_set_optional(req, plane, "SCALING_FILTER", 0);
	if (kms_has_enum(plane, "pixel blend mode", "Pre-multiplied"))
		kms_set_enum(req, plane, "pixel blend mode", "Pre-multiplied");
	/* Planes of equal zpos stack by ID, so in the order of kms->planes. */
	if (zpos)
		kms_set_optional(req, plane, "zpos", zpos->values[0]);
}

/* A description can give "max bpc" a range that lacks the usual depth. */
static void set_default_bpc(struct kms_req *req, const struct kms_object *connector)
{
	const drmModePropertyRes *range = kms_prop(connector, "max bpc");

	if (range && range->values[0] <= VCKMS_MIN_BPC && range->values[1] >= VCKMS_MIN_BPC)
		kms_set(req, connector, "max bpc", VCKMS_MIN_BPC);
}

void kms_set_defaults(struct kms_req *req)
{
	static const char *const zeroed[] = {
		"ACTIVE", "MODE_ID", "DEGAMMA_LUT", "CTM", "GAMMA_LUT", "CRTC_ID", "Colorspace",
		"HDR_OUTPUT_METADATA", VCKMS_PROP_WRITEBACK_SCALING, "VRR_ENABLED",
		"Broadcast RGB", "content type", "color format", "underscan", "underscan hborder",
		"underscan vborder", "Content Protection", "HDCP Content Type", "SHARPNESS_STRENGTH",
		"COLOR_PIPELINE",
	};
	struct kms *kms = req->kms;

	for (unsigned int i = 0; i < ARRAY_SIZE(kms->planes); i++) {
		for (size_t n = 0; n < ARRAY_SIZE(zeroed); n++) {
			kms_set_optional(req, &kms->crtcs[i], zeroed[n], 0);
			kms_set_optional(req, &kms->connectors[i], zeroed[n], 0);
			kms_set_optional(req, &kms->writebacks[i], zeroed[n], 0);
		}
		kms_set_optional(req, &kms->crtcs[i], "BACKGROUND_COLOR", 0xffffull << 48);
		set_default_bpc(req, &kms->connectors[i]);
		if (kms_prop(&kms->connectors[i], "scaling mode"))
			kms_set_enum(req, &kms->connectors[i], "scaling mode",
				     kms_has_enum(&kms->connectors[i], "scaling mode", "None") ?
				     "None" : "Full aspect");
		if (i < kms->n_planes)
			set_plane_defaults(req, &kms->planes[i]);
	}
}

void kms_set_mode(struct kms_req *req, unsigned int crtc, drmModeModeInfo mode)
{
	struct kms *kms = req->kms;

	kms_set_blob(req, &kms->crtcs[crtc], "MODE_ID", &mode, sizeof(mode));
	kms_set(req, &kms->crtcs[crtc], "ACTIVE", 1);
	kms_set_optional(req, &kms->connectors[crtc], "CRTC_ID", kms->crtcs[crtc].id);
	kms_set_optional(req, &kms->writebacks[crtc], "CRTC_ID", kms->crtcs[crtc].id);
}

void kms_set_plane_rects(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
			 const struct kms_fb *fb, struct kms_rect src, struct kms_rect dst)
{
	kms_set(req, plane, "FB_ID", fb ? fb->id : 0);
	kms_set(req, plane, "CRTC_ID", fb ? req->kms->crtcs[crtc].id : 0);
	kms_set(req, plane, "SRC_X", src.x);
	kms_set(req, plane, "SRC_Y", src.y);
	kms_set(req, plane, "SRC_W", src.w);
	kms_set(req, plane, "SRC_H", src.h);
	kms_set(req, plane, "CRTC_X", dst.x);
	kms_set(req, plane, "CRTC_Y", dst.y);
	kms_set(req, plane, "CRTC_W", dst.w);
	kms_set(req, plane, "CRTC_H", dst.h);
}

void kms_set_plane(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
		   const struct kms_fb *fb, int x, int y)
{
	int64_t w = fb ? fb->width : 0, h = fb ? fb->height : 0;

	kms_set_plane_rects(req, plane, crtc, fb, (struct kms_rect){ 0, 0, w << 16, h << 16 },
			    (struct kms_rect){ x, y, w, h });
}

void kms_set_plane_scaled(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
			  const struct kms_fb *fb, uint32_t width, uint32_t height)
{
	kms_set_plane(req, plane, crtc, fb, 0, 0);
	kms_set(req, plane, "CRTC_W", width);
	kms_set(req, plane, "CRTC_H", height);
}

void kms_set_pipeline(struct kms_req *req, const struct kms_object *plane,
		      const struct kms_pipeline *pipeline)
{
	check(pipeline, "plane %u lacks a pipeline", plane->id);
	kms_set(req, plane, "COLOR_PIPELINE", pipeline->id);
	for (unsigned int i = 0; i < pipeline->n_ops; i++)
		kms_set_optional(req, &pipeline->ops[i].object, "BYPASS", 1);
}

void kms_set_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb,
		       int *fence)
{
	const struct kms_object *connector = &req->kms->writebacks[crtc];

	kms_set(req, connector, "CRTC_ID", req->kms->crtcs[crtc].id);
	kms_set(req, connector, "WRITEBACK_FB_ID", fb->id);
	if (fence) {
		*fence = -1;
		kms_set(req, connector, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)fence);
	}
}

int kms_try_commit(struct kms_req *req, uint32_t flags)
{
	return drmModeAtomicCommit(req->kms->fd, req->atomic, flags, NULL);
}

void kms_commit(struct kms_req *req, uint32_t flags)
{
	int error = kms_try_commit(req, flags | DRM_MODE_ATOMIC_ALLOW_MODESET);

	check(!error, "commit: %s; the driver's last refusal: %s", strerror(-error),
	      kms_refusal(req->kms));
	kms_req_free(req);
}

void kms_commit_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb)
{
	int fence;

	kms_set_writeback(req, crtc, fb, &fence);
	kms_commit(req, 0);
	kms_fence_wait(fence);
}

int kms_queue_writeback(struct kms_req *req, unsigned int crtc, const struct kms_fb *fb)
{
	int fence;

	kms_set_writeback(req, crtc, fb, &fence);
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK);
	return fence;
}

uint32_t kms_flip(struct kms_req *req)
{
	struct kms *kms = req->kms;

	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	return kms_event_wait(kms);
}

struct kms_req *kms_req_with(struct kms *kms, const struct kms_object *object, const char *name,
			     uint64_t value)
{
	struct kms_req *req = kms_req(kms);

	kms_set(req, object, name, value);
	return req;
}

struct kms_req *kms_req_lit(struct kms *kms, uint32_t width, uint32_t height, uint32_t hz)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_set_mode(req, 0, kms_mode(width, height, hz));
	return req;
}

void kms_show(struct kms *kms, const struct kms_fb *fb, uint32_t hz)
{
	struct kms_req *req = kms_req_lit(kms, fb->width, fb->height, hz);

	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	kms_commit(req, 0);
}

int kms_fence_status(int fence, int timeout_ms)
{
	struct pollfd waiter = { .fd = fence, .events = POLLIN };
	struct sync_file_info info = {};

	check(fence >= 0, "the commit gave no fence");
	check(TEMP_FAILURE_RETRY(poll(&waiter, 1, timeout_ms)) >= 0 &&
	      !ioctl(fence, SYNC_IOC_FILE_INFO, &info), "fence: %m");
	close(fence);
	return info.status;
}

void kms_fence_wait(int fence)
{
	int status = kms_fence_status(fence, KMS_HANG_MS);

	check(status == 1, "fence: %s", status ? strerror(-status) : "it never signalled");
}

struct kms_event kms_event_read(struct kms *kms)
{
	struct pollfd waiter = { .fd = kms->fd, .events = POLLIN };
	struct drm_event_vblank event;

	check(TEMP_FAILURE_RETRY(poll(&waiter, 1, KMS_HANG_MS)) == 1, "an event never arrived");
	check(read(kms->fd, &event, sizeof(event)) == sizeof(event), "reading an event: %m");
	return (struct kms_event){ event.sequence, (event.tv_sec * 1000000ull + event.tv_usec) * 1000 };
}

uint32_t kms_event_wait(struct kms *kms)
{
	return kms_event_read(kms).frame;
}

uint32_t kms_vblank(struct kms *kms, unsigned int crtc, unsigned int count)
{
	uint32_t target = count ? kms_vblank(kms, crtc, 0) + count : 0;

	/* The kernel gives up after 3 s, which one slow frame can take. */
	for (int ms = 0;; ms += 3000) {
		drmVBlank vblank = { .request = {
			.type = (count ? DRM_VBLANK_ABSOLUTE : DRM_VBLANK_RELATIVE) |
				crtc << DRM_VBLANK_HIGH_CRTC_SHIFT,
			.sequence = target,
		} };

		if (!drmIoctl(kms->fd, DRM_IOCTL_WAIT_VBLANK, &vblank))
			return vblank.reply.sequence;
		check(errno == EBUSY && ms < KMS_HANG_MS, "waiting for vblank: %m");
	}
}
