// SPDX-License-Identifier: GPL-2.0
/* Description files, and through them the driver's table of settings and its checks. */
#include "common.h"
#include "description/internal.h"

#define FOUR "curve matrix multiplier lut1d:2 "

static struct diagnostic diag;

/* The tool leaves its memory to the exit. */
int __lsan_is_turned_off(void)
{
	return 1;
}

static char *slurp(const char *path)
{
	int status;

	return strdup(run_on("-", 1, format("cat %s", path), &status));
}

static struct compiled *try_text(const char *text)
{
	json_object *description = description_read(text, strlen(text), "tests/config", &diag);
	struct compiled *compiled = description ? compile(description, &diag) : NULL;

	return compiled && check_compiled(compiled, &diag) ? compiled : NULL;
}

static struct compiled *good(const char *text)
{
	struct compiled *compiled = try_text(text);

	check(compiled, "line %u: %s\n%s", diag.line, diag.text, text);
	return compiled;
}

static char *printed(json_object *description)
{
	size_t size;
	char *text;
	FILE *file = open_memstream(&text, &size);

	description_print(description, file);
	fclose(file);
	return text;
}

static void profiles_round_trip(void)
{
	const struct vckms_profile *profile;
	static struct vckms_config config;

	for (unsigned int i = 0; (profile = vckms_profile_at(i)); i++) {
		const char *text = printed(description_of_profile(profile->name));

		memset(&config, 0, sizeof(config));
		check(!vckms_profile_expand(&config, profile, &(struct vckms_profile_options){}, reason),
		      "%s", reason);
		check(!memcmp(&good(text)->config, &config, sizeof(config)), "%s differs",
		      profile->name);
	}
}

static void version_1(void)
{
	struct compiled *compiled = good(slurp("tests/config/seeds/description/version1.yaml"));
	const struct vckms_config *c = &compiled->config;
	const char *text = printed(describe_config(c, &compiled->names));

	check(c->device.cursor_size.height == 64 && c->device.rules.buffer.pitch_alignment == 64 &&
	      c->crtcs[1].legacy_gamma_size == 512 && c->crtcs[0].ctm && !c->crtcs[1].ctm, "CRTCs");
	check(vckms_config_crtc_plane(c, 0, DRM_PLANE_TYPE_PRIMARY) == 1 &&
	      c->planes[1].caps.formats[2] == DRM_FORMAT_NV12 &&
	      c->planes[1].caps.scale.down == 0x28000 &&
	      c->planes[1].caps.color.max_factor == 511ULL << 25 &&
	      c->planes[1].pipelines.at[0].ops[1].mandatory && !c->planes[0].caps.blend_modes &&
	      !c->planes[2].caps.rotations && c->planes[3].zpos_range.max == 255, "planes");
	check(vckms_config_clones(c, 1) == 3 && vckms_config_clones(c, 2) == 4 &&
	      vckms_is_writeback(&c->connectors[1]) && c->connectors[0].signal.initial_bpc == 10 &&
	      c->connectors[0].monitor.modes[1].flags == DRM_MODE_FLAG_INTERLACE &&
	      c->connectors[2].monitor.status == connector_status_disconnected, "outputs");
	compiled = good(text);
	check(!strcmp(text, printed(describe_config(&compiled->config, &compiled->names))), "%s", text);
}

static const char *const real_profiles[] = {
	"amdgpu-dcn3", "amdgpu-dcn2", "intel-xe3p", "komeda-d71", "vkms",
};

static char *described(const struct compiled *compiled)
{
	return printed(describe_config(&compiled->config, &compiled->names));
}

/* The files are what release 0.2.0 describes, for each profile without strict and one with it. */
static void version_1_as_described(void)
{
	const char *stored = slurp("tests/config/version1/amdgpu-dcn3-strict.yaml");

	check(!strcmp(strstr(described(good(stored)), "\ncursor_size"), strstr(stored, "\ncursor_size")),
	      "the strict amdgpu-dcn3 has become:\n%s", described(good(stored)));
	for (size_t i = 0; i < ARRAY_SIZE(real_profiles); i++) {
		const char *now = described(good(format("version: 1\nprofile: %s\nstrict: false",
							real_profiles[i])));

		stored = slurp(format("tests/config/version1/%s.yaml", real_profiles[i]));
		check(!strcmp(strchr(strstr(now, "\nversion") + 1, '\n'),
			      strchr(strstr(stored, "\nversion") + 1, '\n')),
		      "%s has become:\n%s", real_profiles[i], now);
		check(!strcmp(described(good(stored)), now), "the file of %s", real_profiles[i]);
		check(!strcmp(described(good(format("version: 1\nprofile: %s\nstrict: true",
						    real_profiles[i]))),
			      described(good(format("version: 2\nprofile: %s", real_profiles[i])))),
		      "the strict %s is not the card", real_profiles[i]);
	}
}

