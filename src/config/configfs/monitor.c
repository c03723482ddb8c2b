// SPDX-License-Identifier: GPL-2.0
/* A connector owns its monitor's EDID and modes. These functions make, replace and free them. */
#include <linux/cleanup.h>
#include <linux/slab.h>

#include "configfs.h"

int vckms_cfs_build_edid(struct vckms_cfs_monitor *monitor, u32 serial)
{
	u8 *edid;

	monitor->base.edid = NULL;
	monitor->base.edid_size = 0;
	monitor->flaws = NULL;
	if (monitor->base.kind == VCKMS_EDID_NONE)
		return 0;

	edid = kvmalloc(VCKMS_BUILT_EDID_SIZE, GFP_KERNEL);
	if (!edid)
		return -ENOMEM;
	monitor->base.serial = serial;
	monitor->base.edid_size = vckms_edid_build(edid, monitor->base.kind, VCKMS_INPUT_GENERIC,
						   &monitor->base.preferred, serial);
	monitor->base.edid = edid;
	return 0;
}

int vckms_cfs_read_edid(struct vckms_cfs_monitor *monitor, const char *data, size_t size,
			char *reason)
{
	u8 *edid __free(kvfree) = kvmalloc(VCKMS_MAX_EDID_SIZE, GFP_KERNEL);
	char *flaws __free(kfree) = kmalloc(VCKMS_EDID_FLAWS_SIZE, GFP_KERNEL);
	u8 *copy;
	int ret;

	if (!edid || !flaws)
		return -ENOMEM;
	ret = vckms_edid_read(edid, data, size, flaws, reason);
	if (ret < 0)
		return ret;

	copy = kvmalloc(ret + strlen(flaws) + 1, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	monitor->base.edid = memcpy(copy, edid, ret);
	monitor->base.edid_size = ret;
	monitor->flaws = memcpy(copy + ret, flaws, strlen(flaws) + 1);
	return 0;
}

/* Makes @monitor the connector's if the live device takes it, and frees what is left over. */
int vckms_cfs_plug(struct vckms_cfs_connector *connector, struct vckms_cfs_monitor monitor)
{
	int ret = vckms_registry_set_monitor(connector, &monitor.base);

	if (!ret)
		swap(connector->monitor, monitor);
	if (monitor.base.edid != connector->monitor.base.edid)
		kvfree(monitor.base.edid);
	if (monitor.base.modes != connector->monitor.base.modes)
		kvfree(monitor.base.modes);
	return ret;
}

void vckms_cfs_connector_init(struct vckms_cfs_connector *connector,
			      struct vckms_cfs_device *device, unsigned int number)
{
	*connector = (struct vckms_cfs_connector){
		.device = device,
		.type = DRM_MODE_CONNECTOR_VIRTUAL,
		.serial = number + 1,
		.index = number,
		.monitor.base.status = connector_status_connected,
		.monitor.base.preferred = VCKMS_DEFAULT_MODES,
	};
}

void vckms_cfs_connector_release(struct vckms_cfs_connector *connector)
{
	kvfree(connector->monitor.base.edid);
	kvfree(connector->monitor.base.modes);
}

int vckms_cfs_reset_monitors(struct vckms_cfs_device *device, enum vckms_edid_kind kind,
			     const struct vckms_mode_list *preferred)
{
	struct vckms_cfs_connector fresh[ARRAY_SIZE(device->monitors)];
	int ret = 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(fresh); i++) {
		vckms_cfs_connector_init(&fresh[i], device, i);
		fresh[i].monitor.base.kind = kind;
		fresh[i].monitor.base.preferred = *preferred;
		ret = ret ?: vckms_cfs_build_edid(&fresh[i].monitor, fresh[i].serial);
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(fresh); i++) {
		if (!ret)
			swap(device->monitors[i].connector, fresh[i]);
		vckms_cfs_connector_release(&fresh[i]);
	}
	return ret;
}

void vckms_cfs_plug_monitors(struct vckms_cfs_device *device)
{
	const struct vckms_profile *profile = device->profile;

	for (unsigned int i = 0; profile && i < ARRAY_SIZE(device->monitors); i++) {
		struct vckms_cfs_connector *connector = &device->monitors[i].connector;

		connector->type = profile->connector_types[i] ?: DRM_MODE_CONNECTOR_VIRTUAL;
		if (i >= profile->n_connected)
			connector->monitor.base.status = connector_status_disconnected;
	}
}
