// SPDX-License-Identifier: GPL-2.0
/*
 * This is the atomic check of one CRTC: its colour properties, and the rules that hold between
 * its planes. Switching a plane off must never break one of those, since the core does that
 * when a framebuffer is removed, and cannot take no for an answer. The one exception is the
 * primary plane, where the core then switches the CRTC off.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_color_mgmt.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "kms/kms.h"

static int vckms_crtc_check_lut(struct drm_crtc *crtc, const char *name,
				const struct drm_property_blob *lut, int size, u16 legacy_size)
{
	const size_t entry = sizeof(struct drm_color_lut);
	int length = lut ? drm_color_lut_size(lut) : 0;

	/* Since Linux 7.0 the core refuses an oversized LUT first. */
	if (length > size)
		return vckms_refuse(crtc->dev, -EINVAL,
				    "CRTC %u: %s has %zu bytes, but the limit of %d entries of %zu bytes is %zu.",
				    crtc->base.id, name, lut->length, size, entry, size * entry);

	if (lut && to_vckms_crtc(crtc)->caps.rules.exact_lut_sizes && length != size &&
	    length != legacy_size) {
		char other[sizeof(" or 65535")] = "";

		if (legacy_size && legacy_size != size)
			snprintf(other, sizeof(other), " or %d", legacy_size);
		return vckms_forbid(crtc->dev, "exact_lut_sizes", -EINVAL,
				    "The %s of CRTC %u needs %d%s entries, not %d.", name,
				    crtc->base.id, size, other, length);
	}

	if (lut && length < 2)
		return vckms_refuse(crtc->dev, -EINVAL, "The %s of CRTC %u needs at least 2 entries.",
				    name, crtc->base.id);
	return 0;
}

static int vckms_crtc_check_color(const struct drm_crtc_state *state)
{
	struct drm_crtc *crtc = state->crtc;
	const struct vckms_crtc_caps *caps = &to_vckms_crtc(crtc)->caps;
	u16 alpha = DRM_ARGB64_GETA(vckms_background(state));
	int ret;

	ret = vckms_crtc_check_lut(crtc, "DEGAMMA_LUT", state->degamma_lut, caps->degamma_size, 0) ?:
	      vckms_crtc_check_lut(crtc, "GAMMA_LUT", state->gamma_lut, caps->gamma_size,
				   caps->legacy_gamma_size);
	if (ret)
		return ret;

	if (caps->rules.grey_rising_degamma &&
	    drm_color_lut_check(state->degamma_lut,
				DRM_COLOR_LUT_EQUAL_CHANNELS | DRM_COLOR_LUT_NON_DECREASING))
		return vckms_forbid(crtc->dev, "grey_rising_degamma", -EINVAL,
				    "The DEGAMMA_LUT of CRTC %u must have equal channels and never fall.",
				    crtc->base.id);

	if (caps->rules.opaque_background && alpha != U16_MAX)
		return vckms_forbid(crtc->dev, "opaque_background", -EINVAL,
				    "The BACKGROUND_COLOR of CRTC %u must be opaque, but has an alpha of %#x.",
				    crtc->base.id, alpha);
	return 0;
}

static bool vckms_ctm_is_identity(const struct drm_property_blob *blob)
{
	const struct drm_color_ctm *ctm = blob ? blob->data : NULL;

	for (int i = 0; ctm && i < ARRAY_SIZE(ctm->matrix); i++)
		if (i % 4 ? ctm->matrix[i] & S64_MAX : ctm->matrix[i] != BIT_ULL(32))
			return false;
	return true;
}

