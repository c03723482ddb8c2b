// SPDX-License-Identifier: GPL-2.0
/*
 * This file puts a description through the driver's own parsers and checks, and finds each
 * fault's line.
 */
#include <stdlib.h>

#include "internal.h"

/**
 * struct compiler - the object that is being compiled
 * @out: the whole device
 * @at: the object, and the key that is being read
 * @settings: the structure that the object's table describes
 * @diag: gets the first mistake
 */
struct compiler {
	struct compiled *out;
	struct vckms_fault at;
	void *settings;
	struct diagnostic *diag;
};

unsigned int line_of_fault(const struct compiled *compiled, struct vckms_fault fault)
{
	json_object *object = compiled->nodes[fault.kind][fault.index], *value = NULL;

	if (fault.key)
		value = member(object, fault.key) ?: member(member(object, "rules"), fault.key);
	return line_of(value) ?: line_of(object) ?: line_of(compiled->nodes[VCKMS_DEVICE][0]);
}

/* Blames @node, which is the value of the present key or an item of it. */
[[gnu::format(printf, 3, 4)]]
static bool refuse(struct compiler *compiler, json_object *node, const char *format, ...)
{
	unsigned int line = line_of(node) ?: line_of_fault(compiler->out, compiler->at);
	enum vckms_kind kind = compiler->at.kind;
	char cause[sizeof(compiler->diag->text)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);

	if (kind == VCKMS_DEVICE)
		return diagnose(compiler->diag, line, "%s", cause);
	return diagnose(compiler->diag, line, "%s '%s': %s", vckms_kind_words[kind].noun,
			compiler->out->names.of[kind][compiler->at.index], cause);
}

static bool check_shape(struct compiler *compiler, json_object *value, bool list)
{
	const char *key = compiler->at.key;
	json_object *item;

	if (!value || is_mapping(value) || (is_list(value) && !list))
		return refuse(compiler, value, "%s takes %s", key,
			      list ? "a list, as in [A, B]" : "one value, not a list or more keys");
	for_each_item(item, value) {
		if (!is_scalar(item))
			return refuse(compiler, item,
				      "each item of %s is plain text, with no blank after a colon", key);
		if (is_word(item, ""))
			return refuse(compiler, item, "%s lacks a value; give one, or leave it out", key);
	}
	return true;
}

static bool read_text(struct compiler *compiler, const struct vckms_field_spec *field,
		      void *settings, const char *text, json_object *node)
{
	char reason[VCKMS_REASON_SIZE];
	struct vckms_text value;
	int error;

	/* The driver would name a line of the pipelines, which is not that of the file. */
	vckms_text_open(&value, text, strlen(text));
	if (field->type == VCKMS_FIELD_PIPELINES)
		error = vckms_pipelines_scan(settings + field->offset, &value, reason);
	else
		error = vckms_field_read(field, settings, text, strlen(text), reason);
	return !error || refuse(compiler, node, "%s", reason);
}

/* Writes the index that a name stands for. */
static bool print_index(struct compiler *compiler, const struct vckms_field_spec *field,
			json_object *item, struct vckms_printer *out)
{
	const struct compiled *compiled = compiler->out;
	unsigned int count = vckms_config_count(&compiled->config, field->target);
	const char *name = json_object_get_string(item);
	char names[sizeof(compiler->diag->text)] = "none";
	struct vckms_printer list = { names, sizeof(names) };

	for (unsigned int i = 0; i < count; i++) {
		if (!strcmp(name, compiled->names.of[field->target][i])) {
			vckms_print(out, "%u", i);
			return true;
		}
		vckms_print(&list, "%s%s", i ? ", " : "", compiled->names.of[field->target][i]);
	}
	return refuse(compiler, item, "%s names '%.60s', but the %ss are: %s", field->name, name,
		      vckms_kind_words[field->target].noun, names);
}

static bool is_none(json_object *value)
{
	return is_word(value, "none") || !item_at(value, 0);
}

/* Reads each item as it comes, together with those before it, so that the first fault is blamed. */
static bool read_field(struct compiler *compiler, const struct vckms_field_spec *field,
		       void *settings, json_object *value)
{
	char text[VCKMS_VALUE_SIZE] = "";
	struct vckms_printer out = { text, sizeof(text) };
	json_object *item;

	if (!check_shape(compiler, value, takes_list(field)))
		return false;
	if (field->word && is_word(value, field->word))
		return read_text(compiler, field, settings, field->word, value);
	if (is_none(value)) {
		/* An encoder that has no other clones is still its own. */
		if (field->type == VCKMS_FIELD_OBJECTS && field->target == compiler->at.kind)
			vckms_print(&out, "%u", compiler->at.index);
		return read_text(compiler, field, settings, *text ? text : "none", value);
	}

	for_each_item(item, value) {
		if (item_index)
			vckms_print(&out, field->type == VCKMS_FIELD_PIPELINES ? ";" : " ");
		if (!refers_to_objects(field))
			vckms_print(&out, "%s", json_object_get_string(item));
		else if (!print_index(compiler, field, item, &out))
			return false;

		if (out.length >= out.size)
			return refuse(compiler, item, "%s takes fewer than %zu bytes", field->name,
				      out.size);
		/* Within quotes a '#' would get past YAML, and hide the items after it. */
		if (strchr(text, '#'))
			return refuse(compiler, item, "%s cannot hold a '#'; put a blank before a comment",
				      field->name);
		if (!read_text(compiler, field, settings, text, item))
			return false;
	}
	return true;
}

