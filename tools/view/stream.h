/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The live view
 *
 * vckms-view is a VNC server that touches no device. It runs two commands of vckmsctl, on this
 * machine or through a command that leads to another, and talks to them through pipes:
 *
 *	viewer --- vckms-view --- vckmsctl frames    one for each viewer
 *	                      `-- vckmsctl input     one for all viewers
 *
 * For each byte that "frames" reads, it waits until the picture has changed, and writes the
 * difference. So a viewer that asks for less gets fewer frames, and none pile up. "input" writes a
 * line once its devices are ready, and then reads events. Both end with their input.
 *
 * A guest's serial port is too slow for video. With --exchange, "frames" puts each answer at the
 * start of a file that both sides share, and writes only a newline.
 *
 * Both sides must be of one release and one byte order.
 */
#ifndef VCKMS_VIEW_STREAM_H
#define VCKMS_VIEW_STREAM_H

#include <stdint.h>

enum view_kind {
	VIEW_SIZE = 'S',	/* The picture is now black, and has this size. */
	VIEW_PATCH = 'P',	/* This rectangle follows, as 8 bits each of red, green and blue. */
	VIEW_NO_SIGNAL = 'N',	/* There is no picture until the next VIEW_SIZE. */
	VIEW_END = 'E',		/* The answer is complete. */
};

struct view_record {
	uint16_t kind, x, y, width, height;
};

/* The pointer's position is in this many steps across the screen, whatever its size. */
#define VIEW_POINTER_STEPS 65536

/* This is an event of evdev, without its time. */
struct view_event {
	uint16_t type, code;
	int32_t value;
};

#endif
