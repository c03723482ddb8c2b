// SPDX-License-Identifier: GPL-2.0
/* This file makes the lists of pixel formats that planes and writeback advertise. */

#include <linux/cleanup.h>
#include <linux/slab.h>

#include <drm/drm_property.h>

#include "config/afbc.h"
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

bool vckms_plane_takes(struct drm_plane *plane, u32 fourcc, u64 modifier)
{
	return vckms_afbc_takes(&to_vckms_plane(plane)->caps, fourcc, modifier);
}

/* Returns the contents of IN_FORMATS for @formats, to be freed with kfree(); or NULL. */
static void *vckms_formats_blob(struct drm_plane *plane, const u32 *formats, unsigned int count,
				size_t *size)
{
	const u64 *modifiers = vckms_afbc_kinds[to_vckms_plane(plane)->caps.afbc].modifiers;
	struct drm_format_modifier_blob header = {
		.version = FORMAT_BLOB_CURRENT,
		.count_formats = count,
		.formats_offset = sizeof(header),
		.modifiers_offset = ALIGN(sizeof(header) + count * sizeof(u32), sizeof(u64)),
	};
	unsigned int n_modifiers = 1, parts = DIV_ROUND_UP(count, VCKMS_FORMATS_PER_MASK);
	struct drm_format_modifier *masks;
	void *data;

	/* The 0 that ends the list is the linear modifier. */
	while (modifiers[n_modifiers - 1])
		n_modifiers++;
	header.count_modifiers = n_modifiers * parts;
	*size = header.modifiers_offset + header.count_modifiers * sizeof(*masks);
	data = kzalloc(*size, GFP_KERNEL);
	if (!data)
		return NULL;

	memcpy(data, &header, sizeof(header));
	memcpy(data + header.formats_offset, formats, count * sizeof(u32));
	masks = data + header.modifiers_offset;
	for (unsigned int m = 0; m < n_modifiers; m++, masks += parts) {
		for (unsigned int i = 0; i < count; i++) {
			struct drm_format_modifier *mask = &masks[i / VCKMS_FORMATS_PER_MASK];

			mask->modifier = modifiers[m];
			mask->offset = rounddown(i, VCKMS_FORMATS_PER_MASK);
			if (vckms_plane_takes(plane, formats[i], modifiers[m]))
				mask->formats |= BIT_ULL(i - mask->offset);
		}
	}
	return data;
}

/* Gives a @property of a new plane a list of formats, in place of any @blob that it has. */
static int vckms_plane_list_formats(struct drm_plane *plane, struct drm_property *property,
				    struct drm_property_blob *blob, const u32 *formats,
				    unsigned int count)
{
	size_t size;

	void *data __free(kfree) = vckms_formats_blob(plane, formats, count, &size);

	if (!data)
		return -ENOMEM;
	return drm_property_replace_global_blob(plane->dev, &blob, size, data, &plane->base,
						property);
}

/**
 * vckms_plane_set_formats - give a new plane its whole list of formats
 * @plane: not yet registered
 * @formats: the fourccs of its linear buffers, to which this adds those that need AFBC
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
	const struct vckms_afbc_format *afbc = vckms_afbc_kinds[to_vckms_plane(plane)->caps.afbc].formats;
	struct drm_property_blob *blob;
	unsigned int most = count;
	u64 id;

	while (afbc[most - count].fourcc)
		most++;

	u32 *types __free(kfree) = kmalloc_objs(*types, most);

	/* The core leaves the property out if it has no memory for the blob. */
	if (!types || drm_object_property_get_default_value(&plane->base, property, &id))
		return -ENOMEM;

	memcpy(types, formats, count * sizeof(*types));
	for (; afbc->fourcc; afbc++)
		if (afbc->always && !vckms_plane_takes(plane, afbc->fourcc, DRM_FORMAT_MOD_LINEAR))
			types[count++] = afbc->fourcc;

	swap(plane->format_types, types);
	plane->format_count = count;
	/* The plane is not registered yet, so the core's own reference keeps the blob. */
	blob = drm_property_lookup_blob(plane->dev, id);
	drm_property_blob_put(blob);
	return vckms_plane_list_formats(plane, property, blob, plane->format_types, count);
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
