// SPDX-License-Identifier: GPL-2.0
/*
 * A card does not show how far it scales or what its atomic check refuses, so the clone
 * takes those from the profile of its driver. A profile is of one generation. Each
 * rule that the card shows to be wrong for it, or has no property for, is dropped again.
 */
#include <drm_fourcc.h>
#include <stdlib.h>
#include <string.h>

#include "fields.h"
#include "convert.h"

/* Intel's degamma LUTs have one channel if they are no larger than this. */
#define MAX_GREY_DEGAMMA	131
/* This is I915_FORMAT_MOD_4_TILED_MTL_RC_CCS, the first modifier of Meteor Lake. */
#define FIRST_METEOR_LAKE	fourcc_mod_code(INTEL, 13)

static void copy_key(json_object *to, json_object *from, const char *key)
{
	json_object *copy = NULL;

	if (get(from, key) && !json_object_deep_copy(get(from, key), &copy, NULL))
		json_object_object_add(to, key, copy);
}

static json_object *rule_of(json_object *json, const char *rule)
{
	return get(get(json, "rules"), rule);
}

/* Keeps of the list under @rule only what @offered has too. */
static void narrow(json_object *json, const char *rule, json_object *offered)
{
	json_object *list = rule_of(json, rule), *item, *other;

	for (size_t i = 0; (item = element(list, i));) {
		bool found = false;

		for_each_element(other, offered)
			found |= same_name(json_object_get_string(item), json_object_get_string(other));
		if (found)
			i++;
		else
			json_object_array_del_idx(list, i, 1);
	}
	drop_unless(json, rule, element(list, 0));
}

/* Returns the first object in the list @key of the profile that is, or is not, for writeback. */
static json_object *first_of(struct clone *clone, const char *key, bool writeback)
{
	json_object_iter pair;

	json_object_object_foreachC(get(clone->profile, key), pair)
		if (same_name(get_text(pair.val, "type"), "Writeback") == writeback)
			return pair.val;
	return NULL;
}

static bool fits(struct size size, struct size limit)
{
	return (!limit.width || size.width <= limit.width) &&
	       (!limit.height || size.height <= limit.height);
}

/* A plane must be able to fill the screen in every mode. */
static void fit_sizes_to_modes(struct clone *clone, json_object *json)
{
	const char *max_source = PLANE_KEY(caps.rules.max_source);
	const char *min_source = PLANE_KEY(caps.rules.min_source);
	const char *min_visible = PLANE_KEY(caps.rules.min_visible);
	json_object *rules = get(json, "rules");

	for_each(connector, clone->parts[CONNECTOR]) {
		for_each(mode, connector->object->modes) {
			struct size size = { mode->info.hdisplay, mode->info.vdisplay };

			drop_unless(json, max_source, fits(size, size_of(rules, max_source)));
			drop_unless(json, min_source, fits(size_of(rules, min_source), size));
			drop_unless(json, min_visible, fits(size_of(rules, min_visible), size));
		}
	}
}

static bool has_mode_with(struct clone *clone, uint32_t flag)
{
	for_each(connector, clone->parts[CONNECTOR])
		for_each(mode, connector->object->modes)
			if (mode->info.flags & flag)
				return true;
	return false;
}

static bool is_meteor_lake_or_later(const struct card *card)
{
	for_each(plane, card->objects[PLANE])
		for_each(modifier, plane->modifiers)
			if (fourcc_mod_is_vendor(*modifier, INTEL) && *modifier >= FIRST_METEOR_LAKE)
				return true;
	return false;
}

/* Returns the plane of @crtc that has @type and @rank, or NULL. */
static struct part *find_plane(struct clone *clone, unsigned int crtc, enum plane_type type,
			       unsigned int rank)
{
	for_each(plane, clone->parts[PLANE])
		if (plane->owner == crtc && plane->type == type && plane->rank == rank)
			return plane;
	return NULL;
}

/* Since Ice Lake, Intel's last two overlays read luma for the others, and so take no NV12. */
static bool holds_luma(struct clone *clone, const struct part *plane)
{
	struct part *primary = find_plane(clone, plane->owner, PRIMARY, 0);

	return rule_of(first_of(clone, "crtcs", false), CRTC_KEY(rules.luma_planes)) &&
	       plane->type == OVERLAY && plane->rank >= 2 &&
	       !find_plane(clone, plane->owner, OVERLAY, plane->rank + 2) &&
	       lists(get(primary->json, "formats"), "NV12") &&
	       !lists(get(plane->json, "formats"), "NV12");
}

