// SPDX-License-Identifier: GPL-2.0
/* These functions find, list and change the devices in configfs. */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "description/description.h"
#include "device.h"

#define CONFIGFS	"/sys/kernel/config"
#define OWN_TREE	CONFIGFS "/vckms"
#define PARAMETERS	"/sys/module/vckms/parameters"

const char *read_setting(const char *directory, const char *name)
{
	const char *value = read_line(directory, name);

	if (!value && errno != ENOENT && errno != ENODEV)
		die_at(format("%s/%s", directory, name));
	return value;
}

static const char *parameter(const char *name)
{
	const char *value = read_line(PARAMETERS, name);

	if (!value)
		die_at(format(PARAMETERS "/%s", name));
	return value;
}

/* Returns the name that the driver goes by, which is also that of the default device. */
static const char *identity(void)
{
	if (!exists("/sys/module/vckms"))
		errx(EXIT_FAILURE, "the vckms module is not loaded; run 'modprobe vckms'");
	if (!exists(OWN_TREE))
		errx(EXIT_FAILURE, "configfs is not mounted; run 'mount -t configfs none %s'",
		     CONFIGFS);
	return strcmp(parameter("identity"), "vkms") ? "vckms" : "vkms";
}

const char *own_tree(void)
{
	identity();
	return OWN_TREE;
}

/* Returns the directory of every device, ending with NULL. */
static char **all_devices(void)
{
	const char *trees[2] = { OWN_TREE, format(CONFIGFS "/%s", identity()) };
	size_t n_trees = strcmp(trees[0], trees[1]) ? 2 : 1, count = 0;
	char **paths = calloc(1, sizeof(*paths));

	for (size_t i = 0; i < n_trees && paths; i++) {
		for (char **name = entries(trees[i], DT_DIR); *name && paths; name++) {
			paths[count++] = format("%s/%s", trees[i], *name);
			paths = reallocarray(paths, count + 1, sizeof(*paths));
		}
	}
	if (!paths)
		errx(EXIT_FAILURE, "out of memory");
	paths[count] = NULL;
	return paths;
}

/* A name is tried without listing the tree, which would wait while any device is removed. */
const char *find_device(const char *name)
{
	const char *trees[2] = { basename(OWN_TREE), identity() };
	char **paths;

	for (size_t i = 0; i < ARRAY_SIZE(trees) && !strchr(name ?: "", '/'); i++) {
		const char *path = format(CONFIGFS "/%s/%s", trees[i], name ?: identity());

		if (exists(format("%s/enabled", path)))
			return path;
	}
	if (name)
		errx(EXIT_FAILURE, "there is no device '%s'; see 'vckmsctl list'", name);

	paths = all_devices();
	if (!paths[0])
		errx(EXIT_FAILURE, "there is no device; see 'vckmsctl create'");
	if (paths[1])
		errx(EXIT_FAILURE, "there is no default device; choose one with --device");
	return paths[0];
}

const char *device_name(const char *name)
{
	await_whole_devices();
	return basename(find_device(name));
}

static const char *card_of(const char *name)
{
	for (char **node = entries(format("/sys/bus/faux/devices/%s/drm", name), DT_DIR); *node;
	     node++)
		if (!strncmp(*node, "card", strlen("card")))
			return format("/dev/dri/%s", *node);
	return "unbound";
}

static json_object *describe_device(const char *path)
{
	json_object *device = allocated(json_object_new_object());
	bool enabled = atoi(read_setting(path, "enabled") ?: "0");

	set_text(device, "name", basename(path));
	set_text(device, "node", enabled ? card_of(basename(path)) : "disabled");
	set_text(device, "profile", read_setting(path, "profile") ?: "none");
	set_number(device, "strict", atoi(read_setting(path, "strict") ?: "1"));
	set_text(device, "identity", read_setting(path, "identity") ?: "auto");
	describe_monitors(device, path);
	return device;
}

static void print_device(json_object *device)
{
	json_object *monitor;

	printf("%s %s profile=%s%s", get_text(device, "name"), get_text(device, "node"),
	       get_text(device, "profile"), get_number(device, "strict") ? "" : " strict=0");
	if (strcmp(get_text(device, "identity"), "auto"))
		printf(" identity=%s", get_text(device, "identity"));
	putchar('\n');
	for_each_element(monitor, get(device, "monitors")) {
		printf("  %s", get_text(monitor, "name"));
		json_object_object_foreach(monitor, key, value)
			if (strcmp(key, "name"))
				printf(" %s=%s", key, json_object_get_string(value));
		putchar('\n');
	}
}

void list_devices(void)
{
	json_object *report = allocated(json_object_new_object()), *device;
	char **paths;
	int lock;

	start_worker();
	lock = lock_tree();
	paths = all_devices();
	close(lock);

	append(report, "devices", NULL);
	for (; *paths; paths++) {
		lock = lock_device(*paths);
		if (lock < 0)
			continue;
		append(report, "devices", describe_device(*paths));
		close(lock);
	}

	if (options.json)
		print_json(report);
	else
		for_each_element(device, get(report, "devices"))
			print_device(device);
}

