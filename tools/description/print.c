// SPDX-License-Identifier: GPL-2.0
/*
 * This file prints a description as YAML for people, with keys in the table's order and little
 * said twice.
 */
#include <stdlib.h>

#include "internal.h"

#define LINE_WIDTH	100
#define EDID_ROW	16
/* An object is printed as "like" another if that saves this many bytes. */
#define WORTH_LIKE	120

/* Returns whether YAML reads @text as it is, in a list too. */
static bool is_plain(const char *text)
{
	size_t length = strlen(text);

	return length && (isalnum((unsigned char)*text) || *text == '_') &&
	       !text[strspn(text, VCKMS_NAME_CHARACTERS " .:+!@=")] && !strstr(text, ": ") &&
	       !strchr(" :", text[length - 1]);
}

static int print_scalar(FILE *file, json_object *node)
{
	const char *text = json_object_get_string(node);
	struct vckms_text decoder;
	int width = 2;

	if (is_plain(text))
		return fprintf(file, "%s", text);

	/* Quoting keeps all that the driver's parsers see of the text, which is ASCII. */
	vckms_text_open(&decoder, text, strlen(text));
	fputc('"', file);
	for (int c; (c = vckms_text_next(&decoder)) != VCKMS_TEXT_END;) {
		/* The name of a pipeline keeps its case, which the decoder does not. */
		if (isalpha(c))
			c = decoder.at[-1];
		width += fprintf(file, c == '\n' ? "\\n" : strchr("\"\\", c) ? "\\%c" : "%c", c);
	}
	fputc('"', file);
	return width;
}

static void print_flow(FILE *file, json_object *list, int column, int indent)
{
	json_object *item;

	column += fprintf(file, " [");
	for_each_item(item, list) {
		if (item_index && column + strlen(json_object_get_string(item)) + 3 > LINE_WIDTH)
			column = fprintf(file, ",\n%*s", indent + 2, "") - 2;
		else if (item_index)
			column += fprintf(file, ", ");
		column += print_scalar(file, item);
	}
	fputs("]\n", file);
}

static void print_block(FILE *file, json_object *list, int indent)
{
	json_object *item;

	fputc('\n', file);
	for_each_item(item, list) {
		fprintf(file, "%*s- ", indent + 2, "");
		print_scalar(file, item);
		fputc('\n', file);
	}
}

/* Prints an EDID. Returns false if @value is only the name of one. */
static bool print_edid(FILE *file, json_object *value, int indent)
{
	char reason[VCKMS_REASON_SIZE];
	u8 edid[VCKMS_MAX_EDID_SIZE];
	int size = decode_edid(value, edid, reason);

	if (size < 0)
		return false;
	fputs(" |", file);
	for (int i = 0; i < size; i++) {
		if (i % EDID_ROW == 0)
			fprintf(file, "\n%*s", indent + 2, "");
		fprintf(file, "%02x", edid[i]);
	}
	fputc('\n', file);
	return true;
}

/* The names of inert properties and of their values keep their case, and need no escapes. */
static void print_name(FILE *file, const char *name, int indent)
{
	fprintf(file, is_plain(name) && !strchr(name, ':') ? "%*s%s:" : "%*s\"%s\":", indent, "", name);
}

/* Prints the lines below a key whose value is a mapping. Its scalars are words and numbers. */
static void print_mapping(FILE *file, json_object *mapping, int indent)
{
	fputs(json_object_object_length(mapping) ? "\n" : " {}\n", file);
	json_object_object_foreach(mapping, key, value) {
		print_name(file, key, indent);
		if (is_mapping(value))
			print_mapping(file, value, indent + 2);
		else if (is_list(value))
			print_flow(file, value, indent + strlen(key), indent);
		else
			fprintf(file, " %s\n", json_object_get_string(value));
	}
}

