/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_UNIT_HOST_H
#define TESTS_UNIT_HOST_H

#include "model/cases.h"

/* test_main() with src/pixel/ as the backend of the cases. */
int host_main(int argc, char **argv, const struct test *tests, size_t count);

#endif
