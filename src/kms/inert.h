/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Inert properties, which config/inert.h defines, as DRM objects and as a part of the atomic state
 * of a plane, a CRTC or a connector.
 */
#ifndef VCKMS_INERT_H
#define VCKMS_INERT_H

#include <drm/drm_property.h>

#include "config/config.h"

/**
 * struct vckms_inert - the inert properties of one object
 * @count: the length of @properties
 * @properties: the properties
 * @initial: the value that each starts with
 * @rows: if there are any, the object's own table of &struct vckms_property, which has them too
 */
struct vckms_inert {
	unsigned int count;
	struct drm_property *properties[VCKMS_MAX_INERT];
	u64 initial[VCKMS_MAX_INERT];
	const struct vckms_property *rows;
};

union vckms_inert_value {
	u64 number;
	struct drm_property_blob *blob;
};

/**
 * struct vckms_inert_state - their part of the object's state
 * @inert: the properties
 * @blobs: a mask of those that are blobs. A dock's connector can outlast @inert.
 * @values: the value of each. The state has a reference to each blob.
 */
struct vckms_inert_state {
	const struct vckms_inert *inert;
	u32 blobs;
	union vckms_inert_value values[VCKMS_MAX_INERT];
};

int vckms_inert_create(struct vckms_inert *inert, struct drm_device *drm,
		       struct vckms_inert_list list);
void vckms_inert_attach(struct vckms_inert *inert, struct drm_mode_object *object);

void vckms_inert_init_state(struct vckms_inert_state *state, const struct vckms_inert *inert);
void vckms_inert_copy_state(struct vckms_inert_state *state, const struct vckms_inert_state *old);
void vckms_inert_destroy_state(struct vckms_inert_state *state);
/* These two return -EINVAL for any other property. */
int vckms_inert_set(struct vckms_inert_state *state, struct drm_property *property, u64 value);
int vckms_inert_get(const struct vckms_inert_state *state, struct drm_property *property,
		    u64 *value);

#endif
