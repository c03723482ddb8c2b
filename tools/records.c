// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads the driver's reports into JSON objects. A record is a line such as
 *
 *	crtc id=92 mode="1024x768@60"
 *	 data property="GAMMA_LUT" last=65535,65535,65535
 *
 * with the indented lines after it, each of which joins an array named for its first word.
 */
#include <stdlib.h>
#include <string.h>

#include "vckmsctl.h"

json_object *get(json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

int64_t get_number(json_object *object, const char *key)
{
	return json_object_get_int64(get(object, key));
}

const char *get_text(json_object *object, const char *key)
{
	return json_object_get_string(get(object, key)) ?: "";
}

void set_number(json_object *object, const char *key, int64_t value)
{
	json_object_object_add(object, key, allocated(json_object_new_int64(value)));
}

json_object *new_real(double value)
{
	char text[32];

	/* Adding zero takes the sign off a negative zero. */
	snprintf(text, sizeof(text), "%.10g", value + 0.0);
	return allocated(json_object_new_double_s(value, text));
}

void set_text(json_object *object, const char *key, const char *value)
{
	json_object_object_add(object, key, allocated(json_object_new_string(value)));
}

void append(json_object *object, const char *key, json_object *item)
{
	if (!json_object_is_type(get(object, key), json_type_array))
		json_object_object_add(object, key, allocated(json_object_new_array()));
	if (item)
		json_object_array_add(get(object, key), item);
}

json_object *element(json_object *array, size_t index)
{
	return json_object_is_type(array, json_type_array) ?
	       json_object_array_get_idx(array, index) : NULL;
}

bool is_record(json_object *record, const char *word)
{
	return !strcmp(get_text(record, "record"), word);
}

void print_json(json_object *object)
{
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE));
}

double from_s31_32(json_object *value)
{
	uint64_t bits = json_object_get_uint64(value);

	return (bits >> 63 ? -1 : 1) * (double)(bits & INT64_MAX) / (1ull << 32);
}

/* Each of these takes a value from the start of @text, and moves @text past it. */
static json_object *parse_string(char **text)
{
	char *start = *text, *from = start + 1, *to = start;
	unsigned int byte;
	int length;

	while (*from && *from != '"') {
		if (*from == '\\' && sscanf(from, "\\%3o%n", &byte, &length) == 1) {
			*to++ = byte;
			from += length;
		} else {
			*to++ = *from++;
		}
	}
	*text = from + !!*from;
	return json_object_new_string_len(start, to - start);
}

static json_object *parse_integer(char **text)
{
	if (**text == '-')
		return json_object_new_int64(strtoll(*text, text, 10));
	return json_object_new_uint64(strtoull(*text, text, 10));
}

static json_object *parse_value(char **text)
{
	json_object *first, *list;

	if (**text == '"')
		return parse_string(text);
	first = parse_integer(text);
	if (**text != ',')
		return first;

	list = allocated(json_object_new_array());
	json_object_array_add(list, first);
	while (**text == ',') {
		++*text;
		json_object_array_add(list, parse_integer(text));
	}
	return list;
}

static void parse_keys(json_object *object, char *text)
{
	while (text && strchr(text, '=')) {
		const char *key = strsep(&text, "=");

		json_object_object_add(object, key + strspn(key, " "), allocated(parse_value(&text)));
	}
}

static bool next_is_indented(FILE *file)
{
	int first = getc(file);

	if (first != ' ')
		ungetc(first, file);
	return first == ' ';
}

json_object *read_record(FILE *file)
{
	json_object *record = NULL;
	char *line = NULL;
	size_t size = 0;

	while ((!record || next_is_indented(file)) && getline(&line, &size, file) > 0) {
		json_object *object = allocated(json_object_new_object());
		char *rest = line;
		const char *word = strsep(&rest, "\n ");

		if (record) {
			append(record, word, object);
		} else {
			record = object;
			set_text(record, "record", word);
		}
		parse_keys(object, rest);
	}
	free(line);
	return record;
}
