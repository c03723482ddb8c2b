// SPDX-License-Identifier: GPL-2.0
/* These files say what hardware a device has, whichever way it was made. */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "configfs.h"

/**
 * vckms_cfs_read_text - be the read function of a binary attribute that holds text
 * @buffer: as configfs gives it: NULL to ask for the length, and then one of that length
 * @size: of @buffer
 * @print: makes the text, under vckms_cfs_lock; returns 0 or an errno
 * @item: for @print
 *
 * Return: the length of the text; or an errno, which is EAGAIN if the length has changed.
 */
ssize_t vckms_cfs_read_text(void *buffer, size_t size,
			    int (*print)(struct config_item *item, struct vckms_printer *out),
			    struct config_item *item)
{
	/* The text needs room for a terminator, which @buffer lacks. */
	char *text __free(kvfree) = kvmalloc(size + 1, GFP_KERNEL);
	struct vckms_printer out = { text, size + 1 };
	int ret;

	if (!text)
		return -ENOMEM;
	scoped_guard(mutex, &vckms_cfs_lock)
		ret = print(item, &out);
	if (ret || !buffer)
		return ret ?: out.length;
	if (out.length != size)
		return -EAGAIN;
	memcpy(buffer, text, size);
	return size;
}

static int print_device(struct config_item *item, struct vckms_printer *out)
{
	struct vckms_cfs_hardware *hardware __free(kvfree) = kvzalloc(sizeof(*hardware), GFP_KERNEL);
	char reason[VCKMS_REASON_SIZE];
	int ret;

	if (!hardware)
		return -ENOMEM;
	ret = vckms_registry_get_config(to_vckms_cfs_device(item), hardware, reason);
	if (ret)
		vckms_print(out, "[device %s]\nerror %s\n", config_item_name(item), reason);
	else
		vckms_config_print(&hardware->config, &hardware->names, config_item_name(item), out);
	return 0;
}

static ssize_t device_hardware_read(struct config_item *item, void *buffer, size_t size)
{
	return vckms_cfs_read_text(buffer, size, print_device, item);
}

CONFIGFS_BIN_ATTR_RO(device_, hardware, NULL, 0);

struct configfs_bin_attribute *vckms_cfs_device_bin_attrs[] = { &device_attr_hardware, NULL };

/* The vkms tree can have no such file, so the other tree speaks for its devices. */
static int print_vkms_devices(struct config_item *tree, struct vckms_printer *out)
{
	char reason[VCKMS_REASON_SIZE];
	struct vckms_cfs_device *device;
	int ret = 0;

	list_for_each_entry(device, &vckms_cfs_vkms_devices, node) {
		struct config_item *item = &device->group.cg_item;

		/* Any other name might print like that of another device. */
		if (!ret && !vckms_config_check_name(config_item_name(item), reason))
			ret = print_device(item, out);
	}
	return ret;
}

static ssize_t tree_vkms_hardware_read(struct config_item *item, void *buffer, size_t size)
{
	return vckms_cfs_read_text(buffer, size, print_vkms_devices, item);
}

CONFIGFS_BIN_ATTR_RO(tree_, vkms_hardware, NULL, 0);

struct configfs_bin_attribute *vckms_cfs_tree_bin_attrs[] = { &tree_attr_vkms_hardware, NULL };
