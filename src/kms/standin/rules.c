// SPDX-License-Identifier: GPL-2.0
/* These are the two rules for colorops that are proposed for the core. */

#include "kms/kms.h"

static bool vckms_pipeline_has(const struct drm_colorop *first, const struct drm_colorop *colorop)
{
	while (first && first != colorop)
		first = first->next;
	return first;
}

/* The proposal refuses a commit that names such a colorop at all, and spares those of CRTCs. */
static int vckms_check_selected(struct drm_atomic_commit *state, struct drm_colorop *colorop)
{
	const struct drm_plane_state *new;

	if (to_vckms_colorop(colorop)->crtc)
		return 0;

	new = drm_atomic_get_new_plane_state(state, colorop->plane);
	if (vckms_pipeline_has(colorop->plane->state->color_pipeline, colorop) ||
	    (new && vckms_pipeline_has(new->color_pipeline, colorop)))
		return 0;
	return vckms_forbid(state->dev, "colorops_need_selection", -EINVAL,
			    "%s cannot be set, because its pipeline is not the plane's COLOR_PIPELINE before this commit or after it.",
			    vckms_object_name(&colorop->base).text);
}

static int vckms_check_data(const struct drm_colorop_state *state)
{
	const struct drm_colorop *colorop = state->colorop;

	if (!colorop->data_property || state->bypass || state->data)
		return 0;
	return vckms_forbid(colorop->dev, "colorops_need_data", -EINVAL,
			    "%s needs DATA while its BYPASS is 0.",
			    vckms_object_name(&colorop->base).text);
}

static int vckms_check_pipeline_data(struct drm_atomic_commit *state, struct drm_colorop *first)
{
	int ret = first ? drm_modeset_lock(vckms_colorop_lock(first), state->acquire_ctx) : 0;

	for (struct drm_colorop *colorop = first; !ret && colorop; colorop = colorop->next)
		ret = vckms_check_data(vckms_colorop_state(state, colorop));
	return ret;
}

static int vckms_check_selected_data(struct drm_atomic_commit *state)
{
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i, ret = 0;

	for_each_new_plane_in_state(state, plane, plane_state, i)
		ret = ret ?: vckms_check_pipeline_data(state, plane_state->color_pipeline);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		ret = ret ?: vckms_check_pipeline_data(state, vckms_crtc_pipeline(crtc_state));
	return ret;
}

/* This must run once a commit has the owners of its colorops, and before it gains more colorops. */
int vckms_standin_check_rules(struct drm_atomic_commit *state)
{
	const struct vckms_device_rules *rules = &to_vckms_device(state->dev)->rules;
	const struct vckms_request *request =
		rules->colorops_need_selection ? vckms_request_current(state->dev) : NULL;
	struct drm_colorop_state *new;
	struct drm_colorop *colorop;
	int i, ret = 0;

	for_each_new_colorop_in_state(state, colorop, new, i) {
		if (!ret && rules->colorops_need_data == VCKMS_DATA_ALWAYS)
			ret = vckms_check_data(new);
		if (!ret && request && (request->atomic || request->setting))
			ret = vckms_check_selected(state, colorop);
	}
	if (!ret && rules->colorops_need_data == VCKMS_DATA_WHEN_SELECTED)
		ret = vckms_check_selected_data(state);
	return ret;
}
