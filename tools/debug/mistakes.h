/* SPDX-License-Identifier: GPL-2.0 */
/* The show command shares these with the files that look for a client's mistakes. */
#ifndef VCKMSCTL_MISTAKES_H
#define VCKMSCTL_MISTAKES_H

#include "debug.h"

/* show.c */
/* Orders two pointers to the records of planes, from the bottom up. */
int compare_places(const void *a, const void *b);

/* mistakes.c */
/* The records of the snapshot, and that of its master or NULL. */
extern json_object *snapshot, *snapshot_master;
/* Adds a warning about @object, whose name comes before the text. */
[[gnu::format(printf, 3, 4)]]
void report_mistake(const char *kind, json_object *object, const char *template, ...);
/* Returns the record with an object ID, or NULL. */
json_object *find_object(int64_t id);
/* Returns the indented line under @word of a record whose @key is @value, or NULL. */
json_object *find_line(json_object *record, const char *word, const char *key, const char *value);
/* Tells whether the present master has set a property, which is "" for those of a colorop. */
bool set_by_master(json_object *object, const char *property);

/* mistakes_chain.c judges the colour operations of a plane that is on screen. */
void check_chain(json_object *plane);
/* Tells whether an "applied" line is of a curve that no property of the client names. */
bool is_implied(json_object *applied);

/* mistakes_signal.c judges the signal of a CRTC that is on, and of each of its connectors. */
void check_signal(json_object *crtc);
void check_reception(json_object *connector, json_object *crtc);

#endif
