// SPDX-License-Identifier: GPL-2.0
/* All text from users is decoded here, whichever editor or shell saved it. */
#include "describe.h"

#define ESCAPE		0x1b
#define NO_BREAK_SPACE	0xa0

int vckms_config_refuse(char *reason, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(reason, VCKMS_REASON_SIZE, format, args);
	va_end(args);
	return -EINVAL;
}

void vckms_print(struct vckms_printer *out, const char *format, ...)
{
	size_t room = out->length < out->size ? out->size - out->length : 0;
	va_list args;

	va_start(args, format);
	out->length += vsnprintf(room ? out->data + out->length : NULL, room, format, args);
	va_end(args);
}

static bool skip_bytes(struct vckms_text *text, const char *bytes, size_t count)
{
	if (text->end - text->at < count || memcmp(text->at, bytes, count))
		return false;
	text->at += count;
	return true;
}

void vckms_text_open(struct vckms_text *text, const void *data, size_t size)
{
	static const struct {
		const char *bytes;
		u8 size, unit;
		bool big_endian;
	} marks[] = {
		{ "\xff\xfe\0\0", 4, 4, false },
		{ "\0\0\xfe\xff", 4, 4, true },
		{ "\xff\xfe", 2, 2, false },
		{ "\xfe\xff", 2, 2, true },
		{ "\xef\xbb\xbf", 3, 1, false },
	};

	*text = (struct vckms_text){ .at = data, .end = data + size, .unit = 1, .line = 1 };
	for (unsigned int i = 0; i < ARRAY_SIZE(marks); i++) {
		if (skip_bytes(text, marks[i].bytes, marks[i].size)) {
			text->unit = marks[i].unit;
			text->big_endian = marks[i].big_endian;
			break;
		}
	}
}

static bool next_unit(struct vckms_text *text, u32 *code)
{
	if (text->end - text->at < text->unit)
		return false;
	*code = 0;
	for (unsigned int i = 0; i < text->unit; i++)
		*code = *code << 8 | text->at[text->big_endian ? i : text->unit - 1 - i];
	text->at += text->unit;
	return true;
}

/* Skips a terminal's colour code, such as ESC [ 1 ; 31 m, which comes along in a log. */
static bool skip_colour_code(struct vckms_text *text)
{
	struct vckms_text ahead = *text;
	u32 code;

	if (!next_unit(&ahead, &code) || code != ESCAPE || !next_unit(&ahead, &code) || code != '[')
		return false;
	while (next_unit(&ahead, &code) && code >= '0' && code <= ';')
		;
	if (code != 'm' && code != 'K')
		return false;
	*text = ahead;
	return true;
}

int vckms_text_next(struct vckms_text *text)
{
	struct vckms_text ahead;
	u32 code;

	while (skip_colour_code(text))
		;
	if (text->unit == 1 && skip_bytes(text, "\xc2\xa0", 2))
		return ' ';
	if (!next_unit(text, &code))
		return VCKMS_TEXT_END;

	switch (code) {
	case '\r':
		ahead = *text;
		if (next_unit(&ahead, &code) && code == '\n')
			*text = ahead;
		fallthrough;
	case '\n':
		text->line++;
		return '\n';
	case '\t':
	case NO_BREAK_SPACE:
		return ' ';
	case '\0':
		/* A C string may be written with its terminator. */
		return text->at == text->end ? VCKMS_TEXT_END : '?';
	case ' ' ... '~':
		return tolower(code);
	default:
		return '?';
	}
}

int vckms_text_peek(const struct vckms_text *text)
{
	struct vckms_text ahead = *text;

	return vckms_text_next(&ahead);
}

void vckms_text_skip(struct vckms_text *text, const char *characters)
{
	int c;

	while ((c = vckms_text_peek(text)) != VCKMS_TEXT_END && strchr(characters, c))
		vckms_text_next(text);
}

bool vckms_text_accept(struct vckms_text *text, int character)
{
	vckms_text_skip(text, " ");
	if (vckms_text_peek(text) != character)
		return false;
	vckms_text_next(text);
	return true;
}

void vckms_text_word(struct vckms_text *text, char *word, size_t size)
{
	size_t length = 0;
	int c;

	vckms_text_skip(text, " ");
	while ((c = vckms_text_peek(text)) != VCKMS_TEXT_END &&
	       (isalnum(c) || c == '_' || c == '-' || c == '.')) {
		if (length < size - 1)
			word[length++] = c;
		vckms_text_next(text);
	}
	word[length] = '\0';
}

bool vckms_text_number(struct vckms_text *text, unsigned int *value)
{
	bool found = false;

	vckms_text_skip(text, " ");
	for (*value = 0; isdigit(vckms_text_peek(text)); found = true) {
		if (*value >= 100000000)
			return false;
		*value = *value * 10 + vckms_text_next(text) - '0';
	}
	return found;
}

bool vckms_text_done(struct vckms_text *text)
{
	vckms_text_skip(text, "\n ");
	return vckms_text_peek(text) == VCKMS_TEXT_END;
}

bool vckms_text_is(const void *data, size_t size, const char *name)
{
	struct vckms_text text;

	vckms_text_open(&text, data, size);
	vckms_text_skip(&text, "\n ");
	for (; *name; name++)
		if (vckms_text_next(&text) != tolower(*name))
			return false;
	return vckms_text_done(&text);
}
