/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: CRTCs
 *
 * Each CRTC has a composer, which makes its vblanks and its pixels. The composer never reads
 * atomic state. Instead, vckms_crtc_prepare() begins a frame for each commit, the planes enter
 * themselves into it, and vckms_crtc_submit() hands it over. All that can fail is thereby done
 * before the state is swapped.
 *
 * check.c has the atomic check of the colour properties, and of the rules that hold between a
 * CRTC's planes. crc.c connects the composer to the core's CRC files.
 */
#ifndef VCKMS_CRTC_H
#define VCKMS_CRTC_H

#include <linux/notifier.h>

#include <drm/drm_atomic.h>
#include <drm/drm_crtc.h>

#include "composer/composer.h"
#include "config/describe.h"
#include "kms/pipeline.h"
#include "kms/inert.h"
#include "kms/plane/plane.h"

struct vckms_op_list;

/**
 * struct vckms_crtc - a CRTC
 * @base: the DRM core's structure, which this one extends
 * @caps: what the CRTC can do, and what it refuses
 * @inert: its properties that vckms does not model
 * @pipeline_property: its COLOR_PIPELINE, if src/kms/standin/ has made that
 * @composer: makes the CRTC's vblanks and frames
 * @link_bad: the link-status of one of its connectors is Bad, for readers that take no lock
 * @table_builds: how often commits have compiled a colour program for the CRTC or its planes
 * @screenshot_lock: lets one screenshot or trace be taken at a time
 * @crc_closed: the work that drops the device's reference after the CRC file is closed
 * @crc_sleep: the notifier that stops CRCs for suspend and hibernation
 */
struct vckms_crtc {
	struct drm_crtc base;
	struct vckms_crtc_caps caps;
	struct vckms_inert inert;
	struct drm_property *pipeline_property;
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
 * @load: what its planes take of each of the device's budgets
 */
struct vckms_share {
	u32 units;
	u32 pipes;
	u64 load[VCKMS_LOADS];
};

/**
 * struct vckms_delay - how long a flip is kept back
 * @ms: the longest time, or 0 if it is not delayed
 * @kind: of the failure that delays it
 * @releases: the value of &vckms_failures.releases when it was committed
 */
struct vckms_delay {
	u32 ms;
	enum vckms_failure_kind kind;
	unsigned int releases;
};

/**
 * struct vckms_crtc_state - a CRTC's atomic state
 * @base: the DRM core's structure, which this one extends
 * @signal: the video signal that the CRTC's connectors ask for
 * @standin_pipeline: COLOR_PIPELINE, where @base lacks it; use vckms_crtc_pipeline()
 * @unused_colorops: the colorops that were changed and have not been selected since
 * @program: the compiled colour operations, up to date once the state is committed
 * @pool: the workers that compose frames, up to date once the state is committed
 * @frame: what this commit changes, until the composer takes it; not duplicated
 * @writeback: the writeback buffer that gets @frame; not duplicated
 * @share: a copy of its entry in the device's private state
 * @full_scalers: a mask of the planes that hold a scaler for both axes
 * @horizontal_scalers: a mask of the planes whose scaler cannot shrink vertically
 * @cursor_has_pipe: the cursor is not drawn by the pipes of the planes below it
 * @keeps_cursor_pipe: this commit leaves @cursor_has_pipe as it is, for a cursor that can be an
 *	overlay; not duplicated
 * @writeback_scalers: how many scalers the writeback job of this commit takes; not duplicated
 * @tears: this commit is an async flip that does not wait for a vblank; not duplicated
 * @delay: what an injected failure adds to the tail of this commit; not duplicated
 * @tail_began: when the commit began to take effect, in jiffies
 * @inert: the values of its inert properties
 */
struct vckms_crtc_state {
	struct drm_crtc_state base;
	struct vckms_signal signal;
	struct drm_colorop *standin_pipeline;
	DECLARE_BITMAP(unused_colorops, VCKMS_MAX_OWNED_COLOROPS);
	struct vckms_shared_program *program;
	struct vckms_pool *pool;
	struct vckms_frame *frame;
	struct vckms_target *writeback;
	struct vckms_share share;
	u32 full_scalers, horizontal_scalers;
	bool cursor_has_pipe, keeps_cursor_pipe;
	u8 writeback_scalers;
	bool tears;
	struct vckms_delay delay;
	unsigned long tail_began;
	struct vckms_inert_state inert;
};

#define to_vckms_crtc(x)	container_of_const(x, struct vckms_crtc, base)
#define to_vckms_crtc_state(x)	container_of_const(x, struct vckms_crtc_state, base)

/* This is the first colorop of the pipeline that a &struct drm_crtc_state selects, or NULL. */
#define vckms_crtc_pipeline(x)	(to_vckms_crtc_state(x)->VCKMS_CRTC_PIPELINE)

/* crtc.c */
struct drm_crtc *vckms_crtc_create(struct drm_device *drm, const struct vckms_crtc_caps *caps,
				   struct drm_plane *primary, struct drm_plane *cursor);
int vckms_crtc_check_mode(struct drm_crtc_state *state);
struct vckms_signal vckms_crtc_signal(const struct drm_crtc_state *state);
int vckms_crtc_prepare(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state);
int vckms_crtc_update_program(struct drm_crtc *crtc, struct vckms_shared_program **program,
			      const struct vckms_op_list *op_list);
void vckms_crtc_submit(struct drm_crtc_state *crtc_state);

/* check.c */
int vckms_crtc_atomic_check(struct drm_crtc *crtc, struct drm_atomic_commit *state);

/* crc.c */
int vckms_crc_init(struct vckms_crtc *crtc);
const char *const *vckms_crc_sources(struct drm_crtc *crtc, size_t *count);
int vckms_crc_verify_source(struct drm_crtc *crtc, const char *source, size_t *values);
int vckms_crc_set_source(struct drm_crtc *crtc, const char *source);
void vckms_crc_wake_readers(struct drm_crtc *crtc);

#endif
