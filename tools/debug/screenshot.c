// SPDX-License-Identifier: GPL-2.0
/* The screenshot command saves the frame on screen. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "frame.h"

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