static void pipelines_keep_their_names(void)
{
	const char *text = described(good("version: 2\nprofile: full\ncrtcs: {crtc0: {pipelines: ['-My (A/B) =\tmatrix']}}"));

	check(!strcmp(good(text)->config.crtcs[0].pipelines.at[0].name, "-My (A/B)"), "%s", text);
}

static void version_1_gains_rules(void)
{
	const struct vckms_config *c =
		&good("version: 1\nprofile: amdgpu-dcn3\ncrtcs: {crtc1: {gamma_lut: 256}}\n"
		      "planes: {primary1: {type: primary, possible_crtcs: [crtc1], zpos_property: immutable},\n"
		      "         overlay1: {rules: {min_visible: 2x2}}}\n"
		      "encoders: {encoder2: {possible_crtcs: [crtc1]}}\n"
		      "connectors: {monitor1: {possible_encoders: [encoder2]}}")->config;

	check(c->n_crtcs == 2 && c->n_planes == 5 && c->n_encoders == 3 && c->n_connectors == 3 &&
	      c->connectors[0].type == DRM_MODE_CONNECTOR_VIRTUAL, "it has other objects");
	check(!c->crtcs[1].ctm && !c->crtcs[1].needs_primary && !c->planes[4].pipelines.count &&
	      c->connectors[2].monitor.status == connector_status_connected,
	      "its own objects have become the card's");
	check(c->device.strict && c->device.rules.buffer.pitch_alignment == 256 &&
	      c->crtcs[0].color.degamma_before_blending &&
	      c->planes[1].caps.rules.min_visible.width == 24 &&
	      c->planes[2].caps.rules.min_visible.width == 2 && c->planes[3].caps.scale.up == 16,
	      "it has other rules");

	c = &good("version: 1\nprofile: intel-xe3p")->config;
	check(c->planes[0].caps.scale.down == (3 << 16) - 1, "Intel shrinks by 3");

	c = &good("version: 1\nprofile: komeda-d71\ncrtcs: {all: {rules: none}}\n"
		  "planes: {overlays: {owner: none}}")->config;
	check(!c->device.rules.exclusive_units && c->device.rules.buffer.pitch_alignment == 16 &&
	      c->planes[0].caps.rules.no_overhang, "a rule that does not fit took others with it");
}

static void version_1_keeps_its_own_rules(void)
{
	for (int i = 0; i < 2; i++) {
		const struct vckms_device_caps *device =
			&good(format("%s\nstrict: false\nrules: {pipes: 3}\n", i ?
				     "version: 1\nprofile: amdgpu-dcn2" :
				     slurp("tests/config/version1/vkms.yaml")))->config.device;

		check(device->strict && device->rules.pipes == 3, "case %d", i);
	}
}

