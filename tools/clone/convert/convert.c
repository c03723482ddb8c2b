// SPDX-License-Identifier: GPL-2.0
/* This file runs the steps of a conversion, and converts the device, its CRTCs and its encoders. */
#include <inttypes.h>
#include <string.h>

#include "fields.h"
#include "convert.h"

#define USUAL_LEGACY_GAMMA	256
#define HOTSPOT_CAP		"DRM_CLIENT_CAP_CURSOR_PLANE_HOTSPOT"

/* Every vckms device reports these caps. Any other is 0, unless it is in kept_caps. */
static const struct cap own_caps[] = {
	{ "DRM_CLIENT_CAP_STEREO_3D", 1 }, { "DRM_CLIENT_CAP_UNIVERSAL_PLANES", 1 },
	{ "DRM_CLIENT_CAP_ATOMIC", 1 }, { "DRM_CLIENT_CAP_ASPECT_RATIO", 1 },
	{ "DRM_CLIENT_CAP_WRITEBACK_CONNECTORS", 1 },
	{ "DRM_CAP_DUMB_BUFFER", 1 }, { "DRM_CAP_VBLANK_HIGH_CRTC", 1 },
	{ "DRM_CAP_PRIME", DRM_PRIME_CAP_IMPORT | DRM_PRIME_CAP_EXPORT },
	{ "DRM_CAP_TIMESTAMP_MONOTONIC", 1 }, { "DRM_CAP_ADDFB2_MODIFIERS", 1 },
	{ "DRM_CAP_CRTC_IN_VBLANK_EVENT", 1 },
};

/* A clone has both caps of a pair if the card has the first. */
static const char *const kept_caps[][2] = {
	{ "DRM_CAP_ASYNC_PAGE_FLIP", "DRM_CAP_ATOMIC_ASYNC_PAGE_FLIP" },
	{ "DRM_CAP_SYNCOBJ", "DRM_CAP_SYNCOBJ_TIMELINE" },
};

bool has_cap(const struct clone *clone, const char *name)
{
	const struct cap *cap = find_cap(clone->card, name);

	return cap && cap->value;
}

static void compare_caps(struct clone *clone)
{
	for_each(cap, clone->card->caps) {
		const char *name = strstr(cap->name, "CAP_");
		uint64_t own = 0;

		/* The clone has these as the card does, and the pipeline cap if it has pipelines. */
		if (!name || strstr(cap->name, "DRM_CAP_CURSOR_") ||
		    strstr(cap->name, "DRM_CAP_DUMB_PREFER") || strstr(name, "COLOR_PIPELINE") ||
		    !strcmp(cap->name, HOTSPOT_CAP))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(own_caps); i++)
			if (!strcmp(own_caps[i].name, cap->name))
				own = own_caps[i].value;
		for (size_t i = 0; i < ARRAY_SIZE(kept_caps); i++)
			if (!strcmp(kept_caps[i][0], cap->name) || !strcmp(kept_caps[i][1], cap->name))
				own = has_cap(clone, kept_caps[i][0]);
		if (own != cap->value)
			note(clone, !own ? LEFT_OUT : !cap->value ? ADDED : CHANGED, NULL, "caps",
			     name + strlen("CAP_"));
	}
}

static void set_size(struct clone *clone, const char *key, uint64_t width, uint64_t height)
{
	set_text(clone->description, key,
		 pool_format(clone->pool, "%" PRIu64 "x%" PRIu64, width, height));
}

static uint64_t cursor_side(struct clone *clone, const char *name)
{
	const struct cap *cap = find_cap(clone->card, name);
	/* The profiles' cursors are square. */
	uint64_t usual = size_of(clone->profile, "cursor_size").width ?: USUAL_CURSOR_SIZE;

	return limited(clone, NULL, "the cursor size",
		       cap ? cap->value : clone->card->from_modetest ? usual : USUAL_CURSOR_SIZE, 1,
		       VCKMS_MAX_CURSOR_SIZE);
}

