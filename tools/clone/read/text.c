// SPDX-License-Identifier: GPL-2.0
/*
 * This file undoes what editors, terminals and web pages do to text. All that the readers need
 * is ASCII, so other characters only have to stay distinct and out of the way.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "read.h"

#define ESCAPE 0x1b

static const struct {
	const char *from, *to;
} replacements[] = {
	{ "\r\r\n", "\n" }, { "\r\n", "\n" }, { "\r", "\n" }, { "\t", " " },
	{ "\ufeff", "" }, { "\u200b", "" },
	{ "\u00a0", " " }, { "\u202f", " " }, { "&nbsp;", " " },
	{ "\u201c", "\"" }, { "\u201d", "\"" }, { "&quot;", "\"" },
	{ "&gt;", ">" },
	{ "\u2010", "-" }, { "\u2011", "-" }, { "\u2013", "-" }, { "\u2212", "-" },
	{ "<br>", "" }, { "<br/>", "" }, { "<br />", "" }, { "</p>", "" },
};

/*
 * UTF-16 shows in the zero byte of each ASCII character, whether or not it has a byte
 * order mark. Returns the place of the high byte in a unit, or -1 for other text.
 */
static int utf16_high_byte(const uint8_t *data, size_t size)
{
	size_t zeros[2] = {};

	for (size_t i = 0; i + 1 < size; i += 2)
		if (!data[i] != !data[i + 1])
			zeros[!data[i + 1]]++;
	if (zeros[0] + zeros[1] <= size / 8)
		return -1;
	return zeros[1] > zeros[0];
}

/* Writes a unit of UTF-16 in UTF-8. Half of a surrogate pair becomes bytes that no reader looks at. */
static char *put_unit(char *out, uint16_t unit)
{
	if (unit >= 0x800) {
		*out++ = 0xe0 | unit >> 12;
		*out++ = 0x80 | (unit >> 6 & 0x3f);
	} else if (unit >= 0x80) {
		*out++ = 0xc0 | unit >> 6;
	}
	*out++ = unit < 0x80 ? unit : 0x80 | (unit & 0x3f);
	return out;
}

static size_t from_utf16(char *out, const uint8_t *data, size_t size, int high)
{
	char *start = out;

	for (size_t i = 0; i + 1 < size; i += 2)
		out = put_unit(out, data[i + high] << 8 | data[i + !high]);
	return out - start;
}

/* Replaces HTML's "&#215;" and "&#xd7;" with their character, and returns the new size. */
static size_t decode_references(char *text, size_t size)
{
	char *out = text, *end = text + size;

	for (char *at = text, *stop; at < end; at++) {
		if (at[0] == '&' && at[1] == '#') {
			bool hex = tolower((unsigned char)at[2]) == 'x';
			unsigned long code = strtoul(at + 2 + hex, &stop, hex ? 16 : 10);

			if (*stop == ';' && code && code <= UINT16_MAX) {
				out = put_unit(out, code);
				at = stop;
				continue;
			}
		}
		*out++ = *at;
	}
	*out = '\0';
	return out - text;
}

/* Returns the length of the terminal's escape sequence at @text, or 0 if there is none. */
static size_t escape_length(const char *text)
{
	/* A pager or a log may have spelled the escape character out. */
	static const char *const introducers[] = { "\033[", "^[[", "\u241b[", "#033[", "\\033[" };
	size_t length;

	for (size_t i = 0; i < ARRAY_SIZE(introducers); i++) {
		if (*text != *introducers[i])
			continue;
		length = strlen(introducers[i]);
		if (strncmp(text, introducers[i], length))
			continue;
		length += strspn(text + length, "0123456789:;<=>?");
		return length + (text[length] >= '@' && text[length] <= '~');
	}
	if (*text != ESCAPE)
		return 0;
	if (text[1] == ']')
		return 2 + strcspn(text + 2, "\a\033\n");
	return text[1] == '(' && text[2] ? 3 : 1;
}

/* Writes what the start of @text stands for, which is never longer, and returns the rest. */
static const char *clean_one(const char *text, char **out)
{
	size_t length = escape_length(text);

	if (length)
		return text + length;

	for (size_t i = 0; i < ARRAY_SIZE(replacements); i++) {
		if (*text != *replacements[i].from)
			continue;
		length = strlen(replacements[i].from);
		if (!strncmp(text, replacements[i].from, length)) {
			*out = mempcpy(*out, replacements[i].to, strlen(replacements[i].to));
			return text + length;
		}
	}

	if ((uint8_t)*text >= ' ' || *text == '\n')
		*(*out)++ = *text;
	return text + 1;
}

char *decode_text(struct pool *pool, const void *data, size_t size)
{
	int high = utf16_high_byte(data, size);
	char *text = pool_alloc(pool, size + size / 2 + 1), *out = text;

	if (high >= 0)
		size = from_utf16(text, data, size, high);
	else if (size)
		memcpy(text, data, size);
	size = decode_references(text, size);

	for (const char *at = text; at < text + size;)
		at = clean_one(at, &out);
	*out = '\0';
	return text;
}
