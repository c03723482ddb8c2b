// SPDX-License-Identifier: GPL-2.0
/* This file turns libyaml's events into a tree of bounded size, in which aliases are copies. */
#include <yaml.h>

#include "internal.h"

#define MAX_DEPTH	8
#define MAX_NODES	65536
#define MAX_DIRECTIVES	100

/**
 * struct parser - a file that is being read
 * @yaml: libyaml's parser
 * @event: the event that is being looked at
 * @data: the file
 * @anchors: each complete node that has an anchor, by the anchor's name
 * @nodes: how many keys and values there have been, copies included
 * @bytes: the length of those keys and values
 * @diag: gets the first mistake
 */
struct parser {
	yaml_parser_t yaml;
	yaml_event_t event;
	const char *data;
	json_object *anchors;
	size_t nodes, bytes;
	struct diagnostic *diag;
};

static unsigned int line_now(const struct parser *parser)
{
	return parser->event.start_mark.line + 1;
}

/* libyaml knows only the offset of a byte that is not text. */
static bool refuse_bytes(struct parser *parser)
{
	struct vckms_text text;

	vckms_text_open(&text, parser->data, parser->yaml.problem_offset);
	while (vckms_text_next(&text) != VCKMS_TEXT_END)
		;
	return diagnose(parser->diag, text.line,
			"%s; a description is plain text in UTF-8, or in UTF-16 with a byte order mark",
			parser->yaml.problem);
}

static bool next_event(struct parser *parser)
{
	const yaml_parser_t *yaml = &parser->yaml;
	char context[128] = "";

	yaml_event_delete(&parser->event);
	if (yaml_parser_parse(&parser->yaml, &parser->event))
		return true;
	if (yaml->error == YAML_MEMORY_ERROR)
		allocated(NULL);
	if (yaml->error == YAML_READER_ERROR)
		return refuse_bytes(parser);

	if (yaml->context)
		snprintf(context, sizeof(context), " %s from line %zu", yaml->context,
			 yaml->context_mark.line + 1);
	return diagnose(parser->diag, yaml->problem_mark.line + 1,
			"this is not YAML: %s%s; write 'key: value', close each bracket, and indent evenly with spaces",
			yaml->problem, context);
}

/* Counts a key or a value against the limits. */
static bool admit(struct parser *parser, size_t bytes, unsigned int depth)
{
	parser->bytes += bytes;
	if (depth > MAX_DEPTH)
		return diagnose(parser->diag, line_now(parser),
				"this is nested too deeply; the limit is %u levels", MAX_DEPTH);
	if (++parser->nodes > MAX_NODES || parser->bytes > DESCRIPTION_MAX_SIZE)
		return diagnose(parser->diag, line_now(parser),
				"with its aliases expanded, a description has at most %u keys and values, and %u MiB of text",
				MAX_NODES, DESCRIPTION_MAX_SIZE >> 20);
	return true;
}

static json_object *copy_node(struct parser *parser, json_object *node, unsigned int depth)
{
	json_object *copy, *item, *part = node;

	if (!admit(parser, json_object_get_string_len(node), depth))
		return NULL;

	if (is_list(node)) {
		copy = allocated(json_object_new_array());
		for_each_item(item, node) {
			part = copy_node(parser, item, depth + 1);
			if (!part)
				break;
			put_item(copy, part);
		}
	} else if (is_mapping(node)) {
		copy = allocated(json_object_new_object());
		json_object_object_foreach(node, key, value) {
			part = admit(parser, strlen(key), depth) ?
			       copy_node(parser, value, depth + 1) : NULL;
			if (!part)
				break;
			put_member(copy, key, part);
		}
	} else {
		copy = new_scalar(json_object_get_string(node));
	}

	if (part)
		return description_at_line(copy, line_of(node));
	json_object_put(copy);
	return NULL;
}

static json_object *read_node(struct parser *parser, unsigned int depth);

static bool read_items(struct parser *parser, json_object *list, unsigned int depth)
{
	while (next_event(parser)) {
		json_object *item;

		if (parser->event.type == YAML_SEQUENCE_END_EVENT)
			return true;
		item = read_node(parser, depth);
		if (!item)
			break;
		put_item(list, item);
	}
	return false;
}

/* A value counts as being on the line of its key. */
static bool read_member(struct parser *parser, json_object *mapping, json_object *key,
			unsigned int depth)
{
	const char *name = json_object_get_string(key);
	json_object *value;

	if (!is_scalar(key))
		return diagnose(parser->diag, line_of(key),
				"a key must be a word, not a list or a mapping");
	if (!strcmp(name, "<<"))
		return diagnose(parser->diag, line_of(key),
				"there is no merge key; 'like: NAME' takes the keys of another object");
	if (member(mapping, name))
		return diagnose(parser->diag, line_of(key),
				"'%.60s' is already given on line %u; give it once", name,
				line_of(member(mapping, name)));

	value = next_event(parser) ? read_node(parser, depth) : NULL;
	return value && put_member(mapping, name, description_at_line(value, line_of(key)));
}

