// SPDX-License-Identifier: GPL-2.0
/* A frame holds all that a CRTC shows. It is the only state that the composer reads. */

#include <linux/slab.h>

#include "buffer.h"
#include "pool.h"
#include "frame.h"
#include "program.h"

static void vckms_frame_release(struct kref *ref)
{
	struct vckms_frame *frame = container_of(ref, struct vckms_frame, ref);

	for (unsigned int i = 0; i < frame->n_planes; i++) {
		if (frame->planes[i].fb)
			vckms_buffer_put(frame->planes[i].fb);
		vckms_shared_program_put(frame->planes[i].program);
	}
	vckms_shared_program_put(frame->crtc.program);
	vckms_pool_put(frame->crtc.pool);
	kfree(frame->layers);
	kfree(frame);
}

static void vckms_frame_release_work(struct work_struct *work)
{
	vckms_frame_release(&container_of(work, struct vckms_frame, release)->ref);
}

struct vckms_frame *vckms_frame_create(unsigned int n_planes)
{
	struct vckms_frame *frame = kzalloc_flex(*frame, planes, n_planes);

	if (!frame)
		return NULL;

	frame->layers = kmalloc_objs(*frame->layers, n_planes);
	if (!frame->layers) {
		kfree(frame);
		return NULL;
	}
	frame->n_planes = n_planes;
	kref_init(&frame->ref);
	INIT_WORK(&frame->release, vckms_frame_release_work);
	return frame;
}

/* Sets the CRTC's part, at most once for a frame, and takes references of its own. */
void vckms_frame_set_crtc(struct vckms_frame *frame, const struct vckms_frame_crtc *crtc)
{
	WARN_ON_ONCE(frame->crtc.pool);
	frame->crtc = *crtc;
	vckms_shared_program_get(crtc->program);
	vckms_pool_get(crtc->pool);
}

/* Sets a plane's part, at most once for a frame, and takes references of its own. */
void vckms_frame_set_plane(struct vckms_frame *frame, unsigned int index,
			   const struct vckms_frame_plane *plane)
{
	WARN_ON_ONCE(frame->known & BIT(index));
	frame->known |= BIT(index);
	if (!plane->fb)
		return;

	frame->planes[index] = *plane;
	vckms_buffer_get(plane->fb);
	vckms_shared_program_get(plane->program);
}

/*
 * Takes what the commit did not set from @previous, and makes the scene. This neither fails nor
 * sleeps. @previous is NULL after a modeset, which sets everything.
 */
void vckms_frame_complete(struct vckms_frame *frame, const struct vckms_frame *previous)
{
	struct vckms_scene *scene = &frame->scene;

	if (previous && !frame->crtc.pool)
		vckms_frame_set_crtc(frame, &previous->crtc);
	for (unsigned int i = 0; previous && i < frame->n_planes; i++)
		if (!(frame->known & BIT(i)))
			vckms_frame_set_plane(frame, i, &previous->planes[i]);

	scene->width = frame->crtc.width;
	scene->height = frame->crtc.height;
	memcpy(scene->background, frame->crtc.background, sizeof(scene->background));
	scene->program = frame->crtc.program->compiled;
	scene->layers = frame->layers;
	scene->sharpness = frame->crtc.sharpness;

	for (unsigned int i = 0; i < frame->n_planes; i++) {
		const struct vckms_frame_plane *plane = &frame->planes[i];
		unsigned int below = 0;

		if (!plane->fb)
			continue;
		for (unsigned int j = 0; j < frame->n_planes; j++)
			below += frame->planes[j].fb &&
				 frame->planes[j].zpos < plane->zpos + (j < i);
		frame->layers[below] = plane->layer;
		frame->layer_planes[below] = i;
		scene->n_layers++;
	}
}

bool vckms_frame_has_imports(const struct vckms_frame *frame)
{
	for (unsigned int i = 0; i < frame->n_planes; i++)
		if (frame->planes[i].fb && vckms_buffer_is_imported(frame->planes[i].fb))
			return true;
	return false;
}

static void vckms_frame_end_planes(const struct vckms_frame *frame, unsigned int n)
{
	while (n--)
		if (frame->planes[n].fb)
			vckms_buffer_end_access(frame->planes[n].fb, DMA_FROM_DEVICE);
}

/* Begins the reading of the frame's buffers, which vckms_frame_end_access() ends. */
int vckms_frame_begin_access(const struct vckms_frame *frame)
{
	for (unsigned int i = 0; i < frame->n_planes; i++) {
		struct drm_framebuffer *fb = frame->planes[i].fb;
		int ret = fb ? vckms_buffer_begin_access(fb, DMA_FROM_DEVICE) : 0;

		if (ret) {
			vckms_frame_end_planes(frame, i);
			return ret;
		}
	}
	return 0;
}

void vckms_frame_end_access(const struct vckms_frame *frame)
{
	vckms_frame_end_planes(frame, frame->n_planes);
}

struct vckms_frame *vckms_frame_get(struct vckms_frame *frame)
{
	kref_get(&frame->ref);
	return frame;
}

/* Drops a reference, unless @frame is NULL. This may sleep. */
void vckms_frame_put(struct vckms_frame *frame)
{
	if (frame)
		kref_put(&frame->ref, vckms_frame_release);
}

/*
 * Drops a reference, unless @frame is NULL, and leaves the freeing to @queue. Code that fences
 * wait on must use this: freeing a buffer takes its reservation lock, whose holder is allowed to
 * wait for those fences.
 */
void vckms_frame_put_later(struct vckms_frame *frame, struct workqueue_struct *queue)
{
	if (frame && refcount_dec_and_test(&frame->ref.refcount))
		queue_work(queue, &frame->release);
}
