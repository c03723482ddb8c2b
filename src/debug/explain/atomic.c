// SPDX-License-Identifier: GPL-2.0
/* These functions find why the core refuses the atomic ioctl. */

#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "explain.h"

/**
 * struct vckms_fence_use - which objects a commit has given fences so far
 * @planes: a mask of those with an IN_FENCE_FD
 * @crtcs: a mask of those with an OUT_FENCE_PTR
 */
struct vckms_fence_use {
	u32 planes, crtcs;
};

static int vckms_read_element(struct vckms_call *call, void *element, size_t size, const char *name,
			      u64 array, u32 index)
{
	if (!copy_from_user(element, u64_to_user_ptr(array) + (size_t)index * size, size))
		return 0;
	return vckms_because(call, -EFAULT,
			     "ATOMIC: %s is %#llx, but the process cannot read element %u there.", name,
			     array, index);
}

/**
 * vckms_visit_settings - go through the arrays of an atomic ioctl
 * @call: that ioctl
 * @visit: gets each object by itself, and then with each of its properties
 * @context: for @visit
 *
 * The client may have changed the arrays since the core read them.
 *
 * Return: the first result of @visit that is not 0; or -EFAULT, -EINTR or 0.
 */
int vckms_visit_settings(struct vckms_call *call, vckms_visit_fn *visit, void *context)
{
	const struct drm_mode_atomic *atomic = &call->argument.atomic;
	u32 count = 0, next = 0;
	int ret = 0;

	for (u32 i = 0; !ret && i < atomic->count_objs; i++) {
		struct vckms_setting setting = { .empty = true };

		ret = vckms_read_element(call, &setting.object, sizeof(u32), "objs_ptr",
					 atomic->objs_ptr, i) ?:
		      visit(call, &setting, context) ?:
		      vckms_read_element(call, &count, sizeof(u32), "count_props_ptr",
					 atomic->count_props_ptr, i);

		for (setting.empty = false; !ret && count--; next++) {
			ret = vckms_read_element(call, &setting.property, sizeof(u32), "props_ptr",
						 atomic->props_ptr, next);
			if (ret)
				return ret;

			/* The core looks for the property before it reads the value. */
			setting.no_value = vckms_read_element(call, &setting.value, sizeof(u64),
							      "prop_values_ptr",
							      atomic->prop_values_ptr, next);
			ret = visit(call, &setting, context) ?: setting.no_value ? -EFAULT : 0;
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return ret;
}

/*
 * Returns whether a value differs from the one that a property of a plane, CRTC or connector
 * has.
 */
static bool vckms_setting_changes(struct drm_mode_object *object, struct drm_property *property,
				  u64 value)
{
	struct drm_mode_config *config = &property->dev->mode_config;
	struct drm_modeset_lock *lock = &config->connection_mutex;
	u64 present;

	if (object->type == DRM_MODE_OBJECT_PLANE)
		lock = &obj_to_plane(object)->mutex;
	else if (object->type == DRM_MODE_OBJECT_CRTC)
		lock = &obj_to_crtc(object)->mutex;
	if (drm_modeset_lock_single_interruptible(lock))
		return false;

	/* A fence or a writeback buffer belongs to one commit, is in no state and reads as "none". */
	if (property == config->dpms_property)
		present = obj_to_connector(object)->dpms;
	else
		present = property == config->prop_in_fence_fd ? -1 : 0;
	vckms_for_each_property(row, object)
		if (!strcmp(row->name, property->name))
			present = vckms_present_value(object, row);
	drm_modeset_unlock(lock);
	return value != present;
}

/* Explains a valid @value that an async flip gives to a property. */
int vckms_explain_async(struct vckms_call *call, struct drm_mode_object *object,
			struct drm_property *property, u64 value)
{
	struct drm_plane *plane = object->type == DRM_MODE_OBJECT_PLANE ? obj_to_plane(object) : NULL;
	const struct drm_mode_config *config = &call->drm->mode_config;
	bool flips = property == config->prop_fb_id || property == config->prop_in_fence_fd ||
		     property == config->prop_fb_damage_clips;

	if (object->type == DRM_MODE_OBJECT_COLOROP || !vckms_setting_changes(object, property, value))
		return 0;
	if (!plane || !flips)
		return vckms_because(call, -EINVAL,
				     "%s: %s cannot change in an async flip, which only replaces buffers.",
				     vckms_object_name(object).text, property->name);
	if (plane->type != DRM_PLANE_TYPE_PRIMARY && !to_vckms_plane(plane)->caps.async_flips)
		return vckms_because(call, -EINVAL, "Plane %u takes no async flip, so its %s cannot change.",
				     object->id, property->name);
	return 0;
}

static int vckms_explain_visit(struct vckms_call *call, const struct vckms_setting *setting,
			       void *context)
{
	const struct drm_mode_config *config = &call->drm->mode_config;
	int ret = vckms_explain_setting(call, setting, true);
	struct vckms_fence_use *fences = context;
	struct drm_plane *plane = NULL;
	struct drm_crtc *crtc = NULL;

	if (ret || setting->empty || setting->no_value)
		return ret;

	if (setting->property == config->prop_out_fence_ptr->base.id && setting->value)
		crtc = drm_crtc_find(call->drm, NULL, setting->object);
	if (crtc)
		fences->crtcs |= drm_crtc_mask(crtc);

	if (setting->property == config->prop_in_fence_fd->base.id)
		plane = drm_plane_find(call->drm, NULL, setting->object);
	if (plane && fences->planes & drm_plane_mask(plane))
		return vckms_because(call, -EINVAL,
				     "Plane %u: IN_FENCE_FD is set again after it was given a fence.",
				     plane->base.id);
	if (plane && (s64)setting->value != -1)
		fences->planes |= drm_plane_mask(plane);
	return 0;
}

static int vckms_explain_commit_flags(struct vckms_call *call)
{
	const struct drm_mode_atomic *atomic = &call->argument.atomic;
	u32 flags = atomic->flags;

	if (!call->file->atomic)
		return vckms_because(call, -EINVAL,
				     "ATOMIC needs DRM_CLIENT_CAP_ATOMIC, which the client has not set.");
	if (vckms_explain_flags(call, flags, DRM_MODE_ATOMIC_FLAGS))
		return -EINVAL;
	if (atomic->reserved)
		return vckms_because(call, -EINVAL, "ATOMIC: reserved is %#llx, but must be 0.",
				     atomic->reserved);
	if (flags & DRM_MODE_PAGE_FLIP_ASYNC && !call->drm->mode_config.async_page_flip)
		return vckms_because(call, -EINVAL,
				     "ATOMIC: the flags have PAGE_FLIP_ASYNC, but the device has no async page flips.");
	if (flags & DRM_MODE_ATOMIC_TEST_ONLY && flags & DRM_MODE_PAGE_FLIP_EVENT)
		return vckms_because(call, -EINVAL,
				     "ATOMIC: the flags have both TEST_ONLY and PAGE_FLIP_EVENT, but a test sends no event.");
	return 0;
}

static int vckms_explain_events(struct vckms_call *call, u32 fenced_crtcs)
{
	u32 flags = call->argument.atomic.flags;
	bool event = flags & DRM_MODE_PAGE_FLIP_EVENT;
	struct drm_crtc *crtc;

	if (flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return 0;
	if (event && vckms_explain_event_space(call, call->n_crtcs))
		return -ENOMEM;
	if (event && !call->n_crtcs)
		return vckms_because(call, -EINVAL,
				     "ATOMIC: the flags have PAGE_FLIP_EVENT, but the commit has no CRTC to send it.");

	/* The core checks the planes before it looks at events. */
	if (call->request.predicted)
		return 0;
	drm_for_each_crtc(crtc, call->drm)
		if (drm_crtc_mask(crtc) & call->inactive_crtcs & (event ? U32_MAX : fenced_crtcs))
			return vckms_because(call, -EINVAL,
					     "CRTC %u is off and stays off, so the commit cannot ask it for %s.",
					     crtc->base.id,
					     event ? "an event with PAGE_FLIP_EVENT" :
						     "a fence with OUT_FENCE_PTR");
	return 0;
}

/* What vckms_explain_state() found stands only if the core got as far as to check the state. */
int vckms_explain_atomic(struct vckms_call *call)
{
	struct vckms_fence_use fences = {};

	return vckms_explain_commit_flags(call) ?:
	       vckms_visit_settings(call, vckms_explain_visit, &fences) ?:
	       vckms_explain_events(call, fences.crtcs) ?:
	       call->request.predicted;
}
