// SPDX-License-Identifier: GPL-2.0
/* Each row of the table of fields is a file of a device, or of an object made with mkdir. */
#include <linux/cleanup.h>
#include <linux/module.h>

#include "configfs.h"

/**
 * struct owner - what the files of a directory stand for
 * @device: the device, or the one that the object is in
 * @object: the object, or NULL in the directory of a device
 * @kind: the kind whose table of fields applies
 * @settings: the structure that the table describes
 */
struct owner {
	struct vckms_cfs_device *device;
	struct vckms_cfs_object *object;
	enum vckms_kind kind;
	void *settings;
};

static struct owner owner_of(struct config_item *item)
{
	struct vckms_cfs_object *object;

	if (item->ci_type == &vckms_cfs_device_type) {
		struct vckms_cfs_device *device = to_vckms_cfs_device(item);

		return (struct owner){ device, NULL, VCKMS_DEVICE, &device->caps };
	}
	object = to_vckms_cfs_object(item);
	return (struct owner){ object->device, object, object->kind, &object->settings };
}

static ssize_t show(struct config_item *item, unsigned int row, char *page)
{
	struct vckms_printer out = { page, VCKMS_VALUE_SIZE };
	struct owner owner = owner_of(item);
	const struct vckms_field_spec *field = &vckms_fields[owner.kind][row];

	guard(mutex)(&owner.device->lock);
	if (!vckms_field_applies(field, owner.settings))
		return -ENODEV;
	vckms_field_print(field, owner.settings, &out);
	vckms_print(&out, "\n");
	return out.length < out.size ? out.length : -EFBIG;
}

static int set(const struct owner *owner, unsigned int row, const char *page, size_t count)
{
	const struct vckms_field_spec *field = &vckms_fields[owner->kind][row];
	struct vckms_cfs_device *device = owner->device;
	int ret;

	if (!vckms_field_applies(field, owner->settings)) {
		vckms_config_refuse(device->reason, "a connector has %s only while its writeback is %d",
				    field->name, !!(field->flags & VCKMS_FIELD_WRITEBACK));
		return -ENODEV;
	}
	ret = vckms_cfs_check_disabled(device) ?:
	      vckms_cfs_check_whole(device, count, "leave out comments");
	if (ret)
		return ret;
	if (!owner->object && device->profile && !(field->flags & VCKMS_FIELD_ANY_PROFILE))
		return vckms_config_refuse(device->reason,
			"the profile sets %s; write none to profile, and make the objects with mkdir",
			field->name);

	ret = vckms_field_read(field, owner->settings, page, count, device->reason);
	if (!ret && owner->object)
		__set_bit(row, owner->object->chosen);
	return ret;
}

static ssize_t store(struct config_item *item, unsigned int row, const char *page, size_t count)
{
	struct owner owner = owner_of(item);

	guard(mutex)(&owner.device->lock);
	return vckms_cfs_end_store(owner.device, set(&owner, row, page, count), count);
}

/* configfs does not tell a function which file it is called for, so each row needs its own. */
#define DEFINE_ROW(octal)								\
static ssize_t show_##octal(struct config_item *item, char *page)			\
{											\
	return show(item, octal, page);							\
}											\
static ssize_t store_##octal(struct config_item *item, const char *page, size_t count)	\
{											\
	return store(item, octal, page, count);						\
}

#define ROW_ATTR(octal) \
	{ .ca_owner = THIS_MODULE, .ca_mode = 0644, .show = show_##octal, .store = store_##octal }

#define DEFINE_EIGHT_ROWS(n)								\
DEFINE_ROW(n##0) DEFINE_ROW(n##1) DEFINE_ROW(n##2) DEFINE_ROW(n##3)			\
DEFINE_ROW(n##4) DEFINE_ROW(n##5) DEFINE_ROW(n##6) DEFINE_ROW(n##7)			\
static const struct configfs_attribute rows_##n[] = {					\
	ROW_ATTR(n##0), ROW_ATTR(n##1), ROW_ATTR(n##2), ROW_ATTR(n##3),			\
	ROW_ATTR(n##4), ROW_ATTR(n##5), ROW_ATTR(n##6), ROW_ATTR(n##7),			\
}

DEFINE_EIGHT_ROWS(00); DEFINE_EIGHT_ROWS(01); DEFINE_EIGHT_ROWS(02); DEFINE_EIGHT_ROWS(03);
DEFINE_EIGHT_ROWS(04); DEFINE_EIGHT_ROWS(05); DEFINE_EIGHT_ROWS(06); DEFINE_EIGHT_ROWS(07);
DEFINE_EIGHT_ROWS(010); DEFINE_EIGHT_ROWS(011); DEFINE_EIGHT_ROWS(012); DEFINE_EIGHT_ROWS(013);
DEFINE_EIGHT_ROWS(014); DEFINE_EIGHT_ROWS(015); DEFINE_EIGHT_ROWS(016); DEFINE_EIGHT_ROWS(017);

static const struct configfs_attribute *const row_attrs[] = {
	rows_00, rows_01, rows_02, rows_03, rows_04, rows_05, rows_06, rows_07,
	rows_010, rows_011, rows_012, rows_013, rows_014, rows_015, rows_016, rows_017,
};

static_assert(8 * ARRAY_SIZE(row_attrs) == VCKMS_MAX_FIELDS);

/**
 * vckms_cfs_add_fields - list the files of the table, once, before configfs sees the list
 * @attrs: ends with NULL, and has room for VCKMS_MAX_FIELDS more
 * @kind: of the directories that have @attrs
 */
void vckms_cfs_add_fields(struct configfs_attribute **attrs, enum vckms_kind kind)
{
	static struct configfs_attribute files[VCKMS_KINDS + 1][VCKMS_MAX_FIELDS];

	while (*attrs)
		attrs++;
	vckms_for_each_field(field, kind) {
		unsigned int row = field - vckms_fields[kind];

		if (field->flags & VCKMS_FIELD_VKMS_ABI)
			continue;
		files[kind][row] = row_attrs[row / 8][row % 8];
		files[kind][row].ca_name = field->name;
		*attrs++ = &files[kind][row];
	}
}
