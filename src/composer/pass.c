// SPDX-License-Identifier: GPL-2.0
/*
 * A frame has up to three passes: one for its CRC and writeback, one for a screenshot, and one
 * for a recording. composer.c decides when they run.
 *
 * A target is usually done as soon as it is composed. While a client makes async flips, the
 * target stays open until its frame ends instead, so that each flip can draw its rows again from
 * the tear on.
 */

#include <linux/cleanup.h>

#include "internal.h"
#include "pool.h"

void vckms_pass_cancel(struct vckms_pass *pass, int error)
{
	pass->error = error;
	WRITE_ONCE(pass->cancel, true);
}

void vckms_passes_cancel(struct vckms_composer *composer, int error)
{
	lockdep_assert_held(&composer->lock);

	for (int id = 0; id < VCKMS_PASS_COUNT; id++)
		vckms_pass_cancel(&composer->passes[id], error);
}

static int vckms_pass_draw(struct vckms_composer *composer, struct vckms_frame *frame,
			   const struct vckms_job_request *request, struct vckms_target *target,
			   u32 *crc)
{
	int ret = vckms_access_begin(&composer->access, frame, target ? target->fb : NULL,
				     request->cancel);

	if (ret)
		return ret;
	if (target && target->inspect)
		target->inspect(target, frame);
	else if (target && target->canvas)
		vckms_pool_paint(frame->crtc.pool, composer->queues->compose, request, target->canvas);
	else
		*crc = vckms_pool_run(frame->crtc.pool, composer->queues->compose, request);
	return vckms_access_end(&composer->access, request->cancel);
}

void vckms_pass_run(struct vckms_composer *composer, struct vckms_frame *frame,
		    struct vckms_pass *pass)
{
	struct vckms_job_request request = { .scene = &frame->scene, .cancel = &pass->cancel };
	struct vckms_target *target;
	struct vckms_stats *stats = &composer->stats;
	u64 start = ktime_get_ns();
	bool stays_open;
	u32 crc = 0;
	int ret;

	scoped_guard(spinlock_irq, &composer->lock) {
		target = pass->target;
		pass->drawing = target;
		request.first_row = composer->tear_row;
		request.crc_bpc = pass->crc ? frame->crtc.signal.bpc : 0;
	}
	if (target)
		request.target = &target->image;
	else if (!request.crc_bpc)
		return;

	ret = vckms_pass_draw(composer, frame, &request, target, &crc);

	scoped_guard(spinlock_irq, &composer->lock) {
		ret = pass->error ?: ret;
		pass->drawing = false;
		pass->crc &= !ret;
		stays_open = target && pass->open && !ret;
		if (target)
			target->signal = frame->crtc.signal;
		if (!stays_open)
			pass->target = NULL;
		composer->recording.lost += ret && pass == &composer->passes[VCKMS_PASS_RECORD];
		if (ret || (target && target->inspect))
			break;

		stats->frames += !request.first_row;
		stats->writebacks += !request.first_row && target && target->fb;
		stats->last_compose_ns = ktime_get_ns() - start;
		stats->compose_ns += stats->last_compose_ns;
		if (pass->crc) {
			composer->crc = crc;
			composer->crc_ready = true;
		}
	}

	if (target && !stays_open)
		target->done(target, ret);
}

/* Tells whether the pass still has the target of a frame that has not ended. */
bool vckms_pass_is_open(const struct vckms_pass *pass)
{
	return pass->open && pass->target;
}

bool vckms_passes_are_open(const struct vckms_composer *composer)
{
	for (int id = 0; id < VCKMS_PASS_COUNT; id++)
		if (vckms_pass_is_open(&composer->passes[id]))
			return true;
	return false;
}

/* Ends the frame for the target of one pass, if that is open. */
void vckms_pass_close(struct vckms_composer *composer, struct vckms_pass *pass)
{
	lockdep_assert_held(&composer->lock);

	if (!vckms_pass_is_open(pass))
		return;
	list_add_tail(&pass->target->link, &composer->closed);
	pass->target = NULL;
}

/* Ends the frame for its open targets. Returns whether the work must deliver any. */
bool vckms_passes_close(struct vckms_composer *composer)
{
	for (int id = 0; id < VCKMS_PASS_COUNT; id++)
		vckms_pass_close(composer, &composer->passes[id]);
	return !list_empty(&composer->closed);
}

/* Tells the owners of closed targets that they are done. */
void vckms_passes_deliver(struct vckms_composer *composer)
{
	struct vckms_target *target, *next;
	LIST_HEAD(closed);

	scoped_guard(spinlock_irq, &composer->lock)
		list_splice_init(&composer->closed, &closed);
	list_for_each_entry_safe(target, next, &closed, link)
		target->done(target, 0);
}
