/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_PROGRAM_H
#define VCKMS_PROGRAM_H

#include <linux/kref.h>

#include "pixel/pixel.h"

struct drm_property_blob;

/**
 * struct vckms_op_limits - what hardware makes of the data of colour operations
 * @one_channel: the entries of one channel of a 1D LUT serve all three
 * @channel: that channel, from 0 for red
 * @max_factor: the largest magnitude of a matrix coefficient, in 32.32; 0 for no limit
 * @max_offset: the same for the fourth column of a matrix
 */
struct vckms_op_limits {
	bool one_channel;
	u8 channel;
	u64 max_factor, max_offset;
};

/**
 * struct vckms_op_origin - where a colour operation comes from, for traces
 * @name: of its property, type or curve; lives as long as the device
 * @colorop: the ID of its colorop, or 0
 */
struct vckms_op_origin {
	const char *name;
	u32 colorop;
};

/**
 * struct vckms_op_list - what colour tables are made from
 * @desc: for src/pixel/
 * @limits: apply to the data of each operation; always the same for one plane or CRTC
 * @blobs: where the data of each operation lives, or NULL
 * @origins: of each operation
 */
struct vckms_op_list {
	struct vckms_program_desc desc;
	struct vckms_op_limits limits;
	struct drm_property_blob *blobs[VCKMS_MAX_PIPELINE_OPS];
	struct vckms_op_origin origins[VCKMS_MAX_PIPELINE_OPS];
};

/**
 * struct vckms_shared_program - the compiled colour state of a plane or a CRTC; immutable
 * @ref: held by atomic states and by frames
 * @op_list: holds its blobs, so that an equal pointer means equal data
 * @desc: that of @op_list, with the data as the limits have left it
 * @compiled: points into @memory
 * @memory: the data that the limits have changed, and then memory for src/pixel/
 */
struct vckms_shared_program {
	struct kref ref;
	struct vckms_op_list op_list;
	struct vckms_program_desc desc;
	const struct vckms_program *compiled;
	u8 memory[] __aligned(sizeof(u64));
};

void vckms_op_list_add(struct vckms_op_list *op_list, const char *name, enum vckms_op_type type,
		       u64 value, struct drm_property_blob *blob);
void vckms_op_list_add_clamp(struct vckms_op_list *op_list);
int vckms_shared_program_update(struct vckms_shared_program **program,
				const struct vckms_op_list *op_list);

/* Both take NULL. */
struct vckms_shared_program *vckms_shared_program_get(struct vckms_shared_program *program);
void vckms_shared_program_put(struct vckms_shared_program *program);

#endif
