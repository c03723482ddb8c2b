// SPDX-License-Identifier: GPL-2.0
/*
 * This file implements the configfs trees and their device directories.
 *
 * The tree named vckms has every file. Users of VKMS's tree count its entries and
 * remove every directory in it, so under that identity a second tree stands beside
 * the first, with VKMS's name and exactly VKMS's files.
 */

#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/ratelimit.h>
#include <linux/slab.h>

#include "configfs.h"

/* configfs hands a text attribute at most this many bytes of a write. */
#define WRITE_LIMIT 4095

LIST_HEAD(vckms_cfs_vkms_devices);
DEFINE_MUTEX(vckms_cfs_vkms_devices_lock);

static struct configfs_subsystem own_tree, vkms_tree;
static struct vckms_cfs_device *default_device;
static const char *default_name;

/* The flag keeps "callbacks suppressed" out of the log: it is a warning, and fails IGT runs. */
static struct ratelimit_state log_limit =
	RATELIMIT_STATE_INIT_FLAGS(log_limit, DEFAULT_RATELIMIT_INTERVAL, DEFAULT_RATELIMIT_BURST,
				   RATELIMIT_MSG_ON_RELEASE);

ssize_t vckms_cfs_end_store(struct vckms_cfs_device *device, int error, size_t count)
{
	lockdep_assert_held(&device->lock);
	if (!error) {
		device->reason[0] = '\0';
		return count;
	}
	if (error == -ENOMEM)
		vckms_config_refuse(device->reason, "out of memory");
	/* The vkms tree has no file for the reason. */
	if (__ratelimit(&log_limit))
		pr_info("%s: %s\n", config_item_name(&device->group.cg_item), device->reason);
	return error;
}

int vckms_cfs_check_disabled(struct vckms_cfs_device *device)
{
	if (!device->live)
		return 0;
	vckms_config_refuse(device->reason, "this cannot change while the device is enabled");
	return -EBUSY;
}

int vckms_cfs_check_whole(struct vckms_cfs_device *device, size_t count, const char *advice)
{
	if (count < WRITE_LIMIT)
		return 0;
	vckms_config_refuse(device->reason, "this file takes fewer than %u bytes; %s", WRITE_LIMIT,
			    advice);
	return -EFBIG;
}

int vckms_cfs_read_bool(struct vckms_cfs_device *device, const char *page, bool *value)
{
	if (kstrtobool(page, value))
		return vckms_config_refuse(device->reason, "the value must be 0 or 1");
	return 0;
}

static ssize_t device_enabled_show(struct config_item *item, char *page)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	guard(mutex)(&device->lock);
	return sprintf(page, "%d\n", !!device->live);
}

static ssize_t device_enabled_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);
	bool enable;
	int ret;

	guard(mutex)(&device->lock);
	ret = vckms_cfs_read_bool(device, page, &enable);
	if (!ret && !enable)
		vckms_registry_disable(device);
	else if (!ret && !device->live)
		ret = vckms_registry_enable(device);
	return vckms_cfs_end_store(device, ret, count);
}

static ssize_t device_profile_show(struct config_item *item, char *page)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	guard(mutex)(&device->lock);
	return sprintf(page, "%s\n", device->profile ? device->profile->name : "none");
}

static void reset_caps(struct vckms_cfs_device *device)
{
	enum vckms_identity identity = device->caps.identity;
	bool strict = device->caps.strict;

	vckms_profile_device(&device->caps, device->profile ?: vckms_cfs_base_profile());
	device->caps.strict = strict;
	device->caps.identity = identity;
}

static int set_profile(struct vckms_cfs_device *device, const char *page, size_t count)
{
	const struct vckms_profile *profile = NULL;
	int ret;

	if (!vckms_text_is(page, count, "none") &&
	    vckms_profile_find(&profile, page, count, device->reason))
		return -EINVAL;

	ret = vckms_cfs_check_disabled(device);
	if (ret)
		return ret;
	device->profile = profile;
	device->options = (struct vckms_profile_options){};
	reset_caps(device);
	vckms_cfs_reset_monitors(device, profile ? profile->edid : VCKMS_EDID_NONE,
				 &VCKMS_DEFAULT_MODES);
	return 0;
}

