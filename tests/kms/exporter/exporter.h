/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_EXPORTER_H
#define TESTS_EXPORTER_H

#include <linux/ioctl.h>

#define EXPORTER_NAME "vckms-test-exporter"
#define EXPORTER_SIZE 4096
/* Takes an enum exporter_flaw, and returns a dma-buf. */
#define EXPORTER_EXPORT _IO('V', 0)
/* Returns the sync file of a new fence. There is one at a time: the one before is signalled. */
#define EXPORTER_FENCE _IO('V', 1)
#define EXPORTER_SIGNAL _IO('V', 2)
/* Stores the deadline of that fence, in ns, or 0 if it has none. */
#define EXPORTER_DEADLINE _IOR('V', 3, unsigned long long)
/* Returns how many CPU accesses to EXPORTER_STALLS buffers have begun and not ended. */
#define EXPORTER_ACCESSES _IO('V', 4)

enum exporter_flaw {
	EXPORTER_NO_MAPPING,
	EXPORTER_IO_MEMORY,
	EXPORTER_NO_ACCESS,	/* fails with EIO */
	EXPORTER_STALLS,	/* CPU access waits for the fence */
	EXPORTER_FLAWS
};

#endif
