// SPDX-License-Identifier: GPL-2.0
/* This file chooses the explanation of a failed call, and has the parts that all ioctls share. */

#include <drm/drm_drv.h>

#include "explain.h"

/* This many bytes hold a last item of a list, and the end of the sentence. */
#define VCKMS_LIST_RESERVE 64

const char *vckms_call_name(const struct vckms_call *call)
{
	const struct vckms_ioctl *ioctl = vckms_ioctl_find(call->record.command);

	return ioctl ? ioctl->name : call->file ? "An ioctl" : "A commit of the kernel";
}

/* Names a field of the ioctl's argument, such as "GETFB: fb_id". */
struct vckms_name vckms_role(const struct vckms_call *call, const char *field)
{
	struct vckms_name role;

	snprintf(role.text, sizeof(role.text), "%s: %s", vckms_call_name(call), field);
	return role;
}

/* Returns whether the sentence can take another item. If not, it says how many are @left_out. */
bool vckms_has_room(struct vckms_call *call, unsigned int left_out)
{
	if (seq_buf_buffer_left(&call->request.cause) > VCKMS_LIST_RESERVE)
		return true;
	vckms_append(call, " and %u more", left_out);
	return false;
}

/**
 * vckms_explain_id - check that the client can use an object
 * @call: the call
 * @error: what the core returns if it cannot
 * @role: where the ID was given, such as "Plane 35: FB_ID"
 * @id: the ID, of which the core uses 32 bits
 * @type: a DRM_MODE_OBJECT_*, or DRM_MODE_OBJECT_ANY
 *
 * Return: 0 or @error.
 */
int vckms_explain_id(struct vckms_call *call, int error, const char *role, u64 id, u32 type)
{
	struct drm_mode_object *object = drm_mode_object_find(call->drm, call->file, id, type);
	u32 found;

	if (object) {
		drm_mode_object_put(object);
		return 0;
	}

	object = drm_mode_object_find(call->drm, NULL, id, DRM_MODE_OBJECT_ANY);
	if (!object)
		return vckms_because(call, error, "%s is %llu, but there is no %s with that ID.",
				     role, id, vckms_object_type_name(type));
	found = object->type;
	drm_mode_object_put(object);

	if (type != DRM_MODE_OBJECT_ANY && type != found)
		return vckms_because(call, error, "%s is %llu, but that is no %s; it is %s %u.", role,
				     id, vckms_object_type_name(type),
				     vckms_object_type_name(found), (u32)id);
	return vckms_because(call, error, "%s is %llu, but that %s is not in the client's lease.",
			     role, id, vckms_object_type_name(found));
}

int vckms_explain_flags(struct vckms_call *call, u32 flags, u32 known)
{
	if (!(flags & ~known))
		return 0;
	return vckms_because(call, -EINVAL, "%s: the flags are %#x, but only those in %#x exist.",
			     vckms_call_name(call), flags, known);
}

/* Explains a lack of room for the @count events that a call asks for. */
int vckms_explain_event_space(struct vckms_call *call, unsigned int count)
{
	if (call->record.error != -ENOMEM ||
	    READ_ONCE(call->file->event_space) >= count * sizeof(struct drm_event_vblank))
		return 0;
	return vckms_because(call, -ENOMEM,
			     "%s asks for an event, but the client has too many that are pending or that it has not read.",
			     vckms_call_name(call));
}

/* Clients try other drivers' ioctls to learn which driver and features they have. */
static int vckms_explain_foreign(struct vckms_call *call)
{
	unsigned int command = call->record.command, nr = DRM_IOCTL_NR(command);
	int error = call->record.error;

	call->record.probe = true;
	if (DRM_IOCTL_TYPE(command) != DRM_IOCTL_BASE)
		return vckms_because(call, -ENOTTY, "The ioctl %#x is not one of DRM's.", command);
	if (nr >= DRM_COMMAND_BASE && nr < DRM_COMMAND_END)
		return vckms_because(call, -EINVAL,
				     "The ioctl %#x is private to another driver; vckms has none of its own.",
				     command);
	if (error == -EOPNOTSUPP)
		return vckms_because(call, error,
				     "The ioctl %#x belongs to a feature that vckms does not have.",
				     command);
	return 0;
}

/* These errors mean the same whatever the ioctl. */
static int vckms_explain_common(struct vckms_call *call)
{
	const char *name = vckms_call_name(call);
	int error = call->record.error;

	switch (error) {
	case -ERESTARTSYS:
	case -EINTR:
		call->record.probe = true;
		return vckms_because(call, error, "%s was interrupted by a signal, and can be repeated.",
				     name);
	case -ENOMEM:
		return vckms_because(call, error, "%s needed more memory than the kernel could give.",
				     name);
	case -EMFILE:
		return vckms_because(call, error,
				     "%s makes a file descriptor, but the process has reached its limit.",
				     name);
	case -EFAULT:
		return vckms_because(call, error,
				     "%s was given the address of memory that the process cannot read or write.",
				     name);
	case -ENODEV:
		if (drm_dev_is_unplugged(call->drm))
			return vckms_because(call, error, "%s came after the device was removed.",
					     name);
		return 0;
	default:
		return 0;
	}
}

static int vckms_explain_ioctl(struct vckms_call *call)
{
	const struct vckms_ioctl *ioctl = vckms_ioctl_find(call->record.command);
	int ret = call->record.error == -EACCES ? vckms_explain_permission(call) : 0;

	if (ret)
		return ret;
	if (!ioctl)
		return vckms_explain_foreign(call);
	if (call->record.error == -EOPNOTSUPP && strstarts(ioctl->name, "SYNCOBJ_")) {
		call->record.probe = true;
		return vckms_because(call, -EOPNOTSUPP, "%s needs sync objects, which the device does not have.",
				     ioctl->name);
	}
	if (!ioctl->explain || call->unreadable || call->passed_core)
		return 0;
	return ioctl->explain(call);
}

/* Gives a failed call its sentence. */
void vckms_explain(struct vckms_call *call)
{
	int error = call->record.error;
	bool interrupted = error == -EINTR || error == -ERESTARTSYS;

	if (call->request.certain && call->request.predicted == error)
		return;
	if (call->file && !interrupted && vckms_explain_ioctl(call) == error)
		return;
	if (vckms_explain_common(call))
		return;

	call->record.probe = false;
	call->record.unexplained = true;
	vckms_because(call, error, "%s", vckms_call_name(call));
	if (call->file && !vckms_ioctl_find(call->record.command))
		vckms_append(call, " numbered %#x", call->record.command);
	vckms_append(call, " failed with %s, for a cause that vckms does not know.",
		     vckms_error_name(error).text);
}
