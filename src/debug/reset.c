// SPDX-License-Identifier: GPL-2.0
/*
 * The "reset" file commits the default of every colour property. A program could do that only
 * as the DRM master, and cannot learn what the defaults are.
 */

#include <drm/drm_atomic_uapi.h>
#include <drm/drm_colorop.h>
#include <drm/drm_drv.h>

#include "debug.h"

/* Returns the default value of a property, or 0 if the object lacks it. */
static u64 vckms_default(struct drm_mode_object *object, struct drm_property *property)
{
	u64 value = 0;

	if (property)
		drm_object_property_get_default_value(object, property, &value);
	return value;
}

static int vckms_reset_plane(struct drm_atomic_commit *state, struct drm_plane *plane)
{
	struct drm_plane_state *new = drm_atomic_get_plane_state(state, plane);

	if (IS_ERR(new))
		return PTR_ERR(new);

	new->color_pipeline = NULL;
	new->color_encoding = vckms_default(&plane->base, plane->color_encoding_property);
	new->color_range = vckms_default(&plane->base, plane->color_range_property);
	new->color_mgmt_changed = true;
	return 0;
}

static int vckms_reset_colorop(struct drm_atomic_commit *state, struct drm_colorop *colorop)
{
	struct drm_colorop_state *new = drm_atomic_get_colorop_state(state, colorop);

	if (IS_ERR(new))
		return PTR_ERR(new);

	new->bypass = true;
	new->curve_1d_type = vckms_default(&colorop->base, colorop->curve_1d_type_property);
	new->multiplier = vckms_default(&colorop->base, colorop->multiplier_property);
	drm_property_replace_blob(&new->data, NULL);
	return 0;
}

static int vckms_reset_crtc(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	struct drm_crtc_state *new = drm_atomic_get_crtc_state(state, crtc);

	if (IS_ERR(new))
		return PTR_ERR(new);

	/* A cursor that lost its pipe with the pipeline below it could be refused for its shape. */
	to_vckms_crtc_state(new)->keeps_cursor_pipe = true;
	drm_property_replace_blob(&new->degamma_lut, NULL);
	drm_property_replace_blob(&new->ctm, NULL);
	drm_property_replace_blob(&new->gamma_lut, NULL);
	vckms_background_reset(new);
	new->color_mgmt_changed = true;
	return 0;
}

static int vckms_reset_connector(struct drm_atomic_commit *state, struct drm_connector *connector)
{
	struct drm_connector_state *new;

	if (!vckms_port_of(connector) || READ_ONCE(to_vckms_connector(connector)->gone))
		return 0;
	new = drm_atomic_get_connector_state(state, connector);
	if (IS_ERR(new))
		return PTR_ERR(new);

	/* The link may have become too slow for the mode, which is for the client to mend. */
	to_vckms_connector_state(new)->must_stay_lit = true;
	new->colorspace = DRM_MODE_COLORIMETRY_DEFAULT;
	new->max_requested_bpc = vckms_port_of(connector)->signal.initial_bpc;
	new->hdmi.broadcast_rgb = DRM_HDMI_BROADCAST_RGB_AUTO;
	new->content_type = DRM_MODE_CONTENT_TYPE_NO_DATA;
	vckms_color_format_reset(new);
	drm_property_replace_blob(&new->hdr_output_metadata, NULL);
	return 0;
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
		ret = ret ?: vckms_reset_colorop(state, colorop);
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
