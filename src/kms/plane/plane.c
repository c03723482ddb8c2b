// SPDX-License-Identifier: GPL-2.0
/* This file creates planes and their properties, and manages their state. */

#include <linux/cleanup.h>
#include <linux/dma-fence.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_color_mgmt.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_modeset_helper_vtables.h>

#include "composer/program.h"
#include "kms/kms.h"

/* Without this hook the helpers would collect the fences that vckms_fences_take() has. */
static int vckms_plane_prepare_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	return 0;
}

/* A plane reaches the screen as a part of its CRTC's frame. */
static void vckms_plane_atomic_update(struct drm_plane *plane, struct drm_atomic_commit *state)
{
}

static int vckms_plane_async_check(struct drm_plane *plane, struct drm_atomic_commit *state,
				   bool flip)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc *crtc = new->crtc;

	if (flip)
		return to_vckms_plane(plane)->caps.async_flips ? 0 : -EINVAL;
	if (!crtc->state->active)
		return -EINVAL;

	/* An update that takes or frees a scaler or a pipe must change its CRTC's state too. */
	if (memcmp(&to_vckms_plane_state(new)->needs, &to_vckms_plane_state(plane->state)->needs,
		   sizeof(struct vckms_plane_needs)) ||
	    to_vckms_crtc_state(drm_atomic_get_new_crtc_state(state, crtc))->cursor_has_pipe !=
	    to_vckms_crtc_state(crtc->state)->cursor_has_pipe)
		return -EINVAL;

	/* A modeset that is still on its way has no frame for the cursor to join. */
	if (crtc->state->commit && drm_atomic_crtc_needs_modeset(crtc->state) &&
	    !completion_done(&crtc->state->commit->hw_done))
		return -EBUSY;
	return 0;
}

/* Applies a legacy cursor update, which changes only the buffer and the rectangles. */
static void vckms_plane_async_update(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	struct drm_plane_state *now = plane->state;

	swap(now->fb, new->fb);
	swap(to_vckms_plane_state(now)->program, to_vckms_plane_state(new)->program);
	now->crtc_x = new->crtc_x;
	now->crtc_y = new->crtc_y;
	now->crtc_w = new->crtc_w;
	now->crtc_h = new->crtc_h;
	now->src_x = new->src_x;
	now->src_y = new->src_y;
	now->src_w = new->src_w;
	now->src_h = new->src_h;
	now->src = new->src;
	now->dst = new->dst;
	now->visible = new->visible;

	vckms_crtc_submit(drm_atomic_get_new_crtc_state(state, new->crtc));
}

static const struct drm_plane_helper_funcs vckms_plane_helpers = {
	.prepare_fb = vckms_plane_prepare_fb,
	.atomic_check = vckms_plane_atomic_check,
	.atomic_update = vckms_plane_atomic_update,
	.atomic_async_check = vckms_plane_async_check,
	.atomic_async_update = vckms_plane_async_update,
};

static struct drm_plane_state *vckms_plane_duplicate_state(struct drm_plane *plane)
{
	struct vckms_plane_state *old = to_vckms_plane_state(plane->state);
	struct vckms_plane_state *state = kzalloc_obj(*state);

	if (!state)
		return NULL;
	__drm_atomic_helper_plane_duplicate_state(plane, &state->base);
	state->needs = old->needs;
	state->pipeline_cap = old->pipeline_cap;
	bitmap_copy(state->unused_colorops, old->unused_colorops, VCKMS_MAX_OWNED_COLOROPS);
	state->program = vckms_shared_program_get(old->program);
	vckms_inert_copy_state(&state->inert, &old->inert);
	return &state->base;
}

static void vckms_plane_destroy_state(struct drm_plane *plane, struct drm_plane_state *base)
{
	struct vckms_plane_state *state = to_vckms_plane_state(base);

	dma_fence_put(state->fence);
	vckms_shared_program_put(state->program);
	vckms_inert_destroy_state(&state->inert);
	__drm_atomic_helper_plane_destroy_state(base);
	kfree(state);
}

static enum drm_color_range vckms_initial_range(const struct vckms_plane_caps *caps)
{
	return caps->initial_full_range ? DRM_COLOR_YCBCR_FULL_RANGE : DRM_COLOR_YCBCR_LIMITED_RANGE;
}

static struct drm_plane_state *vckms_plane_create_state(struct drm_plane *plane)
{
	const struct vckms_plane_caps *caps = &to_vckms_plane(plane)->caps;
	struct vckms_plane_state *state = kzalloc_obj(*state);

	if (!state)
		return ERR_PTR(-ENOMEM);
	__drm_atomic_helper_plane_state_init(&state->base, plane);
	vckms_plane_init_blending(&state->base);
	vckms_inert_init_state(&state->inert, &to_vckms_plane(plane)->inert);
	/* The helper finds these only on a plane that has their properties. */
	state->base.color_encoding = caps->initial_encoding;
	state->base.color_range = vckms_initial_range(caps);
	return &state->base;
}

VCKMS_DEFINE_STATE_HOOK(plane, vckms_plane_create_state);

/* The core leaves even the hotspot to a driver that has these two hooks. */
static int vckms_plane_set_property(struct drm_plane *plane, struct drm_plane_state *state,
				    struct drm_property *property, u64 value)
{
	if (property == plane->hotspot_x_property)
		state->hotspot_x = value;
	else if (property == plane->hotspot_y_property)
		state->hotspot_y = value;
	else
		return vckms_inert_set(&to_vckms_plane_state(state)->inert, property, value);
	return 0;
}

