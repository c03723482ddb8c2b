// SPDX-License-Identifier: GPL-2.0
/* Ports: plugging monitors in and out, and telling clients of it. */

#include <linux/cleanup.h>

#include <drm/drm_client_event.h>
#include <drm/drm_managed.h>
#include <drm/drm_sysfs.h>

#include "output.h"

static void vckms_monitor_free(const struct vckms_monitor *monitor)
{
	kfree(monitor->edid);
	kfree(monitor->modes);
}

struct vckms_socket vckms_port_socket(const struct vckms_port *port)
{
	return (struct vckms_socket){ port->type, &port->signal, port->has_dock, port->dock };
}

/* Copies a monitor for @port. A built-in one gets the bytes of its EDID here. */
static int vckms_monitor_copy(const struct vckms_port *port, struct vckms_monitor *to,
			      const struct vckms_monitor *monitor)
{
	struct vckms_monitor copy = *monitor;

	if (vckms_edid_is_built_in(monitor->kind)) {
		u8 *edid = kmalloc(VCKMS_BUILT_EDID_SIZE, GFP_KERNEL);

		if (!edid)
			return -ENOMEM;
		copy.edid_size = vckms_edid_build(edid, monitor->kind, vckms_input_of(port->type),
						  &monitor->preferred, monitor->serial);
		copy.edid = edid;
	} else if (monitor->edid) {
		copy.edid = kmemdup(monitor->edid, monitor->edid_size, GFP_KERNEL);
	}
	if (monitor->modes)
		copy.modes = kmemdup_array(monitor->modes, monitor->n_modes, sizeof(*copy.modes),
					   GFP_KERNEL);
	if ((monitor->edid && !copy.edid) || (monitor->modes && !copy.modes)) {
		vckms_monitor_free(&copy);
		return -ENOMEM;
	}
	*to = copy;
	return 0;
}

/* Whether the monitor or the dock is there, with injected failures taken into account. */
enum drm_connector_status vckms_port_status(const struct vckms_port *port)
{
	if (READ_ONCE(port->failures.away) || READ_ONCE(port->failures.unnoticed))
		return connector_status_disconnected;
	return port->monitor.status;
}

/* Chooses the link for the port's clock, and that of its dock for the fastest of the ports. */
void vckms_port_choose_link(struct vckms_port *port)
{
	struct vckms_port *each;
	u32 clock = port->clock;

	drm_modeset_lock_assert_held(&port->device->drm.mode_config.connection_mutex);

	vckms_for_each_port(each, port->device)
		if (each->dock == port)
			clock = max(clock, each->clock);
	port->link = port->failures.fallback ?:
		     vckms_link_choose(vckms_port_socket(port), &port->monitor, clock);
	if (port->dock)
		vckms_port_choose_link(port->dock);
}

static void vckms_port_train(struct vckms_port *port)
{
	struct drm_modeset_lock *lock = &port->device->drm.mode_config.connection_mutex;
	const struct vckms_monitor *monitor = &port->monitor;

	drm_modeset_lock(lock, NULL);
	/* Only a probe finds the modes of a user's EDID. */
	if (monitor->kind != VCKMS_EDID_CUSTOM || monitor->n_modes)
		port->clock = vckms_link_asked_clock(vckms_port_socket(port), monitor);
	port->listed_clock = port->signal.real_link && monitor->n_modes ? port->clock : 0;
	vckms_port_choose_link(port);
	drm_modeset_unlock(lock);
}

/*
 * Acts on a change of the monitor or of its failures, and sends a hotplug event. This fails
 * only if a dock has come and its connectors cannot be made.
 */
int vckms_port_changed(struct vckms_port *port)
{
	enum vckms_link shared = vckms_shared_link(port);
	struct drm_device *drm = &port->device->drm;
	struct vckms_port *each;
	int ret;

	lockdep_assert_held(&port->device->plug_lock);

	vckms_port_train(port);
	ret = port->has_dock ? vckms_dock_update(port) : 0;
	if (ret || !port->connector)
		return ret;

	/*
	 * The console probes too, and prunes every mode that is larger than its framebuffer.
	 * It goes first, so that the list is whole again when userspace hears of the change.
	 */
	drm_client_dev_hotplug(drm);
	vckms_connector_probe(port->connector);
	vckms_for_each_port(each, port->device)
		if (each == port || each->dock == port)
			vckms_protection_restart(each);
	/* A monitor that has changed its dock's link has changed the modes of all the ports. */
	if (shared != vckms_shared_link(port))
		port = port->dock;
	vckms_for_each_port(each, port->device)
		if (each->connector && each->dock == port)
			vckms_connector_probe(each->connector);

	/* An event that names a connector would have clients look at that one alone. */
	if (port->has_dock)
		drm_sysfs_hotplug_event(drm);
	else
		drm_sysfs_connector_hotplug_event(&port->connector->base);
	return 0;
}

