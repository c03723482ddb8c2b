/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A card holds what a DRM device shows to its clients, in one form for drm_info's tree and
 * JSON, for modetest's output and for a node.
 */
#ifndef VCKMS_CLONE_CARD_H
#define VCKMS_CLONE_CARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "vckmsctl.h"

/* The readers stop at these bounds, which no driver comes near. */
#define MAX_CARDS		64
#define MAX_OBJECTS_READ	256	/* of each kind */
#define MAX_ITEMS		1024	/* in any other list */
#define MAX_POOL_SIZE		(128 << 20)

#define EDID_BLOCK		128

/* A pool, from pool.c, gives zeroed memory that is freed all at once. */
struct pool {
	struct block *last;
	size_t size;
};

void *pool_alloc(struct pool *pool, size_t size);
[[gnu::format(printf, 2, 3)]] char *pool_format(struct pool *pool, const char *template, ...);
/* Returns a copy that is safe to print: it is short, and has only printable ASCII. */
char *pool_name(struct pool *pool, const char *text, size_t length);
/* Returns @items, which has @count of @size bytes, or a copy that has room for one more. */
void *pool_grow(struct pool *pool, void *items, size_t count, size_t size);
void pool_free(struct pool *pool);

#define DECLARE_LIST(type, name) struct { typeof(type) (*at); size_t count; } name

/* Adds a zeroed item to a DECLARE_LIST(), and gives its address. Earlier items may move. */
#define push(pool, list) ({								\
	typeof(list) *pushed = &(list);							\
											\
	pushed->at = pool_grow(pool, pushed->at, pushed->count, sizeof(*pushed->at));	\
	&pushed->at[pushed->count++];							\
})

#define for_each(item, list) \
	for (__auto_type item = (list).at; item && item < (list).at + (list).count; item++)

/**
 * struct property - one property of an object
 * @name: its name
 * @type: a DRM_MODE_PROP_* that is a type, or 0
 * @immutable: clients cannot set it
 * @atomic: only atomic clients see it
 * @min: the start of a range
 * @max: the end of a range
 * @value: its value. In a tree, an enum has none, and a bitmask's bits count its @choices.
 * @choices: the names of an enum or a bitmask
 * @numbers: the value or the bit of each of @choices, unless the source is a tree
 * @chosen: the name of an enum's value, or NULL if the value is not among @choices
 * @data: the bytes of a blob, if the source is a node or modetest; or NULL
 * @size: the size of @data
 */
struct property {
	const char *name;
	uint32_t type;
	bool immutable, atomic;
	uint64_t min, max, value;
	DECLARE_LIST(const char *, choices);
	DECLARE_LIST(uint64_t, numbers);
	const char *chosen;
	const uint8_t *data;
	size_t size;
};

/**
 * struct format - one pixel format of a plane or a writeback connector
 * @fourcc: its code, or 0 in the dumps of drm_info 1, which have only @name
 * @name: its name in drm_fourcc.h without the prefix, or NULL if the source has none
 * @linear: IN_FORMATS has it with the linear modifier
 */
struct format {
	uint32_t fourcc;
	const char *name;
	bool linear;
};

/**
 * struct mode - one mode of a connector
 * @info: the mode as the kernel gave it. From a tree it has only the size, the type and the flags.
 * @centihertz: the refresh rate that a tree shows
 * @timed: @info has the timings
 * @guessed: says which of the timings the source lacks; or NULL
 */
struct mode {
	drmModeModeInfo info;
	uint32_t centihertz;
	bool timed;
	const char *guessed;
};

/* This is a format that IN_FORMATS has with one of Arm's modifiers, such as those of AFBC. */
struct arm_format {
	uint32_t fourcc;
	uint64_t modifier;
};

/* This is laid out like an item of SIZE_HINTS. */
struct size_hint {
	uint16_t width, height;
};

/* The kinds are in the order of drm_info's sections. A colorop has no section. */
enum kind { CONNECTOR, ENCODER, CRTC, PLANE, COLOROP, KINDS };

