// SPDX-License-Identifier: GPL-2.0
/* The wait command polls the signal and pixels until they are as wanted. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "debug.h"

#define DEFAULT_TIMEOUT		60
#define POLL_INTERVAL_US	50000
#define PIXEL_KEY		"pixel:"

static const char signal_keys[] =
	"active mode bpc colorspace eotf vrr primaries white_point max_luminance min_luminance max_cll max_fall link link_status format range content_type orientation ";

/* A signal that lacks a key has these values for it. Some keys have two words for that. */
static const char *const absent_values[][2] = {
	{ "vrr", "off" }, { "link", "none" }, { "link_status", "good" }, { "format", "rgb" },
	{ "range", "full" }, { "content_type", "none" }, { "content_type", "No Data" },
	{ "orientation", "none" }, { "orientation", "normal" },
};

struct condition {
	const char *key, *value;
	/* The members below are for a pixel. With @bytes, its colour has 8 bits a channel. */
	bool is_pixel, bytes;
	unsigned int x, y, color[3];
};

/* Takes the next of the numbers that commas separate in @list. The @last must end it. */
static unsigned int take_number(char **list, const char *what, unsigned int most, bool last)
{
	const char *number = last ? *list : strsep(list, ",");

	return parse_number(what, number ?: "", most);
}

static void parse_pixel(struct condition *condition)
{
	char *place = format("%s", condition->key + strlen(PIXEL_KEY));
	char *color = format("%s", condition->value);

	condition->x = take_number(&place, "a pixel's X", VCKMS_MAX_SIZE - 1, false);
	condition->y = take_number(&place, "a pixel's Y", VCKMS_MAX_SIZE - 1, true);
	condition->bytes = *color == '#';
	if (condition->bytes ? strlen(color) != 7 || strspn(color + 1, "0123456789abcdefABCDEF") != 6 :
			       !strchr(color, ','))
		errx(EXIT_USAGE, "a colour is #rrggbb, or R,G,B in 16 bits, not '%s'", color);

	for (int c = 0; c < 3; c++)
		condition->color[c] = condition->bytes ?
				      strtoul(color + 1, NULL, 16) >> (16 - 8 * c) & 0xff :
				      take_number(&color, "a channel", UINT16_MAX, c == 2);
}

static struct condition parse_condition(const char *argument)
{
	char *value = format("%s", argument);
	const char *key = strsep(&value, "=");
	struct condition condition = { .key = key, .value = value };

	if (!value || !*value)
		errx(EXIT_USAGE, "wait takes KEY=VALUE, such as eotf=pq, not '%s'", argument);

	condition.is_pixel = !strncmp(key, PIXEL_KEY, strlen(PIXEL_KEY));
	if (condition.is_pixel)
		parse_pixel(&condition);
	else if (strchr(key, ' ') || !strstr(format(" %s", signal_keys), format(" %s ", key)))
		errx(EXIT_USAGE, "there is no key '%s'; the keys are %sand " PIXEL_KEY "X,Y", key,
		     signal_keys);
	return condition;
}

/* A mode may be given without its rate. */
static bool signal_matches(const struct condition *condition, json_object *seen)
{
	const char *value = get_text(seen, condition->key);
	size_t length = strlen(condition->value);

	for (size_t i = 0; !*value && i < ARRAY_SIZE(absent_values); i++)
		if (!strcmp(condition->key, absent_values[i][0]) &&
		    !strcmp(condition->value, absent_values[i][1]))
			return true;
	return !strncmp(value, condition->value, length) && (!value[length] || value[length] == '@');
}

/* Adds the pixel's colour to @seen, in the form in which it was asked for. */
static bool pixel_matches(const struct condition *condition, json_object *seen,
			  unsigned int tolerance)
{
	json_object *trace = trace_pixel(condition->x, condition->y);
	unsigned int color[3];
	bool matches = true;
	char text[32];

	if (!trace) {
		set_text(seen, condition->key, errno == ERANGE ? "outside" : "off");
		return false;
	}

	for (int c = 0; c < 3; c++) {
		color[c] = condition->bytes ? to_8_bits(traced_code(trace, c)) : traced_code(trace, c);
		matches &= abs((int)(color[c] - condition->color[c])) <= tolerance;
	}
	snprintf(text, sizeof(text), condition->bytes ? "#%02x%02x%02x" : "%u,%u,%u", color[0],
		 color[1], color[2]);
	set_text(seen, condition->key, text);
	json_object_put(trace);
	return matches;
}

static void report(bool met, json_object *seen)
{
	if (options.json) {
		json_object *result = allocated(json_object_new_object());

		json_object_object_add(result, "met", json_object_new_boolean(met));
		json_object_object_add(result, "seen", seen);
		print_json(result);
	} else if (!met) {
		fputs("vckmsctl: timed out; last saw", stderr);
		json_object_object_foreach(seen, key, value) {
			const char *text = json_object_get_string(value);

			fprintf(stderr, strchr(text, ' ') ? " %s='%s'" : " %s=%s", key, text);
		}
		fputc('\n', stderr);
	}
	if (!met)
		exit(EXIT_FAILURE);
}

void run_wait(char **arguments)
{
	unsigned int tolerance = parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX);
	double deadline = parse_deadline(DEFAULT_TIMEOUT);
	struct condition *conditions = NULL;
	const char *path;
	size_t count;

	for (count = 0; arguments[count]; count++) {
		conditions = allocated(reallocarray(conditions, count + 1, sizeof(*conditions)));
		conditions[count] = parse_condition(arguments[count]);
	}
	path = crtc_file("signal");

	while (true) {
		json_object *seen = read_keys(path);
		bool met = true;

		for (size_t i = 0; i < count; i++)
			met &= conditions[i].is_pixel ? pixel_matches(&conditions[i], seen, tolerance) :
							signal_matches(&conditions[i], seen);
		if (met || seconds_now() >= deadline) {
			report(met, seen);
			return;
		}
		json_object_put(seen);
		usleep(POLL_INTERVAL_US);
	}
}
