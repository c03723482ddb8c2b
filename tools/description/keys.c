// SPDX-License-Identifier: GPL-2.0
/* These functions check the keys and names that a description can have. */
#include "internal.h"
#include "pixel/pixel.h"

const char *const monitor_keys[] = {
	"status", "edid", "preferred_mode", "physical_size", "link", "panel_orientation", "modes",
	"inject", NULL
};

const struct vckms_field_spec *find_field(enum vckms_kind kind, const char *name)
{
	vckms_for_each_field(field, kind)
		if (!strcmp(field->name, name))
			return field;
	return NULL;
}

enum vckms_kind kind_under(const char *key)
{
	for_each_kind(kind)
		if (!strcmp(key, vckms_kind_words[kind].key))
			return kind;
	return VCKMS_DEVICE;
}

bool is_monitor_key(const char *key)
{
	for (const char *const *name = monitor_keys; *name; name++)
		if (!strcmp(key, *name))
			return true;
	return false;
}

static bool is_rule(const struct vckms_field_spec *field)
{
	return field->flags & VCKMS_FIELD_RULE;
}

static void list_keys(enum vckms_kind kind, bool rule, struct vckms_printer *out)
{
	vckms_for_each_field(field, kind)
		if (is_rule(field) == rule)
			vckms_print(out, "%s%s", out->length ? ", " : "", field->name);
	if (rule)
		return;

	if (kind == VCKMS_CONNECTORS) {
		for (const char *const *name = monitor_keys; *name; name++)
			vckms_print(out, ", %s", *name);
		vckms_print(out, ", edid_file");
	}
	if (has_inert_key(kind))
		vckms_print(out, ", " VCKMS_INERT_KEY);
	if (kind != VCKMS_ENCODERS)
		vckms_print(out, ", rules");
	vckms_print(out, kind == VCKMS_DEVICE ?
		    ", version, profile, inject, crtcs, planes, encoders, connectors" :
		    ", like");
}

bool check_key(enum vckms_kind kind, const char *key, bool rule, unsigned int line,
	       struct diagnostic *diag)
{
	const struct vckms_field_spec *field = find_field(kind, key);
	const char *noun = vckms_kind_words[kind].noun;
	char keys[sizeof(diag->text)] = "none";
	struct vckms_printer out = { keys, sizeof(keys) };

	if (field && is_rule(field) != rule)
		return diagnose(diag, line, rule ? "%s is not a rule; move it out of 'rules:'" :
				"%s is a rule; put it under 'rules:'", key);
	if (field || (kind == VCKMS_CONNECTORS && !rule && is_monitor_key(key)))
		return true;
	if (kind == VCKMS_DEVICE && !rule && !strcmp(key, "inject"))
		return true;
	if (has_inert_key(kind) && !rule && !strcmp(key, VCKMS_INERT_KEY))
		return true;

	list_keys(kind, rule, &out);
	return diagnose(diag, line, "'%.60s' is not a %s of the %s; it has %s", key,
			rule ? "rule" : "key", noun, keys);
}

static bool is_reserved(const char *name)
{
	static const char *const words[] = {
		"all", "primaries", "overlays", "cursors", "monitors", "any", "none", "default",
		"hidden",
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(name, words[i]))
			return true;
	return false;
}

bool is_good_name(const char *name)
{
	return *name && *name != '-' && !name[strspn(name, VCKMS_NAME_CHARACTERS)] &&
	       strlen(name) <= VCKMS_MAX_OBJECT_NAME && !is_reserved(name);
}

bool check_name(const char *name, unsigned int line, struct diagnostic *diag)
{
	if (is_reserved(name))
		return diagnose(diag, line,
				"'%s' has a meaning in descriptions; give this object another name",
				name);
	return is_good_name(name) ||
	       diagnose(diag, line,
			"'%.60s' cannot be a name, which has up to %u letters, digits, '_' and, after the first, '-'",
			name, VCKMS_MAX_OBJECT_NAME);
}

bool takes_list(const struct vckms_field_spec *field)
{
	return vckms_field_is_list(field) || field->type == VCKMS_FIELD_PIPELINES;
}

bool refers_to_objects(const struct vckms_field_spec *field)
{
	return field->type == VCKMS_FIELD_OBJECT || field->type == VCKMS_FIELD_OBJECTS;
}

json_object *value_of(json_object *object, const struct vckms_field_spec *field)
{
	return member(is_rule(field) ? member(object, "rules") : object, field->name);
}

const char *description_format_name(uint32_t fourcc, bool writeback)
{
	const struct vckms_format *format = vckms_format_find(fourcc);

	if (!format || (writeback && !vckms_format_writable(format)))
		return NULL;
	return vckms_format_label(format);
}
