// SPDX-License-Identifier: GPL-2.0
/* These functions have the driver take a picture of the screen, of a region or of some points. */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "frame.h"

/* Opens the file @name, after writing @request to it unless that is NULL. */
static bool open_picture(struct frame *frame, const char *name, const char *request)
{
	char *path = crtc_file(name);
	FILE *file = fopen(path, request ? "r+e" : "re");
	const char *error;

	/* Kernel lockdown closes each file that can be written. */
	if (!file && request && errno == EPERM) {
		free(path);
		return open_picture(frame, "frame", NULL);
	}
	if (file && request && write(fileno(file), request, strlen(request)) < 0) {
		int refusal = errno;

		fclose(file);
		file = NULL;
		errno = refusal;
	}
	if (!file && errno != ENODATA && errno != ERANGE)
		die_in_debugfs(path);
	error = file ? open_frame(file, frame) : NULL;
	if (error)
		errx(EXIT_FAILURE, "%s: %s", path, error);
	free(path);
	return file;
}

/* Chooses a CRTC, and gives the size of its screen. Returns false with errno if it is off. */
static bool choose_screen(struct point *size)
{
	json_object *signal = read_signal();
	bool active = sscanf(get_text(signal, "mode"), "%ux%u", &size->x, &size->y) == 2;

	json_object_put(signal);
	errno = ENODATA;
	return active;
}

/* The region grows to whole squares of four pixels, since a link may give those one chroma. */
bool capture_frame(struct frame *frame, const struct region *region)
{
	struct point screen, first, end;
	char request[48];

	if (!choose_screen(&screen))
		return false;
	if (!region)
		return open_picture(frame, "frame", NULL);

	first = (struct point) { region->x & ~1, region->y & ~1 };
	end = (struct point) { region->x + region->width, region->y + region->height };
	if (end.x > screen.x || end.y > screen.y) {
		errno = ERANGE;
		return false;
	}
	snprintf(request, sizeof(request), "%u %u %u %u", first.x, first.y,
		 MIN(roundup(end.x, 2), screen.x) - first.x, MIN(roundup(end.y, 2), screen.y) - first.y);
	if (!open_picture(frame, "region", request))
		return false;
	if (frame->width != frame->screen.x || frame->height != frame->screen.y)
		frame->origin = first;
	if (end.x <= frame->screen.x && end.y <= frame->screen.y)
		return true;
	release_frame(frame);
	errno = ERANGE;
	return false;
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

const char *why_no_frame(void)
{
	struct point screen;

	if (errno != ERANGE || !choose_screen(&screen))
		return screen_is_off();
	return format("the region leaves the screen, which is %ux%u", screen.x, screen.y);
}

/* Returns the place on the @screen of pixel @at of the samples. An odd edge gives its pixels twice. */
static struct point place_of(const struct point *points, size_t count, size_t at, struct point screen)
{
	const struct point *point = &points[at / 2 % count];

	return (struct point) {
		MIN((point->x & ~1) + at % 2, screen.x - 1),
		MIN((point->y & ~1) + at / (2 * count), screen.y - 1),
	};
}

static void start_samples(struct frame *samples, const struct frame *frame, size_t count)
{
	uint8_t *pixels = allocated(realloc(samples->pixels, 4 * count * BYTES_PER_PIXEL));

	*samples = (struct frame) {
		.width = 2 * count, .height = 2, .rows = 2, .pixels = pixels,
		.screen = frame->screen, .signal = frame->signal,
	};
	memcpy(samples->comments, frame->comments, sizeof(samples->comments));
}

void pick_samples(struct frame *samples, struct frame *frame, const struct point *points,
		  size_t count)
{
	start_samples(samples, frame, count);
	for (size_t i = 0; i < 4 * count; i++) {
		/* The four pixels of a square come in turn, as they are in one band of the frame. */
		size_t at = 2 * (i / 4) + i % 2 + (i & 2) * count;
		struct point place = place_of(points, count, at, frame->screen);

		memcpy(samples->pixels + at * BYTES_PER_PIXEL,
		       frame_row(frame, place.y) + place.x * BYTES_PER_PIXEL, BYTES_PER_PIXEL);
	}
}

bool capture_samples(struct frame *samples, const struct point *points, size_t count)
{
	static char request[4 * MAX_POINTS * sizeof("8191 8191") + 1];
	struct frame frame = {};
	struct point screen;
	bool taken = false;

	/* The squares depend on the mode, which may change before the frame comes. */
	while (!taken && choose_screen(&screen)) {
		char *end = request;

		for (size_t at = 0; at < 4 * count; at++) {
			struct point place = place_of(points, count, at, screen);

			end += sprintf(end, "%s%u %u", at ? " " : "", place.x, place.y);
		}
		if (!open_picture(&frame, "points", request)) {
			if (errno == ERANGE)
				continue;
			break;
		}

		taken = frame.screen.x == screen.x && frame.screen.y == screen.y;
		if (frame.width == 4 * count && frame.height == 1) {
			start_samples(samples, &frame, count);
			memcpy(samples->pixels, frame_row(&frame, 0), 4 * count * BYTES_PER_PIXEL);
		} else {
			pick_samples(samples, &frame, points, count);
		}
		release_frame(&frame);
	}
	free(frame.pixels);
	return taken;
}

bool read_sample(const struct frame *samples, const struct point *points, size_t index,
		 unsigned int codes[3])
{
	const struct point *point = &points[index];

	for (int c = 0; c < 3; c++)
		codes[c] = frame_code(samples, point->y % 2 * samples->width + 2 * index + point->x % 2, c);
	return point->x < samples->screen.x && point->y < samples->screen.y;
}
