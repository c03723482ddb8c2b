// SPDX-License-Identifier: GPL-2.0
/* This file converts connectors, with their monitors, and writeback connectors. */
#include <inttypes.h>
#include <string.h>

#include "fields.h"
#include "convert.h"

#define LEAST_MAX_BPC	6
#define MAX_BORDER	128
/* A card does not show its links, and a slower one might hide modes that it lists. */
#define FASTEST_LINK	"dp-uhbr20x4"

static const struct choice broadcast_ranges[] = {
	MUST("Automatic", NULL), MUST("Full", NULL), MUST("Limited 16:235", NULL), {}
}, content_types[] = {
	MUST("No Data", NULL), MUST("Graphics", NULL), MUST("Photo", NULL), MUST("Cinema", NULL),
	MUST("Game", NULL), {}
}, color_formats[] = {
	MUST("AUTO", NULL), MAY("RGB", "rgb"), MAY("YUV 4:4:4", "ycbcr444"),
	MAY("YUV 4:2:2", "ycbcr422"), MAY("YUV 4:2:0", "ycbcr420"), {}
}, orientations[] = {
	MAY("Normal", "normal"), MAY("Upside Down", "upside-down"),
	MAY("Left Side Up", "left-side-up"), MAY("Right Side Up", "right-side-up"), {}
}, scaling_modes[] = {
	MAY("None", "off"), MAY("Full", "full"), MAY("Center", "center"),
	MAY("Full aspect", "full_aspect"), {}
}, underscans[] = {
	MUST("off", NULL), MUST("on", NULL), MUST("auto", NULL), {}
}, subconnectors[] = {
	MUST("Unknown", NULL), MUST("VGA", NULL), MUST("DVI-D", NULL), MUST("HDMI", NULL),
	MUST("DP", NULL), MUST("Wireless", NULL), MUST("Native", NULL), {}
};

/* Sets the flag @key for an enum property whose values vckms fixes. */
static void convert_fixed_enum(struct clone *clone, struct part *connector, const char *name,
			       const char *key, const struct choice *choices)
{
	const struct property *property = find_property(connector->object, name);

	/* Some old drivers have a range of the same name. */
	if (!property || !property->choices.count)
		return;
	give_properties(clone, connector, name);
	set_choices(clone, connector, property, key, choices);
	set_flag(connector->json, key);
}

static void convert_encoding(struct clone *clone, struct part *connector)
{
	const struct property *property = find_property(connector->object, "color format");

	convert_fixed_enum(clone, connector, "Broadcast RGB", "broadcast_rgb", broadcast_ranges);
	convert_fixed_enum(clone, connector, "content type", "content_type", content_types);
	if (property)
		set_choices(clone, connector, property, "color_formats", color_formats);
	if (get(connector->json, "color_formats"))
		give_properties(clone, connector, "color format");
}

static void convert_orientation(struct clone *clone, struct part *connector)
{
	for (const struct choice *choice = orientations; choice->name; choice++) {
		if (same_name(choice->name, chosen(connector->object, "panel orientation"))) {
			set_text(connector->json, "panel_orientation", choice->key);
			give_properties(clone, connector, "panel orientation");
		}
	}
}

static void convert_scaling_mode(struct clone *clone, struct part *connector)
{
	const struct property *property = find_property(connector->object, "scaling mode");
	unsigned int known = 0;

	for (const struct choice *choice = scaling_modes; property && choice->name; choice++)
		known += has_choice(property, choice->name);
	if (known < 2)
		return;
	give_properties(clone, connector, property->name);
	set_choices(clone, connector, property, "scaling_modes", scaling_modes);
}

static void convert_underscan(struct clone *clone, struct part *connector)
{
	static const char *const borders[] = { "underscan hborder", "underscan vborder" };

	convert_fixed_enum(clone, connector, "underscan", "underscan", underscans);
	for (size_t i = 0; get(connector->json, "underscan") && i < ARRAY_SIZE(borders); i++) {
		const struct property *border = find_property(connector->object, borders[i]);

		give_properties(clone, connector, borders[i]);
		if (border)
			limited(clone, connector, borders[i], border->max, MAX_BORDER, MAX_BORDER);
	}
}

/* The value is Unknown for as long as nothing is plugged in. */
static void convert_subconnector(struct clone *clone, struct part *connector)
{
	const struct object *object = connector->object;
	const struct property *property = find_property(object, "subconnector");
	const char *value = object->status == DRM_MODE_DISCONNECTED ? "Native" :
			    chosen(object, "subconnector");

	if (!property || object->type != DRM_MODE_CONNECTOR_DisplayPort || object->path)
		return;
	for (const struct choice *choice = subconnectors; choice->name; choice++) {
		if (same_name(choice->name, value)) {
			give_properties(clone, connector, property->name);
			set_choices(clone, connector, property, NULL, subconnectors);
			set_text(connector->json, "subconnector", choice->name);
		}
	}
}

