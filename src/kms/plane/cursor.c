// SPDX-License-Identifier: GPL-2.0
/*
 * These functions check the shape of a cursor, and decide who draws it.
 *
 * On hardware with pipes, such as AMD's, the pipe of each plane below a cursor draws it, and
 * so puts it through that plane's scaler and colour operations. Where that would show, or where
 * no plane covers the screen, the cursor takes a pipe of its own. It may then be an overlay
 * like any other, of any shape.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "kms/kms.h"

/* Checks a cursor that is no overlay. */
int vckms_cursor_check_shape(const struct drm_plane_state *state)
{
	const struct vckms_cursor_rules *rules = &to_vckms_plane(state->plane)->caps.rules.cursor;
	const struct drm_mode_config *config = &state->plane->dev->mode_config;
	const struct drm_framebuffer *fb = state->fb;
	u32 width = rules->can_be_overlay ? state->src_w >> 16 : state->crtc_w;
	u32 height = rules->can_be_overlay ? state->src_h >> 16 : state->crtc_h;
	u32 start = (state->src_y >> 16) * fb->pitches[0] +
		    (state->src_x >> 16) * fb->format->cpp[0];
	u32 padding = to_vckms_device(state->plane->dev)->rules.buffer.dumb_alignment ?: 1;
	u32 pitch = width * fb->format->cpp[0];
	bool can_be_lower = rules->min_height && state->rotation == DRM_MODE_ROTATE_0;

	if (!rules->any_size && (max(width, state->crtc_w) > config->cursor_width ||
				 max(height, state->crtc_h) > config->cursor_height))
		return vckms_plane_refuse(state, NULL, -EINVAL,
					  "is a cursor of at most %ux%u, not %ux%u.",
					  config->cursor_width, config->cursor_height,
					  max(width, state->crtc_w), max(height, state->crtc_h));

	if (rules->widths && (!is_power_of_2(width) || !(width & rules->widths)))
		return vckms_plane_refuse(state, "cursor_widths", -EINVAL,
					  "is a cursor whose width is a power of two from %lu to %lu, not %u.",
					  BIT(__ffs(rules->widths)), BIT(__fls(rules->widths)),
					  width);

	if (rules->square && can_be_lower && (height < rules->min_height || height > width))
		return vckms_plane_refuse(state, "cursor_min_height", -EINVAL,
					  "is a cursor %u wide, whose height must be from %u to that, not %u.",
					  width, rules->min_height, height);

	if (rules->square && !can_be_lower && width != height)
		return vckms_plane_refuse(state, "cursor_square", -EINVAL,
					  "is a square cursor, not one of %ux%u.", width, height);

	if (rules->uncropped && (state->src_w != fb->width << 16 || state->src_h != fb->height << 16))
		return vckms_plane_refuse(state, "cursor_uncropped", -EINVAL,
					  "is a cursor, and cannot crop its framebuffer of %ux%u.",
					  fb->width, fb->height);

	if (rules->widths && fb->pitches[0] != pitch && fb->pitches[0] != roundup(pitch, padding))
		return vckms_plane_refuse(state, "cursor_widths", -EINVAL,
					  "is a cursor %u wide, and needs a pitch of %u bytes, not %u.",
					  width, pitch, fb->pitches[0]);

	if (rules->start_alignment && state->visible && start % rules->start_alignment)
		return vckms_plane_refuse(state, "cursor_alignment", -EINVAL,
					  "is a cursor, and its crop must start at a multiple of %u bytes, not at %u.",
					  rules->start_alignment, start);
	return 0;
}

/* Orders planes from the bottom up, as they are blended. */
static u64 vckms_plane_rank(const struct drm_plane_state *state)
{
	return (u64)state->zpos << 32 | state->plane->base.id;
}

/* Returns the size on screen in thousandths of the source, which is how amdgpu compares scales. */
static u64 vckms_scale_of(u32 destination, u32 source)
{
	return source >> 16 ? div_u64(1000ULL * destination, source >> 16) : 0;
}

