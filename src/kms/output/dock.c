// SPDX-License-Identifier: GPL-2.0
/*
 * Docks, whose connectors come and go on a running device as those of DisplayPort MST do.
 * The MST helpers would need a dock that answers on the AUX channel, so only the core's
 * dynamic connectors are used. link.c shares out the bandwidth.
 */

#include <linux/cleanup.h>

#include <drm/drm_managed.h>

#include "kms/kms.h"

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

/*
 * The core hands out the lowest free ID, which is often that of the port's last connector.
 * On a busy card it seldom is, and a client that keeps the old ID would pass here by luck.
 */
static int vckms_dock_renumber(struct vckms_device *device, struct drm_connector *connector)
{
	struct drm_mode_config *config = &device->drm.mode_config;
	int id = connector->base.id;

	guard(mutex)(&config->idr_mutex);

	if (id <= device->last_dock_id) {
		id = idr_alloc(&config->object_idr, NULL, device->last_dock_id + 1, 0, GFP_KERNEL);
		if (id < 0)
			return id;
		idr_remove(&config->object_idr, connector->base.id);
		connector->base.id = id;
	}
	device->last_dock_id = id;
	return 0;
}

static int vckms_dock_add(struct vckms_port *port)
{
	struct vckms_connector *connector = vckms_connector_create(port);
	char path[sizeof("mst:4294967295-4294967295")];
	int ret;

	if (IS_ERR(connector))
		return PTR_ERR(connector);
	port->connector = connector;
	vckms_connector_reuse_properties(&connector->base);

	snprintf(path, sizeof(path), "mst:%u-%u", port->dock->connector->base.base.id,
		 port->shared->number);
	ret = vckms_dock_renumber(port->device, &connector->base) ?:
	      drm_connector_set_path_property(&connector->base, path);
	if (!ret)
		vckms_authors_renew(&port->device->drm, &port->shared->object,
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
