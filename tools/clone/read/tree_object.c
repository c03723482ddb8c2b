// SPDX-License-Identifier: GPL-2.0
/* These functions read the lines of one object: its fields, its lists and its properties. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clone/words.h"
#include "tree.h"

/* A mail program may have wrapped a property over this many more lines. */
#define MAX_WRAPS	8

/* Reads a set such as "0, 1, 2}". drm_info shows an encoder that it could not find as -1. */
static bool read_set(struct reader *reader, const char *text, uint32_t *set)
{
	const char *at = text;

	for (*set = 0; *at != '}'; at += strspn(at, ", ")) {
		char *end;
		long index = strtol(at, &end, 10);

		if (end == at)
			return cannot_read(reader, "set", text - 1);
		if (index >= 0 && index < 32)
			*set |= 1U << index;
		at = end;
	}
	return true;
}

static bool read_word(struct reader *reader, const char *what, const struct word *words,
		      const char *text, uint32_t *value)
{
	const struct word *word = find_word(words, text);

	if (!word)
		return cannot_read(reader, what, text);
	*value = word->value;
	return true;
}

/* Reads "WIDTHxHEIGHT". Whatever became of a multiplication sign will do for the x. */
static const char *read_size(const char *text, uint32_t *width, uint32_t *height)
{
	int end = 0;

	return sscanf(text, "%9u%*[^0-9@]%9u%n", width, height, &end) == 2 ? text + end : NULL;
}

static bool read_connector_line(struct reader *reader)
{
	struct object *connector = reader->object;
	const char *at = line_after(reader, "Object ID: ");

	if (at)
		return sscanf(at, "%9u", &connector->id) == 1;
	at = line_after(reader, "Status: ");
	if (at) {
		reader->has |= HAS_STATUS;
		return read_word(reader, "status", status_words, at, &connector->status);
	}
	at = line_after(reader, "Subpixel: ");
	if (at)
		return read_word(reader, "subpixel order", subpixel_words, at, &connector->subpixel);
	at = line_after(reader, "Physical size: ");
	if (at)
		return read_size(at, &connector->width_mm, &connector->height_mm) ||
		       cannot_read(reader, "size", at);
	if (!line_ending(reader, "Modes"))
		return false;
	reader->list = MODES;
	return true;
}

/* Reads the lines of an object that come before its properties. */
bool read_field(struct reader *reader)
{
	struct object *object = reader->object;
	const char *at = line_after(reader, "Type: ");

	if (at && reader->section <= ENCODER && !(reader->has & HAS_TYPE)) {
		reader->has |= HAS_TYPE;
		return read_word(reader, "type", reader->section == ENCODER ? encoder_words :
				 connector_words, at, &object->type);
	}
	at = line_after(reader, "Encoders: {") ?: line_after(reader, "CRTCs: {") ?: line_after(reader, "CRTCS: {");
	if (at) {
		reader->has |= HAS_LINKS;
		return read_set(reader, at, &object->links);
	}
	at = line_after(reader, "Clones: {");
	if (at)
		return read_set(reader, at, &object->clones);
	at = line_after(reader, "Gamma size: ");
	if (at)
		return sscanf(at, "%9d", &object->gamma_size) == 1 || cannot_read(reader, "size", at);
	if (reader->section == PLANE && line_ending(reader, "Formats:")) {
		reader->has |= HAS_FORMATS;
		reader->list = FORMATS;
		return true;
	}
	return reader->section == CONNECTOR && read_connector_line(reader);
}

/* Reads a mode such as "1920x1080@59.94 preferred driver phsync pvsync 16:9". */
bool read_mode(struct reader *reader)
{
	const char *rate = line_after(reader, "@"), *start;
	uint32_t width, height, hertz, hundredths;
	struct mode mode = {};
	int end = 0;

	if (!rate || rate - 1 == reader->line || !isdigit((unsigned char)rate[-2]))
		return false;
	if (sscanf(rate, "%6u%*1[.,]%2u%n", &hertz, &hundredths, &end) != 2)
		return false;

	/* Go back over the height, the x and the width. */
	start = rate - 1;
	for (int part = 0; part < 3; part++)
		while (start > reader->line && !isdigit((unsigned char)start[-1]) == (part == 1))
			start--;
	if (read_size(start, &width, &height) != rate - 1 || width > UINT16_MAX ||
	    height > UINT16_MAX)
		return cannot_read(reader, "mode", start);

	mode.info.hdisplay = width;
	mode.info.vdisplay = height;
	mode.centihertz = hertz * 100 + hundredths;
	for (const char *at = rate + end; *(at += strspn(at, " ")); at += strcspn(at, " ")) {
		const char *name = pool_name(reader->pool, at, strcspn(at, " "));
		const struct word *type = find_word(mode_type_words, name);
		const struct word *flag = find_word(mode_flag_words, name);

		mode.info.type |= type ? type->value : 0;
		mode.info.flags |= flag ? flag->value : 0;
	}
	if (!too_many(reader, "modes", reader->object->modes.count, MAX_ITEMS))
		*push(reader->pool, reader->object->modes) = mode;
	return true;
}

