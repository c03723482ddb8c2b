// SPDX-License-Identifier: GPL-2.0
/*
 * This file serves one viewer. It has a process and a picture of its own, so it may block for as
 * long as the viewer does, and hold up nobody else.
 */
#include <err.h>
#include <limits.h>
#include <poll.h>
#include <rfb/rfb.h>
#include <rfb/rfbregion.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "view.h"

#define PASSWORD_SECONDS	120
#define RESTART_MS		1000
/* LibVNCServer drops a viewer that has stalled for this long, which is 12 days. */
#define STALL_MS		(INT_MAX / 2)

/* Its pipes are closed while the device is missing. */
static struct helper frames;
static time_t ended;

/* A helper that has ended shows as the end of its output. */
static void ask_for_changes(void)
{
	if (write(frames.to, "", 1) < 0)
		return;
}

static bool read_answer(rfbScreenInfo *screen)
{
	FILE *file;
	bool whole;

	if (!frames.exchange)
		return read_changes(frames.from, screen);
	file = getc(frames.from) == EOF ? NULL : fopen(frames.exchange, "re");
	whole = file && read_changes(file, screen);
	if (file)
		fclose(file);
	return whole;
}

static void update_picture(rfbClientRec *client)
{
	static bool failed;
	rfbScreenInfo *screen = client->screen;
	int width = screen->width, height = screen->height;

	if (!frames.from) {
		frames = start_frames(failed);
		ask_for_changes();
	}
	if (read_answer(screen)) {
		failed = false;
		ask_for_changes();
	} else {
		finish_helper(&frames);
		ended = time(NULL);
		if (!failed)
			show_no_signal(screen);
		failed = true;
	}
	if (client->state == RFB_NORMAL && !client->useNewFBSize &&
	    (width != screen->width || height != screen->height))
		errx(EXIT_FAILURE, "a viewer cannot follow the change of size; connect it again");
}

/* Most viewers would take JPEG. Raw pixels are exact, and on the loopback interface the fastest. */
static void keep_pixels_exact(rfbClientRec *client)
{
	client->preferredEncoding = rfbEncodingRaw;
}

static void leave(rfbClientRec *client)
{
	exit(EXIT_SUCCESS);
}

static void clean_up(void)
{
	release_everything();
	if (frames.exchange)
		unlink(frames.exchange);
}

static rfbClientRec *authenticate(rfbScreenInfo *screen, int socket)
{
	rfbClientRec *client;

	alarm(PASSWORD_SECONDS);
	client = rfbNewClient(screen, socket);
	while (client && client->sock >= 0 && client->state != RFB_INITIALISATION)
		rfbProcessClientMessage(client);
	if (!client || client->sock < 0)
		exit(EXIT_FAILURE);
	alarm(0);
	return client;
}

void serve_viewer(int socket, char *password, const char *title)
{
	rfbScreenInfo *screen = create_screen();
	rfbClientRec *client;

	screen->desktopName = title;
	screen->authPasswdData = (char *[]) { password, NULL };
	screen->passwordCheck = rfbCheckPasswordByList;
	screen->maxClientWait = STALL_MS;
	screen->deferUpdateTime = 0;
	screen->handleEventsEagerly = true;
	screen->displayHook = keep_pixels_exact;
	screen->kbdAddEvent = pass_key;
	screen->ptrAddEvent = pass_pointer;

	client = authenticate(screen, socket);
	client->clientGoneHook = leave;
	atexit(clean_up);
	/* The viewer learns the size of the picture next. */
	update_picture(client);

	while (true) {
		bool wants = !sraRgnEmpty(client->requestedRegion);
		struct pollfd fds[] = {
			{ socket, POLLIN },
			{ wants && frames.from ? fileno(frames.from) : -1, POLLIN },
		};

		poll(fds, 2, frames.from ? -1 : RESTART_MS);
		if (frames.from ? fds[1].revents : time(NULL) != ended)
			update_picture(client);
		rfbProcessEvents(screen, 0);
	}
}
