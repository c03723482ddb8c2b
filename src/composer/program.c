// SPDX-License-Identifier: GPL-2.0
/* Commits share a colour program while its operations stay the same, so a flip compiles none. */

#include <linux/slab.h>

#include <drm/drm_property.h>

#include "program.h"

struct vckms_op *vckms_op_list_add(struct vckms_op_list *op_list, const char *name,
				   enum vckms_op_type type, u64 value,
				   struct drm_property_blob *blob)
{
	unsigned int i = op_list->desc.n_ops++;

	op_list->origins[i] = (struct vckms_op_origin) { name };
	op_list->blobs[i] = blob;
	op_list->desc.ops[i] = (struct vckms_op) { type, value, blob ? blob->data : NULL };
	return &op_list->desc.ops[i];
}

/* Adds an operation that only clamps to [0,1]: a LUT that is a straight line. */
void vckms_op_list_add_clamp(struct vckms_op_list *op_list)
{
	static const struct drm_color_lut line[] = { {}, { U16_MAX, U16_MAX, U16_MAX } };

	vckms_op_list_add(op_list, "clamp", VCKMS_OP_LUT1D_16, ARRAY_SIZE(line), NULL)->data = line;
}

/* Returns the size of the data of operation @i if the limits may change it, and otherwise 0. */
static size_t vckms_limited_size(const struct vckms_op_list *op_list, unsigned int i)
{
	enum vckms_op_type type = op_list->desc.ops[i].type;
	bool matrix = type == VCKMS_OP_MATRIX_3X3 || type == VCKMS_OP_MATRIX_3X4;
	bool lut = type == VCKMS_OP_LUT1D_16 || type == VCKMS_OP_LUT1D_32;
	bool clamps = op_list->limits.max_factor || op_list->limits.max_offset;

	if (op_list->blobs[i] && ((matrix && clamps) || (lut && op_list->limits.one_channel)))
		return op_list->blobs[i]->length;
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

/* Compiles the program, from copies of the data that the limits change. */
static void vckms_shared_program_compile(struct vckms_shared_program *program)
{
	const struct vckms_op_list *op_list = &program->op_list;
	u8 *memory = program->memory;

	program->desc = op_list->desc;
	for (unsigned int i = 0; i < op_list->desc.n_ops; i++) {
		size_t size = vckms_limited_size(op_list, i);
		struct vckms_op *op = &program->desc.ops[i];

		if (!size)
			continue;
		op->data = memcpy(memory, op->data, size);
		if (op->type == VCKMS_OP_MATRIX_3X3 || op->type == VCKMS_OP_MATRIX_3X4)
			vckms_limit_matrix((u64 *)memory, op->type == VCKMS_OP_MATRIX_3X4 ? 4 : 3,
					   &op_list->limits);
		else
			vckms_limit_lut(memory, op->value,
					op->type == VCKMS_OP_LUT1D_16 ? sizeof(u16) : sizeof(u32),
					op_list->limits.channel);
		memory += size;
	}
	program->compiled = vckms_program_compile(memory, &program->desc);
}

static bool vckms_op_list_equal(const struct vckms_op_list *one, const struct vckms_op_list *other)
{
	const struct vckms_program_desc *a = &one->desc, *b = &other->desc;

	if (a->format != b->format || a->encoding != b->encoding ||
	    a->full_range != b->full_range || a->filtered != b->filtered || a->n_ops != b->n_ops)
		return false;

	for (unsigned int i = 0; i < a->n_ops; i++)
		if (a->ops[i].type != b->ops[i].type || a->ops[i].value != b->ops[i].value ||
		    a->ops[i].data != b->ops[i].data || a->ops[i].layout != b->ops[i].layout ||
		    one->origins[i].name != other->origins[i].name ||
		    one->origins[i].colorop != other->origins[i].colorop)
			return false;
	return true;
}

/**
 * vckms_shared_program_update - replace a program that was compiled from other operations
 * @program: the reference, which may be NULL at first
 * @op_list: the operations that the program should do
 *
 * Return: 1 if a new program was compiled, 0 if the old one serves, or -ENOMEM.
 */
int vckms_shared_program_update(struct vckms_shared_program **program,
				const struct vckms_op_list *op_list)
{
	struct vckms_shared_program *new;
	size_t size;

	if (*program && vckms_op_list_equal(&(*program)->op_list, op_list))
		return 0;

	size = vckms_program_size(&op_list->desc);
	for (unsigned int i = 0; i < op_list->desc.n_ops; i++)
		size += vckms_limited_size(op_list, i);
	new = kvmalloc(struct_size(new, memory, size), GFP_KERNEL_ACCOUNT);
	if (!new)
		return -ENOMEM;

	kref_init(&new->ref);
	new->op_list = *op_list;
	for (unsigned int i = 0; i < op_list->desc.n_ops; i++)
		if (op_list->blobs[i])
			drm_property_blob_get(op_list->blobs[i]);
	vckms_shared_program_compile(new);

	vckms_shared_program_put(*program);
	*program = new;
	return 1;
}

struct vckms_shared_program *vckms_shared_program_get(struct vckms_shared_program *program)
{
	if (program)
		kref_get(&program->ref);
	return program;
}

static void vckms_shared_program_release(struct kref *ref)
{
	struct vckms_shared_program *program = container_of(ref, struct vckms_shared_program, ref);

	for (unsigned int i = 0; i < program->op_list.desc.n_ops; i++)
		drm_property_blob_put(program->op_list.blobs[i]);
	kvfree(program);
}

void vckms_shared_program_put(struct vckms_shared_program *program)
{
	if (program)
		kref_put(&program->ref, vckms_shared_program_release);
}
