// SPDX-License-Identifier: GPL-2.0
/* Colour tables, shared from one commit to the next while the colour state stands. */

#include <linux/slab.h>

#include <drm/drm_property.h>

#include "tables.h"

void vckms_recipe_add(struct vckms_recipe *recipe, const char *name, enum vckms_op_type type,
		      u64 value, struct drm_property_blob *blob)
{
	unsigned int i = recipe->desc.n_ops++;

	recipe->origins[i] = (struct vckms_op_origin) { name };
	recipe->blobs[i] = blob;
	recipe->desc.ops[i] = (struct vckms_op) { type, value, blob ? blob->data : NULL };
}

/* Adds an operation that only clamps to [0,1]: a LUT that is a straight line. */
void vckms_recipe_add_clamp(struct vckms_recipe *recipe)
{
	static const struct drm_color_lut line[] = { {}, { U16_MAX, U16_MAX, U16_MAX } };

	vckms_recipe_add(recipe, "clamp", VCKMS_OP_LUT1D_16, ARRAY_SIZE(line), NULL);
	recipe->desc.ops[recipe->desc.n_ops - 1].data = line;
}

/* The size of the data of operation @i, if the limits may change it; or else 0. */
static size_t vckms_limited_size(const struct vckms_recipe *recipe, unsigned int i)
{
	enum vckms_op_type type = recipe->desc.ops[i].type;
	bool matrix = type == VCKMS_OP_MATRIX_3X3 || type == VCKMS_OP_MATRIX_3X4;
	bool lut = type == VCKMS_OP_LUT1D_16 || type == VCKMS_OP_LUT1D_32;
	bool clamps = recipe->limits.max_factor || recipe->limits.max_offset;

	if (recipe->blobs[i] && ((matrix && clamps) || (lut && recipe->limits.one_channel)))
		return recipe->blobs[i]->length;
	return 0;
}

static void vckms_limit_matrix(u64 *matrix, unsigned int columns,
			       const struct vckms_op_limits *limits)
{
	for (unsigned int i = 0; i < 3 * columns; i++) {
		u64 limit = (i % columns < 3 ? limits->max_factor : limits->max_offset) ?: S64_MAX;

		matrix[i] = (matrix[i] & BIT_ULL(63)) | min(matrix[i] & S64_MAX, limit);
	}
}

/* Each of the @entries of @lut has four values of @size bytes. */
static void vckms_limit_lut(u8 *lut, size_t entries, size_t size, unsigned int channel)
{
	for (; entries--; lut += 4 * size)
		for (unsigned int c = 0; c < 3; c++)
			memmove(lut + c * size, lut + channel * size, size);
}

/* Builds from copies of the data that the limits change. */
static void vckms_tables_build(struct vckms_tables *tables)
{
	const struct vckms_recipe *recipe = &tables->recipe;
	u8 *memory = tables->memory;

	tables->desc = recipe->desc;
	for (unsigned int i = 0; i < recipe->desc.n_ops; i++) {
		size_t size = vckms_limited_size(recipe, i);
		struct vckms_op *op = &tables->desc.ops[i];

		if (!size)
			continue;
		op->data = memcpy(memory, op->data, size);
		if (op->type == VCKMS_OP_MATRIX_3X3 || op->type == VCKMS_OP_MATRIX_3X4)
			vckms_limit_matrix((u64 *)memory, op->type == VCKMS_OP_MATRIX_3X4 ? 4 : 3,
					   &recipe->limits);
		else
			vckms_limit_lut(memory, op->value,
					op->type == VCKMS_OP_LUT1D_16 ? sizeof(u16) : sizeof(u32),
					recipe->limits.channel);
		memory += size;
	}
	tables->color = vckms_color_build(memory, &tables->desc);
}

static bool vckms_recipe_equal(const struct vckms_recipe *one, const struct vckms_recipe *other)
{
	const struct vckms_color_desc *a = &one->desc, *b = &other->desc;

	if (a->format != b->format || a->encoding != b->encoding ||
	    a->full_range != b->full_range || a->filtered != b->filtered || a->n_ops != b->n_ops)
		return false;

	for (unsigned int i = 0; i < a->n_ops; i++)
		if (a->ops[i].type != b->ops[i].type || a->ops[i].value != b->ops[i].value ||
		    a->ops[i].data != b->ops[i].data ||
		    one->origins[i].name != other->origins[i].name ||
		    one->origins[i].colorop != other->origins[i].colorop)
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
	size_t size;

	if (*tables && vckms_recipe_equal(&(*tables)->recipe, recipe))
		return 0;

	size = vckms_color_size(&recipe->desc);
	for (unsigned int i = 0; i < recipe->desc.n_ops; i++)
		size += vckms_limited_size(recipe, i);
	new = kvmalloc(struct_size(new, memory, size), GFP_KERNEL_ACCOUNT);
	if (!new)
		return -ENOMEM;

	kref_init(&new->ref);
	new->recipe = *recipe;
	for (unsigned int i = 0; i < recipe->desc.n_ops; i++)
		if (recipe->blobs[i])
			drm_property_blob_get(recipe->blobs[i]);
	vckms_tables_build(new);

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
