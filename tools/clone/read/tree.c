// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads the tree that drm_info prints, in the forms of version 1.0 and later.
 *
 * Indentation and tree characters seldom survive a bug tracker, so a line is known by its
 * words and by what came before it. Anything may precede the words, and a line that has
 * none of them is taken for some other part of a log. Where the tree characters do survive,
 * tree_branch.c checks that reading against them.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "clone/words.h"
#include "tree.h"

static const char *const headings[] = { "Connectors", "Encoders", "CRTCs", "Planes" };
static const char *const titles[] = { "Connector ", "Encoder ", "CRTC ", "Plane " };

/* Ends the card being read, and starts another. */
static void start_card(struct reader *reader, const char *driver, bool version_1)
{
	struct card *card;

	end_card(reader);
	card = push(reader->pool, reader->cards->list);
	card->node = reader->node;
	card->driver = pool_name(reader->pool, driver, strcspn(driver, " "));
	card->line = reader->number - (reader->node && reader->number > 1);
	*reader = (struct reader) {
		.cards = reader->cards,
		.pool = reader->pool,
		.rest = reader->rest,
		.number = reader->number,
		.card = card,
		.version_1 = version_1,
		.section = HEADER,
		.last_read = reader->number,
	};
	learn_branches(reader);
}

/* Reads "Driver: NAME (WORDS) version 1.2.3", or "Driver: NAME 1.2.3 DATE" from drm_info 1. */
static bool read_driver(struct reader *reader)
{
	const char *name = after_last(reader, "Driver: ");
	const char *version = after_last(reader, ") version ");
	int end = 0;

	if (name && version)
		sscanf(version, "%*[0-9].%*[0-9].%*[0-9]%n", &end);
	else if (name)
		sscanf(name, "%*s%*1[ ]%*[0-9].%*[0-9].%*[0-9] %*[0-9]%n", &end);

	if (end) {
		const char *number = read_version(reader->pool, version ?: strchr(name, ' ') + 1);

		start_card(reader, name, !version);
		reader->card->version = number;
		return true;
	}
	if (reader->node && line_ending(reader, "DRM_CLIENT_CAP_ATOMIC supported")) {
		start_card(reader, "unknown", false);
		return refuse_line(reader, "no 'Driver:' line that can be read comes before this cap");
	}
	return false;
}

static void read_node_line(struct reader *reader)
{
	const char *path = after_last(reader, "Node: /") ?: after_last(reader, "Device: /");

	if (path)
		reader->node = pool_name(reader->pool, path - 1, strcspn(path - 1, " "));
}

/* Reads "DRM_CAP_PRIME = 3", or a cap that is "supported" or "not supported". */
static bool read_cap(struct reader *reader, const char *name)
{
	const char *at = name + strspn(name, CAPITALS DIGITS "_");
	struct cap cap = { pool_name(reader->pool, name, at - name) };
	int end = 0;

	if (!strcmp(at, " supported") || !strcmp(at, " = true"))
		cap.value = 1;
	else if (strcmp(at, " not supported") && strcmp(at, " = false") &&
		 (sscanf(at, " = %" SCNu64 "%n", &cap.value, &end) != 1 || at[end]))
		return cannot_read(reader, "cap", name);

	continue_list(reader, &reader->item_branch, "cap");
	if (!too_many(reader, "caps", reader->card->caps.count, MAX_ITEMS))
		*push(reader->pool, reader->card->caps) = cap;
	return true;
}

static bool read_range(struct reader *reader, const char *text, uint32_t *min, uint32_t *max)
{
	int end = 0;

	return (sscanf(text, "%9u, %9u]%n", min, max, &end) == 2 && end) ||
	       cannot_read(reader, "range", text - 1);
}

