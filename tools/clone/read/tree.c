// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the tree that drm_info prints, in the forms of version 1.0 and later.
 *
 * Indentation and tree characters seldom survive a bug tracker, so a line is known by its
 * words and by what came before it. Anything may precede the words, and a line that has
 * none of them is taken for some other part of a log. The tree characters serve only to
 * tell whether the dump is whole: its last plane, and that plane's last property, hang on
 * the same kind of branch as "Planes" does.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clone/card.h"
#include "clone/words.h"

/* Longer lines are not drm_info's. */
#define MAX_LINE	4096
/* Over how many more lines a mail program may have wrapped a property. */
#define MAX_WRAPS	8
/* The section before the first that has objects. */
#define HEADER		(-1)

/* The lines that an object must have. */
enum { HAS_TYPE = 1, HAS_STATUS = 2, HAS_LINKS = 4, HAS_FORMATS = 8, HAS_PROPERTIES = 16 };

/* What the lines that hang below the last heading or property are. */
enum list { NO_LIST, PATH, MODES, FORMATS, IN_FORMATS, PIPELINES };

/**
 * struct reader - the state between two lines
 * @cards: where the cards go
 * @pool: that of @cards
 * @rest: the text after the line
 * @number: the number of the line
 * @line: the line, with single spaces between its words
 * @node: the path of a "Node:" line that no driver has followed yet
 * @card: the card being read, or NULL between cards
 * @version_1: the card was printed by drm_info 1
 * @section: HEADER, or the kind of the objects that are being listed
 * @object: the last object of the section, or NULL
 * @has: the HAS_* that @object has shown
 * @list: the list that is open
 * @in_pipeline: a colorop that comes now follows the last one
 * @last_read: the number of the last line that belonged to the card
 * @flaw: why line @last_read was wrong. If no more of the card follows, it was only cut.
 * @crtcs_branch: what preceded the heading "CRTCs"
 * @last_branch: how a last branch ends, or "" if it looks like the others
 * @last_object: @object hangs on a last branch
 * @last_property: the last property of @object hangs on a last branch
 */
struct reader {
	struct cards *cards;
	struct pool *pool;
	const char *rest;
	unsigned int number;
	char line[MAX_LINE];
	const char *node;
	struct card *card;
	bool version_1;
	int section;
	struct object *object;
	unsigned int has;
	enum list list;
	bool in_pipeline;
	unsigned int last_read;
	const char *flaw;
	const char *crtcs_branch, *last_branch;
	bool last_object, last_property;
};

static const char *const headings[] = { "Connectors", "Encoders", "CRTCs", "Planes" };
static const char *const titles[] = { "Connector ", "Encoder ", "CRTC ", "Plane " };

/*
 * Adds the first line of @text to @line, and returns the text after it. Backslashes are
 * dropped, since Markdown and logs put them before quotes, brackets and underscores.
 */
static const char *append_line(char *line, const char *text)
{
	size_t length = strlen(line);

	for (; *text && *text != '\n'; text++) {
		if (*text == '\\' || (*text == ' ' && (!length || line[length - 1] == ' ')))
			continue;
		if (length < MAX_LINE - 1)
			line[length++] = *text;
	}
	while (length && line[length - 1] == ' ')
		length--;
	line[length] = '\0';
	return text + (*text == '\n');
}

/* What follows the last @key of the line, or NULL. A log's prefix may have the key too. */
static const char *after(const struct reader *reader, const char *key)
{
	const char *found = NULL;

	for (const char *at = reader->line; (at = strstr(at, key)); at++)
		found = at + strlen(key);
	return found;
}

/* Where @word starts if it ends the line, or NULL. */
static const char *ending(const struct reader *reader, const char *word)
{
	const char *rest = after(reader, word);

	return rest && !*rest ? rest - strlen(word) : NULL;
}

/* Where @title starts if it and a number end the line, or NULL. */
static const char *numbered(const struct reader *reader, const char *title, uint32_t *number)
{
	const char *digits = after(reader, title);

	if (!digits || !*digits || digits[strspn(digits, DIGITS)])
		return NULL;
	*number = strtoul(digits, NULL, 10);
	return digits - strlen(title);
}

/* Returns true, since the line does belong to the card. */
static bool refuse(struct reader *reader, const char *cause)
{
	reader->flaw = pool_format(reader->pool, "line %u: %s", reader->number, cause);
	return true;
}

static bool cannot_read(struct reader *reader, const char *what, const char *text)
{
	return refuse(reader, pool_format(reader->pool, "cannot read the %s '%s'", what,
					  pool_name(reader->pool, text, MAX_LINE)));
}

