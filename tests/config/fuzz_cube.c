// SPDX-License-Identifier: GPL-2.0
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../../examples/calibrate/cube.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), error[CUBE_ERROR_SIZE] = "";
	cmsPipeline *cube = cube_parse(text, error);
	float out[3];

	if (!cube == !*error)
		abort();
	if (cube)
		cmsPipelineEvalFloat((float[]){ 0, 0.5, 1 }, out, cube);
	cmsPipelineFree(cube);
	free(text);
	return 0;
}
