// SPDX-License-Identifier: GPL-2.0
/* Whatever is accepted is within the limits, and prints as text that reads back the same. */
#include <assert.h>

#include "config/fields.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char first[VCKMS_VALUE_SIZE], second[VCKMS_VALUE_SIZE];
	struct vckms_plane_config plane = {};
	char reason[VCKMS_REASON_SIZE] = "";

	if (vckms_pipelines_read(&plane, data, size, reason)) {
		assert(*reason && !plane.n_pipelines);
		return 0;
	}

	assert(plane.n_pipelines <= VCKMS_MAX_PIPELINES);
	for (unsigned int p = 0; p < plane.n_pipelines; p++)
		assert(plane.pipelines[p].n_ops && plane.pipelines[p].n_ops <= VCKMS_MAX_PIPELINE_OPS);

	vckms_pipelines_print(&plane, &(struct vckms_printer){ first, sizeof(first) });
	assert(!vckms_pipelines_read(&plane, first, strlen(first), reason));
	vckms_pipelines_print(&plane, &(struct vckms_printer){ second, sizeof(second) });
	assert(!strcmp(first, second));
	return 0;
}
