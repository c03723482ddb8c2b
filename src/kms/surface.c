// SPDX-License-Identifier: GPL-2.0
/* Turns the atomic state of a plane into its part of a frame. */

#include <drm/drm_blend.h>
#include <drm/drm_framebuffer.h>

#include "composer/buffer.h"
#include "composer/tables.h"
#include "kms.h"

static const enum vckms_blend vckms_blends[] = {
	[DRM_MODE_BLEND_PREMULTI] = VCKMS_BLEND_PREMULTIPLIED,
	[DRM_MODE_BLEND_COVERAGE] = VCKMS_BLEND_COVERAGE,
	[DRM_MODE_BLEND_PIXEL_NONE] = VCKMS_BLEND_NONE,
};

/* The rectangles are the client's own: clipping them would round away the phase of the scaler. */
static void vckms_surface_place(struct vckms_surface *surface, const struct drm_plane_state *state)
{
	const struct vckms_plane *plane = to_vckms_plane(state->plane);
	u32 position_mask = vckms_scale_possible(&plane->caps.scale) ? U32_MAX : GENMASK(31, 16);

	surface->fb = state->fb;
	surface->zpos = plane->base.zpos_property ? state->zpos : plane->zpos;
	surface->layer = (struct vckms_layer) {
		.src_x = state->src_x & position_mask,
		.src_y = state->src_y & position_mask,
		.src_w = state->src_w,
		.src_h = state->src_h,
		.dst_x = state->crtc_x,
		.dst_y = state->crtc_y,
		.dst_w = state->crtc_w,
		.dst_h = state->crtc_h,
		.rotation = state->rotation,
		.nearest = state->scaling_filter == DRM_SCALING_FILTER_NEAREST_NEIGHBOR,
		.alpha = state->alpha,
		.blend = vckms_blends[state->pixel_blend_mode],
	};
}

static int vckms_surface_color(struct vckms_surface *surface, struct drm_atomic_commit *state,
			       struct drm_plane_state *plane_state)
{
	struct vckms_tables **tables = &to_vckms_plane_state(plane_state)->tables;
	struct vckms_recipe recipe = {
		.desc.format = surface->layer.image.format,
		.desc.filtered = vckms_layer_filtered(&surface->layer),
	};
	int ret;

	vckms_color_describe_plane(state, plane_state, &recipe);
	ret = vckms_crtc_update_tables(plane_state->crtc, tables, &recipe);
	if (ret)
		return ret;
	surface->tables = *tables;
	surface->layer.color = surface->tables->color;
	return 0;
}

/* Enters a plane of a commit into the frame that vckms_crtc_prepare() began. */
int vckms_surface_prepare(struct drm_atomic_commit *state, struct drm_plane_state *plane_state)
{
	struct drm_plane *plane = plane_state->plane;
	struct vckms_plane_state *own = to_vckms_plane_state(plane_state);
	struct drm_crtc *crtc = plane_state->crtc ?:
				drm_atomic_get_old_plane_state(state, plane)->crtc;
	struct vckms_surface surface = {};
	struct vckms_frame *frame = NULL;
	int ret;

	if (crtc)
		frame = to_vckms_crtc_state(drm_atomic_get_new_crtc_state(state, crtc))->frame;
	if (!frame || !plane_state->fb) {
		vckms_tables_put(own->tables);
		own->tables = NULL;
	}
	if (!frame)
		return 0;

	if (plane_state->visible) {
		vckms_surface_place(&surface, plane_state);
		ret = vckms_buffer_map(surface.fb, &surface.layer.image);
		if (ret)
			return vckms_refuse_buffer(surface.fb, ret, "plane", plane->base.id);
		ret = vckms_surface_color(&surface, state, plane_state);
		if (ret)
			return ret;
	}
	vckms_frame_set_surface(frame, plane->index, &surface);
	return 0;
}