static void fit_cursor_rules(struct clone *clone, struct part *plane)
{
	json_object *widths = rule_of(plane->json, PLANE_KEY(caps.rules.cursor.widths)), *width;
	struct size cursor = size_of(clone->description, "cursor_size");
	bool allowed = false;

	for (size_t i = 0; (width = element(widths, i));) {
		allowed |= json_object_get_int(width) == cursor.width;
		if (json_object_get_int(width) > cursor.width)
			json_object_array_del_idx(widths, i, 1);
		else
			i++;
	}
	drop_unless(plane->json, PLANE_KEY(caps.rules.cursor.widths), allowed);
	drop_unless(plane->json, PLANE_KEY(caps.rules.cursor.can_be_overlay),
		    !get(plane->json, "rotations"));
	drop_unless(plane->json, PLANE_KEY(caps.rules.cursor.square),
		    cursor.width == cursor.height);
}

static void copy_scaling(json_object *json, json_object *model)
{
	copy_key(json, model, "max_downscale");
	copy_key(json, model, "max_upscale");
}

static void scale_freely(json_object *json)
{
	set_number(json, "max_downscale", VCKMS_MAX_DOWNSCALE);
	set_number(json, "max_upscale", VCKMS_MAX_UPSCALE);
}

static void add_plane_rules(struct clone *clone, struct part *plane)
{
	json_object *model = model_plane(clone->profile, plane), *json = plane->json;
	const char *max_source = PLANE_KEY(caps.rules.max_source);
	/* On komeda, a split takes the next layer but one, and the primary plane is the first. */
	struct part *partner = find_plane(clone, plane->owner, OVERLAY,
					  plane->rank + (plane->type == PRIMARY ? 1 : 2));

	copy_scaling(json, model);
	copy_key(json, model, "rules");
	if (!get(json, "encodings") && !get(model, "encodings"))
		copy_key(json, model, "initial_encoding");
	if (has_cap(clone, "DRM_CAP_ASYNC_PAGE_FLIP"))
		copy_key(json, model, "async_flips");
	if (rule_of(first_of(clone, "crtcs", false), CRTC_KEY(scalers)) &&
	    plane->links != 1U << plane->owner)
		set_text(json, "owner", clone->parts[CRTC].at[plane->owner].name);
	if (!get(json, "rules"))
		return;

	if (rule_of(json, PLANE_KEY(partner)))
		set_text(get(json, "rules"), PLANE_KEY(partner),
			 partner ? partner->name : "hidden");
	drop(json, PLANE_KEY(caps.rules.holds_luma));
	if (holds_luma(clone, plane))
		set_flag(get(json, "rules"), PLANE_KEY(caps.rules.holds_luma));

	narrow(json, PLANE_KEY(caps.rules.unusable_rotations), get(json, "rotations"));
	narrow(json, PLANE_KEY(caps.rules.unusable_formats), get(json, "formats"));
	narrow(json, PLANE_KEY(caps.rules.unscaled_formats), get(json, "formats"));
	narrow(json, PLANE_KEY(caps.rules.unrotated_formats), get(json, "formats"));
	narrow(json, PLANE_KEY(caps.color.full_range_encodings), get(json, "encodings"));
	drop_unless(json, PLANE_KEY(caps.rules.unusable_formats), element(get(json, "formats"), 1));
	drop_unless(json, PLANE_KEY(caps.rules.min_alpha),
		    get(json, "alpha") && !get(json, "max_alpha"));
	drop_unless(json, PLANE_KEY(caps.rules.async_keeps), get(json, "async_flips"));
	drop_unless(json, PLANE_KEY(caps.rules.async_not_planar), get(json, "async_flips"));
	/* Only the generations that xe alone drives take a wider source. */
	if (!strcmp(clone->card->driver, "i915") && size_of(get(json, "rules"), max_source).width > 5120)
		set_text(get(json, "rules"), max_source, "5120x4320");
	fit_sizes_to_modes(clone, json);
	fit_cursor_rules(clone, plane);
}