/* The core hides a virtual GPU's cursors from an atomic client that does not set the cap. */
static void convert_hotspot(struct clone *clone)
{
	static const char *const drivers[] = { "qxl", "vboxvideo", "virtio_gpu", "vmwgfx" };
	bool hotspot = has_cap(clone, HOTSPOT_CAP), cursors = false;

	for_each(plane, clone->parts[PLANE]) {
		hotspot |= !!find_property(plane->object, "HOTSPOT_X");
		cursors |= plane->type == CURSOR;
	}
	if (hotspot)
		set_flag(clone->description, "cursor_hotspot");
	if (cursors || find_cap(clone->card, HOTSPOT_CAP))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		if (!strcmp(clone->card->driver, drivers[i]))
			note(clone, ASSUMED, NULL,
			     "no cursors, though this driver may have hidden them because the dump did not ask for hotspots",
			     NULL);
}

/* With identity=card, the clone answers with this name and version. */
static void convert_driver(struct clone *clone)
{
	const struct vckms_field_spec *field = FIELD_OF(VCKMS_DEVICE, vckms_device_caps, driver);
	const char *known = strchr(get_text(clone->profile, field->name), ' '), *text;
	const struct card *card = clone->card;
	struct vckms_device_caps caps;
	char unused[VCKMS_REASON_SIZE];

	if (!*card->driver || !strcmp(card->driver, "vckms"))
		return;
	text = pool_format(clone->pool, "%s %s", card->driver,
			   card->version ?: known ? known + 1 : "0.0.0");
	if (strpbrk(card->driver, " #") || vckms_field_read(field, &caps, text, strlen(text), unused)) {
		note(clone, LEFT_OUT, NULL, "the driver's name and version", text);
		return;
	}
	set_text(clone->description, field->name, text);
	if (!card->version)
		note(clone, ASSUMED, NULL, "the driver's version", strchr(text, ' ') + 1);
}

static void convert_device(struct clone *clone)
{
	const char *largest = "the largest framebuffer", *smallest = "the smallest framebuffer";
	const struct card *card = clone->card;
	uint64_t width = cursor_side(clone, "DRM_CAP_CURSOR_WIDTH");
	uint64_t height = cursor_side(clone, "DRM_CAP_CURSOR_HEIGHT");

	convert_driver(clone);
	set_size(clone, "cursor_size", width, height);
	convert_hotspot(clone);
	if (has_cap(clone, "DRM_CAP_SYNCOBJ"))
		set_flag(clone->description, "sync_objects");
	if (has_cap(clone, "DRM_CAP_DUMB_PREFERRED_DEPTH"))
		set_number(clone->description, "dumb_preferred_depth",
			   limited(clone, NULL, "the preferred depth",
				   find_cap(card, "DRM_CAP_DUMB_PREFERRED_DEPTH")->value, 0, 32));
	if (has_cap(clone, "DRM_CAP_DUMB_PREFER_SHADOW"))
		set_flag(clone->description, "dumb_prefer_shadow");
	compare_caps(clone);
	if (!card->max_width || !card->max_height)
		return;

	width = limited(clone, NULL, largest, card->max_width, 1, VCKMS_MAX_SIZE);
	height = limited(clone, NULL, largest, card->max_height, 1, VCKMS_MAX_SIZE);
	set_size(clone, "max_framebuffer", width, height);
	width = limited(clone, NULL, smallest, card->min_width, 0, width);
	height = limited(clone, NULL, smallest, card->min_height, 0, height);
	set_size(clone, "min_framebuffer", width, height);
}

/* Returns the size of the LUT, or 0 if the CRTC has none. */
static uint64_t convert_lut(struct clone *clone, struct part *crtc, const char *name,
			    const char *key)
{
	const char *size_name = pool_format(clone->pool, "%s_SIZE", name);
	const struct property *property = find_property(crtc->object, size_name);
	uint64_t size;

	if (!property || !keep_property(clone, crtc, name))
		return 0;
	give_properties(clone, crtc, size_name);
	size = limited(clone, crtc, size_name, property->value, 2, VCKMS_MAX_LUT1D_SIZE);
	set_number(crtc->json, key, size);
	return size;
}

