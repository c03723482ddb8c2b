// SPDX-License-Identifier: GPL-2.0
/* The cause that the driver gives for each atomic commit that the DRM core refuses. */
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "exporter/exporter.h"
#include "kms.h"

enum { SIZE = 64, NO_SUCH_ID = 987654 };

static struct kms *kms;
static struct kms_object *plane, *crtc;
static struct kms_pipeline *pipeline;
static struct kms_fb *shown;

static void light(void)
{
	plane = kms_primary(kms);
	crtc = kms->crtcs;
	pipeline = kms_pipeline(plane, 0);
	shown = kms_fb_noisy(kms, SIZE, SIZE, 1);
	kms_show(kms, shown, 100);
}

static void start(void)
{
	kms = kms_open(NULL);
	light();
}

static int try_set(const struct kms_object *object, const char *name, uint64_t value)
{
	return kms_try_commit(kms_req_with(kms, object, name, value), DRM_MODE_ATOMIC_ALLOW_MODESET);
}

static int try_blob(const struct kms_object *object, const char *name, size_t size)
{
	return try_set(object, name, kms_blob(kms, calloc(size, 1), size));
}

static int try_ids(uint32_t object, uint32_t property, uint64_t value)
{
	struct kms_req *req = kms_req(kms);

	drmModeAtomicAddProperty(req->atomic, object, property, value);
	return kms_try_commit(req, 0);
}

static int try_flip(uint32_t flags)
{
	return kms_try_commit(kms_req_with(kms, plane, "FB_ID", shown->id), flags);
}

static void blob_sizes(void)
{
	struct kms_object *op;

	start();
	op = kms_op(pipeline, DRM_COLOROP_3D_LUT, 0);
	kms_explained(try_blob(op, "DATA", 11664), EINVAL,
		      "Colorop %u (3D LUT of plane %u): DATA has 11664 bytes, but 17x17x17 entries of 16 bytes need 78608.",
		      op->id, plane->id);
	op = kms_op(pipeline, DRM_COLOROP_1D_LUT, 0);
	kms_explained(try_blob(op, "DATA", 32768), EINVAL,
		      "DATA has 32768 bytes, but 4096 entries of 16 bytes need 65536.");
	kms_explained(try_blob(kms_op(pipeline, DRM_COLOROP_CTM_3X4, 0), "DATA", 72), EINVAL,
		      "DATA has 72 bytes, but a struct drm_color_ctm_3x4 has 96.");
	kms_explained(try_blob(crtc, "CTM", 96), EINVAL,
		      "CRTC %u: CTM has 96 bytes, but a struct drm_color_ctm has 72.", crtc->id);
	kms_explained(try_blob(crtc, "GAMMA_LUT", 8 * 4097), EINVAL,
		      "GAMMA_LUT has 32776 bytes, but the limit of 4096 entries of 8 bytes is 32768.");
	kms_explained(try_blob(crtc, "DEGAMMA_LUT", 1534), EINVAL,
		      "DEGAMMA_LUT has 1534 bytes, but must hold whole entries of 8 bytes");
	kms_explained(try_blob(crtc, "MODE_ID", 64), EINVAL,
		      "MODE_ID has 64 bytes, but a struct drm_mode_modeinfo has 68.");
	kms_explained(try_blob(kms->connectors, "HDR_OUTPUT_METADATA", 26), EINVAL,
		      "Connector %u (Virtual-1): HDR_OUTPUT_METADATA has 26 bytes, but a struct hdr_output_metadata has 32.",
		      kms->connectors->id);
	kms_explained(try_blob(plane, "FB_DAMAGE_CLIPS", 8), EINVAL,
		      "FB_DAMAGE_CLIPS has 8 bytes, but must hold whole entries of 16 bytes");
}

