// SPDX-License-Identifier: GPL-2.0
/* The readers: a dump gives the same clone however it was posted, or a cause with its line. */

#include "common.h"

static const char *const both_forms[] = { "recent.txt", "recent.json" };

static char *redrawn(const char *text, const char *branch, const char *last, const char *line)
{
	return replaced(replaced(replaced(text, "├───", branch), "└───", last), "│   ", line);
}

static void tree_and_json_agree(void)
{
	static const char *const names[] = {
		"laptop", "desktop", "recent", "board", "panel", "oddity", "docked", "vendor",
		"virtual",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct result results[] = {
			cloned(sample(format("%s.txt", names[i]))),
			cloned(sample(format("%s.json", names[i]))),
		};
		json_object_iter pair;

		test_context("%s", names[i]);
		for (int form = 0; form < 2; form++)
			json_object_object_foreachC(get(results[form].description, "connectors"), pair)
				json_object_object_del(pair.val, "modes");
		check(!strcmp(text_of(results[0]), text_of(results[1])), "the tree gives %s\nand JSON %s",
		      text_of(results[0]), text_of(results[1]));
	}
}

static void version_1_is_read(void)
{
	struct result old = cloned(sample("desktop-1.0.txt"));
	struct result new = cloned(replaced(sample("desktop.txt"), "344x193", "0x0"));

	check_value(old, "planes/plane0", value_at(new, "planes/plane0"));
	check_value(old, "crtcs", value_at(new, "crtcs"));
	check_value(old, "connectors/HDMI-A-1", value_at(new, "connectors/HDMI-A-1"));
	check_says(old, "cannot read: C8");
}

static void surroundings_do_not_matter(void)
{
	static const char *const prefixes[] = {
		"> > ", "[%5u.000123] ", "Jan 07 18:09:%u host sh[412]: ", "2026-01-07T18:09:01.%uZ ",
		"    ", "me@host \"a tag\" #%u | ",
	};

	for (size_t form = 0; form < ARRAY_SIZE(both_forms); form++) {
		const char *text = sample(both_forms[form]);
		struct result expected = cloned(text);

		for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
			test_context("%s behind '%s'", both_forms[form], prefixes[i]);
			check_same(logged(text, prefixes[i]), expected);
		}
		test_context("%s in a report", both_forms[form]);
		check_same(format("Driver: mesa 25.1 {sic}\n```console\n$ drm_info\n%s```\nPlanes\n\"a\":\n",
				  text), expected);
		check_same(replaced(text, "\n", "\r\n"), expected);
		check_same(replaced(text, "\n", "\n\n"), expected);
		check_same(replaced(text, "\n", "\033[0m\033[K\n\033[1;38;5;34m"), expected);
		check_same(replaced(text, "\"", "&quot;"), expected);
		check_same(replaced(text, " ", "\u00a0"), expected);
		check_same(format("\ufeff%s", text), expected);
	}
}

static void tree_characters_do_not_matter(void)
{
	static const char *const drawings[][3] = {
		{ "|-- ", "`-- ", "|   " }, { "????", "????", "?   " }, { "", "", "" },
		{ "├───", "└───", "│ " }, { "\ufffd\ufffd", "\ufffd\ufffd", "\ufffd " },
		{ "â”œâ”€â”€â”€", "â””â”€â”€â”€", "â”‚   " }, { "Γö£ΓöÇΓöÇΓöÇ", "ΓööΓöÇΓöÇΓöÇ", "Γöé   " },
	};
	static const char *const times[] = { "x", "Ã—", "??", " x ", "&times;", "&#215;", "&#xD7;" };
	const char *text = sample("recent.txt");
	struct result expected = cloned(text);

	for (size_t i = 0; i < ARRAY_SIZE(drawings); i++) {
		const char *damaged = redrawn(text, drawings[i][0], drawings[i][1], drawings[i][2]);

		test_context("branches as '%s'", drawings[i][0]);
		check_same(damaged, expected);
		check_same(logged(damaged, "[%u.5] "), expected);
	}
	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		test_context("sizes with '%s'", times[i]);
		check_same(replaced(text, "×", times[i]), expected);
	}
	check_says(cloned(redrawn(text, "", "", "")), "lost its tree characters");
}