static bool read_members(struct parser *parser, json_object *mapping, unsigned int depth)
{
	bool good = true;

	while (good && next_event(parser)) {
		json_object *key;

		if (parser->event.type == YAML_MAPPING_END_EVENT)
			return true;
		key = read_node(parser, depth);
		good = key && read_member(parser, mapping, key, depth);
		json_object_put(key);
	}
	return false;
}

static json_object *read_alias(struct parser *parser, unsigned int depth)
{
	const char *name = (const char *)parser->event.data.alias.anchor;
	json_object *node = member(parser->anchors, name);

	if (!node) {
		diagnose(parser->diag, line_now(parser),
			 "*%.60s needs an anchor &%.60s on a value that ends before it", name, name);
		return NULL;
	}
	node = copy_node(parser, node, depth);
	return node ? description_at_line(node, line_now(parser)) : NULL;
}

/* Reads the node that starts with the current event. */
static json_object *read_node(struct parser *parser, unsigned int depth)
{
	const yaml_event_t *event = &parser->event;
	unsigned int line = line_now(parser);
	const yaml_char_t *anchor, *tag;
	json_object *node, *name;
	size_t length = 0;
	bool good;

	switch (event->type) {
	case YAML_ALIAS_EVENT:
		return read_alias(parser, depth);
	case YAML_SCALAR_EVENT:
		anchor = event->data.scalar.anchor;
		tag = event->data.scalar.tag;
		length = event->data.scalar.length;
		node = new_scalar((const char *)event->data.scalar.value);
		break;
	case YAML_SEQUENCE_START_EVENT:
		anchor = event->data.sequence_start.anchor;
		tag = event->data.sequence_start.tag;
		node = allocated(json_object_new_array());
		break;
	default:
		anchor = event->data.mapping_start.anchor;
		tag = event->data.mapping_start.tag;
		node = allocated(json_object_new_object());
	}
	/* The next event frees the anchor. */
	name = anchor ? new_scalar((const char *)anchor) : NULL;

	if (tag)
		good = diagnose(parser->diag, line, "a description has no tags; remove '%.60s'", tag);
	else if (length != json_object_get_string_len(node))
		good = diagnose(parser->diag, line, "a value cannot hold a NUL; remove it");
	else
		good = admit(parser, length, depth) &&
		       (!is_list(node) || read_items(parser, node, depth + 1)) &&
		       (!is_mapping(node) || read_members(parser, node, depth + 1));

	if (good && name)
		put_member(parser->anchors, json_object_get_string(name), json_object_get(node));
	json_object_put(name);
	if (good)
		return description_at_line(node, line);
	json_object_put(node);
	return NULL;
}

/* Moves past the start of the stream or the end of a document, to the event after it. */
static bool skip_event(struct parser *parser)
{
	return next_event(parser) && next_event(parser);
}

static json_object *read_document(struct parser *parser)
{
	json_object *tree;

	if (!skip_event(parser))
		return NULL;
	if (parser->event.type == YAML_STREAM_END_EVENT) {
		diagnose(parser->diag, 1, "this is empty; a description starts with 'version: %u'",
			 DESCRIPTION_VERSION);
		return NULL;
	}

	tree = next_event(parser) ? read_node(parser, 1) : NULL;
	if (tree && skip_event(parser)) {
		if (parser->event.type == YAML_STREAM_END_EVENT)
			return tree;
		diagnose(parser->diag, line_now(parser),
			 "a second document starts here; a file describes one device");
	}
	json_object_put(tree);
	return NULL;
}

/*
 * libyaml compares each %TAG directive with all before it, and reports none until it has read
 * them all. So they are counted first, wherever they stand.
 */
static bool check_directives(const char *data, size_t size, struct diagnostic *diag)
{
	static const char word[] = "%tag";
	unsigned int matched = 0, count = 0;
	struct vckms_text text;
	int c;

	vckms_text_open(&text, data, size);
	while ((c = vckms_text_next(&text)) != VCKMS_TEXT_END) {
		matched = c == word[matched] ? matched + 1 : c == *word;
		if (!word[matched] && ++count > MAX_DIRECTIVES)
			return diagnose(diag, text.line,
					"a description has at most %u %%TAG directives, and needs none",
					MAX_DIRECTIVES);
	}
	return true;
}

json_object *parse_yaml(const char *data, size_t size, struct diagnostic *diag)
{
	struct parser parser = { .data = data, .diag = diag };
	json_object *tree;

	if (size > DESCRIPTION_MAX_SIZE) {
		diagnose(diag, 0, "a description has at most %u MiB", DESCRIPTION_MAX_SIZE >> 20);
		return NULL;
	}
	if (!check_directives(data, size, diag))
		return NULL;

	allocated(yaml_parser_initialize(&parser.yaml) ? &parser : NULL);
	yaml_parser_set_input_string(&parser.yaml, (const unsigned char *)data, size);
	parser.anchors = allocated(json_object_new_object());
	tree = read_document(&parser);

	json_object_put(parser.anchors);
	yaml_event_delete(&parser.event);
	yaml_parser_delete(&parser.yaml);
	return tree;
}