/* With @value NULL, this takes back a key that "like" has brought. */
static void print_key(FILE *file, const char *key, json_object *value, int indent)
{
	int column = fprintf(file, "%*s%s:", indent, "", key);

	if (!value) {
		fputs(" default\n", file);
	} else if (is_mapping(value)) {
		print_mapping(file, value, indent + 2);
	} else if (!item_at(value, 0)) {
		fputs(" none\n", file);
	} else if (is_list(value) && (!strcmp(key, "pipelines") || !strcmp(key, "modes") ||
				      !strcmp(key, "inject"))) {
		print_block(file, value, indent);
	} else if (is_list(value)) {
		print_flow(file, value, column, indent);
	} else if (strcmp(key, "edid") || !print_edid(file, value, indent)) {
		fputc(' ', file);
		print_scalar(file, value);
		fputc('\n', file);
	}
}

/* Prints those of the rules, or of the other fields, in which @object differs from @model. */
static void print_fields(FILE *file, enum vckms_kind kind, json_object *object, json_object *model,
			 bool rules, int indent)
{
	bool needs_heading = rules;

	vckms_for_each_field(field, kind) {
		json_object *value = value_of(object, field);
		/* An object's type and links say which one it is, so it always shows them. */
		bool shown = field->flags & VCKMS_FIELD_VKMS_ABI && value;

		if (!(field->flags & VCKMS_FIELD_RULE) == rules)
			continue;
		if (kind == VCKMS_PLANES && !value && !strcmp(field->name, "type")) {
			fprintf(file, "%*stype: overlay\n", indent, "");
			continue;
		}
		if (!shown && json_object_equal(value, value_of(model, field)))
			continue;

		if (needs_heading)
			fprintf(file, "%*srules:\n", indent, "");
		needs_heading = false;
		print_key(file, field->name, value, indent + 2 * rules);
	}
}

/* Returns the lines of an object's keys, for the caller to free. @model is NULL or "like" it. */
static char *keys_of(enum vckms_kind kind, json_object *object, json_object *model, int indent)
{
	char *text;
	size_t size;
	FILE *file = allocated(open_memstream(&text, &size));

	print_fields(file, kind, object, model, false, indent);
	for (const char *const *key = monitor_keys; *key; key++)
		if (member(object, *key))
			print_key(file, *key, member(object, *key), indent);
	if (!json_object_equal(member(object, VCKMS_INERT_KEY), member(model, VCKMS_INERT_KEY)))
		print_key(file, VCKMS_INERT_KEY, member(object, VCKMS_INERT_KEY), indent);
	print_fields(file, kind, object, model, true, indent);
	return allocated(fclose(file) ? NULL : text);
}

/* Connectors are never "like" each other, so that editing one monitor changes no other. */
static void print_object(FILE *file, enum vckms_kind kind, json_object *objects, const char *name)
{
	json_object *object = member(objects, name);
	char *best = keys_of(kind, object, NULL, 4);
	size_t to_beat = strlen(best) > WORTH_LIKE ? strlen(best) - WORTH_LIKE : 0;
	const char *like = NULL;

	json_object_object_foreach(objects, other, model) {
		char *keys;

		if (!strcmp(other, name) || kind == VCKMS_CONNECTORS)
			break;
		keys = keys_of(kind, object, model, 4);
		if (strlen(keys) >= to_beat) {
			free(keys);
			continue;
		}
		free(best);
		best = keys;
		to_beat = strlen(keys);
		like = other;
	}

	fprintf(file, "  %s:%s\n", name, like || *best ? "" : " {}");
	if (like)
		fprintf(file, "    like: %s\n", like);
	fputs(best, file);
	free(best);
}

void description_print(json_object *description, FILE *file)
{
	static const enum vckms_kind order[] = {
		VCKMS_CRTCS, VCKMS_PLANES, VCKMS_ENCODERS, VCKMS_CONNECTORS,
	};
	char *keys = keys_of(VCKMS_DEVICE, description, NULL, 0);

	fprintf(file,
		"# The hardware of a vckms device, for 'vckmsctl create NAME --from FILE'.\n"
		"# An object has only what is listed. With 'like', it first takes all the keys of another.\n"
		"# 'rules' are what the atomic check refuses, and how colour departs from the usual.\n"
		"version: %u\n%s", DESCRIPTION_VERSION, keys);
	free(keys);

	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		json_object *objects = member(description, vckms_kind_words[order[i]].key);

		fprintf(file, "\n%s:\n", vckms_kind_words[order[i]].key);
		json_object_object_foreach(objects, name, unused) {
			(void)unused;
			print_object(file, order[i], objects, name);
		}
	}
}
