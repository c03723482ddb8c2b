/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between the supported kernels. Kbuild includes this in every file.
 * Linux 7.2 and 7.3 agree on all that the driver uses.
 */
#ifndef VCKMS_COMPAT_H
#define VCKMS_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_MAJOR < 7 || (LINUX_VERSION_MAJOR == 7 && LINUX_VERSION_PATCHLEVEL < 2)
#error "vckms needs Linux 7.2 or later; 'make demo' runs it in a guest on any kernel"
#endif

#endif
