/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: From a card to a description
 *
 * A real card can have more than vckms can be, and a dump does not show what the card refuses.
 * routing.c first chooses the objects of the clone, its "parts". Each part then gets its keys
 * from the card's properties. Last, rules.c takes scaling limits and rules from the
 * profile of the card's driver.
 *
 * Whatever is left out, changed, added or assumed becomes a note, and notes.c prints those, so
 * that the user knows how far to trust the clone.
 */
#ifndef VCKMS_CLONE_CONVERT_H
#define VCKMS_CLONE_CONVERT_H

#include <uapi/vckms.h>

#include "clone/card.h"
#include "clone/clone.h"
#include "clone/words.h"
#include "description/description.h"

/* The DRM core keeps each set of objects in 32 bits. */
#define MAX_OBJECTS	32
/* The DRM core reports this cursor size for a driver that sets none. */
#define USUAL_CURSOR_SIZE 64
/* A note about the whole card has this in place of a kind. */
#define DEVICE		KINDS

enum plane_type { OVERLAY, PRIMARY, CURSOR, PLANE_TYPES };

enum topic { LEFT_OUT, CHANGED, ADDED, INERT, ASSUMED, TOPICS };

/**
 * struct note - one thing that the report says
 * @topic: the heading that it comes under
 * @kind: the kind of the objects that it is about, or DEVICE
 * @about: which of them, by their index in the card
 * @text: what it says
 * @item: what it adds to the list after @text, or ""
 */
struct note {
	enum topic topic;
	enum kind kind;
	bool about[MAX_OBJECTS_READ + MAX_OBJECTS];
	const char *text;
	const char *item;
};

/**
 * struct part - one object of the clone
 * @kind: the kind of KMS object
 * @index: its index in the card. A plane that the card lacks counts on from the last.
 * @object: what the card has there
 * @name: its name in the description
 * @json: its entry in the description
 * @links: the indices in the card of its encoders or CRTCs
 * @type: a plane's type
 * @owner: the CRTC that a primary or cursor plane serves, or whose unit an overlay is in
 * @rank: how many planes of the same type and owner come before a plane
 * @fastest_clock: the highest pixel clock among a connector's modes, in kHz
 * @properties: the names of the properties that it has
 */
struct part {
	enum kind kind;
	unsigned int index;
	const struct object *object;
	const char *name;
	json_object *json;
	uint32_t links;
	enum plane_type type;
	unsigned int owner, rank;
	uint32_t fastest_clock;
	DECLARE_LIST(const char *, properties);
};

/**
 * struct clone - a conversion in progress
 * @pool: the memory of the conversion
 * @card: the original
 * @device: the name of the device that the clone is for, or a placeholder
 * @parts: the objects of the clone, by kind and in order
 * @description: the result
 * @profile: the profile of the card's driver, or NULL
 * @profile_name: the name of @profile
 * @notes: how the clone differs from the card
 */
struct clone {
	struct pool *pool;
	const struct card *card;
	const char *device;
	DECLARE_LIST(struct part, parts[PLANE + 1]);
	json_object *description;
	json_object *profile;
	const char *profile_name;
	DECLARE_LIST(struct note, notes);
};

/* Adds a note to the report. @part is NULL for one about the whole card, and @item may be NULL. */
void note(struct clone *clone, enum topic topic, const struct part *part, const char *text,
	  const char *item);
void print_notes(const struct clone *clone, FILE *file);

/* Chooses the parts and their links. Returns why it cannot, or NULL. */
const char *choose_parts(struct clone *clone);

/* keys.c */
extern const char *const plane_type_names[PLANE_TYPES];

void append_text(json_object *json, const char *key, const char *text);
void set_flag(json_object *json, const char *key);
/* These take a rule out of an object's entry. */
void drop(json_object *json, const char *rule);
void drop_unless(json_object *json, const char *rule, bool holds);
/* Returns the rules of an object's entry, which it adds if need be. */
json_object *rules_of(json_object *json);
/* Adds @text to the list under @key, unless it is there. */
void append_once(json_object *json, const char *key, const char *text);
/* Sets @key to the names of the parts of @kind whose indices are in @mask. */
void set_links(struct clone *clone, struct part *part, const char *key, enum kind kind,
	       uint32_t mask);
