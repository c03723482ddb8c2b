// SPDX-License-Identifier: GPL-2.0
/* This file chooses the pixel formats and the modifiers of a clone, by the driver's own tables. */
#include <stdlib.h>

#include "fields.h"
#include "config/afbc.h"
#include "convert.h"
#include "pixel/pixel.h"

/* Returns the fourcc of a format, or 0 if vckms has none of that name. */
static uint32_t fourcc_of(const char *name)
{
	unsigned int i = 0;

	while (vckms_format_at(i) && strcmp(description_format_name(vckms_format_at(i), false), name))
		i++;
	return vckms_format_at(i);
}

bool has_alpha_format(const struct part *plane)
{
	json_object *name;

	for_each_element(name, get(plane->json, "formats"))
		if (vckms_format_has_alpha(vckms_format_find(fourcc_of(json_object_get_string(name)))))
			return true;
	return false;
}

bool has_ycbcr_format(const struct part *plane)
{
	json_object *formats = get(plane->json, "formats");

	return lists(formats, "NV") || lists(formats, "P0") || lists(formats, "Y");
}

bool is_extra_format(const char *name)
{
	return vckms_format_is_extra(fourcc_of(name));
}

/* Returns the dump's name for a format, or else its four characters. */
static const char *label(struct clone *clone, const struct format *format)
{
	char code[] = { format->fourcc, format->fourcc >> 8, format->fourcc >> 16,
			format->fourcc >> 24, '\0' };

	return format->name ?: pool_name(clone->pool, code, strcspn(code, " "));
}

static bool has_arm_format(const struct object *plane, uint32_t fourcc, uint64_t modifier)
{
	for_each(format, plane->arm_formats)
		if (format->fourcc == fourcc && format->modifier == modifier)
			return true;
	return false;
}

/* Counts the formats and modifiers that @caps offer in AFBC; or returns 0 if @plane lacks one. */
static unsigned int count_afbc(const struct object *plane, const struct vckms_plane_caps *caps)
{
	const struct vckms_afbc_kind *kind = &vckms_afbc_kinds[caps->afbc];
	unsigned int count = 0;

	for (const struct vckms_afbc_format *format = kind->formats; format->fourcc; format++) {
		for (const u64 *modifier = kind->modifiers; *modifier; modifier++) {
			if (!vckms_afbc_takes(caps, format->fourcc, *modifier))
				continue;
			if (!has_arm_format(plane, format->fourcc, *modifier))
				return 0;
			count++;
		}
	}
	return count;
}

/* Fills in zeroed @caps with the decoder that offers the most, and nothing that @plane lacks. */
static void choose_afbc(const struct object *plane, struct vckms_plane_caps *caps)
{
	unsigned int count = 0, most = 0, best = VCKMS_AFBC_NONE;

	for_each(format, plane->formats)
		if (format->linear && description_format_name(format->fourcc, false) &&
		    !vckms_formats_have(caps->formats, format->fourcc))
			caps->formats[count++] = format->fourcc;

	for (caps->afbc = 0; count && caps->afbc < VCKMS_AFBC_KINDS; caps->afbc++) {
		if (count_afbc(plane, caps) > most) {
			most = count_afbc(plane, caps);
			best = caps->afbc;
		}
	}
	caps->afbc = best;
}

static void note_modifiers(struct clone *clone, struct part *plane,
			   const struct vckms_plane_caps *caps)
{
	for_each(modifier, plane->object->modifiers) {
		bool kept = *modifier == DRM_FORMAT_MOD_LINEAR ||
			    (caps->afbc && fourcc_mod_is_vendor(*modifier, ARM));
		char *vendor;

		for_each(format, plane->object->arm_formats)
			kept &= format->modifier != *modifier ||
				vckms_afbc_takes(caps, format->fourcc, *modifier);
		if (kept)
			continue;
		vendor = drmGetFormatModifierVendor(*modifier);
		note(clone, LEFT_OUT, plane, "tiled and compressed modifiers",
		     pool_name(clone->pool, vendor ?: "UNKNOWN", SIZE_MAX));
		free(vendor);
	}
}

void set_formats(struct clone *clone, struct part *part)
{
	const struct vckms_field_spec *afbc = FIELD_OF(VCKMS_PLANES, vckms_plane_config, caps.afbc);
	bool writeback = part->kind == CONNECTOR;
	struct vckms_plane_caps caps = {};

	choose_afbc(part->object, &caps);
	if (caps.afbc)
		set_text(part->json, afbc->name, afbc->names[caps.afbc]);

	for_each(format, part->object->formats) {
		uint32_t fourcc = format->fourcc ?: fourcc_of(format->name ?: "");
		const char *name = description_format_name(fourcc, writeback);

		/* A format that needs AFBC comes with the decoder, whose first modifier takes any. */
		if (caps.afbc && !format->linear &&
		    vckms_afbc_takes(&caps, fourcc, *vckms_afbc_kinds[caps.afbc].modifiers))
			continue;
		if (!name) {
			note(clone, LEFT_OUT, part, writeback ? "formats that vckms cannot write" :
			     "formats that vckms cannot read", label(clone, format));
			continue;
		}
		append_once(part->json, "formats", name);
		if (part->object->modifiers.count && format->fourcc && !format->linear)
			note(clone, ADDED, part, "linear buffers in formats that the card has only tiled",
			     label(clone, format));
	}
	note_modifiers(clone, part, &caps);
}
