/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The sample compositor
 *
 * This is the smallest compositor that passes every scenario of vckms-check. Each of its arguments
 * but "hdr" switches on a fault, and sample.toml has the one that each scenario must find. It
 * mirrors one window to all monitors, converts colours by a curve alone, and frees no buffer.
 */
#ifndef SAMPLE_H
#define SAMPLE_H

#include <stdbool.h>
#include <stdint.h>
#include <wayland-server.h>

/* This is a client's buffer at its place on screen. @dmabuf is -1 for shared memory. */
struct layer {
	const uint8_t *pixels;
	uint32_t format, width, height, pitch, chroma_offset, framebuffer;
	int dmabuf, x, y;
	bool pq;
};

/* sample.c */
bool fault(const char *name);
/* Aborts with the fault "crash:EVENT", and stops drawing with "freeze:EVENT". */
void meet(const char *event);

/* paint.c */
extern const double ycbcr_to_rgb[3][4];
/* Turns a channel of a @layer into one of the monitor's signal. */
double convert(const struct layer *layer, double value);
void paint(struct layer **layers, int count, uint32_t *pixels, int width, int height, int pitch);

/* wayland.c */
void serve(struct wl_display *display);
/* Lists the layers from the bottom up, and returns how many there are. */
int list_layers(struct layer **layers, int room);
void send_frame_callbacks(void);

/* display.c */
extern int screen_width, screen_height;
extern bool hdr;
/* Takes the card @fd, or does without one if that is -1. */
void use_card(int fd);
void set_paused(bool paused);
void reprobe(void);
void damage(void);
void read_flip_events(void);
/* Commits whatever is due. Returns false if that failed, and should be tried again. */
bool update(void);

#endif