static void convert_crtc(struct clone *clone, struct part *crtc)
{
	int legacy = crtc->object->gamma_size;
	uint32_t reached = 0;
	uint64_t gamma;

	give_properties(clone, crtc, "ACTIVE,MODE_ID,OUT_FENCE_PTR,VRR_ENABLED");
	convert_lut(clone, crtc, "DEGAMMA_LUT", "degamma_lut");
	gamma = convert_lut(clone, crtc, "GAMMA_LUT", "gamma_lut") ?: assume_hidden_luts(clone, crtc);
	if (legacy < 0)
		legacy = gamma >= USUAL_LEGACY_GAMMA ? USUAL_LEGACY_GAMMA : 0;
	if (legacy && gamma)
		set_number(crtc->json, "legacy_gamma",
			   limited(clone, crtc, "the legacy gamma size", legacy, 2, gamma));
	else if (legacy)
		note(clone, LEFT_OUT, crtc, "the legacy gamma ramp, which needs a GAMMA_LUT", NULL);

	if (keep_property(clone, crtc, "CTM"))
		set_flag(crtc->json, "ctm");
	if (keep_property(clone, crtc, "SHARPNESS_STRENGTH"))
		set_flag(crtc->json, "sharpness");
	if (keep_property(clone, crtc, "BACKGROUND_COLOR"))
		set_flag(crtc->json, "background");

	for_each(encoder, clone->parts[ENCODER])
		reached |= encoder->links;
	if (!(reached >> crtc->index & 1))
		set_flag(crtc->json, "spare");
}

static void convert_encoder(struct clone *clone, struct part *encoder)
{
	const char *type = word_for(encoder_words, encoder->object->type);
	uint32_t clones = 1U << encoder->index;

	if (!type)
		note(clone, CHANGED, encoder, "type is none, for one that vckms lacks", NULL);
	set_text(encoder->json, "type", type ?: "None");
	set_links(clone, encoder, "possible_crtcs", CRTC, encoder->links);

	for_each(other, clone->parts[ENCODER])
		if (encoder->object->clones & 1U << other->index &&
		    other->object->clones & 1U << encoder->index)
			clones |= 1U << other->index;
	if (clones != encoder->object->clones)
		note(clone, CHANGED, encoder,
		     "possible clones are the encoder itself and those that name it too", NULL);
	set_links(clone, encoder, "possible_clones", ENCODER, clones);
}

/* A connector gets the name that the card's logs have for it, such as HDMI-A-1. */
static const char *name_part(struct clone *clone, const struct part *part)
{
	static const char *const prefixes[] = { NULL, "encoder", "crtc", "plane" };
	const char *type = word_for(connector_words, part->object->type);
	unsigned int number = 0;

	if (part->kind != CONNECTOR)
		return pool_format(clone->pool, "%s%u", prefixes[part->kind], part->index);
	for (const struct object *other = clone->card->objects[CONNECTOR].at; other <= part->object;
	     other++)
		number += type ? other->type == part->object->type : 1;
	return pool_format(clone->pool, "%s-%u", type ?: "Other", number);
}

static void add_entries(struct clone *clone)
{
	static const enum kind order[] = { CRTC, PLANE, ENCODER, CONNECTOR };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++) {
		json_object *entries = allocated(json_object_new_object());

		json_object_object_add(clone->description, list_keys[order[i]], entries);
		for_each(part, clone->parts[order[i]]) {
			part->name = name_part(clone, part);
			part->json = allocated(json_object_new_object());
			json_object_object_add(entries, part->name, part->json);
		}
	}
}

/* modetest is an atomic client only with -a. */
static bool hides_atomic(const struct card *card)
{
	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++)
		for_each(object, card->objects[kind])
			if (find_property(object, "CRTC_ID") || find_property(object, "ACTIVE"))
				return false;
	return card->from_modetest;
}

static bool is_atomic(const char *name)
{
	static const char *const starts[] = {
		"ACTIVE", "MODE_ID", "OUT_FENCE_PTR", "FB_", "IN_FENCE_FD", "CRTC_", "SRC_",
	};

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (!strncmp(name, starts[i], strlen(starts[i])))
			return true;
	return false;
}

