/* SPDX-License-Identifier: GPL-2.0 */
/* The files that read drm_info's tree share this state. tree.c explains the method. */
#ifndef VCKMS_CLONE_TREE_H
#define VCKMS_CLONE_TREE_H

#include "read.h"

/* This stands for the section before the first that has objects. */
#define HEADER		(-1)

/* These bits stand for the lines of an object that come before its properties, and for those. */
enum {
	HAS_ID = 1 << 0,
	HAS_TYPE = 1 << 1,
	HAS_STATUS = 1 << 2,
	HAS_SIZE = 1 << 3,
	HAS_LINKS = 1 << 4,
	HAS_CLONES = 1 << 5,
	HAS_GAMMA = 1 << 6,
	HAS_FORMATS = 1 << 7,
	HAS_PROPERTIES = 1 << 8,
	HAS_SUBPIXEL = 1 << 9,
	HAS_LEGACY_INFO = 1 << 10,
};

/* No line has a branch in a dump whose two kinds of branches cannot be told apart. */
enum branch { NO_BRANCH, INNER_BRANCH, LAST_BRANCH };

/* This says what the lines below the last heading or property list. */
enum list { NO_LIST, PATH, MODES, FORMATS, IN_FORMATS, SIZE_HINTS, PIPELINES };

/**
 * struct reader - the state between two lines
 * @cards: where the cards go
 * @pool: the pool of @cards
 * @rest: the text after the line
 * @number: the number of the line
 * @line: the line, with single spaces between its words
 * @branch: what the line hangs on
 * @words: what follows that branch, or NULL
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
 * @inner_branch: how a branch ends that is not the last of its list
 * @last_branch: how a last branch ends, or NULL if it looks like the others
 * @object_branch: what @object hangs on
 * @property_branch: what the latest property of @object hangs on
 * @item_branch: what the latest cap, mode, format or property of a colorop hangs on
 * @colorops: how many colorops the card had before @object
 */
struct reader {
	struct cards *cards;
	struct pool *pool;
	const char *rest;
	unsigned int number;
	char line[MAX_LINE];
	enum branch branch;
	const char *words;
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
	const char *inner_branch, *last_branch;
	enum branch object_branch, property_branch, item_branch;
	size_t colorops;
};

/* tree_line.c */
void next_line(struct reader *reader);
const char *after_last(const struct reader *reader, const char *key);
const char *line_after(const struct reader *reader, const char *key);
const char *line_ending(const struct reader *reader, const char *word);
bool read_last_digits(const char *digits, uint32_t *number);
bool refuse_line(struct reader *reader, const char *cause);
bool cannot_read(struct reader *reader, const char *what, const char *text);
bool too_many(struct reader *reader, const char *what, size_t count, size_t most);

/* tree_branch.c */
void learn_branches(struct reader *reader);
/* Returns the first branch in @text. If there is one, *@words gets what follows it. */
enum branch find_branch(const struct reader *reader, const char *text, const char **words);
/* These two take the branch of a list's latest item, and refuse the line if it is the wrong one. */
void continue_list(struct reader *reader, enum branch *latest, const char *noun);
void finish_list(struct reader *reader, enum branch *latest, const char *noun);

/* tree_end.c */
void start_list(struct reader *reader, enum list list);
bool end_object(struct reader *reader);
void end_card(struct reader *reader);

/* tree_object.c: each of these returns whether the line belongs to the card. */
bool read_field(struct reader *reader);
bool read_mode(struct reader *reader);
bool read_path(struct reader *reader);
bool read_size_hint(struct reader *reader);
bool read_format(struct reader *reader);
bool read_modifier_line(struct reader *reader);
bool read_pipeline_line(struct reader *reader);
bool read_property_line(struct reader *reader);

/* tree_property.c */
enum property_line { NOT_A_PROPERTY, PART_OF_A_PROPERTY, WHOLE_PROPERTY };

/* Reads the line of a tree. *@start gets the place of the quote that opens the name. */
enum property_line read_property(struct pool *pool, const char *line, struct property *property,
				 const char **start);

#endif
