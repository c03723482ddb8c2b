// SPDX-License-Identifier: GPL-2.0
/* A mistake has a line and a cause, and a good description prints as another good one. */
#include <assert.h>
#include <stdlib.h>

#include "description/description.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct diagnostic diag = {};
	json_object *first = description_read((const char *)data, size, NULL, &diag), *second;
	char *text;
	FILE *file;

	if (!first || !description_check(first, &diag)) {
		assert(diag.line && *diag.text);
		json_object_put(first);
		return 0;
	}

	file = open_memstream(&text, &size);
	description_print(first, file);
	fclose(file);
	second = description_read(text, size, NULL, &diag);
	assert(second && description_check(second, &diag));
	json_object_put(first);
	json_object_put(second);
	free(text);
	return 0;
}
