// SPDX-License-Identifier: GPL-2.0
/* Buffers of other devices that are refused on demand: at their import, or as a framebuffer. */

#include <drm/drm_gem.h>

#include "inject.h"

struct drm_gem_object *vckms_failures_import(struct drm_device *drm, struct dma_buf *dma_buf)
{
	struct drm_gem_object *object = vckms_import(drm, dma_buf);
	int error;

	if (IS_ERR(object) || !drm_gem_is_imported(object))
		return object;
	error = vckms_failures_take_error(drm, VCKMS_FAIL_IMPORT);
	if (!error)
		return object;
	drm_gem_object_put(object);
	return ERR_PTR(vckms_injected(drm, error,
				      "This valid import of another device's buffer failed because import-error was injected."));
}

struct drm_framebuffer *vckms_failures_create_fb(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd)
{
	int error = vckms_names_import(file, info, cmd) ?
		    vckms_failures_take_error(drm, VCKMS_FAIL_IMPORTED_FB) : 0;

	if (error)
		return ERR_PTR(vckms_injected(drm, error,
					      "This framebuffer of another device's buffer was refused because imported-fb-error was injected."));
	return vckms_import_create_fb(drm, file, info, cmd);
}
