/* SPDX-License-Identifier: GPL-2.0 */
/* These are the parts that the commands share which look at a frame, or at its light. */
#ifndef VCKMSCTL_FRAME_H
#define VCKMSCTL_FRAME_H

#include <uapi/vckms.h>

#include "debug.h"
#include "picture/monitor.h"

/* Each point takes four of the pixels that the driver can sample from one frame. */
#define MAX_POINTS (VCKMS_MAX_SIZE / 4)

struct region {
	unsigned int width, height, x, y;
};

/* capture.c */
/*
 * Has the driver take a picture that holds at least @region, or the whole screen if that is NULL.
 * Returns false with errno ENODATA if the CRTC is off, or ERANGE if the screen lacks the region.
 */
bool capture_frame(struct frame *frame, const struct region *region);
/* Gives the driver its memory back, and exits if a row could not be read. */
void release_frame(struct frame *frame);
/* Says why a picture of a region could not be taken, by errno. */
const char *why_no_frame(void);

/*
 * A frame of samples has, side by side, the square of four pixels that holds each point, since a
 * link may give those one chroma. The square of a point that is outside the screen is undefined.
 */
/* Takes the samples from one frame, and returns false if the CRTC is off. */
bool capture_samples(struct frame *samples, const struct point *points, size_t count);
/* Takes them from a @frame of the whole screen. */
void pick_samples(struct frame *samples, struct frame *frame, const struct point *points,
		  size_t count);
/* Gives the colour of point number @index. Returns false if it is outside the screen. */
bool read_sample(const struct frame *samples, const struct point *points, size_t index,
		 unsigned int codes[3]);

/* arguments.c: these exit with a message if the text is wrong. */
double parse_real(const char *what, const char *text, double least, double most);
struct region parse_region(const char *text);
/* Returns --delta-e, or @otherwise without it. */
double parse_delta_e(double otherwise);
/* Returns the level of SDR's white in cd/m2. */
double parse_white(void);
/* Tells whether @text is meant as a light, such as 43nits@0.64,0.33. */
bool is_light(const char *text);
/* Takes #rrggbb. */
void parse_rgb(const char *text, unsigned int codes[3]);
/* Takes a light, or #rrggbb in sRGB. */
colour_t parse_light(const char *text);

/* screen.c: these give the index and the signal of the CRTC that was chosen last. */
int last_crtc(void);
json_object *last_signal(void);

/* edid.c */
/* Returns the monitor that --monitor names, or else the first that the chosen CRTC drives. */
struct monitor chosen_monitor(void);

/* measure.c */
/* Sends @frame over its link. Returns how @monitor turns the result into light. */
struct space send_to_monitor(struct frame *frame, const struct monitor *monitor);

/* crc.c */
/*
 * Gets the CRC of the next frame of the CRTC that was chosen last. Returns false with errno ENODATA
 * if it is off, EBUSY if another program is reading its CRCs, or EINTR after a signal.
 */
bool read_crc(uint32_t *crc);

#endif