/* Returns along how many axes two planes have different scales. */
static unsigned int vckms_scales_differ(const struct drm_plane_state *one,
					const struct drm_plane_state *other)
{
	return (vckms_scale_of(one->crtc_w, one->src_w) != vckms_scale_of(other->crtc_w, other->src_w)) +
	       (vckms_scale_of(one->crtc_h, one->src_h) != vckms_scale_of(other->crtc_h, other->src_h));
}

/* Returns whether no single plane covers the screen, or one that may show would alter @cursor. */
static bool vckms_cursor_needs_pipe(const struct drm_crtc_state *state,
				    const struct drm_plane_state *cursor)
{
	const struct drm_plane_state *below;
	u64 top_covering = 0, top_altering = 0;
	struct drm_plane *plane;

	drm_atomic_crtc_state_for_each_plane_state(plane, below, state) {
		struct drm_rect dst = drm_plane_state_dest(below);

		if (plane->type == DRM_PLANE_TYPE_CURSOR)
			continue;
		if (dst.x1 <= 0 && dst.x2 >= state->mode.hdisplay &&
		    dst.y1 <= 0 && dst.y2 >= state->mode.vdisplay)
			top_covering = max(top_covering, vckms_plane_rank(below));
		if (below->fb->format->is_yuv || to_vckms_plane_state(below)->needs.color_managed ||
		    vckms_scales_differ(below, cursor) == 2)
			top_altering = max(top_altering, vckms_plane_rank(below));
	}
	return top_altering >= top_covering;
}

/*
 * Returns whether a commit changes what decides who draws the cursor of @crtc. Switching a plane
 * off does not count, so that it cannot be refused for the cursor's shape.
 */
static bool vckms_cursor_is_affected(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	struct drm_plane_state *old, *new;
	struct drm_plane *plane;
	int i;

	for_each_oldnew_plane_in_state(state, plane, old, new, i) {
		struct drm_rect before = drm_plane_state_dest(old), now = drm_plane_state_dest(new);

		if (new->crtc == crtc &&
		    (old->crtc != crtc || old->fb->format != new->fb->format ||
		     old->zpos != new->zpos || vckms_scales_differ(old, new) ||
		     to_vckms_plane_state(old)->needs.color_managed !=
		     to_vckms_plane_state(new)->needs.color_managed ||
		     (plane->type != DRM_PLANE_TYPE_CURSOR && !drm_rect_equals(&before, &now))))
			return true;
	}
	return false;
}

static int vckms_cursor_check(struct drm_atomic_commit *state, struct vckms_crtc_state *own,
			      const struct drm_plane_state *cursor)
{
	bool had_pipe = own->cursor_has_pipe;

	if (!to_vckms_plane(cursor->plane)->caps.rules.cursor.can_be_overlay) {
		own->cursor_has_pipe = vckms_cursor_needs_pipe(&own->base, cursor);
		return 0;
	}

	if (own->base.enable && !own->keeps_cursor_pipe &&
	    vckms_cursor_is_affected(state, own->base.crtc))
		own->cursor_has_pipe = vckms_cursor_needs_pipe(&own->base, cursor);

	/* The cursor's part of the frame depends on who draws it. */
	if (own->cursor_has_pipe != had_pipe)
		cursor = drm_atomic_get_plane_state(state, cursor->plane);
	if (IS_ERR(cursor))
		return PTR_ERR(cursor);
	return own->cursor_has_pipe ? 0 : vckms_cursor_check_shape(cursor);
}

/* This must run after the checks of the planes, and before the pipes are counted. */
int vckms_cursors_check(struct drm_atomic_commit *state)
{
	const struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i, ret;

	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		drm_atomic_crtc_state_for_each_plane_state(plane, plane_state, crtc_state) {
			ret = plane->type != DRM_PLANE_TYPE_CURSOR ? 0 :
			      vckms_cursor_check(state, to_vckms_crtc_state(crtc_state), plane_state);
			if (ret)
				return ret;
		}
	}
	return 0;
}
