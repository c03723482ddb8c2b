// SPDX-License-Identifier: GPL-2.0
/* These functions find why the core refuses to give a property a value. */

#include <linux/pagemap.h>
#include <linux/sync_file.h>

#include <drm/drm_blend.h>
#include <drm/drm_colorop.h>

#include "explain.h"

struct drm_property *vckms_property_with_id(const struct drm_mode_object *object, u32 id)
{
	for (int i = 0; object->properties && i < object->properties->count; i++)
		if (object->properties->properties[i]->base.id == id)
			return object->properties->properties[i];
	return NULL;
}

/* Ends the sentence with the values of an enum, or the bits of a bitmask. */
static int vckms_list_choices(struct vckms_call *call, struct drm_property *property)
{
	bool bits = drm_property_type_is(property, DRM_MODE_PROP_BITMASK);
	unsigned int count = list_count_nodes(&property->enum_list), done = 0;
	const struct drm_property_enum *entry;

	list_for_each_entry(entry, &property->enum_list, head) {
		if (!vckms_has_room(call, count - done))
			break;
		vckms_append(call, "%s%s (", done++ ? ", " : "", entry->name);
		if (bits)
			vckms_append(call, "%#llx)", BIT_ULL(entry->value));
		else
			vckms_append(call, "%llu)", entry->value);
	}
	vckms_append(call, ".");
	return -EINVAL;
}

static int vckms_explain_bitmask(struct vckms_call *call, const char *role,
				 struct drm_property *property, u64 value)
{
	u64 lacking = value;

	for (int i = 0; i < property->num_values; i++)
		lacking &= ~BIT_ULL(property->values[i]);
	if (!lacking)
		return 0;

	vckms_because(call, -EINVAL, "%s is %#llx, but %#llx is not among its bits: ", role, value,
		      lacking);
	return vckms_list_choices(call, property);
}

static int vckms_explain_enum(struct vckms_call *call, const char *role,
			      struct drm_property *property, u64 value)
{
	if (vckms_enum_name(property, value))
		return 0;

	vckms_because(call, -EINVAL, "%s is %llu, but must be one of: ", role, value);
	return vckms_list_choices(call, property);
}

/* Checks a value against the type of its property, as the core does. */
static int vckms_explain_type(struct vckms_call *call, const char *role,
			      struct drm_property *property, u64 value)
{
	const u64 *limits = property->values;
	struct drm_mode_object *named;

	if (property->flags & DRM_MODE_PROP_IMMUTABLE)
		return vckms_because(call, -EINVAL,
				     "%s is immutable, and cannot be set to %llu or to anything else.",
				     role, value);

	if (drm_property_type_is(property, DRM_MODE_PROP_RANGE)) {
		if (value < limits[0] || value > limits[1])
			return vckms_because(call, -EINVAL, "%s is %llu, but must be from %llu to %llu.",
					     role, value, limits[0], limits[1]);
		return 0;
	}
	if (drm_property_type_is(property, DRM_MODE_PROP_SIGNED_RANGE)) {
		if ((s64)value < (s64)limits[0] || (s64)value > (s64)limits[1])
			return vckms_because(call, -EINVAL, "%s is %lld, but must be from %lld to %lld.",
					     role, value, limits[0], limits[1]);
		return 0;
	}
	if (drm_property_type_is(property, DRM_MODE_PROP_BITMASK))
		return vckms_explain_bitmask(call, role, property, value);
	if (drm_property_type_is(property, DRM_MODE_PROP_ENUM))
		return vckms_explain_enum(call, role, property, value);

	if (!value)
		return 0;
	if (drm_property_type_is(property, DRM_MODE_PROP_BLOB))
		return vckms_explain_id(call, -EINVAL, role, value, DRM_MODE_OBJECT_BLOB);

	/* An object that exists but is leased to another client has an error of its own. */
	named = drm_mode_object_find(call->drm, NULL, value, limits[0]);
	if (named)
		drm_mode_object_put(named);
	return vckms_explain_id(call, named ? -EACCES : -EINVAL, role, value, limits[0]);
}

static int vckms_explain_timing(struct vckms_call *call, const char *role, const char *axis,
				u16 display, u16 sync_start, u16 sync_end, u16 total)
{
	if (display && display <= sync_start && sync_start <= sync_end && sync_end <= total)
		return 0;
	return vckms_because(call, -EINVAL,
			     "%s has the %s timings %u, %u, %u and %u, which must start above 0 and never fall.",
			     role, axis, display, sync_start, sync_end, total);
}

