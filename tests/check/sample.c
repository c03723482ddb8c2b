// SPDX-License-Identifier: GPL-2.0
/* This file has the sample compositor's faults, its session and its main loop. */
#include <err.h>
#include <glob.h>
#include <libseat.h>
#include <libudev.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sample.h"

#define RETRY_MS 20

static char **faults;
static struct wl_event_loop *loop;
static struct wl_event_source *card_source;
static struct libseat *seat;
static char *card_path;
static int card_id, card_fd;
static bool enabled;

static bool has_fault(const char *prefix, const char *name)
{
	for (char **each = faults; *each; each++)
		if (!strncmp(*each, prefix, strlen(prefix)) && !strcmp(*each + strlen(prefix), name))
			return true;
	return false;
}

bool fault(const char *name)
{
	return has_fault("", name);
}

void meet(const char *event)
{
	if (has_fault("freeze:", event))
		set_paused(true);
	if (!has_fault("crash:", event))
		return;
	warnx("cannot cope with %s", event);
	abort();
}

static int on_card(int fd, uint32_t mask, void *unused)
{
	read_flip_events();
	return 0;
}

static void open_card(const char *path)
{
	card_id = libseat_open_device(seat, path, &card_fd);
	if (card_id < 0)
		err(1, "%s", path);
	card_path = strdup(path);
	card_source = wl_event_loop_add_fd(loop, card_fd, WL_EVENT_READABLE, on_card, NULL);
	use_card(card_fd);
}

static void close_card(void)
{
	meet("card-removed");
	use_card(-1);
	wl_event_source_remove(card_source);
	libseat_close_device(seat, card_id);
	close(card_fd);
	card_path = NULL;
}

static int on_uevent(int fd, uint32_t mask, void *monitor)
{
	struct udev_device *device = udev_monitor_receive_device(monitor);
	const char *path = device ? udev_device_get_devnode(device) : NULL;
	const char *action = path && strstr(path, "/card") ? udev_device_get_action(device) : "";
	bool ours = *action && card_path && !strcmp(path, card_path);

	if (!strcmp(action, "add") && !card_path) {
		open_card(path);
	} else if (!strcmp(action, "remove") && ours) {
		close_card();
	} else if (!strcmp(action, "remove")) {
		meet("other-card-removed");
	} else if (!strcmp(action, "change") && ours) {
		meet("uevent");
		reprobe();
	}
	udev_device_unref(device);
	return 0;
}

static void on_enable(struct libseat *unused, void *data)
{
	enabled = true;
	set_paused(false);
}

static void on_disable(struct libseat *unused, void *data)
{
	set_paused(true);
	libseat_disable_seat(seat);
}

static int on_seat(int fd, uint32_t mask, void *unused)
{
	return libseat_dispatch(seat, 0) > 0;
}

int main(int argc, char **argv)
{
	static const struct libseat_seat_listener listener = { on_enable, on_disable };
	struct udev_monitor *monitor = udev_monitor_new_from_netlink(udev_new(), "udev");
	struct wl_display *display = wl_display_create();
	glob_t cards;

	faults = argv + 1;
	hdr = fault("hdr");
	loop = wl_display_get_event_loop(display);
	seat = libseat_open_seat(&listener, NULL);
	if (!seat || !monitor)
		errx(1, "needs a session and udev");
	while (!enabled)
		libseat_dispatch(seat, -1);
	wl_event_source_check(wl_event_loop_add_fd(loop, libseat_get_fd(seat), WL_EVENT_READABLE,
						   on_seat, NULL));
	udev_monitor_filter_add_match_subsystem_devtype(monitor, "drm", NULL);
	udev_monitor_enable_receiving(monitor);
	wl_event_loop_add_fd(loop, udev_monitor_get_fd(monitor), WL_EVENT_READABLE, on_uevent, monitor);

	if (glob("/dev/dri/card*", 0, NULL, &cards))
		errx(1, "there is no card");
	open_card(cards.gl_pathv[0]);
	if (!fault("no-wayland"))
		serve(display);
	while (true) {
		int timeout = update() ? -1 : RETRY_MS;

		wl_display_flush_clients(display);
		wl_event_loop_dispatch(loop, timeout);
	}
}