/* Reads the path of a dock's port, such as "mst:77-1". */
bool read_path(struct reader *reader)
{
	const char *path = strstr(reader->line, "mst:");

	if (path)
		reader->object->path = pool_name(reader->pool, path, strcspn(path, " "));
	return path;
}

/* Returns the name of a format, which ends at @end. A damaged branch may end in a letter too. */
static const char *format_name(struct reader *reader, const char *end)
{
	const char *start = end;

	while (start > reader->line && strchr(DIGITS CAPITALS "_", start[-1]))
		start--;
	return start < end ? pool_name(reader->pool, start, end - start) : NULL;
}

/* Reads "XRGB8888 (0x34325258)", or a modifier, whose code does not have eight digits. */
bool read_format(struct reader *reader)
{
	const char *code = line_after(reader, " (0x");
	struct object *object = reader->object;
	size_t digits = code ? strspn(code, DIGITS "abcdefABCDEF") : 0;
	uint64_t value = code ? strtoull(code, NULL, 16) : 0;
	struct format format = { .fourcc = value };

	if (code && code[digits] != ')')
		return reader->list == FORMATS && cannot_read(reader, "code", code - 2);

	if (reader->list == IN_FORMATS) {
		if (code && digits != 8 &&
		    !too_many(reader, "modifiers", object->modifiers.count, MAX_ITEMS))
			*push(reader->pool, object->modifiers) = value;
		else if (code && object->modifiers.count &&
			 !object->modifiers.at[object->modifiers.count - 1])
			mark_linear(object, value);
		return code;
	}

	format.name = format_name(reader, code ? code - strlen(" (0x") : strchr(reader->line, '\0'));
	if (code ? digits != 8 : !reader->version_1 || !format.name)
		return false;
	if (!too_many(reader, "formats", object->formats.count, MAX_ITEMS))
		*push(reader->pool, object->formats) = format;
	return true;
}

/* Under COLOR_PIPELINE, each "... Pipeline ID" has its "Color Operation ID" in their order. */
bool read_pipeline_line(struct reader *reader)
{
	typeof(reader->card->objects[0]) *colorops = &reader->card->objects[COLOROP];
	uint32_t id;

	if (line_numbered(reader, "Pipeline ", &id)) {
		reader->in_pipeline = false;
		return true;
	}
	if (!line_numbered(reader, "Color Operation ", &id))
		return false;
	if (too_many(reader, "colorops", colorops->count, MAX_ITEMS))
		return true;

	if (reader->in_pipeline)
		colorops->at[colorops->count - 1].next = id;
	else
		*push(reader->pool, reader->object->pipelines) = id;
	push(reader->pool, *colorops)->id = id;
	reader->in_pipeline = true;
	return true;
}

/* Tells a colorop's property from one of the plane that follows the pipelines. */
static bool belongs_to_colorop(const char *name)
{
	static const char *const patterns[] = {
		"TYPE", "BYPASS", "NEXT", "SIZE", "DATA", "MULTIPLIER",
	};

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++)
		if (!strcmp(name, patterns[i]))
			return true;
	return strstr(name, "_TYPE") || strstr(name, "_INTERPOLATION");
}

/* Joins the next lines to a property's first, if that makes it whole. */
static bool unwrap(struct reader *reader, struct property *property)
{
	const char *rest = reader->rest, *start;
	char joined[MAX_LINE];

	snprintf(joined, sizeof(joined), "%s", reader->line);
	for (unsigned int wraps = 1; wraps <= MAX_WRAPS && *rest; wraps++) {
		if (memchr(rest, '"', strcspn(rest, "\n")))
			return false;
		rest = append_line(joined, rest + strspn(rest, "> "));
		if (read_property(reader->pool, joined, property, &start) == WHOLE_PROPERTY) {
			reader->rest = rest;
			reader->number += wraps;
			return true;
		}
	}
	return false;
}

bool read_property_line(struct reader *reader)
{
	struct object *owner = reader->object;
	struct card *card = reader->card;
	struct property property;
	const char *start;

	switch (read_property(reader->pool, reader->line, &property, &start)) {
	case NOT_A_PROPERTY:
		return false;
	case PART_OF_A_PROPERTY:
		if (!unwrap(reader, &property))
			return cannot_read(reader, "property", start);
		break;
	case WHOLE_PROPERTY:
		break;
	}

	if (reader->list == PIPELINES && reader->in_pipeline && belongs_to_colorop(property.name)) {
		owner = &card->objects[COLOROP].at[card->objects[COLOROP].count - 1];
	} else {
		reader->has |= HAS_PROPERTIES;
		reader->last_property = is_on_last_branch(reader, start);
		reader->in_pipeline = false;
		reader->list = !strcmp(property.name, "IN_FORMATS") ? IN_FORMATS :
			       !strcmp(property.name, "WRITEBACK_PIXEL_FORMATS") ? FORMATS :
			       !strcmp(property.name, "PATH") ? PATH :
			       !strcmp(property.name, "COLOR_PIPELINE") ? PIPELINES : NO_LIST;
	}
	if (!too_many(reader, "properties", owner->properties.count, MAX_ITEMS))
		*push(reader->pool, owner->properties) = property;
	return true;
}