int vckms_explain_mode(struct vckms_call *call, const char *role,
		       const struct drm_mode_modeinfo *mode)
{
	u32 flags = mode->flags;

	if (mode->clock > INT_MAX || mode->vrefresh > INT_MAX)
		return vckms_because(call, -ERANGE,
				     "%s has a clock of %u and a vrefresh of %u, but neither may exceed %d.",
				     role, mode->clock, mode->vrefresh, INT_MAX);
	if ((flags & DRM_MODE_FLAG_PIC_AR_MASK) > DRM_MODE_FLAG_PIC_AR_256_135 ||
	    flags & ~(DRM_MODE_FLAG_ALL | DRM_MODE_FLAG_PIC_AR_MASK) ||
	    (flags & DRM_MODE_FLAG_3D_MASK) > DRM_MODE_FLAG_3D_MAX)
		return vckms_because(call, -EINVAL,
				     "%s has the flags %#x, of which some are not defined.", role, flags);
	if (!mode->clock)
		return vckms_because(call, -EINVAL, "%s has a clock of 0.", role);

	return vckms_explain_timing(call, role, "horizontal", mode->hdisplay, mode->hsync_start,
				    mode->hsync_end, mode->htotal) ?:
	       vckms_explain_timing(call, role, "vertical", mode->vdisplay, mode->vsync_start,
				    mode->vsync_end, mode->vtotal);
}

static int vckms_explain_size(struct vckms_call *call, const char *role, size_t length,
			      const char *type, size_t size)
{
	if (length == size)
		return 0;
	return vckms_because(call, -EINVAL, "%s has %zu bytes, but a struct %s has %zu.", role,
			     length, type, size);
}

static int vckms_explain_elements(struct vckms_call *call, const char *role, size_t length,
				  const char *type, size_t size)
{
	if (!(length % size))
		return 0;
	return vckms_because(call, -EINVAL,
			     "%s has %zu bytes, but must hold whole entries of %zu bytes (struct %s).",
			     role, length, size, type);
}

static int vckms_explain_colorop_data(struct vckms_call *call, const char *role,
				      const struct drm_colorop *colorop, size_t length)
{
	const size_t entry = sizeof(struct drm_color_lut32), n = colorop->size;

	if (colorop->type == DRM_COLOROP_CTM_3X4)
		return vckms_explain_size(call, role, length, "drm_color_ctm_3x4",
					  sizeof(struct drm_color_ctm_3x4));
	if (colorop->type == DRM_COLOROP_1D_LUT && length != n * entry)
		return vckms_because(call, -EINVAL,
				     "%s has %zu bytes, but %zu entries of %zu bytes need %zu.", role,
				     length, n, entry, n * entry);
	if (colorop->type == DRM_COLOROP_3D_LUT && length != n * n * n * entry)
		return vckms_because(call, -EINVAL,
				     "%s has %zu bytes, but %zux%zux%zu entries of %zu bytes need %zu.",
				     role, length, n, n, n, entry, n * n * n * entry);
	return 0;
}

static int vckms_explain_crtc_lut(struct vckms_call *call, const char *role, size_t length,
				  u32 entries)
{
	const size_t entry = sizeof(struct drm_color_lut);

	if (length > entries * entry)
		return vckms_because(call, -EINVAL,
				     "%s has %zu bytes, but the limit of %u entries of %zu bytes is %zu.",
				     role, length, entries, entry, entries * entry);
	return vckms_explain_elements(call, role, length, "drm_color_lut", entry);
}

static int vckms_explain_blob(struct vckms_call *call, const char *role,
			      struct drm_mode_object *object, const struct drm_property *property,
			      const struct drm_property_blob *blob)
{
	const struct drm_mode_config *config = &call->drm->mode_config;
	size_t length = blob->length;

	if (object->type == DRM_MODE_OBJECT_COLOROP)
		return vckms_explain_colorop_data(call, role, obj_to_colorop(object), length);
	if (property == config->degamma_lut_property)
		return vckms_explain_crtc_lut(call, role, length,
					      to_vckms_crtc(obj_to_crtc(object))->caps.degamma_size);
	if (property == config->gamma_lut_property)
		return vckms_explain_crtc_lut(call, role, length,
					      to_vckms_crtc(obj_to_crtc(object))->caps.gamma_size);
	if (property == config->ctm_property)
		return vckms_explain_size(call, role, length, "drm_color_ctm",
					  sizeof(struct drm_color_ctm));
	if (property == config->hdr_output_metadata_property)
		return vckms_explain_size(call, role, length, "hdr_output_metadata",
					  sizeof(struct hdr_output_metadata));
	if (property == config->prop_fb_damage_clips)
		return vckms_explain_elements(call, role, length, "drm_mode_rect",
					      sizeof(struct drm_mode_rect));

	/* For a blob, every fault of a mode is EINVAL. */
	if (property == config->prop_mode_id &&
	    (vckms_explain_size(call, role, length, "drm_mode_modeinfo",
				sizeof(struct drm_mode_modeinfo)) ||
	     vckms_explain_mode(call, role, blob->data)))
		return -EINVAL;
	return 0;
}

static int vckms_explain_in_fence(struct vckms_call *call, const char *role, int fd)
{
	struct dma_fence *fence;

	if (fd == -1)
		return 0;
	fence = sync_file_get_fence(fd);
	if (!fence)
		return vckms_because(call, -EINVAL,
				     "%s is %d, but must be the descriptor of a sync file, or -1.",
				     role, fd);
	dma_fence_put(fence);
	return 0;
}

