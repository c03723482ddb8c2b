/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_CANVAS_H
#define VCKMS_CANVAS_H

#include <drm/drm_rect.h>

#include "pixel/pixel.h"

struct vckms_painter;

/**
 * struct vckms_canvas - kernel memory that receives a rectangle of a frame
 * @area: the rectangle, within the mode
 * @size: the bytes of all its pixels: red, green and blue, in 16 bits each and big-endian
 * @n_pages: how many @pages have been allocated
 * @pages: the addresses of the pages that hold those bytes
 * @n_painters: the length of @painters, and so the most workers that can share the work
 * @painters: the memory that each worker needs
 */
struct vckms_canvas {
	struct drm_rect area;
	size_t size;
	size_t n_pages;
	u8 **pages;
	unsigned int n_painters;
	struct vckms_painter *painters[] __counted_by(n_painters);
};

struct vckms_canvas *vckms_canvas_create(const struct drm_rect *area, unsigned int n_workers);
void vckms_canvas_destroy(struct vckms_canvas *canvas);

unsigned int vckms_canvas_bands(const struct vckms_canvas *canvas, u32 first_row);
void vckms_canvas_paint(struct vckms_canvas *canvas, const struct vckms_job_request *request,
			unsigned int band, unsigned int worker, void *scratch);
ssize_t vckms_canvas_read(const struct vckms_canvas *canvas, char __user *to, size_t count,
			  size_t offset);

#endif
