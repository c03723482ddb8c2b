// SPDX-License-Identifier: GPL-2.0
/* This file lists the properties that a commit changes, and prints and reads their values. */

#include <linux/seq_file.h>

#include <drm/drm_colorop.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_writeback.h>

#include "debug.h"

/**
 * struct vckms_comparison - a list of changes in the making
 * @changes: the list
 * @room: its capacity
 * @count: how many changes there are, even beyond @room
 */
struct vckms_comparison {
	struct vckms_change *changes;
	unsigned int room, count;
};

static void vckms_add_change(struct vckms_comparison *list, const struct drm_mode_object *object,
			     const char *name, u64 value)
{
	if (list->count < list->room)
		list->changes[list->count] = (struct vckms_change) {
			vckms_proxy_of(object), name, value, object->id
		};
	list->count++;
}

static void vckms_compare(struct vckms_comparison *list, const struct drm_mode_object *object,
			  const void *old, const void *new)
{
	vckms_for_each_change(row, object, old, new)
		vckms_add_change(list, object, row->name, vckms_property_value(row, new));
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
		vckms_compare(&list, &crtc->base, old_crtc, new_crtc);
	for_each_oldnew_connector_in_state(state, connector, old_connector, new_connector, i) {
		/* A job has no row: it belongs to one commit, whose tail frees it without a lock. */
		const struct drm_writeback_job *job = new_connector->writeback_job;

		vckms_compare(&list, &connector->base, old_connector, new_connector);
		if (job && job->fb)
			vckms_add_change(&list, &connector->base, "WRITEBACK_FB_ID", job->fb->base.id);
	}
	for_each_oldnew_plane_in_state(state, plane, old_plane, new_plane, i)
		vckms_compare(&list, &plane->base, old_plane, new_plane);
	for_each_oldnew_colorop_in_state(state, colorop, old_colorop, new_colorop, i)
		vckms_compare(&list, &colorop->base, old_colorop, new_colorop);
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

void vckms_value_print(struct seq_file *file, struct drm_property *property, u64 value)
{
	const char *choice = vckms_enum_name(property, value);

	if (drm_property_type_is(property, DRM_MODE_PROP_BITMASK))
		vckms_print_bits(file, property, value);
	else if (choice)
		seq_printf(file, "\"%s\"", choice);
	else if (drm_property_type_is(property, DRM_MODE_PROP_SIGNED_RANGE))
		seq_printf(file, "%lld", value);
	else
		seq_printf(file, "%llu", value);
}

/* Prints ' NAME=VALUE', unless the object does not have the property. */
void vckms_change_print(struct seq_file *file, const struct vckms_change *change)
{
	struct drm_property *property = vckms_property_named(change->object, change->name);

	if (!property)
		return;

	seq_putc(file, ' ');
	for (const char *letter = change->name; *letter; letter++)
		seq_putc(file, *letter == ' ' ? '_' : *letter);
	seq_putc(file, '=');
	vckms_value_print(file, property, change->value);
}

/* Returns the present value of a property of an object whose lock is held. */
u64 vckms_present_value(const struct drm_mode_object *object, const struct vckms_property *row)
{
	switch (object->type) {
	case DRM_MODE_OBJECT_PLANE:
		return vckms_property_value(row, obj_to_plane(object)->state);
	case DRM_MODE_OBJECT_COLOROP:
		return vckms_property_value(row, obj_to_colorop(object)->state);
	case DRM_MODE_OBJECT_CRTC:
		return vckms_property_value(row, obj_to_crtc(object)->state);
	default:
		return vckms_property_value(row, obj_to_connector(object)->state);
	}
}
