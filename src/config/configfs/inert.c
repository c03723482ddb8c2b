// SPDX-License-Identifier: GPL-2.0
/* This file takes the records of the inert properties of a plane, a CRTC or a connector. */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "config/inert.h"
#include "configfs.h"

static int set_inert(struct vckms_cfs_object *object, struct vckms_inert_list list)
{
	struct vckms_cfs_device *device = object->device;
	int ret;

	if (object->kind == VCKMS_CONNECTORS && vckms_is_writeback(&object->settings.connector))
		return vckms_config_refuse(device->reason, "a writeback connector has no " VCKMS_INERT_KEY);
	/* configfs passes on no write that is empty. */
	if (vckms_text_is(list.data, list.size, "none"))
		list.size = 0;
	ret = vckms_cfs_check_disabled(device) ?: vckms_inert_check(list, device->reason);
	if (ret)
		return ret;

	list.data = kvmemdup(list.data, list.size, GFP_KERNEL);
	if (!list.data)
		return -ENOMEM;
	kvfree(object->inert.data);
	object->inert = list;
	return 0;
}

static ssize_t object_inert_properties_write(struct config_item *item, const void *data, size_t size)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	guard(mutex)(&object->device->lock);
	return vckms_cfs_end_store(object->device,
				   set_inert(object, (struct vckms_inert_list){ data, size }), size);
}

CONFIGFS_BIN_ATTR_WO(object_, inert_properties, NULL, VCKMS_MAX_INERT_SIZE);

vckms_configfs_bin_attribute *vckms_cfs_inert_attrs[] = { &object_attr_inert_properties, NULL };
