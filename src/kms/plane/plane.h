/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Planes
 *
 * plane.c creates a plane with the properties that its capabilities name.
 *
 * In a commit, check.c holds the plane to its capabilities and rules. It leaves what the plane
 * takes of shared hardware in &struct vckms_plane_needs, so that its CRTC can be checked later
 * without the plane being in the commit. frame.c then enters the plane's buffer, rectangles
 * and compiled colour program into its CRTC's frame, which is how a plane reaches the screen.
 */
#ifndef VCKMS_PLANE_H
#define VCKMS_PLANE_H

#include <drm/drm_atomic.h>
#include <drm/drm_plane.h>

#include "config/config.h"
#include "kms/pipeline.h"
#include "kms/inert.h"

struct vckms_shared_program;

/**
 * struct vckms_plane - a plane
 * @base: the DRM core's structure, which this one extends
 * @caps: what the plane can do, and what it refuses
 * @unit: with shared units, the index of the CRTC that owns it
 * @partner: the plane whose layer a split also takes, as in &struct vckms_plane_config
 * @zpos: its place in the stack, unless a property says otherwise
 * @inert: its properties that vckms does not model
 */
struct vckms_plane {
	struct drm_plane base;
	struct vckms_plane_caps caps;
	unsigned int unit;
	unsigned int partner;
	unsigned int zpos;
	struct vckms_inert inert;
};

/* A plane takes these parts of its device's &struct vckms_budgets. */
enum vckms_load {
	VCKMS_LOAD_LINE_WORDS,
	VCKMS_LOAD_KIB_PER_SECOND,
	VCKMS_LOAD_KHZ,
	VCKMS_LOADS
};

/**
 * struct vckms_plane_needs - what a plane takes of its CRTC, as of its last check
 * @shown: the hardware reads the plane's buffer
 * @scalers: how many scalers the plane takes; 2 if it is split
 * @shrinks_vertically: the plane's scaler makes fewer rows than it reads
 * @color_managed: the plane has a pipeline in which not every operation is bypassed
 * @load: what the plane takes of each budget that its device has
 */
struct vckms_plane_needs {
	bool shown;
	u8 scalers;
	bool shrinks_vertically;
	bool color_managed;
	u32 load[VCKMS_LOADS];
};

/**
 * struct vckms_plane_state - a plane's atomic state
 * @base: the DRM core's structure, which this one extends
 * @needs: what the plane takes of its CRTC, kept for commits that do not name the plane
 * @pipeline_cap: the plane's buffer came from a client that knows of colour pipelines
 * @unused_colorops: the colorops that were changed and have not been selected since
 * @program: the compiled colour pipeline, up to date once the state is committed
 * @fence: the fence that the commit has yet to wait for; not duplicated
 * @inert: the values of its inert properties
 */
struct vckms_plane_state {
	struct drm_plane_state base;
	struct vckms_plane_needs needs;
	bool pipeline_cap;
	DECLARE_BITMAP(unused_colorops, VCKMS_MAX_OWNED_COLOROPS);
	struct vckms_shared_program *program;
	struct dma_fence *fence;
	struct vckms_inert_state inert;
};

#define to_vckms_plane(x)	container_of(x, struct vckms_plane, base)
#define to_vckms_plane_state(x)	container_of_const(x, struct vckms_plane_state, base)

#define vckms_plane_refuse(state, rule, error, format, ...) \
	vckms_forbid((state)->plane->dev, rule, error, "Plane %u " format, \
		     (state)->plane->base.id, ##__VA_ARGS__)

/* plane.c */
struct drm_plane *vckms_plane_create(struct drm_device *drm, const struct vckms_config *config,
				     unsigned int index);

/* blend.c */
int vckms_plane_add_alpha(struct drm_plane *plane, const struct vckms_plane_caps *caps);
int vckms_plane_add_blend_modes(struct drm_plane *plane, const struct vckms_plane_caps *caps);
void vckms_plane_init_blending(struct drm_plane_state *state);
u16 vckms_plane_alpha(const struct drm_plane_state *state);

/* check.c */
struct vckms_picture vckms_plane_picture(const struct drm_plane_state *state, bool clipped);
int vckms_plane_atomic_check(struct drm_plane *plane, struct drm_atomic_commit *state);

/* cursor.c */
int vckms_cursor_check_shape(const struct drm_plane_state *state);
int vckms_cursors_check(struct drm_atomic_commit *state);

/* load.c */
void vckms_plane_note_load(struct vckms_plane_state *own, const struct drm_crtc_state *crtc_state);

/* frame.c */
u8 vckms_plane_sharpness(const struct drm_plane_state *state);
int vckms_frame_plane_prepare(struct drm_atomic_commit *state, struct drm_plane_state *plane_state);

#endif
