// SPDX-License-Identifier: GPL-2.0
/* Random atomic commits, most of them legal and small so that they get composed. */
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "fuzz.h"

enum { MAX_AREA = 1 << 16, MAX_OBJECTS = 32 };

static struct kms *kms;
static struct kms_pipeline *pipelines[MAX_OBJECTS][VCKMS_MAX_PIPELINES];
static struct kms_pipeline *crtc_pipelines[MAX_OBJECTS][VCKMS_MAX_PIPELINES];
/* A few buffers for each plane, and in the last row for writeback. */
static struct kms_fb *buffers[MAX_OBJECTS][3];

/* The ID of the connector that the last accepted commit gave each CRTC. */
static uint32_t driven[MAX_OBJECTS];

static void random_size(uint32_t *width, uint32_t *height)
{
	bool tall = one_in(2), extreme = one_in(12);

	*(tall ? height : width) = extreme ? fuzz_edge(1, VCKMS_MAX_SIZE) : fuzz_range(1, 80);
	*(tall ? width : height) = fuzz_range(1, extreme ? 3 : 80);
}

/* Describes the same memory in another way. DRM core must keep that inside the buffer. */
static void reinterpret(struct kms_fb *fb)
{
	uint32_t pitch[4] = {}, offset[4] = {}, id;

	for (unsigned int i = 0; i < fb->n_planes; i++) {
		size_t size = fb->buffer[fb->n_buffers > 1 ? i : 0].size;
		size_t last = size - fb->row_bytes[i] - (fb->rows[i] - 1) * fb->pitch[i];

		pitch[i] = one_in(3) ? fuzz_edge(0, UINT32_MAX) : fb->pitch[i];
		offset[i] = one_in(4) ? fuzz_edge(0, UINT32_MAX) : last + one_in(4);
	}
	if (!drmModeAddFB2(kms->fd, fb->width, fb->height, fb->format, fb->handle, pitch, offset,
			   &id, 0)) {
		drmModeRmFB(kms->fd, fb->id);
		fb->id = id;
	}
}

/* Describes the same memory as AFBC, at the last of several offsets where it fits. */
static void compress(struct kms_fb *fb)
{
	static const uint32_t formats[] = { DRM_FORMAT_ABGR8888, DRM_FORMAT_YUV420_8BIT };
	const uint64_t solid = AFBC_FORMAT_MOD_TILED | AFBC_FORMAT_MOD_SC | AFBC_FORMAT_MOD_YTR;
	const uint64_t features = one_in(8) ? fuzz_range(0, 0xfff) : fuzz_range(1, 2) | one_in(2) * solid;
	const uint32_t format = one_in(2) ? fb->format : pick(formats);
	const uint64_t modifier[4] = { DRM_FORMAT_MOD_ARM_AFBC(features) };
	uint32_t handle[4] = { fb->handle[0] }, pitch[4] = { 4 * fb->width }, offset[4] = {}, id;

	for (size_t at = fb->buffer[0].size; at; at = at * 3 / 4 & -4096) {
		offset[0] = at - 4096;
		if (!drmModeAddFB2WithModifiers(kms->fd, fb->width, fb->height, format, handle, pitch,
						offset, modifier, &id, DRM_MODE_FB_MODIFIERS)) {
			drmModeRmFB(kms->fd, fb->id);
			fb->id = id;
			return;
		}
	}
}

