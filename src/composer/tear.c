// SPDX-License-Identifier: GPL-2.0
/*
 * This file decides where an async flip tears the frame, and who sees the tear.
 *
 * A frame is composed whole at its vblank. Take a mode of 1000 lines whose scanout lasts 10 ms,
 * and an async flip 4 ms after the vblank. Row 400 has begun, so the rows from the next even
 * one, 402, are composed again from the new buffers, into the CRC and into every target that is
 * still open. A flip after 10 ms falls into the blanking and tears nothing. All of these
 * functions need the composer's lock.
 */

#include <linux/math64.h>

#include "internal.h"

/* For this long after an async flip, more of them are expected. */
#define VCKMS_TEARING_MS 1000

/* Tells whether the @target of a frame that begins at @vblank stays open until the frame ends. */
bool vckms_tear_is_expected(const struct vckms_composer *composer,
			    const struct vckms_target *target, ktime_t vblank)
{
	const struct vckms_frame_crtc *crtc = &composer->next->crtc;

	/* A scaler mixes rows, so a scaled target cannot be drawn in two parts. */
	return composer->last_async &&
	       ktime_ms_delta(vblank, composer->last_async) < VCKMS_TEARING_MS &&
	       !target->inspect && target->image.width == crtc->width &&
	       target->image.height == crtc->height;
}

/*
 * Returns the first row of the last frame composed that the pending async flip reaches, or the
 * height if there is none. The row is even, since two rows may share their chroma in a writeback
 * buffer.
 */
u32 vckms_tear_row(const struct vckms_composer *composer)
{
	const struct vckms_frame_crtc *crtc = &composer->next->crtc;
	s64 elapsed = max(ktime_sub(composer->committed, composer->latched), 0LL);

	if (elapsed >= crtc->scanout_ns)
		return crtc->height;
	return min(crtc->height,
		   round_up((u32)div_u64(elapsed * crtc->height, crtc->scanout_ns) + 1, 2));
}

/*
 * A writeback buffer and the CRC of one frame must agree, and a recording must get every flip.
 * So if the frame's buffer is done already, or the frame is not being recorded, the flip waits
 * for the next vblank, as the first async flip does on some hardware.
 */
bool vckms_tear_is_possible(const struct vckms_composer *composer, u32 row)
{
	bool visible = row < composer->next->crtc.height;

	if (composer->recording.on && !composer->recording.late)
		return visible && !composer->sealed &&
		       vckms_pass_is_open(&composer->passes[VCKMS_PASS_RECORD]);
	return !visible || !composer->sealed;
}

/* Tells whether anybody would see a tear at @row, so that it must be composed. */
bool vckms_tear_is_watched(const struct vckms_composer *composer, u32 row)
{
	return row < composer->next->crtc.height &&
	       ((composer->holds_vblank && composer->passes[VCKMS_PASS_SCANOUT].crc) ||
		vckms_passes_are_open(composer));
}
