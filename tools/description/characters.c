// SPDX-License-Identifier: GPL-2.0
/* This file names the characters that web pages and word processors put into pasted YAML. */
#include <unistr.h>

#include "characters.h"
#include "internal.h"

#define TYPE_SPACE	"type a plain space"
#define DELETE		"delete it"

static const struct oddity {
	u32 first, last;
	const char *name, *advice;
} oddities[] = {
	{ 0x0060, 0x0060, "a backtick", "remove Markdown's marks" },
	{ 0x00a0, 0x00a0, "a no-break space", TYPE_SPACE },
	{ 0x00ad, 0x00ad, "a soft hyphen", DELETE },
	{ 0x00d7, 0x00d7, "a multiplication sign", "type x" },
	{ 0x2000, 0x200a, "a typographic space", TYPE_SPACE },
	{ 0x200b, 0x200f, "an invisible character", DELETE },
	{ 0x2010, 0x2015, "a typographic dash", "type -" },
	{ 0x2018, 0x201f, "a typographic quote", "type a plain one" },
	{ 0x2026, 0x2026, "an ellipsis", "write out what it stands for" },
	{ 0x2028, 0x202e, "an invisible character", DELETE },
	{ 0x202f, 0x202f, "a narrow no-break space", TYPE_SPACE },
	{ 0x2060, 0x2069, "an invisible character", DELETE },
	{ 0x2212, 0x2212, "a minus sign", "type -" },
	{ 0x3000, 0x3000, "an ideographic space", TYPE_SPACE },
	{ 0xfeff, 0xfeff, "a byte order mark", DELETE },
	{ 0xff01, 0xff5e, "a full-width character", "type the ASCII one" },
};

static const struct oddity *oddity_of(u32 code)
{
	for (size_t i = 0; i < ARRAY_SIZE(oddities); i++)
		if (code >= oddities[i].first && code <= oddities[i].last)
			return &oddities[i];
	return NULL;
}

/* Returns the code of the character that starts at @text, or 0 at the end. */
static u32 code_at(const struct vckms_text *text)
{
	ucs4_t code = 0;

	if (text->at < text->end)
		u8_mbtouc(&code, text->at, text->end - text->at);
	return code;
}

/* YAML often notices late, so the nearest character at or before the mistake is the likeliest. */
bool find_odd_character(const char *data, size_t size, unsigned int line, struct diagnostic *diag)
{
	bool in_comment = false, after_blank = true;
	struct vckms_text text;
	int c;

	diag->line = 0;
	vckms_text_open(&text, data, size);
	do {
		u32 code = code_at(&text);
		const struct oddity *oddity = in_comment ? NULL : oddity_of(code);

		if (oddity && (!diag->line || (text.line > diag->line && text.line <= line)))
			diagnose(diag, text.line, "this line has %s (U+%04X); %s", oddity->name, code,
				 oddity->advice);
		c = vckms_text_next(&text);
		in_comment = c != '\n' && (in_comment || (c == '#' && after_blank));
		after_blank = !oddity && (c == ' ' || c == '\n');
	} while (c != VCKMS_TEXT_END);
	return diag->line;
}
