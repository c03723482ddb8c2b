// SPDX-License-Identifier: GPL-2.0
/*
 * These functions find why the core refuses an ioctl that leaves the display as it is:
 * queries, blobs and vblanks.
 */

#include <drm/drm_vblank.h>

#include "explain.h"

/* Clients pass on the ID 0, which stands for none, without looking at it. */
int vckms_explain_queried(struct vckms_call *call, const char *field, u32 id, u32 type)
{
	call->record.probe = !id;
	return vckms_explain_id(call, -ENOENT, vckms_role(call, field).text, id, type);
}

static int vckms_explain_get_properties(struct vckms_call *call)
{
	const struct drm_mode_obj_get_properties *get = &call->argument.get_properties;

	/* The core's only other check is that the object can have properties. */
	return vckms_explain_queried(call, "obj_id", get->obj_id, get->obj_type) ?:
	       vckms_because(call, -EINVAL,
			     "OBJ_GETPROPERTIES: obj_id is %u, but only planes, CRTCs, connectors and colorops have properties.",
			     get->obj_id);
}

int vckms_explain_query(struct vckms_call *call)
{
	const typeof(call->argument) *argument = &call->argument;

	switch (DRM_IOCTL_NR(call->record.command)) {
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETCRTC):
		return vckms_explain_queried(call, "crtc_id", argument->crtc.crtc_id,
					     DRM_MODE_OBJECT_CRTC);
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETPLANE):
		return vckms_explain_queried(call, "plane_id", argument->id, DRM_MODE_OBJECT_PLANE);
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETENCODER):
		return vckms_explain_queried(call, "encoder_id", argument->id,
					     DRM_MODE_OBJECT_ENCODER);
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETCONNECTOR):
		return vckms_explain_queried(call, "connector_id", argument->get_connector.connector_id,
					     DRM_MODE_OBJECT_CONNECTOR);
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETPROPERTY):
		return vckms_explain_queried(call, "prop_id", argument->get_property.prop_id,
					     DRM_MODE_OBJECT_PROPERTY);
	case DRM_IOCTL_NR(DRM_IOCTL_MODE_GETPROPBLOB):
		return vckms_explain_queried(call, "blob_id", argument->id, DRM_MODE_OBJECT_BLOB);
	default:
		return vckms_explain_get_properties(call);
	}
}

int vckms_explain_create_blob(struct vckms_call *call)
{
	u32 length = call->argument.create_blob.length;

	if (length && length <= INT_MAX - sizeof(struct drm_property_blob))
		return 0;
	/* Clients pass on an empty list, such as one of damage, and go on without a blob. */
	call->record.probe = !length;
	return vckms_because(call, -EINVAL,
			     "CREATEPROPBLOB: length is %u, but must be above 0 and below 2 GiB.", length);
}

int vckms_explain_destroy_blob(struct vckms_call *call)
{
	return vckms_explain_queried(call, "blob_id", call->argument.id, DRM_MODE_OBJECT_BLOB) ?:
	       vckms_because(call, -EPERM,
			     "Blob %u was not made by this client, or the client has destroyed it already.",
			     call->argument.id);
}

static int vckms_explain_no_vblank(struct vckms_call *call)
{
	if (drm_dev_has_vblank(call->drm))
		return 0;
	return vckms_forbid(call->drm, "no_vblank", -EOPNOTSUPP,
			    "%s needs a vblank interrupt, but the device has none; pace frames by their flip events.",
			    vckms_call_name(call));
}

/* Explains a vblank request on @crtc that has passed the checks of its argument. */
static int vckms_explain_vblank(struct vckms_call *call, struct drm_crtc *crtc, bool event)
{
	if (event && vckms_explain_event_space(call, 1))
		return -ENOMEM;
	/* The core's only other EINVAL is for a vblank interrupt that cannot be enabled. */
	return vckms_because(call, -EINVAL, "%s needs vblanks, but CRTC %u is off.",
			     vckms_call_name(call), crtc->base.id);
}

int vckms_explain_wait_vblank(struct vckms_call *call)
{
	const u32 known = _DRM_VBLANK_TYPES_MASK | _DRM_VBLANK_FLAGS_MASK | _DRM_VBLANK_HIGH_CRTC_MASK;
	u32 type = call->argument.vblank.request.type;
	u32 index = (type & _DRM_VBLANK_HIGH_CRTC_MASK) >> _DRM_VBLANK_HIGH_CRTC_SHIFT ?:
		    !!(type & _DRM_VBLANK_SECONDARY);
	unsigned int count = 0;
	struct drm_crtc *crtc;

	if (vckms_explain_no_vblank(call))
		return -EOPNOTSUPP;
	if (vckms_explain_flags(call, type, known & ~_DRM_VBLANK_SIGNAL))
		return -EINVAL;
	if (call->record.error == -EBUSY)
		return vckms_because(call, -EBUSY,
				     "WAIT_VBLANK gave up after 3 s, before the %s vblank %u had come.",
				     type & _DRM_VBLANK_RELATIVE ? "relative" : "absolute",
				     call->argument.vblank.request.sequence);

	/* A lessee counts only its own CRTCs. */
	drm_for_each_crtc(crtc, call->drm)
		if (drm_crtc_find(call->drm, call->file, crtc->base.id) && count++ == index)
			return vckms_explain_vblank(call, crtc, type & _DRM_VBLANK_EVENT);
	return vckms_because(call, -EINVAL,
			     "WAIT_VBLANK asks for the CRTC with the index %u, but the client has only %u.",
			     index, count);
}

int vckms_explain_sequence(struct vckms_call *call)
{
	struct drm_crtc *crtc = drm_crtc_find(call->drm, call->file, call->argument.id);
	bool queues = vckms_call_is(call, DRM_IOCTL_CRTC_QUEUE_SEQUENCE);

	if (vckms_explain_no_vblank(call))
		return -EOPNOTSUPP;
	if (!crtc)
		return vckms_explain_id(call, -ENOENT, vckms_role(call, "crtc_id").text,
					call->argument.id, DRM_MODE_OBJECT_CRTC);
	if (queues && vckms_explain_flags(call, call->argument.queue_sequence.flags,
					  DRM_CRTC_SEQUENCE_RELATIVE | DRM_CRTC_SEQUENCE_NEXT_ON_MISS))
		return -EINVAL;
	return vckms_explain_vblank(call, crtc, queues);
}
