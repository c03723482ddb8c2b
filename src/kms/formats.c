// SPDX-License-Identifier: GPL-2.0
/* This file makes the lists of pixel formats that planes and writeback advertise. */

#include <linux/cleanup.h>
#include <linux/slab.h>

#include <drm/drm_property.h>

#include "kms.h"

/* One entry of IN_FORMATS covers this many formats. */
#define VCKMS_FORMATS_PER_MASK BITS_PER_TYPE(u64)

/**
 * vckms_formats_list - the formats to advertise
 * @wanted: fourccs, ending with 0; empty for all
 * @writable: list those that can be written, instead of read
 * @count: gets the length of the list
 *
 * Return: the list, to be freed with kfree(); or NULL.
 */
u32 *vckms_formats_list(const u32 *wanted, bool writable, unsigned int *count)
{
	bool all = !*wanted;
	unsigned int n = 0;
	u32 *list;

	while (all ? vckms_format_at(n) : wanted[n])
		n++;
	list = kmalloc_objs(*list, n);
	if (!list)
		return NULL;

	*count = 0;
	for (unsigned int i = 0; i < n; i++) {
		u32 fourcc = all ? vckms_format_at(i) : wanted[i];

		if (!writable || vckms_format_writable(vckms_format_find(fourcc)))
			list[(*count)++] = fourcc;
	}
	return list;
}

/* Returns the contents of IN_FORMATS for linear @formats, to be freed with kfree(); or NULL. */
static void *vckms_formats_blob(const u32 *formats, unsigned int count, size_t *size)
{
	struct drm_format_modifier_blob header = {
		.version = FORMAT_BLOB_CURRENT,
		.count_formats = count,
		.formats_offset = sizeof(header),
		.count_modifiers = DIV_ROUND_UP(count, VCKMS_FORMATS_PER_MASK),
		.modifiers_offset = ALIGN(sizeof(header) + count * sizeof(u32), sizeof(u64)),
	};
	struct drm_format_modifier *masks;
	void *data;

	*size = header.modifiers_offset + header.count_modifiers * sizeof(*masks);
	data = kzalloc(*size, GFP_KERNEL);
	if (!data)
		return NULL;

	memcpy(data, &header, sizeof(header));
	memcpy(data + header.formats_offset, formats, count * sizeof(u32));
	masks = data + header.modifiers_offset;
	for (unsigned int i = 0; i < count; i++) {
		struct drm_format_modifier *mask = &masks[i / VCKMS_FORMATS_PER_MASK];

		mask->modifier = DRM_FORMAT_MOD_LINEAR;
		mask->offset = rounddown(i, VCKMS_FORMATS_PER_MASK);
		mask->formats |= BIT_ULL(i - mask->offset);
	}
	return data;
}

/* Gives a @property of a new plane a list of formats, in place of any @blob that it has. */
static int vckms_plane_list_formats(struct drm_plane *plane, struct drm_property *property,
				    struct drm_property_blob *blob, const u32 *formats,
				    unsigned int count)
{
	size_t size;

	void *data __free(kfree) = vckms_formats_blob(formats, count, &size);

	if (!data)
		return -ENOMEM;
	return drm_property_replace_global_blob(plane->dev, &blob, size, data, &plane->base,
						property);
}

/**
 * vckms_plane_set_formats - give a new plane its whole list of linear formats
 * @plane: not yet registered
 * @formats: fourccs
 * @count: the length of @formats
 *
 * The core initialises a plane with at most 64 formats, because it writes one
 * mask for each modifier into IN_FORMATS. The uAPI allows any number of masks,
 * each with an offset, and the rest of the core has no such limit. This relies on
 * the core reading format_types anew at each use, and freeing it with kfree().
 *
 * Return: 0 or -ENOMEM.
 */
int vckms_plane_set_formats(struct drm_plane *plane, const u32 *formats, unsigned int count)
{
	struct drm_property *property = plane->dev->mode_config.modifiers_property;
	struct drm_property_blob *blob;
	u64 id;

	u32 *types __free(kfree) = kmemdup_array(formats, count, sizeof(u32), GFP_KERNEL);

	/* The core leaves the property out if it has no memory for the blob. */
	if (!types || drm_object_property_get_default_value(&plane->base, property, &id))
		return -ENOMEM;

	swap(plane->format_types, types);
	plane->format_count = count;
	/* The plane is not registered yet, so the core's own reference keeps the blob. */
	blob = drm_property_lookup_blob(plane->dev, id);
	drm_property_blob_put(blob);
	return vckms_plane_list_formats(plane, property, blob, formats, count);
}

/* Adds IN_FORMATS_ASYNC to a new plane that has its formats. */
int vckms_plane_add_async_formats(struct drm_plane *plane)
{
	struct drm_property *property = plane->dev->mode_config.async_modifiers_property;
	const struct vckms_plane_caps *caps = &to_vckms_plane(plane)->caps;
	unsigned int count = 0;

	u32 *formats __free(kfree) = kmalloc_objs(*formats, plane->format_count);

	if (!formats)
		return -ENOMEM;
	for (unsigned int i = 0; i < plane->format_count; i++)
		if (caps->async_flips && vckms_async_takes_format(caps, plane->format_types[i]))
			formats[count++] = plane->format_types[i];

	drm_object_attach_property(&plane->base, property, 0);
	return vckms_plane_list_formats(plane, property, NULL, formats, count);
}
