// SPDX-License-Identifier: GPL-2.0
/*
 * This file records who last set each colour property.
 *
 * KMS state outlives its client, and a master changes only the properties that it knows.
 * So one program's HDR metadata, gamma LUT or pipeline can stay in force under the next.
 * A property counts as set even if its value stayed the same, which only the ioctl's own
 * list of properties can tell.
 */

#include <linux/cleanup.h>
#include <linux/seq_file.h>

#include <drm/drm_colorop.h>
#include <drm/drm_managed.h>

#include "explain/explain.h"

/**
 * struct vckms_watched - a colour property of one object
 * @object: vckms_proxy_of() the object
 * @row: the row of @property
 * @property: the property; NULL for a colorop, whose properties count as one
 * @author: who last set it
 */
struct vckms_watched {
	const struct drm_mode_object *object;
	const struct vckms_property *row;
	const struct drm_property *property;
	struct vckms_author author;
};

/* Until @debug has its array, this only counts the properties to watch. */
static void vckms_watch(struct vckms_debug *debug, struct vckms_watched watched)
{
	if (debug->watched)
		debug->watched[debug->n_watched] = watched;
	debug->n_watched++;
}

static void vckms_watch_rows(struct vckms_debug *debug, const struct drm_mode_object *object,
			     const struct vckms_property *row)
{
	for (; row->name; row++) {
		const struct drm_property *property = vckms_property_named(object, row->name);

		if (row->color && property)
			vckms_watch(debug, (struct vckms_watched) { object, row, property });
	}
}

static void vckms_watch_all(struct drm_device *drm, struct vckms_debug *debug)
{
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	struct vckms_port *port;
	struct drm_crtc *crtc;

	debug->n_watched = 0;
	drm_for_each_plane(plane, drm)
		vckms_watch_rows(debug, &plane->base, vckms_properties_of(&plane->base));
	drm_for_each_colorop(colorop, drm)
		vckms_watch(debug, (struct vckms_watched) { &colorop->base });
	drm_for_each_crtc(crtc, drm)
		vckms_watch_rows(debug, &crtc->base, vckms_properties_of(&crtc->base));
	vckms_for_each_port(port, to_vckms_device(drm))
		vckms_watch_rows(debug, port->shared ? &port->shared->proxy : &port->connector->base.base,
				 vckms_port_properties(port));
}

/* This must run once the device has all its objects. */
int vckms_authors_init(struct drm_device *drm)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	vckms_watch_all(drm, debug);
	debug->watched = drmm_kcalloc(drm, debug->n_watched, sizeof(*debug->watched), GFP_KERNEL);
	if (!debug->watched)
		return -ENOMEM;
	vckms_watch_all(drm, debug);
	return 0;
}

void vckms_authors_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);
	debug->master.master = file->client_id;
	vckms_process_get_current(&debug->master.process);
}

void vckms_authors_master_drop(struct drm_device *drm, struct drm_file *file)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);
	debug->master = (struct vckms_author) {};
}

struct vckms_author vckms_authors_master(struct drm_device *drm)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);
	return debug->master;
}

/* A @setting without a property is SETGAMMA's, which replaces all the blobs of its CRTC. */
static int vckms_authors_note_one(struct vckms_call *call, const struct vckms_setting *setting,
				  void *author)
{
	struct vckms_debug *debug = vckms_debug_of(call->drm);

	for (unsigned int i = 0; !setting->empty && i < debug->n_watched; i++) {
		struct vckms_watched *watched = &debug->watched[i];

		if (READ_ONCE(watched->object->id) != setting->object)
			continue;
		if (watched->property && watched->property->base.id != setting->property &&
		    (setting->property || watched->row->inert ||
		     !(watched->property->flags & DRM_MODE_PROP_BLOB)))
			continue;

		guard(spinlock)(&vckms_requests_of(call->drm)->lock);
		watched->author = *(struct vckms_author *)author;
	}
	return 0;
}

/*
 * Records who set the properties of an accepted commit. A lessee's settings count as its
 * lessor's.
 */
void vckms_authors_note(struct vckms_call *call)
{
	struct vckms_debug *debug = vckms_debug_of(call->drm);
	struct vckms_setting setting = {};
	struct vckms_author author;

	vckms_process_get_current(&author.process);
	scoped_guard(spinlock, &vckms_requests_of(call->drm)->lock) {
		author.master = debug->master.master;
		/* A seat manager may have made the client master for the process that uses it. */
		if (call->file->client_id == author.master)
			debug->master = author;
	}

	if (vckms_call_is(call, DRM_IOCTL_MODE_ATOMIC))
		vckms_visit_settings(call, vckms_authors_note_one, &author);
	else if (vckms_call_is(call, DRM_IOCTL_MODE_SETGAMMA))
		setting.object = call->argument.gamma.crtc_id;
	else if (vckms_call_is(call, DRM_IOCTL_MODE_SETPROPERTY) ||
		 vckms_call_is(call, DRM_IOCTL_MODE_OBJ_SETPROPERTY))
		setting = vckms_legacy_setting(call);

	if (setting.object)
		vckms_authors_note_one(call, &setting, &author);
}

void vckms_authors_forget(struct drm_device *drm)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);
	for (unsigned int i = 0; i < debug->n_watched; i++)
		debug->watched[i].author = (struct vckms_author) {};
}

/* Makes @object stand for a new connector of a dock, whose properties nobody has set. */
void vckms_authors_renew(struct drm_device *drm, struct drm_mode_object *object, u32 id)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);
	WRITE_ONCE(object->id, id);
	for (unsigned int i = 0; i < debug->n_watched; i++)
		if (debug->watched[i].object == object)
			debug->watched[i].author = (struct vckms_author) {};
}

/* Prints a line for each colour property of @object that a client has set. */
void vckms_authors_print(struct seq_file *file, struct drm_device *drm,
			 struct drm_mode_object *object)
{
	struct vckms_debug *debug = vckms_debug_of(drm);

	guard(spinlock)(&vckms_requests_of(drm)->lock);

	for (unsigned int i = 0; i < debug->n_watched; i++) {
		const struct vckms_watched *watched = &debug->watched[i];

		if (watched->object != vckms_proxy_of(object) || watched->object->id != object->id ||
		    !watched->author.process.pid)
			continue;
		seq_puts(file, " author");
		if (watched->row) {
			vckms_print_string(file, "property", watched->row->name);
			seq_printf(file, " default=%d", vckms_present_value(object, watched->row) ==
							vckms_default_value(object, watched->row));
		}
		vckms_print_process(file, &watched->author.process);
		seq_printf(file, " present=%d\n",
			   debug->master.master && watched->author.master == debug->master.master);
	}
}