static struct kms_fb *new_buffer(unsigned int owner, const uint32_t *formats, size_t n_formats,
				 uint32_t width, uint32_t height)
{
	struct kms_fb **slot = &pick(buffers[owner]);
	uint32_t format = formats[fuzz_range(0, n_formats - 1)];
	struct kms_layout layout = { .separate = one_in(2) };

	/* These formats exist only in AFBC. */
	if (format == DRM_FORMAT_YUV420_8BIT || format == DRM_FORMAT_YUV420_10BIT)
		return NULL;

	layout.memory = one_in(4) ? fuzz_range(KMS_UDMABUF, KMS_VGEM) : KMS_DUMB;
	for (int i = 0; i < KMS_MEMORY_PLANES; i++) {
		layout.gap[i] = one_in(2) ? 0 : fuzz_edge(0, 8192);
		layout.padding[i] = one_in(2) ? 0 : fuzz_edge(0, 4 * MAX_AREA / height);
	}
	/* The profiles of real cards refuse most other layouts. */
	if (one_in(3))
		layout = (struct kms_layout){ layout.memory, .alignment = 256 };
	kms_fb_free(*slot);
	/* As half floats, noise holds NaNs, infinities and denormals. */
	if (kms_try_fb(kms, format, width, height, &layout, slot))
		return NULL;
	kms_fb_noise(*slot, fuzz_bits());
	if (one_in(4))
		reinterpret(*slot);
	else if (one_in(4))
		compress(*slot);
	return *slot;
}

static struct kms_fb *plane_buffer(const struct kms_object *plane)
{
	struct kms_fb *fb = pick(buffers[plane->index]);
	uint32_t width, height;
	drmModePlane *info;

	if (fb && !one_in(3))
		return fb;
	info = drmModeGetPlane(kms->fd, plane->id);
	check(info, "plane %u: %m", plane->id);
	random_size(&width, &height);
	fb = new_buffer(plane->index, info->formats, info->count_formats, width, height);
	drmModeFreePlane(info);
	return fb;
}

static void random_span(uint32_t size, bool whole_pixels, int64_t *start, int64_t *length)
{
	int shift = whole_pixels ? 16 : 0;
	int64_t limit = (int64_t)size << (16 - shift);

	*start = one_in(2) ? 0 : fuzz_range(0, limit - 1);
	*length = one_in(2) ? limit - *start : fuzz_range(1, limit - *start);
	*start <<= shift;
	*length <<= shift;
}

static int64_t scaled_length(int64_t source, bool scale)
{
	int64_t least = (source + (VCKMS_MAX_DOWNSCALE << 16) - 1) / (VCKMS_MAX_DOWNSCALE << 16);
	int64_t most = MAX(least, source * VCKMS_MAX_UPSCALE >> 16);

	if (!scale)
		return source >> 16;
	return one_in(2) ? fuzz_edge(least, most) : fuzz_range(least, MIN(most, least * 24));
}

static int64_t random_position(int64_t length, uint32_t screen)
{
	return one_in(16) ? fuzz_edge(INT32_MIN, INT32_MAX) : fuzz_range(-length, screen);
}

/* Returns one of an object's pipelines, or now and then NULL. */
static const struct kms_pipeline *pick_pipeline(struct kms_pipeline *const *list)
{
	unsigned int count = 0;

	while (count < VCKMS_MAX_PIPELINES && list[count])
		count++;
	return count && !one_in(3) ? list[fuzz_range(0, count - 1)] : NULL;
}

static void random_crtc_color(struct kms_req *req, const struct kms_object *crtc)
{
	const struct kms_pipeline *pipeline = pick_pipeline(crtc_pipelines[crtc->index]);

	fuzz_crtc_color(req, crtc);
	if (pipeline)
		fuzz_pipeline(req, crtc, pipeline);
	if (!pipeline || one_in(8))
		kms_set_optional(req, crtc, "COLOR_PIPELINE", 0);
}

