// SPDX-License-Identifier: GPL-2.0
/* The pictures are laid out for 1920x1080, and cut off at any other size. */
#include <stdbool.h>

#include "guest_pictures.h"

enum { TITLE_HEIGHT = 32, MARGIN = 12, GLYPH_WIDTH = 9, LINE_HEIGHT = 19 };

struct box {
	uint32_t x, y, width, height;
};

/* If the point is in @box, makes it relative to the box. */
static bool enter(struct box box, uint32_t *x, uint32_t *y)
{
	if (*x - box.x >= box.width || *y - box.y >= box.height)
		return false;
	*x -= box.x;
	*y -= box.y;
	return true;
}

static uint32_t hash(uint32_t a, uint32_t b)
{
	uint64_t value = ((uint64_t)a << 32 | b) * 0x9e3779b97f4a7c15 + 1;

	return (value ^ value >> 29) * 0xbf58476d1ce4e5b9 >> 32;
}

static uint32_t rectangles(uint32_t x, uint32_t y)
{
	static const uint32_t bars[] = { 0x010000, 0x000100, 0x000001, 0x010101 };

	if (enter((struct box){ 240, 340, 1440, 400 }, &x, &y))
		return bars[y / 100] * (255 - x * 256 / 1440);
	if (enter((struct box){ 101, 77, 64, 64 }, &x, &y))
		return 0xffffff;
	return hash(x / 275, y / 135) & 0xffffff;
}

/* Lines of unequal length. A glyph has stems and bars, and grey beside them from antialiasing. */
static uint32_t text(uint32_t x, uint32_t y, uint32_t width, uint32_t paper)
{
	const uint32_t line = y / LINE_HEIGHT, glyph = hash(x / GLYPH_WIDTH, line);
	const uint32_t column = x % GLYPH_WIDTH, row = y % LINE_HEIGHT;
	const bool stem = (column / 2 == 0 && glyph & 0x300) || (column / 2 == 3 && glyph & 0x400);
	const bool bar = column < 8 && row % 4 == 0 && glyph >> (12 + row / 4) & 1;

	if (x > hash(line, width) % width || glyph % 6 == 0 || row < (glyph & 0x800 ? 3 : 7) ||
	    row > 15 || !(stem || bar))
		return paper;
	return paper ^ 0x010101 * (0x40 + hash(glyph % 64, row * GLYPH_WIDTH + column) % 0xc0);
}

static uint32_t window(uint32_t x, uint32_t y, struct box box, uint32_t paper)
{
	const struct box page = {
		MARGIN, TITLE_HEIGHT + MARGIN, box.width - 2 * MARGIN,
		box.height - TITLE_HEIGHT - 2 * MARGIN,
	};

	if (!x || !y || x == box.width - 1 || y == box.height - 1)
		return 0x808080;
	if (enter(page, &x, &y))
		return text(x, y, page.width, paper);
	if (enter((struct box){ MARGIN, 6, 300, LINE_HEIGHT }, &x, &y))
		return text(x, y, 300, 0xd8d8dc);
	return y < TITLE_HEIGHT ? 0xd8d8dc : paper;
}

static uint32_t windows(uint32_t x, uint32_t y)
{
	static const struct box terminal = { 1003, 561, 810, 470 }, editor = { 61, 75, 890, 930 };

	/* Grain leaves hardly any pixel of the photo equal to its neighbour. */
	if (enter((struct box){ 1131, 110, 608, 342 }, &x, &y))
		return (x / 3 << 16 | y / 2 << 8 | (x + y) / 5) + (hash(x, y) & 0x1f1f1f);
	if (enter(terminal, &x, &y))
		return window(x, y, terminal, 0x1e1e24);
	if (enter(editor, &x, &y))
		return window(x, y, editor, 0xffffff);
	if (y < 32)
		return y >= 6 && y < 6 + LINE_HEIGHT ? text(x, y - 6, 700, 0x101010) : 0x101010;
	return 0x102050 + 0x000101 * ((x + 2 * y) / 40 % 128);
}

static uint32_t pixel(enum picture picture, uint32_t x, uint32_t y)
{
	return picture == PICTURE_WINDOWS ? windows(x, y) : rectangles(x, y);
}

void picture_draw_xrgb8888(enum picture picture, uint8_t *const *data, const uint32_t *pitch,
			   uint32_t width, uint32_t height)
{
	for (uint32_t y = 0; y < height; y++)
		for (uint32_t x = 0; x < width; x++)
			((uint32_t *)(data[0] + y * pitch[0]))[x] = pixel(picture, x, y);
}

void picture_draw_p010(enum picture picture, uint8_t *const *data, const uint32_t *pitch,
		       uint32_t width, uint32_t height)
{
	for (uint32_t y = 0; y < height; y++) {
		uint16_t *luma = (uint16_t *)(data[0] + y * pitch[0]);
		uint16_t *chroma = (uint16_t *)(data[1] + y / 2 * pitch[1]);

		for (uint32_t x = 0; x < width; x++) {
			const uint32_t rgb = pixel(picture, x, y);
			const int r = rgb >> 16, g = rgb >> 8 & 0xff, b = rgb & 0xff;
			/* This is 255 * 10000 for white. */
			const int grey = 2627 * r + 6780 * g + 593 * b;

			luma[x] = (64 + grey / 2911) << 6;
			if (x % 2 || y % 2)
				continue;
			chroma[x] = (512 + (10000 * b - grey) / 5354) << 6;
			chroma[x + 1] = (512 + (10000 * r - grey) / 4197) << 6;
		}
	}
}
