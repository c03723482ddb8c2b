// SPDX-License-Identifier: GPL-2.0
/* These commands list, create and remove devices, and change their monitors. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/describe.h"
#include "device.h"

void run_list(char **arguments)
{
	list_devices();
}

void run_profiles(char **arguments)
{
	list_profiles();
}

void run_create(char **arguments)
{
	if (options.from && arguments[1])
		errx(EXIT_USAGE, "--from takes the place of a profile; see --help");
	if (options.panel && !*options.panel)
		errx(EXIT_USAGE, "--panel takes an orientation; see --help");
	if (options.identity && !*options.identity)
		errx(EXIT_USAGE, "--identity takes card, vckms or auto");
	if (options.from && (options.dock || options.panel))
		errx(EXIT_USAGE, "--%s is for a profile; a description has a key for it",
		     options.dock ? "dock" : "panel");
	if (options.from)
		create_from(arguments[0], options.from);
	else if (options.dock)
		create_with_dock(arguments[0], arguments[1] ?: "full");
	else
		create_device(arguments[0], arguments[1] ?: "full", options.strict,
			      options.identity, options.panel);
}

void run_remove(char **arguments)
{
	options.device = arguments[0];
	take_turn(TURN_TO_REPLACE);
	remove_device(options.device);
}

static void change_monitor(const char *attribute, const void *data, size_t size)
{
	take_turn(TURN_TO_CHANGE);
	set_monitor(options.device, options.monitor, attribute, data, size);
}

void run_plug(char **arguments)
{
	change_monitor("status", "1", 1);
}

void run_unplug(char **arguments)
{
	change_monitor("status", "2", 1);
}

void run_mode(char **arguments)
{
	const char *line = format("%s\n", arguments[0]), *hidden;

	while (*++arguments)
		line = format("%s%s\n", line, *arguments);
	take_turn(TURN_TO_CHANGE);
	hidden = hidden_modes(options.device, options.monitor);
	if (hidden)
		errx(EXIT_FAILURE, "%s", hidden);
	set_monitor(options.device, options.monitor, "preferred_mode", line, strlen(line));
}

/* Writes the file @name, or standard input, to a monitor's attribute of at most @kib KiB. */
static void set_monitor_from(const char *attribute, const char *name, unsigned int kib)
{
	int fd = strcmp(name, "-") ? open(name, O_RDONLY) : STDIN_FILENO;
	ssize_t size;
	char *data = fd < 0 ? NULL : read_monitor_file(fd, kib << 10, &size);

	if (!data && errno == EFBIG)
		errx(EXIT_FAILURE, "%s: larger than %u %s", name, kib % 1024 ? kib : kib / 1024,
		     kib % 1024 ? "KiB" : "MiB");
	if (!data)
		die_at(name);
	if (!size)
		errx(EXIT_FAILURE, "%s: empty", name);
	change_monitor(attribute, data, size);
}

void run_edid(char **arguments)
{
	const char *name = arguments[0], *hidden;
	enum vckms_edid_kind kind = vckms_edid_kind_find(name, strlen(name));

	if (!strcmp(name, vckms_edid_kind_name(kind)) && kind != VCKMS_EDID_CUSTOM) {
		change_monitor("edid", name, strlen(name));
	} else {
		set_monitor_from("edid_data", name, MAX_EDID_FILE >> 10);
		warn_of_flaws(options.device, options.monitor,
			      strcmp(name, "-") ? name : "standard input");
	}
	hidden = hidden_modes(options.device, options.monitor);
	if (hidden)
		warnx("%s", hidden);
}

void run_modes(char **arguments)
{
	if (!strcmp(arguments[0], "none"))
		change_monitor("modes", "none", strlen("none"));
	else
		set_monitor_from("modes", arguments[0], MAX_MODES_FILE >> 10);
}

void run_link(char **arguments)
{
	const char *line = format("%s\n", arguments[0]);

	change_monitor("link", line, strlen(line));
}
