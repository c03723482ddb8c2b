/* SPDX-License-Identifier: GPL-2.0 */
/* What the host tests of cloning share. Each test is a process, so none frees its memory. */
#ifndef TESTS_CLONE_COMMON_H
#define TESTS_CLONE_COMMON_H

#include <stdlib.h>
#include <string.h>

#include "clone/clone.h"
#include "vckmsctl.h"
#include "harness.h"

/**
 * struct result - what came of a dump
 * @description: NULL if it was refused
 * @message: the report, or the cause
 */
struct result {
	json_object *description;
	char *message;
};

/* The text of a file that cards.py wrote, or of the one at a path. */
char *sample(const char *name);
/* A copy of @text with every @from replaced. There must be one. */
char *replaced(const char *text, const char *from, const char *to);
/* The number of the first line of @text that has @words. */
unsigned int line_with(const char *text, const char *words);

struct result try_clone(const char *text, const char *card, const char *pipelines);
/* Like try_clone() with no options, but the dump must be taken. */
struct result cloned(const char *text);

void check_says(struct result result, const char *words);
void check_refused(struct result result, const char *words);
/* The value at a @path such as "planes/plane0/type", with commas in a list; "" if it is absent. */
const char *value_at(struct result result, const char *path);
void check_value(struct result result, const char *path, const char *expected);

struct expectation {
	const char *path, *value;
};

#define check_values(result, ...) \
	check_all(result, (const struct expectation[]) { __VA_ARGS__, {} })

void check_all(struct result result, const struct expectation *expected);

/* The whole description of a dump that must have been taken. */
const char *text_of(struct result result);
/* The dump must give this description, and not be taken for one that is cut short. */
void check_same(const char *damaged, struct result expected);
/* Each line gets @prefix, in which a %u stands for a clock that runs on. */
char *logged(const char *text, const char *prefix);

#endif
