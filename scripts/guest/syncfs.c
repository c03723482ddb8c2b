// SPDX-License-Identifier: GPL-2.0
/* usage: syncfs DIR. Unlike busybox's "sync -f", it fails if a file could not be written back. */
#include <err.h>
#include <fcntl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	int fd = open(argv[1], O_RDONLY);

	if (fd < 0 || syncfs(fd))
		err(1, "%s", argv[1]);
	return 0;
}
