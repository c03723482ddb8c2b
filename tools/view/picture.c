// SPDX-License-Identifier: GPL-2.0
/* This file keeps a viewer's picture up to date, in the server's red, green, blue and padding. */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <uapi/vckms.h>

#include "view.h"

#define PIXEL_SIZE	4
#define FIRST_WIDTH	1024
#define FIRST_HEIGHT	768
/* No monitor is so small, but a client may set any mode. The words must fit. */
#define LEAST_DARK_SIZE	128
#define WHITE		0xffffff
#define BLUE		0x602000

static const char no_signal[][42] = {
	"#   #  ##     ### ###  ### #   #  ##  #  ",
	"##  # #  #   #     #  #    ##  # #  # #  ",
	"# # # #  #    ##   #  # ## # # # #### #  ",
	"#  ## #  #      #  #  #  # #  ## #  # #  ",
	"#   #  ##    ###  ###  ##  #   # #  # ###",
};

static void clear_screen(rfbScreenInfo *screen, int width, int height)
{
	char *old = screen->frameBuffer;

	if (old && width == screen->width && height == screen->height) {
		memset(old, 0, (size_t)width * height * PIXEL_SIZE);
		rfbMarkRectAsModified(screen, 0, 0, width, height);
		return;
	}
	rfbNewFramebuffer(screen, calloc((size_t)width * height, PIXEL_SIZE), width, height, 8, 3,
			  PIXEL_SIZE);
	if (!screen->frameBuffer)
		err(EXIT_FAILURE, "a picture of %dx%d", width, height);
	free(old);
}

rfbScreenInfo *create_screen(void)
{
	rfbScreenInfo *screen = rfbGetScreen(NULL, NULL, FIRST_WIDTH, FIRST_HEIGHT, 8, 3, PIXEL_SIZE);

	if (!screen)
		errx(EXIT_FAILURE, "out of memory");
	/* The only cursor is the one that the monitor gets. */
	screen->cursor = NULL;
	clear_screen(screen, FIRST_WIDTH, FIRST_HEIGHT);
	return screen;
}

void show_no_signal(rfbScreenInfo *screen)
{
	int width = MAX(screen->width, LEAST_DARK_SIZE), height = MAX(screen->height, LEAST_DARK_SIZE);
	int columns = strlen(no_signal[0]), rows = ARRAY_SIZE(no_signal);
	int dot = MIN(width, height) / columns / 2;

	clear_screen(screen, width, height);
	rfbFillRect(screen, 0, 0, width, height, BLUE);
	for (int row = 0; row < rows; row++) {
		for (int column = 0; column < columns; column++) {
			int x = (width - columns * dot) / 2 + column * dot;
			int y = (height - rows * dot) / 2 + row * dot;

			if (no_signal[row][column] != ' ')
				rfbFillRect(screen, x, y, x + dot, y + dot, WHITE);
		}
	}
}

static bool read_patch(FILE *file, rfbScreenInfo *screen, struct view_record patch)
{
	/* Each pixel is read with the byte after it. */
	static char row[3 * VCKMS_MAX_SIZE + 1];

	if (patch.x + patch.width > screen->width || patch.y + patch.height > screen->height)
		return false;
	for (size_t y = patch.y; y < patch.y + patch.height; y++) {
		uint32_t *to = (uint32_t *)screen->frameBuffer + y * screen->width + patch.x;

		if (fread(row, 3, patch.width, file) != patch.width)
			return false;
		for (size_t x = 0; x < patch.width; x++) {
			memcpy(&to[x], row + 3 * x, PIXEL_SIZE);
			to[x] &= WHITE;
		}
	}
	rfbMarkRectAsModified(screen, patch.x, patch.y, patch.x + patch.width, patch.y + patch.height);
	return true;
}

static bool is_size(unsigned int size)
{
	return size && size <= VCKMS_MAX_SIZE;
}

bool read_changes(FILE *file, rfbScreenInfo *screen)
{
	struct view_record record;

	while (fread(&record, sizeof(record), 1, file) == 1) {
		if (record.kind == VIEW_SIZE && is_size(record.width) && is_size(record.height))
			clear_screen(screen, record.width, record.height);
		else if (record.kind == VIEW_NO_SIGNAL)
			show_no_signal(screen);
		else if (record.kind != VIEW_PATCH || !read_patch(file, screen, record))
			return record.kind == VIEW_END;
	}
	return false;
}
