// SPDX-License-Identifier: GPL-2.0
/*
 * This is the atomic check of one plane, against its capabilities and rules. It also notes
 * what the plane needs of its CRTC, which crtc/check.c and units.c then add up.
 */

#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_colorop.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>

#include "composer/buffer.h"
#include "kms/kms.h"

static const struct vckms_plane_caps *vckms_caps_of(const struct drm_plane_state *state)
{
	return &to_vckms_plane(state->plane)->caps;
}

static bool vckms_shows_one_of(const struct drm_plane_state *state, const u32 *formats)
{
	return vckms_formats_have(formats, state->fb->format->format);
}

/* Returns the plane in whole pixels: the part within the mode if @clipped, or else all of it. */
struct vckms_picture vckms_plane_picture(const struct drm_plane_state *state, bool clipped)
{
	struct drm_rect src = clipped ? state->src : drm_plane_state_src(state);
	struct drm_rect dst = clipped ? state->dst : drm_plane_state_dest(state);

	return (struct vckms_picture) {
		.drm = state->plane->dev,
		.kind = "Plane",
		.id = state->plane->base.id,
		.format = state->fb->format,
		.src_x = src.x1 >> 16,
		.src_y = src.y1 >> 16,
		.src_w = drm_rect_width(&src) >> 16,
		.src_h = drm_rect_height(&src) >> 16,
		.dst_w = drm_rect_width(&dst),
		.dst_h = drm_rect_height(&dst),
		.needs_scaler = vckms_caps_of(state)->rules.planar_takes_scaler &&
				state->fb->format->num_planes > 1,
	};
}

static int vckms_plane_check_place(const struct drm_plane_state *state,
				   const struct drm_crtc_state *crtc_state)
{
	const struct vckms_plane_rules *rules = &vckms_caps_of(state)->rules;
	const struct drm_display_mode *mode = &crtc_state->mode;
	struct drm_rect dst = drm_plane_state_dest(state);
	s64 width = (s64)min_t(int, dst.x2, mode->hdisplay) - max(dst.x1, 0);
	s64 height = (s64)min_t(int, dst.y2, mode->vdisplay) - max(dst.y1, 0);

	if (rules->needs_mode && !crtc_state->enable)
		return vckms_plane_refuse(state, "needs_mode", -EINVAL,
					  "cannot be on CRTC %u, which has no mode.",
					  state->crtc->base.id);
	if (!crtc_state->active)
		return 0;

	if ((rules->min_visible.width || rules->min_visible.height) &&
	    (width < rules->min_visible.width || height < rules->min_visible.height))
		return vckms_plane_refuse(state, "min_visible", -EINVAL,
					  "has %lldx%lld pixels on screen, but needs at least %ux%u.",
					  max(width, 0), max(height, 0), rules->min_visible.width,
					  rules->min_visible.height);

	if (rules->no_overhang &&
	    (!state->crtc_w || !state->crtc_h || dst.x2 < 0 || dst.x2 > mode->hdisplay ||
	     dst.y2 < 0 || dst.y2 > mode->vdisplay))
		return vckms_plane_refuse(state, "no_overhang", -EINVAL,
					  "of %ux%u ends at %d,%d, but must have a size and end within the mode of %ux%u.",
					  state->crtc_w, state->crtc_h, dst.x2, dst.y2,
					  mode->hdisplay, mode->vdisplay);
	return 0;
}

static int vckms_plane_check_ratio(const struct drm_plane_state *state)
{
	const struct vckms_plane_caps *caps = vckms_caps_of(state);
	struct vckms_picture picture = vckms_plane_picture(state, false);
	u32 src_w = state->src_w, src_h = state->src_h;

	if (drm_rotation_90_or_270(state->rotation))
		swap(src_w, src_h);

	if (vckms_shows_one_of(state, caps->rules.unscaled_formats) &&
	    (src_w != (u64)state->crtc_w << 16 || src_h != (u64)state->crtc_h << 16))
		return vckms_plane_refuse(state, "unscaled_formats", -ERANGE,
					  "cannot scale a buffer in %p4cc.",
					  &state->fb->format->format);

	if (caps->rules.max_planar_down && picture.format->num_planes > 1 &&
	    (src_w > (u64)picture.dst_w * caps->rules.max_planar_down ||
	     src_h > (u64)picture.dst_h * caps->rules.max_planar_down))
		return vckms_plane_refuse(state, "max_planar_downscale", -caps->scale.error,
					  "cannot shrink %ux%u in %p4cc to %ux%u: its limit for planar YCbCr is 1/%u.%03u.",
					  src_w >> 16, src_h >> 16, &picture.format->format,
					  picture.dst_w, picture.dst_h, caps->rules.max_planar_down >> 16,
					  (caps->rules.max_planar_down & U16_MAX) * 1000 >> 16);
	return vckms_scale_check(&picture, &caps->scale, src_w, src_h);
}

