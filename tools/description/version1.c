// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads version 1 of the format, which differs from version 2 only in "strict".
 *
 * Without "strict: true", a profile of version 1 stands for a part of its card: fewer CRTCs,
 * Virtual connectors and only some of the rules. A file's entries refer to those objects, and may
 * add others under names that the whole card has, so they are applied to that same part. The
 * part gains all the rules of the card, unless the file says "strict: false".
 */
#include <stdlib.h>

#include "internal.h"

#define AMDGPU(planes)										\
	"crtcs: {crtc0: {rules:\n"								\
	"  {needs_primary: true, exact_lut_sizes: true, degamma_excludes_pipelines: true}}}\n"	\
	"planes:\n"										\
	"  primary0: {rules: &rules {min_visible: 1x1, async_keeps: [format, colorops],\n"	\
	"                            unusable_rotations: [rotate-90, rotate-270]}}\n"		\
	"  overlays: {rules: *rules}\n"								\
	"  cursor0: {max_downscale: 1, max_upscale: 1,\n"					\
	"            rules: {cursor_widths: [64, 128, 256], cursor_uncropped: true}}\n"		\
	planes											\
	"connectors:\n"										\
	"  monitor0: {initial_bpc: 8, broadcast_rgb: false, content_type: false,\n"		\
	"             color_formats: none, rules: {signal_needs_modeset: true}}\n"

static const char intel[] =
	"crtcs: {crtc0: {rules: {exact_lut_sizes: true, opaque_background: true, luma_planes: 2,\n"
	"  first_async_waits: true, async_planes_only: true, scalers: 2, scaler_max_source: 4096x0}}}\n"
	"planes:\n"
	"  all: {zpos: auto}\n"
	"  primaries: &plane\n"
	"    {max_downscale: 3, rules: {clips: true, min_alpha: 256, whole_chroma: [rows, packed_columns]}}\n"
	"  overlays: *plane\n"
	"  primary0: {rules: {async_keeps: [format, pitch], async_not_planar: true}}\n"
	"  overlay2: {rules: {holds_luma: true}}\n"
	"  overlay3: {rules: {holds_luma: true}}\n"
	"  cursor0: {rules: {cursor_widths: [64, 128, 256], cursor_square: true, cursor_alignment: 4096}}\n"
	"connectors:\n"
	"  monitor0: {colorspaces: [BT709_YCC, opRGB, BT2020_RGB, BT2020_YCC, DCI-P3_RGB_D65],\n"
	"             initial_bpc: 8, broadcast_rgb: false, content_type: false,\n"
	"             rules: {signal_needs_modeset: true}}\n";

static const char komeda[] =
	"max_framebuffer: default\n"
	"crtcs: {all: {legacy_gamma: 256,\n"
	"  rules: {unique_zpos: true, scalers: 2, borrowed_below: true, split_overlap: 8,\n"
	"          scaler_max_source: 2048x0, scaler_max_output: 2048x0, max_split_width: 4032}}}\n"
	"planes:\n"
	"  all: {zpos: auto, zpos_range: auto, rotations: [rotate-0, rotate-180, reflect-x, reflect-y],\n"
	"        rules: {whole_chroma: [rows, packed_columns, planar_columns]}}\n"
	"  primary0: {rules: {partner: overlay1}}\n"
	"  overlay0: {rules: {partner: overlay2}}\n"
	"  primary1: {rules: {partner: overlay4}}\n"
	"  overlay3: {rules: {partner: overlay5}}\n"
	"connectors:\n"
	"  writeback0: &writeback {scaling: by_default, rules: {attaches_live: true}}\n"
	"  writeback1: *writeback\n";

/**
 * struct part - what a profile stands for without "strict: true"
 * @profile: its name
 * @heads: how many of the card's CRTCs and monitors it has
 * @changes: its rules, and the keys in which it differs from the card
 */
static const struct part {
	const char *profile;
	unsigned int heads;
	const char *changes;
} parts[] = {
	{ "amdgpu-dcn3", 1, AMDGPU("  overlay0: {zpos: 3}\n  overlay1: {zpos: 4}\n") },
	{ "amdgpu-dcn2", 1, AMDGPU("  overlay0: {zpos: 2}\n") },
	{ "intel-xe3p", 1, intel },
	{ "komeda-d71", 2, komeda },
	{ "vkms", 1, "min_framebuffer: default\n" },
};

/* This has a flag for each row of the tables of fields. */
struct rows {
	bool of[VCKMS_KINDS + 1][VCKMS_MAX_FIELDS];
};

/**
 * struct migration - a file that starts from a part of a card
 * @tree: the file
 * @directory: where its paths start
 * @card: the objects of the part, as the card has them
 * @part: the same objects, as version 1 has them
 * @gained: the rules that the part takes from the card
 */
struct migration {
	json_object *tree;
	const char *directory;
	struct compiled *card, *part;
	struct rows gained;
};

static void *field_in(const struct vckms_config *config, enum vckms_kind kind, unsigned int index,
		      const struct vckms_field_spec *field)
{
	return (void *)vckms_config_object(config, kind, index) + field->offset;
}

static struct compiled *cut_card(const struct vckms_profile *profile, const struct part *part)
{
	struct compiled *card = allocated(calloc(1, sizeof(*card)));
	struct vckms_profile smaller = *profile;
	char reason[VCKMS_REASON_SIZE];

