// SPDX-License-Identifier: GPL-2.0
/*
 * The input command is the keyboard and the pointer of vckms-view; see view/stream.h.
 *
 * Nothing that a viewer types may reach the machine's own desktop or console. A desktop leaves
 * the devices of other seats alone, and the udev rule moves these two there by their names. But the
 * kernel's console takes the keys of every keyboard, unless a display server has muted it.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/kd.h>
#include <linux/uinput.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "debug.h"
#include "view/stream.h"

#define UINPUT		"/dev/uinput"
#define QUERY		"udevadm info --wait-for-initialization=20 --query=property /sys/class/input"
/* evdev holds 32 changes of keys for its reader, and drops what a script types beyond that. */
#define KEY_PAUSE_US	5000

/* The kernel and logind act on these for any seat. */
static bool is_system_key(unsigned int code)
{
	return code == KEY_SYSRQ || code == KEY_POWER;
}

static void set_up(int fd, unsigned long request, unsigned long argument)
{
	if (ioctl(fd, request, argument) < 0)
		die_at(UINPUT);
}

static int begin_device(const char *name)
{
	struct uinput_setup setup = { .id.bustype = BUS_VIRTUAL };
	int fd = open(UINPUT, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		die_at(UINPUT);
	snprintf(setup.name, sizeof(setup.name), "%s", name);
	set_up(fd, UI_DEV_SETUP, (uintptr_t)&setup);
	set_up(fd, UI_SET_EVBIT, EV_KEY);
	return fd;
}

/* Returns the seat that udev has given to a device. */
static const char *seat_of(int fd)
{
	char name[32], *line = NULL;
	const char *seat = "seat0";
	size_t size;
	FILE *udev;

	set_up(fd, UI_GET_SYSNAME(sizeof(name)), (uintptr_t)name);
	/* The node for events may come only once udev has loaded evdev for its parent. */
	udev = popen(format("%1$s/%2$s >/dev/null && %1$s/%2$s/event*", QUERY, name), "re");
	while (udev && getline(&line, &size, udev) > 0)
		if (!strncmp(line, "ID_SEAT=", strlen("ID_SEAT=")))
			seat = format("%.*s", (int)strcspn(line, "\n"), line) + strlen("ID_SEAT=");
	if (udev)
		pclose(udev);
	return seat;
}

static int finish_device(int fd)
{
	set_up(fd, UI_DEV_CREATE, 0);
	if (!options.any_seat && !strcmp(seat_of(fd), "seat0"))
		errx(EXIT_FAILURE,
		     "the keys would go to seat0, this machine's own desktop; install 72-vckms.rules, or give --any-seat");
	return fd;
}

static int make_keyboard(void)
{
	int fd = begin_device("vckms keyboard");

	for (int code = KEY_ESC; code <= KEY_COMPOSE; code++)
		if (!is_system_key(code))
			set_up(fd, UI_SET_KEYBIT, code);
	return finish_device(fd);
}

/* A compositor's user maps it to a monitor by its name. */
static int make_pointer(void)
{
	int fd = begin_device(options.monitor ? format("vckms pointer %s", options.monitor) : "vckms pointer");

	for (int code = BTN_LEFT; code <= BTN_SIDE; code++)
		set_up(fd, UI_SET_KEYBIT, code);
	set_up(fd, UI_SET_EVBIT, EV_REL);
	set_up(fd, UI_SET_RELBIT, REL_WHEEL);
	set_up(fd, UI_SET_RELBIT, REL_HWHEEL);
	set_up(fd, UI_SET_EVBIT, EV_ABS);
	for (int code = ABS_X; code <= ABS_Y; code++) {
		struct uinput_abs_setup axis = { code, { .maximum = VIEW_POINTER_STEPS - 1 } };

		set_up(fd, UI_ABS_SETUP, (uintptr_t)&axis);
	}
	return finish_device(fd);
}

/* /dev/tty0 stands for the virtual terminal that is in front when it is opened. */
static bool console_listens(void)
{
	int fd = open("/dev/tty0", O_RDONLY | O_NOCTTY | O_CLOEXEC), mode = K_UNICODE;

	if (fd < 0)
		return exists("/sys/class/tty/tty0");
	ioctl(fd, KDGKBMODE, &mode);
	close(fd);
	return mode != K_OFF;
}

/* A key that is down may always come up. */
static bool is_dropped(struct view_event event)
{
	static bool told;
	bool dropped;

	if (options.any_seat || event.type != EV_KEY || !event.value)
		return false;
	dropped = console_listens();
	if (dropped && !told)
		warnx("dropping keys and buttons, since this machine's console would get them too; --any-seat allows that");
	told = dropped;
	return dropped;
}

static void emit(int fd, struct view_event event)
{
	struct input_event out = { .type = event.type, .code = event.code, .value = event.value };

	if (write(fd, &out, sizeof(out)) < 0)
		die_at(UINPUT);
}

void run_input(char **arguments)
{
	int keyboard = make_keyboard(), pointer = make_pointer();
	struct view_event event;
	bool was_key = false;

	if (!exists("/run/udev/control"))
		warnx("udev is not running, so a compositor will not find the keyboard and the pointer");
	puts("ready");
	fflush(stdout);
	/* A device ignores what it has not declared, and a report with no event in it. */
	while (fread(&event, sizeof(event), 1, stdin) == 1) {
		if (is_dropped(event))
			continue;
		emit(keyboard, event);
		emit(pointer, event);
		if (was_key)
			usleep(KEY_PAUSE_US);
		was_key = event.type == EV_KEY;
	}
}
