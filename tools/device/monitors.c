// SPDX-License-Identifier: GPL-2.0
/* These functions find the monitors of a device, by either of their names, and report on them. */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "description/description.h"
#include "device.h"

const char *monitor_at(const char *device, unsigned int index)
{
	const char *path = format("%s/monitor%u", device, index);
	char **name = entries(format("%s/connectors", device), DT_DIR);

	if (read_setting(path, "status"))
		return path;
	for (; *name; name++) {
		path = format("%s/connectors/%s", device, *name);
		/* A writeback connector has no status. */
		if (read_setting(path, "status") && !index--)
			return path;
	}
	return NULL;
}

/*
 * Returns the connectors of a device as a description has them, if any is a port of a dock;
 * otherwise NULL. A port's own file gives its dock only as an index. @diag says why if the
 * device cannot be described.
 */
static json_object *connectors_with_docks(const char *device, struct diagnostic *diag)
{
	const char *path;

	for (unsigned int i = 0; (path = monitor_at(device, i)); i++)
		if (strcmp(read_setting(path, "dock") ?: "none", "none"))
			return get(description_of_device(device, diag), "connectors");
	return NULL;
}

/*
 * Returns the names of the ports of the dock on the connector at @path, or NULL if it has no
 * dock.
 */
static const char *ports_of(const char *path, json_object *connectors)
{
	const char *ports = NULL;

	if (!connectors)
		return NULL;
	json_object_object_foreach(connectors, name, connector)
		if (!strcmp(get_text(connector, "dock"), basename(path)))
			ports = ports ? format("%s,%s", ports, name) : name;
	return ports;
}

static const char *drm_name_of(const char *monitor)
{
	const char *name = read_setting(monitor, "drm_name");

	return name && *name ? name : NULL;
}

static const char *find_connector(const char *device, const char *drm_name)
{
	const char *path;

	for (unsigned int i = 0; (path = monitor_at(device, i)); i++)
		if (!strcmp(drm_name_of(path) ?: "", drm_name) && *drm_name)
			break;
	return path;
}

/* A dock shows no picture, so it is never the default monitor. A directory's name goes first. */
const char *find_monitor(const char *device, const char *name)
{
	struct diagnostic diag = {};
	json_object *connectors = name ? NULL : connectors_with_docks(device, &diag);
	const char *path;

	if (!connectors && *diag.text)
		errx(EXIT_FAILURE, "%s: cannot tell its monitors from its docks, so choose one with --monitor: %s",
		     basename(device), diag.text);
	for (unsigned int i = 0; (path = monitor_at(device, i)); i++)
		if (name ? !strcmp(basename(path), name) : !ports_of(path, connectors))
			return path;
	path = name ? find_connector(device, name) : NULL;
	if (!path)
		errx(EXIT_FAILURE, "%s has no monitor%s; see 'vckmsctl list'", basename(device),
		     name ? format(" '%s'", name) : "");
	return path;
}

struct monitor_names monitor_names(const char *device, const char *name)
{
	const char *path = find_monitor(find_device(device), name);

	return (struct monitor_names){ path, drm_name_of(path) };
}

const char *monitor_of_connector(const char *device, const char *drm_name)
{
	const char *path = find_connector(find_device(device), drm_name);

	return path ? basename(path) : NULL;
}

/* Returns the length of a monitor's list of modes. One in the vkms tree has no such list. */
static unsigned int count_modes(const char *monitor)
{
	const char *path = format("%s/modes", monitor);
	FILE *file = fopen(path, "re");
	unsigned int count = 0;
	char line[256];

	if (!file && errno == ENOENT)
		return 0;
	while (file && fgets(line, sizeof(line), file))
		count += !!strcmp(line, "none\n");
	if (!file || ferror(file))
		die_at(path);
	fclose(file);
	return count;
}

static void describe_link(json_object *monitor, const char *path, json_object *connectors)
{
	const char *dock = get_text(get(connectors, basename(path)), "dock");
	const char *ports = ports_of(path, connectors);
	const char *link = read_setting(path, "current_link");

	if (*dock)
		set_text(monitor, "dock", dock);
	if (ports)
		set_text(monitor, "ports", ports);
	/* Only an enabled device has worked out what "auto" stands for. */
	if (!link || !*link)
		link = read_setting(path, "link") ?: "none";
	if (strcmp(link, "none") && strcmp(link, "auto"))
		set_text(monitor, "link", link);
}

static json_object *describe_monitor(const char *path, json_object *connectors)
{
	static const char *const names[] = { "unknown", "connected", "disconnected", "unknown" };
	unsigned int status = atoi(read_setting(path, "status") ?: "0");
	const char *edid = read_setting(path, "edid") ?: "none";
	json_object *monitor = allocated(json_object_new_object());
	const char *orientation = read_setting(path, "panel_orientation") ?: "none";
	const char *drm_name = drm_name_of(path);
	unsigned int n_modes = count_modes(path);

	set_text(monitor, "name", basename(path));
	set_text(monitor, "type", read_setting(path, "type") ?: "Virtual");
	set_text(monitor, "status", names[status % ARRAY_SIZE(names)]);
	set_text(monitor, "edid", edid);
	if (strcmp(edid, "none") && strcmp(edid, "custom"))
		set_text(monitor, "mode", read_setting(path, "preferred_mode") ?: "");
	if (n_modes)
		set_number(monitor, "modes", n_modes);
	describe_link(monitor, path, connectors);
	if (strcmp(orientation, "none"))
		set_text(monitor, "panel_orientation", orientation);
	if (drm_name)
		set_text(monitor, "drm_name", drm_name);
	return monitor;
}

void describe_monitors(json_object *device, const char *path)
{
	json_object *connectors = connectors_with_docks(path, &(struct diagnostic){});
	const char *monitor;

	append(device, "monitors", NULL);
	for (unsigned int i = 0; (monitor = monitor_at(path, i)); i++)
		append(device, "monitors", describe_monitor(monitor, connectors));
}

void warn_of_flaws(const char *device, const char *monitor, const char *source)
{
	const char *path = format("%s/edid_flaws", find_monitor(find_device(device), monitor));
	FILE *file = fopen(path, "re");
	char *line = NULL;
	size_t size = 0;

	if (!file)
		die_at(path);
	while (getline(&line, &size, file) > 0)
		warnx("%s: %.*s", source, (int)strcspn(line, "\n"), line);
	fclose(file);
}

const char *hidden_modes(const char *device, const char *monitor)
{
	const char *path = find_monitor(find_device(device), monitor);
	unsigned int count = count_modes(path);

	if (!count)
		return NULL;
	return format("%s keeps its list of modes (%u) in place of the EDID's; 'vckmsctl -d %s -m %s modes none' drops it",
		      basename(path), count, device_name(device), basename(path));
}
