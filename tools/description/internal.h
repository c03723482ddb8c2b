/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A description passes through these forms, each made by the file on its arrow:
 *
 *	YAML --parse.c--> tree --resolve.c--> description --compile.c--> struct compiled
 *	                                       |      ^                          |
 *	YAML <-------------print.c-------------+  hardware.c                configfs.c
 *	                                              |                          v
 *	                           profile --> the text of DEVICE/hardware <-- device
 *
 * The driver's table of fields supplies every key but a monitor's, "inject" and "inert_properties".
 */
#ifndef VCKMSCTL_DESCRIPTION_INTERNAL_H
#define VCKMSCTL_DESCRIPTION_INTERNAL_H

#include "config/fields.h"
#include "config/inert.h"
#include "description.h"
#include "vckmsctl.h"

#define for_each_kind(kind) for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++)

/* node.c */

/* Fills in @diag and returns false. */
[[gnu::format(printf, 3, 4)]]
bool diagnose(struct diagnostic *diag, unsigned int line, const char *format, ...);
/* Returns the line that @node came from, or 0 if that is not known or @node is NULL. */
unsigned int line_of(json_object *node);
/* Returns the value under @key, or NULL unless @object is a mapping with that key. */
json_object *member(json_object *object, const char *key);
/* Takes over the reference to @value, and returns it. */
json_object *put_member(json_object *object, const char *key, json_object *value);
/* Returns the mapping under @key, which it makes if need be. */
json_object *mapping_at(json_object *object, const char *key);
void put_item(json_object *list, json_object *item);
json_object *new_scalar(const char *text);
bool is_mapping(json_object *node);
bool is_list(json_object *node);
bool is_scalar(json_object *node);
/* Returns whether @node is a scalar that reads @word, in any case. */
bool is_word(json_object *node, const char *word);
/* Returns an item of a list, or NULL past the end. A scalar counts as a list of one item. */
json_object *item_at(json_object *node, size_t index);

#define for_each_item(item, node)							\
	for (size_t item##_index = 0; ((item) = item_at(node, item##_index)); item##_index++)

/* keys.c */

/* These are the keys of a connector's monitor, in the order in which they print, then NULL. */
extern const char *const monitor_keys[];

/* Returns the field of @kind that has @name, or NULL. */
const struct vckms_field_spec *find_field(enum vckms_kind kind, const char *name);
/* Returns the kind whose objects stand under @key, or VCKMS_DEVICE if there is none. */
enum vckms_kind kind_under(const char *key);
bool is_monitor_key(const char *key);
static inline bool has_inert_key(enum vckms_kind kind)
{
	return kind != VCKMS_ENCODERS && kind != VCKMS_DEVICE;
}

/* Returns whether an object of @kind can have @key, among its rules if @rule. */
bool check_key(enum vckms_kind kind, const char *key, bool rule, unsigned int line,
	       struct diagnostic *diag);
bool is_good_name(const char *name);
bool check_name(const char *name, unsigned int line, struct diagnostic *diag);
/* Returns whether a value of @field that is not a single word is a list. */
bool takes_list(const struct vckms_field_spec *field);
bool refers_to_objects(const struct vckms_field_spec *field);
/* Returns the value that @object gives @field, or NULL. */
json_object *value_of(json_object *object, const struct vckms_field_spec *field);

/* Returns the tree of a YAML document, made of mappings, lists and strings. */
json_object *parse_yaml(const char *data, size_t size, struct diagnostic *diag);

/* The functions of resolve.c and version1.c return NULL after a mistake. */

/* Applies the entries of a file to @description, and takes over the reference to that. */
json_object *apply_tree(json_object *description, json_object *tree, const char *directory,
			struct diagnostic *diag);
/* Each makes the description of a file that starts from @profile, or from nothing if NULL. */
json_object *read_version1(json_object *tree, const char *directory,
			   const struct vckms_profile *profile, struct diagnostic *diag);
json_object *read_version2(json_object *tree, const char *directory,
			   const struct vckms_profile *profile, struct diagnostic *diag);

/* inert.c */

/* This has room for the most records of an object, and for the one more that is then refused. */
struct inert_records {
	_Alignas(u64) u8 bytes[2 * VCKMS_MAX_INERT_SIZE];
};

/* Sets @list to the records of @properties, in a zeroed @room. */
bool compile_inert(json_object *properties, struct inert_records *room,
		   struct vckms_inert_list *list, struct diagnostic *diag);
/* Gives @object the inert properties whose records DEVICE/hardware has as @hex. */
bool parse_inert(json_object *object, const char *hex, struct diagnostic *diag);

/* compile.c */

/**
 * struct compiled - a description in the driver's terms; the description must outlive it
 * @config: a monitor's EDID is here as the description has it, and not yet decoded
 * @names: the names of the objects in @config
 * @nodes: the part of the description that each object, and the device, came from
 * @modes: each monitor's list of modes
 * @n_inert: how many of @inert are in use
 * @inert: the inert properties of each object that has any
 */
struct compiled {
	struct vckms_config config;
	struct vckms_config_names names;
	json_object *nodes[VCKMS_KINDS + 1][VCKMS_MAX_OBJECTS];
	struct drm_mode_modeinfo modes[VCKMS_MAX_OBJECTS][VCKMS_MAX_MODES];
	unsigned int n_inert;
	struct inert_records inert[];
};

/*
 * Checks each value, but not how they go together. The caller frees the result, which is NULL
 * after a mistake.
 */
struct compiled *compile(json_object *description, struct diagnostic *diag);
bool check_compiled(const struct compiled *compiled, struct diagnostic *diag);
/* Returns the line that comes nearest to a fault. */
unsigned int line_of_fault(const struct compiled *compiled, struct vckms_fault fault);
/* Returns the failures that a connector or the device lists under "inject", or NULL. */
json_object *failures_of(json_object *object);
/* Decodes the value of "edid" into VCKMS_MAX_EDID_SIZE bytes, like vckms_edid_read(). */
int decode_edid(json_object *value, u8 *edid, char *reason);

/* Parses the text of DEVICE/hardware, which may go on with other devices. */
json_object *parse_hardware(const char *text, struct diagnostic *diag);
json_object *describe_config(const struct vckms_config *config,
			     const struct vckms_config_names *names);

#endif