/* Checks @one plane of a CRTC against an @other. */
static int vckms_crtc_check_pair(const struct drm_crtc_state *state,
				 const struct drm_plane_state *one,
				 const struct drm_plane_state *other)
{
	struct drm_crtc *crtc = state->crtc;
	const struct vckms_crtc_rules *rules = &to_vckms_crtc(crtc)->caps.rules;
	const struct vckms_plane *plane = to_vckms_plane(one->plane);
	u32 id = one->plane->base.id, other_id = other->plane->base.id;

	if (rules->unique_zpos && one->zpos == other->zpos)
		return vckms_forbid(crtc->dev, "unique_zpos", -EINVAL,
				    "Planes %u and %u of CRTC %u cannot both have the zpos %u.",
				    id, other_id, crtc->base.id, one->zpos);

	if (rules->borrowed_below && state->active && plane->unit != crtc->index &&
	    to_vckms_plane(other->plane)->unit == crtc->index && one->zpos > other->zpos)
		return vckms_forbid(crtc->dev, "borrowed_below", -EINVAL,
				    "Plane %u is borrowed by CRTC %u, and must lie below its own plane %u.",
				    id, crtc->base.id, other_id);

	if (to_vckms_plane_state(one)->needs.scalers > 1 && other->plane->index + 1 == plane->partner)
		return vckms_forbid(crtc->dev, "partner", -EBUSY,
				    "Plane %u is too wide for one scaler, and its split needs the layer of plane %u, which is in use.",
				    id, other_id);
	return 0;
}

static int vckms_crtc_check_planes(const struct drm_crtc_state *state)
{
	struct drm_crtc *crtc = state->crtc;
	const struct vckms_crtc_rules *rules = &to_vckms_crtc(crtc)->caps.rules;
	const struct drm_plane_state *one, *other;
	struct drm_plane *plane, *other_plane;
	unsigned int luma_planes = 0;
	int ret;

	drm_atomic_crtc_state_for_each_plane_state(plane, one, state) {
		if (rules->degamma_excludes_pipelines && state->active && state->degamma_lut &&
		    one->color_pipeline)
			return vckms_forbid(crtc->dev, "degamma_excludes_pipelines", -EINVAL,
					    "Plane %u cannot have a COLOR_PIPELINE while CRTC %u has a DEGAMMA_LUT.",
					    plane->base.id, crtc->base.id);

		if (rules->ctm_excludes_scaling && to_vckms_plane_state(one)->needs.scalers &&
		    !vckms_ctm_is_identity(state->ctm))
			return vckms_forbid(crtc->dev, "ctm_excludes_scaling", -EINVAL,
					    "Plane %u cannot be scaled while CRTC %u has a CTM.",
					    plane->base.id, crtc->base.id);

		if (rules->overlays_need_primary && state->active &&
		    plane->type == DRM_PLANE_TYPE_OVERLAY &&
		    !(state->plane_mask & drm_plane_mask(crtc->primary)))
			return vckms_forbid(crtc->dev, "overlays_need_primary", -EINVAL,
					    "Plane %u cannot be on CRTC %u without its primary plane.",
					    plane->base.id, crtc->base.id);

		if (to_vckms_plane_state(one)->needs.shown)
			luma_planes += one->fb->format->num_planes > 1 ||
				       to_vckms_plane(plane)->caps.rules.holds_luma;

		drm_atomic_crtc_state_for_each_plane_state(other_plane, other, state) {
			ret = other == one ? 0 : vckms_crtc_check_pair(state, one, other);
			if (ret)
				return ret;
		}
	}

	if (rules->max_planes && hweight32(state->plane_mask) > rules->max_planes)
		return vckms_forbid(crtc->dev, "max_planes", -EINVAL,
				    "CRTC %u can have %u planes, on screen or not, but has %u.",
				    crtc->base.id, rules->max_planes, hweight32(state->plane_mask));

	if (rules->luma_planes && state->active && luma_planes > rules->luma_planes)
		return vckms_forbid(crtc->dev, "luma_planes", -EINVAL,
				    "CRTC %u has %u overlays that can read luma, but needs %u: one for each that is in use, and one for each planar YCbCr plane.",
				    crtc->base.id, rules->luma_planes, luma_planes);
	return 0;
}

int vckms_crtc_atomic_check(struct drm_crtc *crtc, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);

	/* Another CRTC's primary plane will not do: the core can take that away at any time. */
	if (to_vckms_crtc(crtc)->caps.needs_primary && new->enable &&
	    !(new->plane_mask & drm_plane_mask(crtc->primary)))
		return vckms_forbid(crtc->dev, "needs_primary", -EINVAL,
				    "CRTC %u cannot be enabled without its primary plane.",
				    crtc->base.id);

	return vckms_crtc_check_color(new) ?: vckms_crtc_check_planes(new);
}
