/* SPDX-License-Identifier: GPL-2.0 */
/* Pictures of the kinds that tests and desktops show, for the scenes that are not noise. */
#ifndef TESTS_BENCH_GUEST_PICTURES_H
#define TESTS_BENCH_GUEST_PICTURES_H

#include <stdint.h>

enum picture {
	/* Rectangles of one colour, and four bars that fade from left to right, as IGT draws. */
	PICTURE_RECTANGLES,
	/* A shaded wallpaper, a panel, two windows of text, and a photo on a tenth of the area. */
	PICTURE_WINDOWS,
};

void picture_draw_xrgb8888(enum picture picture, uint8_t *const *data, const uint32_t *pitch,
			   uint32_t width, uint32_t height);
/* In BT.2020's limited range. The size must be even. */
void picture_draw_p010(enum picture picture, uint8_t *const *data, const uint32_t *pitch,
		       uint32_t width, uint32_t height);

#endif