static bool too_many(struct reader *reader, const char *what, size_t count, size_t most)
{
	return count >= most &&
	       refuse(reader, pool_format(reader->pool, "there are more than %zu %s", most, what));
}

static bool is_on_last_branch(const struct reader *reader, const char *words)
{
	size_t length = strlen(reader->last_branch);

	return length && words - reader->line >= length &&
	       !memcmp(words - length, reader->last_branch, length);
}

/*
 * "Planes" hangs on a last branch and "CRTCs" does not. However the two were damaged, a
 * last branch ends with all that they have in common and the byte where they differ,
 * unless that byte is already part of a timestamp.
 */
static void learn_last_branch(struct reader *reader, const char *words)
{
	const char *other = reader->crtcs_branch + strlen(reader->crtcs_branch), *at = words;

	while (at > reader->line && other > reader->crtcs_branch && at[-1] == other[-1]) {
		at--;
		other--;
	}
	if (at > reader->line && !isdigit((unsigned char)at[-1]) && at[-1] != ' ' &&
	    strcspn(at, " ") + 1 >= words - at)
		reader->last_branch = pool_format(reader->pool, "%.*s", (int)(words - at + 1), at - 1);
}

/* The line that the last object lacks, or NULL. */
static const char *missing_line(const struct reader *reader)
{
	static const char *const names[] = {
		"type", "status", "list of encoders or CRTCs", "formats", "properties",
	};
	static const unsigned int needed[] = {
		[CONNECTOR] = HAS_TYPE | HAS_STATUS | HAS_LINKS,
		[ENCODER] = HAS_TYPE | HAS_LINKS,
		[PLANE] = HAS_LINKS | HAS_FORMATS | HAS_PROPERTIES,
	};
	unsigned int missing = reader->object ? needed[reader->section] & ~reader->has : 0;

	return missing ? names[__builtin_ctz(missing)] : NULL;
}

static bool end_object(struct reader *reader)
{
	const char *missing = missing_line(reader);

	if (missing) {
		refuse(reader, pool_format(reader->pool, "%s %zu has ended without its %s",
					   kind_names[reader->section],
					   reader->card->objects[reader->section].count - 1, missing));
		return false;
	}
	reader->object = NULL;
	reader->has = 0;
	reader->list = NO_LIST;
	reader->last_property = false;
	return true;
}

/* Whether the last plane has all the pipelines that its property names, each to its end. */
static bool has_whole_pipelines(const struct reader *reader)
{
	const struct card *card = reader->card;
	const struct object *colorop;
	const struct property *next;

	if (reader->list != PIPELINES || !reader->object->pipelines.count)
		return true;
	colorop = &card->objects[COLOROP].at[card->objects[COLOROP].count - 1];
	next = find_property(colorop, "NEXT");
	return reader->object->pipelines.count + 1 >=
	       find_property(reader->object, "COLOR_PIPELINE")->choices.count &&
	       find_property(colorop, "TYPE") && (!next || !next->value);
}

/* Without branches to go by, a plane looks cut if all earlier ones of its type go on. */
static bool stops_early(const struct card *card, const struct object *plane)
{
	const char *type = chosen(plane, "type");
	bool longer = false;

	if (!*type)
		return true;
	for (const struct object *other = card->objects[PLANE].at; other < plane; other++) {
		if (!same_name(chosen(other, "type"), type))
			continue;
		if (other->properties.count <= plane->properties.count)
			return false;
		longer = true;
	}
	return longer;
}

static bool has_whole_plane(const struct reader *reader)
{
	if (reader->flaw || missing_line(reader) || !has_whole_pipelines(reader))
		return false;
	return *reader->last_branch ? reader->last_property :
				      !stops_early(reader->card, reader->object);
}

static void end_card(struct reader *reader)
{
	struct card *card = reader->card;
	const char *place = "before its connectors";
	bool whole_plane;

	if (!card)
		return;
	whole_plane = reader->section == PLANE && reader->object && has_whole_plane(reader);
	reader->card = NULL;

	if (whole_plane && (reader->last_object || !*reader->last_branch)) {
		card->unsure_of_end = !*reader->last_branch;
		return;
	}
	if (reader->section == PLANE && !card->objects[CRTC].count)
		return;

	if (reader->object)
		place = pool_format(reader->pool, "%s %s %zu", whole_plane ? "after" : "in",
				    kind_names[reader->section],
				    card->objects[reader->section].count - 1);
	else if (reader->section != HEADER)
		place = pool_format(reader->pool, "before its first %s", kind_names[reader->section]);
	card->cut = pool_format(reader->pool, "at line %u, %s", reader->last_read, place);
	if (reader->object && !whole_plane)
		card->objects[reader->section].count--;
}

