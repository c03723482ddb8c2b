/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The debugger's commands
 *
 * These commands show what a client has done to a device. They read the driver's files in
 * debugfs, so they need no DRM master and do not disturb the client.
 *
 * The kernel publishes only plain records and raw frames. The wording, the search for likely
 * mistakes and the comparison of pictures are here, where they can use floating point and
 * libraries. debugfs.c finds the files of the chosen device, and screen.c chooses its CRTC.
 */
#ifndef VCKMSCTL_DEBUG_H
#define VCKMSCTL_DEBUG_H

#include "picture/picture.h"
#include "vckmsctl.h"

/* Returns the path of a debugfs file of the device that the options choose. */
const char *device_file(const char *name);
/* Exits with a message for errno, which @path of debugfs gave. */
[[gnu::noreturn]] void die_in_debugfs(const char *path);
FILE *open_in_debugfs(const char *path, const char *mode);
/* Returns the "key value" lines of a file, as an object of strings. */
json_object *read_keys(const char *path);
/* Returns every record of a file, as an array. */
json_object *read_records(const char *path);

/* screen.c */
/*
 * Chooses a CRTC anew, and returns its index: that of --crtc, even if it is off; the one that
 * drives --monitor; or else the first that is on. Returns -1 if no such CRTC is on.
 */
int choose_crtc(void);
/* Chooses anew too, and returns the keys of that CRTC's signal. */
json_object *read_signal(void);
/*
 * Returns the path of a file of the CRTC that was chosen last, to be freed. If none is on,
 * that is the first CRTC; but with --monitor, the tool exits.
 */
char *crtc_file(const char *name);
/* The same for any CRTC. Returns NULL past the last. */
char *crtc_file_at(unsigned int index, const char *name);
/* Returns the DRM name that --monitor has now, to be freed; or NULL or "" if it has none. */
char *chosen_connector(void);
/* Tells whether a @list with spaces in it, such as a signal's "connectors", has @word. */
bool has_word(const char *list, const char *word);
/* Says which screen is off, as in "CRTC 1 is off". */
const char *screen_is_off(void);
/* Adds the chosen "crtc" and its "monitors" to @report, and returns them in words. */
const char *name_screen(json_object *report);

/* Each command is in the file of its name, except that why is in log.c and pixel in measure.c. */
void run_why(char **arguments);
void run_log(char **arguments);
void run_show(char **arguments);
void run_pixel(char **arguments);
void run_measure(char **arguments);
void run_crc(char **arguments);
void run_trace(char **arguments);
void run_wait(char **arguments);
void run_compare(char **arguments);
void run_record(char **arguments);
void run_screenshot(char **arguments);
void run_reset(char **arguments);
void run_frames(char **arguments);
void run_input(char **arguments);

/* trace.c */
/* Gives a @pixel that has "codes" their light as "nits", if @eotf is PQ. */
void add_nits(json_object *pixel, const char *eotf);
/* Prints the line that has those. */
void print_output(json_object *pixel);
/* Returns why a plane or a traced sample in AFBC shows only the marker, or NULL if it does not. */
const char *marker_reason(json_object *record);

/* edid.c */
/* Returns the EDID of a connector's monitor, which lasts until the next call; or NULL if it has none. */
const struct di_info *edid_of_connector(const char *drm_name);

/* show.c */
/* Returns the mode of a signal, to be freed. Only an NTSC rate, such as 59.94, has decimals. */
char *describe_mode(json_object *signal);
/* Returns the signal that a CRTC of a snapshot or a trace has, in words. */
const char *describe_signal(json_object *object);

/* mistakes.c */
/* Names a record of a snapshot, as in "Connector 40 (DP-1, monitor0)". */
const char *name_of(json_object *object);
/* Returns whether a record of a snapshot is a colorop at work on @owner, a plane or a CRTC. */
bool is_at_work_on(json_object *record, json_object *owner);
/* Lists what the records of a snapshot hold that is accepted, but almost surely a mistake. */
json_object *find_mistakes(json_object *records);

#endif
