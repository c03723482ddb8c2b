// SPDX-License-Identifier: GPL-2.0
/* The descriptions that come of the cards of cards.py, and what the reports say of them. */
#include "common.h"

static void check_order(struct result result, const char *key, const char *expected)
{
	const char *names = "";
	json_object_iter pair;

	json_object_object_foreachC(get(result.description, key), pair)
		names = format("%s%s ", names, pair.key);
	check(!strcmp(names, expected), "the %s are '%s'", key, names);
}

static void objects_keep_their_order_and_links(void)
{
	struct result result = cloned(sample("laptop.txt"));

	check_order(result, "connectors", "eDP-1 Writeback-1 HDMI-A-1 ");
	check_order(result, "planes", "plane0 plane1 plane2 plane3 plane4 plane5 plane6 ");
	check_values(result,
		     { "planes/plane0/type", "primary" }, { "planes/plane0/possible_crtcs", "crtc2" },
		     { "planes/plane3/type", "overlay" }, { "planes/plane4/type", "cursor" },
		     { "planes/plane3/possible_crtcs", "crtc0,crtc1,crtc2" },
		     { "encoders/encoder3/type", "DPMST" },
		     { "encoders/encoder2/possible_clones", "encoder2" },
		     { "connectors/Writeback-1/possible_encoders", "encoder1" },
		     { "connectors/Writeback-1/formats", "XRGB2101010" },
		     { "connectors/eDP-1/status", "connected" },
		     { "connectors/HDMI-A-1/status", "disconnected" });
}

static void properties_carry_over(void)
{
	check_values(cloned(sample("laptop.txt")),
		     { "cursor_size", "128x128" }, { "crtcs/crtc1/gamma_lut", "4096" },
		     { "crtcs/crtc1/legacy_gamma", "256" }, { "crtcs/crtc1/ctm", "true" },
		     { "planes/plane0/formats",
		       "XRGB8888,ARGB8888,XBGR8888,RGB565,RGBA8888,XRGB2101010,NV12,P010" },
		     { "planes/plane0/zpos_property", "immutable" }, { "planes/plane4/zpos", "255" },
		     { "planes/plane3/zpos_range", "0-254" }, { "planes/plane3/zpos", "5" },
		     { "planes/plane0/alpha", "" }, { "planes/plane3/alpha", "true" },
		     { "planes/plane3/blend_modes", "premultiplied,coverage,pixel_none" },
		     { "planes/plane0/initial_encoding", "bt709" },
		     { "connectors/eDP-1/max_bpc", "8-16" }, { "connectors/eDP-1/initial_bpc", "16" },
		     { "connectors/eDP-1/physical_size", "344x193" },
		     { "connectors/eDP-1/hdr_metadata", "true" },
		     { "connectors/eDP-1/colorspaces", "BT709_YCC,opRGB,BT2020_RGB,BT2020_YCC" });
	check_values(cloned(sample("desktop.json")),
		     { "planes/plane2/rotations", "rotate-0,rotate-180" },
		     { "planes/plane0/encodings", "bt601,bt709" },
		     { "connectors/DP-1/colorspaces", "opRGB,BT2020_RGB,RGB_WIDE_FIXED" });
	check_values(cloned(sample("panel.txt")),
		     { "min_framebuffer", "240x320" }, { "planes/plane0/blend_modes", "none" },
		     { "planes/plane0/zpos_property", "" }, { "crtcs/crtc0/gamma_lut", "" });
}

static void encodings_and_orientation_carry_over(void)
{
	const char *text = sample("docked.txt");
	struct result result = cloned(text);

	check_values(result,
		     { "connectors/eDP-1/panel_orientation", "right-side-up" },
		     { "connectors/eDP-1/broadcast_rgb", "" }, { "connectors/DP-1/content_type", "" },
		     { "connectors/HDMI-A-1/broadcast_rgb", "true" },
		     { "connectors/HDMI-A-1/content_type", "true" },
		     { "connectors/HDMI-A-1/color_formats", "rgb,ycbcr420" });
	check(!strstr(result.message, "connector 1"), "the report says: %s", result.message);
	check_says(cloned(replaced(text, ", Game}", "}")), "values of content type: Game");
	check_says(cloned(replaced(text, "enum {Automatic, Full, Limited 16:235} = Automatic",
				   "range [0, 1] = 0")), "connectors 1-2: properties: Broadcast RGB");
}

