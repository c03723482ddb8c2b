// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads a card through its node. A desktop may be running on it, so nothing is set
 * and no connector is probed: the modes are those that the kernel found last.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "read.h"

/* The headers of an older libdrm lack these caps. */
#define CLIENT_CAP_CURSOR_PLANE_HOTSPOT	6
#define CLIENT_CAP_PLANE_COLOR_PIPELINE	7
#define CLIENT_CAP_CRTC_COLOR_PIPELINE	8
#define CAP_ATOMIC_ASYNC_PAGE_FLIP	0x15

/**
 * struct reader - what the reading of a node needs
 * @pool: the memory of the card
 * @card: the card
 * @fd: the open node
 */
struct reader {
	struct pool *pool;
	struct card *card;
	int fd;
};

/* Passes on what libdrm returned, and gives the card a flaw if that is NULL. */
static void *got(struct reader *reader, void *result, const char *what)
{
	if (!result && !reader->card->flaw)
		reader->card->flaw = pool_format(reader->pool, "cannot read %s: %s", what,
						 strerror(errno));
	return result;
}

static bool set_client_cap(struct reader *reader, const char *name, uint64_t cap)
{
	bool supported = !drmSetClientCap(reader->fd, cap, 1);

	*push(reader->pool, reader->card->caps) = (struct cap) { name, supported };
	return supported;
}

static void read_caps(struct reader *reader)
{
#define NAMED(cap) { #cap, cap }
	static const struct cap client_caps[] = {
		NAMED(DRM_CLIENT_CAP_STEREO_3D), NAMED(DRM_CLIENT_CAP_UNIVERSAL_PLANES),
		NAMED(DRM_CLIENT_CAP_ATOMIC), NAMED(DRM_CLIENT_CAP_ASPECT_RATIO),
		NAMED(DRM_CLIENT_CAP_WRITEBACK_CONNECTORS),
		{ "DRM_CLIENT_CAP_CURSOR_PLANE_HOTSPOT", CLIENT_CAP_CURSOR_PLANE_HOTSPOT },
	}, caps[] = {
		NAMED(DRM_CAP_DUMB_BUFFER), NAMED(DRM_CAP_VBLANK_HIGH_CRTC),
		NAMED(DRM_CAP_DUMB_PREFERRED_DEPTH), NAMED(DRM_CAP_DUMB_PREFER_SHADOW),
		NAMED(DRM_CAP_PRIME), NAMED(DRM_CAP_TIMESTAMP_MONOTONIC),
		NAMED(DRM_CAP_ASYNC_PAGE_FLIP), NAMED(DRM_CAP_CURSOR_WIDTH),
		NAMED(DRM_CAP_CURSOR_HEIGHT), NAMED(DRM_CAP_ADDFB2_MODIFIERS),
		NAMED(DRM_CAP_PAGE_FLIP_TARGET), NAMED(DRM_CAP_CRTC_IN_VBLANK_EVENT),
		NAMED(DRM_CAP_SYNCOBJ), NAMED(DRM_CAP_SYNCOBJ_TIMELINE),
		{ "DRM_CAP_ATOMIC_ASYNC_PAGE_FLIP", CAP_ATOMIC_ASYNC_PAGE_FLIP },
	};

	for (size_t i = 0; i < ARRAY_SIZE(client_caps); i++)
		set_client_cap(reader, client_caps[i].name, client_caps[i].value);
	for (size_t i = 0; i < ARRAY_SIZE(caps); i++) {
		struct cap *cap = push(reader->pool, reader->card->caps);

		cap->name = caps[i].name;
		drmGetCap(reader->fd, caps[i].value, &cap->value);
	}
}

static void fetch_blob(struct reader *reader, struct property *property, struct object *object)
{
	drmModePropertyBlobRes *blob = got(reader, drmModeGetPropertyBlob(reader->fd, property->value),
					   property->name);

	if (!blob)
		return;
	property->data = memcpy(pool_alloc(reader->pool, blob->length), blob->data, blob->length);
	property->size = blob->length;
	read_blob(reader->pool, property, object);
	drmModeFreePropertyBlob(blob);
}

