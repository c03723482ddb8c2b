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
 * @name: the name of its property, type or curve, which lives as long as the device
 * @colorop: the ID of its colorop, or 0
 */
struct vckms_op_origin {
	const char *name;
	u32 colorop;
};

/**
 * struct vckms_op_list - the colour operations of a plane or a CRTC, before they are compiled
 * @desc: the operations as src/pixel/ takes them
 * @limits: the limits on each operation's data, which never change for one plane or CRTC
 * @blobs: the blob that holds each operation's data, or NULL
 * @origins: where each operation comes from
 */
struct vckms_op_list {
	struct vckms_program_desc desc;
	struct vckms_op_limits limits;
	struct drm_property_blob *blobs[VCKMS_MAX_PIPELINE_OPS];
	struct vckms_op_origin origins[VCKMS_MAX_PIPELINE_OPS];
};

/**
 * struct vckms_shared_program - a program with a reference count; it is immutable
 * @ref: atomic states and frames hold references
 * @op_list: what was compiled. It holds its blobs, so that an equal pointer means equal data.
 * @desc: the description in @op_list, with the data as the limits have left it
 * @compiled: the program, which lies in @memory
 * @memory: the data that the limits have changed, and then the program
 */
struct vckms_shared_program {
	struct kref ref;
	struct vckms_op_list op_list;
	struct vckms_program_desc desc;
	const struct vckms_program *compiled;
	u8 memory[] __aligned(sizeof(u64));
};

struct vckms_op *vckms_op_list_add(struct vckms_op_list *op_list, const char *name,
				   enum vckms_op_type type, u64 value,
				   struct drm_property_blob *blob);
void vckms_op_list_add_clamp(struct vckms_op_list *op_list);
int vckms_shared_program_update(struct vckms_shared_program **program,
				const struct vckms_op_list *op_list);

/* Both of these accept a NULL program. */
struct vckms_shared_program *vckms_shared_program_get(struct vckms_shared_program *program);
void vckms_shared_program_put(struct vckms_shared_program *program);

#endif
