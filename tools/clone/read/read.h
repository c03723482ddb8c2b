/* SPDX-License-Identifier: GPL-2.0 */
/* HEAD */
#ifndef VCKMS_CLONE_READ_H
#define VCKMS_CLONE_READ_H

#include "clone/card.h"

/* text.c: the dump as one string whose lines end in '\n' and hold no terminal escapes. */
char *decode_text(struct pool *pool, const void *data, size_t size);

/* tree.c and json.c: these add the cards that they find in @text. */
void read_trees(struct cards *cards, const char *text);
void read_json(struct cards *cards, const char *text);

/* node.c: adds one card, which has a flaw if the node cannot be read. */
void read_node(struct cards *cards, const char *path);

#endif
