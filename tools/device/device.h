/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The commands that change devices
 *
 * These commands create, list and remove devices, change their monitors and inject failures.
 * They work only through the driver's files in configfs, so a script can do all that they do.
 *
 * A refused write gives only an errno, and that of a binary attribute not even this. The
 * driver's reason is in the device's "refusal" file, or in the monitor's "data_refusal".
 */
#ifndef VCKMSCTL_DEVICE_H
#define VCKMSCTL_DEVICE_H

#include "vckmsctl.h"

/**
 * struct monitor_names - what a monitor is called
 * @directory: its path in configfs, which ends in its name, such as "monitor1"
 * @drm: DRM's name for its connector, such as "HDMI-A-1"; NULL while the device is disabled or
 *	the monitor's dock is unplugged
 */
struct monitor_names {
	const char *directory, *drm;
};

/* This says what a command needs its turn for. Those from TURN_TO_CHANGE on always finish. */
enum turn {
	/* A glance waits for no change of a monitor, so it must not read a monitor's files. */
	TURN_TO_GLANCE,
	TURN_TO_READ,
	TURN_TO_CHANGE,
	TURN_TO_REPLACE,
	TURN_TO_CREATE,
};

/*
 * Waits until no other command is in the way on the device that the options choose. The turn
 * lasts until the exit, and what is printed comes out only then. So a command first reads all
 * of its input, and takes no turn if it may run for long.
 */
void take_turn(enum turn turn);
/* For a command that takes no turn: waits until no device is being made, replaced or removed. */
void await_whole_devices(void);
/* These are the steps of take_turn(). A lock lasts until the file that is returned is closed. */
void start_worker(void);
int lock_tree(void);
/* Returns -1 if the device has been removed meanwhile. */
int lock_device(const char *path);

/* Returns the driver's directory in configfs. Exits if there is none. */
const char *own_tree(void);
/* Returns NULL only if the directory lacks the setting, so that no error passes for a default. */
const char *read_setting(const char *directory, const char *name);

/* In the functions of devices.c and monitors.c, NULL for a device or a monitor means the default one. */
const char *device_name(const char *name);
/* Returns a device's directory in configfs. */
const char *find_device(const char *name);
/* Returns the directory of the @index'th monitor of the device at @path, or NULL past the last. */
const char *monitor_at(const char *path, unsigned int index);
/* Returns the directory of a monitor of the device at @path. @name may be either of its names. */
const char *find_monitor(const char *path, const char *name);
/* Returns both names of a monitor, given either. Exits if there is no such monitor. */
struct monitor_names monitor_names(const char *device, const char *name);
/* Returns the name of the directory of the connector that DRM calls @drm_name, or NULL. */
const char *monitor_of_connector(const char *device, const char *drm_name);
/* Adds the monitors of the device at @path to its entry in the report of "list". */
void describe_monitors(json_object *device, const char *path);
/* Returns the directory for a new device. Exits if it cannot have that name. */
const char *new_device_path(const char *name);
/* Prints the node of a device that has just been enabled, and the flaws of its EDIDs. */
void report_new_hardware(const char *name);
void list_devices(void);
void list_profiles(void);
void create_device(const char *name, const char *profile, const char *strict,
		   const char *as, const char *orientation);
void remove_device(const char *name);
void set_device(const char *device, const char *file, const char *text);
void set_monitor(const char *device, const char *monitor, const char *file, const void *data,
		 size_t size);
/* Prints what the driver found wrong with a monitor's EDID, which came from @source. */
void warn_of_flaws(const char *device, const char *monitor, const char *source);
/* Returns a sentence if a monitor has a list of modes, which hides those of its EDID; or NULL. */
const char *hidden_modes(const char *device, const char *monitor);

/* Creates a device from a description, a dump of drm_info or a card's node; "-" is stdin. */
void create_from(const char *name, const char *source);
void create_with_dock(const char *name, const char *profile);
void run_load(char **arguments);
void run_describe(char **arguments);

/* commands.c */
void run_list(char **arguments);
void run_profiles(char **arguments);
void run_create(char **arguments);
void run_remove(char **arguments);
void run_plug(char **arguments);
void run_unplug(char **arguments);
void run_mode(char **arguments);
void run_edid(char **arguments);
void run_modes(char **arguments);
void run_link(char **arguments);

/* inject.c */
void run_inject(char **arguments);

#endif
