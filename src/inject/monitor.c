// SPDX-License-Identifier: GPL-2.0
/* Monitors and docks that fail on demand: bad links, dropouts, unreadable EDIDs and the like. */

#include <linux/cleanup.h>

#include <drm/drm_drv.h>

#include "inject.h"

/* Enters an event of the port's monitor in the log. */
static void vckms_port_log(struct vckms_port *port, const char *event, const char *failure)
{
	struct vckms_name name = { "A port of an unplugged dock" };
	struct drm_device *drm = &port->device->drm;
	char sentence[VCKMS_CAUSE_SIZE];

	if (port->connector)
		name = vckms_object_name(&port->connector->base.base);
	snprintf(sentence, sizeof(sentence), "%s: %s, because %s was injected.", name.text, event,
		 failure);
	vckms_requests_of(drm)->hooks->event_injected(drm, sentence);
}

static void vckms_port_schedule(struct vckms_port *port, u32 ms)
{
	mod_delayed_work(system_freezable_wq, &port->failures.work, msecs_to_jiffies(ms));
}

/* Unplugs the monitor or plugs it in again. The last event of a cycle is always a return. */
static void vckms_port_next_event(struct vckms_port *port)
{
	struct vckms_port_failures *failures = &port->failures;
	struct vckms_failure cycle;
	bool away;

	guard(mutex)(&port->device->plug_lock);

	scoped_guard(spinlock, &port->device->failures->lock) {
		if (!failures->events)
			return;
		away = --failures->events % 2;
		cycle = failures->cycle;
	}
	WRITE_ONCE(failures->away, away);
	vckms_port_log(port, away ? "what is plugged in went away" : "what is plugged in came back",
		       cycle.kind == VCKMS_FAIL_DROPOUT ? "dropout" : "hotplug-burst");
	/* A dock for whose connectors there is no room stays away until its next change. */
	vckms_port_changed(port);

	guard(spinlock)(&port->device->failures->lock);
	if (failures->events && !delayed_work_pending(&failures->work))
		vckms_port_schedule(port, cycle.ms);
}

static void vckms_port_work(struct work_struct *work)
{
	struct vckms_port *port = container_of(work, struct vckms_port, failures.work.work);
	int cookie;

	if (!drm_dev_enter(&port->device->drm, &cookie))
		return;
	vckms_port_next_event(port);
	drm_dev_exit(cookie);
}

void vckms_port_failures_init(struct vckms_port *port)
{
	INIT_DELAYED_WORK(&port->failures.work, vckms_port_work);
}

static void vckms_port_begin_dropout(struct vckms_port *port)
{
	struct vckms_port_failures *failures = &port->failures;

	guard(spinlock)(&port->device->failures->lock);

	if (!failures->dropout.count || failures->events)
		return;
	failures->dropout.count--;
	failures->cycle = failures->dropout;
	failures->events = 2;
	vckms_port_schedule(port, failures->cycle.after);
}

/* Starts the armed dropouts of the monitors that a client's modeset has lit, and of their docks. */
void vckms_port_failures_after_commit(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i) {
		struct vckms_port *port = vckms_port_of(connector);
		const struct drm_crtc_state *crtc_state;

		if (!port || !new->crtc)
			continue;
		crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);
		if (!crtc_state->active || !drm_atomic_crtc_needs_modeset(crtc_state) ||
		    !vckms_request_is_from_client(state->dev))
			continue;
		vckms_port_begin_dropout(port);
		if (port->dock)
			vckms_port_begin_dropout(port->dock);
	}
}

static void vckms_connector_fail_link(struct drm_connector *connector)
{
	struct drm_modeset_lock *lock = &connector->dev->mode_config.connection_mutex;

	drm_connector_set_link_status_property(connector, DRM_MODE_LINK_STATUS_BAD);

	drm_modeset_lock(lock, NULL);
	if (connector->state->crtc && connector->state->link_status == DRM_LINK_STATUS_BAD)
		WRITE_ONCE(to_vckms_crtc(connector->state->crtc)->link_bad, true);
	drm_modeset_unlock(lock);
}

