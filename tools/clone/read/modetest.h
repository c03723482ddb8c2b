/* SPDX-License-Identifier: GPL-2.0 */
/* The files that read modetest's output share this state. modetest.c explains the method. */
#ifndef VCKMS_CLONE_MODETEST_H
#define VCKMS_CLONE_MODETEST_H

#include "read.h"

/**
 * struct modetest - the place that has been reached in the text
 * @cards: where the cards go
 * @pool: the pool of @cards
 * @card: the card being read, or NULL
 * @tables: a mask of the kinds whose tables @card has had
 * @driver: the driver that the text has named last since a table began, or NULL
 * @version: its version, or NULL
 * @rest: the text after the line
 * @number: the number of the line
 * @whole: the line, with single spaces between its words
 * @prefix: what a log or a quotation puts before each line of the present table
 * @line: @whole without the prefix; "" at the end of the text
 * @in_table: the line is in a table, as opposed to the text between two
 * @after_blank: an empty line comes before the line
 * @last_read: the number of the line before, apart from empty ones and those of a log
 */
struct modetest {
	struct cards *cards;
	struct pool *pool;
	struct card *card;
	unsigned int tables;
	const char *driver, *version;
	const char *rest;
	unsigned int number;
	char whole[MAX_LINE], prefix[MAX_LINE];
	const char *line;
	bool in_table, after_blank;
	unsigned int last_read;
};

/* modetest.c */
void advance(struct modetest *text);
/* If the line starts with @words, returns the rest of it, which lasts until advance(). */
const char *starts(const struct modetest *text, const char *words);
/* Passes the line if it is just @words. */
bool take_line(struct modetest *text, const char *words);

/*
 * These two read an object from its row on, and its properties. They return NULL, or what they
 * expected at the line where they stopped.
 */
const char *read_modetest_object(struct modetest *text, enum kind kind, struct object *object);
const char *read_modetest_properties(struct modetest *text, struct object *object);
/* Returns whether the line looks like the first of an object. */
bool is_row(const struct modetest *text);

/* Makes up the objects that a card lacks because only some of its tables were printed. */
void complete_card(struct pool *pool, struct card *card);

#endif
