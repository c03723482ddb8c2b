// SPDX-License-Identifier: GPL-2.0
/*
 * Docks, whose connectors come and go on a running device as those of DisplayPort MST do.
 * The MST helpers would need a dock that answers on the AUX channel, so only the core's
 * dynamic connectors are used. The streams of the ports share the time slots of the dock's link.
 */

#include <linux/cleanup.h>

#include <drm/drm_managed.h>

#include "output.h"

/* Makes @port the next port of @dock. The device must not be registered yet. */
int vckms_dock_port_init(struct vckms_port *port, struct vckms_port *dock)
{
	struct vckms_connector *model;
	struct vckms_port *other;
	int ret;

	port->shared = drmm_kzalloc(&port->device->drm, sizeof(*port->shared), GFP_KERNEL);
	if (!port->shared)
		return -ENOMEM;
	port->dock = dock;
	vckms_for_each_port(other, port->device)
		port->shared->number += other->dock == dock;

	model = vckms_connector_create(port);
	if (IS_ERR(model))
		return PTR_ERR(model);
	ret = vckms_connector_add_properties(&model->base);
	if (!ret)
		vckms_connector_save_properties(&model->base);
	drm_connector_put(&model->base);
	return ret;
}

static int vckms_dock_add(struct vckms_port *port)
{
	struct vckms_connector *connector = vckms_connector_create(port);
	struct drm_device *drm = &port->device->drm;
	char path[sizeof("mst:4294967295-4294967295")];
	int ret;

	if (IS_ERR(connector))
		return PTR_ERR(connector);
	port->connector = connector;
	vckms_connector_reuse_properties(&connector->base);

	snprintf(path, sizeof(path), "mst:%u-%u", port->dock->connector->base.base.id,
		 port->shared->number);
	ret = drm_connector_set_path_property(&connector->base, path);
	if (!ret)
		vckms_requests_of(drm)->hooks->connector_replaced(drm, &port->shared->proxy,
								  connector->base.base.id);
	return ret;
}

/* A CRTC that drives the connector stays on, until a client or the console switches it off. */
static void vckms_dock_remove(struct vckms_port *port)
{
	struct vckms_connector *connector = port->connector;

	port->connector = NULL;
	WRITE_ONCE(connector->gone, true);
	if (connector->base.registration_state == DRM_CONNECTOR_REGISTERED) {
		drm_connector_unregister(&connector->base);
		/* If sysfs has forced it on, a probe would never ask the driver. */
		scoped_guard(mutex, &port->device->drm.mode_config.mutex)
			connector->base.force = DRM_FORCE_UNSPECIFIED;
		vckms_connector_probe(connector);
	}
	drm_connector_put(&connector->base);
}

/* Gives the ports of a dock their connectors, all or none, or takes them away. */
int vckms_dock_update(struct vckms_port *dock)
{
	bool docked = vckms_port_status(dock) == connector_status_connected;
	struct vckms_port *port;
	bool is_new = false;
	int ret = 0;

	lockdep_assert_held(&dock->device->plug_lock);

	vckms_for_each_port(port, dock->device) {
		if (docked && !ret && port->dock == dock && !port->connector) {
			ret = vckms_dock_add(port);
			is_new = true;
		}
	}
	vckms_for_each_port(port, dock->device)
		if (is_new && !ret && port->dock == dock)
			ret = drm_connector_dynamic_register(&port->connector->base);

	vckms_for_each_port(port, dock->device)
		if ((ret || !docked) && port->dock == dock && port->connector)
			vckms_dock_remove(port);
	return ret;
}

/* The helpers would refuse this next, without a word. It must come before the driver adds any. */
int vckms_docks_refuse_gone(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i)
		if (vckms_port_of(connector) && READ_ONCE(to_vckms_connector(connector)->gone) &&
		    new->crtc && drm_atomic_get_new_crtc_state(state, new->crtc)->active)
			return vckms_refuse(state->dev, -EINVAL,
					    "%s has gone with its dock, so a commit that names it must switch it or CRTC %u off.",
					    vckms_object_name(&connector->base).text,
					    new->crtc->base.id);
	return 0;
}

/* The link whose time slots @port shares with the others of its dock; or VCKMS_LINK_NONE. */
enum vckms_link vckms_shared_link(const struct vckms_port *port)
{
	return port->dock && vckms_link_is_displayport(port->dock->link) ? port->dock->link :
									   VCKMS_LINK_NONE;
}

