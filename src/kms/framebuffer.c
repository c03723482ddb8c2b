// SPDX-License-Identifier: GPL-2.0
/* ADDFB2 and dumb buffers are checked here against the memory layouts that a device takes. */

#include <drm/drm_dumb_buffers.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_shmem_helper.h>

#include "composer/buffer.h"
#include "kms.h"

static int vckms_check_last_row(struct drm_device *drm, struct drm_file *file,
				const struct drm_format_info *info,
				const struct drm_mode_fb_cmd2 *cmd, int plane)
{
	struct drm_gem_object *object = drm_gem_object_lookup(file, cmd->handles[plane]);
	u32 rows = drm_format_info_plane_height(info, cmd->height, plane);
	u64 needed = cmd->offsets[plane] + (u64)cmd->pitches[plane] * rows;
	size_t size;

	/* vckms_buffer_create() refuses an unknown handle. */
	if (!object)
		return 0;
	size = object->size;
	drm_gem_object_put(object);

	if (size < needed)
		return vckms_forbid(drm, "whole_last_row", -EINVAL,
				    "Memory plane %d of the framebuffer needs %llu bytes with the padding of its last row, but its buffer has %zu.",
				    plane, needed, size);
	return 0;
}

static int vckms_check_memory_plane(struct drm_device *drm, const struct drm_mode_fb_cmd2 *cmd,
				    int plane)
{
	const struct vckms_buffer_rules *rules = &to_vckms_device(drm)->rules.buffer;

	/* A device that is not strict keeps this rule, for the padding of its dumb buffers. */
	if (to_vckms_device(drm)->strict && rules->pitch_alignment &&
	    cmd->pitches[plane] % rules->pitch_alignment)
		return vckms_forbid(drm, "pitch_alignment", -EINVAL,
				    "Memory plane %d of the framebuffer has a pitch of %u bytes, which must be a multiple of %u.",
				    plane, cmd->pitches[plane], rules->pitch_alignment);

	if (rules->offset_alignment && cmd->offsets[plane] % rules->offset_alignment)
		return vckms_forbid(drm, "offset_alignment", -EINVAL,
				    "Memory plane %d of the framebuffer has an offset of %u bytes, which must be a multiple of %u.",
				    plane, cmd->offsets[plane], rules->offset_alignment);

	if (rules->one_object && cmd->handles[plane] != cmd->handles[0])
		return vckms_forbid(drm, "one_object", -EINVAL,
				    "Memory plane %d of the framebuffer must have the same handle as memory plane 0.",
				    plane);
	return 0;
}

static int vckms_check_layout(struct drm_device *drm, struct drm_file *file,
			      const struct drm_format_info *info, const struct drm_mode_fb_cmd2 *cmd)
{
	const struct vckms_buffer_rules *rules = &to_vckms_device(drm)->rules.buffer;
	int ret = 0;

	if (rules->starts_at_zero && cmd->offsets[0])
		return vckms_forbid(drm, "starts_at_zero", -EINVAL,
				    "Memory plane 0 of the framebuffer must have an offset of 0, not %u.",
				    cmd->offsets[0]);

	if (rules->whole_chroma && (cmd->width % info->hsub || cmd->height % info->vsub))
		return vckms_forbid(drm, "whole_chroma", -EINVAL,
				    "A framebuffer in %p4cc must be a multiple of %ux%u pixels, not %ux%u.",
				    &info->format, info->hsub, info->vsub, cmd->width, cmd->height);

	if (rules->equal_chroma_pitches && info->num_planes == 3 &&
	    cmd->pitches[1] != cmd->pitches[2])
		return vckms_forbid(drm, "equal_chroma_pitches", -EINVAL,
				    "The two chroma planes of the framebuffer must have one pitch, not %u and %u bytes.",
				    cmd->pitches[1], cmd->pitches[2]);

	for (int i = 0; !ret && i < info->num_planes; i++) {
		ret = vckms_check_memory_plane(drm, cmd, i);
		if (!ret && rules->whole_last_row)
			ret = vckms_check_last_row(drm, file, info, cmd, i);
	}
	return ret;
}

/* Tells whether anything takes @fourcc, either linear or with @modifier. */
bool vckms_framebuffer_takes(struct drm_device *drm, u32 fourcc, u64 modifier)
{
	return drm_any_plane_has_format(drm, fourcc, modifier) ||
	       drm_any_plane_has_format(drm, fourcc, DRM_FORMAT_MOD_LINEAR) ||
	       vckms_writeback_has_format(drm, fourcc);
}

struct drm_framebuffer *vckms_framebuffer_create(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd)
{
	int ret;

	if (cmd->modifier[0] != DRM_FORMAT_MOD_LINEAR)
		return vckms_afbc_create(drm, file, info, cmd);

	if (!vckms_framebuffer_takes(drm, info->format, DRM_FORMAT_MOD_LINEAR))
		ret = vckms_refuse(drm, -EINVAL,
				   "No plane or writeback connector takes a framebuffer in %p4cc that is linear.",
				   &info->format);
	else
		ret = vckms_check_layout(drm, file, info, cmd);
	return ret ? ERR_PTR(ret) : vckms_buffer_create(drm, file, info, cmd, 0);
}

/* Pads the rows so that ADDFB2 takes the buffer, as real drivers do. */
int vckms_dumb_create(struct drm_file *file, struct drm_device *drm,
		      struct drm_mode_create_dumb *args)
{
	const struct vckms_buffer_rules *rules = &to_vckms_device(drm)->rules.buffer;
	struct drm_gem_shmem_object *shmem;
	int ret;

	ret = drm_mode_size_dumb(drm, args, vckms_dumb_alignment(rules, args->bpp), 0);
	if (ret)
		return ret;

	shmem = drm_gem_shmem_create(drm, args->size);
	if (IS_ERR(shmem))
		return PTR_ERR(shmem);
	ret = drm_gem_handle_create(file, &shmem->base, &args->handle);
	drm_gem_object_put(&shmem->base);
	return ret;
}
