// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads the tree that drm_info prints, in the forms of version 1.0 and later.
 *
 * Indentation and tree characters seldom survive a bug tracker, so a line is known by its
 * words and by what came before it. Anything may precede the words, and a line that has
 * none of them is taken for some other part of a log. The tree characters serve only to
 * tell whether the dump is whole: its last plane, and that plane's last property, hang on
 * the same kind of branch as "Planes" does.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tree.h"

static const char *const headings[] = { "Connectors", "Encoders", "CRTCs", "Planes" };
static const char *const titles[] = { "Connector ", "Encoder ", "CRTC ", "Plane " };

/* Reads "Driver: NAME (WORDS) version 1.2.3", or "Driver: NAME 1.2.3 DATE" from drm_info 1. */
static bool read_driver(struct reader *reader)
{
	const char *name = line_after(reader, "Driver: "), *node = reader->node, *version;
	struct cards *cards = reader->cards;
	int end = 0;

	if (!name)
		return false;
	version = line_after(reader, ") version ");
	if (version)
		sscanf(version, "%*[0-9].%*[0-9].%*[0-9]%n", &end);
	else
		sscanf(name, "%*s %*[0-9].%*[0-9].%*[0-9] %*[0-9]%n", &end);
	if (!end)
		return false;

	end_card(reader);
	if (cards->list.count > MAX_CARDS)
		return true;
	reader->card = push(reader->pool, cards->list);
	reader->card->node = node;
	reader->card->driver = pool_name(reader->pool, name, strcspn(name, " "));
	reader->card->line = reader->number - !!node;
	reader->version_1 = !version;
	reader->node = NULL;
	reader->section = HEADER;
	reader->object = NULL;
	reader->flaw = NULL;
	reader->last_branch = "";
	reader->last_object = false;
	reader->last_read = reader->number;
	return true;
}

static void read_node_line(struct reader *reader)
{
	const char *path = line_after(reader, "Node: /") ?: line_after(reader, "Device: /");

	if (path)
		reader->node = pool_name(reader->pool, path - 1, strcspn(path - 1, " "));
}

static bool read_header(struct reader *reader)
{
	const char *name = strstr(reader->line, "DRM_CAP_") ?: strstr(reader->line, "DRM_CLIENT_");
	struct card *card = reader->card;
	const char *at;

	if (name && card->caps.count < MAX_ITEMS) {
		struct cap *cap = push(reader->pool, card->caps);

		at = name + strcspn(name, " ");
		cap->name = pool_name(reader->pool, name, at - name);
		if (!strcmp(at, " supported") || !strcmp(at, " = true"))
			cap->value = 1;
		else if (!strncmp(at, " = ", 3))
			cap->value = strtoull(at + 3, NULL, 10);
		return true;
	}

	at = line_after(reader, "Width: [");
	if (at)
		return sscanf(at, "%9u, %9u]", &card->min_width, &card->max_width) == 2 ||
		       cannot_read(reader, "range", at - 1);
	at = line_after(reader, "Height: [");
	if (at)
		return sscanf(at, "%9u, %9u]", &card->min_height, &card->max_height) == 2 ||
		       cannot_read(reader, "range", at - 1);
	return false;
}

static bool read_heading(struct reader *reader)
{
	for (int kind = reader->section + 1; kind <= PLANE; kind++) {
		const char *words = line_ending(reader, headings[kind]);

		if (!words)
			continue;
		if (kind != reader->section + 1)
			return refuse_line(reader, pool_format(reader->pool,
					"the heading '%s' comes before any '%s'; lines are missing",
					headings[kind], headings[reader->section + 1]));
		if (!end_object(reader))
			return true;
		if (kind == CRTC)
			reader->crtcs_branch = pool_format(reader->pool, "%.*s",
							   (int)(words - reader->line), reader->line);
		if (kind == PLANE)
			learn_last_branch(reader, words);
		reader->section = kind;
		return true;
	}
	return false;
}

static bool read_title(struct reader *reader)
{
	typeof(reader->card->objects[0]) *objects = &reader->card->objects[reader->section];
	uint32_t index;
	const char *words = line_numbered(reader, titles[reader->section], &index);

	if (!words || index < objects->count)
		return false;
	if (index > objects->count)
		return refuse_line(reader, pool_format(reader->pool,
						       "%s %u comes before any %s %zu; lines are missing",
						       kind_names[reader->section], index,
						       kind_names[reader->section], objects->count));
	if (too_many(reader, "objects of one kind", index, MAX_OBJECTS_READ) || !end_object(reader))
		return true;
	reader->object = push(reader->pool, *objects);
	reader->object->gamma_size = -1;
	reader->last_object = is_on_last_branch(reader, words);
	return true;
}

/* Returns whether the line belongs to the card. */
static bool read_card_line(struct reader *reader)
{
	/* Only what hangs below it can follow the last property of the last plane. */
	if (reader->section == PLANE && reader->last_object && reader->last_property &&
	    reader->list != PIPELINES)
		return reader->list == IN_FORMATS && read_format(reader);

	if (reader->object && read_property_line(reader))
		return true;
	if (read_heading(reader))
		return true;
	if (reader->section == HEADER)
		return read_header(reader);
	if (read_title(reader))
		return true;
	if (!reader->object)
		return false;
	if (!(reader->has & HAS_PROPERTIES) && read_field(reader))
		return true;

	switch (reader->list) {
	case MODES:
		return read_mode(reader);
	case FORMATS:
	case IN_FORMATS:
		return read_format(reader);
	case PATH:
		return read_path(reader);
	case PIPELINES:
		return read_pipeline_line(reader);
	default:
		return false;
	}
}

void read_trees(struct cards *cards, const char *text)
{
	struct reader reader = { .cards = cards, .pool = &cards->pool, .rest = text };

	while (*reader.rest) {
		const char *flaw = reader.flaw;

		*reader.line = '\0';
		reader.rest = append_line(reader.line, reader.rest);
		reader.number++;

		read_node_line(&reader);
		if (read_driver(&reader) || !reader.card || !read_card_line(&reader))
			continue;

		reader.last_read = reader.number;
		if (flaw) {
			reader.card->flaw = flaw;
			reader.card = NULL;
		}
	}
	end_card(&reader);
}