static void ports_join_their_dock(void)
{
	static const char *const dumps[] = { "docked.txt", "docked.json" };

	for (size_t i = 0; i < ARRAY_SIZE(dumps); i++) {
		struct result result = cloned(sample(dumps[i]));

		check_values(result,
			     { "connectors/DP-2/dock", "DP-1" }, { "connectors/DP-3/dock", "DP-1" },
			     { "connectors/DP-1/status", "connected" },
			     { "connectors/DP-3/status", "disconnected" });
		check(!strstr(result.message, "PATH"), "the report says: %s", result.message);
		check_says(result, "connector 2: the link of its dock is the fastest");

		result = cloned(replaced(sample(dumps[i]), "mst:", "mst:9"));
		check_values(result, { "connectors/DP-2/dock", "" },
			     { "connectors/DP-1/status", "disconnected" });
		check_says(result, "connectors 3-4: properties: PATH");
	}
}

static void links_are_real_and_carry_every_mode(void)
{
	struct result result = cloned(sample("desktop.json"));

	check(!strstr(result.message, "unlimited"), "the report says: %s", result.message);
	check_values(result, { "connectors/HDMI-A-1/rules/real_link", "true" },
		     { "connectors/HDMI-A-1/link", "" });

	result = cloned(replaced(sample("desktop.json"), "\"clock\": 148500", "\"clock\": 1188000"));
	check_values(result, { "connectors/HDMI-A-1/rules/hdmi_link", "hdmi-2.1" },
		     { "connectors/HDMI-A-1/rules/max_tmds_clock", "" },
		     { "connectors/HDMI-A-1/rules/max_hdmi_clock", "" },
		     { "connectors/DP-1/rules/dp_link", "dp-hbr2x4" });

	result = cloned(replaced(replaced(sample("laptop.json"), ": 106700", ": 1000000"),
				 "\"type\": 14,", "\"type\": 3,"));
	check_values(result, { "connectors/DVI-D-1/link", "unlimited" });
	check_says(result, "the link has unlimited bandwidth");

	/* Only DisplayPort has time slots, whatever has a PATH. */
	result = cloned(replaced(sample("docked.txt"), "Type: DisplayPort", "Type: VGA"));
	check(!strstr(result.message, "unlimited"), "the report says: %s", result.message);
}

static void the_report_is_grouped(void)
{
	struct result result = cloned(sample("laptop.txt"));

	check_says(result, "dump: a card of amdgpu with 7 planes, 3 CRTCs, 4 encoders and 3 connectors\n");
	check(get(result.description, "sync_objects"), "the clone has no sync objects");
	check_says(result, "\n  planes 0-3: tiled and compressed modifiers: AMD\n");
	check_says(result, "\n  planes 0-2: properties: AMD_PLANE_*\n");
	check_says(result, "\n  plane 3: possible CRTCs that do not exist\n");
	check_says(result, "the EDID, which a dump lacks; 'vckmsctl -d NAME -m eDP-1 edid FILE' loads");
	check_says(result, "\n  planes 0-2, 4-6: properties: pixel blend mode\n");
	check_says(result, "the largest framebuffer: 8192 for 16384\n");
	check_says(cloned(sample("desktop.txt")), "planes 0-1, 3-4: formats that vckms cannot read: C8\n");
	check_says(cloned(sample("board.txt")), "has only tiled: YVU420\n");
}

static void what_does_not_fit_is_changed_and_told(void)
{
	static const char *const notes[] = {
		"planes 31-32: the whole object, since a device has at most 32",
		"connector 1: the whole object, since it has no encoder",
		"plane 2: type is overlay", "GAMMA_LUT_SIZE: 4096 for 262145",
		"the cursor size: 512 for 1024", "stereo modes", "cannot show: 10240x4320@30.30",
		"flags of modes: userdef", "the order of the modes", "the subpixel order",
		"values of rotation: rotate-0", "CRTC 1: the legacy gamma ramp", "the values of: TILE",
		"encoder 1: possible CRTCs are all", "the highest zpos: 32767 for 4294967295",
	};
	struct result result = cloned(sample("oddity.txt"));

	for (size_t i = 0; i < ARRAY_SIZE(notes); i++)
		check_says(result, notes[i]);
	check_values(result,
		     { "planes/plane0/owner", "crtc1" }, { "planes/plane1/type", "primary" },
		     { "planes/plane2/formats", "XRGB8888" }, { "planes/plane33/type", "cursor" },
		     { "planes/plane0/zpos", "0" }, { "connectors/VGA-1/max_bpc", "6-16" },
		     { "encoders/encoder1/possible_clones", "encoder1" });
}

