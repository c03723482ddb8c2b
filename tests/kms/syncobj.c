// SPDX-License-Identifier: GPL-2.0
/* Sync objects: a compositor's use of them, the driver's two limits, and the causes of refusals. */
#include <poll.h>
#include <sys/eventfd.h>

#include "exporter/exporter.h"
#include "kms.h"

#define SYNC_FILE	DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE
#define try(name, type, ...) drmIoctl(kms->fd, DRM_IOCTL_SYNCOBJ_##name, &(type) { __VA_ARGS__ })

static struct kms *kms;

static uint32_t syncobj(void)
{
	uint32_t handle;

	kms = kms ?: kms_open(NULL);
	check(!drmSyncobjCreate(kms->fd, 0, &handle), "%m");
	return handle;
}

static void put_on_timeline(int sync_file, uint32_t timeline, uint64_t point)
{
	uint32_t binary = syncobj();

	check(!drmSyncobjImportSyncFile(kms->fd, binary, sync_file) &&
	      !drmSyncobjTransfer(kms->fd, timeline, point, binary, 0, 0), "%m");
}

static int take_from_timeline(uint32_t timeline, uint64_t point)
{
	uint32_t binary = syncobj();
	int sync_file;

	check(!drmSyncobjTransfer(kms->fd, binary, 0, timeline, point, 0) &&
	      !drmSyncobjExportSyncFile(kms->fd, binary, &sync_file), "%m");
	return sync_file;
}

/* A client's acquire point becomes the in-fence, and the out-fence its release point. */
static void timeline_points_gate_and_follow_a_flip(void)
{
	uint32_t acquire = syncobj(), release = syncobj();
	struct kms_fb *fb = kms_fb_noisy(kms, 64, 64, 1);
	struct pollfd released = { .fd = eventfd(0, 0), .events = POLLIN };
	struct kms_req *req;
	uint64_t point;
	int out_fence;

	kms_show(kms, kms_fb_noisy(kms, 64, 64, 2), 200);
	put_on_timeline(kms_exporter(EXPORTER_FENCE, 0), acquire, 7);
	req = kms_req_with(kms, kms_primary(kms), "FB_ID", fb->id);
	kms_set(req, kms_primary(kms), "IN_FENCE_FD", take_from_timeline(acquire, 7));
	kms_set(req, kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&out_fence);
	kms_commit(req, DRM_MODE_ATOMIC_NONBLOCK);
	put_on_timeline(out_fence, release, 8);
	check(!drmSyncobjEventfd(kms->fd, release, 8, released.fd, 0), "%m");

	kms_vblank(kms, 0, 5);
	check(!poll(&released, 1, 0), "the flip did not wait for its acquire point");
	kms_exporter(EXPORTER_SIGNAL, 0);
	check(poll(&released, 1, KMS_HANG_MS) == 1, "the release point never signalled");
	check(!drmSyncobjQuery(kms->fd, &release, &point, 1) && point == 8, "the timeline is behind");
	check(kms_crc(kms, 0) == kms_fb_shown_crc(fb), "the buffer is not on screen");
}

/* Either request would make the DRM core warn. */
static void limits(void)
{
	static uint32_t handles[VCKMS_MAX_SYNCOBJS];
	uint32_t timeline = syncobj();
	int sync_file;

	for (size_t i = 0; i < ARRAY_SIZE(handles); i++)
		handles[i] = timeline;
	check(!drmSyncobjSignal(kms->fd, handles, ARRAY_SIZE(handles)) &&
	      !drmSyncobjWait(kms->fd, handles, ARRAY_SIZE(handles), 0, 0, NULL), "%m");
	kms_explained(drmSyncobjSignal(kms->fd, handles, ARRAY_SIZE(handles) + 1), EINVAL, "limit");
	kms_explained(drmSyncobjReset(kms->fd, handles, 1 << 28), EINVAL, "limit");
	kms_explained(drmSyncobjWait(kms->fd, handles, 1 << 28, 0, 0, NULL), EINVAL, "limit");
	kms_explained(drmSyncobjTimelineWait(kms->fd, handles, NULL, 1 << 28, 0, 0, NULL), EINVAL,
		      "limit");
	kms_explained(drmSyncobjTimelineSignal(kms->fd, handles, NULL, 1 << 28), EINVAL, "limit");
	kms_explained(drmSyncobjQuery(kms->fd, handles, NULL, 1 << 28), EINVAL, "limit");

	put_on_timeline(kms_exporter(EXPORTER_FENCE, 0), timeline, 1);
	check(!drmSyncobjExportSyncFile(kms->fd, timeline, &sync_file), "%m");
	kms_explained(try(FD_TO_HANDLE, struct drm_syncobj_handle, .handle = syncobj(), .fd = sync_file,
			  .flags = SYNC_FILE | DRM_SYNCOBJ_FD_TO_HANDLE_FLAGS_TIMELINE, .point = 1),
		      EINVAL, "holds a timeline point");
	kms_exporter(EXPORTER_SIGNAL, 0);
}

static void causes(void)
{
	uint32_t empty = syncobj(), missing = 999, handle;
	int fd;

	kms_explained(drmSyncobjCreate(kms->fd, 2, &handle), EINVAL, "the flags are 0x2");
	kms_explained(drmSyncobjDestroy(kms->fd, missing), EINVAL, "handle is 999, but the client");
	kms_explained(try(DESTROY, struct drm_syncobj_destroy, empty, 1), EINVAL, "pad is 0x1");
	kms_explained(drmSyncobjHandleToFD(kms->fd, missing, &fd), EINVAL, "no such sync object");
	kms_explained(drmSyncobjExportSyncFile(kms->fd, missing, &fd), ENOENT, "no such sync object");
	kms_explained(drmSyncobjExportSyncFile(kms->fd, empty, &fd), EINVAL, "has no fence");
	kms_explained(drmSyncobjFDToHandle(kms->fd, kms->fd, &handle), EINVAL, "is no sync object");
	kms_explained(drmSyncobjImportSyncFile(kms->fd, empty, kms->fd), EINVAL, "is no sync file");
	kms_explained(drmSyncobjTransfer(kms->fd, missing, 0, empty, 0, 0), ENOENT, "dst_handle is 999");
	kms_explained(drmSyncobjTransfer(kms->fd, empty, 0, empty, 3, 0), EINVAL, "for point 3 yet");
	kms_explained(drmSyncobjWait(kms->fd, &empty, 1, 0, 0, NULL), EINVAL, "has no fence");
	kms_explained(drmSyncobjWait(kms->fd, &empty, 1, 0, DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT,
				     NULL), ETIME, "the timeout");
	check(kms_last_failure(kms).probe, "a timeout hides the last refusal");
	kms_explained(drmSyncobjReset(kms->fd, &empty, 0), EINVAL, "count_handles is 0");
	kms_explained(drmSyncobjSignal(kms->fd, &missing, 1), ENOENT, "a handle is 999");
	kms_explained(drmSyncobjEventfd(kms->fd, empty, 0, kms->fd, 0), EINVAL, "is no eventfd");
	kms_explained(drmSyncobjEventfd(kms->fd, 0, 0, -1, 0), ENOENT, "handle is 0");
	check(kms_last_failure(kms).probe, "the probe for eventfds hides the last refusal");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(timeline_points_gate_and_follow_a_flip),
		TEST(limits),
		TEST(causes),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
