/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Frames and pictures
 *
 * The driver gives a frame as a 16-bit PPM, whose comments describe the signal that carries
 * it. ppm.c reads that into a &struct frame, and the other files make pictures of it: a PNG
 * that keeps the bits and says how they are encoded, an sRGB version for any viewer, what the
 * monitor receives over its link, and a video.
 *
 * Nothing here touches a device, so all of it is tested on the host.
 */
#ifndef VCKMSCTL_PICTURE_H
#define VCKMSCTL_PICTURE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define BYTES_PER_PIXEL 6

struct point {
	unsigned int x, y;
};

/* This holds the keys of the "signal" file, in its units. */
struct signal {
	char colorspace[32], eotf[8];
	/* Each of these is empty if the signal lacks the key. */
	char format[16], range[16], orientation[16];
	unsigned int bpc;
	struct point primaries[3], white;
	unsigned int max_luminance, min_luminance, max_cll, max_fall;
};

struct frame {
	unsigned int width, height;
	struct signal signal;
	/* Only a frame of a recording has a time. */
	unsigned long long time_ns;
	/* Each pixel has red, green and blue, in 16 bits each and big-endian. */
	uint8_t *pixels;
};

static inline unsigned int frame_code(const struct frame *frame, size_t pixel, unsigned int channel)
{
	const uint8_t *code = frame->pixels + BYTES_PER_PIXEL * pixel + 2 * channel;

	return code[0] << 8 | code[1];
}

static inline unsigned int to_8_bits(unsigned int code)
{
	return (code + 128) / 257;
}

/* The functions that return text return NULL, or what went wrong. */

/* Reads one PPM. @frame must be zeroed or hold an earlier one. */
const char *read_frame(FILE *file, struct frame *frame);

/* Replaces a frame with what its monitor receives, as a viewer sees the panel. */
const char *receive_frame(struct frame *frame);

/* png.c */
/* Writes a PNG with the frame's own bits, which says how its colours are encoded. */
const char *write_screenshot(const struct frame *frame, FILE *png);
/* Writes a PNG of 8-bit sRGB. */
const char *write_srgb(const uint8_t *rgb, unsigned int width, unsigned int height, FILE *png);

/* sdr.c */
/* Returns the light that a PQ signal from 0 to 1 stands for, in cd/m2. */
double pq_to_nits(double signal);
/* Returns the frame in 8-bit sRGB, to be freed, or NULL without memory. */
uint8_t *convert_to_sdr(const struct frame *frame);

/* These two write a Matroska video of PNGs. Errors are left in @file. */
void write_video_header(FILE *file, unsigned int width, unsigned int height);
void write_video_frame(FILE *file, uint64_t microseconds, const void *png, size_t size);

#endif