static void convert_protection(struct clone *clone, struct part *connector)
{
	const struct property *property = find_property(connector->object, "Content Protection");

	if (!property || !has_choice(property, "Desired"))
		return;
	give_properties(clone, connector, property->name);
	set_text(connector->json, "content_protection",
		 keep_property(clone, connector, "HDCP Content Type") ? "hdcp2" : "hdcp1");
}

/* Lists the values of @property that the DRM core allows. DisplayPort may have HDMI's. */
static void convert_colorspaces(struct clone *clone, struct part *connector,
				const struct property *property)
{
	/* Older kernels had these names for the two wide-gamut colorspaces. */
	static const char *const old_names[32] = {
		[DRM_MODE_COLORIMETRY_RGB_WIDE_FIXED] = "RGB_Wide_Gamut_Fixed_Point",
		[DRM_MODE_COLORIMETRY_RGB_WIDE_FLOAT] = "RGB_Wide_Gamut_Floating_Point",
	};
	const struct vckms_field_spec *field = CONNECTOR_FIELD(signal.colorspaces);
	struct choice choices[2 * ARRAY_SIZE(old_names) + 2] = { MUST("Default", NULL) };
	struct choice *next = choices + 1;
	u8 type = connector->object->type;

	if (has_choice(property, field->names[DRM_MODE_COLORIMETRY_SMPTE_170M_YCC]) ||
	    has_choice(property, field->names[DRM_MODE_COLORIMETRY_DCI_P3_RGB_THEATER]))
		type = DRM_MODE_CONNECTOR_HDMIA;
	for (u32 left = vckms_colorspaces_of(type); left; left &= left - 1) {
		const char *name = field->names[__ffs(left)], *old_name = old_names[__ffs(left)];

		*next++ = (struct choice)MAY(name, name);
		if (old_name)
			*next++ = (struct choice)MAY(old_name, name);
	}
	set_choices(clone, connector, property, field->name, choices);
}

static void convert_signal(struct clone *clone, struct part *connector)
{
	const struct property *property = find_property(connector->object, "Colorspace");
	uint64_t min, max;

	if (property)
		convert_colorspaces(clone, connector, property);
	if (get(connector->json, "colorspaces"))
		give_properties(clone, connector, "Colorspace");
	if (keep_property(clone, connector, "HDR_OUTPUT_METADATA"))
		set_flag(connector->json, "hdr_metadata");
	if (keep_property(clone, connector, "vrr_capable"))
		set_flag(connector->json, "vrr");

	property = keep_property(clone, connector, "max bpc");
	if (!property)
		return;
	min = limited(clone, connector, "the lowest max bpc", property->min, LEAST_MAX_BPC,
		      VCKMS_MAX_BPC);
	max = limited(clone, connector, "the highest max bpc", property->max, min, VCKMS_MAX_BPC);
	set_text(connector->json, "max_bpc", pool_format(clone->pool, "%" PRIu64 "-%" PRIu64, min, max));
	set_number(connector->json, "initial_bpc",
		   property->value >= min && property->value <= max ? property->value : max);
}

/* A driver that reads EDIDs by itself may pass on one that the DRM core would refuse. */
static bool is_sound_edid(const uint8_t *edid, size_t size)
{
	static const uint8_t header[] = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 };
	enum { VERSION = 18 };
	uint8_t sum = 0;

	if (!size || size % EDID_BLOCK || size > VCKMS_MAX_EDID_SIZE)
		return false;
	for (size_t i = 0; i < EDID_BLOCK; i++)
		sum += edid[i];
	return !sum && edid[VERSION] == 1 && !memcmp(edid, header, sizeof(header));
}

static void convert_edid(struct clone *clone, struct part *connector)
{
	const struct object *object = connector->object;
	const struct property *property = find_property(object, "EDID");
	char *hex;

	if (!is_sound_edid(object->edid, object->edid_size)) {
		if (property && property->value)
			note(clone, LEFT_OUT, connector,
			     pool_format(clone->pool,
					 "the EDID, which %s; 'vckmsctl -d %s -m %s edid FILE' loads one",
					 object->edid ? "is damaged" : "a dump lacks", clone->device,
					 connector->name),
			     NULL);
		return;
	}
	hex = pool_alloc(clone->pool, 2 * object->edid_size + 1);
	for (size_t i = 0; i < object->edid_size; i++)
		sprintf(hex + 2 * i, "%02x", object->edid[i]);
	set_text(connector->json, "edid", hex);
}

