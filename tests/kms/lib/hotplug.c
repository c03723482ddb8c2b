// SPDX-License-Identifier: GPL-2.0
/* What a compositor sees of monitors: hotplug uevents, and the results of a probe. */
#include <linux/netlink.h>
#include <poll.h>
#include <sys/socket.h>

#include "kms.h"

int kms_uevents_open(void)
{
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT);

	check(fd >= 0 && !bind(fd, (struct sockaddr *)&kernel, sizeof(kernel)), "uevents: %m");
	return fd;
}

int64_t kms_try_hotplug(int uevents, int timeout_ms)
{
	struct pollfd ready = { .fd = uevents, .events = POLLIN };
	char text[2048];

	while (poll(&ready, 1, timeout_ms) > 0) {
		ssize_t size = read(uevents, text, sizeof(text) - 1);
		uint32_t connector = 0;
		bool hotplug = false;

		check(size > 0, "reading a uevent: %m");
		text[size] = '\0';
		for (const char *key = text; key < text + size; key += strlen(key) + 1) {
			hotplug |= !strcmp(key, "HOTPLUG=1");
			if (!strncmp(key, "CONNECTOR=", strlen("CONNECTOR=")))
				connector = atoi(key + strlen("CONNECTOR="));
		}
		if (hotplug)
			return connector;
	}
	return -ETIMEDOUT;
}

void kms_hotplug_wait(int uevents, uint32_t connector)
{
	int64_t named = kms_try_hotplug(uevents, KMS_HANG_MS);

	check(named == connector, "the next hotplug event is for %ld, not for %u", named, connector);
}

drmModeConnector *kms_probe(const struct kms_object *connector)
{
	drmModeConnector *found = drmModeGetConnector(connector->fd, connector->id);

	check(found, "probing connector %u: %m", connector->id);
	return found;
}

const drmModeModeInfo *kms_offered(const struct kms_object *connector, uint32_t width,
				   uint32_t height, uint32_t clock)
{
	const drmModeConnector *found = kms_probe(connector);

	for (const drmModeModeInfo *mode = found->modes; mode < found->modes + found->count_modes;
	     mode++)
		if (mode->hdisplay == width && mode->vdisplay == height && mode->clock == clock)
			return mode;
	return NULL;
}
