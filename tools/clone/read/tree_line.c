// SPDX-License-Identifier: GPL-2.0
/* These functions find words in one line of a tree, and record why a line is wrong. */
#include <stdlib.h>
#include <string.h>

#include "clone/words.h"
#include "tree.h"

void next_line(struct reader *reader)
{
	*reader->line = '\0';
	reader->rest = append_line(reader->line, reader->rest);
	reader->number++;
	reader->words = NULL;
	reader->branch = find_branch(reader, reader->line, &reader->words);
}

/* Returns what follows the last @key of the line, or NULL. A log's prefix may have the key too. */
const char *after_last(const struct reader *reader, const char *key)
{
	const char *found = NULL;

	for (const char *at = reader->line; (at = strstr(at, key)); at++)
		found = at + strlen(key);
	return found;
}

/* Returns what follows @key if the words of the line can start with it, or NULL. */
const char *line_after(const struct reader *reader, const char *key)
{
	if (!reader->words)
		return after_last(reader, key);
	return strncmp(reader->words, key, strlen(key)) ? NULL : reader->words + strlen(key);
}

/* Returns where @word starts if the words of the line can be just that, or NULL. */
const char *line_ending(const struct reader *reader, const char *word)
{
	const char *rest = line_after(reader, word);

	return rest && !*rest ? rest - strlen(word) : NULL;
}

/* Returns whether @digits, which may be NULL, are a number that ends the line. */
bool read_last_digits(const char *digits, uint32_t *number)
{
	if (!digits || !*digits || digits[strspn(digits, DIGITS)])
		return false;
	*number = strtoul(digits, NULL, 10);
	return true;
}

/* Returns true, since the line does belong to the card. */
bool refuse_line(struct reader *reader, const char *cause)
{
	reader->flaw = pool_format(reader->pool, "line %u: %s", reader->number, cause);
	return true;
}

bool cannot_read(struct reader *reader, const char *what, const char *text)
{
	return refuse_line(reader, pool_format(reader->pool, "cannot read the %s '%s'", what,
					       pool_name(reader->pool, text, MAX_LINE)));
}

bool too_many(struct reader *reader, const char *what, size_t count, size_t most)
{
	return count >= most &&
	       refuse_line(reader, pool_format(reader->pool, "there are more than %zu %s", most, what));
}
