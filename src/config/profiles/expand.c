// SPDX-License-Identifier: GPL-2.0
/* These functions find a profile by its name, and expand it into a device's configuration. */
#include "config/describe.h"

int vckms_profile_find(const struct vckms_profile **profile, const void *data, size_t size,
		       char *reason)
{
	const struct vckms_profile *candidate;
	char names[VCKMS_REASON_SIZE / 2];
	size_t at = 0;

	for (unsigned int i = 0; (candidate = vckms_profile_at(i)); i++) {
		if (vckms_text_is(data, size, candidate->name)) {
			*profile = candidate;
			return 0;
		}
		at += scnprintf(names + at, sizeof(names) - at, "%s%s", i ? ", " : "",
				candidate->name);
	}
	return vckms_config_refuse(reason, "there is no such profile; choose from %s", names);
}

const struct vckms_profile_planes *vckms_profile_planes(const struct vckms_profile *profile,
							u8 type)
{
	for (const struct vckms_profile_planes *planes = profile->planes; planes->count; planes++)
		if (planes->type == type)
			return planes;
	return NULL;
}

static const char *missing_part(const struct vckms_profile *profile,
				const struct vckms_profile_options *options)
{
	if (options->cursor == VCKMS_WITH && !vckms_profile_planes(profile, DRM_PLANE_TYPE_CURSOR))
		return "cursor plane";
	if (options->overlay == VCKMS_WITH &&
	    !vckms_profile_planes(profile, DRM_PLANE_TYPE_OVERLAY))
		return "overlay plane";
	if (options->pipelines != VCKMS_WITH)
		return NULL;
	for (const struct vckms_profile_planes *planes = profile->planes; planes->count; planes++)
		if (planes->pipelines)
			return NULL;
	return "plane pipeline";
}

static u32 all_crtcs(const struct vckms_profile *profile)
{
	return BIT(profile->n_crtcs) - 1;
}

static int add_planes(struct vckms_config *config, const struct vckms_profile *profile,
		      const struct vckms_profile_planes *planes, unsigned int crtc,
		      const struct vckms_profile_options *options, char *reason)
{
	if ((planes->crtcs && !(planes->crtcs & BIT(crtc))) ||
	    (planes->type == DRM_PLANE_TYPE_CURSOR && options->cursor == VCKMS_WITHOUT) ||
	    (planes->type == DRM_PLANE_TYPE_OVERLAY && options->overlay == VCKMS_WITHOUT))
		return 0;
	if (vckms_config_check_count(VCKMS_PLANES, config->n_planes + planes->count,
				     VCKMS_MAX_OBJECTS, reason))
		return -EINVAL;

	for (unsigned int i = 0; i < planes->count; i++) {
		struct vckms_plane_config *plane = vckms_config_add(config, VCKMS_PLANES);

		plane->type = planes->type;
		plane->possible_crtcs = planes->shared ? all_crtcs(profile) : BIT(crtc);
		plane->caps = *planes->caps;
		plane->zpos_property = planes->zpos;
		if (profile->placed)
			plane->zpos = planes->place + i;
		if (planes->zpos == VCKMS_ZPOS_MUTABLE && profile->zpos_range.max)
			plane->zpos_range = profile->zpos_range;
		if (planes->shared && profile->crtc.scalers)
			plane->owner = crtc + 1;
		/* Partners are overlays. The hardware has their layers even if they are hidden. */
		if (planes->partner)
			plane->partner = options->overlay == VCKMS_WITHOUT ? VCKMS_HIDDEN_PARTNER :
					 config->n_planes + planes->partner;
		if (planes->pipelines && options->pipelines != VCKMS_WITHOUT &&
		    vckms_pipelines_read(&plane->pipelines, planes->pipelines,
					 strlen(planes->pipelines), reason))
			return -EINVAL;
	}
	return 0;
}

