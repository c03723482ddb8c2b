// SPDX-License-Identifier: GPL-2.0
/* Connectors, the monitors on them, and the signal that those receive. */

#include <linux/cleanup.h>
#include <linux/hdmi.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_edid.h>
#include <drm/drm_encoder.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>

#include "kms.h"

/* The preferred mode of a monitor that has no EDID. */
#define VCKMS_FALLBACK_WIDTH	1024
#define VCKMS_FALLBACK_HEIGHT	768

#define VCKMS_COLORSPACES (BIT(DRM_MODE_COLORIMETRY_BT709_YCC) | \
			   BIT(DRM_MODE_COLORIMETRY_OPRGB) | \
			   BIT(DRM_MODE_COLORIMETRY_BT2020_RGB) | \
			   BIT(DRM_MODE_COLORIMETRY_BT2020_YCC) | \
			   BIT(DRM_MODE_COLORIMETRY_DCI_P3_RGB_D65))

/**
 * struct vckms_connector - a connector
 * @base: the core's
 * @monitor: what is plugged in, with its own copy of the EDID. Guarded by
 *	&drm_mode_config.mutex, which every probe holds.
 */
struct vckms_connector {
	struct drm_connector base;
	struct vckms_monitor monitor;
};

#define to_vckms_connector(x) container_of(x, struct vckms_connector, base)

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

static void vckms_connector_reset(struct drm_connector *connector)
{
	drm_atomic_helper_connector_reset(connector);
	if (connector->state)
		connector->state->max_requested_bpc = VCKMS_MIN_BPC;
}

static const struct drm_connector_funcs vckms_connector_funcs = {
	.detect = vckms_connector_detect,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.reset = vckms_connector_reset,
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
	vckms_connector_probe(connector);
	drm_kms_helper_connector_hotplug_event(&connector->base);
	return 0;
}

static void vckms_connector_release(struct drm_device *drm, void *connector)
{
	kfree(((struct vckms_connector *)connector)->monitor.edid);
}

static int vckms_connector_add_hdr(struct drm_connector *connector)
{
	int ret;

	/* Attaching "max bpc" writes to the state. */
	vckms_connector_reset(connector);
	if (!connector->state)
		return -ENOMEM;

	if (connector->connector_type == DRM_MODE_CONNECTOR_DisplayPort ||
	    connector->connector_type == DRM_MODE_CONNECTOR_eDP)
		ret = drm_mode_create_dp_colorspace_property(connector, VCKMS_COLORSPACES);
	else
		ret = drm_mode_create_hdmi_colorspace_property(connector, VCKMS_COLORSPACES);
	if (ret)
		return ret;

	drm_connector_attach_colorspace_property(connector);
	drm_connector_attach_hdr_output_metadata_property(connector);
	return drm_connector_attach_max_bpc_property(connector, VCKMS_MIN_BPC, VCKMS_MAX_BPC);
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

	ret = drmm_connector_init(drm, &connector->base, &vckms_connector_funcs, config->type,
				  NULL) ?:
	      drmm_add_action(drm, vckms_connector_release, connector) ?:
	      vckms_connector_plug(connector, &config->monitor);
	if (!ret && config->hdr)
		ret = vckms_connector_add_hdr(&connector->base);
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

static const char *vckms_colorspace_name(const struct drm_connector_state *state)
{
	struct drm_property *property = state->connector->colorspace_property;
	struct drm_property_enum *entry;

	if (property)
		list_for_each_entry(entry, &property->enum_list, head)
			if (entry->value == state->colorspace)
				return entry->name;
	return "Default";
}

/* Of cloned monitors, the shallowest sets the depth and the first the rest. */
static void vckms_signal_update(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state)
{
	struct vckms_signal *signal = &to_vckms_crtc_state(crtc_state)->signal;
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	bool first = true;

	drm_modeset_lock_assert_held(&state->dev->mode_config.connection_mutex);
	*signal = (struct vckms_signal) { .bpc = VCKMS_MIN_BPC, .colorspace = "Default" };

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		const struct drm_connector_state *conn_state =
			drm_atomic_get_new_connector_state(state, connector) ?: connector->state;
		const struct drm_property_blob *blob = conn_state->hdr_output_metadata;

		if (conn_state->crtc != crtc_state->crtc ||
		    connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
			continue;

		if (first || conn_state->max_requested_bpc < signal->bpc)
			signal->bpc = conn_state->max_requested_bpc;
		if (first) {
			signal->colorspace = vckms_colorspace_name(conn_state);
			signal->has_metadata = blob;
		}
		if (first && blob)
			signal->metadata =
				((struct hdr_output_metadata *)blob->data)->hdmi_metadata_type1;
		first = false;
	}
	drm_connector_list_iter_end(&iter);
}

/* The core has checked the size of the blob. */
static int vckms_connector_check(const struct drm_connector_state *state)
{
	const struct hdr_output_metadata *metadata;

	if (!state->hdr_output_metadata)
		return 0;

	metadata = state->hdr_output_metadata->data;
	if (metadata->hdmi_metadata_type1.metadata_type != HDMI_STATIC_METADATA_TYPE1 ||
	    metadata->hdmi_metadata_type1.eotf > HDMI_EOTF_BT_2100_HLG)
		return vckms_refuse(state->connector->dev, -EINVAL,
				    "The HDR_OUTPUT_METADATA of connector %u must be static, with an EOTF from 0 to %d.",
				    state->connector->base.id, HDMI_EOTF_BT_2100_HLG);
	return 0;
}

/* Checks every connector of a commit, writeback too, and notes what the monitors receive. */
int vckms_connectors_check(struct drm_atomic_commit *state)
{
	struct drm_connector_state *old, *new;
	struct drm_connector *connector;
	struct drm_crtc *crtc;
	u32 crtcs = 0;
	int i, ret;

	for_each_oldnew_connector_in_state(state, connector, old, new, i) {
		if (connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
			ret = vckms_writeback_check(state, new);
		else
			ret = vckms_connector_check(new);
		if (ret)
			return ret;

		crtcs |= old->crtc ? drm_crtc_mask(old->crtc) : 0;
		crtcs |= new->crtc ? drm_crtc_mask(new->crtc) : 0;
	}

	drm_for_each_crtc(crtc, state->dev)
		if (crtcs & drm_crtc_mask(crtc))
			vckms_signal_update(state, drm_atomic_get_new_crtc_state(state, crtc));
	return 0;
}
