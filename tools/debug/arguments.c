// SPDX-License-Identifier: GPL-2.0
/* These functions parse the regions, colours and tolerances that the command line gives. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"

#define LIGHT_UNIT "nits"
/* This is the difference between black and PQ's peak. */
#define LARGEST_DELTA_E 720

double parse_real(const char *what, const char *text, double least, double most)
{
	char *end;
	double number = strtod(text, &end);

	if (end == text || *end || text[strspn(text, "0123456789.e+-")] || number < least || number > most)
		errx(EXIT_USAGE, "%s must be a number from %g to %g, not '%s'", what, least, most, text);
	return number;
}

struct region parse_region(const char *text)
{
	struct region region;
	int length = 0;

	if (text[strspn(text, "0123456789x+")] || strstr(text, "++") ||
	    sscanf(text, "%5ux%5u+%5u+%5u%n", &region.width, &region.height, &region.x, &region.y,
		   &length) != 4 || text[length] || !region.width || !region.height)
		errx(EXIT_USAGE, "--region takes WxH+X+Y, such as 100x50+0+20, not '%s'", text);
	return region;
}

double parse_delta_e(double otherwise)
{
	if (options.delta_e && options.tolerance)
		errx(EXIT_USAGE, "give either --tolerance or --delta-e");
	return options.delta_e ? parse_real("--delta-e", options.delta_e, 0, LARGEST_DELTA_E / 2) :
				 otherwise;
}

double parse_white(void)
{
	return options.white ? parse_real("--white", options.white, 1, PQ_PEAK) : REFERENCE_WHITE;
}

bool is_light(const char *text)
{
	return strstr(text, LIGHT_UNIT);
}

void parse_rgb(const char *text, unsigned int codes[3])
{
	if (*text != '#' || strlen(text) != 7 || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
		errx(EXIT_USAGE,
		     "a colour is #rrggbb, or a light such as 203nits or 43nits@0.64,0.33; not '%s'", text);
	for (int c = 0; c < 3; c++)
		codes[c] = strtoul(text + 1, NULL, 16) >> (16 - 8 * c) & 0xff;
}

static colour_t parse_srgb(const char *text)
{
	struct space srgb = srgb_space();
	struct decoder *decoder = allocated(new_decoder(&srgb, 8, parse_white()));
	unsigned int codes[3];
	colour_t light;

	parse_rgb(text, codes);
	light = decode(decoder, codes);
	free(decoder);
	return light;
}

colour_t parse_light(const char *text)
{
	char *rest = format("%s", text), *level = strsep(&rest, "@"), *unit = strstr(level, LIGHT_UNIT);
	struct xy xy = D65;

	if (!unit || strcmp(unit, LIGHT_UNIT))
		return parse_srgb(text);

	*unit = '\0';
	if (rest) {
		xy.x = parse_real("a light's x", strsep(&rest, ","), 0, 1);
		xy.y = parse_real("a light's y", rest ?: "", 0.001, 1);
	}
	/* BT.2020's red lies on this line, and so may be rounded to just beyond it. */
	if (xy.x + xy.y > 1.001)
		errx(EXIT_USAGE, "x and y add up to at most 1, but not in '%s'", text);
	return light_of(parse_real("a light's cd/m²", level, 0, PQ_PEAK), xy);
}