static void vckms_port_swap(struct vckms_port *port, struct vckms_monitor *monitor,
			    enum vckms_link *fallback)
{
	guard(mutex)(&port->device->drm.mode_config.mutex);
	swap(port->monitor, *monitor);
	swap(port->failures.fallback, *fallback);
}

/* An unplugged monitor may keep modes that its link cannot carry, but gets no new ones. */
static int vckms_port_check_modes(const struct vckms_port *port, const struct vckms_monitor *monitor,
				  char *reason)
{
	struct vckms_socket socket = vckms_port_socket(port);

	if (monitor->status == connector_status_disconnected &&
	    vckms_link_asked_clock(socket, monitor) == vckms_link_asked_clock(socket, &port->monitor))
		return 0;
	return vckms_link_check_modes(socket, monitor, reason);
}

/* A link that has fallen back is trained anew for any new monitor or cable. */
int vckms_port_set_monitor(struct vckms_port *port, const struct vckms_monitor *monitor,
			   char *reason)
{
	enum vckms_link fallback = VCKMS_LINK_AUTO;
	struct vckms_monitor other;
	int ret;

	guard(mutex)(&port->device->plug_lock);

	ret = (port->has_dock ? vckms_link_check_dock(monitor->link, reason) : 0) ?:
	      vckms_port_check_modes(port, monitor, reason) ?:
	      vckms_monitor_copy(port, &other, monitor);
	if (ret)
		return ret;

	WRITE_ONCE(port->failures.unnoticed, false);
	vckms_port_swap(port, &other, &fallback);
	ret = vckms_port_changed(port);
	if (ret) {
		vckms_port_swap(port, &other, &fallback);
		vckms_port_train(port);
	}
	if (ret == -ENOSPC)
		vckms_config_refuse(reason,
			"DRM allows %u connectors, and those of the dock's last time are still in use",
			VCKMS_MAX_OBJECTS);
	vckms_monitor_free(&other);
	return ret;
}

static void vckms_port_release(struct drm_device *drm, void *data)
{
	struct vckms_port *port = data;

	if (port->dock && port->connector)
		drm_connector_put(&port->connector->base);
	vckms_monitor_free(&port->monitor);
}

/*
 * The encoders of the configuration must exist. The core may free the connector of a dock's
 * port after the port itself, so freeing a connector must not look at its port.
 */
int vckms_port_create(struct vckms_device *device, const struct vckms_config *config,
		      unsigned int index)
{
	const struct vckms_connector_config *connector = &config->connectors[index];
	struct vckms_port *port = drmm_kzalloc(&device->drm, sizeof(*port), GFP_KERNEL);
	struct vckms_connector *made;
	int ret;

	if (!port)
		return -ENOMEM;
	port->device = device;
	port->type = connector->type;
	port->possible_encoders = connector->possible_encoders;
	port->signal = connector->signal;
	port->orientation = connector->monitor.orientation;
	port->has_dock = vckms_config_has_dock(config, index);
	vckms_protection_init(port);
	device->ports[index] = port;

	ret = drmm_add_action(&device->drm, vckms_port_release, port) ?:
	      vckms_inert_create(&port->inert, &device->drm, config->inert[VCKMS_CONNECTORS][index]) ?:
	      vckms_monitor_copy(port, &port->monitor, &connector->monitor);
	if (ret || connector->dock)
		return ret;

	made = vckms_connector_create(port);
	if (IS_ERR(made))
		return PTR_ERR(made);
	port->connector = made;
	return vckms_connector_add_properties(&made->base);
}

/* Comes once all ports exist and before the device is registered: plugs in docks, and probes. */
int vckms_ports_start(struct vckms_device *device, const struct vckms_config *config)
{
	struct vckms_port *port;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < config->n_connectors; i++)
		if (config->connectors[i].dock)
			ret = vckms_dock_port_init(device->ports[i],
						   device->ports[config->connectors[i].dock - 1]);

	guard(mutex)(&device->plug_lock);

	vckms_for_each_port(port, device) {
		vckms_port_train(port);
		if (!ret && port->has_dock)
			ret = vckms_dock_update(port);
	}
	vckms_for_each_port(port, device)
		if (!ret && port->connector)
			vckms_connector_probe(port->connector);
	return ret;
}
