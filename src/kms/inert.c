// SPDX-License-Identifier: GPL-2.0
/* This file makes inert properties, and keeps their values in atomic state. */

#include "config/inert.h"
#include "inert.h"

/* A property that is only half made goes with the device, as all do. */
static struct drm_property *vckms_inert_create_one(struct drm_device *drm,
						   const struct vckms_inert_property *record)
{
	u32 type = vckms_inert_type(record->flags);
	struct drm_property *property;

	if (type == DRM_MODE_PROP_RANGE)
		return drm_property_create_range(drm, record->flags, record->name, record->min,
						 record->max);
	if (type == DRM_MODE_PROP_SIGNED_RANGE)
		return drm_property_create_signed_range(drm, record->flags, record->name, record->min,
							record->max);

	property = drm_property_create(drm, record->flags, record->name, record->n_entries);
	for (unsigned int i = 0; property && i < record->n_entries; i++)
		if (drm_property_add_enum(property, record->entries[i].value, record->entries[i].name))
			return NULL;
	return property;
}

/* Fills a zeroed @inert. The device must not be registered yet. */
int vckms_inert_create(struct vckms_inert *inert, struct drm_device *drm,
		       struct vckms_inert_list list)
{
	vckms_for_each_inert(record, list) {
		struct drm_property *property = vckms_inert_create_one(drm, record);

		if (!property)
			return -ENOMEM;
		inert->properties[inert->count] = property;
		inert->initial[inert->count++] = record->value;
	}
	return 0;
}

static bool vckms_has_property(const struct drm_mode_object *object, const char *name)
{
	for (int i = 0; i < object->properties->count; i++)
		if (!strcmp(object->properties->properties[i]->name, name))
			return true;
	return false;
}

/*
 * This must run once @object has its other properties, and before vckms_inert_init_state(). A real
 * property takes the place of an inert one of its name, so that a stored description still opens
 * when its profile gains that property.
 */
void vckms_inert_attach(struct vckms_inert *inert, struct drm_mode_object *object)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < inert->count; i++) {
		struct drm_property *property = inert->properties[i];

		if (vckms_has_property(object, property->name))
			continue;
		drm_object_attach_property(object, property, inert->initial[i]);
		inert->properties[kept] = property;
		inert->initial[kept++] = inert->initial[i];
	}
	inert->count = kept;
}

/* A blob starts at 0, which is also its pointer. */
void vckms_inert_init_state(struct vckms_inert_state *state, const struct vckms_inert *inert)
{
	*state = (struct vckms_inert_state) { inert };
	for (unsigned int i = 0; i < inert->count; i++) {
		state->values[i].number = inert->initial[i];
		if (inert->properties[i]->flags & DRM_MODE_PROP_BLOB)
			state->blobs |= BIT(i);
	}
}

void vckms_inert_copy_state(struct vckms_inert_state *state, const struct vckms_inert_state *old)
{
	*state = *old;
	for (u32 left = state->blobs; left; left &= left - 1)
		if (state->values[__ffs(left)].blob)
			drm_property_blob_get(state->values[__ffs(left)].blob);
}

void vckms_inert_destroy_state(struct vckms_inert_state *state)
{
	for (u32 left = state->blobs; left; left &= left - 1)
		drm_property_blob_put(state->values[__ffs(left)].blob);
}

static int vckms_inert_find(const struct vckms_inert *inert, const struct drm_property *property)
{
	for (int i = 0; i < inert->count; i++)
		if (inert->properties[i] == property)
			return i;
	return -EINVAL;
}

/* The core has checked @value against the type of @property. */
int vckms_inert_set(struct vckms_inert_state *state, struct drm_property *property, u64 value)
{
	int index = vckms_inert_find(state->inert, property);
	struct drm_property_blob *blob;

	if (index < 0)
		return index;
	if (!(state->blobs & BIT(index))) {
		state->values[index].number = value;
		return 0;
	}

	blob = drm_property_lookup_blob(property->dev, value);
	if (value && !blob)
		return -EINVAL;
	drm_property_replace_blob(&state->values[index].blob, blob);
	drm_property_blob_put(blob);
	return 0;
}

int vckms_inert_get(const struct vckms_inert_state *state, struct drm_property *property,
		    u64 *value)
{
	int index = vckms_inert_find(state->inert, property);
	union vckms_inert_value held;

	if (index < 0)
		return index;
	held = state->values[index];
	*value = state->blobs & BIT(index) && held.blob ? held.blob->base.id : held.number;
	return 0;
}
