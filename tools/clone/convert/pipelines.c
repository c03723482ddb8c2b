// SPDX-License-Identifier: GPL-2.0
/* This file gives planes and CRTCs the colour pipelines that the card shows, or a profile's. */
#include <inttypes.h>
#include <string.h>

#include "config/fields.h"
#include "convert.h"
#include "pixel/pixel.h"

/* A profile's rules may apply DEGAMMA_LUT and the CTM as two more operations of a plane. */
#define OPS_FOR_RULES 2

static const struct choice curves[] = {
	MAY("sRGB EOTF", "srgb"), MAY("sRGB Inverse EOTF", "srgb_inv"),
	MAY("PQ 125 EOTF", "pq125"), MAY("PQ 125 Inverse EOTF", "pq125_inv"),
	MAY("BT.2020 Inverse OETF", "bt2020_inv_oetf"), MAY("BT.2020 OETF", "bt2020_oetf"),
	MAY("Gamma 2.2", "gamma22"), MAY("Gamma 2.2 Inverse", "gamma22_inv"),
	MAY("Gamma 2.4", "gamma24"), MAY("Gamma 2.4 Inverse", "gamma24_inv"),
	MAY("Gamma 2.6", "gamma26"), MAY("Gamma 2.6 Inverse", "gamma26_inv"), {}
};

static const struct choice fixed_matrices[] = {
	MAY("YCbCr 601 Full to RGB", "bt601_full"), MAY("YCbCr 601 Limited to RGB", "bt601_limited"),
	MAY("YCbCr 709 Full to RGB", "bt709_full"), MAY("YCbCr 709 Limited to RGB", "bt709_limited"),
	MAY("YCbCr 2020 NC Full to RGB", "bt2020_full"),
	MAY("YCbCr 2020 NC Limited to RGB", "bt2020_limited"), {}
};

static const char *choices_text(struct clone *clone, struct part *owner,
				const struct property *property, const char *word,
				const struct choice *choices)
{
	const char *text = NULL;
	json_object *name;

	if (!property)
		return NULL;
	/* The owner's entry only lends the room for this list. */
	set_choices(clone, owner, property, "choices", choices);
	for_each_element(name, get(owner->json, "choices"))
		text = pool_format(clone->pool, "%s%c%s", text ?: word, text ? '+' : ':',
				   json_object_get_string(name));
	json_object_object_del(owner->json, "choices");
	return text;
}

static bool has_layout(const struct property *caps, const struct vckms_lut_layout *layout)
{
	return caps->size == layout->n_segments * sizeof(*layout->segments) &&
	       !memcmp(caps->data, layout->segments, caps->size);
}

static const char *segmented_text(struct clone *clone, struct part *owner, const struct object *colorop)
{
	const struct property *caps = find_property(colorop, "HW_CAPS");

	if (!caps || !caps->data)
		note(clone, ASSUMED, owner,
		     "segmented LUTs have Intel's layout, since the dump lacks their HW_CAPS", NULL);
	else if (has_layout(caps, &vckms_layout_log))
		return "segmented:log";
	else if (!has_layout(caps, &vckms_layout_intel))
		note(clone, CHANGED, owner, "the HW_CAPS of segmented LUTs, which get Intel's layout", NULL);
	return "segmented:intel";
}

static const char *lut_text(struct clone *clone, struct part *owner, const struct object *colorop,
			    const char *word, uint64_t most)
{
	const struct property *size = find_property(colorop, "SIZE");

	return size ? pool_format(clone->pool, "%s:%" PRIu64, word,
				  limited(clone, owner, "the size of a colorop's LUT", size->value, 2,
					  most)) : NULL;
}