int decode_edid(json_object *value, u8 *edid, char *reason)
{
	char flaws[VCKMS_EDID_FLAWS_SIZE];

	return vckms_edid_read(edid, json_object_get_string(value),
			       json_object_get_string_len(value), flaws, reason);
}

static bool read_edid(struct compiler *compiler, struct vckms_monitor *monitor, json_object *value)
{
	char reason[VCKMS_REASON_SIZE];
	u8 edid[VCKMS_MAX_EDID_SIZE];

	monitor->edid = (const u8 *)json_object_get_string(value);
	monitor->edid_size = json_object_get_string_len(value);
	monitor->kind = vckms_edid_kind_find(monitor->edid, monitor->edid_size);
	if (monitor->kind != VCKMS_EDID_CUSTOM) {
		monitor->edid = NULL;
		monitor->edid_size = 0;
		return true;
	}
	if (monitor->edid_size > MAX_EDID_FILE)
		return refuse(compiler, value, "edid takes at most 1 MiB of text");
	return decode_edid(value, edid, reason) >= 0 ||
	       refuse(compiler, value,
		      "in its EDID: %s; edid takes hdr, sdr, vrr, tv, none or hex, and edid_file a path", reason);
}

static bool read_modes(struct compiler *compiler, struct vckms_monitor *monitor, json_object *value)
{
	struct drm_mode_modeinfo *modes = compiler->out->modes[compiler->at.index];
	char reason[VCKMS_REASON_SIZE];
	struct vckms_text text;
	json_object *item;

	if (is_none(value))
		return true;
	monitor->modes = modes;
	for_each_item(item, value) {
		const char *line = json_object_get_string(item);

		vckms_text_open(&text, line, strlen(line));
		if (vckms_modes_add(modes, monitor->n_modes++, &text, reason))
			return refuse(compiler, item, "%s", reason);
		if (!vckms_text_done(&text))
			return refuse(compiler, item, "give each mode an item of its own, after a dash");
	}
	return true;
}

json_object *failures_of(json_object *object)
{
	json_object *value = member(object, "inject");

	return is_none(value) ? NULL : value;
}

static bool check_failures(struct compiler *compiler)
{
	json_object *object = compiler->out->nodes[compiler->at.kind][compiler->at.index];
	json_object *value = member(object, "inject"), *item;
	struct vckms_failure failure;
	char reason[VCKMS_REASON_SIZE];

	compiler->at.key = "inject";
	if (value && !check_shape(compiler, value, true))
		return false;
	for_each_item(item, failures_of(object)) {
		const char *line = json_object_get_string(item);

		if (vckms_failure_read(&failure, compiler->at.kind == VCKMS_CONNECTORS, line,
				       strlen(line), reason))
			return refuse(compiler, item, "%s", reason);
	}
	return true;
}

