// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads what libdrm's modetest prints: a table each of encoders, connectors, CRTCs and
 * planes. -e, -c and -p print only some of them, and people post those in any order, so the tables
 * belong to one card until one of them comes again or another driver is named.
 *
 * A table is known by its line of column titles, which also shows the prefix of its lines. From
 * there on each line must be what modetest prints next. The first that is not ends the table. It is
 * damage if more of the table follows, and otherwise the text is cut short or goes on with prose.
 */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "clone/words.h"
#include "modetest.h"

#define DRIVER_CHARACTERS DIGITS CAPITALS "abcdefghijklmnopqrstuvwxyz_-"

/* The last is the table of framebuffers, of which a clone needs nothing. */
static const char *const headings[] = {
	"Connectors:", "Encoders:", "CRTCs:", "Planes:", "Frame buffers:",
}, *const columns[] = {
	"id encoder status", "id crtc type possible", "id fb pos size", "id crtc fb CRTC x,y",
};

/* Returns what follows @prefix in @line, or NULL. A clock in the prefix may have run on. */
static const char *after_prefix(const char *line, const char *prefix)
{
	for (;;) {
		line += strspn(line, " ");
		prefix += strspn(prefix, " ");
		if (!*prefix)
			return line;
		if (isdigit((unsigned char)*prefix) && isdigit((unsigned char)*line)) {
			prefix += strspn(prefix, DIGITS);
			line += strspn(line, DIGITS);
		} else if (*prefix++ != *line++) {
			return NULL;
		}
	}
}

/* On a board's serial console, the kernel's messages come between the lines. */
static bool is_kernel_message(const char *line)
{
	return after_prefix(line, "[0.0]");
}

/* A line that lacks the prefix is kept whole, and so is seldom what is expected. */
void advance(struct modetest *text)
{
	text->last_read = text->number;
	text->after_blank = false;
	do {
		*text->whole = '\0';
		text->line = text->whole;
		if (!*text->rest)
			return;
		text->rest = append_line(text->whole, text->rest);
		text->number++;
		text->line = after_prefix(text->whole, text->prefix) ?: text->whole;
		text->after_blank |= !*text->line && text->rest[-1] == '\n';
	} while (!*text->line || (text->in_table && is_kernel_message(text->line)));
}

const char *starts(const struct modetest *text, const char *words)
{
	const char *rest = text->line + strlen(words);

	return strncmp(text->line, words, strlen(words)) ? NULL : rest + (*rest == ' ');
}

bool take_line(struct modetest *text, const char *words)
{
	if (strcmp(text->line, words))
		return false;
	advance(text);
	return true;
}

static bool is_heading(const struct modetest *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(headings); i++)
		if (!strcmp(text->line, headings[i]))
			return true;
	return false;
}

/* Returns the kind of the table whose titles the line has, or KINDS. */
static enum kind table_at(const struct modetest *text)
{
	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++)
		if (strstr(text->whole, columns[kind]))
			return kind;
	return KINDS;
}

static void end_card(struct modetest *text)
{
	if (text->card && !text->card->flaw)
		complete_card(text->pool, text->card);
	text->card = NULL;
}