/* Returns an operation in the notation of configfs, or NULL if vckms has none like it. */
static const char *op_text(struct clone *clone, struct part *owner, const struct object *colorop)
{
	const char *type = chosen(colorop, "TYPE");

	if (same_name(type, "1D Curve"))
		return choices_text(clone, owner, find_property(colorop, "CURVE_1D_TYPE"), "curve", curves);
	if (same_name(type, "Fixed Matrix"))
		return choices_text(clone, owner, find_property(colorop, "FIXED_MATRIX_TYPE"),
				    "fixed_matrix", fixed_matrices);
	if (same_name(type, "1D LUT Multi Segmented"))
		return segmented_text(clone, owner, colorop);
	if (same_name(type, "1D LUT"))
		return lut_text(clone, owner, colorop, "lut1d", VCKMS_MAX_LUT1D_SIZE);
	if (same_name(type, "3D LUT"))
		return lut_text(clone, owner, colorop, "lut3d", VCKMS_MAX_LUT3D_SIZE);
	if (same_name(type, "3x4 Matrix"))
		return "matrix";
	return same_name(type, "Multiplier") ? "multiplier" : NULL;
}

/* Reads the pipelines that @owner has so far and then @more, with the driver's own parser. */
static bool read_with(struct clone *clone, const struct part *owner, const char *more,
		      struct vckms_pipelines *pipelines)
{
	char unused[VCKMS_REASON_SIZE];
	const char *text = "";
	json_object *item;

	for_each_element(item, get(owner->json, "pipelines"))
		text = pool_format(clone->pool, "%s%s;", text, json_object_get_string(item));
	text = pool_format(clone->pool, "%s%s", text, more);
	return !vckms_pipelines_read(pipelines, text, strlen(text), unused);
}

/* @colorops counts those of the whole device. */
static void add_pipeline(struct clone *clone, struct part *owner, const char *text,
			 unsigned int *colorops)
{
	struct vckms_pipelines all;

	if (element(get(owner->json, "pipelines"), VCKMS_MAX_PIPELINES - 1)) {
		note(clone, LEFT_OUT, owner, "pipelines after the first 8", NULL);
	} else if (!read_with(clone, owner, text, &all)) {
		note(clone, LEFT_OUT, owner, "pipelines beyond the length that a description takes", NULL);
	} else if (*colorops + all.at[all.count - 1].n_ops > VCKMS_MAX_COLOROPS) {
		note(clone, LEFT_OUT, owner, "pipelines beyond the 1024 colorops of a device", NULL);
	} else {
		char printed[VCKMS_VALUE_SIZE];

		all.at[0] = all.at[all.count - 1];
		all.count = 1;
		*colorops += all.at[0].n_ops;
		vckms_pipelines_print(&all, &(struct vckms_printer){ printed, sizeof(printed) });
		append_text(owner->json, "pipelines", printed);
	}
}

static const char *pipeline_text(struct clone *clone, struct part *owner, uint32_t id)
{
	unsigned int room = VCKMS_MAX_PIPELINE_OPS -
			    (clone->profile && owner->kind == PLANE ? OPS_FOR_RULES : 0);
	const char *text = "";

	/* The count also ends a chain that loops. */
	for (unsigned int count = 0; id; count++) {
		const struct object *colorop = find_colorop(clone->card, id);
		const char *op;

		if (!colorop || count == room) {
			note(clone, LEFT_OUT, owner, colorop ? "the end of pipelines that are too long" :
			     "pipelines whose colorops the dump lacks", NULL);
			return colorop ? text : "";
		}
		op = op_text(clone, owner, colorop);
		if (op)
			text = pool_format(clone->pool, "%s%s%s%s", text, *text ? " " : "", op,
					   find_property(colorop, "BYPASS") ? "" : "!");
		else
			note(clone, LEFT_OUT, owner, "colorops that vckms lacks",
			     *chosen(colorop, "TYPE") ? chosen(colorop, "TYPE") : "unknown");
		id = colorop->next;
	}
	return text;
}

