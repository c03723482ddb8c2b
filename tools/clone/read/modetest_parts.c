// SPDX-License-Identifier: GPL-2.0
/*
 * This file makes a whole card of those of modetest's tables that were posted. What is missing is
 * made up as plainly as the other tables allow.
 */
#include "modetest.h"

#define MAX_LINKS 32

static struct object *make_up(struct pool *pool, struct card *card, enum kind kind)
{
	struct object *object = push(pool, card->objects[kind]);

	*object = (struct object) { .made_up = true, .gamma_size = -1 };
	return object;
}

static void link_connector(struct pool *pool, struct card *card, struct object *connector)
{
	typeof(card->objects[0]) *encoders = &card->objects[ENCODER];

	for_each(id, connector->encoder_ids) {
		size_t index = 0;

		while (index < encoders->count && encoders->at[index].id != *id)
			index++;
		if (index >= MAX_LINKS)
			continue;
		if (index == encoders->count)
			make_up(pool, card, ENCODER)->id = *id;
		connector->links |= 1U << index;
	}
}

/* There are as many as the encoders and planes name, or else one for each monitor. */
static void make_up_crtcs(struct pool *pool, struct card *card)
{
	unsigned int monitors = 0, count;
	uint32_t named = 0;

	for_each(encoder, card->objects[ENCODER])
		named |= encoder->links;
	for_each(plane, card->objects[PLANE])
		named |= plane->links;
	for_each(connector, card->objects[CONNECTOR])
		monitors += connector->status == DRM_MODE_CONNECTED;

	count = named ? MAX_LINKS - __builtin_clz(named) : monitors ?: 1;
	while (card->objects[CRTC].count < count)
		make_up(pool, card, CRTC);
}

static struct object *make_up_monitor(struct pool *pool, struct card *card, size_t encoder)
{
	struct object *connector = make_up(pool, card, CONNECTOR);

	connector->type = DRM_MODE_CONNECTOR_VIRTUAL;
	connector->status = DRM_MODE_CONNECTED;
	connector->links = 1U << encoder;
	return connector;
}

/* Each CRTC that is on gets a monitor with its mode. If none is on, the card gets one monitor. */
static void make_up_connectors(struct pool *pool, struct card *card)
{
	typeof(card->objects[0]) *encoders = &card->objects[ENCODER];
	uint32_t taken = 0;

	for (size_t index = 0; index < card->objects[CRTC].count && index < MAX_LINKS; index++) {
		const struct object *crtc = &card->objects[CRTC].at[index];
		size_t free = 0;

		while (free < encoders->count && free < MAX_LINKS &&
		       (taken >> free & 1 || !(encoders->at[free].links >> index & 1)))
			free++;
		if (!crtc->modes.count || free == MAX_LINKS)
			continue;
		if (free == encoders->count)
			make_up(pool, card, ENCODER);
		taken |= 1U << free;
		*push(pool, make_up_monitor(pool, card, free)->modes) = *crtc->modes.at;
	}
	if (!encoders->count)
		make_up(pool, card, ENCODER);
	if (!taken)
		make_up_monitor(pool, card, 0);
}

void complete_card(struct pool *pool, struct card *card)
{
	size_t count = 0;

	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++)
		count += card->objects[kind].count;
	if (!count) {
		card->flaw = pool_format(pool, "line %u: this table of modetest has no object that is whole",
					 card->line);
		return;
	}

	for_each(connector, card->objects[CONNECTOR])
		link_connector(pool, card, connector);
	if (!card->objects[CRTC].count)
		make_up_crtcs(pool, card);
	if (!card->objects[CONNECTOR].count)
		make_up_connectors(pool, card);

	for_each(encoder, card->objects[ENCODER]) {
		if (encoder->made_up) {
			count = card->objects[CRTC].count;
			encoder->type = DRM_MODE_ENCODER_VIRTUAL;
			encoder->links = count < MAX_LINKS ? (1U << count) - 1 : UINT32_MAX;
			encoder->clones = 1U << (encoder - card->objects[ENCODER].at);
		}
	}
}
