// SPDX-License-Identifier: GPL-2.0
/*
 * Asks the exporters of imported buffers for CPU access, without letting a fence
 * depend on them.
 *
 * An exporter's hooks may allocate memory or take a reservation lock, and either
 * can wait for a fence that the composer is about to signal. The calls cannot move
 * to the commit: access must begin after the in-fences have signalled, and end
 * before the writeback fence does. So a separate work item makes them, and the
 * composer waits for it only for a limited time. If that runs out, the frame fails
 * and its fences signal, which lets the exporter go on.
 */

#include <drm/drm_framebuffer.h>

#include "access.h"
#include "buffer.h"
#include "frame.h"

#define VCKMS_EXPORTER_TIMEOUT	(5 * HZ)

static int vckms_access_ask(struct vckms_frame *frame, struct drm_framebuffer *target)
{
	int ret = vckms_frame_begin_access(frame);

	if (ret || !target)
		return ret;

	ret = vckms_buffer_begin_access(target, DMA_TO_DEVICE);
	if (ret)
		vckms_frame_end_access(frame);
	return ret;
}

static void vckms_access_work(struct work_struct *work)
{
	struct vckms_access *access = container_of(work, struct vckms_access, work);
	struct drm_framebuffer *target = access->target;
	struct vckms_frame *frame = access->frame;

	access->error = vckms_access_ask(frame, target);
	complete_all(&access->begun);

	if (!access->error) {
		/* A frame can take minutes, which must not count as a hung task. */
		wait_for_completion_state(&access->released, TASK_IDLE);
		if (target)
			vckms_buffer_end_access(target, DMA_TO_DEVICE);
		vckms_frame_end_access(frame);
	}

	/* Freeing could hold up the next composition. The writeback job still has its buffer. */
	if (target)
		drm_framebuffer_put(target);
	vckms_frame_put_later(frame, access->queue);
	complete_all(&access->ended);
}

void vckms_access_init(struct vckms_access *access, struct workqueue_struct *queue)
{
	access->queue = queue;
	INIT_WORK(&access->work, vckms_access_work);
	init_completion(&access->begun);
	init_completion(&access->released);
	init_completion(&access->ended);
	complete_all(&access->ended);
}

static int vckms_access_wait(struct completion *step, const bool *cancel)
{
	unsigned long deadline = jiffies + VCKMS_EXPORTER_TIMEOUT;

	while (!wait_for_completion_timeout(step, HZ / 10))
		if (READ_ONCE(*cancel) || time_after(jiffies, deadline))
			return -ETIMEDOUT;
	return 0;
}

/**
 * vckms_access_begin - make the buffers of a composition coherent for the CPU
 * @access: the composer's access state
 * @frame: the frame whose buffers will be read
 * @target: the buffer that will be written, or NULL
 * @cancel: ends the wait once it is true
 *
 * Return: 0, after which vckms_access_end() must follow; an exporter's error; or
 * -ETIMEDOUT.
 */
int vckms_access_begin(struct vckms_access *access, struct vckms_frame *frame,
		       struct drm_framebuffer *target, const bool *cancel)
{
	int ret;

	if (!vckms_frame_has_imports(frame) && !(target && vckms_buffer_is_imported(target)))
		return 0;

	/* An exporter may still be busy with a composition that gave up on it. */
	ret = vckms_access_wait(&access->ended, cancel);
	if (ret)
		return ret;

	reinit_completion(&access->begun);
	reinit_completion(&access->released);
	reinit_completion(&access->ended);
	access->frame = vckms_frame_get(frame);
	access->target = target;
	if (target)
		drm_framebuffer_get(target);
	queue_work(access->queue, &access->work);

	ret = vckms_access_wait(&access->begun, cancel) ?: access->error;
	if (ret)
		complete_all(&access->released);
	access->granted = !ret;
	return ret;
}

/* Returns 0 once devices can see what the CPU wrote, or -ETIMEDOUT. */
int vckms_access_end(struct vckms_access *access, const bool *cancel)
{
	if (!access->granted)
		return 0;

	access->granted = false;
	complete_all(&access->released);
	return vckms_access_wait(&access->ended, cancel);
}
