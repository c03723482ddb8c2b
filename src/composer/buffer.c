// SPDX-License-Identifier: GPL-2.0
/* This file makes framebuffers, and maps them as memory that the CPU reads and writes. */

#include <linux/cleanup.h>
#include <linux/dma-buf.h>
#include <linux/iosys-map.h>
#include <linux/module.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_modeset_helper.h>
#include <drm/drm_print.h>

#include "buffer.h"

/**
 * struct vckms_buffer - a framebuffer and its kernel mapping
 * @base: the framebuffer
 * @lock: guards the making and the release of @map
 * @users: how many frames and writeback jobs use @map, which is valid while there are any
 * @map: the whole buffer object of each memory plane
 */
struct vckms_buffer {
	struct drm_framebuffer base;
	struct mutex lock;
	refcount_t users;
	struct iosys_map map[DRM_FORMAT_MAX_PLANES];
};

#define to_vckms_buffer(fb) container_of(fb, struct vckms_buffer, base)

static void vckms_buffer_destroy(struct drm_framebuffer *fb)
{
	struct vckms_buffer *buffer = to_vckms_buffer(fb);

	drm_WARN_ON(fb->dev, refcount_read(&buffer->users));
	mutex_destroy(&buffer->lock);
	drm_gem_fb_destroy(fb);
}

static const struct drm_framebuffer_funcs vckms_buffer_funcs = {
	.destroy = vckms_buffer_destroy,
	.create_handle = drm_gem_fb_create_handle,
};

/* The core lets a row end inside a block of pixels; the readers load whole blocks. */
u64 vckms_buffer_row_bytes(const struct drm_format_info *info, u32 width, int plane)
{
	u32 block = max(drm_format_info_block_width(info, plane),
			info->num_planes == 1 ? info->hsub : 1U);
	u32 samples = drm_format_info_plane_width(info, width, plane);

	return drm_format_info_min_pitch(info, plane, roundup(samples, block));
}

static bool vckms_buffer_fits(const struct drm_framebuffer *fb, int plane, size_t size)
{
	u32 height = drm_format_info_plane_height(fb->format, fb->height, plane);
	u64 row = vckms_buffer_row_bytes(fb->format, fb->width, plane);

	return row <= fb->pitches[plane] &&
	       fb->offsets[plane] + (u64)fb->pitches[plane] * (height - 1) + row <= size;
}

/* Looks up the buffer objects. Their references stay in @fb, even if this fails. */
static int vckms_buffer_look_up(struct drm_framebuffer *fb, struct drm_file *file,
				const u32 *handles, u64 afbc_size)
{
	for (int i = 0; i < fb->format->num_planes; i++) {
		fb->obj[i] = drm_gem_object_lookup(file, handles[i]);
		if (!fb->obj[i])
			return -ENOENT;
		if (fb->modifier ? fb->obj[i]->size < afbc_size :
				   !vckms_buffer_fits(fb, i, fb->obj[i]->size))
			return -EINVAL;
	}
	return 0;
}

/**
 * vckms_buffer_create - make a framebuffer
 * @drm: the device
 * @file: holds the handles
 * @info: a linear format that src/pixel/ knows, or one in AFBC
 * @cmd: the client's request
 * @afbc_size: for AFBC, the bytes that the buffer object must have
 *
 * drm_gem_fb_init_with_funcs() would refuse a format that only writeback takes.
 *
 * Return: the framebuffer; or an ERR_PTR() of -ENOENT for an unknown handle, -EINVAL
 * if a buffer object is too small, or -ENOMEM.
 */
struct drm_framebuffer *vckms_buffer_create(struct drm_device *drm, struct drm_file *file,
					    const struct drm_format_info *info,
					    const struct drm_mode_fb_cmd2 *cmd, u64 afbc_size)
{
	struct vckms_buffer *buffer;
	int ret;

	buffer = kzalloc_obj(*buffer);
	if (!buffer)
		return ERR_PTR(-ENOMEM);
	mutex_init(&buffer->lock);

	drm_helper_mode_fill_fb_struct(drm, &buffer->base, info, cmd);
	ret = vckms_buffer_look_up(&buffer->base, file, cmd->handles, afbc_size) ?:
	      drm_framebuffer_init(drm, &buffer->base, &vckms_buffer_funcs);
	if (ret) {
		for (int i = 0; i < info->num_planes; i++)
			drm_gem_object_put(buffer->base.obj[i]);
		kfree(buffer);
		return ERR_PTR(ret);
	}
	return &buffer->base;
}

static int vckms_buffer_use_map(struct vckms_buffer *buffer)
{
	int ret;

	guard(mutex)(&buffer->lock);

	if (refcount_inc_not_zero(&buffer->users))
		return 0;
	ret = drm_gem_fb_vmap(&buffer->base, buffer->map, NULL);
	if (!ret)
		refcount_set(&buffer->users, 1);
	return ret;
}

