// SPDX-License-Identifier: GPL-2.0
/* These commands read and write descriptions. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "clone/clone.h"
#include "config/describe.h"
#include "description/characters.h"
#include "description/description.h"
#include "device.h"

#define DRM_MAJOR 226

static const char *source_name(const char *name)
{
	return strcmp(name, "-") ? name : "standard input";
}

static void warn_of(const char *name, const struct diagnostic *diag)
{
	warnx("%s%s: %s", source_name(name), diag->line ? format(":%u", diag->line) : "", diag->text);
}

[[gnu::noreturn]] static void die_of(const char *name, const struct diagnostic *diag)
{
	warn_of(name, diag);
	exit(EXIT_FAILURE);
}

/* Exits with a mistake in a description, and with any character that may be behind it. */
[[gnu::noreturn]] static void die_of_mistake(const char *name, const char *data, size_t size,
					     const struct diagnostic *diag)
{
	struct diagnostic odd;

	warn_of(name, diag);
	if (find_odd_character(data, size, diag->line, &odd))
		warn_of(name, &odd);
	exit(EXIT_FAILURE);
}

/* What YAML makes of such a text would only mislead, unless a pasted character hides its keys. */
[[gnu::noreturn]] static void die_of_other_text(const char *name, const char *data, size_t size,
						const struct diagnostic *diag)
{
	struct diagnostic odd;

	warnx("%s: this is neither a description nor a dump of a card", source_name(name));
	warnx("it takes a description, which has the line 'version: %u'; the output of drm_info, 'drm_info -j' or modetest; a snapshot of drmdb; or /dev/dri/cardN",
	      DESCRIPTION_VERSION);
	if (strstr(data, "version") && find_odd_character(data, size, diag->line, &odd))
		warn_of(name, &odd);
	exit(EXIT_FAILURE);
}

static json_object *finish_clone(json_object *description, const char *message)
{
	for (size_t length; message && *message; message += length + !!message[length]) {
		length = strcspn(message, "\n");
		warnx("%.*s", (int)length, message);
	}
	if (!description)
		exit(EXIT_FAILURE);
	return description;
}

/*
 * Returns where the paths in the file @name start. Those in a pipe start at the working
 * directory.
 */
static const char *directory_of(const char *name, const struct stat *status)
{
	const char *slash = strrchr(name, '/');

	if (!slash || !S_ISREG(status->st_mode) || !strcmp(name, "/dev/stdin"))
		return ".";
	return format("%.*s", (int)(slash - name), name);
}

/* Returns whether @name is a card's node, and not a terminal or /dev/null. */
static bool is_node(const char *name)
{
	struct stat status;

	return !stat(name, &status) && S_ISCHR(status.st_mode) && major(status.st_rdev) == DRM_MAJOR;
}

/* Reads a description file, a dump or a real card, for @device unless that is NULL. */
static json_object *read_source(const char *name, const char *device)
{
	const struct clone_options choices = { options.card, options.pipelines, device };
	json_object *description;
	struct diagnostic diag;
	char *data, *message = NULL;
	struct stat status;
	unsigned int line;
	ssize_t size;
	int fd;

	if (is_node(name)) {
		description = clone_node(name, &choices, &message);
		return finish_clone(description, message);
	}

	fd = strcmp(name, "-") ? open(name, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
	if (fd < 0 || fstat(fd, &status))
		die_at(name);
	data = read_utf8(fd, CLONE_MAX_DUMP_SIZE, &size);
	if (!data && errno == EFBIG)
		errx(EXIT_FAILURE, "%s: too large; a description has at most %u MiB, and a dump %u MiB",
		     source_name(name), DESCRIPTION_MAX_SIZE >> 20, CLONE_MAX_DUMP_SIZE >> 20);
	if (!data)
		die_at(source_name(name));

	/* A description may quote a dump in its comments, so it gets the first try. */
	description = description_read(data, size, directory_of(name, &status), &diag);
	line = description ? 0 : line_of_description_key(data, size);
	if (!description && !line) {
		if (!is_dump(data, size))
			die_of_other_text(name, data, size, &diag);
		description = clone_dump(source_name(name), data, size, &choices, &message);
		return finish_clone(description, message);
	}
	if (line && is_dump(data, size))
		warnx("%s:%u: this key makes the file a description, so the dump that it quotes is not cloned",
		      source_name(name), line);
	if (!description || !description_check(description, &diag))
		die_of_mistake(name, data, size, &diag);
	if (options.card || options.pipelines)
		errx(EXIT_USAGE, "%s is a description, and --%s is only for cloning",
		     source_name(name), options.card ? "card" : "pipelines");
	return description;
}

static json_object *with_options(json_object *description)
{
	if (options.strict)
		set_text(description, "strict", options.strict);
	if (options.identity)
		set_text(description, "identity", options.identity);
	return description;
}

void create_from(const char *name, const char *source)
{
	const char *path = new_device_path(name);
	json_object *description = read_source(source, name);
	struct diagnostic diag;

	take_turn(TURN_TO_CREATE);
	if (!description_create(with_options(description), path, &diag))
		die_of(diag.line ? source : name, &diag);
	report_new_hardware(name);
}

void create_with_dock(const char *name, const char *profile)
{
	unsigned int ports = parse_number("--dock", options.dock, VCKMS_MAX_OBJECTS);
	json_object *description;
	struct diagnostic diag;

	if (!ports)
		errx(EXIT_USAGE, "a dock has at least one port");
	description = description_with_dock(profile, ports, &diag);
	if (description && options.panel)
		set_text(get(get(description, "connectors"), "monitor0"), "panel_orientation",
			 options.panel);
	take_turn(TURN_TO_CREATE);
	if (!description ||
	    !description_create(with_options(description), new_device_path(name), &diag))
		die_of(name, &diag);
	report_new_hardware(name);
}

void run_load(char **arguments)
{
	json_object *description = read_source(arguments[0], options.device);
	struct diagnostic diag;
	const char *path;

	take_turn(TURN_TO_REPLACE);
	path = find_device(options.device);
	if (!description_load(description, path, &diag))
		die_of(diag.line ? arguments[0] : basename(path), &diag);
	report_new_hardware(basename(path));
}

/* Says what the driver would say on loading each EDID, since only the repaired one is printed. */
static void warn_of_repairs(json_object *description)
{
	json_object_object_foreach(get(description, "connectors"), name, connector) {
		char flaws[VCKMS_EDID_FLAWS_SIZE], reason[VCKMS_REASON_SIZE], *rest = flaws;
		json_object *text = get(connector, "edid");
		u8 edid[VCKMS_MAX_EDID_SIZE];

		if (!text || vckms_edid_read(edid, json_object_get_string(text),
					     json_object_get_string_len(text), flaws, reason) < 0)
			continue;
		while (rest && *rest)
			warnx("the EDID of %s: %s", name, strsep(&rest, "\n"));
	}
}

void run_describe(char **arguments)
{
	json_object *description;
	struct diagnostic diag;

	if (options.from && options.device)
		errx(EXIT_USAGE, "describe takes --device or --from, not both");
	if (options.from) {
		description = read_source(options.from, NULL);
		warn_of_repairs(description);
	} else {
		const char *path;

		take_turn(TURN_TO_READ);
		path = find_device(options.device);
		description = description_of_device(path, &diag);
		if (!description)
			die_of(basename(path), &diag);
	}
	description_print(description, stdout);
}
