// SPDX-License-Identifier: GPL-2.0
/* These functions read what the lines of drm_info and of modetest have in common. */
#include <stdio.h>
#include <string.h>

#include "clone/words.h"
#include "read.h"

/* Backslashes are dropped, since Markdown and logs put them before quotes and the like. */
const char *append_line(char *line, const char *text)
{
	size_t length = strlen(line);

	for (; *text && *text != '\n'; text++) {
		if (*text == '\\' || (*text == ' ' && (!length || line[length - 1] == ' ')))
			continue;
		if (length < MAX_LINE - 1)
			line[length++] = *text;
	}
	while (length && line[length - 1] == ' ')
		length--;
	line[length] = '\0';
	return text + (*text == '\n');
}

void join_line(char *line, const char *more)
{
	size_t length = strlen(line);

	snprintf(line + length, MAX_LINE - length, "%s%s", length ? " " : "", more);
}

const char *read_version(struct pool *pool, const char *text)
{
	const char *end = scan(text, "%*[0-9].%*[0-9].%*[0-9]");

	return end ? pool_name(pool, text, end - text) : NULL;
}

bool read_mode_word(const char *word, drmModeModeInfo *mode)
{
	const struct word *type, *flag;
	char name[32] = "";

	memcpy(name, word, strnlen(word, sizeof(name) - 1));
	name[strcspn(name, " ")] = '\0';
	type = find_word(mode_type_words, name);
	flag = find_word(mode_flag_words, name);
	mode->type |= type ? type->value : 0;
	mode->flags |= flag ? flag->value : 0;
	return type || flag;
}