/**
 * vckms_buffer_map - describe a framebuffer to src/pixel/
 * @fb: a framebuffer
 * @image: valid until vckms_buffer_unmap(), before which the caller must keep @fb
 *
 * Return: 0, -EOPNOTSUPP for a buffer in I/O memory, or another error.
 */
int vckms_buffer_map(struct drm_framebuffer *fb, struct vckms_image *image)
{
	struct vckms_buffer *buffer = to_vckms_buffer(fb);
	int ret = vckms_buffer_use_map(buffer);

	if (ret)
		return ret;

	*image = (struct vckms_image) {
		.format = vckms_format_find(fb->format->format),
		.width = fb->width,
		.height = fb->height,
	};
	if (fb->modifier)
		vckms_image_set_afbc(image, fb->format->format, fb->modifier);
	for (int i = 0; i < fb->format->num_planes; i++) {
		if (buffer->map[i].is_iomem) {
			vckms_buffer_unmap(fb);
			return -EOPNOTSUPP;
		}
		image->data[i] = buffer->map[i].vaddr + fb->offsets[i];
		image->pitch[i] = fb->pitches[i];
	}
	return 0;
}

/* Ends a use of the mapping. This may sleep on the buffer's reservation lock. */
void vckms_buffer_unmap(struct drm_framebuffer *fb)
{
	struct vckms_buffer *buffer = to_vckms_buffer(fb);

	guard(mutex)(&buffer->lock);

	if (refcount_dec_and_test(&buffer->users))
		drm_gem_fb_vunmap(fb, buffer->map);
}

/* Takes a reference to a mapped framebuffer and to its mapping, without sleeping. */
void vckms_buffer_get(struct drm_framebuffer *fb)
{
	drm_framebuffer_get(fb);
	refcount_inc(&to_vckms_buffer(fb)->users);
}

void vckms_buffer_put(struct drm_framebuffer *fb)
{
	vckms_buffer_unmap(fb);
	drm_framebuffer_put(fb);
}

static struct dma_buf *vckms_buffer_import(struct drm_framebuffer *fb, int plane)
{
	struct drm_gem_object *object = fb->obj[plane];

	return drm_gem_is_imported(object) ? object->import_attach->dmabuf : NULL;
}

bool vckms_buffer_is_imported(struct drm_framebuffer *fb)
{
	for (int i = 0; i < fb->format->num_planes; i++)
		if (vckms_buffer_import(fb, i))
			return true;
	return false;
}

/* Whether an exporter can give system memory shows only by asking it, and TEST_ONLY must tell. */
int vckms_buffer_try_imports(struct drm_framebuffer *fb)
{
	struct vckms_image image;
	int ret;

	if (!vckms_buffer_is_imported(fb))
		return 0;
	ret = vckms_buffer_map(fb, &image);
	if (!ret)
		vckms_buffer_unmap(fb);
	return ret;
}

static void vckms_buffer_end_planes(struct drm_framebuffer *fb, int planes,
				    enum dma_data_direction direction)
{
	while (planes--) {
		struct dma_buf *import = vckms_buffer_import(fb, planes);

		if (import)
			dma_buf_end_cpu_access(import, direction);
	}
}

/**
 * vckms_buffer_begin_access - have the exporters make a framebuffer coherent
 * @fb: the framebuffer
 * @direction: DMA_FROM_DEVICE to read it, DMA_TO_DEVICE to write it
 *
 * This is drm_gem_fb_begin_cpu_access() without its endless wait for implicit
 * fences. The commit has waited for those that concern it. Later ones can
 * depend on the very frame being composed: a client may attach the writeback
 * fence to its buffer, or queue rendering behind the next flip. This relies on
 * dma_buf_begin_cpu_access() doing nothing but that wait and the exporter's hook.
 *
 * Return: 0 or the exporter's error.
 */
int vckms_buffer_begin_access(struct drm_framebuffer *fb, enum dma_data_direction direction)
{
	for (int i = 0; i < fb->format->num_planes; i++) {
		struct dma_buf *import = vckms_buffer_import(fb, i);
		int ret;

		if (!import || !import->ops->begin_cpu_access)
			continue;
		ret = import->ops->begin_cpu_access(import, direction);
		if (ret) {
			vckms_buffer_end_planes(fb, i, direction);
			return ret;
		}
	}
	return 0;
}

void vckms_buffer_end_access(struct drm_framebuffer *fb, enum dma_data_direction direction)
{
	vckms_buffer_end_planes(fb, fb->format->num_planes, direction);
}

MODULE_IMPORT_NS("DMA_BUF");
