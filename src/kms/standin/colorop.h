/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_STANDIN_COLOROP_H
#define VCKMS_STANDIN_COLOROP_H

#include <drm/drm_colorop.h>
#include <drm/drm_crtc.h>
#include <drm/drm_plane.h>

/**
 * struct vckms_colorop - a colorop as clients see it
 * @base: the DRM core's structure. Its type and its plane may be only what the core is told.
 * @type: the value of its TYPE
 * @crtc: the CRTC that it belongs to, or NULL if it belongs to its plane
 * @layout: the segments of a segmented LUT, or NULL
 */
struct vckms_colorop {
	struct drm_colorop base;
	u8 type;
	struct drm_crtc *crtc;
	const struct vckms_lut_layout *layout;
};

#define to_vckms_colorop(x) container_of_const(x, struct vckms_colorop, base)

/* Returns the plane or the CRTC whose COLOR_PIPELINE offers a colorop. */
static inline struct drm_mode_object *vckms_colorop_owner(const struct drm_colorop *colorop)
{
	struct drm_crtc *crtc = to_vckms_colorop(colorop)->crtc;

	return crtc ? &crtc->base : &colorop->plane->base;
}

/* Returns the lock that guards the state of a colorop. */
static inline struct drm_modeset_lock *vckms_colorop_lock(const struct drm_colorop *colorop)
{
	return colorop->plane ? &colorop->plane->mutex : &to_vckms_colorop(colorop)->crtc->mutex;
}

#endif