static void wrapped_properties_are_joined(void)
{
	const char *text = sample("laptop.txt");
	struct result expected = cloned(text);

	check_same(replaced(text, "BT.709 YCbCr", "BT.709\n> YCbCr"), expected);
	check_same(replaced(text, "{Good, Bad} = Good", "{Good, so far, Bad} = Good, so far"), expected);
	check_same(replaced(text, "= Primary", "= Pri\nmary"), expected);
	check_same(replaced(text, "(immutable): range", "(immutable):\nrange"), expected);
}

static void json_may_be_reformatted(void)
{
	const char *text = sample("laptop.json");
	json_object *json = json_tokener_parse(text), *card = get(json, "/dev/dri/card0");
	json_object *driver = json_object_get(get(card, "driver"));
	struct result expected = cloned(text);

	check_same(format("12:00:01 got %s\n", json_object_to_json_string_ext(json, 0)), expected);
	check_same(json_object_to_json_string(card), expected);
	json_object_object_del(card, "driver");
	json_object_object_add(card, "driver", driver);
	check_same(json_object_to_json_string(json), expected);
}

static void drmdb_is_read(void)
{
	const char *text = sample("laptop.drmdb");
	struct result result = cloned(text), expected = cloned(sample("laptop.json"));

	check_value(result, "planes", value_at(expected, "planes"));
	check_value(result, "connectors/eDP-1/modes",
		    replaced(value_at(expected, "connectors/eDP-1/modes"), " 802 ", " 800 "));
	check_says(result, "connector 0: where the vertical sync");
	check_same(replaced(text, "\"vsync_total\":0", "\"vsync_total\":802"), expected);
	check_value(cloned(replaced(text, "\"fb_size\":", "\"fb_size\":null,\"x\":")), "max_framebuffer", "");
	check_value(cloned(replaced(text, "\"properties\"", "\"x\"")), "planes/plane2/type", "primary");
}

static void the_user_chooses_a_card(void)
{
	char *text = format("%s%s%s", sample("laptop.txt"),
			    replaced(sample("panel.json"), "card0", "card1"), sample("panel.txt"));
	static const char *const choices[] = { "card0", "/dev/dri/card0", "0", "amdgpu" };
	struct result result = try_clone(text, NULL, NULL);

	check_refused(result, "there are 3 cards; choose one:\n  --card card0    amdgpu, at line 1,");
	check_says(result, "--card card1    tinylcd");
	check_says(result, "--card card0.2  tinylcd");
	for (size_t i = 0; i < ARRAY_SIZE(choices); i++)
		check_value(try_clone(text, choices[i], NULL), "cursor_size", "128x128");
	check_value(try_clone(text, "card1", NULL), "max_framebuffer", "240x320");
	check_value(try_clone(text, "card0.2", NULL), "max_framebuffer", "240x320");
	check_refused(try_clone(text, "tinylcd", NULL), "more than one card is 'tinylcd'");
	check_refused(try_clone(text, "card7", NULL), "no card is 'card7'");
}

static void a_card_without_outputs_is_passed_over(void)
{
	static const char gpu[] = "Node: /dev/dri/card1\n├───Driver: gpu (GPU) version 1.0.0\n"
				  "├───Connectors\n├───Encoders\n├───CRTCs\n└───Planes\n";
	char *text = format("%s%s", gpu, sample("panel.txt"));

	check_says(cloned(text), "a card of tinylcd");
	check_refused(try_clone(text, "card1", NULL), "has no CRTCs");
}