static ssize_t device_profile_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	guard(mutex)(&device->lock);
	return vckms_cfs_end_store(device, set_profile(device, page, count), count);
}

static ssize_t device_refusal_show(struct config_item *item, char *page)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	guard(mutex)(&device->lock);
	return *device->reason ? sprintf(page, "%s\n", device->reason) : 0;
}

static ssize_t device_inject_show(struct config_item *item, char *page)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	guard(rwsem_read)(&device->live_lock);
	return vckms_registry_print_failures(device, VCKMS_WHOLE_DEVICE, page);
}

static ssize_t device_inject_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	if (vckms_registry_release_flips(device, page, count))
		return count;

	guard(mutex)(&device->lock);
	return vckms_cfs_end_store(device,
				   vckms_registry_inject(device, VCKMS_WHOLE_DEVICE, page, count),
				   count);
}

CONFIGFS_ATTR(device_, enabled);
CONFIGFS_ATTR(device_, profile);
CONFIGFS_ATTR(device_, inject);
CONFIGFS_ATTR_RO(device_, refusal);

static struct configfs_attribute *device_attrs[4 + VCKMS_MAX_FIELDS + 1] = {
	&device_attr_enabled,
	&device_attr_profile,
	&device_attr_inject,
	&device_attr_refusal,
};

static bool device_attr_visible(struct config_item *item, vckms_configfs_attribute *attr, int n)
{
	return attr == &device_attr_enabled || to_vckms_cfs_device(item)->extended;
}

static bool device_bin_attr_visible(struct config_item *item, vckms_configfs_bin_attribute *attr,
				    int n)
{
	return to_vckms_cfs_device(item)->extended;
}

static void device_release(struct config_item *item)
{
	struct vckms_cfs_device *device = to_vckms_cfs_device(item);

	for (unsigned int i = 0; i < ARRAY_SIZE(device->monitors); i++)
		vckms_cfs_connector_release(&device->monitors[i].connector);
	kfree(device);
}

static const struct configfs_item_operations device_item_ops = {
	.release = device_release,
};

static const struct configfs_group_operations device_group_ops = {
	.is_visible = device_attr_visible,
	.is_bin_visible = device_bin_attr_visible,
};

const struct config_item_type vckms_cfs_device_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &device_item_ops,
	.ct_group_ops = &device_group_ops,
	.ct_attrs = device_attrs,
	.ct_bin_attrs = vckms_cfs_device_bin_attrs,
};

static struct vckms_cfs_device *device_alloc(const char *name, bool extended)
{
	struct vckms_cfs_device *device = kzalloc_obj(*device);

	if (!device)
		return NULL;
	/* A long name is allocated, and a failure of that is not returned. */
	config_group_init_type_name(&device->group, name, &vckms_cfs_device_type);
	if (!config_item_name(&device->group.cg_item)) {
		kfree(device);
		return NULL;
	}

	mutex_init(&device->lock);
	init_rwsem(&device->live_lock);
	device->extended = extended;
	device->caps.strict = true;
	reset_caps(device);
	vckms_cfs_add_object_dirs(device);
	INIT_LIST_HEAD(&device->node);

	if (extended) {
		vckms_cfs_add_monitors(device);
	} else {
		guard(mutex)(&vckms_cfs_vkms_devices_lock);
		list_add_tail(&device->node, &vckms_cfs_vkms_devices);
	}
	return device;
}

static void device_drop(struct vckms_cfs_device *device)
{
	scoped_guard(mutex, &device->lock)
		vckms_registry_disable(device);
	if (!device->extended) {
		guard(mutex)(&vckms_cfs_vkms_devices_lock);
		list_del(&device->node);
	}
	configfs_remove_default_groups(&device->group);
	config_group_put(&device->group);
}

static struct config_group *tree_make_group(struct config_group *tree, const char *name)
{
	struct vckms_cfs_device *device;