static void add_crtc_rules(struct clone *clone, struct part *crtc)
{
	bool async = has_cap(clone, "DRM_CAP_ASYNC_PAGE_FLIP");
	bool zpos = get(clone->parts[PLANE].at->json, "zpos_property");
	const char *max_planes = CRTC_KEY(rules.max_planes);
	json_object *json = crtc->json;
	int64_t degamma = get_number(json, "degamma_lut");
	unsigned int luma_planes = 0;

	copy_key(json, get(get(clone->profile, "crtcs"), crtc->name) ?: first_of(clone, "crtcs", false),
		 "rules");
	/* Rockchip's driver shares its layers out evenly. In its own kernels, a board decides. */
	drop_unless(json, max_planes, !find_property(crtc->object, "PLANE_MASK"));
	if (rule_of(json, max_planes))
		set_number(get(json, "rules"), max_planes,
			   clone->parts[PLANE].count / clone->parts[CRTC].count);
	for_each(plane, clone->parts[PLANE])
		luma_planes += plane->owner == crtc->index &&
			       rule_of(plane->json, PLANE_KEY(caps.rules.holds_luma));
	drop(json, CRTC_KEY(rules.luma_planes));
	if (luma_planes)
		set_number(get(json, "rules"), CRTC_KEY(rules.luma_planes), luma_planes);

	drop_unless(json, CRTC_KEY(rules.progressive),
		    !has_mode_with(clone, DRM_MODE_FLAG_INTERLACE));
	drop_unless(json, CRTC_KEY(rules.single_scan),
		    !has_mode_with(clone, DRM_MODE_FLAG_DBLSCAN));
	drop_unless(json, CRTC_KEY(rules.scaler.horizontal_only),
		    is_meteor_lake_or_later(clone->card));
	drop_unless(json, CRTC_KEY(rules.grey_rising_degamma),
		    degamma && degamma <= MAX_GREY_DEGAMMA);
	drop_unless(json, CRTC_KEY(rules.degamma_excludes_pipelines), degamma);
	drop_unless(json, CRTC_KEY(color.degamma_before_blending), degamma);
	drop_unless(json, CRTC_KEY(color.ctm_before_blending), get(json, "ctm"));
	drop_unless(json, CRTC_KEY(color.max_factor), get(json, "ctm"));
	drop_unless(json, CRTC_KEY(rules.opaque_background), get(json, "background"));
	drop_unless(json, CRTC_KEY(color.legacy_gamma_is_srgb), get_number(json, "legacy_gamma") &&
		    get_number(json, "legacy_gamma") < get_number(json, "gamma_lut"));
	drop_unless(json, CRTC_KEY(rules.first_async_waits), async);
	drop_unless(json, CRTC_KEY(rules.async_planes_only), async);
	/* DCN 3.2, which came with the tiling of RDNA 3, takes such a flip. */
	drop_unless(json, CRTC_KEY(rules.async_excludes_modeset),
		    async && !has_amd_tiling(clone->card, AMD_FMT_MOD_TILE_VER_GFX11));
	drop_unless(json, CRTC_KEY(rules.unique_zpos), zpos);
	drop_unless(json, CRTC_KEY(rules.borrowed_below), zpos);
}

static void add_connector_rules(struct clone *clone, struct part *connector)
{
	bool writeback = connector->object->type == DRM_MODE_CONNECTOR_WRITEBACK;
	json_object *model = first_of(clone, "connectors", writeback), *json = connector->json;
	const char *min_buffer = CONNECTOR_KEY(writeback.rules.min_size);

	copy_key(json, model, "rules");
	if (writeback && !get(json, "scaling")) {
		copy_scaling(json, model);
		copy_key(json, model, "scaling");
	}
	drop_unless(json, min_buffer, fits(size_of(get(json, "rules"), min_buffer),
					   size_of(clone->description, "max_framebuffer")));
	drop_unless(json, CONNECTOR_KEY(signal.needs_modeset),
		    get(json, "colorspaces") || get(json, "hdr_metadata") ||
		    get(json, "broadcast_rgb") || get(json, "content_type"));
}

