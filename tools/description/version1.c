// SPDX-License-Identifier: GPL-2.0
/*
 * This file reads version 1 of the format, which differs from version 2 in what a profile is.
 *
 * In version 1, a profile without "strict: true" stands for a part of its card: fewer CRTCs,
 * Virtual connectors and only some of the rules. A file's entries refer to those objects, and may
 * add others under names that the whole card has, so they are applied to that same part. The
 * part gains all the rules of the card, unless the file says "strict: false".
 *
 * With "strict: true" it stands for the whole card, and gains all that the profile has now.
 * Either way, it does not gain what would contradict the file.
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

#define DCN3_PIPELINES "pipelines: ['curve:srgb+pq125+bt2020_inv_oetf+gamma22 multiplier matrix "	\
	"curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv lut1d:4096 lut3d:17 "			\
	"curve:srgb+pq125+bt2020_inv_oetf+gamma22 lut1d:4096']"

static const char vkms[] =
	"min_framebuffer: default\n"
	"planes: {all: {pipelines: ['curve:srgb+srgb_inv, matrix, matrix, curve:srgb+srgb_inv']}}\n";

#define AMDGPU_WHOLE "planes: {cursors: {max_downscale: 1, max_upscale: 1}}\n"

/**
 * struct origin - what a profile stands for in version 1
 * @profile: its name
 * @whole: the keys in which it differs from the card, with "strict: true"
 * @heads: how many of the card's CRTCs and monitors it has otherwise
 * @part: the rules that it has then, and the other keys in which it differs from the card
 */
static const struct origin {
	const char *profile, *whole;
	unsigned int heads;
	const char *part;
} origins[] = {
	{ "amdgpu-dcn3", AMDGPU_WHOLE "encoders: {encoder4: {possible_crtcs: [crtc0]}}\n", 1,
	  AMDGPU("  primaries: {" DCN3_PIPELINES "}\n  overlay0: {zpos: 3, " DCN3_PIPELINES "}\n"
		 "  overlay1: {zpos: 4, " DCN3_PIPELINES "}\n") },
	{ "amdgpu-dcn2", AMDGPU_WHOLE, 1, AMDGPU("  overlay0: {zpos: 2}\n") },
	{ "intel-xe3p", "{}", 1, intel },
	{ "komeda-d71", "crtcs: {all: {legacy_gamma: 256}}\n", 2, komeda },
	{ "vkms", "min_framebuffer: default\n", 1, vkms },
};

/* No profile has these keys in version 1. */
static const char *const later_keys[] = {
	"dumb_preferred_depth", "dumb_prefer_shadow", "max_padded_bpp", "async_excludes_modeset",
	"damage_clips", "cursor_can_be_overlay", "real_link", "driver", "size_hints",
	"scaling_modes", "underscan", "subconnector", "content_protection",
	"afbc", "sharpness", "sharpness_takes_scaler", "sharpness_needs_rgb",
};

/* This has a flag for each row of the tables of fields. */
struct rows {
	bool of[VCKMS_KINDS + 1][VCKMS_MAX_FIELDS];
};

/**
 * struct migration - a file that starts from a card, or from a part of it
 * @tree: the file
 * @directory: where its paths start
 * @whole: the file starts from the whole card
 * @card: the objects that it starts from, as the card has them
 * @start: the same objects, as version 1 has them
 * @gained: the fields that they take from the card
 */
struct migration {
	json_object *tree;
	const char *directory;
	bool whole;
	struct compiled *card, *start;
	struct rows gained;
};

static void *field_in(const struct vckms_config *config, enum vckms_kind kind, unsigned int index,
		      const struct vckms_field_spec *field)
{
	return (void *)vckms_config_object(config, kind, index) + field->offset;
}

static struct compiled *make_card(const struct vckms_profile *profile, unsigned int heads)
{
	struct compiled *card = allocated(calloc(1, sizeof(*card)));
	struct vckms_profile copy = *profile;
	char reason[VCKMS_REASON_SIZE];

