// SPDX-License-Identifier: GPL-2.0
/* The registry turns a device's directories into a configuration, and that into a live device. */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/device/faux.h>
#include <linux/slab.h>

#include "configfs.h"

static const struct vckms_device_ops *device_ops;

/* This guards the number of enabled devices and their names. It nests inside a device's lock. */
static DEFINE_MUTEX(registry_lock);
static unsigned int n_enabled;

void vckms_registry_init(const struct vckms_device_ops *ops)
{
	device_ops = ops;
}

static int describe_profile(const struct vckms_cfs_device *device, struct vckms_config *config,
			    char *reason)
{
	const struct vckms_profile *profile = device->profile;

	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++)
		if (device->objects[kind].slots)
			return vckms_config_refuse(reason,
				"a device with a profile must have empty planes, crtcs, encoders and connectors directories");

	if (vckms_profile_expand(config, profile, &device->options, reason))
		return -EINVAL;
	config->device = device->caps;
	for (unsigned int i = 0; i < profile->n_monitors; i++) {
		const struct vckms_cfs_connector *connector = &device->monitors[i].connector;

		vckms_profile_connector(&config->connectors[i], profile, connector->type);
		config->connectors[i].monitor = connector->monitor.base;
	}
	return 0;
}

/* Returns the objects that @from links to, as a mask of indices instead of slots. */
static u32 linked(const struct vckms_cfs_object *from, enum vckms_kind kind)
{
	const struct vckms_cfs_object *to;
	unsigned int index = 0;
	u32 mask = 0;

	list_for_each_entry(to, &from->device->objects[kind].list, node) {
		if (from->links & BIT_ULL(to->slot))
			mask |= BIT(index);
		index++;
	}
	return mask;
}

static void describe_object(struct vckms_config *config, const struct vckms_cfs_object *object,
			    unsigned int i)
{
	struct vckms_connector_config *connector = &config->connectors[i];

	vckms_config_add(config, object->kind);
	config->inert[object->kind][i] = object->inert;
	switch (object->kind) {
	case VCKMS_PLANES:
		config->planes[i] = object->settings.plane;
		config->planes[i].possible_crtcs = linked(object, VCKMS_CRTCS);
		break;
	case VCKMS_CRTCS:
		config->crtcs[i] = object->settings.crtc;
		break;
	case VCKMS_ENCODERS:
		config->encoders[i] = object->settings.encoder;
		config->encoders[i].possible_crtcs = linked(object, VCKMS_CRTCS);
		break;
	default:
		*connector = object->settings.connector;
		connector->possible_encoders = linked(object, VCKMS_ENCODERS);
		if (!vckms_is_writeback(connector)) {
			connector->type = object->connector.type;
			connector->monitor = object->connector.monitor.base;
		}
	}
}

static int describe_objects(const struct vckms_cfs_device *device,
			    struct vckms_cfs_hardware *hardware, char *reason)
{
	struct vckms_cfs_object *object;
	enum vckms_kind kind;
	u32 writeback = 0;

	for (kind = 0; kind < VCKMS_KINDS; kind++)
		if (vckms_config_check_count(kind, hweight64(device->objects[kind].slots),
					     vckms_cfs_limit(device), reason))
			return -EINVAL;

	hardware->config.device = device->caps;
	for (kind = 0; kind < VCKMS_KINDS; kind++) {
		unsigned int i = 0;

		list_for_each_entry(object, &device->objects[kind].list, node) {
			strscpy(hardware->names.of[kind][i], config_item_name(&object->group.cg_item));
			if (object->writeback)
				writeback |= BIT(i);
			describe_object(&hardware->config, object, i++);
		}
	}
	return vckms_config_add_writeback(&hardware->config, writeback,
					  &vckms_cfs_base_profile()->writeback, reason);
}

int vckms_registry_get_config(const struct vckms_cfs_device *device,
			      struct vckms_cfs_hardware *hardware, char *reason)
{
	int ret;

	lockdep_assert_held(&device->lock);
	ret = device->profile ? describe_profile(device, &hardware->config, reason) :
				describe_objects(device, hardware, reason);
	if (!ret)
		vckms_config_name(&hardware->config, &hardware->names);
	return ret;
}

/* A directory keeps its connector, even if those before it are removed later. */
static void number_connectors(struct vckms_cfs_device *device)
{
	struct vckms_cfs_object *object;
	unsigned int index = 0;

	list_for_each_entry(object, &device->objects[VCKMS_CONNECTORS].list, node)
		object->connector.index = index++;
}

