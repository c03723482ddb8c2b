// SPDX-License-Identifier: GPL-2.0
/* These functions end an object or a card, and tell whether the dump was cut short there. */
#include <ctype.h>
#include <string.h>

#include "tree.h"

bool is_on_last_branch(const struct reader *reader, const char *words)
{
	size_t length = strlen(reader->last_branch);

	return length && words - reader->line >= length &&
	       !memcmp(words - length, reader->last_branch, length);
}

/*
 * "Planes" hangs on a last branch and "CRTCs" does not. However the two were damaged, a
 * last branch ends with all that they have in common and the byte where they differ,
 * unless that byte is already part of a timestamp.
 */
void learn_last_branch(struct reader *reader, const char *words)
{
	const char *other = reader->crtcs_branch + strlen(reader->crtcs_branch), *at = words;

	while (at > reader->line && other > reader->crtcs_branch && at[-1] == other[-1]) {
		at--;
		other--;
	}
	if (at > reader->line && !isdigit((unsigned char)at[-1]) && at[-1] != ' ' &&
	    strcspn(at, " ") + 1 >= words - at)
		reader->last_branch = pool_format(reader->pool, "%.*s", (int)(words - at + 1), at - 1);
}

/* Returns the line that the last object lacks, or NULL. */
static const char *missing_line(const struct reader *reader)
{
	static const char *const names[] = {
		"type", "status", "list of encoders or CRTCs", "formats", "properties",
	};
	static const unsigned int needed[] = {
		[CONNECTOR] = HAS_TYPE | HAS_STATUS | HAS_LINKS,
		[ENCODER] = HAS_TYPE | HAS_LINKS,
		[PLANE] = HAS_LINKS | HAS_FORMATS | HAS_PROPERTIES,
	};
	unsigned int missing = reader->object ? needed[reader->section] & ~reader->has : 0;

	return missing ? names[__builtin_ctz(missing)] : NULL;
}

bool end_object(struct reader *reader)
{
	const char *missing = missing_line(reader);

	if (missing) {
		refuse_line(reader, pool_format(reader->pool, "%s %zu has ended without its %s",
						kind_names[reader->section],
						reader->card->objects[reader->section].count - 1, missing));
		return false;
	}
	reader->object = NULL;
	reader->has = 0;
	reader->list = NO_LIST;
	reader->last_property = false;
	return true;
}

/* Returns whether the last plane has all the pipelines that its property names, each to its end. */
static bool has_whole_pipelines(const struct reader *reader)
{
	const struct card *card = reader->card;
	const struct object *colorop;
	const struct property *next;

	if (reader->list != PIPELINES || !reader->object->pipelines.count)
		return true;
	colorop = &card->objects[COLOROP].at[card->objects[COLOROP].count - 1];
	next = find_property(colorop, "NEXT");
	return reader->object->pipelines.count + 1 >=
	       find_property(reader->object, "COLOR_PIPELINE")->choices.count &&
	       find_property(colorop, "TYPE") && (!next || !next->value);
}

/* Without branches to go by, a plane looks cut if all earlier ones of its type go on. */
static bool stops_early(const struct card *card, const struct object *plane)
{
	const char *type = chosen(plane, "type");
	bool longer = false;

	if (!*type)
		return true;
	for (const struct object *other = card->objects[PLANE].at; other < plane; other++) {
		if (!same_name(chosen(other, "type"), type))
			continue;
		if (other->properties.count <= plane->properties.count)
			return false;
		longer = true;
	}
	return longer;
}

static bool has_whole_plane(const struct reader *reader)
{
	if (reader->flaw || missing_line(reader) || !has_whole_pipelines(reader))
		return false;
	return *reader->last_branch ? reader->last_property :
				      !stops_early(reader->card, reader->object);
}

void end_card(struct reader *reader)
{
	struct card *card = reader->card;
	const char *place = "before its connectors";
	bool whole_plane;

	if (!card)
		return;
	whole_plane = reader->section == PLANE && reader->object && has_whole_plane(reader);
	reader->card = NULL;

	if (whole_plane && (reader->last_object || !*reader->last_branch)) {
		card->unsure_of_end = !*reader->last_branch;
		return;
	}
	if (reader->section == PLANE && !card->objects[CRTC].count)
		return;

	if (reader->object)
		place = pool_format(reader->pool, "%s %s %zu", whole_plane ? "after" : "in",
				    kind_names[reader->section],
				    card->objects[reader->section].count - 1);
	else if (reader->section != HEADER)
		place = pool_format(reader->pool, "before its first %s", kind_names[reader->section]);
	card->cut = pool_format(reader->pool, "at line %u, %s", reader->last_read, place);
	if (reader->object && !whole_plane)
		card->objects[reader->section].count--;
}
