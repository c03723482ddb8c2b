// SPDX-License-Identifier: GPL-2.0
/* The frames command gives vckms-view the changes of a monitor's picture; see view/stream.h. */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "frame.h"
#include "view/stream.h"

#define PATCH_ROWS	16
#define CHUNK_PIXELS	16
/* Drawing to the front buffer comes with no commit. While none is seen, the looks grow rarer. */
#define FIRST_PAUSE_MS	10
#define LAST_PAUSE_MS	250
#define NICENESS	10

/**
 * struct view - the screen that is watched, and what the viewer has of it
 * @crtc: the index of the CRTC
 * @live: the driver's file for it, or NULL while there is no signal
 * @frame: the frame that was read last
 * @size: the size of the viewer's picture, or 0x0 if it has none
 * @pixels: that picture
 * @dark: the viewer knows that there is no signal
 * @pause_ms: how long to wait for a commit before the next look
 */
struct view {
	int crtc;
	FILE *live;
	struct frame frame;
	struct point size;
	uint8_t *pixels;
	bool dark;
	int pause_ms;
};

/* This is standard output, or the file of --exchange. */
static FILE *out;

static void put_record(struct view_record record)
{
	fwrite(&record, sizeof(record), 1, out);
}

static bool has_signal(void)
{
	json_object *signal = last_signal();
	const char *connectors = get_text(signal, "connectors");
	const char *unplugged = get_text(signal, "unplugged");
	char *chosen = options.monitor ? chosen_connector() : NULL;
	bool listens = chosen ? !has_word(unplugged, chosen) : strcmp(connectors, unplugged);

	free(chosen);
	return listens && get_number(signal, "active") && !get(signal, "link_status");
}

/* A monitor can move to another CRTC. */
static void follow_monitor(struct view *view)
{
	int crtc = choose_crtc();
	bool lit = has_signal();

	if (view->live && (!lit || crtc != view->crtc)) {
		fclose(view->live);
		view->live = NULL;
	}
	view->crtc = crtc;
	if (lit && !view->live) {
		char *path = crtc_file("live");

		view->live = open_in_debugfs(path, "re");
		free(path);
	}
}

/* Returns false if there is no signal. */
static bool take_frame(struct view *view)
{
	const char *error;

	follow_monitor(view);
	if (!view->live)
		return false;
	error = read_frame(view->live, &view->frame);
	if (ferror(view->live)) {
		if (errno != ENODATA)
			die_in_debugfs(crtc_file("live"));
		clearerr(view->live);
		return false;
	}
	error = error ?: receive_frame(&view->frame);
	if (error)
		errx(EXIT_FAILURE, "%s: %s", crtc_file("live"), error);
	return true;
}

static void resize(struct view *view, struct point size)
{
	free(view->pixels);
	view->pixels = resize_memory(NULL, 0, 3UL * size.x * size.y);
	if (!view->pixels)
		die_at("the picture");
	memset(view->pixels, 0, 3UL * size.x * size.y);
	view->size = size;
	put_record((struct view_record) { VIEW_SIZE, 0, 0, size.x, size.y });
}

/* Stores a @row over the @old one, and widens the span from *@left to *@right to its changes. */
static void store_row(uint8_t *old, const uint8_t *row, size_t width, size_t *left, size_t *right)
{
	size_t x = 0, end = width;

	if (!memcmp(old, row, 3 * width))
		return;
	while (x + CHUNK_PIXELS < width && !memcmp(old + 3 * x, row + 3 * x, 3 * CHUNK_PIXELS))
		x += CHUNK_PIXELS;
	while (end > x + CHUNK_PIXELS &&
	       !memcmp(old + 3 * (end - CHUNK_PIXELS), row + 3 * (end - CHUNK_PIXELS), 3 * CHUNK_PIXELS))
		end -= CHUNK_PIXELS;
	memcpy(old + 3 * x, row + 3 * x, 3 * (end - x));
	*left = MIN(*left, x);
	*right = MAX(*right, end);
}

/* Returns whether the viewer's picture has changed. */
static bool put_changes(struct view *view)
{
	struct picture picture = sdr_picture(&view->frame);
	bool changed = picture.width != view->size.x || picture.height != view->size.y;
	size_t pitch = 3UL * picture.width;

	if (changed)
		resize(view, (struct point) { picture.width, picture.height });
	for (unsigned int top = 0; top < picture.height; top += PATCH_ROWS) {
		unsigned int bottom = MIN(top + PATCH_ROWS, picture.height);
		size_t left = picture.width, right = 0;

		for (unsigned int y = top; y < bottom; y++)
			store_row(view->pixels + y * pitch, picture.row(picture.source, y),
				  picture.width, &left, &right);
		if (left >= right)
			continue;
		put_record((struct view_record) { VIEW_PATCH, left, top, right - left, bottom - top });
		for (unsigned int y = top; y < bottom; y++)
			fwrite(view->pixels + y * pitch + 3 * left, 3, right - left, out);
		changed = true;
	}
	return changed;
}

/* Returns whether it has written anything. */
static bool look(struct view *view)
{
	bool was_dark = view->dark;

	view->dark = !take_frame(view);
	if (!view->dark)
		return put_changes(view);
	if (was_dark)
		return false;
	view->size = (struct point) {};
	put_record((struct view_record) { VIEW_NO_SIGNAL });
	return true;
}

/* Waits for a commit or for the end of the pause. Returns false if the input has ended. */
static bool wait_for_change(struct view *view)
{
	struct pollfd fds[] = { { view->live ? fileno(view->live) : -1, POLLIN }, { STDIN_FILENO, POLLRDHUP } };

	poll(fds, ARRAY_SIZE(fds), view->pause_ms);
	view->pause_ms = MIN(view->pause_ms * 3 / 2 + FIRST_PAUSE_MS, LAST_PAUSE_MS);
	return !fds[1].revents;
}

static void finish_answer(void)
{
	put_record((struct view_record) { VIEW_END });
	if (fflush(out) || ferror(out))
		die_at(options.exchange ?: "standard output");
	if (options.exchange && (fseek(out, 0, SEEK_SET) || putchar('\n') == EOF || fflush(stdout)))
		die_at("standard output");
}

void run_frames(char **arguments)
{
	static char buffer[1 << 20];
	struct view view = {};

	if (isatty(STDOUT_FILENO))
		errx(EXIT_USAGE, "frames writes binary data for vckms-view");
	choose_crtc();
	out = options.exchange ? fopen(options.exchange, "r+e") : stdout;
	if (!out)
		die_at(options.exchange);
	setvbuf(out, buffer, _IOFBF, sizeof(buffer));
	setpriority(PRIO_PROCESS, 0, NICENESS);

	while (getchar() != EOF) {
		do {
			if (!wait_for_change(&view))
				return;
		} while (!look(&view));
		view.pause_ms = FIRST_PAUSE_MS;
		finish_answer();
	}
}
