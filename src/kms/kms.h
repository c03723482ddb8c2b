/* SPDX-License-Identifier: GPL-2.0 */
/* The DRM objects of a device, and what their files call in each other. */
#ifndef VCKMS_KMS_H
#define VCKMS_KMS_H

#include <linux/notifier.h>

#include <drm/drm_atomic.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_plane.h>

#include "composer/composer.h"
#include "config/config.h"
#include "debug/debug.h"
#include "inject/inject.h"
#include "output/output.h"

struct drm_mode_create_dumb;
struct faux_device;
struct vckms_op_list;

/**
 * struct vckms_device - a virtual display controller
 * @drm: the DRM device
 * @faux: its parent
 * @rules: what it refuses
 * @queues: its workqueues
 * @removal: unplugs it and switches it off
 * @removed: completed by @removal
 * @units: who uses the layers and pipes that CRTCs share, if the device has any
 * @writeback_scaling: the property
 * @ports: by the index of their connector in the configuration; NULL for writeback
 * @plug_lock: lets one monitor or dock change at a time
 * @last_dock_id: the object ID of the newest connector of a dock
 * @failures: those injected into its commits
 * @debug: its requests, and who made them
 */
struct vckms_device {
	struct drm_device drm;
	struct faux_device *faux;
	struct vckms_device_rules rules;
	struct vckms_queues queues;
	struct work_struct removal;
	struct completion removed;
	struct drm_private_obj units;
	struct drm_property *writeback_scaling;
	struct vckms_port *ports[VCKMS_MAX_OBJECTS];
	struct mutex plug_lock;
	int last_dock_id;
	struct vckms_failures failures;
	struct vckms_debug debug;
};

/**
 * struct vckms_plane - a plane
 * @base: the core's
 * @caps: what it can do
 * @unit: with shared units, the index of the CRTC that owns it
 * @partner: see struct vckms_plane_config
 * @zpos: its place in the stack, unless a property says otherwise
 */
struct vckms_plane {
	struct drm_plane base;
	struct vckms_plane_caps caps;
	unsigned int unit;
	unsigned int partner;
	unsigned int zpos;
};

/**
 * struct vckms_plane_needs - what a plane takes of its CRTC, as of its last check
 * @shown: the hardware reads it
 * @scalers: how many it takes; 2 if it is split
 * @shrinks_vertically: its scaler makes fewer rows than it reads
 * @color_managed: it has a pipeline in which not every operation is bypassed
 */
struct vckms_plane_needs {
	bool shown;
	u8 scalers;
	bool shrinks_vertically;
	bool color_managed;
};

/**
 * struct vckms_plane_state - a plane's atomic state
 * @base: the core's
 * @needs: for the checks of its CRTC, in commits that do not name the plane too
 * @pipeline_cap: its buffer came from a client that knows of colour pipelines
 * @unused_colorops: a mask of those that were changed and have not been selected since
 * @program: up to date from the moment that the state is committed
 * @fence: what its commit has yet to wait for; not duplicated
 */
struct vckms_plane_state {
	struct drm_plane_state base;
	struct vckms_plane_needs needs;
	bool pipeline_cap;
	u64 unused_colorops;
	struct vckms_shared_program *program;
	struct dma_fence *fence;
};

/**
 * struct vckms_crtc - a CRTC
 * @base: the core's
 * @caps: what it can do
 * @composer: makes its frames
 * @link_bad: the link-status of one of its connectors is Bad, for readers that take no lock
 * @table_builds: how often commits have built colour tables for it or its planes
 * @screenshot_lock: lets one screenshot or trace be taken at a time
 * @crc_closed: lets go of the device after the CRC file is closed
 * @crc_sleep: hears of suspend and hibernation
 */
struct vckms_crtc {
	struct drm_crtc base;
	struct vckms_crtc_caps caps;
	struct vckms_composer composer;
	bool link_bad;
	atomic_long_t table_builds;
	struct mutex screenshot_lock;
	struct work_struct crc_closed;
	struct notifier_block crc_sleep;
};

/**
 * struct vckms_share - what a CRTC takes of the hardware that CRTCs share
 * @units: a mask of the units whose layers it uses
 * @pipes: how many of the device's pipes it takes
 */
struct vckms_share {
	u32 units;
	u32 pipes;
};

/**
 * struct vckms_crtc_state - a CRTC's atomic state
 * @base: the core's
 * @signal: what its connectors ask for
 * @program: up to date from the moment that the state is committed
 * @pool: likewise
 * @frame: what this commit changes, until the composer takes it; not duplicated
 * @writeback: where that frame goes, likewise
 * @share: a copy of its entry in the device's private state
 * @full_scalers: a mask of the planes that hold a scaler for both axes
 * @horizontal_scalers: a mask of those that hold one which cannot shrink vertically
 * @writeback_scalers: how many the writeback job of this commit takes; not duplicated
 * @tears: this commit is an async flip that does not wait for a vblank; not duplicated
 * @delay: what an injected failure adds to the tail of this commit; not duplicated
 * @tail_began: when the commit began to take effect, in jiffies
 */
struct vckms_crtc_state {
	struct drm_crtc_state base;
	struct vckms_signal signal;
	struct vckms_shared_program *program;
	struct vckms_pool *pool;
	struct vckms_frame *frame;
	struct vckms_target *writeback;
	struct vckms_share share;
	u32 full_scalers, horizontal_scalers;
	u8 writeback_scalers;
	bool tears;
	struct vckms_delay delay;
	unsigned long tail_began;
};

/**
 * struct vckms_picture - what a plane or a writeback job reads and makes, in whole pixels
 * @drm: its device
 * @kind: what a refusal calls its object
 * @id: the ID of that object
 * @format: of a plane's buffer; NULL for writeback
 * @src_x: the left of the source
 * @src_y: its top
 * @src_w: its width
 * @src_h: its height
 * @dst_w: the width of the destination
 * @dst_h: its height
 */
