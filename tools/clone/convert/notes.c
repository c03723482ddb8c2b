// SPDX-License-Identifier: GPL-2.0
/*
 * This file reports how a clone differs from its card. It stays short because one line has all
 * the items that are true of the same objects:
 *
 *   Left out:
 *     planes 0-6: formats that vckms cannot read: C8, C4
 */
#include <string.h>

#include "convert.h"

/* This many names that start with the same two words are shown as one pattern. */
#define FAMILY_SIZE 3

static bool has_same_words(const struct note *a, const struct note *b)
{
	return a->topic == b->topic && a->kind == b->kind && !strcmp(a->text, b->text);
}

void note(struct clone *clone, enum topic topic, const struct part *part, const char *text,
	  const char *item)
{
	struct note new = { topic, part ? part->kind : DEVICE, .text = text, .item = item ?: "" };
	struct note *found = NULL;

	if (item && clone->notes.count >= MAX_ITEMS)
		new.item = "and more";
	for_each(other, clone->notes)
		if (has_same_words(other, &new) && !strcmp(other->item, new.item))
			found = other;
	if (!found) {
		found = push(clone->pool, clone->notes);
		*found = new;
	}
	if (part)
		found->about[part->index] = true;
}

/* Prints whom a note is about, such as "plane 3: " or "planes 0-2, 5: ". */
static void print_subject(const struct note *note, FILE *file)
{
	const char *separator = " ";
	unsigned int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(note->about); i++)
		count += note->about[i];
	fprintf(file, "%s%s", kind_names[note->kind], count > 1 ? "s" : "");

	for (size_t first = 0, last; first < ARRAY_SIZE(note->about); first = last + 1) {
		last = first;
		if (!note->about[first])
			continue;
		while (last + 1 < ARRAY_SIZE(note->about) && note->about[last + 1])
			last++;
		fprintf(file, "%s%zu", separator, first);
		if (last > first)
			fprintf(file, "-%zu", last);
		separator = ", ";
	}
	fputs(": ", file);
}

/* Returns the length of the "AMD_PLANE_" that starts @name, or 0. */
static size_t family_length(const char *name)
{
	const char *first = strchr(name, '_'), *second = first ? strchr(first + 1, '_') : NULL;

	return second ? second + 1 - name : 0;
}

static bool share_line(const struct note *a, const struct note *b)
{
	return has_same_words(a, b) && !memcmp(a->about, b->about, sizeof(a->about));
}

static void print_item(const struct clone *clone, const struct note *note, const char *separator,
		       FILE *file)
{
	size_t length = family_length(note->item), family = 0, earlier = 0;

	for_each(other, clone->notes) {
		if (length && !strncmp(note->item, other->item, length) && share_line(note, other)) {
			family++;
			earlier += other < note;
		}
	}
	if (family < FAMILY_SIZE)
		fprintf(file, "%s%s", separator, note->item);
	else if (!earlier)
		fprintf(file, "%s%.*s*", separator, (int)length, note->item);
}

/* Prints the line that @first starts, unless it belongs to that of an earlier note. */
static void print_line(const struct clone *clone, const struct note *first, FILE *file)
{
	for (const struct note *other = clone->notes.at; other < first; other++)
		if (share_line(first, other))
			return;

	fputs("  ", file);
	if (first->kind != DEVICE)
		print_subject(first, file);
	fputs(first->text, file);
	for_each(other, clone->notes)
		if (*other->item && share_line(first, other))
			print_item(clone, other, other == first ? ": " : ", ", file);
	fputc('\n', file);
}

void print_notes(const struct clone *clone, FILE *file)
{
	static const char *const headings[TOPICS] = {
		"Left out:\n", "Changed:\n", "Added:\n", "Inert, so kept without any effect:\n",
		"Not known from the card:\n",
	};

	for (enum topic topic = 0; topic < TOPICS; topic++) {
		const char *heading = headings[topic];

		for (int kind = DEVICE; kind >= 0; kind--) {
			for_each(note, clone->notes) {
				if (note->topic != topic || note->kind != kind)
					continue;
				fputs(heading, file);
				heading = "";
				print_line(clone, note, file);
			}
		}
	}
}
