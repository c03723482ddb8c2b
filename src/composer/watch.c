// SPDX-License-Identifier: GPL-2.0
/*
 * A watcher composes the screen in its own thread, outside the composer's passes. So no flip,
 * vblank or CRC ever waits for it.
 *
 * In return, a client may get a buffer back while the watcher is at work. The frame's reference
 * keeps the memory, but the client may draw into it. So the watcher leaves a frame as soon as a
 * commit replaces it. The first time it starts again from the top, with a whole refresh ahead.
 * After that it goes on from where it is, so that a slow picture is finished too.
 */

#include <linux/cleanup.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>

#include <drm/drm_crtc.h>
#include <drm/drm_drv.h>

#include "canvas.h"
#include "internal.h"

/* All devices share this, since a watcher's file must not keep its device alive. */
DECLARE_WAIT_QUEUE_HEAD(vckms_watchers);

/* A stale frame is dropped only at a vblank, and the interrupt may be off. */
static struct vckms_frame *vckms_watched_frame(struct vckms_composer *composer)
{
	if (!composer->active)
		return NULL;
	if (composer->stale && (composer->event ||
				ktime_ms_delta(ktime_get(), composer->stale_since) < composer->stale_ms))
		return composer->stale;
	return composer->next;
}

static bool vckms_watch_is_current(struct vckms_composer *composer, const struct vckms_frame *frame)
{
	guard(spinlock_irq)(&composer->lock);

	return vckms_watched_frame(composer) == frame;
}

/* Paints from *@band on, to the end or until @frame has been replaced. */
static int vckms_watch_paint(struct vckms_composer *composer, struct vckms_watcher *watcher,
			     struct vckms_frame *frame, struct vckms_canvas *canvas,
			     unsigned int *band)
{
	const bool never = false;
	struct vckms_job_request request = { .scene = &frame->scene, .cancel = &never };
	int ret = vckms_frame_begin_access(frame);

	if (ret)
		return ret;
	do {
		vckms_canvas_paint(canvas, &request, (*band)++, 0, watcher->scratch);
		cond_resched();
		if (drm_dev_is_unplugged(composer->crtc->dev))
			ret = -ENODEV;
		else if (signal_pending(current))
			ret = -ERESTARTSYS;
	} while (!ret && *band < vckms_canvas_bands(canvas, 0) &&
		 vckms_watch_is_current(composer, frame));
	vckms_frame_end_access(frame);
	return ret;
}

/**
 * vckms_composer_watch - draw the screen on a canvas, now
 * @composer: the composer
 * @watcher: the caller's state
 * @target: a canvas, with the mode's size in its image; it receives the signal and the time
 *
 * Return: 0, -ENODATA if the CRTC is off, -EAGAIN if the mode has another size, -ENODEV,
 * -ERESTARTSYS, or the error of a buffer's exporter.
 */
int vckms_composer_watch(struct vckms_composer *composer, struct vckms_watcher *watcher,
			 struct vckms_target *target)
{
	unsigned int band = 0;
	int ret = 0;

	for (int turn = 0; !ret && band < vckms_canvas_bands(target->canvas, 0); turn++) {
		struct vckms_frame *frame;

		scoped_guard(spinlock_irq, &composer->lock) {
			frame = vckms_watched_frame(composer);
			if (!frame)
				return -ENODATA;
			if (frame->crtc.width != target->image.width ||
			    frame->crtc.height != target->image.height)
				return -EAGAIN;
			if (turn < 2) {
				band = 0;
				watcher->changes = composer->changes;
				target->signal = frame->crtc.signal;
				target->time = ktime_get();
			}
			composer->stats.frames += !turn;
			vckms_frame_get(frame);
		}
		ret = vckms_watch_paint(composer, watcher, frame, target->canvas, &band);
		vckms_frame_put_later(frame, composer->queues->cleanup);
	}
	return ret;
}

/* Reports EPOLLIN once a commit has changed the screen since the watcher's last picture. */
__poll_t vckms_composer_poll(struct vckms_composer *composer, const struct vckms_watcher *watcher,
			     struct file *file, struct poll_table_struct *table)
{
	poll_wait(file, &vckms_watchers, table);

	guard(spinlock_irq)(&composer->lock);
	return composer->changes == watcher->changes ? 0 : EPOLLIN | EPOLLRDNORM;
}
