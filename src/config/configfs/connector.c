// SPDX-License-Identifier: GPL-2.0
/*
 * This file implements the files of a connector: in DEVICE/connectors/NAME, and in
 * DEVICE/monitorN for a profile's.
 */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "configfs.h"

/* This holds the largest EDID in hex, with room for the text around it. */
#define MAX_EDID_TEXT SZ_1M
/* This is four times the longest list of modes, as this file prints it. */
#define MAX_MODES_TEXT SZ_256K

static const struct config_item_type monitor_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &vckms_cfs_subdir_ops,
	.ct_attrs = vckms_cfs_connector_attrs,
	.ct_bin_attrs = vckms_cfs_connector_bin_attrs,
};

static struct vckms_cfs_connector *to_connector(struct config_item *item)
{
	if (item->ci_type != &monitor_type)
		return &to_vckms_cfs_object(item)->connector;
	return &container_of(item, struct vckms_cfs_monitor_dir, dir.group.cg_item)->connector;
}

static char *data_reason_of(struct config_item *item)
{
	if (item->ci_type != &monitor_type)
		return to_vckms_cfs_object(item)->data_reason;
	return container_of(item, struct vckms_cfs_monitor_dir, dir.group.cg_item)->data_reason;
}

/*
 * Returns whether the directory has a monitor. A writeback connector has none. The monitorN
 * directories are always there, but the profile decides how many are real.
 */
static bool exists(struct config_item *item)
{
	const struct vckms_cfs_connector *connector = to_connector(item);
	const struct vckms_profile *profile = connector->device->profile;

	if (item->ci_type != &monitor_type)
		return !vckms_is_writeback(&to_vckms_cfs_object(item)->settings.connector);
	return profile && connector->index < profile->n_monitors;
}

static int set_status(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	struct vckms_cfs_monitor monitor = connector->monitor;

	if (kstrtou8(data, 10, &monitor.base.status) ||
	    monitor.base.status < connector_status_connected ||
	    monitor.base.status > connector_status_unknown)
		return vckms_config_refuse(connector->device->reason,
			"a status is 1 (connected), 2 (disconnected) or 3 (unknown)");
	return vckms_cfs_plug(connector, monitor);
}

static int set_type(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	unsigned int type, number;
	const char *name;

	if (kstrtouint(data, 10, &number))
		number = UINT_MAX;
	for (type = 0; (name = drm_get_connector_type_name(type)); type++)
		if (type == number || vckms_text_is(data, size, name))
			break;
	if (!name || type == DRM_MODE_CONNECTOR_WRITEBACK)
		return vckms_config_refuse(connector->device->reason,
			"a connector's type is DRM's name or number for it, such as Virtual, DP, eDP or HDMI-A, and not Writeback");

	if (vckms_cfs_check_disabled(connector->device))
		return -EBUSY;
	connector->type = type;
	return 0;
}

static int set_edid(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	struct vckms_cfs_monitor monitor = connector->monitor;
	int ret = 0;

	monitor.base.edid = NULL;
	monitor.base.edid_size = 0;
	monitor.flaws = NULL;
	monitor.base.kind = vckms_edid_kind_find(data, size);
	if (monitor.base.kind == VCKMS_EDID_CUSTOM)
		ret = vckms_cfs_read_edid(&monitor, data, size, connector->device->reason);
	return ret ?: vckms_cfs_plug(connector, monitor);
}

static int set_preferred_mode(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	struct vckms_cfs_monitor monitor = connector->monitor;
	char *reason = connector->device->reason;

	if (!vckms_edid_is_built_in(monitor.base.kind))
		return vckms_config_refuse(reason,
			"only the built-in EDIDs take a preferred mode, and this monitor's is %s",
			vckms_edid_kind_name(monitor.base.kind));
	return vckms_mode_list_read(&monitor.base.preferred, data, size, reason) ?:
	       vckms_cfs_plug(connector, monitor);
}

static int set_field(struct vckms_cfs_connector *connector, const struct vckms_field_spec *field,
		     const char *data, size_t size)
{
	struct vckms_cfs_monitor monitor = connector->monitor;

	return vckms_field_read(field, &monitor.base, data, size, connector->device->reason) ?:
	       vckms_cfs_plug(connector, monitor);
}

static int set_physical_size(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	return set_field(connector, &vckms_physical_size_field, data, size);
}

static int set_link(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	return set_field(connector, &vckms_link_field, data, size);
}

static int set_panel_orientation(struct vckms_cfs_connector *connector, const char *data,
				 size_t size)
{
	return vckms_cfs_check_disabled(connector->device) ?:
	       set_field(connector, &vckms_orientation_field, data, size);
}

static int set_inject(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	return vckms_registry_inject(connector->device, connector->index, data, size);
}

