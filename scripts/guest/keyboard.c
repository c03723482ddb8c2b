// SPDX-License-Identifier: GPL-2.0
/*
 * Gives a guest a keyboard that nobody types on. Compositors refuse to start on a seat that has
 * no input device. The keyboard lasts as long as the process, which goes into the background.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/uinput.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(void)
{
	const struct uinput_setup setup = { .id.bustype = BUS_VIRTUAL, .name = "Idle keyboard" };
	int fd = open("/dev/uinput", O_WRONLY);

	if (fd < 0 || ioctl(fd, UI_SET_EVBIT, EV_KEY))
		err(1, "/dev/uinput");
	for (int key = KEY_ESC; key <= KEY_COMPOSE; key++)
		if (ioctl(fd, UI_SET_KEYBIT, key))
			err(1, "key %d", key);
	if (ioctl(fd, UI_DEV_SETUP, &setup) || ioctl(fd, UI_DEV_CREATE) || daemon(0, 0))
		err(1, "cannot make a keyboard");
	pause();
}