static void random_plane(struct kms_req *req, const struct kms_object *plane, unsigned int crtc,
			 const drmModeModeInfo *mode)
{
	static const char *const optional[] = {
		"alpha", "pixel blend mode", "zpos", "COLOR_ENCODING", "COLOR_RANGE",
		"SCALING_FILTER",
	};
	const drmModePropertyRes *rotations = kms_prop(plane, "rotation");
	const struct kms_pipeline *pipeline = pick_pipeline(pipelines[plane->index]);
	struct kms_fb *fb = one_in(8) ? NULL : plane_buffer(plane);
	bool scale = plane != kms_cursor(kms) && one_in(2), turned;
	uint32_t rotation = 1 << fuzz_range(0, 3), offered = DRM_MODE_ROTATE_0;
	struct kms_rect src, dst;

	if (!fb) {
		kms_set_plane(req, plane, 0, NULL, 0, 0);
		return;
	}
	for (int i = 0; rotations && i < rotations->count_enums; i++)
		offered |= 1 << rotations->enums[i].value;
	rotation = rotation & offered ?: DRM_MODE_ROTATE_0;
	rotation |= fuzz_bits() & DRM_MODE_REFLECT_MASK & offered;
	turned = rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);

	random_span(fb->width, !scale || one_in(2), &src.x, &src.w);
	random_span(fb->height, !scale || one_in(2), &src.y, &src.h);
	dst.w = scaled_length(turned ? src.h : src.w, scale);
	dst.h = scaled_length(turned ? src.w : src.h, scale);
	dst.x = one_in(3) ? 0 : random_position(dst.w, mode->hdisplay);
	dst.y = one_in(3) ? 0 : random_position(dst.h, mode->vdisplay);
	kms_set_plane_rects(req, plane, crtc, fb, src, dst);
	kms_set_optional(req, plane, "rotation", rotation);
	for (size_t i = 0; i < ARRAY_SIZE(optional); i++)
		if (one_in(3))
			fuzz_property(req, plane, optional[i]);
	if (pipeline)
		fuzz_pipeline(req, plane, pipeline);
	else if (one_in(2))
		kms_set_optional(req, plane, "COLOR_PIPELINE", 0);
}

static drmModeModeInfo random_mode(void)
{
	drmModeModeInfo mode;
	uint32_t width, height;

	random_size(&width, &height);
	mode = kms_mode(width, height, one_in(60) ? fuzz_edge(0, 1100) : fuzz_range(100, 500));
	/* Long blanking gives a small picture a clock that tries a link. */
	if (one_in(4)) {
		mode.htotal += 4000;
		mode.vtotal += fuzz_range(100, 1500);
		mode.clock = mode.htotal * mode.vtotal / 1000 * fuzz_range(48, 200);
	}
	if (one_in(10)) {
		mode.flags = fuzz_bits() & (DRM_MODE_FLAG_INTERLACE | DRM_MODE_FLAG_DBLSCAN |
					    DRM_MODE_FLAG_CLKDIV2);
		mode.vscan = one_in(4) ? fuzz_edge(0, UINT16_MAX) : 0;
	}
	if (one_in(20)) {
		mode.htotal = fuzz_edge(0, UINT16_MAX);
		mode.vtotal = fuzz_edge(0, UINT16_MAX);
		mode.clock = fuzz_edge(0, UINT32_MAX);
	}
	return mode;
}

static struct kms_object *connector_for(struct kms_object *array, unsigned int count,
					unsigned int crtc)
{
	for (unsigned int i = 0; i < count; i++)
		if (array[i].possible_crtcs & 1u << crtc)
			return &array[i];
	return NULL;
}

/* Mostly the CRTC keeps its monitor. Otherwise it takes a free one, such as a dock's new port. */
static struct kms_object *choose_monitor(struct kms_req *req, unsigned int crtc)
{
	struct kms_object *present = NULL, *others[ARRAY_SIZE(kms->connectors)];
	unsigned int n_others = 0;

	for (unsigned int i = 0; i < kms->n_connectors; i++) {
		struct kms_object *connector = &kms->connectors[i];
		bool usable = connector->possible_crtcs & 1u << crtc;

		for (unsigned int n = 0; n < kms->n_crtcs; n++)
			usable &= driven[n] != connector->id;
		if (usable)
			others[n_others++] = connector;
		if (driven[crtc] == connector->id)
			present = connector;
	}
	if (!n_others || (present && !one_in(8)))
		return present;
	if (present && !one_in(8))
		kms_set(req, present, "CRTC_ID", 0);
	return others[one_in(2) ? 0 : fuzz_range(0, n_others - 1)];
}

