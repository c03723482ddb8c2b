// SPDX-License-Identifier: GPL-2.0
/* The commands pixel and measure read points of one frame: as codes, or as the monitor's light. */
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"

/**
 * struct readings - the points of a command line
 * @count: how many there are
 * @points: where they are
 * @has_target: which of them have a target
 * @targets: the light that each should have
 */
struct readings {
	size_t count;
	struct point points[MAX_POINTS];
	bool has_target[MAX_POINTS];
	colour_t targets[MAX_POINTS];
};

struct space send_to_monitor(struct frame *frame, const struct monitor *monitor)
{
	const char *error = pass_link(frame);

	if (error)
		errx(EXIT_FAILURE, "%s", error);
	return space_on_monitor(monitor, &frame->signal);
}

/* Takes a target for the last point if one is next, and returns what follows. */
static char **take_target(struct readings *readings, char **arguments)
{
	if (!*arguments || !(*arguments)[strspn(*arguments, "0123456789")])
		return arguments;
	readings->has_target[readings->count - 1] = true;
	readings->targets[readings->count - 1] = parse_light(*arguments);
	return arguments + 1;
}

static void take_points(struct readings *readings, char **arguments, bool with_targets)
{
	while (*arguments) {
		struct point *point = &readings->points[readings->count];

		if (readings->count++ == MAX_POINTS)
			errx(EXIT_USAGE, "a command takes at most %d points", MAX_POINTS);
		point->x = parse_number("X", arguments[0], VCKMS_MAX_SIZE - 1);
		if (!arguments[1])
			errx(EXIT_USAGE, "the last point has an X, %u, but no Y", point->x);
		point->y = parse_number("Y", arguments[1], VCKMS_MAX_SIZE - 1);
		arguments = with_targets ? take_target(readings, arguments + 2) : arguments + 2;
	}
}

static void sample_points(struct frame *samples, const struct readings *readings)
{
	unsigned int codes[3];

	if (!capture_samples(samples, readings->points, readings->count))
		errx(EXIT_FAILURE, "%s", screen_is_off());
	for (size_t i = 0; i < readings->count; i++)
		if (!read_sample(samples, readings->points, i, codes))
			errx(EXIT_FAILURE, "%u,%u is outside the screen, which is %ux%u",
			     readings->points[i].x, readings->points[i].y, samples->screen.x,
			     samples->screen.y);
}

static json_object *add_point(json_object *report, struct point place)
{
	json_object *point = allocated(json_object_new_object());

	set_number(point, "x", place.x);
	set_number(point, "y", place.y);
	append(report, "points", point);
	return point;
}

/* Adds the keys of the frame's signal that a record has, in the form in which it has them. */
static void add_signal(json_object *report, const struct frame *frame)
{
	char key[32], value[128];
	int length;

	for (const char *at = frame->comments;
	     sscanf(at, "# %31s %127[^\n] %n", key, value, &length) == 2; at += length) {
		if (strstr(" active primaries white_point min_luminance ", format(" %s ", key)))
			continue;
		if (value[strspn(value, "0123456789")])
			set_text(report, key, value);
		else
			set_number(report, key, atoll(value));
	}
	set_number(report, "millihertz", get_number(last_signal(), "millihertz"));
}

void run_pixel(char **arguments)
{
	json_object *report = allocated(json_object_new_object());
	static struct readings readings;
	struct frame samples = {};

	take_points(&readings, arguments, false);
	sample_points(&samples, &readings);
	set_text(report, "record", "pixel");

	for (size_t i = 0; i < readings.count; i++) {
		json_object *point = add_point(report, readings.points[i]);
		unsigned int codes[3];

		read_sample(&samples, readings.points, i, codes);
		for (int c = 0; c < 3; c++)
			append(point, "codes", json_object_new_int(codes[c]));
		add_nits(point, samples.signal.eotf);
		if (!options.json)
			print_output(point);
	}
	if (!options.json)
		return;

	json_object_object_foreach(element(get(report, "points"), 0), key, value)
		json_object_object_add(report, key, json_object_get(value));
	add_signal(report, &samples);
	name_screen(report);
	print_json(report);
}

static void measure_points(const struct readings *readings, struct monitor *monitor, colour_t *lights)
{
	struct frame samples = {};
	struct decoder *decoder;
	struct space space;

	sample_points(&samples, readings);
	*monitor = chosen_monitor();
	space = send_to_monitor(&samples, monitor);
	decoder = allocated(new_decoder(&space, 16, parse_white()));
	for (size_t i = 0; i < readings->count; i++) {
		unsigned int codes[3];

		read_sample(&samples, readings->points, i, codes);
		lights[i] = decode(decoder, codes);
	}
}

