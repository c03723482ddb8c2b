// SPDX-License-Identifier: GPL-2.0
/*
 * Out-fences that can outlive their device.
 *
 * The core's CRTC and writeback fences use a lock inside the device, and a
 * client that holds one can have that lock taken after the device is freed.
 * Devices come and go here, so each fence is given a lock of its own, after the
 * core has made it and before anybody else can see it.
 */

#include <linux/dma-fence.h>

#include <drm/drm_vblank.h>
#include <drm/drm_writeback.h>

#include "kms.h"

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

static void vckms_fence_detach(struct dma_fence *fence)
{
	unsigned int references;

	if (!fence)
		return;

	references = kref_read(&fence->refcount);
	dma_fence_init(fence, &vckms_fence_ops, NULL, fence->context, fence->seqno);
	while (--references)
		dma_fence_get(fence);
}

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
