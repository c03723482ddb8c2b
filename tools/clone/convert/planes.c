// SPDX-License-Identifier: GPL-2.0
/* This file converts the formats and the properties of planes. */
#include <inttypes.h>
#include <string.h>

#include "convert.h"

#define MAX_ZPOS INT16_MAX

static const struct choice rotations[] = {
	MUST("rotate-0", "rotate-0"), MAY("rotate-90", "rotate-90"),
	MAY("rotate-180", "rotate-180"), MAY("rotate-270", "rotate-270"),
	MAY("reflect-x", "reflect-x"), MAY("reflect-y", "reflect-y"), {}
}, blend_modes[] = {
	MAY("Pre-multiplied", "premultiplied"), MAY("Coverage", "coverage"),
	MAY("None", "pixel_none"), {}
}, encodings[] = {
	MAY("ITU-R BT.601 YCbCr", "bt601"), MAY("ITU-R BT.709 YCbCr", "bt709"),
	MAY("ITU-R BT.2020 YCbCr", "bt2020"), {}
}, ranges[] = {
	MAY("YCbCr limited range", "limited"), MAY("YCbCr full range", "full"), {}
}, filters[] = {
	MUST("Default", NULL), MUST("Nearest Neighbor", NULL), {}
};

static void convert_formats(struct clone *clone, struct part *plane)
{
	set_formats(clone, plane);
	if (!get(plane->json, "formats")) {
		const char *name = plane->type == CURSOR ? "ARGB8888" : "XRGB8888";

		append_text(plane->json, "formats", name);
		note(clone, ADDED, plane, "formats, since none was left", name);
	}
}

static void convert_blending(struct clone *clone, struct part *plane)
{
	const struct property *property = keep_property(clone, plane, "alpha");

	if (property) {
		set_flag(plane->json, "alpha");
		limited(clone, plane, "the lowest alpha", property->min, 0, 0);
		if (limited(clone, plane, "the largest alpha", property->max ?: UINT16_MAX, 1,
			    UINT16_MAX) < UINT16_MAX)
			set_number(plane->json, "max_alpha", property->max);
	}

	property = keep_property(clone, plane, "pixel blend mode");
	if (property)
		set_choices(clone, plane, property, "blend_modes", blend_modes);
	else if (has_alpha_format(plane))
		give_properties(clone, plane, "pixel blend mode");
	else
		set_text(plane->json, "blend_modes", "none");
	if (property && !get(plane->json, "blend_modes"))
		note(clone, ADDED, plane, "values of pixel blend mode", blend_modes->name);
}

static void convert_ranges(struct clone *clone, struct part *plane, const struct property *property)
{
	json_object *kept;

	set_choices(clone, plane, property, "color_ranges", ranges);
	kept = get(plane->json, "color_ranges");
	for (const struct choice *choice = ranges; !kept && choice->name; choice++)
		note(clone, ADDED, plane, "values of COLOR_RANGE", choice->name);
	if (lists(kept, "full") && (!lists(kept, "limited") ||
				    same_name(property->chosen ?: "", "YCbCr full range")))
		set_text(plane->json, "initial_range", "full");
	if (element(kept, 1))
		json_object_object_del(plane->json, "color_ranges");
}

static void convert_encodings(struct clone *clone, struct part *plane)
{
	const struct property *encoding = find_property(plane->object, "COLOR_ENCODING");
	const struct property *range = find_property(plane->object, "COLOR_RANGE");
	json_object *first;

	if (encoding)
		set_choices(clone, plane, encoding, "encodings", encodings);
	first = element(get(plane->json, "encodings"), 0);
	if (!first)
		return;

	give_properties(clone, plane, "COLOR_ENCODING,COLOR_RANGE");
	set_text(plane->json, "initial_encoding", json_object_get_string(first));
	for (const struct choice *choice = encodings; choice->name; choice++)
		if (same_name(choice->name, chosen(plane->object, "COLOR_ENCODING")))
			set_text(plane->json, "initial_encoding", choice->key);
	if (range)
		convert_ranges(clone, plane, range);
}

/* The core hides the encodings from a client that asks for pipelines, as a newer drm_info does. */
static void guess_hidden_encodings(struct clone *clone, struct part *plane)
{
	const struct cap *cap = find_cap(clone->card, "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE");

	if (!clone->card->line || !cap || !cap->value || get(plane->json, "encodings") ||
	    !has_ycbcr_format(plane))
		return;
	for (const struct choice *choice = encodings; choice->name; choice++)
		append_text(plane->json, "encodings", choice->key);
	note(clone, ASSUMED, plane,
	     "COLOR_ENCODING and COLOR_RANGE are hidden in this dump, so they have every value", NULL);
}

