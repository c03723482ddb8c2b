// SPDX-License-Identifier: GPL-2.0
/* The reset command has the driver commit the default colour state. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "debug.h"

void run_reset(char **arguments)
{
	const char *path = device_file("reset");
	int fd = open(path, O_WRONLY);

	if (fd < 0)
		die_in_debugfs(path);
	if (write(fd, "1", 1) < 0)
		err(EXIT_FAILURE, "the commit of the defaults failed (see 'vckmsctl log')");
}
