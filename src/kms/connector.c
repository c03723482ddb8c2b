// SPDX-License-Identifier: GPL-2.0
/* Connectors, and the monitors on them. */

#include <linux/bitfield.h>
#include <linux/cleanup.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_client_event.h>
#include <drm/drm_edid.h>
#include <drm/drm_encoder.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_sysfs.h>

#include "config/describe.h"
#include "kms.h"

/* The preferred mode of a monitor that has no EDID. */
#define VCKMS_FALLBACK_WIDTH	1024
#define VCKMS_FALLBACK_HEIGHT	768

/* Takes the range of variable refresh from an @edid, which may be NULL. */
static void vckms_connector_set_vrr(struct drm_connector *connector, const struct drm_edid *edid)
{
	const struct drm_property_blob *blob = edid ? connector->edid_blob_ptr : NULL;
	struct vckms_connector *own = to_vckms_connector(connector);
	unsigned int min_hz, max_hz;
	bool capable = own->signal.vrr && blob &&
		       vckms_edid_refresh_range(blob->data, blob->length, &min_hz, &max_hz);

	own->vrr = (struct vckms_range) {};
	drm_connector_set_vrr_capable_property(connector, capable);
	if (!capable)
		return;
	own->vrr = (struct vckms_range) { max(min_hz, VCKMS_MIN_REFRESH), max_hz };
	/* For debugfs. The core knows only one of the places in which an EDID has the range. */
	connector->display_info.monitor_range = (struct drm_monitor_range_info) { min_hz, max_hz };
}

