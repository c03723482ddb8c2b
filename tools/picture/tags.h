/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_TAGS_H
#define VCKMSCTL_TAGS_H

#include "light.h"

/* These are the chunks of a PNG that say what its codes mean. */
enum tag { TAG_CICP, TAG_MDCV, TAG_CLLI, TAG_SRGB, TAG_GAMA, TAG_CHRM, TAG_COUNT };

extern const struct tag_kind {
	char name[5];
	uint8_t size;
} tag_kinds[TAG_COUNT];

/**
 * struct tags - what a picture says about its colours
 * @has: which chunks it has
 * @data: their contents
 * @icc: its ICC profile, or NULL
 * @icc_size: the length of that
 * @profile: the code points that a cICP chunk would give in place of that profile
 */
struct tags {
	bool has[TAG_COUNT];
	uint8_t data[TAG_COUNT][32];
	const uint8_t *icc;
	size_t icc_size;
	uint8_t profile[4];
};

/* Returns the tags of a screenshot of @signal. */
struct tags tags_of(const struct signal *signal);
/* @profile must last as long as @tags. */
void add_icc_profile(struct tags *tags, const uint8_t *profile, size_t size);
/* Returns NULL if @signal is all that @tags say. Otherwise the text lasts until the next call. */
const char *disagreement(const struct tags *tags, const struct signal *signal);
/* The same for the tags of another picture. */
const char *tags_disagree(const struct tags *tags, const struct tags *other);

/* Returns what the codes of @signal mean by the standards, with sRGB's curve for SDR. */
struct space space_of_signal(const struct signal *signal);
/* Puts what @tags say into @space, and leaves it alone if they say nothing. Returns NULL or an error. */
const char *space_of_tags(const struct tags *tags, struct space *space);

#endif
