// SPDX-License-Identifier: GPL-2.0
/*
 * This file turns a viewer's keys and pointer into events of evdev.
 *
 * A viewer sends the symbols of its own keyboard, and not the keys. Each is looked up in the
 * layout that the compositor is taken to have, and Shift and AltGr are made to fit it. The viewer's
 * locks are ignored, since its symbols show their effect already.
 */
#include <err.h>
#include <linux/input-event-codes.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>
#include <xkbcommon/xkbcommon.h>

#include "view.h"

/* XKB's code of a key is this much above evdev's. */
#define XKB_OFFSET	8

/* The level of a symbol on its key has a bit for each modifier that it needs. */
enum { LEVEL_SHIFT = 1, LEVEL_ALTGR = 2, LEVELS = 4 };

struct place {
	int code, level;
};

/* This is the event for each bit of a viewer's buttons. A wheel's step is a click of one. */
static const struct view_event buttons[] = {
	{ EV_KEY, BTN_LEFT }, { EV_KEY, BTN_MIDDLE }, { EV_KEY, BTN_RIGHT },
	{ EV_REL, REL_WHEEL, 1 }, { EV_REL, REL_WHEEL, -1 },
	{ EV_REL, REL_HWHEEL, -1 }, { EV_REL, REL_HWHEEL, 1 }, { EV_KEY, BTN_SIDE },
};

static int events_fd = -1;
static struct xkb_keymap *keymap;
static bool held[KEY_CNT];

void prepare_events(int fd)
{
	struct xkb_context *context = xkb_context_new(XKB_CONTEXT_NO_FLAGS);

	events_fd = fd;
	keymap = context ? xkb_keymap_new_from_names(context, NULL, XKB_KEYMAP_COMPILE_NO_FLAGS) : NULL;
	if (!keymap)
		errx(EXIT_FAILURE, "cannot load the keyboard's layout; see XKB_DEFAULT_LAYOUT");
}

/* One write keeps the events of a report together, in a pipe that all viewers share. */
static void report(struct view_event first, struct view_event second)
{
	struct view_event events[] = { first, second, { EV_SYN, SYN_REPORT } };

	if (events_fd >= 0 && write(events_fd, events, sizeof(events)) < 0)
		events_fd = -1;
}

static void report_one(struct view_event event)
{
	report(event, (struct view_event) { EV_SYN, SYN_REPORT });
}

static void set_key(int code, bool down)
{
	if (held[code] != down)
		report_one((struct view_event) { EV_KEY, code, down });
	held[code] = down;
}

/* Returns a code of 0 if the layout lacks the symbol. */
static struct place find_key(xkb_keysym_t keysym)
{
	const xkb_keysym_t *found;

	for (int level = 0; level < LEVELS; level++)
		for (int code = KEY_ESC; code <= KEY_COMPOSE; code++)
			if (xkb_keymap_key_get_syms_by_level(keymap, code + XKB_OFFSET, 0, level, &found) &&
			    *found == keysym)
				return (struct place) { code, level };
	return (struct place) {};
}

static bool in_shortcut(void)
{
	return held[KEY_LEFTCTRL] || held[KEY_RIGHTCTRL] || held[KEY_LEFTALT] || held[KEY_RIGHTALT] ||
	       held[KEY_LEFTMETA] || held[KEY_RIGHTMETA];
}

static void type_character(struct place key, bool letter)
{
	bool left = held[KEY_LEFTSHIFT], right = held[KEY_RIGHTSHIFT], shift = key.level & LEVEL_SHIFT;
	int altgr = find_key(XKB_KEY_ISO_Level3_Shift).code;

	/* In a shortcut, the case of a letter depends on the viewer and on its Caps Lock. */
	if (in_shortcut())
		shift = left || right || (shift && !letter);

	set_key(KEY_LEFTSHIFT, shift && (left || !right));
	set_key(KEY_RIGHTSHIFT, shift && right);
	set_key(altgr, key.level & LEVEL_ALTGR);
	set_key(key.code, true);
	set_key(altgr, false);
	set_key(KEY_LEFTSHIFT, left);
	set_key(KEY_RIGHTSHIFT, right);
}

void pass_key(rfbBool down, rfbKeySym keysym, rfbClientRec *client)
{
	uint32_t character = xkb_keysym_to_utf32(keysym);
	bool printable = character > ' ' && character != 0x7f;
	bool typed = printable || (keysym >= XKB_KEY_dead_grave && keysym <= XKB_KEY_dead_greek);
	/* This takes the digits of the keypad, which would need Num Lock, to the other digits. */
	struct place key = find_key(printable ? xkb_utf32_to_keysym(character) : keysym);
	char name[64];

	if (keysym == XKB_KEY_Caps_Lock || keysym == XKB_KEY_Num_Lock ||
	    keysym == XKB_KEY_ISO_Level3_Shift)
		return;
	if (!key.code && down && typed && xkb_keysym_get_name(keysym, name, sizeof(name)) > 0)
		warnx("the keyboard's layout has no '%s'; see XKB_DEFAULT_LAYOUT", name);
	else if (key.code && down && typed)
		type_character(key, xkb_keysym_to_lower(keysym) != xkb_keysym_to_upper(keysym));
	else if (key.code)
		set_key(key.code, down);
}

/* Rounding up keeps the position within its pixel. */
static struct view_event position(int axis, int64_t at, int size)
{
	return (struct view_event) { EV_ABS, axis, howmany(MIN(at, size - 1) * VIEW_POINTER_STEPS, size) };
}

void pass_pointer(int mask, int x, int y, rfbClientRec *client)
{
	static int before;

	report(position(ABS_X, x, client->screen->width), position(ABS_Y, y, client->screen->height));
	for (size_t i = 0; i < ARRAY_SIZE(buttons); i++) {
		if (buttons[i].type == EV_KEY)
			set_key(buttons[i].code, mask & 1 << i);
		else if (mask & ~before & 1 << i)
			report_one(buttons[i]);
	}
	before = mask;
}

void release_everything(void)
{
	for (int code = 0; code < KEY_CNT; code++)
		set_key(code, false);
}
