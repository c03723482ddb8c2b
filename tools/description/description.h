/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Descriptions of hardware
 *
 * A description is a YAML file that gives a device's whole hardware; docs/descriptions.md has
 * its keys. This directory reads, checks, prints and loads descriptions. It is built with the
 * driver's table of fields and its checks, so it finds a mistake and its line before it
 * touches a device. internal.h shows the steps.
 *
 * In memory, a description is a JSON object with the shape of the file, once "profile",
 * "like", "edid_file", groups and removals have been worked in. It has no "version". For
 * example:
 *
 *	{ "cursor_size": "256x256", "rules": { "pipes": "6" },
 *	  "crtcs": { "crtc0": { "ctm": "true" } },
 *	  "planes": { "primary0": { "type": "primary", "possible_crtcs": [ "crtc0" ] } }, ... }
 *
 * Objects keep the order in which they were added, and a key that is absent has its default.
 * The functions here return every scalar as a string, and also take numbers and booleans. None
 * of them keeps a reference, and the caller puts what they return.
 */
#ifndef VCKMSCTL_DESCRIPTION_H
#define VCKMSCTL_DESCRIPTION_H

#include <json.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define DESCRIPTION_VERSION	2
#define DESCRIPTION_MAX_SIZE	(4 << 20)

/**
 * struct diagnostic - what is wrong with a description
 * @line: the line of the mistake, from 1; or 0 if that is not known
 * @text: the cause, and what would be right
 */
struct diagnostic {
	unsigned int line;
	char text[1024];
};

/* Notes which line of its source a value or an object came from. Returns @node. */
json_object *description_at_line(json_object *node, unsigned int line);
/*
 * Returns DRM's name for a format, such as "XRGB8888", or NULL if planes, or writeback, cannot
 * take it.
 */
const char *description_format_name(uint32_t fourcc, bool writeback);

struct vckms_inert_property;
/* Returns what stands under the name of an inert @property, which has passed its check. */
json_object *description_of_inert(const struct vckms_inert_property *property);

/* Returns the description of a profile, or NULL if there is none. This needs no driver. */
json_object *description_of_profile(const char *name);
/* Describes a profile with the connectors "dock" and "port1" to "portN", unless @ports is 0. */
json_object *description_with_dock(const char *profile, unsigned int ports, struct diagnostic *diag);
/*
 * Reads YAML in UTF-8, whose paths start at @directory; with NULL it may have none. Returns NULL
 * after a mistake.
 */
json_object *description_read(const char *data, size_t size, const char *directory,
			      struct diagnostic *diag);
/* Makes every check that the driver makes, and needs no driver. */
bool description_check(json_object *description, struct diagnostic *diag);
/* Writes a description that has passed the check as YAML. */
void description_print(json_object *description, FILE *file);

/* The functions below take the device's directory in configfs. */

/* Returns the description of a device, or NULL on failure. */
json_object *description_of_device(const char *device, struct diagnostic *diag);
/*
 * Gives an existing device this hardware, enables it and injects the failures that are listed.
 * After an error, the device has the hardware that it had before.
 */
bool description_load(json_object *description, const char *device, struct diagnostic *diag);
/* Creates a device and loads this hardware into it. A failure leaves nothing of it. */
bool description_create(json_object *description, const char *device, struct diagnostic *diag);
/* Empties the directories of objects. Returns NULL, or with errno a path that stays. */
const char *remove_objects(const char *device);

#endif
