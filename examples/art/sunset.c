// SPDX-License-Identifier: GPL-2.0
/* A sunset over a mountain lake, out of noise. Lengths are in pixels and light in cd/m2. */
#include <math.h>
#include <stdint.h>

#include "art.h"

#define SHORE		330
#define SUN_X		590.0
#define SUN_Y		236.0
#define SUN_RADIUS	19.0

#define RGB(r, g, b) ((struct rgb){ r, g, b })

static struct rgb add(struct rgb a, struct rgb b, double amount)
{
	return RGB(a.r + b.r * amount, a.g + b.g * amount, a.b + b.b * amount);
}

static struct rgb mix(struct rgb a, struct rgb b, double t)
{
	return add(add(a, a, -t), b, t);
}

static double clamp(double value, double low, double high)
{
	return value < low ? low : value > high ? high : value;
}

/* Goes smoothly from 0 at @from to 1 at @to. */
static double ramp(double from, double to, double value)
{
	double t = clamp((value - from) / (to - from), 0, 1);

	return t * t * (3 - 2 * t);
}

static double bell(double distance, double width)
{
	return exp(-distance * distance / (width * width));
}

/* In [0, 1). */
static double hash(uint32_t x, uint32_t y)
{
	uint32_t h = x * 0x9e3779b1 + y * 0x7feb352d;

	h = (h ^ h >> 15) * 0x846ca68b;
	h = (h ^ h >> 13) * 0x9e3779b1;
	return (h ^ h >> 16) * 0x1p-32;
}

/* Smooth, in [-1, 1). */
static double noise(double x, double y)
{
	int i = floor(x), j = floor(y);
	double u = ramp(0, 1, x - i), v = ramp(0, 1, y - j);
	double top = hash(i, j) * (1 - u) + hash(i + 1, j) * u;
	double bottom = hash(i, j + 1) * (1 - u) + hash(i + 1, j + 1) * u;

	return 2 * (top * (1 - v) + bottom * v) - 1;
}

static double fractal(double x, double y, int octaves)
{
	double sum = 0, weight = 0.5;

	while (octaves--) {
		double turned = 1.6 * x - 1.2 * y + 17;

		sum += weight * noise(x, y);
		y = 1.2 * x + 1.6 * y + 5;
		x = turned;
		weight *= 0.55;
	}
	return sum;
}

/* A skyline with sharp peaks, roughly in [0, 1]. */
static double crags(double x, int seed)
{
	double sum = 0, weight = 0.55;

	for (int octave = 0; octave < 7; octave++) {
		int i = floor(x);
		double t = x - i;

		sum += weight * (hash(i, seed) * (1 - t) + hash(i + 1, seed) * t);
		x = x * 2.13 + 7.3;
		weight *= 0.48;
	}
	return sum;
}

static struct rgb clear_sky(double x, double y)
{
	double sun = hypot((x - SUN_X) * 0.55, y - SUN_Y), side = bell(x - SUN_X, 480);
	struct rgb light = RGB(2.5, 5, 20);

	light = add(light, RGB(16, 13, 26), bell(y - 190, 130));
	light = add(light, RGB(130, 24, 8), bell(y - 270, 115) * (0.3 + 0.7 * side));
	light = add(light, RGB(330, 105, 4), bell(y - 285, 66) * (0.15 + 0.85 * side));
	return add(light, RGB(2100, 760, 110), exp(-sun / 24));
}

static struct rgb sky(double x, double y)
{
	/* The clouds lie on a ceiling, seen in perspective. */
	double depth = 420 / (SHORE + 25 - y), u = (x - SUN_X) / 330 * depth + 31, v = depth * 3.1;
	double density = fractal(u + 0.4 * noise(u, v + 9), v + 0.25 * u, 6);
	double farther = fractal(u + 0.4 * noise(u, v + 9), v + 0.25 * u + 0.16, 4);
	double lit = ramp(-0.16, 0.26, density - farther - 0.15 * density);
	double sun = hypot(x - SUN_X, y - SUN_Y), near = exp(-sun / 130);
	struct rgb light = clear_sky(x, y), shade, glow;