/*
 * The driver core dumps a stack when a name is added twice, and other drivers
 * share the faux bus. It can only be searched by way of a device that is on it.
 */
static int check_name_is_free(const char *name, char *reason)
{
	struct faux_device *guide = faux_device_create(KBUILD_MODNAME ".lookup", NULL, NULL);
	struct device *twin;

	if (!guide)
		return -ENOMEM;
	twin = bus_find_device_by_name(guide->dev.bus, NULL, name);
	faux_device_destroy(guide);
	if (!twin)
		return 0;

	put_device(twin);
	vckms_config_refuse(reason, "/sys/bus/faux/devices has a device named '%s' already", name);
	return -EEXIST;
}

int vckms_registry_enable(struct vckms_cfs_device *device)
{
	struct vckms_cfs_hardware *hardware __free(kvfree) = kvzalloc(sizeof(*hardware), GFP_KERNEL);
	const char *name = config_item_name(&device->group.cg_item);
	struct vckms_device *live;
	struct vckms_fault fault;
	int ret;

	lockdep_assert_held(&device->lock);
	if (!hardware)
		return -ENOMEM;

	if (vckms_registry_get_config(device, hardware, device->reason) ||
	    vckms_config_check(&hardware->config, &hardware->names, &fault, device->reason) ||
	    vckms_config_check_name(name, device->reason))
		return -EINVAL;

	guard(mutex)(&registry_lock);
	if (n_enabled == VCKMS_MAX_DEVICES) {
		vckms_config_refuse(device->reason, "at most %u devices can be enabled at one time",
				    VCKMS_MAX_DEVICES);
		return -ENOSPC;
	}
	ret = check_name_is_free(name, device->reason);
	if (ret)
		return ret;

	if (!hardware->config.device.strict)
		vckms_config_drop_refusals(&hardware->config);
	live = device_ops->create(name, &hardware->config);
	if (IS_ERR(live)) {
		vckms_config_refuse(device->reason, "registering the device failed with %pe", live);
		return PTR_ERR(live);
	}
	number_connectors(device);
	scoped_guard(rwsem_write, &device->live_lock)
		device->live = live;
	n_enabled++;
	return 0;
}

void vckms_registry_disable(struct vckms_cfs_device *device)
{
	struct vckms_device *live = device->live;

	lockdep_assert_held(&device->lock);
	if (!live)
		return;
	scoped_guard(rwsem_write, &device->live_lock)
		device->live = NULL;

	guard(mutex)(&registry_lock);
	device_ops->destroy(live);
	n_enabled--;
}

int vckms_registry_set_monitor(const struct vckms_cfs_connector *connector,
			       const struct vckms_monitor *monitor)
{
	struct vckms_cfs_device *device = connector->device;

	lockdep_assert_held(&device->lock);
	if (!device->live)
		return 0;
	vckms_config_refuse(device->reason, "changing the monitor failed");
	return device_ops->set_monitor(device->live, connector->index, monitor, device->reason);
}

struct vckms_port_facts vckms_registry_get_port(const struct vckms_cfs_connector *connector)
{
	lockdep_assert_held(&connector->device->lock);
	return device_ops->get_port(connector->device->live, connector->index);
}

bool vckms_registry_release_flips(struct vckms_cfs_device *device, const char *data, size_t size)
{
	char unused[VCKMS_REASON_SIZE];
	struct vckms_failure failure;

	if (vckms_failure_read(&failure, false, data, size, unused) ||
	    !vckms_failure_releases_flips(&failure))
		return false;

	guard(rwsem_read)(&device->live_lock);
	return device->live && !device_ops->inject(device->live, VCKMS_WHOLE_DEVICE, &failure, unused);
}

int vckms_registry_inject(struct vckms_cfs_device *device, unsigned int connector, const char *data,
			  size_t size)
{
	struct vckms_failure failure;

	lockdep_assert_held(&device->lock);
	if (vckms_failure_read(&failure, connector != VCKMS_WHOLE_DEVICE, data, size,
			       device->reason))
		return -EINVAL;
	if (!device->live) {
		vckms_config_refuse(device->reason, "only an enabled device takes failures");
		return -ENODEV;
	}
	vckms_config_refuse(device->reason, "injecting the failure failed");
	return device_ops->inject(device->live, connector, &failure, device->reason);
}

int vckms_registry_print_failures(const struct vckms_cfs_device *device, unsigned int connector,
				  char *page)
{
	struct vckms_printer out = { page, VCKMS_VALUE_SIZE };

	if (device->live)
		device_ops->print_failures(device->live, connector, &out);
	return out.length;
}
