// SPDX-License-Identifier: GPL-2.0
/*
 * These functions find why the core refuses an ioctl for who its client is: masters, caps and
 * leases.
 */

#include <linux/capability.h>
#include <linux/cleanup.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include <drm/drm_auth.h>
#include <drm/drm_drv.h>

#include <uapi/vckms_proposed.h>

#include "explain.h"

static bool vckms_is_lessee(struct drm_file *file)
{
	struct drm_master *master = drm_file_get_master(file);
	bool lessee = master && master->lessor;

	if (master)
		drm_master_put(&master);
	return lessee;
}

/* Ends the sentence with who the master is. */
static int vckms_name_master(struct vckms_call *call)
{
	struct vckms_author master = vckms_authors_master(call->drm);

	if (master.master)
		vckms_append(call, "; the master is %s.", vckms_process_name(&master.process).text);
	else
		vckms_append(call, "; the device has no master, and SET_MASTER makes one.");
	return call->request.predicted;
}

int vckms_explain_permission(struct vckms_call *call)
{
	const char *name = vckms_call_name(call);
	unsigned int flags;

	if (!drm_ioctl_flags(DRM_IOCTL_NR(call->record.command), &flags))
		return 0;

	if (flags & DRM_ROOT_ONLY && !ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN))
		return vckms_because(call, -EACCES, "%s needs CAP_SYS_ADMIN.", name);
	if (flags & DRM_AUTH && !call->file->authenticated)
		return vckms_because(call, -EACCES,
				     "%s needs a client that the DRM master has authenticated.", name);
	if (!(flags & DRM_MASTER) || drm_is_current_master(call->file))
		return 0;

	/* libdrm's drmIsMaster() probes with a magic of 0. */
	call->record.probe = vckms_call_is(call, DRM_IOCTL_AUTH_MAGIC) && !call->argument.auth.magic;
	vckms_because(call, -EACCES, "%s needs DRM master, which the client is not", name);
	return vckms_name_master(call);
}

int vckms_explain_master(struct vckms_call *call)
{
	const char *name = vckms_call_name(call);

	/* Each of the core's checks has an error of its own, but for those of a lessee. */
	switch (call->record.error) {
	case -EACCES:
		return vckms_because(call, -EACCES,
				     "%s needs CAP_SYS_ADMIN, unless this process opened the client and it has been master.",
				     name);
	case -EBUSY:
		vckms_because(call, -EBUSY, "SET_MASTER needs a device without a master");
		return vckms_name_master(call);
	default:
		if (vckms_is_lessee(call->file))
			return vckms_because(call, -EINVAL, "%s cannot be used by a lessee.", name);
		if (vckms_call_is(call, DRM_IOCTL_SET_MASTER) || drm_is_current_master(call->file))
			return 0;
		vckms_because(call, -EINVAL, "DROP_MASTER needs DRM master, which the client is not");
		return vckms_name_master(call);
	}
}

int vckms_explain_magic(struct vckms_call *call)
{
	call->record.probe = !call->argument.auth.magic;
	return vckms_because(call, -EINVAL,
			     "AUTH_MAGIC: magic is %u, but no client waits to be authenticated with it.",
			     call->argument.auth.magic);
}

int vckms_explain_version(struct vckms_call *call)
{
	const struct drm_set_version *version = &call->argument.version;
	const struct drm_driver *driver = call->drm->driver;

	return vckms_because(call, -EINVAL,
			     "SET_VERSION asks for interface %d.%d and driver %d.%d, but they are 1.4 and %d.%d; a major of -1 asks for any.",
			     version->drm_di_major, version->drm_di_minor, version->drm_dd_major,
			     version->drm_dd_minor, driver->major, driver->minor);
}

/* Programs raise the index of GET_CLIENT until it fails, so the failure is a probe. */
int vckms_explain_get_client(struct vckms_call *call)
{
	call->record.probe = true;
	return vckms_because(call, -EINVAL,
			     "GET_CLIENT: idx is %d, but a client can ask only for itself, with 0.",
			     call->argument.id);
}

int vckms_explain_get_cap(struct vckms_call *call)
{
	call->record.probe = true;
	return vckms_because(call, -EINVAL, "GET_CAP: this kernel has no capability %llu.",
			     call->argument.get_cap.capability);
}

static const char *const vckms_client_caps[] = {
	[DRM_CLIENT_CAP_STEREO_3D] = "STEREO_3D",
	[DRM_CLIENT_CAP_UNIVERSAL_PLANES] = "UNIVERSAL_PLANES",
	[DRM_CLIENT_CAP_ATOMIC] = "ATOMIC",
	[DRM_CLIENT_CAP_ASPECT_RATIO] = "ASPECT_RATIO",
	[DRM_CLIENT_CAP_WRITEBACK_CONNECTORS] = "WRITEBACK_CONNECTORS",
	[DRM_CLIENT_CAP_CURSOR_PLANE_HOTSPOT] = "CURSOR_PLANE_HOTSPOT",
	[DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE] = "PLANE_COLOR_PIPELINE",
	[DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE] = "CRTC_COLOR_PIPELINE",
};

static bool vckms_has_crtc_pipelines(struct drm_device *drm)
{
	struct drm_crtc *crtc;

	drm_for_each_crtc(crtc, drm)
		if (to_vckms_crtc(crtc)->caps.pipelines.count)
			return true;
	return false;
}