/* Wherever a tree is cut, the message has the place, and whatever planes there are, are whole. */
static void every_cut_of_a_tree_is_told(void)
{
	const char *text = sample("recent.txt"), *last = strrchr(text, '"');
	struct result whole = cloned(text);
	unsigned int taken = 0;

	for (size_t size = strstr(text, "DRM_") - text; text + size < last; size += 131) {
		struct result result = try_clone(strndup(text, size), NULL, NULL);
		json_object_iter pair;

		test_context("%zu bytes", size);
		check_says(result, "cut short at line ");
		if (!result.description)
			continue;
		taken++;
		json_object_object_foreachC(get(result.description, "planes"), pair) {
			for (int i = 0; i < 2; i++) {
				char *path = format("planes/%s/%s", pair.key, i ? "zpos" : "pipelines");

				check_value(result, path, value_at(whole, path));
			}
		}
	}
	check(taken > 20, "only %u cuts gave a clone", taken);
}

static char *up_to(const char *text, const char *words)
{
	return strndup(text, strstr(text, words) - text);
}

static void a_cut_gets_its_place(void)
{
	const char *text = sample("laptop.txt"), *json = sample("laptop.json");
	struct result result = cloned(format("%s\n```\nThanks!\n", up_to(text, "Plane 2")));

	check_says(result, format("cut short at line %u, after plane 1", line_with(text, "Plane 2") - 1));
	check_says(result, "plane 2: the whole object, as the primary plane of a CRTC");
	check_value(result, "planes/plane2/possible_crtcs", "crtc0");
	check_value(result, "planes/plane2/formats", value_at(result, "planes/plane0/formats"));

	check_refused(try_clone(up_to(text, "Clones: {1}"), NULL, NULL),
		      format("cut short at line %u, in encoder 1", line_with(text, "Clones: {1}") - 1));
	check_says(cloned(up_to(redrawn(text, "", "", ""), "Plane 3")), "lost its tree characters");

	result = cloned(format("%s\n```\n", up_to(json, "\"possible_crtcs\": 255")));
	check_says(result, "after plane 2, so");
	check_says(cloned(logged(up_to(json, "\"possible_crtcs\": 255"), "[%u] ")), "after plane 2, so");
	check_refused(try_clone(up_to(json, "\"planes\""), NULL, NULL),
		      format("cut short at line %u, after CRTC 2", line_with(json, "\"planes\"") - 1));
}

