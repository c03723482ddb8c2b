// SPDX-License-Identifier: GPL-2.0
/*
 * A colour pipeline is a chain of drm_colorop objects, on a plane or on a CRTC. This file
 * creates the chains, and lists the operations that their state asks for.
 */

#include "composer/program.h"
#include "kms.h"

#define VCKMS_SAME_CURVE(name) static_assert((int)VCKMS_CURVE_##name == DRM_COLOROP_1D_CURVE_##name)

VCKMS_SAME_CURVE(SRGB_EOTF);
VCKMS_SAME_CURVE(SRGB_INV_EOTF);
VCKMS_SAME_CURVE(PQ_125_EOTF);
VCKMS_SAME_CURVE(PQ_125_INV_EOTF);
VCKMS_SAME_CURVE(BT2020_INV_OETF);
VCKMS_SAME_CURVE(BT2020_OETF);
VCKMS_SAME_CURVE(GAMMA22);
VCKMS_SAME_CURVE(GAMMA22_INV);

static const struct drm_colorop_funcs vckms_colorop_funcs = {
	.destroy = drm_colorop_destroy,
};

static const struct vckms_lut_layout *const vckms_layouts[] = {
	[VCKMS_LAYOUT_INTEL] = &vckms_layout_intel,
	[VCKMS_LAYOUT_LOG] = &vckms_layout_log,
};

static int vckms_colorop_init(struct drm_colorop *colorop, struct drm_plane *plane,
			      const struct vckms_op_config *op)
{
	const struct drm_colorop_funcs *funcs = &vckms_colorop_funcs;
	u32 flags = op->mandatory ? 0 : DRM_COLOROP_FLAG_ALLOW_BYPASS;
	struct drm_device *drm = plane->dev;

	switch (op->type) {
	case DRM_COLOROP_1D_CURVE:
		return vckms_standin_curve_init(drm, colorop, plane, funcs, op->choices, flags);
	case DRM_COLOROP_1D_LUT:
		return drm_plane_colorop_curve_1d_lut_init(drm, colorop, plane, funcs, op->size,
						DRM_COLOROP_LUT1D_INTERPOLATION_LINEAR, flags);
	case DRM_COLOROP_CTM_3X4:
		return drm_plane_colorop_ctm_3x4_init(drm, colorop, plane, funcs, flags);
	case DRM_COLOROP_MULTIPLIER:
		return drm_plane_colorop_mult_init(drm, colorop, plane, funcs, flags);
	case DRM_COLOROP_3D_LUT:
		return drm_plane_colorop_3dlut_init(drm, colorop, plane, funcs, op->size,
						DRM_COLOROP_LUT3D_INTERPOLATION_TETRAHEDRAL, flags);
	case VCKMS_COLOROP_FIXED_MATRIX:
		return vckms_fixed_matrix_init(drm, colorop, plane, funcs, op->choices, flags);
	case VCKMS_COLOROP_SEGMENTED:
		return vckms_standin_segmented_init(drm, colorop, plane, funcs,
						    vckms_layouts[__ffs(op->choices)], flags);
	default:
		return -EINVAL;
	}
}

/* Returns the object ID of the first operation, or an error. */
static int vckms_pipeline_create(struct drm_plane *plane, struct drm_crtc *crtc,
				 const struct vckms_pipeline_config *config)
{
	struct drm_colorop *first = NULL, *last = NULL;

	for (unsigned int i = 0; i < config->n_ops; i++) {
		struct vckms_colorop *own = kzalloc_obj(*own);
		struct drm_colorop *colorop;
		int ret;

		if (!own)
			return -ENOMEM;
		own->type = config->ops[i].type;
		own->crtc = crtc;
		colorop = &own->base;

		ret = vckms_colorop_init(colorop, plane, &config->ops[i]);
		if (ret) {
			/*
			 * Once a colorop has a device it is on the core's list, and the core
			 * frees it.
			 */
			if (!colorop->dev)
				kfree(own);
			return ret;
		}
		if (crtc)
			vckms_colorop_move_to_crtc(colorop, crtc);

		if (last)
			drm_colorop_set_next_property(last, colorop);
		first = first ?: colorop;
		last = colorop;
	}
	return first ? first->base.id : -EINVAL;
}

