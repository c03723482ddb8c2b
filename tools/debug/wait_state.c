// SPDX-License-Identifier: GPL-2.0
/* This file judges the conditions of wait that need no picture: the signal, planes and the CRC. */
#include <err.h>
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include "conditions.h"

/* Even a look that is past its deadline waits this many seconds for a commit or a CRC. */
#define PATIENCE 3

/* A CRTC that is on has these values for the keys that its signal lacks. Some have two. */
static const char *const absent_values[][2] = {
	{ "vrr", "off" }, { "link", "none" }, { "link_status", "good" }, { "format", "rgb" },
	{ "range", "full" }, { "content_type", "none" }, { "content_type", "No Data" },
	{ "orientation", "none" }, { "orientation", "normal" }, { "frl", "off" }, { "dsc", "off" },
	{ "timing", "none" }, { "window", "none" },
};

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

static void do_nothing(int number)
{
}

/* Makes whatever blocks fail with EINTR after @seconds, or no longer if that is 0. */
static void interrupt_after(double seconds)
{
	struct itimerval timer = { .it_interval.tv_sec = 1, .it_value.tv_sec = fmin(ceil(seconds), INT32_MAX) };

	sigaction(SIGALRM, &(struct sigaction) { .sa_handler = do_nothing }, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

/* Returns NULL if it was interrupted. */
static json_object *read_snapshot(void)
{
	json_object *records = allocated(json_object_new_array()), *record;
	static const char *path;
	FILE *file;

	path = path ?: device_file("snapshot");
	file = open_in_debugfs(path, "re");
	while ((record = read_record(file)))
		json_object_array_add(records, record);
	if (ferror(file) && errno != EINTR)
		die_in_debugfs(path);
	if (ferror(file)) {
		json_object_put(records);
		records = NULL;
	}
	fclose(file);
	return records;
}

/* @owner is the record of a plane or a CRTC. */
static bool has_active_pipeline(json_object *records, json_object *owner)
{
	json_object *record;

	for_each_element(record, records)
		if (is_at_work_on(record, owner))
			return true;
	return false;
}

static json_object *find_crtc(json_object *records)
{
	json_object *record;

	for_each_element(record, records)
		if (is_record(record, "crtc") && get_number(record, "index") == last_crtc())
			break;
	return record;
}

static bool crtc_matches(const struct condition *condition, json_object *records, json_object *seen)
{
	bool active = has_active_pipeline(records, find_crtc(records));

	set_text(seen, condition->key, active ? "active" : "inactive");
	return active != condition->differs;
}

/* What is seen is the format, or the state of the pipeline, of each plane that the condition means. */
static bool plane_matches(const struct condition *condition, json_object *records, json_object *seen)
{
	char text[VCKMS_MAX_OBJECTS * sizeof("inactive") + 1] = "";
	const char *which = condition->which;
	bool known = !which || strspn(which, "0123456789") == 0, found = false;
	json_object *plane;

	for_each_element(plane, records) {
		const char *state = get_text(plane, "format");
		size_t used = strlen(text), length;

		if (!is_record(plane, "plane") || (which && strcasecmp(which, get_text(plane, "type")) &&
						   atoi(which) != get_number(plane, "id")))
			continue;
		known = true;
		if (!get_number(plane, "visible") ||
		    get_number(plane, "CRTC_ID") != get_number(find_crtc(records), "id"))
			continue;

		if (condition->kind == PIPELINE)
			state = has_active_pipeline(records, plane) ? "active" : "inactive";
		length = strcspn(state, " ");
		found |= !strcmp(condition->value, "any") ||
			 (length == strlen(condition->value) && !strncmp(state, condition->value, length));
		snprintf(text + used, sizeof(text) - used, "%s%.*s", used ? "," : "", (int)length, state);
	}
	if (!known)
		errx(EXIT_FAILURE, "there is no plane %s; 'vckmsctl show' lists those in use", which);
	set_text(seen, condition->key, *text ? text : "none");
	return found != condition->differs;
}

static bool crc_matches(const struct condition *conditions, size_t count, json_object *seen)
{
	bool met = true;
	char text[16];
	uint32_t crc;

	if (!read_crc(&crc)) {
		set_text(seen, "crc", errno == ENODATA ? "off" : "busy");
		return false;
	}
	snprintf(text, sizeof(text), "0x%08x", crc);
	set_text(seen, "crc", text);
	for (size_t i = 0; i < count; i++)
		if (conditions[i].kind == CRC)
			met &= (crc == conditions[i].crc) != conditions[i].differs;
	return met;
}

bool state_matches(const struct condition *conditions, size_t count, json_object *seen,
		   double deadline)
{
	bool met = true, wants_crc = false, has_read = false, active = get_number(seen, "active");
	json_object *records = NULL;

	interrupt_after(fmax(deadline - seconds_now(), PATIENCE));
	for (const struct condition *condition = conditions; condition < conditions + count; condition++) {
		if (condition->kind >= PIXEL)
			continue;
		if (condition->kind == SIGNAL) {
			met &= signal_matches(condition, seen);
			continue;
		}
		if (active && condition->kind == CRC) {
			wants_crc = true;
			continue;
		}

		if (active && !has_read)
			records = read_snapshot();
		has_read = true;
		if (!records)
			set_text(seen, condition->key, active ? "busy" : "off");
		met &= records && (condition->kind == CRTC_PIPELINE ? crtc_matches(condition, records, seen) :
								      plane_matches(condition, records, seen));
	}
	met &= !wants_crc || crc_matches(conditions, count, seen);
	interrupt_after(0);
	json_object_put(records);
	return met;
}
