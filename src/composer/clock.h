/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_CLOCK_H
#define VCKMS_CLOCK_H

#include <linux/hrtimer.h>
#include <linux/spinlock.h>

/**
 * struct vckms_clock - the frame counter and vblank interrupt of a CRTC
 * @lock: guards the rest; nests inside the DRM core's vblank locks
 * @timer: the interrupt
 * @period: of a frame at the rate of the mode, in ns; 0 while the CRTC is off
 * @max_period: of a frame that no flip ends; longer than @period with variable refresh
 * @gap: from the last vblank to the next
 * @time: of the last vblank
 * @count: of vblanks
 * @enabled: the DRM core wants interrupts
 * @held: the counter moves only in vckms_clock_tick(), one frame at a time
 *
 * Left alone, the counter follows the time of day as hardware would, however
 * late the timer is. The core's own vblank timer cannot be held back for a slow
 * frame, which is why this one exists.
 *
 * With variable refresh, each frame starts out with the longest gap, and a flip
 * shortens that. Take a monitor of 48 to 200 Hz: a flip 8 ms after a vblank makes
 * the next one happen at once, a flip after 2 ms makes it happen at 5 ms, and
 * without a flip it comes after 20.8 ms.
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
