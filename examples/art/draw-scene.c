// SPDX-License-Identifier: GPL-2.0
/*
 * Writes one of the demo's pictures to standard output, as a decoder or a
 * toolkit would hand it over. It runs at build time, because floating point is
 * slow in an emulated guest.
 */
#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "../colorimetry.h"
#include "art.h"

static struct rgb pixels[SCENE_WIDTH * SCENE_HEIGHT];

/* Takes a code on the scale of 8 bits. Ten bits go to the top of a little-endian word. */
static void put_sample(double code, int bits)
{
	long word = lround(code * (1 << (bits - 8))) << (16 - bits);

	if (bits > 8)
		putchar(word & 0xff);
	putchar(word >> 8);
}

static double luma(struct rgb p, double kr, double kb)
{
	return kr * p.r + (1 - kr - kb) * p.g + kb * p.b;
}

/* Writes pixels[] as limited-range NV12 or P010. */
static void put_ycbcr(int width, int height, int bits, double kr, double kb)
{
	for (int i = 0; i < width * height; i++)
		put_sample(16 + 219 * luma(pixels[i], kr, kb), bits);

	for (int y = 0; y < height; y += 2) {
		for (int x = 0; x < width; x += 2) {
			double cb = 0, cr = 0;

			for (int i = 0; i < 4; i++) {
				struct rgb p = pixels[(y + i / 2) * width + x + i % 2];

				cb += (p.b - luma(p, kr, kb)) / (2 * (1 - kb)) / 4;
				cr += (p.r - luma(p, kr, kb)) / (2 * (1 - kr)) / 4;
			}
			put_sample(128 + 224 * cb, bits);
			put_sample(128 + 224 * cr, bits);
		}
	}
}

/* One BT.2020 channel, from its shares of the BT.709 ones. */
static double master(struct rgb p, int channel)
{
	static const double shares[3][3] = BT709_TO_BT2020;

	return pq_encode(fmin(dot(shares[channel], (double[]){ p.r, p.g, p.b }), VIDEO_PEAK));
}

static void put_video(void)
{
	draw_sunset(pixels);
	for (int i = 0; i < SCENE_WIDTH * SCENE_HEIGHT; i++) {
		struct rgb p = pixels[i];

		pixels[i].r = master(p, 0);
		pixels[i].g = master(p, 1);
		pixels[i].b = master(p, 2);
	}
	put_ycbcr(SCENE_WIDTH, SCENE_HEIGHT, 10, BT2020_KR, BT2020_KB);
}

/* Returns premultiplied ARGB words, valid until the next call. */
static const uint32_t *paint(void (*draw)(cairo_t *cr), int width, int height)
{
	static uint32_t words[SCENE_WIDTH * SCENE_HEIGHT];
	cairo_surface_t *surface;
	cairo_t *cr;

	memset(words, 0, sizeof(words));
	surface = cairo_image_surface_create_for_data((uint8_t *)words, CAIRO_FORMAT_ARGB32,
						      width, height, width * 4);
	cr = cairo_create(surface);
	draw(cr);
	if (cairo_status(cr))
		errx(1, "cairo: %s", cairo_status_to_string(cairo_status(cr)));
	cairo_destroy(cr);
	cairo_surface_destroy(surface);
	return words;
}

static void put_subtitles(void)
{
	const uint32_t *words = paint(draw_subtitles, SUBTITLES_WIDTH, SUBTITLES_HEIGHT);

	for (int i = 0; i < SUBTITLES_WIDTH * SUBTITLES_HEIGHT; i++) {
		uint32_t alpha = words[i] >> 24;

		for (int shift = 0; shift < 24; shift += 8)
			putchar(alpha ? lround((words[i] >> shift & 0xff) * 255.0 / alpha) : 0);
		putchar(alpha);
	}
}

static void put_controls(void)
{
	const uint32_t *words = paint(draw_controls, CONTROLS_WIDTH, CONTROLS_HEIGHT);

	for (int i = 0; i < CONTROLS_WIDTH * CONTROLS_HEIGHT; i++) {
		pixels[i].r = (words[i] >> 16 & 0xff) / 255.0;
		pixels[i].g = (words[i] >> 8 & 0xff) / 255.0;
		pixels[i].b = (words[i] & 0xff) / 255.0;
	}
	put_ycbcr(CONTROLS_WIDTH, CONTROLS_HEIGHT, 8, BT601_KR, BT601_KB);
}

int main(int argc, char **argv)
{
	const char *name = argc == 2 ? argv[1] : "";

	if (!strcmp(name, "video.p010"))
		put_video();
	else if (!strcmp(name, "subtitles.argb"))
		put_subtitles();
	else if (!strcmp(name, "controls.nv12"))
		put_controls();
	else
		errx(2, "usage: draw-scene video.p010|subtitles.argb|controls.nv12 >FILE");

	if (fflush(stdout) || ferror(stdout))
		err(1, "cannot write %s", name);
	return 0;
}
