/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Frames and pictures
 *
 * The driver gives a frame as a 16-bit PPM, whose comments describe the signal that carries
 * it. ppm.c reads that into a &struct frame, and the other files make pictures of it: a PNG
 * that keeps the bits and says how they are encoded, an sRGB version for any viewer, what the
 * monitor receives over its link, and a video. reference.c reads a picture to compare it with,
 * difference.c compares, and light.c and monitor.c give the light that codes stand for.
 *
 * Pictures pass through a few rows at a time. A frame of 8K takes 199 MB, and in User-Mode Linux
 * the page faults of a buffer cost more than compressing it.
 *
 * Nothing here touches a device, so all of it is tested on the host.
 */
#ifndef VCKMSCTL_PICTURE_H
#define VCKMSCTL_PICTURE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#define BYTES_PER_PIXEL 6
/* These are the cd/m2 of PQ's highest code, and of SDR's white among HDR by ITU-R BT.2408. */
#define PQ_PEAK		10000
#define REFERENCE_WHITE	203.0

struct point {
	unsigned int x, y;
};

/* This holds the keys of the "signal" file, in its units. */
struct signal {
	char colorspace[32], eotf[8];
	/* Each of these is empty if the signal lacks the key. */
	char format[16], range[16], orientation[16];
	unsigned int bpc;
	/* With a panel fitter: the link's size, and the size and the corner of the picture in it. */
	struct point timing, window, corner;
	struct point primaries[3], white;
	unsigned int max_luminance, min_luminance, max_cll, max_fall;
};

/**
 * struct frame - a PPM of the driver's, or some of its rows
 * @width: the width in pixels
 * @height: the height in pixels
 * @screen: the size of the mode, of which the frame may be a region
 * @origin: where such a region begins, which the PPM itself does not say
 * @signal: the signal that carries it
 * @comments: the lines of the header that say so
 * @time_ns: the time of a frame of a recording
 * @pixels: rows of red, green and blue, in 16 bits each and big-endian; to be freed
 * @top: the first row that is in @pixels
 * @rows: how many are
 * @file: where the other rows are; it may be NULL if @pixels has them all
 * @start: the offset of row 0 in @file
 * @filter: if not NULL, this changes @pixels each time that rows have been read
 * @unexpanded: the filter of a link leaves a limited range as it is
 * @error: NULL, or why frame_row() has given a row that is not the frame's
 */
struct frame {
	unsigned int width, height;
	struct point screen, origin;
	struct signal signal;
	char comments[1024];
	unsigned long long time_ns;
	uint8_t *pixels;
	unsigned int top, rows;
	FILE *file;
	off_t start;
	void (*filter)(struct frame *frame);
	bool unexpanded;
	const char *error;
};

static inline unsigned int row_code(const uint8_t *row, size_t x, unsigned int channel)
{
	const uint8_t *code = row + BYTES_PER_PIXEL * x + 2 * channel;

	return code[0] << 8 | code[1];
}

static inline unsigned int frame_code(const struct frame *frame, size_t pixel, unsigned int channel)
{
	return row_code(frame->pixels, pixel, channel);
}

static inline unsigned int to_8_bits(unsigned int code)
{
	return (code + 128) / 257;
}

/* The functions that return text return NULL, or what went wrong. */

/* ppm.c. A @frame that is read must be zeroed or hold an earlier one. */
/* Reads one PPM whole. */
const char *read_frame(FILE *file, struct frame *frame);
/* Reads a PPM's header, and leaves its rows to frame_row(). @file must be seekable. */
const char *open_frame(FILE *file, struct frame *frame);
/* Returns a row, which lasts until the next call. */
const uint8_t *frame_row(struct frame *frame, unsigned int y);
/* Errors of writing are left in @out. */
void write_ppm(struct frame *frame, FILE *out);

/* fit.c */
/* Replaces a frame with what leaves the panel fitter, if its signal has one. */
const char *fit_frame(struct frame *frame);

/* received.c */
/* Gives a frame the losses of its link. It is still full-range RGB, and each pixel keeps its place. */
const char *pass_link(struct frame *frame);
/* Replaces a frame with what its monitor receives, as a viewer sees the panel. */
const char *receive_frame(struct frame *frame);

/* memory.c */
/* Acts like realloc(), but fails with ENOMEM where using the memory would get a process killed. */
void *resize_memory(void *memory, size_t old_size, size_t size);

struct bytes {
	uint8_t *data;
	size_t size, room;
};

/* Returns a stream that appends to @bytes, and fails as resize_memory() does; or NULL. */
FILE *open_bytes(struct bytes *bytes);

/* png.c */
/**
 * struct picture - what a PNG is written from
 * @width: the width in pixels
 * @height: the height in pixels
 * @bits: the depth of red, green and blue: 8, or 16 and big-endian
 * @signal: how the colours are encoded, or NULL for sRGB
 * @row: returns each row in turn, from the top
 * @source: the argument of @row
 * @hurried: rows that are slow to compress are stored as they are
 */
struct picture {
	unsigned int width, height, bits;
	const struct signal *signal;
	const uint8_t *(*row)(void *source, unsigned int y);
	void *source;
	bool hurried;
};

/* Returns the picture that has the frame's own bits. */
struct picture frame_picture(struct frame *frame);
const char *write_png(const struct picture *picture, FILE *out);

/* curves.c. A signal is from 0 to 1, and nits are cd/m2. */
double pq_to_nits(double signal);
double nits_to_pq(double nits);
double hlg_to_scene(double signal);
/* Returns the factor that takes the scene's light at a pixel to the display's, in cd/m2. */
float hlg_gain(float red, float green, float blue);
double srgb_to_linear(double signal);

/* sdr.c */
/* Returns the frame in 8-bit sRGB. The picture lasts until the next call. */
struct picture sdr_picture(struct frame *frame);

/* These two write a Matroska video of PNGs. Errors are left in @file. */
void write_video_header(FILE *file, unsigned int width, unsigned int height);
/* The PNG, of @size bytes, must follow. */
void start_video_frame(FILE *file, uint64_t microseconds, size_t size);

#endif
