// SPDX-License-Identifier: GPL-2.0
/*
 * These checks refuse each device that VKMS refuses, or that the DRM core would warn of or
 * could not index.
 */
#include "validate.h"

int vckms_check_refuse(struct vckms_check *check, const char *key, const char *format, ...)
{
	enum vckms_kind kind = check->at.kind;
	va_list args;
	int at;

	if (kind == VCKMS_DEVICE)
		at = scnprintf(check->reason, VCKMS_REASON_SIZE, "the device ");
	else
		at = scnprintf(check->reason, VCKMS_REASON_SIZE, "%s '%s' ",
			       vckms_kind_words[kind].noun, check->names->of[kind][check->at.index]);
	va_start(args, format);
	vsnprintf(check->reason + at, VCKMS_REASON_SIZE - at, format, args);
	va_end(args);
	check->at.key = key;
	return -EINVAL;
}

int vckms_config_check_count(enum vckms_kind kind, unsigned int count, unsigned int limit,
			     char *reason)
{
	if (count < 1 || count > limit)
		return vckms_config_refuse(reason, "a device has from 1 to %u %ss, not %u", limit,
					   vckms_kind_words[kind].noun, count);
	return 0;
}

/* Returns whether @mask names some of @count objects, and no others. */
static bool links_within(u32 mask, unsigned int count)
{
	return mask && __fls(mask) < count;
}

static int check_plane_links(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;

	if (!links_within(config->planes[index].possible_crtcs, config->n_crtcs))
		return vckms_check_refuse(check, "possible_crtcs",
					  "has no possible CRTC; add one to its possible_crtcs");
	return 0;
}

static int check_encoder_links(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	u32 clones = config->encoders[index].possible_clones;

	if (!links_within(config->encoders[index].possible_crtcs, config->n_crtcs))
		return vckms_check_refuse(check, "possible_crtcs",
					  "has no possible CRTC; add one to its possible_crtcs");
	if (clones && (!links_within(clones, config->n_encoders) || !(clones & BIT(index))))
		return vckms_check_refuse(check, "possible_clones",
			"must be among its own possible_clones, with no encoder that the device lacks");

	for (; clones; clones &= clones - 1)
		if (!(vckms_config_clones(config, __ffs(clones)) & BIT(index)))
			return vckms_check_refuse(check, "possible_clones",
				"has '%s' among its possible_clones, so it must be among those of that encoder",
				check->names->of[VCKMS_ENCODERS][__ffs(clones)]);
	return 0;
}

static int check_crtc_links(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	bool driven = false;

	for (unsigned int i = 0; i < config->n_encoders; i++)
		driven |= !!(config->encoders[i].possible_crtcs & BIT(index));
	if (!driven && !config->crtcs[index].spare)
		return vckms_check_refuse(check, NULL,
			"has no encoder; add it to the possible_crtcs of one, or make it spare");
	if (driven && config->crtcs[index].spare)
		return vckms_check_refuse(check, "spare", "has an encoder, so it cannot be spare");
	return 0;
}

static int check_connector_links(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;

	if (!links_within(config->connectors[index].possible_encoders, config->n_encoders))
		return vckms_check_refuse(check, "possible_encoders",
			"has no possible encoder; add one to its possible_encoders");
	return 0;
}

static u32 crtcs_of_writeback(const struct vckms_config *config,
			      const struct vckms_connector_config *connector)
{
	return config->encoders[__ffs(connector->possible_encoders)].possible_crtcs;
}

/* The core gives a writeback connector one encoder, and a frame has room for one job. */
static int check_writeback_links(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	const struct vckms_connector_config *self = &config->connectors[index];

	if (!vckms_is_writeback(self))
		return 0;
	if (hweight32(self->possible_encoders) != 1)
		return vckms_check_refuse(check, "possible_encoders",
					  "is for writeback, and must have exactly one encoder");

	for (unsigned int i = 0; i < config->n_connectors; i++) {
		const struct vckms_connector_config *other = &config->connectors[i];
		const char *name = check->names->of[VCKMS_CONNECTORS][i];

		if (i != index && other->possible_encoders & self->possible_encoders)
			return vckms_check_refuse(check, "possible_encoders",
				"is for writeback, and needs an encoder that connector '%s' does not have",
				name);
		if (i < index && vckms_is_writeback(other) &&
		    crtcs_of_writeback(config, other) & crtcs_of_writeback(config, self))
			return vckms_check_refuse(check, "possible_encoders",
				"reaches a CRTC that '%s' reaches, and a CRTC has at most one writeback connector",
				name);
	}
	return 0;
}

