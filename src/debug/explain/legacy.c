// SPDX-License-Identifier: GPL-2.0
/*
 * These functions find why the core refuses a legacy ioctl that changes the display, before it
 * builds a state.
 */

#include <linux/cleanup.h>
#include <linux/uaccess.h>

#include <drm/drm_blend.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "explain.h"

static void vckms_fb_put(struct drm_framebuffer *fb)
{
	if (!IS_ERR_OR_NULL(fb))
		drm_framebuffer_put(fb);
}

DEFINE_FREE(vckms_fb, struct drm_framebuffer *, vckms_fb_put(_T))

static int vckms_explain_leased(struct vckms_call *call, struct drm_crtc *crtc,
				struct drm_plane *plane)
{
	if (drm_plane_find(call->drm, call->file, plane->base.id))
		return 0;
	return vckms_because(call, -EACCES,
			     "%s uses plane %u of CRTC %u, which is not in the client's lease.",
			     vckms_call_name(call), plane->base.id, crtc->base.id);
}

/* Copies the state of a plane, and returns a reference to its framebuffer or an error. */
static struct drm_framebuffer *vckms_peek_plane(struct drm_plane *plane,
						struct drm_plane_state *copy)
{
	int ret = drm_modeset_lock_single_interruptible(&plane->mutex);

	if (ret)
		return ERR_PTR(ret);
	*copy = *plane->state;
	if (copy->fb)
		drm_framebuffer_get(copy->fb);
	drm_modeset_unlock(&plane->mutex);
	return copy->fb;
}

static int vckms_explain_viewport(struct vckms_call *call, struct drm_crtc *crtc,
				  const struct drm_framebuffer *fb, unsigned int rotation)
{
	const struct drm_mode_crtc *set = &call->argument.crtc;
	const struct drm_mode_modeinfo *info = &set->mode;
	struct drm_display_mode mode = {
		.clock = info->clock,
		.hdisplay = info->hdisplay,
		.vdisplay = info->vdisplay,
		.vtotal = info->vtotal,
		.flags = info->flags,
	};
	int width, height;

	drm_mode_get_hv_timing(&mode, &width, &height);
	if (drm_rotation_90_or_270(rotation))
		swap(width, height);
	if (set->x + width <= fb->width && set->y + height <= fb->height)
		return 0;
	return vckms_because(call, -ENOSPC,
			     "CRTC %u: the mode shows %dx%d pixels at %u,%u, but they must lie within framebuffer %u of %ux%u.",
			     crtc->base.id, width, height, set->x, set->y, fb->base.id, fb->width,
			     fb->height);
}

static int vckms_explain_modeset(struct vckms_call *call, struct drm_crtc *crtc)
{
	const struct drm_mode_crtc *set = &call->argument.crtc;
	struct drm_plane_state primary;
	struct drm_framebuffer *old __free(vckms_fb) = vckms_peek_plane(crtc->primary, &primary);
	struct drm_framebuffer *new __free(vckms_fb) =
		drm_framebuffer_lookup(call->drm, call->file, set->fb_id);
	struct drm_framebuffer *fb = set->fb_id == U32_MAX ? old : new;

	if (IS_ERR(old))
		return 0;
	if (!fb && set->fb_id == U32_MAX)
		return vckms_because(call, -EINVAL,
				     "SETCRTC: fb_id is -1, which keeps the framebuffer, but CRTC %u has none.",
				     crtc->base.id);
	if (!fb)
		return vckms_explain_id(call, -ENOENT, "SETCRTC: fb_id", set->fb_id,
					DRM_MODE_OBJECT_FB);

	if (!call->file->aspect_ratio_allowed && set->mode.flags & DRM_MODE_FLAG_PIC_AR_MASK)
		return vckms_because(call, -EINVAL,
				     "SETCRTC: the mode has an aspect ratio, which needs DRM_CLIENT_CAP_ASPECT_RATIO.");

	return vckms_explain_mode(call, "SETCRTC: the mode", &set->mode) ?:
	       vckms_explain_format(call, crtc->primary, fb) ?:
	       vckms_explain_viewport(call, crtc, fb, primary.rotation);
}

static int vckms_explain_connectors(struct vckms_call *call)
{
	const struct drm_mode_crtc *set = &call->argument.crtc;
	const u32 __user *ids = u64_to_user_ptr(set->set_connectors_ptr);
	int count = call->drm->mode_config.num_connector, ret = 0;
	u32 id;

	if (!set->mode_valid != !set->count_connectors)
		return vckms_because(call, -EINVAL,
				     "SETCRTC: mode_valid is %u and count_connectors is %u, but a CRTC needs both a mode and a connector, or neither.",
				     set->mode_valid, set->count_connectors);
	if (set->count_connectors > count)
		return vckms_because(call, -EINVAL,
				     "SETCRTC: count_connectors is %u, but the device has only %d.",
				     set->count_connectors, count);

	for (u32 i = 0; !ret && i < set->count_connectors && !get_user(id, ids + i); i++)
		ret = vckms_explain_id(call, -ENOENT, "SETCRTC: a connector", id,
				       DRM_MODE_OBJECT_CONNECTOR);
	return ret;
}

