// SPDX-License-Identifier: GPL-2.0
/* The compare command checks the screen against a PNG, code for code. */
#include <err.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "debug.h"

#define POLL_INTERVAL_US 200000

/* A pixel has red, green, blue and alpha, in one byte each or in two that are big-endian. */
struct picture {
	unsigned int width, height;
	bool deep;
	png_bytep *rows;
};

struct region {
	unsigned int width, height, x, y;
};

/**
 * struct comparison - the result for one frame
 * @obstacle: why no pixels could be compared, or ""
 * @region: the part of the screen that was compared
 * @compared: how many pixels were compared
 * @different: how many of them are further off than the tolerance
 * @largest: the largest difference in a channel
 * @x: the column of the screen that has the largest difference
 * @y: the row that has it
 * @shown: the screen's colour there
 * @wanted: the picture's colour there
 * @diff: with --diff, a picture of @region in 8-bit RGB
 */
struct comparison {
	char obstacle[128];
	struct region region;
	size_t compared, different;
	unsigned int largest, x, y, shown[3], wanted[3];
	uint8_t *diff;
};

static void die_of_png(png_structp png, const char *message)
{
	errx(EXIT_FAILURE, "%s: not a PNG that can be read: %s", (char *)png_get_error_ptr(png),
	     message);
}

static void ignore_warning(png_structp png, const char *message)
{
}

/* The picture's colour tags are ignored: its codes are what the monitor should receive. */
static struct picture read_picture(char *name)
{
	FILE *file = strcmp(name, "-") ? fopen(name, "r") : stdin;
	struct picture picture;
	png_structp png;
	png_infop info;

	if (!file)
		die_at(name);
	png = allocated(png_create_read_struct(PNG_LIBPNG_VER_STRING, name, die_of_png,
					       ignore_warning));
	info = allocated(png_create_info_struct(png));
	png_init_io(png, file);
	png_read_info(png, info);

	picture.width = png_get_image_width(png, info);
	picture.height = png_get_image_height(png, info);
	picture.deep = png_get_bit_depth(png, info) == 16;
	if (picture.width > VCKMS_MAX_SIZE || picture.height > VCKMS_MAX_SIZE)
		errx(EXIT_FAILURE, "%s: %ux%u is larger than any screen", name, picture.width,
		     picture.height);

	png_set_expand(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER);
	png_set_interlace_handling(png);
	png_read_update_info(png, info);
	picture.rows = allocated(calloc(picture.height, sizeof(*picture.rows)));
	for (unsigned int y = 0; y < picture.height; y++)
		picture.rows[y] = allocated(malloc(png_get_rowbytes(png, info)));
	png_read_image(png, picture.rows);
	return picture;
}

static unsigned int picture_code(const struct picture *picture, unsigned int x, unsigned int y,
				 unsigned int channel)
{
	const png_byte *row = picture->rows[y];
	unsigned int at = 4 * x + channel;

	return picture->deep ? row[2 * at] << 8 | row[2 * at + 1] : row[at];
}

static struct region parse_region(const char *text)
{
	struct region region;
	int length = 0;

	if (text[strspn(text, "0123456789x+")] || strstr(text, "++") ||
	    sscanf(text, "%5ux%5u+%5u+%5u%n", &region.width, &region.height, &region.x, &region.y,
		   &length) != 4 || text[length] || !region.width || !region.height)
		errx(EXIT_USAGE, "--region takes WxH+X+Y, such as 100x50+0+20, not '%s'", text);
	return region;
}

/* @x and @y count from the corner of the region. Returns whether the pixel is too far off. */
static bool compare_pixel(struct comparison *result, const struct frame *frame,
			  const struct picture *picture, unsigned int x, unsigned int y,
			  unsigned int tolerance)
{
	const struct region *region = &result->region;
	bool whole = picture->width == frame->width && picture->height == frame->height;
	unsigned int left = x + (whole ? region->x : 0), top = y + (whole ? region->y : 0);
	size_t pixel = (size_t)(region->y + y) * frame->width + region->x + x;
	unsigned int shown[3], wanted[3], largest = 0;

	if (!picture_code(picture, left, top, 3))
		return false;

	for (int c = 0; c < 3; c++) {
		unsigned int code = frame_code(frame, pixel, c), difference;

		shown[c] = picture->deep ? code : to_8_bits(code);
		wanted[c] = picture_code(picture, left, top, c);
		difference = abs((int)(shown[c] - wanted[c]));
		largest = difference > largest ? difference : largest;
	}
	if (largest > result->largest) {
		result->largest = largest;
		result->x = region->x + x;
		result->y = region->y + y;
		memcpy(result->shown, shown, sizeof(shown));
		memcpy(result->wanted, wanted, sizeof(wanted));
	}
	result->compared++;
	result->different += largest > tolerance;
	return largest > tolerance;
}

