// SPDX-License-Identifier: GPL-2.0
/*
 * A canvas holds the pixels of a screenshot or of a recorded frame, as a PPM has them.
 *
 * It takes 6 bytes a pixel, in pages that are never mapped side by side, since mapping
 * them can cost more than composing. src/pixel/ writes only DRM formats, into one buffer. So each
 * band of rows is composed as a small scene of its own, whose layers are moved so that the band
 * lies at the origin, and is packed into the pages while it is in the CPU's cache. If the
 * scene is sharpened, the small one has a border of the neighbouring pixels, which is dropped.
 */

#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/unaligned.h>

#include <drm/drm_fourcc.h>

#include "canvas.h"

#define VCKMS_CANVAS_BAND_ROWS	16
#define VCKMS_CANVAS_PIXEL_SIZE	6
/* A canvas leaves this much memory free, so that the next allocation kills nobody either. */
#define VCKMS_CANVAS_RESERVE	(SZ_32M / PAGE_SIZE)
/* Blocks this large bypass the CPUs' caches of pages, so they count as free once they are freed. */
#define VCKMS_CANVAS_ORDER	(PAGE_ALLOC_COSTLY_ORDER + 1)
/* An allocation with these flags fails where another would call the OOM killer. */
#define VCKMS_CANVAS_GFP	(GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/**
 * struct vckms_painter - what one worker needs to compose a band
 * @layers: the frame's layers, moved
 * @memory: the band in XBGR16161616, and behind it the plan of its job
 */
struct vckms_painter {
	struct vckms_layer layers[VCKMS_MAX_OBJECTS];
	u8 memory[] __aligned(sizeof(u64));
};

static size_t vckms_canvas_band_size(const struct vckms_canvas *canvas)
{
	return (drm_rect_width(&canvas->area) + 2) * sizeof(u64) * (VCKMS_CANVAS_BAND_ROWS + 2);
}

/* Returns up to @most pages, or NULL. */
static struct folio *vckms_canvas_get_folio(size_t most)
{
	struct folio *folio = NULL;

	/*
	 * The estimate misses the pages in each CPU's cache, so at first it need cover only half of
	 * what is wanted. A small canvas is no more of a threat than any other allocation.
	 */
	if (most > SZ_1M / PAGE_SIZE && si_mem_available() < VCKMS_CANVAS_RESERVE + most / 2)
		return NULL;
	if (most >> VCKMS_CANVAS_ORDER)
		folio = folio_alloc(GFP_NOWAIT | __GFP_ACCOUNT, VCKMS_CANVAS_ORDER);
	return folio ?: folio_alloc(VCKMS_CANVAS_GFP, 0);
}

static bool vckms_canvas_allocate(struct vckms_canvas *canvas)
{
	size_t n_pages = DIV_ROUND_UP(canvas->size, PAGE_SIZE);
	size_t painter = struct_size_t(struct vckms_painter, memory,
				       vckms_canvas_band_size(canvas) + vckms_job_size());

	canvas->pages = kvmalloc_array(n_pages, sizeof(*canvas->pages), VCKMS_CANVAS_GFP);
	if (!canvas->pages)
		return false;

	while (canvas->n_pages < n_pages) {
		struct folio *folio = vckms_canvas_get_folio(n_pages - canvas->n_pages);

		if (!folio)
			return false;
		for (size_t at = 0; at < folio_size(folio); at += PAGE_SIZE)
			canvas->pages[canvas->n_pages++] = folio_address(folio) + at;
		cond_resched();
	}

	for (unsigned int i = 0; i < canvas->n_painters; i++) {
		canvas->painters[i] = kvmalloc(painter, VCKMS_CANVAS_GFP);
		if (!canvas->painters[i])
			return false;
	}
	return true;
}

/* Returns NULL if memory is short. The pixels are undefined until every band has been painted. */
struct vckms_canvas *vckms_canvas_create(const struct drm_rect *area, unsigned int n_workers)
{
	unsigned int n = umin(n_workers, DIV_ROUND_UP(drm_rect_height(area), VCKMS_CANVAS_BAND_ROWS));
	struct vckms_canvas *canvas = kzalloc_flex(*canvas, painters, n);

	if (!canvas)
		return NULL;

	canvas->n_painters = n;
	canvas->area = *area;
	canvas->size = (size_t)drm_rect_width(area) * drm_rect_height(area) * VCKMS_CANVAS_PIXEL_SIZE;
	if (!vckms_canvas_allocate(canvas)) {
		vckms_canvas_destroy(canvas);
		return NULL;
	}
	return canvas;
}

/* @canvas may be NULL. */
void vckms_canvas_destroy(struct vckms_canvas *canvas)
{
	if (!canvas)
		return;

	while (canvas->n_pages) {
		struct folio *folio = virt_to_folio(canvas->pages[canvas->n_pages - 1]);

		canvas->n_pages -= folio_nr_pages(folio);
		folio_put(folio);
	}
	for (unsigned int i = 0; i < canvas->n_painters; i++)
		kvfree(canvas->painters[i]);
	kvfree(canvas->pages);
	kfree(canvas);
}

