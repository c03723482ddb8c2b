// SPDX-License-Identifier: GPL-2.0
#include "common.h"

/* The fuzzer looks for leaks. */
const char *__asan_default_options(void)
{
	return "detect_leaks=0";
}

char *sample(const char *name)
{
	FILE *file = fopen(strchr(name, '/') ? name : format("%s/%s", CARDS, name), "r");
	char *text = NULL;
	size_t size = 0;

	check(file && getdelim(&text, &size, '\0', file) > 0, "cannot read %s", name);
	fclose(file);
	return text;
}

char *replaced(const char *text, const char *from, const char *to)
{
	const char *end = text + strlen(text), *found;
	size_t size, length = strlen(from);
	char *copy;
	FILE *out = open_memstream(&copy, &size);

	check(strstr(text, from), "the dump has no '%s'", from);
	for (found = text; (found = memchr(found, *from, end - found));) {
		if (end - found < length || memcmp(found, from, length)) {
			found++;
			continue;
		}
		fwrite(text, 1, found - text, out);
		fputs(to, out);
		found += length;
		text = found;
	}
	fputs(text, out);
	fclose(out);
	return copy;
}

unsigned int line_with(const char *text, const char *words)
{
	const char *found = strstr(text, words);
	unsigned int line = 1;

	check(found, "the dump has no '%s'", words);
	for (; text < found; text++)
		line += *text == '\n';
	return line;
}

struct result try_clone(const char *text, const char *card, const char *pipelines)
{
	struct result result;

	result.description = clone_dump("dump", text, strlen(text),
					&(struct clone_options) { card, pipelines }, &result.message);
	return result;
}

struct result cloned(const char *text)
{
	struct result result = try_clone(text, NULL, NULL);

	check(result.description, "it was refused: %s", result.message);
	return result;
}

void check_says(struct result result, const char *words)
{
	check(strstr(result.message, words), "'%s' is not in: %s", words, result.message);
}

void check_refused(struct result result, const char *words)
{
	check(!result.description, "it was taken: %s", result.message);
	check_says(result, words);
}

const char *value_at(struct result result, const char *path)
{
	json_object *json = result.description, *item;
	const char *text = "";

	check(json, "it was refused: %s", result.message);
	for (char *rest = strdup(path); rest;)
		json = get(json, strsep(&rest, "/"));
	if (!json_object_is_type(json, json_type_array))
		return json_object_get_string(json) ?: "";
	for_each_element(item, json)
		text = format("%s%s%s", text, *text ? "," : "", json_object_get_string(item));
	return text;
}

void check_value(struct result result, const char *path, const char *expected)
{
	const char *value = value_at(result, path);

	check(!strcmp(value, expected), "%s is '%s', not '%s'", path, value, expected);
}

void check_all(struct result result, const struct expectation *expected)
{
	for (; expected->path; expected++)
		check_value(result, expected->path, expected->value);
}

const char *text_of(struct result result)
{
	check(result.description, "it was refused: %s", result.message);
	return json_object_to_json_string(result.description);
}

void check_same(const char *damaged, struct result expected)
{
	struct result result = cloned(damaged);

	check(!strcmp(text_of(result), text_of(expected)), "the clone differs: %s", text_of(result));
	check(!strstr(result.message, "cut short"), "it is taken for cut: %s", result.message);
}

char *logged(const char *text, const char *prefix)
{
	unsigned int clock = 95;
	size_t size;
	char *copy;
	FILE *out = open_memstream(&copy, &size);

	for (char *rest = strdup(text); rest;) {
		fprintf(out, prefix, clock++);
		fprintf(out, "%s\n", strsep(&rest, "\n"));
	}
	fclose(out);
	return copy;
}
