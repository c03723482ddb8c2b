/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each linear operation becomes a wide matrix. Neighbours are multiplied into one, and the
 * product gets a narrow form if it has one.
 */
#ifndef VCKMS_PIXEL_LINEAR_H
#define VCKMS_PIXEL_LINEAR_H

#include "stage.h"

static inline bool vckms_op_is_linear(const struct vckms_op *op)
{
	return op->type == VCKMS_OP_MULTIPLIER || op->type == VCKMS_OP_MATRIX_3X4 ||
	       op->type == VCKMS_OP_MATRIX_3X3 || op->type == VCKMS_OP_FIXED_MATRIX;
}

static inline bool vckms_fixed_matrix_is_full_range(const struct vckms_op *op)
{
	return !(op->value % 2);
}

void vckms_linear_identity(struct vckms_wide_matrix *matrix);
/* Makes the matrix from the aligned codes of @desc's format to RGB, or to raw YCbCr. */
void vckms_linear_from_codes(struct vckms_wide_matrix *matrix,
			     const struct vckms_program_desc *desc);
/* Makes the matrix of the Fixed Matrix @op, from aligned codes of @bits bits. */
void vckms_linear_from_fixed(struct vckms_wide_matrix *matrix, const struct vckms_op *op,
			     unsigned int bits);
/* @format is that of the plane, or NULL. A Fixed Matrix takes its depth from it. */
void vckms_linear_from_op(struct vckms_wide_matrix *matrix, const struct vckms_op *op,
			  const struct vckms_format *format);
/* Makes the matrix from RGB to limited-range YCbCr, whose codes of n bits it divides by 2^n. */
void vckms_linear_to_ycbcr(struct vckms_wide_matrix *matrix, enum vckms_encoding encoding);

bool vckms_linear_is_identity(const struct vckms_wide_matrix *matrix);
bool vckms_linear_mixes(const struct vckms_wide_matrix *matrix);
/* Tells whether @matrix never saturates for inputs within 2^@log_range of 0. */
bool vckms_linear_in_range(const struct vckms_wide_matrix *matrix, unsigned int log_range);
/* Makes @matrix do @next as well. Returns false, and changes nothing, if a factor is too large. */
bool vckms_linear_multiply(struct vckms_wide_matrix *matrix, const struct vckms_wide_matrix *next);
/* Makes the narrow form of @matrix, for inputs in [0,1]. Returns false if it has none. */
bool vckms_linear_narrow(struct vckms_matrix *narrow, const struct vckms_wide_matrix *matrix);
/* Joins @matrix and @curve into a log LUT. Returns false if either does not suit one. */
bool vckms_linear_log_lut(struct vckms_log_lut *log_lut, const struct vckms_wide_matrix *matrix,
			  enum vckms_curve curve);
/* Makes a narrow conversion of 8-bit YCbCr whose factors are whole numbers for each code. */
void vckms_linear_ycbcr8(struct vckms_matrix *narrow, const struct vckms_wide_matrix *matrix,
			 bool full_range);

/* This many low bits are 0 in each factor from vckms_linear_ycbcr8(). */
#define YCBCR8_SHIFT (MATRIX_BITS - (NARROW_BITS - 8))

#endif
