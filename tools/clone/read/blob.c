// SPDX-License-Identifier: GPL-2.0
/* This file reads the blobs that a node and modetest give as bytes, which may be any. */
#include <byteswap.h>
#include <string.h>
#include <uapi/vckms.h>

#include "read.h"

static bool holds(const struct property *blob, uint64_t offset, uint64_t count, size_t size)
{
	return count <= MAX_ITEMS && offset + count * size <= blob->size;
}

/* The blob of a big-endian machine has another version, and is passed over. */
static bool read_modifiers(struct pool *pool, const struct property *blob, struct object *plane)
{
	struct drm_format_modifier_blob header;
	struct drm_format_modifier entry;
	uint32_t fourcc;

	if (blob->size < sizeof(header))
		return false;
	memcpy(&header, blob->data, sizeof(header));
	if (header.version != FORMAT_BLOB_CURRENT)
		return header.version == bswap_32(FORMAT_BLOB_CURRENT);
	if (!holds(blob, header.formats_offset, header.count_formats, sizeof(fourcc)) ||
	    header.count_modifiers > MAX_ITEMS ||
	    header.modifiers_offset + header.count_modifiers * sizeof(entry) != blob->size)
		return false;

	for (size_t i = 0; i < header.count_modifiers; i++) {
		memcpy(&entry, blob->data + header.modifiers_offset + i * sizeof(entry), sizeof(entry));
		*push(pool, plane->modifiers) = entry.modifier;
		for (uint64_t bit = 0; bit < 64 && entry.offset + bit < header.count_formats; bit++) {
			memcpy(&fourcc, blob->data + header.formats_offset +
			       (entry.offset + bit) * sizeof(fourcc), sizeof(fourcc));
			if (entry.formats >> bit & 1)
				mark_format(pool, plane, fourcc, entry.modifier);
		}
	}
	return true;
}

bool read_blob(struct pool *pool, const struct property *blob, struct object *object)
{
	if (!strcmp(blob->name, "EDID")) {
		object->edid = blob->data;
		object->edid_size = blob->size;
		return blob->size % EDID_BLOCK == 0;
	}
	if (!strcmp(blob->name, "IN_FORMATS"))
		return read_modifiers(pool, blob, object);

	if (!strcmp(blob->name, "PATH")) {
		object->path = pool_name(pool, (const char *)blob->data, blob->size);
	} else if (!strcmp(blob->name, "SIZE_HINTS")) {
		for (size_t i = 0; holds(blob, 0, i + 1, sizeof(struct size_hint)); i++)
			*push(pool, object->size_hints) = ((const struct size_hint *)blob->data)[i];
	} else if (!strcmp(blob->name, "WRITEBACK_PIXEL_FORMATS") ||
		   !strcmp(blob->name, VCKMS_PROP_WRITEBACK_EXTRA_FORMATS)) {
		for (size_t i = 0; holds(blob, 0, i + 1, sizeof(uint32_t)); i++)
			push(pool, object->formats)->fourcc = ((const uint32_t *)blob->data)[i];
	}
	return true;
}