/* The link of a dock fails for all of its ports. */
static int vckms_port_fail_link(struct vckms_port *port, enum vckms_link fallback)
{
	struct vckms_port *each;

	if (fallback)
		port->failures.fallback = fallback;
	vckms_for_each_port(each, port->device)
		if (each->connector && (port->has_dock ? each->dock == port : each == port))
			vckms_connector_fail_link(&each->connector->base);
	vckms_port_log(port, "the link went bad", "bad-link");
	return vckms_port_changed(port);
}

static int vckms_port_clear(struct vckms_port *port)
{
	struct vckms_port_failures *failures = &port->failures;

	scoped_guard(spinlock, &port->device->failures->lock) {
		failures->dropout.count = 0;
		failures->events = 0;
	}
	if (!failures->away && !failures->unreadable && !failures->unnoticed && !failures->no_hdcp &&
	    !failures->fallback)
		return 0;

	WRITE_ONCE(failures->away, false);
	WRITE_ONCE(failures->unreadable, false);
	WRITE_ONCE(failures->unnoticed, false);
	WRITE_ONCE(failures->no_hdcp, false);
	failures->fallback = VCKMS_LINK_AUTO;
	vckms_port_log(port, "its failures ended", "clear");
	vckms_port_changed(port);
	return 0;
}

int vckms_port_inject(struct vckms_port *port, const struct vckms_failure *failure,
		      char *reason)
{
	struct vckms_port_failures *failures = &port->failures;
	bool plugged;
	int ret;

	guard(mutex)(&port->device->plug_lock);

	plugged = port->connector && vckms_port_status(port) != connector_status_disconnected;
	ret = vckms_failure_check(failure, vckms_port_socket(port), plugged, reason);
	if (ret)
		return ret;

	if (failure->kind == VCKMS_FAIL_CLEAR)
		return vckms_port_clear(port);
	if (failure->kind == VCKMS_FAIL_BAD_LINK)
		return vckms_port_fail_link(port, failure->link);
	if (failure->kind == VCKMS_FAIL_UNREADABLE_EDID) {
		WRITE_ONCE(failures->unreadable, true);
		vckms_port_log(port, "the EDID can no longer be read", "unreadable-edid");
		return vckms_port_changed(port);
	}
	if (failure->kind == VCKMS_FAIL_SILENT_UNPLUG) {
		WRITE_ONCE(failures->unnoticed, true);
		vckms_port_log(port, "the monitor went away without a hotplug event", "silent-unplug");
		vckms_protection_restart(port);
		return 0;
	}
	if (failure->kind == VCKMS_FAIL_NO_HDCP) {
		WRITE_ONCE(failures->no_hdcp, true);
		vckms_port_log(port, "HDCP can no longer be enabled", "no-hdcp");
		vckms_protection_restart(port);
		return 0;
	}

	guard(spinlock)(&port->device->failures->lock);

	if (failure->kind == VCKMS_FAIL_DROPOUT) {
		failures->dropout = *failure;
	} else {
		failures->cycle = *failure;
		failures->events = 2 * failure->count + failures->away;
		vckms_port_schedule(port, 0);
	}
	return 0;
}

void vckms_port_failures_print(struct vckms_port *port, struct vckms_printer *out)
{
	struct vckms_port_failures *failures = &port->failures;
	struct vckms_failure link = { .kind = VCKMS_FAIL_BAD_LINK };
	struct vckms_failure cycle;

	guard(mutex)(&port->device->plug_lock);
	guard(spinlock)(&port->device->failures->lock);

	link.link = failures->fallback;
	link.count = link.link != VCKMS_LINK_AUTO;
	cycle = failures->cycle;
	cycle.count = DIV_ROUND_UP(failures->events, 2);

	vckms_print_armed(&link, out);
	vckms_print_armed(&(struct vckms_failure) { VCKMS_FAIL_UNREADABLE_EDID, failures->unreadable }, out);
	vckms_print_armed(&(struct vckms_failure) { VCKMS_FAIL_SILENT_UNPLUG, failures->unnoticed }, out);
	vckms_print_armed(&(struct vckms_failure) { VCKMS_FAIL_NO_HDCP, failures->no_hdcp }, out);
	vckms_print_armed(&cycle, out);
	vckms_print_armed(&failures->dropout, out);
}
