/* SPDX-License-Identifier: GPL-2.0 */
/* The words that drm_info and descriptions have for numbers. */
#ifndef VCKMS_CLONE_WORDS_H
#define VCKMS_CLONE_WORDS_H

#include <stdint.h>

#define DIGITS		"0123456789"
#define CAPITALS	"ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* A list of these ends with one that has no name. */
struct word {
	const char *name;
	uint32_t value;
};

extern const struct word connector_words[], encoder_words[], status_words[], subpixel_words[];
extern const struct word mode_type_words[], mode_flag_words[];

/* NULL if @name is not among @words. Case and spaces do not count. */
const struct word *find_word(const struct word *words, const char *name);
/* The first name for @value, which is a description's; or NULL. */
const char *word_for(const struct word *words, uint32_t value);

#endif