/* The core wants zpos on all planes or on none. One that lacks it goes below or above the rest. */
static void convert_zpos(struct clone *clone, struct part *plane, uint64_t highest)
{
	const struct property *zpos = find_property(plane->object, "zpos");
	uint64_t min, max;

	give_properties(clone, plane, "zpos");
	set_text(plane->json, "zpos_property", zpos && !zpos->immutable ? "mutable" : "immutable");
	if (!zpos) {
		set_number(plane->json, "zpos", plane->type == PRIMARY ? 0 :
			   highest + (plane->type == CURSOR && highest < MAX_ZPOS));
		return;
	}

	min = limited(clone, plane, "the lowest zpos", (int64_t)zpos->min < 0 ? 0 : zpos->min, 0,
		      MAX_ZPOS);
	max = limited(clone, plane, "the highest zpos", zpos->max, min, MAX_ZPOS);
	if ((int64_t)zpos->min < 0)
		note(clone, LEFT_OUT, plane, "zpos below 0", NULL);
	if (zpos->immutable)
		limited(clone, plane, "zpos", zpos->value, min, max);
	if (!zpos->immutable || min != max)
		set_text(plane->json, "zpos_range",
			 pool_format(clone->pool, "%" PRIu64 "-%" PRIu64, min, max));
	set_number(plane->json, "zpos", zpos->value < min ? min : zpos->value > max ? max : zpos->value);
}

/* The driver offers no hint that exceeds the cursor's size. */
static void convert_size_hints(struct clone *clone, struct part *plane)
{
	struct size cursor = size_of(clone->description, "cursor_size");
	unsigned int sides = 0;

	for_each(hint, plane->object->size_hints) {
		if (hint->width == hint->height && __builtin_popcount(hint->width) == 1 &&
		    hint->width <= cursor.width && hint->height <= cursor.height)
			sides |= hint->width;
		else
			note(clone, LEFT_OUT, plane, "SIZE_HINTS that are no squares of a power of two",
			     pool_format(clone->pool, "%ux%u", hint->width, hint->height));
	}
	if (!plane->object->size_hints.count) {
		sides = ~(USUAL_CURSOR_SIZE - 1);
		note(clone, ASSUMED, plane, "SIZE_HINTS, which this drm_info does not show, start at 64x64",
		     NULL);
	}

	for (unsigned int side = 1; side <= cursor.width && side <= cursor.height; side *= 2)
		if (sides & side)
			append_text(plane->json, "size_hints", pool_format(clone->pool, "%u", side));
	if (get(plane->json, "size_hints"))
		give_properties(clone, plane, "SIZE_HINTS");
}

static void convert_plane(struct clone *clone, struct part *plane)
{
	const struct property *property;

	set_text(plane->json, "type", plane_type_names[plane->type]);
	set_links(clone, plane, "possible_crtcs", CRTC, plane->links);
	if (plane->type != OVERLAY && plane->links != 1U << plane->owner)
		set_text(plane->json, "owner", clone->parts[CRTC].at[plane->owner].name);
	give_properties(clone, plane, "type,FB_ID,IN_FENCE_FD,CRTC_ID,CRTC_X,CRTC_Y,CRTC_W,CRTC_H");
	give_properties(clone, plane, "SRC_X,SRC_Y,SRC_W,SRC_H,IN_FORMATS");
	if (!keep_property(clone, plane, "FB_DAMAGE_CLIPS"))
		set_text(plane->json, "damage_clips", "false");

	convert_formats(clone, plane);
	convert_blending(clone, plane);
	convert_encodings(clone, plane);
	guess_hidden_encodings(clone, plane);

	property = keep_property(clone, plane, "rotation");
	if (property)
		set_choices(clone, plane, property, "rotations", rotations);
	property = keep_property(clone, plane, "SCALING_FILTER");
	if (property) {
		set_flag(plane->json, "scaling_filter");
		set_choices(clone, plane, property, NULL, filters);
	}

	if (plane->type == CURSOR && get(clone->description, "cursor_hotspot"))
		give_properties(clone, plane, "HOTSPOT_X,HOTSPOT_Y");
	if (plane->type == CURSOR && find_property(plane->object, "SIZE_HINTS"))
		convert_size_hints(clone, plane);
	if (keep_property(clone, plane, "IN_FORMATS_ASYNC"))
		set_flag(plane->json, "async_formats");
	/* add_rules() lets other planes flip too, if those of the profile do. */
	if (plane->type == PRIMARY && has_cap(clone, "DRM_CAP_ASYNC_PAGE_FLIP"))
		set_flag(plane->json, "async_flips");
}

void convert_planes(struct clone *clone)
{
	bool any_zpos = false;
	uint64_t highest = 0;

	for_each(plane, clone->parts[PLANE]) {
		const struct property *zpos = find_property(plane->object, "zpos");

		convert_plane(clone, plane);
		any_zpos |= !!zpos;
		if (zpos && zpos->max > highest)
			highest = zpos->max < MAX_ZPOS ? zpos->max : MAX_ZPOS;
	}
	if (any_zpos)
		for_each(plane, clone->parts[PLANE])
			convert_zpos(clone, plane, highest);
}
