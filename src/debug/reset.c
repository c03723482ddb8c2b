// SPDX-License-Identifier: GPL-2.0
/*
 * The "reset" file commits the default of every colour property. A program could do that only
 * as the DRM master, and cannot learn what the defaults are.
 */

#include <drm/drm_atomic_uapi.h>
#include <drm/drm_colorop.h>
#include <drm/drm_drv.h>

#include "debug.h"

/* Returns the default of a property that @object has. */
u64 vckms_default_value(struct drm_mode_object *object, const struct vckms_property *row)
{
	u64 value = 0;

	if (row->initial)
		return row->initial(object);
	drm_object_property_get_default_value(object, vckms_property_named(object, row->name), &value);
	return value;
}

/* Gives the colour properties their defaults in @state, unless that is an error pointer. */
static int vckms_reset_state(struct drm_mode_object *object, void *state)
{
	if (IS_ERR(state))
		return PTR_ERR(state);

	vckms_for_each_property(row, object) {
		const struct drm_property *property = vckms_property_named(object, row->name);
		void *member = state + row->offset;

		if (!row->color || !property)
			continue;
		if (property->flags & DRM_MODE_PROP_BLOB)
			drm_property_replace_blob(member, NULL);
		else if (row->is_object)
			*(void **)member = NULL;
		else if (row->size == sizeof(u8))
			*(u8 *)member = vckms_default_value(object, row);
		else if (row->size == sizeof(u16))
			*(u16 *)member = vckms_default_value(object, row);
		else if (row->size == sizeof(u32))
			*(u32 *)member = vckms_default_value(object, row);
		else
			*(u64 *)member = vckms_default_value(object, row);
	}
	return 0;
}

static int vckms_reset_plane(struct drm_atomic_commit *state, struct drm_plane *plane)
{
	struct drm_plane_state *new = drm_atomic_get_plane_state(state, plane);

	if (!IS_ERR(new))
		new->color_mgmt_changed = true;
	return vckms_reset_state(&plane->base, new);
}

static int vckms_reset_crtc(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	struct drm_crtc_state *new = drm_atomic_get_crtc_state(state, crtc);

	if (IS_ERR(new))
		return PTR_ERR(new);

	/* A cursor that lost its pipe with the pipeline below it could be refused for its shape. */
	to_vckms_crtc_state(new)->keeps_cursor_pipe = true;
	new->color_mgmt_changed = true;
	return vckms_reset_state(&crtc->base, new);
}

static int vckms_reset_connector(struct drm_atomic_commit *state, struct drm_connector *connector)
{
	struct drm_connector_state *new;

	if (!vckms_port_of(connector) || READ_ONCE(to_vckms_connector(connector)->gone))
		return 0;
	new = drm_atomic_get_connector_state(state, connector);
	/* The link may have become too slow for the mode, which is for the client to mend. */
	if (!IS_ERR(new))
		to_vckms_connector_state(new)->must_stay_lit = true;
	return vckms_reset_state(&connector->base, new);
}

/* GETGAMMA reads this copy of the legacy table, which the core starts as a straight line. */
static void vckms_reset_gamma_store(struct drm_crtc *crtc)
{
	for (unsigned int i = 0; i < 3 * crtc->gamma_size; i++)
		crtc->gamma_store[i] = i % crtc->gamma_size << 8;
}

static int vckms_reset_commit(struct drm_atomic_commit *state)
{
	struct drm_device *drm = state->dev;
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int ret = 0;

	drm_for_each_crtc(crtc, drm)
		ret = ret ?: vckms_reset_crtc(state, crtc);
	drm_for_each_plane(plane, drm)
		ret = ret ?: vckms_reset_plane(state, plane);
	drm_for_each_colorop(colorop, drm)
		ret = ret ?: vckms_reset_state(&colorop->base,
					       drm_atomic_get_colorop_state(state, colorop));
	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter)
		ret = ret ?: vckms_reset_connector(state, connector);
	drm_connector_list_iter_end(&iter);

	ret = ret ?: drm_atomic_commit(state);
	if (ret)
		return ret;

	drm_for_each_crtc(crtc, drm)
		vckms_reset_gamma_store(crtc);
	vckms_authors_forget(drm);
	return 0;
}

static int vckms_reset_locked(struct drm_device *drm, struct drm_modeset_acquire_ctx *ctx)
{
	struct drm_atomic_commit *state = drm_atomic_commit_alloc(drm);
	int ret;

	if (!state)
		return -ENOMEM;
	state->acquire_ctx = ctx;
	ret = vckms_reset_commit(state);
	drm_atomic_commit_put(state);
	return ret;
}

static ssize_t vckms_reset_write(struct file *file, const char __user *text, size_t count,
				 loff_t *position)
{
	struct drm_device *drm = file->private_data;
	struct drm_modeset_acquire_ctx ctx;
	bool wanted;
	int ret;

	ret = kstrtobool_from_user(text, count, &wanted);
	if (ret || !wanted)
		return ret ?: -EINVAL;

	DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, DRM_MODESET_ACQUIRE_INTERRUPTIBLE, ret);
	ret = vckms_reset_locked(drm, &ctx);
	DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);
	return ret ?: count;
}

const struct file_operations vckms_reset_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = vckms_reset_write,
};
