// SPDX-License-Identifier: GPL-2.0
/*
 * This file makes a description from the tree of a file, by applying its entries in order to a
 * profile or to nothing. Objects share values, so a value is replaced and never changed.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "internal.h"

/**
 * struct resolver - a description that is being made
 * @description: what there is so far
 * @directory: where paths start; NULL if the file may not refer to others
 * @diag: gets the first mistake
 */
struct resolver {
	json_object *description;
	const char *directory;
	struct diagnostic *diag;
};

/* A key with nothing after it is as good as one with {}. */
static bool is_empty(json_object *node)
{
	return is_word(node, "");
}

static bool set_value(struct resolver *resolver, json_object *object, enum vckms_kind kind,
		      const char *key, bool rule, json_object *value)
{
	if (!check_key(kind, key, rule, line_of(value), resolver->diag))
		return false;
	if (is_word(value, "default"))
		json_object_object_del(object, key);
	else
		put_member(object, key, json_object_get(value));
	return true;
}

static bool set_rules(struct resolver *resolver, json_object *object, enum vckms_kind kind,
		      json_object *rules)
{
	if (is_word(rules, "none") || is_word(rules, "default")) {
		json_object_object_del(object, "rules");
		return true;
	}
	if (!is_mapping(rules))
		return is_empty(rules) ||
		       diagnose(resolver->diag, line_of(rules),
				"rules takes lines of 'rule: value', indented below it; or none");

	json_object_object_foreach(rules, key, value)
		if (!set_value(resolver, mapping_at(object, "rules"), kind, key, true, value))
			return false;
	return true;
}

/* Returns NULL, or why @fd cannot be read into @object as its EDID. */
static const char *read_edid(int fd, json_object *object, unsigned int line)
{
	struct stat status;
	ssize_t size;
	char *data;

	if (fd < 0 || fstat(fd, &status))
		return strerror(errno);
	if (!S_ISREG(status.st_mode))
		return "not a regular file";

	/* The size that sysfs gives for an EDID is 0. */
	data = read_monitor_file(fd, MAX_EDID_FILE, &size);
	if (!data)
		return errno == EFBIG ? "larger than 1 MiB" : strerror(errno);
	description_at_line(put_member(object, "edid", json_object_new_string_len(data, size)), line);
	free(data);
	return NULL;
}

static bool set_edid_file(struct resolver *resolver, json_object *object, json_object *value)
{
	const char *name = json_object_get_string(value), *error;
	char *path;
	int fd;

	if (!is_scalar(value) || !*name || !resolver->directory)
		return diagnose(resolver->diag, line_of(value),
				"edid_file takes a path, from the directory of the description");

	path = *name == '/' ? format("%s", name) : format("%s/%s", resolver->directory, name);
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	error = read_edid(fd, object, line_of(value));
	if (error)
		diagnose(resolver->diag, line_of(value),
			 "%.500s: %s; edid_file takes the path of an EDID, from the directory of the description",
			 path, error);
	if (fd >= 0)
		close(fd);
	free(path);
	return !error;
}

static bool set_key(struct resolver *resolver, json_object *object, enum vckms_kind kind,
		    const char *key, json_object *value)
{
	if (!strcmp(key, "rules"))
		return set_rules(resolver, object, kind, value);
	if (kind == VCKMS_CONNECTORS && !strcmp(key, "edid_file"))
		return set_edid_file(resolver, object, value);
	return set_value(resolver, object, kind, key, false, value);
}

/* Returns a mapping with the values of @model, and with rules of its own. */
static json_object *new_like(json_object *model)
{
	json_object *object = allocated(json_object_new_object());

	json_object_object_foreach(model, key, value)
		put_member(object, key, strcmp(key, "rules") ? json_object_get(value) : new_like(value));
	return object;
}

