// SPDX-License-Identifier: GPL-2.0
/*
 * Any bytes get a message that is safe to print. Whatever the readers take for a card
 * becomes a description that the driver accepts, since the conversion fits all to it.
 */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clone/clone.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const profiles[] = { NULL, NULL, "full", "intel-xe3p" };
	struct clone_options options = { .pipelines = profiles[size % 4] };
	char *message;
	json_object *description = clone_dump("dump", data, size, &options, &message);
	/* Further on, a message may quote the input, into which the fuzzer puts these words. */
	bool refused = strstr(message, "dump: vckms cannot be this card") == message;

	if (refused)
		fputs(message, stderr);
	assert(!refused);
	assert(*message && message[strlen(message) - 1] == '\n');
	for (const char *at = message; *at; at++)
		assert(*at == '\n' || (*at >= ' ' && *at <= '~'));
	assert(!description || is_dump(data, size));

	json_object_put(description);
	free(message);
	return 0;
}