static void standard_properties_keep_their_values(void)
{
	struct result result = cloned(sample("vendor.txt"));

	check_values(result,
		     { "planes/plane1/max_alpha", "255" }, { "planes/plane0/zpos_range", "" },
		     { "planes/plane1/blend_modes", "coverage,pixel_none" },
		     { "planes/plane1/color_ranges", "full" }, { "planes/plane1/initial_range", "full" },
		     { "planes/plane1/zpos_range", "0-7" }, { "planes/plane1/zpos", "1" },
		     { "connectors/DP-1/colorspaces", "SMPTE_170M_YCC" }, { "cursor_hotspot", "" });
	check(!strstr(result.message, "Changed:"), "the report says: %s", result.message);
	check_value(cloned(sample("virtual.txt")), "cursor_hotspot", "true");
}

#define INERT "planes/plane0/inert_properties/"

static void other_properties_are_inert(void)
{
	const char *text = sample("vendor.txt");
	struct result result = cloned(text);

	check_values(result,
		     { INERT "FEATURE/value", "5" }, { INERT "FEATURE/flags", "immutable" },
		     { INERT "HUE/min", "-30" }, { INERT "HUE/value", "-2" },
		     { INERT "EOTF/values/PQ", "2" }, { INERT "EOTF/value", "0" },
		     { INERT "MODES", "" }, { INERT "SHARE", "" }, { INERT "zpos", "" },
		     { "crtcs/crtc0/inert_properties/CUBIC_LUT/type", "blob" },
		     { "connectors/HDMI-A-1/inert_properties/left margin/value", "5" });
	check_says(result, "Left out:\n  plane 0: properties: MODES, SHARE\n");
	check_says(result, "without any effect:\n  plane 0: properties: FEATURE, HUE, EOTF\n");
	check_says(result, "which count from 0 in: FEATURE, EOTF\n");
	check_value(cloned(replaced(text, "\"HUE\":", "\"HUE\" (atomic):")), INERT "HUE/flags", "atomic");
	check_value(cloned(replaced(text, "HLG", "PQ")), INERT "EOTF", "");

	/* gamescope does not look up the numbers that a tree hides. */
	check_value(cloned(sample("laptop.txt")), INERT "AMD_PLANE_SHAPER_TF/values/Identity", "4");
}

static void too_many_planes_cost_overlays_evenly(void)
{
	struct result result = cloned(sample("crowded.json"));

	check_says(result, "planes 16-19, 32-51: the whole object");
	check_values(result, { "planes/plane3/type", "primary" }, { "planes/plane55/type", "cursor" },
		     { "planes/plane15/type", "overlay" }, { "planes/plane16", "" });
}

static void json_keeps_its_timings(void)
{
	struct result result = cloned(sample("laptop.json"));

	check_value(result, "connectors/eDP-1/modes",
		    "106700 1280 1288 1296 1440 800 802 804 823 phsync nvsync preferred driver,71000 1280 1288 1296 1440 800 802 804 823 phsync nvsync driver");
	check(!strstr(result.message, "made up"), "the report says: %s", result.message);
	check_says(cloned(sample("panel.json")), "run at 60 Hz: 240x320@0.01");
}

/* The size and rate of a description's mode, by drm_info's arithmetic. */
static const char *as_shown(json_object *mode, long long *clock)
{
	const char *text = json_object_get_string(mode);
	long long width, height, htotal, vtotal, rate;

	check(sscanf(text, "%lld %lld %*d %*d %lld %lld %*d %*d %lld", clock, &width, &htotal,
		     &height, &vtotal) == 5, "cannot read the mode '%s'", text);
	rate = (*clock * 1000000 / htotal + vtotal / 2) / vtotal;
	rate = rate * (strstr(text, "interlace") ? 2 : 1) / (strstr(text, "dblscan") ? 2 : 1);
	return format("%lldx%lld@%.2f", width, height, rate / 1000.0);
}