static bool read_header(struct reader *reader)
{
	const char *at = line_after(reader, "DRM_CAP_");
	struct card *card = reader->card;

	if (at)
		return read_cap(reader, at - strlen("DRM_CAP_"));
	at = line_after(reader, "DRM_CLIENT_");
	if (at)
		return read_cap(reader, at - strlen("DRM_CLIENT_"));
	at = line_after(reader, "Width: [");
	if (at)
		return read_range(reader, at, &card->min_width, &card->max_width);
	at = line_after(reader, "Height: [");
	return at && read_range(reader, at, &card->min_height, &card->max_height);
}

static bool read_heading(struct reader *reader)
{
	for (int kind = reader->section + 1; kind <= PLANE; kind++) {
		if (!line_ending(reader, headings[kind]))
			continue;
		if (kind != reader->section + 1)
			return refuse_line(reader, pool_format(reader->pool,
					"the heading '%s' comes before any '%s'; lines are missing",
					headings[kind], headings[reader->section + 1]));
		if (reader->object)
			finish_list(reader, &reader->object_branch, kind_names[reader->section]);
		if (!end_object(reader))
			return true;
		reader->section = kind;
		return true;
	}
	return false;
}

static bool read_title(struct reader *reader)
{
	typeof(reader->card->objects[0]) *objects = &reader->card->objects[reader->section];
	uint32_t index;

	if (!read_last_digits(line_after(reader, titles[reader->section]), &index) ||
	    index < objects->count)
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
	reader->object->line = reader->number;
	reader->colorops = reader->card->objects[COLOROP].count;
	continue_list(reader, &reader->object_branch, kind_names[reader->section]);
	return true;
}

/* Returns whether the line has words that the card can have at this place. */
static bool read_words(struct reader *reader)
{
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
		return read_format(reader);
	case PATH:
		return read_path(reader);
	case SIZE_HINTS:
		return read_size_hint(reader);
	case PIPELINES:
		return read_pipeline_line(reader);
	default:
		/* These would be the modes of a list that has lost its heading. */
		return reader->section == CONNECTOR && !(reader->has & HAS_PROPERTIES) &&
		       read_mode(reader);
	}
}

/*
 * Returns whether a line of the tree whose words are not known matters. Most do not, since
 * drm_info prints much that no clone needs, and each version adds to that.
 */
static bool must_be_known(const struct reader *reader)
{
	if (reader->section == HEADER)
		return false;
	if (reader->list == MODES || reader->list == FORMATS || reader->list == SIZE_HINTS)
		return reader->item_branch != LAST_BRANCH;
	return !reader->object || *reader->words == '"' || strstr(reader->words, "\":") ||
	       strstr(reader->words, "\" (");
}

/* Returns whether the line belongs to the card. */
static bool read_card_line(struct reader *reader)
{
	bool at_end = reader->section == PLANE && reader->object_branch == LAST_BRANCH &&
		      reader->property_branch == LAST_BRANCH;
	const char *second;

	/* Only what hangs below it can follow the last property of the last plane. */
	if (at_end && ((reader->list != PIPELINES && reader->list != SIZE_HINTS) || !reader->branch))
		return reader->list == IN_FORMATS && read_modifier_line(reader);

	if (reader->branch && find_branch(reader, reader->words, &second))
		return refuse_line(reader, "two lines of the tree have run together");
	if (read_words(reader))
		return reader->branch || !reader->last_branch ||
		       refuse_line(reader, "this reads like a part of the card, but is not on a branch of its tree; remove it, or restore the branch");
	if (reader->list == IN_FORMATS && read_modifier_line(reader))
		return true;
	if (reader->branch && must_be_known(reader))
		return cannot_read(reader, "line", reader->words);
	return reader->branch && *reader->words;
}

void read_trees(struct cards *cards, const char *text)
{
	struct reader reader = { .cards = cards, .pool = &cards->pool, .rest = text };

	while (*reader.rest && has_room(cards)) {
		const char *flaw = reader.flaw;

		next_line(&reader);
		if (!*reader.line)
			continue;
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
