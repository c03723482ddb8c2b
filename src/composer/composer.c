// SPDX-License-Identifier: GPL-2.0
/*
 * This file decides when frames are latched and composed.
 *
 * Vblank N latches the last frame committed, sends its flip event and, if anybody wants its
 * pixels, has it composed. Vblank N + 1 delivers its CRC, numbered N + 1 as on hardware. No flip
 * happens during a composition, so a buffer is never read once the client has been told that it
 * is free. If a CRC is owed, the vblank itself waits. During a recording, flips also wait for
 * the reader.
 *
 * An async flip does not wait for a vblank, but only for the composition in progress. tear.c
 * tells how it shows.
 *
 * On a device without vblank interrupts the clock runs all the same, but the DRM core is not
 * told of it.
 */

#include <linux/cleanup.h>
#include <linux/dma-fence.h>

#include <drm/drm_crtc.h>
#include <drm/drm_debugfs_crc.h>
#include <drm/drm_vblank.h>

#include "internal.h"

/* A composition may keep a flip waiting this long. The DRM core gives up at 10 s. */
#define VCKMS_FLIP_TIMEOUT	(6 * HZ)
/* A writeback in progress may keep a modeset waiting this long. */
#define VCKMS_STOP_TIMEOUT	(2 * HZ)
/* Without a DRM master a frame may last this long, since fbdev warns of a vblank 1 s late. */
#define VCKMS_FBDEV_TIMEOUT_MS	600
#define VCKMS_OVERDUE_POLL_NS	(100 * NSEC_PER_MSEC)

static bool vckms_composer_owes_crcs(struct vckms_composer *composer)
{
	return composer->crc_on && !composer->suspended;
}

static bool vckms_composer_wanted(struct vckms_composer *composer)
{
	return vckms_composer_owes_crcs(composer) || composer->waiting[VCKMS_PASS_SCANOUT] ||
	       composer->waiting[VCKMS_PASS_SCREENSHOT];
}

/* Keeps the interrupt on for exactly as long as a vblank has something to do. */
static void vckms_composer_update_irq(struct vckms_composer *composer)
{
	bool needed = composer->active &&
		      (composer->event || composer->holds_vblank || composer->recording.on ||
		       vckms_composer_wanted(composer) || vckms_passes_are_open(composer));

	lockdep_assert_held(&composer->lock);

	if (needed == composer->vblank_ref)
		return;
	if (!drm_dev_has_vblank(composer->crtc->dev)) {
		vckms_clock_enable(&composer->clock, needed);
		composer->vblank_ref = needed;
	} else if (needed) {
		composer->vblank_ref = !drm_crtc_vblank_get(composer->crtc);
	} else {
		drm_crtc_vblank_put(composer->crtc);
		composer->vblank_ref = false;
	}
}

/* Returns the number of the last vblank, and brings the core's record of it up to date. */
static u32 vckms_composer_count(struct vckms_composer *composer)
{
	if (drm_dev_has_vblank(composer->crtc->dev))
		return drm_crtc_accurate_vblank_count(composer->crtc);
	return vckms_clock_read(&composer->clock, NULL);
}

static void vckms_composer_send_event(struct vckms_composer *composer)
{
	if (!composer->event)
		return;
	if (composer->stale)
		composer->stale_since = ktime_get();

	guard(spinlock)(&composer->crtc->dev->event_lock);
	drm_crtc_send_vblank_event(composer->crtc, composer->event);
	composer->event = NULL;
}

/* Sends the event of an instant flip, if no composition reads the buffers that it replaces. */
static void vckms_composer_flip_instantly(struct vckms_composer *composer)
{
	if (!composer->instant || !composer->event || composer->running ||
	    composer->waiting[VCKMS_PASS_SCANOUT] || composer->recording.on)
		return;
	vckms_composer_count(composer);
	vckms_composer_send_event(composer);
	vckms_composer_update_irq(composer);
}

/* Returns the frame that @frame replaces. */
static struct vckms_frame *vckms_composer_set_next(struct vckms_composer *composer,
						   struct vckms_frame *frame)
{
	swap(composer->next, frame);
	composer->changes++;
	wake_up_interruptible_all(&vckms_watchers);
	return frame;
}

static void vckms_composer_drop_stale(struct vckms_composer *composer)
{
	vckms_frame_put_later(composer->stale, composer->queues->cleanup);
	composer->stale = NULL;
}

