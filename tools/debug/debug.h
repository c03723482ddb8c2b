/* SPDX-License-Identifier: GPL-2.0 */
/* HEAD */
#ifndef VCKMSCTL_DEBUG_H
#define VCKMSCTL_DEBUG_H

#include "picture/picture.h"
#include "vckmsctl.h"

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
/* Reads the frame on screen. Returns false if the CRTC is off. */
bool take_frame(struct frame *frame);

/* Each command is in the file of its name, except that why is in log.c and pixel in trace.c. */
void run_why(char **arguments);
void run_log(char **arguments);
void run_show(char **arguments);
void run_pixel(char **arguments);
void run_trace(char **arguments);
void run_wait(char **arguments);
void run_compare(char **arguments);
void run_record(char **arguments);
void run_screenshot(char **arguments);
void run_reset(char **arguments);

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
