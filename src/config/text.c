// SPDX-License-Identifier: GPL-2.0
/* These functions scan plain text, in ASCII or UTF-8. vckmsctl converts any other. */
#include "describe.h"

#define NO_BREAK_SPACE 0xa0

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
	*text = (struct vckms_text){ .at = data, .end = data + size, .line = 1 };
	/* Some editors start UTF-8 with a byte order mark. */
	skip_bytes(text, "\xef\xbb\xbf", 3);
}

int vckms_text_next(struct vckms_text *text)
{
	u8 code;

	if (text->at == text->end)
		return VCKMS_TEXT_END;
	code = skip_bytes(text, "\xc2\xa0", 2) ? NO_BREAK_SPACE : *text->at++;

	switch (code) {
	case '\r':
		skip_bytes(text, "\n", 1);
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
