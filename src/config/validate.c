// SPDX-License-Identifier: GPL-2.0
/* Refuses each device that VKMS refuses, or that DRM core would warn of or could not index. */
#include "describe.h"

/* DRM core keeps sets of encoders and of connectors in 32 bits. */
#define CORE_MAX_OBJECTS 32

/* Names are cut short so that the rest of a sentence always fits. */
#define NAME "'%.40s'"

static const char *name_of(const struct vckms_config_names *names, enum vckms_kind kind,
			   unsigned int index)
{
	return names->of[kind][index] ?: "unnamed";
}

/* With shared units a plane may serve any CRTC, but belongs to one. */
static bool belongs(const struct vckms_config *config, const struct vckms_plane_config *plane,
		    unsigned int crtc)
{
	return plane->possible_crtcs & BIT(crtc) &&
	       (!config->crtcs[crtc].caps->scalers || plane->unit == crtc);
}

int vckms_config_crtc_plane(const struct vckms_config *config, unsigned int crtc, u8 type)
{
	for (unsigned int i = 0; i < config->n_planes; i++)
		if (config->planes[i].type == type && belongs(config, &config->planes[i], crtc))
			return i;
	return -1;
}

int vckms_config_check_count(enum vckms_kind kind, unsigned int count, char *reason)
{
	static const char *const plurals[] = { "planes", "CRTCs", "encoders", "connectors" };

	if (count < 1 || count > VCKMS_MAX_OBJECTS)
		return vckms_config_refuse(reason, "a device has from 1 to %u %s, not %u",
					   VCKMS_MAX_OBJECTS, plurals[kind], count);
	return 0;
}

static int check_totals(const struct vckms_config *config, char *reason)
{
	unsigned int writebacks = 0, colorops = 0;

	for (unsigned int i = 0; i < config->n_crtcs; i++)
		writebacks += config->crtcs[i].writeback;
	if (config->n_encoders + writebacks > CORE_MAX_OBJECTS ||
	    config->n_connectors + writebacks > CORE_MAX_OBJECTS)
		return vckms_config_refuse(reason,
			"writeback adds %u to the %u encoders and the %u connectors, and DRM allows %u of each",
			writebacks, config->n_encoders, config->n_connectors, CORE_MAX_OBJECTS);

	for (unsigned int i = 0; i < config->n_planes; i++)
		for (unsigned int p = 0; p < config->planes[i].n_pipelines; p++)
			colorops += config->planes[i].pipelines[p].n_ops;
	if (colorops > VCKMS_MAX_COLOROPS)
		return vckms_config_refuse(reason,
			"the pipelines have %u operations in all, and a device has at most %u",
			colorops, VCKMS_MAX_COLOROPS);
	return 0;
}

/* Whether @mask names some of @count objects, and no others. */
static bool links_within(u32 mask, unsigned int count)
{
	return mask && !(mask >> count);
}

static int check_links(const struct vckms_config *config, const struct vckms_config_names *names,
		       char *reason)
{
	u32 driven = 0;

	for (unsigned int i = 0; i < config->n_planes; i++)
		if (!links_within(config->planes[i].possible_crtcs, config->n_crtcs))
			return vckms_config_refuse(reason, "plane " NAME " has no possible CRTC",
						   name_of(names, VCKMS_PLANES, i));

	for (unsigned int i = 0; i < config->n_encoders; i++) {
		if (!links_within(config->encoders[i].possible_crtcs, config->n_crtcs))
			return vckms_config_refuse(reason, "encoder " NAME " has no possible CRTC",
						   name_of(names, VCKMS_ENCODERS, i));
		driven |= config->encoders[i].possible_crtcs;
	}

	for (unsigned int i = 0; i < config->n_crtcs; i++)
		if (!(driven & BIT(i)))
			return vckms_config_refuse(reason, "CRTC " NAME " has no encoder",
						   name_of(names, VCKMS_CRTCS, i));

	for (unsigned int i = 0; i < config->n_connectors; i++)
		if (!links_within(config->connectors[i].possible_encoders, config->n_encoders))
			return vckms_config_refuse(reason,
						   "connector " NAME " has no possible encoder",
						   name_of(names, VCKMS_CONNECTORS, i));
	return 0;
}

/* A primary or cursor plane is the only one of its type on one CRTC. */
static int check_owner(const struct vckms_config *config, const struct vckms_config_names *names,
		       unsigned int index, char *reason)
{
	const struct vckms_plane_config *plane = &config->planes[index];
	const char *type = plane->type == DRM_PLANE_TYPE_PRIMARY ? "primary" : "cursor";
	const char *name = name_of(names, VCKMS_PLANES, index);
	unsigned int owners = 0;

	for (unsigned int crtc = 0; crtc < config->n_crtcs; crtc++) {
		int first;

		if (!belongs(config, plane, crtc))
			continue;
		owners++;
		first = vckms_config_crtc_plane(config, crtc, plane->type);
		if (first != index)
			return vckms_config_refuse(reason,
				"CRTC " NAME " has two %s planes, " NAME " and " NAME,
				name_of(names, VCKMS_CRTCS, crtc), type,
				name_of(names, VCKMS_PLANES, first), name);
	}
	if (owners != 1)
		return vckms_config_refuse(reason,
			"%s plane " NAME " has %u CRTCs; only an overlay can have more than one",
			type, name, owners);
	return 0;
}

int vckms_config_check(const struct vckms_config *config, const struct vckms_config_names *names,
		       char *reason)
{
	if (vckms_config_check_count(VCKMS_PLANES, config->n_planes, reason) ||
	    vckms_config_check_count(VCKMS_CRTCS, config->n_crtcs, reason) ||
	    vckms_config_check_count(VCKMS_ENCODERS, config->n_encoders, reason) ||
	    vckms_config_check_count(VCKMS_CONNECTORS, config->n_connectors, reason) ||
	    check_totals(config, reason) || check_links(config, names, reason))
		return -EINVAL;

	for (unsigned int i = 0; i < config->n_crtcs; i++)
		if (vckms_config_crtc_plane(config, i, DRM_PLANE_TYPE_PRIMARY) < 0)
			return vckms_config_refuse(reason, "CRTC " NAME " has no primary plane",
						   name_of(names, VCKMS_CRTCS, i));

	for (unsigned int i = 0; i < config->n_planes; i++)
		if (config->planes[i].type != DRM_PLANE_TYPE_OVERLAY &&
		    check_owner(config, names, i, reason))
			return -EINVAL;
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

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/*
 * The name becomes an entry in sysfs and debugfs, beside DRM's minor numbers and
 * the bus addresses of real devices, and goes into uevents.
 */
int vckms_config_check_name(const char *name, char *reason)
{
	if (!strspn(name, LETTERS) || name[strspn(name, LETTERS "0123456789-_")] ||
	    strlen(name) > VCKMS_MAX_NAME)
		return vckms_config_refuse(reason,
			"a device's name starts with a letter and has at most %u letters, digits, '-' and '_'",
			VCKMS_MAX_NAME);

	if (is_taken(name))
		return vckms_config_refuse(reason, "the name '%s' is taken in sysfs or debugfs",
					   name);
	return 0;
}
