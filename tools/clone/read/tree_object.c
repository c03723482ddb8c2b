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
/* No modifier is printed with this many digits. */
#define FOURCC_DIGITS	8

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

/* Goes back from @at over a height, an x and a width. */
static const char *start_of_size(const struct reader *reader, const char *at)
{
	for (int part = 0; part < 3; part++)
		while (at > reader->line && !isdigit((unsigned char)at[-1]) == (part == 1))
			at--;
	return at;
}

static bool read_number(struct reader *reader, const char *what, const char *text, uint32_t *number)
{
	return read_last_digits(text, number) || cannot_read(reader, what, text);
}

/* Returns what follows @key, and notes that the object has that @field; or returns NULL. */
static const char *field_after(struct reader *reader, const char *key, unsigned int field)
{
	const char *at = line_after(reader, key);

	if (at && reader->has & field)
		refuse_line(reader, "the object already has such a line; one is missing or repeated");
	if (at)
		reader->has |= field;
	return at;
}

static bool read_connector_line(struct reader *reader)
{
	struct object *connector = reader->object;
	const char *at = field_after(reader, "Object ID: ", HAS_ID);

	if (at)
		return read_number(reader, "ID", at, &connector->id);
	at = field_after(reader, "Status: ", HAS_STATUS);
	if (at)
		return read_word(reader, "status", status_words, at, &connector->status);
	at = field_after(reader, "Subpixel: ", HAS_SUBPIXEL);
	if (at)
		return read_word(reader, "subpixel order", subpixel_words, at, &connector->subpixel);
	at = field_after(reader, "Physical size: ", HAS_SIZE);
	if (at)
		return !strcmp(read_size(at, &connector->width_mm, &connector->height_mm) ?: "", " mm") ||
		       cannot_read(reader, "size", at);
	if (!line_ending(reader, "Modes"))
		return false;
	start_list(reader, MODES);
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
	at = field_after(reader, "Encoders: {", HAS_LINKS) ?:
	     field_after(reader, "CRTCs: {", HAS_LINKS) ?: field_after(reader, "CRTCS: {", HAS_LINKS);
	if (at)
		return read_set(reader, at, &object->links);
	at = field_after(reader, "Clones: {", HAS_CLONES);
	if (at)
		return read_set(reader, at, &object->clones);
	at = field_after(reader, "Gamma size: ", HAS_GAMMA);
	if (at)
		return read_number(reader, "size", at, (uint32_t *)&object->gamma_size);
	if (reader->branch && line_ending(reader, "Properties")) {
		start_list(reader, NO_LIST);
		return true;
	}
	if (reader->section == CRTC)
		return field_after(reader, "Legacy info", HAS_LEGACY_INFO);
	if (reader->section == PLANE && line_ending(reader, "Formats:")) {
		reader->has |= HAS_FORMATS;
		start_list(reader, FORMATS);
		return true;
	}
	return reader->section == CONNECTOR && read_connector_line(reader);
}

/* Refuses a line that ends like a mode but has no size, and returns whether it did. */
static bool refuse_wrapped_mode(struct reader *reader)
{
	const char *word = after_last(reader, " ") ?: reader->line;

	return reader->list == MODES && read_mode_word(word, &(drmModeModeInfo) {}) &&
	       cannot_read(reader, "mode", reader->words ?: reader->line);
}