/* Returns where the line names the driver, as modetest does or as its command line does. */
static const char *find_driver(const char *line)
{
	static const struct {
		const char *sign, *before;
	} ways[] = {
		{ "opened device", "on driver `" }, { "'...done", "to open device '" },
		{ "...success", "to load module " }, { "modetest ", "-M" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		const char *at = strstr(line, ways[i].sign) ? strstr(line, ways[i].before) : NULL;

		if (at)
			return at + strlen(ways[i].before) + (at[strlen(ways[i].before)] == ' ');
	}
	return NULL;
}

static void read_driver(struct modetest *text)
{
	const char *at = find_driver(text->whole);
	size_t length = at ? strspn(at, DRIVER_CHARACTERS) : 0;

	if (!length)
		return;
	text->driver = pool_name(text->pool, at, length);
	at = strstr(at, "(version ");
	text->version = at ? read_version(text->pool, at + strlen("(version ")) : NULL;
}

static void choose_card(struct modetest *text, enum kind kind)
{
	struct card *card = text->card;

	if (!card || text->tables & 1U << kind ||
	    (text->driver && *card->driver && strcmp(text->driver, card->driver))) {
		end_card(text);
		card = push(text->pool, text->cards->list);
		*card = (struct card) { .driver = "", .line = text->number, .from_modetest = true };
		text->card = card;
		text->tables = 0;
	}
	text->tables |= 1U << kind;
	card->driver = text->driver ?: card->driver;
	card->version = text->version ?: card->version;
	text->driver = NULL;
	text->version = NULL;
}

/* Passes the text between two tables, and returns whether it has lines of one. */
static bool pass_prose(struct modetest *text)
{
	bool more = false, ended = false;

	for (; *text->line && table_at(text) == KINDS; advance(text)) {
		ended |= find_driver(text->whole) || !strcmp(text->line, headings[PLANE + 1]);
		more |= !ended && (is_row(text) || starts(text, "value:") || strstr(text->line, "; type:"));
		read_driver(text);
	}
	return more;
}

static void read_table(struct modetest *text, enum kind kind)
{
	struct card *card = text->card;
	typeof(card->objects[0]) *objects = &card->objects[kind];
	const char *expected = NULL, *flaw;
	unsigned int last_read;
	bool closed;

	snprintf(text->prefix, sizeof(text->prefix), "%.*s",
		 (int)(strstr(text->whole, columns[kind]) - text->whole), text->whole);
	text->in_table = true;
	advance(text);
	/* The title of the last column may have wrapped. */
	take_line(text, kind == PLANE ? "crtcs" : "encoders");
	while (!expected && is_row(text) && has_room(text->cards)) {
		struct object *object = push(text->pool, *objects);

		*object = (struct object) { .line = text->number, .gamma_size = -1 };
		expected = objects->count > MAX_OBJECTS_READ ? "at most 256 objects of a kind" :
			   read_modetest_object(text, kind, object);
		if (!expected && objects->count > 1 && object[-1].id == object->id)
			card->flaw = pool_format(text->pool, "line %u: this %s is there twice", object->line,
						 kind_names[kind]);
	}
	text->in_table = false;

	closed = text->after_blank || is_heading(text) || table_at(text) != KINDS;
	if (!expected && kind == PLANE && objects->count && !is_heading(text) &&
	    stops_early(card, &objects->at[objects->count - 1]))
		expected = "more properties";
	last_read = text->last_read;
	flaw = !expected && is_heading(text) ?
	       pool_format(text->pool, "line %u: this table lacks the titles of its columns", text->number) :
	       pool_format(text->pool, "line %u: modetest prints %s here, not '%s'", text->number,
			   expected ?: "the next property or object",
			   pool_name(text->pool, text->line, SIZE_MAX));

	/* The very line at which an object stops may be half of one that was cut. */
	if (expected && *text->line && !is_heading(text) && table_at(text) == KINDS)
		advance(text);
	if (pass_prose(text)) {
		card->flaw = card->flaw ?: flaw;
	} else if (expected) {
		card->cut = pool_format(text->pool, "at line %u, in %s %zu", last_read, kind_names[kind],
					--objects->count);
	} else if (!closed) {
		*push(text->pool, card->guesses) = pool_format(text->pool,
			"whether the %ss end at line %u, since modetest's empty line does not follow",
			kind_names[kind], last_read);
	}
}

void read_modetest(struct cards *cards, const char *all)
{
	struct modetest text = { .cards = cards, .pool = &cards->pool, .rest = all };

	advance(&text);
	pass_prose(&text);
	while (*text.line && has_room(cards)) {
		choose_card(&text, table_at(&text));
		read_table(&text, table_at(&text));
	}
	end_card(&text);
}
