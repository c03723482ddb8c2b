/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Reading a card
 *
 * Four readers fill in a &struct card: tree.c from drm_info's tree, json.c from its JSON and
 * drmdb's, modetest.c from modetest's output, and node.c from a live device.
 *
 * A dump usually comes out of a bug report, so it may be coloured, quoted, wrapped or cut
 * short. text.c undoes what it can. The readers skip what surrounds a card, and record where a
 * card is cut or wrong instead of failing, since the user may want another card of the same
 * dump. A reader that cannot tell what a line says, or whether it is the card's, calls it wrong.
 */
#ifndef VCKMS_CLONE_READ_H
#define VCKMS_CLONE_READ_H

#include "clone/card.h"

/* Returns a dump in UTF-8 as one string whose lines end in '\n' and hold no terminal escapes. */
char *decode_text(struct pool *pool, const void *data, size_t size);

/* Longer lines are not those of a dump. */
#define MAX_LINE 4096

/* This is sscanf() that gives the text after what it has read, or NULL unless all of it matched. */
#define scan(text, format, ...) ({							\
	const char *scanned = (text);							\
	int length = -1;								\
											\
	sscanf(scanned, format "%n", ##__VA_ARGS__, &length) == EOF || length < 0 ?	\
		NULL : scanned + length;						\
})

/* Adds the first line of @text to @line, with single spaces, and returns the text after it. */
const char *append_line(char *line, const char *text);
/* Adds @more to @line as further words. */
void join_line(char *line, const char *more);
/* Returns the MAJOR.MINOR.PATCH that starts @text, or NULL. */
const char *read_version(struct pool *pool, const char *text);
/* Adds the type or the flag that @word names to @mode, or returns false. */
bool read_mode_word(const char *word, drmModeModeInfo *mode);
/* Gives @object what it needs of a @blob that has data. Returns false if its size is wrong. */
bool read_blob(struct pool *pool, const struct property *blob, struct object *object);

static inline bool has_room(const struct cards *cards)
{
	return cards->list.count <= MAX_CARDS && cards->pool.size <= MAX_POOL_SIZE;
}

/* These add the cards that they find in @text, while there is room. */
void read_trees(struct cards *cards, const char *text);
void read_json(struct cards *cards, const char *text);
void read_modetest(struct cards *cards, const char *text);
/* With no mark of its end to go by, a plane looks cut if all earlier ones of its type go on. */
bool stops_early(const struct card *card, const struct object *plane);
/* Returns what shows that the dump of @card has lost or gained something, or NULL. */
const char *check_card(struct pool *pool, const struct card *card);

/* Adds one card, which has a flaw if the node cannot be read. */
void read_node(struct cards *cards, const char *path);

#endif