static int set_modes(struct vckms_cfs_connector *connector, const char *data, size_t size)
{
	struct drm_mode_modeinfo *modes __free(kvfree) =
		kvmalloc_array(VCKMS_MAX_MODES, sizeof(*modes), GFP_KERNEL);
	struct vckms_cfs_monitor monitor = connector->monitor;
	int count;

	if (!modes)
		return -ENOMEM;
	count = vckms_modes_read(modes, data, size, connector->device->reason);
	if (count < 0)
		return count;
	if (!count && !vckms_text_is(data, size, "none"))
		return vckms_config_refuse(connector->device->reason,
					   "the list has no mode; none drops a monitor's list");

	monitor.base.n_modes = count;
	monitor.base.modes = count ? no_free_ptr(modes) : NULL;
	return vckms_cfs_plug(connector, monitor);
}

static int change(struct config_item *item, const char *data, size_t size,
		  int (*set)(struct vckms_cfs_connector *, const char *, size_t))
{
	struct vckms_cfs_connector *connector = to_connector(item);

	if (exists(item))
		return set(connector, data, size);
	if (item->ci_type == &monitor_type)
		vckms_config_refuse(connector->device->reason,
				    "the device has no profile with a %s", config_item_name(item));
	else
		vckms_config_refuse(connector->device->reason, "a writeback connector has no monitor");
	return -ENODEV;
}

static ssize_t store(struct config_item *item, const char *data, size_t size,
		     int (*set)(struct vckms_cfs_connector *, const char *, size_t))
{
	struct vckms_cfs_device *device = to_connector(item)->device;
	const char *advice = set == set_edid ? "write to edid_data instead" : "leave out blanks";

	guard(mutex)(&device->lock);
	return vckms_cfs_end_store(device, vckms_cfs_check_whole(device, size, advice) ?:
					   change(item, data, size, set), size);
}

/*
 * configfs writes a binary attribute at close() and drops the result, so the connector keeps it
 * where no write to another file replaces it. @data is missing if the first write failed.
 */
static ssize_t store_data(struct config_item *item, const char *data, size_t size,
			  int (*set)(struct vckms_cfs_connector *, const char *, size_t))
{
	struct vckms_cfs_device *device = to_connector(item)->device;
	ssize_t ret;

	guard(mutex)(&device->lock);
	ret = vckms_cfs_end_store(device, change(item, data ?: "", size, set), size);
	strscpy(data_reason_of(item), device->reason, VCKMS_REASON_SIZE);
	return ret;
}

static int print_status(const struct vckms_cfs_connector *connector, char *page)
{
	return sprintf(page, "%u\n", connector->monitor.base.status);
}

static int print_type(const struct vckms_cfs_connector *connector, char *page)
{
	return sprintf(page, "%s\n", drm_get_connector_type_name(connector->type));
}

static int print_edid(const struct vckms_cfs_connector *connector, char *page)
{
	return sprintf(page, "%s\n", vckms_edid_kind_name(connector->monitor.base.kind));
}

static int print_edid_flaws(const struct vckms_cfs_connector *connector, char *page)
{
	return sprintf(page, "%s", connector->monitor.flaws ?: "");
}

static int print_preferred_mode(const struct vckms_cfs_connector *connector, char *page)
{
	return vckms_mode_list_print(&connector->monitor.base.preferred, page);
}

static int print_field(const struct vckms_cfs_connector *connector,
		       const struct vckms_field_spec *field, char *page)
{
	struct vckms_printer out = { page, VCKMS_VALUE_SIZE };

	vckms_field_print(field, &connector->monitor.base, &out);
	vckms_print(&out, "\n");
	return out.length;
}

static int print_physical_size(const struct vckms_cfs_connector *connector, char *page)
{
	return print_field(connector, &vckms_physical_size_field, page);
}

static int print_link(const struct vckms_cfs_connector *connector, char *page)
{
	return print_field(connector, &vckms_link_field, page);
}

static int print_current_link(const struct vckms_cfs_connector *connector, char *page)
{
	if (!connector->device->live)
		return 0;
	return sprintf(page, "%s\n", vckms_link_names[vckms_registry_get_port(connector).link]);
}

static int print_drm_name(const struct vckms_cfs_connector *connector, char *page)
{
	struct vckms_port_facts port = {};

	if (connector->device->live)
		port = vckms_registry_get_port(connector);
	return *port.name ? sprintf(page, "%s\n", port.name) : 0;
}

static int print_panel_orientation(const struct vckms_cfs_connector *connector, char *page)
{
	return print_field(connector, &vckms_orientation_field, page);
}

static int print_inject(const struct vckms_cfs_connector *connector, char *page)
{
	return vckms_registry_print_failures(connector->device, connector->index, page);
}

static ssize_t show(struct config_item *item, char *page,
		    int (*print)(const struct vckms_cfs_connector *, char *))
{
	const struct vckms_cfs_connector *connector = to_connector(item);

	guard(mutex)(&connector->device->lock);
	return exists(item) ? print(connector, page) : -ENODEV;
}

