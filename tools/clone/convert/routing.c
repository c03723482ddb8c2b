// SPDX-License-Identifier: GPL-2.0
/*
 * This file chooses the objects of a clone and the links between them. Most cards carry over
 * as they are. The rest have more objects than the DRM core allows, links that a newer core
 * refuses, or a dump that ends before the last primary plane.
 */
#include <drm_fourcc.h>
#include <string.h>

#include "convert.h"

#define TOO_MANY "the whole object, since a device has at most 32"

static uint32_t first_bits(size_t count)
{
	return count >= 32 ? UINT32_MAX : (1U << count) - 1;
}

static struct part part_of(struct clone *clone, enum kind kind, size_t index)
{
	return (struct part) {
		.kind = kind,
		.index = index,
		.object = &clone->card->objects[kind].at[index],
	};
}

static void add_part(struct clone *clone, const struct part *part)
{
	if (clone->parts[part->kind].count < MAX_OBJECTS)
		*push(clone->pool, clone->parts[part->kind]) = *part;
	else
		note(clone, LEFT_OUT, part, TOO_MANY, NULL);
}

static void link_to_crtcs(struct clone *clone, struct part *part)
{
	uint32_t all = first_bits(clone->parts[CRTC].count);

	part->links = part->object->links & all ?: all;
	if (!(part->object->links & all))
		note(clone, CHANGED, part, "possible CRTCs are all, for none", NULL);
	else if (part->links != part->object->links)
		note(clone, LEFT_OUT, part, "possible CRTCs that do not exist", NULL);
}

/* In vckms, a writeback connector has one encoder to itself, and CRTCs that no other has. */
static bool route_writeback(struct clone *clone, struct part *connector, uint32_t *encoders,
			    uint32_t *crtcs)
{
	uint32_t own = connector->links & ~*encoders;
	struct part *encoder;

	if (!own)
		return false;
	encoder = &clone->parts[ENCODER].at[__builtin_ctz(own)];
	if (!(encoder->links & ~*crtcs))
		return false;

	if (encoder->links & *crtcs)
		note(clone, LEFT_OUT, encoder, "possible CRTCs that another writeback connector has",
		     NULL);
	encoder->links &= ~*crtcs;
	connector->links = 1U << encoder->index;
	*encoders |= connector->links;
	*crtcs |= encoder->links;
	return true;
}

static void choose_connectors(struct clone *clone)
{
	uint32_t taken_encoders = 0, written_crtcs = 0;

	for_each(connector, clone->card->objects[CONNECTOR])
		if (connector->type != DRM_MODE_CONNECTOR_WRITEBACK)
			taken_encoders |= connector->links;

	for (size_t i = 0; i < clone->card->objects[CONNECTOR].count; i++) {
		struct part connector = part_of(clone, CONNECTOR, i);

		connector.links = connector.object->links & first_bits(clone->parts[ENCODER].count);
		if (!connector.links) {
			note(clone, LEFT_OUT, &connector, "the whole object, since it has no encoder",
			     NULL);
		} else if (connector.object->type == DRM_MODE_CONNECTOR_WRITEBACK &&
			   !route_writeback(clone, &connector, &taken_encoders, &written_crtcs)) {
			note(clone, LEFT_OUT, &connector,
			     "the whole object, since writeback needs an encoder and a CRTC of its own",
			     NULL);
		} else {
			if (connector.links != connector.object->links)
				note(clone, LEFT_OUT, &connector, "some possible encoders", NULL);
			add_part(clone, &connector);
		}
	}
}

/*
 * Finds @plane a CRTC: the first that is free, or else one whose plane can move on to
 * another. @owned has the plane of each CRTC, and @tried the CRTCs on the way here.
 */
static bool find_owner(struct part *plane, struct part **owned, uint32_t *tried)
{
	for (int moving = 0; moving <= 1; moving++) {
		for (unsigned int crtc = 0; crtc < MAX_OBJECTS; crtc++) {
			if (!((plane->links & ~*tried) >> crtc & 1) || (owned[crtc] && !moving))
				continue;
			*tried |= 1U << crtc;
			if (owned[crtc] && !find_owner(owned[crtc], owned, tried))
				continue;
			owned[crtc] = plane;
			plane->owner = crtc;
			return true;
		}
	}
	return false;
}