int vckms_explain_set_crtc(struct vckms_call *call)
{
	const struct drm_mode_crtc *set = &call->argument.crtc;
	struct drm_crtc *crtc = drm_crtc_find(call->drm, call->file, set->crtc_id);
	int ret = 0;

	if (set->x > U16_MAX || set->y > U16_MAX)
		return vckms_because(call, -ERANGE,
				     "SETCRTC: x and y are %u and %u, but neither may exceed %u.",
				     set->x, set->y, U16_MAX);
	if (!crtc)
		return vckms_explain_id(call, -ENOENT, "SETCRTC: crtc_id", set->crtc_id,
					DRM_MODE_OBJECT_CRTC);
	if (set->mode_valid)
		ret = vckms_explain_leased(call, crtc, crtc->primary) ?:
		      vckms_explain_modeset(call, crtc);
	return ret ?: vckms_explain_connectors(call);
}

int vckms_explain_set_plane(struct vckms_call *call)
{
	const struct drm_mode_set_plane *set = &call->argument.plane;
	struct drm_framebuffer *fb __free(vckms_fb) =
		drm_framebuffer_lookup(call->drm, call->file, set->fb_id);
	const struct drm_plane_state state = {
		.plane = drm_plane_find(call->drm, call->file, set->plane_id),
		.crtc = drm_crtc_find(call->drm, call->file, set->crtc_id),
		.fb = fb,
		.crtc_x = set->crtc_x, .crtc_y = set->crtc_y,
		.crtc_w = set->crtc_w, .crtc_h = set->crtc_h,
		.src_x = set->src_x, .src_y = set->src_y,
		.src_w = set->src_w, .src_h = set->src_h,
	};

	if (!state.plane)
		return vckms_explain_id(call, -ENOENT, "SETPLANE: plane_id", set->plane_id,
					DRM_MODE_OBJECT_PLANE);
	if (!set->fb_id)
		return 0;
	if (!fb)
		return vckms_explain_id(call, -ENOENT, "SETPLANE: fb_id", set->fb_id,
					DRM_MODE_OBJECT_FB);
	if (!state.crtc)
		return vckms_explain_id(call, -ENOENT, "SETPLANE: crtc_id", set->crtc_id,
					DRM_MODE_OBJECT_CRTC);
	return vckms_explain_plane(call, &state);
}

/* The core wraps the cursor's buffer in a framebuffer, and then sets the cursor plane. */
static int vckms_explain_cursor_plane(struct vckms_call *call, struct drm_crtc *crtc)
{
	const struct drm_mode_cursor *cursor = &call->argument.cursor;
	const struct drm_mode_fb_cmd2 layout = {
		.width = cursor->width,
		.height = cursor->height,
		.pixel_format = DRM_FORMAT_ARGB8888,
		.pitches = { cursor->width * sizeof(u32) },
		.handles = { cursor->handle },
	};
	struct drm_plane_state state;
	struct drm_framebuffer *fb __free(vckms_fb) = vckms_peek_plane(crtc->cursor, &state);
	bool moves = cursor->flags & DRM_MODE_CURSOR_MOVE;

	if (IS_ERR(fb))
		return 0;

	if (cursor->flags & DRM_MODE_CURSOR_BO) {
		int ret = cursor->handle ? vckms_explain_layout(call, &layout) : 0;

		if (ret || !cursor->handle)
			return ret;
		state.crtc_w = cursor->width;
		state.crtc_h = cursor->height;
	} else if (fb) {
		state.crtc_w = fb->width;
		state.crtc_h = fb->height;
	} else {
		return 0;
	}
	state.crtc_x = moves ? cursor->x : READ_ONCE(crtc->cursor_x);
	state.crtc_y = moves ? cursor->y : READ_ONCE(crtc->cursor_y);
	return vckms_explain_destination(call, &state);
}

int vckms_explain_cursor(struct vckms_call *call)
{
	const struct drm_mode_cursor *cursor = &call->argument.cursor;
	struct drm_crtc *crtc = drm_crtc_find(call->drm, call->file, cursor->crtc_id);

	if (!cursor->flags)
		return vckms_because(call, -EINVAL, "%s: the flags are 0, but must have BO or MOVE.",
				     vckms_call_name(call));
	if (vckms_explain_flags(call, cursor->flags, DRM_MODE_CURSOR_FLAGS))
		return -EINVAL;
	if (!crtc)
		return vckms_explain_id(call, -ENOENT, vckms_role(call, "crtc_id").text,
					cursor->crtc_id, DRM_MODE_OBJECT_CRTC);
	if (!crtc->cursor)
		return vckms_because(call, cursor->flags & DRM_MODE_CURSOR_BO ? -ENXIO : -EFAULT,
				     "CRTC %u has no cursor plane.", crtc->base.id);
	return vckms_explain_leased(call, crtc, crtc->cursor) ?:
	       vckms_explain_cursor_plane(call, crtc);
}

