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

static void read_dump(struct cards *cards, const void *data, size_t size)
{
	const char *text = decode_text(&cards->pool, data, size);

	read_trees(cards, text);
	read_json(cards, text);
	if (cards->list.count)
		qsort(cards->list.at, cards->list.count, sizeof(*cards->list.at), by_line);
}

/* A dump that has lost its start has no card, but is no description either. */
static bool has_scraps(const char *text)
{
	return strstr(text, "DRM_CLIENT_CAP_ATOMIC supported") || strstr(text, "\"CRTC_ID\"");
}

bool is_dump(const void *data, size_t size)
{
	struct cards cards = {};
	bool found;

	if (size > CLONE_MAX_DUMP_SIZE)
		size = CLONE_MAX_DUMP_SIZE;
	read_dump(&cards, data, size);
	found = cards.list.count || has_scraps(decode_text(&cards.pool, data, size));
	pool_free(&cards.pool);
	return found;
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
			card_name(cards, card), card->driver, card->line, connected,
			card->objects[CONNECTOR].count,
			card->flaw ? "; damaged" : card->cut ? "; cut short" : "");
	}
}

static const struct card *choose_card(struct cards *cards, const char *source, const char *choice,
				      FILE *report)
{
	const struct card *found = NULL;
	unsigned int count = 0;

	if (!cards->list.count) {
		fprintf(report, "%s: no card starts here; drm_info's output is needed from its \"Node:\" line, or its first brace, on\n",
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
			       const char *pipelines, FILE *report)
{
	if (card->flaw)
		fprintf(report, "%s: %s\n", source, card->flaw);
	else if (card->cut && !card->objects[PLANE].count)
		fprintf(report, "%s: the dump is cut short %s; a clone needs it up to the end of its first plane\n",
			source, card->cut);
	else if (!card->objects[CRTC].count)
		fprintf(report, "%s: this card of %s has no CRTCs, so there is no display to clone\n",
			source, card->driver);
	else
		return convert(pool, card, source, pipelines, report);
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
		fprintf(report, "%s: a dump has at most %u MiB; cut drm_info's output out of it\n",
			source, CLONE_MAX_DUMP_SIZE >> 20);
	} else {
		read_dump(&cards, data, size);
		card = choose_card(&cards, source, options->card, report);
	}
	if (card)
		description = clone_card(&cards.pool, card, source, options->pipelines, report);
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
		description = clone_card(&cards.pool, cards.list.at, path, options->pipelines, report);
	}
	pool_free(&cards.pool);
	fclose(report);
	return description;
}