static void convert_monitor(struct clone *clone, struct part *connector)
{
	const struct object *object = connector->object;
	const struct property *non_desktop = find_property(object, "non-desktop");
	const struct property *tile = find_property(object, "TILE");

	set_text(connector->json, "status", word_for(status_words, object->status) ?: "unknown");
	convert_edid(clone, connector);
	convert_modes(clone, connector);
	if (object->status == DRM_MODE_DISCONNECTED)
		return;

	if (object->width_mm || object->height_mm)
		set_text(connector->json, "physical_size", pool_format(clone->pool, "%ux%u",
			 (unsigned int)limited(clone, connector, "the physical size", object->width_mm,
					       0, UINT16_MAX),
			 (unsigned int)limited(clone, connector, "the physical size", object->height_mm,
					       0, UINT16_MAX)));
	if (object->subpixel > DRM_MODE_SUBPIXEL_UNKNOWN)
		note(clone, LEFT_OUT, connector, "the subpixel order", NULL);

	if (non_desktop && non_desktop->value)
		set_flag(connector->json, "non_desktop");
	/* The core derives this property from an EDID. */
	if (tile && tile->value && !get(connector->json, "edid"))
		note(clone, LEFT_OUT, connector, "the values of", tile->name);
}

static void convert_writeback(struct clone *clone, struct part *connector)
{
	const struct property *scaling;
	bool standard = false, extra = false;
	json_object *item;

	give_properties(clone, connector,
			"WRITEBACK_OUT_FENCE_PTR,WRITEBACK_FB_ID,WRITEBACK_PIXEL_FORMATS");
	set_formats(clone, connector);
	for_each_element(item, get(connector->json, "formats")) {
		const char *name = json_object_get_string(item);

		standard |= !is_extra_format(name);
		extra |= is_extra_format(name);
		if (is_extra_format(name) &&
		    !find_property(connector->object, VCKMS_PROP_WRITEBACK_EXTRA_FORMATS))
			note(clone, CHANGED, connector,
			     "formats that move to " VCKMS_PROP_WRITEBACK_EXTRA_FORMATS,
			     pool_name(clone->pool, name, SIZE_MAX));
	}
	if (extra)
		give_properties(clone, connector, VCKMS_PROP_WRITEBACK_EXTRA_FORMATS);
	if (!standard) {
		append_text(connector->json, "formats", "XRGB8888");
		note(clone, ADDED, connector, "formats, since none was left", "XRGB8888");
	}

	scaling = keep_property(clone, connector, VCKMS_PROP_WRITEBACK_SCALING);
	if (scaling)
		set_text(connector->json, "scaling", scaling->value ? "by_default" : "on_request");
}

void convert_connector(struct clone *clone, struct part *connector)
{
	const char *type = word_for(connector_words, connector->object->type);

	if (!type)
		note(clone, CHANGED, connector, "type is unknown, for one that vckms lacks", NULL);
	set_text(connector->json, "type", type ?: "Unknown");
	set_links(clone, connector, "possible_encoders", ENCODER, connector->links);
	give_properties(clone, connector, "DPMS,link-status,non-desktop,TILE,CRTC_ID");

	if (connector->object->type == DRM_MODE_CONNECTOR_WRITEBACK) {
		convert_writeback(clone, connector);
		return;
	}
	give_properties(clone, connector, "EDID");
	convert_signal(clone, connector);
	convert_encoding(clone, connector);
	convert_monitor(clone, connector);
	convert_orientation(clone, connector);
	convert_scaling_mode(clone, connector);
	convert_underscan(clone, connector);
	convert_subconnector(clone, connector);
	convert_protection(clone, connector);
	if (connector->object->type != DRM_MODE_CONNECTOR_VIRTUAL)
		set_flag(rules_of(connector->json), "real_link");
}

/* Returns the connector that the PATH of @port names, if vckms can have a dock there; or NULL. */
static struct part *dock_of(struct clone *clone, const struct object *port)
{
	unsigned int id;

	if (port->type != DRM_MODE_CONNECTOR_DisplayPort || !port->path ||
	    sscanf(port->path, "mst:%9u-", &id) != 1)
		return NULL;
	for_each(connector, clone->parts[CONNECTOR]) {
		const struct object *object = connector->object;

		/* A connector with a dock looks disconnected to its clients. */
		if (object->id == id && object->type == port->type && !object->path &&
		    object->status == DRM_MODE_DISCONNECTED)
			return connector;
	}
	return NULL;
}

void convert_docks(struct clone *clone)
{
	for_each(port, clone->parts[CONNECTOR]) {
		struct part *dock = dock_of(clone, port->object);

		if (!dock)
			continue;
		set_text(port->json, "dock", dock->name);
		give_properties(clone, port, "PATH");
		set_text(dock->json, "status", "connected");
		set_text(dock->json, "link", FASTEST_LINK);
		note(clone, ASSUMED, dock, "the link of its dock is the fastest, " FASTEST_LINK, NULL);
	}
}
