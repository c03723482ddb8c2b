// SPDX-License-Identifier: GPL-2.0
/* These functions make the kinds of colorop that the core lacks, out of kinds that it has. */

#include <uapi/vckms_proposed.h>

#include "kms/kms.h"
#include "pixel/pixel.h"

static const struct drm_prop_enum_list vckms_types[] = {
	{ VCKMS_COLOROP_FIXED_MATRIX, "Fixed Matrix" },
	{ VCKMS_COLOROP_SEGMENTED, "1D LUT Multi Segmented" },
};

static const struct drm_prop_enum_list vckms_fixed_matrices[] = {
	{ 0, "YCbCr 601 Full to RGB" },
	{ 1, "YCbCr 601 Limited to RGB" },
	{ 2, "YCbCr 709 Full to RGB" },
	{ 3, "YCbCr 709 Limited to RGB" },
	{ 4, "YCbCr 2020 NC Full to RGB" },
	{ 5, "YCbCr 2020 NC Limited to RGB" },
};

static const struct drm_prop_enum_list vckms_proposed_curves[] = {
	{ VCKMS_CURVE_GAMMA24, "Gamma 2.4" },
	{ VCKMS_CURVE_GAMMA24_INV, "Gamma 2.4 Inverse" },
	{ VCKMS_CURVE_GAMMA26, "Gamma 2.6" },
	{ VCKMS_CURVE_GAMMA26_INV, "Gamma 2.6 Inverse" },
};

/**
 * vckms_replace_enum - give a colorop another enum property in place of one that the core made
 * @colorop: the colorop, whose device is not yet registered
 * @slot: the member of @colorop that points to the property
 * @name: the name of the new property
 * @keep: the new property begins with the entries of the old one
 * @entries: further entries
 * @chosen: BIT() of the index of each of @entries that it gets
 * @value: its first value
 *
 * Return: 0 or -ENOMEM.
 */
static int vckms_replace_enum(struct drm_colorop *colorop, struct drm_property **slot,
			      const char *name, bool keep, const struct drm_prop_enum_list *entries,
			      unsigned long chosen, u64 value)
{
	struct drm_object_properties *list = &colorop->properties;
	struct drm_property *old = *slot, *new;
	const struct drm_property_enum *kept;
	unsigned int i;
	int ret = 0;

	new = drm_property_create(colorop->dev, old->flags, name,
				  (keep ? old->num_values : 0) + hweight_long(chosen));
	if (!new)
		return -ENOMEM;
	list_for_each_entry(kept, &old->enum_list, head)
		if (keep && !ret)
			ret = drm_property_add_enum(new, kept->value, kept->name);
	for_each_set_bit(i, &chosen, BITS_PER_LONG)
		ret = ret ?: drm_property_add_enum(new, entries[i].type, entries[i].name);
	if (ret)
		return ret;

	for (i = 0; i < list->count; i++) {
		if (list->properties[i] == old) {
			list->properties[i] = new;
			list->values[i] = value;
		}
	}
	*slot = new;
	drm_property_destroy(colorop->dev, old);
	return 0;
}

static int vckms_replace_type(struct drm_colorop *colorop, const struct drm_prop_enum_list *type)
{
	return vckms_replace_enum(colorop, &colorop->type_property, "TYPE", true, type, BIT(0),
				  type->type);
}

int vckms_standin_fixed_matrix_init(struct drm_device *drm, struct drm_colorop *colorop,
				    struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
				    u64 matrices, u32 flags)
{
	int ret = drm_plane_colorop_curve_1d_init(drm, colorop, plane, funcs, BIT(0), flags);

	colorop->type = DRM_COLOROP_MULTIPLIER;
	return ret ?: vckms_replace_type(colorop, &vckms_types[0]) ?:
	       vckms_replace_enum(colorop, &colorop->curve_1d_type_property, "FIXED_MATRIX_TYPE",
				  false, vckms_fixed_matrices, matrices, __ffs(matrices));
}

int vckms_standin_curve_init(struct drm_device *drm, struct drm_colorop *colorop,
			     struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
			     u64 curves, u32 flags)
{
	u64 known = curves & (BIT(VCKMS_CORE_CURVES) - 1);
	int ret = drm_plane_colorop_curve_1d_init(drm, colorop, plane, funcs, known ?: BIT(0), flags);

	if (ret || known == curves)
		return ret;
	colorop->type = DRM_COLOROP_MULTIPLIER;
	return vckms_replace_enum(colorop, &colorop->curve_1d_type_property, "CURVE_1D_TYPE", known,
				  vckms_proposed_curves, curves >> VCKMS_CURVE_GAMMA24, __ffs(curves));
}

/* A matrix has DATA and nothing else, as the proposal's LUT has beside its HW_CAPS. */
int vckms_standin_segmented_init(struct drm_device *drm, struct drm_colorop *colorop,
				 struct drm_plane *plane, const struct drm_colorop_funcs *funcs,
				 const struct vckms_lut_layout *layout, u32 flags)
{
	const u32 caps_flags = DRM_MODE_PROP_BLOB | DRM_MODE_PROP_ATOMIC | DRM_MODE_PROP_IMMUTABLE;
	struct drm_property_blob *segments;
	struct drm_property *caps;
	int ret;

	ret = drm_plane_colorop_ctm_3x4_init(drm, colorop, plane, funcs, flags) ?:
	      vckms_replace_type(colorop, &vckms_types[1]);
	if (ret)
		return ret;
	colorop->type = DRM_COLOROP_1D_LUT;
	colorop->size = vckms_layout_entries(layout);
	to_vckms_colorop(colorop)->layout = layout;

	/* The core frees the property and the blob with the device. */
	caps = drm_property_create(drm, caps_flags, "HW_CAPS", 0);
	if (!caps)
		return -ENOMEM;
	BUILD_BUG_ON(sizeof(*layout->segments) != sizeof(struct drm_color_lut_range));
	segments = drm_property_create_blob(drm, layout->n_segments * sizeof(*layout->segments),
					    layout->segments);
	if (IS_ERR(segments))
		return PTR_ERR(segments);
	drm_object_attach_property(&colorop->base, caps, segments->base.id);
	return 0;
}
