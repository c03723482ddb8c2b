// SPDX-License-Identifier: GPL-2.0
/* These functions end a list, an object or a card, and tell whether the dump was cut short there. */
#include <string.h>

#include "tree.h"

/* Ends the list that is open, and opens @list. */
void start_list(struct reader *reader, enum list list)
{
	static const char *const nouns[] = {
		[NO_LIST] = "cap", [MODES] = "mode", [FORMATS] = "format", [SIZE_HINTS] = "size",
		[PIPELINES] = "property",
	};

	if ((reader->list == MODES && !reader->object->modes.count) ||
	    (reader->list == FORMATS && reader->section == PLANE && !reader->object->formats.count))
		refuse_line(reader, pool_format(reader->pool, "the list before this line has no %s",
						nouns[reader->list]));
	finish_list(reader, &reader->item_branch, nouns[reader->list]);
	reader->list = list;
}

/* Returns the line that the last object lacks, or NULL. */
static const char *missing_line(const struct reader *reader)
{
	static const char *const names[] = {
		"ID", "type", "status", "physical size", "list of encoders or CRTCs", "clones",
		"gamma size", "formats", "properties",
	};
	static const unsigned int always[] = {
		[CONNECTOR] = HAS_ID | HAS_TYPE | HAS_STATUS | HAS_LINKS,
		[ENCODER] = HAS_TYPE | HAS_LINKS | HAS_CLONES,
		[PLANE] = HAS_LINKS | HAS_FORMATS | HAS_PROPERTIES,
	};
	unsigned int needed = reader->object ? always[reader->section] : 0;

	if (reader->has & HAS_SUBPIXEL && !reader->version_1)
		needed |= HAS_SIZE;
	if (reader->has & HAS_LEGACY_INFO)
		needed |= HAS_GAMMA;
	return needed & ~reader->has ? names[__builtin_ctz(needed & ~reader->has)] : NULL;
}

bool end_object(struct reader *reader)
{
	const char *missing = missing_line(reader);

	start_list(reader, NO_LIST);
	finish_list(reader, &reader->property_branch, "property");
	if (missing)
		refuse_line(reader, pool_format(reader->pool, "%s %zu has ended without its %s",
						kind_names[reader->section],
						reader->card->objects[reader->section].count - 1, missing));
	if (reader->flaw)
		return false;
	reader->object = NULL;
	reader->has = 0;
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

static bool has_whole_plane(const struct reader *reader)
{
	if (reader->flaw || missing_line(reader) || !has_whole_pipelines(reader) ||
	    reader->item_branch == INNER_BRANCH)
		return false;
	return reader->last_branch ? reader->property_branch == LAST_BRANCH :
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

	if (whole_plane && reader->object_branch != INNER_BRANCH) {
		card->unsure_of_end = !reader->last_branch;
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
	if (reader->object && !whole_plane) {
		card->objects[reader->section].count--;
		card->objects[COLOROP].count = reader->colorops;
	}
}
