// SPDX-License-Identifier: GPL-2.0
/* These functions find why the core refuses an atomic state before the driver's check sees it. */

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_writeback.h>

#include "explain.h"

int vckms_explain_format(struct vckms_call *call, struct drm_plane *plane,
			 const struct drm_framebuffer *fb)
{
	if (drm_plane_has_format(plane, fb->format->format, fb->modifier))
		return 0;
	if (fb->modifier)
		return vckms_because(call, -EINVAL,
				     "Plane %u: framebuffer %u is in %p4cc with the modifier %#llx, which the plane's IN_FORMATS lacks.",
				     plane->base.id, fb->base.id, &fb->format->format, fb->modifier);

	vckms_because(call, -EINVAL, "Plane %u: framebuffer %u is in %p4cc, but the plane takes only ",
		      plane->base.id, fb->base.id, &fb->format->format);
	for (unsigned int i = 0; i < plane->format_count; i++) {
		if (!vckms_has_room(call, plane->format_count - i))
			break;
		vckms_append(call, "%s%s%s", i ? ", " : "",
			     vckms_format_name(plane->format_types[i]).text,
			     vckms_plane_takes(plane, plane->format_types[i], fb->modifier) ? "" :
			     " in AFBC");
	}
	vckms_append(call, ".");
	return -EINVAL;
}

/* Formats a 16.16 number in pixels, with as many decimals as tell it from a whole number. */
static struct vckms_name vckms_pixels(u32 value)
{
	struct vckms_name name;

	snprintf(name.text, sizeof(name.text), value & U16_MAX ? "%u.%05u" : "%u", value >> 16,
		 (value & U16_MAX) * 3125 >> 11);
	return name;
}

int vckms_explain_source(struct vckms_call *call, const struct drm_plane_state *state)
{
	const struct drm_framebuffer *fb = state->fb;

	if ((u64)state->src_x + state->src_w <= fb->width << 16 &&
	    (u64)state->src_y + state->src_h <= fb->height << 16)
		return 0;

	return vckms_because(call, -ENOSPC,
			     "Plane %u: the source rectangle is %sx%s pixels at %s,%s, but must lie within framebuffer %u of %ux%u.",
			     state->plane->base.id, vckms_pixels(state->src_w).text,
			     vckms_pixels(state->src_h).text, vckms_pixels(state->src_x).text,
			     vckms_pixels(state->src_y).text, fb->base.id, fb->width, fb->height);
}

static int vckms_explain_route(struct vckms_call *call, const struct drm_plane_state *state)
{
	struct drm_plane *plane = state->plane;
	struct drm_crtc *crtc;

	if (plane->possible_crtcs & drm_crtc_mask(state->crtc))
		return 0;

	vckms_because(call, -EINVAL, "Plane %u: CRTC_ID is %u, but the plane can be only on CRTC",
		      plane->base.id, state->crtc->base.id);
	drm_for_each_crtc(crtc, call->drm)
		if (plane->possible_crtcs & drm_crtc_mask(crtc))
			vckms_append(call, "%s %u",
				     plane->possible_crtcs & (drm_crtc_mask(crtc) - 1) ? " or" : "",
				     crtc->base.id);
	vckms_append(call, ".");
	return -EINVAL;
}

int vckms_explain_destination(struct vckms_call *call, const struct drm_plane_state *state)
{
	if (state->crtc_w <= INT_MAX && (s64)state->crtc_x + state->crtc_w <= INT_MAX &&
	    state->crtc_h <= INT_MAX && (s64)state->crtc_y + state->crtc_h <= INT_MAX)
		return 0;

	return vckms_because(call, -ERANGE,
			     "Plane %u: the destination is %ux%u at %d,%d, but its size and its edges must not exceed %d.",
			     state->plane->base.id, state->crtc_w, state->crtc_h, state->crtc_x,
			     state->crtc_y, INT_MAX);
}

/* Explains a plane that has a CRTC and a framebuffer. The legacy ioctls make the same checks. */
int vckms_explain_plane(struct vckms_call *call, const struct drm_plane_state *state)
{
	return vckms_explain_route(call, state) ?:
	       vckms_explain_format(call, state->plane, state->fb) ?:
	       vckms_explain_destination(call, state) ?:
	       vckms_explain_source(call, state);
}

