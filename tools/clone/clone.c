// SPDX-License-Identifier: GPL-2.0
/* This file reads a dump or a node, chooses the card, and has it converted. */
#include <stdlib.h>
#include <string.h>

#include "clone.h"
#include "clone/convert/convert.h"
#include "read/read.h"

static int by_line(const void *a, const void *b)
{
	return (int)((const struct card *)a)->line - (int)((const struct card *)b)->line;
}

static void read_dump(struct cards *cards, const char *text)
{
	read_trees(cards, text);
	read_json(cards, text);
	read_modetest(cards, text);
	if (cards->list.count)
		qsort(cards->list.at, cards->list.count, sizeof(*cards->list.at), by_line);
}

/* A dump that has lost its start has no card, but is no description either. */
static bool has_scraps(const char *text)
{
	return strstr(text, "DRM_CLIENT_CAP_ATOMIC supported") || strstr(text, "\"CRTC_ID\"") ||
	       strstr(text, "flags: immutable ");
}

bool is_dump(const void *data, size_t size)
{
	struct cards cards = {};
	const char *text = decode_text(&cards.pool, data, size);
	bool found = has_scraps(text);

	if (!found) {
		read_dump(&cards, text);
		found = cards.list.count;
	}
	pool_free(&cards.pool);
	return found;
}

/* Returns what follows "@key:" and its blanks at the start of @line, or NULL. */
static const char *after_key(const char *line, const char *key)
{
	if (strncmp(line, key, strlen(key)) || line[strlen(key)] != ':')
		return NULL;
	line += strlen(key) + 1;
	return line + strspn(line, " ");
}

/* The logs around a dump have versions and profiles too, so the value must be a likely one. */
static bool has_description_key(const char *line)
{
	const char *key = line + strspn(line, " {"), *value;

	value = after_key(line + (*line == '{'), "version") ?: after_key(key, "\"version\"");
	if (value && *value >= '1' && *value <= '9' && strchr(" ,\n", value[1]))
		return true;
	value = after_key(key, "profile");
	if (value && *value >= 'a' && *value <= 'z')
		return true;
	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++) {
		value = after_key(key, list_keys[kind]);
		if (value && strchr("{#\n", *value))
			return true;
	}
	return false;
}

unsigned int line_of_description_key(const void *data, size_t size)
{
	struct pool pool = {};
	const char *line = decode_text(&pool, data, size);
	unsigned int number = 1;

	for (; *line && !has_description_key(line); number++) {
		line = strchrnul(line, '\n');
		line += !!*line;
	}
	if (!*line)
		number = 0;
	pool_free(&pool);
	return number;
}

/* Returns whether a card is, or may be, more than a GPU without outputs. */
static bool has_displays(const struct card *card)
{
	return card->objects[CRTC].count || card->cut || card->flaw;
}

static const char *node_name(const struct card *card)
{
	return card->node ? strrchr(card->node, '/') + 1 : "card";
}

/*
 * Returns the name of the node, such as card1; and card1.2 where a log has that node a second
 * time.
 */
static const char *card_name(struct cards *cards, const struct card *card)
{
	unsigned int count = 1;

	for (const struct card *other = cards->list.at; other < card; other++)
		count += !strcmp(node_name(other), node_name(card));
	return count > 1 ? pool_format(&cards->pool, "%s.%u", node_name(card), count) :
			   node_name(card);
}

static bool is_chosen(struct cards *cards, const struct card *card, const char *choice)
{
	const char *name = card_name(cards, card);

	if (!choice)
		return has_displays(card) || cards->list.count == 1;
	return !strcmp(basename(choice), name) || !strcmp(choice, card->driver) ||
	       !strcmp(pool_format(&cards->pool, "card%s", choice), name);
}

static void list_cards(struct cards *cards, FILE *report)
{
	for_each(card, cards->list) {
		unsigned int connected = 0;

		for_each(connector, card->objects[CONNECTOR])
			connected += connector->status == DRM_MODE_CONNECTED;
		fprintf(report, "  --card %-8s %s, at line %u, with %u of %zu connectors connected%s\n",
			card_name(cards, card), driver_name(card), card->line, connected,
			card->objects[CONNECTOR].count,
			card->flaw ? "; damaged" : card->cut ? "; cut short" : "");
	}
}

static const struct card *choose_card(struct cards *cards, const char *source, const char *choice,
				      FILE *report)
{
	const struct card *found = NULL;
	unsigned int count = 0;

	if (cards->pool.size > MAX_POOL_SIZE) {
		fprintf(report, "%s: reading a dump may take %u MiB, and this needs more; cut out the card to clone\n",
			source, MAX_POOL_SIZE >> 20);
		return NULL;
	}
	if (!cards->list.count) {
		fprintf(report, "%s: no card starts here; drm_info's output is needed from its \"Node:\" line, or its first brace, on, and modetest's from the heading of a table on\n",
			source);
		return NULL;
	}
	if (cards->list.count > MAX_CARDS) {
		fprintf(report, "%s: there are more than %u cards; cut out the one to clone\n", source,
			MAX_CARDS);
		return NULL;
	}

	for_each(card, cards->list) {
		if (is_chosen(cards, card, choice)) {
			found = card;
			count++;
		}
	}
	if (count == 1)
		return found;

	if (choice)
		fprintf(report, "%s: %s card is '%s'; choose one:\n", source,
			count ? "more than one" : "no", choice);
	else
		fprintf(report, "%s: there are %zu cards; choose one:\n", source, cards->list.count);
	list_cards(cards, report);
	return NULL;
}

static json_object *clone_card(struct pool *pool, const struct card *card, const char *source,
			       const struct clone_options *options, FILE *report)
{
	bool too_short = card->cut && !card->objects[PLANE].count && !card->from_modetest;
	const char *flaw = card->flaw ?: card->line && !too_short ? check_card(pool, card) : NULL;

	if (flaw)
		fprintf(report, "%s: %s\n", source, flaw);
	else if (too_short)
		fprintf(report, "%s: the dump is cut short %s; a clone needs it up to the end of its first plane\n",
			source, card->cut);
	else if (!card->objects[CRTC].count)
		fprintf(report, "%s: this card of %s has no CRTCs, so there is no display to clone\n",
			source, card->driver);
	else
		return convert(pool, card, source, options, report);
	return NULL;
}

json_object *clone_dump(const char *source, const void *data, size_t size,
			const struct clone_options *options, char **message)
{
	size_t length;
	FILE *report = allocated(open_memstream(message, &length));
	json_object *description = NULL;
	const struct card *card = NULL;
	struct cards cards = {};

	if (size > CLONE_MAX_DUMP_SIZE) {
		fprintf(report, "%s: a dump has at most %u MiB; cut the card's lines out of it\n",
			source, CLONE_MAX_DUMP_SIZE >> 20);
	} else {
		read_dump(&cards, decode_text(&cards.pool, data, size));
		card = choose_card(&cards, source, options->card, report);
	}
	if (card)
		description = clone_card(&cards.pool, card, source, options, report);
	pool_free(&cards.pool);
	fclose(report);
	return description;
}

json_object *clone_node(const char *path, const struct clone_options *options, char **message)
{
	size_t length;
	FILE *report = allocated(open_memstream(message, &length));
	json_object *description = NULL;
	struct cards cards = {};

	if (options->card) {
		fprintf(report, "%s: a node is one card; --card is for a dump\n", path);
	} else {
		read_node(&cards, path);
		description = clone_card(&cards.pool, cards.list.at, path, options, report);
	}
	pool_free(&cards.pool);
	fclose(report);
	return description;
}