/* How many time slots a stream of @port takes of its dock's link, as that is now. */
unsigned int vckms_stream_slots(const struct vckms_port *port, const struct vckms_stream *stream)
{
	enum vckms_link shared = vckms_shared_link(port);
	unsigned int slots;

	if (shared == VCKMS_LINK_NONE)
		return 0;
	slots = vckms_link_slots_for(shared, stream->dock_load);
	return port->signal.rules.dock_aligns_slots ? ALIGN(slots, 4 / vckms_link_lanes(shared)) : slots;
}

static bool vckms_is_on_dock(struct drm_connector *connector, const struct vckms_port *dock)
{
	const struct vckms_port *port = vckms_port_of(connector);

	return port && port->dock == dock && !READ_ONCE(to_vckms_connector(connector)->gone);
}

static unsigned int vckms_dock_slots_used(struct drm_atomic_commit *state, struct vckms_port *dock)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	unsigned int slots = 0;

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		struct drm_connector_state *next = vckms_connector_next_state(state, connector);

		if (vckms_is_on_dock(connector, dock))
			slots += vckms_stream_slots(vckms_port_of(connector),
						    &to_vckms_connector_state(next)->stream);
	}
	drm_connector_list_iter_end(&iter);
	return slots;
}

/* Adds to a commit the running streams of a dock that give up depth for others. */
static int vckms_dock_add_running(struct drm_atomic_commit *state, struct vckms_port *dock)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	int ret = 0;

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter)
		if (!ret && vckms_is_on_dock(connector, dock) && connector->state->crtc &&
		    vckms_port_of(connector)->signal.rules.dock_lowers_running)
			ret = PTR_ERR_OR_ZERO(drm_atomic_get_connector_state(state, connector));
	drm_connector_list_iter_end(&iter);
	return ret;
}

/* Makes the deepest of the streams on a dock that can give up depth one step shallower. */
static bool vckms_dock_lower_one(struct drm_atomic_commit *state, struct vckms_port *dock)
{
	struct vckms_stream *deepest = NULL, result;
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i) {
		const struct vckms_link_rules *rules;
		const struct drm_display_mode *mode;
		struct vckms_stream *stream, lower;

		if (!new->crtc || !vckms_is_on_dock(connector, dock))
			continue;
		rules = &vckms_port_of(connector)->signal.rules;
		if (rules->dock_full_depth ||
		    !(rules->dock_lowers_running || vckms_mode_to_negotiate(state, new)))
			continue;

		stream = &to_vckms_connector_state(new)->stream;
		lower = *stream;
		mode = &drm_atomic_get_new_crtc_state(state, new->crtc)->mode;
		if (stream->link != VCKMS_LINK_NONE && (!deepest || stream->bpc > deepest->bpc) &&
		    vckms_stream_lower(connector, vckms_fitter_timing(new, mode), &lower)) {
			deepest = stream;
			result = lower;
		}
	}
	if (deepest)
		*deepest = result;
	return deepest;
}

/* Makes room on its dock for the stream that a commit has negotiated for a connector. */
static int vckms_dock_share(struct drm_atomic_commit *state, struct drm_connector_state *new)
{
	struct vckms_port *port = vckms_port_of(new->connector), *dock = port->dock;
	unsigned int slots = vckms_link_slots(dock->link), used;
	int ret;

	if (vckms_dock_slots_used(state, dock) <= slots)
		return 0;
	ret = vckms_dock_add_running(state, dock);
	if (ret)
		return ret;

	do {
		used = vckms_dock_slots_used(state, dock);
	} while (used > slots && vckms_dock_lower_one(state, dock));

	if (used <= slots || to_vckms_connector_state(new)->must_stay_lit)
		return 0;
	return vckms_refuse(state->dev, -ENOSPC,
			    "%s does not fit on its dock: %s, the dock's monitors need %u time slots, but %s has %u.",
			    vckms_object_name(&new->connector->base).text,
			    port->signal.rules.dock_full_depth ?
			    "at the depth that \"max bpc\" allows" : "even at its lowest depth",
			    used, vckms_link_names[dock->link], slots);
}

/* Comes once a commit has negotiated each of its streams by itself. */
int vckms_docks_share(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i, ret = 0;

	for_each_new_connector_in_state(state, connector, new, i)
		if (!ret && vckms_mode_to_negotiate(state, new) && vckms_port_of(connector)->dock)
			ret = vckms_dock_share(state, new);
	return ret;
}
