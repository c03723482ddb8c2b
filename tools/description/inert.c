// SPDX-License-Identifier: GPL-2.0
/*
 * This file turns the inert properties of a description into the driver's records, and back:
 *
 *	inert_properties:
 *	  VENDOR_GAIN: {type: range, max: 100, value: 50}
 *	  VENDOR_CURVE: {type: enum, values: {Default: 0, PQ: 3}, flags: [atomic]}
 */
#include <stdlib.h>

#include "internal.h"

struct flag {
	const char *name;
	u32 bits;
};

static const struct flag types[] = {
	{ "range", DRM_MODE_PROP_RANGE }, { "signed_range", DRM_MODE_PROP_SIGNED_RANGE },
	{ "enum", DRM_MODE_PROP_ENUM }, { "bitmask", DRM_MODE_PROP_BITMASK },
	{ "blob", DRM_MODE_PROP_BLOB }, {}
}, flags[] = {
	{ "immutable", DRM_MODE_PROP_IMMUTABLE }, { "atomic", DRM_MODE_PROP_ATOMIC }, {}
};

/* An enum counts as signed, since i915 has values such as -1. */
static bool is_signed(const struct vckms_inert_property *property)
{
	return !(property->flags & (DRM_MODE_PROP_RANGE | DRM_MODE_PROP_BITMASK));
}

static bool read_flag(struct vckms_inert_property *property, const struct flag *flag,
		      json_object *node)
{
	while (flag->name && !is_word(node, flag->name))
		flag++;
	property->flags |= flag->bits;
	return flag->name;
}

static bool read_number(const struct vckms_inert_property *property, json_object *node, u64 *number,
			struct diagnostic *diag)
{
	const char *text = is_scalar(node) ? json_object_get_string(node) : "";
	int base = strncasecmp(text, "0x", 2) ? 10 : 16;
	bool sign = is_signed(property);
	char *end;

	errno = 0;
	*number = sign ? strtoll(text, &end, base) : strtoull(text, &end, base);
	return (isdigit((unsigned char)text[sign && *text == '-']) && !*end && !errno) ||
	       diagnose(diag, line_of(node), "'%s' takes %s whole numbers of 64 bits, not '%.60s'",
			property->name, sign ? "signed" : "unsigned", text);
}

/* A name that is too long gets no terminator, and so fails the driver's check. */
static void copy_name(char *to, const char *name)
{
	memcpy(to, name, strnlen(name, VCKMS_INERT_NAME_SIZE));
}

static bool read_entries(struct vckms_inert_property *property, json_object *values,
			 struct diagnostic *diag)
{
	if (!is_mapping(values) || json_object_object_length(values) > VCKMS_MAX_INERT_ENTRIES)
		return diagnose(diag, line_of(values), "values takes up to %u of 'NAME: NUMBER'",
				VCKMS_MAX_INERT_ENTRIES);

	json_object_object_foreach(values, name, number) {
		struct vckms_inert_entry *entry = &property->entries[property->n_entries++];

		copy_name(entry->name, name);
		if (!read_number(property, number, &entry->value, diag))
			return false;
	}
	return true;
}

static bool read_key(struct vckms_inert_property *property, const char *key, json_object *value,
		     struct diagnostic *diag)
{
	u64 *number = !strcmp(key, "min") ? &property->min : !strcmp(key, "max") ? &property->max :
		      !strcmp(key, "value") ? &property->value : NULL;
	json_object *item;

	if (number)
		return read_number(property, value, number, diag);
	if (!strcmp(key, "values"))
		return read_entries(property, value, diag);
	if (strcmp(key, "flags"))
		return !strcmp(key, "type") ||
		       diagnose(diag, line_of(value),
				"'%.60s' is not a key of an inert property; it has type, min, max, values, value, flags",
				key);

	for_each_item(item, value)
		if (!read_flag(property, flags, item))
			return diagnose(diag, line_of(item), "flags takes any of immutable, atomic");
	return true;
}

