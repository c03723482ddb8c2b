/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_COVERAGE_DRIVER_H
#define TESTS_COVERAGE_DRIVER_H

/* The driver's entry and exit, under the names that Kbuild.inc gives them. */
int vckms_driver_init(void);
void vckms_driver_exit(void);

#endif