/* Adds the object @name, or changes it. */
static bool set_object(struct resolver *resolver, json_object *objects, enum vckms_kind kind,
		       const char *name, json_object *entry)
{
	json_object *like = member(entry, "like"), *object;

	if (like) {
		json_object *model = member(objects, json_object_get_string(like));

		if (!model)
			return diagnose(resolver->diag, line_of(like),
					"like takes the name of an earlier %s, and '%.60s' is none",
					vckms_kind_words[kind].noun, json_object_get_string(like));
		put_member(objects, name, new_like(model));
	}
	object = description_at_line(mapping_at(objects, name), line_of(entry));
	if (is_empty(entry))
		return true;

	if (member(entry, "edid") && member(entry, "edid_file"))
		return diagnose(resolver->diag, line_of(member(entry, "edid_file")),
				"edid_file stands in place of edid; give one of them");
	json_object_object_foreach(entry, key, value)
		if (strcmp(key, "like") && !set_key(resolver, object, kind, key, value))
			return false;
	return true;
}

static bool names(json_object *node, const char *name)
{
	return is_scalar(node) && !strcmp(json_object_get_string(node), name);
}

/* A partner's layer stays in the hardware, as it does when a module parameter hides overlays. */
static void unlink_field(json_object *object, const struct vckms_field_spec *field,
			 const char *name)
{
	json_object *parent = field->flags & VCKMS_FIELD_RULE ? member(object, "rules") : object;
	json_object *value = member(parent, field->name), *rest, *item;

	if (is_list(value)) {
		rest = description_at_line(allocated(json_object_new_array()), line_of(value));
		for_each_item(item, value)
			if (!names(item, name))
				put_item(rest, json_object_get(item));
		put_member(parent, field->name, rest);
	} else if (names(value, name) && field->type == VCKMS_FIELD_OBJECT && field->word) {
		put_member(parent, field->name, new_scalar(field->word));
	} else if (names(value, name)) {
		json_object_object_del(parent, field->name);
	}
}

static void remove_object(struct resolver *resolver, enum vckms_kind kind, const char *name)
{
	json_object *description = resolver->description;

	for_each_kind(other) {
		json_object_object_foreach(mapping_at(description, vckms_kind_words[other].key),
					   unused, object) {
			(void)unused;
			vckms_for_each_field(field, other)
				if (refers_to_objects(field) && field->target == kind)
					unlink_field(object, field, name);
		}
	}
	json_object_object_del(member(description, vckms_kind_words[kind].key), name);
}

static const char *plane_type_of_group(const char *name)
{
	static const char *const groups[] = {
		[DRM_PLANE_TYPE_OVERLAY] = "overlays",
		[DRM_PLANE_TYPE_PRIMARY] = "primaries",
		[DRM_PLANE_TYPE_CURSOR] = "cursors",
	};

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		if (!strcmp(name, groups[i]))
			return vckms_plane_types[i];
	return NULL;
}

static bool is_group(enum vckms_kind kind, const char *name)
{
	return !strcmp(name, "all") || (kind == VCKMS_PLANES && plane_type_of_group(name)) ||
	       (kind == VCKMS_CONNECTORS && !strcmp(name, "monitors"));
}

static bool is_in_group(json_object *object, const char *group)
{
	json_object *type = member(object, "type");

	if (!strcmp(group, "all"))
		return true;
	if (!strcmp(group, "monitors"))
		return !is_word(type, "Writeback");
	return type ? is_word(type, plane_type_of_group(group)) : !strcmp(group, "overlays");
}

static bool apply_entry(struct resolver *resolver, json_object *objects, enum vckms_kind kind,
			const char *name, json_object *entry)
{
	const char *noun = vckms_kind_words[kind].noun;
	unsigned int line = line_of(entry);

	if (is_word(entry, "remove")) {
		if (!member(objects, name))
			return diagnose(resolver->diag, line,
					"there is no %s '%.60s' to remove; 'vckmsctl describe' shows the names in a profile",
					noun, name);
		remove_object(resolver, kind, name);
		return true;
	}

	if (!is_mapping(entry) && !is_empty(entry))
		return diagnose(resolver->diag, line,
				"%s '%.60s' takes lines of 'key: value', indented below it; or remove",
				noun, name);
	if (!member(objects, name) && json_object_object_length(objects) == VCKMS_MAX_OBJECTS)
		return diagnose(resolver->diag, line,
				"a device has at most %u %ss, and this is one more", VCKMS_MAX_OBJECTS,
				noun);
	return check_name(name, line, resolver->diag) &&
	       set_object(resolver, objects, kind, name, entry);
}

