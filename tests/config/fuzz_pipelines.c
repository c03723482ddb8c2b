// SPDX-License-Identifier: GPL-2.0
/* Whatever is accepted is within the limits, and prints as text that reads back the same. */
#include <assert.h>

#include "config/fields.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char first[VCKMS_VALUE_SIZE], second[VCKMS_VALUE_SIZE];
	struct vckms_pipelines pipelines = {};
	char reason[VCKMS_REASON_SIZE] = "";

	if (vckms_pipelines_read(&pipelines, data, size, reason)) {
		assert(*reason && !pipelines.count);
		return 0;
	}

	assert(pipelines.count <= VCKMS_MAX_PIPELINES);
	for (unsigned int p = 0; p < pipelines.count; p++)
		assert(pipelines.at[p].n_ops && pipelines.at[p].n_ops <= VCKMS_MAX_PIPELINE_OPS);

	vckms_pipelines_print(&pipelines, &(struct vckms_printer){ first, sizeof(first) });
	assert(!vckms_pipelines_read(&pipelines, first, strlen(first), reason));
	vckms_pipelines_print(&pipelines, &(struct vckms_printer){ second, sizeof(second) });
	assert(!strcmp(first, second));
	return 0;
}
