/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: vckmsctl
 *
 * vckmsctl controls and inspects vckms devices. vckmsctl.c parses the command line. The
 * commands in device/ work through configfs, and those in debug/ through debugfs. They build
 * on description/ for description files, clone/ for copies of real cards, and picture/ for
 * images, none of which calls a command. This header declares the helpers that all of them
 * share.
 *
 * The tool runs one command and exits, so a failure ends it with a message, and memory is left
 * for the exit to free unless a loop would pile it up.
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

/* The driver's files edid_data and modes take at most this many bytes. */
#define MAX_EDID_FILE	(1 << 20)
#define MAX_MODES_FILE	(256 << 10)

/* This has the text of each option, or NULL if it was not given. One that takes no value is "". */
extern struct options {
	const char *device, *monitor, *crtc, *strict, *json, *follow, *sdr;
	const char *timeout, *tolerance, *region, *diff, *frames, *test_only;
	const char *delta_e, *outliers, *white;
	const char *from, *card, *pipelines, *dock, *panel, *identity, *received;
	const char *mark, *since, *only, *process, *any_seat, *exchange;
} options;

/* The parsers in options.c exit with a message that names @what if @text is wrong. */
unsigned int parse_number(const char *what, const char *text, unsigned int most);
/*
 * Returns when --timeout runs out, by seconds_now(). Without the option, that is after
 * @otherwise seconds.
 */
double parse_deadline(double otherwise);
double seconds_now(void);

/* files.c */
[[gnu::format(printf, 1, 2)]] char *format(const char *template, ...);
/* Returns @memory, or exits if it is NULL. */
void *allocated(void *memory);
bool exists(const char *path);
/* Exits with errno's message about @path, and advice if it helps. */
[[gnu::noreturn]] void die_at(const char *path);
/* Returns the first line of DIRECTORY/NAME without its newline, or NULL with errno. */
char *read_line(const char *directory, const char *name);
/*
 * Returns the rest of @fd and a NUL, to be freed; or NULL with errno, which is EFBIG past
 * @limit.
 */
char *read_all(int fd, size_t limit, ssize_t *size);
/* Writes DIRECTORY/NAME. Returns false, with errno, on failure. */
bool write_file(const char *directory, const char *name, const void *data, size_t size);
/* Returns why the driver refused what write_file() has written to a binary attribute, or NULL. */
const char *binary_refusal(const char *directory, const char *name);
/* Returns the sorted entries of a directory that have a d_type, ending with NULL. */
char **entries(const char *directory, unsigned char type);
/* Opens a file for binary data. The @name "-" is standard output. */
FILE *open_output(const char *name);
void close_output(FILE *file, const char *name);

/* text.c */

/*
 * This is read_all() for a user's file. It converts UTF-16 and UTF-32 that start with a byte order
 * mark, and fails with EILSEQ if they are damaged.
 */
char *read_utf8(int fd, size_t limit, ssize_t *size);
/* This is read_utf8() for modes or an EDID. It drops terminal escapes, and leaves a raw EDID raw. */
char *read_monitor_file(int fd, size_t limit, ssize_t *size);
/* Returns the length of the terminal's escape sequence at @text, or 0 if there is none. */
size_t escape_length(const char *text);

/* records.c reads the driver's reports as JSON objects. */

/* Returns the next record, with the word that starts it under "record"; or NULL at the end. */
json_object *read_record(FILE *file);
bool is_record(json_object *record, const char *word);
/* These give NULL, 0 or "" if @object is NULL or lacks the key. */
json_object *get(json_object *object, const char *key);
int64_t get_number(json_object *object, const char *key);
const char *get_text(json_object *object, const char *key);
void set_number(json_object *object, const char *key, int64_t value);
json_object *new_real(double value);
void set_text(json_object *object, const char *key, const char *value);
/* Adds @item to the array under @key, which it makes if need be. A NULL @item only makes it. */
void append(json_object *object, const char *key, json_object *item);
/* Returns an element, or NULL past the end or if @array is NULL. */
json_object *element(json_object *array, size_t index);
void print_json(json_object *object);
/* Returns the number that a value in S31.32 sign-magnitude stands for. */
double from_s31_32(json_object *value);

#define for_each_element(item, array) \
	for (size_t item##_index = 0; ((item) = element(array, item##_index)); item##_index++)

#endif
