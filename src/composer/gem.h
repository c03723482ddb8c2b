/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_GEM_H
#define VCKMS_GEM_H

#include <linux/types.h>

struct dma_buf;
struct drm_device;
struct drm_gem_object;

struct drm_gem_object *vckms_gem_create_object(struct drm_device *drm, size_t size);
struct drm_gem_object *vckms_gem_import(struct drm_device *drm, struct dma_buf *dma_buf);

#endif