/* Returns how many bands cover the canvas from the frame's @first_row down. */
unsigned int vckms_canvas_bands(const struct vckms_canvas *canvas, u32 first_row)
{
	const struct drm_rect *area = &canvas->area;

	return DIV_ROUND_UP(area->y2 - clamp_t(int, first_row, area->y1, area->y2),
			    VCKMS_CANVAS_BAND_ROWS);
}

/* Packs @n pixels of XBGR16161616 in place, and copies them to the canvas from pixel @first on. */
static void vckms_canvas_store(struct vckms_canvas *canvas, size_t first, u8 *pixels, size_t n)
{
	const u64 low_bytes = 0x00ff00ff00ff00ffULL;
	size_t offset = first * VCKMS_CANVAS_PIXEL_SIZE, part;

	for (size_t i = 0; i < n; i++) {
		u64 pixel = get_unaligned_le64(pixels + i * sizeof(u64));

		put_unaligned_le64((pixel & low_bytes) << 8 | (pixel >> 8 & low_bytes),
				   pixels + i * VCKMS_CANVAS_PIXEL_SIZE);
	}
	for (n *= VCKMS_CANVAS_PIXEL_SIZE; n; n -= part, offset += part, pixels += part) {
		part = umin(n, PAGE_SIZE - offset_in_page(offset));
		memcpy(canvas->pages[offset / PAGE_SIZE] + offset_in_page(offset), pixels, part);
	}
}

/**
 * vckms_canvas_paint - compose one band of a canvas
 * @canvas: the canvas
 * @request: the scene, the row at which it tears, and what cancels the work
 * @band: which of the vckms_canvas_bands() to compose
 * @worker: which of the painters the caller has to itself
 * @scratch: the caller's memory for vckms_job_run()
 */
void vckms_canvas_paint(struct vckms_canvas *canvas, const struct vckms_job_request *request,
			unsigned int band, unsigned int worker, void *scratch)
{
	struct vckms_painter *painter = canvas->painters[worker];
	const struct drm_rect *area = &canvas->area;
	int top = max_t(int, request->first_row, area->y1) + band * VCKMS_CANVAS_BAND_ROWS;
	int bottom = min(top + VCKMS_CANVAS_BAND_ROWS, area->y2), width = drm_rect_width(area);
	struct vckms_scene scene = *request->scene;
	int border = !!scene.sharpness;
	struct drm_rect whole = {
		.x1 = max(area->x1 - border, 0), .x2 = min_t(int, area->x2 + border, scene.width),
		.y1 = max(top - border, 0), .y2 = min_t(int, bottom + border, scene.height),
	};
	struct vckms_image image = {
		.format = vckms_format_find(DRM_FORMAT_XBGR16161616),
		.width = drm_rect_width(&whole),
		.height = drm_rect_height(&whole),
		.data = { painter->memory },
		.pitch = { drm_rect_width(&whole) * sizeof(u64) },
	};
	struct vckms_job_request part = { .scene = &scene, .target = &image, .cancel = request->cancel };
	struct vckms_job *job;

	if (READ_ONCE(*request->cancel))
		return;

	for (unsigned int i = 0; i < scene.n_layers; i++) {
		struct vckms_layer *layer = &painter->layers[i];

		*layer = scene.layers[i];
		layer->dst_x = max_t(s64, (s64)layer->dst_x - whole.x1, S32_MIN);
		layer->dst_y = max_t(s64, (s64)layer->dst_y - whole.y1, S32_MIN);
	}
	scene.layers = painter->layers;
	scene.width = image.width;
	scene.height = image.height;

	job = vckms_job_prepare(painter->memory + vckms_canvas_band_size(canvas), &part);
	for (unsigned int i = 0; i < vckms_job_bands(job); i++)
		vckms_job_run(job, i, scratch);
	for (int y = top; y < bottom; y++)
		vckms_canvas_store(canvas, (size_t)(y - area->y1) * width,
				   painter->memory + (y - whole.y1) * image.pitch[0] +
				   (area->x1 - whole.x1) * sizeof(u64), width);
}

/* Copies bytes from @offset on to userspace. Returns how many, or -EFAULT. */
ssize_t vckms_canvas_read(const struct vckms_canvas *canvas, char __user *to, size_t count,
			  size_t offset)
{
	size_t done = 0;

	while (done < count && offset < canvas->size) {
		size_t part = min3(count - done, canvas->size - offset,
				   (size_t)(PAGE_SIZE - offset_in_page(offset)));

		if (copy_to_user(to + done, canvas->pages[offset / PAGE_SIZE] + offset_in_page(offset),
				 part))
			return done ?: -EFAULT;
		done += part;
		offset += part;
		cond_resched();
	}
	return done;
}
