/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_FRAME_H
#define VCKMSCTL_FRAME_H

#include "debug.h"

struct region {
	unsigned int width, height, x, y;
};

/*
 * Has the driver take a picture that holds at least @region, or the whole screen if that is NULL.
 * Returns false with errno ENODATA if the CRTC is off, or ERANGE if the screen lacks the region.
 */
bool capture_frame(struct frame *frame, const struct region *region);
/* Gives the driver its memory back, and exits if a row could not be read. */
void release_frame(struct frame *frame);

#endif
