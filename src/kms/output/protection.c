// SPDX-License-Identifier: GPL-2.0
/*
 * Content Protection, as a client sees HDCP. Nothing is encrypted.
 *
 * A client sets the property to Desired. Some time after the monitor is lit, the driver makes it
 * Enabled and sends a uevent. If the monitor or its link changes, it falls back to Desired with
 * another uevent, and the driver tries again. A client's own modeset takes it back without one.
 *
 * The core's helpers for this are in drm_display_helper, which only other drivers can select.
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include <drm/drm_sysfs.h>

#include "output.h"

/* Authentication takes long enough that no client can count on it being over with the commit. */
#define VCKMS_AUTHENTICATION_MS 100

int vckms_protection_add_properties(struct drm_connector *connector)
{
	static const struct drm_prop_enum_list states[] = {
		{ DRM_MODE_CONTENT_PROTECTION_UNDESIRED, "Undesired" },
		{ DRM_MODE_CONTENT_PROTECTION_DESIRED, "Desired" },
		{ DRM_MODE_CONTENT_PROTECTION_ENABLED, "Enabled" },
	}, types[] = { { 0, "HDCP Type0" }, { 1, "HDCP Type1" } };
	enum vckms_hdcp version = vckms_port_of(connector)->signal.content_protection;
	struct drm_mode_config *config = &connector->dev->mode_config;
	int ret = 0;

	if (version >= VCKMS_HDCP_1)
		ret = vckms_connector_attach_enum(connector, &config->content_protection_property, 0,
						  "Content Protection", states, ARRAY_SIZE(states));
	if (!ret && version >= VCKMS_HDCP_2)
		ret = vckms_connector_attach_enum(connector, &config->hdcp_content_type_property, 0,
						  "HDCP Content Type", types, ARRAY_SIZE(types));
	return ret;
}

/* No property tells which versions a monitor has. IGT reads that from this file, as amdgpu has it. */
static int vckms_sink_capability_show(struct seq_file *file, void *unused)
{
	struct drm_connector *connector = file->private;
	const struct vckms_port *port = vckms_port_of(connector);
	const char *versions = port->signal.content_protection == VCKMS_HDCP_2 ? "HDCP1.4 HDCP2.2" :
										 "HDCP1.4";

	if (READ_ONCE(connector->status) != connector_status_connected)
		return -ENODEV;
	seq_printf(file, "%s:%u HDCP version: %s\n", connector->name, connector->base.id,
		   READ_ONCE(port->failures.no_hdcp) ? "None" : versions);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(vckms_sink_capability);

void vckms_protection_add_file(struct drm_connector *connector, struct dentry *directory)
{
	if (vckms_port_of(connector)->signal.content_protection)
		debugfs_create_file("hdcp_sink_capability", 0400, directory, connector,
				    &vckms_sink_capability_fops);
}

static bool vckms_can_protect(const struct vckms_port *port)
{
	const struct drm_connector_state *state = port->connector->base.state;

	return to_vckms_connector_state(state)->wants_hdcp &&
	       state->link_status == DRM_LINK_STATUS_GOOD && !port->failures.no_hdcp &&
	       vckms_port_status(port) != connector_status_disconnected;
}

/*
 * Moves the property of a port's connector between Desired and Enabled, and tells clients.
 * Returns whether the monitor can be protected.
 */
static bool vckms_protection_set(struct vckms_port *port, bool enable)
{
	struct drm_mode_config *config = &port->device->drm.mode_config;
	struct drm_connector_state *state;
	bool possible, changes;

	lockdep_assert_held(&port->device->plug_lock);

	if (!port->connector)
		return false;
	drm_modeset_lock(&config->connection_mutex, NULL);
	state = port->connector->base.state;
	possible = vckms_can_protect(port);
	enable &= possible;
	changes = enable != (state->content_protection == DRM_MODE_CONTENT_PROTECTION_ENABLED);
	if (changes)
		state->content_protection = enable ? DRM_MODE_CONTENT_PROTECTION_ENABLED :
						     DRM_MODE_CONTENT_PROTECTION_DESIRED;
	drm_modeset_unlock(&config->connection_mutex);

	if (changes)
		drm_sysfs_connector_property_event(&port->connector->base,
						   config->content_protection_property);
	return possible;
}

static void vckms_authenticate(struct work_struct *work)
{
	struct vckms_port *port = container_of(work, struct vckms_port, authentication.work);

	guard(mutex)(&port->device->plug_lock);
	vckms_protection_set(port, true);
}

void vckms_protection_init(struct vckms_port *port)
{
	INIT_DELAYED_WORK(&port->authentication, vckms_authenticate);
}

/* A client that commits every frame must not put the result off for ever. */
static void vckms_protection_begin(struct vckms_port *port)
{
	queue_delayed_work(system_freezable_wq, &port->authentication,
			   msecs_to_jiffies(VCKMS_AUTHENTICATION_MS));
}

/* Comes after a change of a port's monitor or link. */
void vckms_protection_restart(struct vckms_port *port)
{
	if (port->signal.content_protection && vckms_protection_set(port, false))
		vckms_protection_begin(port);
}

void vckms_protection_check(struct drm_atomic_commit *state, const struct drm_connector_state *old,
			    struct drm_connector_state *new)
{
	const struct drm_crtc_state *crtc_state =
		new->crtc ? drm_atomic_get_new_crtc_state(state, new->crtc) : NULL;

	to_vckms_connector_state(new)->wants_hdcp = crtc_state && crtc_state->active &&
		new->content_protection != DRM_MODE_CONTENT_PROTECTION_UNDESIRED;
	if (old->content_protection != DRM_MODE_CONTENT_PROTECTION_ENABLED ||
	    new->content_protection == DRM_MODE_CONTENT_PROTECTION_UNDESIRED)
		return;

	/* A client cannot write Enabled, so one that repeats Desired keeps what it has. */
	if (!crtc_state || drm_atomic_crtc_needs_modeset(crtc_state) ||
	    old->hdcp_content_type != new->hdcp_content_type)
		new->content_protection = DRM_MODE_CONTENT_PROTECTION_DESIRED;
	else
		new->content_protection = DRM_MODE_CONTENT_PROTECTION_ENABLED;
}

/* Comes in the tail of a commit, once its CRTCs are on. */
void vckms_protection_commit(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i)
		if (vckms_port_of(connector) && to_vckms_connector_state(new)->wants_hdcp)
			vckms_protection_begin(vckms_port_of(connector));
}
