/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_DESCRIPTION_CHARACTERS_H
#define VCKMSCTL_DESCRIPTION_CHARACTERS_H

#include "description.h"

/*
 * Looks outside the comments of a description for a character that may have caused the mistake
 * on @line, and that the user cannot see or would take for another. Returns whether it found
 * one, which @diag then names.
 */
bool find_odd_character(const char *data, size_t size, unsigned int line, struct diagnostic *diag);

#endif
