// SPDX-License-Identifier: GPL-2.0
/* Connectors, and the monitors on them. */

#include <linux/cleanup.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_client_event.h>
#include <drm/drm_edid.h>
#include <drm/drm_encoder.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_sysfs.h>

#include "kms.h"

/* The preferred mode of a monitor that has no EDID. */
#define VCKMS_FALLBACK_WIDTH	1024
#define VCKMS_FALLBACK_HEIGHT	768

static enum drm_connector_status vckms_connector_detect(struct drm_connector *connector, bool force)
{
	return to_vckms_connector(connector)->monitor.status;
}

static int vckms_connector_read_edid(void *context, u8 *buffer, unsigned int block, size_t size)
{
	const struct vckms_monitor *monitor = context;
	size_t offset = (size_t)block * EDID_LENGTH;

	if (offset + size > monitor->edid_size)
		return -ENODATA;
	memcpy(buffer, monitor->edid + offset, size);
	return 0;
}

static int vckms_connector_get_modes(struct drm_connector *connector)
{
	const struct drm_edid *edid;
	int count;

	/* Read as over DDC, so that the core's EDID overrides work. */
	edid = drm_edid_read_custom(connector, vckms_connector_read_edid,
				    &to_vckms_connector(connector)->monitor);
	drm_edid_connector_update(connector, edid);
	if (edid) {
		drm_edid_free(edid);
		return drm_edid_connector_add_modes(connector);
	}

	count = drm_add_modes_noedid(connector, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
	drm_set_preferred_mode(connector, VCKMS_FALLBACK_WIDTH, VCKMS_FALLBACK_HEIGHT);
	return count;
}

static const struct drm_connector_helper_funcs vckms_connector_helpers = {
	.atomic_best_encoder = vckms_routing_best_encoder,
	.get_modes = vckms_connector_get_modes,
};

/* The default of "max bpc", and the link depth of a connector that lacks the property. */
unsigned int vckms_connector_first_bpc(struct drm_connector *connector)
{
	const struct vckms_hdr_caps *hdr = to_vckms_connector(connector)->hdr;

	return hdr ? hdr->first_bpc : VCKMS_MIN_BPC;
}

static struct drm_connector_state *vckms_connector_create_state(struct drm_connector *connector)
{
	struct drm_connector_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_connector_state_init(state, connector);
	state->max_requested_bpc = vckms_connector_first_bpc(connector);
	return state;
}

VCKMS_DEFINE_STATE_HOOK(connector, vckms_connector_create_state);

static const struct drm_connector_funcs vckms_connector_funcs = {
	.detect = vckms_connector_detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	VCKMS_STATE_HOOK(vckms_connector_create_state),
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};

/* Brings the status, EDID and modes that sysfs and clients see up to date. */
void vckms_connector_probe(struct vckms_connector *connector)
{
	guard(mutex)(&connector->base.dev->mode_config.mutex);

	drm_helper_probe_single_connector_modes(&connector->base, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
}

static int vckms_connector_plug(struct vckms_connector *connector,
				const struct vckms_monitor *monitor)
{
	const u8 *edid = NULL;

	if (monitor->edid) {
		edid = kmemdup(monitor->edid, monitor->edid_size, GFP_KERNEL);
		if (!edid)
			return -ENOMEM;
	}

	guard(mutex)(&connector->base.dev->mode_config.mutex);
	kfree(connector->monitor.edid);
	connector->monitor = (struct vckms_monitor) {
		.status = monitor->status,
		.edid = edid,
		.edid_size = edid ? monitor->edid_size : 0,
	};
	return 0;
}

int vckms_connector_set_monitor(struct vckms_connector *connector,
				const struct vckms_monitor *monitor)
{
	int ret = vckms_connector_plug(connector, monitor);

	if (ret)
		return ret;

	/*
	 * The console probes too, and prunes every mode that is larger than its framebuffer.
	 * It goes first, so that the list is whole again when userspace hears of the change.
	 */
	drm_client_dev_hotplug(connector->base.dev);
	vckms_connector_probe(connector);
	drm_sysfs_connector_hotplug_event(&connector->base);
	return 0;
}

static void vckms_connector_release(struct drm_device *drm, void *connector)
{
	kfree(((struct vckms_connector *)connector)->monitor.edid);
}

static int vckms_connector_add_hdr(struct drm_connector *connector, const struct vckms_hdr_caps *hdr)
{
	bool displayport = connector->connector_type == DRM_MODE_CONNECTOR_DisplayPort ||
			   connector->connector_type == DRM_MODE_CONNECTOR_eDP;
	struct drm_connector_state *state;
	int ret;

	/* Attaching "max bpc" writes to the state, which drm_mode_config_reset() then replaces. */
	state = vckms_connector_create_state(connector);
	if (IS_ERR(state))
		return PTR_ERR(state);
	connector->state = state;

	if (displayport)
		ret = drm_mode_create_dp_colorspace_property(connector, hdr->colorspaces);
	else
		ret = drm_mode_create_hdmi_colorspace_property(connector, hdr->colorspaces);
	if (ret)
		return ret;

	drm_connector_attach_colorspace_property(connector);
	drm_connector_attach_hdr_output_metadata_property(connector);
	return drm_connector_attach_max_bpc_property(connector, displayport ?
						     hdr->min_displayport_bpc : VCKMS_MIN_BPC,
						     hdr->max_bpc);
}

/* The encoders of the configuration must exist, and be the device's first. */
struct vckms_connector *vckms_connector_create(struct drm_device *drm,
					       const struct vckms_connector_config *config)
{
	struct vckms_connector *connector = drmm_kzalloc(drm, sizeof(*connector), GFP_KERNEL);
	struct drm_encoder *encoder;
	int ret;

	if (!connector)
		return ERR_PTR(-ENOMEM);

	connector->hdr = config->hdr;
	ret = drmm_connector_init(drm, &connector->base, &vckms_connector_funcs, config->type,
				  NULL) ?:
	      drmm_add_action(drm, vckms_connector_release, connector) ?:
	      vckms_connector_plug(connector, &config->monitor);
	if (!ret && config->hdr)
		ret = vckms_connector_add_hdr(&connector->base, config->hdr);
	if (ret)
		return ERR_PTR(ret);

	drm_connector_helper_add(&connector->base, &vckms_connector_helpers);
	connector->base.polled = DRM_CONNECTOR_POLL_HPD;
	/* The core does this for the other types. */
	if (config->type == DRM_MODE_CONNECTOR_VIRTUAL)
		drm_connector_attach_edid_property(&connector->base);
	drm_for_each_encoder_mask(encoder, drm, config->possible_encoders)
		drm_connector_attach_encoder(&connector->base, encoder);
	return connector;
}