/* Gives @crtc its pipelines, or @plane if that is NULL. */
static int vckms_pipelines_create(struct drm_plane *plane, struct drm_crtc *crtc,
				  const struct vckms_pipelines *config)
{
	struct drm_prop_enum_list list[VCKMS_MAX_PIPELINES];
	char names[VCKMS_MAX_PIPELINES][DRM_PROP_NAME_LEN];

	if (!config->count)
		return 0;

	for (unsigned int i = 0; i < config->count; i++) {
		const struct vckms_pipeline_config *pipeline = &config->at[i];
		int id = vckms_pipeline_create(plane, crtc, pipeline);

		if (id < 0)
			return id;
		snprintf(names[i], sizeof(names[i]), VCKMS_UNNAMED_PIPELINE "%d", id);
		list[i] = (struct drm_prop_enum_list) {
			id, *pipeline->name ? pipeline->name : names[i]
		};
	}
	if (crtc)
		return vckms_crtc_pipeline_property_create(crtc, list, config->count);
	return drm_plane_create_color_pipeline_property(plane, list, config->count);
}

int vckms_plane_create_pipelines(struct drm_plane *plane, const struct vckms_pipelines *config)
{
	return vckms_pipelines_create(plane, NULL, config);
}

int vckms_crtc_create_pipelines(struct drm_crtc *crtc, const struct vckms_pipelines *config)
{
	return vckms_pipelines_create(crtc->primary, crtc, config);
}

/* Returns the state that a colorop has after a commit, whether or not it is in that commit. */
const struct drm_colorop_state *vckms_colorop_state(struct drm_atomic_commit *state,
						    struct drm_colorop *colorop)
{
	drm_modeset_lock_assert_held(vckms_colorop_lock(colorop));
	return drm_atomic_get_new_colorop_state(state, colorop) ?: colorop->state;
}

bool vckms_colorop_is_active(struct drm_atomic_commit *state, struct drm_colorop *colorop)
{
	return !colorop->bypass_property || !vckms_colorop_state(state, colorop)->bypass;
}

/* Returns whether any operation of a pipeline is not bypassed. */
bool vckms_pipeline_is_active(struct drm_atomic_commit *state, struct drm_colorop *first)
{
	for (struct drm_colorop *colorop = first; colorop; colorop = colorop->next)
		if (vckms_colorop_is_active(state, colorop))
			return true;
	return false;
}

/* Adds the operation that a colorop does after a commit, if it does one. */
void vckms_colorop_list_op(struct drm_atomic_commit *state, struct drm_colorop *colorop,
			   struct vckms_op_list *op_list)
{
	const struct drm_colorop_state *new = vckms_colorop_state(state, colorop);
	const char *name = vckms_colorop_type_name(colorop);

	if (!vckms_colorop_is_active(state, colorop) || (colorop->data_property && !new->data))
		return;

	/* The core has held the size of DATA to that of the operation. */
	switch (to_vckms_colorop(colorop)->type) {
	case DRM_COLOROP_1D_CURVE:
		name = vckms_enum_name(colorop->curve_1d_type_property, new->curve_1d_type);
		vckms_op_list_add(op_list, name, VCKMS_OP_CURVE, new->curve_1d_type, NULL);
		break;
	case DRM_COLOROP_1D_LUT:
		vckms_op_list_add(op_list, name, VCKMS_OP_LUT1D_32, colorop->size, new->data);
		break;
	case DRM_COLOROP_CTM_3X4:
		vckms_op_list_add(op_list, name, VCKMS_OP_MATRIX_3X4, 0, new->data);
		break;
	case DRM_COLOROP_MULTIPLIER:
		vckms_op_list_add(op_list, name, VCKMS_OP_MULTIPLIER, new->multiplier, NULL);
		break;
	case DRM_COLOROP_3D_LUT:
		vckms_op_list_add(op_list, name, VCKMS_OP_LUT3D, colorop->size, new->data);
		break;
	case VCKMS_COLOROP_FIXED_MATRIX:
		name = vckms_enum_name(vckms_fixed_matrix_property(colorop), new->VCKMS_FIXED_MATRIX);
		vckms_op_list_add(op_list, name, VCKMS_OP_FIXED_MATRIX, new->VCKMS_FIXED_MATRIX, NULL);
		break;
	case VCKMS_COLOROP_SEGMENTED:
		vckms_op_list_add(op_list, name, VCKMS_OP_LUT1D_SEGMENTED, colorop->size,
				  new->data)->layout = to_vckms_colorop(colorop)->layout;
		break;
	default:
		return;
	}
	op_list->origins[op_list->desc.n_ops - 1].colorop = colorop->base.id;
}