/* Fills a zeroed @property, which has room for the most entries. */
static bool read_property(struct vckms_inert_property *property, const char *name,
			  json_object *keys, struct diagnostic *diag)
{
	if (strlen(name) >= VCKMS_INERT_NAME_SIZE)
		return diagnose(diag, line_of(keys), "'%.60s' is too long; a name has up to %u characters",
				name, VCKMS_INERT_NAME_SIZE - 1);
	copy_name(property->name, name);
	if (!read_flag(property, types, member(keys, "type")))
		return diagnose(diag, line_of(keys),
				"'%s' needs a type of range, signed_range, enum, bitmask or blob, as in {type: blob}",
				name);
	if (property->flags & (DRM_MODE_PROP_RANGE | DRM_MODE_PROP_SIGNED_RANGE) && !member(keys, "max"))
		return diagnose(diag, line_of(keys), "'%s' is a range, so it needs a max", name);

	json_object_object_foreach(keys, key, value)
		if (!read_key(property, key, value, diag))
			return false;
	if (!member(keys, "value"))
		property->value = property->n_entries && property->flags & DRM_MODE_PROP_ENUM ?
				  property->entries[0].value : property->min;
	return true;
}

bool compile_inert(json_object *properties, struct inert_records *room,
		   struct vckms_inert_list *list, struct diagnostic *diag)
{
	char reason[VCKMS_REASON_SIZE];

	*list = (struct vckms_inert_list){ room };
	if (!is_mapping(properties))
		return is_word(properties, "none") ||
		       diagnose(diag, line_of(properties),
				VCKMS_INERT_KEY " takes lines of 'NAME: {type: ...}', indented below it; or none");

	json_object_object_foreach(properties, name, keys) {
		struct vckms_inert_property *property = (void *)room + list->size;

		if (!read_property(property, name, keys, diag))
			return false;
		list->size = (void *)&property->entries[property->n_entries] - list->data;
		if (vckms_inert_check(*list, reason))
			return diagnose(diag, line_of(keys), "%s", reason);
	}
	return true;
}

static void put_number(json_object *object, const char *key,
		       const struct vckms_inert_property *property, u64 number)
{
	char text[sizeof("-18446744073709551615")];

	snprintf(text, sizeof(text), is_signed(property) ? "%lld" : "%llu", number);
	put_member(object, key, new_scalar(text));
}

json_object *description_of_inert(const struct vckms_inert_property *property)
{
	json_object *keys = allocated(json_object_new_object());
	const struct flag *flag;

	for (flag = types; flag->name; flag++)
		if (flag->bits == vckms_inert_type(property->flags))
			put_member(keys, "type", new_scalar(flag->name));
	if (property->flags & (DRM_MODE_PROP_RANGE | DRM_MODE_PROP_SIGNED_RANGE)) {
		put_number(keys, "min", property, property->min);
		put_number(keys, "max", property, property->max);
	}
	for (unsigned int i = 0; i < property->n_entries; i++)
		put_number(mapping_at(keys, "values"), property->entries[i].name, property,
			   property->entries[i].value);
	if (!(property->flags & DRM_MODE_PROP_BLOB))
		put_number(keys, "value", property, property->value);
	for (flag = flags; flag->name; flag++)
		if (property->flags & flag->bits)
			put_item(member(keys, "flags") ?: put_member(keys, "flags", json_object_new_array()),
				 new_scalar(flag->name));
	return keys;
}

bool parse_inert(json_object *object, const char *hex, struct diagnostic *diag)
{
	struct inert_records records;
	struct vckms_inert_list list = { &records };
	char reason[VCKMS_REASON_SIZE];

	while (list.size < sizeof(records) && hex[0] && hex[1]) {
		records.bytes[list.size++] = hex_to_bin(hex[0]) * 16 + hex_to_bin(hex[1]);
		hex += 2;
	}
	if (vckms_inert_check(list, reason))
		return diagnose(diag, 0, "%s; use the vckmsctl of the driver's release", reason);
	vckms_for_each_inert(property, list)
		put_member(mapping_at(object, VCKMS_INERT_KEY), property->name,
			   description_of_inert(property));
	return true;
}