/**
 * struct object - a KMS object of any kind
 * @line: where it starts in a tree or in modetest's output, or 0 for another source
 * @made_up: the source lacks it, but the card cannot do without it
 * @id: its object ID
 * @type: the DRM_MODE_CONNECTOR_* or DRM_MODE_ENCODER_*
 * @links: a mask of indices: a connector's encoders, or the CRTCs of an encoder or a plane
 * @clones: an encoder's possible_clones
 * @status: a connector's drmModeConnection
 * @subpixel: a connector's drmModeSubPixel, or 0 if the source has none
 * @width_mm: the width of a connector's monitor
 * @height_mm: the height of a connector's monitor
 * @gamma_size: the size of a CRTC's legacy gamma ramp, or -1 if the source has none
 * @next: the ID of the colorop that follows this colorop, or 0
 * @edid: a connector's EDID, which drm_info does not show
 * @edid_size: the size of @edid in bytes
 * @path: the PATH of a connector that is a port of a dock, or NULL
 * @properties: all of its properties
 * @encoder_ids: a connector's encoders as modetest names them, from which @links is made
 * @modes: a connector's modes, or from modetest a CRTC's present one
 * @size_hints: the sizes in a plane's SIZE_HINTS
 * @formats: the formats of a plane or a writeback connector
 * @unlisted_format: a format that IN_FORMATS has and @formats lacks, or 0
 * @modifiers: the modifiers in a plane's IN_FORMATS
 * @arm_formats: what it has with those of Arm
 * @pipelines: the ID of the first colorop of each of a plane's pipelines
 */
struct object {
	unsigned int line;
	bool made_up;
	uint32_t id, type, links, clones;
	uint32_t status, subpixel, width_mm, height_mm;
	int gamma_size;
	uint32_t next;
	const uint8_t *edid;
	size_t edid_size;
	const char *path;
	DECLARE_LIST(struct property, properties);
	DECLARE_LIST(uint32_t, encoder_ids);
	DECLARE_LIST(struct mode, modes);
	DECLARE_LIST(struct size_hint, size_hints);
	DECLARE_LIST(struct format, formats);
	uint32_t unlisted_format;
	DECLARE_LIST(uint64_t, modifiers);
	DECLARE_LIST(struct arm_format, arm_formats);
	DECLARE_LIST(uint32_t, pipelines);
};

/**
 * struct cap - one capability
 * @name: the cap's name, such as DRM_CAP_PRIME or DRM_CLIENT_CAP_ATOMIC
 * @value: 1 for a client cap that is supported, and 0 for any cap that is not
 */
struct cap {
	const char *name;
	uint64_t value;
};

/**
 * struct card - one DRM node
 * @node: its path, or NULL if the dump does not say
 * @driver: the name of its driver, or "" if the dump does not say
 * @version: the driver's version, such as 1.6.0; or NULL
 * @from_modetest: the source shows no caps, and perhaps only some kinds of objects
 * @line: where it starts in the dump, or 0 if it was read from a node
 * @flaw: why it cannot be cloned, with the line; or NULL
 * @cut: where a dump that is cut short ends; or NULL. @objects has only whole objects.
 * @unsure_of_end: the dump has lost the marks that tell whether it is whole
 * @min_width: the narrowest framebuffer
 * @max_width: the widest framebuffer, or 0 if the source has no such limits
 * @min_height: the shortest framebuffer
 * @max_height: the tallest framebuffer
 * @caps: its capabilities, as far as the source asked for them
 * @guesses: what else its reader could not tell
 * @objects: the objects by kind, in the order that the kernel lists them
 */
struct card {
	const char *node, *driver, *version;
	bool from_modetest;
	unsigned int line;
	const char *flaw, *cut;
	bool unsure_of_end;
	uint32_t min_width, max_width, min_height, max_height;
	DECLARE_LIST(struct cap, caps);
	DECLARE_LIST(const char *, guesses);
	DECLARE_LIST(struct object, objects[KINDS]);
};

/* These are the cards of a dump, and the memory of all that they point to. */
struct cards {
	struct pool pool;
	DECLARE_LIST(struct card, list);
};

/* card.c */
extern const char *const kind_names[KINDS];
/* This is the key of the objects of each kind, both in drm_info's JSON and in a description. */
extern const char *const list_keys[PLANE + 1];

static inline const char *driver_name(const struct card *card)
{
	return *card->driver ? card->driver : "an unnamed driver";
}

/* The find_*() functions return NULL if the card has no such thing. */
const struct property *find_property(const struct object *object, const char *name);
const struct cap *find_cap(const struct card *card, const char *name);
const struct object *find_colorop(const struct card *card, uint32_t id);
/* Returns the name of the value of an enum property, or "" if there is none. */
const char *chosen(const struct object *object, const char *name);
bool has_choice(const struct property *property, const char *name);
/* Compares names, except for their case and their spaces, which a wrapped line can lose. */
bool same_name(const char *a, const char *b);
/* Records that the IN_FORMATS of @plane has @fourcc with @modifier. */
void mark_format(struct pool *pool, struct object *plane, uint32_t fourcc, uint64_t modifier);

#endif
