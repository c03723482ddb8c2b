// SPDX-License-Identifier: GPL-2.0
/*
 * This is the atomic check of async page flips. The core has made sure that such a commit
 * changes only buffers, their fences and colorops. src/composer/tear.c tells how it reaches
 * the screen.
 */

#include <drm/drm_colorop.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "kms.h"

bool vckms_async_takes_format(const struct vckms_plane_caps *caps, u32 fourcc)
{
	const struct drm_format_info *format = drm_format_info(fourcc);

	if (caps->rules.async_not_linear)
		return false;
	return !caps->rules.async_not_planar || !format->is_yuv || format->num_planes == 1;
}

static bool vckms_changes_colorops(struct drm_atomic_commit *state, struct drm_plane *plane)
{
	struct drm_colorop_state *old, *new;
	struct drm_colorop *colorop;
	int i;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i)
		if (vckms_colorop_owner(colorop) == &plane->base && vckms_colorop_changed(old, new))
			return true;
	return false;
}

static int vckms_async_check_plane(struct drm_atomic_commit *state, const struct drm_plane_state *old,
				   const struct drm_plane_state *new, bool tears)
{
	const struct vckms_plane_caps *caps = &to_vckms_plane(new->plane)->caps;
	u8 keeps = tears ? caps->rules.async_keeps : 0;
	struct drm_device *drm = state->dev;
	u32 id = new->plane->base.id;

	if (!old->fb || !new->fb)
		return 0;
	/* For a primary plane, the core does not ask the driver. */
	if (!caps->async_flips && old->fb != new->fb)
		return vckms_refuse(drm, -EINVAL, "Plane %u takes no async flip.", id);

	if (caps->rules.async_not_linear)
		return vckms_forbid(drm, "async_not_linear", -EINVAL,
				    "Plane %u takes no async flip of a linear buffer.", id);
	if (!vckms_async_takes_format(caps, new->fb->format->format))
		return vckms_forbid(drm, "async_not_planar", -EINVAL,
				    "Plane %u takes no async flip in planar YCbCr, such as %p4cc.",
				    id, &new->fb->format->format);
	if (keeps & VCKMS_ASYNC_FORMAT && old->fb->format != new->fb->format)
		return vckms_forbid(drm, "async_keeps", -EINVAL,
				    "An async flip of plane %u must keep the format %p4cc.", id,
				    &old->fb->format->format);
	if (keeps & VCKMS_ASYNC_PITCH && old->fb->pitches[0] != new->fb->pitches[0])
		return vckms_forbid(drm, "async_keeps", -EINVAL,
				    "An async flip of plane %u must keep the pitch of %u bytes.",
				    id, old->fb->pitches[0]);
	if (keeps & VCKMS_ASYNC_COLOROPS && vckms_changes_colorops(state, new->plane))
		return vckms_forbid(drm, "async_keeps", -EINVAL,
				    "An async flip of plane %u cannot change its colorops.", id);
	return 0;
}

static int vckms_async_check_crtc(struct drm_atomic_commit *state, const struct drm_crtc_state *old,
				  struct drm_crtc_state *new)
{
	const struct vckms_crtc_rules *rules = &to_vckms_crtc(new->crtc)->caps.rules;
	bool tears = old->async_flip || !rules->first_async_waits;
	struct drm_plane_state *old_plane, *new_plane;
	struct drm_plane *plane;
	int i, ret;

	if (rules->async_planes_only && !new->active)
		return vckms_forbid(state->dev, "async_planes_only", -EINVAL,
				    "CRTC %u is off, and so takes no async flip.",
				    new->crtc->base.id);

	for_each_oldnew_plane_in_state(state, plane, old_plane, new_plane, i) {
		if (rules->async_excludes_modeset && state->allow_modeset &&
		    new_plane->crtc == new->crtc && plane->type != DRM_PLANE_TYPE_CURSOR)
			return vckms_forbid(state->dev, "async_excludes_modeset", -EINVAL,
					    "An async flip of plane %u cannot have ALLOW_MODESET.",
					    plane->base.id);
		if (rules->async_planes_only && plane->possible_crtcs & drm_crtc_mask(new->crtc) &&
		    (!to_vckms_plane(plane)->caps.async_flips || !new_plane->fb))
			return vckms_forbid(state->dev, "async_planes_only", -EINVAL,
					    "Plane %u cannot be named in an async flip of CRTC %u, even to leave it as it is.",
					    plane->base.id, new->crtc->base.id);
		ret = new_plane->crtc == new->crtc ?
		      vckms_async_check_plane(state, old_plane, new_plane, tears) : 0;
		if (ret)
			return ret;
	}
	to_vckms_crtc_state(new)->tears = tears;
	return 0;
}

/* This check must run before the driver adds planes of its own to the commit. */
int vckms_async_check(struct drm_atomic_commit *state)
{
	struct drm_crtc_state *old, *new;
	struct drm_crtc *crtc;
	int i, ret;

	for_each_oldnew_crtc_in_state(state, crtc, old, new, i) {
		ret = new->async_flip ? vckms_async_check_crtc(state, old, new) : 0;
		if (ret)
			return ret;
	}
	return 0;
}
