// SPDX-License-Identifier: GPL-2.0
/*
 * These functions set the keys of a description from what a card has, and note what does not
 * carry over.
 */
#include <inttypes.h>
#include <string.h>

#include "convert.h"

const char *const plane_type_names[PLANE_TYPES] = { "overlay", "primary", "cursor" };

void append_text(json_object *json, const char *key, const char *text)
{
	append(json, key, allocated(json_object_new_string(text)));
}

void set_flag(json_object *json, const char *key)
{
	set_text(json, key, "true");
}

void drop(json_object *json, const char *rule)
{
	if (get(json, "rules"))
		json_object_object_del(get(json, "rules"), rule);
}

void drop_unless(json_object *json, const char *rule, bool holds)
{
	if (!holds)
		drop(json, rule);
}

json_object *rules_of(json_object *json)
{
	if (!get(json, "rules"))
		json_object_object_add(json, "rules", allocated(json_object_new_object()));
	return get(json, "rules");
}

struct size size_of(json_object *json, const char *key)
{
	struct size size;

	if (sscanf(get_text(json, key), "%5ux%5u", &size.width, &size.height) != 2)
		return (struct size) {};
	return size;
}

bool lists(json_object *list, const char *prefix)
{
	json_object *item;

	for_each_element(item, list)
		if (!strncmp(json_object_get_string(item), prefix, strlen(prefix)))
			return true;
	return false;
}

void append_once(json_object *json, const char *key, const char *text)
{
	json_object *item;

	for_each_element(item, get(json, key))
		if (!strcmp(json_object_get_string(item), text))
			return;
	append_text(json, key, text);
}

void set_links(struct clone *clone, struct part *part, const char *key, enum kind kind,
	       uint32_t mask)
{
	for_each(other, clone->parts[kind])
		if (mask >> other->index & 1)
			append_text(part->json, key, other->name);
}

void give_properties(struct clone *clone, struct part *part, const char *names)
{
	while (*names) {
		size_t length = strcspn(names, ",");

		*push(clone->pool, part->properties) = pool_name(clone->pool, names, length);
		names += length + !!names[length];
	}
}

bool has_property(const struct part *part, const char *name)
{
	for_each(given, part->properties)
		if (!strcmp(*given, name))
			return true;
	return false;
}

const struct property *keep_property(struct clone *clone, struct part *part, const char *name)
{
	const struct property *property = find_property(part->object, name);

	if (property)
		give_properties(clone, part, name);
	return property;
}

void set_choices(struct clone *clone, struct part *part, const struct property *property,
		 const char *key, const struct choice *choices)
{
	const char *text = pool_format(clone->pool, "values of %s", property->name);
	uint32_t found = 0;

	for_each(name, property->choices) {
		const struct choice *choice = choices;

		while (choice->name && !same_name(choice->name, *name))
			choice++;
		if (choice->name)
			found |= 1U << (choice - choices);
		else
			note(clone, LEFT_OUT, part, text, *name);
	}

	for (unsigned int i = 0; choices[i].name; i++) {
		if (choices[i].always && !(found >> i & 1))
			note(clone, ADDED, part, text, choices[i].name);
		if (choices[i].key && (choices[i].always || found >> i & 1))
			append_once(part->json, key, choices[i].key);
	}
}

uint64_t limited(struct clone *clone, const struct part *part, const char *what, uint64_t value,
		 uint64_t least, uint64_t most)
{
	uint64_t nearest = value < least ? least : value > most ? most : value;

	if (nearest != value)
		note(clone, CHANGED, part, what,
		     pool_format(clone->pool, "%" PRIu64 " for %" PRId64, nearest, (int64_t)value));
	return nearest;
}