struct vckms_picture {
	struct drm_device *drm;
	const char *kind;
	u32 id;
	const struct drm_format_info *format;
	u32 src_x, src_y, src_w, src_h;
	u32 dst_w, dst_h;
};

#define to_vckms_device(x)	container_of(x, struct vckms_device, drm)
#define to_vckms_plane(x)	container_of(x, struct vckms_plane, base)
#define to_vckms_plane_state(x)	container_of_const(x, struct vckms_plane_state, base)
#define to_vckms_crtc(x)	container_of(x, struct vckms_crtc, base)
#define to_vckms_crtc_state(x)	container_of_const(x, struct vckms_crtc_state, base)

static inline struct vckms_debug *vckms_debug_of(struct drm_device *drm)
{
	return &to_vckms_device(drm)->debug;
}

/* device.c */
extern const struct vckms_device_ops vckms_device_ops;
int vckms_devices_init(char *identity);
void vckms_devices_exit(void);
void vckms_device_queue_put(struct vckms_device *device, struct work_struct *work);

/* atomic.c */
extern const struct drm_mode_config_funcs vckms_mode_config_funcs;
extern const struct drm_mode_config_helper_funcs vckms_mode_config_helpers;
int vckms_refuse_buffer(struct drm_framebuffer *fb, int error, const char *kind, u32 id);

/* console.c */
void vckms_console_add(struct vckms_device *device);

/* async.c */
bool vckms_async_takes_format(const struct vckms_plane_caps *caps, u32 fourcc);
int vckms_async_check(struct drm_atomic_commit *state);

/* plane.c */
struct drm_plane *vckms_plane_create(struct drm_device *drm, const struct vckms_config *config,
				     unsigned int index);

/* plane_check.c */
int vckms_plane_atomic_check(struct drm_plane *plane, struct drm_atomic_commit *state);

/* scaler.c */
int vckms_scale_check(const struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		      u32 src_w, u32 src_h);
int vckms_size_check(const struct vckms_picture *picture, const char *what, u32 width, u32 height,
		     struct vckms_size min, struct vckms_size max);
int vckms_scaler_count(struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		       const struct vckms_scaler_rules *rules);

/* color.c */
int vckms_color_add_planes(struct drm_atomic_commit *state);
void vckms_color_check_plane(struct drm_atomic_commit *state, struct vckms_plane_state *own);
void vckms_color_describe_plane(struct drm_atomic_commit *state,
				const struct drm_plane_state *plane_state,
				struct vckms_op_list *op_list);
void vckms_color_describe_crtc(const struct drm_crtc_state *state, struct vckms_op_list *op_list);

/* surface.c */
int vckms_frame_plane_prepare(struct drm_atomic_commit *state, struct drm_plane_state *plane_state);

/* framebuffer.c */
bool vckms_framebuffer_takes(struct drm_device *drm, u32 fourcc);
struct drm_framebuffer *vckms_framebuffer_create(struct drm_device *drm, struct drm_file *file,
						 const struct drm_format_info *info,
						 const struct drm_mode_fb_cmd2 *cmd);
int vckms_dumb_create(struct drm_file *file, struct drm_device *drm,
		      struct drm_mode_create_dumb *args);

/* formats.c */
u32 *vckms_formats_list(const u32 *wanted, bool writable, unsigned int *count);
int vckms_plane_set_formats(struct drm_plane *plane, const u32 *formats, unsigned int count);
int vckms_plane_add_async_formats(struct drm_plane *plane);

/* colorop.c */
int vckms_pipelines_create(struct drm_plane *plane, const struct vckms_plane_config *config);
bool vckms_pipeline_is_active(struct drm_atomic_commit *state, struct drm_colorop *first);
void vckms_pipeline_describe(struct drm_atomic_commit *state, struct drm_colorop *first,
			     struct vckms_op_list *op_list);
u64 vckms_colorop_bit(const struct drm_colorop *colorop);
bool vckms_colorop_changed(const struct drm_colorop_state *old, const struct drm_colorop_state *new);
int vckms_pipelines_add_planes(struct drm_atomic_commit *state);
void vckms_pipelines_note_use(struct drm_atomic_commit *state);

/* crtc.c */
struct drm_crtc *vckms_crtc_create(struct drm_device *drm, const struct vckms_crtc_caps *caps,
				   struct drm_plane *primary, struct drm_plane *cursor);
int vckms_crtc_check_mode(struct drm_crtc_state *state);
int vckms_crtc_prepare(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state);
int vckms_crtc_update_program(struct drm_crtc *crtc, struct vckms_shared_program **program,
			      const struct vckms_op_list *op_list);
void vckms_crtc_submit(struct drm_crtc_state *crtc_state);

/* crtc_check.c */
int vckms_crtc_atomic_check(struct drm_crtc *crtc, struct drm_atomic_commit *state);

/* crc.c */
int vckms_crc_init(struct vckms_crtc *crtc);
const char *const *vckms_crc_sources(struct drm_crtc *crtc, size_t *count);
int vckms_crc_verify_source(struct drm_crtc *crtc, const char *source, size_t *values);
int vckms_crc_set_source(struct drm_crtc *crtc, const char *source);
void vckms_crc_wake_readers(struct drm_crtc *crtc);

/* writeback.c */
int vckms_writeback_create(struct drm_encoder *encoder, const struct vckms_writeback_caps *caps);
bool vckms_writeback_has_format(struct drm_device *drm, u32 fourcc);
bool vckms_writeback_scales(const struct drm_connector_state *conn_state);
void vckms_writeback_spare_modeset(struct drm_atomic_commit *state);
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
