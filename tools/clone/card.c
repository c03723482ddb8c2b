// SPDX-License-Identifier: GPL-2.0
/* These functions look up properties, caps and colorops in a card. */
#include <ctype.h>
#include <drm_fourcc.h>
#include <string.h>

#include "card.h"

const char *const kind_names[KINDS] = { "connector", "encoder", "CRTC", "plane", "colorop" };
const char *const list_keys[PLANE + 1] = { "connectors", "encoders", "crtcs", "planes" };

const struct property *find_property(const struct object *object, const char *name)
{
	for_each(property, object->properties)
		if (!strcmp(property->name, name))
			return property;
	return NULL;
}

const struct cap *find_cap(const struct card *card, const char *name)
{
	for_each(cap, card->caps)
		if (!strcmp(cap->name, name))
			return cap;
	return NULL;
}

const struct object *find_colorop(const struct card *card, uint32_t id)
{
	for_each(colorop, card->objects[COLOROP])
		if (colorop->id == id)
			return colorop;
	return NULL;
}

const char *chosen(const struct object *object, const char *name)
{
	const struct property *property = find_property(object, name);

	return property && property->chosen ? property->chosen : "";
}

bool has_choice(const struct property *property, const char *name)
{
	for_each(choice, property->choices)
		if (same_name(*choice, name))
			return true;
	return false;
}

bool same_name(const char *a, const char *b)
{
	for (;; a++, b++) {
		a += strspn(a, " ");
		b += strspn(b, " ");
		if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
			return false;
		if (!*a)
			return true;
	}
}

void mark_format(struct pool *pool, struct object *plane, uint32_t fourcc, uint64_t modifier)
{
	bool listed = false;

	for_each(format, plane->formats) {
		if (format->fourcc == fourcc) {
			format->linear |= modifier == DRM_FORMAT_MOD_LINEAR;
			listed = true;
		}
	}
	if (!listed)
		plane->unlisted_format = fourcc;
	if (fourcc_mod_is_vendor(modifier, ARM) && plane->arm_formats.count < MAX_ITEMS)
		*push(pool, plane->arm_formats) = (struct arm_format) { fourcc, modifier };
}
