/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_ACCESS_H
#define VCKMS_ACCESS_H

#include <linux/completion.h>
#include <linux/workqueue.h>

struct drm_framebuffer;
struct vckms_frame;

/**
 * struct vckms_access - CPU access to the imported buffers of one composition
 * @work: calls the exporters
 * @queue: where @work runs; no fence depends on it
 * @frame: the frame whose buffers are read; @work drops this reference
 * @target: the buffer that is written, or NULL; @work drops this reference too
 * @error: what the exporters answered, valid once @begun is complete
 * @granted: the composer has access, and has yet to end it
 * @begun: the exporters have answered
 * @released: the composer has finished with the buffers, or has given up
 * @ended: the exporters have been told so, and @work can be used again
 */
struct vckms_access {
	struct work_struct work;
	struct workqueue_struct *queue;
	struct vckms_frame *frame;
	struct drm_framebuffer *target;
	int error;
	bool granted;
	struct completion begun, released, ended;
};

void vckms_access_init(struct vckms_access *access, struct workqueue_struct *queue);
int vckms_access_begin(struct vckms_access *access, struct vckms_frame *frame,
		       struct drm_framebuffer *target, const bool *cancel);
int vckms_access_end(struct vckms_access *access, const bool *cancel);

#endif