static void values(void)
{
	start();
	kms_explained(try_set(plane, "alpha", 65536), EINVAL,
		      "Plane %u: alpha is 65536, but must be from 0 to 65535.", plane->id);
	kms_explained(try_set(plane, "CRTC_X", -(1ll << 32)), EINVAL,
		      "CRTC_X is -4294967296, but must be from -2147483648 to 2147483647.");
	kms_explained(try_set(kms->connectors, "max bpc", 6), EINVAL,
		      "max bpc is 6, but must be from 8 to 16.");
	kms_explained(try_set(plane, "pixel blend mode", 7), EINVAL,
		      "pixel blend mode is 7, but must be one of: None (2), Pre-multiplied (0), Coverage (1).");
	kms_explained(try_set(plane, "COLOR_PIPELINE", pipeline->ops[1].object.id), EINVAL,
		      "must be one of: Bypass (0), Color Pipeline %u (%u)", pipeline->id, pipeline->id);
	kms_explained(try_set(plane, "rotation", DRM_MODE_REFLECT_X), EINVAL,
		      "rotation is 0x10, but needs exactly one of the bits rotate-0");
	kms_explained(try_set(plane, "type", 1), EINVAL, "Plane %u: type is immutable", plane->id);
	kms_explained(try_set(kms->connectors, "DPMS", 0), EINVAL,
		      "DPMS cannot be set in an atomic commit");
	kms_explained(try_set(plane, "IN_FENCE_FD", 0), EINVAL,
		      "IN_FENCE_FD is 0, but must be the descriptor of a sync file, or -1.");
	kms_explained(try_set(crtc, "OUT_FENCE_PTR", 8), EFAULT,
		      "CRTC %u: OUT_FENCE_PTR is 0x8, but must be an address", crtc->id);
}

static void what_a_profile_lacks(void)
{
	struct kms_req *req;
	struct kms_fb *video;

	kms = kms_create("test", "amdgpu-dcn3");
	plane = kms_primary(kms);
	pipeline = kms_pipeline(plane, 0);
	kms_explained(try_set(&pipeline->ops[1].object, "CURVE_1D_TYPE", 1), EINVAL,
		      "(1D Curve of plane %u): CURVE_1D_TYPE is 1, but must be one of: sRGB EOTF (0), PQ 125 EOTF (2)",
		      plane->id);
	kms_explained(try_set(plane, "rotation", DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_X), EINVAL,
		      "rotation is 0x11, but 0x10 is not among its bits: rotate-0 (0x1), rotate-90 (0x2)");

	video = kms_fb(kms, DRM_FORMAT_XRGB8888, SIZE, SIZE, NULL);
	req = kms_req_lit(kms, SIZE, SIZE, 100);
	kms_set_plane(req, kms_cursor(kms), 0, video, 0, 0);
	kms_explained(kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET), EINVAL,
		      "Plane %u: framebuffer %u is in XR24 little-endian (0x34325258), but the plane takes only AR24.",
		      kms_cursor(kms)->id, video->id);
	kms_remove("test");
}

/* The core lets an async flip repeat the value of DPMS, so the cause lies in what follows it. */
static void unknown_id_in_an_async_flip(void)
{
	struct kms_req *req;

	start();
	req = kms_req_with(kms, kms->connectors, "DPMS", DRM_MODE_DPMS_ON);
	drmModeAtomicAddProperty(req->atomic, kms->connectors->id, NO_SUCH_ID, 0);
	kms_explained(kms_try_commit(req, DRM_MODE_PAGE_FLIP_ASYNC), ENOENT,
		      "is given the property %u, but no property has that ID.", NO_SUCH_ID);
}

/* A request is sorted by ID, so the core sees DPMS, which is On or Off, before the real fault. */
static void dpms_in_an_async_flip(void)
{
	struct kms_req *req;

	kms_describe("test", 2, 0);
	kms = kms_enable("test");
	kms_show(kms, kms_fb_noisy(kms, SIZE, SIZE, 1), 100);
	for (int i = 0; i < 2; i++) {
		struct kms_object *connector = &kms->connectors[i];

		req = kms_req_with(kms, connector, "DPMS", kms_get(connector, "DPMS"));
		kms_set(req, &kms->writebacks[1], "CRTC_ID", kms->crtcs[1].id);
		kms_explained(kms_try_commit(req, DRM_MODE_PAGE_FLIP_ASYNC), EINVAL,
			      "CRTC_ID cannot change in an async flip");
	}
	req = kms_req_with(kms, kms->connectors, "DPMS", DRM_MODE_DPMS_OFF);
	kms_explained(kms_try_commit(req, DRM_MODE_PAGE_FLIP_ASYNC), EINVAL,
		      "DPMS cannot change in an async flip");
	kms_remove("test");
}

