/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tool runs one command and exits, so a failure ends it with a message, and
 * memory is left for the exit to free unless a loop would pile it up.
 */
#ifndef VCKMSCTL_H
#define VCKMSCTL_H

#include <json.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif
#define EXIT_USAGE 2

/* What the driver's edid_data and modes take. */
#define MAX_EDID_FILE	(1 << 20)
#define MAX_MODES_FILE	(256 << 10)

/* The text of each option, or NULL if it was not given. One that takes no value is "". */
extern struct options {
	const char *device, *monitor, *crtc, *strict, *json, *follow, *sdr;
	const char *timeout, *tolerance, *region, *diff, *frames;
	const char *from, *card, *pipelines, *dock, *panel, *received;
} options;

/* values.c: these exit with a message that names @what if @text is wrong. */
unsigned int parse_number(const char *what, const char *text, unsigned int most);
/* When --timeout runs out, by seconds_now(); without the option, after @otherwise seconds. */
double parse_deadline(double otherwise);
double seconds_now(void);

/* files.c */
[[gnu::format(printf, 1, 2)]] char *format(const char *template, ...);
/* Returns @memory, or exits if it is NULL. */
void *allocated(void *memory);
bool exists(const char *path);
/* Exits with errno's message about @path, and advice if it helps. */
[[gnu::noreturn]] void die_at(const char *path);
/* The first line of DIRECTORY/NAME without its newline; NULL, with errno, on failure. */
char *read_line(const char *directory, const char *name);
/* The rest of @fd and a NUL, to be freed; NULL, with errno, on failure: EFBIG past @limit. */
char *read_all(int fd, size_t limit, ssize_t *size);
/* False, with errno, on failure. */
bool write_file(const char *directory, const char *name, const void *data, size_t size);
/* The sorted entries of a directory that have a d_type, ending with NULL. */
char **entries(const char *directory, unsigned char type);
/* For binary data. The @name "-" is standard output. */
FILE *open_output(const char *name);
void close_output(FILE *file, const char *name);

/* devices.c: NULL for a device or a monitor means the default one. */
const char *device_name(const char *name);
/* Its directory in configfs. */
const char *find_device(const char *name);
/* The directory of the @index'th monitor of the device at @path, or NULL past the last. */
const char *monitor_at(const char *path, unsigned int index);
/* The directory of a monitor of the device at @path. */
const char *find_monitor(const char *path, const char *name);
/* The directory for a new device. Exits if it cannot have that name. */
const char *new_device_path(const char *name);
/* Prints the node of a device that has just been enabled, and the flaws of its EDIDs. */
void report_new_hardware(const char *name);
void list_devices(void);
void list_profiles(void);
void create_device(const char *name, const char *profile, bool strict, const char *orientation);
void remove_device(const char *name);
void set_device(const char *device, const char *file, const char *text);
void set_monitor(const char *device, const char *monitor, const char *file, const void *data,
		 size_t size);
/* Prints what the driver found wrong with a monitor's EDID, which came from @source. */
void warn_of_flaws(const char *device, const char *monitor, const char *source);
/* Says so if a monitor has a list of modes, which hides those of its EDID. */
void warn_of_modes(const char *device, const char *monitor);

/* describe.c: @source is a description, a dump of drm_info or a card's node; "-" is stdin. */
void create_from(const char *name, const char *source);
void create_with_dock(const char *name, const char *profile);
void run_load(char **arguments);
void run_describe(char **arguments);

/* debugfs.c: the files of the device and the CRTC that the options choose. */
const char *device_file(const char *name);
const char *crtc_file(const char *name);
/* Exits with a message for errno, which @path of debugfs gave. */
[[gnu::noreturn]] void die_in_debugfs(const char *path);
FILE *open_in_debugfs(const char *path, const char *mode);
/* The "key value" lines of a file, as an object of strings. */
json_object *read_keys(const char *path);
/* Every record of a file, as an array. */
json_object *read_records(const char *path);

/* records.c: the driver's reports as JSON objects. */

/* The next record, with the word that starts it under "record"; or NULL at the end. */
json_object *read_record(FILE *file);
bool is_record(json_object *record, const char *word);
/* These give NULL, 0 or "" if @object is NULL or lacks the key. */
json_object *get(json_object *object, const char *key);
int64_t get_number(json_object *object, const char *key);
const char *get_text(json_object *object, const char *key);
void set_number(json_object *object, const char *key, int64_t value);
void set_text(json_object *object, const char *key, const char *value);
/* Adds @item to the array under @key, which it makes if need be. A NULL @item only makes it. */
void append(json_object *object, const char *key, json_object *item);
/* NULL past the end, or if @array is NULL. */
json_object *element(json_object *array, size_t index);
void print_json(json_object *object);
/* What S31.32 sign-magnitude stands for. */
double from_s31_32(json_object *value);

#define for_each_element(item, array) \
	for (size_t item##_index = 0; ((item) = element(array, item##_index)); item##_index++)

/* inject.c, log.c, show.c, trace.c, wait.c, compare.c and record.c: commands */
void run_inject(char **arguments);
void run_why(char **arguments);
void run_log(char **arguments);
void run_show(char **arguments);
void run_pixel(char **arguments);
void run_trace(char **arguments);
void run_wait(char **arguments);
void run_compare(char **arguments);
void run_record(char **arguments);

/* trace.c: NULL, with errno ENODATA or ERANGE, if the CRTC is off or has no such pixel. */
json_object *trace_pixel(unsigned int x, unsigned int y);
/* One channel of the output at the end of such a trace. */
unsigned int traced_code(json_object *trace, unsigned int channel);

/* show.c */
/* The signal that a CRTC of a snapshot or a trace has, in words. */
const char *describe_signal(json_object *object);

/* mistakes.c */
/* Whether a record of a snapshot is a colorop that changes the pixels of @plane. */
bool is_at_work_on(json_object *record, json_object *plane);
/* Lists what the records of a snapshot hold that is accepted, but almost surely a mistake. */
json_object *find_mistakes(json_object *records);

#endif
