// SPDX-License-Identifier: GPL-2.0
/* Framebuffers in AFBC are checked here as the drivers of their decoders check them. */

#include <drm/drm_blend.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "composer/buffer.h"
#include "config/afbc.h"
#include "kms.h"

#define VCKMS_AFBC_PIXELS_PER_HEADER_BYTE	16
/* The core's helper starts the bodies at a multiple of this. */
#define VCKMS_AFBC_CORE_ALIGNMENT		64
#define VCKMS_AFBC_TILED_ALIGNMENT		4096

/* Returns the decoder of the first plane that takes the framebuffer, or an ERR_PTR(). */
static const struct vckms_afbc_kind *vckms_afbc_find(struct drm_device *drm,
						     const struct drm_mode_fb_cmd2 *cmd)
{
	struct drm_plane *plane;
	bool any = false;

	drm_for_each_plane(plane, drm) {
		if (vckms_plane_takes(plane, cmd->pixel_format, cmd->modifier[0]))
			return &vckms_afbc_kinds[to_vckms_plane(plane)->caps.afbc];
		any |= to_vckms_plane(plane)->caps.afbc != VCKMS_AFBC_NONE;
	}
	if (any)
		return ERR_PTR(vckms_refuse(drm, -EINVAL,
					    "No plane takes a framebuffer in %p4cc with the modifier %#llx; see IN_FORMATS.",
					    &cmd->pixel_format, cmd->modifier[0]));
	return ERR_PTR(vckms_refuse(drm, -EINVAL,
				    "A framebuffer must be linear, and cannot have the modifier %#llx.",
				    cmd->modifier[0]));
}

/* Returns the bytes that @object must have. The core's helper leaves out the offset. */
static u64 vckms_afbc_size(struct drm_gem_object *object, const struct vckms_afbc_kind *kind,
			   const struct drm_format_info *info, const struct drm_mode_fb_cmd2 *cmd)
{
	struct drm_afbc_framebuffer afbc = { .base.obj = { object } };
	u32 headers;
	u64 size;

	/* With a modifier that a plane takes, the helper can only find the object too small. */
	drm_gem_fb_afbc_init(object->dev, info, cmd, &afbc);
	size = afbc.afbc_size;
	headers = afbc.aligned_width * afbc.aligned_height / VCKMS_AFBC_PIXELS_PER_HEADER_BYTE;
	if (kind->alignment)
		size += ALIGN(headers, kind->alignment) - ALIGN(headers, VCKMS_AFBC_CORE_ALIGNMENT);
	if (kind->holds_rows)
		size = max(size, (u64)cmd->pitches[0] * (cmd->height - 1) +
				 drm_format_info_min_pitch(info, 0, cmd->width));
	return cmd->offsets[0] + size;
}

/* Makes a framebuffer that has any modifier but the linear one. */
struct drm_framebuffer *vckms_afbc_create(struct drm_device *drm, struct drm_file *file,
					  const struct drm_format_info *info,
					  const struct drm_mode_fb_cmd2 *cmd)
{
	const struct vckms_afbc_kind *kind = vckms_afbc_find(drm, cmd);
	struct drm_gem_object *object;
	u32 alignment;
	size_t size;
	u64 needed;

	if (IS_ERR(kind))
		return ERR_CAST(kind);

	alignment = cmd->modifier[0] & AFBC_FORMAT_MOD_TILED ? VCKMS_AFBC_TILED_ALIGNMENT :
							       kind->alignment;
	if (alignment && cmd->offsets[0] % alignment && to_vckms_device(drm)->strict)
		return ERR_PTR(vckms_forbid(drm, "afbc", -EINVAL,
					    "The AFBC headers of the framebuffer have an offset of %u bytes, which must be a multiple of %u.",
					    cmd->offsets[0], alignment));

	object = drm_gem_object_lookup(file, cmd->handles[0]);
	if (!object)
		return ERR_PTR(-ENOENT);
	needed = vckms_afbc_size(object, kind, info, cmd);
	size = object->size;
	drm_gem_object_put(object);

	if (size < needed)
		return ERR_PTR(vckms_refuse(drm, -EINVAL,
					    "A framebuffer of %ux%u in %p4cc with the modifier %#llx needs %llu bytes for its offset, AFBC headers and bodies, but its buffer has %zu.",
					    cmd->width, cmd->height, &info->format, cmd->modifier[0],
					    needed, size));
	return vckms_buffer_create(drm, file, info, cmd, needed);
}

/* Returns the bits of a pixel, which the core does not give for the formats that need AFBC. */
static u32 vckms_afbc_bpp(const struct drm_format_info *info)
{
	return drm_format_info_bpp(info, 0) ?: info->format == DRM_FORMAT_YUV420_8BIT ? 12 : 15;
}

/* Checks the rotation of a plane whose framebuffer is in AFBC. */
int vckms_afbc_check_plane(const struct drm_plane_state *state)
{
	const struct vckms_plane_caps *caps = &to_vckms_plane(state->plane)->caps;
	const struct drm_framebuffer *fb = state->fb;
	u32 multiple = vckms_afbc_kinds[caps->afbc].turned_pitch;
	u32 pitch = div_u64((u64)fb->pitches[0] * BITS_PER_BYTE, vckms_afbc_bpp(fb->format));

	if (state->rotation & caps->rules.unusable_rotations &&
	    (fb->modifier & AFBC_FORMAT_MOD_BLOCK_SIZE_MASK) != AFBC_FORMAT_MOD_BLOCK_SIZE_16x16)
		return vckms_plane_refuse(state, "unusable_rotations", -EINVAL,
					  "can rotate AFBC by %d degrees only in superblocks of 16x16.",
					  90 * (ffs(state->rotation) - 1));

	if (multiple && pitch % multiple && to_vckms_device(fb->dev)->strict &&
	    (drm_rotation_90_or_270(state->rotation) || state->rotation & DRM_MODE_REFLECT_X))
		return vckms_plane_refuse(state, "afbc", -EINVAL,
					  "can turn or mirror AFBC only if its pitch is a multiple of %u pixels, not %u.",
					  multiple, pitch);
	return 0;
}
