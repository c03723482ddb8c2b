/* SPDX-License-Identifier: GPL-2.0 */
#ifndef ART_H
#define ART_H

#include <cairo.h>

#include "../scene.h"

struct rgb {
	double r, g, b;
};

/* Fills SCENE_WIDTH by SCENE_HEIGHT pixels, in cd/m2 with BT.709 primaries. */
void draw_sunset(struct rgb *pixels);
void draw_subtitles(cairo_t *cr);
void draw_controls(cairo_t *cr);

#endif
