// SPDX-License-Identifier: GPL-2.0
/* The compare command checks the screen against a picture: its tags, and code for code. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "frame.h"
#include "picture/reference.h"

#define POLL_INTERVAL_US	200000
/* This holds the largest picture with alpha in 16 bits, uncompressed. */
#define MAX_PIPED_SIZE		(600 << 20)

/**
 * struct comparison - a picture, and the result for one frame
 * @name: the name of the picture's file
 * @picture: the picture
 * @tolerance: how far a channel may be off
 * @frame: the frame, or the part of it that holds @region
 * @obstacle: why no pixels could be compared, or ""
 * @region: the part of the screen that was compared
 * @in_picture: where @region begins in @picture
 * @in_frame: where it begins in @frame
 * @compared: how many pixels were compared
 * @different: how many of them are further off than the tolerance
 * @largest: the largest difference in a channel
 * @x: the column of the screen that has the largest difference
 * @y: the row that has it
 * @shown: the screen's colour there
 * @wanted: the picture's colour there
 * @marks: with --diff, a bit for each pixel of @region that is set if it is one of @different
 */
struct comparison {
	const char *name;
	struct reference picture;
	unsigned int tolerance;
	struct frame frame;
	char obstacle[192];
	struct region region;
	struct point in_picture, in_frame;
	size_t compared, different;
	unsigned int largest, x, y, shown[3], wanted[3];
	uint8_t *marks;
};

