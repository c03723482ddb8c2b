// SPDX-License-Identifier: GPL-2.0
/* This file handles the fences of a commit, on a device that can go away at any time. */

#include <linux/dma-fence.h>

#include <drm/drm_drv.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_print.h>
#include <drm/drm_vblank.h>
#include <drm/drm_writeback.h>

#include "kms.h"

/*
 * This is longer than a GPU takes to reset, and shorter than the kernel takes to report a hung
 * task.
 */
#define VCKMS_FENCE_TIMEOUT_S 30

static const char *vckms_fence_driver_name(struct dma_fence *fence)
{
	return KBUILD_MODNAME;
}

static const char *vckms_fence_timeline_name(struct dma_fence *fence)
{
	return "out-fence";
}

static const struct dma_fence_ops vckms_fence_ops = {
	.get_driver_name = vckms_fence_driver_name,
	.get_timeline_name = vckms_fence_timeline_name,
};

/* This relies on the fence having no callback and no state yet, but for its references. */
static void vckms_fence_detach(struct dma_fence *fence)
{
	unsigned int references;

	if (!fence)
		return;

	references = kref_read(&fence->refcount);
	vckms_fence_init_standalone(fence, &vckms_fence_ops, fence->context, fence->seqno);
	while (--references)
		dma_fence_get(fence);
}

/*
 * The core's out-fences use a lock inside the device, and a client that holds
 * one can have that lock taken after the device is freed. So each is given a lock
 * that lasts, after the core has made it and before anybody else can see it.
 */
void vckms_fences_detach(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_crtc_state *crtc_state;
	struct drm_connector *connector;
	struct drm_crtc *crtc;
	int i;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		if (crtc_state->event)
			vckms_fence_detach(crtc_state->event->base.fence);
	for_each_new_connector_in_state(state, connector, conn_state, i)
		if (conn_state->writeback_job)
			vckms_fence_detach(conn_state->writeback_job->out_fence);
}

/*
 * A plane also joins a commit because its CRTC is switched off, as happens when the
 * framebuffer of the primary plane is removed. Its buffer is then never read.
 */
static bool vckms_plane_goes_dark(struct drm_atomic_commit *state,
				  const struct drm_plane_state *new)
{
	return new->crtc && !drm_atomic_get_new_crtc_state(state, new->crtc)->active &&
	       new->fb == drm_atomic_get_old_plane_state(state, new->plane)->fb;
}

/*
 * Takes a plane's explicit and implicit fences away from the helpers, which would
 * wait without end. A sw_sync fence signals only when its owner says so, and that
 * owner may be waiting, unkillably, to remove a framebuffer or the device.
 */
int vckms_fences_take(struct drm_atomic_commit *state, struct drm_plane_state *plane_state)
{
	int ret;

	if (!plane_state->fence && vckms_plane_goes_dark(state, plane_state))
		return 0;

	/* Without a framebuffer, the helper would leak a reference to the in-fence. */
	ret = plane_state->fb ? drm_gem_plane_helper_prepare_fb(plane_state->plane, plane_state) : 0;
	if (!ret)
		swap(to_vckms_plane_state(plane_state)->fence, plane_state->fence);
	return ret;
}

/* Tells the owners of the in-fences by when they must signal to make the next vblank. */
void vckms_fences_set_deadline(struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	ktime_t deadline = KTIME_MAX, next;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	bool fenced = false;
	int i;

	for_each_new_plane_in_state(state, plane, plane_state, i)
		fenced |= !!to_vckms_plane_state(plane_state)->fence;
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		if (fenced && crtc_state->active && !drm_atomic_crtc_needs_modeset(crtc_state) &&
		    !drm_crtc_next_vblank_start(crtc, &next))
			deadline = min(deadline, next);
	if (deadline == KTIME_MAX)
		return;

	for_each_new_plane_in_state(state, plane, plane_state, i)
		if (to_vckms_plane_state(plane_state)->fence)
			dma_fence_set_deadline(to_vckms_plane_state(plane_state)->fence, deadline);
}

static int vckms_fence_wait(struct drm_device *drm, struct dma_fence *fence, bool interruptible,
			    unsigned long deadline)
{
	long ret;

	while (!(ret = dma_fence_wait_timeout(fence, interruptible, HZ / 10))) {
		if (drm_dev_is_unplugged(drm))
			return -ENODEV;
		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
	}
	return min(ret, 0);
}

/**
 * vckms_fences_wait - wait for what vckms_fences_take() took
 * @state: the commit
 * @swapped: it can no longer be interrupted or refused, and goes ahead in any case
 *
 * A commit that is made from a work item goes ahead too. It is the kernel's own, for a
 * removed framebuffer or device, and the core warns if it fails.
 *
 * Return: 0, or for a commit that may fail -ERESTARTSYS, -ENODEV or -ETIMEDOUT.
 */
int vckms_fences_wait(struct drm_atomic_commit *state, bool swapped)
{
	unsigned long deadline = jiffies + secs_to_jiffies(VCKMS_FENCE_TIMEOUT_S);
	bool may_fail = !swapped && !current_work();
	struct drm_plane_state *plane_state;
	struct drm_plane *plane;
	int i, ret;

	for_each_new_plane_in_state(state, plane, plane_state, i) {
		struct vckms_plane_state *own = to_vckms_plane_state(plane_state);

		if (!own->fence)
			continue;

		ret = vckms_fence_wait(state->dev, own->fence, may_fail, deadline);
		dma_fence_put(own->fence);
		own->fence = NULL;

		if (ret == -ETIMEDOUT && may_fail)
			return vckms_refuse(state->dev, ret,
					    "The fence of plane %u did not signal within %u s.",
					    plane->base.id, VCKMS_FENCE_TIMEOUT_S);
		if (ret && may_fail)
			return ret;
		if (ret == -ETIMEDOUT)
			drm_notice(state->dev, "showing plane %u after %u s without its fence\n",
				   plane->base.id, VCKMS_FENCE_TIMEOUT_S);
	}
	return 0;
}
