// SPDX-License-Identifier: GPL-2.0
/*
 * These functions find the profile that is nearest to a card, and its plane that is nearest to
 * a plane.
 */
#include <drm_fourcc.h>
#include <string.h>

#include "convert.h"

static bool any_has(const struct card *card, enum kind kind, const char *property)
{
	for_each(object, card->objects[kind])
		if (find_property(object, property))
			return true;
	return false;
}

bool has_amd_tiling(const struct card *card, unsigned int version)
{
	for_each(plane, card->objects[PLANE])
		for_each(modifier, plane->modifiers)
			if (IS_AMD_FMT_MOD(*modifier) &&
			    AMD_FMT_MOD_GET(TILE_VERSION, *modifier) >= version)
				return true;
	return false;
}

/* DCN 3 brought the tiling of RDNA 2, and the driver has writeback and 3D LUTs from there on. */
static bool is_dcn3_or_later(const struct card *card)
{
	return has_amd_tiling(card, AMD_FMT_MOD_TILE_VER_GFX10_RBPLUS) ||
	       any_has(card, CONNECTOR, "WRITEBACK_FB_ID") || any_has(card, PLANE, "COLOR_PIPELINE");
}

const char *profile_for(const struct card *card)
{
	const struct cap *atomic = find_cap(card, "DRM_CLIENT_CAP_ATOMIC");

	if (atomic && !atomic->value)
		return NULL;
	if (!strcmp(card->driver, "amdgpu"))
		return is_dcn3_or_later(card) ? "amdgpu-dcn3" : "amdgpu-dcn2";
	/* Planes before Skylake, which cannot blend, are other hardware with other rules. */
	if (!strcmp(card->driver, "xe") ||
	    (!strcmp(card->driver, "i915") && any_has(card, PLANE, "pixel blend mode")))
		return "intel-xe3p";
	if (!strcmp(card->driver, "komeda"))
		return "komeda-d71";
	return strcmp(card->driver, "vkms") ? NULL : "vkms";
}

static json_object *model_on(json_object *profile, const struct part *plane, unsigned int crtc)
{
	json_object *model = NULL;
	unsigned int rank = 0;
	json_object_iter pair;
	char name[16];

	snprintf(name, sizeof(name), "crtc%u", crtc);
	json_object_object_foreachC(get(profile, "planes"), pair) {
		json_object *owner = get(pair.val, "owner") ?:
				     element(get(pair.val, "possible_crtcs"), 0);
		const char *type = get(pair.val, "type") ? get_text(pair.val, "type") : "overlay";

		if (same_name(type, plane_type_names[plane->type]) &&
		    !strcmp(json_object_get_string(owner), name) && rank++ <= plane->rank)
			model = pair.val;
	}
	return model;
}

json_object *model_plane(json_object *profile, const struct part *plane)
{
	return model_on(profile, plane, plane->owner) ?: model_on(profile, plane, 0);
}
