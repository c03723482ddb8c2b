/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A field is one capability or rule. Its row in the table gives a member of config.h or
 * rules.h its file in configfs, its line in DEVICE/hardware and its key in a description file,
 * all with one name and one syntax.
 */
#ifndef VCKMS_FIELDS_H
#define VCKMS_FIELDS_H

#include "describe.h"

/* This is the most rows that a kind of object has. */
#define VCKMS_MAX_FIELDS 128
/* This size holds the text of any value, and is that of a file in configfs. */
#define VCKMS_VALUE_SIZE 4096

enum vckms_field_type {
	VCKMS_FIELD_BOOL,
	VCKMS_FIELD_NUMBER,	/* from @min to @max */
	VCKMS_FIELD_FIXED,	/* likewise, with a fraction in the lower half of its bits */
	VCKMS_FIELD_SIZE,	/* a struct vckms_size, each side from @min to @max */
	VCKMS_FIELD_RANGE,	/* a struct vckms_range within @min and @max */
	VCKMS_FIELD_CHOICE,	/* an index into @names */
	VCKMS_FIELD_SET,	/* BIT() of indices into @names */
	VCKMS_FIELD_FORMATS,	/* an array of fourccs that ends with 0 */
	VCKMS_FIELD_OBJECT,	/* 1 more than the index of an object of @target; or 0 */
	VCKMS_FIELD_OBJECTS,	/* BIT() of such indices */
	VCKMS_FIELD_DRIVER,	/* a struct vckms_driver_id */
	VCKMS_FIELD_PIPELINES,	/* a struct vckms_pipelines */
};

/* A description lists the field under "rules". */
#define VCKMS_FIELD_RULE	BIT(0)
/* configfs has VKMS's symlinks or file for the field, instead of the usual file. */
#define VCKMS_FIELD_VKMS_ABI	BIT(1)
/* Only writeback connectors have the field, or only those for monitors. */
#define VCKMS_FIELD_WRITEBACK	BIT(2)
#define VCKMS_FIELD_MONITOR	BIT(3)
/* The rule only refuses requests, so a device that is not strict goes without it. */
#define VCKMS_FIELD_REFUSES	BIT(4)
/* The field of a device is the user's choice even if the device has a profile. */
#define VCKMS_FIELD_ANY_PROFILE	BIT(5)

/**
 * struct vckms_field_spec - one field
 * @name: the name of the field's file in configfs, and its key in a description
 * @type: the syntax of its value
 * @offset: the offset of its member, in the structure that vckms_config_object() gives
 * @size: the size of that member
 * @flags: VCKMS_FIELD_* bits
 * @min: the least value of a number, a size or a range
 * @max: the largest value of a number, a size or a range
 * @names: the words of a choice or a set; an entry may be NULL
 * @n_names: the length of @names
 * @target: the kind of the objects that the value refers to
 * @word: if not NULL, stands for @special. A list that has none is "none" when empty.
 * @special: the value of the member, or of both halves of a size or a range
 */
struct vckms_field_spec {
	const char *name;
	enum vckms_field_type type;
	u16 offset, size;
	u8 flags;
	u32 min, max;
	const char *const *names;
	u8 n_names;
	enum vckms_kind target;
	const char *word;
	u16 special;
};

/* Initialises the row named @key for @member of the structure @object. */
#define VCKMS_FIELD_SPEC(key, object, member, ...) {		\
	.name = key, .offset = offsetof(object, member),	\
	.size = sizeof_field(object, member), __VA_ARGS__	\
}
#define VCKMS_NUMBER(low, high)	.type = VCKMS_FIELD_NUMBER, .min = (low), .max = (high)
#define VCKMS_CHOICE(list) \
	.type = VCKMS_FIELD_CHOICE, .names = list, .n_names = ARRAY_SIZE(list)

/* Each kind and VCKMS_DEVICE has a table, which ends with a row that has no name. */
extern const struct vckms_field_spec *const vckms_fields[VCKMS_KINDS + 1];
/* These are the fields of a struct vckms_monitor that have the same syntax as a row. */
extern const struct vckms_field_spec vckms_status_field, vckms_physical_size_field;
extern const struct vckms_field_spec vckms_link_field, vckms_orientation_field;

#define vckms_for_each_field(field, kind) \
	for (const struct vckms_field_spec *field = vckms_fields[kind]; field->name; field++)

static inline bool vckms_field_is_list(const struct vckms_field_spec *field)
{
	return field->type == VCKMS_FIELD_SET || field->type == VCKMS_FIELD_FORMATS ||
	       field->type == VCKMS_FIELD_OBJECTS;
}

/* Returns false for a writeback field on a monitor's connector, and the reverse. */
bool vckms_field_applies(const struct vckms_field_spec *field, const void *object);
/* Sets a member of @object from text. A refusal leaves it as it was. */
int vckms_field_read(const struct vckms_field_spec *field, void *object, const void *data,
		     size_t size, char *reason);
/* Writes one line without its end, with blanks between the items of a list. */
void vckms_field_print(const struct vckms_field_spec *field, const void *object,
		       struct vckms_printer *out);
/* Returns whether the field of @object has the value that vckms_bare_object() gives it. */
bool vckms_field_is_bare(const struct vckms_field_spec *field, enum vckms_kind kind,
			 const void *object);

#endif
