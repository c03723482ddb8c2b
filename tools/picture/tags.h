/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMSCTL_TAGS_H
#define VCKMSCTL_TAGS_H

#include "picture.h"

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
 * @has_profile: it has an ICC profile
 * @profile: the code points that a cICP chunk would give in place of that profile
 */
struct tags {
	bool has[TAG_COUNT];
	uint8_t data[TAG_COUNT][32];
	bool has_profile;
	uint8_t profile[4];
};

/* Returns the tags of a screenshot of @signal. */
struct tags tags_of(const struct signal *signal);
void add_icc_profile(struct tags *tags, const uint8_t *profile, size_t size);
/* Returns NULL if @signal is all that @tags say. Otherwise the text lasts until the next call. */
const char *disagreement(const struct tags *tags, const struct signal *signal);

#endif
