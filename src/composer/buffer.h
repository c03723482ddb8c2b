/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_BUFFER_H
#define VCKMS_BUFFER_H

#include <linux/dma-direction.h>

#include "pixel/pixel.h"

struct drm_device;
struct drm_file;
struct drm_format_info;
struct drm_framebuffer;
struct drm_mode_fb_cmd2;

u64 vckms_buffer_row_bytes(const struct drm_format_info *info, u32 width, int plane);
struct drm_framebuffer *vckms_buffer_create(struct drm_device *drm, struct drm_file *file,
					    const struct drm_format_info *info,
					    const struct drm_mode_fb_cmd2 *cmd, u64 afbc_size);
int vckms_buffer_map(struct drm_framebuffer *fb, struct vckms_image *image);
void vckms_buffer_unmap(struct drm_framebuffer *fb);
void vckms_buffer_get(struct drm_framebuffer *fb);
void vckms_buffer_put(struct drm_framebuffer *fb);
bool vckms_buffer_is_imported(struct drm_framebuffer *fb);
int vckms_buffer_try_imports(struct drm_framebuffer *fb);
int vckms_buffer_begin_access(struct drm_framebuffer *fb, enum dma_data_direction direction);
void vckms_buffer_end_access(struct drm_framebuffer *fb, enum dma_data_direction direction);

#endif
