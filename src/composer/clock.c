// SPDX-License-Identifier: GPL-2.0
/*
 * This file decides when vblanks happen. The goal is a counter that keeps the mode's rate as
 * hardware does, however late the timer is, but that can also wait for a slow frame and follow a
 * variable refresh rate. The core's own vblank timer can do neither.
 *
 * The clock does not count interrupts. It keeps the time of the last vblank, and whoever reads
 * it first adds the vblanks that have come due. Take a mode of 100 Hz, with vblank 7 at 70 ms:
 *
 * - If the timer fires only at 95 ms, two vblanks are due. The counter goes to 9, its time to 90
 *   ms, and the timer is set for 100 ms.
 * - If the frame owes a CRC, the clock is held, and reading it moves nothing. Say that the
 *   composition ends at 104 ms. Vblank 8 happens then, and vblank 9 at 114 ms. The lost time is
 *   not made up, so every frame has its CRC and there is no burst.
 *
 * With variable refresh, each frame starts out with the longest gap, and a flip shortens that.
 * Take a monitor of 48 to 200 Hz. A flip 8 ms after a vblank makes the next one happen at once,
 * a flip after 2 ms makes it happen at 5 ms, and without a flip it comes after 20.8 ms.
 */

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

/* Returns how many vblanks are due by @now. */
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

/* Stops the clock, and waits for an interrupt handler that is running. */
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
		/* Making up for lost time would cause a burst of vblanks. */
		clock->time = restart || frames > 1 ? now : max(clock->time, not_before);
	}
	vckms_clock_catch_up(clock);
	clock->held = true;
	*time = clock->time;
	return true;
}

/* Ends the handling of an interrupt. With @hold, the counter waits for the next tick. */
void vckms_clock_rearm(struct vckms_clock *clock, bool hold)
{
	guard(spinlock_irqsave)(&clock->lock);

	clock->held = hold;
	vckms_clock_arm(clock);
}

/* Raises the interrupt in @delay ns, even if the DRM core has disabled it. */
void vckms_clock_raise_irq(struct vckms_clock *clock, u64 delay)
{
	guard(spinlock_irqsave)(&clock->lock);

	if (clock->period)
		hrtimer_start(&clock->timer, ktime_add_ns(ktime_get(), delay), HRTIMER_MODE_ABS);
}
