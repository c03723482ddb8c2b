/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_UNIT_HOST_H
#define TESTS_UNIT_HOST_H

#include "model/cases.h"

/* Starts src/pixel/ and makes it the backend of the cases. */
void host_init(void);
/* Holds @c and one of its traces to the model, and all paths and workers to each other. Frees it. */
void host_check_case(struct model_case *c, double bound);

#endif
