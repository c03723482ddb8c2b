/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The KMS driver
 *
 * This directory makes the KMS objects of a &struct vckms_config, and implements their ioctls on
 * the core's atomic helpers. It applies the configuration's capabilities and rules as data,
 * without knowing which hardware they model, and it makes no pixels: it describes each commit
 * as a frame for src/composer/.
 *
 * atomic.c leads a commit through three steps. The check refuses what the hardware would, with
 * a sentence from vckms_refuse(), and builds nothing, so that TEST_ONLY is cheap. The
 * preparation does all that can fail. The tail hands the frames over.
 *
 * plane/, crtc/ and output/ have the KMS objects. The files beside this one handle what spans
 * several objects, and framebuffers and writeback. output/ uses none of them but device.h.
 * standin/ does what the DRM core cannot do yet.
 */
#ifndef VCKMS_KMS_H
#define VCKMS_KMS_H

#include "crtc/crtc.h"
#include "device.h"
#include "output/output.h"
#include "pipeline.h"
#include "plane/plane.h"

struct dma_buf;
struct drm_mode_create_dumb;
struct vckms_op_list;

/**
 * struct vckms_picture - what a plane or a writeback job reads and makes, in whole pixels
 * @drm: its device
 * @kind: what a refusal calls the plane or the writeback connector
 * @id: the ID of that object
 * @format: the format of a plane's buffer; NULL for writeback
 * @src_x: the left of the source
 * @src_y: the top of the source
 * @src_w: the width of the source
 * @src_h: the height of the source
 * @dst_w: the width of the destination
 * @dst_h: the height of the destination
 * @needs_scaler: it takes a scaler even if both have one size
 */
struct vckms_picture {
	struct drm_device *drm;
	const char *kind;
	u32 id;
	const struct drm_format_info *format;
	u32 src_x, src_y, src_w, src_h;
	u32 dst_w, dst_h;
	bool needs_scaler;
};

struct vckms_writeback_state {
	struct drm_connector_state base;
	bool scaling;
};

enum vckms_modeset_need {
	VCKMS_MODESET_NEVER,
	VCKMS_MODESET_BY_CORE,	/* The helpers make a modeset of a change. */
	VCKMS_MODESET_ON_CARDS,	/* The driver does, on a connector with "needs_modeset". */
};

/**
 * struct vckms_property - a row of properties.c
 * @name: the name that clients see
 * @offset: where the object's state has the value
 * @size: the size of that member
 * @is_signed: the member is an s32
 * @is_object: the member points to a KMS object, whose ID is the value
 * @base: where that object has its &struct drm_mode_object
 * @color: it is colour state, which "reset" restores and whose author is recorded
 * @inert: vckms does not model it. It counts as colour state, which most such properties are.
 * @modeset: whether a change needs a modeset
 * @initial: gives the default; NULL if that is the value that the property was attached with
 */
struct vckms_property {
	const char *name;
	u16 offset, size;
	bool is_signed, is_object;
	u16 base;
	bool color;
	bool inert;
	enum vckms_modeset_need modeset;
	u64 (*initial)(const struct drm_mode_object *object);
};

#define vckms_for_each_property(row, object) \
	for (const struct vckms_property *row = vckms_properties_of(object); row->name; row++)
#define vckms_for_each_change(row, object, old, new)				\
	for (const struct vckms_property *row = vckms_properties_of(object);	\
	     (row = vckms_next_change(row, old, new)); row++)

/* properties.c */
int vckms_properties_add_inert(struct drm_device *drm, const struct vckms_config *config);
int vckms_properties_list_ports(struct vckms_device *device);
const struct vckms_property *vckms_port_properties(const struct vckms_port *port);
const struct vckms_property *vckms_properties_of(const struct drm_mode_object *object);
u64 vckms_property_value(const struct vckms_property *row, const void *state);
const struct vckms_property *vckms_next_change(const struct vckms_property *row, const void *old,
					       const void *new);

/* atomic.c */
extern const struct drm_mode_config_helper_funcs vckms_mode_config_helpers;
int vckms_atomic_check(struct drm_atomic_commit *state);
int vckms_atomic_commit(struct drm_atomic_commit *state, bool nonblock);
u32 vckms_crtcs_in(struct drm_atomic_commit *state);
int vckms_refuse_buffer(struct drm_framebuffer *fb, int error, const char *kind, u32 id);

