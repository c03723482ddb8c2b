/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The debugger's commands
 *
 * These commands show what a client has done to a device. They read the driver's files in
 * debugfs, so they need no DRM master and do not disturb the client.
 *
 * The kernel publishes only plain records and raw frames. The wording, the search for likely
 * mistakes and the comparison of pictures are here, where they can use floating point and
 * libraries. debugfs.c finds the files of the chosen device and CRTC.
 */
#ifndef VCKMSCTL_DEBUG_H
#define VCKMSCTL_DEBUG_H

#include "picture/picture.h"
#include "vckmsctl.h"

/* These two return the path of a debugfs file of the device or the CRTC that the options choose. */
const char *device_file(const char *name);
const char *crtc_file(const char *name);
/* Exits with a message for errno, which @path of debugfs gave. */
[[gnu::noreturn]] void die_in_debugfs(const char *path);
FILE *open_in_debugfs(const char *path, const char *mode);
/* Returns the "key value" lines of a file, as an object of strings. */
json_object *read_keys(const char *path);
/* Returns every record of a file, as an array. */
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

/*
 * Traces a pixel. Returns NULL, with errno ENODATA or ERANGE, if the CRTC is off or has no
 * such pixel.
 */
json_object *trace_pixel(unsigned int x, unsigned int y);
/* Returns one channel of the output at the end of a trace. */
unsigned int traced_code(json_object *trace, unsigned int channel);

/* show.c */
/* Returns the signal that a CRTC of a snapshot or a trace has, in words. */
const char *describe_signal(json_object *object);

/* mistakes.c */
/* Returns whether a record of a snapshot is a colorop that changes the pixels of @plane. */
bool is_at_work_on(json_object *record, json_object *plane);
/* Lists what the records of a snapshot hold that is accepted, but almost surely a mistake. */
json_object *find_mistakes(json_object *records);

#endif