/* "Driver: NAME (WORDS) version 1.2.3", or "Driver: NAME 1.2.3 DATE" from drm_info 1. */
static bool read_driver(struct reader *reader)
{
	const char *name = after(reader, "Driver: "), *node = reader->node, *version;
	struct cards *cards = reader->cards;
	int end = 0;

	if (!name)
		return false;
	version = after(reader, ") version ");
	if (version)
		sscanf(version, "%*[0-9].%*[0-9].%*[0-9]%n", &end);
	else
		sscanf(name, "%*s %*[0-9].%*[0-9].%*[0-9] %*[0-9]%n", &end);
	if (!end)
		return false;

	end_card(reader);
	if (cards->list.count > MAX_CARDS)
		return true;
	reader->card = push(reader->pool, cards->list);
	reader->card->node = node;
	reader->card->driver = pool_name(reader->pool, name, strcspn(name, " "));
	reader->card->line = reader->number - !!node;
	reader->version_1 = !version;
	reader->node = NULL;
	reader->section = HEADER;
	reader->object = NULL;
	reader->flaw = NULL;
	reader->last_branch = "";
	reader->last_object = false;
	reader->last_read = reader->number;
	return true;
}

static void read_node_line(struct reader *reader)
{
	const char *path = after(reader, "Node: /") ?: after(reader, "Device: /");

	if (path)
		reader->node = pool_name(reader->pool, path - 1, strcspn(path - 1, " "));
}

static bool read_header(struct reader *reader)
{
	const char *name = strstr(reader->line, "DRM_CAP_") ?: strstr(reader->line, "DRM_CLIENT_");
	struct card *card = reader->card;
	const char *at;

	if (name && card->caps.count < MAX_ITEMS) {
		struct cap *cap = push(reader->pool, card->caps);

		at = name + strcspn(name, " ");
		cap->name = pool_name(reader->pool, name, at - name);
		if (!strcmp(at, " supported") || !strcmp(at, " = true"))
			cap->value = 1;
		else if (!strncmp(at, " = ", 3))
			cap->value = strtoull(at + 3, NULL, 10);
		return true;
	}

	at = after(reader, "Width: [");
	if (at)
		return sscanf(at, "%9u, %9u]", &card->min_width, &card->max_width) == 2 ||
		       cannot_read(reader, "range", at - 1);
	at = after(reader, "Height: [");
	if (at)
		return sscanf(at, "%9u, %9u]", &card->min_height, &card->max_height) == 2 ||
		       cannot_read(reader, "range", at - 1);
	return false;
}

static bool read_heading(struct reader *reader)
{
	for (int kind = reader->section + 1; kind <= PLANE; kind++) {
		const char *words = ending(reader, headings[kind]);

		if (!words)
			continue;
		if (kind != reader->section + 1)
			return refuse(reader, pool_format(reader->pool,
					"the heading '%s' comes before any '%s'; lines are missing",
					headings[kind], headings[reader->section + 1]));
		if (!end_object(reader))
			return true;
		if (kind == CRTC)
			reader->crtcs_branch = pool_format(reader->pool, "%.*s",
							   (int)(words - reader->line), reader->line);
		if (kind == PLANE)
			learn_last_branch(reader, words);
		reader->section = kind;
		return true;
	}
	return false;
}

static bool read_title(struct reader *reader)
{
	typeof(reader->card->objects[0]) *objects = &reader->card->objects[reader->section];
	uint32_t index;
	const char *words = numbered(reader, titles[reader->section], &index);

	if (!words || index < objects->count)
		return false;
	if (index > objects->count)
		return refuse(reader, pool_format(reader->pool,
						  "%s %u comes before any %s %zu; lines are missing",
						  kind_names[reader->section], index,
						  kind_names[reader->section], objects->count));
	if (too_many(reader, "objects of one kind", index, MAX_OBJECTS_READ) || !end_object(reader))
		return true;
	reader->object = push(reader->pool, *objects);
	reader->object->gamma_size = -1;
	reader->last_object = is_on_last_branch(reader, words);
	return true;
}

/* "0, 1, 2}". drm_info shows an encoder that it could not find as -1. */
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

/* "WIDTHxHEIGHT". Whatever became of a multiplication sign will do for the x. */
static const char *read_size(const char *text, uint32_t *width, uint32_t *height)
{
	int end = 0;

	return sscanf(text, "%9u%*[^0-9@]%9u%n", width, height, &end) == 2 ? text + end : NULL;
}

