/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_CLOCK_H
#define VCKMS_CLOCK_H

#include <linux/hrtimer.h>
#include <linux/spinlock.h>

/**
 * struct vckms_clock - the frame counter and vblank interrupt of a CRTC
 * @lock: guards the other members, and nests inside the DRM core's vblank locks
 * @timer: stands for the interrupt
 * @period: the length of a frame at the mode's rate, in ns; 0 while the CRTC is off
 * @max_period: the length of a frame that no flip ends; above @period with variable refresh
 * @gap: the time from the last vblank to the next
 * @time: the time of the last vblank
 * @count: the number of vblanks so far
 * @enabled: the DRM core wants interrupts
 * @held: the counter moves only in vckms_clock_tick(), one frame at a time
 *
 * The top of clock.c tells how these work together.
 */
struct vckms_clock {
	spinlock_t lock;
	struct hrtimer timer;
	u64 period, max_period, gap;
	ktime_t time;
	u32 count;
	bool enabled;
	bool held;
};

void vckms_clock_init(struct vckms_clock *clock, enum hrtimer_restart (*irq)(struct hrtimer *));
void vckms_clock_start(struct vckms_clock *clock, u64 period);
void vckms_clock_set_min_refresh(struct vckms_clock *clock, unsigned int hz);
void vckms_clock_vrr_flip(struct vckms_clock *clock, ktime_t flip);
void vckms_clock_finish_frame(struct vckms_clock *clock, unsigned long since);
void vckms_clock_stop(struct vckms_clock *clock);
void vckms_clock_enable(struct vckms_clock *clock, bool enable);
u32 vckms_clock_read(struct vckms_clock *clock, ktime_t *time);
bool vckms_clock_tick(struct vckms_clock *clock, bool restart, ktime_t not_before, ktime_t *time);
void vckms_clock_rearm(struct vckms_clock *clock, bool hold);
void vckms_clock_raise_irq(struct vckms_clock *clock, u64 delay);

#endif
