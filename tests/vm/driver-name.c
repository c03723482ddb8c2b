// SPDX-License-Identifier: GPL-2.0
/* Prints the name of the first card's driver. It needs nothing but a C library. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include <drm.h>

int main(void)
{
	char name[32] = {};
	struct drm_version version = { .name = name, .name_len = sizeof(name) - 1 };

	if (ioctl(open("/dev/dri/card0", O_RDWR), DRM_IOCTL_VERSION, &version))
		err(1, "/dev/dri/card0");
	puts(name);
	return 0;
}
