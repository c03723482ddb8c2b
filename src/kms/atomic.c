// SPDX-License-Identifier: GPL-2.0
/*
 * A commit passes through the driver in three steps. The check refuses but builds nothing, the
 * preparation does all that can fail, and the tail hands frames to the composers.
 */

#include <linux/dma-fence.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_modeset_helper_vtables.h>

#include "kms.h"

/* Refuses a commit because the @kind of object numbered @id could not map its buffer. */
int vckms_refuse_buffer(struct drm_framebuffer *fb, int error, const char *kind, u32 id)
{
	return vckms_refuse(fb->dev, error, "Framebuffer %u of %s %u cannot be mapped%s.",
			    fb->base.id, kind, id,
			    error == -ENOMEM ? ": too little memory is left" : " as system memory");
}

static const char *vckms_modeset_cause(const struct drm_crtc_state *state)
{
	if (state->active_changed)
		return "to change ACTIVE";
	if (state->mode_changed)
		return "to change its mode";
	return "to change its connectors, or their \"max bpc\", \"color format\" or \"link-status\"";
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

	ret = vckms_docks_refuse_gone(state) ?: vckms_connectors_check_modeset(state) ?:
	      vckms_routing_add_moved(state);
	if (ret)
		return ret;

	ret = drm_atomic_helper_check_modeset(drm, state);
	if (ret == -EINVAL)
		vckms_routing_refuse(state);
	if (ret)
		return ret;

	vckms_writeback_avoid_modeset(state);
	if (state->allow_modeset)
		return 0;

	/* The core would refuse the modeset next, without giving a reason. */
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		if (drm_atomic_crtc_needs_modeset(crtc_state) && !vckms_modeset_is_seamless(state, crtc))
			return vckms_refuse(drm, -EINVAL,
					    "CRTC %u needs a modeset %s, but ALLOW_MODESET is not set.",
					    crtc->base.id, vckms_modeset_cause(crtc_state));
	return 0;
}

/* Returns a mask of the CRTCs that a commit has a state for. */
u32 vckms_crtcs_in(struct drm_atomic_commit *state)
{
	struct drm_crtc_state *crtc_state;
	struct drm_crtc *crtc;
	u32 mask = 0;
	int i;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		mask |= drm_crtc_mask(crtc);
	return mask;
}

/*
 * If a commit allows no modeset, the core refuses a seamless one too, and warns if the driver has
 * added a CRTC, as it must for some changes of colorops. This relies on the
 * core reading allow_modeset for both only after the driver's check. The flag permits nothing else
 * by now, since vckms_check_modeset() has refused what it would forbid. It must be set last,
 * because it survives a retry after EDEADLK.
 */
static void vckms_overrule_allow_modeset(struct drm_atomic_commit *state, bool gained_crtc)
{
	struct drm_crtc_state *crtc_state;
	struct drm_crtc *crtc;
	int i;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		if (gained_crtc || drm_atomic_crtc_needs_modeset(crtc_state))
			state->allow_modeset = true;
}

int vckms_atomic_check(struct drm_atomic_commit *state)
{
	u32 named_crtcs = vckms_crtcs_in(state);
	struct drm_device *drm = state->dev;
	bool gained_crtc;
	int ret;

	ret = vckms_async_check(state) ?: vckms_pipelines_add_owners(state) ?:
	      vckms_standin_check_rules(state);
	if (ret)
		return ret;
	gained_crtc = vckms_crtcs_in(state) != named_crtcs;

	ret = vckms_check_modeset(drm, state) ?:
	      vckms_links_check(state) ?:
	      vckms_color_add_planes(state) ?:
	      drm_atomic_helper_check_planes(drm, state) ?:
	      vckms_cursors_check(state) ?:
	      vckms_connectors_check(state) ?:
	      vckms_units_check(state) ?:
	      vckms_pipelines_check(state);
	if (ret)
		return ret;

	vckms_overrule_allow_modeset(state, gained_crtc);
	if (state->legacy_cursor_update)
		state->async_update = !drm_atomic_helper_async_check(drm, state);
	return 0;
}

/*
 * What the preparation makes belongs to the new states, and is freed with them if the commit
 * fails.
 */
static int vckms_atomic_prepare(struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i, ret;

	vckms_fences_detach(state);
	vckms_pipelines_note_use(state);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		ret = vckms_crtc_prepare(state, crtc_state);
		if (ret)
			return ret;
	}
	for_each_new_plane_in_state(state, plane, plane_state, i) {
		ret = vckms_frame_plane_prepare(state, plane_state);
		if (!ret && !state->async_update)
			ret = vckms_fences_take(state, plane_state);
		if (ret)
			return ret;
	}
	vckms_fences_set_deadline(state);
	return 0;
}

static bool vckms_flip_is_pending(struct drm_crtc_commit *commit)
{
	return commit && !completion_done(&commit->flip_done);
}

/* Returns an object of a commit that an earlier commit has yet to show, or NULL. */
static struct drm_mode_object *vckms_find_pending(struct drm_atomic_commit *state)
{
	struct drm_connector_state *conn_state;
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_connector *connector;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i;

	for_each_old_crtc_in_state(state, crtc, crtc_state, i)
		if (vckms_flip_is_pending(crtc_state->commit))
			return &crtc->base;
	for_each_old_connector_in_state(state, connector, conn_state, i)
		if (vckms_flip_is_pending(conn_state->commit))
			return &connector->base;
	for_each_old_plane_in_state(state, plane, plane_state, i)
		if (vckms_flip_is_pending(plane_state->commit))
			return &plane->base;
	return NULL;
}

int vckms_atomic_commit(struct drm_atomic_commit *state, bool nonblock)
{
	/* By the time that the helpers have refused the commit, the flip may be over. */
	struct drm_mode_object *pending = nonblock ? vckms_find_pending(state) : NULL;
	int ret = vckms_atomic_prepare(state);

	if (!ret && !nonblock)
		ret = vckms_fences_wait(state, false);
	if (ret)
		return ret;

	ret = drm_atomic_helper_commit(state->dev, state, nonblock);
	if (ret == -EBUSY && pending)
		vckms_refuse(state->dev, ret,
			     "%s has a flip pending; a commit that does not block must wait for that flip's event.",
			     vckms_object_name(pending).text);
	return ret;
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
	vckms_requests_of(drm)->hooks->commit_ready(state);

	since = jiffies;
	for_each_new_crtc_in_state(state, crtc, new_state, i)
		to_vckms_crtc_state(new_state)->tail_began = since;

	drm_atomic_helper_commit_modeset_disables(drm, state);
	drm_atomic_helper_commit_modeset_enables(drm, state);
	drm_atomic_helper_commit_planes(drm, state, 0);
	vckms_protection_commit(state);
	drm_atomic_helper_commit_hw_done(state);

	/* The new states may be gone by now; hw_done moved their commits to the old ones. */
	for_each_old_crtc_in_state(state, crtc, old_state, i)
		vckms_composer_wait_for_flip(&to_vckms_crtc(crtc)->composer,
					     &old_state->commit->flip_done, since);
	drm_atomic_helper_wait_for_flip_done(drm, state);
	dma_fence_end_signalling(signalling);

	drm_atomic_helper_cleanup_planes(drm, state);
}

const struct drm_mode_config_helper_funcs vckms_mode_config_helpers = {
	.atomic_commit_tail = vckms_atomic_commit_tail,
};
