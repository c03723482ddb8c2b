// SPDX-License-Identifier: GPL-2.0
/* This file parses the conditions of the wait command. */
#include <err.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "conditions.h"
#include "pixel/format.h"

/* A light may be this far off in ITP, unless --delta-e says otherwise. */
#define DEFAULT_DELTA_E	1
#define LONGEST_STEADY	86400

static const char signal_keys[] =
	"active mode bpc colorspace eotf vrr primaries white_point max_luminance min_luminance max_cll max_fall link link_status format range content_type orientation frl dsc timing window ";

/* Takes the next of the numbers that commas separate in @list. The @last must end it. */
static unsigned int take_number(char **list, const char *what, unsigned int most, bool last)
{
	const char *number = last ? *list : strsep(list, ",");

	return parse_number(what, number ?: "", most);
}

static void parse_pixel(struct condition *condition)
{
	unsigned int steps = parse_number("--tolerance", options.tolerance ?: "0", UINT16_MAX);
	char *place = format("%s", condition->which ?: ""), *colour = format("%s", condition->value);
	bool spans_all = true;

	condition->place.x = take_number(&place, "a pixel's X", VCKMS_MAX_SIZE - 1, false);
	condition->place.y = take_number(&place, "a pixel's Y", VCKMS_MAX_SIZE - 1, true);
	condition->tolerance = parse_delta_e(DEFAULT_DELTA_E);
	if (is_light(colour) || options.delta_e) {
		condition->light = parse_light(colour);
		return;
	}

	condition->tolerance = steps;
	condition->bits = strchr(colour, ',') ? 16 : 8;
	if (condition->bits == 8)
		parse_rgb(colour, condition->codes);
	for (int c = 0; c < 3; c++) {
		unsigned int *code = &condition->codes[c];

		if (condition->bits == 16)
			*code = take_number(&colour, "a channel", UINT16_MAX, c == 2);
		spans_all &= *code <= steps && *code + steps >= (1u << condition->bits) - 1;
	}
	if (spans_all)
		errx(EXIT_USAGE, "every colour is within --tolerance %u of %s, which has %u bits", steps,
		     condition->value, condition->bits);
}

static bool has_form(const char *text, const char *form)
{
	regex_t pattern;
	bool matches;

	if (regcomp(&pattern, form, REG_EXTENDED | REG_NOSUB))
		allocated(NULL);
	matches = !regexec(&pattern, text, 0, NULL, 0);
	regfree(&pattern);
	return matches;
}

static void parse_signal(struct condition *condition)
{
	const char *key = condition->key;

	if (strchr(key, ' ') || !strstr(format(" %s", signal_keys), format(" %s ", key)))
		errx(EXIT_USAGE,
		     "there is no key '%s'; the keys are %spixel:X,Y picture steady crc plane and pipeline",
		     key, signal_keys);
	if (!strcmp(key, "mode") && !has_form(condition->value, "^[0-9]+x[0-9]+(@[0-9]+(\\.[0-9]+)?)?$"))
		errx(EXIT_USAGE, "a mode is WxH or WxH@HZ, such as 1920x1080@59.94, not '%s'",
		     condition->value);
}

/* A name that is misspelt would meet "!=" at once. */
static bool is_format(const char *name)
{
	const char *padded = format("%-4s", name);
	uint32_t fourcc = 0;

	for (int i = 0; i < 4; i++)
		fourcc |= (uint32_t)(uint8_t)padded[i] << 8 * i;
	/* These two exist only in AFBC. */
	return !padded[4] && (vckms_format_find(fourcc) || fourcc == DRM_FORMAT_YUV420_8BIT ||
			      fourcc == DRM_FORMAT_YUV420_10BIT);
}

static void parse_plane(struct condition *condition)
{
	const char *value = condition->value;

	if (condition->kind != CRTC_PIPELINE && condition->which &&
	    !has_form(condition->which, "^(primary|overlay|cursor|[0-9]{1,9})$"))
		errx(EXIT_USAGE, "a plane is primary, overlay, cursor or an ID, not '%s'", condition->which);
	if (condition->kind != PLANE && strcmp(value, "active"))
		errx(EXIT_USAGE, "a pipeline is =active or !=active, not '%s'", value);
	if (condition->kind == PLANE && strcmp(value, "any") && !is_format(value))
		errx(EXIT_USAGE, "a plane shows 'any' or a format's four letters, such as XR24 or NV12, not '%s'",
		     value);
}

static void parse_crc(struct condition *condition)
{
	if (!has_form(condition->value, "^(0[xX])?[0-9a-fA-F]{1,8}$"))
		errx(EXIT_USAGE, "a CRC has up to 8 hexadecimal digits, not '%s'", condition->value);
	condition->crc = strtoul(condition->value, NULL, 16);
}

static void parse_picture(struct condition *condition)
{
	if (strcmp(condition->value, "blank") && (strcmp(condition->value, "changed") || condition->differs))
		errx(EXIT_USAGE, "the picture is =changed, =blank or !=blank; to wait until it rests, use steady=SECONDS");
}

static void parse_steady(struct condition *condition)
{
	condition->seconds = parse_real("steady's seconds", condition->value, 0, LONGEST_STEADY);
}

struct condition parse_condition(const char *argument)
{
	static const struct {
		const char *key;
		void (*parse)(struct condition *condition);
		bool has_which, may_differ;
	} kinds[] = {
		[SIGNAL] = { NULL, parse_signal },
		[PLANE] = { "plane", parse_plane, true, true },
		[PIPELINE] = { "pipeline", parse_plane, true, true },
		[CRTC_PIPELINE] = { "pipeline:crtc", parse_plane, false, true },
		[CRC] = { "crc", parse_crc, false, true },
		[PIXEL] = { "pixel", parse_pixel, true, true },
		[PICTURE] = { "picture", parse_picture, false, true },
		[STEADY] = { "steady", parse_steady },
	};
	char *value = format("%s", argument), *key = strsep(&value, "="), *which, *word;
	struct condition condition = { .key = key, .value = value };

	if (!value || !*value || !*key)
		errx(EXIT_USAGE, "wait takes KEY=VALUE, such as eotf=pq, not '%s'", argument);
	condition.differs = value[-2] == '!';
	if (condition.differs)
		value[-2] = '\0';

	which = format("%s", key);
	word = strsep(&which, ":");
	condition.which = which;
	for (enum kind kind = SIGNAL + 1; kind < ARRAY_SIZE(kinds); kind++)
		if (!strcmp(kinds[kind].has_which ? word : key, kinds[kind].key))
			condition.kind = kind;

	kinds[condition.kind].parse(&condition);
	if (condition.differs && !kinds[condition.kind].may_differ)
		errx(EXIT_USAGE, "%s takes '=', and not '!='", key);
	return condition;
}
