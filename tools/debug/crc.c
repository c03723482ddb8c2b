// SPDX-License-Identifier: GPL-2.0
/*
 * The crc command reads the DRM core's file of CRCs. That file has one reader at a time, refuses a
 * read that is shorter than a line, and blocks for ever once its CRTC has gone off.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "frame.h"

#define POLL_INTERVAL_MS	100
/* Another vckmsctl has the file only for a frame or two. */
#define BUSY_SECONDS		2

/* Returns 0 or an errno. */
static int await_entry(int fd, uint32_t *crc)
{
	char line[128] = "", *path = crtc_file("signal");
	int error = 0;

	/* The entry that wakes a reader when the device is removed has no frame number. */
	while (!error && sscanf(line, "0x%*x 0x%x", crc) != 1) {
		json_object *signal;

		if (poll(&(struct pollfd) { fd, POLLIN }, 1, POLL_INTERVAL_MS) < 0)
			error = errno;
		else if (read(fd, line, sizeof(line) - 1) < 0)
			error = errno;
		if (error != EAGAIN)
			continue;
		signal = read_keys(path);
		error = get_number(signal, "active") ? 0 : ENODATA;
		json_object_put(signal);
	}
	free(path);
	return error;
}

bool read_crc(uint32_t *crc)
{
	char *path = crtc_file("crc/data");
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	/* The core gives EIO for a CRTC that is off, and debugfs for a device that has gone. */
	int error = fd >= 0 ? await_entry(fd, crc) : errno == EIO && exists(path) ? ENODATA : errno;

	if (fd >= 0)
		close(fd);
	errno = error;
	if (error && error != ENODATA && error != EBUSY && error != EINTR)
		die_in_debugfs(path);
	free(path);
	return !error;
}

void run_crc(char **arguments)
{
	json_object *report = allocated(json_object_new_object());
	double deadline = seconds_now() + BUSY_SECONDS;
	uint32_t crc;

	if (choose_crtc() < 0)
		errx(EXIT_FAILURE, "%s", screen_is_off());
	while (!read_crc(&crc)) {
		if (errno == ENODATA)
			errx(EXIT_FAILURE, "%s", screen_is_off());
		if (seconds_now() >= deadline)
			errx(EXIT_FAILURE, "another program is reading this CRTC's CRCs, and Linux allows only one");
		usleep(1000);
	}

	set_text(report, "crc", format("0x%08x", crc));
	if (!options.json) {
		puts(get_text(report, "crc"));
		return;
	}
	name_screen(report);
	print_json(report);
}