/* Puts the name of the owner's pipeline number @index before @text, if it has one of its own. */
static const char *with_name(struct clone *clone, struct part *owner, size_t index, const char *text)
{
	const struct property *property = find_property(owner->object, "COLOR_PIPELINE");
	struct vckms_pipelines all;
	const char *name, *named;

	/* The first choice is Bypass. */
	if (!property || property->choices.count != owner->object->pipelines.count + 1)
		return text;
	name = property->choices.at[index + 1];
	if (same_name(name, pool_format(clone->pool, VCKMS_UNNAMED_PIPELINE "%u",
					owner->object->pipelines.at[index])))
		return text;

	named = pool_format(clone->pool, "%s = %s", name, text);
	if (read_with(clone, owner, named, &all) && all.count && !strcmp(all.at[all.count - 1].name, name))
		return named;
	note(clone, LEFT_OUT, owner, "names of pipelines", name);
	return text;
}

static void copy_pipelines(struct clone *clone, struct part *owner, unsigned int *colorops)
{
	for (size_t i = 0; i < owner->object->pipelines.count; i++) {
		const char *text = pipeline_text(clone, owner, owner->object->pipelines.at[i]);

		if (*text)
			add_pipeline(clone, owner, with_name(clone, owner, i, text), colorops);
	}
	if (get(owner->json, "pipelines"))
		give_properties(clone, owner, "COLOR_PIPELINE");
}

static bool shares_its_primary(const struct clone *clone, const struct part *crtc)
{
	for_each(plane, clone->parts[PLANE])
		if (plane->type == PRIMARY && plane->owner == crtc->index)
			return plane->links != 1U << crtc->index;
	return false;
}

static const char *borrow_pipelines(struct clone *clone, const char *name, unsigned int *colorops)
{
	const char *text = pool_format(clone->pool, "the colour pipelines of the profile %s",
				       pool_name(clone->pool, name, SIZE_MAX));
	json_object *profile = description_of_profile(name), *pipeline;

	if (!profile)
		return pool_format(clone->pool, "cannot add %s: 'vckmsctl profiles' has no such name",
				   text);

	for_each(plane, clone->parts[PLANE]) {
		for_each_element(pipeline, get(model_plane(profile, plane), "pipelines"))
			add_pipeline(clone, plane, json_object_get_string(pipeline), colorops);
		if (!get(plane->json, "pipelines"))
			continue;
		keep_property(clone, plane, "COLOR_PIPELINE");
		note(clone, plane->object->pipelines.count ? CHANGED : ADDED, plane, text, NULL);
	}
	json_object_put(profile);
	return *colorops ? NULL : pool_format(clone->pool, "cannot add %s: it has none for these planes",
					      text);
}

const char *convert_pipelines(struct clone *clone, const char *profile)
{
	unsigned int colorops = 0;
	const char *flaw = profile ? borrow_pipelines(clone, profile, &colorops) : NULL;

	if (!profile)
		for_each(plane, clone->parts[PLANE])
			copy_pipelines(clone, plane, &colorops);
	if (!find_cap(clone->card, "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE") && !colorops)
		note(clone, ASSUMED, NULL,
		     "no colour pipelines, since this dump does not ask for them; --pipelines PROFILE adds a profile's",
		     NULL);

	for_each(crtc, clone->parts[CRTC]) {
		if (crtc->object->pipelines.count && shares_its_primary(clone, crtc))
			note(clone, LEFT_OUT, crtc,
			     "its pipelines, since other CRTCs can use its primary plane", NULL);
		else
			copy_pipelines(clone, crtc, &colorops);
	}
	return flaw;
}

uint64_t assume_hidden_luts(struct clone *clone, struct part *crtc)
{
	static const char *const keys[] = { "degamma_lut", "ctm", "gamma_lut" };
	json_object *model = get(get(clone->profile, "crtcs"), "crtc0");

	if (!model || !find_property(crtc->object, "COLOR_PIPELINE") ||
	    find_property(crtc->object, "DEGAMMA_LUT") || find_property(crtc->object, "CTM"))
		return 0;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (get(model, keys[i]))
			set_text(crtc->json, keys[i], get_text(model, keys[i]));
	note(clone, ASSUMED, crtc,
	     "DEGAMMA_LUT, CTM and GAMMA_LUT are hidden in this dump, so they are those of the profile",
	     NULL);
	return json_object_get_uint64(get(model, "gamma_lut"));
}
