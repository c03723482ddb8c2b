// SPDX-License-Identifier: GPL-2.0
/* These functions read the row of one object in modetest's output, and its modes or formats. */
#include <drm_fourcc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clone/words.h"
#include "modetest.h"

/* This stands for a type for which modetest had no name. */
#define UNNAMED_TYPE UINT8_MAX

bool is_row(const struct modetest *text)
{
	const char *rest = scan(text->line, "%*[0-9]%*1[ ]%*[0-9]%*1[ ]");

	return rest && strchr(rest, 'x') && !strstr(rest, "flags:");
}

static bool is_end(const char *rest)
{
	return rest && !*rest;
}

static bool read_type(const struct word *words, const char *name, uint32_t *type)
{
	const struct word *word = find_word(words, name);

	*type = word ? word->value : UNNAMED_TYPE;
	return word || !strcmp(name, "(null)") || !strcmp(name, "(invalid)");
}

static const char *read_encoder(struct modetest *text, struct object *encoder)
{
	char type[16];

	if (!is_end(scan(text->line, "%9u %*[0-9] %15s 0x%8x 0x%8x", &encoder->id, type,
			 &encoder->links, &encoder->clones)) ||
	    strlen(strrchr(text->line, 'x')) != strlen("x00000000") ||
	    !read_type(encoder_words, type, &encoder->type))
		return "an encoder";
	advance(text);
	return NULL;
}

/* Adds the flags or the types in @list, such as "phsync, nvsync", to @mode. */
static bool read_mode_words(char *list, drmModeModeInfo *mode)
{
	static const struct word obsolete[] = {
		{ "builtin" }, { "clock_c" }, { "crtc_c" }, { "default" }, { "bcast" }, { "pixmux" }, {}
	};

	for (const char *word; (word = strsep(&list, ", "));)
		if (*word && !read_mode_word(word, mode) && !find_word(obsolete, word))
			return false;
	return true;
}

/* A mode may have no name. An old modetest prints no clock, and the rate in whole Hz. */
static bool read_timings(const char *words, struct mode *mode)
{
	drmModeModeInfo *info = &mode->info;
	unsigned int hertz, n[8];

	words += strspn(words, " ");
	if (words[strspn(words, "." DIGITS)] != ' ')
		words += strcspn(words, " ");
	words = scan(words, "%4u", &hertz);
	if (words)
		words += strspn(words, "." DIGITS);
	for (size_t i = 0; words && i < ARRAY_SIZE(n); i++) {
		words = scan(words, "%9u ", &n[i]);
		if (words && n[i] > UINT16_MAX)
			return false;
	}
	if (!words || (*words && !is_end(scan(words, "%9u ", &info->clock))))
		return false;

	*info = (drmModeModeInfo) {
		info->clock, n[0], n[1], n[2], n[3], 0, n[4], n[5], n[6], n[7],
		.flags = info->flags, .type = info->type,
	};
	if (!info->clock) {
		info->clock = (uint64_t)hertz * n[3] * n[7] / (info->flags & DRM_MODE_FLAG_INTERLACE ? 2000 :
							       1000) % INT32_MAX;
		mode->guessed = "the clocks of the modes are worked out from rates in whole Hz";
	}
	mode->timed = true;
	return true;
}

/* Returns whether the line is no more than the last words of a mode. */
static bool continues_mode(const struct modetest *text)
{
	char words[MAX_LINE];

	snprintf(words, sizeof(words), "%s", text->line);
	return *words && read_mode_words(words, &(drmModeModeInfo) {});
}

/* Joins the lines over which a mail program has wrapped a mode. Returns whether it found its end. */
static bool join_mode(struct modetest *text, char *joined)
{
	*joined = '\0';
	for (int wraps = 0; wraps < 3 && *text->line && !strstr(joined, "type:"); wraps++) {
		if (wraps && (*text->line == '#' || !strpbrk(text->line, ":,;")))
			return false;
		join_line(joined, text->line);
		advance(text);
	}
	if (continues_mode(text)) {
		join_line(joined, text->line);
		advance(text);
	}
	return strstr(joined, "flags:") && strstr(joined, "; type:") > strstr(joined, "flags:");
}

/* Reads "#0 640x480 59.94 640 656 752 800 480 490 492 525 25175 flags: nhsync; type: driver". */
static bool parse_mode(char *line, size_t index, struct mode *mode)
{
	char *flags = strstr(line, "flags:"), *types = strstr(line, "; type:");

	*flags = '\0';
	*types = '\0';
	if (*line == '#' && strtoul(line + 1, &line, 10) != index)
		return false;
	return read_mode_words(flags + strlen("flags:"), &mode->info) &&
	       read_mode_words(types + strlen("; type:"), &mode->info) && read_timings(line, mode);
}

