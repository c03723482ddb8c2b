/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_CONFIG_COMMON_H
#define TESTS_CONFIG_COMMON_H

#include <stdlib.h>

#include "config/fields.h"
#include "harness.h"

static char reason[VCKMS_REASON_SIZE];

static inline void check_refused(int result, const char *cause)
{
	check(result == -EINVAL, "got %d, not a refusal with \"%s\"", result, cause);
	check(strstr(reason, cause), "\"%s\" lacks \"%s\"", reason, cause);
	check(strlen(reason) < sizeof(reason) - 1, "\"%s\" is cut short", reason);
}

/* Runs a shell command on bytes in the file $FILE; returns its output and sets @status. */
static inline char *run_on(const void *data, size_t size, const char *command, int *status)
{
	static char output[1 << 16];
	char path[] = "/tmp/vckms-config-XXXXXX";
	FILE *file = fdopen(mkstemp(path), "w");

	check(file && fwrite(data, size, 1, file) == 1 && !fclose(file), "%s: %m", path);
	setenv("FILE", path, 1);
	file = popen(command, "r");
	check(file, "%s: %m", command);
	output[fread(output, 1, sizeof(output) - 1, file)] = '\0';
	*status = pclose(file);
	remove(path);
	return output;
}

#endif
