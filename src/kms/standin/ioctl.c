// SPDX-License-Identifier: GPL-2.0
/* This file answers SET_CLIENT_CAP for pipelines on CRTCs, and lists the properties of CRTCs. */

#include <linux/uaccess.h>

#include <drm/drm_drv.h>
#include <drm/drm_ioctl.h>

#include <uapi/vckms_proposed.h>

#include "kms/kms.h"

static int vckms_set_cap(struct drm_device *drm, void *data, struct drm_file *file)
{
	const struct drm_set_client_cap *cap = data;

	if (!file->atomic || cap->value > 1)
		return -EINVAL;
	WRITE_ONCE(file->driver_priv, cap->value ? file : NULL);
	return 0;
}

/* A property that is in no state, being immutable or a fence, reads as it was attached. */
static u64 vckms_crtc_value(struct drm_crtc *crtc, unsigned int index)
{
	struct drm_property *property = crtc->properties.properties[index];

	vckms_for_each_property(row, &crtc->base)
		if (!strcmp(row->name, property->name))
			return vckms_property_value(row, crtc->state);
	return crtc->properties.values[index];
}

static int vckms_list_properties(struct drm_crtc *crtc, struct drm_mode_obj_get_properties *get,
				 struct drm_file *file)
{
	u64 __user *values = u64_to_user_ptr(get->prop_values_ptr);
	u32 __user *ids = u64_to_user_ptr(get->props_ptr);
	u32 count = 0;

	for (int i = 0; i < crtc->properties.count; i++) {
		const struct drm_property *property = crtc->properties.properties[i];

		if ((property->flags & DRM_MODE_PROP_ATOMIC && !file->atomic) ||
		    vckms_standin_hides(file, crtc, property->base.id))
			continue;
		if (count < get->count_props &&
		    (put_user(property->base.id, ids + count) ||
		     put_user(vckms_crtc_value(crtc, i), values + count)))
			return -EFAULT;
		count++;
	}
	get->count_props = count;
	return 0;
}

static int vckms_get_properties(struct drm_device *drm, void *data, struct drm_file *file)
{
	struct drm_mode_obj_get_properties *get = data;
	struct drm_crtc *crtc = drm_crtc_find(drm, file, get->obj_id);
	int ret;

	if (!crtc || (get->obj_type != DRM_MODE_OBJECT_CRTC && get->obj_type != DRM_MODE_OBJECT_ANY))
		return -ENOENT;

	drm_modeset_lock(&crtc->mutex, NULL);
	ret = vckms_list_properties(crtc, get, file);
	drm_modeset_unlock(&crtc->mutex);
	return ret;
}

/* Reads the argument of an ioctl, at whatever size the client gave it, if it is the @wanted one. */
static bool vckms_read_argument(unsigned int command, unsigned int wanted, void *data,
				const void __user *argument)
{
	return DRM_IOCTL_TYPE(command) == DRM_IOCTL_BASE &&
	       DRM_IOCTL_NR(command) == DRM_IOCTL_NR(wanted) && command & IOC_IN &&
	       !copy_from_user(data, argument, min(_IOC_SIZE(command), _IOC_SIZE(wanted)));
}

/* Runs an ioctl. Nearly all go to @core, and so does one whose argument cannot be read. */
long vckms_standin_ioctl(struct file *filp, unsigned int command, unsigned long argument,
			 vckms_ioctl_fn *core)
{
	struct drm_device *drm = ((struct drm_file *)filp->private_data)->minor->dev;
	void __user *user = (void __user *)argument;
	struct drm_mode_obj_get_properties get = {};
	struct drm_set_client_cap cap = {};
	long ret;

	if (!vckms_standin_has_crtc_pipelines(drm))
		return core(filp, command, argument);

	if (vckms_read_argument(command, DRM_IOCTL_SET_CLIENT_CAP, &cap, user) &&
	    cap.capability == DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE)
		return drm_ioctl_kernel(filp, vckms_set_cap, &cap, 0);

	if (!vckms_read_argument(command, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &get, user) ||
	    !drm_crtc_find(drm, NULL, get.obj_id))
		return core(filp, command, argument);

	ret = drm_ioctl_kernel(filp, vckms_get_properties, &get, 0);
	if (command & IOC_OUT && copy_to_user(user, &get, min(_IOC_SIZE(command), sizeof(get))))
		return -EFAULT;
	return ret;
}