static void random_writeback(struct kms_req *req, const struct kms_object *connector,
			     const drmModeModeInfo *mode, int *fence)
{
	size_t count;
	uint32_t *formats = kms_writeback_formats(kms, connector, &count);
	uint32_t width = mode->hdisplay, height = mode->vdisplay;
	bool scale = one_in(4);
	struct kms_fb *fb;

	if (scale) {
		width = scaled_length((int64_t)width << 16, true);
		width = MIN(width, VCKMS_MAX_SIZE);
		height = scaled_length((int64_t)height << 16, true);
		height = MIN(height, MAX_AREA / width);
	}
	fb = new_buffer(MAX_OBJECTS - 1, formats, count, width, height);
	free(formats);
	if (!fb)
		return;
	kms_set_optional(req, connector, VCKMS_PROP_WRITEBACK_SCALING, scale);
	kms_set(req, connector, "WRITEBACK_FB_ID", fb->id);
	kms_set(req, connector, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)fence);
}

/* Any property but those that are this process's pointers and descriptors, or its time. */
static void wild_property(struct kms_req *req, const struct kms_object *object)
{
	const char *name;

	if (!object)
		return;
	name = object->props[fuzz_range(0, object->n_props - 1)]->name;
	if (!strstr(name, "FENCE") && strcmp(name, "MODE_ID"))
		fuzz_property(req, object, name);
}

/* Other CRTCs may have joined the commit, and earlier ones. */
static void wait_for_event(uint32_t crtc_id, uint64_t serial)
{
	struct pollfd waiter = { .fd = kms->fd, .events = POLLIN };
	struct drm_event_vblank event;

	do
		check(poll(&waiter, 1, KMS_HANG_MS) == 1 &&
		      read(kms->fd, &event, sizeof(event)) == sizeof(event), "an event is lost");
	while (event.crtc_id != crtc_id || event.user_data != serial);
	fuzz_counts->events++;
}

/* The debugfs interface of sw_sync, which has no header. */
struct sw_sync_fence {
	uint32_t value;
	char name[32];
	int32_t fd;
};

#define SW_SYNC_CREATE_FENCE	_IOWR('W', 0, struct sw_sync_fence)
#define SW_SYNC_ADVANCE		_IOW('W', 1, uint32_t)

/* Commits with an in-fence that signals just afterwards, if the kernel can make one. */
static int commit_fenced(struct kms_req *req, const struct kms_object *plane, uint32_t flags,
			 uint64_t serial)
{
	int timeline = plane ? open("/sys/kernel/debug/sync/sw_sync", O_RDWR) : -1, error;
	struct sw_sync_fence fence = { .value = 1 };

	if (timeline < 0)
		return drmModeAtomicCommit(kms->fd, req->atomic, flags, (void *)serial);
	check(!ioctl(timeline, SW_SYNC_CREATE_FENCE, &fence), "sw_sync: %m");
	kms_set(req, plane, "IN_FENCE_FD", fence.fd);
	error = drmModeAtomicCommit(kms->fd, req->atomic, flags | DRM_MODE_ATOMIC_NONBLOCK,
				    (void *)serial);
	check(!ioctl(timeline, SW_SYNC_ADVANCE, &fence.value), "sw_sync: %m");
	close(fence.fd);
	close(timeline);
	return error;
}