static const char *type_plane(struct clone *clone, struct part *plane,
			      struct part *owned[PLANE_TYPES][MAX_OBJECTS])
{
	/* A plane that shows no properties is taken for a primary one, if a CRTC still needs that. */
	const char *type = plane->object->properties.count ? chosen(plane->object, "type") : "primary";
	uint32_t tried = 0;

	while (plane->type < PLANE_TYPES && !same_name(type, plane_type_names[plane->type]))
		plane->type++;
	if (plane->type == PLANE_TYPES)
		return pool_format(clone->pool, "plane %u has no \"type\" property that can be read",
				   plane->index);

	link_to_crtcs(clone, plane);
	if (plane->type != OVERLAY && !find_owner(plane, owned[plane->type], &tried)) {
		note(clone, CHANGED, plane, "type is overlay, since a CRTC has one primary and one cursor",
		     NULL);
		plane->type = OVERLAY;
	}
	return NULL;
}

/* Returns a copy of a primary plane that the dump does have, or else the plainest of planes. */
static const struct object *stand_in(struct part *const *primaries)
{
	static struct format xrgb = { .fourcc = DRM_FORMAT_XRGB8888 };
	static const struct object plain = { .formats = { &xrgb, 1 } };

	for (unsigned int crtc = 0; crtc < MAX_OBJECTS; crtc++)
		if (primaries[crtc])
			return primaries[crtc]->object;
	return &plain;
}

/* Drivers make a CRTC's overlays after its primary plane. */
static void place_planes(struct clone *clone)
{
	unsigned int crtc = 0, ranks[PLANE_TYPES][MAX_OBJECTS] = {};

	for_each(plane, clone->parts[PLANE]) {
		if (plane->type == PRIMARY)
			crtc = plane->owner;
		else if (plane->type == OVERLAY)
			plane->owner = plane->links >> crtc & 1 ? crtc : __builtin_ctz(plane->links);
		plane->rank = ranks[plane->type][plane->owner]++;
	}
}

/*
 * Returns the last overlay of those CRTCs that have the most, or else the last cursor. A plane
 * without links is left out already.
 */
static struct part *least_needed(struct part *planes, size_t count)
{
	struct part *found = NULL;
	size_t most = 0;

	for (struct part *plane = planes; plane < planes + count; plane++) {
		size_t alike = 0;

		if (!plane->links || plane->type == PRIMARY)
			continue;
		for (size_t i = 0; plane->type == OVERLAY && i < count; i++)
			alike += planes[i].type == OVERLAY && planes[i].links == plane->links;
		if (alike >= most) {
			most = alike;
			found = plane;
		}
	}
	return found;
}

static const char *choose_planes(struct clone *clone)
{
	size_t count = clone->card->objects[PLANE].count, crtcs = clone->parts[CRTC].count;
	struct part *planes = pool_alloc(clone->pool, (count + crtcs) * sizeof(*planes));
	struct part *owned[PLANE_TYPES][MAX_OBJECTS] = {};

	for (size_t i = 0; i < count; i++) {
		const char *flaw;

		planes[i] = part_of(clone, PLANE, i);
		flaw = type_plane(clone, &planes[i], owned);
		if (flaw)
			return flaw;
	}

	for (unsigned int crtc = 0; crtc < crtcs; crtc++) {
		if (owned[PRIMARY][crtc])
			continue;
		planes[count] = (struct part) {
			.kind = PLANE, .index = count, .object = stand_in(owned[PRIMARY]),
			.links = 1U << crtc, .type = PRIMARY, .owner = crtc,
		};
		note(clone, ADDED, &planes[count++],
		     "the whole object, as the primary plane of a CRTC that shows none", NULL);
	}

	for (size_t left = count; left > MAX_OBJECTS; left--) {
		struct part *plane = least_needed(planes, count);

		note(clone, LEFT_OUT, plane, TOO_MANY, NULL);
		plane->links = 0;
	}
	for (struct part *plane = planes; plane < planes + count; plane++)
		if (plane->links)
			add_part(clone, plane);
	place_planes(clone);
	return NULL;
}

const char *choose_parts(struct clone *clone)
{
	for (enum kind kind = CRTC; kind >= ENCODER; kind--) {
		for (size_t i = 0; i < clone->card->objects[kind].count; i++) {
			struct part part = part_of(clone, kind, i);

			if (kind == ENCODER)
				link_to_crtcs(clone, &part);
			add_part(clone, &part);
		}
	}
	choose_connectors(clone);
	if (!clone->parts[CONNECTOR].count)
		return "the card has no connector with an encoder, and a device needs one";
	return choose_planes(clone);
}