static void add_property(struct reader *reader, drmModePropertyRes *info, uint64_t value,
			 struct object *object)
{
	struct property *property = push(reader->pool, object->properties);

	property->name = pool_name(reader->pool, info->name, sizeof(info->name));
	property->immutable = info->flags & DRM_MODE_PROP_IMMUTABLE;
	property->atomic = info->flags & DRM_MODE_PROP_ATOMIC;
	property->type = drmModeGetPropertyType(info);
	property->value = value;
	if (drm_property_type_is(info, DRM_MODE_PROP_RANGE) ||
	    drm_property_type_is(info, DRM_MODE_PROP_SIGNED_RANGE)) {
		property->min = info->values[0];
		property->max = info->values[1];
	}

	for (int i = 0; i < info->count_enums; i++) {
		const struct drm_mode_property_enum *choice = &info->enums[i];
		const char *name = pool_name(reader->pool, choice->name, sizeof(choice->name));

		*push(reader->pool, property->choices) = name;
		*push(reader->pool, property->numbers) = choice->value;
		if (choice->value == value)
			property->chosen = name;
		if (choice->value && !strcmp(property->name, "COLOR_PIPELINE"))
			*push(reader->pool, object->pipelines) = choice->value;
	}

	/* A client's blob may be gone at any moment, and says nothing of the card. */
	if (property->type == DRM_MODE_PROP_BLOB && property->immutable && value)
		fetch_blob(reader, property, object);
	else if (!strcmp(property->name, "NEXT"))
		object->next = value;
}

/* Adds the properties that @object does not have yet. */
static void read_properties(struct reader *reader, struct object *object)
{
	drmModeObjectProperties *all = got(reader,
		drmModeObjectGetProperties(reader->fd, object->id, DRM_MODE_OBJECT_ANY), "properties");

	for (uint32_t i = 0; all && i < all->count_props; i++) {
		drmModePropertyRes *info = got(reader, drmModeGetProperty(reader->fd, all->props[i]),
					       "a property");

		if (info && !find_property(object, info->name))
			add_property(reader, info, all->prop_values[i], object);
		drmModeFreeProperty(info);
	}
	drmModeFreeObjectProperties(all);
}

static struct object *add_object(struct reader *reader, enum kind kind, uint32_t id)
{
	struct object *object = push(reader->pool, reader->card->objects[kind]);

	object->id = id;
	return object;
}

static void read_connector(struct reader *reader, drmModeRes *resources, uint32_t id)
{
	drmModeConnector *info = got(reader, drmModeGetConnectorCurrent(reader->fd, id),
				     "a connector");
	struct object *connector = add_object(reader, CONNECTOR, id);

	if (!info)
		return;
	connector->type = info->connector_type;
	connector->status = info->connection;
	connector->subpixel = info->subpixel;
	connector->width_mm = info->mmWidth;
	connector->height_mm = info->mmHeight;
	for (int i = 0; i < info->count_encoders; i++)
		for (int index = 0; index < resources->count_encoders && index < 32; index++)
			if (resources->encoders[index] == info->encoders[i])
				connector->links |= 1U << index;
	for (int i = 0; i < info->count_modes; i++)
		*push(reader->pool, connector->modes) = (struct mode) {
			.info = info->modes[i],
			.timed = true,
		};
	drmModeFreeConnector(info);
	read_properties(reader, connector);
}

static void read_encoder(struct reader *reader, uint32_t id)
{
	drmModeEncoder *info = got(reader, drmModeGetEncoder(reader->fd, id), "an encoder");
	struct object *encoder = add_object(reader, ENCODER, id);

	if (!info)
		return;
	encoder->type = info->encoder_type;
	encoder->links = info->possible_crtcs;
	encoder->clones = info->possible_clones;
	drmModeFreeEncoder(info);
}