static bool read_connector_line(struct reader *reader)
{
	struct object *connector = reader->object;
	const char *at = after(reader, "Object ID: ");

	if (at)
		return sscanf(at, "%9u", &connector->id) == 1;
	at = after(reader, "Status: ");
	if (at) {
		reader->has |= HAS_STATUS;
		return read_word(reader, "status", status_words, at, &connector->status);
	}
	at = after(reader, "Subpixel: ");
	if (at)
		return read_word(reader, "subpixel order", subpixel_words, at, &connector->subpixel);
	at = after(reader, "Physical size: ");
	if (at)
		return read_size(at, &connector->width_mm, &connector->height_mm) ||
		       cannot_read(reader, "size", at);
	if (!ending(reader, "Modes"))
		return false;
	reader->list = MODES;
	return true;
}

/* The lines of an object that come before its properties. */
static bool read_field(struct reader *reader)
{
	struct object *object = reader->object;
	const char *at = after(reader, "Type: ");

	if (at && reader->section <= ENCODER && !(reader->has & HAS_TYPE)) {
		reader->has |= HAS_TYPE;
		return read_word(reader, "type", reader->section == ENCODER ? encoder_words :
				 connector_words, at, &object->type);
	}
	at = after(reader, "Encoders: {") ?: after(reader, "CRTCs: {") ?: after(reader, "CRTCS: {");
	if (at) {
		reader->has |= HAS_LINKS;
		return read_set(reader, at, &object->links);
	}
	at = after(reader, "Clones: {");
	if (at)
		return read_set(reader, at, &object->clones);
	at = after(reader, "Gamma size: ");
	if (at)
		return sscanf(at, "%9d", &object->gamma_size) == 1 || cannot_read(reader, "size", at);
	if (reader->section == PLANE && ending(reader, "Formats:")) {
		reader->has |= HAS_FORMATS;
		reader->list = FORMATS;
		return true;
	}
	return reader->section == CONNECTOR && read_connector_line(reader);
}

/* "1920x1080@59.94 preferred driver phsync pvsync 16:9" */
static bool read_mode(struct reader *reader)
{
	const char *rate = after(reader, "@"), *start;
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

/* "mst:77-1" */
static bool read_path(struct reader *reader)
{
	const char *path = strstr(reader->line, "mst:");

	if (path)
		reader->object->path = pool_name(reader->pool, path, strcspn(path, " "));
	return path;
}

/* The name of a format, which ends at @end. A damaged branch may end in a letter too. */
static const char *format_name(struct reader *reader, const char *end)
{
	const char *start = end;

	while (start > reader->line && strchr(DIGITS CAPITALS "_", start[-1]))
		start--;
	return start < end ? pool_name(reader->pool, start, end - start) : NULL;
}

/* "XRGB8888 (0x34325258)", or a modifier, whose code does not have eight digits. */
static bool read_format(struct reader *reader)
{
	const char *code = after(reader, " (0x");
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
static bool read_pipeline_line(struct reader *reader)
{
	typeof(reader->card->objects[0]) *colorops = &reader->card->objects[COLOROP];
	uint32_t id;

	if (numbered(reader, "Pipeline ", &id)) {
		reader->in_pipeline = false;
		return true;
	}
	if (!numbered(reader, "Color Operation ", &id))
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

static bool read_property_line(struct reader *reader)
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

/* Returns whether the line belongs to the card. */
static bool read_card_line(struct reader *reader)
{
	/* Only what hangs below it can follow the last property of the last plane. */
	if (reader->section == PLANE && reader->last_object && reader->last_property &&
	    reader->list != PIPELINES)
		return reader->list == IN_FORMATS && read_format(reader);

	if (reader->object && read_property_line(reader))
		return true;
	if (read_heading(reader))
		return true;
	if (reader->section == HEADER)
		return read_header(reader);
	if (read_title(reader))
		return true;
	if (!reader->object)
		return false;
	if (!(reader->has & HAS_PROPERTIES) && read_field(reader))
		return true;

	switch (reader->list) {
	case MODES:
		return read_mode(reader);
	case FORMATS:
	case IN_FORMATS:
		return read_format(reader);
	case PATH:
		return read_path(reader);
	case PIPELINES:
		return read_pipeline_line(reader);
	default:
		return false;
	}
}

void read_trees(struct cards *cards, const char *text)
{
	struct reader reader = { .cards = cards, .pool = &cards->pool, .rest = text };

	while (*reader.rest) {
		const char *flaw = reader.flaw;

		*reader.line = '\0';
		reader.rest = append_line(reader.line, reader.rest);
		reader.number++;

		read_node_line(&reader);
		if (read_driver(&reader) || !reader.card || !read_card_line(&reader))
			continue;

		reader.last_read = reader.number;
		if (flaw) {
			reader.card->flaw = flaw;
			reader.card = NULL;
		}
	}
	end_card(&reader);
}
