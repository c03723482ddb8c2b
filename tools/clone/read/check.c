// SPDX-License-Identifier: GPL-2.0
/*
 * This file finds the damage in a dump that no single line shows. The DRM core and drm_info
 * give some things only together, so where one stands alone, the other was lost.
 */
#include <string.h>

#include "read.h"

/* Every drm_info that prints the first cap of a pair also prints the second. */
static const char *const cap_pairs[][2] = {
	{ "DRM_CLIENT_CAP_UNIVERSAL_PLANES", "DRM_CLIENT_CAP_ATOMIC" },
	{ "DRM_CAP_DUMB_PREFERRED_DEPTH", "DRM_CAP_DUMB_PREFER_SHADOW" },
	{ "DRM_CAP_DUMB_PREFER_SHADOW", "DRM_CAP_DUMB_PREFERRED_DEPTH" },
	{ "DRM_CAP_TIMESTAMP_MONOTONIC", "DRM_CAP_ASYNC_PAGE_FLIP" },
	{ "DRM_CAP_CURSOR_WIDTH", "DRM_CAP_CURSOR_HEIGHT" },
	{ "DRM_CAP_CURSOR_HEIGHT", "DRM_CAP_CURSOR_WIDTH" },
	{ "DRM_CAP_SYNCOBJ_TIMELINE", "DRM_CAP_SYNCOBJ" },
};

/* One function of the core attaches both properties of a pair. */
static const char *const property_pairs[][2] = {
	{ "DEGAMMA_LUT", "DEGAMMA_LUT_SIZE" },
	{ "GAMMA_LUT", "GAMMA_LUT_SIZE" },
	{ "COLOR_ENCODING", "COLOR_RANGE" },
};

/* The kernel's names are ASCII, and pool_name() has put a question mark for all else. */
static bool is_garbled(const char *name)
{
	return strchr(name, '?');
}

static const char *check_header(struct pool *pool, const struct card *card)
{
	if (is_garbled(card->driver))
		return pool_format(pool, "has the garbled driver '%s'", card->driver);
	for_each(cap, card->caps)
		if (is_garbled(cap->name))
			return pool_format(pool, "has the garbled cap %s", cap->name);
	for (size_t i = 0; i < ARRAY_SIZE(cap_pairs); i++)
		if (find_cap(card, cap_pairs[i][0]) && !find_cap(card, cap_pairs[i][1]))
			return pool_format(pool, "has %s, but no %s", cap_pairs[i][0], cap_pairs[i][1]);
	if (!card->max_width != !card->max_height)
		return "has only one of a framebuffer's width and height";
	return NULL;
}

static const char *check_properties(struct pool *pool, const struct object *object)
{
	for_each(property, object->properties) {
		bool garbled = is_garbled(property->name);

		for_each(choice, property->choices)
			garbled |= is_garbled(*choice);
		if (garbled)
			return pool_format(pool, "has a garbled name in \"%s\"", property->name);
		if (find_property(object, property->name) != property)
			return pool_format(pool, "has \"%s\" twice", property->name);
	}

	for (size_t i = 0; i < ARRAY_SIZE(property_pairs); i++) {
		const char *const *pair = property_pairs[i];
		bool lacks_first = !find_property(object, pair[0]);

		if (lacks_first != !find_property(object, pair[1]))
			return pool_format(pool, "has \"%s\", but no \"%s\"", pair[lacks_first],
					   pair[!lacks_first]);
	}
	return NULL;
}

static bool has_blob(const struct object *object, const char *name)
{
	const struct property *property = find_property(object, name);

	return property && property->value;
}

static const char *check_colorop(struct pool *pool, const struct object *colorop)
{
	const struct property *next = find_property(colorop, "NEXT");
	const char *type = chosen(colorop, "TYPE"), *needed = "TYPE";

	if (same_name(type, "1D Curve"))
		needed = "CURVE_1D_TYPE";
	else if (same_name(type, "Fixed Matrix"))
		needed = "FIXED_MATRIX_TYPE";
	else if (same_name(type, "1D LUT") || same_name(type, "3D LUT"))
		needed = "SIZE";
	if (!find_property(colorop, needed))
		return pool_format(pool, "has no \"%s\"", needed);
	if (next && next->value != colorop->next)
		return "is not followed by the colorop that its \"NEXT\" names";
	return NULL;
}

/* A dump may show no colorops at all, but not only some. */
static bool lacks_colorop(const struct card *card, const struct object *object)
{
	if (!card->objects[COLOROP].count || card->cut)
		return false;
	for_each(first, object->pipelines)
		if (!find_colorop(card, *first))
			return true;
	return object->next && !find_colorop(card, object->next);
}

static const char *check_object(struct pool *pool, const struct card *card, enum kind kind,
				const struct object *object)
{
	if (has_blob(object, "PATH") && (!object->path || is_garbled(object->path)))
		return "has no path that can be read under \"PATH\"";
	if (has_blob(object, "WRITEBACK_PIXEL_FORMATS") && !object->formats.count)
		return "has no formats under \"WRITEBACK_PIXEL_FORMATS\"";
	if (object->unlisted_format)
		return pool_format(pool, "has 0x%08x under \"IN_FORMATS\", but not among its formats",
				   object->unlisted_format);
	if (kind == PLANE && object->properties.count && !find_property(object, "type"))
		return "has no \"type\" property";
	if (kind == PLANE && find_property(object, "COLOR_PIPELINE") &&
	    !find_cap(card, "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE"))
		return "has \"COLOR_PIPELINE\", but its card has no DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE";
	if (lacks_colorop(card, object))
		return "leads to a colorop that is missing";
	return check_properties(pool, object) ?: kind == COLOROP ? check_colorop(pool, object) : NULL;
}

bool stops_early(const struct card *card, const struct object *plane)
{
	const char *type = chosen(plane, "type");
	bool longer = false;

	if (!*type)
		return true;
	for (const struct object *other = card->objects[PLANE].at; other < plane; other++) {
		if (!same_name(chosen(other, "type"), type))
			continue;
		if (other->properties.count <= plane->properties.count)
			return false;
		longer = true;
	}
	return longer;
}

const char *check_card(struct pool *pool, const struct card *card)
{
	const char *cause = check_header(pool, card);

	if (cause)
		return pool_format(pool, "the card at line %u %s; the dump is damaged", card->line,
				   cause);

	for (enum kind kind = CONNECTOR; kind < KINDS; kind++) {
		for_each(object, card->objects[kind]) {
			size_t index = kind == COLOROP ? object->id : object - card->objects[kind].at;

			cause = check_object(pool, card, kind, object);
			if (cause)
				return pool_format(pool, "%sline %u: %s %zu %s; the dump is damaged",
						   object->line ? "" : "the card at ",
						   object->line ?: card->line, kind_names[kind], index,
						   cause);
		}
	}
	return NULL;
}
