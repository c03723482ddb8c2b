/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_COMPOSER_H
#define VCKMS_COMPOSER_H

#include <linux/wait.h>

#include "access.h"
#include "clock.h"
#include "frame.h"
#include "recording.h"

struct drm_crtc;
struct drm_pending_vblank_event;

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
 * @image: where the pixels go
 * @fb: the framebuffer behind @image, or NULL for kernel memory
 * @inspect: if not NULL, is given the frame in place of a composition into @image;
 *	like a composition, it must not allocate memory
 * @signal: gets that of the frame
 * @time: gets that of the vblank at which the frame was taken
 * @link: in the composer's list of closed targets
 * @done: called once, in process context, with 0 or why there is no picture
 */
struct vckms_target {
	struct vckms_image image;
	struct drm_framebuffer *fb;
	void (*inspect)(struct vckms_target *target, struct vckms_frame *frame);
	struct vckms_signal signal;
	ktime_t time;
	struct list_head link;
	void (*done)(struct vckms_target *target, int status);
};

/**
 * struct vckms_pass - one composition of a frame
 * @target: to fill, or NULL
 * @crc: a CRC is wanted
 * @open: @target is kept until the frame ends, for async flips to draw into
 * @drawing: the work is using @target
 * @cancel: polled by the workers, without the lock
 * @error: why it was cancelled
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
	VCKMS_PASS_SCANOUT,	/* CRC and writeback */
	VCKMS_PASS_SCREENSHOT,	/* and traces */
	VCKMS_PASS_RECORD,
	VCKMS_PASS_COUNT
};

struct vckms_stats {
	u64 frames;
	u64 compose_ns;
	u64 last_compose_ns;
	u64 writebacks;
};

/**
 * struct vckms_composer - decides when the frames of a CRTC are made
 * @crtc: whose vblanks, events and CRCs it delivers
 * @queues: the device's workqueues
 * @access: lets @work use imported buffers
 * @clock: has its own lock
 * @work: composes @running
 * @idle: woken when @running becomes NULL
 * @lock: guards the rest. It is held across a whole vblank, so that a commit
 *	falls before or after one, and nests outside the core's vblank locks.
 * @active: the CRTC is on
 * @vblank_ref: holds a reference on the vblank interrupt
 * @crc_on: somebody reads CRCs
 * @suspended: but is frozen, or about to be
 * @next: the last frame committed; the next vblank takes it
 * @event: to send when it does
 * @waiting: to be filled from it, for each pass
 * @committed: the time at which @event or a writeback buffer arrived
 * @async: @event is that of an async flip, which waits only for @running
 * @last_async: the time of the last async flip, or 0
 * @running: the frame being composed, or NULL
 * @tear_row: the row from which it is composed; 0 unless an async flip brought it
 * @latched: the time of the last vblank at which a frame was composed
 * @sealed: that frame's writeback buffer does not wait for async flips
 * @passes: what is made of it
 * @closed: targets whose frame has ended, for @work to deliver
 * @holds_vblank: the next vblank must wait until it is done
 * @overdue: that vblank is waiting
 * @crc_ready: the next vblank delivers @crc
 * @crc: of the frame that it ends
 * @recording: makes flips wait for its reader
 * @stats: since the device was made
 */
struct vckms_composer {
	struct drm_crtc *crtc;
	const struct vckms_queues *queues;
	struct vckms_access access;
	struct vckms_clock clock;
	struct work_struct work;
	wait_queue_head_t idle;

	spinlock_t lock;
	bool active;
	bool vblank_ref;
	bool crc_on;
	bool suspended;

	struct vckms_frame *next;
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
void vckms_composer_wait_for_flip(struct vckms_composer *composer, struct completion *flip_done,
				  unsigned long since);
void vckms_composer_set_crc(struct vckms_composer *composer, bool on);
void vckms_composer_set_suspended(struct vckms_composer *composer, bool suspended);

int vckms_composer_capture(struct vckms_composer *composer, enum vckms_pass_id id,
			   struct vckms_target *target);
void vckms_composer_cancel_capture(struct vckms_composer *composer, enum vckms_pass_id id, int error);
bool vckms_composer_set_recording(struct vckms_composer *composer, bool on);

bool vckms_composer_output(struct vckms_composer *composer, u32 *width, u32 *height,
			   struct vckms_signal *signal);
struct vckms_stats vckms_composer_stats(struct vckms_composer *composer);

/* pass.c and tear.c, for composer.c alone */
void vckms_pass_run(struct vckms_composer *composer, struct vckms_frame *frame,
		    struct vckms_pass *pass);
void vckms_pass_cancel(struct vckms_pass *pass, int error);
bool vckms_pass_is_open(const struct vckms_pass *pass);
void vckms_passes_cancel(struct vckms_composer *composer, int error);
bool vckms_passes_are_open(const struct vckms_composer *composer);
bool vckms_passes_close(struct vckms_composer *composer);
void vckms_passes_deliver(struct vckms_composer *composer);

bool vckms_tear_is_expected(const struct vckms_composer *composer,
			    const struct vckms_target *target, ktime_t vblank);
u32 vckms_tear_row(const struct vckms_composer *composer);
bool vckms_tear_is_possible(const struct vckms_composer *composer, u32 row);
bool vckms_tear_is_watched(const struct vckms_composer *composer, u32 row);

#endif
