// SPDX-License-Identifier: GPL-2.0
/*
 * Layers and scalers that CRTCs share. Each CRTC owns a unit of them, and may
 * borrow the unit of a CRTC that is disabled. Use is kept in private state, so
 * that a commit on one CRTC is checked against the others without locking them.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_managed.h>

#include "kms.h"

/**
 * struct vckms_units_state - who uses which unit
 * @base: the core's
 * @used: by CRTC index, a mask of units
 */
struct vckms_units_state {
	struct drm_private_state base;
	u32 used[VCKMS_MAX_OBJECTS];
};

#define to_vckms_units_state(x) container_of(x, struct vckms_units_state, base)

static struct drm_private_state *vckms_units_create_state(struct drm_private_obj *obj)
{
	struct vckms_units_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_private_obj_create_state(obj, &state->base);
	return &state->base;
}

static struct drm_private_state *vckms_units_duplicate_state(struct drm_private_obj *obj)
{
	struct vckms_units_state *state;

	state = kmemdup(to_vckms_units_state(obj->state), sizeof(*state), GFP_KERNEL);
	if (!state)
		return NULL;
	__drm_atomic_helper_private_obj_duplicate_state(obj, &state->base);
	return &state->base;
}

static void vckms_units_destroy_state(struct drm_private_obj *obj, struct drm_private_state *state)
{
	if (state)
		kfree(to_vckms_units_state(state));
}

static const struct drm_private_state_funcs vckms_units_funcs = {
	.atomic_create_state = vckms_units_create_state,
	.atomic_duplicate_state = vckms_units_duplicate_state,
	.atomic_destroy_state = vckms_units_destroy_state,
};

static void vckms_units_release(struct drm_device *drm, void *units)
{
	drm_atomic_private_obj_fini(units);
}

int vckms_units_init(struct vckms_device *device)
{
	struct drm_device *drm = &device->drm;
	bool shared = false;
	struct drm_crtc *crtc;
	int ret;

	drm_for_each_crtc(crtc, drm)
		shared |= !!to_vckms_crtc(crtc)->caps->scalers;
	if (!shared)
		return 0;

	/* Even a failed initialisation leaves the object on the core's list. */
	ret = drm_atomic_private_obj_init(drm, &device->units, &vckms_units_funcs);
	return drmm_add_action_or_reset(drm, vckms_units_release, &device->units) ?: ret;
}

/* Works out the units that a CRTC needs, and checks that their scalers are enough. */
static int vckms_units_claim(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state,
			     u32 *used)
{
	struct drm_crtc *crtc = crtc_state->crtc, *owner;
	struct drm_framebuffer *target = vckms_writeback_buffer(state, crtc);
	const struct drm_plane_state *plane_state;
	u8 scalers[VCKMS_MAX_OBJECTS] = {};
	struct drm_plane *plane;

	*used = 0;
	if (!crtc_state->enable)
		return 0;

	*used = drm_crtc_mask(crtc);
	if (target)
		scalers[crtc->index] = target->width != crtc_state->mode.hdisplay ||
				       target->height != crtc_state->mode.vdisplay;
	drm_atomic_crtc_state_for_each_plane_state(plane, plane_state, crtc_state) {
		unsigned int unit = to_vckms_plane(plane)->unit;

		*used |= BIT(unit);
		scalers[unit] += vckms_plane_scales(plane_state);
	}

	drm_for_each_crtc(owner, state->dev) {
		unsigned int limit = to_vckms_crtc(owner)->caps->scalers;

		if (scalers[owner->index] > limit)
			return vckms_refuse(state->dev, -EINVAL,
					    "CRTC %u needs %u scalers from the unit of CRTC %u, which has %u.",
					    crtc->base.id, scalers[owner->index], owner->base.id,
					    limit);
	}
	return 0;
}

int vckms_units_check(struct drm_atomic_commit *state)
{
	struct vckms_device *device = to_vckms_device(state->dev);
	struct drm_crtc_state *crtc_state;
	struct drm_private_state *private;
	struct drm_crtc *crtc, *other;
	u32 *used;
	int i, ret;

	if (!device->units.funcs)
		return 0;

	private = drm_atomic_get_private_obj_state(state, &device->units);
	if (IS_ERR(private))
		return PTR_ERR(private);
	used = to_vckms_units_state(private)->used;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		ret = vckms_units_claim(state, crtc_state, &used[crtc->index]);
		if (ret)
			return ret;
	}

	drm_for_each_crtc(crtc, state->dev)
		drm_for_each_crtc(other, state->dev)
			if (other != crtc &&
			    used[crtc->index] & used[other->index] & ~drm_crtc_mask(crtc))
				return vckms_refuse(state->dev, -EINVAL,
						    "CRTC %u cannot borrow layers that CRTC %u holds while it is enabled.",
						    crtc->base.id, other->base.id);
	return 0;
}
