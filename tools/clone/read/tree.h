/* SPDX-License-Identifier: GPL-2.0 */
/* The files that read drm_info's tree share this state. tree.c explains the method. */
#ifndef VCKMS_CLONE_TREE_H
#define VCKMS_CLONE_TREE_H

#include "read.h"

/* Longer lines are not drm_info's. */
#define MAX_LINE	4096
/* This stands for the section before the first that has objects. */
#define HEADER		(-1)

/* These bits stand for the lines that an object must have. */
enum { HAS_TYPE = 1, HAS_STATUS = 2, HAS_LINKS = 4, HAS_FORMATS = 8, HAS_PROPERTIES = 16 };

/* This says what the lines below the last heading or property list. */
enum list { NO_LIST, PATH, MODES, FORMATS, IN_FORMATS, PIPELINES };

/**
 * struct reader - the state between two lines
 * @cards: where the cards go
 * @pool: the pool of @cards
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

/* tree_line.c */
const char *append_line(char *line, const char *text);
const char *line_after(const struct reader *reader, const char *key);
const char *line_ending(const struct reader *reader, const char *word);
const char *line_numbered(const struct reader *reader, const char *title, uint32_t *number);
bool refuse_line(struct reader *reader, const char *cause);
bool cannot_read(struct reader *reader, const char *what, const char *text);
bool too_many(struct reader *reader, const char *what, size_t count, size_t most);

/* tree_end.c */
bool is_on_last_branch(const struct reader *reader, const char *words);
void learn_last_branch(struct reader *reader, const char *words);
bool end_object(struct reader *reader);
void end_card(struct reader *reader);

/* tree_object.c: each of these returns whether the line belongs to the card. */
bool read_field(struct reader *reader);
bool read_mode(struct reader *reader);
bool read_path(struct reader *reader);
bool read_format(struct reader *reader);
bool read_pipeline_line(struct reader *reader);
bool read_property_line(struct reader *reader);

/* tree_property.c */
enum property_line { NOT_A_PROPERTY, PART_OF_A_PROPERTY, WHOLE_PROPERTY };

/* Reads the line of a tree. *@start gets the place of the quote that opens the name. */
enum property_line read_property(struct pool *pool, const char *line, struct property *property,
				 const char **start);

#endif