static int check_dock(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	const struct vckms_connector_config *connector = &config->connectors[index];
	bool has_dock = vckms_config_has_dock(config, index);

	if (connector->dock > config->n_connectors)
		return vckms_check_refuse(check, "dock",
					  "is a port of a dock on a connector that the device lacks");
	if (connector->dock && has_dock)
		return vckms_check_refuse(check, "dock",
					  "is a port of a dock, so it cannot have a dock of its own");
	if ((connector->dock || has_dock) && connector->type != DRM_MODE_CONNECTOR_DisplayPort)
		return vckms_check_refuse(check, "type", "%s a dock, so its type must be DP",
					  has_dock ? "has" : "is a port of");
	if (has_dock && !vckms_link_suits_dock(connector->monitor.link))
		return vckms_check_refuse(check, NULL,
					  "has a dock, so its link cannot be HDMI or DVI, or have DSC");
	return 0;
}

/* Module parameters give all monitors the same modes, so one that is unplugged may have any. */
static int check_bandwidth(struct vckms_check *check, unsigned int index)
{
	const struct vckms_monitor *monitor = &check->config->connectors[index].monitor;
	char cause[VCKMS_REASON_SIZE];

	if (monitor->status == connector_status_disconnected ||
	    !vckms_link_check_modes(vckms_config_socket(check->config, index), monitor, cause))
		return 0;
	return vckms_check_refuse(check, monitor->n_modes ? "modes" : "preferred_mode",
				  "lacks bandwidth: %s", cause);
}

/* A primary or cursor plane is the only one of its type that belongs to its CRTC. */
static int check_owner(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	const struct vckms_plane_config *plane = &config->planes[index];
	bool overlay = plane->type == DRM_PLANE_TYPE_OVERLAY, units = false;
	int owner = vckms_plane_owner(plane), first;

	for (unsigned int i = 0; i < config->n_crtcs; i++)
		units |= !!config->crtcs[i].scalers;

	if (overlay && !units && plane->owner)
		return vckms_check_refuse(check, "owner",
			"is an overlay, which has an owner only if the CRTCs have scalers; make that none");
	if (overlay && !units)
		return 0;
	if (owner < 0)
		return vckms_check_refuse(check, "possible_crtcs",
			"has %u CRTCs, so it needs one as its owner; only an overlay without shared units needs none",
			hweight32(plane->possible_crtcs));
	if (!(plane->possible_crtcs & BIT(owner)))
		return vckms_check_refuse(check, "owner",
					  "must have its owner among its possible_crtcs");

	first = vckms_config_crtc_plane(config, owner, plane->type);
	if (overlay || first == index)
		return 0;
	check->at.key = "type";
	return vckms_config_refuse(check->reason,
				   "CRTC '%s' has two %s planes, '%s' and '%s'; make one an overlay",
				   check->names->of[VCKMS_CRTCS][owner], vckms_plane_types[plane->type],
				   check->names->of[VCKMS_PLANES][first],
				   check->names->of[VCKMS_PLANES][index]);
}

static int check_primary(struct vckms_check *check, unsigned int index)
{
	if (vckms_config_crtc_plane(check->config, index, DRM_PLANE_TYPE_PRIMARY) < 0)
		return vckms_check_refuse(check, NULL, "has no primary plane; each CRTC needs one");
	return 0;
}

/* The DRM core holds a CRTC's colorops for its primary plane's, and adds that plane to commits. */
static int check_crtc_pipelines(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	int primary = vckms_config_crtc_plane(config, index, DRM_PLANE_TYPE_PRIMARY);

	if (config->crtcs[index].pipelines.count && config->planes[primary].possible_crtcs != BIT(index))
		return vckms_check_refuse(check, "pipelines",
			"has pipelines, so its primary plane '%s' can have no other CRTC in possible_crtcs",
			check->names->of[VCKMS_PLANES][primary]);
	return 0;
}

