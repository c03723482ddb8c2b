/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CUBE_H
#define CUBE_H

#include <lcms2.h>

#define CUBE_ERROR_SIZE 160

/*
 * Parses the text of a .cube file, which it changes. Returns its tables, for
 * cmsPipelineEvalFloat() and cmsPipelineFree(); or NULL, with the cause in @error.
 */
cmsPipeline *cube_parse(char *text, char error[CUBE_ERROR_SIZE]);

#endif
