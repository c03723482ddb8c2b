// SPDX-License-Identifier: GPL-2.0
/* ADDFB2 and dumb buffers: which layouts of memory a device takes. */

#include <drm/drm_dumb_buffers.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_shmem_helper.h>

#include "composer/buffer.h"
#include "kms.h"

struct drm_framebuffer *vckms_framebuffer_create(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd)
{
	struct drm_framebuffer *fb;
	int ret;

	if (cmd->modifier[0] != DRM_FORMAT_MOD_LINEAR)
		ret = vckms_refuse(drm, -EINVAL,
				   "A framebuffer must be linear, and cannot have the modifier %#llx.",
				   cmd->modifier[0]);
	else if (!drm_any_plane_has_format(drm, info->format, DRM_FORMAT_MOD_LINEAR) &&
		 !vckms_writeback_has_format(drm, info->format))
		ret = vckms_refuse(drm, -EINVAL,
				   "No plane or writeback connector takes a framebuffer in %p4cc.",
				   &info->format);
	else
		ret = 0;
	if (ret)
		return ERR_PTR(ret);

	fb = vckms_buffer_create(drm, file, info, cmd);
	if (fb == ERR_PTR(-ENOENT))
		vckms_refuse(drm, -ENOENT, "A handle of the framebuffer names no buffer.");
	else if (fb == ERR_PTR(-EINVAL))
		vckms_refuse(drm, -EINVAL,
			     "The pitches and buffers of the framebuffer do not hold %ux%u pixels of %p4cc in whole blocks.",
			     cmd->width, cmd->height, &info->format);
	return fb;
}
