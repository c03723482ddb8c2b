// SPDX-License-Identifier: GPL-2.0
/* This file describes a profile, to which a dock can be added. */
#include <stdlib.h>

#include "internal.h"

/* Adds a DisplayPort connector with this value of @dock, and an encoder that reaches every CRTC. */
static struct vckms_connector_config *add_output(struct vckms_config *config,
						 const struct vckms_profile *profile, u8 dock)
{
	struct vckms_connector_config *connector = vckms_config_add(config, VCKMS_CONNECTORS);
	struct vckms_encoder_config *encoder = vckms_config_add(config, VCKMS_ENCODERS);

	encoder->type = dock ? DRM_MODE_ENCODER_DPMST : DRM_MODE_ENCODER_TMDS;
	encoder->possible_crtcs = BIT(config->n_crtcs) - 1;
	connector->dock = dock;
	vckms_profile_connector(connector, profile, DRM_MODE_CONNECTOR_DisplayPort);
	connector->possible_encoders = BIT(config->n_encoders - 1);
	return connector;
}

static int add_dock(struct vckms_config *config, struct vckms_config_names *names,
		    const struct vckms_profile *profile, unsigned int ports, char *reason)
{
	unsigned int taken = max_t(unsigned int, config->n_connectors, config->n_encoders);
	unsigned int dock = config->n_connectors;

	if (ports >= VCKMS_MAX_OBJECTS - taken)
		return vckms_config_refuse(reason,
			"a device has at most %u connectors, which leaves this profile %u ports",
			VCKMS_MAX_OBJECTS, VCKMS_MAX_OBJECTS - taken - 1);

	add_output(config, profile, 0);
	snprintf(names->of[VCKMS_CONNECTORS][dock], sizeof(names->of[0][0]), "dock");
	for (unsigned int n = 1; n <= ports; n++) {
		struct vckms_connector_config *port = add_output(config, profile, dock + 1);

		port->monitor.kind = VCKMS_EDID_HDR;
		snprintf(names->of[VCKMS_CONNECTORS][dock + n], sizeof(names->of[0][0]), "port%u", n);
	}
	return 0;
}

static int expand(struct vckms_config *config, struct vckms_config_names *names, const char *name,
		  unsigned int ports, char *reason)
{
	const struct vckms_profile *profile;

	if (vckms_profile_find(&profile, name, strlen(name), reason))
		return -EINVAL;
	return vckms_profile_expand(config, profile, &(struct vckms_profile_options){}, reason) ?:
	       ports ? add_dock(config, names, profile, ports, reason) : 0;
}

json_object *description_with_dock(const char *profile, unsigned int ports, struct diagnostic *diag)
{
	struct vckms_config *config = allocated(calloc(1, sizeof(*config)));
	struct vckms_config_names names = {};
	json_object *description = NULL;
	char reason[VCKMS_REASON_SIZE];

	if (expand(config, &names, profile, ports, reason)) {
		diagnose(diag, 0, "%s", reason);
	} else {
		vckms_config_name(config, &names);
		description = describe_config(config, &names);
	}
	free(config);
	return description;
}

json_object *description_of_profile(const char *name)
{
	struct diagnostic unused;

	return description_with_dock(name, 0, &unused);
}