static colour_t measure_region(const struct region *region, struct monitor *monitor)
{
	double sum[3] = {}, count = (double)region->width * region->height;
	struct frame frame = {};
	struct decoder *decoder;
	struct space space;

	if (!capture_frame(&frame, region))
		errx(EXIT_FAILURE, "%s", why_no_frame());
	*monitor = chosen_monitor();
	space = send_to_monitor(&frame, monitor);
	decoder = allocated(new_decoder(&space, 16, parse_white()));

	for (unsigned int y = 0; y < region->height; y++) {
		const uint8_t *row = frame_row(&frame, region->y - frame.origin.y + y) +
				     (region->x - frame.origin.x) * BYTES_PER_PIXEL;

		for (unsigned int x = 0; x < region->width; x++) {
			unsigned int codes[] = { row_code(row, x, 0), row_code(row, x, 1), row_code(row, x, 2) };
			colour_t light = decode(decoder, codes);

			for (int c = 0; c < 3; c++)
				sum[c] += light[c];
		}
	}
	release_frame(&frame);
	return (colour_t) { sum[0] / count, sum[1] / count, sum[2] / count };
}

static json_object *new_xy(struct xy xy)
{
	json_object *pair = allocated(json_object_new_array());

	json_object_array_add(pair, new_real(xy.x));
	json_object_array_add(pair, new_real(xy.y));
	return pair;
}

static void add_monitor(json_object *report, const struct monitor *monitor)
{
	json_object *object = allocated(json_object_new_object());

	for (int c = 0; c < 3; c++)
		append(object, "primaries", new_xy(monitor->primaries.rgb[c]));
	json_object_object_add(object, "white", new_xy(monitor->primaries.white));
	json_object_object_add(object, "gamma", new_real(monitor->gamma));
	if (monitor->peak)
		json_object_object_add(object, "peak", new_real(monitor->peak));
	json_object_object_add(report, "monitor", object);
}

/* Returns how far @light is from its @target in ITP, or 0 if that is NULL. */
static double report_light(json_object *point, colour_t light, const colour_t *target)
{
	double itp = target ? delta_e_itp(light, *target) : 0;
	double ciede = target ? delta_e_2000(light, *target, parse_white()) : 0;
	struct xy xy = chromaticity(light);

	json_object_object_add(point, "nits", new_real(light[1]));
	json_object_object_add(point, "xy", new_xy(xy));
	for (int c = 0; c < 3; c++)
		append(point, "XYZ", new_real(light[c]));
	if (target) {
		json_object_object_add(point, "delta_e_itp", new_real(itp));
		json_object_object_add(point, "delta_e_2000", new_real(ciede));
	}
	if (!options.json)
		printf("%.5g cd/m² x %.4f y %.4f%s\n", light[1] + 0.0, xy.x, xy.y,
		       target ? format(" ΔE ITP %.2f ΔE2000 %.2f", itp, ciede) : "");
	return itp;
}

void run_measure(char **arguments)
{
	struct region region = options.region ? parse_region(options.region) : (struct region) {};
	json_object *report = allocated(json_object_new_object());
	double tolerance = parse_delta_e(INFINITY);
	static colour_t lights[MAX_POINTS];
	static struct readings readings;
	struct monitor monitor;
	size_t missed = 0;

	parse_white();
	if (options.region)
		readings.points[readings.count++] = (struct point) { region.x, region.y };
	if (options.region ? !!*take_target(&readings, arguments) : !*arguments)
		errx(EXIT_USAGE, "measure takes either points or --region, each with at most one colour");
	if (!options.region)
		take_points(&readings, arguments, true);
	if (options.delta_e && !memchr(readings.has_target, true, readings.count))
		errx(EXIT_USAGE, "--delta-e needs a colour to hold a point against, such as 203nits");

	if (options.region)
		*lights = measure_region(&region, &monitor);
	else
		measure_points(&readings, &monitor, lights);
	for (size_t i = 0; i < readings.count; i++)
		missed += report_light(add_point(report, readings.points[i]), lights[i],
				       readings.has_target[i] ? &readings.targets[i] : NULL) > tolerance;

	if (options.json) {
		add_monitor(report, &monitor);
		name_screen(report);
		print_json(report);
	}
	if (missed) {
		fflush(stdout);
		errx(EXIT_FAILURE, "%zu of %zu readings miss their colour by more than ΔE ITP %g", missed,
		     readings.count, tolerance);
	}
}