static void unknown_ids(void)
{
	uint32_t gamma, fb_id;

	start();
	gamma = kms_prop(crtc, "GAMMA_LUT")->prop_id;
	fb_id = kms_prop(plane, "FB_ID")->prop_id;
	kms_explained(try_ids(NO_SUCH_ID, fb_id, 0), ENOENT,
		      "ATOMIC: an object is %u, but there is no object with that ID.", NO_SUCH_ID);
	kms_explained(try_ids(shown->id, fb_id, 0), ENOENT,
		      "Framebuffer %u is named in ATOMIC, but only planes", shown->id);
	kms_explained(try_ids(plane->id, gamma, 0), ENOENT,
		      "Plane %u does not have the property %u (GAMMA_LUT).", plane->id, gamma);
	kms_explained(try_ids(plane->id, NO_SUCH_ID, 0), ENOENT,
		      "is given the property %u, but no property has that ID.", NO_SUCH_ID);
	kms_explained(try_set(crtc, "GAMMA_LUT", NO_SUCH_ID), EINVAL,
		      "GAMMA_LUT is %u, but there is no blob with that ID.", NO_SUCH_ID);
	kms_explained(try_set(plane, "FB_ID", NO_SUCH_ID), EINVAL,
		      "Plane %u: FB_ID is %u, but there is no framebuffer with that ID.", plane->id,
		      NO_SUCH_ID);
	kms_explained(try_set(plane, "CRTC_ID", plane->id), EINVAL,
		      "CRTC_ID is %u, but that is no CRTC; it is plane %u.", plane->id, plane->id);
}

static void states(void)
{
	const struct drm_mode_rect empty[] = { { 0, 0, 4, 4 }, { 5, 5, 5, 9 } };
	drmModeModeInfo mode = kms_mode(SIZE, SIZE, 100);
	struct kms_req *req;
	int fence;

	start();
	kms_explained(try_set(plane, "SRC_X", 0x8000), ENOSPC,
		      "Plane %u: the source rectangle is 64x64 pixels at 0.50000,0, but must lie within framebuffer %u of 64x64.",
		      plane->id, shown->id);
	kms_explained(try_set(plane, "CRTC_X", INT32_MAX), ERANGE,
		      "the destination is 64x64 at 2147483647,0");
	kms_explained(try_set(kms_overlay(kms, 0), "FB_ID", shown->id), EINVAL,
		      "Plane %u: FB_ID is %u and CRTC_ID is 0, but a plane needs both",
		      kms_overlay(kms, 0)->id, shown->id);
	kms_explained(try_set(plane, "FB_ID", 0), EINVAL, "FB_ID is 0 and CRTC_ID is %u", crtc->id);
	kms_explained(try_set(plane, "FB_DAMAGE_CLIPS", kms_blob(kms, empty, sizeof(empty))), EINVAL,
		      "rectangle 1 of FB_DAMAGE_CLIPS goes from 5,5 to 5,9");
	kms_explained(try_set(crtc, "MODE_ID", 0), EINVAL, "CRTC %u: ACTIVE is 1, but MODE_ID is 0",
		      crtc->id);
	mode.htotal = 60;
	kms_explained(try_set(crtc, "MODE_ID", kms_blob(kms, &mode, sizeof(mode))), EINVAL,
		      "MODE_ID has the horizontal timings 64, 66, 66 and 60");
	kms_explained(kms_try_commit(kms_req_with(kms, kms->connectors, "max bpc", 10), 0), EINVAL,
		      "CRTC %u needs a modeset to change its connectors, or their ", crtc->id);

	req = kms_req_with(kms, kms->writebacks, "WRITEBACK_FB_ID", 0);
	kms_set(req, kms->writebacks, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)&fence);
	kms_explained(kms_try_commit(req, 0), EINVAL,
		      "WRITEBACK_OUT_FENCE_PTR is set, but WRITEBACK_FB_ID is 0.");
	kms_set(req, kms->writebacks, "WRITEBACK_FB_ID", shown->id);
	kms_set(req, crtc, "ACTIVE", 0);
	kms_explained(kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET), EINVAL,
		      "but CRTC %u is off, and writeback needs ACTIVE.", crtc->id);
	kms_set(req, kms->writebacks, "CRTC_ID", 0);
	kms_explained(kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET), EINVAL,
		      "but CRTC_ID is 0, and writeback needs a CRTC.");
}