static unsigned int count_colorops(const struct vckms_config *config, unsigned int n_planes,
				   unsigned int n_crtcs)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < n_planes + n_crtcs; i++) {
		const struct vckms_pipelines *pipelines = i < n_planes ?
			&config->planes[i].pipelines : &config->crtcs[i - n_planes].pipelines;

		for (unsigned int p = 0; p < pipelines->count; p++)
			count += pipelines->at[p].n_ops;
	}
	return count;
}

/* Blames the plane or the CRTC that crosses the limit. */
static int check_colorops(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	bool crtc = check->at.kind == VCKMS_CRTCS;

	if (count_colorops(config, crtc ? config->n_planes : index + 1, crtc ? index + 1 : 0) <=
	    VCKMS_MAX_COLOROPS)
		return 0;
	check->at.key = "pipelines";
	return vckms_config_refuse(check->reason,
		"the pipelines have %u operations in all, and a device has at most %u",
		count_colorops(config, config->n_planes, config->n_crtcs), VCKMS_MAX_COLOROPS);
}

int vckms_config_check(const struct vckms_config *config, const struct vckms_config_names *names,
		       struct vckms_fault *fault, char *reason)
{
	/* Each step runs on every object of its kind, and relies on the steps before it. */
	static const struct {
		enum vckms_kind kind;
		int (*run)(struct vckms_check *check, unsigned int index);
	} steps[] = {
		{ VCKMS_PLANES, check_colorops },
		{ VCKMS_CRTCS, check_colorops },
		{ VCKMS_PLANES, check_plane_links },
		{ VCKMS_ENCODERS, check_encoder_links },
		{ VCKMS_CRTCS, check_crtc_links },
		{ VCKMS_CONNECTORS, check_connector_links },
		{ VCKMS_CONNECTORS, check_writeback_links },
		{ VCKMS_CONNECTORS, check_dock },
		{ VCKMS_CONNECTORS, check_bandwidth },
		{ VCKMS_PLANES, check_owner },
		{ VCKMS_CRTCS, check_primary },
		{ VCKMS_CRTCS, check_crtc_pipelines },
		{ VCKMS_PLANES, vckms_check_plane_caps },
		{ VCKMS_CRTCS, vckms_check_crtc_caps },
		{ VCKMS_CONNECTORS, vckms_check_connector_caps },
		{ VCKMS_DEVICE, vckms_check_device_caps },
	};
	struct vckms_check check = { config, names, .reason = reason };

	*fault = (struct vckms_fault){ VCKMS_DEVICE };
	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++) {
		fault->key = vckms_kind_words[kind].key;
		if (vckms_config_check_count(kind, vckms_config_count(config, kind),
					     VCKMS_MAX_OBJECTS, reason))
			return -EINVAL;
	}

	for (unsigned int step = 0; step < ARRAY_SIZE(steps); step++) {
		for (unsigned int i = 0; i < vckms_config_count(config, steps[step].kind); i++) {
			check.at = (struct vckms_fault){ steps[step].kind, i };
			if (steps[step].run(&check, i)) {
				*fault = check.at;
				return -EINVAL;
			}
		}
	}
	return 0;
}

static bool is_taken(const char *name)
{
	static const char *const taken[] = {
		"bind", "bridges", "module", "power", "subsystem", "uevent", "unbind",
	};
	static const char client[] = "client-";

	for (unsigned int i = 0; i < ARRAY_SIZE(taken); i++)
		if (!strcmp(name, taken[i]))
			return true;
	/* DRM gives each open file a directory client-N. */
	return !strncmp(name, client, strlen(client)) && isdigit(name[strlen(client)]);
}

/*
 * The name becomes an entry in sysfs and debugfs, beside DRM's minor numbers and
 * the bus addresses of real devices, and goes into uevents.
 */
int vckms_config_check_name(const char *name, char *reason)
{
	if (!strspn(name, VCKMS_LETTERS) || name[strspn(name, VCKMS_NAME_CHARACTERS)] ||
	    strlen(name) > VCKMS_MAX_NAME)
		return vckms_config_refuse(reason,
			"a device's name starts with a letter and has at most %u letters, digits, '-' and '_'",
			VCKMS_MAX_NAME);

	if (is_taken(name))
		return vckms_config_refuse(reason, "the name '%s' is taken in sysfs or debugfs",
					   name);
	return 0;
}
