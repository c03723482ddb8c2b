// SPDX-License-Identifier: GPL-2.0
/* The command line, and the commands that read debugfs. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "vckmsctl.h"

#define DEBUGFS		"/sys/kernel/debug"
#define EXIT_USAGE	2

/* What the driver's edid_data takes. */
#define MAX_EDID_FILE	(1 << 20)

static const char help[] =
	"usage: vckmsctl [OPTION]... COMMAND [ARGUMENT]...\n"
	"Controls the virtual displays of the vckms driver.\n"
	"\n"
	"  list                    show the devices and their monitors\n"
	"  profiles                show the profiles\n"
	"  create NAME [PROFILE]   add a device (profile: full) and print its node\n"
	"  remove NAME             remove a device\n"
	"  plug, unplug            connect or disconnect a monitor\n"
	"  edid hdr|sdr|none|FILE  give a monitor an EDID; FILE is raw or hex, - is stdin\n"
	"  mode WxH[@HZ]           set the preferred mode of the hdr or sdr EDID\n"
	"  screenshot FILE         save the frame on screen as a 16-bit PNG; - is stdout\n"
	"  why                     say why the driver last refused a request\n"
	"\n"
	"  -d, --device NAME       the device (default: the default device, or the only one)\n"
	"  -m, --monitor NAME      its monitor, as list shows it (default: the first)\n"
	"  -c, --crtc INDEX        its CRTC, for screenshot (default: 0)\n"
	"  -s, --strict            for create: keep all known rules of the real driver\n"
	"  -h, --help              show this text\n";

static const char *device, *monitor, *crtc, *strict;

static const char *debugfs_directory(void)
{
	const char *name = device_name(device);
	const char *path = format(DEBUGFS "/dri/%s", name);

	if (exists(path))
		return path;
	if (errno != ENOENT)
		die_at(path);
	if (!exists(DEBUGFS "/dri"))
		errx(EXIT_FAILURE, "debugfs is not mounted; run 'mount -t debugfs none %s'",
		     DEBUGFS);
	errx(EXIT_FAILURE, "%s is not enabled", name);
}

static void run_list(char **arguments)
{
	list_devices();
}

static void run_profiles(char **arguments)
{
	list_profiles();
}

static void run_create(char **arguments)
{
	create_device(arguments[0], arguments[1] ?: "full", strict);
}

static void run_remove(char **arguments)
{
	remove_device(arguments[0]);
}

static void run_plug(char **arguments)
{
	set_monitor(device, monitor, "status", "1", 1);
}

static void run_unplug(char **arguments)
{
	set_monitor(device, monitor, "status", "2", 1);
}

static void run_mode(char **arguments)
{
	const char *line = format("%s\n", arguments[0]);

	set_monitor(device, monitor, "preferred_mode", line, strlen(line));
}

static void run_edid(char **arguments)
{
	static char data[MAX_EDID_FILE + 1];
	const char *name = arguments[0];
	size_t size;
	FILE *file;

	if (!strcmp(name, "hdr") || !strcmp(name, "sdr") || !strcmp(name, "none")) {
		set_monitor(device, monitor, "edid", name, strlen(name));
		return;
	}

	file = strcmp(name, "-") ? fopen(name, "r") : stdin;
	if (!file)
		die_at(name);
	size = fread(data, 1, sizeof(data), file);
	if (ferror(file))
		die_at(name);
	if (!size || size > MAX_EDID_FILE)
		errx(EXIT_FAILURE, "%s: %s", name, size ? "larger than 1 MiB" : "empty");
	set_monitor(device, monitor, "edid_data", data, size);
	warn_of_flaws(device, monitor, file == stdin ? "standard input" : name);
}

static void run_screenshot(char **arguments)
{
	const char *index = crtc ?: "0", *name = arguments[0], *error;
	const char *path = format("%s/crtc-%s/frame", debugfs_directory(), index);
	FILE *frame = fopen(path, "r"), *png;

	if (!frame && (errno == ENODATA || errno == ENOENT))
		errx(EXIT_FAILURE, errno == ENODATA ? "CRTC %s is off" : "there is no CRTC %s",
		     index);
	if (!frame)
		die_at(path);

	png = strcmp(name, "-") ? fopen(name, "w") : stdout;
	if (!png)
		die_at(name);
	if (isatty(fileno(png)))
		errx(EXIT_FAILURE, "will not write a PNG to a terminal");
	error = write_screenshot(frame, png);
	if (ferror(png) || (png != stdout && fclose(png)))
		die_at(name);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", name, error);
}

static void run_why(char **arguments)
{
	const char *directory = debugfs_directory();
	const char *reason = read_line(directory, "refusal");

	if (!reason)
		die_at(format("%s/refusal", directory));
	if (*reason)
		puts(reason);
	else
		warnx("the driver has refused no commit");
}

static const struct command {
	const char *name;
	void (*run)(char **arguments);
	int least, most;	/* arguments */
	const char *options;
} commands[] = {
	{ "list", run_list, 0, 0, "" },
	{ "profiles", run_profiles, 0, 0, "" },
	{ "create", run_create, 1, 2, "s" },
	{ "remove", run_remove, 1, 1, "" },
	{ "plug", run_plug, 0, 0, "dm" },
	{ "unplug", run_unplug, 0, 0, "dm" },
	{ "edid", run_edid, 1, 1, "dm" },
	{ "mode", run_mode, 1, 1, "dm" },
	{ "screenshot", run_screenshot, 1, 1, "dc" },
	{ "why", run_why, 0, 0, "d" },
};

static void check_option(const struct command *command, const char *name, const char *value)
{
	if (value && !strchr(command->options, name[0]))
		errx(EXIT_USAGE, "%s does not take --%s; see --help", command->name, name);
}

static void run(int count, char **words)
{
	const struct command *command = commands;

	if (!count)
		errx(EXIT_USAGE, "no command; see --help");
	while (strcmp(command->name, words[0]))
		if (++command == commands + ARRAY_SIZE(commands))
			errx(EXIT_USAGE, "unknown command '%s'; see --help", words[0]);

	if (count - 1 < command->least || count - 1 > command->most)
		errx(EXIT_USAGE, "too %s arguments for %s; see --help",
		     count - 1 < command->least ? "few" : "many", command->name);
	check_option(command, "device", device);
	check_option(command, "monitor", monitor);
	check_option(command, "crtc", crtc);
	check_option(command, "strict", strict);
	command->run(words + 1);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "monitor", required_argument, NULL, 'm' },
		{ "crtc", required_argument, NULL, 'c' },
		{ "strict", no_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	int option;

	while ((option = getopt_long(argc, argv, "d:m:c:sh", options, NULL)) != -1) {
		switch (option) {
		case 'd':
			device = optarg;
			break;
		case 'm':
			monitor = optarg;
			break;
		case 'c':
			crtc = optarg;
			if (!*crtc || crtc[strspn(crtc, "0123456789")])
				errx(EXIT_USAGE, "--crtc takes an index, not '%s'", crtc);
			break;
		case 's':
			strict = "1";
			break;
		case 'h':
			fputs(help, stdout);
			return EXIT_SUCCESS;
		default:
			errx(EXIT_USAGE, "see --help");
		}
	}

	run(argc - optind, argv + optind);
	if (fflush(stdout) || ferror(stdout))
		die_at("standard output");
	return EXIT_SUCCESS;
}