static bool apply_to_group(struct resolver *resolver, json_object *objects, enum vckms_kind kind,
			   const char *group, json_object *entry)
{
	bool found = false;

	/* The loop has the next object in hand, so the present one can be removed. */
	json_object_object_foreach(objects, name, object) {
		if (!is_in_group(object, group))
			continue;
		if (!apply_entry(resolver, objects, kind, name, entry))
			return false;
		found = true;
	}
	return found || diagnose(resolver->diag, line_of(entry),
				 "'%s' stands for no %s so far; put it after them, or leave it out",
				 group, vckms_kind_words[kind].noun);
}

static bool apply_entries(struct resolver *resolver, enum vckms_kind kind, json_object *entries)
{
	const char *key = vckms_kind_words[kind].key;
	json_object *objects = mapping_at(resolver->description, key);

	description_at_line(objects, line_of(entries));
	if (!is_mapping(entries))
		return is_empty(entries) ||
		       diagnose(resolver->diag, line_of(entries),
				"%s takes a line of 'NAME:' for each, indented below it and without a dash",
				key);

	json_object_object_foreach(entries, name, entry)
		if (!(is_group(kind, name) ? apply_to_group : apply_entry)(resolver, objects, kind,
									   name, entry))
			return false;
	return true;
}

json_object *apply_tree(json_object *description, json_object *tree, const char *directory,
			struct diagnostic *diag)
{
	struct resolver resolver = { description, directory, diag };

	json_object_object_foreach(tree, key, value) {
		enum vckms_kind kind = kind_under(key);

		if (!strcmp(key, "version") || !strcmp(key, "profile"))
			continue;
		if (kind == VCKMS_DEVICE ? !set_key(&resolver, description, kind, key, value) :
					   !apply_entries(&resolver, kind, value)) {
			json_object_put(description);
			return NULL;
		}
	}
	return description;
}

json_object *read_version2(json_object *tree, const char *directory,
			   const struct vckms_profile *profile, struct diagnostic *diag)
{
	json_object *start = profile ? description_of_profile(profile->name) :
				       allocated(json_object_new_object());

	description_at_line(start, line_of(profile ? member(tree, "profile") : tree));
	return apply_tree(start, tree, directory, diag);
}

static bool check_version(json_object *tree, struct diagnostic *diag)
{
	json_object *version = member(tree, "version");

	if (!version)
		return diagnose(diag, line_of(tree),
				"this is neither a description, which has the line 'version: %u', nor a dump of a card",
				DESCRIPTION_VERSION);
	if (!is_word(version, "1") && !is_word(version, "2"))
		return diagnose(diag, line_of(version),
				"this vckmsctl reads versions 1 to %u, not '%.60s'; a later version needs a later release",
				DESCRIPTION_VERSION, json_object_get_string(version));
	return true;
}

/* Leaves @profile as it is if the file starts from nothing. */
static bool find_profile(json_object *tree, const struct vckms_profile **profile,
			 struct diagnostic *diag)
{
	json_object *name = member(tree, "profile");
	const char *text = json_object_get_string(name);
	char reason[VCKMS_REASON_SIZE];

	return !name || is_word(name, "none") ||
	       !vckms_profile_find(profile, text, strlen(text), reason) ||
	       diagnose(diag, line_of(name), "%s", reason);
}

json_object *description_read(const char *data, size_t size, const char *directory,
			      struct diagnostic *diag)
{
	json_object *tree = parse_yaml(data, size, diag), *description = NULL;
	const struct vckms_profile *profile = NULL;

	if (tree && check_version(tree, diag) && find_profile(tree, &profile, diag))
		description = is_word(member(tree, "version"), "1") ?
			      read_version1(tree, directory, profile, diag) :
			      read_version2(tree, directory, profile, diag);
	json_object_put(tree);
	return description;
}