static json_object *modes_of(struct result result, const char *connector)
{
	return get(get(get(result.description, "connectors"), connector), "modes");
}

static void made_up_timings_show_the_same_rate(void)
{
	static const char *const sizes[] = { "32x32", "128x64", "720x480", "1366x768", "8192x8192" };
	static const char *const flags[] = { "", "interlace", "dblscan" };
	const char *text = replaced(replaced(sample("panel.txt"), "[240, 240]", "[1, 8192]"),
				    "[320, 320]", "[1, 8192]");
	long long clock;

	for (unsigned int centihertz = 200, i = 0; centihertz <= 100000; centihertz += 7 + centihertz / 9) {
		char *mode = format("%s@%u.%02u", sizes[i % 5], centihertz / 100, centihertz % 100);
		char *line = format("%s %s", mode, flags[i++ % 3]);
		json_object *modes = modes_of(cloned(replaced(text, "240x320@0.01", line)), "Unknown-1");

		check(element(modes, 0), "%s is left out", line);
		check(!strcmp(as_shown(element(modes, 0), &clock), mode), "%s shows as %s", line,
		      as_shown(element(modes, 0), &clock));
	}
}

/* The core merges equal modes, and puts the faster clock first among those of a size and rate. */
static void made_up_timings_keep_modes_apart_and_in_order(void)
{
	static const char *const shown[] = {
		"1280x720@60.00", "1920x1080@60.00", "1920x1080@60.00", "1920x1080@59.94",
		"1920x1080@60.00", "1920x1080@60.00", "1440x900@59.89", "1440x900@59.90", "640x480@59.94",
	};
	struct result result = cloned(sample("desktop.txt"));
	json_object *modes = modes_of(result, "HDMI-A-1");
	long long clocks[ARRAY_SIZE(shown)];

	for (size_t i = 0; i < ARRAY_SIZE(shown); i++) {
		check(element(modes, i), "mode %zu is left out", i);
		check(!strcmp(as_shown(element(modes, i), &clocks[i]), shown[i]), "mode %zu differs", i);
		if (i && atoi(shown[i]) == atoi(shown[i - 1]))
			check(clocks[i] <= clocks[i - 1], "mode %zu would move up", i);
	}
	check(!json_object_equal(element(modes, 1), element(modes, 4)), "two modes are equal");
	check_says(result, "connector 1: the timings of the modes are made up");
}

static void rules_come_from_the_drivers_profile(void)
{
	const char *laptop = sample("laptop.txt");
	struct result result = cloned(laptop);

	check_says(result, "those of the profile amdgpu-dcn3");
	check_values(result,
		     { "rules/pitch_alignment", "256" }, { "rules/pipes", "3" },
		     { "crtcs/crtc2/rules/needs_primary", "true" }, { "planes/plane0/max_upscale", "16" },
		     { "planes/plane3/rules/unusable_formats", "RGBA8888" },
		     { "planes/plane4/rules/cursor_widths", "64,128" });
	check_says(cloned(replaced(replaced(laptop, "401b03)", "401b01)"), "WRITEBACK_FB", "X")),
		   "profile amdgpu-dcn2");

	check_values(cloned(sample("board.txt")),
		     { "planes/plane4/owner", "crtc1" }, { "planes/plane3/rules/partner", "plane5" },
		     { "planes/plane4/rules/partner", "hidden" }, { "crtcs/crtc1/rules/scalers", "2" },
		     { "connectors/Writeback-1/scaling", "always" });

	result = cloned(sample("panel.txt"));
	check_says(result, "no profile has this card's rules");
	check_values(result, { "rules", "" }, { "planes/plane0/max_downscale", "8" });
}