/* The shape of a cursor that can be an overlay is checked later, with the planes below it. */
static int vckms_plane_check_cursor(const struct drm_plane_state *state)
{
	if (state->plane->type != DRM_PLANE_TYPE_CURSOR ||
	    vckms_caps_of(state)->rules.cursor.can_be_overlay)
		return 0;
	return vckms_cursor_check_shape(state);
}

static int vckms_plane_check_format(const struct drm_plane_state *state)
{
	const struct vckms_plane_rules *rules = &vckms_caps_of(state)->rules;
	const u32 *fourcc = &state->fb->format->format;

	if (vckms_shows_one_of(state, rules->unusable_formats))
		return vckms_plane_refuse(state, "unusable_formats", -EINVAL,
					  "advertises %p4cc, but cannot show it.", fourcc);

	if (state->fb->modifier)
		return vckms_afbc_check_plane(state);

	if (state->rotation & rules->unusable_rotations)
		return vckms_plane_refuse(state, "unusable_rotations", -EINVAL,
					  "cannot rotate a linear buffer by %d degrees.",
					  90 * (ffs(state->rotation) - 1));

	/* Half a turn undoes both reflections. */
	if (vckms_shows_one_of(state, rules->unrotated_formats) &&
	    state->rotation != DRM_MODE_ROTATE_0 &&
	    state->rotation != (DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_MASK))
		return vckms_plane_refuse(state, "unrotated_formats", -EINVAL,
					  "cannot rotate or reflect a buffer in %p4cc.", fourcc);
	return 0;
}

/* Returns the part of a source that is odd although @parts want it even, or NULL. */
static const char *vckms_odd_part(const struct vckms_picture *picture, u8 parts)
{
	const struct drm_format_info *info = picture->format;

	if (parts & VCKMS_EVEN_YCBCR_X && info->is_yuv && picture->src_x % 2)
		return "x for YCbCr";
	if (parts & VCKMS_EVEN_YCBCR_WIDTH && info->is_yuv && picture->src_w % 2)
		return "width for YCbCr";
	if (parts & VCKMS_EVEN_420_HEIGHT && info->vsub > 1 && picture->src_h % 2)
		return "height for 4:2:0";
	if (parts & VCKMS_EVEN_SHRUNK_WIDTH && picture->src_w > picture->dst_w && picture->src_w % 2)
		return "width to shrink it";
	return NULL;
}

static int vckms_plane_check_source(const struct drm_plane_state *state,
				    const struct vckms_picture *picture)
{
	const struct vckms_plane_rules *rules = &vckms_caps_of(state)->rules;
	const struct drm_format_info *info = picture->format;
	u8 columns = info->num_planes > 1 ? VCKMS_CHROMA_PLANAR_COLUMNS :
					    VCKMS_CHROMA_PACKED_COLUMNS;
	u32 hsub = rules->whole_chroma & columns ? info->hsub : 1;
	u32 vsub = rules->whole_chroma & VCKMS_CHROMA_ROWS ? info->vsub : 1;
	const char *odd = vckms_odd_part(picture, rules->even_source);
	struct vckms_size min = rules->min_source;

	if (picture->src_x % hsub || picture->src_w % hsub ||
	    picture->src_y % vsub || picture->src_h % vsub)
		return vckms_plane_refuse(state, "whole_chroma", -EINVAL,
					  "shows %ux%u at %u,%u of a buffer in %p4cc, but must show whole chroma blocks of %ux%u.",
					  picture->src_w, picture->src_h, picture->src_x,
					  picture->src_y, &info->format, hsub, vsub);

	if (odd)
		return vckms_plane_refuse(state, "even_source", -EINVAL,
					  "shows %ux%u at %u,%u of its buffer, but needs an even %s.",
					  picture->src_w, picture->src_h, picture->src_x,
					  picture->src_y, odd);

	if (rules->max_row_bytes && picture->src_w * info->cpp[0] > rules->max_row_bytes)
		return vckms_plane_refuse(state, "max_row_bytes", -EINVAL,
					  "has a source %u wide, but in %p4cc it can be at most %u wide.",
					  picture->src_w, &info->format,
					  rules->max_row_bytes / info->cpp[0]);

	if (rules->min_row_bytes)
		min.width = max_t(u16, min.width, rules->min_row_bytes / (info->cpp[0] ?: 1));
	return vckms_size_check(picture, "a source", picture->src_w, picture->src_h, min,
				picture->src_w < min.width && min.width > rules->min_source.width ?
				"min_row_bytes" : "min_source", rules->max_source, "max_source");
}

/*
 * Returns the first operation at work that hardware folds into the plane's input LUT, or NULL.
 * Those are all but the matrices, up to the second matrix.
 */
static struct drm_colorop *vckms_input_lut_user(const struct drm_plane_state *state)
{
	unsigned int matrices = 0;