static int vckms_explain_flip_buffer(struct vckms_call *call, struct drm_crtc *crtc)
{
	u32 id = call->argument.flip.fb_id;
	struct drm_plane_state state;
	struct drm_framebuffer *old __free(vckms_fb) = vckms_peek_plane(crtc->primary, &state);
	struct drm_framebuffer *new __free(vckms_fb) =
		drm_framebuffer_lookup(call->drm, call->file, id);

	if (IS_ERR(old))
		return 0;
	if (!old)
		return vckms_because(call, -EBUSY,
				     "CRTC %u shows no framebuffer on its primary plane, so it needs SETCRTC before PAGE_FLIP.",
				     crtc->base.id);
	if (!new)
		return vckms_explain_id(call, -ENOENT, "PAGE_FLIP: fb_id", id, DRM_MODE_OBJECT_FB);

	state.fb = new;
	if (vckms_explain_source(call, &state))
		return -ENOSPC;
	if (old->format->format != new->format->format)
		return vckms_because(call, -EINVAL,
				     "CRTC %u: framebuffer %u is in %p4cc, but PAGE_FLIP must keep the format %p4cc.",
				     crtc->base.id, id, &new->format->format, &old->format->format);
	return 0;
}

int vckms_explain_page_flip(struct vckms_call *call)
{
	const struct drm_mode_crtc_page_flip_target *flip = &call->argument.flip;
	struct drm_crtc *crtc = drm_crtc_find(call->drm, call->file, flip->crtc_id);
	u32 target = flip->flags & DRM_MODE_PAGE_FLIP_TARGET;

	if (vckms_explain_flags(call, flip->flags, DRM_MODE_PAGE_FLIP_FLAGS))
		return -EINVAL;
	if (flip->sequence && !target)
		return vckms_because(call, -EINVAL,
				     "PAGE_FLIP: sequence is %u, but must be 0 without a TARGET flag.",
				     flip->sequence);
	if (flip->flags & DRM_MODE_PAGE_FLIP_ASYNC && !call->drm->mode_config.async_page_flip)
		return vckms_because(call, -EINVAL,
				     "PAGE_FLIP: the flags have PAGE_FLIP_ASYNC, but the device has no async page flips.");
	if (target && call->record.error == -EINVAL)
		return vckms_because(call, -EINVAL,
				     "PAGE_FLIP: the flags have a TARGET, but the device cannot flip at a chosen vblank.");
	if (!crtc)
		return vckms_explain_id(call, -ENOENT, "PAGE_FLIP: crtc_id", flip->crtc_id,
					DRM_MODE_OBJECT_CRTC);

	return vckms_explain_leased(call, crtc, crtc->primary) ?:
	       vckms_explain_flip_buffer(call, crtc) ?:
	       (flip->flags & DRM_MODE_PAGE_FLIP_EVENT ? vckms_explain_event_space(call, 1) : 0);
}

int vckms_explain_gamma(struct vckms_call *call)
{
	const struct drm_mode_crtc_lut *lut = &call->argument.gamma;
	struct drm_crtc *crtc = drm_crtc_find(call->drm, call->file, lut->crtc_id);

	if (!crtc)
		return vckms_explain_id(call, -ENOENT, vckms_role(call, "crtc_id").text,
					lut->crtc_id, DRM_MODE_OBJECT_CRTC);
	if (!crtc->gamma_size && vckms_call_is(call, DRM_IOCTL_MODE_SETGAMMA))
		return vckms_because(call, -ENOSYS, "CRTC %u has no gamma table.", crtc->base.id);
	if (lut->gamma_size != crtc->gamma_size)
		return vckms_because(call, -EINVAL,
				     "CRTC %u: gamma_size is %u, but its legacy gamma table has %u entries.",
				     crtc->base.id, lut->gamma_size, crtc->gamma_size);
	return 0;
}

/* Returns the setting that one of the two legacy ioctls for a single property makes. */
struct vckms_setting vckms_legacy_setting(const struct vckms_call *call)
{
	const struct drm_mode_connector_set_property *old = &call->argument.connector_property;
	const struct drm_mode_obj_set_property *new = &call->argument.object_property;

	if (vckms_call_is(call, DRM_IOCTL_MODE_SETPROPERTY))
		return (struct vckms_setting) { old->connector_id, old->prop_id, old->value };
	return (struct vckms_setting) { new->obj_id, new->prop_id, new->value };
}

int vckms_explain_set_property(struct vckms_call *call)
{
	struct vckms_setting setting = vckms_legacy_setting(call);
	u32 type = vckms_call_is(call, DRM_IOCTL_MODE_SETPROPERTY) ?
		   DRM_MODE_OBJECT_CONNECTOR : call->argument.object_property.obj_type;

	return vckms_explain_id(call, -ENOENT, vckms_role(call, "the object").text, setting.object,
				type) ?:
	       vckms_explain_setting(call, &setting, false);
}
