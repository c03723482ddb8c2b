/* SPDX-License-Identifier: GPL-2.0 */
/* These tables hold the words that drm_info and descriptions have for numbers. */
#ifndef VCKMS_CLONE_WORDS_H
#define VCKMS_CLONE_WORDS_H

#include <stdint.h>

#define DIGITS		"0123456789"
#define CAPITALS	"ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* A list of words ends with one that has no name. */
struct word {
	const char *name;
	uint32_t value;
};

extern const struct word connector_words[], encoder_words[], status_words[], subpixel_words[];
extern const struct word mode_type_words[], mode_flag_words[];

/* Returns the word for @name, or NULL. Case and spaces do not count. */
const struct word *find_word(const struct word *words, const char *name);
/* Returns the first name for @value, which is the one that descriptions use, or NULL. */
const char *word_for(const struct word *words, uint32_t value);

#endif
