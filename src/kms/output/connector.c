// SPDX-License-Identifier: GPL-2.0
/* Connectors: what a probe finds on them, and their atomic state. */

#include <linux/bitfield.h>
#include <linux/cleanup.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_edid.h>
#include <drm/drm_encoder.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>

#include "output.h"

/* The preferred mode of a monitor that has no EDID. */
#define VCKMS_FALLBACK_WIDTH	1024
#define VCKMS_FALLBACK_HEIGHT	768

/* The places in an EDID from which @port takes the range of variable refresh. */
static unsigned int vckms_vrr_sources(const struct vckms_port *port)
{
	unsigned int sources = port->signal.rules.vrr_sources;

	if (!port->signal.vrr || (sources && port->dock))
		return 0;
	if (!sources)
		return VCKMS_VRR_ANY_SOURCE;
	return sources & (vckms_is_hdmi(port->type) ? VCKMS_VRR_HDMI_SOURCES : ~(u32)VCKMS_VRR_HDMI_SOURCES);
}

/* Takes the range of variable refresh from an @edid, which may be NULL. */
static void vckms_connector_set_vrr(struct drm_connector *connector, const struct drm_edid *edid)
{
	const struct drm_property_blob *blob = edid ? connector->edid_blob_ptr : NULL;
	struct vckms_connector *own = to_vckms_connector(connector);
	unsigned int min_hz, max_hz;
	bool capable = blob && vckms_edid_refresh_range(blob->data, blob->length,
							vckms_vrr_sources(own->port), &min_hz, &max_hz);

	own->vrr = (struct vckms_range) {};
	drm_connector_set_vrr_capable_property(connector, capable);
	if (!capable)
		return;
	own->vrr = (struct vckms_range) { max(min_hz, VCKMS_MIN_REFRESH), max_hz };
	/* For debugfs. The core knows only one of the places in which an EDID has the range. */
	connector->display_info.monitor_range = (struct drm_monitor_range_info) { min_hz, max_hz };
}

/* As with MST, the connector that a dock is plugged into has no monitor of its own. */
static enum drm_connector_status vckms_connector_detect(struct drm_connector *connector, bool force)
{
	const struct vckms_port *port = vckms_port_of(connector);
	enum drm_connector_status status = vckms_port_status(port);

	if (port->has_dock || READ_ONCE(to_vckms_connector(connector)->gone))
		status = connector_status_disconnected;
	if (status == connector_status_disconnected) {
		vckms_connector_set_vrr(connector, NULL);
		to_vckms_connector(connector)->native.clock = 0;
	}
	if (vckms_port_subconnector(port))
		drm_object_property_set_value(&connector->base,
					      connector->dev->mode_config.dp_subconnector_property,
					      status == connector_status_connected ?
					      vckms_port_subconnector(port) - 1 :
					      DRM_MODE_SUBCONNECTOR_Unknown);
	return status;
}

static int vckms_connector_read_edid(void *context, u8 *buffer, unsigned int block, size_t size)
{
	const struct vckms_port *port = context;
	const struct vckms_monitor *monitor = &port->monitor;
	size_t offset = (size_t)block * EDID_LENGTH;

	if (READ_ONCE(port->failures.unreadable))
		return -EIO;
	if (offset + size > monitor->edid_size)
		return -ENODATA;
	memcpy(buffer, monitor->edid + offset, size);
	return 0;
}

static bool vckms_connector_add_mode(struct drm_connector *connector,
				     const struct drm_mode_modeinfo *info)
{
	struct drm_display_mode *mode = drm_mode_create(connector->dev);

	if (!mode)
		return false;
	mode->clock = info->clock;
	mode->hdisplay = info->hdisplay;
	mode->hsync_start = info->hsync_start;
	mode->hsync_end = info->hsync_end;
	mode->htotal = info->htotal;
	mode->hskew = info->hskew;
	mode->vdisplay = info->vdisplay;
	mode->vsync_start = info->vsync_start;
	mode->vsync_end = info->vsync_end;
	mode->vtotal = info->vtotal;
	mode->vscan = info->vscan;
	mode->type = info->type;
	mode->flags = info->flags & ~DRM_MODE_FLAG_PIC_AR_MASK;
	/* The uAPI numbers the ratios as HDMI does. */
	mode->picture_aspect_ratio = FIELD_GET(DRM_MODE_FLAG_PIC_AR_MASK, info->flags);
	drm_mode_set_name(mode);
	drm_mode_probed_add(connector, mode);
	return true;
}