int vckms_explain_set_cap(struct vckms_call *call)
{
	u64 cap = call->argument.cap.capability, value = call->argument.cap.value;
	unsigned int most = cap == DRM_CLIENT_CAP_ATOMIC ? 2 : 1;

	if (!cap || cap >= ARRAY_SIZE(vckms_client_caps)) {
		call->record.probe = true;
		return vckms_because(call, -EINVAL, "SET_CLIENT_CAP: vckms knows no client cap %llu.",
				     cap);
	}

	if (cap == DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE && !vckms_has_crtc_pipelines(call->drm)) {
		call->record.probe = true;
		return vckms_because(call, call->record.error == -EOPNOTSUPP ? -EOPNOTSUPP : -EINVAL,
				     "DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE cannot be set, because no CRTC of the device has pipelines; those of the profile next have.");
	}
	if (call->record.error == -EOPNOTSUPP) {
		call->record.probe = true;
		if (cap == DRM_CLIENT_CAP_ATOMIC)
			return vckms_because(call, -EOPNOTSUPP,
					     "DRM_CLIENT_CAP_ATOMIC is 1, but a process whose name starts with X must set it to 2.");
		return vckms_because(call, -EOPNOTSUPP,
				     "DRM_CLIENT_CAP_%s cannot be set, because no plane of the device has that feature.",
				     vckms_client_caps[cap]);
	}
	if (cap >= DRM_CLIENT_CAP_WRITEBACK_CONNECTORS && !call->file->atomic)
		return vckms_because(call, -EINVAL,
				     "DRM_CLIENT_CAP_%s needs DRM_CLIENT_CAP_ATOMIC, which the client has not set.",
				     vckms_client_caps[cap]);
	if (value > most)
		return vckms_because(call, -EINVAL, "DRM_CLIENT_CAP_%s is %llu, but must be from 0 to %u.",
				     vckms_client_caps[cap], value, most);
	return 0;
}

/* Looks at one object of a new lease, and counts it in @types. */
static int vckms_explain_lease_object(struct vckms_call *call, u32 id, unsigned int *types)
{
	static const u32 leasable[] = {
		DRM_MODE_OBJECT_CRTC, DRM_MODE_OBJECT_CONNECTOR, DRM_MODE_OBJECT_PLANE,
	};
	struct drm_mode_object *object;
	u32 type;

	object = drm_mode_object_find(call->drm, call->file, id, DRM_MODE_OBJECT_ANY);
	if (!object)
		return vckms_explain_id(call, -ENOENT, "CREATE_LEASE: an object", id,
					DRM_MODE_OBJECT_ANY);
	type = object->type;
	drm_mode_object_put(object);

	for (int i = 0; i < ARRAY_SIZE(leasable); i++) {
		if (type == leasable[i]) {
			*types |= BIT(i);
			return 0;
		}
	}
	return vckms_because(call, -EINVAL,
			     "CREATE_LEASE names %s %u, but only CRTCs, connectors and planes can be leased.",
			     vckms_object_type_name(type), id);
}

int vckms_explain_create_lease(struct vckms_call *call)
{
	const struct drm_mode_create_lease *lease = &call->argument.create_lease;
	const u32 __user *ids = u64_to_user_ptr(lease->object_ids);
	bool planes = call->file->universal_planes;
	unsigned int types = planes ? 0 : BIT(2);
	int ret;
	u32 id;

	/* Only one check of the core gives each of these errors. */
	if (call->record.error == -ENOSPC)
		return vckms_because(call, -ENOSPC, "CREATE_LEASE names an object twice.");
	if (call->record.error == -EBUSY)
		return vckms_because(call, -EBUSY,
				     "CREATE_LEASE names an object that another lease already has.");

	if (vckms_explain_flags(call, lease->flags, O_CLOEXEC | O_NONBLOCK))
		return -EINVAL;
	if (vckms_is_lessee(call->file))
		return vckms_because(call, -EINVAL, "CREATE_LEASE cannot be used by a lessee.");

	for (u32 i = 0; i < lease->object_count; i++) {
		if (get_user(id, ids + i) || fatal_signal_pending(current))
			return 0;
		ret = vckms_explain_lease_object(call, id, &types);
		if (ret)
			return ret;
		cond_resched();
	}
	if (lease->object_count && types != GENMASK(2, 0))
		return vckms_because(call, -EINVAL, "CREATE_LEASE needs at least a CRTC%s.",
				     planes ? ", a connector and a plane" : " and a connector");
	return 0;
}

/* The arguments of LIST_LESSEES and GET_LEASE have one layout. */
int vckms_explain_list_lease(struct vckms_call *call)
{
	if (!call->argument.lessees.pad)
		return 0;
	return vckms_because(call, -EINVAL, "%s: pad is %u, but must be 0.", vckms_call_name(call),
			     call->argument.lessees.pad);
}

int vckms_explain_revoke_lease(struct vckms_call *call)
{
	if (call->record.error == -EACCES)
		return vckms_because(call, -EACCES,
				     "REVOKE_LEASE: lease %u was not made by this client.",
				     call->argument.id);
	return vckms_because(call, -ENOENT, "REVOKE_LEASE: lessee_id is %u, but there is no such lease.",
			     call->argument.id);
}
