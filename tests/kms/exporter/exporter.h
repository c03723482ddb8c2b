/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_EXPORTER_H
#define TESTS_EXPORTER_H

#include <linux/ioctl.h>

#define EXPORTER_NAME "vckms-test-exporter"
#define EXPORTER_SIZE 4096
/* Takes an enum exporter_flaw, and returns a dma-buf. */
#define EXPORTER_EXPORT _IO('V', 0)

enum exporter_flaw {
	EXPORTER_NO_MAPPING,
	EXPORTER_IO_MEMORY,
	EXPORTER_NO_ACCESS,	/* fails with EIO */
	EXPORTER_FLAWS
};

#endif
