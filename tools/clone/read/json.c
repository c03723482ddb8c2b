// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads what "drm_info -j" prints, and what drmdb makes of that. Each card is parsed by
 * itself, from the brace that opens it, so that the text around the cards does not matter.
 */
#include <string.h>

#include "clone/words.h"
#include "read.h"

#define BLANKS "\n "

/*
 * json-c takes some 800 bytes for an object and 100 for a value, so a card is measured before
 * it is parsed.
 */
#define MAX_CONTAINERS	50000
#define MAX_VALUES	500000

/* Most modes of 16:9 have a vertical sync of this many lines. */
#define USUAL_VSYNC	5

/**
 * struct reader - what the reading of one card needs
 * @pool: the memory of the card
 * @card: the card
 * @place: the object being read, for messages
 * @has_sizes: the card has the sizes of framebuffers and gamma ramps, as from drm_info 2.2 on
 * @from_drmdb: the card has passed through drmdb, which does not keep every member
 */
struct reader {
	struct pool *pool;
	struct card *card;
	const char *place;
	bool has_sizes;
	bool from_drmdb;
};

static size_t length_of(json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

/* These two loops pass over a value of any other type. */
#define for_each_item(item, array)						\
	for (size_t item##_index = 0; item##_index < length_of(array) &&	\
	     ((item) = json_object_array_get_idx(array, item##_index), true); item##_index++)

#define for_each_member(pair, object)							\
	for (bool pair##_once = json_object_is_type(object, json_type_object); pair##_once;	\
	     pair##_once = false)							\
		json_object_object_foreachC(object, pair)

/* An old drm_info prints a number above INT64_MAX as a negative one. */
static uint64_t number_of(json_object *value)
{
	if (json_object_get_int64(value) < 0)
		return json_object_get_int64(value);
	return json_object_get_uint64(value);
}

static uint64_t number(json_object *object, const char *key)
{
	return number_of(get(object, key));
}

static void refuse(struct reader *reader, const char *cause)
{
	if (!reader->card->flaw)
		reader->card->flaw = pool_format(reader->pool, "the card at line %u: %s %s",
						 reader->card->line, reader->place, cause);
}

static bool may_lack(const struct reader *reader, const char *key)
{
	static const char *const keys[] = {
		"phy_width", "phy_height", "possible_clones", "properties", "version",
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (!strcmp(key, keys[i]))
			return reader->from_drmdb;
	return false;
}

/* Returns the member @key, which must be there and of @type, or else NULL. */
static json_object *needed(struct reader *reader, json_object *object, const char *key,
			   json_type type)
{
	json_object *value = get(object, key);

	if (!value && may_lack(reader, key))
		return NULL;
	if (!json_object_is_type(value, type)) {
		refuse(reader, pool_format(reader->pool, "has no %s \"%s\"", json_type_to_name(type),
					   key));
		return NULL;
	}
	if (length_of(value) > MAX_ITEMS ||
	    (type == json_type_object && json_object_object_length(value) > MAX_ITEMS)) {
		refuse(reader, pool_format(reader->pool, "has more than %u \"%s\"", MAX_ITEMS, key));
		return NULL;
	}
	return value;
}

/* This is like needed(), but the member may be null. */
static json_object *nullable(struct reader *reader, json_object *object, const char *key,
			     json_type type)
{
	json_object *value;

	if (json_object_object_get_ex(object, key, &value) && !value)
		return NULL;
	return needed(reader, object, key, type);
}

static uint64_t wide_number(struct reader *reader, json_object *object, const char *key)
{
	return number_of(needed(reader, object, key, json_type_int));
}

static uint32_t needed_number(struct reader *reader, json_object *object, const char *key,
			      uint32_t most)
{
	uint64_t value = wide_number(reader, object, key);

	if (value <= most)
		return value;
	refuse(reader, pool_format(reader->pool, "has a \"%s\" that is not from 0 to %u", key, most));
	return 0;
}

static const char *name_of(struct reader *reader, json_object *value)
{
	return pool_name(reader->pool, json_object_get_string(value) ?: "", SIZE_MAX);
}

static void read_formats(struct reader *reader, json_object *array, struct object *object)
{
	json_object *fourcc;

	for_each_item(fourcc, array)
		push(reader->pool, object->formats)->fourcc = number_of(fourcc);
}

static void read_modifiers(struct reader *reader, json_object *array, struct object *plane)
{
	json_object *entry, *fourcc;

	for_each_item(entry, array) {
		uint64_t modifier = wide_number(reader, entry, "modifier");
		json_object *formats = needed(reader, entry, "formats", json_type_array);

		*push(reader->pool, plane->modifiers) = modifier;
		for_each_item(fourcc, formats)
			mark_format(reader->pool, plane, number_of(fourcc), modifier);
	}
}

static void read_size_hints(struct reader *reader, json_object *array, struct object *plane)
{
	json_object *hint;

	for_each_item(hint, array)
		*push(reader->pool, plane->size_hints) = (struct size_hint) {
			needed_number(reader, hint, "width", UINT16_MAX),
			needed_number(reader, hint, "height", UINT16_MAX),
		};
}

static void read_choices(struct reader *reader, json_object *array, struct property *property,
			 struct object *object)
{
	json_object *choice;

	for_each_item(choice, array) {
		const char *name = name_of(reader, needed(reader, choice, "name", json_type_string));
		uint64_t value = wide_number(reader, choice, "value");

		*push(reader->pool, property->choices) = name;
		*push(reader->pool, property->numbers) = value;
		if (value == property->value)
			property->chosen = name;
		if (value && !strcmp(property->name, "COLOR_PIPELINE"))
			*push(reader->pool, object->pipelines) = value;
	}
}

static void read_json_property(struct reader *reader, const char *name, json_object *json,
			       struct object *object)
{
	struct property *property = push(reader->pool, object->properties);
	const char *place = reader->place;
	json_object *spec = get(json, "spec");

	property->name = pool_name(reader->pool, name, SIZE_MAX);
	reader->place = pool_format(reader->pool, "\"%s\" of %s", property->name, place);
	property->immutable = json_object_get_boolean(needed(reader, json, "immutable",
							     json_type_boolean));
	property->atomic = json_object_get_boolean(needed(reader, json, "atomic", json_type_boolean));
	property->type = needed_number(reader, json, "type", UINT16_MAX);
	property->value = wide_number(reader, json, "raw_value");

	/* The spec of a blob is null, and that of an object is its type. */
	if (json_object_is_type(spec, json_type_array)) {
		read_choices(reader, needed(reader, json, "spec", json_type_array), property, object);
	} else if (!json_object_is_type(spec, json_type_int) &&
		   nullable(reader, json, "spec", json_type_object)) {
		property->min = wide_number(reader, spec, "min");
		property->max = wide_number(reader, spec, "max");
	}

	if (!strcmp(name, "IN_FORMATS"))
		read_modifiers(reader, nullable(reader, json, "data", json_type_array), object);
	else if (!strcmp(name, "WRITEBACK_PIXEL_FORMATS"))
		read_formats(reader, nullable(reader, json, "data", json_type_array), object);
	else if (!strcmp(name, "SIZE_HINTS"))
		read_size_hints(reader, nullable(reader, json, "data", json_type_array), object);
	else if (!strcmp(name, "NEXT"))
		object->next = property->value;
	else if (!strcmp(name, "PATH") && nullable(reader, json, "data", json_type_string))
		object->path = name_of(reader, get(json, "data"));
	reader->place = place;
}

/* "properties" is null if drm_info could not get them. */
static void read_properties(struct reader *reader, json_object *json, struct object *object)
{
	json_object *properties = nullable(reader, json, "properties", json_type_object);
	json_object_iter pair;

	for_each_member(pair, properties)
		read_json_property(reader, pair.key, pair.val, object);
}

/* Takes any object with an ID and a TYPE property for a colorop, wherever it is nested. */
static void find_colorops(struct reader *reader, json_object *json)
{
	struct card *card = reader->card;
	json_object_iter pair;
	json_object *item;

	if (get(get(json, "properties"), "TYPE") && number(json, "id") &&
	    card->objects[COLOROP].count < MAX_ITEMS) {
		struct object *colorop = push(reader->pool, card->objects[COLOROP]);

		colorop->id = number(json, "id");
		reader->place = pool_format(reader->pool, "colorop %u", colorop->id);
		read_properties(reader, json, colorop);
	}
	for_each_item(item, json)
		find_colorops(reader, item);
	for_each_member(pair, json)
		find_colorops(reader, pair.val);
}

/* drmdb calls the start of vertical sync "vsync_total". It then finds no such key, and keeps 0. */
static void read_vsync_start(struct reader *reader, json_object *json, struct mode *mode)
{
	drmModeModeInfo *info = &mode->info;

	info->vsync_start = needed_number(reader, json, reader->from_drmdb ? "vsync_total" : "vsync_start",
					  UINT16_MAX);
	if (info->vsync_start || !reader->from_drmdb)
		return;
	info->vsync_start = info->vsync_end - USUAL_VSYNC > info->vdisplay ?
			    info->vsync_end - USUAL_VSYNC : info->vdisplay;
	mode->guessed = "where the vertical sync of the modes starts, which drmdb does not keep";
}

static void read_mode(struct reader *reader, json_object *json, struct mode *mode)
{
#define TIMING(field) .field = needed_number(reader, json, #field, UINT16_MAX)
	mode->info = (drmModeModeInfo) {
		.clock = needed_number(reader, json, "clock", INT32_MAX),
		TIMING(hdisplay), TIMING(hsync_start), TIMING(hsync_end), TIMING(htotal),
		TIMING(vdisplay), TIMING(vsync_end), TIMING(vtotal),
		TIMING(hskew), TIMING(vscan),
		.flags = needed_number(reader, json, "flags", UINT32_MAX),
		.type = needed_number(reader, json, "type", UINT32_MAX),
	};
	read_vsync_start(reader, json, mode);
	mode->timed = true;
}

/* A connector names its encoders by their IDs. */
static void read_connector(struct reader *reader, json_object *json, json_object *encoders,
			   struct object *connector)
{
	json_object *ids = nullable(reader, json, "encoders", json_type_array);
	json_object *modes = nullable(reader, json, "modes", json_type_array);
	json_object *id, *mode;

	connector->type = needed_number(reader, json, "type", UINT8_MAX);
	connector->status = needed_number(reader, json, "status", DRM_MODE_UNKNOWNCONNECTION);
	connector->subpixel = number(json, "subpixel");
	connector->width_mm = needed_number(reader, json, "phy_width", UINT32_MAX);
	connector->height_mm = needed_number(reader, json, "phy_height", UINT32_MAX);

	for_each_item(id, ids)
		for (size_t i = 0; i < length_of(encoders) && i < 32; i++)
			if (number(element(encoders, i), "id") == number_of(id))
				connector->links |= 1U << i;
	for_each_item(mode, modes)
		read_mode(reader, mode, push(reader->pool, connector->modes));
}

static void read_object(struct reader *reader, json_object *card, enum kind kind, json_object *json)
{
	struct object *object = push(reader->pool, reader->card->objects[kind]);

	object->id = needed_number(reader, json, "id", UINT32_MAX);
	object->gamma_size = -1;
	if (kind == CRTC && reader->has_sizes)
		object->gamma_size = needed_number(reader, json, "gamma_size", INT32_MAX);
	if (kind == CONNECTOR)
		read_connector(reader, json, get(card, "encoders"), object);
	if (kind == ENCODER || kind == PLANE)
		object->links = needed_number(reader, json, "possible_crtcs", UINT32_MAX);
	if (kind == ENCODER) {
		object->type = needed_number(reader, json, "type", UINT8_MAX);
		object->clones = needed_number(reader, json, "possible_clones", UINT32_MAX);
	}
	if (kind == PLANE)
		read_formats(reader, needed(reader, json, "formats", json_type_array), object);
	if (kind != ENCODER)
		read_properties(reader, json, object);
}

static void read_caps(struct reader *reader, json_object *caps, const char *prefix)
{
	json_object_iter pair;

	for_each_member(pair, caps)
		if (reader->card->caps.count < MAX_ITEMS)
			*push(reader->pool, reader->card->caps) = (struct cap) {
				pool_format(reader->pool, "%s%s", prefix,
					    pool_name(reader->pool, pair.key, SIZE_MAX)),
				number_of(pair.val),
			};
}

static void read_header(struct reader *reader, json_object *json)
{
	json_object *driver = get(json, "driver"), *crtcs, *size, *version;
	struct card *card = reader->card;

	reader->place = "its driver";
	needed(reader, driver, "name", json_type_string);
	version = needed(reader, driver, "version", json_type_object);
	if (version)
		card->version = pool_format(reader->pool, "%u.%u.%u",
					    needed_number(reader, version, "major", INT32_MAX),
					    needed_number(reader, version, "minor", INT32_MAX),
					    needed_number(reader, version, "patch", INT32_MAX));
	read_caps(reader, needed(reader, driver, "client_caps", json_type_object), "DRM_CLIENT_CAP_");
	read_caps(reader, needed(reader, driver, "caps", json_type_object), "DRM_CAP_");

	reader->place = "it";
	crtcs = needed(reader, json, "crtcs", json_type_array);
	/* Where an old drm_info has no sizes, drmdb puts null for the framebuffers and 0 for gamma. */
	reader->has_sizes = get(json, "fb_size") ||
			    (get(element(crtcs, 0), "gamma_size") && !reader->from_drmdb &&
			     !json_object_object_get_ex(json, "fb_size", NULL));
	if (!reader->has_sizes)
		return;
	size = needed(reader, json, "fb_size", json_type_object);
	card->min_width = needed_number(reader, size, "min_width", UINT32_MAX);
	card->max_width = needed_number(reader, size, "max_width", UINT32_MAX);
	card->min_height = needed_number(reader, size, "min_height", UINT32_MAX);
	card->max_height = needed_number(reader, size, "max_height", UINT32_MAX);
}

static void read_card(struct reader *reader, json_object *json)
{
	json_object *driver = get(json, "driver"), *item;
	struct card *card = reader->card;

	card->driver = name_of(reader, get(driver, "name"));
	if (!card->cut || length_of(get(json, "planes")))
		read_header(reader, json);

	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++) {
		json_object *list = get(json, list_keys[kind]);

		reader->place = "it";
		if (!card->cut)
			needed(reader, json, list_keys[kind], json_type_array);
		if (length_of(list) > MAX_OBJECTS_READ)
			refuse(reader, pool_format(reader->pool, "has more than %u \"%s\"",
						   MAX_OBJECTS_READ, list_keys[kind]));
		for_each_item(item, list) {
			if (card->flaw)
				return;
			reader->place = pool_format(reader->pool, "%s %zu", kind_names[kind],
						    item_index);
			read_object(reader, json, kind, item);
		}
	}
	find_colorops(reader, json);
}

/*
 * Returns where the JSON starts in a line that a log or a quotation has put a prefix on.
 * drm_info prints one member or item a line, so it is at the first key or else at the last
 * word.
 */
static const char *skip_prefix(const char *line, const char *end)
{
	const char *key_end = memmem(line, end - line, "\":", 2), *at;

	while (end > line && end[-1] == ' ')
		end--;
	if (!key_end && end - line > 1)
		key_end = memchr(end - 2, '"', 2);

	at = key_end ? memrchr(line, '"', key_end - line) : NULL;
	if (at) {
		while (at > line && strchr("{ ", at[-1]))
			at--;
		return at;
	}
	for (at = end; at > line && strchr(DIGITS "-[]{},", at[-1]);)
		at--;
	if (at == line || at[-1] == ' ' || at[-1] == '>')
		return at;
	/* A blank line of a log ends with the prefix's own bracket, but a damaged item must stay. */
	return end[-1] == ',' ? line : end;
}

/* Returns a copy of @text in which spaces have replaced the prefix of each line. */
static char *without_prefixes(struct pool *pool, const char *text)
{
	char *copy = pool_format(pool, "%s", text);

	for (char *line = copy, *end; *line; line = end + (*end == '\n')) {
		end = strchrnul(line, '\n');
		memset(line, ' ', skip_prefix(line, end) - line);
	}
	return copy;
}

/* Parses the object at the start of @text. *@length gets how far that went, even on failure. */
static json_object *parse(const char *text, size_t *length, const char **error)
{
	json_tokener *tokener = json_tokener_new();
	json_object *json = json_tokener_parse_ex(tokener, text, *length);

	*length = json_tokener_get_parse_end(tokener);
	*error = json_tokener_error_desc(json_tokener_get_error(tokener));
	json_tokener_free(tokener);
	return json;
}

/* Parses the start of a card, up to its last whole member or the last whole object of a list. */
static json_object *parse_start(struct pool *pool, const char *text, size_t length)
{
	const char *closing = "}", *error;
	size_t depth = 0, whole = 1;
	bool in_list = false;

	for (size_t i = 0; i < length; i++) {
		if (text[i] == '"') {
			while (++i < length && text[i] != '"')
				i += text[i] == '\\';
		} else if (text[i] == '{' || text[i] == '[') {
			if (++depth == 2)
				in_list = text[i] == '[';
		} else if ((text[i] == '}' || text[i] == ']') && depth && --depth <= 1 + in_list) {
			whole = i + 1;
			closing = depth == 2 ? "]}" : "}";
		}
	}
	length = whole + strlen(closing);
	return parse(pool_format(pool, "%.*s%s", (int)whole, text, closing), &length, &error);
}

static unsigned int count_lines(const char *start, const char *end)
{
	unsigned int count = 0;

	for (; (start = memchr(start, '\n', end - start)); start++)
		count++;
	return count;
}

/* Returns whether the brace at @start is followed by @key, and that by an object or a list. */
static bool opens_with(const char *start, const char *key)
{
	const char *at = start + 1 + strspn(start + 1, BLANKS);

	if (strncmp(at, key, strlen(key)))
		return false;
	at += strlen(key);
	return memchr("{[", at[strspn(at, BLANKS ":")], 2);
}

/* Returns whether the brace at @start follows a key that ends in "/card" and a number. */
static bool follows_node(const char *text, const char *start)
{
	static const char card[] = "/card";

	while (start > text && strchr(BLANKS ":\"" DIGITS, start[-1]))
		start--;
	return start - text >= strlen(card) && !memcmp(start - strlen(card), card, strlen(card)) &&
	       start[strspn(start, DIGITS)] == '"';
}

/* Returns the brace that opens the next card. "jq -S" puts its connectors before its driver. */
static const char *find_card(const char *text)
{
	for (const char *at = text; (at = strchr(at, '{')); at++)
		if (opens_with(at, "\"driver\"") || opens_with(at, "\"connectors\"") ||
		    follows_node(text, at))
			return at;
	return NULL;
}

/* Returns the key that the card at @start is the value of, if it is a path. */
static const char *node_before(struct pool *pool, const char *text, const char *start)
{
	const char *open;
	char *node, *out;

	while (start > text && strchr(BLANKS ":", start[-1]))
		start--;
	if (start == text || *--start != '"')
		return NULL;
	open = memrchr(text, '"', start - text);
	if (!open)
		return NULL;

	/* json-c puts a backslash before each slash. */
	out = node = pool_name(pool, open + 1, start - open - 1);
	for (const char *at = node; *at; at++)
		if (*at != '\\')
			*out++ = *at;
	*out = '\0';
	return strchr(node, '/') ? node : NULL;
}

/* Returns where the card stops, as told by the objects that are whole. */
static const char *place_of_cut(struct pool *pool, json_object *json)
{
	for (int kind = PLANE; kind >= CONNECTOR; kind--) {
		size_t count = length_of(get(json, list_keys[kind]));

		if (count)
			return pool_format(pool, "after %s %zu", kind_names[kind], count - 1);
	}
	return "before the end of its first connector";
}

/* Returns how much of @text has no more objects, lists and values than a card may. */
static size_t affordable_length(const char *text, size_t size)
{
	size_t containers = 0, values = 0, length;

	for (length = 0; length < size; length++) {
		containers += text[length] == '{' || text[length] == '[';
		values += text[length] == ',';
		if (containers > MAX_CONTAINERS || values > MAX_VALUES)
			break;
	}
	return length;
}

/* json-c allows a comma after the last item, but in a dump that is where an item was lost. */
static const char *find_last_comma(const char *text, size_t length)
{
	for (const char *at = text; (at = memchr(at, ',', text + length - at)); at++)
		if (memchr("]}", at[1 + strspn(at + 1, BLANKS)], 2))
			return at;
	return NULL;
}

/*
 * Reads the card that starts at @line, and has at most @size bytes of @text. One that does not
 * parse is cut short, unless more of it follows.
 */
static void add_card(struct cards *cards, const char *node, unsigned int line, const char *text,
		     size_t size)
{
	size_t limit = affordable_length(text, size), length = limit;
	struct pool *pool = &cards->pool;
	struct card card = { .node = node, .line = line };
	const char *error;
	json_object *json = parse(text, &length, &error);
	const char *rest = text + length, *comma = find_last_comma(text, length);

	if (!json && length == limit && limit < size) {
		card.flaw = pool_format(pool,
				"line %u: the JSON of a card has at most %u objects and lists, and %u values",
				line + count_lines(text, rest), MAX_CONTAINERS, MAX_VALUES);
	} else if (!json) {
		json = parse_start(pool, text, length);
		while (length && strchr(BLANKS, text[length - 1]))
			length--;
		if (memmem(rest, text + size - rest, "\"raw_value\"", strlen("\"raw_value\"")))
			card.flaw = pool_format(pool, "line %u: the JSON is damaged: %s",
						line + count_lines(text, rest), error);
		card.cut = pool_format(pool, "at line %u, %s", line + count_lines(text, text + length),
				       place_of_cut(pool, json));
	} else if (comma) {
		card.flaw = pool_format(pool, "line %u: the JSON is damaged: nothing follows this comma",
					line + count_lines(text, comma));
	}

	read_card(&(struct reader) {
		.pool = pool, .card = &card,
		.from_drmdb = memmem(text, length, "\"vsync_total\"", strlen("\"vsync_total\"")),
	}, json);
	*push(pool, cards->list) = card;
	json_object_put(json);
}

void read_json(struct cards *cards, const char *text)
{
	const char *stripped, *start, *counted;
	unsigned int line = 1;

	if (!strstr(text, "\"client_caps\""))
		return;
	counted = stripped = without_prefixes(&cards->pool, text);

	for (start = find_card(stripped); start && has_room(cards);) {
		const char *next = find_card(start + 1), *raw = text + (start - stripped);
		size_t size = next ? next - start : strlen(start);
		/* A line that only looks like one with a prefix is damage, if the first key has none. */
		bool prefixed = memcmp(raw, start, 1 + strspn(start + 1, BLANKS));

		line += count_lines(counted, start);
		if (memmem(raw, size, "\"client_caps\"", strlen("\"client_caps\"")))
			add_card(cards, node_before(&cards->pool, counted, start), line,
				 prefixed ? start : raw, size);
		counted = start;
		start = next;
	}
}
