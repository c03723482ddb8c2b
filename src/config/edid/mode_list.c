// SPDX-License-Identifier: GPL-2.0
/* These functions parse and print the modes that a user gives a built-in monitor. */
#include "edid.h"

#define SEPARATORS	" ,\n"

/* Returns the rate in mHz, to the nearest, that is 1000/1001 of @hz. */
static u32 slowed(u32 hz)
{
	return (hz * 1000000 + 1001 / 2) / 1001;
}

/* Returns the whole rate of which @millihertz is nearest to 1000/1001. */
static u32 nominal(u32 millihertz)
{
	return (millihertz * 1001 + 1000000 / 2) / 1000000;
}

unsigned int vckms_mode_ntsc_rate(const struct vckms_mode *mode)
{
	u32 hz = nominal(mode->millihertz);

	/* 1000 Hz is a whole rate, although it is 1000/1001 of another. */
	return hz <= VCKMS_MAX_REFRESH && slowed(hz) == mode->millihertz ? hz : 0;
}

/* Reads a decimal number as thousandths, to the nearest. */
static bool read_rate(struct vckms_text *text, u64 *millihertz)
{
	unsigned int hz, fraction = 0;

	if (!vckms_text_number(text, &hz))
		return false;
	if (vckms_text_peek(text) == '.') {
		vckms_text_next(text);
		if (!isdigit(vckms_text_peek(text)))
			return false;
		for (unsigned int weight = 1000; isdigit(vckms_text_peek(text)); weight /= 10)
			fraction += (vckms_text_next(text) - '0') * weight;
	}
	*millihertz = hz * 1000ULL + (fraction + 5) / 10;
	return true;
}

/* People write the NTSC rates with two decimals too: 23.98 for 23.976. */
static u32 complete_rate(u32 millihertz)
{
	u32 ntsc = slowed(nominal(millihertz));

	return millihertz % 1000 && (ntsc + 5) / 10 * 10 == millihertz ? ntsc : millihertz;
}

static size_t print_rate(char *out, size_t size, u64 millihertz)
{
	unsigned int hz = div_u64(millihertz, 1000), fraction = millihertz - hz * 1000ULL;
	int digits = 3;

	if (!fraction)
		return scnprintf(out, size, "%u", hz);
	for (; fraction % 10 == 0; digits--)
		fraction /= 10;
	return scnprintf(out, size, "%u.%0*u", hz, digits, fraction);
}

static size_t print_mode(char *out, size_t size, const struct vckms_mode *mode)
{
	size_t length = scnprintf(out, size, "%ux%u@", mode->width, mode->height);

	return length + print_rate(out + length, size - length, mode->millihertz);
}

static int read_mode(struct vckms_mode *mode, struct vckms_text *text, char *reason)
{
	u64 rate = VCKMS_DEFAULT_MODES.modes[0].millihertz;
	char shown[VCKMS_MODE_TEXT_SIZE];
	unsigned int width, height;

	if (!vckms_text_number(text, &width) || !vckms_text_accept(text, 'x') ||
	    !vckms_text_number(text, &height) ||
	    (vckms_text_accept(text, '@') && !read_rate(text, &rate)))
		return vckms_config_refuse(reason,
			"a mode is WIDTHxHEIGHT or WIDTHxHEIGHT@HZ, as in 1920x1080@59.94, and commas or blanks separate several");

	if (width < MIN_ACTIVE || width > VCKMS_MAX_SIZE ||
	    height < MIN_ACTIVE || height > VCKMS_MAX_SIZE)
		return vckms_config_refuse(reason,
			"a monitor's mode has from %u to %u pixels a side, not %ux%u",
			MIN_ACTIVE, VCKMS_MAX_SIZE, width, height);
	if (rate < VCKMS_MIN_REFRESH * 1000 || rate > VCKMS_MAX_REFRESH * 1000) {
		print_rate(shown, sizeof(shown), rate);
		return vckms_config_refuse(reason, "a mode has from %u to %u Hz, not %s",
					   VCKMS_MIN_REFRESH, VCKMS_MAX_REFRESH, shown);
	}

	*mode = (struct vckms_mode){ width, height, complete_rate(rate) };
	return 0;
}

bool vckms_mode_list_has(const struct vckms_mode_list *list, const struct vckms_mode *mode)
{
	for (unsigned int i = 0; i < list->count; i++)
		if (!memcmp(&list->modes[i], mode, sizeof(*mode)))
			return true;
	return false;
}

int vckms_mode_list_read(struct vckms_mode_list *list, const void *data, size_t size, char *reason)
{
	struct vckms_mode_list read = {};
	struct vckms_text text;

	vckms_text_open(&text, data, size);
	vckms_text_skip(&text, SEPARATORS);
	do {
		char shown[VCKMS_MODE_TEXT_SIZE];
		struct vckms_mode mode = {};
		int ret = read_mode(&mode, &text, reason);

		if (ret)
			return ret;
		if (vckms_mode_list_has(&read, &mode)) {
			print_mode(shown, sizeof(shown), &mode);
			return vckms_config_refuse(reason, "%s is in the list twice", shown);
		}
		if (read.count == VCKMS_MAX_LISTED_MODES)
			return vckms_config_refuse(reason, "a built-in EDID takes at most %u modes",
						   VCKMS_MAX_LISTED_MODES);
		read.modes[read.count++] = mode;
		vckms_text_skip(&text, SEPARATORS);
	} while (!vckms_text_done(&text));

	*list = read;
	return 0;
}

size_t vckms_mode_list_print(const struct vckms_mode_list *list, char *out)
{
	size_t length = 0;

	for (unsigned int i = 0; i < list->count; i++) {
		length += print_mode(out + length, VCKMS_MODE_TEXT_SIZE, &list->modes[i]);
		out[length++] = i + 1 < list->count ? ',' : '\n';
	}
	out[length] = '\0';
	return length;
}
