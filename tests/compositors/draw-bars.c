// SPDX-License-Identifier: GPL-2.0
/*
 * usage: draw-bars [--srgb-in-pq | --whole] WIDTHxHEIGHT RRGGBB... >PICTURE.png
 *
 * Draws what a screen with vertical bars of these colours must hold, for "vckmsctl compare".
 * With --srgb-in-pq they are converted from sRGB to BT.2100 PQ, with gamma 2.2 and white at
 * 203 cd/m2. With --whole they fill the picture, for a player to show.
 */
#include <err.h>
#include <math.h>
#include <png.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void srgb_to_pq(double rgb[3])
{
	static const double to_bt2020[3][3] = {
		{ 0.6274, 0.3293, 0.0433 }, { 0.0691, 0.9195, 0.0114 }, { 0.0164, 0.0880, 0.8956 },
	};
	double light[3] = {};

	for (int i = 0; i < 9; i++)
		light[i / 3] += to_bt2020[i / 3][i % 3] * pow(rgb[i % 3] / 255, 2.2);
	for (int c = 0; c < 3; c++) {
		double y = pow(light[c] * 203 / 10000, 0.1593017578125);

		rgb[c] = 255 * pow((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y), 78.84375);
	}
}

static bool whole;

/* Only the middle half of the bar is opaque, and so compared. */
static void draw_bar(png_byte *row, unsigned int width, int bar, int n_bars, const double rgb[3])
{
	int margin = !whole;

	for (size_t x = (4 * bar + margin) * width / (4 * n_bars);
	     x < (4 * bar + 4 - margin) * width / (4 * n_bars); x++)
		for (int c = 0; c < 4; c++)
			png_save_uint_16(row + 8 * x + 2 * c, c < 3 ? lround(rgb[c] * 257) : 0xffff);
}

int main(int argc, char **argv)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	bool convert = argc > 1 && !strcmp(argv[1], "--srgb-in-pq");
	int options = argc > 1 && argv[1][0] == '-';
	int n_bars = argc - 2 - options;
	unsigned int width, height;
	png_byte *bars, *clear;

	whole = options && !strcmp(argv[1], "--whole");
	if (n_bars < 1 || options != convert + whole ||
	    sscanf(argv[1 + options], "%ux%u", &width, &height) != 2)
		errx(2, "usage: draw-bars [--srgb-in-pq | --whole] WIDTHxHEIGHT RRGGBB...");
	bars = calloc(width, 8);
	clear = calloc(width, 8);
	if (!info || !bars || !clear)
		errx(1, "out of memory");

	for (int bar = 0; bar < n_bars; bar++) {
		uint32_t colour = strtoul(argv[2 + options + bar], NULL, 16);
		double rgb[3] = { colour >> 16, colour >> 8 & 0xff, colour & 0xff };

		if (convert)
			srgb_to_pq(rgb);
		draw_bar(bars, width, bar, n_bars, rgb);
	}

	png_init_io(png, stdout);
	png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
	png_set_compression_level(png, 1);
	png_set_IHDR(png, info, width, height, 16, PNG_COLOR_TYPE_RGB_ALPHA, PNG_INTERLACE_NONE,
		     PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_write_info(png, info);
	/* The bars lie above the centre of the screen, where a cursor starts. */
	for (unsigned int y = 0; y < height; y++)
		png_write_row(png, whole || (y >= height / 4 && y < height * 7 / 16) ? bars : clear);
	png_write_end(png, NULL);
	return 0;
}
