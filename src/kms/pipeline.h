/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_PIPELINE_H
#define VCKMS_PIPELINE_H

#include "config/config.h"
#include "standin/standin.h"

struct vckms_op_list;

/* This is the most colorops that one plane or CRTC has. */
#define VCKMS_MAX_OWNED_COLOROPS (VCKMS_MAX_PIPELINES * VCKMS_MAX_PIPELINE_OPS)

int vckms_plane_create_pipelines(struct drm_plane *plane, const struct vckms_pipelines *config);
int vckms_crtc_create_pipelines(struct drm_crtc *crtc, const struct vckms_pipelines *config);
const struct drm_colorop_state *vckms_colorop_state(struct drm_atomic_commit *state,
						    struct drm_colorop *colorop);
bool vckms_colorop_is_active(struct drm_atomic_commit *state, struct drm_colorop *colorop);
bool vckms_pipeline_is_active(struct drm_atomic_commit *state, struct drm_colorop *first);
void vckms_colorop_list_op(struct drm_atomic_commit *state, struct drm_colorop *colorop,
			   struct vckms_op_list *op_list);
void vckms_pipeline_list_ops(struct drm_atomic_commit *state, struct drm_colorop *first,
			     struct vckms_op_list *op_list);
bool vckms_colorop_changed(const struct drm_colorop_state *old, const struct drm_colorop_state *new);
bool vckms_colorop_never_selected(const struct drm_colorop *colorop);
int vckms_pipelines_add_owners(struct drm_atomic_commit *state);
int vckms_pipelines_check(struct drm_atomic_commit *state);
void vckms_pipelines_note_use(struct drm_atomic_commit *state);

#endif