static void damage_gets_its_line(void)
{
	static const struct {
		const char *file, *from, *to, *cause;
	} cases[] = {
		{ "laptop.txt", "Type: eDP", "Type: SCART", "cannot read the type 'SCART'" },
		{ "laptop.txt", "Status: connected", "Status: c\033nnected", "cannot read the status" },
		{ "laptop.txt", "Encoders: {2}", "Encoders: {two}", "cannot read the set '{two}'" },
		{ "laptop.txt", "1280x800@", "1280800@", "cannot read the mode" },
		{ "laptop.txt", "[0, 254]", "[0, ...", "cannot read the property '\"zpos\"" },
		{ "laptop.txt", "Plane 3", "Plane 5", "plane 5 comes before any plane 3" },
		{ "laptop.txt", "1280x800@", "1280&amp;#215;800@", "cannot read the mode" },
		{ "laptop.txt", " nvsync", " nvs\nync", "cannot read the mode" },
		{ "laptop.txt", "344x193", "344=C3=97193", "cannot read the size" },
		{ "laptop.txt", "CURSOR_WIDTH = 128", "CURSOR_WIDTH = l28", "cannot read the cap" },
		{ "laptop.txt", "= Good", "= Goodusb 1-2: reset, again", "cannot read the property" },
		{ "laptop.txt", "Clones: {1}\n", "Clones: {1}", "two lines of the tree" },
		{ "laptop.json", "\"phy_width\"", "phy_width", "the JSON is damaged" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *text = sample(cases[i].file);

		check_refused(try_clone(replaced(text, cases[i].from, cases[i].to), NULL, NULL),
			      format("dump: line %u: %s", line_with(text, cases[i].from), cases[i].cause));
	}
	check_refused(try_clone(replaced(sample("laptop.txt"), "Status:", "State:"), NULL, NULL),
		      "connector 0 has ended without its status");
	check_refused(try_clone(replaced(sample("laptop.json"), "\"htotal\"", "\"h\""), NULL, NULL),
		      "the card at line 2: connector 0 has no int \"htotal\"");
	check_refused(try_clone(replaced(sample("laptop.txt"), "\"type\"", "\"kind\""), NULL, NULL),
		      "plane 0 has no \"type\" property");
}

/* Returns @text without the first line that has @words. */
static char *without(const char *text, const char *words)
{
	const char *found = strstr(text, words), *start = memrchr(text, '\n', found - text);

	return format("%.*s%s", (int)(start - text), text, strchr(found, '\n'));
}

static void a_lost_line_is_missed(void)
{
	static const char *const cases[][3] = {
		{ "laptop.txt", "CURSOR_WIDTH", "has DRM_CAP_CURSOR_HEIGHT, but no DRM_CAP_CURSOR_WIDTH" },
		{ "laptop.txt", "DRM_CAP_SYNCOBJ", "lacks its last cap" },
		{ "laptop.txt", "Width: [", "only one of a framebuffer's width and height" },
		{ "laptop.txt", "Physical size", "connector 0 has ended without its physical size" },
		{ "laptop.txt", "Modes", "this mode comes before any 'Modes'" },
		{ "laptop.txt", "└───1280x800", "lacks its last mode" },
		{ "laptop.txt", "\"underscan vborder\"", "lacks its last property" },
		{ "laptop.txt", "Encoder 3", "the object already has such a line" },
		{ "laptop.txt", "Gamma size", "CRTC 0 has ended without its gamma size" },
		{ "laptop.txt", "\"GAMMA_LUT\"", "CRTC 0 has \"GAMMA_LUT_SIZE\", but no \"GAMMA_LUT\"" },
		{ "laptop.txt", "NV12", "plane 0 has 0x3231564e under \"IN_FORMATS\", but not" },
		{ "laptop.txt", "Plane 6", "this property follows the last of its list" },
		{ "docked.txt", "mst:", "connector 3 has no path" },
		{ "recent.txt", "\"NEXT\"", NULL },
		{ "recent.txt", "COLOR_PIPELINE supported", "no DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE" },
		{ "laptop.json", "\"phy_height\"", "connector 0 has no int \"phy_height\"" },
		{ "laptop.json", "\"max\": 16", "nothing follows this comma" },
		{ "laptop.json", "\"min\": 8", "\"max bpc\" of connector 0 has no int \"min\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *text = sample(cases[i][0]);

		test_context("%s without %s", cases[i][0], cases[i][1]);
		if (cases[i][2])
			check_refused(try_clone(without(text, cases[i][1]), NULL, NULL), cases[i][2]);
		else
			check_same(without(text, cases[i][1]), cloned(text));
	}
	check_refused(try_clone(format("%s%s", sample("laptop.txt"),
				       without(sample("panel.txt"), "Driver:")), NULL, NULL),
		      "there are 2 cards");
}

static void a_log_among_the_modes_is_no_mode(void)
{
	const char *text = sample("laptop.txt");
	char *place = format("line %u: ", line_with(text, "Modes") + 1);

	check_refused(try_clone(replaced(text, "Modes\n", "Modes\nset 1280x720@60.00\n"), NULL, NULL),
		      place);
	check_refused(try_clone(replaced(redrawn(text, "", "", ""), "Modes\n",
					 "Modes\n1280x720@60.00 on pipe A\n"), NULL, NULL), place);
	check_same(replaced(text, "Modes\n", "Modes\nusb 1-2: new device\n"), cloned(text));
}

static void a_pipeline_may_have_any_name(void)
{
	const char *text = sample("recent.txt"), *second = strstr(strstr(text, "Color Op") + 1, "Color Op");
	char *next = format("object CRTC = %d\n", atoi(second + strlen("Color Operation")));

	/* The first colorop now ends its pipeline, and no heading starts the next. */
	check_value(cloned(replaced(replaced(text, next, "object CRTC = 0\n"), "} = Fixed Matrix",
				    "} = Multiplier")),
		    "planes/plane0/pipelines", "multiplier,curve:srgb+pq125 lut1d:128 matrix! lut3d:17");
}

static void other_text_is_no_dump(void)
{
	static const char *const texts[] = {
		"", "version: 1\nprofile: full # Driver: amdgpu, from drm_info\n",
		"{\"version\": 1, \"connectors\": {\"a\": {}}}",
	};
	const char *headless = strstr(sample("laptop.txt"), "Connector 1");

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		check(!is_dump(texts[i], strlen(texts[i])), "'%s' is taken for a dump", texts[i]);
	for (size_t i = 0; i < ARRAY_SIZE(both_forms); i++)
		check(is_dump(sample(both_forms[i]), 2000), "%s is no dump", both_forms[i]);
	check(is_dump(headless, strlen(headless)), "the end of a dump is not known for one");
	check_refused(try_clone(headless, NULL, NULL), "no card starts here");
}

static void sizes_are_bounded(void)
{
	char *huge = memset(calloc(1, CLONE_MAX_DUMP_SIZE + 2), ' ', CLONE_MAX_DUMP_SIZE + 1);
	const char *text = sample("panel.txt"), *cards = "", *modes = "Modes";

	check_refused(try_clone(huge, NULL, NULL), "at most 16 MiB");
	for (int i = 0; i <= 64; i++)
		cards = format("%s%s", cards, up_to(text, "DRM_"));
	check_refused(try_clone(replaced(cards, "Node", "\nNode"), NULL, NULL), "more than 64 cards");
	for (int i = 0; i <= 10; i++)
		modes = format("%s%s", modes, i ? modes + strlen("Modes") : "\n├───64x64@60.00");
	check_refused(try_clone(replaced(text, "Modes", modes), NULL, NULL), "more than 1024 modes");
}

static char *repeated(const char *start, const char *unit, size_t count)
{
	char *text = malloc(strlen(start) + count * strlen(unit) + 1), *end = stpcpy(text, start);

	while (count--)
		end = stpcpy(end, unit);
	return text;
}

static void json_is_measured_first(void)
{
	const char *start = "{\"driver\": {\"client_caps\": {}},\n\"planes\": [";
	const char *text = sample("panel.json");

	check_refused(try_clone(repeated(start, "{},", 50000), NULL, NULL),
		      "line 2: the JSON of a card has at most 50000 objects and lists");
	check_refused(try_clone(repeated(start, "1,", 500000), NULL, NULL), "and 500000 values");
	/* The log after a card does not count. */
	check_same(repeated(text, "[1] a\n", 50001), cloned(text));
}

static void a_node_must_be_a_card(void)
{
	struct clone_options options = {};
	struct result result;

	result.description = clone_node("/dev/null", &options, &result.message);
	check_refused(result, "/dev/null: this is not the node of a card");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(tree_and_json_agree), TEST(version_1_is_read), TEST(surroundings_do_not_matter),
		TEST(tree_characters_do_not_matter),
		TEST(wrapped_properties_are_joined), TEST(json_may_be_reformatted), TEST(drmdb_is_read),
		TEST(the_user_chooses_a_card), TEST(a_card_without_outputs_is_passed_over),
		TEST(every_cut_of_a_tree_is_told), TEST(a_cut_gets_its_place),
		TEST(damage_gets_its_line), TEST(other_text_is_no_dump), TEST(sizes_are_bounded),
		TEST(a_lost_line_is_missed), TEST(a_log_among_the_modes_is_no_mode),
		TEST(a_pipeline_may_have_any_name), TEST(json_is_measured_first),
		TEST(a_node_must_be_a_card),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
