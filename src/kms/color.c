// SPDX-License-Identifier: GPL-2.0
/*
 * This file lists the colour operations of a plane or a CRTC, in the order in which the
 * hardware applies them. The longest list is that of a plane on which every rule holds:
 *
 *	YCbCr to RGB, clamp, pipeline or decoding curve, DEGAMMA_LUT, CTM
 *
 * A Fixed Matrix at the start of a plane's pipeline takes the place of "YCbCr to RGB". A CRTC's
 * pipeline takes the place of its DEGAMMA_LUT, CTM and GAMMA_LUT, wherever those would apply.
 */

#include <drm/drm_color_mgmt.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "composer/program.h"
#include "kms.h"

static const enum vckms_encoding vckms_encodings[] = {
	[DRM_COLOR_YCBCR_BT601] = VCKMS_ENCODING_BT601,
	[DRM_COLOR_YCBCR_BT709] = VCKMS_ENCODING_BT709,
	[DRM_COLOR_YCBCR_BT2020] = VCKMS_ENCODING_BT2020,
};

static const struct vckms_color_rules *vckms_crtc_color_rules(const struct drm_crtc_state *state)
{
	return &to_vckms_crtc(state->crtc)->caps.color;
}

static bool vckms_blends_in_linear_light(const struct drm_crtc_state *state)
{
	return vckms_crtc_color_rules(state)->legacy_gamma_is_srgb && !vckms_crtc_pipeline(state) &&
	       state->gamma_lut && drm_color_lut_size(state->gamma_lut) == state->crtc->gamma_size;
}

/* Adds to a commit the planes that apply colour properties of their CRTC which it changes. */
int vckms_color_add_planes(struct drm_atomic_commit *state)
{
	struct drm_crtc_state *crtc_state;
	struct drm_crtc *crtc;
	int i, ret;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		const struct vckms_color_rules *rules = vckms_crtc_color_rules(crtc_state);

		if (!crtc_state->color_mgmt_changed ||
		    !(rules->degamma_before_blending || rules->ctm_before_blending ||
		      rules->legacy_gamma_is_srgb))
			continue;
		ret = drm_atomic_add_affected_planes(state, crtc);
		if (ret)
			return ret;
	}
	return 0;
}

/* Notes what later commits must know of a plane's colour, without the plane or its client. */
void vckms_color_check_plane(struct drm_atomic_commit *state, struct vckms_plane_state *own)
{
	const struct drm_plane_state *new = &own->base;

	own->needs.color_managed = new->color_pipeline &&
				   vckms_pipeline_is_active(state, new->color_pipeline);
	/* Only the atomic ioctl tells the cap, so other commits leave it until the next buffer. */
	if (state->plane_color_pipeline ||
	    new->fb != drm_atomic_get_old_plane_state(state, new->plane)->fb)
		own->pipeline_cap = state->plane_color_pipeline;
}

static void vckms_op_list_limit(struct vckms_op_list *op_list,
				const struct vckms_color_rules *rules)
{
	op_list->limits = (struct vckms_op_limits) {
		.one_channel = rules->lut_channel != VCKMS_LUT_EACH_CHANNEL,
		.channel = rules->lut_channel == VCKMS_LUT_GREEN_ONLY,
		.max_factor = rules->max_factor,
		.max_offset = rules->max_offset,
	};
}

/* Adds those of DEGAMMA_LUT and CTM that belong on one side of the blending. */
static void vckms_add_degamma_and_ctm(struct vckms_op_list *op_list,
				      const struct drm_crtc_state *state, bool before_blending)
{
	const struct vckms_color_rules *rules = vckms_crtc_color_rules(state);

	if (vckms_crtc_pipeline(state))
		return;
	if (state->degamma_lut && rules->degamma_before_blending == before_blending)
		vckms_op_list_add(op_list, "DEGAMMA_LUT", VCKMS_OP_LUT1D_16,
				  drm_color_lut_size(state->degamma_lut), state->degamma_lut);
	if (state->ctm && rules->ctm_before_blending == before_blending)
		vckms_op_list_add(op_list, "CTM", VCKMS_OP_MATRIX_3X3, 0, state->ctm);
}

