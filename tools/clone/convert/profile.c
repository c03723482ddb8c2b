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

static bool any_takes(const struct card *card, uint32_t fourcc)
{
	for_each(plane, card->objects[PLANE])
		for_each(format, plane->formats)
			if (format->fourcc == fourcc)
				return true;
	return false;
}

/* Gemini Lake brought P010 and BT.2020, and Ice Lake the choice of a scaling filter. */
static bool is_intel_gen9(const struct card *card)
{
	for_each(plane, card->objects[PLANE]) {
		const struct property *encoding = find_property(plane, "COLOR_ENCODING");

		if (encoding && has_choice(encoding, "ITU-R BT.2020 YCbCr"))
			return false;
	}
	return !any_takes(card, DRM_FORMAT_P010) && !any_has(card, PLANE, "SCALING_FILTER");
}

/* Without the size of framebuffers, a Pi 4 is known by its six CRTCs, and a Pi 5 by P030. */
bool is_raspberry_pi(const struct card *card, unsigned int model)
{
	if (strcmp(card->driver, "vc4"))
		return false;
	if (card->max_width)
		return model == (card->max_width < 7680 ? 3 : card->max_width == 7680 ? 4 : 5);
	return model == (card->objects[CRTC].count > 4 ? 4 : any_takes(card, DRM_FORMAT_P030) ? 5 : 3);
}

/* The planes of Rockchip's first VOP cannot be stacked at will. */
static bool is_vop2(const struct card *card)
{
	for_each(plane, card->objects[PLANE]) {
		const struct property *zpos = find_property(plane, "zpos");

		if (zpos && !zpos->immutable && find_property(plane, "alpha"))
			return true;
	}
	return false;
}

const char *profile_for(const struct card *card)
{
	static const char *const only_profiles[][2] = {
		{ "komeda", "komeda-d71" }, { "nvidia-drm", "nvidia-ada" }, { "vc4", "vc4-pi4" },
		{ "vkms", "vkms" },
	};
	const struct cap *atomic = find_cap(card, "DRM_CLIENT_CAP_ATOMIC");

	if (atomic && !atomic->value)
		return NULL;
	if (!strcmp(card->driver, "amdgpu"))
		return is_dcn3_or_later(card) ? "amdgpu-dcn3" : "amdgpu-dcn2";
	/* Planes before Skylake, which cannot blend, are other hardware with other rules. */
	if (!strcmp(card->driver, "xe") ||
	    (!strcmp(card->driver, "i915") && any_has(card, PLANE, "pixel blend mode")))
		return is_intel_gen9(card) ? "intel-gen9" : "intel-xe3p";
	if (!strcmp(card->driver, "rockchip"))
		return is_vop2(card) ? "rockchip-rk3588" : NULL;
	for (size_t i = 0; i < ARRAY_SIZE(only_profiles); i++)
		if (!strcmp(card->driver, only_profiles[i][0]))
			return only_profiles[i][1];
	return NULL;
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
	/* Rockchip gives any type to either kind of its planes, of which one takes NV12. */
	if (!strncmp(get_text(profile, "driver"), "rockchip ", strlen("rockchip "))) {
		json_object_iter pair;

		json_object_object_foreachC(get(profile, "planes"), pair)
			if (lists(get(pair.val, "formats"), "NV12") ==
			    lists(get(plane->json, "formats"), "NV12"))
				return pair.val;
	}
	return model_on(profile, plane, plane->owner) ?: model_on(profile, plane, 0);
}