static void vckms_composer_compose(struct vckms_composer *composer, u32 tear_row)
{
	/* One composition runs at a time, so that no flip frees a buffer that is being read. */
	WARN_ON_ONCE(composer->running);
	composer->tear_row = tear_row;
	composer->crc_ready = false;
	composer->running = vckms_frame_get(composer->stale ?: composer->next);
	queue_work(composer->queues->compose, &composer->work);
}

/* Shows an async flip, now that no composition reads the buffers that it replaces. */
static void vckms_composer_tear(struct vckms_composer *composer)
{
	u32 row = vckms_tear_row(composer);

	composer->async = false;
	if (!vckms_tear_is_possible(composer, row))
		return;

	/* As on hardware, the event has the number and the time of the last vblank. */
	vckms_composer_count(composer);
	vckms_composer_send_event(composer);
	if (vckms_tear_is_watched(composer, row)) {
		if (vckms_pass_is_open(&composer->passes[VCKMS_PASS_RECORD]))
			vckms_recording_takes(&composer->recording, true, composer->latched);
		vckms_composer_compose(composer, row);
	}
	vckms_composer_update_irq(composer);
}

static void vckms_composer_work(struct work_struct *work)
{
	struct vckms_composer *composer = container_of(work, struct vckms_composer, work);
	bool signalling = dma_fence_begin_signalling();
	struct vckms_frame *frame;

	scoped_guard(spinlock_irq, &composer->lock)
		frame = composer->running;
	vckms_passes_deliver(composer);

	if (frame) {
		for (int id = 0; id < VCKMS_PASS_COUNT; id++)
			vckms_pass_run(composer, frame, &composer->passes[id]);
		vckms_frame_put_later(frame, composer->queues->cleanup);

		scoped_guard(spinlock_irq, &composer->lock) {
			composer->running = NULL;
			if (composer->async && composer->active)
				vckms_composer_tear(composer);
			if (composer->active)
				vckms_composer_flip_instantly(composer);
			if (composer->overdue)
				vckms_clock_raise_irq(&composer->clock, 0);
		}
		wake_up_all(&composer->idle);
	}
	dma_fence_end_signalling(signalling);
}

static void vckms_composer_latch(struct vckms_composer *composer, ktime_t time)
{
	bool records;

	vckms_composer_send_event(composer);
	if (composer->stale && ktime_ms_delta(time, composer->stale_since) >= composer->stale_ms)
		vckms_composer_drop_stale(composer);
	if (!composer->next)
		return;
	records = vckms_recording_takes(&composer->recording, composer->waiting[VCKMS_PASS_RECORD],
					time);
	if (!records && !vckms_composer_wanted(composer))
		return;

	for (int id = 0; id < VCKMS_PASS_COUNT; id++) {
		struct vckms_pass *pass = &composer->passes[id];

		/* Every target of the last frame is done or closed, or its owner would wait for ever. */
		WARN_ON_ONCE(pass->target);
		*pass = (struct vckms_pass) {};
		if (id != VCKMS_PASS_RECORD || records)
			swap(pass->target, composer->waiting[id]);
		if (!pass->target)
			continue;
		pass->target->time = time;
		pass->open = vckms_tear_is_expected(composer, pass->target, time);
	}
	composer->latched = time;
	composer->sealed = composer->passes[VCKMS_PASS_SCANOUT].target &&
			   !composer->passes[VCKMS_PASS_SCANOUT].open;
	composer->holds_vblank = vckms_composer_owes_crcs(composer);
	composer->passes[VCKMS_PASS_SCANOUT].crc = composer->holds_vblank;
	vckms_composer_compose(composer, 0);
}

static bool vckms_composer_may_stall(struct vckms_composer *composer)
{
	ktime_t last;

	vckms_clock_read(&composer->clock, &last);
	return READ_ONCE(composer->crtc->dev->master) ||
	       ktime_ms_delta(ktime_get(), last) < VCKMS_FBDEV_TIMEOUT_MS;
}

/* Gives up the CRC of the running frame, and the frame too if nothing else wants it. */
static void vckms_composer_forget_crc(struct vckms_composer *composer)
{
	struct vckms_pass *scanout = &composer->passes[VCKMS_PASS_SCANOUT];

	composer->crc_ready = false;
	scanout->crc = false;
	if (!scanout->target)
		vckms_pass_cancel(scanout, -ECANCELED);
}