/* Records that the clone of @part has the properties in @names, which commas separate. */
void give_properties(struct clone *clone, struct part *part, const char *names);
bool has_property(const struct part *part, const char *name);
/* If the card has the property @name, gives it to the clone too and returns it. */
const struct property *keep_property(struct clone *clone, struct part *part, const char *name);

/**
 * struct choice - one value of an enum or a bitmask. A list ends with an empty one.
 * @name: what the kernel calls it
 * @key: what a description calls it, or NULL if it lists no such value
 * @always: vckms cannot have the property without it
 */
struct choice {
	const char *name, *key;
	bool always;
};

#define MAY(name, key)	{ name, key, false }
#define MUST(name, key)	{ name, key, true }

/* Lists under @key those of @choices that @property has, and notes what differs. */
void set_choices(struct clone *clone, struct part *part, const struct property *property,
		 const char *key, const struct choice *choices);

/* A side of 0 is no limit. */
struct size {
	unsigned int width, height;
};

/* Returns the size under @key, or 0 by 0. */
struct size size_of(json_object *json, const char *key);
/* Returns whether a string in the array @list starts with @prefix. */
bool lists(json_object *list, const char *prefix);
/* Returns @value or the nearest within the limits, and notes that as a change of @what. */
uint64_t limited(struct clone *clone, const struct part *part, const char *what, uint64_t value,
		 uint64_t least, uint64_t most);

/* formats.c */
/* Lists the formats of a plane or a writeback connector, and gives a plane its AFBC. */
void set_formats(struct clone *clone, struct part *part);
bool has_alpha_format(const struct part *plane);
bool has_ycbcr_format(const struct part *plane);
/* Returns whether writeback lists a format in WRITEBACK_EXTRA_FORMATS. */
bool is_extra_format(const char *name);

/* planes.c, connectors.c, modes.c and links.c */
void convert_planes(struct clone *clone);
void convert_connector(struct clone *clone, struct part *connector);
/* Makes ports of the connectors that have a PATH, once all connectors are converted. */
void convert_docks(struct clone *clone);
void convert_modes(struct clone *clone, struct part *connector);
/* This must run once @connector has its rules. */
void fit_link(struct clone *clone, struct part *connector);

/* Gives @part the card's other properties as inert ones, once it has all its real ones. */
void keep_inert_properties(struct clone *clone, struct part *part);

/*
 * Gives the planes the pipelines of @profile, or else the card's, and the CRTCs the card's.
 * Returns why it cannot, or NULL.
 */
const char *convert_pipelines(struct clone *clone, const char *profile);
/*
 * Gives a CRTC the profile's LUTs and CTM, if the cap for its pipelines has hidden the card's.
 * Returns the size of that GAMMA_LUT, or 0.
 */
uint64_t assume_hidden_luts(struct clone *clone, struct part *crtc);

/* profile.c */
/* Returns whether a plane has a modifier of AMD_FMT_MOD_TILE_VER_* @version or later. */
bool has_amd_tiling(const struct card *card, unsigned int version);
/* Returns whether @card is a Raspberry Pi of @model, where 3 stands for the earlier ones too. */
bool is_raspberry_pi(const struct card *card, unsigned int model);
/* Returns the name of the profile that is nearest to @card, or NULL if its driver has none. */
const char *profile_for(const struct card *card);
/*
 * Returns the plane of @profile that stands where @plane does, or NULL if it has none of that
 * type.
 */
json_object *model_plane(json_object *profile, const struct part *plane);

/* Adds the limits of scaling and the rules to a description that is otherwise whole. */
void add_rules(struct clone *clone);

/* convert.c */
bool has_cap(const struct clone *clone, const char *name);
/*
 * Returns the description, or NULL after printing the cause to @report, which otherwise gets
 * the notes.
 */
json_object *convert(struct pool *pool, const struct card *card, const char *source,
		     const struct clone_options *options, FILE *report);

#endif
