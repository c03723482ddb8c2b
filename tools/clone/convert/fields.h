/* SPDX-License-Identifier: GPL-2.0 */
/*
 * These macros find a key of a description by the member that it sets, which the compiler checks.
 * Include this before libdrm's headers, whose macros would break its enums.
 */
#ifndef VCKMS_CLONE_FIELDS_H
#define VCKMS_CLONE_FIELDS_H

#include <stdlib.h>

#include "config/fields.h"

static inline const struct vckms_field_spec *field_at(enum vckms_kind kind, size_t offset)
{
	vckms_for_each_field(field, kind)
		if (field->offset == offset)
			return field;
	abort();
}

#define FIELD_OF(kind, type, member)	field_at(kind, offsetof(struct type, member))
#define CONNECTOR_FIELD(member)		FIELD_OF(VCKMS_CONNECTORS, vckms_connector_config, member)

#define DEVICE_KEY(member)	(FIELD_OF(VCKMS_DEVICE, vckms_device_caps, member)->name)
#define CRTC_KEY(member)	(FIELD_OF(VCKMS_CRTCS, vckms_crtc_caps, member)->name)
#define PLANE_KEY(member)	(FIELD_OF(VCKMS_PLANES, vckms_plane_config, member)->name)
#define CONNECTOR_KEY(member)	(CONNECTOR_FIELD(member)->name)

#endif
