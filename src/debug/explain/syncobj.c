// SPDX-License-Identifier: GPL-2.0
/*
 * These functions find why the core refuses an ioctl on sync objects, and stop two requests
 * that it must not see.
 */

#include <linux/dma-fence-chain.h>
#include <linux/sync_file.h>
#include <linux/uaccess.h>

#include <drm/drm_drv.h>
#include <drm/drm_syncobj.h>
#include <uapi/vckms.h>

#include "explain.h"

#define VCKMS_WAIT_FLAGS (DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT | \
			  DRM_SYNCOBJ_WAIT_FLAGS_WAIT_DEADLINE)

/**
 * struct vckms_syncobj_list - the arguments of an ioctl that takes several sync objects
 * @handles: the user address of the handles
 * @points: the address of their timeline points, or 0
 * @count: how many handles there are
 * @flags: the ioctl's flags; padding counts as flags
 * @known_flags: the flags that the ioctl can have
 * @waits: the ioctl waits for the sync objects
 */
struct vckms_syncobj_list {
	u64 handles, points;
	u32 count, flags, known_flags;
	bool waits;
};

static struct vckms_syncobj_list vckms_syncobj_list_of(const struct vckms_call *call)
{
	const struct drm_syncobj_timeline_array *points = &call->argument.syncobj_points;
	const struct drm_syncobj_timeline_wait *timeline = &call->argument.timeline_wait;
	const struct drm_syncobj_array *array = &call->argument.syncobj_array;
	const struct drm_syncobj_wait *wait = &call->argument.syncobj_wait;

	if (vckms_call_is(call, DRM_IOCTL_SYNCOBJ_WAIT))
		return (struct vckms_syncobj_list) {
			wait->handles, 0, wait->count_handles, wait->flags, VCKMS_WAIT_FLAGS, true
		};
	if (vckms_call_is(call, DRM_IOCTL_SYNCOBJ_TIMELINE_WAIT))
		return (struct vckms_syncobj_list) {
			timeline->handles, timeline->points, timeline->count_handles, timeline->flags,
			VCKMS_WAIT_FLAGS | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE, true
		};
	if (vckms_call_is(call, DRM_IOCTL_SYNCOBJ_RESET) ||
	    vckms_call_is(call, DRM_IOCTL_SYNCOBJ_SIGNAL))
		return (struct vckms_syncobj_list) {
			array->handles, 0, array->count_handles, array->pad
		};
	return (struct vckms_syncobj_list) {
		points->handles, points->points, points->count_handles, points->flags,
		vckms_call_is(call, DRM_IOCTL_SYNCOBJ_QUERY) ? DRM_SYNCOBJ_QUERY_FLAGS_LAST_SUBMITTED : 0
	};
}

/* The core allocates for as many handles as a client names, and warns if that is too much. */
int vckms_precheck_syncobj_list(struct vckms_call *call)
{
	u32 count = vckms_syncobj_list_of(call).count;

	if (count <= VCKMS_MAX_SYNCOBJS || !drm_core_check_feature(call->drm, DRIVER_SYNCOBJ))
		return 0;
	return vckms_because(call, -EINVAL, "%s: count_handles is %u, but the limit is %u.",
			     vckms_call_name(call), count, VCKMS_MAX_SYNCOBJS);
}

/* The core warns if it puts the fence of one timeline point into another without unwrapping it. */
int vckms_precheck_syncobj_import(struct vckms_call *call)
{
	const u32 to_timeline = DRM_SYNCOBJ_FD_TO_HANDLE_FLAGS_IMPORT_SYNC_FILE |
				DRM_SYNCOBJ_FD_TO_HANDLE_FLAGS_TIMELINE;
	const struct drm_syncobj_handle *import = &call->argument.syncobj_fd;
	struct dma_fence *fence;
	bool is_point;

	if (import->flags != to_timeline || !import->point ||
	    !drm_core_check_feature(call->drm, DRIVER_SYNCOBJ))
		return 0;
	fence = sync_file_get_fence(import->fd);
	is_point = fence && dma_fence_is_chain(fence);
	dma_fence_put(fence);
	if (!is_point)
		return 0;
	return vckms_because(call, -EINVAL,
			     "SYNCOBJ_FD_TO_HANDLE: sync file %d holds a timeline point, which only SYNCOBJ_TRANSFER can put on another timeline.",
			     import->fd);
}

static int vckms_explain_pad(struct vckms_call *call, u32 pad)
{
	if (!pad)
		return 0;
	return vckms_because(call, -EINVAL, "%s: pad is %#x, but must be 0.", vckms_call_name(call),
			     pad);
}

static int vckms_explain_syncobj(struct vckms_call *call, int error, const char *field, u32 handle)
{
	struct drm_syncobj *syncobj = drm_syncobj_find(call->file, handle);

	if (!syncobj)
		return vckms_because(call, error, "%s is %u, but the client has no such sync object.",
				     vckms_role(call, field).text, handle);
	drm_syncobj_put(syncobj);
	return 0;
}

