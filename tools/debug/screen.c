// SPDX-License-Identifier: GPL-2.0
/*
 * These functions choose the CRTC that a command looks at. They read only the "signal" files,
 * which never wait for a commit.
 */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "debug.h"
#include "device/device.h"

/* These are the index and the signal of the CRTC that was chosen last. */
static int chosen = -1;
static json_object *chosen_signal;

char *crtc_file_at(unsigned int index, const char *name)
{
	static const char *prefix;
	int error = errno;
	char *path, *slash;
	bool missing;

	prefix = prefix ?: device_file("crtc-");
	path = format("%s%u/%s", prefix, index, name);
	slash = strrchr(path, '/');
	*slash = '\0';
	missing = !exists(path) && errno == ENOENT;
	*slash = '/';

	/* Every device has a first CRTC. */
	errno = missing && !index ? ENODEV : error;
	if (missing && !index)
		die_in_debugfs(path);
	if (!missing)
		return path;
	free(path);
	return NULL;
}

static json_object *signal_at(unsigned int index)
{
	char *path = crtc_file_at(index, "signal");
	json_object *signal = path ? read_keys(path) : NULL;

	free(path);
	return signal;
}

/* A port of a dock can get another connector each time that the dock is plugged in. */
char *chosen_connector(void)
{
	static const char *directory;

	directory = directory ?: monitor_names(options.device, options.monitor).directory;
	return read_line(directory, "drm_name");
}

bool has_word(const char *list, const char *word)
{
	for (size_t length; (length = strcspn(list, " ")); list += length + !!list[length])
		if (length == strlen(word) && !strncmp(list, word, length))
			return true;
	return false;
}

int choose_crtc(void)
{
	char *connector = options.monitor ? chosen_connector() : NULL;

	json_object_put(chosen_signal);
	if (options.crtc) {
		chosen = parse_number("--crtc", options.crtc, INT32_MAX);
		chosen_signal = signal_at(chosen);
		if (!chosen_signal && crtc_file_at(0, ""))
			errx(EXIT_FAILURE, "there is no CRTC %d", chosen);
		return chosen;
	}

	for (chosen = 0; (chosen_signal = signal_at(chosen)); chosen++) {
		if (options.monitor ? has_word(get_text(chosen_signal, "connectors"), connector ?: "") :
				      get_number(chosen_signal, "active"))
			break;
		json_object_put(chosen_signal);
	}
	free(connector);
	if (!chosen_signal) {
		chosen = -1;
		chosen_signal = allocated(json_object_new_object());
		set_text(chosen_signal, "active", "0");
	}
	return chosen;
}

json_object *read_signal(void)
{
	choose_crtc();
	return json_object_get(chosen_signal);
}

int last_crtc(void)
{
	return chosen;
}

json_object *last_signal(void)
{
	return chosen_signal;
}

char *crtc_file(const char *name)
{
	char *path;

	if (!chosen_signal)
		choose_crtc();
	if (chosen < 0 && options.monitor)
		errx(EXIT_FAILURE, "%s", screen_is_off());
	path = crtc_file_at(chosen < 0 ? 0 : chosen, name);
	if (!path)
		errx(EXIT_FAILURE, "the device has been removed");
	return path;
}

static const char *both_names(const char *monitor, const char *connector)
{
	if (monitor && connector && *connector && strcmp(monitor, connector))
		return format("%s (%s)", monitor, connector);
	return monitor ?: connector;
}

const char *screen_is_off(void)
{
	if (options.monitor) {
		struct monitor_names names = monitor_names(options.device, options.monitor);

		return format("%s has no CRTC that is on", both_names(basename(names.directory), names.drm));
	}
	if (chosen < 0 && crtc_file_at(1, ""))
		return "no CRTC is on";
	return format("CRTC %d is off", chosen < 0 ? 0 : chosen);
}

const char *name_screen(json_object *report)
{
	char *list = format("%s", get_text(chosen_signal, "connectors"));
	const char *text = NULL, *connector;

	append(report, "monitors", NULL);
	if (chosen < 0)
		return screen_is_off();

	set_number(report, "crtc", chosen);
	while ((connector = strsep(&list, " ")) && *connector) {
		const char *name = monitor_of_connector(options.device, connector);
		json_object *monitor = allocated(json_object_new_object());

		if (name)
			set_text(monitor, "name", name);
		set_text(monitor, "drm_name", connector);
		append(report, "monitors", monitor);
		name = both_names(name, connector);
		text = text ? format("%s and %s", text, name) : name;
	}
	return format("CRTC %d%s%s", chosen, text ? " drives " : "", text ?: "");
}
