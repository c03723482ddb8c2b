/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Stand-ins for the DRM core
 *
 * Fixed Matrix, and the proposals of docs/proposals.md, are changes to the DRM core, for which a
 * released core has no hook. This directory does the core's part of them, so that the rest of
 * the driver sees ordinary operations. Where a probe finds the core's own Fixed Matrix, curves
 * or pipelines on CRTCs, src/compat.h takes those instead.
 *
 * The stand-ins rely on the facts below. Each is followed by the test in tests/kms/standins.c
 * that fails if it changes.
 *
 * colorop.c has the core make a colorop that it knows, and then replaces some of its properties.
 *
 * - The core reads an immutable TYPE from the object's list of properties, not from
 *   &drm_colorop.type (types_have_their_names).
 * - It stores whichever property &drm_colorop.curve_1d_type_property points to, whatever the
 *   type, and starts it at the value that it was attached with (every_choice_is_kept).
 * - It prints the curve in debugfs only for the type 1D Curve. It would warn of a curve that it
 *   does not know, so it is told that these colorops are multipliers (state_file_does_not_warn).
 * - It holds the DATA of a 1D LUT to &drm_colorop.size, with or without a SIZE property
 *   (segmented_data_has_one_size).
 *
 * crtc.c lends the colorops of a CRTC to its primary plane, because the core needs a plane for
 * each. That plane can be on no other CRTC.
 *
 * - The core lets a commit change a colorop that none of its plane's pipelines has. It takes the
 *   plane's lock, and since Linux 7.1 adds the plane to the commit
 *   (crtc_colorop_alone_shows_on_next_frame).
 * - It makes a commit's events before the driver's check, for the CRTCs that the commit has by
 *   then (crtc_without_its_primary).
 *
 * ioctl.c answers the two ioctls that depend on the cap for pipelines on CRTCs.
 *
 * - The core has no client cap 8, and leaves &drm_file.driver_priv to the driver
 *   (only_next_has_the_cap).
 * - Each property that the core stores for a CRTC has a row in src/kms/properties.c
 *   (crtc_lists_what_the_core_would).
 *
 * rules.c has the stricter rules for colorops.
 *
 * - Before the driver's check, a commit that sets properties has only the colorops that its
 *   client named (unselected_colorops_are_refused).
 */
#ifndef VCKMS_STANDIN_H
#define VCKMS_STANDIN_H

#include <drm/drm_atomic.h>
#include <drm/drm_file.h>

#include "colorop.h"

typedef long vckms_ioctl_fn(struct file *filp, unsigned int command, unsigned long argument);

/* colorop.c. These take the arguments of the core's drm_plane_colorop_*_init(). */
int vckms_standin_fixed_matrix_init(struct drm_device *drm, struct drm_colorop *colorop,
				    struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
				    u64 matrices, u32 flags);
int vckms_standin_curve_init(struct drm_device *drm, struct drm_colorop *colorop,
			     struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
			     u64 curves, u32 flags);
int vckms_standin_segmented_init(struct drm_device *drm, struct drm_colorop *colorop,
				 struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
				 const struct vckms_lut_layout *layout, u32 flags);

/* crtc.c */
int vckms_standin_crtc_property_create(struct drm_crtc *crtc,
				       const struct drm_prop_enum_list *pipelines, int count);
bool vckms_standin_has_crtc_pipelines(struct drm_device *drm);
bool vckms_standin_hides(struct drm_file *file, const struct drm_crtc *crtc, u32 property);
int vckms_standin_crtcs_complete(struct drm_atomic_commit *state);

/* ioctl.c */
long vckms_standin_ioctl(struct file *filp, unsigned int command, unsigned long argument,
			 vckms_ioctl_fn *core);

static inline bool vckms_standin_has_cap(const struct drm_file *file)
{
	return READ_ONCE(file->driver_priv);
}

/* rules.c */
int vckms_standin_check_rules(struct drm_atomic_commit *state);

#endif
