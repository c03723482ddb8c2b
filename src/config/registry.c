// SPDX-License-Identifier: GPL-2.0
/* Turns a device's directories into a description, and that into a live device. */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/device/faux.h>
#include <linux/slab.h>

#include "configfs.h"

DEFINE_MUTEX(vckms_cfs_lock);

static const struct vckms_device_ops *device_ops;
static unsigned int n_enabled;

/* Too large for the stack. */
struct description {
	struct vckms_config config;
	struct vckms_config_names names;
};

void vckms_registry_init(const struct vckms_device_ops *ops)
{
	device_ops = ops;
}

static struct vckms_monitor monitor_of(const struct vckms_cfs_screen *screen)
{
	return (struct vckms_monitor){ screen->status, screen->edid, screen->edid_size };
}

static void describe_connector(struct vckms_config *config, unsigned int index,
			       struct vckms_cfs_connector *connector)
{
	connector->index = index;
	config->connectors[index].type = connector->type;
	config->connectors[index].monitor = monitor_of(&connector->screen);
}

static int describe_profile(struct vckms_cfs_device *device, struct vckms_config *config)
{
	const struct vckms_profile *profile = vckms_cfs_profile(device);

	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++)
		if (device->objects[kind].slots)
			return vckms_config_refuse(device->reason,
				"a device with a profile must have empty planes, crtcs, encoders and connectors directories");

	for (unsigned int i = 0; i < profile->n_monitors; i++)
		describe_connector(config, i, &device->monitors[i].connector);
	return vckms_profile_expand(config, profile, &device->options, device->reason);
}

/* From a mask of slots to a mask of indices. */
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

/* An object made by mkdir can do what the default profile's can. */
static void describe_object(struct vckms_config *config, struct vckms_cfs_object *object,
			    unsigned int i)
{
	const struct vckms_profile *model = vckms_profile_at(0);
	const struct vckms_profile_planes *planes;

	switch (object->kind) {
	case VCKMS_PLANES:
		planes = vckms_profile_planes(model, object->plane.type);
		config->planes[i] = object->plane;
		config->planes[i].caps = planes->caps;
		config->planes[i].zpos = planes->zpos;
		config->planes[i].possible_crtcs = linked(object, VCKMS_CRTCS);
		config->n_planes++;
		break;
	case VCKMS_CRTCS:
		config->crtcs[i].caps = &model->crtc;
		config->crtcs[i].writeback = object->writeback;
		config->n_crtcs++;
		break;
	case VCKMS_ENCODERS:
		config->encoders[i].possible_crtcs = linked(object, VCKMS_CRTCS);
		config->n_encoders++;
		break;
	default:
		describe_connector(config, i, &object->connector);
		config->connectors[i].possible_encoders = linked(object, VCKMS_ENCODERS);
		config->connectors[i].hdr = model->hdr;
		config->n_connectors++;
	}
}

static int describe_objects(struct vckms_cfs_device *device, struct description *description)
{
	struct vckms_cfs_object *object;
	enum vckms_kind kind;

	for (kind = 0; kind < VCKMS_KINDS; kind++)
		if (vckms_config_check_count(kind, hweight64(device->objects[kind].slots),
					     device->reason))
			return -EINVAL;

	description->config.cursor_size = vckms_profile_at(0)->cursor_size;
	for (kind = 0; kind < VCKMS_KINDS; kind++) {
		unsigned int i = 0;

		list_for_each_entry(object, &device->objects[kind].list, node) {
			description->names.of[kind][i] = config_item_name(&object->group.cg_item);
			describe_object(&description->config, object, i++);
		}
	}
	return 0;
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
	struct description *description __free(kvfree) = kvzalloc(sizeof(*description), GFP_KERNEL);
	const char *name = config_item_name(&device->group.cg_item);
	struct vckms_device *live;
	int ret;

	lockdep_assert_held(&vckms_cfs_lock);
	if (!description)
		return -ENOMEM;

	ret = device->profile ? describe_profile(device, &description->config) :
				describe_objects(device, description);
	if (ret || vckms_config_check(&description->config, &description->names, device->reason) ||
	    vckms_config_check_name(name, device->reason))
		return -EINVAL;

	if (n_enabled == VCKMS_MAX_DEVICES) {
		vckms_config_refuse(device->reason, "at most %u devices can be enabled at one time",
				    VCKMS_MAX_DEVICES);
		return -ENOSPC;
	}
	ret = check_name_is_free(name, device->reason);
	if (ret)
		return ret;

	live = device_ops->create(name, &description->config);
	if (IS_ERR(live)) {
		vckms_config_refuse(device->reason, "registering the device failed with %pe", live);
		return PTR_ERR(live);
	}
	device->live = live;
	n_enabled++;
	return 0;
}

void vckms_registry_disable(struct vckms_cfs_device *device)
{
	lockdep_assert_held(&vckms_cfs_lock);
	if (!device->live)
		return;
	device_ops->destroy(device->live);
	device->live = NULL;
	n_enabled--;
}

int vckms_registry_set_monitor(const struct vckms_cfs_connector *connector,
			       const struct vckms_cfs_screen *screen)
{
	struct vckms_monitor monitor = monitor_of(screen);

	lockdep_assert_held(&vckms_cfs_lock);
	if (!connector->device->live)
		return 0;
	return device_ops->set_monitor(connector->device->live, connector->index, &monitor);
}