	if (!strcmp(name, default_name))
		return ERR_PTR(-EINVAL);
	device = device_alloc(name, tree == &own_tree.su_group);
	return device ? &device->group : ERR_PTR(-ENOMEM);
}

static void tree_drop_item(struct config_group *tree, struct config_item *item)
{
	device_drop(to_vckms_cfs_device(item));
}

static ssize_t tree_profiles_show(struct config_item *item, char *page)
{
	const struct vckms_profile *profile;
	ssize_t at = 0;

	for (unsigned int i = 0; (profile = vckms_profile_at(i)); i++)
		at += scnprintf(page + at, PAGE_SIZE - at, "%s\n", profile->name);
	return at;
}

CONFIGFS_ATTR_RO(tree_, profiles);

static struct configfs_attribute *tree_attrs[] = { &tree_attr_profiles, NULL };

static bool tree_attr_visible(struct config_item *item, vckms_configfs_attribute *attr, int n)
{
	return item == &own_tree.su_group.cg_item;
}

static bool has_vkms_tree(void)
{
	return strcmp(default_name, KBUILD_MODNAME);
}

static bool tree_bin_attr_visible(struct config_item *item, vckms_configfs_bin_attribute *attr,
				  int n)
{
	return item == &own_tree.su_group.cg_item && has_vkms_tree();
}

static const struct configfs_group_operations tree_group_ops = {
	.make_group = tree_make_group,
	.drop_item = tree_drop_item,
	.is_visible = tree_attr_visible,
	.is_bin_visible = tree_bin_attr_visible,
};

static const struct config_item_type tree_type = {
	.ct_owner = THIS_MODULE,
	.ct_group_ops = &tree_group_ops,
	.ct_attrs = tree_attrs,
	.ct_bin_attrs = vckms_cfs_tree_bin_attrs,
};

static int register_tree(struct configfs_subsystem *tree, const char *name,
			 struct vckms_cfs_device *resident)
{
	int ret;

	mutex_init(&tree->su_mutex);
	config_group_init_type_name(&tree->su_group, name, &tree_type);
	if (resident)
		configfs_add_default_group(&resident->group, &tree->su_group);
	ret = configfs_register_subsystem(tree);
	if (ret)
		pr_err("cannot add %s to configfs: %pe\n", name, ERR_PTR(ret));
	return ret;
}

static int enable_default_device(const struct vckms_cfs_defaults *defaults)
{
	int ret;

	default_device = device_alloc(default_name, true);
	if (!default_device)
		return -ENOMEM;
	default_device->profile = defaults->profile;
	default_device->caps.strict = defaults->strict;
	default_device->options = defaults->options;
	reset_caps(default_device);

	guard(mutex)(&default_device->lock);
	vckms_cfs_reset_monitors(default_device, defaults->edid, &defaults->preferred);

	ret = vckms_registry_enable(default_device);
	if (ret && ret != -ENOMEM)
		pr_err("cannot create the default device: %s\n", default_device->reason);
	return ret;
}

int vckms_cfs_register(const char *identity, const struct vckms_cfs_defaults *defaults)
{
	int ret;

	default_name = identity;
	vckms_cfs_add_fields(device_attrs, VCKMS_DEVICE);
	vckms_cfs_objects_init();

	ret = defaults ? enable_default_device(defaults) : 0;
	if (ret)
		goto drop_device;

	ret = has_vkms_tree() ? register_tree(&vkms_tree, identity, NULL) : 0;
	if (ret)
		goto drop_device;

	ret = register_tree(&own_tree, KBUILD_MODNAME, default_device);
	if (!ret)
		return 0;

	if (has_vkms_tree())
		configfs_unregister_subsystem(&vkms_tree);
drop_device:
	if (default_device)
		device_drop(default_device);
	return ret;
}

/* Every other device's directory holds a reference to the module. */
void vckms_config_exit(void)
{
	configfs_unregister_subsystem(&own_tree);
	if (has_vkms_tree())
		configfs_unregister_subsystem(&vkms_tree);
	if (default_device)
		device_drop(default_device);
	vckms_cfs_binary_exit();
}