	for (struct drm_colorop *op = state->color_pipeline; op && matrices < 2; op = op->next) {
		const struct drm_colorop_state *op_state =
			drm_atomic_get_new_colorop_state(state->state, op) ?: op->state;

		if (op->type == DRM_COLOROP_CTM_3X4)
			matrices++;
		else if (!(op->bypass_property && op_state->bypass) &&
			 (op->type != DRM_COLOROP_MULTIPLIER || op_state->multiplier != BIT_ULL(32)))
			return op;
	}
	return NULL;
}

static int vckms_plane_check_color(const struct drm_plane_state *state,
				   const struct drm_crtc_state *crtc_state)
{
	static const u32 half_floats[] = {
		DRM_FORMAT_XRGB16161616F, DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ARGB16161616F,
		DRM_FORMAT_ABGR16161616F, 0
	};
	const struct drm_format_info *info = state->fb->format;
	struct drm_colorop *op = NULL;

	if (vckms_caps_of(state)->rules.float_skips_input_lut && vckms_shows_one_of(state, half_floats))
		op = vckms_input_lut_user(state);
	if (op)
		return vckms_plane_refuse(state, "float_skips_input_lut", -EINVAL,
					  "cannot put half floats through colorop %u; bypass that, or select a pipeline without it.",
					  op->base.id);

	if (to_vckms_crtc(state->crtc)->caps.rules.background_excludes_alpha &&
	    vckms_background(crtc_state) & GENMASK_ULL(47, 0) &&
	    (info->has_alpha || vckms_plane_alpha(state) != DRM_BLEND_ALPHA_OPAQUE))
		return vckms_plane_refuse(state, "background_excludes_alpha", -EINVAL,
					  "cannot have alpha, of its own or in its format, while the BACKGROUND_COLOR of CRTC %u is not black.",
					  state->crtc->base.id);
	return 0;
}

/* Checks the rules for a plane that the hardware really reads. */
static int vckms_plane_check_shown(struct vckms_plane_state *own)
{
	const struct drm_plane_state *state = &own->base;
	const struct vckms_plane_caps *caps = vckms_caps_of(state);
	struct vckms_picture picture = vckms_plane_picture(state, caps->rules.clips);
	const struct drm_format_info *info = picture.format;
	struct vckms_size max = {};
	int ret;

	ret = vckms_plane_check_format(state) ?: vckms_plane_check_source(state, &picture);
	if (ret)
		return ret;

	if (drm_rotation_90_or_270(state->rotation))
		swap(picture.src_w, picture.src_h);
	ret = vckms_scaler_count(&picture, &caps->scale,
				 &to_vckms_crtc(state->crtc)->caps.rules.scaler);
	if (ret < 0)
		return ret;
	if (ret > 1 && !to_vckms_plane(state->plane)->partner)
		return vckms_plane_refuse(state, "partner", -EINVAL,
					  "is too wide for one scaler, and has no second layer to split it with.");

	own->needs.shown = true;
	own->needs.scalers = ret;
	own->needs.shrinks_vertically = picture.src_h > picture.dst_h;

	/* Each half of a split plane has a line buffer of its own. */
	if (info->hsub > 1)
		max.width = info->num_planes > 1 ? caps->rules.max_planar_width :
						   caps->rules.max_packed_width;
	return vckms_size_check(&picture, "a YCbCr source", picture.src_w, picture.src_h,
				(struct vckms_size) {}, NULL, max,
				info->num_planes > 1 ? "max_planar_width" : "max_packed_width");
}

int vckms_plane_atomic_check(struct drm_plane *plane, struct drm_atomic_commit *state)
{
	struct drm_plane_state *new = drm_atomic_get_new_plane_state(state, plane);
	const struct vckms_plane_rules *rules = &vckms_caps_of(new)->rules;
	struct vckms_plane_state *own = to_vckms_plane_state(new);
	struct drm_crtc_state *crtc_state;
	int ret;

	new->visible = false;
	own->needs = (struct vckms_plane_needs) {};
	if (!new->crtc)
		return 0;

	crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);
	vckms_color_check_plane(state, own);
	ret = vckms_plane_check_place(new, crtc_state);
	if (ret)
		return ret;
	if (!new->crtc_w || !new->crtc_h)
		return rules->cursor.widths ? vckms_plane_check_cursor(new) : 0;

	/* The helper is there to clip the plane; the ratios that it compares are rounded. */
	ret = vckms_plane_check_ratio(new) ?:
	      drm_atomic_helper_check_plane_state(new, crtc_state, 0, INT_MAX, true, true) ?:
	      vckms_plane_check_cursor(new);
	if (!ret && (rules->clips ? new->visible : crtc_state->active) &&
	    vckms_plane_alpha(new) >= rules->min_alpha)
		ret = vckms_plane_check_color(new, crtc_state) ?: vckms_plane_check_shown(own);
	if (ret)
		return ret;

	vckms_plane_note_load(own, crtc_state);
	ret = vckms_buffer_try_imports(new->fb);
	return ret ? vckms_refuse_buffer(new->fb, ret, "plane", plane->base.id) : 0;
}