/* After a failure, the text is at the first line of the mode. */
static bool read_one_mode(struct modetest *text, struct object *object)
{
	struct modetest start = *text;
	struct mode mode = {};
	char joined[MAX_LINE];

	if (join_mode(text, joined) && parse_mode(joined, object->modes.count, &mode)) {
		*push(text->pool, object->modes) = mode;
		return true;
	}
	*text = start;
	return false;
}

/* Reads "35 34 connected HDMI-A-1 620x340 29 34, 36". Old versions give the type for the name. */
static bool read_connector_row(struct modetest *text, struct object *connector, unsigned int *modes)
{
	char status[16], name[32], *dash;
	const char *at = scan(text->line, "%9u %*[0-9] %15s ", &connector->id, status);
	const struct word *word = at ? find_word(status_words, status) : NULL;

	if (!word)
		return false;
	connector->status = word->value;
	at = scan(at, "9-pin ") ?: at;
	at = scan(at, "%31s %9ux%9u %4u", name, &connector->width_mm, &connector->height_mm, modes);
	while (at && *at && connector->encoder_ids.count < MAX_OBJECTS_READ) {
		uint32_t *id = push(text->pool, connector->encoder_ids);

		at = scan(at, "%*[, ]%9u", id);
	}
	if (!is_end(at))
		return false;

	dash = strrchr(name, '-');
	if (dash && is_end(scan(dash, "-%*[0-9]")))
		*dash = '\0';
	return *modes <= MAX_ITEMS && read_type(connector_words, name, &connector->type);
}

static const char *read_connector(struct modetest *text, struct object *connector)
{
	unsigned int modes;

	if (!read_connector_row(text, connector, &modes))
		return "a connector";
	advance(text);
	if (modes && !(take_line(text, "modes:") && strstr(text->line, "name refresh")))
		return "the heading of the modes";
	if (modes)
		advance(text);
	while (connector->modes.count < modes)
		if (!read_one_mode(text, connector))
			return pool_format(text->pool, "mode %zu of the %u that its connector has",
					   connector->modes.count + 1, modes);
	return read_modetest_properties(text, connector);
}

/* The mode of a CRTC that is off has no name and no rate. */
static const char *read_crtc(struct modetest *text, struct object *crtc)
{
	char joined[MAX_LINE];

	if (!is_end(scan(text->line, "%9u %*[0-9] (%*[-0-9],%*[-0-9]) (%*[0-9]x%*[0-9])", &crtc->id)))
		return "a CRTC";
	advance(text);
	if (strstr(text->line, " 0 0 0 0 0 0 0 0 ") ? !join_mode(text, joined) :
						      !read_one_mode(text, crtc))
		return "the mode of a CRTC";
	return read_modetest_properties(text, crtc);
}

/* Reads codes such as "XR24 C8 RG16_BE". */
static bool read_formats(struct modetest *text, const char *codes, struct object *plane)
{
	for (size_t length; *codes; codes += length + !!codes[length]) {
		char code[] = "    ";

		length = strcspn(codes, " ");
		if (plane->formats.count == MAX_ITEMS || length < 2 ||
		    (length > 4 && strncasecmp(codes + length - 2, "be", 2)) ||
		    strspn(codes, DIGITS CAPITALS "_be") < length)
			return false;
		memcpy(code, codes, length < 4 ? length : 4);
		*push(text->pool, plane->formats) = (struct format) {
			fourcc_code(code[0], code[1], code[2], code[3]) |
			(length > 4 ? DRM_FORMAT_BIG_ENDIAN : 0),
			pool_name(text->pool, codes, length),
		};
	}
	return true;
}

static const char *read_plane(struct modetest *text, struct object *plane)
{
	const char *codes;

	if (!is_end(scan(text->line, "%9u %*[0-9] %*[0-9] %*[-0-9],%*[-0-9] %*[-0-9],%*[-0-9] %*[0-9] 0x%8x",
			 &plane->id, &plane->links)))
		return "a plane";
	advance(text);

	/* A mail program may have wrapped the list. */
	codes = starts(text, "formats:");
	do {
		if (!codes || !read_formats(text, codes, plane))
			return "the formats of a plane, and then its properties";
		advance(text);
		codes = *text->line ? text->line : NULL;
	} while (strcmp(text->line, "props:") && strcmp(text->line, "no properties found"));
	return read_modetest_properties(text, plane);
}

const char *read_modetest_object(struct modetest *text, enum kind kind, struct object *object)
{
	static const char *(*const readers[])(struct modetest *, struct object *) = {
		read_connector, read_encoder, read_crtc, read_plane,
	};

	return readers[kind](text, object);
}