static void read_crtc(struct reader *reader, uint32_t id)
{
	drmModeCrtc *info = got(reader, drmModeGetCrtc(reader->fd, id), "a CRTC");
	struct object *crtc = add_object(reader, CRTC, id);

	if (!info)
		return;
	crtc->gamma_size = info->gamma_size;
	drmModeFreeCrtc(info);
	read_properties(reader, crtc);
}

static void read_plane(struct reader *reader, uint32_t id)
{
	drmModePlane *info = got(reader, drmModeGetPlane(reader->fd, id), "a plane");
	struct object *plane = add_object(reader, PLANE, id);

	if (!info)
		return;
	plane->links = info->possible_crtcs;
	for (uint32_t i = 0; i < info->count_formats; i++)
		push(reader->pool, plane->formats)->fourcc = info->formats[i];
	drmModeFreePlane(info);
	read_properties(reader, plane);
}

static void read_pipelines(struct reader *reader, struct object *owner)
{
	read_properties(reader, owner);
	for_each(first, owner->pipelines) {
		for (uint32_t id = *first; id && !find_colorop(reader->card, id);) {
			struct object *colorop = add_object(reader, COLOROP, id);

			read_properties(reader, colorop);
			id = colorop->next;
		}
	}
}

static void read_objects(struct reader *reader, drmModeRes *resources)
{
	drmModePlaneRes *planes = got(reader, drmModeGetPlaneResources(reader->fd), "the planes");
	struct card *card = reader->card;

	card->min_width = resources->min_width;
	card->max_width = resources->max_width;
	card->min_height = resources->min_height;
	card->max_height = resources->max_height;
	for (int i = 0; i < resources->count_connectors; i++)
		read_connector(reader, resources, resources->connectors[i]);
	for (int i = 0; i < resources->count_encoders; i++)
		read_encoder(reader, resources->encoders[i]);
	for (int i = 0; i < resources->count_crtcs; i++)
		read_crtc(reader, resources->crtcs[i]);
	for (uint32_t i = 0; planes && i < planes->count_planes; i++)
		read_plane(reader, planes->planes[i]);
	drmModeFreePlaneResources(planes);

	/* These caps come last, because they hide the properties that pipelines supersede. */
	if (set_client_cap(reader, "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE",
			   CLIENT_CAP_PLANE_COLOR_PIPELINE))
		for_each(plane, card->objects[PLANE])
			read_pipelines(reader, plane);
	if (set_client_cap(reader, "DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE", CLIENT_CAP_CRTC_COLOR_PIPELINE))
		for_each(crtc, card->objects[CRTC])
			read_pipelines(reader, crtc);
}

static void read_card(struct reader *reader)
{
	drmVersion *version = drmGetVersion(reader->fd);
	struct card *card = reader->card;
	drmModeRes *resources;

	if (!version) {
		card->flaw = "this is not the node of a card, such as /dev/dri/card0";
		return;
	}
	card->driver = pool_name(reader->pool, version->name, version->name_len);
	card->version = pool_format(reader->pool, "%d.%d.%d", version->version_major,
				    version->version_minor, version->version_patchlevel);
	drmFreeVersion(version);

	/* The first client to open a node becomes its master, and would lock a compositor out. */
	if (drmIsMaster(reader->fd))
		drmDropMaster(reader->fd);

	read_caps(reader);
	resources = drmModeGetResources(reader->fd);
	if (resources)
		read_objects(reader, resources);
	else if (errno == EACCES)
		card->flaw = "a render node shows no displays; give the card's /dev/dri/cardN";
	else if (errno != EOPNOTSUPP)
		got(reader, NULL, "the card's objects");
	drmModeFreeResources(resources);
}

void read_node(struct cards *cards, const char *path)
{
	struct reader reader = {
		.pool = &cards->pool,
		.card = push(&cards->pool, cards->list),
		.fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK),
	};

	reader.card->node = path;
	reader.card->driver = "";
	if (reader.fd < 0) {
		reader.card->flaw = pool_format(reader.pool, "%s", strerror(errno));
		return;
	}
	read_card(&reader);
	close(reader.fd);
}
