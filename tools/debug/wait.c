// SPDX-License-Identifier: GPL-2.0
/* The wait command polls the signal and pixels until they are as wanted. */
#include <err.h>
#include <errno.h>
#include <math.h>
#include <regex.h>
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

/* A CRTC that is on has these values for the keys that its signal lacks. Some have two. */
static const char *const absent_values[][2] = {
	{ "vrr", "off" }, { "link", "none" }, { "link_status", "good" }, { "format", "rgb" },
	{ "range", "full" }, { "content_type", "none" }, { "content_type", "No Data" },
	{ "orientation", "none" }, { "orientation", "normal" },
};

struct condition {
	const char *key, *value;
	/*
	 * The members below are for a pixel. With @bytes, its colour has 8 bits a channel. With
	 * @differs, any other colour meets the condition.
	 */
	bool is_pixel, bytes, differs;
	unsigned int x, y, color[3];
};

/* Takes the next of the numbers that commas separate in @list. The @last must end it. */
static unsigned int take_number(char **list, const char *what, unsigned int most, bool last)
{
	const char *number = last ? *list : strsep(list, ",");

	return parse_number(what, number ?: "", most);
}

static void parse_pixel(struct condition *condition, unsigned int tolerance)
{
	char *place = format("%s", condition->key + strlen(PIXEL_KEY));
	char *color = format("%s", condition->value);
	bool spans_all = true;

	condition->x = take_number(&place, "a pixel's X", VCKMS_MAX_SIZE - 1, false);
	condition->y = take_number(&place, "a pixel's Y", VCKMS_MAX_SIZE - 1, true);
	condition->bytes = *color == '#';
	if (condition->bytes ? strlen(color) != 7 || strspn(color + 1, "0123456789abcdefABCDEF") != 6 :
			       !strchr(color, ','))
		errx(EXIT_USAGE, "a colour is #rrggbb, or R,G,B in 16 bits, not '%s'", color);

	for (int c = 0; c < 3; c++) {
		unsigned int code = condition->bytes ?
				    strtoul(color + 1, NULL, 16) >> (16 - 8 * c) & 0xff :
				    take_number(&color, "a channel", UINT16_MAX, c == 2);

		condition->color[c] = code;
		spans_all &= code <= tolerance &&
			     code + tolerance >= (condition->bytes ? UINT8_MAX : UINT16_MAX);
	}
	if (spans_all)
		errx(EXIT_USAGE, "every colour is within --tolerance %u of %s, which has %u bits",
		     tolerance, condition->value, condition->bytes ? 8 : 16);
}

static void check_mode(const char *mode)
{
	regex_t pattern;

	if (regcomp(&pattern, "^[0-9]+x[0-9]+(@[0-9]+(\\.[0-9]+)?)?$", REG_EXTENDED | REG_NOSUB) ||
	    regexec(&pattern, mode, 0, NULL, 0))
		errx(EXIT_USAGE, "a mode is WxH or WxH@HZ, such as 1920x1080@59.94, not '%s'", mode);
}

static struct condition parse_condition(const char *argument, unsigned int tolerance)
{
	char *value = format("%s", argument), *key = strsep(&value, "=");
	struct condition condition = { .key = key, .value = value };

	if (!value || !*value)
		errx(EXIT_USAGE, "wait takes KEY=VALUE, such as eotf=pq, not '%s'", argument);

	condition.is_pixel = !strncmp(key, PIXEL_KEY, strlen(PIXEL_KEY));
	condition.differs = condition.is_pixel && value[-2] == '!';
	if (condition.differs)
		value[-2] = '\0';

	if (condition.is_pixel)
		parse_pixel(&condition, tolerance);
	else if (!strcmp(key, "mode"))
		check_mode(value);
	else if (strchr(key, ' ') || !strstr(format(" %s", signal_keys), format(" %s ", key)))
		errx(EXIT_USAGE, "there is no key '%s'; the keys are %sand " PIXEL_KEY "X,Y", key,
		     signal_keys);
	return condition;
}

/* A mode may be given without its rate. A rate with decimals must be right to the last. */
static bool mode_matches(const char *wanted, json_object *seen)
{
	const char *mode = get_text(seen, "mode"), *point = strchr(wanted, '.');
	size_t size = strcspn(wanted, "@");

	if (strncmp(mode, wanted, size) || mode[size] != '@')
		return false;
	if (!wanted[size] || !strcmp(mode, wanted))
		return true;
	/* The signal's own rate is rounded to 1 mHz. */
	return point && fabs(get_number(seen, "millihertz") - 1000 * atof(wanted + size + 1)) <=
			500 / pow(10, strlen(point + 1)) + 0.5;
}

static bool signal_matches(const struct condition *condition, json_object *seen)
{
	const char *value = get_text(seen, condition->key);

	if (!strcmp(condition->key, "mode"))
		return mode_matches(condition->value, seen);
	for (size_t i = 0; !*value && i < ARRAY_SIZE(absent_values); i++)
		if (!strcmp(condition->key, absent_values[i][0]) &&
		    !strcmp(condition->value, absent_values[i][1]))
			return get_number(seen, "active");
	return !strcmp(value, condition->value);
}

/* Adds the pixel's colour to @seen, in the form in which it was asked for. */
static bool pixel_matches(const struct condition *condition, json_object *seen,
			  unsigned int tolerance)
{
	bool active = get_number(seen, "active");
	json_object *trace = active ? trace_pixel(condition->x, condition->y) : NULL;
	unsigned int color[3];
	bool matches = true;
	char text[32];

	if (!trace) {
		set_text(seen, condition->key, active && errno == ERANGE ? "outside" : "off");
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
	return matches != condition->differs;
}

/* Looks once. Returns what it saw, and whether that @met all the conditions. */
static json_object *look(const struct condition *conditions, size_t count, unsigned int tolerance,
			 bool *met)
{
	json_object *signal = read_signal(), *seen = NULL, *after;
	char *mode = describe_mode(signal);

	json_object_deep_copy(signal, &seen, NULL);
	allocated(seen);
	if (*mode)
		set_text(seen, "mode", mode);
	free(mode);

	*met = true;
	for (size_t i = 0; i < count; i++)
		*met &= conditions[i].is_pixel ? pixel_matches(&conditions[i], seen, tolerance) :
						 signal_matches(&conditions[i], seen);

	/* A pixel that came after a change of the signal was never shown with the old one. */
	if (*met) {
		after = read_signal();
		*met = json_object_equal(signal, after);
		json_object_put(after);
	}
	json_object_put(signal);
	return seen;
}

static void report(bool met, json_object *seen)
{
	json_object *result = allocated(json_object_new_object());

	json_object_object_del(seen, "connectors");
	if (options.json) {
		json_object_object_add(result, "met", json_object_new_boolean(met));
		json_object_object_add(result, "seen", seen);
		name_screen(result);
		print_json(result);
	} else if (!met) {
		fprintf(stderr, "vckmsctl: timed out; %s; last saw", name_screen(result));
		json_object_object_del(seen, "millihertz");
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
	size_t count;

	for (count = 0; arguments[count]; count++) {
		conditions = allocated(reallocarray(conditions, count + 1, sizeof(*conditions)));
		conditions[count] = parse_condition(arguments[count], tolerance);
	}

	while (true) {
		bool met;
		json_object *seen = look(conditions, count, tolerance, &met);

		if (met || seconds_now() >= deadline) {
			report(met, seen);
			return;
		}
		json_object_put(seen);
		usleep(POLL_INTERVAL_US);
	}
}
