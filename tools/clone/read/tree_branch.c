// SPDX-License-Identifier: GPL-2.0
/*
 * These functions read the branches of a tree. Every line of drm_info hangs on one, and the
 * last item of a list hangs on another kind than the rest. That tells the dump's lines from
 * those of a log, and shows where a list has lost its end.
 */
#include <ctype.h>
#include <string.h>

#include "tree.h"

/* A shorter string would also turn up among the words. */
#define MIN_BRANCH_LENGTH 3

static bool can_start_branch(char c)
{
	return !isdigit((unsigned char)c) && c != ' ';
}

/*
 * However two branches were damaged, each ends with all that they have in common and the byte
 * where they differ, unless that byte is already part of a timestamp.
 */
static void tell_apart(struct reader *reader, const char *inner, const char *last)
{
	const char *a = strchr(inner, '\0'), *b = strchr(last, '\0');

	do {
		if (a == inner || b == last)
			return;
	} while (*--a == *--b);

	if (can_start_branch(*a) && can_start_branch(*b) && strlen(a) >= MIN_BRANCH_LENGTH &&
	    strcspn(a, " ") + 1 >= strlen(a)) {
		reader->inner_branch = a;
		reader->last_branch = b;
	}
}

/* Returns what precedes @heading if that ends the line, or NULL. */
static const char *before(const struct reader *reader, const char *heading)
{
	const char *words = line_ending(reader, heading);

	return words ? pool_format(reader->pool, "%.*s", (int)(words - reader->line), reader->line) :
		       NULL;
}

/*
 * Looks ahead to the last two headings before the first plane: "Planes" hangs on a last branch,
 * and "CRTCs" does not.
 */
void learn_branches(struct reader *reader)
{
	struct reader ahead = { .pool = reader->pool, .rest = reader->rest };
	const char *inner = "", *last = NULL;

	while (*ahead.rest && !after_last(&ahead, "Driver: ") &&
	       !(last && line_ending(&ahead, "Plane 0"))) {
		next_line(&ahead);
		inner = before(&ahead, "CRTCs") ?: inner;
		last = before(&ahead, "Planes") ?: last;
	}
	if (last)
		tell_apart(reader, inner, last);
}

enum branch find_branch(const struct reader *reader, const char *text, const char **words)
{
	const char *inner, *last;

	if (!reader->last_branch)
		return NO_BRANCH;
	inner = strstr(text, reader->inner_branch);
	last = strstr(text, reader->last_branch);
	if (!inner && !last)
		return NO_BRANCH;

	if (inner && (!last || inner < last)) {
		*words = inner + strlen(reader->inner_branch);
		return INNER_BRANCH;
	}
	*words = last + strlen(reader->last_branch);
	return LAST_BRANCH;
}

void continue_list(struct reader *reader, enum branch *latest, const char *noun)
{
	if (*latest == LAST_BRANCH)
		refuse_line(reader, pool_format(reader->pool,
				"this %s follows the last of its list; a line is missing or repeated",
				noun));
	*latest = reader->branch;
}

void finish_list(struct reader *reader, enum branch *latest, const char *noun)
{
	if (*latest == INNER_BRANCH)
		refuse_line(reader, pool_format(reader->pool,
				"the list before this line lacks its last %s", noun));
	*latest = NO_BRANCH;
}
