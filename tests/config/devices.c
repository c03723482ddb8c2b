// SPDX-License-Identifier: GPL-2.0
/* Profiles, and the checks of a whole device. */
#include "common.h"

static struct vckms_config config;

static const struct vckms_config_names names = { {
	[VCKMS_PLANES] = { "p0", "p1", "p2", "p3", "p4" },
	[VCKMS_CRTCS] = { "c0", "c1" },
	[VCKMS_ENCODERS] = { "e0", "e1" },
	[VCKMS_CONNECTORS] = { "k0", "k1" },
} };

static struct vckms_fault fault;

static int expand_with(const char *name, struct vckms_profile_options options)
{
	const struct vckms_profile *profile;

	memset(&config, 0, sizeof(config));
	return vckms_profile_find(&profile, name, strlen(name), reason) ?:
	       vckms_profile_expand(&config, profile, &options, reason) ?:
	       vckms_config_check(&config, &names, &fault, reason);
}

static void expand(const char *name)
{
	check(!expand_with(name, (struct vckms_profile_options){}), "%s: %s", name, reason);
}

/* For each plane, its type and then the number of operations in each pipeline. */
static void check_outline(const char *expected)
{
	char outline[512], *end = outline;

	for (unsigned int i = 0; i < config.n_planes; i++) {
		end += sprintf(end, "%s%c", i ? " " : "", "OPC"[config.planes[i].type]);
		for (unsigned int p = 0; p < config.planes[i].pipelines.count; p++)
			end += sprintf(end, "%s%u", p ? "+" : "", config.planes[i].pipelines.at[p].n_ops);
	}
	check(!strcmp(outline, expected), "expected %s, got %s", expected, outline);
}

static void planes_of_each_profile(void)
{
	static const char *const outlines[][2] = {
		{ "full", "P10+3 O10+3 O10+3 O10+3 C" },
		{ "amdgpu-dcn3", "P9 O9 O9 C P9 C P9 C P9 C P9 C P9 C" },
		{ "amdgpu-dcn2", "P O C P C P C P C P C P C" },
		{ "intel-xe3p", "P4 O3 O3 O O C P4 O3 O3 O O C P3 O3 O3 O O C P3 O3 O3 O O C" },
		{ "intel-gen9", "P O O C P O O C P O C" },
		{ "nvidia-ada", "P11+5+8+2 C O11+5+8+2 P11+5+8+2 C O11+5+8+2 P11+5+8+2 C O11+5+8+2 P11+5+8+2 C O11+5+8+2" },
		{ "vc4-pi4", "P O O O O O O O O O O O O O O O O C P C" },
		{ "rockchip-rk3588", "P P O O O O O O" },
		{ "komeda-d71", "P O O O P O O O" },
		{ "vkms", "P5 O5 O5 O5 O5 O5 O5 O5 O5 C5" },
		{ "next", "P11+3+4 O11+3+4 O11+3+4 O11+3+4 C" },
	};

	check(!vckms_profile_at(ARRAY_SIZE(outlines)), "a profile has no test");
	for (size_t i = 0; i < ARRAY_SIZE(outlines); i++) {
		expand(outlines[i][0]);
		check_outline(outlines[i][1]);
	}
	check_refused(expand_with("amd", (struct vckms_profile_options){}), "komeda-d71, vkms");
}

static void check_formats(const char *name, const u32 *formats)
{
	for (; formats && *formats; formats++)
		for (const u32 *later = formats + 1; *later; later++)
			check(*later != *formats, "%s has %.4s twice", name, (const char *)formats);
}

