// SPDX-License-Identifier: GPL-2.0
/* These functions find and read the driver's files in debugfs. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>

#include "debug.h"
#include "device/device.h"

#define DEBUGFS "/sys/kernel/debug"

static const char *device_directory(void)
{
	static const char *path;
	const char *name;

	if (path)
		return path;

	name = device_name(options.device);
	path = format(DEBUGFS "/dri/%s", name);
	if (exists(path))
		return path;
	if (errno != ENOENT)
		die_at(path);
	if (!exists(DEBUGFS "/dri"))
		errx(EXIT_FAILURE, "debugfs is not mounted; run 'mount -t debugfs none %s'",
		     DEBUGFS);
	errx(EXIT_FAILURE, "%s is not enabled", name);
}

const char *device_file(const char *name)
{
	return format("%s/%s", device_directory(), name);
}

void die_in_debugfs(const char *path)
{
	int error = errno;

	if (error == ENODATA)
		errx(EXIT_FAILURE, "%s", screen_is_off());
	if (error == ENODEV || (error == EIO && !exists(path)) || !exists(device_directory()))
		errx(EXIT_FAILURE, "the device has been removed");
	errno = error;
	die_at(path);
}

FILE *open_in_debugfs(const char *path, const char *mode)
{
	FILE *file = fopen(path, mode);

	if (!file)
		die_in_debugfs(path);
	return file;
}

json_object *read_keys(const char *path)
{
	json_object *keys = allocated(json_object_new_object());
	FILE *file = open_in_debugfs(path, "r");
	char key[32], value[512];

	while (fscanf(file, "%31s %511[^\n]", key, value) == 2)
		set_text(keys, key, value);
	if (ferror(file))
		die_in_debugfs(path);
	fclose(file);
	return keys;
}

json_object *read_records(const char *path)
{
	json_object *records = allocated(json_object_new_array()), *record;
	FILE *file = open_in_debugfs(path, "r");

	while ((record = read_record(file)))
		json_object_array_add(records, record);
	if (ferror(file))
		die_in_debugfs(path);
	fclose(file);
	return records;
}