/* The core stops at the bad value, and the state that it had built until then is wrong too. */
static void half_built_state_is_not_blamed(void)
{
	struct kms_req *req;

	start();
	req = kms_req_with(kms, kms_overlay(kms, 0), "FB_ID", shown->id);
	kms_set(req, kms_overlay(kms, 0), "alpha", 1 << 20);
	kms_explained(kms_try_commit(req, 0), EINVAL, "alpha is 1048576");
}

static void two_crtcs(void)
{
	struct kms_req *req;

	kms_describe("test", 2, 1);
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	light();
	req = kms_req(kms);
	kms_set_mode(req, 1, kms_mode(SIZE, SIZE, 100));
	kms_set_plane(req, kms_overlay(kms, 0), 0, shown, 0, 0);
	kms_commit(req, 0);

	kms_explained(try_set(plane, "CRTC_ID", crtc[1].id), EINVAL,
		      "CRTC_ID is %u, but the plane can be only on CRTC %u.", crtc[1].id, crtc->id);
	kms_explained(try_set(kms_overlay(kms, 0), "CRTC_ID", crtc[1].id), EINVAL,
		      "CRTC_ID is %u, but the plane is on CRTC %u and must first be switched off",
		      crtc[1].id, crtc->id);

	/* There is room for one event, and the commit has two CRTCs. */
	while (!drmCrtcQueueSequence(kms->fd, crtc->id, DRM_CRTC_SEQUENCE_RELATIVE, 0, NULL, 0))
		;
	check(read(kms->fd, &(struct drm_event_vblank){}, sizeof(struct drm_event_vblank)) > 0, "%m");
	req = kms_req_with(kms, crtc, "ACTIVE", 1);
	kms_set(req, &crtc[1], "ACTIVE", 1);
	kms_explained(kms_try_commit(req, DRM_MODE_PAGE_FLIP_EVENT), ENOMEM, "that it has not read");
	kms_remove("test");
}

static void bad_flags(void)
{
	struct drm_mode_atomic atomic = { .reserved = 5 };

	start();
	kms_explained(try_flip(DRM_MODE_ATOMIC_TEST_ONLY | DRM_MODE_PAGE_FLIP_EVENT), EINVAL,
		      "both TEST_ONLY and PAGE_FLIP_EVENT");
	kms_explained(try_flip(0x8000), EINVAL, "the flags are 0x8000, but only those in 0x703 exist");
	kms_explained(ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, &atomic), EINVAL, "reserved is 0x5");
	atomic = (struct drm_mode_atomic){ .flags = DRM_MODE_PAGE_FLIP_EVENT };
	kms_explained(ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, &atomic), EINVAL,
		      "the commit has no CRTC to send it");
	atomic = (struct drm_mode_atomic){ .count_objs = 1, .objs_ptr = 16 };
	kms_explained(ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, &atomic), EFAULT,
		      "objs_ptr is 0x10, but the process cannot read element 0 there.");
	kms_explained(ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, NULL), EFAULT,
		      "ATOMIC was given the address of memory that the process cannot read");
}

static void events_and_fences(void)
{
	struct rlimit limit = { 3, 3 }, before;
	unsigned long last;
	int fence, result;

	start();
	last = kms_last_failure(kms).number;
	check(!getrlimit(RLIMIT_NOFILE, &before), "getrlimit: %m");
	limit.rlim_max = before.rlim_max;
	check(!setrlimit(RLIMIT_NOFILE, &limit), "setrlimit: %m");
	result = try_set(crtc, "OUT_FENCE_PTR", (uintptr_t)&fence);
	check(!setrlimit(RLIMIT_NOFILE, &before), "setrlimit: %m");
	kms_says(kms_new_cause(__FILE__, __LINE__, kms, last, -result, EMFILE), "reached its limit");

	while (!drmCrtcQueueSequence(kms->fd, crtc->id, DRM_CRTC_SEQUENCE_RELATIVE, 0, NULL, 0))
		;
	kms_explained(try_flip(DRM_MODE_PAGE_FLIP_EVENT), ENOMEM, "or that it has not read");
	check(read(kms->fd, malloc(4096), 4096) > 0, "reading events: %m");

	check(!try_set(crtc, "ACTIVE", 0), "%s", kms_refusal(kms));
	kms_explained(try_flip(DRM_MODE_PAGE_FLIP_EVENT), EINVAL,
		      "CRTC %u is off and stays off, so the commit cannot ask it for an event",
		      crtc->id);
	kms_explained(try_set(crtc, "OUT_FENCE_PTR", (uintptr_t)&fence), EINVAL,
		      "cannot ask it for a fence with OUT_FENCE_PTR");
}

