// SPDX-License-Identifier: GPL-2.0
/* These files say what hardware a device has, whichever way it was made. */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "configfs.h"

static int print_device(struct config_item *item, struct vckms_printer *out)
{
	struct vckms_cfs_hardware *hardware __free(kvfree) = kvzalloc(sizeof(*hardware), GFP_KERNEL);
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);
	char reason[VCKMS_REASON_SIZE];
	int ret;

	if (!hardware)
		return -ENOMEM;

	guard(mutex)(&device->lock);
	ret = vckms_registry_get_config(device, hardware, reason);
	if (ret)
		vckms_print(out, "[device %s]\nerror %s\n", config_item_name(item), reason);
	else
		vckms_config_print(&hardware->config, &hardware->names, config_item_name(item), out);
	return 0;
}

static ssize_t device_hardware_read(struct config_item *item, void *buffer, size_t size)
{
	return vckms_cfs_read_binary(buffer, size, print_device, item);
}

CONFIGFS_BIN_ATTR_RO(device_, hardware, NULL, 0);

vckms_configfs_bin_attribute *vckms_cfs_device_bin_attrs[] = { &device_attr_hardware, NULL };

/* The vkms tree can have no such file, so the other tree speaks for its devices. */
static int print_vkms_devices(struct config_item *tree, struct vckms_printer *out)
{
	char reason[VCKMS_REASON_SIZE];
	struct vckms_cfs_device *device;
	int ret = 0;

	guard(mutex)(&vckms_cfs_vkms_devices_lock);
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
	return vckms_cfs_read_binary(buffer, size, print_vkms_devices, item);
}

CONFIGFS_BIN_ATTR_RO(tree_, vkms_hardware, NULL, 0);

vckms_configfs_bin_attribute *vckms_cfs_tree_bin_attrs[] = { &tree_attr_vkms_hardware, NULL };
