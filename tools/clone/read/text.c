// SPDX-License-Identifier: GPL-2.0
/*
 * This file undoes what editors, terminals and web pages do to text. All that the readers need
 * is ASCII, so other characters only have to stay distinct and out of the way.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

#include "read.h"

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

/* Replaces HTML's "&#215;" and "&#xd7;" with their character, and returns the new size. */
static size_t decode_references(char *text, size_t size)
{
	char *out = text, *end = text + size;

	for (char *at = text, *stop; at < end; at++) {
		if (at[0] == '&' && at[1] == '#') {
			bool hex = tolower((unsigned char)at[2]) == 'x';
			unsigned long code = strtoul(at + 2 + hex, &stop, hex ? 16 : 10);
			int length = *stop == ';' && code && code <= UINT16_MAX ?
				     u8_uctomb((uint8_t *)out, code, stop - at) : -1;

			if (length > 0) {
				out += length;
				at = stop;
				continue;
			}
		}
		*out++ = *at;
	}
	*out = '\0';
	return out - text;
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
	char *text = pool_alloc(pool, size + 1), *out = text;

	if (size)
		memcpy(text, data, size);
	size = decode_references(text, size);

	for (const char *at = text; at < text + size;)
		at = clean_one(at, &out);
	*out = '\0';
	return text;
}