static int vckms_connector_add_listed(struct drm_connector *connector)
{
	const struct vckms_monitor *monitor = &vckms_port_of(connector)->monitor;
	int count = 0;

	for (unsigned int i = 0; i < monitor->n_modes; i++)
		count += vckms_connector_add_mode(connector, &monitor->modes[i]);
	return count;
}

static int vckms_connector_add_edid_modes(struct drm_connector *connector)
{
	struct vckms_port *port = vckms_port_of(connector);
	enum vckms_input input = vckms_input_of(port->type);
	int count = drm_edid_connector_add_modes(connector);
	struct drm_mode_modeinfo info;
	struct drm_display_mode *mode;

	/* A real monitor has a link that is fast enough for its modes. */
	if (!vckms_edid_is_built_in(port->monitor.kind)) {
		port->clock = 0;
		list_for_each_entry(mode, &connector->probed_modes, head)
			port->clock = max_t(u32, port->clock, mode->clock);
		vckms_port_choose_link(port);
		return count;
	}

	for (unsigned int i = 0; vckms_edid_undeclared_mode(&port->monitor, input, i, &info); i++) {
		list_for_each_entry(mode, &connector->probed_modes, head)
			mode->type &= ~(info.type & DRM_MODE_TYPE_PREFERRED);
		count += vckms_connector_add_mode(connector, &info);
	}
	return count;
}

