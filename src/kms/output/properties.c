// SPDX-License-Identifier: GPL-2.0
/* The properties of a connector, as its port's capabilities call for them. */

#include "output.h"

/* Attaches an enum with the value 0, and makes it first unless @property has it already. */
int vckms_connector_attach_enum(struct drm_connector *connector, struct drm_property **property,
				u32 flags, const char *name,
				const struct drm_prop_enum_list *choices, int count)
{
	if (!*property)
		*property = drm_property_create_enum(connector->dev, flags, name, choices, count);
	if (!*property)
		return -ENOMEM;
	drm_object_attach_property(&connector->base, *property, 0);
	return 0;
}

static int vckms_add_colorspace(struct drm_connector *connector, u32 colorspaces)
{
	int ret;

	if (colorspaces & ~vckms_colorspaces_of(DRM_MODE_CONNECTOR_HDMIA))
		ret = drm_mode_create_dp_colorspace_property(connector, colorspaces);
	else
		ret = drm_mode_create_hdmi_colorspace_property(connector, colorspaces);
	if (!ret)
		drm_connector_attach_colorspace_property(connector);
	return ret;
}

/* Attaching the property makes it too, but does not report a failure of that. */
static int vckms_add_content_type(struct drm_connector *connector)
{
	return drm_mode_create_content_type_property(connector->dev) ?:
	       drm_connector_attach_content_type_property(connector);
}

/* The core's helper would attach a property that it had found no memory for. */
static int vckms_add_subconnector(struct drm_connector *connector)
{
	static const struct drm_prop_enum_list choices[] = {
		{ DRM_MODE_SUBCONNECTOR_Unknown, "Unknown" },
		{ DRM_MODE_SUBCONNECTOR_VGA, "VGA" },
		{ DRM_MODE_SUBCONNECTOR_DVID, "DVI-D" },
		{ DRM_MODE_SUBCONNECTOR_HDMIA, "HDMI" },
		{ DRM_MODE_SUBCONNECTOR_DisplayPort, "DP" },
		{ DRM_MODE_SUBCONNECTOR_Wireless, "Wireless" },
		{ DRM_MODE_SUBCONNECTOR_Native, "Native" },
	};

	return vckms_connector_attach_enum(connector, &connector->dev->mode_config.dp_subconnector_property,
					   DRM_MODE_PROP_IMMUTABLE, "subconnector", choices,
					   ARRAY_SIZE(choices));
}

/* This makes properties, so the device must not be registered yet. */
int vckms_connector_add_properties(struct drm_connector *connector)
{
	struct vckms_port *port = vckms_port_of(connector);
	const struct vckms_signal_caps *caps = &port->signal;
	int ret = 0;

	if (caps->colorspaces)
		ret = vckms_add_colorspace(connector, caps->colorspaces);
	if (!ret && caps->hdr_metadata)
		drm_connector_attach_hdr_output_metadata_property(connector);
	if (!ret && caps->max_bpc.max) {
		ret = drm_connector_attach_max_bpc_property(connector, caps->max_bpc.min,
							    caps->max_bpc.max);
		/* That has set the state to the top of the range. */
		connector->state->max_requested_bpc = caps->initial_bpc;
	}
	if (!ret && caps->vrr)
		ret = drm_connector_attach_vrr_capable_property(connector);
	/* The core reports a lack of memory here as EINVAL. */
	if (!ret && caps->broadcast_rgb && drm_connector_attach_broadcast_rgb_property(connector))
		ret = -ENOMEM;
	if (!ret && caps->content_type)
		ret = vckms_add_content_type(connector);
	if (!ret && caps->color_formats)
		ret = drm_connector_attach_color_format_property(connector, caps->color_formats);
	if (!ret && port->orientation)
		ret = drm_connector_set_panel_orientation(connector, port->orientation - 1);
	ret = ret ?: vckms_fitter_add_properties(connector) ?:
	      vckms_protection_add_properties(connector);
	if (!ret && vckms_port_subconnector(port))
		ret = vckms_add_subconnector(connector);
	if (ret)
		return ret;

	/* The core does this for the other types. */
	if (port->type == DRM_MODE_CONNECTOR_VIRTUAL)
		drm_connector_attach_edid_property(connector);
	if (port->dock)
		drm_object_attach_property(&connector->base,
					   connector->dev->mode_config.path_property, 0);
	vckms_inert_attach(&port->inert, &connector->base);
	vckms_inert_init_state(&to_vckms_connector_state(connector->state)->inert, &port->inert);
	return 0;
}

/* Keeps the properties of a connector on a dock for the later connectors of its port. */
void vckms_connector_save_properties(struct drm_connector *connector)
{
	struct vckms_dock_port *shared = vckms_port_of(connector)->shared;

	shared->proxy.type = DRM_MODE_OBJECT_CONNECTOR;
	shared->proxy.properties = &shared->properties;
	shared->properties = connector->properties;
	shared->colorspace = connector->colorspace_property;
	shared->max_bpc = connector->max_bpc_property;
	shared->vrr_capable = connector->vrr_capable_property;
	shared->broadcast_rgb = connector->broadcast_rgb_property;
	shared->scaling_mode = connector->scaling_mode_property;
	shared->color_format = vckms_color_format_property(connector);
}

/* Gives a new connector on a dock the properties that were saved. */
void vckms_connector_reuse_properties(struct drm_connector *connector)
{
	const struct vckms_dock_port *shared = vckms_port_of(connector)->shared;

	/* It has the first ones already, which the core gives to every connector. */
	for (int i = connector->properties.count; i < shared->properties.count; i++)
		drm_object_attach_property(&connector->base, shared->properties.properties[i],
					   shared->properties.values[i]);
	connector->colorspace_property = shared->colorspace;
	connector->max_bpc_property = shared->max_bpc;
	connector->vrr_capable_property = shared->vrr_capable;
	connector->broadcast_rgb_property = shared->broadcast_rgb;
	connector->scaling_mode_property = shared->scaling_mode;
	vckms_set_color_format_property(connector, shared->color_format);
}

/* The core calls these two for the properties that it does not know. */
int vckms_connector_set_property(struct drm_connector *connector, struct drm_connector_state *state,
				 struct drm_property *property, u64 value)
{
	for (int i = 0; i < VCKMS_UNDERSCAN_PROPERTIES; i++) {
		if (property == vckms_port_of(connector)->underscan[i]) {
			to_vckms_connector_state(state)->underscan[i] = value;
			return 0;
		}
	}
	return vckms_inert_set(&to_vckms_connector_state(state)->inert, property, value);
}

int vckms_connector_get_property(struct drm_connector *connector,
				 const struct drm_connector_state *state,
				 struct drm_property *property, u64 *value)
{
	for (int i = 0; i < VCKMS_UNDERSCAN_PROPERTIES; i++) {
		if (property == vckms_port_of(connector)->underscan[i]) {
			*value = to_vckms_connector_state(state)->underscan[i];
			return 0;
		}
	}
	return vckms_inert_get(&to_vckms_connector_state(state)->inert, property, value);
}