/* console.c */
void vckms_console_add(struct vckms_device *device);

/* afbc.c */
struct drm_framebuffer *vckms_afbc_create(struct drm_device *drm, struct drm_file *file,
					  const struct drm_format_info *info,
					  const struct drm_mode_fb_cmd2 *cmd);
int vckms_afbc_check_plane(const struct drm_plane_state *state);

/* async.c */
bool vckms_async_takes_format(const struct vckms_plane_caps *caps, u32 fourcc);
int vckms_async_check(struct drm_atomic_commit *state);

/* signal.c */
int vckms_connectors_check_modeset(struct drm_atomic_commit *state);
bool vckms_links_need_modeset(struct drm_atomic_commit *state, struct drm_crtc *crtc);
bool vckms_modeset_is_seamless(struct drm_atomic_commit *state, struct drm_crtc *crtc);
bool vckms_signal_is_420(const struct vckms_signal *signal);
int vckms_connectors_check(struct drm_atomic_commit *state);

/* scaler.c */
int vckms_scale_check(const struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		      u32 src_w, u32 src_h);
int vckms_size_check(const struct vckms_picture *picture, const char *what, u32 width, u32 height,
		     struct vckms_size min, const char *min_rule, struct vckms_size max,
		     const char *max_rule);
int vckms_scaler_count(struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		       const struct vckms_scaler_rules *rules);

/* color.c */
int vckms_color_add_planes(struct drm_atomic_commit *state);
void vckms_color_check_plane(struct drm_atomic_commit *state, struct vckms_plane_state *own);
void vckms_plane_list_color_ops(struct drm_atomic_commit *state,
				const struct drm_plane_state *plane_state,
				struct vckms_op_list *op_list);
const char *vckms_plane_missed_color(const struct drm_plane *plane, const struct drm_crtc_state *state);
void vckms_crtc_list_color_ops(const struct drm_crtc_state *state, struct vckms_op_list *op_list);

/* framebuffer.c */
bool vckms_framebuffer_takes(struct drm_device *drm, u32 fourcc, u64 modifier);
struct drm_framebuffer *vckms_framebuffer_create(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd);
int vckms_dumb_create(struct drm_file *file, struct drm_device *drm,
		      struct drm_mode_create_dumb *args);

/* import.c */
struct drm_gem_object *vckms_import(struct drm_device *drm, struct dma_buf *dma_buf);
bool vckms_names_import(struct drm_file *file, const struct drm_format_info *info,
			const struct drm_mode_fb_cmd2 *cmd);
struct drm_framebuffer *vckms_import_create_fb(struct drm_device *drm, struct drm_file *file,
					       const struct drm_format_info *info,
					       const struct drm_mode_fb_cmd2 *cmd);

/* formats.c */
u32 *vckms_formats_list(const u32 *wanted, bool writable, unsigned int *count);
bool vckms_plane_takes(struct drm_plane *plane, u32 fourcc, u64 modifier);
int vckms_plane_set_formats(struct drm_plane *plane, const u32 *formats, unsigned int count);
int vckms_plane_add_async_formats(struct drm_plane *plane);

/* writeback.c */
int vckms_writeback_create(struct drm_encoder *encoder, const struct vckms_writeback_caps *caps);
bool vckms_writeback_has_format(struct drm_device *drm, u32 fourcc);
void vckms_writeback_avoid_modeset(struct drm_atomic_commit *state);
int vckms_writeback_check(struct drm_atomic_commit *state, struct drm_connector_state *conn_state);
struct drm_framebuffer *vckms_writeback_buffer(struct drm_atomic_commit *state,
					       struct drm_crtc *crtc);

/* fence.c */
void vckms_fences_detach(struct drm_atomic_commit *state);
int vckms_fences_take(struct drm_atomic_commit *state, struct drm_plane_state *plane_state);
void vckms_fences_set_deadline(struct drm_atomic_commit *state);
int vckms_fences_wait(struct drm_atomic_commit *state, bool swapped);

/* units.c */
int vckms_units_init(struct vckms_device *device);
int vckms_units_check(struct drm_atomic_commit *state);

#endif