static enum hrtimer_restart vckms_composer_vblank(struct hrtimer *timer)
{
	struct vckms_composer *composer = container_of(timer, struct vckms_composer, clock.timer);
	struct vckms_pass *record = &composer->passes[VCKMS_PASS_RECORD];
	struct drm_crtc *crtc = composer->crtc;
	bool too_early, awaits_recorder;
	ktime_t time;

	guard(spinlock_irqsave)(&composer->lock);

	if (!composer->active)
		return HRTIMER_NORESTART;
	awaits_recorder = !composer->suspended &&
			  vckms_recording_holds_back(&composer->recording,
						     composer->waiting[VCKMS_PASS_RECORD]);
	if (composer->holds_vblank && (composer->running || awaits_recorder)) {
		composer->overdue = true;
		/* The reader that this vblank waits for cannot come back before it has its frame. */
		if (!composer->running && vckms_pass_is_open(record)) {
			vckms_pass_close(composer, record);
			queue_work(composer->queues->compose, &composer->work);
		}
		if (vckms_composer_may_stall(composer)) {
			vckms_clock_raise_irq(&composer->clock, VCKMS_OVERDUE_POLL_NS);
			return HRTIMER_NORESTART;
		}
		if (composer->running)
			vckms_composer_forget_crc(composer);
	}

	if (vckms_clock_tick(&composer->clock, composer->overdue, composer->committed, &time)) {
		if (composer->crc_ready)
			drm_crtc_add_crc_entry(crtc, true, vckms_composer_count(composer), &composer->crc);
		composer->crc_ready = false;
		composer->holds_vblank = false;
		if (drm_dev_has_vblank(crtc->dev))
			drm_crtc_handle_vblank(crtc);
		if (!composer->running && time != composer->latched && vckms_passes_close(composer))
			queue_work(composer->queues->compose, &composer->work);

		/* A late interrupt must not take what was committed after its vblank. */
		too_early = ktime_before(time, composer->committed) &&
			    (composer->event || composer->waiting[VCKMS_PASS_SCANOUT]);
		if (!composer->running && !too_early && !awaits_recorder &&
		    !vckms_passes_are_open(composer))
			vckms_composer_latch(composer, time);
		else if (!too_early)
			vckms_recording_pass_over(&composer->recording);
		vckms_composer_update_irq(composer);
		if (composer->event)
			vckms_clock_vrr_flip(&composer->clock, composer->committed);
	}
	composer->overdue = false;
	vckms_clock_rearm(&composer->clock, composer->holds_vblank);
	return HRTIMER_NORESTART;
}

void vckms_composer_init(struct vckms_composer *composer, struct drm_crtc *crtc,
			 const struct vckms_queues *queues)
{
	composer->crtc = crtc;
	composer->queues = queues;
	vckms_access_init(&composer->access, queues->cleanup);
	spin_lock_init(&composer->lock);
	INIT_LIST_HEAD(&composer->closed);
	init_waitqueue_head(&composer->idle);
	INIT_WORK(&composer->work, vckms_composer_work);
	vckms_clock_init(&composer->clock, vckms_composer_vblank);
}

/* Switches the CRTC on, with a frame every @period ns. */
void vckms_composer_start(struct vckms_composer *composer, u64 period)
{
	vckms_clock_start(&composer->clock, period);
	if (drm_dev_has_vblank(composer->crtc->dev))
		drm_crtc_vblank_on(composer->crtc);

	guard(spinlock_irq)(&composer->lock);
	composer->active = true;
	vckms_composer_update_irq(composer);
	/* The core may have enabled the interrupt, and it may have come and gone. */
	vckms_clock_rearm(&composer->clock, false);
}

static long vckms_time_left(unsigned long since, unsigned long timeout)
{
	return max((long)(since + timeout - jiffies), 0L);
}

/**
 * vckms_composer_stop - switch the CRTC off
 * @composer: the composer
 * @since: when the commit began, in jiffies; its CRTCs share one time limit
 *
 * On return every target is done, and only a watcher may still be reading a buffer.
 */