static int vckms_explain_damage(struct vckms_call *call, const struct drm_plane_state *state)
{
	const struct drm_property_blob *blob = state->fb_damage_clips;
	const struct drm_framebuffer *fb = state->fb;

	for (size_t i = 0; blob && i < blob->length / sizeof(struct drm_mode_rect); i++) {
		const struct drm_mode_rect *clip = (const struct drm_mode_rect *)blob->data + i;

		/* The core compares pixels with the framebuffer's size in 16.16. */
		if (clip->x1 >= 0 && clip->x1 < clip->x2 && clip->x2 <= fb->width << 16 &&
		    clip->y1 >= 0 && clip->y1 < clip->y2 && clip->y2 <= fb->height << 16)
			continue;
		return vckms_because(call, -EINVAL,
				     "Plane %u: rectangle %zu of FB_DAMAGE_CLIPS goes from %d,%d to %d,%d, but must not be empty or leave framebuffer %u of %ux%u.",
				     state->plane->base.id, i, clip->x1, clip->y1, clip->x2, clip->y2,
				     fb->base.id, fb->width, fb->height);
	}
	return 0;
}

static int vckms_explain_plane_state(struct vckms_call *call, const struct drm_plane_state *old,
				     const struct drm_plane_state *new)
{
	u32 id = new->plane->base.id;
	int ret;

	if (!new->crtc != !new->fb)
		return vckms_because(call, -EINVAL,
				     "Plane %u: FB_ID is %u and CRTC_ID is %u, but a plane needs both a framebuffer and a CRTC, or neither.",
				     id, new->fb ? new->fb->base.id : 0,
				     new->crtc ? new->crtc->base.id : 0);
	if (!new->crtc)
		return 0;

	ret = vckms_explain_plane(call, new) ?: vckms_explain_damage(call, new);
	if (!ret && old->crtc && old->crtc != new->crtc)
		return vckms_because(call, -EINVAL,
				     "Plane %u: CRTC_ID is %u, but the plane is on CRTC %u and must first be switched off in a commit of its own.",
				     id, new->crtc->base.id, old->crtc->base.id);
	return ret;
}

static int vckms_explain_writeback(struct vckms_call *call, struct drm_atomic_commit *state,
				   const struct drm_connector_state *new)
{
	const struct drm_writeback_job *job = new->writeback_job;
	struct vckms_name name = vckms_object_name(&new->connector->base);

	if (!job->fb && job->out_fence)
		return vckms_because(call, -EINVAL,
				     "%s: WRITEBACK_OUT_FENCE_PTR is set, but WRITEBACK_FB_ID is 0.",
				     name.text);
	if (job->fb && !new->crtc)
		return vckms_because(call, -EINVAL,
				     "%s: WRITEBACK_FB_ID is %u, but CRTC_ID is 0, and writeback needs a CRTC.",
				     name.text, job->fb->base.id);
	if (job->fb && !drm_atomic_get_new_crtc_state(state, new->crtc)->active)
		return vckms_because(call, -EINVAL,
				     "%s: WRITEBACK_FB_ID is %u, but CRTC %u is off, and writeback needs ACTIVE.",
				     name.text, job->fb->base.id, new->crtc->base.id);
	return 0;
}

/* Returns whether the core's failure to lock or copy a CRTC's state left @new without it. */
static bool vckms_lacks_crtc(struct drm_atomic_commit *state, const struct drm_connector_state *new)
{
	return new->crtc && !drm_atomic_get_new_crtc_state(state, new->crtc);
}

/* @state may be built only in part. Its objects are locked. */
int vckms_explain_state(struct vckms_call *call, struct drm_atomic_commit *state)
{
	struct drm_plane_state *old_plane, *new_plane;
	struct drm_crtc_state *old_crtc, *new_crtc;
	struct drm_connector_state *conn_state;
	struct drm_connector *connector;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i, ret = 0;

	call->n_crtcs = 0;
	call->inactive_crtcs = 0;
	for_each_oldnew_plane_in_state(state, plane, old_plane, new_plane, i)
		ret = ret ?: vckms_explain_plane_state(call, old_plane, new_plane);

	for_each_oldnew_crtc_in_state(state, crtc, old_crtc, new_crtc, i) {
		call->n_crtcs++;
		if (!old_crtc->active && !new_crtc->active)
			call->inactive_crtcs |= drm_crtc_mask(crtc);
		if (!new_crtc->active && vckms_call_is(call, DRM_IOCTL_MODE_PAGE_FLIP))
			return vckms_because(call, -EINVAL, "CRTC %u is off, and so cannot flip.",
					     crtc->base.id);
		if (!ret && new_crtc->active && !new_crtc->enable)
			ret = vckms_because(call, -EINVAL,
					    "CRTC %u: ACTIVE is 1, but MODE_ID is 0, and a CRTC needs a mode to be on.",
					    crtc->base.id);
	}

	for_each_new_connector_in_state(state, connector, conn_state, i)
		if (!ret && conn_state->writeback_job && !vckms_lacks_crtc(state, conn_state))
			ret = vckms_explain_writeback(call, state, conn_state);

	/* A legacy modeset chooses its encoders before the check. */
	if (!ret && vckms_call_is(call, DRM_IOCTL_MODE_SETCRTC))
		ret = vckms_routing_refuse(state);
	return ret;
}
