// SPDX-License-Identifier: GPL-2.0
/*
 * This file does what the proposal of pipelines on CRTCs has the core do to a commit. A client
 * sees one of two models of a CRTC's colour: COLOR_PIPELINE if it has the cap, and otherwise
 * DEGAMMA_LUT, CTM and GAMMA_LUT. It cannot set the other one, and its atomic commits reset it.
 */

#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "kms/kms.h"

int vckms_standin_crtc_property_create(struct drm_crtc *crtc,
				       const struct drm_prop_enum_list *pipelines, int count)
{
	struct drm_prop_enum_list all[1 + VCKMS_MAX_PIPELINES] = { { 0, "Bypass" } };
	struct drm_property *property;

	memcpy(all + 1, pipelines, count * sizeof(*all));
	property = drm_property_create_enum(crtc->dev, DRM_MODE_PROP_ATOMIC, "COLOR_PIPELINE", all,
					    1 + count);
	if (!property)
		return -ENOMEM;
	drm_object_attach_property(&crtc->base, property, 0);
	to_vckms_crtc(crtc)->pipeline_property = property;
	to_vckms_device(crtc->dev)->crtc_pipelines = true;
	return 0;
}

bool vckms_standin_has_crtc_pipelines(struct drm_device *drm)
{
	return to_vckms_device(drm)->crtc_pipelines;
}

/* Returns whether the property with this ID is of the model that a client does not see. */
bool vckms_standin_hides(struct drm_file *file, const struct drm_crtc *crtc, u32 property)
{
	const struct drm_property *pipeline = to_vckms_crtc(crtc)->pipeline_property;
	const struct drm_mode_config *config = &crtc->dev->mode_config;

	if (!vckms_standin_has_cap(file))
		return pipeline && property == pipeline->base.id;
	return property == config->degamma_lut_property->base.id ||
	       property == config->degamma_lut_size_property->base.id ||
	       property == config->ctm_property->base.id ||
	       property == config->gamma_lut_property->base.id ||
	       property == config->gamma_lut_size_property->base.id;
}

static int vckms_refuse_hidden(const struct vckms_request *request, struct drm_crtc *crtc, u32 id)
{
	if (!crtc || !vckms_standin_hides(request->file, crtc, id))
		return 0;
	return vckms_refuse(crtc->dev, -EINVAL,
			    "CRTC %u: %s cannot be set by a client %s DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE.",
			    crtc->base.id, drm_property_find(crtc->dev, NULL, id)->name,
			    vckms_standin_has_cap(request->file) ? "that has" : "without");
}

/*
 * Only the ioctl's own lists show a property that was set to the value that it had. A client
 * that changes them after the core has read them gains nothing, since its hidden model is reset.
 */
static int vckms_check_settings(struct drm_device *drm, const struct vckms_request *request)
{
	const struct drm_mode_atomic *atomic = request->atomic;
	const u32 __user *objects = u64_to_user_ptr(atomic->objs_ptr);
	const u32 __user *counts = u64_to_user_ptr(atomic->count_props_ptr);
	const u32 __user *properties = u64_to_user_ptr(atomic->props_ptr);
	u32 id, count;
	int ret = 0;

	for (u32 i = 0; !ret && i < atomic->count_objs; i++) {
		struct drm_crtc *crtc;

		if (get_user(id, objects + i) || get_user(count, counts + i))
			return -EFAULT;
		crtc = drm_crtc_find(drm, NULL, id);
		for (u32 n = 0; crtc && !ret && n < count; n++) {
			ret = get_user(id, properties + n) ?: vckms_refuse_hidden(request, crtc, id);
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
		properties += count;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return ret;
}

/*
 * Adds the CRTC of a colorop that a commit changes. The core has done so, and has made its
 * event, only if the primary plane is on.
 */
static int vckms_add_crtc(struct drm_atomic_commit *state, const struct vckms_request *request,
			  struct drm_colorop *colorop)
{
	struct drm_crtc *crtc = to_vckms_colorop(colorop)->crtc;
	bool had_it = drm_atomic_get_new_crtc_state(state, crtc);
	struct drm_crtc_state *crtc_state;

	if (!drm_crtc_find(state->dev, request->file, crtc->base.id))
		return vckms_refuse(state->dev, -EACCES,
				    "%s cannot change, because its CRTC is not in the client's lease.",
				    vckms_object_name(&colorop->base).text);

	crtc_state = drm_atomic_get_crtc_state(state, crtc);
	if (IS_ERR(crtc_state))
		return PTR_ERR(crtc_state);
	crtc_state->color_mgmt_changed = true;

	if (!had_it && request->atomic && request->atomic->flags & DRM_MODE_PAGE_FLIP_EVENT)
		return vckms_refuse(state->dev, -EINVAL,
				    "%s changes in a commit with PAGE_FLIP_EVENT, which on this kernel must then set a property of that CRTC too.",
				    vckms_object_name(&colorop->base).text);
	return 0;
}

static bool vckms_reset_hidden(struct drm_crtc_state *state, bool has_cap)
{
	struct drm_colorop **pipeline = &vckms_crtc_pipeline(state);
	bool changed;

	if (has_cap) {
		changed = drm_property_replace_blob(&state->degamma_lut, NULL);
		changed |= drm_property_replace_blob(&state->ctm, NULL);
		changed |= drm_property_replace_blob(&state->gamma_lut, NULL);
	} else {
		changed = *pipeline;
		*pipeline = NULL;
	}
	state->color_mgmt_changed |= changed;
	return changed;
}

/* This must run before the driver adds objects of its own to the commit. */
int vckms_standin_crtcs_complete(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_device *drm = state->dev;
	struct drm_crtc_state *crtc_state;
	struct vckms_request *request;
	struct drm_colorop *colorop;
	struct drm_crtc *crtc;
	int i, ret = 0;

	/* Each check has a request, if only the kernel's own. */
	request = vckms_standin_has_crtc_pipelines(drm) ? vckms_request_current(drm) : NULL;
	if (!request)
		return 0;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i)
		if (!ret && to_vckms_colorop(colorop)->crtc && vckms_colorop_changed(old, new))
			ret = vckms_add_crtc(state, request, colorop);
	if (!ret && request->setting)
		ret = vckms_refuse_hidden(request, drm_crtc_find(drm, NULL, request->setting->obj_id),
					  request->setting->prop_id);

	/* In an async flip the core only compares the properties of a CRTC, and sets none. */
	if (ret || !request->atomic || request->atomic->flags & DRM_MODE_PAGE_FLIP_ASYNC)
		return ret;

	ret = vckms_check_settings(drm, request);
	if (ret)
		return ret;
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		request->amended |= vckms_reset_hidden(crtc_state,
						       vckms_standin_has_cap(request->file));
	return 0;
}
