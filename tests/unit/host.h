/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_UNIT_HOST_H
#define TESTS_UNIT_HOST_H

#include "model/cases.h"

/* Starts src/pixel/ and makes it the backend of the cases. */
void host_init(void);

#endif