static enum drm_connector_status vckms_connector_detect(struct drm_connector *connector, bool force)
{
	if (to_vckms_connector(connector)->monitor.status == connector_status_disconnected)
		vckms_connector_set_vrr(connector, NULL);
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

static int vckms_connector_add_listed(struct drm_connector *connector)
{
	const struct vckms_monitor *monitor = &to_vckms_connector(connector)->monitor;
	int count;

	for (count = 0; count < monitor->n_modes; count++) {
		const struct drm_mode_modeinfo *info = &monitor->modes[count];
		struct drm_display_mode *mode = drm_mode_create(connector->dev);

		if (!mode)
			break;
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
	}
	return count;
}

static int vckms_connector_get_modes(struct drm_connector *connector)
{
	struct vckms_monitor *monitor = &to_vckms_connector(connector)->monitor;
	const struct drm_edid *edid;
	bool has_edid;
	int count;

	/* Read as over DDC, so that the core's EDID overrides work. */
	edid = drm_edid_read_custom(connector, vckms_connector_read_edid, monitor);
	has_edid = edid;
	drm_edid_connector_update(connector, edid);
	vckms_connector_set_vrr(connector, edid);
	drm_edid_free(edid);

	if (monitor->size_mm.width || monitor->size_mm.height) {
		connector->display_info.width_mm = monitor->size_mm.width;
		connector->display_info.height_mm = monitor->size_mm.height;
	}

	/* A list says what a real card has offered, so the core must not thin it out. */
	connector->interlace_allowed = monitor->n_modes;
	connector->doublescan_allowed = monitor->n_modes;
	connector->ycbcr_420_allowed = monitor->n_modes;
	if (monitor->n_modes)
		return vckms_connector_add_listed(connector);
	if (has_edid)
		return drm_edid_connector_add_modes(connector);

	count = drm_add_modes_noedid(connector, VCKMS_MAX_SIZE, VCKMS_MAX_SIZE);
	drm_set_preferred_mode(connector, VCKMS_FALLBACK_WIDTH, VCKMS_FALLBACK_HEIGHT);
	return count;
}

/* The console would take such a mode, and could not make or fill a framebuffer for it. */
static enum drm_mode_status vckms_connector_mode_valid(struct drm_connector *connector,
						       const struct drm_display_mode *mode)
{
	const struct drm_mode_config *config = &connector->dev->mode_config;

	if (mode->hdisplay < max(config->min_width, VCKMS_MIN_MODE_SIZE))
		return MODE_BAD_HVALUE;
	if (mode->vdisplay < max(config->min_height, VCKMS_MIN_MODE_SIZE))
		return MODE_BAD_VVALUE;
	return MODE_OK;
}

static const struct drm_connector_helper_funcs vckms_connector_helpers = {
	.atomic_best_encoder = vckms_routing_best_encoder,
	.get_modes = vckms_connector_get_modes,
	.mode_valid = vckms_connector_mode_valid,
};

/* The default of "max bpc", and the link depth of a connector that lacks the property. */
unsigned int vckms_connector_first_bpc(struct drm_connector *connector)
{
	return to_vckms_connector(connector)->signal.first_bpc;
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
	struct drm_mode_config *config = &connector->base.dev->mode_config;

	guard(mutex)(&config->mutex);
	drm_helper_probe_single_connector_modes(&connector->base, config->max_width,
						config->max_height);
}

static void vckms_monitor_free(const struct vckms_monitor *monitor)
{
	kfree(monitor->edid);
	kfree(monitor->modes);
}

static int vckms_connector_plug(struct vckms_connector *connector,
				const struct vckms_monitor *monitor)
{
	struct vckms_monitor copy = *monitor;

	if (monitor->edid)
		copy.edid = kmemdup(monitor->edid, monitor->edid_size, GFP_KERNEL);
	if (monitor->modes)
		copy.modes = kmemdup_array(monitor->modes, monitor->n_modes, sizeof(*copy.modes),
					   GFP_KERNEL);
	if ((monitor->edid && !copy.edid) || (monitor->modes && !copy.modes)) {
		vckms_monitor_free(&copy);
		return -ENOMEM;
	}

	guard(mutex)(&connector->base.dev->mode_config.mutex);
	vckms_monitor_free(&connector->monitor);
	connector->monitor = copy;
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
	vckms_monitor_free(&((struct vckms_connector *)connector)->monitor);
}

static int vckms_connector_add_colorspace(struct drm_connector *connector, u32 colorspaces)
{
	int ret;

	if (vckms_is_displayport(connector->connector_type))
		ret = drm_mode_create_dp_colorspace_property(connector, colorspaces);
	else
		ret = drm_mode_create_hdmi_colorspace_property(connector, colorspaces);
	if (!ret)
		drm_connector_attach_colorspace_property(connector);
	return ret;
}

static int vckms_connector_add_max_bpc(struct drm_connector *connector, struct vckms_range range)
{
	/* Attaching "max bpc" writes to the state, which drm_mode_config_reset() then replaces. */
	struct drm_connector_state *state = vckms_connector_create_state(connector);

	if (IS_ERR(state))
		return PTR_ERR(state);
	connector->state = state;
	return drm_connector_attach_max_bpc_property(connector, range.min, range.max);
}

static int vckms_connector_add_signal(struct drm_connector *connector,
				      const struct vckms_signal_caps *caps)
{
	int ret = 0;

	if (caps->colorspaces)
		ret = vckms_connector_add_colorspace(connector, caps->colorspaces);
	if (!ret && caps->hdr_metadata)
		drm_connector_attach_hdr_output_metadata_property(connector);
	if (!ret && caps->max_bpc.max)
		ret = vckms_connector_add_max_bpc(connector, caps->max_bpc);
	if (!ret && caps->vrr)
		ret = drm_connector_attach_vrr_capable_property(connector);
	return ret;
}

/* The encoders of the configuration must exist. */
struct vckms_connector *vckms_connector_create(struct drm_device *drm,
					       const struct vckms_connector_config *config)
{
	struct vckms_connector *connector = drmm_kzalloc(drm, sizeof(*connector), GFP_KERNEL);
	struct drm_encoder *encoder;
	int ret;

	if (!connector)
		return ERR_PTR(-ENOMEM);

	connector->signal = config->signal;
	ret = drmm_connector_init(drm, &connector->base, &vckms_connector_funcs, config->type,
				  NULL) ?:
	      drmm_add_action(drm, vckms_connector_release, connector) ?:
	      vckms_connector_plug(connector, &config->monitor) ?:
	      vckms_connector_add_signal(&connector->base, &config->signal);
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
