// SPDX-License-Identifier: GPL-2.0
/* The compare command checks the screen, or a saved picture, against the picture that is expected. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "frame.h"
#include "picture/difference.h"

#define POLL_INTERVAL_US	200000
/* This holds the largest picture with alpha in 16 bits, uncompressed. */
#define MAX_PIPED_SIZE		(600 << 20)

/**
 * struct source - one side of a comparison
 * @name: the name of its file, or NULL for the screen
 * @file: that file
 * @start: where the picture begins in @file
 * @picture: the picture; for the screen, it may be only a part of the frame
 * @corner: where the compared region begins in @picture
 */
struct source {
	const char *name;
	FILE *file;
	off_t start;
	struct reference picture;
	struct point corner;
};

/**
 * struct comparison - what is compared, and the result of one look
 * @sources: the two sides
 * @tolerance: how far a pixel may be off
 * @outliers: the percentage of the pixels that may be further off
 * @region: the part of the screen that is compared
 * @obstacle: why no pixels could be compared, or ""
 * @difference: how they differ
 */
struct comparison {
	struct source sources[SIDES];
	double tolerance, outliers;
	struct region region;
	char obstacle[256];
	struct difference *difference;
};

/* A picture may be read more than once, so what comes through a pipe has to be kept. */
static FILE *open_seekable(const char *name)
{
	enum { BUFFER_SIZE = 64 << 10 };
	FILE *file = strcmp(name, "-") ? fopen(name, "re") : stdin, *copy;
	struct bytes bytes = {};
	char *buffer;
	size_t got;

	if (!file)
		die_at(name);
	buffer = allocated(malloc(BUFFER_SIZE));
	if (lseek(fileno(file), 0, SEEK_CUR) >= 0) {
		setvbuf(file, buffer, _IOFBF, BUFFER_SIZE);
		return file;
	}

	copy = allocated(open_bytes(&bytes));
	while ((got = fread(buffer, 1, BUFFER_SIZE, file))) {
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

/* Opens a picture that is in a file, or goes back to its start. */
static void open_source(struct source *source)
{
	if (!source->file) {
		source->file = open_seekable(source->name);
		source->start = ftello(source->file);
	}
	close_reference(&source->picture);
	if (fseeko(source->file, source->start, SEEK_SET))
		die_at(source->name);
	if (!open_reference(&source->picture, source->file))
		errx(EXIT_FAILURE, "%s: %s", source->name, source->picture.error);
}

/* @y counts from the top of the region, and the row begins at its left edge. */
static const uint8_t *source_row(struct source *source, unsigned int y)
{
	struct reference *picture = &source->picture;
	const uint8_t *row = reference_row(picture, source->corner.y + y);

	if (!row && !source->name)
		release_frame(&picture->frame);
	if (!row)
		errx(EXIT_FAILURE, "%s: %s", source->name, picture->error);
	return row + ((size_t)source->corner.x * picture->channels << picture->deep);
}

#define obstruct(result, ...) (snprintf((result)->obstacle, sizeof((result)->obstacle), __VA_ARGS__), false)

static const char *actual_name(const struct comparison *result)
{
	return result->sources[ACTUAL].name ?: "the screen";
}

/* The expected picture has the size of the screen, or that of the region. */
static bool find_region(struct comparison *result)
{
	struct source *actual = &result->sources[ACTUAL], *expected = &result->sources[EXPECTED];
	const struct reference *picture = &expected->picture;
	struct frame *frame = &actual->picture.frame;
	struct region *region = &result->region;
	struct point screen;
	bool fits;

	if (!actual->name) {
		if (!capture_frame(frame, options.region ? region : NULL))
			return obstruct(result, "%s", why_no_frame());
		adopt_frame(&actual->picture);
	}
	screen = actual->name ? (struct point) { actual->picture.width, actual->picture.height } :
				frame->screen;
	if (!options.region)
		*region = (struct region) { .width = screen.x, .height = screen.y };
	if (region->x + region->width > screen.x || region->y + region->height > screen.y)
		return obstruct(result, "the region leaves %s, which is %ux%u", actual_name(result),
				screen.x, screen.y);

	fits = picture->width == region->width && picture->height == region->height;
	if (!fits && (picture->width != screen.x || picture->height != screen.y))
		return obstruct(result, "the picture is %ux%u, but %s is %ux%u%s", picture->width,
				picture->height, actual_name(result), screen.x, screen.y,
				options.region ? " and the region has another size too" : "");
	expected->corner = (struct point) { fits ? 0 : region->x, fits ? 0 : region->y };
	actual->corner = (struct point) { region->x - frame->origin.x, region->y - frame->origin.y };
	return true;
}

static bool check_tags(struct comparison *result)
{
	const struct source *actual = &result->sources[ACTUAL], *expected = &result->sources[EXPECTED];
	const struct tags *tags = &expected->picture.tags;
	unsigned int bits = bits_compared(result->difference);
	const char *conflict = actual->name ? tags_disagree(tags, &actual->picture.tags) :
					      disagreement(tags, &actual->picture.frame.signal);

	if (result->tolerance >= (1 << bits) - 1)
		errx(EXIT_USAGE, "%s is compared in %u bits, so any picture is within --tolerance %g of it",
		     expected->name, bits, result->tolerance);
	return !conflict || obstruct(result, "%s; --delta-e compares them as light", conflict);
}

/* Returns what the tags of @source say, with @otherwise where they are silent. */
static struct space space_of(const struct source *source, struct space otherwise)
{
	const char *error = space_of_tags(&source->picture.tags, &otherwise);

	if (error)
		errx(EXIT_FAILURE, "%s cannot be compared as light: %s", source->name, error);
	return otherwise;
}

static void make_decoders(struct comparison *result)
{
	struct source *actual = &result->sources[ACTUAL], *expected = &result->sources[EXPECTED];
	struct decoder **decoders = result->difference->decoders;
	struct space shown, wanted;

	if (options.received) {
		struct monitor monitor = chosen_monitor();

		shown = send_to_monitor(&actual->picture.frame, &monitor);
	} else {
		shown = actual->name ? space_of(actual, space_of(expected, srgb_space())) :
				       space_of_signal(&actual->picture.frame.signal);
	}
	wanted = space_of(expected, options.white ? srgb_space() : shown);
	if (describes(&wanted, &shown))
		shown = wanted;

	decoders[ACTUAL] = allocated(new_decoder(&shown, 8 << actual->picture.deep, parse_white()));
	decoders[EXPECTED] = is_same_space(&wanted, &shown) && actual->picture.deep == expected->picture.deep ?
			     decoders[ACTUAL] :
			     allocated(new_decoder(&wanted, 8 << expected->picture.deep, parse_white()));
}

/* Looks once, and returns whether the pictures match. */
static bool compare(struct comparison *result)
{
	struct difference *difference = allocated(calloc(1, sizeof(*difference)));
	const struct region *region = &result->region;

	*result->obstacle = '\0';
	result->difference = difference;
	difference->tolerance = result->tolerance;
	for (enum side side = 0; side < SIDES; side++) {
		if (result->sources[side].name)
			open_source(&result->sources[side]);
		difference->pictures[side] = &result->sources[side].picture;
	}
	if (!find_region(result) || (!options.delta_e && !check_tags(result)))
		return false;
	if (options.delta_e)
		make_decoders(result);

	if (options.diff)
		difference->marks = allocated(calloc(region->width / 8 + 1, region->height));
	for (unsigned int y = 0; y < region->height; y++) {
		const uint8_t *rows[] = {
			source_row(&result->sources[ACTUAL], y), source_row(&result->sources[EXPECTED], y),
		};

		add_row(difference, rows, region->width, y);
	}
	if (!difference->compared)
		return obstruct(result, "the picture is transparent wherever it is compared");
	/* The last term keeps a share that is exactly the limit from being lost to rounding. */
	return 100.0 * difference->different <= result->outliers * difference->compared + 1e-6;
}

static void forget(struct comparison *result)
{
	struct difference *difference = result->difference;

	release_frame(&result->sources[ACTUAL].picture.frame);
	if (difference->decoders[EXPECTED] != difference->decoders[ACTUAL])
		free(difference->decoders[EXPECTED]);
	free(difference->decoders[ACTUAL]);
	free(difference->marks);
	free(difference);
}

static double mean(const struct difference *difference)
{
	return difference->sum / (difference->compared ?: 1);
}

static void print_in_json(const struct comparison *result, bool match)
{
	const struct difference *difference = result->difference;
	json_object *report = allocated(json_object_new_object());

	json_object_object_add(report, "match", json_object_new_boolean(match));
	if (!result->sources[ACTUAL].name)
		name_screen(report);
	if (*result->obstacle)
		set_text(report, "obstacle", result->obstacle);
	set_text(report, "unit", options.delta_e ? "delta_e_itp" : "steps");
	set_number(report, "bits", bits_compared(difference));
	set_number(report, "compared", difference->compared);
	set_number(report, "different", difference->different);
	json_object_object_add(report, "mean", new_real(mean(difference)));
	json_object_object_add(report, "p99", new_real(percentile_99(difference)));
	json_object_object_add(report, "largest", new_real(difference->largest));
	if (difference->largest) {
		set_number(report, "x", result->region.x + difference->worst.x);
		set_number(report, "y", result->region.y + difference->worst.y);
	}
	for (int c = 0; difference->largest && c < 3; c++) {
		append(report, "screen", json_object_new_int(difference->codes[ACTUAL][c]));
		append(report, "picture", json_object_new_int(difference->codes[EXPECTED][c]));
	}
	print_json(report);
}

static const char *describe(const struct comparison *result)
{
	const struct difference *d = result->difference;
	const unsigned int *shown = d->codes[ACTUAL], *wanted = d->codes[EXPECTED];
	int decimals = options.delta_e ? 2 : 0;
	const char *text = format("%zu of %zu pixels differ (%.3g%%); in %s, the mean is %.3g, the 99th percentile %.*f and the worst %.*f",
				  d->different, d->compared, 100.0 * d->different / d->compared,
				  options.delta_e ? "ΔE ITP" : format("steps of %u bits", bits_compared(d)),
				  mean(d), decimals, percentile_99(d), decimals, d->largest);

	if (d->largest)
		text = format("%s: at %u,%u %s has %u %u %u and the picture %u %u %u", text,
			      result->region.x + d->worst.x, result->region.y + d->worst.y,
			      actual_name(result), shown[0], shown[1], shown[2], wanted[0], wanted[1],
			      wanted[2]);
	if (!result->sources[ACTUAL].name)
		text = format("%s; %s", text, name_screen(allocated(json_object_new_object())));
	return text;
}

/* What differs is red, on a dim grey copy of the screen. */
static const uint8_t *diff_row(void *comparison, unsigned int y)
{
	static uint8_t row[3 * VCKMS_MAX_SIZE];
	struct comparison *result = comparison;
	const struct reference *picture = &result->sources[ACTUAL].picture;
	const uint8_t *screen = source_row(&result->sources[ACTUAL], y);

	for (size_t x = 0, pixel = (size_t)y * result->region.width; x < result->region.width;
	     x++, pixel++) {
		bool marked = result->difference->marks[pixel / 8] >> pixel % 8 & 1;
		unsigned int grey = reference_code(picture, screen, x, 1) >> (picture->deep ? 10 : 2);

		for (int c = 0; c < 3; c++)
			row[3 * x + c] = marked ? !c * 255 : grey;
	}
	return row;
}

static void write_diff(struct comparison *result)
{
	struct picture diff = {
		.width = result->region.width, .height = result->region.height, .bits = 8,
		.row = diff_row, .source = result,
	};
	const char *error;
	FILE *file;

	if (result->sources[ACTUAL].name)
		open_source(&result->sources[ACTUAL]);
	file = open_output(options.diff);
	error = write_png(&diff, file);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", options.diff, error);
	close_output(file, options.diff);
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return a && b && !stat(a, &first) && !stat(b, &second) && S_ISREG(first.st_mode) &&
	       first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static void check_options(char **files)
{
	if (options.json && options.diff && !strcmp(options.diff, "-"))
		errx(EXIT_USAGE, "--json and --diff cannot share standard output");
	if (is_same_file(options.diff, files[0]) || is_same_file(options.diff, files[1]))
		errx(EXIT_USAGE, "--diff would overwrite %s, which is being compared", options.diff);
	if (!options.delta_e && (options.white || options.received))
		errx(EXIT_USAGE, "--%s needs --delta-e", options.white ? "white" : "received");
	if (files[1] && (options.device || options.monitor || options.crtc || options.timeout ||
			 options.received))
		errx(EXIT_USAGE, "a comparison of two files looks at no screen, so it takes no --device, --monitor, --crtc, --timeout or --received");
	if (files[1] && !strcmp(files[0], "-") && !strcmp(files[1], "-"))
		errx(EXIT_USAGE, "only one picture can come from standard input");
	parse_white();
}

void run_compare(char **arguments)
{
	struct comparison result = {
		.sources = {
			[EXPECTED] = { .name = arguments[0] },
			[ACTUAL] = { .name = arguments[1], .picture.deep = true },
		},
		.tolerance = parse_delta_e(parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX)),
		.outliers = parse_real("--outliers", options.outliers ?: "0", 0, 99),
		.region = options.region ? parse_region(options.region) : (struct region) {},
	};
	double deadline = parse_deadline(0);
	bool match;

	check_options(arguments);
	while (!(match = compare(&result)) && seconds_now() < deadline) {
		forget(&result);
		usleep(POLL_INTERVAL_US);
	}

	if (result.difference->marks)
		write_diff(&result);
	if (!arguments[1])
		release_frame(&result.sources[ACTUAL].picture.frame);
	if (options.json)
		print_in_json(&result, match);
	else if (!match)
		warnx("%s", *result.obstacle ? result.obstacle : describe(&result));
	else if (options.delta_e || options.outliers)
		fprintf(options.diff && !strcmp(options.diff, "-") ? stderr : stdout, "%s\n",
			describe(&result));
	if (!match)
		exit(EXIT_FAILURE);
}