#define CONNECTOR_SHOW(name)									\
static ssize_t connector_##name##_show(struct config_item *item, char *page)			\
{												\
	return show(item, page, print_##name);							\
}

#define CONNECTOR_ATTR(name)									\
static ssize_t connector_##name##_store(struct config_item *item, const char *page, size_t n)	\
{												\
	return store(item, page, n, set_##name);						\
}												\
CONNECTOR_SHOW(name)										\
CONFIGFS_ATTR(connector_, name)

CONNECTOR_ATTR(status);
CONNECTOR_ATTR(type);
CONNECTOR_ATTR(edid);
CONNECTOR_ATTR(preferred_mode);
CONNECTOR_ATTR(physical_size);
CONNECTOR_ATTR(link);
CONNECTOR_ATTR(panel_orientation);
CONNECTOR_ATTR(inject);

CONNECTOR_SHOW(edid_flaws)
CONNECTOR_SHOW(current_link)
CONNECTOR_SHOW(drm_name)

static ssize_t connector_data_refusal_show(struct config_item *item, char *page)
{
	const char *reason = data_reason_of(item);

	guard(mutex)(&to_connector(item)->device->lock);
	return *reason ? sprintf(page, "%s\n", reason) : 0;
}

CONFIGFS_ATTR_RO(connector_, edid_flaws);
CONFIGFS_ATTR_RO(connector_, current_link);
CONFIGFS_ATTR_RO(connector_, drm_name);
CONFIGFS_ATTR_RO(connector_, data_refusal);

struct configfs_attribute *vckms_cfs_connector_attrs[] = {
	&connector_attr_status,
	&connector_attr_type,
	&connector_attr_edid,
	&connector_attr_edid_flaws,
	&connector_attr_preferred_mode,
	&connector_attr_physical_size,
	&connector_attr_link,
	&connector_attr_panel_orientation,
	&connector_attr_inject,
	&connector_attr_current_link,
	&connector_attr_drm_name,
	&connector_attr_data_refusal,
	NULL
};

/* A built-in EDID depends on the type, which can still change, so it is made for each reader. */
static int print_edid_data(struct config_item *item, struct vckms_printer *out)
{
	u8 *built __free(kfree) = kmalloc(VCKMS_BUILT_EDID_SIZE, GFP_KERNEL);
	const struct vckms_monitor *monitor = &to_connector(item)->monitor.base;

	guard(mutex)(&to_connector(item)->device->lock);
	if (!built)
		return -ENOMEM;
	if (!exists(item))
		return -ENODEV;
	out->length = monitor->edid_size;
	if (vckms_edid_is_built_in(monitor->kind))
		out->length = vckms_edid_build(built, monitor->kind,
					       vckms_input_of(to_connector(item)->type),
					       &monitor->preferred, monitor->serial);
	if (out->length && out->length < out->size)
		memcpy(out->data, monitor->edid ?: built, out->length);
	return 0;
}

static ssize_t connector_edid_data_read(struct config_item *item, void *buffer, size_t size)
{
	return vckms_cfs_read_binary(buffer, size, print_edid_data, item);
}

static ssize_t connector_edid_data_write(struct config_item *item, const void *data, size_t size)
{
	return store_data(item, data, size, set_edid);
}

CONFIGFS_BIN_ATTR(connector_, edid_data, NULL, MAX_EDID_TEXT);

static int print_modes(struct config_item *item, struct vckms_printer *out)
{
	const struct vckms_monitor *monitor = &to_connector(item)->monitor.base;

	guard(mutex)(&to_connector(item)->device->lock);
	if (!exists(item))
		return -ENODEV;
	for (unsigned int i = 0; i < monitor->n_modes; i++) {
		vckms_modeline_print(&monitor->modes[i], out);
		vckms_print(out, "\n");
	}
	if (!monitor->n_modes)
		vckms_print(out, "none\n");
	return 0;
}

static ssize_t connector_modes_read(struct config_item *item, void *buffer, size_t size)
{
	return vckms_cfs_read_binary(buffer, size, print_modes, item);
}

static ssize_t connector_modes_write(struct config_item *item, const void *data, size_t size)
{
	return store_data(item, data, size, set_modes);
}

CONFIGFS_BIN_ATTR(connector_, modes, NULL, MAX_MODES_TEXT);

vckms_configfs_bin_attribute *vckms_cfs_connector_bin_attrs[] = {
	&connector_attr_edid_data,
	&connector_attr_modes,
	NULL
};

void vckms_cfs_add_monitors(struct vckms_cfs_device *device)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(device->monitors); i++) {
		char name[CONFIGFS_ITEM_NAME_LEN];

		snprintf(name, sizeof(name), "monitor%u", i);
		vckms_cfs_connector_init(&device->monitors[i].connector, device, i);
		vckms_cfs_add_subdir(&device->group, &device->monitors[i].dir, name, &monitor_type);
	}
}
