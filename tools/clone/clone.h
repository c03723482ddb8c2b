/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Cloning a GPU
 *
 * Cloning makes the description of a vckms device from what a real card shows to its clients,
 * so that a bug report can be reproduced without the hardware.
 *
 *   a dump of drm_info --+
 *   modetest's output ---+--> read/ --> struct card --> convert/ --> description
 *   a card's node -------+
 *
 * The readers fill in one &struct card, which holds what the card said and judges none of it.
 * The conversion fits that to what vckms can be, and notes each thing that does not fit.
 *
 * Nothing here prints, and only a lack of memory exits.
 */
#ifndef VCKMS_CLONE_H
#define VCKMS_CLONE_H

#include <json.h>
#include <stdbool.h>
#include <stddef.h>

#define CLONE_MAX_DUMP_SIZE (16 << 20)

/**
 * struct clone_options - the user's choices; each may be NULL
 * @card: --card, which chooses one of the cards of a dump by its node or its driver
 * @pipelines: --pipelines, the profile whose colour pipelines the planes get
 * @device: the device that the clone is for, which the report names in its advice
 */
struct clone_options {
	const char *card;
	const char *pipelines;
	const char *device;
};

/* Returns whether @data holds output of drm_info or modetest, whole or not, among any other text. */
bool is_dump(const void *data, size_t size);
/*
 * Returns the first line that starts with a key of a description, or 0. A file that has one is
 * meant for a description, whatever its mistakes and whatever it quotes.
 */
unsigned int line_of_description_key(const void *data, size_t size);

/*
 * These return a description that has passed description_check(), or NULL. Either way
 * *@message gets whole lines for the user, which the caller frees: what the clone leaves
 * out, or the cause of the failure. @source names the dump in them.
 */
json_object *clone_dump(const char *source, const void *data, size_t size,
			const struct clone_options *options, char **message);
/* @path is a character device, such as /dev/dri/card0. */
json_object *clone_node(const char *path, const struct clone_options *options, char **message);

#endif