static bool read_monitor_key(struct compiler *compiler, struct vckms_monitor *monitor,
			     json_object *value)
{
	static const struct vckms_field_spec *const fields[] = {
		&vckms_status_field, &vckms_physical_size_field, &vckms_link_field,
		&vckms_orientation_field,
	};
	const char *key = compiler->at.key, *text = json_object_get_string(value);
	char reason[VCKMS_REASON_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (!strcmp(key, fields[i]->name))
			return read_field(compiler, fields[i], monitor, value);
	if (!strcmp(key, "inject"))
		return check_failures(compiler);
	if (!strcmp(key, "modes"))
		return check_shape(compiler, value, true) && read_modes(compiler, monitor, value);
	if (!check_shape(compiler, value, false))
		return false;
	if (!strcmp(key, "edid"))
		return read_edid(compiler, monitor, value);

	if (monitor->kind == VCKMS_EDID_NONE || monitor->kind == VCKMS_EDID_CUSTOM)
		return refuse(compiler, value, "preferred_mode needs an edid of hdr, sdr, vrr or tv");
	return !vckms_mode_list_read(&monitor->preferred, text, strlen(text), reason) ||
	       refuse(compiler, value, "%s", reason);
}

static bool refuse_for_type(struct compiler *compiler, json_object *value)
{
	return refuse(compiler, value, "%s is only for a connector whose type is %sWriteback",
		      compiler->at.key, vckms_is_writeback(compiler->settings) ? "not " : "");
}

static bool read_monitor(struct compiler *compiler, json_object *object)
{
	struct vckms_connector_config *connector = compiler->settings;

	for (const char *const *key = monitor_keys; *key; key++) {
		json_object *value = member(object, *key);

		compiler->at.key = *key;
		if (value && vckms_is_writeback(connector))
			return refuse_for_type(compiler, value);
		if (value && !read_monitor_key(compiler, &connector->monitor, value))
			return false;
	}
	return true;
}

static bool read_inert(struct compiler *compiler, json_object *value)
{
	struct vckms_fault at = compiler->at;

	compiler->at.key = VCKMS_INERT_KEY;
	if (at.kind == VCKMS_CONNECTORS && vckms_is_writeback(compiler->settings))
		return refuse_for_type(compiler, value);
	return compile_inert(value, &compiler->out->inert[compiler->out->n_inert++],
			     &compiler->out->config.inert[at.kind][at.index], compiler->diag);
}

static bool check_keys(struct compiler *compiler, json_object *object, bool rules)
{
	enum vckms_kind kind = compiler->at.kind;

	if (!is_mapping(object))
		return refuse(compiler, object, "this must hold keys and their values");

	json_object_object_foreach(object, key, value) {
		bool good;

		if (!rules && !strcmp(key, "rules"))
			good = check_keys(compiler, value, true);
		else
			good = (!rules && kind == VCKMS_DEVICE && kind_under(key) != VCKMS_DEVICE) ||
			       check_key(kind, key, rules, line_of(value), compiler->diag);
		if (!good)
			return false;
	}
	return true;
}

/* A connector's type is its first field, and decides which of the others apply. */
static bool read_object(struct compiled *out, enum vckms_kind kind, unsigned int index,
			struct diagnostic *diag)
{
	void *settings = (void *)vckms_config_object(&out->config, kind, index);
	struct compiler compiler = { out, { kind, index }, settings, diag };
	json_object *object = out->nodes[kind][index];

	if (!check_keys(&compiler, object, false))
		return false;

	vckms_for_each_field(field, kind) {
		json_object *value = value_of(object, field);

		compiler.at.key = field->name;
		if (value && !vckms_field_applies(field, settings))
			return refuse_for_type(&compiler, value);
		if (value && !read_field(&compiler, field, settings, value))
			return false;
	}
	if (kind == VCKMS_DEVICE)
		return check_failures(&compiler);
	if (member(object, VCKMS_INERT_KEY) && !read_inert(&compiler, member(object, VCKMS_INERT_KEY)))
		return false;
	return kind != VCKMS_CONNECTORS || read_monitor(&compiler, object);
}

/* All objects get their names first, so that any can refer to a later one. */
static bool add_objects(struct compiled *out, enum vckms_kind kind, json_object *objects,
			struct diagnostic *diag)
{
	unsigned int index = 0;

	if (!is_mapping(objects))
		return true;
	json_object_object_foreach(objects, name, object) {
		if (index == VCKMS_MAX_OBJECTS)
			return diagnose(diag, line_of(object), "a device has at most %u %ss",
					VCKMS_MAX_OBJECTS, vckms_kind_words[kind].noun);
		if (!check_name(name, line_of(object), diag))
			return false;
		vckms_config_add(&out->config, kind);
		snprintf(out->names.of[kind][index], sizeof(out->names.of[kind][index]), "%s", name);
		out->nodes[kind][index++] = object;
	}
	return true;
}

static size_t size_to_compile(json_object *description)
{
	size_t count = 0;

	for_each_kind(kind) {
		json_object *objects = member(description, vckms_kind_words[kind].key);

		if (!is_mapping(objects))
			continue;
		json_object_object_foreach(objects, unused, object) {
			(void)unused;
			count += !!member(object, VCKMS_INERT_KEY);
		}
	}
	return sizeof(struct compiled) + count * sizeof(struct inert_records);
}

struct compiled *compile(json_object *description, struct diagnostic *diag)
{
	struct compiled *out = allocated(calloc(1, size_to_compile(description)));
	bool good = true;

	vckms_object_init(&out->config.device, VCKMS_DEVICE);
	out->nodes[VCKMS_DEVICE][0] = description;
	for_each_kind(kind)
		good = good && add_objects(out, kind, member(description, vckms_kind_words[kind].key),
					   diag);

	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		for (unsigned int i = 0; i < vckms_config_count(&out->config, kind); i++)
			good = good && read_object(out, kind, i, diag);
	if (good)
		return out;
	free(out);
	return NULL;
}

bool check_compiled(const struct compiled *compiled, struct diagnostic *diag)
{
	char reason[VCKMS_REASON_SIZE];
	struct vckms_fault fault;

	return !vckms_config_check(&compiled->config, &compiled->names, &fault, reason) ||
	       diagnose(diag, line_of_fault(compiled, fault), "%s", reason);
}

bool description_check(json_object *description, struct diagnostic *diag)
{
	struct compiled *compiled = compile(description, diag);
	bool good = compiled && check_compiled(compiled, diag);

	free(compiled);
	return good;
}
