// SPDX-License-Identifier: GPL-2.0
/* The screenshot command saves the frame on screen as a PNG. */
#include <err.h>
#include <stdlib.h>

#include "debug.h"

void run_screenshot(char **arguments)
{
	const char *name = arguments[0], *error;
	struct frame frame = {};
	FILE *png;

	if (!take_frame(&frame))
		die_in_debugfs(crtc_file("frame"));
	error = options.received ? receive_frame(&frame) : NULL;
	if (error)
		errx(EXIT_FAILURE, "%s", error);

	png = open_output(name);
	if (options.sdr)
		error = write_srgb(allocated(convert_to_sdr(&frame)), frame.width, frame.height, png);
	else
		error = write_screenshot(&frame, png);
	close_output(png, name);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", name, error);
}
