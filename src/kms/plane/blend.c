// SPDX-License-Identifier: GPL-2.0
/*
 * This file makes a plane's "alpha" and "pixel blend mode". The core's helpers give every alpha the
 * same range, and before Linux 7.3 they insist on "Pre-multiplied". Real drivers depart from both.
 */

#include <drm/drm_blend.h>

#include "plane.h"

static u16 vckms_max_alpha(const struct vckms_plane_caps *caps)
{
	return caps->max_alpha ?: DRM_BLEND_ALPHA_OPAQUE;
}

static unsigned int vckms_initial_blend_mode(const struct vckms_plane_caps *caps)
{
	static_assert(DRM_MODE_BLEND_PREMULTI == 0);

	return caps->blend_modes ? __ffs(caps->blend_modes) : DRM_MODE_BLEND_PREMULTI;
}

int vckms_plane_add_alpha(struct drm_plane *plane, const struct vckms_plane_caps *caps)
{
	plane->alpha_property = drm_property_create_range(plane->dev, 0, "alpha", 0,
							  vckms_max_alpha(caps));
	if (!plane->alpha_property)
		return -ENOMEM;
	drm_object_attach_property(&plane->base, plane->alpha_property, vckms_max_alpha(caps));
	return 0;
}

int vckms_plane_add_blend_modes(struct drm_plane *plane, const struct vckms_plane_caps *caps)
{
	static const struct drm_prop_enum_list all[] = {
		{ DRM_MODE_BLEND_PIXEL_NONE, "None" },
		{ DRM_MODE_BLEND_PREMULTI, "Pre-multiplied" },
		{ DRM_MODE_BLEND_COVERAGE, "Coverage" },
	};
	struct drm_prop_enum_list modes[ARRAY_SIZE(all)];
	int count = 0;

	for (int i = 0; i < ARRAY_SIZE(all); i++)
		if (caps->blend_modes & BIT(all[i].type))
			modes[count++] = all[i];
	plane->blend_mode_property = drm_property_create_enum(plane->dev, 0, "pixel blend mode", modes,
							      count);
	if (!plane->blend_mode_property)
		return -ENOMEM;
	drm_object_attach_property(&plane->base, plane->blend_mode_property,
				   vckms_initial_blend_mode(caps));
	return 0;
}

void vckms_plane_init_blending(struct drm_plane_state *state)
{
	const struct vckms_plane_caps *caps = &to_vckms_plane(state->plane)->caps;

	state->alpha = vckms_max_alpha(caps);
	state->pixel_blend_mode = vckms_initial_blend_mode(caps);
}

/* Returns the plane's alpha in 16 bits, whatever the range of its property. */
u16 vckms_plane_alpha(const struct drm_plane_state *state)
{
	return DIV_ROUND_CLOSEST((u32)state->alpha * DRM_BLEND_ALPHA_OPAQUE,
				 (u32)vckms_max_alpha(&to_vckms_plane(state->plane)->caps));
}