/* Returns whether the commit took effect. */
static bool submit(struct kms_req *req, const struct kms_object *crtc,
		   const struct kms_object *plane, const int *fence)
{
	uint32_t flags = one_in(30) ? 0 : DRM_MODE_ATOMIC_ALLOW_MODESET;
	uint64_t serial = ++fuzz_counts->commits;
	unsigned long before = kms_last_failure(kms).number;
	int error, out_fence = -1;

	if (one_in(10)) {
		flags |= DRM_MODE_ATOMIC_TEST_ONLY;
	} else {
		flags |= fuzz_bits() & (DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
		kms_set(req, crtc, "OUT_FENCE_PTR", (uintptr_t)&out_fence);
	}
	error = commit_fenced(req, one_in(8) ? plane : NULL, flags, serial);
	if (error)
		fuzz_check_failure(kms, before, -error);
	kms_req_free(req);
	/* With the rule link_error, ENOMEM is also the answer to a mode that its link cannot carry. */
	check((error != -ENOMEM || strstr(kms_last_failure(kms).cause, " cannot send ")) &&
	      error != -EFAULT && error != -EDEADLK && error != -ETIMEDOUT,
	      "commit %lu: %s", serial, strerror(-error));
	fuzz_counts->accepted += !error;
	if (error || flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return false;

	kms_fence_wait(out_fence);
	if (flags & DRM_MODE_PAGE_FLIP_EVENT)
		wait_for_event(crtc->id, serial);
	if (*fence >= 0) {
		kms_fence_wait(*fence);
		fuzz_counts->writebacks++;
	}
	return true;
}

static void random_commit(unsigned int index)
{
	struct kms_object *writeback = connector_for(kms->writebacks, kms->n_writebacks, index);
	struct kms_object *crtc = &kms->crtcs[index], *plane = NULL;
	drmModeCrtc *info = drmModeGetCrtc(kms->fd, crtc->id);
	struct kms_req *req = kms_req(kms);
	struct kms_object *monitor = choose_monitor(req, index);
	drmModeModeInfo mode;
	int fence = -1;

	check(info, "CRTC %u: %m", crtc->id);
	mode = info->mode;
	/* The console or a hotplug may have left a large mode. */
	if (!info->mode_valid || mode.hdisplay * mode.vdisplay > MAX_AREA || one_in(8)) {
		mode = random_mode();
		kms_set_blob(req, crtc, "MODE_ID", &mode, sizeof(mode));
	}
	drmModeFreeCrtc(info);
	kms_set(req, crtc, "ACTIVE", !one_in(25));
	if (monitor) {
		kms_set(req, monitor, "CRTC_ID", crtc->id);
		if (one_in(4))
			fuzz_signal(req, monitor);
	}
	if (writeback) {
		kms_set(req, writeback, "CRTC_ID", crtc->id);
		if (!one_in(4))
			random_writeback(req, writeback, &mode, &fence);
	}
	if (one_in(8))
		kms_set(req, crtc, "VRR_ENABLED", one_in(2));
	if (one_in(3))
		random_crtc_color(req, crtc);
	for (int count = fuzz_range(1, 3); count--;) {
		struct kms_object *next = &kms->planes[fuzz_range(0, kms->n_planes - 1)];

		if (next != plane && (next->possible_crtcs & 1u << index || one_in(20))) {
			plane = next;
			random_plane(req, plane, index, &mode);
		}
	}
	if (one_in(5))
		wild_property(req, pick(((struct kms_object *[]){ plane, plane, crtc, monitor })));
	if (submit(req, crtc, plane, &fence) && monitor)
		driven[index] = monitor->id;
}

/* Flips a plane of the CRTC to one of its recent buffers, which may not fit. */
static void flip_async(unsigned int crtc)
{
	unsigned int index = one_in(2) ? kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0)->index :
					 fuzz_range(0, kms->n_planes - 1);
	unsigned long before = kms_last_failure(kms).number;
	struct kms_fb *fb = pick(buffers[index]);
	struct kms_req *req;
	int error;

	if (!fb || kms_get(&kms->planes[index], "CRTC_ID") != kms->crtcs[crtc].id)
		return;
	req = kms_req_with(kms, &kms->planes[index], "FB_ID", fb->id);
	if (one_in(6))
		wild_property(req, &kms->planes[index]);
	if (crtc_pipelines[crtc][0] && one_in(4))
		wild_property(req, &crtc_pipelines[crtc][0]->ops[0].object);
	if (one_in(4))
		error = drmModePageFlip(kms->fd, kms->crtcs[crtc].id, fb->id,
					DRM_MODE_PAGE_FLIP_ASYNC, NULL);
	else
		error = kms_try_commit(req, DRM_MODE_PAGE_FLIP_ASYNC);
	if (error)
		fuzz_check_failure(kms, before, -error);
	kms_req_free(req);
}

/* Whatever the state, the debugger can describe it and follow a pixel. */
static void read_reports(unsigned int crtc)
{
	char path[64], trace[64] = "", *snapshot;
	int fd;

	snapshot = kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor);
	check(snapshot && strstr(snapshot, "ACTIVE=1"), "the snapshot has no CRTC that is on: %m");
	free(snapshot);

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-%u/trace", kms->minor, crtc);
	fd = open(path, O_RDWR);
	check(fd >= 0 && dprintf(fd, "%ld %ld", fuzz_edge(0, 40), fuzz_edge(0, 40)) > 0, "trace: %m");
	check(read(fd, trace, sizeof(trace) - 1) > 0 ? !!strstr(trace, "pixel x=") : errno == ERANGE,
	      "the trace: %m");
	close(fd);
}