static void the_profile_fits_the_device(void)
{
	const char *intel = sample("desktop.txt"), *pi = sample("crowded.txt");
	const char *board = replaced(sample("board.txt"), "komeda", "rockchip");

	check_says(cloned(intel), "the profile intel-gen9");
	check_values(cloned(intel), { "planes/plane0/rules/max_source", "5120x4096" },
		     { "connectors/HDMI-A-1/rules/max_tmds_clock", "300" });
	check_value(cloned(sample("recent.txt")), "planes/plane0/rules/max_source", "6144x4320");
	check_value(cloned(replaced(sample("recent.txt"), "Driver: xe", "Driver: i915")),
		    "planes/plane0/rules/max_source", "5120x4320");

	check_values(cloned(pi), { "rules/memory_bandwidth", "1536" }, { "rules/line_memory", "" },
		     { "planes/plane55/rules/cursor_any_size", "true" });
	check_value(cloned(sample("crowded.modetest")), "rules/memory_bandwidth", "1536");
	check_values(cloned(replaced(pi, "2048]", "7680]")), { "rules/memory_bandwidth", "" },
		     { "rules/line_memory", "61440" });

	check_values(cloned(board), { "crtcs/crtc1/rules/max_planes", "3" },
		     { "planes/plane0/rules/even_source", "ycbcr_x,shrunk_width" });
	check_value(cloned(replaced(board, "\"zpos\"", "\"ZPOS\"")), "rules", "");

	check_values(cloned(replaced(sample("laptop.txt"), "Driver: amdgpu", "Driver: nvidia-drm")),
		     { "rules/no_vblank", "true" }, { "planes/plane4/rules/misses", "before_blending" });
	check_value(cloned(replaced(sample("panel.txt"), "tinylcd", "gud")), "rules/no_vblank", "true");
}

static void the_driver_is_kept(void)
{
	const char *tables = strstr(sample("desktop.modetest"), "Encoders:");

	check_value(cloned(sample("laptop.json")), "driver", "amdgpu 1.2.0");
	check_value(cloned(sample("desktop-1.0.txt")), "driver", "i915 1.2.0");
	check_value(cloned(sample("desktop.modetest")), "driver", "i915 1.2.0");
	check_value(cloned(format("modetest -M i915\n%s", tables)), "driver", "i915 1.6.0");
	check_value(cloned(tables), "driver", "");
	check_value(cloned(replaced(sample("panel.txt"), "tinylcd", "tiny/lcd")), "driver", "");
}

static void the_other_standard_properties_take_effect(void)
{
	static const char *const dumps[] = { "desktop.txt", "desktop.json", "desktop.modetest" };

	for (size_t i = 0; i < ARRAY_SIZE(dumps); i++)
		check_values(cloned(sample(dumps[i])),
			     { "planes/plane2/size_hints", "64,256" },
			     { "connectors/DP-1/scaling_modes", "full,center,full_aspect" },
			     { "connectors/DP-1/subconnector", "Native" },
			     { "connectors/DP-1/content_protection", "hdcp2" },
			     { "connectors/DP-1/inert_properties", "" });
	check_value(cloned(sample("desktop-1.0.txt")), "planes/plane2/size_hints", "64,128,256");
	check_value(cloned(sample("laptop.txt")), "connectors/eDP-1/underscan", "true");
	check_value(cloned(sample("vendor.txt")), "connectors/HDMI-A-1/non_desktop", "true");
}

static void afbc_is_kept_only_whole(void)
{
	static const char *const dumps[] = { "compressed.txt", "compressed.json", "compressed.modetest" };

	for (size_t i = 0; i < ARRAY_SIZE(dumps); i++) {
		struct result result = cloned(sample(dumps[i]));

		check_values(result,
			     { "planes/plane0/afbc", "d71_rich" }, { "planes/plane1/afbc", "d71_simple" },
			     { "planes/plane0/formats", "XRGB8888,ABGR8888" }, { "planes/plane2/afbc", "" },
			     { "crtcs/crtc0/sharpness", "true" });
		check_says(result, "Left out:\n  plane 2: tiled and compressed modifiers: ARM\nNot known");
	}
}