static void compare_properties(struct clone *clone, struct part *part, bool atomic_is_hidden)
{
	if (part->object->made_up) {
		note(clone, ADDED, part, "the whole object, since the dump lacks it", NULL);
		return;
	}
	if (part->kind == ENCODER)
		return;
	if (!part->object->properties.count) {
		note(clone, ASSUMED, part, "the properties, since the dump shows none", NULL);
		return;
	}

	if (part->kind != CONNECTOR || part->object->type != DRM_MODE_CONNECTOR_WRITEBACK)
		keep_inert_properties(clone, part);
	for_each(property, part->object->properties)
		if (!has_property(part, property->name))
			note(clone, LEFT_OUT, part, "properties", property->name);
	for_each(name, part->properties)
		if (!find_property(part->object, *name) && !(atomic_is_hidden && is_atomic(*name)))
			note(clone, ADDED, part, "properties", *name);
}

static void note_what_the_source_lacks(struct clone *clone)
{
	const struct card *card = clone->card;

	for_each(guess, card->guesses)
		note(clone, ASSUMED, NULL, *guess, NULL);
	if (!*card->driver)
		note(clone, ASSUMED, NULL,
		     "the driver; put a line 'modetest -M NAME' above the dump to name it", NULL);
	if (card->from_modetest)
		note(clone, ASSUMED, NULL,
		     "caps, async flips, the aspect ratios of modes and the sizes of cursors, framebuffers and legacy gamma ramps, which modetest does not show; 'drm_info -j' does",
		     NULL);
	if (hides_atomic(card))
		note(clone, ASSUMED, NULL,
		     "writeback connectors and atomic properties such as FB_DAMAGE_CLIPS, which modetest shows only with -a",
		     NULL);
}

/* Makes the description of the clone. Returns why it cannot, or NULL. */
static const char *describe(struct clone *clone, const char *pipelines)
{
	bool atomic_is_hidden = hides_atomic(clone->card);
	const char *flaw = choose_parts(clone);
	struct diagnostic diag;

	if (flaw)
		return flaw;
	note_what_the_source_lacks(clone);
	convert_device(clone);
	add_entries(clone);
	for_each(crtc, clone->parts[CRTC])
		convert_crtc(clone, crtc);
	for_each(encoder, clone->parts[ENCODER])
		convert_encoder(clone, encoder);
	for_each(connector, clone->parts[CONNECTOR])
		convert_connector(clone, connector);
	convert_docks(clone);
	convert_planes(clone);
	flaw = convert_pipelines(clone, pipelines);
	if (flaw)
		return flaw;
	add_rules(clone);
	for_each(connector, clone->parts[CONNECTOR])
		fit_link(clone, connector);

	for (enum kind kind = CONNECTOR; kind <= PLANE; kind++)
		for_each(part, clone->parts[kind])
			compare_properties(clone, part, atomic_is_hidden);
	if (!description_check(clone->description, &diag))
		return pool_format(clone->pool, "vckms cannot be this card: %s", diag.text);
	return NULL;
}

static void print_summary(const struct clone *clone, const char *source, FILE *report)
{
	const struct card *card = clone->card;

	fprintf(report, "%s: a card of %s with", source, driver_name(card));
	for (int kind = PLANE; kind >= CONNECTOR; kind--) {
		unsigned int count = 0;

		for_each(object, card->objects[kind])
			count += !object->made_up;
		fprintf(report, " %u %s%s%s", count, kind_names[kind], count == 1 ? "" : "s",
			kind == CONNECTOR ? "\n" : kind == ENCODER ? " and" : ",");
	}
	if (card->cut)
		fprintf(report, "The dump is cut short %s, so the card may have more objects.\n",
			card->cut);
	if (card->unsure_of_end)
		fputs("The dump has lost its tree characters, so planes may be missing at its end.\n",
		      report);
}

json_object *convert(struct pool *pool, const struct card *card, const char *source,
		     const struct clone_options *options, FILE *report)
{
	struct clone clone = {
		.pool = pool,
		.card = card,
		.device = options->device ? pool_name(pool, options->device, SIZE_MAX) : "NAME",
		.description = allocated(json_object_new_object()),
		.profile_name = profile_for(card),
	};
	const char *flaw;

	if (clone.profile_name)
		clone.profile = description_of_profile(clone.profile_name);
	flaw = describe(&clone, options->pipelines);
	json_object_put(clone.profile);
	if (flaw) {
		fprintf(report, "%s: %s\n", source, flaw);
		json_object_put(clone.description);
		return NULL;
	}

	print_summary(&clone, source, report);
	print_notes(&clone, report);
	return clone.description;
}
