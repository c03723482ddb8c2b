// SPDX-License-Identifier: GPL-2.0
/*
 * A colour pipeline is a chain of drm_colorop objects. This file creates the chains, and lists
 * the operations that their state asks for.
 */

#include <drm/drm_colorop.h>

#include "composer/program.h"
#include "kms/kms.h"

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

static int vckms_colorop_init(struct drm_colorop *colorop, struct drm_plane *plane,
			      const struct vckms_op_config *op)
{
	const struct drm_colorop_funcs *funcs = &vckms_colorop_funcs;
	u32 flags = op->mandatory ? 0 : DRM_COLOROP_FLAG_ALLOW_BYPASS;
	struct drm_device *drm = plane->dev;

	switch (op->type) {
	case DRM_COLOROP_1D_CURVE:
		return drm_plane_colorop_curve_1d_init(drm, colorop, plane, funcs, op->curves,
						       flags);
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
	default:
		return -EINVAL;
	}
}

/* Returns the object ID of the first operation, or an error. */
static int vckms_pipeline_create(struct drm_plane *plane,
				 const struct vckms_pipeline_config *config)
{
	struct drm_colorop *first = NULL, *last = NULL;

	for (unsigned int i = 0; i < config->n_ops; i++) {
		struct drm_colorop *colorop = kzalloc_obj(*colorop);
		int ret;

		if (!colorop)
			return -ENOMEM;

		ret = vckms_colorop_init(colorop, plane, &config->ops[i]);
		if (ret) {
			/*
			 * Once a colorop has a device it is on the core's list, and the core
			 * frees it.
			 */
			if (!colorop->dev)
				kfree(colorop);
			return ret;
		}

		if (last)
			drm_colorop_set_next_property(last, colorop);
		first = first ?: colorop;
		last = colorop;
	}
	return first ? first->base.id : -EINVAL;
}

int vckms_pipelines_create(struct drm_plane *plane, const struct vckms_plane_config *config)
{
	struct drm_prop_enum_list list[VCKMS_MAX_PIPELINES];
	char names[VCKMS_MAX_PIPELINES][DRM_PROP_NAME_LEN];

	if (!config->n_pipelines)
		return 0;

	for (unsigned int i = 0; i < config->n_pipelines; i++) {
		int id = vckms_pipeline_create(plane, &config->pipelines[i]);

		if (id < 0)
			return id;
		snprintf(names[i], sizeof(names[i]), "Color Pipeline %d", id);
		list[i] = (struct drm_prop_enum_list) { id, names[i] };
	}
	return drm_plane_create_color_pipeline_property(plane, list, config->n_pipelines);
}

static const struct drm_colorop_state *vckms_colorop_state(struct drm_atomic_commit *state,
							   struct drm_colorop *colorop)
{
	/* The plane's lock guards the colorops that are not in @state too. */
	drm_modeset_lock_assert_held(&colorop->plane->mutex);
	return drm_atomic_get_new_colorop_state(state, colorop) ?: colorop->state;
}

static bool vckms_colorop_bypassed(const struct drm_colorop_state *state)
{
	return state->colorop->bypass_property && state->bypass;
}

/* Returns whether any operation of a pipeline is not bypassed. */
bool vckms_pipeline_is_active(struct drm_atomic_commit *state, struct drm_colorop *first)
{
	for (struct drm_colorop *colorop = first; colorop; colorop = colorop->next)
		if (!vckms_colorop_bypassed(vckms_colorop_state(state, colorop)))
			return true;
	return false;
}

static void vckms_colorop_describe(const struct drm_colorop *colorop,
				   const struct drm_colorop_state *state,
				   struct vckms_op_list *op_list)
{
	const char *name = vckms_colorop_type_name(colorop);

	if (vckms_colorop_bypassed(state) || (colorop->data_property && !state->data))
		return;

	/* The core has held the size of DATA to that of the operation. */
	switch (colorop->type) {
	case DRM_COLOROP_1D_CURVE:
		name = vckms_enum_name(colorop->curve_1d_type_property, state->curve_1d_type);
		vckms_op_list_add(op_list, name, VCKMS_OP_CURVE, state->curve_1d_type, NULL);
		break;
	case DRM_COLOROP_1D_LUT:
		vckms_op_list_add(op_list, name, VCKMS_OP_LUT1D_32, colorop->size, state->data);
		break;
	case DRM_COLOROP_CTM_3X4:
		vckms_op_list_add(op_list, name, VCKMS_OP_MATRIX_3X4, 0, state->data);
		break;
	case DRM_COLOROP_MULTIPLIER:
		vckms_op_list_add(op_list, name, VCKMS_OP_MULTIPLIER, state->multiplier, NULL);
		break;
	case DRM_COLOROP_3D_LUT:
		vckms_op_list_add(op_list, name, VCKMS_OP_LUT3D, colorop->size, state->data);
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
		vckms_colorop_describe(colorop, vckms_colorop_state(state, colorop), op_list);
}

/* The colorops of a plane have consecutive indices, so each gets a bit of its own. */
unsigned int vckms_colorop_bit(const struct drm_colorop *colorop)
{
	return colorop->index % VCKMS_MAX_PLANE_COLOROPS;
}

bool vckms_colorop_changed(const struct drm_colorop_state *old, const struct drm_colorop_state *new)
{
	return vckms_next_change(vckms_properties_of(&new->colorop->base), old, new);
}

/*
 * Adds to a commit the planes whose colorops it changes, and with them their CRTCs. Before
 * Linux 7.1 the core only locks those planes, and the change would not reach the screen.
 */
int vckms_pipelines_add_planes(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_plane_state *plane_state;
	struct drm_colorop *colorop;
	int i;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i) {
		if (!vckms_colorop_changed(old, new))
			continue;
		plane_state = drm_atomic_get_plane_state(state, colorop->plane);
		if (IS_ERR(plane_state))
			return PTR_ERR(plane_state);
	}
	return 0;
}

/* Updates &vckms_plane_state.unused_colorops for a commit. */
void vckms_pipelines_note_use(struct drm_atomic_commit *state)
{
	struct drm_colorop_state *old, *new;
	struct drm_plane_state *plane_state;
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	int i;

	for_each_oldnew_colorop_in_state(state, colorop, old, new, i) {
		plane_state = drm_atomic_get_new_plane_state(state, colorop->plane);
		if (vckms_colorop_changed(old, new))
			__set_bit(vckms_colorop_bit(colorop),
				  to_vckms_plane_state(plane_state)->unused_colorops);
	}
	for_each_new_plane_in_state(state, plane, plane_state, i)
		for (colorop = plane_state->color_pipeline; colorop; colorop = colorop->next)
			__clear_bit(vckms_colorop_bit(colorop),
				    to_vckms_plane_state(plane_state)->unused_colorops);
}
