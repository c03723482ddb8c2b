// SPDX-License-Identifier: GPL-2.0
/* This file takes the frame on screen, and the screenshot command saves it. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"

/* Returns NULL with errno, and sets @path in any case. */
static FILE *open_picture(const struct region *region, char **path)
{
	FILE *file;
	int error;

	*path = crtc_file(region ? "region" : "frame");
	file = fopen(*path, region ? "r+e" : "re");
	if (!region || (file && dprintf(fileno(file), "%u %u %u %u", region->x, region->y,
					region->width, region->height) > 0))
		return file;

	/* Kernel lockdown closes each file that can be written. */
	if (!file && errno == EPERM) {
		free(*path);
		return open_picture(NULL, path);
	}
	error = errno;
	if (file)
		fclose(file);
	errno = error;
	return NULL;
}

bool capture_frame(struct frame *frame, const struct region *region)
{
	const char *error;
	char *path;
	FILE *file;

	if (choose_crtc() < 0) {
		errno = ENODATA;
		return false;
	}
	file = open_picture(region, &path);
	if (!file && errno != ENODATA && errno != ERANGE)
		die_in_debugfs(path);
	error = file ? open_frame(file, frame) : NULL;
	if (error)
		errx(EXIT_FAILURE, "%s: %s", path, error);
	free(path);
	return file;
}

void release_frame(struct frame *frame)
{
	/* Choosing a CRTC tells if the device has been removed. */
	if (frame->error) {
		choose_crtc();
		errx(EXIT_FAILURE, "%s: %s", crtc_file("frame"), frame->error);
	}
	if (frame->file)
		fclose(frame->file);
	frame->file = NULL;
}

void run_screenshot(char **arguments)
{
	const char *name = arguments[0], *error;
	bool ppm = !strcasecmp(strrchr(name, '.') ?: "", ".ppm");
	struct frame frame = {};
	FILE *file;

	if (ppm && options.sdr)
		errx(EXIT_USAGE, "--sdr makes a PNG, which '%s' would not be called", name);
	if (!capture_frame(&frame, NULL))
		errx(EXIT_FAILURE, "%s", screen_is_off());
	error = options.received ? receive_frame(&frame) : NULL;
	if (error)
		errx(EXIT_FAILURE, "--received: %s", error);

	file = open_output(name);
	if (ppm) {
		write_ppm(&frame, file);
	} else {
		struct picture picture = options.sdr ? sdr_picture(&frame) : frame_picture(&frame);

		error = write_png(&picture, file);
	}
	if (error)
		errx(EXIT_FAILURE, "%s: %s", name, error);
	close_output(file, name);
	release_frame(&frame);
}
