// SPDX-License-Identifier: GPL-2.0
/* The inject command arms a failure of a device or a monitor, or lists those that are armed. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "config/fields.h"
#include "device.h"

/* Adds each line of the inject file in @directory to @report. */
static void read_failures(json_object *report, const char *directory, bool monitor)
{
	const char *path = format("%s/inject", directory);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t size;
	char *text = fd < 0 ? NULL : read_all(fd, VCKMS_VALUE_SIZE, &size);

	if (!text)
		die_at(path);
	close(fd);

	for (char *line; (line = strsep(&text, "\n")) && *line;) {
		json_object *failure = allocated(json_object_new_object());

		if (monitor)
			set_text(failure, "monitor", basename(directory));
		set_text(failure, "failure", line);
		append(report, "injections", failure);
	}
}

static void list_failures(void)
{
	json_object *report = allocated(json_object_new_object()), *failure;
	const char *device, *monitor;

	take_turn(TURN_TO_READ);
	device = find_device(options.device);
	if (!atoi(read_setting(device, "enabled") ?: "0"))
		errx(EXIT_FAILURE, "%s is not enabled", basename(device));
	append(report, "injections", NULL);
	if (options.monitor) {
		read_failures(report, find_monitor(device, options.monitor), true);
	} else {
		read_failures(report, device, false);
		for (unsigned int i = 0; (monitor = monitor_at(device, i)); i++)
			read_failures(report, monitor, true);
	}

	if (options.json) {
		print_json(report);
		return;
	}
	for_each_element(failure, get(report, "injections"))
		printf("%s: %s\n", get(failure, "monitor") ? get_text(failure, "monitor") : "device",
		       get_text(failure, "failure"));
}

/* The name alone decides, so that a mistake in a parameter is reported as one. */
static bool is_for_device(const char *line)
{
	char name[VCKMS_VALUE_SIZE], unused[VCKMS_REASON_SIZE];
	struct vckms_failure failure;
	struct vckms_text text;

	vckms_text_open(&text, line, strlen(line));
	vckms_text_skip(&text, "\n ");
	vckms_text_word(&text, name, sizeof(name));
	return !vckms_failure_read(&failure, false, name, strlen(name), unused);
}

void run_inject(char **arguments)
{
	struct vckms_failure failure;
	char reason[VCKMS_REASON_SIZE];
	const char *line = *arguments;
	bool monitor;

	if (!line) {
		list_failures();
		return;
	}

	while (*++arguments)
		line = format("%s %s", line, *arguments);
	monitor = options.monitor || !is_for_device(line);
	if (vckms_failure_read(&failure, monitor, line, strlen(line), reason))
		errx(EXIT_USAGE, "%s", reason);

	/*
	 * The command whose turn it is may be waiting for a held flip. "clear" also changes the
	 * monitors, and so is done once more in its turn.
	 */
	if (!monitor && vckms_failure_releases_flips(&failure) &&
	    write_file(find_device(options.device), "inject", line, strlen(line)) &&
	    failure.kind == VCKMS_FAIL_RELEASE_FLIP)
		return;

	take_turn(TURN_TO_CHANGE);
	if (monitor)
		set_monitor(options.device, options.monitor, "inject", line, strlen(line));
	else
		set_device(options.device, "inject", line);
}
