// SPDX-License-Identifier: GPL-2.0
/* This file makes a description from the text of DEVICE/hardware, which the driver prints. */
#include <stdlib.h>

#include "internal.h"

/**
 * struct reader - a text that is being read
 * @description: what there is so far
 * @kind: the kind of the object whose lines are being read
 * @object: that object, or the description itself
 */
struct reader {
	json_object *description;
	enum vckms_kind kind;
	json_object *object;
};

/* mkdir takes names that a description does not, and two of those may print alike. */
static json_object *add_object(json_object *objects, const char *name)
{
	char good[VCKMS_MAX_OBJECT_NAME + 1];

	snprintf(good, sizeof(good), "%s", name);
	for (unsigned int n = 1; !is_good_name(good) || member(objects, good); n++)
		snprintf(good, sizeof(good), "_%.*s_%u",
			 (int)min_t(size_t, strspn(name, VCKMS_NAME_CHARACTERS), 24), name, n);
	return mapping_at(objects, good);
}

static json_object *split(char *text, const char *separator)
{
	json_object *list = allocated(json_object_new_array());

	for (char *item; (item = strsep(&text, separator));)
		put_item(list, new_scalar(item + strspn(item, " ")));
	return list;
}

static json_object *new_value(const struct vckms_field_spec *field, char *text)
{
	if (field->type == VCKMS_FIELD_BOOL)
		return new_scalar(strcmp(text, "0") ? "true" : "false");
	if (!takes_list(field) || !strcmp(text, field->word ?: "none"))
		return new_scalar(text);
	return split(text, field->type == VCKMS_FIELD_PIPELINES ? ";" : " ");
}

static bool read_line_of(struct reader *reader, char *key, char *text, struct diagnostic *diag)
{
	const struct vckms_field_spec *field = find_field(reader->kind, key);
	json_object *object = reader->object;

	if (*key == '[' && kind_under(key + 1) != VCKMS_DEVICE) {
		reader->kind = kind_under(key + 1);
		reader->object = add_object(mapping_at(reader->description, key + 1),
					    strsep(&text, "]"));
	} else if (field) {
		put_member(field->flags & VCKMS_FIELD_RULE ? mapping_at(object, "rules") : object, key,
			   new_value(field, text));
	} else if (!strcmp(key, "modes")) {
		put_item(member(object, key) ?: put_member(object, key, json_object_new_array()),
			 new_scalar(text));
	} else if (!strcmp(key, VCKMS_INERT_KEY)) {
		return parse_inert(object, text, diag);
	} else if (is_monitor_key(key)) {
		put_member(object, key, new_scalar(text));
	} else if (!strcmp(key, "error")) {
		return diagnose(diag, 0, "its directories do not make a device yet: %s", text);
	} else {
		return diagnose(diag, 0,
				"the driver has the setting '%.60s'; use the vckmsctl of its release", key);
	}
	return true;
}

/* Replaces an index with the name of that object. Other words stay. */
static void name_index(json_object *node, json_object *objects)
{
	const char *text = json_object_get_string(node);
	int index = isdigit((unsigned char)*text) ? atoi(text) : -1;

	json_object_object_foreach(objects, name, unused) {
		(void)unused;
		if (!index--)
			allocated(json_object_set_string(node, name) ? node : NULL);
	}
}

static void name_links(json_object *description, enum vckms_kind kind, json_object *object)
{
	json_object *item;

	vckms_for_each_field(field, kind)
		if (refers_to_objects(field))
			for_each_item(item, value_of(object, field))
				name_index(item, member(description,
							vckms_kind_words[field->target].key));
}

json_object *parse_hardware(const char *text, struct diagnostic *diag)
{
	json_object *description = allocated(json_object_new_object());
	struct reader reader = { description, VCKMS_DEVICE, description };
	char *copy = allocated(strdup(text)), *rest = copy;
	bool good = true;

	for_each_kind(kind)
		mapping_at(description, vckms_kind_words[kind].key);

	/* The first line names the device. */
	strsep(&rest, "\n");
	while (good && rest && *rest) {
		char *value = strsep(&rest, "\n"), *key = strsep(&value, " ");

		if (!strcmp(key, "[device"))
			break;
		good = read_line_of(&reader, key, value ?: key + strlen(key), diag);
	}
	free(copy);
	if (!good) {
		json_object_put(description);
		return NULL;
	}

	for_each_kind(kind) {
		json_object_object_foreach(member(description, vckms_kind_words[kind].key), unused,
					   object) {
			(void)unused;
			name_links(description, kind, object);
		}
	}
	return description;
}

json_object *describe_config(const struct vckms_config *config,
			     const struct vckms_config_names *names)
{
	struct vckms_printer out = {};
	json_object *description;
	struct diagnostic unused;

	vckms_config_print(config, names, "", &out);
	out = (struct vckms_printer){ allocated(malloc(out.length + 1)), out.length + 1 };
	vckms_config_print(config, names, "", &out);
	description = parse_hardware(out.data, &unused);
	free(out.data);
	return description;
}