/* What the KMS code takes on trust. */
static void profiles_are_sound(void)
{
	const struct vckms_profile *profile;

	for (unsigned int i = 0; (profile = vckms_profile_at(i)); i++) {
		const char *name = profile->name;

		check(profile->n_monitors <= VCKMS_PROFILE_MAX_MONITORS, "%s: too many monitors",
		      name);
		check(!profile->planes[ARRAY_SIZE(profile->planes) - 1].count, "%s: no end", name);
		check(profile->writeback.scale.down && profile->writeback.scale.up,
		      "%s: no writeback limits", name);
		check_formats(name, profile->writeback.formats);

		expand(name);
		for (unsigned int p = 0; p < config.n_planes; p++) {
			const struct vckms_plane_caps *caps = &config.planes[p].caps;
			struct vckms_range zpos;

			check(caps->scale.error && caps->scale.down >= 1 << 16 &&
			      caps->scale.down <= VCKMS_MAX_DOWNSCALE << 16 &&
			      caps->scale.up >= 1 && caps->scale.up <= VCKMS_MAX_UPSCALE,
			      "%s: plane %u scales too far", name, p);
			check(caps->blend_modes & BIT(DRM_MODE_BLEND_PREMULTI) &&
			      (!caps->rotations || caps->rotations & DRM_MODE_ROTATE_0) &&
			      (!caps->encodings || caps->encodings & BIT(caps->initial_encoding)),
			      "%s: plane %u does not offer a default", name, p);
			check_formats(name, caps->formats);
			vckms_config_zpos(&config, p, &zpos);
			check(config.planes[p].zpos_property != VCKMS_ZPOS_MUTABLE || zpos.min < zpos.max,
			      "%s: plane %u cannot move", name, p);
			/* The rules of colour add a clamp, a DEGAMMA_LUT and a CTM at most. */
			for (unsigned int n = 0; n < config.planes[p].pipelines.count; n++)
				check(config.planes[p].pipelines.at[n].n_ops + 3 <= VCKMS_MAX_PIPELINE_OPS,
				      "%s: plane %u has too long a pipeline", name, p);
		}
	}
}

static void amdgpu_curves(void)
{
	const struct vckms_op_config *ops = config.planes[0].pipelines.at[0].ops;

	expand("amdgpu-dcn3");
	check(ops[1].choices == 0x55 && ops[4].choices == 0xaa && ops[7].choices == 0x55,
	      "offered %#x, %#x and %#x", ops[1].choices, ops[4].choices, ops[7].choices);
}

static void komeda_units(void)
{
	expand("komeda-d71");
	for (unsigned int i = 0; i < config.n_planes; i++)
		check(config.planes[i].possible_crtcs == 3 && config.planes[i].owner == i / 4 + 1,
		      "plane %u", i);
	check(vckms_config_crtc_plane(&config, 0, DRM_PLANE_TYPE_PRIMARY) == 0 &&
	      vckms_config_crtc_plane(&config, 1, DRM_PLANE_TYPE_PRIMARY) == 4 &&
	      vckms_config_crtc_plane(&config, 1, DRM_PLANE_TYPE_CURSOR) == -1, "wrong owners");
}

static void options(void)
{
	struct vckms_profile_options upstream = {
		VCKMS_WITH, VCKMS_WITHOUT, VCKMS_WITH, VCKMS_WITHOUT,
	};
	struct vckms_profile_options bare = {
		.cursor = VCKMS_WITHOUT, .writeback = VCKMS_WITHOUT,
	};
	struct vckms_profile_options pipelines = { .pipelines = VCKMS_WITH };

	check(!expand_with("vkms", upstream) && config.n_connectors == 2, "%s", reason);
	check_outline("P C");
	check(!expand_with("amdgpu-dcn3", bare) && config.n_connectors == 4, "%s", reason);
	check_outline("P9 O9 O9 P9 P9 P9 P9 P9");
	check(!expand_with("intel-xe3p", upstream) && config.n_connectors == 8, "%s", reason);
	check_refused(expand_with("komeda-d71", upstream), "komeda-d71 has no cursor plane");
	check_refused(expand_with("amdgpu-dcn2", pipelines), "has no plane pipeline");
}

/* A primary on each CRTC, two overlays on both and a cursor on the first. */
static void two_heads(void)
{
	expand("full");
	config.n_crtcs = 2;
	config.n_encoders = 2;
	config.n_connectors = 2;
	config.crtcs[1] = config.crtcs[0];
	config.encoders[1].possible_crtcs = 2;
	config.connectors[1] = config.connectors[0];
	config.connectors[1].possible_encoders = 3;
	config.planes[1].type = DRM_PLANE_TYPE_PRIMARY;
	config.planes[1].possible_crtcs = 2;
	config.planes[2].possible_crtcs = 3;
	config.planes[3].possible_crtcs = 3;
	check(!vckms_config_check(&config, &names, &fault, reason), "%s", reason);
}

#define check_breaks(change, cause) do {					\
	two_heads();								\
	(change);								\
	check_refused(vckms_config_check(&config, &names, &fault, reason), cause);	\
} while (0)