static void compare_pixels(struct comparison *result, const struct frame *frame,
			   const struct picture *picture, unsigned int tolerance)
{
	const struct region *region = &result->region;
	uint8_t *diff;

	if (options.diff)
		result->diff = allocated(malloc((size_t)3 * region->width * region->height));
	diff = result->diff;

	for (unsigned int y = 0; y < region->height; y++) {
		size_t row = (size_t)(region->y + y) * frame->width + region->x;

		for (unsigned int x = 0; x < region->width; x++) {
			bool different = compare_pixel(result, frame, picture, x, y, tolerance);

			/* What differs is red, on a dim grey copy of the screen. */
			for (int c = 0; diff && c < 3; c++)
				*diff++ = different ? !c * 255 : frame_code(frame, row + x, 1) >> 10;
		}
	}
}

/* The picture has the size of the screen, or that of the region. */
static struct comparison compare(const struct picture *picture, const struct region *chosen,
				 unsigned int tolerance)
{
	struct comparison result = {};
	struct region *region = &result.region;
	static struct frame frame;

	if (!take_frame(&frame)) {
		snprintf(result.obstacle, sizeof(result.obstacle), "the CRTC is off");
		return result;
	}

	*region = chosen ? *chosen : (struct region) { .width = frame.width, .height = frame.height };
	if (region->x + region->width > frame.width || region->y + region->height > frame.height)
		snprintf(result.obstacle, sizeof(result.obstacle),
			 "the region leaves the screen, which is %ux%u", frame.width, frame.height);
	else if ((picture->width != frame.width || picture->height != frame.height) &&
		 (picture->width != region->width || picture->height != region->height))
		snprintf(result.obstacle, sizeof(result.obstacle),
			 "the picture is %ux%u, but the screen is %ux%u%s", picture->width,
			 picture->height, frame.width, frame.height,
			 chosen ? " and the region has another size too" : "");
	else
		compare_pixels(&result, &frame, picture, tolerance);

	if (!*result.obstacle && !result.compared)
		snprintf(result.obstacle, sizeof(result.obstacle),
			 "the picture is transparent wherever it is compared");
	return result;
}

static bool matches(const struct comparison *result)
{
	return !*result->obstacle && !result->different;
}

static void print_in_json(const struct comparison *result, const struct picture *picture)
{
	json_object *report = allocated(json_object_new_object());

	json_object_object_add(report, "match", json_object_new_boolean(matches(result)));
	if (*result->obstacle)
		set_text(report, "obstacle", result->obstacle);
	set_number(report, "bits", picture->deep ? 16 : 8);
	set_number(report, "compared", result->compared);
	set_number(report, "different", result->different);
	set_number(report, "largest", result->largest);
	if (result->largest) {
		set_number(report, "x", result->x);
		set_number(report, "y", result->y);
	}
	for (int c = 0; result->largest && c < 3; c++) {
		append(report, "screen", json_object_new_int(result->shown[c]));
		append(report, "picture", json_object_new_int(result->wanted[c]));
	}
	print_json(report);
}

static void print_in_words(const struct comparison *result, const struct picture *picture)
{
	const unsigned int *shown = result->shown, *wanted = result->wanted;

	if (*result->obstacle)
		warnx("%s", result->obstacle);
	else if (result->different)
		warnx("%zu of %zu pixels differ, by up to %u steps of %d bits: at %u,%u the screen has %u %u %u and the picture %u %u %u",
		      result->different, result->compared, result->largest, picture->deep ? 16 : 8,
		      result->x, result->y, shown[0], shown[1], shown[2], wanted[0], wanted[1],
		      wanted[2]);
}

static void write_diff(const struct comparison *result)
{
	FILE *file = open_output(options.diff);
	const char *error = write_srgb(result->diff, result->region.width, result->region.height,
				       file);

	close_output(file, options.diff);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", options.diff, error);
}

void run_compare(char **arguments)
{
	unsigned int tolerance = parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX);
	struct region region = options.region ? parse_region(options.region) : (struct region) {};
	double deadline = parse_deadline(0);
	struct picture picture = read_picture(arguments[0]);
	struct comparison result;

	while (true) {
		result = compare(&picture, options.region ? &region : NULL, tolerance);
		if (matches(&result) || seconds_now() >= deadline)
			break;
		free(result.diff);
		usleep(POLL_INTERVAL_US);
	}

	if (options.json)
		print_in_json(&result, &picture);
	else
		print_in_words(&result, &picture);
	if (result.diff)
		write_diff(&result);
	if (!matches(&result))
		exit(EXIT_FAILURE);
}