/* Release 0.2.0 takes each change, and most contradict something that the card has. */
static void version_1_always_opens(void)
{
	static const char *const cases[][2] = {
		{ "amdgpu-dcn2", "planes: {primary0: {pipelines: [" FOUR FOUR FOUR FOUR "]}}" },
		{ "amdgpu-dcn3", "crtcs: {crtc0: {rules: {scaler_min_source: 8000x1}}}" },
		{ "amdgpu-dcn3", "connectors: {monitor0: {max_bpc: 8-10, colorspaces: [SMPTE_170M_YCC]}}" },
		{ "amdgpu-dcn3", "planes: {overlays: {zpos_range: 0-5}}" },
		{ "amdgpu-dcn3", "strict: true\nplanes: {cursors: {rotations: [rotate-0, rotate-180]}}" },
		{ "amdgpu-dcn3", "strict: true\nencoders: {mine: {possible_crtcs: [crtc1]}}\n"
				 "connectors: {writeback1: {type: Writeback, possible_encoders: [mine]}}" },
		{ "vkms", "strict: true\nmax_framebuffer: 8x8" },
		{ "intel-xe3p", "connectors: {monitor0: {type: DP}}" },
		{ "intel-xe3p", "crtcs: {crtc0: {rules: {scalers: none, scaler_max_source: 4x4}}}" },
		{ "komeda-d71", "crtcs: {crtc0: {rules: {needs_primary: true}}}" },
		{ "komeda-d71", "max_framebuffer: 32x32\nplanes: {all: {rules: {max_source: 2x2}}}" },
		{ "komeda-d71", "planes: {all: {zpos_property: immutable}}" },
		{ "vkms", "planes: {primary0: {pipelines: [" FOUR FOUR FOUR FOUR "]}}" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		good(format("version: 1\nprofile: %s\n%s\n", cases[i][0], cases[i][1]));
}

static void version_2(void)
{
	struct compiled *compiled = good(slurp("tests/config/seeds/description/version2.yaml"));
	const struct vckms_config *c = &compiled->config;

	check(c->n_crtcs == 5 && !c->crtcs[1].ctm && c->crtcs[1].gamma_size == 4096 &&
	      c->connectors[1].type == DRM_MODE_CONNECTOR_HDMIA && !c->device.strict &&
	      c->device.rules.pipes == 6, "wrong hardware");
	check(!memcmp(&good(described(compiled))->config, c, sizeof(*c)), "it does not round-trip");
}

static void changes_to_a_profile(void)
{
	const struct vckms_config *c =
		&good("version: 1\nprofile: komeda-d71\nplanes: {overlay1: remove, primaries: {alpha: no}}\n"
		      "connectors: {monitors: {edid_file: seeds/edid/sdr.txt}}")->config;

	check(c->n_planes == 7 && c->planes[0].partner == VCKMS_HIDDEN_PARTNER &&
	      c->planes[1].partner == 3 && !c->planes[3].caps.alpha && c->planes[4].caps.alpha &&
	      c->connectors[1].monitor.kind == VCKMS_EDID_CUSTOM, "wrong changes");
}

static void the_example_of_a_dock(void)
{
	struct compiled *compiled = good(slurp("examples/dock.yaml"));
	const struct vckms_connector_config *k = compiled->config.connectors;

	check(compiled->config.n_crtcs == 2 && k[0].type == DRM_MODE_CONNECTOR_eDP &&
	      k[0].monitor.orientation == VCKMS_ORIENTATION_NORMAL &&
	      k[1].monitor.link == VCKMS_LINK_HBR2_4 && !k[1].dock && k[2].dock == 2 &&
	      k[3].dock == 2 && k[3].monitor.kind == VCKMS_EDID_HDR, "wrong connectors");
	check(!memcmp(&good(printed(describe_config(&compiled->config, &compiled->names)))->config,
		      &compiled->config, sizeof(compiled->config)), "it does not round-trip");
}

static void a_dock_for_any_profile(void)
{
	const struct vckms_profile *profile;

	for (unsigned int i = 0; (profile = vckms_profile_at(i)); i++) {
		struct compiled *compiled =
			good(printed(description_with_dock(profile->name, 2, &diag)));
		const struct vckms_config *c = &compiled->config;
		unsigned int last = c->n_connectors - 1;
		const struct vckms_encoder_config *encoder =
			&c->encoders[__ffs(c->connectors[last].possible_encoders)];

		check(!strcmp(compiled->names.of[VCKMS_CONNECTORS][last], "port2") &&
		      !strcmp(compiled->names.of[VCKMS_CONNECTORS][c->connectors[last].dock - 1], "dock") &&
		      c->connectors[last].monitor.kind == VCKMS_EDID_HDR &&
		      encoder->type == DRM_MODE_ENCODER_DPMST &&
		      hweight32(encoder->possible_crtcs) == c->n_crtcs, "%s", profile->name);
	}
	good(printed(description_with_dock("full", 29, &diag)));
	check(!description_with_dock("full", 30, &diag) && strstr(diag.text, "29 ports"),
	      "%s", diag.text);
}

static void check_mistake(const char *text, unsigned int line, const char *cause)
{
	check(!try_text(text), "accepted: %.300s", text);
	check(diag.line == line && strstr(diag.text, cause),
	      "not \"%s\" on line %u, but on %u: %s", cause, line, diag.line, diag.text);
}

#define PLANE(keys)	"planes: {overlay0: {" keys "}}"
#define CRTC(keys)	"crtcs: {crtc0: {" keys "}}"
#define MONITOR(keys)	"connectors: {monitor0: {" keys "}}"
#define WRITEBACK(keys)	"connectors: {writeback0: {" keys "}}"
#define MODE		"400 64 66 68 80 64 66 68 80"

/* Each is line 3 of a file that starts from the profile full. */
static void mistakes(void)
{
	static const char *const cases[][2] = {
		{ "profile: vkms", "already given on line 2" },
		{ "cursor: 1", "it has strict, identity," },
		{ "pipes: 1", "put it under 'rules:'" },
		{ "a: *b", "needs an anchor" },
		{ "a: !!int 1", "no tags" },
		{ "a: [[[[[[[[[1]]]]]]]]]", "8 levels" },
		{ "\ta: 1", "not YAML" },
		{ "# \xe9", "UTF-8" },
		{ "--- {}", "second document" },
		{ "planes: {p: remove}", "no plane 'p' to remove" },
		{ "planes: {none: {}}", "another name" },
		{ "rules: {exclusive_units: true}", "no units" },
		{ "identity: card", "no real driver" },
		{ "driver: i915", "and a version" },
		{ "driver: i915 1.6.65536", "and a version" },
		{ "driver: a-name-of-exactly-32-characters- 1.0.0", "up to 31" },
		{ "rules: {pitch_alignment: 64, dumb_alignment: 96}", "a multiple" },
		{ PLANE("rules: {needs_mode: on}") "\n" CRTC("rules: {overlays_need_primary: on}"), "drop one" },
		{ PLANE("like: p"), "earlier plane" },
		{ PLANE("possible_crtcs: [c]"), "the CRTCs are: crtc0" },
		{ PLANE("formats: [C8]"), "cannot have 'c8'" },
		{ PLANE("formats: []"), "formats that vckms can read" },
		{ PLANE("formats: [R8, R8]"), "R8 twice" },
		{ PLANE("max_downscale: 8.01"), "from 1 to 8" },
		{ PLANE("rotations: [rotate-90]"), "must have rotate-0" },
		{ PLANE("alpha: false, max_alpha: 255"), "so it needs alpha" },
		{ PLANE("color_ranges: [full]"), "initial_range among those" },
		{ PLANE("blend_modes: none"), "formats with alpha" },
		{ PLANE("encodings: [bt709]"), "initial_encoding among" },
		{ PLANE("max_upscale: 1, max_downscale: 1"), "cannot scale" },
		{ PLANE("zpos_property: none"), "all planes or to none" },
		{ PLANE("zpos_range: 2-9"), "must lie in its zpos_range" },
		{ PLANE("owner: crtc0"), "only if the CRTCs have scalers" },
		{ PLANE("rules: {partner: overlay0}"), "another plane" },
		{ PLANE("rules: {cursor_square: true}"), "type must be cursor" },
		{ PLANE("rules: {min_source: 9x9, max_source: 0x8}"), "must fit" },
		{ "planes: {cursor0: {rules: {cursor_widths: 512}}}\ncursor_size: 8x8", "8 wide" },
		{ PLANE("rules: {needs_mode: on}") "\n" CRTC("rules: {needs_primary: on}"), "drop one" },
		{ "planes: {other: {like: primary0, possible_crtcs: two}, overlay0: {rules: {needs_mode: on}}}\n"
		  "crtcs: {two: {spare: true, rules: {needs_primary: on}}}", "drop one" },
		{ PLANE("rules: {conversion: always_clamped}, pipelines: " FOUR FOUR FOUR FOUR),
		  "room for 15" },
		{ CRTC("gamma_lut: 1"), "from 2 to 4096" },
		{ CRTC("gamma_lut: 16"), "legacy_gamma of 256" },
		{ CRTC("spare: true"), "cannot be spare" },
		{ CRTC("rules: {vertical_limited_scalers: 1}"), "as scalers, which is 0" },
		{ CRTC("rules: {borrowed_below: true}"), "no unit" },
		{ CRTC("rules: {max_split_width: 9}"), "needs widths" },
		{ CRTC("rules: {scaler_min_output: 9x9, scaler_max_output: 8x8}"), "must fit" },
		{ CRTC("rules: {unique_zpos: on}") "\nplanes: {all: {zpos_property: none}}", "need a zpos" },
		{ "encoders: {encoder0: {possible_clones: [encoder1]}}", "its own possible_clones" },
		{ "encoders: {all: {possible_clones: [encoder0, encoder1]}, encoder1: {possible_clones: []}}",
		  "among those of that encoder" },
		{ MONITOR("colorspaces: [BT601_YCC]"), "not DP or eDP" },
		{ MONITOR("max_bpc: 10-12"), "initial_bpc of 8" },
		{ MONITOR("scaling: always"), "type is Writeback" },
		{ MONITOR("edid_file: nothing"), "tests/config/nothing: No such file" },
		{ MONITOR("edid: none, preferred_mode: 800x600"), "needs an edid" },
		{ MONITOR("modes: [" MODE ", " MODE " driver]"), "list it once" },
		{ MONITOR("modes: [" MODE " vscan=99]"), "2 to 1000 Hz" },
		{ MONITOR("modes: [400 64 60 68 80 64 66 68 80]"), "must not fall" },
		{ MONITOR("link: hdmi-3"), "hdmi-2.0" },
		{ MONITOR("panel_orientation: left"), "left-side-up" },
		{ MONITOR("dock: hub"), "the connectors are: monitor0" },
		{ MONITOR("inject: [dropout, late-flip]"), "a monitor's takes one of" },
		{ MONITOR("inject: [dropout: 5]"), "plain text" },
		{ "inject: [bad-link]", "a device's inject takes one of" },
		{ "inject: [late-flip ms=0]", "from 1 to 30000" },
		{ CRTC("inject: [clear]"), "not a key of the CRTC" },
		{ WRITEBACK("inject: [clear]"), "not Writeback" },
		{ WRITEBACK("formats: [P010]"), "neither half-float" },
		{ WRITEBACK("formats: [YUYV]"), "can write" },
		{ WRITEBACK("max_upscale: 1, max_downscale: 1, scaling: always"), "must be on_request" },
		{ WRITEBACK("possible_encoders: [encoder0, encoder1]"), "exactly one encoder" },
		{ WRITEBACK("possible_encoders: [encoder0]"), "'monitor0' does not have" },
		{ "connectors: {w: {type: Writeback, possible_encoders: e}}\n"
		  "encoders: {e: {like: encoder1}}", "at most one writeback" },
	};
	char *bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x]\n";

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_mistake(format("version: 1\nprofile: full\n%s\n", cases[i][0]), 3, cases[i][1]);
	check_mistake("\nversion: 3", 2, "reads versions 1 to 2");
	check_mistake("version: 1\nprofile: full\nmin_framebuffer: 9x9\nmax_framebuffer: 8x8", 3, "fit");
	check_mistake("version: 1\nprofile: komeda-d71\ncrtcs:\n crtc1:\n  rules:\n   scalers: 0", 6,
		      "all CRTCs or to none");

	for (int i = 1; i < 6; i++)
		bomb = format("%sa%d: &a%d [%s]\n", bomb, i, i,
			      format("*a%1$d,*a%1$d,*a%1$d,*a%1$d,*a%1$d,*a%1$d,*a%1$d,*a%1$d", i - 1));
	check_mistake(bomb, 5, "aliases expanded");
}

static void every_key_is_documented(void)
{
	const char *page = slurp("docs/descriptions.md");

	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		vckms_for_each_field(field, kind)
			check(strstr(page, format("`%s`", field->name)), "%s is missing", field->name);
	for (const char *const *key = monitor_keys; *key; key++)
		check(strstr(page, format("`%s`", *key)), "%s is missing", *key);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(profiles_round_trip),
		TEST(version_1),
		TEST(version_1_as_described),
		TEST(version_1_gains_rules),
		TEST(pipelines_keep_their_names),
		TEST(version_1_keeps_its_own_rules),
		TEST(version_1_always_opens),
		TEST(version_2),
		TEST(changes_to_a_profile),
		TEST(the_example_of_a_dock),
		TEST(a_dock_for_any_profile),
		TEST(mistakes),
		TEST(every_key_is_documented),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
