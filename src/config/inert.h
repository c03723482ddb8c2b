/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An inert property is one that vckms does not model, such as a vendor's own. It exists and holds
 * its value, and does nothing else. vckmsctl makes the records of uapi/vckms.h from a description,
 * so the driver parses no text for them.
 */
#ifndef VCKMS_CONFIG_INERT_H
#define VCKMS_CONFIG_INERT_H

#include "describe.h"

/* This is the name of an object's file in configfs, and of its key in a description. */
#define VCKMS_INERT_KEY "inert_properties"

#define VCKMS_MAX_INERT_SIZE (VCKMS_MAX_INERT * sizeof(struct vckms_inert_property) + \
			      VCKMS_MAX_INERT_ENTRIES * sizeof(struct vckms_inert_entry))

/* Returns the bits of a property's @flags that are its type, such as DRM_MODE_PROP_ENUM. */
static inline u32 vckms_inert_type(u32 flags)
{
	return flags & ~(DRM_MODE_PROP_IMMUTABLE | DRM_MODE_PROP_ATOMIC);
}

/* The @list must have passed the check. */
#define vckms_for_each_inert(property, list)						\
	for (const struct vckms_inert_property *property = (list).data;			\
	     (list).size && (const void *)property < (list).data + (list).size;		\
	     property = (const void *)&property->entries[property->n_entries])

/* Checks any bytes that are aligned like the records. */
int vckms_inert_check(struct vckms_inert_list list, char *reason);

#endif