	if (heads) {
		copy.n_crtcs = heads;
		copy.n_monitors = heads;
		memset(copy.connector_types, 0, sizeof(copy.connector_types));
	}
	vckms_profile_expand(&card->config, &copy, &(struct vckms_profile_options){}, reason);
	vckms_config_name(&card->config, &card->names);
	return card;
}

static void drop_keys(json_object *object, bool all_rules)
{
	for (size_t i = 0; i < ARRAY_SIZE(later_keys); i++) {
		json_object_object_del(object, later_keys[i]);
		json_object_object_del(mapping_at(object, "rules"), later_keys[i]);
	}
	if (all_rules)
		json_object_object_del(object, "rules");
}

static struct compiled *make_start(const struct migration *migration, const char *text,
				   struct diagnostic *diag)
{
	json_object *description = describe_config(&migration->card->config, &migration->card->names);
	json_object *changes = parse_yaml(text, strlen(text), diag);
	struct compiled *compiled;

	drop_keys(description, !migration->whole);
	for_each_kind(kind) {
		json_object_object_foreach(member(description, vckms_kind_words[kind].key), unused,
					   object) {
			(void)unused;
			drop_keys(object, !migration->whole);
		}
	}
	description = apply_tree(description, changes, NULL, diag);
	compiled = description ? compile(description, diag) : NULL;
	json_object_put(description);
	json_object_put(changes);
	return compiled;
}

/* Applies the file to its start with the fields that this has gained. Returns NULL after a mistake. */
static json_object *attempt(const struct migration *migration, struct diagnostic *diag)
{
	struct vckms_config *config = allocated(malloc(sizeof(*config)));
	json_object *description;

	*config = migration->start->config;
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

static struct rows missing_fields(const struct migration *migration)
{
	const struct vckms_config *card = &migration->card->config;
	struct rows missing = {};

	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		for (unsigned int i = 0; i < vckms_config_count(card, kind); i++)
			vckms_for_each_field(field, kind)
				if ((migration->whole || counts_as_rule(field)) &&
				    memcmp(field_in(card, kind, i, field),
					   field_in(&migration->start->config, kind, i, field),
					   field->size))
					missing.of[kind][field - vckms_fields[kind]] = true;
	return missing;
}

/* Leaves out a field that contradicts the file, as exclusive_units does if it drops the scalers. */
static void gain_fields(struct migration *migration)
{
	struct rows missing = missing_fields(migration);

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

static json_object *migrate(struct migration *migration, const struct vckms_profile *profile,
			    const struct origin *origin, bool gains, struct diagnostic *diag)
{
	json_object *description = NULL;

	migration->card = make_card(profile, migration->whole ? 0 : origin->heads);
	migration->start = make_start(migration, migration->whole ? origin->whole : origin->part, diag);
	if (migration->start && gains)
		gain_fields(migration);
	if (migration->start)
		description = attempt(migration, diag);
	free(migration->start);
	free(migration->card);
	return description;
}

json_object *read_version1(json_object *tree, const char *directory,
			   const struct vckms_profile *profile, struct diagnostic *diag)
{
	json_object *strict = member(tree, "strict");
	const char *text = strict ? json_object_get_string(strict) : "false";
	struct vckms_device_caps caps;
	char reason[VCKMS_REASON_SIZE];
	bool gains;

	if (vckms_field_read(find_field(VCKMS_DEVICE, "strict"), &caps, text, strlen(text), reason)) {
		diagnose(diag, line_of(strict), "%s", reason);
		return NULL;
	}
	gains = !strict || caps.strict;
	/* In version 1, the key never switches a rule off. */
	json_object_object_del(tree, "strict");

	for (size_t i = 0; profile && i < ARRAY_SIZE(origins); i++)
		if (!strcmp(profile->name, origins[i].profile))
			return migrate(&(struct migration){ tree, directory, caps.strict }, profile,
				       &origins[i], gains, diag);
	return read_version2(tree, directory, profile, diag);
}
