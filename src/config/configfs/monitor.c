// SPDX-License-Identifier: GPL-2.0
/* A connector owns the EDID and the modes that a user gives it. These functions replace and free them. */
#include <linux/cleanup.h>
#include <linux/slab.h>

#include "configfs.h"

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
		.index = number,
		.monitor.base.status = connector_status_connected,
		.monitor.base.serial = number + 1,
		.monitor.base.preferred = VCKMS_DEFAULT_MODES,
	};
}

void vckms_cfs_connector_release(struct vckms_cfs_connector *connector)
{
	kvfree(connector->monitor.base.edid);
	kvfree(connector->monitor.base.modes);
}

void vckms_cfs_reset_monitors(struct vckms_cfs_device *device, enum vckms_edid_kind kind,
			      const struct vckms_mode_list *preferred)
{
	const struct vckms_profile *profile = device->profile;

	for (unsigned int i = 0; i < ARRAY_SIZE(device->monitors); i++) {
		struct vckms_cfs_connector *connector = &device->monitors[i].connector;

		vckms_cfs_connector_release(connector);
		vckms_cfs_connector_init(connector, device, i);
		connector->monitor.base.kind = kind;
		connector->monitor.base.preferred = *preferred;
		if (profile && profile->connector_types[i])
			connector->type = profile->connector_types[i];
		if (profile && i >= profile->n_connected)
			connector->monitor.base.status = connector_status_disconnected;
	}
}
