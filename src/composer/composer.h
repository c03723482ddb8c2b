/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The composer
 *
 * Each CRTC has a composer, which does what the scanout engine of a card does: it makes vblanks,
 * flips at them, and delivers events, CRCs and writeback buffers. src/kms/ tells it what to
 * show, and src/pixel/ makes the pixels.
 *
 * A commit hands over a frame (frame.h), which holds references to all that it shows. The
 * composer reads no atomic state, so it needs no modeset lock. Pixels are made only if somebody
 * wants them:
 *
 *	commit        vblank N                                 vblank N + 1
 *	--|-------------|----------------------------------------|------
 *	  the frame     it is latched, and     the workers       its CRC
 *	  is @next      its event is sent      compose it        goes out
 *
 * A latched frame is composed in up to three passes (pass.c): one for the CRC and writeback, one
 * for a screenshot, and one for a recording. A target is what a pass fills: a writeback buffer, or
 * a canvas in kernel memory (canvas.c). A pool of workers shares its bands (pool.c). So a frame
 * owns what is shown, its scene describes that to src/pixel/, and a job composes the scene once.
 * Likewise a plane of a frame owns the buffer and the program that its layer points to.
 *
 * Fences wait for the composer, so it allocates nothing. The commit brings the workers' memory
 * and the colour programs (program.c). Whatever may allocate or wait for a fence runs on a
 * second workqueue: freeing a frame, and asking exporters for access to their buffers
 * (access.c).
 *
 * composer.c decides what happens at a vblank, and clock.c when that is. tear.c and recording.c
 * hold the rules for async flips and for recordings, and buffer.c maps framebuffers. watch.c
 * composes for a live view, beside all of this.
 */
#ifndef VCKMS_COMPOSER_H
#define VCKMS_COMPOSER_H

#include <linux/wait.h>

#include "access.h"
#include "clock.h"
#include "frame.h"
#include "recording.h"

struct drm_crtc;
struct drm_pending_vblank_event;
struct file;
struct poll_table_struct;
struct vckms_canvas;

/**
 * struct vckms_queues - the workqueues of a device
 * @compose: runs the work that fences wait for, even when memory is short
 * @cleanup: runs the work that may allocate or wait for a fence: it frees frames
 *	and writeback jobs, and calls the exporters of buffers
 */
struct vckms_queues {
	struct workqueue_struct *compose, *cleanup;
};

/**
 * struct vckms_target - a buffer that is to receive one frame
 * @image: where the pixels go; with @canvas, only the size of the mode that it was made for
 * @fb: the framebuffer behind @image, or NULL
 * @canvas: if not NULL, the pixels go here
 * @inspect: if not NULL, this is given the frame in place of a composition into @image; like a
 *	composition, it must not allocate memory
 * @signal: receives the signal that goes with the frame
 * @time: receives the time of the vblank that latched the frame
 * @link: the entry in the composer's list of closed targets
 * @done: this is called once, in process context, with 0 or the reason that there is no picture
 */
struct vckms_target {
	struct vckms_image image;
	struct drm_framebuffer *fb;
	struct vckms_canvas *canvas;
	void (*inspect)(struct vckms_target *target, struct vckms_frame *frame);
	struct vckms_signal signal;
	ktime_t time;
	struct list_head link;
	void (*done)(struct vckms_target *target, int status);
};

/**
 * struct vckms_pass - one composition of a frame
 * @target: the buffer to fill, or NULL
 * @crc: a CRC is wanted
 * @open: @target is kept until the frame ends, for async flips to draw into
 * @drawing: the composer's work item is using @target
 * @cancel: the workers poll this without the lock, and stop once it is set
 * @error: why the pass was cancelled
 */
struct vckms_pass {
	struct vckms_target *target;
	bool crc;
	bool open;
	bool drawing;
	bool cancel;
	int error;
};

enum vckms_pass_id {
	VCKMS_PASS_SCANOUT,	/* makes the CRC and the writeback buffer */
	VCKMS_PASS_SCREENSHOT,	/* makes a screenshot or a trace */
	VCKMS_PASS_RECORD,
	VCKMS_PASS_COUNT
};

/**
 * struct vckms_watcher - somebody who composes the screen without holding it up
 * @scratch: memory of vckms_scratch_size() for the widest mode
 * @changes: &vckms_composer.changes at the start of the last picture
 */
struct vckms_watcher {
	void *scratch;
	u64 changes;
};

struct vckms_stats {
	u64 frames;
	u64 compose_ns;
	u64 last_compose_ns;
	u64 writebacks;
};

