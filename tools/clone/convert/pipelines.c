// SPDX-License-Identifier: GPL-2.0
/* This file gives planes the colour pipelines that the card shows, or those of a profile. */
#include <inttypes.h>
#include <string.h>

#include "convert.h"

/* A profile's rules may apply DEGAMMA_LUT and the CTM as two more operations of a plane. */
#define OPS_FOR_RULES 2

static const struct choice curves[] = {
	MAY("sRGB EOTF", "srgb"), MAY("sRGB Inverse EOTF", "srgb_inv"),
	MAY("PQ 125 EOTF", "pq125"), MAY("PQ 125 Inverse EOTF", "pq125_inv"),
	MAY("BT.2020 Inverse OETF", "bt2020_inv_oetf"), MAY("BT.2020 OETF", "bt2020_oetf"),
	MAY("Gamma 2.2", "gamma22"), MAY("Gamma 2.2 Inverse", "gamma22_inv"), {}
};

static const char *curve_text(struct clone *clone, struct part *plane, const struct object *colorop)
{
	const struct property *property = find_property(colorop, "CURVE_1D_TYPE");
	const char *text = NULL;
	json_object *name;

	if (!property)
		return NULL;
	/* The plane's entry only lends the room for this list. */
	set_choices(clone, plane, property, "curves", curves);
	for_each_element(name, get(plane->json, "curves"))
		text = pool_format(clone->pool, "%s%c%s", text ?: "curve", text ? '+' : ':',
				   json_object_get_string(name));
	json_object_object_del(plane->json, "curves");
	return text;
}

static const char *lut_text(struct clone *clone, struct part *plane, const struct object *colorop,
			    const char *word, uint64_t most)
{
	const struct property *size = find_property(colorop, "SIZE");

	return size ? pool_format(clone->pool, "%s:%" PRIu64, word,
				  limited(clone, plane, "the size of a colorop's LUT", size->value, 2,
					  most)) : NULL;
}

/* Returns an operation in the notation of configfs, or NULL if vckms has none like it. */
static const char *op_text(struct clone *clone, struct part *plane, const struct object *colorop)
{
	const char *type = chosen(colorop, "TYPE");

	if (same_name(type, "1D Curve"))
		return curve_text(clone, plane, colorop);
	if (same_name(type, "1D LUT"))
		return lut_text(clone, plane, colorop, "lut1d", VCKMS_MAX_LUT1D_SIZE);
	if (same_name(type, "3D LUT"))
		return lut_text(clone, plane, colorop, "lut3d", VCKMS_MAX_LUT3D_SIZE);
	if (same_name(type, "3x4 Matrix"))
		return "matrix";
	return same_name(type, "Multiplier") ? "multiplier" : NULL;
}

static unsigned int count_ops(const char *pipeline)
{
	unsigned int count = 0;

	for (; *(pipeline += strspn(pipeline, " ,")); pipeline += strcspn(pipeline, " ,"))
		count++;
	return count;
}

/* @colorops counts those of the whole device. */
static void add_pipeline(struct clone *clone, struct part *plane, const char *text,
			 unsigned int *colorops)
{
	if (element(get(plane->json, "pipelines"), VCKMS_MAX_PIPELINES - 1)) {
		note(clone, LEFT_OUT, plane, "pipelines after the first 8", NULL);
	} else if (*colorops + count_ops(text) > VCKMS_MAX_COLOROPS) {
		note(clone, LEFT_OUT, plane, "pipelines beyond the 1024 colorops of a device", NULL);
	} else {
		*colorops += count_ops(text);
		append_text(plane->json, "pipelines", text);
	}
}

static const char *pipeline_text(struct clone *clone, struct part *plane, uint32_t id)
{
	unsigned int room = VCKMS_MAX_PIPELINE_OPS - (clone->profile ? OPS_FOR_RULES : 0);
	const char *text = "";

	/* The count also ends a chain that loops. */
	for (unsigned int count = 0; id; count++) {
		const struct object *colorop = find_colorop(clone->card, id);
		const char *op;

		if (!colorop || count == room) {
			note(clone, LEFT_OUT, plane, colorop ? "the end of pipelines that are too long" :
			     "pipelines whose colorops the dump lacks", NULL);
			return colorop ? text : "";
		}
		op = op_text(clone, plane, colorop);
		if (op)
			text = pool_format(clone->pool, "%s%s%s%s", text, *text ? " " : "", op,
					   find_property(colorop, "BYPASS") ? "" : "!");
		else
			note(clone, LEFT_OUT, plane, "colorops that vckms lacks",
			     *chosen(colorop, "TYPE") ? chosen(colorop, "TYPE") : "unknown");
		id = colorop->next;
	}
	return text;
}

static void copy_pipelines(struct clone *clone)
{
	unsigned int colorops = 0;

	for_each(plane, clone->parts[PLANE]) {
		for_each(first, plane->object->pipelines) {
			const char *text = pipeline_text(clone, plane, *first);

			if (*text)
				add_pipeline(clone, plane, text, &colorops);
		}
		if (get(plane->json, "pipelines"))
			give_properties(clone, plane, "COLOR_PIPELINE");
	}

	if (!find_cap(clone->card, "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE") && !colorops)
		note(clone, ASSUMED, NULL,
		     "no colour pipelines, since this drm_info does not ask for them; --pipelines PROFILE adds a profile's",
		     NULL);
}

static const char *borrow_pipelines(struct clone *clone, const char *name)
{
	const char *text = pool_format(clone->pool, "the colour pipelines of the profile %s",
				       pool_name(clone->pool, name, SIZE_MAX));
	json_object *profile = description_of_profile(name), *pipeline;
	unsigned int colorops = 0;

	if (!profile)
		return pool_format(clone->pool, "cannot add %s: 'vckmsctl profiles' has no such name",
				   text);

	for_each(plane, clone->parts[PLANE]) {
		for_each_element(pipeline, get(model_plane(profile, plane), "pipelines"))
			add_pipeline(clone, plane, json_object_get_string(pipeline), &colorops);
		if (!get(plane->json, "pipelines"))
			continue;
		keep_property(clone, plane, "COLOR_PIPELINE");
		note(clone, plane->object->pipelines.count ? CHANGED : ADDED, plane, text, NULL);
	}
	json_object_put(profile);
	return colorops ? NULL : pool_format(clone->pool, "cannot add %s: it has none for these planes",
					     text);
}

const char *convert_pipelines(struct clone *clone, const char *profile)
{
	if (profile)
		return borrow_pipelines(clone, profile);
	copy_pipelines(clone);
	return NULL;
}