/* A client may ask in order to learn whether the work has been submitted. */
static int vckms_explain_no_fence(struct vckms_call *call, u32 handle, u64 point)
{
	struct dma_fence *fence;

	if (!drm_syncobj_find_fence(call->file, handle, point, 0, &fence)) {
		dma_fence_put(fence);
		return 0;
	}
	call->record.probe = true;
	return vckms_because(call, call->record.error == -ETIME ? -ETIME : -EINVAL,
			     "%s: sync object %u has no fence for point %llu yet.",
			     vckms_call_name(call), handle, point);
}

int vckms_explain_syncobj_list(struct vckms_call *call)
{
	struct vckms_syncobj_list list = vckms_syncobj_list_of(call);
	const u32 __user *handles = u64_to_user_ptr(list.handles);
	const u64 __user *points = u64_to_user_ptr(list.points);
	int error = call->record.error, ret;
	u64 point = 0;
	u32 handle;

	if (vckms_explain_flags(call, list.flags, list.known_flags))
		return -EINVAL;
	if (!list.count)
		return vckms_because(call, -EINVAL, "%s: count_handles is 0.", vckms_call_name(call));
	if (error == -ETIME) {
		call->record.probe = true;
		return vckms_because(call, error, "%s: the timeout came before the fences.",
				     vckms_call_name(call));
	}

	for (u32 i = 0; i < list.count; i++) {
		if (get_user(handle, handles + i) || (points && error == -EINVAL &&
						      get_user(point, points + i)))
			return 0;
		ret = vckms_explain_syncobj(call, -ENOENT, "a handle", handle);
		if (!ret && list.waits && error == -EINVAL)
			ret = vckms_explain_no_fence(call, handle, point);
		if (ret)
			return ret;
	}
	return 0;
}

int vckms_explain_syncobj_create(struct vckms_call *call)
{
	return vckms_explain_flags(call, call->argument.syncobj_create.flags,
				   DRM_SYNCOBJ_CREATE_SIGNALED);
}

int vckms_explain_syncobj_destroy(struct vckms_call *call)
{
	const struct drm_syncobj_destroy *destroy = &call->argument.syncobj_destroy;

	return vckms_explain_pad(call, destroy->pad) ?:
	       vckms_explain_syncobj(call, -EINVAL, "handle", destroy->handle);
}

/* The flags have the same values in both directions. */
int vckms_explain_syncobj_fd(struct vckms_call *call)
{
	const struct drm_syncobj_handle *args = &call->argument.syncobj_fd;
	bool sync_file = args->flags & DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE;
	bool timeline = args->flags & DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_TIMELINE;

	if (vckms_explain_pad(call, args->pad) ||
	    vckms_explain_flags(call, args->flags, DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE |
						   DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_TIMELINE))
		return -EINVAL;
	if (!sync_file && args->point)
		return vckms_because(call, -EINVAL, "%s: point is %llu, but only a sync file has one.",
				     vckms_call_name(call), args->point);

	if (vckms_call_is(call, DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD))
		return vckms_explain_syncobj(call, sync_file ? -ENOENT : -EINVAL, "handle",
					     args->handle) ?:
		       sync_file ? vckms_explain_no_fence(call, args->handle,
							  timeline ? args->point : 0) : 0;

	/* With all else in order, the descriptor is the only cause of EINVAL. */
	if (call->record.error == -EINVAL)
		return vckms_because(call, -EINVAL, "%s: fd is %d, which is no %s.",
				     vckms_call_name(call), args->fd,
				     sync_file ? "sync file" : "sync object");
	return sync_file ? vckms_explain_syncobj(call, -ENOENT, "handle", args->handle) : 0;
}

int vckms_explain_syncobj_transfer(struct vckms_call *call)
{
	const struct drm_syncobj_transfer *transfer = &call->argument.syncobj_transfer;
	int ret = vckms_explain_pad(call, transfer->pad);

	/* Kernels differ in whether they look at the flags or the source first. */
	if (!ret && call->record.error == -ENOENT)
		return vckms_explain_syncobj(call, -ENOENT, "dst_handle", transfer->dst_handle) ?:
		       vckms_explain_syncobj(call, -ENOENT, "src_handle", transfer->src_handle);
	return ret ?:
	       vckms_explain_flags(call, transfer->flags, DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT) ?:
	       vckms_explain_no_fence(call, transfer->src_handle, transfer->src_point);
}

int vckms_explain_syncobj_eventfd(struct vckms_call *call)
{
	const struct drm_syncobj_eventfd *args = &call->argument.syncobj_eventfd;
	int error = call->record.error, ret;

	ret = vckms_explain_flags(call, args->flags, DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE) ?:
	      vckms_explain_pad(call, args->pad) ?:
	      vckms_explain_syncobj(call, -ENOENT, "handle", args->handle);
	/* Compositors name the handle 0 to learn whether the kernel has this ioctl. */
	call->record.probe = ret == -ENOENT && !args->handle;
	if (ret || (error != -EBADF && error != -EINVAL))
		return ret;
	return vckms_because(call, error, "SYNCOBJ_EVENTFD: fd is %d, which is no eventfd.", args->fd);
}
