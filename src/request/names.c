// SPDX-License-Identifier: GPL-2.0
/* These functions name KMS objects and values, for the sentences of refusals. */

#include <linux/ctype.h>

#include "kms/standin/colorop.h"
#include "request.h"

/* Names a type of object, for the middle of a sentence. */
const char *vckms_object_type_name(u32 type)
{
	switch (type) {
	case DRM_MODE_OBJECT_CRTC:
		return "CRTC";
	case DRM_MODE_OBJECT_CONNECTOR:
		return "connector";
	case DRM_MODE_OBJECT_ENCODER:
		return "encoder";
	case DRM_MODE_OBJECT_PROPERTY:
		return "property";
	case DRM_MODE_OBJECT_FB:
		return "framebuffer";
	case DRM_MODE_OBJECT_BLOB:
		return "blob";
	case DRM_MODE_OBJECT_PLANE:
		return "plane";
	case DRM_MODE_OBJECT_COLOROP:
		return "colorop";
	default:
		return "object";
	}
}

/* Returns the name of a value, or NULL if the property has no such value or is no enum. */
const char *vckms_enum_name(const struct drm_property *property, u64 value)
{
	const struct drm_property_enum *entry;

	list_for_each_entry(entry, &property->enum_list, head)
		if (entry->value == value)
			return entry->name;
	return NULL;
}

const char *vckms_colorop_type_name(const struct drm_colorop *colorop)
{
	return vckms_enum_name(colorop->type_property, to_vckms_colorop(colorop)->type);
}

/* Names an object by its type and ID, for the start of a sentence. */
struct vckms_name vckms_object_name(const struct drm_mode_object *object)
{
	struct vckms_name name;
	int length = scnprintf(name.text, sizeof(name.text), "%s %u",
			       vckms_object_type_name(object->type), object->id);

	name.text[0] = toupper(name.text[0]);
	if (object->type == DRM_MODE_OBJECT_CONNECTOR)
		snprintf(name.text + length, sizeof(name.text) - length, " (%s)",
			 obj_to_connector(object)->name);
	if (object->type == DRM_MODE_OBJECT_COLOROP) {
		const struct drm_mode_object *owner = vckms_colorop_owner(obj_to_colorop(object));

		snprintf(name.text + length, sizeof(name.text) - length, " (%s of %s %u)",
			 vckms_colorop_type_name(obj_to_colorop(object)),
			 vckms_object_type_name(owner->type), owner->id);
	}
	return name;
}
