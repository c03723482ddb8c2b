// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads the line of a property in drm_info's tree. drm_info 1 wrote the second form:
 *
 *   "zpos" (immutable): range [0, UINT8_MAX] = 3
 *   "type" (Immutable): Enum {Overlay, Primary, Cursor} - Primary
 */
#include <stdlib.h>
#include <string.h>

#include "clone/words.h"
#include "tree.h"

static bool skip(const char **at, const char *word)
{
	const char *text = *at + strspn(*at, " ");

	if (strncasecmp(text, word, strlen(word)))
		return false;
	*at = text + strlen(word);
	return true;
}

static bool skip_equals(const char **at)
{
	return skip(at, "=") || skip(at, "- ");
}

/* A negative number comes out in two's complement. */
static bool read_number(const char **at, uint64_t *number)
{
	static const struct {
		const char *name;
		uint64_t value;
	} constants[] = {
#define NAMED(constant) { #constant, constant }
		NAMED(INT8_MIN), NAMED(INT16_MIN), NAMED(INT32_MIN), NAMED(INT64_MIN),
		NAMED(INT8_MAX), NAMED(INT16_MAX), NAMED(INT32_MAX), NAMED(INT64_MAX),
		NAMED(UINT8_MAX), NAMED(UINT16_MAX), NAMED(UINT32_MAX), NAMED(UINT64_MAX),
	};
	char *end;

	for (size_t i = 0; i < ARRAY_SIZE(constants); i++) {
		if (skip(at, constants[i].name)) {
			*number = constants[i].value;
			return true;
		}
	}
	*number = strtoull(*at, &end, 10);
	if (end == *at)
		return false;
	*at = end;
	return true;
}

/* Reads the number that ends a line, apart from a remark in brackets. */
static bool read_last_number(const char *at, uint64_t *number)
{
	return skip_equals(&at) && read_number(&at, number) && (!*at || skip(&at, "("));
}

static bool read_choices(struct pool *pool, const char **at, struct property *property)
{
	const char *end = strchr(*at, '}');

	if (!end || !skip(at, "{"))
		return false;
	while (*at < end && property->choices.count < MAX_ITEMS) {
		size_t length;

		*at += strspn(*at, " ");
		length = strcspn(*at, ",}");
		*push(pool, property->choices) = pool_name(pool, *at, length);
		*at += length + 1;
	}
	*at = end + 1;
	return skip_equals(at);
}

/* Reads the value of a bitmask, such as "(rotate-0 | reflect-x)". */
static bool read_bits(struct pool *pool, const char *at, struct property *property)
{
	const char *end = strrchr(at, ')');

	for (skip(&at, "("); end && at < end; at += strcspn(at, "|") + 1) {
		size_t length = strcspn(at, "|");
		const char *name = pool_name(pool, at, at + length < end ? length : end - at);
		uint64_t before = property->value;

		for (size_t i = 0; i < property->choices.count && i < 64; i++)
			property->value |= (uint64_t)same_name(property->choices.at[i], name) << i;
		if (property->value == before)
			return false;
	}
	return end;
}

/* Reads the type and the value of a property, which follow the colon. */
static bool read_value(struct pool *pool, const char *at, struct property *property)
{
	static const struct word types[] = {
		{ "range", DRM_MODE_PROP_RANGE }, { "srange", DRM_MODE_PROP_SIGNED_RANGE },
		{ "enum", DRM_MODE_PROP_ENUM }, { "bitmask", DRM_MODE_PROP_BITMASK },
		{ "blob", DRM_MODE_PROP_BLOB }, {}
	};
	const struct word *type = types;

	while (type->name && !skip(&at, type->name))
		type++;
	property->type = type->value;

	if (type->value == DRM_MODE_PROP_RANGE || type->value == DRM_MODE_PROP_SIGNED_RANGE)
		return skip(&at, "[") && read_number(&at, &property->min) && skip(&at, ",") &&
		       read_number(&at, &property->max) && skip(&at, "]") &&
		       read_last_number(at, &property->value);

	if (type->value == DRM_MODE_PROP_BITMASK)
		return read_choices(pool, &at, property) && read_bits(pool, at, property);

	/* A vendor's choice that has a comma in it was taken for two. */
	if (type->value == DRM_MODE_PROP_ENUM) {
		const char *list = at;

		if (!read_choices(pool, &at, property))
			return false;
		at = pool_name(pool, at + strspn(at, " "), SIZE_MAX);
		for_each(choice, property->choices)
			if (same_name(*choice, at))
				property->chosen = *choice;
		return property->chosen || skip(&at, "invalid") || skip(&at, "(null)") ||
		       (strchr(at, ',') && memmem(list, strcspn(list, "}"), at, strlen(at)));
	}

	/* drm_info 1 shows no value of a blob. */
	if (type->value == DRM_MODE_PROP_BLOB)
		return !*at || read_last_number(at, &property->value);
	return (skip(&at, "object") || skip(&at, "unknown type")) &&
	       read_last_number(at + strcspn(at, "=-"), &property->value);
}

/* Reads what stands between the name and the colon at @end. */
static bool read_flags(const char *at, const char *end, struct property *property)
{
	if (skip(&at, "(")) {
		property->atomic = skip(&at, "atomic");
		at += strspn(at, ",|");
		property->immutable = skip(&at, "immutable");
		if (!skip(&at, ")"))
			return false;
	}
	return at == end;
}

/* Returns whether @text is the start of @word, or starts with it. */
static bool may_be(const char *text, const char *word)
{
	return !strncasecmp(text, word, strnlen(text, strlen(word)));
}

/* Returns whether a quote that @at follows can be the one that closes the name. */
static bool ends_name(const char *at)
{
	static const char *const sequels[] = {
		" (atomic", " (immutable", ": range", ": srange", ": enum", ": bitmask", ": blob",
		": object", ": unknown type",
	};

	for (size_t i = 0; i < ARRAY_SIZE(sequels); i++)
		if (*at && may_be(at, sequels[i]))
			return true;
	return false;
}

/* What precedes the name may have quotes too, so the name is found from its end. */
enum property_line read_property(struct pool *pool, const char *line, struct property *property,
				 const char **start)
{
	const char *open = strchr(line, '"'), *close, *colon;

	for (; open && (close = strchr(open + 1, '"')); open = close) {
		if (!ends_name(close + 1))
			continue;

		*start = open;
		*property = (struct property) {
			.name = pool_name(pool, open + 1, close - open - 1),
		};
		colon = strchr(close, ':');
		return colon && read_flags(close + 1, colon, property) &&
		       read_value(pool, colon + 1, property) ? WHOLE_PROPERTY : PART_OF_A_PROPERTY;
	}
	return NOT_A_PROPERTY;
}
