// SPDX-License-Identifier: GPL-2.0
/* The driver and the parsers take plain UTF-8. This file makes that of what users have saved. */
#include <byteswap.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

#include "config/edid/edid.h"
#include "vckmsctl.h"

#define ESCAPE		0x1b
#define BYTE_ORDER_MARK	0xfeff

/*
 * Takes over @data, which is from read_all(). The mark stays, since every reader skips that of
 * UTF-8. Half a code unit at the end, as in a file that was cut short, is dropped.
 */
static char *to_utf8(char *data, ssize_t *size)
{
	uint32_t *utf32 = (void *)data, first32 = *size >= 4 ? *utf32 : 0;
	uint16_t *utf16 = (void *)data, first16 = *size >= 2 ? *utf16 : 0;
	size_t length;
	char *text;

	if (first32 == BYTE_ORDER_MARK || first32 == bswap_32(BYTE_ORDER_MARK)) {
		for (size_t i = 0; first32 != BYTE_ORDER_MARK && i < *size / 4; i++)
			utf32[i] = bswap_32(utf32[i]);
		text = (char *)u32_to_u8(utf32, *size / 4, NULL, &length);
	} else if (first16 == BYTE_ORDER_MARK || first16 == bswap_16(BYTE_ORDER_MARK)) {
		for (size_t i = 0; first16 != BYTE_ORDER_MARK && i < *size / 2; i++)
			utf16[i] = bswap_16(utf16[i]);
		text = (char *)u16_to_u8(utf16, *size / 2, NULL, &length);
	} else {
		return data;
	}

	free(data);
	if (!text)
		return NULL;
	text = allocated(realloc(text, length + 1));
	text[length] = '\0';
	*size = length;
	return text;
}

char *read_utf8(int fd, size_t limit, ssize_t *size)
{
	char *data = read_all(fd, limit, size);

	return data ? to_utf8(data, size) : NULL;
}

size_t escape_length(const char *text)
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

char *read_monitor_file(int fd, size_t limit, ssize_t *size)
{
	char *data = read_all(fd, limit, size), *out;

	/* A raw EDID can hold an escape, and its header can be damaged into a byte order mark. */
	if (!data || vckms_edid_has_header((u8 *)data, *size))
		return data;
	data = to_utf8(data, size);
	if (!data)
		return NULL;

	out = data;
	for (const char *at = data; at < data + *size;) {
		size_t skip = escape_length(at);

		if (!skip)
			*out++ = *at;
		at += skip ?: 1;
	}
	*out = '\0';
	*size = out - data;
	return data;
}
