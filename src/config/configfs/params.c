// SPDX-License-Identifier: GPL-2.0
/* These module parameters describe the default device. */

#include <linux/module.h>

#include "configfs.h"

static char *profile = "full";
module_param(profile, charp, 0444);
MODULE_PARM_DESC(profile, "The default device: one of 'vckmsctl profiles' (default: full)");

static bool strict = true;
module_param(strict, bool, 0444);
MODULE_PARM_DESC(strict, "Refuse what its real driver refuses (default: Y)");

static char *edid = "";
module_param(edid, charp, 0444);
MODULE_PARM_DESC(edid, "Its monitor: hdr, sdr, vrr, tv or none (default: as the profile)");

static char *preferred_mode = "";
module_param(preferred_mode, charp, 0444);
MODULE_PARM_DESC(preferred_mode,
		 "That monitor's preferred mode and any others, WxH[@HZ][,...] (default: 1024x768@60)");

static bool create_default_dev = true;
module_param(create_default_dev, bool, 0444);
MODULE_PARM_DESC(create_default_dev, "Create the default device (default: Y)");

static int choice_set(const char *text, const struct kernel_param *param)
{
	bool with = true;

	if (text && kstrtobool(text, &with))
		return -EINVAL;
	*(enum vckms_choice *)param->arg = with ? VCKMS_WITH : VCKMS_WITHOUT;
	return 0;
}

static int choice_get(char *buffer, const struct kernel_param *param)
{
	static const char *const names[] = {
		[VCKMS_AS_PROFILE] = "profile",
		[VCKMS_WITHOUT] = "N",
		[VCKMS_WITH] = "Y",
	};

	return sysfs_emit(buffer, "%s\n", names[*(enum vckms_choice *)param->arg]);
}

/* A parameter of this type is a boolean that remembers whether it was given. */
static const struct kernel_param_ops choice_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = choice_set,
	.get = choice_get,
};

static struct vckms_profile_options options;

module_param_cb(enable_cursor, &choice_ops, &options.cursor, 0444);
MODULE_PARM_DESC(enable_cursor, "Have a cursor plane, 0 or 1 (default: as the profile)");
module_param_cb(enable_overlay, &choice_ops, &options.overlay, 0444);
MODULE_PARM_DESC(enable_overlay, "Have overlay planes, 0 or 1 (default: as the profile)");
module_param_cb(enable_writeback, &choice_ops, &options.writeback, 0444);
MODULE_PARM_DESC(enable_writeback, "Have writeback, 0 or 1 (default: as the profile)");
module_param_cb(enable_plane_pipeline, &choice_ops, &options.pipelines, 0444);
MODULE_PARM_DESC(enable_plane_pipeline, "Have plane pipelines, 0 or 1 (default: as the profile)");

static int refuse(const char *name, const char *value, const char *reason)
{
	pr_err("%s=%s: %s\n", name, value, reason);
	return -EINVAL;
}

static int read_parameters(struct vckms_cfs_defaults *defaults)
{
	char reason[VCKMS_REASON_SIZE];

	if (vckms_profile_find(&defaults->profile, profile, strlen(profile), reason))
		return refuse("profile", profile, reason);

	defaults->edid = *edid ? vckms_edid_kind_find(edid, strlen(edid)) : defaults->profile->edid;
	if (defaults->edid == VCKMS_EDID_CUSTOM)
		return refuse("edid", edid,
			      "choose from hdr, sdr, vrr, tv and none; 'vckmsctl edid' loads any other");

	if (!*preferred_mode)
		return 0;
	if (vckms_mode_list_read(&defaults->preferred, preferred_mode, strlen(preferred_mode),
				 reason))
		return refuse("preferred_mode", preferred_mode, reason);
	if (defaults->edid == VCKMS_EDID_NONE)
		return refuse("preferred_mode", preferred_mode,
			      "the monitor has no EDID to hold it; add edid=hdr or edid=sdr");
	return 0;
}

int vckms_config_init(const char *identity, const struct vckms_device_ops *ops)
{
	struct vckms_cfs_defaults defaults = {
		.strict = strict,
		.options = options,
		.preferred = VCKMS_DEFAULT_MODES,
	};
	int ret = read_parameters(&defaults);

	if (ret)
		return ret;
	vckms_registry_init(ops);
	ret = vckms_cfs_register(identity, create_default_dev ? &defaults : NULL);
	/* modprobe would take EEXIST to mean that the module is loaded. */
	return ret == -EEXIST ? -EBUSY : ret;
}