/* Returns whether the encoders of two monitors may share a CRTC. */
static bool can_mirror(struct clone *clone)
{
	uint32_t monitors = 0;

	for_each(connector, clone->parts[CONNECTOR])
		if (connector->object->type != DRM_MODE_CONNECTOR_WRITEBACK)
			monitors |= connector->links;
	for_each(encoder, clone->parts[ENCODER])
		if (monitors >> encoder->index & 1 &&
		    encoder->object->clones & monitors & ~(1U << encoder->index))
			return true;
	return false;
}

/* The profile's line memory is a Pi 4's. The models before it have the load tracker on. */
static void fit_to_raspberry_pi(struct clone *clone)
{
	json_object *json = clone->description;

	if (is_raspberry_pi(clone->card, 3) || is_raspberry_pi(clone->card, 5))
		drop(json, DEVICE_KEY(rules.budgets.line_memory));
	if (!is_raspberry_pi(clone->card, 3))
		return;
	set_number(rules_of(json), DEVICE_KEY(rules.budgets.memory_bandwidth), 1536);
	set_number(rules_of(json), DEVICE_KEY(rules.budgets.compositor_clock), 240);
	note(clone, ASSUMED, NULL, "this is a Raspberry Pi 3 or earlier, whose load tracker is on", NULL);
}

static void add_profile_rules(struct clone *clone)
{
	json_object *json = clone->description;

	copy_key(json, clone->profile, "rules");
	drop_unless(json, DEVICE_KEY(rules.one_monitor_per_crtc), !can_mirror(clone));
	/* amdgpu makes a CRTC for each pipe. */
	if (rule_of(json, DEVICE_KEY(rules.pipes)))
		set_number(get(json, "rules"), DEVICE_KEY(rules.pipes), clone->parts[CRTC].count);
	fit_to_raspberry_pi(clone);

	for_each(plane, clone->parts[PLANE])
		add_plane_rules(clone, plane);
	for_each(crtc, clone->parts[CRTC])
		add_crtc_rules(clone, crtc);
	for_each(connector, clone->parts[CONNECTOR])
		add_connector_rules(clone, connector);
}

/* These drivers, and those of panels on an SPI bus, never call drm_vblank_init(). */
static bool lacks_vblank(const struct card *card)
{
	static const char *const drivers[] = {
		"appletbdrm", "ast", "corebootdrm", "efidrm", "gm12u320", "gud", "mgag200", "ofdrm",
		"simpledrm", "udl", "vesadrm",
	};

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		if (!strcmp(card->driver, drivers[i]))
			return true;
	return card->objects[CONNECTOR].count == 1 &&
	       card->objects[CONNECTOR].at->type == DRM_MODE_CONNECTOR_SPI;
}

void add_rules(struct clone *clone)
{
	const char *text;

	if (clone->profile) {
		add_profile_rules(clone);
		text = pool_format(clone->pool,
			"the atomic check's rules and the limits of scaling are those of the profile %s, as far as they fit",
			clone->profile_name);
	} else {
		text = "no profile has this card's rules, so the atomic check has none, and every plane but a mere cursor scales";
	}
	note(clone, ASSUMED, NULL, text, NULL);
	if (lacks_vblank(clone->card)) {
		set_flag(rules_of(clone->description), DEVICE_KEY(rules.no_vblank));
		set_flag(rules_of(clone->description), DEVICE_KEY(rules.instant_flips));
		note(clone, ASSUMED, NULL, "there is no vblank interrupt, as is usual with this driver", NULL);
	}

	/* A property for scaling shows that an object scales, whatever the profile says. */
	for_each(plane, clone->parts[PLANE]) {
		/* A cursor that takes YCbCr is an ordinary plane under another name. */
		bool video = plane->type == CURSOR && has_ycbcr_format(plane);

		if (video)
			set_flag(rules_of(plane->json), PLANE_KEY(caps.rules.cursor.any_size));
		if (get(plane->json, "scaling_filter") ? !get(plane->json, "max_upscale") :
		    !clone->profile && (plane->type != CURSOR || video))
			scale_freely(plane->json);
	}
	for_each(connector, clone->parts[CONNECTOR])
		if (get(connector->json, "scaling") && !get(connector->json, "max_upscale"))
			scale_freely(connector->json);
}