static int vckms_connector_add_modes(struct drm_connector *connector)
{
	struct vckms_port *port = vckms_port_of(connector);
	const struct vckms_monitor *monitor = &port->monitor;
	const struct drm_edid *edid;
	bool has_edid;
	int count;

	/* Read as over DDC, so that the core's EDID overrides work. */
	edid = drm_edid_read_custom(connector, vckms_connector_read_edid, port);
	has_edid = edid;
	drm_edid_connector_update(connector, edid);
	vckms_connector_set_vrr(connector, edid);
	drm_edid_free(edid);

	if (port->signal.non_desktop) {
		connector->display_info.non_desktop = true;
		drm_object_property_set_value(&connector->base,
					      connector->dev->mode_config.non_desktop_property, true);
	}

	/* The core then offers its own few modes, as it does for any driver. */
	if (!has_edid && READ_ONCE(port->failures.unreadable))
		return 0;

	if (monitor->size_mm.width || monitor->size_mm.height) {
		connector->display_info.width_mm = monitor->size_mm.width;
		connector->display_info.height_mm = monitor->size_mm.height;
	}

	/* A list says what a real card has offered, so the core must not thin it out. */
	connector->interlace_allowed = monitor->n_modes;
	connector->doublescan_allowed = monitor->n_modes;
	connector->ycbcr_420_allowed = monitor->n_modes || vckms_port_sends_420(port);
	if (monitor->n_modes)
		return vckms_connector_add_listed(connector);
	if (has_edid)
		return vckms_connector_add_edid_modes(connector);

	count = drm_add_modes_noedid(connector, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
	drm_set_preferred_mode(connector, VCKMS_FALLBACK_WIDTH, VCKMS_FALLBACK_HEIGHT);
	return count;
}

static int vckms_connector_get_modes(struct drm_connector *connector)
{
	int count = vckms_connector_add_modes(connector);

	vckms_fitter_find_native(connector);
	return count;
}

static enum drm_mode_status vckms_connector_mode_valid(struct drm_connector *connector,
						       const struct drm_display_mode *mode)
{
	const struct drm_mode_config *config = &connector->dev->mode_config;

	/* The console would take such a mode, and could not make or fill a framebuffer for it. */
	if (mode->hdisplay < max(config->min_width, VCKMS_MIN_MODE_SIZE))
		return MODE_BAD_HVALUE;
	if (mode->vdisplay < max(config->min_height, VCKMS_MIN_MODE_SIZE))
		return MODE_BAD_VVALUE;
	return vckms_link_mode_valid(connector, mode);
}

static const struct drm_connector_helper_funcs vckms_connector_helpers = {
	.atomic_best_encoder = vckms_routing_best_encoder,
	.get_modes = vckms_connector_get_modes,
	.mode_valid = vckms_connector_mode_valid,
};

static struct drm_connector_state *vckms_connector_create_state(struct drm_connector *connector)
{
	struct vckms_connector_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_connector_state_init(&state->base, connector);
	state->base.max_requested_bpc = vckms_port_of(connector)->signal.initial_bpc;
	vckms_inert_init_state(&state->inert, &vckms_port_of(connector)->inert);
	state->base.scaling_mode = vckms_fitter_initial_mode(vckms_port_of(connector));
	return &state->base;
}

VCKMS_DEFINE_STATE_HOOK(connector, vckms_connector_create_state);

static struct drm_connector_state *vckms_connector_duplicate_state(struct drm_connector *connector)
{
	struct vckms_connector_state *state =
		kmemdup(to_vckms_connector_state(connector->state), sizeof(*state), GFP_KERNEL);

	if (!state)
		return NULL;
	__drm_atomic_helper_connector_duplicate_state(connector, &state->base);
	vckms_inert_copy_state(&state->inert, &to_vckms_connector_state(connector->state)->inert);
	state->must_stay_lit = false;
	return &state->base;
}

static void vckms_connector_destroy_state(struct drm_connector *connector,
					  struct drm_connector_state *state)
{
	vckms_inert_destroy_state(&to_vckms_connector_state(state)->inert);
	__drm_atomic_helper_connector_destroy_state(state);
	kfree(to_vckms_connector_state(state));
}

static void vckms_connector_destroy(struct drm_connector *connector)
{
	/* A state with a CRTC holds a reference, which the device's cleanup has dropped for it. */
	if (connector->state)
		connector->state->crtc = NULL;

	/* The core would keep these blobs until the device goes. */
	drm_property_replace_blob(&connector->edid_blob_ptr, NULL);
	drm_property_replace_blob(&connector->path_blob_ptr, NULL);
	drm_property_replace_blob(&connector->tile_blob_ptr, NULL);
	drm_connector_cleanup(connector);
	kfree(to_vckms_connector(connector));
}

#define VCKMS_CONNECTOR_FUNCS						\
	.detect = vckms_connector_detect,				\
	.fill_modes = drm_helper_probe_single_connector_modes,		\
	VCKMS_STATE_HOOK(vckms_connector_create_state),			\
	.debugfs_init = vckms_protection_add_file,			\
	.atomic_set_property = vckms_connector_set_property,		\
	.atomic_get_property = vckms_connector_get_property,		\
	.atomic_duplicate_state = vckms_connector_duplicate_state,	\
	.atomic_destroy_state = vckms_connector_destroy_state

static const struct drm_connector_funcs vckms_connector_funcs = {
	VCKMS_CONNECTOR_FUNCS,
};

static const struct drm_connector_funcs vckms_dock_connector_funcs = {
	VCKMS_CONNECTOR_FUNCS,
	.destroy = vckms_connector_destroy,
};

/* Brings the status, EDID and modes that sysfs and clients see up to date. */
void vckms_connector_probe(struct vckms_connector *connector)
{
	struct drm_mode_config *config = &connector->base.dev->mode_config;

	guard(mutex)(&config->mutex);
	drm_helper_probe_single_connector_modes(&connector->base, config->max_width,
						config->max_height);
}

static struct vckms_connector *vckms_connector_alloc(struct drm_device *drm,
						     const struct vckms_port *port)
{
	struct vckms_connector *connector;
	int ret;

	connector = port->dock ? kzalloc_obj(*connector) :
				 drmm_kzalloc(drm, sizeof(*connector), GFP_KERNEL);
	if (!connector)
		return ERR_PTR(-ENOMEM);
	if (port->dock)
		ret = drm_connector_dynamic_init(drm, &connector->base, &vckms_dock_connector_funcs,
						 port->type, NULL);
	else
		ret = drmm_connector_init(drm, &connector->base, &vckms_connector_funcs, port->type,
					  NULL);
	if (ret && port->dock)
		kfree(connector);
	return ret ? ERR_PTR(ret) : connector;
}

/*
 * Makes a connector with its first state, but only the core's properties. One on a dock is not
 * in the core's list yet, and the caller has a reference to it. Any other goes with the device.
 */
struct vckms_connector *vckms_connector_create(struct vckms_port *port)
{
	struct drm_device *drm = &port->device->drm;
	struct vckms_connector *connector = vckms_connector_alloc(drm, port);
	struct drm_connector_state *state;
	struct drm_encoder *encoder;

	if (IS_ERR(connector))
		return connector;
	connector->port = port;
	drm_connector_helper_add(&connector->base, &vckms_connector_helpers);
	connector->base.polled = DRM_CONNECTOR_POLL_HPD;
	drm_for_each_encoder_mask(encoder, drm, port->possible_encoders)
		drm_connector_attach_encoder(&connector->base, encoder);

	state = vckms_connector_create_state(&connector->base);
	if (IS_ERR(state)) {
		if (port->dock)
			drm_connector_put(&connector->base);
		return ERR_CAST(state);
	}
	connector->base.state = state;
	return connector;
}