static void no_rule_contradicts_the_card(void)
{
	check_values(cloned(sample("recent.txt")),
		     { "crtcs/crtc0/rules/progressive", "true" }, { "crtcs/crtc0/rules/luma_planes", "2" },
		     { "crtcs/crtc0/rules/grey_rising_degamma", "true" },
		     { "crtcs/crtc0/rules/vertical_limited_scalers", "1" },
		     { "planes/plane2/rules/holds_luma", "" }, { "planes/plane3/rules/holds_luma", "true" },
		     { "rules/one_monitor_per_crtc", "true" });
	check_values(cloned(sample("desktop.txt")),
		     { "crtcs/crtc0/rules/progressive", "" }, { "crtcs/crtc0/rules/luma_planes", "" },
		     { "crtcs/crtc0/rules/grey_rising_degamma", "" },
		     { "crtcs/crtc0/rules/vertical_limited_scalers", "" },
		     { "crtcs/crtc0/rules/scalers", "2" });
	check_value(cloned(replaced(replaced(sample("desktop.txt"), "Clones: {0}", "Clones: {0, 2}"),
				    "Clones: {2}", "Clones: {0, 2}")), "rules/one_monitor_per_crtc", "");
	check_value(cloned(replaced(sample("laptop.txt"), "= 128", "= 96")),
		    "planes/plane4/rules/cursor_widths", "");
	check_says(cloned(replaced(sample("desktop.txt"), "pixel blend mode", "other")), "no profile has");
}

static void pipelines_are_read(void)
{
	struct result result = cloned(sample("recent.txt"));

	check_values(result,
		     { "planes/plane0/pipelines",
		       "fixed_matrix:bt709_limited curve:srgb+pq125 lut1d:128 matrix! lut3d:17" },
		     { "planes/plane1/pipelines", "" }, { "planes/plane0/zpos", "0" },
		     { "planes/plane0/encodings", "bt601,bt709,bt2020" },
		     { "planes/plane4/encodings", "" });
	check_says(cloned(replaced(sample("recent.txt"), "Fixed Matrix", "Tone Mapper")),
		   "plane 0: colorops that vckms lacks: Tone Mapper");
	check_says(result, "values of FIXED_MATRIX_TYPE: RGB709 to RGB2020");
	check_says(result, "values of CURVE_1D_TYPE: HLG EOTF");
	check(!strstr(result.message, "--pipelines"), "the report says: %s", result.message);

	result = cloned(replaced(sample("panel.txt"), "ATOMIC supported",
				 "ATOMIC supported\n├───DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE not supported"));
	check(!strcasestr(result.message, "pipeline"), "the report says: %s", result.message);
}

static void pipelines_are_borrowed(void)
{
	const char *text = sample("desktop.txt");
	struct result result = try_clone(text, NULL, "intel-xe3p");

	check_says(cloned(text), "this dump does not ask for them; --pipelines PROFILE");
	check_values(result,
		     { "planes/plane3/pipelines", "lut1d:128 matrix lut3d:17 lut1d:32" },
		     { "planes/plane4/pipelines", "lut1d:128 matrix lut1d:32" },
		     { "planes/plane5/pipelines", "" });
	check_says(result, "planes 0-1, 3-4: the colour pipelines of the profile intel-xe3p");
	check_refused(try_clone(text, NULL, "voodoo"), "profile voodoo: 'vckmsctl profiles' has no such");
	check_refused(try_clone(text, NULL, "amdgpu-dcn2"), "it has none");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(objects_keep_their_order_and_links), TEST(properties_carry_over),
		TEST(encodings_and_orientation_carry_over), TEST(ports_join_their_dock),
		TEST(links_are_real_and_carry_every_mode),
		TEST(the_report_is_grouped), TEST(what_does_not_fit_is_changed_and_told),
		TEST(standard_properties_keep_their_values), TEST(other_properties_are_inert),
		TEST(too_many_planes_cost_overlays_evenly),
		TEST(json_keeps_its_timings), TEST(made_up_timings_show_the_same_rate),
		TEST(made_up_timings_keep_modes_apart_and_in_order),
		TEST(rules_come_from_the_drivers_profile), TEST(no_rule_contradicts_the_card),
		TEST(the_profile_fits_the_device), TEST(the_driver_is_kept),
		TEST(the_other_standard_properties_take_effect), TEST(afbc_is_kept_only_whole),
		TEST(pipelines_are_read), TEST(pipelines_are_borrowed),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