static void invalid_devices(void)
{
	check_breaks(config.n_planes = 0, "from 1 to 32 planes, not 0");
	check_breaks(config.n_crtcs = 33, "from 1 to 32 CRTCs, not 33");
	check_breaks(config.n_encoders = 0, "encoders, not 0");
	check_breaks(config.n_connectors = 0, "connectors, not 0");
	check_breaks(config.planes[2].possible_crtcs = 0, "plane 'p2' has no possible CRTC");
	check_breaks(config.planes[2].possible_crtcs = 4, "plane 'p2' has no possible CRTC");
	check_breaks(config.encoders[1].possible_crtcs = 0, "encoder 'e1' has no possible CRTC");
	check_breaks(config.encoders[1].possible_crtcs = 1, "CRTC 'c1' has no encoder");
	check_breaks(config.connectors[1].possible_encoders = 0, "'k1' has no possible encoder");
	check_breaks(config.planes[1].type = DRM_PLANE_TYPE_OVERLAY, "'c1' has no primary plane");
	check_breaks(config.planes[4].type = DRM_PLANE_TYPE_PRIMARY,
		     "CRTC 'c0' has two primary planes, 'p0' and 'p4'");
	check_breaks(config.planes[3] = config.planes[4], "two cursor planes, 'p3' and 'p4'");
	check_breaks(config.planes[0].possible_crtcs = 3, "plane 'p0' has 2 CRTCs");
	check_breaks(config.planes[4].possible_crtcs = 3, "plane 'p4' has 2 CRTCs");
}

static void writeback_counts_toward_core_limits(void)
{
	const struct vckms_writeback_caps *caps = &vckms_profile_at(0)->writeback;

	two_heads();
	for (unsigned int i = 2; i < VCKMS_MAX_OBJECTS; i++) {
		config.encoders[i] = config.encoders[0];
		config.connectors[i] = config.connectors[0];
	}
	config.n_encoders = 31;
	check_refused(vckms_config_add_writeback(&config, 3, caps, reason), "adds 2 to the 31 encoders");
	config.n_encoders = 30;
	config.n_connectors = 31;
	check_refused(vckms_config_add_writeback(&config, 3, caps, reason), "the 31 connectors");
	config.n_connectors = 30;
	check(!vckms_config_add_writeback(&config, 3, caps, reason) &&
	      !vckms_config_check(&config, &names, &fault, reason), "%s", reason);
	check(config.n_encoders == 32 && vckms_config_clones(&config, 31) == U32_MAX, "wrong clones");
}

static void colorop_limit(void)
{
	expand("full");
	config.planes[1].pipelines.count = VCKMS_MAX_PIPELINES;
	for (unsigned int i = 0; i < VCKMS_MAX_PIPELINES; i++)
		config.planes[1].pipelines.at[i].n_ops = 10;
	/* The others have 39, so that makes 999. */
	while (config.n_planes < 16)
		config.planes[config.n_planes++] = config.planes[1];
	config.crtcs[0].pipelines = config.planes[0].pipelines;
	config.crtcs[0].pipelines.at[1].n_ops = 15;
	check(!vckms_config_check(&config, &names, &fault, reason), "%s", reason);
	config.crtcs[0].pipelines.at[1].n_ops = 16;
	check_refused(vckms_config_check(&config, &names, &fault, reason), "1025 operations");
	check(fault.kind == VCKMS_CRTCS, "a plane is blamed");
}

static void device_names(void)
{
	static const char *const good[] = { "a", "my-vkms", "GPU_1", "client-a", "powerful" };
	static const char *const odd[] = { "", "0", "a b", "a\n", "a.0", "a!b", "caf\xc3\xa9" };
	static const char *const taken[] = { "power", "uevent", "module", "client-7" };
	char name[VCKMS_MAX_NAME + 2] = {};

	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		check(!vckms_config_check_name(good[i], reason), "%s: %s", good[i], reason);
	for (size_t i = 0; i < ARRAY_SIZE(odd); i++)
		check_refused(vckms_config_check_name(odd[i], reason), "starts with a letter");
	for (size_t i = 0; i < ARRAY_SIZE(taken); i++)
		check_refused(vckms_config_check_name(taken[i], reason), "is taken");

	check(!vckms_config_check_name(memset(name, 'a', VCKMS_MAX_NAME), reason), "%s", reason);
	check_refused(vckms_config_check_name(strcat(name, "a"), reason), "at most 63");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(planes_of_each_profile),
		TEST(profiles_are_sound),
		TEST(amdgpu_curves),
		TEST(komeda_units),
		TEST(options),
		TEST(invalid_devices),
		TEST(writeback_counts_toward_core_limits),
		TEST(colorop_limit),
		TEST(device_names),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