static int vckms_plane_get_property(struct drm_plane *plane, const struct drm_plane_state *state,
				    struct drm_property *property, u64 *value)
{
	if (property == plane->hotspot_x_property)
		*value = state->hotspot_x;
	else if (property == plane->hotspot_y_property)
		*value = state->hotspot_y;
	else
		return vckms_inert_get(&to_vckms_plane_state(state)->inert, property, value);
	return 0;
}

static const struct drm_plane_funcs vckms_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.format_mod_supported = vckms_plane_takes,
	VCKMS_STATE_HOOK(vckms_plane_create_state),
	.atomic_duplicate_state = vckms_plane_duplicate_state,
	.atomic_destroy_state = vckms_plane_destroy_state,
	.atomic_set_property = vckms_plane_set_property,
	.atomic_get_property = vckms_plane_get_property,
};

static int vckms_plane_add_zpos(struct drm_plane *plane, const struct vckms_config *config)
{
	struct vckms_range range;
	unsigned int zpos = vckms_config_zpos(config, plane->index, &range);
	int ret;

	to_vckms_plane(plane)->zpos = zpos;
	switch (config->planes[plane->index].zpos_property) {
	case VCKMS_ZPOS_IMMUTABLE:
		ret = drm_plane_create_zpos_immutable_property(plane, zpos);
		/* Some drivers give it a range that is wider than its value. */
		if (!ret && config->planes[plane->index].zpos_range.min != VCKMS_ZPOS_AUTO) {
			plane->zpos_property->values[0] = range.min;
			plane->zpos_property->values[1] = range.max;
		}
		return ret;
	case VCKMS_ZPOS_MUTABLE:
		return drm_plane_create_zpos_property(plane, zpos, range.min, range.max);
	default:
		return 0;
	}
}

/* A size that the cursor cannot have is no hint. */
static int vckms_plane_add_size_hints(struct drm_plane *plane, const struct vckms_plane_caps *caps)
{
	const struct drm_mode_config *config = &plane->dev->mode_config;
	u16 sides = caps->size_hints & (caps->rules.cursor.widths ?: U16_MAX);
	struct drm_plane_size_hint hints[BITS_PER_TYPE(sides)];
	int count = 0;

	for (u16 side = 1; side <= min(config->cursor_width, config->cursor_height); side *= 2)
		if (sides & side)
			hints[count++] = (struct drm_plane_size_hint) { side, side };
	return count ? drm_plane_add_size_hints_property(plane, hints, count) : 0;
}

static int vckms_plane_add_properties(struct drm_plane *plane, const struct vckms_plane_caps *caps)
{
	int ret = 0;

	if (caps->blend_modes)
		ret = vckms_plane_add_blend_modes(plane, caps);
	if (!ret && caps->async_formats)
		ret = vckms_plane_add_async_formats(plane);
	if (!ret && plane->type == DRM_PLANE_TYPE_CURSOR)
		ret = vckms_plane_add_size_hints(plane, caps);
	if (!ret && caps->alpha)
		ret = vckms_plane_add_alpha(plane, caps);
	if (!ret && caps->rotations)
		ret = drm_plane_create_rotation_property(plane, DRM_MODE_ROTATE_0, caps->rotations);
	if (!ret && caps->scaling_filter)
		ret = drm_plane_create_scaling_filter_property(plane,
				BIT(DRM_SCALING_FILTER_DEFAULT) |
				BIT(DRM_SCALING_FILTER_NEAREST_NEIGHBOR));
	if (!ret && caps->encodings)
		ret = drm_plane_create_color_properties(plane, caps->encodings, caps->color_ranges ?:
							BIT(DRM_COLOR_YCBCR_LIMITED_RANGE) |
							BIT(DRM_COLOR_YCBCR_FULL_RANGE),
							caps->initial_encoding,
							vckms_initial_range(caps));
	return ret;
}

/* Planes must be created in order: @index becomes the core's index too. */
struct drm_plane *vckms_plane_create(struct drm_device *drm, const struct vckms_config *config,
				     unsigned int index)
{
	const struct vckms_plane_config *self = &config->planes[index];
	struct vckms_plane *plane;
	unsigned int count;
	int ret;

	u32 *formats __free(kfree) = vckms_formats_list(self->caps.formats, false, &count);

	if (!formats)
		return ERR_PTR(-ENOMEM);

	plane = drmm_universal_plane_alloc(drm, struct vckms_plane, base, self->possible_crtcs,
					   &vckms_plane_funcs, formats, 1, NULL, self->type, NULL);
	if (IS_ERR(plane))
		return ERR_CAST(plane);

	/* The core does not report that it found no memory for the hotspot. */
	if (config->device.cursor_hotspot && self->type == DRM_PLANE_TYPE_CURSOR &&
	    !plane->base.hotspot_x_property)
		return ERR_PTR(-ENOMEM);

	plane->caps = self->caps;
	drm->mode_config.async_page_flip |= self->caps.async_flips;
	plane->unit = max(vckms_plane_owner(self), 0);
	plane->partner = self->partner;
	drm_plane_helper_add(&plane->base, &vckms_plane_helpers);
	/* Damage is a hint, and is not taken: every frame reads its buffers whole. */
	if (self->caps.damage_clips)
		drm_plane_enable_fb_damage_clips(&plane->base);

	ret = vckms_plane_set_formats(&plane->base, formats, count) ?:
	      vckms_plane_add_properties(&plane->base, &self->caps) ?:
	      vckms_plane_add_zpos(&plane->base, config) ?:
	      vckms_plane_create_pipelines(&plane->base, &self->pipelines);
	return ret ? ERR_PTR(ret) : &plane->base;
}