void vckms_composer_stop(struct vckms_composer *composer, unsigned long since)
{
	struct vckms_target *waiting[VCKMS_PASS_COUNT];
	struct vckms_frame *frame;

	scoped_guard(spinlock_irq, &composer->lock) {
		if (!composer->active)
			return;
		composer->active = false;
		vckms_composer_forget_crc(composer);
		vckms_pass_cancel(&composer->passes[VCKMS_PASS_SCREENSHOT], -ENODATA);
		/* No CRC is owed any more, so the last vblank comes on time. */
		vckms_clock_rearm(&composer->clock, false);
	}

	/* The CRTC finishes its frame, as on hardware. A client may count on that delay. */
	vckms_clock_finish_frame(&composer->clock, since);
	wait_event_timeout(composer->idle, !READ_ONCE(composer->running),
			   vckms_time_left(since, VCKMS_STOP_TIMEOUT));
	scoped_guard(spinlock_irq, &composer->lock)
		vckms_passes_cancel(composer, -ECANCELED);
	flush_work(&composer->work);
	/* The events that follow carry the core's record of the last vblank. */
	vckms_composer_count(composer);

	scoped_guard(spinlock_irq, &composer->lock) {
		vckms_composer_send_event(composer);
		vckms_composer_update_irq(composer);
		memcpy(waiting, composer->waiting, sizeof(waiting));
		memset(composer->waiting, 0, sizeof(waiting));
		frame = vckms_composer_set_next(composer, NULL);
		vckms_composer_drop_stale(composer);
		vckms_recording_restart(&composer->recording, composer->recording.on);
		composer->holds_vblank = false;
		composer->overdue = false;
		composer->async = false;
		vckms_passes_close(composer);
	}
	vckms_passes_deliver(composer);
	if (drm_dev_has_vblank(composer->crtc->dev))
		drm_crtc_vblank_off(composer->crtc);
	vckms_clock_stop(&composer->clock);

	for (int id = 0; id < VCKMS_PASS_COUNT; id++)
		if (waiting[id])
			waiting[id]->done(waiting[id],
					  id == VCKMS_PASS_SCANOUT ? -ECANCELED : -ENODATA);
	vckms_frame_put_later(frame, composer->queues->cleanup);
}

/**
 * vckms_composer_commit - show a frame from the next vblank on
 * @composer: the composer of a CRTC that is on
 * @frame: a frame that is not yet complete; the caller's reference passes to the composer
 * @event: the event to send at that vblank, or NULL
 * @writeback: the buffer to fill from that frame, or NULL
 * @async: show it from the line that scanout has reached, and send @event at once
 *
 * The atomic helpers let a commit with an event or a writeback buffer get here
 * only once the one before has flipped.
 */
void vckms_composer_commit(struct vckms_composer *composer, struct vckms_frame *frame,
			   struct drm_pending_vblank_event *event, struct vckms_target *writeback,
			   bool async)
{
	struct vckms_target *overtaken = NULL;
	struct vckms_frame *previous;

	scoped_guard(spinlock_irq, &composer->lock) {
		previous = vckms_composer_set_next(composer, frame);
		vckms_frame_complete(frame, previous);
		vckms_recording_commit(&composer->recording);
		vckms_clock_set_min_refresh(&composer->clock, frame->crtc.signal.vrr_min);

		/* If the helpers timed out on the last flip, its event and buffer end here. */
		if (event || writeback) {
			vckms_composer_send_event(composer);
			overtaken = composer->waiting[VCKMS_PASS_SCANOUT];

			/* A tear needs the rows above it to be those of the frame before. */
			async &= !composer->stale && !composer->linger_ms && !composer->instant;
			vckms_composer_drop_stale(composer);
			if (composer->linger_ms)
				swap(composer->stale, previous);
			composer->stale_ms = composer->linger_ms;
			composer->linger_ms = 0;

			composer->event = event;
			composer->waiting[VCKMS_PASS_SCANOUT] = writeback;
			composer->committed = ktime_get();
			composer->async = async;
			vckms_composer_update_irq(composer);
			if (async)
				composer->last_async = composer->committed;
			if (async && !composer->running)
				vckms_composer_tear(composer);
			vckms_composer_flip_instantly(composer);
			vckms_clock_vrr_flip(&composer->clock, composer->committed);
		}
	}
	if (overtaken)
		overtaken->done(overtaken, -ETIMEDOUT);
	vckms_frame_put_later(previous, composer->queues->cleanup);
}

/*
 * Makes the next flip send its event too early: the frame before it stays on screen, and its
 * buffers are read, for @ms more or until another flip. That flip must have no writeback buffer,
 * for which the old frame's workers may have too little memory.
 */
void vckms_composer_linger(struct vckms_composer *composer, u32 ms)
{
	guard(spinlock_irq)(&composer->lock);

	composer->linger_ms = ms;
}

