/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tool runs one command and exits, so a failure ends it with a message, and
 * strings are left for the exit to free.
 */
#ifndef VCKMSCTL_H
#define VCKMSCTL_H

#include <stdbool.h>
#include <stdio.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))

/* files.c */
[[gnu::format(printf, 1, 2)]] char *format(const char *template, ...);
bool exists(const char *path);
/* Exits with errno's message about @path, and advice if it helps. */
[[gnu::noreturn]] void die_at(const char *path);
/* The first line of DIRECTORY/NAME without its newline; NULL, with errno, on failure. */
char *read_line(const char *directory, const char *name);
/* False, with errno, on failure. */
bool write_file(const char *directory, const char *name, const void *data, size_t size);
/* The sorted entries of a directory that have a d_type, ending with NULL. */
char **entries(const char *directory, unsigned char type);

/* devices.c: NULL for a device or a monitor means the default one. */
const char *device_name(const char *name);
void list_devices(void);
void list_profiles(void);
void create_device(const char *name, const char *profile, bool strict);
void remove_device(const char *name);
void set_monitor(const char *device, const char *monitor, const char *file, const void *data,
		 size_t size);
/* Prints what the driver found wrong with a monitor's EDID, which came from @source. */
void warn_of_flaws(const char *device, const char *monitor, const char *source);

/* screenshot.c: converts the driver's PPM. Returns NULL, or what went wrong. */
const char *write_screenshot(FILE *frame, FILE *png);

#endif
