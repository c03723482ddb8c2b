// SPDX-License-Identifier: GPL-2.0
/* Some hardware cannot reach the buffers of other devices, and says so sooner or later. */

#include <drm/drm_fourcc.h>
#include <drm/drm_gem.h>

#include "composer/gem.h"
#include "kms.h"

struct drm_gem_object *vckms_import(struct drm_device *drm, struct dma_buf *dma_buf)
{
	struct drm_gem_object *object = vckms_gem_import(drm, dma_buf);

	if (IS_ERR(object) || !drm_gem_is_imported(object) ||
	    to_vckms_device(drm)->rules.imports != VCKMS_IMPORTS_NONE)
		return object;
	drm_gem_object_put(object);
	return ERR_PTR(vckms_forbid(drm, "imports", -EINVAL,
				    "The device cannot import another device's buffer; copy the pixels into one of its own."));
}

/* Returns whether a new framebuffer would show a buffer of another device. */
bool vckms_names_import(struct drm_file *file, const struct drm_format_info *info,
			const struct drm_mode_fb_cmd2 *cmd)
{
	bool imported = false;

	for (int i = 0; i < info->num_planes; i++) {
		struct drm_gem_object *object = drm_gem_object_lookup(file, cmd->handles[i]);

		imported |= object && drm_gem_is_imported(object);
		drm_gem_object_put(object);
	}
	return imported;
}

struct drm_framebuffer *vckms_import_create_fb(struct drm_device *drm, struct drm_file *file,
					       const struct drm_format_info *info,
					       const struct drm_mode_fb_cmd2 *cmd)
{
	if (to_vckms_device(drm)->rules.imports == VCKMS_IMPORTS_NO_FRAMEBUFFER &&
	    vckms_names_import(file, info, cmd))
		return ERR_PTR(vckms_forbid(drm, "imports", -EINVAL,
					    "The device has imported this buffer of another device, but cannot show it; copy the pixels into one of its own."));
	return vckms_framebuffer_create(drm, file, info, cmd);
}