void vckms_crtc_list_color_ops(const struct drm_crtc_state *state, struct vckms_op_list *op_list)
{
	vckms_op_list_limit(op_list, vckms_crtc_color_rules(state));
	if (vckms_crtc_pipeline(state)) {
		vckms_pipeline_list_ops(state->state, vckms_crtc_pipeline(state), op_list);
		return;
	}

	vckms_add_degamma_and_ctm(op_list, state, false);
	if (vckms_blends_in_linear_light(state))
		vckms_op_list_add(op_list, "implied sRGB Inverse EOTF", VCKMS_OP_CURVE,
				  VCKMS_CURVE_SRGB_INV_EOTF, NULL);
	if (state->gamma_lut)
		vckms_op_list_add(op_list, "GAMMA_LUT", VCKMS_OP_LUT1D_16,
				  drm_color_lut_size(state->gamma_lut), state->gamma_lut);
}

/* Returns the name of a colour property that a plane's CRTC has set and the plane misses, or NULL. */
const char *vckms_plane_missed_color(const struct drm_plane *plane, const struct drm_crtc_state *state)
{
	enum vckms_misses misses = to_vckms_plane(plane)->caps.color.misses;
	const struct vckms_color_rules *rules = vckms_crtc_color_rules(state);
	bool all = misses == VCKMS_MISSES_CRTC_COLOR;

	if (!misses)
		return NULL;
	if (vckms_crtc_pipeline(state))
		return all ? "COLOR_PIPELINE" : NULL;
	if (state->gamma_lut && all)
		return "GAMMA_LUT";
	if (state->ctm && (all || rules->ctm_before_blending))
		return "CTM";
	return state->degamma_lut && (all || rules->degamma_before_blending) ? "DEGAMMA_LUT" : NULL;
}

/* Lists how a plane's YCbCr becomes RGB, and returns the rest of its pipeline. */
static struct drm_colorop *vckms_describe_conversion(const struct drm_plane_state *state,
						     const struct vckms_color_rules *rules,
						     struct vckms_op_list *op_list)
{
	struct drm_colorop *rest = state->color_pipeline;
	bool converts = !rest;

	if (rules->conversion == VCKMS_CONVERTS_WITHOUT_CAP)
		converts = !to_vckms_plane_state(state)->pipeline_cap;
	else if (rules->conversion != VCKMS_CONVERTS_ON_BYPASS)
		converts = true;

	op_list->desc.encoding = VCKMS_ENCODING_RAW;
	if (rest && to_vckms_colorop(rest)->type == VCKMS_COLOROP_FIXED_MATRIX &&
	    vckms_colorop_is_active(state->state, rest)) {
		vckms_colorop_list_op(state->state, rest, op_list);
		rest = rest->next;
	} else if (converts) {
		op_list->desc.encoding = vckms_encodings[state->color_encoding];
		op_list->desc.full_range = state->color_range == DRM_COLOR_YCBCR_FULL_RANGE ||
					   rules->full_range_encodings & BIT(state->color_encoding);
	}
	if (rules->conversion == VCKMS_CONVERTS_AND_CLAMPS && state->color_pipeline)
		vckms_op_list_add_clamp(op_list);
	return rest;
}

void vckms_plane_list_color_ops(struct drm_atomic_commit *state,
				const struct drm_plane_state *plane_state,
				struct vckms_op_list *op_list)
{
	const struct drm_crtc_state *crtc_state =
		drm_atomic_get_new_crtc_state(state, plane_state->crtc);
	const struct vckms_color_rules *rules = &to_vckms_plane(plane_state->plane)->caps.color;
	const struct drm_format_info *info = plane_state->fb->format;
	struct drm_colorop *rest = plane_state->color_pipeline;
	/* Video of 8 bits is taken to have BT.709's curve, which is also BT.2020's. */
	bool video = info->is_yuv && info->cpp[0] == 1;
	bool decodes = vckms_blends_in_linear_light(crtc_state) &&
		       rules->misses != VCKMS_MISSES_CRTC_COLOR;

	vckms_op_list_limit(op_list, rules);
	if (info->is_yuv)
		rest = vckms_describe_conversion(plane_state, rules, op_list);

	if (plane_state->color_pipeline)
		vckms_pipeline_list_ops(state, rest, op_list);
	else if (decodes && video)
		vckms_op_list_add(op_list, "implied BT.2020 Inverse OETF", VCKMS_OP_CURVE,
				  VCKMS_CURVE_BT2020_INV_OETF, NULL);
	else if (decodes)
		vckms_op_list_add(op_list, "implied sRGB EOTF", VCKMS_OP_CURVE,
				  VCKMS_CURVE_SRGB_EOTF, NULL);
	if (!rules->misses)
		vckms_add_degamma_and_ctm(op_list, crtc_state, true);
}