	shade = add(RGB(7, 4, 9), light, 0.3);
	glow = add(add(RGB(30, 7, 9), RGB(1150, 210, 30), near), light, 0.5);
	light = add(light, RGB(4000, 3400, 1900), ramp(SUN_RADIUS + 1.5, SUN_RADIUS - 2, sun));
	return mix(light, mix(shade, glow, lit),
		   0.92 * ramp(0, 0.36, density) * ramp(255, 170, y));
}

/* How much of a pixel the pines on a bank of the given height cover. */
static double pines(double x, double height, double bank, double size)
{
	double spacing = size / 7, cover = 0;

	for (int i = x / spacing - 3; i <= x / spacing + 3; i++) {
		double tall = size * (0.4 + 0.6 * hash(i, 3)) * ramp(-3, 9, bank);
		double down = bank + tall - height, trunk = (i + hash(i, 4)) * spacing;
		double boughs = 0.8 + 0.35 * noise(down * 0.7, i * 2 + (x > trunk));

		cover = fmax(cover, clamp(down * 0.2 * boughs - fabs(x - trunk) + 0.4, 0, 1));
	}
	return cover * ramp(-3, 0, bank);
}

static struct rgb land_and_sky(double x, double y)
{
	/* From the farthest range to the nearest. */
	static const struct {
		double height, width, valley, haze;
	} ranges[] = {
		{ 190, 150, 0.48, 0.62 }, { 150, 170, 0.36, 0.34 },
		{ 112, 200, 0.24, 0.16 }, { 66, 240, 0.12, 0.06 },
	};
	double height = SHORE - y, sun = hypot(x - SUN_X, y - SUN_Y);
	double bank = 22 * ramp(420, -40, x) + 18 * ramp(690, 1000, x) - 3;
	struct rgb light = sky(x, y), haze = RGB(30, 17, 36), rock = RGB(0.7, 0.8, 2);

	haze = add(haze, RGB(420, 80, 10), exp(-sun / 85));
	for (int i = 0; i < 4; i++) {
		double open = 1 - (1 - ranges[i].valley) * bell(x - SUN_X + 14 * i, 190 + 30 * i);
		double top = ranges[i].height * open *
			     (0.32 + 0.78 * crags(x / ranges[i].width, 21 + i));
		double relief = fractal(x / 26 + 0.6 * noise(x / 40, y / 22), y / 34 + 9 * i, 5);
		double mist = ramp(top * 0.95, -10, height);
		double amount = ranges[i].haze * (0.72 + 0.75 * mist + 0.3 * relief * (1 - mist));

		light = mix(light, mix(rock, haze, amount), clamp(top - height + 0.5, 0, 1));
	}
	light = mix(light, RGB(0.5, 0.5, 0.9), pines(x, height, bank, 52));

	/* Glare in the lens spills over the ridges. */
	return add(light, RGB(900, 260, 30), exp(-sun / 17));
}

/* Each of many wave facets mirrors a slightly different part of what is above the shore. */
static struct rgb water(const struct rgb *above, int x, int y)
{
	const int facets = 48;
	double near = (double)(y - SHORE) / (SCENE_HEIGHT - SHORE);
	double mirror = 0.78 - 0.5 * sqrt(near);
	struct rgb light = RGB(0.25, 0.4, 1);

	for (int i = 0; i < facets; i++) {
		double below = y - SHORE + (i % 4 + 0.5) / 4, depth = 900 / (below + 22);
		double u = (x - SCENE_WIDTH / 2) * depth / 190, v = depth * 7;
		double slope = 0.7 * noise(u * 0.6, v) + 0.45 * noise(u * 1.7 + 9, v * 2.7);
		double rough = (i + 0.5) / facets - 0.5;
		int row = SHORE - below + (slope + 0.5 * rough) * (1.5 + 0.52 * below);
		int column = x + (noise(u + 40, v * 1.9) + hash(i, 1) - 0.5) * (1 + 0.13 * below);

		row = clamp(row, 0, SHORE - 1);
		column = clamp(column, 0, SCENE_WIDTH - 1);
		light = add(light, above[row * SCENE_WIDTH + column], mirror / facets);
	}
	return light;
}

void draw_sunset(struct rgb *pixels)
{
	for (int y = 0; y < SCENE_HEIGHT; y++)
		for (int x = 0; x < SCENE_WIDTH; x++)
			pixels[y * SCENE_WIDTH + x] = y < SHORE ? land_and_sky(x, y) :
								  water(pixels, x, y);
}
