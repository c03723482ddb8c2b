// SPDX-License-Identifier: GPL-2.0
/* This file chooses the pixel formats of a clone, by the driver's own table. */
#include "convert.h"
#include "config/config.h"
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

void set_formats(struct clone *clone, struct part *part)
{
	bool writeback = part->kind == CONNECTOR;

	for_each(format, part->object->formats) {
		uint32_t fourcc = format->fourcc ?: fourcc_of(format->name ?: "");
		const char *name = description_format_name(fourcc, writeback);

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
}