static void observe(unsigned int crtc)
{
	char *text;

	if (!kms_get(&kms->crtcs[crtc], "ACTIVE"))
		return;
	if (one_in(2)) {
		kms_crc(kms, crtc);
		fuzz_counts->crcs++;
		return;
	}
	if (one_in(2)) {
		read_reports(crtc);
		return;
	}
	text = kms_screenshot(kms, crtc).text;
	check(strstr(text, "active 1"), "the screenshot lacks the signal");
	free(text);
	fuzz_counts->screenshots++;
}

static void one_step(void)
{
	unsigned int crtc = fuzz_range(0, kms->n_crtcs - 1);
	bool watched = one_in(10);

	if (watched)
		fuzz_watch_start(kms, crtc);
	random_commit(crtc);
	for (int flips = watched || one_in(4) ? fuzz_range(1, 4) : 0; flips--;)
		flip_async(crtc);
	if (one_in(8))
		drmModeMoveCursor(kms->fd, kms->crtcs[crtc].id, random_position(64, 64), 0);
	if (watched)
		fuzz_watch_stop();
	if (one_in(4))
		observe(crtc);
	if (one_in(6))
		fuzz_debugfs(kms);
}

void fuzz_commits(struct kms *device, void (*between)(struct kms *kms))
{
	kms = device;
	if (!one_in(4))
		kms_try_crtc_pipelines(kms);
	fuzz_defaults(kms);
	for (unsigned int i = 0; i < MAX_OBJECTS; i++) {
		for (unsigned int nth = 0; nth < VCKMS_MAX_PIPELINES; nth++) {
			pipelines[i][nth] = kms_pipeline(&kms->planes[i], nth);
			crtc_pipelines[i][nth] = kms_pipeline(&kms->crtcs[i], nth);
		}
	}

	while (fuzz_next_step(FUZZ_COMMITS)) {
		uint64_t start = kms_now_ns();

		if (between && one_in(3))
			between(kms);
		one_step();
		fuzz_counts->commit_ns += kms_now_ns() - start;
	}
	fuzz_ioctls(kms, between);

	for (unsigned int i = 0; i < MAX_OBJECTS; i++) {
		for (unsigned int nth = 0; nth < VCKMS_MAX_PIPELINES; nth++) {
			kms_pipeline_free(pipelines[i][nth]);
			kms_pipeline_free(crtc_pipelines[i][nth]);
		}
		for (unsigned int nth = 0; nth < ARRAY_SIZE(buffers[i]); nth++)
			kms_fb_free(buffers[i][nth]);
	}
	memset(buffers, 0, sizeof(buffers));
	memset(driven, 0, sizeof(driven));
}
