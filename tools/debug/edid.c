// SPDX-License-Identifier: GPL-2.0
/* These functions get the EDID of a monitor, which is in configfs whether or not a client has probed. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libdisplay-info/info.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "device/device.h"
#include "frame.h"

/* The last monitor has an EDID that libdisplay-info refuses. */
static bool unreadable;

/* Returns NULL for the connector of a dock that has gone. The search is repeated only if need be. */
static const char *directory_of(const char *drm_name)
{
	static const char *directory;
	char *name = directory ? read_line(directory, "drm_name") : NULL;

	if (!name || strcmp(name, drm_name)) {
		const char *monitor = monitor_of_connector(options.device, drm_name);

		directory = monitor ? monitor_names(options.device, monitor).directory : NULL;
	}
	free(name);
	return directory;
}

const struct di_info *edid_of_connector(const char *drm_name)
{
	const char *directory = directory_of(drm_name);
	char *path = format("%s/edid_data", directory ?: ""), *data = NULL;
	int fd = directory ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	static struct di_info *edid;
	ssize_t size = 0;

	if (fd >= 0)
		data = read_all(fd, MAX_EDID_FILE, &size);
	/* A monitor in the vkms tree has no such file. */
	if (directory && !data && errno != ENOENT)
		die_at(path);
	if (fd >= 0)
		close(fd);

	if (edid)
		di_info_destroy(edid);
	edid = data && size ? parse_edid((uint8_t *)data, size) : NULL;
	unreadable = data && size && !edid;
	free(data);
	free(path);
	return edid;
}

struct monitor chosen_monitor(void)
{
	const char *connectors = get_text(last_signal(), "connectors");
	char *name = options.monitor ? chosen_connector() : strndup(connectors, strcspn(connectors, " "));
	struct monitor monitor = monitor_from_edid(name && *name ? edid_of_connector(name) : NULL);

	if (unreadable)
		errx(EXIT_FAILURE, "libdisplay-info cannot read the EDID of %s; 'edid-decode --check' may say why",
		     name);
	free(name);
	return monitor;
}
