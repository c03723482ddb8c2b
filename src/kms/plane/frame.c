// SPDX-License-Identifier: GPL-2.0
/* This file turns the atomic state of a plane into its part of a frame. */

#include <drm/drm_blend.h>
#include <drm/drm_framebuffer.h>

#include "composer/buffer.h"
#include "composer/program.h"
#include "kms/kms.h"

static const enum vckms_blend vckms_blends[] = {
	[DRM_MODE_BLEND_PREMULTI] = VCKMS_BLEND_PREMULTIPLIED,
	[DRM_MODE_BLEND_COVERAGE] = VCKMS_BLEND_COVERAGE,
	[DRM_MODE_BLEND_PIXEL_NONE] = VCKMS_BLEND_NONE,
};

/* A cursor that could be an overlay has no scaler while it is none, and is cut to size instead. */
static void vckms_layer_unscale(struct vckms_layer *layer)
{
	layer->src_x &= GENMASK(31, 16);
	layer->src_y &= GENMASK(31, 16);
	layer->dst_w = clamp(layer->src_w >> 16, 1, layer->dst_w);
	layer->dst_h = clamp(layer->src_h >> 16, 1, layer->dst_h);
	layer->src_w = layer->dst_w << 16;
	layer->src_h = layer->dst_h << 16;
}

/* From this ratio on, along either axis, komeda switches on its scaler's image enhancement. */
#define VCKMS_SHARPENED_UPSCALE 2

/* Returns how much a plane is sharpened after its scaler. */
u8 vckms_plane_sharpness(const struct drm_plane_state *state)
{
	u32 width = state->src_w >> 16, height = state->src_h >> 16;

	if (drm_rotation_90_or_270(state->rotation))
		swap(width, height);
	if (state->scaling_filter == DRM_SCALING_FILTER_NEAREST_NEIGHBOR ||
	    (state->crtc_w < VCKMS_SHARPENED_UPSCALE * width &&
	     state->crtc_h < VCKMS_SHARPENED_UPSCALE * height))
		return 0;
	return to_vckms_plane(state->plane)->caps.upscale_sharpness;
}

/* The rectangles are the client's own: clipping them would round away the phase of the scaler. */
static void vckms_frame_plane_place(struct vckms_frame_plane *frame_plane,
				    const struct drm_plane_state *state)
{
	const struct vckms_plane *plane = to_vckms_plane(state->plane);
	bool late = plane->caps.color.misses == VCKMS_MISSES_CRTC_COLOR;
	u32 position_mask = vckms_scale_possible(&plane->caps.scale) ? U32_MAX : GENMASK(31, 16);

	frame_plane->fb = state->fb;
	frame_plane->zpos = plane->base.zpos_property ? state->zpos : plane->zpos;
	if (late)
		frame_plane->zpos += VCKMS_MAX_ZPOS + 1;
	frame_plane->layer = (struct vckms_layer) {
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
		.alpha = vckms_plane_alpha(state),
		.sharpness = vckms_plane_sharpness(state),
		.blend = vckms_blends[state->pixel_blend_mode],
		.late = late,
	};
}

static int vckms_frame_plane_color(struct vckms_frame_plane *frame_plane,
				   struct drm_atomic_commit *state,
				   struct drm_plane_state *plane_state)
{
	struct vckms_shared_program **program = &to_vckms_plane_state(plane_state)->program;
	struct vckms_op_list op_list = {
		.desc.format = frame_plane->layer.image.format,
		.desc.filtered = vckms_layer_filtered(&frame_plane->layer),
	};
	int ret;

	vckms_plane_list_color_ops(state, plane_state, &op_list);
	ret = vckms_crtc_update_program(plane_state->crtc, program, &op_list);
	if (ret)
		return ret;
	frame_plane->program = *program;
	frame_plane->layer.program = frame_plane->program->compiled;
	return 0;
}

/* Enters a plane of a commit into the frame that vckms_crtc_prepare() began. */
int vckms_frame_plane_prepare(struct drm_atomic_commit *state, struct drm_plane_state *plane_state)
{
	struct drm_plane *plane = plane_state->plane;
	struct vckms_plane_state *own = to_vckms_plane_state(plane_state);
	struct drm_crtc *crtc = plane_state->crtc ?:
				drm_atomic_get_old_plane_state(state, plane)->crtc;
	struct vckms_crtc_state *crtc_state =
		crtc ? to_vckms_crtc_state(drm_atomic_get_new_crtc_state(state, crtc)) : NULL;
	struct vckms_frame *frame = crtc ? crtc_state->frame : NULL;
	struct vckms_frame_plane frame_plane = {};
	int ret;

	if (!frame || !plane_state->fb) {
		vckms_shared_program_put(own->program);
		own->program = NULL;
	}
	if (!frame)
		return 0;

	if (!plane_state->visible) {
		vckms_frame_set_plane(frame, plane->index, &frame_plane);
		return 0;
	}

	vckms_frame_plane_place(&frame_plane, plane_state);
	if (to_vckms_plane(plane)->caps.rules.cursor.can_be_overlay && !crtc_state->cursor_has_pipe)
		vckms_layer_unscale(&frame_plane.layer);
	ret = vckms_buffer_map(frame_plane.fb, &frame_plane.layer.image);
	if (ret)
		return vckms_refuse_buffer(frame_plane.fb, ret, "plane", plane->base.id);
	ret = vckms_frame_plane_color(&frame_plane, state, plane_state);
	if (!ret)
		vckms_frame_set_plane(frame, plane->index, &frame_plane);
	vckms_buffer_unmap(frame_plane.fb);
	return ret;
}
