// SPDX-License-Identifier: GPL-2.0
/*
 * Checks that a 16-bit PPM on standard input shows vertical bars of the given
 * colours, and prints what it finds.
 *
 * --exact	the frame holds just these values
 * --near	it holds them to within TOLERANCE
 * --srgb-in-pq	likewise, once they are converted from sRGB to BT.2100 PQ with
 *		gamma 2.2 and white at 203 cd/m2
 */
#include <endian.h>
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * In steps of 8 bits. Compositors differ in how they treat the black level,
 * which is worth up to half a step here, and may render to 8 bits.
 */
#define TOLERANCE 1.5

static unsigned int width, height;
static bool exact, convert;

static unsigned int read_number(void)
{
	unsigned int number;

	while (scanf(" %u", &number) != 1) {
		if (getchar() != '#' || scanf("%*[^\n]") == EOF)
			errx(2, "the PPM header is broken");
	}
	return number;
}

static uint16_t *read_frame(void)
{
	uint16_t *samples;
	size_t count;

	if (getchar() != 'P' || getchar() != '6')
		errx(2, "the input is not a binary PPM");
	width = read_number();
	height = read_number();
	if (read_number() != 65535 || getchar() != '\n')
		errx(2, "the PPM does not have 16 bits a channel");
	if (width < 64 || height < 64)
		errx(2, "%ux%u is too small", width, height);

	count = (size_t)width * height;
	samples = calloc(count, 6);
	if (!samples || fread(samples, 6, count, stdin) != count)
		errx(2, "cannot read %ux%u pixels", width, height);
	return samples;
}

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

/* Looks at the middle half of a bar, above the centre of the screen where a cursor starts. */
static bool check_bar(const uint16_t *samples, int bar, int n_bars, uint32_t colour)
{
	double expected[3] = { colour >> 16, colour >> 8 & 0xff, colour & 0xff };
	unsigned int left = (4 * bar + 1) * width / (4 * n_bars);
	unsigned int right = (4 * bar + 3) * width / (4 * n_bars);
	bool good = true;

	if (convert)
		srgb_to_pq(expected);
	printf("bar %d, %06x:", bar, colour);
	for (int c = 0; c < 3; c++) {
		int target = lround(expected[c] * 257), worst = target;

		for (size_t y = height / 4; y < height * 7 / 16; y++) {
			for (size_t x = left; x < right; x++) {
				int sample = be16toh(samples[(y * width + x) * 3 + c]);

				if (abs(sample - target) > abs(worst - target))
					worst = sample;
			}
		}
		printf("  %c %6.2f for %6.2f", "RGB"[c], worst / 257.0, expected[c]);
		good &= abs(worst - target) <= (exact ? 0 : TOLERANCE * 257);
	}
	puts(good ? "" : "  WRONG");
	return good;
}

int main(int argc, char **argv)
{
	const char *mode = argc > 1 ? argv[1] : "";
	int n_bars = argc - 2;
	uint16_t *samples;
	bool good = true;

	exact = !strcmp(mode, "--exact");
	convert = !strcmp(mode, "--srgb-in-pq");
	if (!(exact || convert || !strcmp(mode, "--near")) || n_bars < 1 || n_bars > 16)
		errx(2, "usage: check-bars --exact|--near|--srgb-in-pq RRGGBB... <FRAME");
	samples = read_frame();
	for (int bar = 0; bar < n_bars; bar++)
		good &= check_bar(samples, bar, n_bars, strtoul(argv[2 + bar], NULL, 16));
	free(samples);
	return !good;
}
