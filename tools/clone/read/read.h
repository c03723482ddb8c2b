/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Reading a card
 *
 * Three readers fill in a &struct card: tree.c from drm_info's tree, json.c from its JSON, and
 * node.c from a live device.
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

static inline bool has_room(const struct cards *cards)
{
	return cards->list.count <= MAX_CARDS && cards->pool.size <= MAX_POOL_SIZE;
}

/* These two add the cards that they find in @text, while there is room. */
void read_trees(struct cards *cards, const char *text);
void read_json(struct cards *cards, const char *text);
/* Returns what shows that the dump of @card has lost or gained something, or NULL. */
const char *check_card(struct pool *pool, const struct card *card);

/* Adds one card, which has a flaw if the node cannot be read. */
void read_node(struct cards *cards, const char *path);

#endif