void vckms_pipeline_list_ops(struct drm_atomic_commit *state, struct drm_colorop *first,
			     struct vckms_op_list *op_list)
{
	for (struct drm_colorop *colorop = first; colorop; colorop = colorop->next)
		vckms_colorop_list_op(state, colorop, op_list);
}

bool vckms_colorop_changed(const struct drm_colorop_state *old, const struct drm_colorop_state *new)
{
	return vckms_next_change(vckms_properties_of(&new->colorop->base), old, new);
}

/*
 * Adds to a commit the planes and CRTCs whose colorops it changes. Before Linux 7.1 the core
 * only locks such a plane, and the change would not reach the screen.
 */
int vckms_pipelines_add_owners(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_colorop *colorop;
	int i, ret = vckms_standin_crtcs_complete(state);

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i)
		if (!ret && !to_vckms_colorop(colorop)->crtc && vckms_colorop_changed(old, new))
			ret = PTR_ERR_OR_ZERO(drm_atomic_get_plane_state(state, colorop->plane));
	return ret;
}

static int vckms_colorop_check(const struct drm_colorop_state *old,
			       const struct drm_colorop_state *new)
{
	const struct drm_colorop *colorop = new->colorop;
	const struct vckms_lut_layout *layout = to_vckms_colorop(colorop)->layout;
	int fall;

	if (!layout || !new->data || new->data == old->data)
		return 0;
	fall = vckms_layout_first_fall(layout, new->data->data);
	if (fall < 0)
		return 0;
	return vckms_refuse(colorop->dev, -EINVAL,
			    "%s: entry %d of DATA is below the one before it, but its segment has NON_DECREASING.",
			    vckms_object_name(&colorop->base).text, fall);
}

/*
 * Checks the data of colorops, and locks the pipelines whose state the commit's CRTCs will read.
 * This must run once the commit has all its CRTCs.
 */
int vckms_pipelines_check(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_crtc_state *crtc_state;
	struct drm_colorop *colorop;
	struct drm_crtc *crtc;
	int i, ret = 0;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i)
		ret = ret ?: vckms_colorop_check(old, new);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i) {
		colorop = vckms_crtc_pipeline(crtc_state);
		if (!ret && colorop)
			ret = drm_modeset_lock(vckms_colorop_lock(colorop), state->acquire_ctx);
	}
	return ret;
}

/* The colorops of one owner have consecutive indices, so each gets a bit of its own. */
static unsigned int vckms_colorop_bit(const struct drm_colorop *colorop)
{
	return colorop->index % VCKMS_MAX_OWNED_COLOROPS;
}

/* Returns the unused colorops of a colorop's owner: in the commit @state, or without one now. */
static unsigned long *vckms_unused_colorops(struct drm_atomic_commit *state,
					    const struct drm_colorop *colorop)
{
	struct drm_crtc *crtc = to_vckms_colorop(colorop)->crtc;
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;

	if (crtc) {
		crtc_state = state ? drm_atomic_get_new_crtc_state(state, crtc) : crtc->state;
		return to_vckms_crtc_state(crtc_state)->unused_colorops;
	}
	plane_state = state ? drm_atomic_get_new_plane_state(state, colorop->plane) :
			      colorop->plane->state;
	return to_vckms_plane_state(plane_state)->unused_colorops;
}

/* Returns whether a colorop has been changed, and its pipeline has not been selected since. */
bool vckms_colorop_never_selected(const struct drm_colorop *colorop)
{
	return test_bit(vckms_colorop_bit(colorop), vckms_unused_colorops(NULL, colorop));
}

static void vckms_pipeline_note_use(struct drm_atomic_commit *state, struct drm_colorop *first)
{
	for (struct drm_colorop *colorop = first; colorop; colorop = colorop->next)
		__clear_bit(vckms_colorop_bit(colorop), vckms_unused_colorops(state, colorop));
}

/* Updates the unused_colorops of the planes and CRTCs in a commit. */
void vckms_pipelines_note_use(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_plane_state *plane_state;
	struct drm_crtc_state *crtc_state;
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int i;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i)
		if (vckms_colorop_changed(old, new))
			__set_bit(vckms_colorop_bit(colorop), vckms_unused_colorops(state, colorop));
	for_each_new_plane_in_state(state, plane, plane_state, i)
		vckms_pipeline_note_use(state, plane_state->color_pipeline);
	for_each_new_crtc_in_state(state, crtc, crtc_state, i)
		vckms_pipeline_note_use(state, vckms_crtc_pipeline(crtc_state));
}
