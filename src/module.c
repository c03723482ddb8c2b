// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The module
 *
 * vckms is a KMS driver for virtual display hardware with colour management. config/ says what
 * that hardware is, kms/ presents it to DRM, composer/ decides when frames are made, and
 * pixel/ makes them. docs/architecture.md has the order in which they may use each other.
 *
 * This file loads and unloads the module, and has the parameters that hold for every device.
 * It gives config/ the operations of device.c, so that configfs can create devices without
 * depending on the code that implements them.
 */

#include <linux/module.h>
#include <linux/seq_buf.h>
#include <linux/sysfs.h>

#include "device.h"
#include "pixel/pixel.h"

static char *identity = KBUILD_MODNAME;
module_param(identity, charp, 0444);
MODULE_PARM_DESC(identity, "The name to go by: vckms (default), vkms, or card for each device's real driver");

/* With identity=card only the devices have other names, and the module keeps its own. */
static bool vckms_names_cards(void)
{
	return !strcmp(identity, "card");
}

static char *vckms_name(void)
{
	return vckms_names_cards() ? KBUILD_MODNAME : identity;
}

/*
 * Parameters are parsed before vckms_init() runs, so either may come first. The parameter lock
 * guards this.
 */
static void vckms_pixel_init_once(void)
{
	static bool done;

	if (!done)
		vckms_pixel_init();
	done = true;
}

static int vckms_set_path(const char *value, const struct kernel_param *param)
{
	DECLARE_SEQ_BUF(names, 64);
	const char *name;

	vckms_pixel_init_once();
	for (unsigned int i = 0; (name = vckms_path_name(i)); i++) {
		if (sysfs_streq(value, name) && vckms_path_select(name))
			return 0;
		seq_buf_printf(&names, " %s", name);
	}

	pr_info("this CPU has no path '%.*s'; it has:%s\n", (int)strcspn(value, "\n"), value,
		seq_buf_str(&names));
	return -EINVAL;
}

static int vckms_get_path(char *buffer, const struct kernel_param *param)
{
	vckms_pixel_init_once();
	return sysfs_emit(buffer, "%s\n", vckms_path_selected());
}

static const struct kernel_param_ops vckms_path_ops = {
	.set = vckms_set_path,
	.get = vckms_get_path,
};

module_param_cb(path, &vckms_path_ops, NULL, 0644);
MODULE_PARM_DESC(path, "The code that composes: portable, avx2, avx512 or neon (default: the fastest)");

static bool vckms_is_aliased(void)
{
	return strcmp(vckms_name(), KBUILD_MODNAME);
}

/* This relies on the module's kobject being its directory, whose parent is /sys/module. */
static struct kobject *vckms_sysfs_directory(void)
{
	return &THIS_MODULE->mkobj.kobj;
}

/* Scripts look for the driver in /sys/module, under the name that it reports. */
static int vckms_add_alias(void)
{
	struct kobject *self = vckms_sysfs_directory();
	int ret;

	if (!vckms_is_aliased())
		return 0;
	if (strcmp(identity, "vkms")) {
		pr_err("identity must be vckms, vkms or card, not '%s'\n", identity);
		return -EINVAL;
	}

	ret = sysfs_create_link_nowarn(self->parent, self, identity);
	if (ret == -EEXIST) {
		pr_err("identity=vkms needs the vkms module to be unloaded\n");
		/* modprobe takes EEXIST for success. */
		return -EBUSY;
	}
	return ret;
}

static void vckms_remove_alias(void)
{
	if (vckms_is_aliased())
		sysfs_remove_link(vckms_sysfs_directory()->parent, identity);
}

static int __init vckms_init(void)
{
	int ret;

	kernel_param_lock(THIS_MODULE);
	vckms_pixel_init_once();
	kernel_param_unlock(THIS_MODULE);

	ret = vckms_add_alias();
	if (ret)
		return ret;

	ret = vckms_devices_init(vckms_name(), vckms_names_cards());
	if (ret)
		goto remove_alias;

	ret = vckms_config_init(vckms_name(), &vckms_device_ops);
	if (ret)
		goto exit_devices;
	return 0;

exit_devices:
	vckms_devices_exit();
remove_alias:
	vckms_remove_alias();
	return ret;
}

static void __exit vckms_exit(void)
{
	vckms_config_exit();
	vckms_devices_exit();
	vckms_remove_alias();
}

module_init(vckms_init);
module_exit(vckms_exit);

MODULE_DESCRIPTION("Virtual colour-managed KMS driver");
MODULE_VERSION(VCKMS_VERSION);
MODULE_LICENSE("GPL");
