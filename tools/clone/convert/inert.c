// SPDX-License-Identifier: GPL-2.0
/* This file keeps the properties that no key of a description stands for, as inert ones. */
#include <string.h>

#include "config/inert.h"
#include "convert.h"

/* A tree shows only the names of an enum, and clients rely on these numbers. */
static const struct word amd_curves[] = {
	{ "Default", 0 }, { "sRGB EOTF", 1 }, { "BT.709 inv_OETF", 2 }, { "PQ EOTF", 3 },
	{ "Identity", 4 }, { "Gamma 2.2 EOTF", 5 }, { "Gamma 2.4 EOTF", 6 }, { "Gamma 2.6 EOTF", 7 },
	{ "sRGB inv_EOTF", 8 }, { "BT.709 OETF", 9 }, { "PQ inv_EOTF", 10 },
	{ "Gamma 2.2 inv_EOTF", 11 }, { "Gamma 2.4 inv_EOTF", 12 }, { "Gamma 2.6 inv_EOTF", 13 }, {}
}, audio_modes[] = {
	{ "force-dvi", -2 }, { "off", -1 }, { "auto", 0 }, { "on", 1 }, {}
};

/* Returns a table that has all the names of @property, or NULL. */
static const struct word *known_numbers(const struct property *property)
{
	const struct word *words = !strncmp(property->name, "AMD_", strlen("AMD_")) ? amd_curves :
				   property->choices.count == ARRAY_SIZE(audio_modes) - 1 ? audio_modes :
				   NULL;

	for_each(name, property->choices)
		if (words && !find_word(words, *name))
			return NULL;
	return property->type == DRM_MODE_PROP_ENUM ? words : NULL;
}

/* A dump has the value that its last client left, so one that is named Default is preferred. */
static void add_entries(const struct property *property, struct vckms_inert_property *record)
{
	const struct word *known = known_numbers(property);
	bool has_default = false;

	for (size_t i = 0; i < property->choices.count; i++) {
		struct vckms_inert_entry *entry = &record->entries[record->n_entries++];
		const char *name = property->choices.at[i];

		memcpy(entry->name, name, strnlen(name, sizeof(entry->name)));
		entry->value = property->numbers.count ? property->numbers.at[i] :
			       known ? (int32_t)find_word(known, name)->value : i;
		if (property->type != DRM_MODE_PROP_ENUM || has_default)
			continue;
		has_default = !property->immutable && same_name(name, "Default");
		if (has_default || name == property->chosen)
			record->value = entry->value;
	}
}

/* Appends the record of @property to @list, which has room for it. Returns whether it is valid. */
static bool add_record(const struct property *property, struct vckms_inert_list *list)
{
	struct vckms_inert_property *record = (void *)list->data + list->size;
	char unused[VCKMS_REASON_SIZE];

	if (property->choices.count > VCKMS_MAX_INERT_ENTRIES)
		return false;
	memset(record, 0, sizeof(*record) + property->choices.count * sizeof(*record->entries));
	memcpy(record->name, property->name, strnlen(property->name, sizeof(record->name)));
	record->flags = property->type | property->immutable * DRM_MODE_PROP_IMMUTABLE |
			property->atomic * DRM_MODE_PROP_ATOMIC;
	record->min = property->min;
	record->max = property->max;
	record->value = property->type == DRM_MODE_PROP_BLOB ? 0 : property->value;
	add_entries(property, record);

	list->size = (void *)&record->entries[record->n_entries] - list->data;
	if (!vckms_inert_check(*list, unused))
		return true;
	list->size = (void *)record - list->data;
	return false;
}

/* These values are the IDs of objects, or bytes that an inert property cannot start with. */
static bool refers_to_more(const struct property *property)
{
	return !strcmp(property->name, "COLOR_PIPELINE") ||
	       (property->type == DRM_MODE_PROP_BLOB && property->immutable && property->value);
}

void keep_inert_properties(struct clone *clone, struct part *part)
{
	struct vckms_inert_list list = { pool_alloc(clone->pool, 2 * VCKMS_MAX_INERT_SIZE) };

	for_each(property, part->object->properties) {
		if (has_property(part, property->name) || refers_to_more(property) ||
		    !add_record(property, &list))
			continue;
		*push(clone->pool, part->properties) = property->name;
		note(clone, INERT, part, "properties", property->name);
		if (property->choices.count && !property->numbers.count && !known_numbers(property))
			note(clone, ASSUMED, part, "the numbers of values, which count from 0 in",
			     property->name);
	}

	if (list.size)
		json_object_object_add(part->json, VCKMS_INERT_KEY, allocated(json_object_new_object()));
	vckms_for_each_inert(record, list)
		json_object_object_add(get(part->json, VCKMS_INERT_KEY), record->name,
				       description_of_inert(record));
}
