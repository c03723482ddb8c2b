// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads the properties of an object in modetest's output:
 *
 *	8 type:
 *		flags: immutable enum
 *		enums: Overlay=0 Primary=1 Cursor=2
 *		value: 1
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clone/words.h"
#include "modetest.h"

#define HEX_DIGITS DIGITS "abcdef"

/* A mail program may have wrapped the names of an enum over this many lines. */
#define MAX_WRAPS 32

/* Reads a decimal number, or a bit in hex, and the blank after it. */
static bool take_number(const char **at, uint64_t *number)
{
	char *end;

	errno = 0;
	*number = strtoull(*at, &end, strncmp(*at, "0x", 2) ? 10 : 16);
	if (end == *at || errno || !strchr(" ", *end))
		return false;
	*at = end + !!*end;
	return true;
}

static bool read_flags(const char *words, struct property *property)
{
	static const struct word types[] = {
		{ "range", DRM_MODE_PROP_RANGE }, { "signed range", DRM_MODE_PROP_SIGNED_RANGE },
		{ "enum", DRM_MODE_PROP_ENUM }, { "bitmask", DRM_MODE_PROP_BITMASK },
		{ "blob", DRM_MODE_PROP_BLOB }, { "object", DRM_MODE_PROP_OBJECT }, { "", 0 }, {}
	};
	const struct word *type;

	if (!words)
		return false;
	property->immutable = !strncmp(words, "immutable", strlen("immutable"));
	type = find_word(types, words + (property->immutable ? strlen("immutable") : 0));
	property->type = type ? type->value : 0;
	return type;
}

/* Reads "Overlay=0 Primary=1", or "rotate-0=0x1 rotate-180=0x4". */
static bool parse_choices(struct pool *pool, const char *at, struct property *property)
{
	while (*at && property->choices.count < MAX_ITEMS) {
		const char *name = at, *equals = strchr(at, '=');
		uint64_t number;

		at = equals ? equals + 1 : "";
		if (!take_number(&at, &number) || (property->type == DRM_MODE_PROP_BITMASK && !number))
			return false;
		*push(pool, property->choices) = pool_name(pool, name, equals - name);
		*push(pool, property->numbers) =
			property->type == DRM_MODE_PROP_BITMASK ? __builtin_ctzll(number) : number;
	}
	return !*at;
}

/* After a failure, the text is at the first line of the list. */
static bool read_choices(struct modetest *text, struct property *property)
{
	const char *first = starts(text, property->type == DRM_MODE_PROP_ENUM ? "enums:" : "values:");
	struct modetest start = *text;
	char joined[MAX_LINE] = "";

	if (!first)
		return false;
	join_line(joined, first);
	advance(text);
	for (int i = 0; i < MAX_WRAPS && *text->line && !strstr(text->line, ": "); i++) {
		join_line(joined, text->line);
		advance(text);
	}
	if (parse_choices(text->pool, joined, property))
		return true;
	*text = start;
	return false;
}

static bool read_range(struct modetest *text, struct property *property)
{
	const char *at = starts(text, "values:");

	if (!at || !take_number(&at, &property->min) || !take_number(&at, &property->max) || *at)
		return false;
	advance(text);
	return true;
}

/* A line has 16 bytes, and only the last has fewer. */
static void read_bytes(struct modetest *text, struct property *property)
{
	DECLARE_LIST(uint8_t, bytes) = {};
	size_t digits;

	while (bytes.count % 16 == 0 && (digits = strspn(text->line, HEX_DIGITS)) && digits <= 32 &&
	       digits % 2 == 0 && !text->line[digits]) {
		for (size_t i = 0; i < digits; i += 2)
			*push(text->pool, bytes) = strtoul((char[]) { text->line[i], text->line[i + 1], 0 },
							   NULL, 16);
		advance(text);
	}
	property->data = bytes.at;
	property->size = bytes.count;
	/* modetest does not show the ID of a blob, and all that matters is whether there is one. */
	property->value = !!bytes.count;
}

/* The bytes have said it all. A line is such as "XR24: LINEAR(0x0)", or a wrapped part of that. */
static void pass_decoded_formats(struct modetest *text)
{
	if (take_line(text, "in_formats blob decoded:"))
		while (*text->line && !is_row(text) && !strpbrk(text->line, "ghijklmnopqrstuvwyz") &&
		       strpbrk(text->line, CAPITALS) && text->line[strspn(text->line, DIGITS)] != ' ')
			advance(text);
}

static const char *read_value(struct modetest *text, struct property *property)
{
	const char *at;

	if (property->type == DRM_MODE_PROP_BLOB) {
		if (!take_line(text, "blobs:") || !take_line(text, "value:"))
			return "the value of a blob";
		read_bytes(text, property);
		pass_decoded_formats(text);
		return NULL;
	}

	at = starts(text, "value:");
	if (!at || !take_number(&at, &property->value) || *at)
		return "the value of a property";
	for (size_t i = 0; i < property->numbers.count; i++)
		if (property->numbers.at[i] == property->value)
			property->chosen = property->choices.at[i];
	advance(text);
	return NULL;
}

static const char *read_details(struct modetest *text, struct property *property)
{
	if (!read_flags(starts(text, "flags:"), property))
		return "the flags of a property";
	advance(text);
	if (property->type & (DRM_MODE_PROP_ENUM | DRM_MODE_PROP_BITMASK) && !read_choices(text, property))
		return "the values of a property, each as NAME=NUMBER";
	if ((property->type == DRM_MODE_PROP_RANGE || property->type == DRM_MODE_PROP_SIGNED_RANGE) &&
	    !read_range(text, property))
		return "the two ends of a range";
	return read_value(text, property);
}

/* Returns the name in a line such as "55 pixel blend mode:", or NULL. */
static const char *property_name(struct modetest *text)
{
	const char *name = text->line + strspn(text->line, DIGITS);
	size_t length = strlen(name);

	if (name == text->line || length < 3 || *name != ' ' || name[length - 1] != ':')
		return NULL;
	return pool_name(text->pool, name + 1, length - 2);
}

const char *read_modetest_properties(struct modetest *text, struct object *object)
{
	const char *name, *expected;

	if (take_line(text, "no properties found") || !take_line(text, "props:"))
		return NULL;
	while ((name = property_name(text)) && has_room(text->cards)) {
		struct property property = { name };

		if (object->properties.count == MAX_ITEMS)
			return "at most 1024 properties";
		advance(text);
		expected = read_details(text, &property);
		if (expected)
			return expected;
		/* The Raspberry Pi's driver attaches some twice. */
		if (find_property(object, name))
			continue;
		*push(text->pool, object->properties) = property;
		if (property.size && !read_blob(text->pool, &property, object))
			return pool_format(text->pool, "what follows the whole of %s", name);
	}
	return NULL;
}