/* Reads a mode such as "1920x1080@59.94 preferred driver phsync pvsync 16:9". */
bool read_mode(struct reader *reader)
{
	const char *rate = after_last(reader, "@"), *start;
	uint32_t width, height, hertz, hundredths;
	struct mode mode = {};
	int end = 0;

	if (!rate || rate - 1 == reader->line || !isdigit((unsigned char)rate[-2]) ||
	    sscanf(rate, "%6u%*1[.,]%2u%n", &hertz, &hundredths, &end) != 2)
		return refuse_wrapped_mode(reader);
	if (reader->list != MODES)
		return refuse_line(reader, "this mode comes before any 'Modes'; a line is missing");

	start = start_of_size(reader, rate - 1);
	if (read_size(start, &width, &height) != rate - 1 || width > UINT16_MAX ||
	    height > UINT16_MAX || (reader->words && start != reader->words))
		return cannot_read(reader, "mode", reader->words ?: start);

	mode.info.hdisplay = width;
	mode.info.vdisplay = height;
	mode.centihertz = hertz * 100 + hundredths;
	for (const char *at = rate + end; *(at += strspn(at, " ")); at += strcspn(at, " "))
		if (!read_mode_word(at, &mode.info))
			return cannot_read(reader, "mode", start);

	continue_list(reader, &reader->item_branch, "mode");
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

/* Reads an item of SIZE_HINTS, such as "64x64". Without its branch, only the line's end tells. */
bool read_size_hint(struct reader *reader)
{
	const char *start = reader->words ?: strchr(reader->line, '\0'), *end;
	uint32_t width, height;

	if (!reader->words)
		start = start_of_size(reader, start);
	end = isdigit((unsigned char)*start) ? read_size(start, &width, &height) : NULL;
	if (!end || *end || width > UINT16_MAX || height > UINT16_MAX || strpbrk(start, ":.,"))
		return false;

	continue_list(reader, &reader->item_branch, "size");
	if (!too_many(reader, "sizes", reader->object->size_hints.count, MAX_ITEMS))
		*push(reader->pool, reader->object->size_hints) = (struct size_hint) { width, height };
	return true;
}

/* Returns the name of a format, which ends at @end. A damaged branch may end in a letter too. */
static const char *format_name(struct reader *reader, const char *end)
{
	const char *start = end;

	while (start > reader->line && strchr(DIGITS CAPITALS "_", start[-1]))
		start--;
	return start < end ? pool_name(reader->pool, start, end - start) : NULL;
}

/* Returns how many digits @code has before its bracket, or 0 if it is no such number. */
static size_t code_length(const char *code)
{
	size_t digits = code ? strspn(code, DIGITS "abcdefABCDEF") : 0;

	return digits && code[digits] == ')' ? digits : 0;
}

/* Reads "XRGB8888 (0x34325258)", or only the name from drm_info 1. */
bool read_format(struct reader *reader)
{
	const char *code = after_last(reader, " (0x");
	struct object *object = reader->object;
	struct format format = {
		.fourcc = code ? strtoul(code, NULL, 16) : 0,
		.name = format_name(reader, code ? code - strlen(" (0x") : strchr(reader->line, '\0')),
	};

	if (code && (code_length(code) != FOURCC_DIGITS ||
		     (reader->words && strchr(reader->words, ' ') != code - strlen(" (0x"))))
		return cannot_read(reader, "format", reader->words ?: code - strlen("(0x"));
	if (!code && (!reader->version_1 || !format.name ||
		      (reader->words && strcmp(reader->words, format.name))))
		return false;

	continue_list(reader, &reader->item_branch, "format");
	if (!too_many(reader, "formats", object->formats.count, MAX_ITEMS))
		*push(reader->pool, object->formats) = format;
	return true;
}

/*
 * Reads a modifier under IN_FORMATS, or one of its formats. Only a modifier's line is long
 * enough to be wrapped, which parts its code from its branch.
 */
bool read_modifier_line(struct reader *reader)
{
	const char *code = after_last(reader, " (0x");
	struct object *plane = reader->object;
	size_t digits = code_length(code);
	uint64_t value = digits ? strtoull(code, NULL, 16) : 0;

	if (!digits || (digits == FOURCC_DIGITS && reader->last_branch && !reader->branch))
		return false;
	if (digits != FOURCC_DIGITS) {
		if (!too_many(reader, "modifiers", plane->modifiers.count, MAX_ITEMS))
			*push(reader->pool, plane->modifiers) = value;
	} else if (plane->modifiers.count) {
		mark_format(reader->pool, plane, value, plane->modifiers.at[plane->modifiers.count - 1]);
	} else {
		refuse_line(reader, "this format comes before any modifier that can be read");
	}
	return true;
}

static bool ends_pipeline(const struct object *colorop)
{
	const struct property *next = find_property(colorop, "NEXT");

	return next && !next->value;
}

/*
 * Under COLOR_PIPELINE, each pipeline has its "Color Operation ID" in their order. Most
 * drivers name it "... Pipeline ID".
 */
bool read_pipeline_line(struct reader *reader)
{
	typeof(reader->card->objects[0]) *colorops = &reader->card->objects[COLOROP];
	uint32_t id;

	if (read_last_digits(after_last(reader, "Pipeline "), &id)) {
		reader->in_pipeline = false;
		return true;
	}
	if (!read_last_digits(line_after(reader, "Color Operation "), &id))
		return false;
	if (too_many(reader, "colorops", colorops->count, MAX_ITEMS))
		return true;

	start_list(reader, PIPELINES);
	if (reader->in_pipeline && !ends_pipeline(&colorops->at[colorops->count - 1]))
		colorops->at[colorops->count - 1].next = id;
	else
		*push(reader->pool, reader->object->pipelines) = id;
	*push(reader->pool, *colorops) = (struct object) { .line = reader->number, .id = id };
	reader->in_pipeline = true;
	return true;
}

/* Tells a colorop's property from one of the plane that follows the pipelines. */
static bool belongs_to_colorop(const struct reader *reader, const char *name)
{
	static const char *const patterns[] = {
		"TYPE", "BYPASS", "NEXT", "SIZE", "DATA", "MULTIPLIER",
	};

	if (reader->list != PIPELINES || !reader->in_pipeline)
		return false;
	if (reader->item_branch == INNER_BRANCH)
		return true;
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
		const char *added = strchr(joined, '\0');

		if (memchr(rest, '"', strcspn(rest, "\n")))
			return false;
		rest = append_line(joined, rest + strspn(rest, "> "));
		if (find_branch(reader, added, &start))
			return false;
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

	if (reader->words && start != reader->words)
		return cannot_read(reader, "property", reader->words);

	if (belongs_to_colorop(reader, property.name)) {
		owner = &card->objects[COLOROP].at[card->objects[COLOROP].count - 1];
		continue_list(reader, &reader->item_branch, "property");
	} else {
		reader->has |= HAS_PROPERTIES;
		reader->in_pipeline = false;
		start_list(reader, !strcmp(property.name, "IN_FORMATS") ? IN_FORMATS :
				   !strcmp(property.name, "WRITEBACK_PIXEL_FORMATS") ? FORMATS :
				   !strcmp(property.name, "PATH") ? PATH :
				   !strcmp(property.name, "SIZE_HINTS") ? SIZE_HINTS :
				   !strcmp(property.name, "COLOR_PIPELINE") ? PIPELINES : NO_LIST);
		continue_list(reader, &reader->property_branch, "property");
	}
	if (!too_many(reader, "properties", owner->properties.count, MAX_ITEMS))
		*push(reader->pool, owner->properties) = property;
	return true;
}
