// SPDX-License-Identifier: GPL-2.0
/*
 * A commit's way through the driver: the check refuses and builds nothing, the
 * preparation does all that can fail, and the tail hands frames to the composers.
 */

#include <linux/cleanup.h>
#include <linux/dma-fence.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_print.h>

#include "kms.h"

/* Records the sentence that debugfs gives for a refused request, and returns @error. */
int vckms_refuse(struct drm_device *drm, int error, const char *format, ...)
{
	struct vckms_device *device = to_vckms_device(drm);
	va_list args;

	guard(mutex)(&device->refusal_lock);

	va_start(args, format);
	vsnprintf(device->refusal, sizeof(device->refusal), format, args);
	va_end(args);
	drm_dbg_atomic(drm, "%s\n", device->refusal);
	return error;
}

/* For a buffer that the @kind of object numbered @id could not map. */
int vckms_refuse_buffer(struct drm_framebuffer *fb, int error, const char *kind, u32 id)
{
	return vckms_refuse(fb->dev, error,
			    "Framebuffer %u of %s %u cannot be mapped as system memory.",
			    fb->base.id, kind, id);
}

static int vckms_check_modeset(struct drm_device *drm, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *crtc_state;
	struct drm_crtc *crtc;
	int i, ret;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		ret = vckms_crtc_check_mode(crtc_state);
		if (ret)
			return ret;
	}

	ret = vckms_connectors_check_modeset(state) ?: vckms_routing_add_moved(state);
	if (ret)
		return ret;

	ret = drm_atomic_helper_check_modeset(drm, state);
	if (ret == -EINVAL)
		return vckms_refuse(drm, ret,
				    "The connectors cannot be routed to their CRTCs through the encoders.");
	if (ret)
		return ret;

	vckms_writeback_spare_modeset(state);
	if (state->allow_modeset)
		return 0;

	/* The core would refuse this next, without a word. */
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		if (drm_atomic_crtc_needs_modeset(crtc_state))
			return vckms_refuse(drm, -EINVAL,
					    "CRTC %u needs a modeset, but ALLOW_MODESET is not set.",
					    crtc->base.id);
	return 0;
}

static int vckms_atomic_check(struct drm_device *drm, struct drm_atomic_commit *state)
{
	int ret = vckms_check_modeset(drm, state) ?:
		  vckms_color_add_planes(state) ?:
		  drm_atomic_helper_check_planes(drm, state) ?:
		  vckms_connectors_check(state) ?:
		  vckms_units_check(state);

	if (!ret && state->legacy_cursor_update)
		state->async_update = !drm_atomic_helper_async_check(drm, state);
	return ret;
}

/* What this makes belongs to the new states, and goes with them if the commit fails. */
static int vckms_atomic_prepare(struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i, ret;

	vckms_fences_detach(state);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		ret = vckms_crtc_prepare(state, crtc_state);
		if (ret)
			return ret;
	}
	for_each_new_plane_in_state(state, plane, plane_state, i) {
		ret = vckms_surface_prepare(state, plane_state);
		if (!ret && !state->async_update)
			ret = vckms_fences_take(state, plane_state);
		if (ret)
			return ret;
	}
	return 0;
}

static int vckms_atomic_commit(struct drm_device *drm, struct drm_atomic_commit *state,
			       bool nonblock)
{
	int ret = vckms_atomic_prepare(state);

	if (!ret && !nonblock)
		ret = vckms_fences_wait(state, false);
	return ret ?: drm_atomic_helper_commit(drm, state, nonblock);
}

static void vckms_atomic_commit_tail(struct drm_atomic_commit *state)
{
	bool signalling = dma_fence_begin_signalling();
	struct drm_device *drm = state->dev;
	struct drm_crtc_state *old_state, *new_state;
	struct drm_crtc *crtc;
	unsigned long since;
	int i;

	vckms_fences_wait(state, true);

	since = jiffies;
	for_each_new_crtc_in_state(state, crtc, new_state, i)
		to_vckms_crtc_state(new_state)->tail_began = since;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	drm_atomic_helper_commit_hw_done(state);

	/* The new states may be gone by now; hw_done moved their commits to the old ones. */
	for_each_old_crtc_in_state(state, crtc, old_state, i)
		vckms_composer_wait_for_flip(&to_vckms_crtc(crtc)->composer,
					     &old_state->commit->flip_done, since);
	drm_atomic_helper_wait_for_flip_done(drm, state);
	dma_fence_end_signalling(signalling);

	drm_atomic_helper_cleanup_planes(drm, state);
}

const struct drm_mode_config_funcs vckms_mode_config_funcs = {
	.fb_create = vckms_framebuffer_create,
	.atomic_check = vckms_atomic_check,
	.atomic_commit = vckms_atomic_commit,
};

const struct drm_mode_config_helper_funcs vckms_mode_config_helpers = {
	.atomic_commit_tail = vckms_atomic_commit_tail,
};
