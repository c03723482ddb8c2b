// SPDX-License-Identifier: GPL-2.0
/* The description of a frame: the only state that the composer reads. */

#include <linux/slab.h>

#include <drm/drm_framebuffer.h>

#include "buffer.h"
#include "crew.h"
#include "frame.h"
#include "tables.h"

static void vckms_frame_release(struct kref *ref)
{
	struct vckms_frame *frame = container_of(ref, struct vckms_frame, ref);

	for (unsigned int i = 0; i < frame->n_surfaces; i++) {
		if (frame->surfaces[i].fb)
			drm_framebuffer_put(frame->surfaces[i].fb);
		vckms_tables_put(frame->surfaces[i].tables);
	}
	vckms_tables_put(frame->output.tables);
	vckms_crew_put(frame->output.crew);
	kfree(frame->layers);
	kfree(frame);
}

static void vckms_frame_release_work(struct work_struct *work)
{
	vckms_frame_release(&container_of(work, struct vckms_frame, release)->ref);
}

struct vckms_frame *vckms_frame_create(unsigned int n_planes)
{
	struct vckms_frame *frame = kzalloc_flex(*frame, surfaces, n_planes);

	if (!frame)
		return NULL;

	frame->layers = kmalloc_objs(*frame->layers, n_planes);
	if (!frame->layers) {
		kfree(frame);
		return NULL;
	}
	frame->n_surfaces = n_planes;
	kref_init(&frame->ref);
	INIT_WORK(&frame->release, vckms_frame_release_work);
	return frame;
}

/* Takes its own references. At most once for a frame. */
void vckms_frame_set_output(struct vckms_frame *frame, const struct vckms_output *output)
{
	frame->output = *output;
	vckms_tables_get(output->tables);
	vckms_crew_get(output->crew);
}

/* Takes its own references. At most once for each plane of a frame. */
void vckms_frame_set_surface(struct vckms_frame *frame, unsigned int plane,
			     const struct vckms_surface *surface)
{
	frame->known |= BIT(plane);
	if (!surface->fb)
		return;

	frame->surfaces[plane] = *surface;
	drm_framebuffer_get(surface->fb);
	vckms_tables_get(surface->tables);
}

/* Neither fails nor sleeps. @previous is NULL after a modeset, which sets everything. */
void vckms_frame_complete(struct vckms_frame *frame, const struct vckms_frame *previous)
{
	struct vckms_scene *scene = &frame->scene;

	if (previous && !frame->output.crew)
		vckms_frame_set_output(frame, &previous->output);
	for (unsigned int i = 0; previous && i < frame->n_surfaces; i++)
		if (!(frame->known & BIT(i)))
			vckms_frame_set_surface(frame, i, &previous->surfaces[i]);

	scene->width = frame->output.width;
	scene->height = frame->output.height;
	memcpy(scene->background, frame->output.background, sizeof(scene->background));
	scene->color = frame->output.tables->color;
	scene->layers = frame->layers;

	for (unsigned int i = 0; i < frame->n_surfaces; i++) {
		const struct vckms_surface *surface = &frame->surfaces[i];
		unsigned int below = 0;

		if (!surface->fb)
			continue;
		for (unsigned int j = 0; j < frame->n_surfaces; j++)
			below += frame->surfaces[j].fb &&
				 frame->surfaces[j].zpos < surface->zpos + (j < i);
		frame->layers[below] = surface->layer;
		frame->layer_planes[below] = i;
		scene->n_layers++;
	}
}

bool vckms_frame_has_imports(const struct vckms_frame *frame)
{
	for (unsigned int i = 0; i < frame->n_surfaces; i++)
		if (frame->surfaces[i].fb && vckms_buffer_is_imported(frame->surfaces[i].fb))
			return true;
	return false;
}

static void vckms_frame_end_surfaces(const struct vckms_frame *frame, unsigned int n)
{
	while (n--)
		if (frame->surfaces[n].fb)
			vckms_buffer_end_access(frame->surfaces[n].fb, DMA_FROM_DEVICE);
}

/* Brackets the reading of the frame's buffers, with vckms_frame_end_access(). */
int vckms_frame_begin_access(const struct vckms_frame *frame)
{
	for (unsigned int i = 0; i < frame->n_surfaces; i++) {
		struct drm_framebuffer *fb = frame->surfaces[i].fb;
		int ret = fb ? vckms_buffer_begin_access(fb, DMA_FROM_DEVICE) : 0;

		if (ret) {
			vckms_frame_end_surfaces(frame, i);
			return ret;
		}
	}
	return 0;
}

void vckms_frame_end_access(const struct vckms_frame *frame)
{
	vckms_frame_end_surfaces(frame, frame->n_surfaces);
}

struct vckms_frame *vckms_frame_get(struct vckms_frame *frame)
{
	kref_get(&frame->ref);
	return frame;
}

/* Takes NULL. May sleep. */
void vckms_frame_put(struct vckms_frame *frame)
{
	if (frame)
		kref_put(&frame->ref, vckms_frame_release);
}

/*
 * For code that fences wait on. Freeing a buffer takes its reservation lock,
 * whose holder is allowed to wait for those fences. Takes NULL.
 */
void vckms_frame_put_later(struct vckms_frame *frame, struct workqueue_struct *queue)
{
	if (frame && refcount_dec_and_test(&frame->ref.refcount))
		queue_work(queue, &frame->release);
}
