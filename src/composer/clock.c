// SPDX-License-Identifier: GPL-2.0
/* When vblanks happen. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/math64.h>

#include "clock.h"

void vckms_clock_init(struct vckms_clock *clock, enum hrtimer_restart (*irq)(struct hrtimer *))
{
	spin_lock_init(&clock->lock);
	hrtimer_setup(&clock->timer, irq, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

/* How many vblanks are due by @now. */
static u64 vckms_clock_frames_due(struct vckms_clock *clock, ktime_t now)
{
	s64 late = ktime_sub(now, clock->time) - clock->gap;

	return clock->period && late >= 0 ? 1 + div64_u64(late, clock->max_period) : 0;
}

static void vckms_clock_advance(struct vckms_clock *clock, u64 frames)
{
	clock->count += frames;
	clock->time = ktime_add_ns(clock->time, clock->gap + (frames - 1) * clock->max_period);
	clock->gap = clock->max_period;
}

static void vckms_clock_catch_up(struct vckms_clock *clock)
{
	u64 frames = clock->held ? 0 : vckms_clock_frames_due(clock, ktime_get());

	if (frames)
		vckms_clock_advance(clock, frames);
}

static void vckms_clock_arm(struct vckms_clock *clock)
{
	if (clock->period && clock->enabled)
		hrtimer_start(&clock->timer, ktime_add_ns(clock->time, clock->gap), HRTIMER_MODE_ABS);
}

void vckms_clock_start(struct vckms_clock *clock, u64 period)
{
	guard(spinlock_irqsave)(&clock->lock);

	clock->period = period;
	clock->max_period = period;
	clock->gap = period;
	clock->time = ktime_get();
	clock->held = false;
}

/* Sets the lowest rate, from the next vblank on. At 0 the refresh is fixed. */
void vckms_clock_set_min_refresh(struct vckms_clock *clock, unsigned int hz)
{
	guard(spinlock_irqsave)(&clock->lock);
	u64 max_period = max_t(u64, clock->period, hz ? NSEC_PER_SEC / hz : 0);

	if (max_period == clock->max_period)
		return;
	vckms_clock_catch_up(clock);
	clock->max_period = max_period;
}

/* Brings the next vblank forward to the time of a @flip, as far as the mode's rate allows. */
void vckms_clock_vrr_flip(struct vckms_clock *clock, ktime_t flip)
{
	guard(spinlock_irqsave)(&clock->lock);
	u64 gap;

	if (clock->max_period == clock->period && clock->gap == clock->period)
		return;
	vckms_clock_catch_up(clock);
	gap = max_t(s64, clock->period, ktime_sub(flip, clock->time));
	if (gap < clock->gap) {
		clock->gap = gap;
		vckms_clock_arm(clock);
	}
}

/* Sleeps until the next vblank is due, unless a whole frame has passed @since, in jiffies. */
void vckms_clock_finish_frame(struct vckms_clock *clock, unsigned long since)
{
	s64 left;

	scoped_guard(spinlock_irqsave, &clock->lock) {
		if (time_is_before_jiffies(since + nsecs_to_jiffies(clock->period) + 1))
			return;
		vckms_clock_catch_up(clock);
		left = ktime_us_delta(ktime_add_ns(clock->time, clock->gap), ktime_get());
	}
	if (left > 0)
		usleep_range(left, left + 100);
}

/* Waits for a running interrupt handler. */
void vckms_clock_stop(struct vckms_clock *clock)
{
	scoped_guard(spinlock_irqsave, &clock->lock)
		clock->period = 0;
	hrtimer_cancel(&clock->timer);
}

/* A disabled timer fires once more: the handler may be waiting for the caller's locks. */
void vckms_clock_enable(struct vckms_clock *clock, bool enable)
{
	guard(spinlock_irqsave)(&clock->lock);

	clock->enabled = enable;
	vckms_clock_catch_up(clock);
	vckms_clock_arm(clock);
}

/* Returns the counter, and the time of the last vblank if @time is not NULL. */
u32 vckms_clock_read(struct vckms_clock *clock, ktime_t *time)
{
	guard(spinlock_irqsave)(&clock->lock);

	vckms_clock_catch_up(clock);
	if (time)
		*time = clock->time;
	return clock->count;
}

/**
 * vckms_clock_tick - begin the handling of an interrupt
 * @clock: the clock, which is then held until vckms_clock_rearm()
 * @restart: the vblank was kept waiting, so the next period counts from now
 * @not_before: a held vblank happens only now, so it can be later than was due. Its
 *	time is at least this, which keeps a flip's timestamp after its commit.
 * @time: gets the time of the vblank
 *
 * Return: false if the clock was held and its next vblank is not due yet.
 */
bool vckms_clock_tick(struct vckms_clock *clock, bool restart, ktime_t not_before, ktime_t *time)
{
	guard(spinlock_irqsave)(&clock->lock);

	if (clock->held) {
		ktime_t now = ktime_get();
		u64 frames = vckms_clock_frames_due(clock, now);

		if (!frames)
			return false;
		vckms_clock_advance(clock, 1);
		/* Making up for lost time would be a burst. */
		clock->time = restart || frames > 1 ? now : max(clock->time, not_before);
	}
	vckms_clock_catch_up(clock);
	clock->held = true;
	*time = clock->time;
	return true;
}

void vckms_clock_rearm(struct vckms_clock *clock, bool hold)
{
	guard(spinlock_irqsave)(&clock->lock);

	clock->held = hold;
	vckms_clock_arm(clock);
}

/* Raises the interrupt in @delay ns, enabled or not. */
void vckms_clock_raise_irq(struct vckms_clock *clock, u64 delay)
{
	guard(spinlock_irqsave)(&clock->lock);

	if (clock->period)
		hrtimer_start(&clock->timer, ktime_add_ns(ktime_get(), delay), HRTIMER_MODE_ABS);
}