	smaller.n_crtcs = part->heads;
	smaller.n_monitors = part->heads;
	memset(smaller.connector_types, 0, sizeof(smaller.connector_types));
	vckms_profile_expand(&card->config, &smaller, &(struct vckms_profile_options){}, reason);
	vckms_config_name(&card->config, &card->names);
	return card;
}

static struct compiled *make_part(const struct compiled *card, const struct part *part,
				  struct diagnostic *diag)
{
	json_object *description = describe_config(&card->config, &card->names);
	json_object *changes = parse_yaml(part->changes, strlen(part->changes), diag);
	struct compiled *compiled;

	json_object_object_del(description, "rules");
	json_object_object_del(description, "dumb_preferred_depth");
	json_object_object_del(description, "dumb_prefer_shadow");
	for_each_kind(kind) {
		json_object_object_foreach(member(description, vckms_kind_words[kind].key), unused,
					   object) {
			(void)unused;
			json_object_object_del(object, "rules");
			json_object_object_del(object, "damage_clips");
		}
	}
	description = apply_tree(description, changes, NULL, diag);
	compiled = description ? compile(description, diag) : NULL;
	json_object_put(description);
	json_object_put(changes);
	return compiled;
}

/* Applies the file to the part with the rules that it has gained. Returns NULL after a mistake. */
static json_object *attempt(const struct migration *migration, struct diagnostic *diag)
{
	struct vckms_config *config = allocated(malloc(sizeof(*config)));
	json_object *description;

	*config = migration->part->config;
	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		for (unsigned int i = 0; i < vckms_config_count(config, kind); i++)
			vckms_for_each_field(field, kind)
				if (migration->gained.of[kind][field - vckms_fields[kind]])
					memcpy(field_in(config, kind, i, field),
					       field_in(&migration->card->config, kind, i, field),
					       field->size);
	description = describe_config(config, &migration->card->names);
	free(config);

	description_at_line(description, line_of(member(migration->tree, "profile")));
	return apply_tree(description, migration->tree, migration->directory, diag);
}

static bool is_valid(const struct migration *migration)
{
	struct diagnostic unused;
	json_object *description = attempt(migration, &unused);
	bool valid = description && description_check(description, &unused);

	json_object_put(description);
	return valid;
}

/* The limits of scaling are not advertised, so to a client they are rules too. */
static bool counts_as_rule(const struct vckms_field_spec *field)
{
	return field->flags & VCKMS_FIELD_RULE || !strcmp(field->name, "max_downscale") ||
	       !strcmp(field->name, "max_upscale");
}

static struct rows missing_rules(const struct migration *migration)
{
	const struct vckms_config *card = &migration->card->config;
	struct rows missing = {};

	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		for (unsigned int i = 0; i < vckms_config_count(card, kind); i++)
			vckms_for_each_field(field, kind)
				if (counts_as_rule(field) &&
				    memcmp(field_in(card, kind, i, field),
					   field_in(&migration->part->config, kind, i, field),
					   field->size))
					missing.of[kind][field - vckms_fields[kind]] = true;
	return missing;
}

/* Leaves out a rule that contradicts the file, as exclusive_units does if it drops the scalers. */
static void gain_rules(struct migration *migration)
{
	struct rows missing = missing_rules(migration);

	migration->gained = missing;
	if (is_valid(migration))
		return;

	migration->gained = (struct rows){};
	if (!is_valid(migration))
		return;
	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++) {
		for (unsigned int row = 0; row < VCKMS_MAX_FIELDS; row++) {
			bool *gained = &migration->gained.of[kind][row];

			*gained = missing.of[kind][row];
			*gained = *gained && is_valid(migration);
		}
	}
}

static json_object *read_part(json_object *tree, const char *directory,
			      const struct vckms_profile *profile, const struct part *part,
			      bool gains_rules, struct diagnostic *diag)
{
	struct migration migration = { tree, directory, cut_card(profile, part) };
	json_object *description = NULL;

	migration.part = make_part(migration.card, part, diag);
	if (migration.part && gains_rules)
		gain_rules(&migration);
	if (migration.part)
		description = attempt(&migration, diag);
	free(migration.part);
	free(migration.card);
	return description;
}

json_object *read_version1(json_object *tree, const char *directory,
			   const struct vckms_profile *profile, struct diagnostic *diag)
{
	json_object *strict = member(tree, "strict");
	const char *text = strict ? json_object_get_string(strict) : "false";
	bool gains_rules = !strict;
	struct vckms_device_caps caps;
	char reason[VCKMS_REASON_SIZE];

	if (vckms_field_read(vckms_field_find(VCKMS_DEVICE, "strict"), &caps, text, strlen(text),
			     reason)) {
		diagnose(diag, line_of(strict), "%s", reason);
		return NULL;
	}
	/* In version 1, the key never switches a rule off. */
	json_object_object_del(tree, "strict");

	for (size_t i = 0; profile && !caps.strict && i < ARRAY_SIZE(parts); i++)
		if (!strcmp(profile->name, parts[i].profile))
			return read_part(tree, directory, profile, &parts[i], gains_rules, diag);
	return read_version2(tree, directory, profile, diag);
}
