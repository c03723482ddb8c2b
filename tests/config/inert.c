// SPDX-License-Identifier: GPL-2.0
/* Inert properties, from a description to the driver's records and back. */
#include "common.h"
#include "description/internal.h"
#include "splitmix.h"

#define START "version: 2\nprofile: full\n"

static struct diagnostic diag;

/* The tool leaves its memory to the exit. */
int __lsan_is_turned_off(void)
{
	return 1;
}

static struct compiled *try_text(const char *text)
{
	json_object *description = description_read(text, strlen(text), NULL, &diag);

	return description ? compile(description, &diag) : NULL;
}

static struct compiled *sample(void)
{
	struct compiled *compiled;
	int status;

	compiled = try_text(run_on("-", 1, "cat tests/config/seeds/description/inert.yaml", &status));
	check(compiled, "line %u: %s", diag.line, diag.text);
	return compiled;
}

static void printing_keeps_every_record(void)
{
	struct compiled *first = sample(), *second;
	size_t size, total = 0;
	char *text;
	FILE *file = open_memstream(&text, &size);

	description_print(describe_config(&first->config, &first->names), file);
	fclose(file);
	second = try_text(text);
	check(second, "line %u: %s\n%s", diag.line, diag.text, text);
	check(first->n_inert == second->n_inert &&
	      !memcmp(first->inert, second->inert, first->n_inert * sizeof(*first->inert)),
	      "it became:\n%s", text);
	for_each_kind(kind)
		for (unsigned int i = 0; i < VCKMS_MAX_OBJECTS; i++)
			total += second->config.inert[kind][i].size;
	check(total == 11 * 64 + 8 * 40, "the records have %zu bytes", total);
}

static const char *on_crtc(const char *lines)
{
	return format(START "crtcs:\n  crtc0:\n    inert_properties:\n      A: {type: blob}\n      %s\n",
		      lines);
}

static void a_mistake_gets_its_line(void)
{
	static const char *const mistakes[] = {
		"B: blob", "B: {type: object}", "B: {type: range}", "B: {type: range, min: 2, max: 1}",
		"B: {type: range, max: -1}", "B: {type: range, max: 18446744073709551616}",
		"B: {type: signed_range, max: 9223372036854775808}", "B: {type: range, max: 1.5}",
		"B: {type: enum}", "B: {type: enum, values: [a]}", "B: {type: enum, values: {a: 1, b: 1}}",
		"B: {type: bitmask, values: {a: 64}}", "B: {type: enum, values: {'a\"': 1}}",
		"B: {type: enum, values: {abcdefghijklmnopqrstuvwxyz012345: 1}}",
		"B: {type: blob, value: 1}", "B: {type: blob, size: 1}", "B: {type: blob, flags: [blob]}",
		"a=b: {type: blob}", "id: {type: blob}", "\"\\e\": {type: blob}", "é: {type: blob}",
		"abcdefghijklmnopqrstuvwxyz012345: {type: blob}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++)
		check(!try_text(on_crtc(mistakes[i])) && diag.line == 7, "'%s' gave line %u: %s",
		      mistakes[i], diag.line, diag.text);
	check(!try_text(START "connectors: {writeback0: {inert_properties: {A: {type: blob}}}}") &&
	      !try_text(START "encoders: {all: {inert_properties: none}}"), "it was taken");
}

static void limits_hold_on_both_sides(void)
{
	const char *lines = "", *values = "v0: 0";

	for (int i = 1; i < VCKMS_MAX_INERT_ENTRIES; i++)
		values = format("%s, v%d: %d", values, i, i);
	lines = format("E: {type: enum, values: {%s}}", values);
	check(!try_text(on_crtc(format("%s\n      F: {type: enum, values: {%s}}", lines, values))),
	      "too many values were taken");
	for (int i = 2; i < VCKMS_MAX_INERT; i++)
		lines = format("%s\n      P%d: {type: blob}", lines, i);
	check(try_text(on_crtc(lines)), "line %u: %s", diag.line, diag.text);
	check(!try_text(on_crtc(format("%s\n      Z: {type: blob}", lines))), "one more was taken");
}

/* The sanitizer sees any read past the end. */
static void damaged_records_are_checked_safely(void)
{
	struct vckms_inert_list whole = sample()->config.inert[VCKMS_PLANES][0];
	unsigned int taken = 0, rounds = 20000;
	uint64_t state = 1;

	for (unsigned int round = 0; round < rounds; round++) {
		size_t size = round % 4 ? whole.size : 1 + splitmix(&state) % whole.size;
		u8 *data = memcpy(malloc(size), whole.data, size);
		struct vckms_inert_list list = { data, size };

		for (unsigned int i = 0; i <= round % 3; i++)
			data[splitmix(&state) % size] = splitmix(&state);
		if (!vckms_inert_check(list, reason)) {
			vckms_for_each_inert(property, list)
				json_object_put(description_of_inert(property));
			taken++;
		}
		free(data);
	}
	check(taken && taken < rounds, "%u were taken", taken);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(printing_keeps_every_record), TEST(a_mistake_gets_its_line),
		TEST(limits_hold_on_both_sides), TEST(damaged_records_are_checked_safely),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
