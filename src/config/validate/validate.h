/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Validating a configuration
 *
 * The DRM core answers a malformed device with a warning, or not at all. So a configuration is
 * checked whole before any object is created, and a refusal gives a sentence together with the
 * object and the field to change. vckmsctl runs the same checks to find the line of a
 * description.
 *
 * validate.c checks how the objects refer to each other. caps.c then checks that the
 * capabilities and rules of each object go together.
 */
#ifndef VCKMS_VALIDATE_H
#define VCKMS_VALIDATE_H

#include "config/describe.h"

/**
 * struct vckms_check - a check in progress
 * @config: the configuration that is being checked
 * @names: the names of its objects
 * @at: the object that is being checked; a refusal adds the key
 * @reason: gets the sentence of a refusal
 */
struct vckms_check {
	const struct vckms_config *config;
	const struct vckms_config_names *names;
	struct vckms_fault at;
	char *reason;
};

/* Blames @key of the object that is being checked, in a sentence that starts with its name. */
__printf(3, 4) int vckms_check_refuse(struct vckms_check *check, const char *key,
				      const char *format, ...);

/* These checks, in caps.c, need the references between objects to have passed theirs. */
int vckms_check_device_caps(struct vckms_check *check, unsigned int index);
int vckms_check_plane_caps(struct vckms_check *check, unsigned int index);
int vckms_check_crtc_caps(struct vckms_check *check, unsigned int index);
int vckms_check_connector_caps(struct vckms_check *check, unsigned int index);

#endif
