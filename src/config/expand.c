// SPDX-License-Identifier: GPL-2.0
/* From a profile's name to the description of a device. */
#include "describe.h"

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

static int add_planes(struct vckms_config *config, const struct vckms_profile *profile,
		      const struct vckms_profile_planes *planes, unsigned int crtc,
		      const struct vckms_profile_options *options, char *reason)
{
	if ((planes->crtcs && !(planes->crtcs & BIT(crtc))) ||
	    (planes->type == DRM_PLANE_TYPE_CURSOR && options->cursor == VCKMS_WITHOUT) ||
	    (planes->type == DRM_PLANE_TYPE_OVERLAY && options->overlay == VCKMS_WITHOUT))
		return 0;
	if (vckms_config_check_count(VCKMS_PLANES, config->n_planes + planes->count, reason))
		return -EINVAL;

	for (unsigned int i = 0; i < planes->count; i++) {
		struct vckms_plane_config *plane = &config->planes[config->n_planes++];

		plane->type = planes->type;
		plane->possible_crtcs = planes->shared ? BIT(config->n_crtcs) - 1 : BIT(crtc);
		plane->caps = planes->caps;
		plane->zpos = planes->zpos;
		plane->placed = profile->placed;
		plane->place = planes->place + i;
		/* Partners are overlays. The hardware has their layers even if they are hidden. */
		if (planes->partner)
			plane->partner = options->overlay == VCKMS_WITHOUT ? VCKMS_MAX_OBJECTS :
					 config->n_planes - 1 + planes->partner;
		plane->unit = crtc;
		if (planes->pipelines && options->pipelines != VCKMS_WITHOUT &&
		    vckms_pipelines_read(plane, planes->pipelines, strlen(planes->pipelines),
					 reason))
			return -EINVAL;
	}
	return 0;
}

int vckms_profile_expand(struct vckms_config *config, const struct vckms_profile *profile,
			 const struct vckms_profile_options *options, char *reason)
{
	const char *missing = missing_part(profile, options);
	const struct vckms_profile_planes *planes;

	if (missing)
		return vckms_config_refuse(reason, "profile %s has no %s to enable", profile->name,
					   missing);

	config->cursor_size = profile->cursor_size;
	config->underlays = profile->underlays;
	config->max_zpos = profile->max_zpos;
	config->rules = profile->rules;
	config->n_crtcs = profile->n_crtcs;
	config->n_encoders = profile->n_monitors;
	config->n_connectors = profile->n_monitors;
	for (unsigned int i = 0; i < profile->n_monitors; i++) {
		config->encoders[i].possible_crtcs = profile->crossbar ? BIT(profile->n_crtcs) - 1 :
									 BIT(i);
		config->connectors[i].possible_encoders = BIT(i);
		config->connectors[i].hdr = profile->hdr;
	}
	for (unsigned int i = 0; i < profile->n_crtcs; i++) {
		config->crtcs[i].caps = &profile->crtc;
		config->crtcs[i].writeback = options->writeback == VCKMS_AS_PROFILE ?
					     i < profile->n_writebacks :
					     options->writeback == VCKMS_WITH;
		for (planes = profile->planes; planes->count; planes++)
			if (add_planes(config, profile, planes, i, options, reason))
				return -EINVAL;
	}
	return 0;
}
