// SPDX-License-Identifier: GPL-2.0
/* The nodes of a description, which are JSON objects that know their line. */
#include "internal.h"

bool mistaken(struct mistake *mistake, unsigned int line, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(mistake->text, sizeof(mistake->text), format, args);
	va_end(args);

	/* The text quotes the file, and goes to a terminal. */
	for (char *c = mistake->text; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	mistake->line = line;
	return false;
}

/* json-c 0.19 takes user data that has no such function for a pointer of its own. */
static void forget_line(json_object *node, void *line)
{
}

/* json-c has its own use for the user data of a double. */
json_object *description_at_line(json_object *node, unsigned int line)
{
	if (!json_object_is_type(node, json_type_double))
		json_object_set_userdata(node, (void *)(uintptr_t)line, forget_line);
	return node;
}

unsigned int line_of(json_object *node)
{
	if (!node || json_object_is_type(node, json_type_double))
		return 0;
	return (uintptr_t)json_object_get_userdata(node);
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