void list_profiles(void)
{
	json_object *report = allocated(json_object_new_object());
	char *line = NULL;
	size_t size = 0;
	FILE *file;

	identity();
	file = fopen(OWN_TREE "/profiles", "r");
	if (!file)
		die_at(OWN_TREE "/profiles");
	while (getline(&line, &size, file) > 0) {
		line[strcspn(line, "\n")] = '\0';
		append(report, "profiles", json_object_new_string(line));
		if (!options.json)
			puts(line);
	}
	fclose(file);
	if (options.json)
		print_json(report);
}

/* Writes an attribute. Returns NULL, or the driver's reason for refusing. */
static const char *try_set(const char *device, const char *directory, const char *file,
			   const void *data, size_t size)
{
	bool written = write_file(directory, file, data, size);
	int error = errno;
	const char *reason;

	if (!written && (error == EACCES || error == EROFS || error == EFBIG))
		die_at(format("%s/%s", directory, file));
	if (!written && error == ENOENT && !exists(format("%s/refusal", device)))
		return "a device in the vkms tree has only VKMS's settings; make it in " OWN_TREE;

	if (written)
		return binary_refusal(directory, file);
	reason = read_line(device, "refusal");
	return reason && *reason ? reason : strerror(error);
}

void set_device(const char *device, const char *file, const char *text)
{
	const char *path = find_device(device), *reason = try_set(path, path, file, text, strlen(text));

	if (reason)
		errx(EXIT_FAILURE, "%s: %s", basename(path), reason);
}

void set_monitor(const char *device, const char *monitor, const char *file, const void *data,
		 size_t size)
{
	const char *path = find_device(device);
	const char *reason = try_set(path, find_monitor(path, monitor), file, data, size);

	if (reason)
		errx(EXIT_FAILURE, "%s: %s", basename(path), reason);
}

void report_new_hardware(const char *name)
{
	const char *device = find_device(name), *monitor;

	for (unsigned int i = 0; (monitor = monitor_at(device, i)); i++)
		warn_of_flaws(name, basename(monitor), format("the EDID of %s", basename(monitor)));
	puts(card_of(name));
}

const char *new_device_path(const char *name)
{
	if (!strcmp(name, identity()))
		errx(EXIT_FAILURE, "the name '%s' is kept for the default device", name);
	if (!*name || strchr(name, '/'))
		errx(EXIT_FAILURE, "'%s' cannot be a device's name", name);
	return format(OWN_TREE "/%s", name);
}

void create_device(const char *name, const char *profile, const char *strict,
		   const char *as, const char *orientation)
{
	const char *path = new_device_path(name), *reason;

	if (!*profile)
		errx(EXIT_FAILURE, "the profile's name is empty; see 'vckmsctl profiles'");
	take_turn(TURN_TO_CREATE);
	if (mkdir(path, 0755))
		die_at(path);

	reason = try_set(path, path, "profile", profile, strlen(profile)) ?:
		 (strict ? try_set(path, path, "strict", strict, 1) : NULL) ?:
		 (as ? try_set(path, path, "identity", as, strlen(as)) : NULL) ?:
		 (orientation ? try_set(path, format("%s/monitor0", path), "panel_orientation",
					orientation, strlen(orientation)) : NULL) ?:
		 try_set(path, path, "enabled", "1", 1);
	if (reason) {
		rmdir(path);
		errx(EXIT_FAILURE, "%s: %s", name, reason);
	}
	puts(card_of(name));
}

/* Objects made with mkdir keep the module loaded, so there must be a way to be rid of them. */
static void remove_loaded_hardware(const char *path)
{
	const char *profile = parameter("profile"), *strict = parameter("strict");
	const char *reason, *stuck;

	if (!*entries(format("%s/crtcs", path), DT_DIR))
		errx(EXIT_FAILURE,
		     "the default device stays; load the module with create_default_dev=0 instead");

	reason = try_set(path, path, "enabled", "0", 1);
	stuck = reason ? NULL : remove_objects(path);
	if (stuck)
		die_at(stuck);
	reason = reason ?: try_set(path, path, "profile", profile, strlen(profile)) ?:
		 try_set(path, path, "strict", strict, strlen(strict)) ?:
		 try_set(path, path, "identity", "auto", strlen("auto")) ?:
		 try_set(path, path, "enabled", "1", 1);
	if (reason)
		errx(EXIT_FAILURE, "%s: %s", basename(path), reason);
	warnx("the default device stays, and has the profile %s again", profile);
}

void remove_device(const char *name)
{
	const char *path = find_device(name), *stuck;

	if (!strcmp(name, identity())) {
		remove_loaded_hardware(path);
		return;
	}
	stuck = remove_objects(path);
	if (stuck || rmdir(path))
		die_at(stuck ?: path);
}
