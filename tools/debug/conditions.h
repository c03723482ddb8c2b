/* SPDX-License-Identifier: GPL-2.0 */
/* These are the conditions of the wait command. */
#ifndef VCKMSCTL_CONDITIONS_H
#define VCKMSCTL_CONDITIONS_H

#include "frame.h"

/* The kinds from PIXEL on are judged by a frame. */
enum kind { SIGNAL, PLANE, PIPELINE, CRTC_PIPELINE, CRC, PIXEL, PICTURE, STEADY };

/**
 * struct condition - one argument of wait
 * @kind: what it is about
 * @key: the text before "=" or "!="
 * @which: the part of @key after a colon, or NULL
 * @value: the text after it
 * @differs: the condition is "!="
 * @tolerance: how far a pixel may be off: in steps, or in ITP for a light
 * @place: where a pixel is
 * @bits: the depth of a pixel's @codes, or 0 if it is given as @light
 * @codes: its colour
 * @light: its colour
 * @crc: the value of a CRC
 * @seconds: how long a picture must be steady
 */
struct condition {
	enum kind kind;
	const char *key, *which, *value;
	bool differs;
	double tolerance;
	struct point place;
	unsigned int bits, codes[3];
	colour_t light;
	uint32_t crc;
	double seconds;
};

/* Exits with a message if @argument is no condition. */
struct condition parse_condition(const char *argument);

/*
 * These two look once, at the CRTC that was chosen last. They return whether the conditions of their
 * kinds are met, and add what they saw to @seen, which holds the signal.
 */
/* Gives up on a state or a CRC that a held commit keeps locked until @deadline. */
bool state_matches(const struct condition *conditions, size_t count, json_object *seen,
		   double deadline);
bool frame_matches(const struct condition *conditions, size_t count, json_object *seen);

#endif