void vckms_profile_connector(struct vckms_connector_config *connector,
			     const struct vckms_profile *profile, u8 type)
{
	const struct vckms_signal_caps *signal =
		connector->dock && profile->port_signal ? profile->port_signal : profile->signal;
	bool panel = type == DRM_MODE_CONNECTOR_eDP || type == DRM_MODE_CONNECTOR_LVDS ||
		     type == DRM_MODE_CONNECTOR_DSI;

	connector->type = type;
	if (signal)
		connector->signal = *signal;
	connector->signal.colorspaces &= vckms_colorspaces_of(type);
	if (profile->min_displayport_bpc && vckms_is_displayport(type))
		connector->signal.max_bpc.min = profile->min_displayport_bpc;
	if (profile->vrr_needs_displayport && type != DRM_MODE_CONNECTOR_VIRTUAL &&
	    !vckms_is_displayport(type))
		connector->signal.vrr = false;
	if (profile->hdr_needs_dp && (vckms_is_hdmi(type) || type == DRM_MODE_CONNECTOR_eDP))
		connector->signal.hdr_metadata = false;
	if (profile->panel_is_full_range && type == DRM_MODE_CONNECTOR_eDP)
		connector->signal.broadcast_rgb = false;
	if (profile->only_panels_scale && !panel)
		connector->signal.scaling_modes = 0;
	if ((profile->only_panels_scale && panel) || vckms_input_of(type) == VCKMS_INPUT_GENERIC)
		connector->signal.content_protection = VCKMS_HDCP_NONE;
	if (type != DRM_MODE_CONNECTOR_DisplayPort)
		connector->signal.subconnector = 0;
	/* Only HDMI signals a content type. */
	if (vckms_is_displayport(type))
		connector->signal.content_type = false;
}

static void add_monitor(struct vckms_config *config, const struct vckms_profile *profile,
			unsigned int index)
{
	struct vckms_connector_config *connector = vckms_config_add(config, VCKMS_CONNECTORS);
	struct vckms_encoder_config *encoder = vckms_config_add(config, VCKMS_ENCODERS);

	encoder->possible_crtcs = profile->crossbar ? all_crtcs(profile) : BIT(index);
	vckms_profile_connector(connector, profile,
				profile->connector_types[index] ?: DRM_MODE_CONNECTOR_VIRTUAL);
	connector->possible_encoders = BIT(index);
	connector->monitor.kind = profile->edid;
	if (index >= profile->n_connected)
		connector->monitor.status = connector_status_disconnected;
}

void vckms_profile_device(struct vckms_device_caps *device, const struct vckms_profile *profile)
{
	vckms_object_init(device, VCKMS_DEVICE);
	device->driver = profile->driver;
	device->cursor_size = (struct vckms_size){ profile->cursor_size, profile->cursor_size };
	if (profile->min_size)
		device->min_size = (struct vckms_size){ profile->min_size, profile->min_size };
	if (profile->max_size)
		device->max_size = (struct vckms_size){ profile->max_size, profile->max_size };
	if (profile->max_height)
		device->max_size.height = profile->max_height;
	device->sync_objects = profile->sync_objects;
	device->preferred_depth = profile->preferred_depth;
	device->prefer_shadow = profile->prefers_shadow;
	device->rules = profile->rules;
}

int vckms_profile_expand(struct vckms_config *config, const struct vckms_profile *profile,
			 const struct vckms_profile_options *options, char *reason)
{
	const char *missing = missing_part(profile, options);
	const struct vckms_profile_planes *planes;
	u32 writeback = BIT(profile->n_writebacks) - 1;

	if (missing)
		return vckms_config_refuse(reason, "profile %s has no %s to enable", profile->name,
					   missing);

	vckms_profile_device(&config->device, profile);
	for (unsigned int i = 0; i < profile->n_monitors; i++)
		add_monitor(config, profile, i);
	for (unsigned int i = 0; i < profile->n_crtcs; i++) {
		config->crtcs[config->n_crtcs++] = profile->crtc;
		if (profile->crtc_pipelines &&
		    vckms_pipelines_read(&config->crtcs[i].pipelines, profile->crtc_pipelines,
					 strlen(profile->crtc_pipelines), reason))
			return -EINVAL;
		for (planes = profile->planes; planes->count; planes++)
			if (add_planes(config, profile, planes, i, options, reason))
				return -EINVAL;
	}

	if (profile->last_scalers)
		config->crtcs[config->n_crtcs - 1].scalers = profile->last_scalers;

	if (options->writeback == VCKMS_WITHOUT)
		return 0;
	if (options->writeback == VCKMS_WITH && !writeback)
		writeback = all_crtcs(profile);
	if (vckms_config_add_writeback(config, writeback, &profile->writeback, reason))
		return -EINVAL;
	if (profile->crossbar && profile->n_writebacks)
		config->encoders[config->n_encoders - 1].possible_crtcs = all_crtcs(profile);
	return 0;
}