/* The picture is read anew for each frame, so what comes through a pipe has to be kept. */
static FILE *open_seekable(const char *name)
{
	FILE *file = strcmp(name, "-") ? fopen(name, "re") : stdin, *copy;
	static char buffer[64 << 10];
	struct bytes bytes = {};
	size_t got;

	if (!file)
		die_at(name);
	if (lseek(fileno(file), 0, SEEK_CUR) >= 0) {
		setvbuf(file, buffer, _IOFBF, sizeof(buffer));
		return file;
	}

	copy = allocated(open_bytes(&bytes));
	while ((got = fread(buffer, 1, sizeof(buffer), file))) {
		if (fwrite(buffer, 1, got, copy) != got)
			die_at(name);
		if (bytes.size > MAX_PIPED_SIZE)
			errx(EXIT_FAILURE, "%s: it is longer than %d MiB", name, MAX_PIPED_SIZE >> 20);
		/* What starts like no picture need not be read to its end. */
		if (*bytes.data != 0x89 && *bytes.data != 'P')
			break;
	}
	if (ferror(file))
		die_at(name);
	fclose(copy);
	if (!bytes.size)
		errx(EXIT_FAILURE, "%s: not a PNG: it is empty", name);
	return allocated(fmemopen(bytes.data, bytes.size, "r"));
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

static unsigned int picture_code(const struct reference *picture, const uint8_t *row, size_t x,
				 unsigned int channel)
{
	size_t at = picture->channels * x + channel;

	return picture->deep ? row[2 * at] << 8 | row[2 * at + 1] : row[at];
}

/* Both rows begin at the region's left edge, and @y counts from its top. */
static void compare_row(struct comparison *result, const uint8_t *screen, const uint8_t *row,
			unsigned int y)
{
	const struct reference *picture = &result->picture;
	const struct region *region = &result->region;

	if (picture->deep && picture->channels == 3 &&
	    !memcmp(screen, row, region->width * BYTES_PER_PIXEL)) {
		result->compared += region->width;
		return;
	}

	for (unsigned int x = 0; x < region->width; x++) {
		size_t pixel = (size_t)y * region->width + x;
		unsigned int shown[3], wanted[3], largest = 0;

		if (picture->channels == 4 && !picture_code(picture, row, x, 3))
			continue;
		for (int c = 0; c < 3; c++) {
			unsigned int code = row_code(screen, x, c), difference;

			shown[c] = picture->deep ? code : to_8_bits(code);
			wanted[c] = picture_code(picture, row, x, c);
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
		result->different += largest > result->tolerance;
		if (result->marks && largest > result->tolerance)
			result->marks[pixel / 8] |= 1 << pixel % 8;
	}
}

static const uint8_t *screen_row(struct comparison *result, unsigned int y)
{
	return frame_row(&result->frame, result->in_frame.y + y) + result->in_frame.x * BYTES_PER_PIXEL;
}

static void compare_pixels(struct comparison *result)
{
	const struct region *region = &result->region;
	struct reference *picture = &result->picture;
	size_t left = (size_t)result->in_picture.x * picture->channels << picture->deep;

	if (options.diff)
		result->marks = allocated(calloc(region->width / 8 + 1, region->height));
	for (unsigned int y = 0; y < region->height; y++) {
		const uint8_t *row = reference_row(picture, result->in_picture.y + y);

		if (!row)
			errx(EXIT_FAILURE, "%s: %s", result->name, picture->error);
		compare_row(result, screen_row(result, y), row + left, y);
	}
}

#define obstruct(result, ...) ((void)snprintf((result)->obstacle, sizeof((result)->obstacle), __VA_ARGS__))

/* Returns where @region begins in something that has its size, or else that of the screen. */
static struct point corner_of(const struct region *region, unsigned int width, unsigned int height)
{
	bool fits = width == region->width && height == region->height;

	return (struct point) { fits ? 0 : region->x, fits ? 0 : region->y };
}

/* The picture has the size of the screen, or that of the region. */
static void compare(struct comparison *result, const struct region *chosen)
{
	const struct reference *picture = &result->picture;
	struct region *region = &result->region;
	struct frame *frame = &result->frame;
	const struct point *screen = &frame->screen;
	const char *conflict;

	if (!capture_frame(frame, chosen)) {
		const char *mode = errno == ERANGE ? get_text(read_signal(), "mode") : "";

		if (*mode)
			return obstruct(result, "the region leaves the screen, which is %.*s",
					(int)strcspn(mode, "@"), mode);
		return obstruct(result, "%s", screen_is_off());
	}

	*region = chosen ? *chosen : (struct region) { .width = screen->x, .height = screen->y };
	if (region->x + region->width > screen->x || region->y + region->height > screen->y)
		return obstruct(result, "the region leaves the screen, which is %ux%u", screen->x,
				screen->y);
	if ((picture->width != screen->x || picture->height != screen->y) &&
	    (picture->width != region->width || picture->height != region->height))
		return obstruct(result, "the picture is %ux%u, but the screen is %ux%u%s", picture->width,
				picture->height, screen->x, screen->y,
				chosen ? " and the region has another size too" : "");
	conflict = disagreement(&picture->tags, &frame->signal);
	if (conflict)
		return obstruct(result, "%s", conflict);

	result->in_picture = corner_of(region, picture->width, picture->height);
	result->in_frame = corner_of(region, frame->width, frame->height);
	compare_pixels(result);
	if (!result->compared)
		obstruct(result, "the picture is transparent wherever it is compared");
}

static bool matches(const struct comparison *result)
{
	return !*result->obstacle && !result->different;
}

static void print_in_json(const struct comparison *result)
{
	json_object *report = allocated(json_object_new_object());

	json_object_object_add(report, "match", json_object_new_boolean(matches(result)));
	name_screen(report);
	if (*result->obstacle)
		set_text(report, "obstacle", result->obstacle);
	set_number(report, "bits", result->picture.deep ? 16 : 8);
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

static void print_in_words(const struct comparison *result)
{
	const unsigned int *shown = result->shown, *wanted = result->wanted;

	if (*result->obstacle)
		warnx("%s", result->obstacle);
	else if (result->different)
		warnx("%zu of %zu pixels differ, by up to %u steps of %d bits: at %u,%u the screen has %u %u %u and the picture %u %u %u; %s",
		      result->different, result->compared, result->largest,
		      result->picture.deep ? 16 : 8, result->x, result->y, shown[0], shown[1], shown[2],
		      wanted[0], wanted[1], wanted[2], name_screen(allocated(json_object_new_object())));
}

/* What differs is red, on a dim grey copy of the screen. */
static const uint8_t *diff_row(void *source, unsigned int y)
{
	static uint8_t row[3 * VCKMS_MAX_SIZE];
	struct comparison *result = source;
	const uint8_t *screen = screen_row(result, y);

	for (size_t x = 0, pixel = (size_t)y * result->region.width; x < result->region.width;
	     x++, pixel++) {
		bool marked = result->marks[pixel / 8] >> pixel % 8 & 1;

		for (int c = 0; c < 3; c++)
			row[3 * x + c] = marked ? !c * 255 : row_code(screen, x, 1) >> 10;
	}
	return row;
}

static void write_diff(struct comparison *result)
{
	struct picture diff = {
		.width = result->region.width, .height = result->region.height, .bits = 8,
		.row = diff_row, .source = result,
	};
	FILE *file = open_output(options.diff);
	const char *error = write_png(&diff, file);

	if (error)
		errx(EXIT_FAILURE, "%s: %s", options.diff, error);
	close_output(file, options.diff);
}

void run_compare(char **arguments)
{
	unsigned int tolerance = parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX);
	struct region region = options.region ? parse_region(options.region) : (struct region) {};
	double deadline = parse_deadline(0);
	FILE *file = open_seekable(arguments[0]);
	off_t start = ftello(file);
	struct comparison result;

	if (options.json && options.diff && !strcmp(options.diff, "-"))
		errx(EXIT_USAGE, "--json and --diff cannot share standard output");
	while (true) {
		result = (struct comparison) { .name = arguments[0], .tolerance = tolerance };
		if (fseeko(file, start, SEEK_SET))
			die_at(result.name);
		if (!open_reference(&result.picture, file))
			errx(EXIT_FAILURE, "%s: %s", result.name, result.picture.error);
		if (tolerance >= (result.picture.deep ? UINT16_MAX : UINT8_MAX))
			errx(EXIT_USAGE, "%s has %d bits, so any screen is within --tolerance %u of it",
			     result.name, result.picture.deep ? 16 : 8, tolerance);

		compare(&result, options.region ? &region : NULL);
		if (matches(&result) || seconds_now() >= deadline)
			break;
		close_reference(&result.picture);
		release_frame(&result.frame);
		free(result.frame.pixels);
		free(result.marks);
		usleep(POLL_INTERVAL_US);
	}

	if (result.marks)
		write_diff(&result);
	release_frame(&result.frame);
	if (options.json)
		print_in_json(&result);
	else
		print_in_words(&result);
	if (!matches(&result))
		exit(EXIT_FAILURE);
}
