// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads and compares the properties of atomic states, by name. The core can read a
 * property from a state, but keeps that to itself; and a comparison of members is cheap enough
 * for every commit.
 */

#include <linux/seq_file.h>

#include <drm/drm_colorop.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_writeback.h>

#include "debug.h"

/* No object has as many properties as this. */
#define VCKMS_MAX_PROPERTIES 24

/**
 * struct vckms_comparison - a list of changes in the making
 * @changes: the list
 * @room: its capacity
 * @count: how many changes there are, even beyond @room
 * @all: properties that keep their values count too
 * @object: whose states are being compared
 */
struct vckms_comparison {
	struct vckms_change *changes;
	unsigned int room, count;
	bool all;
	const struct drm_mode_object *object;
};

/* The log can outlast a connector of a dock. */
static const struct drm_mode_object *vckms_change_object(const struct drm_mode_object *object)
{
	if (object->type == DRM_MODE_OBJECT_CONNECTOR)
		return vckms_lasting_object(obj_to_connector(object));
	return object;
}

static void vckms_add_change(struct vckms_comparison *list, const char *name, u64 value)
{
	if (list->count < list->room)
		list->changes[list->count] = (struct vckms_change) {
			vckms_change_object(list->object), name, value, list->object->id
		};
	list->count++;
}

static __always_inline void vckms_compare(struct vckms_comparison *list, const char *name, u64 old,
					  u64 new)
{
	if (old != new || list->all)
		vckms_add_change(list, name, new);
}

/* These macros take the states "old" and "new" from where they are used. */
#define VALUE(name, member)	vckms_compare(list, name, old->member, new->member)
#define OBJECT(name, member)	vckms_compare(list, name, old->member ? old->member->base.id : 0, \
					      new->member ? new->member->base.id : 0)

static void vckms_compare_planes(struct vckms_comparison *list, const struct drm_plane_state *old,
				 const struct drm_plane_state *new)
{
	list->object = &new->plane->base;
	OBJECT("CRTC_ID", crtc);
	OBJECT("FB_ID", fb);
	VALUE("SRC_X", src_x);
	VALUE("SRC_Y", src_y);
	VALUE("SRC_W", src_w);
	VALUE("SRC_H", src_h);
	VALUE("CRTC_X", crtc_x);
	VALUE("CRTC_Y", crtc_y);
	VALUE("CRTC_W", crtc_w);
	VALUE("CRTC_H", crtc_h);
	VALUE("zpos", zpos);
	VALUE("rotation", rotation);
	VALUE("alpha", alpha);
	VALUE("pixel blend mode", pixel_blend_mode);
	VALUE("SCALING_FILTER", scaling_filter);
	VALUE("COLOR_ENCODING", color_encoding);
	VALUE("COLOR_RANGE", color_range);
	OBJECT("COLOR_PIPELINE", color_pipeline);
	OBJECT("FB_DAMAGE_CLIPS", fb_damage_clips);
}

static void vckms_compare_colorops(struct vckms_comparison *list,
				   const struct drm_colorop_state *old,
				   const struct drm_colorop_state *new)
{
	list->object = &new->colorop->base;
	VALUE("BYPASS", bypass);
	VALUE("CURVE_1D_TYPE", curve_1d_type);
	VALUE("MULTIPLIER", multiplier);
	OBJECT("DATA", data);
}

static void vckms_compare_crtcs(struct vckms_comparison *list, const struct drm_crtc_state *old,
				const struct drm_crtc_state *new)
{
	list->object = &new->crtc->base;
	VALUE("ACTIVE", active);
	OBJECT("MODE_ID", mode_blob);
	VALUE("VRR_ENABLED", vrr_enabled);
	vckms_compare(list, "BACKGROUND_COLOR", vckms_background(old), vckms_background(new));
	OBJECT("DEGAMMA_LUT", degamma_lut);
	OBJECT("CTM", ctm);
	OBJECT("GAMMA_LUT", gamma_lut);
}

static void vckms_compare_connectors(struct vckms_comparison *list,
				     const struct drm_connector_state *old,
				     const struct drm_connector_state *new)
{
	list->object = &new->connector->base;
	OBJECT("CRTC_ID", crtc);
	VALUE("link-status", link_status);

	if (new->connector->connector_type != DRM_MODE_CONNECTOR_WRITEBACK) {
		VALUE("max bpc", max_requested_bpc);
		VALUE("Colorspace", colorspace);
		VALUE("Broadcast RGB", hdmi.broadcast_rgb);
		VALUE("content type", content_type);
		vckms_compare(list, "color format", vckms_color_format_wanted(old),
			      vckms_color_format_wanted(new));
		OBJECT("HDR_OUTPUT_METADATA", hdr_output_metadata);
		return;
	}
	vckms_compare(list, VCKMS_PROP_WRITEBACK_SCALING, vckms_writeback_scales(old),
		      vckms_writeback_scales(new));
	/* A job belongs to one commit, whose tail frees it without a lock. */
	if (!list->all && new->writeback_job && new->writeback_job->fb)
		vckms_add_change(list, "WRITEBACK_FB_ID", new->writeback_job->fb->base.id);
}

