// SPDX-License-Identifier: GPL-2.0
/* The trace command follows one pixel. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <uapi/vckms.h>

#include "debug.h"

#define LABEL_WIDTH 44

/* The driver has only whole numbers, and says which of them stands for 1. */
static void scale_step(json_object *step, double one)
{
	json_object *values = get(step, "values"), *value;

	for_each_element(value, values)
		json_object_array_put_idx(values, value_index,
					  new_real(json_object_get_int64(value) / one));
	if (get(step, "weight"))
		json_object_object_add(step, "weight", new_real(get_number(step, "weight") / one));
}

/* Returns NULL, with errno ENODATA or ERANGE, if the CRTC is off or has no such pixel. */
static json_object *trace_pixel(unsigned int x, unsigned int y)
{
	char *path = crtc_file("trace");
	FILE *file = open_in_debugfs(path, "r+");
	json_object *trace, *step;
	int error;

	if (dprintf(fileno(file), "%u %u", x, y) < 0)
		die_in_debugfs(path);
	trace = read_record(file);
	error = errno;
	fclose(file);
	errno = error;
	if (!trace && error != ENODATA && error != ERANGE)
		die_in_debugfs(path);
	free(path);

	for_each_element(step, get(trace, "step")) {
		scale_step(step, get_number(trace, "one"));
		if (!strcmp(get_text(step, "kind"), "output"))
			json_object_object_add(trace, "codes", json_object_get(get(step, "codes")));
	}
	if (trace)
		json_object_object_del(trace, "one");
	return trace;
}

static unsigned int traced_code(json_object *trace, unsigned int channel)
{
	return json_object_get_int(element(get(trace, "codes"), channel));
}

void add_nits(json_object *pixel, const char *eotf)
{
	for (int c = 0; c < 3 && !strcmp(eotf, "pq"); c++)
		append(pixel, "nits", new_real(pq_to_nits(traced_code(pixel, c) / (double)UINT16_MAX)));
}

static json_object *trace_arguments(char **arguments)
{
	unsigned int x = parse_number("X", arguments[0], VCKMS_MAX_SIZE - 1);
	unsigned int y = parse_number("Y", arguments[1], VCKMS_MAX_SIZE - 1);
	json_object *trace;

	if (choose_crtc() < 0)
		errx(EXIT_FAILURE, "%s", screen_is_off());
	trace = trace_pixel(x, y);
	if (!trace && errno == ERANGE)
		errx(EXIT_FAILURE, "%u,%u is outside the screen; 'vckmsctl show' gives its size", x, y);
	if (!trace)
		die_in_debugfs(crtc_file("trace"));

	add_nits(trace, get_text(trace, "eotf"));
	return trace;
}

void print_output(json_object *trace)
{
	json_object *nits;

	printf("%u %u %u", traced_code(trace, 0), traced_code(trace, 1), traced_code(trace, 2));
	for_each_element(nits, get(trace, "nits"))
		printf(" %s%.5g", nits_index ? "" : "(", json_object_get_double(nits));
	puts(get(trace, "nits") ? " cd/m²)" : "");
}

const char *marker_reason(json_object *record)
{
	const char *afbc = get_text(record, "afbc");

	if (!strcmp(afbc, "compressed"))
		return "its superblock is not one colour, and Arm keeps the compression secret";
	if (!strcmp(afbc, "modifier"))
		return "only solid colours can be read, and the modifier lacks AFBC_FORMAT_MOD_SC";
	if (!strcmp(afbc, "format"))
		return "only solid colours in ABGR8888 or XBGR8888 can be read";
	return NULL;
}

static const char *step_label(json_object *step)
{
	const char *kind = get_text(step, "kind"), *indent = get(step, "plane") ? "  " : "";
	double weight = json_object_get_double(get(step, "weight"));

	if (!strcmp(kind, "sample"))
		return format("  codes at %s,%s%s", get_text(step, "x"), get_text(step, "y"),
			      weight < 1 ? format(", weight %.4f", weight) : "");
	if (!strcmp(kind, "read"))
		return "  as values";
	if (!strcmp(kind, "ycbcr"))
		return format("  to RGB by %s, %s range", get_text(step, "encoding"),
			      get_text(step, "range"));
	if (!strcmp(kind, "blend"))
		return format("  blended: %s, plane alpha %.4g", get_text(step, "mode"),
			      get_number(step, "plane_alpha") / (double)UINT16_MAX);
	if (!strcmp(kind, "neighbours"))
		return format("%smean of the four neighbours", indent);
	if (!strcmp(kind, "sharpen"))
		return format("%ssharpened, strength %s", indent, get_text(step, "strength"));
	if (get(step, "colorop"))
		return format("  colorop %s: %s", get_text(step, "colorop"), get_text(step, "name"));
	if (!strcmp(kind, "operation"))
		return format("%s%s", indent, get_text(step, "name"));
	return !strcmp(kind, "background") ? "Background" : kind;
}

static void print_clamps(json_object *step, const char *key, const char *what)
{
	int64_t channels = get_number(step, key);

	if (channels)
		printf("  %s clamped:", what);
	for (int c = 0; c < 4; c++)
		if (channels & 1 << c)
			printf(" %c", "RGBA"[c]);
}

static void print_step(json_object *step)
{
	json_object *value;

	printf("%-*s", LABEL_WIDTH, step_label(step));
	for_each_element(value, get(step, "codes"))
		printf(" %10d", json_object_get_int(value));
	for_each_element(value, get(step, "values"))
		printf(" %10.6f", json_object_get_double(value));
	print_clamps(step, "clamped_before", "input");
	print_clamps(step, "clamped_after", "result");
	putchar('\n');
	if (marker_reason(step))
		printf("    This is the marker for AFBC: %s.\n", marker_reason(step));
}

void run_trace(char **arguments)
{
	json_object *trace = trace_arguments(arguments), *step;
	const char *screen = name_screen(trace);
	int64_t plane = 0;

	if (options.json) {
		print_json(trace);
		return;
	}

	printf("%s\nPixel %s,%s of %s\n", screen, get_text(trace, "x"), get_text(trace, "y"),
	       describe_signal(trace));
	for_each_element(step, get(trace, "step")) {
		if (get(step, "fb") && get_number(step, "plane") != plane)
			printf("Plane %s, framebuffer %s in %s (%s%s)\n", get_text(step, "plane"),
			       get_text(step, "fb"), get_text(step, "format"),
			       get_number(step, "ycbcr") ? "Y Cb Cr" : "R G B",
			       element(get(step, "codes"), 3) ? " A" : "");
		plane = get_number(step, "plane");

		if (strcmp(get_text(step, "kind"), "output")) {
			print_step(step);
			continue;
		}
		fputs("Output, in 16 bits", stdout);
		print_clamps(step, "clamped_before", "input");
		putchar('\n');
	}
	print_output(trace);
}