static void flip_pending(void)
{
	int result;

	start();
	kms_show(kms, shown, VCKMS_MIN_REFRESH);
	/* A second flip can be accepted only if the machine stalls for half a second. */
	do
		result = try_flip(DRM_MODE_ATOMIC_NONBLOCK);
	while (!result);
	kms_says(kms_new_cause(__FILE__, __LINE__, kms, 0, -result, EBUSY),
		 "CRTC %u has a flip pending", crtc->id);
}

/* Waits until a process sleeps in the atomic ioctl. */
static void await_sleep(pid_t process)
{
	char command[16];

	snprintf(command, sizeof(command), " %#lx ", DRM_IOCTL_MODE_ATOMIC);
	while (!strstr(kms_try_read(NULL, "/proc/%d/syscall", process) ?: "", command))
		usleep(1000);
}

/* One process holds the locks while it waits for a fence, and another is killed behind it. */
static void killed_while_it_waits(void)
{
	struct kms_req *req;
	pid_t children[2];
	int fence;

	start();
	alarm(KMS_HANG_MS / 1000);
	kms_explained(try_set(plane, "alpha", 70000), EINVAL, "70000");
	fence = kms_exporter(EXPORTER_FENCE, 0);
	for (int i = 0; i < 2; i++) {
		req = kms_req_with(kms, plane, "IN_FENCE_FD", fence);
		children[i] = fork();
		if (!children[i])
			_exit(kms_try_commit(req, 0));
		await_sleep(children[i]);
	}
	for (int i = 2; i--;)
		check(!kill(children[i], SIGKILL) && waitpid(children[i], NULL, 0) > 0, "kill: %m");

	kms_says(kms_last_failure(kms).cause, "ATOMIC was interrupted by a signal");
	kms_says(kms_refusal(kms), "70000");
}

static void rights(void)
{
	struct kms *other;
	struct kms_req *req;

	start();
	other = kms_open(NULL);
	req = kms_req_with(other, kms_primary(other), "alpha", 1);
	kms_explained(kms_try_commit(req, 0), EACCES,
		      "ATOMIC needs DRM master, which the client is not; the master is why_atomic[%d].",
		      getpid());
	check(!drmDropMaster(kms->fd), "dropping master: %m");
	kms_explained(kms_try_commit(req, 0), EACCES, "the device has no master");
	check(!drmSetMaster(other->fd) && !drmSetClientCap(other->fd, DRM_CLIENT_CAP_ATOMIC, 0), "%m");
	kms_explained(kms_try_commit(req, 0), EINVAL,
		      "ATOMIC needs DRM_CLIENT_CAP_ATOMIC, which the client has not set.");
}

static void leases(void)
{
	uint32_t objects[3], id;

	kms_describe("test", 2, 1);
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	objects[0] = kms->crtcs->id;
	objects[1] = kms->connectors->id;
	objects[2] = kms_overlay(kms, 0)->id;
	kms->fd = drmModeCreateLease(kms->fd, objects, ARRAY_SIZE(objects), 0, &id);
	check(kms->fd >= 0 && !drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1), "leasing: %m");

	kms_explained(try_set(&kms->crtcs[1], "ACTIVE", 0), ENOENT,
		      "is %u, but that CRTC is not in the client's lease.", kms->crtcs[1].id);
	kms_explained(try_set(kms_overlay(kms, 0), "CRTC_ID", kms->crtcs[1].id), EACCES,
		      "CRTC_ID is %u, but that CRTC is not in the client's lease.", kms->crtcs[1].id);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(blob_sizes), TEST(values), TEST(what_a_profile_lacks), TEST(unknown_ids),
		TEST(unknown_id_in_an_async_flip), TEST(dpms_in_an_async_flip),
		TEST(states), TEST(half_built_state_is_not_blamed), TEST(two_crtcs),
		TEST(bad_flags), TEST(events_and_fences), TEST(flip_pending),
		TEST(killed_while_it_waits), TEST(rights), TEST(leases),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