/**
 * vckms_composer_wait_for_flip - wait for a commit to reach the screen
 * @composer: the composer that was given the commit's event
 * @flip_done: the completion of that event
 * @since: when the commit was made, in jiffies
 *
 * The worst legal frame takes minutes under emulation. A commit cannot be
 * interrupted and may hold every modeset lock, so a composition that is still
 * in its way after VCKMS_FLIP_TIMEOUT is abandoned.
 */
void vckms_composer_wait_for_flip(struct vckms_composer *composer, struct completion *flip_done,
				  unsigned long since)
{
	if (wait_for_completion_timeout(flip_done, vckms_time_left(since, VCKMS_FLIP_TIMEOUT)))
		return;

	/* With the event gone, what is running is the commit's own frame. */
	guard(spinlock_irq)(&composer->lock);
	if (!completion_done(flip_done))
		vckms_passes_cancel(composer, -ETIMEDOUT);
}

/* The first CRC is that of the first frame to start after this call. */
void vckms_composer_set_crc(struct vckms_composer *composer, bool on)
{
	guard(spinlock_irq)(&composer->lock);

	composer->crc_on = on;
	vckms_composer_forget_crc(composer);
	vckms_composer_update_irq(composer);
}

/* Stops composing for CRCs. Flips and jobs go on, since tasks and fences wait for them. */
void vckms_composer_set_suspended(struct vckms_composer *composer, bool suspended)
{
	guard(spinlock_irq)(&composer->lock);

	composer->suspended = suspended;
	vckms_composer_forget_crc(composer);
	vckms_composer_update_irq(composer);
}

/**
 * vckms_composer_capture - have the next frame drawn on a canvas, or inspected
 * @composer: the composer
 * @id: the pass of screenshots or of the recording, which must have no other target
 * @target: a canvas, with the mode's size in its image, or a target that inspects the frame
 *
 * Return: 0 if @target will be done, -ENODATA if the CRTC is off, or -EAGAIN if
 * the mode has another size.
 */
int vckms_composer_capture(struct vckms_composer *composer, enum vckms_pass_id id,
			   struct vckms_target *target)
{
	guard(spinlock_irq)(&composer->lock);

	if (!composer->active || !composer->next)
		return -ENODATA;
	if (!target->inspect && (composer->next->crtc.width != target->image.width ||
				 composer->next->crtc.height != target->image.height))
		return -EAGAIN;

	composer->waiting[id] = target;
	if (id == VCKMS_PASS_RECORD) {
		vckms_recording_ask(&composer->recording);
		if (composer->overdue)
			vckms_clock_raise_irq(&composer->clock, 0);
	}
	vckms_composer_update_irq(composer);
	return 0;
}

/* Makes the capture in progress in a pass, if any, end soon with @error. */
void vckms_composer_cancel_capture(struct vckms_composer *composer, enum vckms_pass_id id, int error)
{
	struct vckms_pass *pass = &composer->passes[id];
	struct vckms_target *waiting = NULL;

	scoped_guard(spinlock_irq, &composer->lock) {
		vckms_pass_cancel(pass, error);
		swap(waiting, composer->waiting[id]);
		/* A target that is not being drawn is open, or waits behind a slow pass. */
		if (!waiting && !pass->drawing)
			swap(waiting, pass->target);
	}
	if (waiting)
		waiting->done(waiting, error);
}

/* Starts or ends a recording. Returns false if there is one already. */
bool vckms_composer_set_recording(struct vckms_composer *composer, bool on)
{
	guard(spinlock_irq)(&composer->lock);

	if (on && composer->recording.on)
		return false;
	vckms_recording_restart(&composer->recording, on);
	vckms_composer_update_irq(composer);
	return true;
}

/* Tells what the monitor receives. Returns false if it receives nothing. */
bool vckms_composer_output(struct vckms_composer *composer, u32 *width, u32 *height,
			   struct vckms_signal *signal)
{
	guard(spinlock_irq)(&composer->lock);

	if (!composer->active || !composer->next)
		return false;
	*width = composer->next->crtc.width;
	*height = composer->next->crtc.height;
	*signal = composer->next->crtc.signal;
	return true;
}

struct vckms_stats vckms_composer_stats(struct vckms_composer *composer)
{
	guard(spinlock_irq)(&composer->lock);

	return composer->stats;
}