/* Lists what a commit changes, object by object. Returns the number, which may exceed @room. */
unsigned int vckms_changes_list(struct drm_atomic_commit *state, struct vckms_change *changes,
				unsigned int room)
{
	struct vckms_comparison list = { .changes = changes, .room = room };
	struct drm_connector_state *old_connector, *new_connector;
	struct drm_colorop_state *old_colorop, *new_colorop;
	struct drm_plane_state *old_plane, *new_plane;
	struct drm_crtc_state *old_crtc, *new_crtc;
	struct drm_connector *connector;
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i;

	for_each_oldnew_crtc_in_state(state, crtc, old_crtc, new_crtc, i)
		vckms_compare_crtcs(&list, old_crtc, new_crtc);
	for_each_oldnew_connector_in_state(state, connector, old_connector, new_connector, i)
		vckms_compare_connectors(&list, old_connector, new_connector);
	for_each_oldnew_plane_in_state(state, plane, old_plane, new_plane, i)
		vckms_compare_planes(&list, old_plane, new_plane);
	for_each_oldnew_colorop_in_state(state, colorop, old_colorop, new_colorop, i)
		vckms_compare_colorops(&list, old_colorop, new_colorop);
	return list.count;
}

static void vckms_print_bits(struct seq_file *file, const struct drm_property *property, u64 value)
{
	const struct drm_property_enum *entry;
	const char *separator = "";

	seq_putc(file, '"');
	list_for_each_entry(entry, &property->enum_list, head) {
		if (value & BIT_ULL(entry->value)) {
			seq_printf(file, "%s%s", separator, entry->name);
			separator = "|";
		}
	}
	seq_putc(file, '"');
}

/* Prints ' NAME=VALUE', unless the object does not have the property. */
void vckms_change_print(struct seq_file *file, const struct vckms_change *change)
{
	struct drm_property *property = vckms_property_named(change->object, change->name);
	const char *choice;

	if (!property)
		return;

	seq_putc(file, ' ');
	for (const char *letter = change->name; *letter; letter++)
		seq_putc(file, *letter == ' ' ? '_' : *letter);
	seq_putc(file, '=');

	choice = vckms_enum_name(property, change->value);
	if (drm_property_type_is(property, DRM_MODE_PROP_BITMASK))
		vckms_print_bits(file, property, change->value);
	else if (choice)
		seq_printf(file, "\"%s\"", choice);
	else if (drm_property_type_is(property, DRM_MODE_PROP_SIGNED_RANGE))
		seq_printf(file, "%lld", change->value);
	else
		seq_printf(file, "%llu", change->value);
}

/* Lists the present values of an object whose lock is held, and returns their number. */
static unsigned int vckms_properties_list(const struct drm_mode_object *object,
					  struct vckms_change values[VCKMS_MAX_PROPERTIES])
{
	struct vckms_comparison list = { .changes = values, .room = VCKMS_MAX_PROPERTIES, .all = true };

	if (object->type == DRM_MODE_OBJECT_PLANE)
		vckms_compare_planes(&list, obj_to_plane(object)->state, obj_to_plane(object)->state);
	else if (object->type == DRM_MODE_OBJECT_CRTC)
		vckms_compare_crtcs(&list, obj_to_crtc(object)->state, obj_to_crtc(object)->state);
	else if (object->type == DRM_MODE_OBJECT_COLOROP)
		vckms_compare_colorops(&list, obj_to_colorop(object)->state,
				       obj_to_colorop(object)->state);
	else
		vckms_compare_connectors(&list, obj_to_connector(object)->state,
					 obj_to_connector(object)->state);
	return min(list.count, list.room);
}

/* Gives the present value of a property of a locked object. Returns false if no state holds it. */
bool vckms_property_read(const struct drm_mode_object *object, const char *name, u64 *value)
{
	struct vckms_change values[VCKMS_MAX_PROPERTIES];

	for (unsigned int i = vckms_properties_list(object, values); i--;) {
		*value = values[i].value;
		if (!strcmp(values[i].name, name))
			return true;
	}
	return false;
}

/* Prints the present values of an object whose lock is held. */
void vckms_properties_print(struct seq_file *file, const struct drm_mode_object *object)
{
	struct vckms_change values[VCKMS_MAX_PROPERTIES];
	unsigned int count = vckms_properties_list(object, values);

	for (unsigned int i = 0; i < count; i++)
		vckms_change_print(file, &values[i]);
}