/**
 * struct vckms_composer - decides when the frames of a CRTC are made
 * @crtc: the CRTC whose vblanks, events and CRCs it delivers
 * @queues: the device's workqueues
 * @access: lets @work use imported buffers
 * @clock: the vblank clock, which has its own lock
 * @work: composes @running
 * @idle: this is woken when @running becomes NULL
 * @instant: a flip's event waits only for @running, unless its frame is written back or recorded
 * @lock: guards the members below. It is held across a whole vblank, so that a commit falls before
 *	or after one, and nests outside the core's vblank locks.
 * @active: the CRTC is on
 * @vblank_ref: the composer keeps the vblank interrupt on
 * @crc_on: somebody reads CRCs
 * @suspended: the system is suspending, so no CRCs are made even if @crc_on is set
 * @next: the last frame committed, which the next vblank latches
 * @changes: how often @next has changed
 * @stale: an earlier frame that stays on screen in place of @next, or NULL
 * @stale_ms: for how long it does, from the flip's event
 * @stale_since: the time of that event
 * @linger_ms: if not 0, the next flip leaves the frame before it on screen for this long
 * @event: the flip event to send when @next is latched
 * @waiting: for each pass, the target to be filled from @next
 * @committed: the time at which @event or a writeback buffer arrived
 * @async: @event is that of an async flip, which waits only for @running
 * @last_async: the time of the last async flip, or 0
 * @running: the frame being composed, or NULL
 * @tear_row: the row from which @running is composed; 0 unless an async flip brought it
 * @latched: the time of the last vblank at which a composition began
 * @sealed: the writeback buffer of the frame latched then does not wait for async flips
 * @passes: what is being made of that frame
 * @closed: targets whose frame has ended, for @work to deliver
 * @holds_vblank: a CRC is owed, so the next vblank must wait until @running is done
 * @overdue: the next vblank is due, and is waiting
 * @crc_ready: the next vblank delivers @crc
 * @crc: the CRC of the frame that the next vblank ends
 * @recording: the state of a recording, whose reader flips wait for
 * @stats: the counters since the device was made
 */
struct vckms_composer {
	struct drm_crtc *crtc;
	const struct vckms_queues *queues;
	struct vckms_access access;
	struct vckms_clock clock;
	struct work_struct work;
	wait_queue_head_t idle;
	bool instant;

	spinlock_t lock;
	bool active;
	bool vblank_ref;
	bool crc_on;
	bool suspended;

	struct vckms_frame *next;
	u64 changes;
	struct vckms_frame *stale;
	u32 stale_ms, linger_ms;
	ktime_t stale_since;
	struct drm_pending_vblank_event *event;
	struct vckms_target *waiting[VCKMS_PASS_COUNT];
	ktime_t committed;
	bool async;
	ktime_t last_async;

	struct vckms_frame *running;
	u32 tear_row;
	ktime_t latched;
	bool sealed;
	struct vckms_pass passes[VCKMS_PASS_COUNT];
	struct list_head closed;
	bool holds_vblank;
	bool overdue;
	bool crc_ready;
	u32 crc;

	struct vckms_recording recording;
	struct vckms_stats stats;
};

void vckms_composer_init(struct vckms_composer *composer, struct drm_crtc *crtc,
			 const struct vckms_queues *queues);
void vckms_composer_start(struct vckms_composer *composer, u64 period);
void vckms_composer_stop(struct vckms_composer *composer, unsigned long since);
void vckms_composer_commit(struct vckms_composer *composer, struct vckms_frame *frame,
			   struct drm_pending_vblank_event *event, struct vckms_target *writeback,
			   bool async);
void vckms_composer_linger(struct vckms_composer *composer, u32 ms);
void vckms_composer_wait_for_flip(struct vckms_composer *composer, struct completion *flip_done,
				  unsigned long since);
void vckms_composer_set_crc(struct vckms_composer *composer, bool on);
void vckms_composer_set_suspended(struct vckms_composer *composer, bool suspended);

int vckms_composer_capture(struct vckms_composer *composer, enum vckms_pass_id id,
			   struct vckms_target *target);
void vckms_composer_cancel_capture(struct vckms_composer *composer, enum vckms_pass_id id, int error);
bool vckms_composer_set_recording(struct vckms_composer *composer, bool on);
int vckms_composer_watch(struct vckms_composer *composer, struct vckms_watcher *watcher,
			 struct vckms_target *target);
__poll_t vckms_composer_poll(struct vckms_composer *composer, const struct vckms_watcher *watcher,
			     struct file *file, struct poll_table_struct *table);

bool vckms_composer_output(struct vckms_composer *composer, u32 *width, u32 *height,
			   struct vckms_signal *signal);
struct vckms_stats vckms_composer_stats(struct vckms_composer *composer);

#endif
