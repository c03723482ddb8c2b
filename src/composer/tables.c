// SPDX-License-Identifier: GPL-2.0
/* Colour tables, shared from one commit to the next while the colour state stands. */

#include <linux/slab.h>

#include <drm/drm_property.h>

#include "tables.h"

void vckms_recipe_add(struct vckms_recipe *recipe, enum vckms_op_type type, u64 value,
		      struct drm_property_blob *blob)
{
	unsigned int i = recipe->desc.n_ops++;

	recipe->blobs[i] = blob;
	recipe->desc.ops[i] = (struct vckms_op) { type, value, blob ? blob->data : NULL };
}

static bool vckms_desc_equal(const struct vckms_color_desc *a, const struct vckms_color_desc *b)
{
	if (a->format != b->format || a->encoding != b->encoding ||
	    a->full_range != b->full_range || a->filtered != b->filtered || a->n_ops != b->n_ops)
		return false;

	for (unsigned int i = 0; i < a->n_ops; i++)
		if (a->ops[i].type != b->ops[i].type || a->ops[i].value != b->ops[i].value ||
		    a->ops[i].data != b->ops[i].data)
			return false;
	return true;
}

/**
 * vckms_tables_update - bring a reference to tables in line with a recipe
 * @tables: the reference, which may be NULL at first
 * @recipe: what they should be made from
 *
 * Return: 1 if new tables were built, 0 if the old ones serve, or -ENOMEM.
 */
int vckms_tables_update(struct vckms_tables **tables, const struct vckms_recipe *recipe)
{
	struct vckms_tables *new;

	if (*tables && vckms_desc_equal(&(*tables)->recipe.desc, &recipe->desc))
		return 0;

	new = kvmalloc(struct_size(new, memory, vckms_color_size(&recipe->desc)),
		       GFP_KERNEL_ACCOUNT);
	if (!new)
		return -ENOMEM;

	kref_init(&new->ref);
	new->recipe = *recipe;
	for (unsigned int i = 0; i < recipe->desc.n_ops; i++)
		if (recipe->blobs[i])
			drm_property_blob_get(recipe->blobs[i]);
	new->color = vckms_color_build(new->memory, &recipe->desc);

	vckms_tables_put(*tables);
	*tables = new;
	return 1;
}

struct vckms_tables *vckms_tables_get(struct vckms_tables *tables)
{
	if (tables)
		kref_get(&tables->ref);
	return tables;
}

static void vckms_tables_release(struct kref *ref)
{
	struct vckms_tables *tables = container_of(ref, struct vckms_tables, ref);

	for (unsigned int i = 0; i < tables->recipe.desc.n_ops; i++)
		drm_property_blob_put(tables->recipe.blobs[i]);
	kvfree(tables);
}

void vckms_tables_put(struct vckms_tables *tables)
{
	if (tables)
		kref_put(&tables->ref, vckms_tables_release);
}
