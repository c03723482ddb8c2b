// SPDX-License-Identifier: GPL-2.0
/* The nodes of a description are JSON objects that know their line. */
#include <search.h>
#include <stdlib.h>

#include "internal.h"

bool diagnose(struct diagnostic *diag, unsigned int line, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(diag->text, sizeof(diag->text), format, args);
	va_end(args);

	/* The text quotes the file, and goes to a terminal, which may obey U+0080 to U+009F too. */
	for (unsigned char *c = (unsigned char *)diag->text; *c; c++) {
		if (iscntrl(*c))
			*c = '?';
		else if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f)
			memset(c, '?', 2);
	}
	diag->line = line;
	return false;
}

struct place {
	const json_object *node;
	unsigned int line;
};

/*
 * This search tree holds the line of each node. The nodes' user data cannot serve: json-c 0.19
 * follows it to free them.
 */
static void *places;

static int compare_places(const void *one, const void *other)
{
	uintptr_t a = (uintptr_t)((const struct place *)one)->node;
	uintptr_t b = (uintptr_t)((const struct place *)other)->node;

	return (a > b) - (a < b);
}

static struct place *place_of(const json_object *node)
{
	struct place **found = tfind(&(struct place){ node }, &places, compare_places);

	return found ? *found : NULL;
}

static void forget_place(json_object *node, void *unused)
{
	struct place *place = place_of(node);

	if (place)
		tdelete(place, &places, compare_places);
	free(place);
}

json_object *description_at_line(json_object *node, unsigned int line)
{
	struct place *place = place_of(node);

	if (!place) {
		json_object_set_userdata(node, NULL, forget_place);
		place = allocated(malloc(sizeof(*place)));
		place->node = node;
		allocated(tsearch(place, &places, compare_places));
	}
	place->line = line;
	return node;
}

unsigned int line_of(json_object *node)
{
	const struct place *place = place_of(node);

	return place ? place->line : 0;
}

json_object *member(json_object *object, const char *key)
{
	return is_mapping(object) ? json_object_object_get(object, key) : NULL;
}

json_object *put_member(json_object *object, const char *key, json_object *value)
{
	return allocated(json_object_object_add(object, key, allocated(value)) ? NULL : value);
}

json_object *mapping_at(json_object *object, const char *key)
{
	return member(object, key) ?: put_member(object, key, json_object_new_object());
}

void put_item(json_object *list, json_object *item)
{
	allocated(json_object_array_add(list, allocated(item)) ? NULL : item);
}

json_object *new_scalar(const char *text)
{
	return allocated(json_object_new_string(text));
}

bool is_mapping(json_object *node)
{
	return json_object_is_type(node, json_type_object);
}

bool is_list(json_object *node)
{
	return json_object_is_type(node, json_type_array);
}

bool is_scalar(json_object *node)
{
	return node && !is_mapping(node) && !is_list(node);
}

bool is_word(json_object *node, const char *word)
{
	return is_scalar(node) && !strcasecmp(json_object_get_string(node), word) &&
	       json_object_get_string_len(node) <= strlen(word);
}

json_object *item_at(json_object *node, size_t index)
{
	if (is_list(node))
		return json_object_array_get_idx(node, index);
	return index ? NULL : node;
}