/* Repeats the checks that the core has for particular properties. */
static int vckms_explain_use(struct vckms_call *call, const char *role,
			     struct drm_mode_object *object, struct drm_property *property, u64 value)
{
	const struct drm_mode_config *config = &call->drm->mode_config;
	struct drm_property_blob *blob;
	int ret;

	if (property == config->content_protection_property &&
	    value == DRM_MODE_CONTENT_PROTECTION_ENABLED)
		return vckms_because(call, -EINVAL,
				     "%s is Enabled, which only the driver may set; set Desired, and wait for the uevent.",
				     role);
	if (property == config->prop_in_fence_fd)
		return vckms_explain_in_fence(call, role, value);

	if (value && (property == config->prop_out_fence_ptr ||
		      property == config->writeback_out_fence_ptr_property) &&
	    (!access_ok(u64_to_user_ptr(value), sizeof(s32)) ||
	     fault_in_safe_writeable(u64_to_user_ptr(value), sizeof(s32))))
		return vckms_because(call, -EFAULT,
				     "%s is %#llx, but must be an address at which the process can write an int, or 0.",
				     role, value);

	if (object->type == DRM_MODE_OBJECT_PLANE &&
	    property == obj_to_plane(object)->rotation_property &&
	    !is_power_of_2(value & DRM_MODE_ROTATE_MASK))
		return vckms_because(call, -EINVAL,
				     "%s is %#llx, but needs exactly one of the bits rotate-0, rotate-90, rotate-180 and rotate-270.",
				     role, value);

	blob = drm_property_type_is(property, DRM_MODE_PROP_BLOB) ?
	       drm_property_lookup_blob(call->drm, value) : NULL;
	ret = blob ? vckms_explain_blob(call, role, object, property, blob) : 0;
	drm_property_blob_put(blob);
	return ret;
}

static int vckms_explain_missing(struct vckms_call *call, int error,
				 const struct drm_mode_object *object, u32 id)
{
	struct drm_property *other = drm_property_find(call->drm, NULL, id);

	if (other)
		return vckms_because(call, error, "%s does not have the property %u (%s).",
				     vckms_object_name(object).text, id, other->name);
	return vckms_because(call, error, "%s is given the property %u, but no property has that ID.",
			     vckms_object_name(object).text, id);
}

/* Xorg writes back each property of a connector that it has read, and loses nothing by that. */
static bool vckms_repeats_immutable(struct drm_mode_object *object, struct drm_property *property,
				    u64 value)
{
	u64 present;

	return property->flags & DRM_MODE_PROP_IMMUTABLE &&
	       !drm_object_property_get_default_value(object, property, &present) && present == value;
}

static int vckms_explain_property(struct vckms_call *call, struct drm_mode_object *object,
				  const struct vckms_setting *setting, bool atomic)
{
	struct drm_property *property = vckms_property_with_id(object, setting->property);
	char role[sizeof(struct vckms_name) + DRM_PROP_NAME_LEN + 2];
	int missing = atomic ? -ENOENT : -EINVAL, ret;

	if (!object->properties)
		return vckms_because(call, missing,
				     "%s is named in %s, but only planes, CRTCs, connectors and colorops have properties.",
				     vckms_object_name(object).text, vckms_call_name(call));
	if (setting->empty)
		return 0;
	if (!property)
		return vckms_explain_missing(call, missing, object, setting->property);
	if (setting->no_value)
		return 0;

	/* The legacy ioctls take any value of DPMS but "On" for "Off". */
	if (property == call->drm->mode_config.dpms_property && !atomic)
		return 0;

	snprintf(role, sizeof(role), "%s: %s", vckms_object_name(object).text, property->name);
	ret = vckms_explain_type(call, role, property, setting->value);
	if (!atomic && vckms_repeats_immutable(object, property, setting->value))
		call->record.probe = true;
	if (ret != -EINVAL && atomic && call->argument.atomic.flags & DRM_MODE_PAGE_FLIP_ASYNC) {
		if (vckms_explain_async(call, object, property, setting->value))
			return -EINVAL;
		/* The core only compares the values of these objects, and sets none. */
		if (object->type == DRM_MODE_OBJECT_CONNECTOR || object->type == DRM_MODE_OBJECT_CRTC)
			return 0;
	}
	if (!ret && property == call->drm->mode_config.dpms_property)
		return vckms_because(call, -EINVAL,
				     "%s cannot be set in an atomic commit; set ACTIVE on the CRTC instead.",
				     role);
	return ret ?: vckms_explain_use(call, role, object, property, setting->value);
}

/* Explains one property of an @atomic commit, or of a legacy ioctl that sets one. */
int vckms_explain_setting(struct vckms_call *call, const struct vckms_setting *setting, bool atomic)
{
	struct drm_mode_object *object;
	int ret;

	object = drm_mode_object_find(call->drm, call->file, setting->object, DRM_MODE_OBJECT_ANY);
	if (!object)
		return vckms_explain_id(call, -ENOENT, vckms_role(call, "an object").text,
					setting->object, DRM_MODE_OBJECT_ANY);

	ret = vckms_explain_property(call, object, setting, atomic);
	drm_mode_object_put(object);
	return ret;
}
