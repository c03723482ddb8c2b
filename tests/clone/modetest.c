// SPDX-License-Identifier: GPL-2.0
/* modetest's output, whole and in parts, as people post it. */
#include "common.h"

static char *between(const char *text, const char *from, const char *to)
{
	const char *start = strstr(text, from);

	return strndup(start, strstr(start, to) - start);
}

static void forget(struct result result, const char *kind, const char *key)
{
	json_object_iter pair;

	json_object_object_foreachC(get(result.description, kind), pair)
		json_object_object_del(pair.val, key);
}

/* modetest has the EDID, and lacks caps, legacy gamma sizes and what is atomic about a property. */
static void it_agrees_with_json(void)
{
	static const char *const names[] = { "laptop", "board", "docked", "vendor", "virtual" };
	static const char *const kinds[] = { "planes", "crtcs", "encoders", "connectors" };
	static const char *const keys[] = { "edid", "async_flips", "legacy_gamma", "rules" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct result results[] = {
			cloned(sample(format("%s.modetest", names[i]))),
			cloned(sample(format("%s.json", names[i]))),
		};

		test_context("%s", names[i]);
		for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
			for (size_t n = 0; n < 2 * ARRAY_SIZE(keys); n++)
				forget(results[n % 2], kinds[kind], keys[n / 2]);
			check_value(results[0], kinds[kind], value_at(results[1], kinds[kind]));
		}
		check_value(results[0], "cursor_hotspot", value_at(results[1], "cursor_hotspot"));
	}
}

static void the_edid_is_kept(void)
{
	const char *text = sample("laptop.modetest");
	const char *edid = value_at(cloned(text), "connectors/eDP-1/edid");

	check(strlen(edid) == 256 && !strncmp(edid, "00ffffffffffff00586b", 20), "it is '%s'", edid);
	check_refused(try_clone(replaced(text, "\t\t\t00ffffffffffff00586b000000000000\n", ""), NULL, NULL),
		      "EDID");
}

static void parts_may_come_in_any_order(void)
{
	const char *text = sample("laptop.modetest"), *prompt = "me@board:~$ modetest -M amdgpu";

	check_same(format("%s -p\n%s\nAnd then:\n%s -c\n%s%s\n%s", prompt,
			  between(text, "CRTCs:", "Frame buffers:"), prompt,
			  between(text, "Connectors:", "CRTCs:"),
			  between(text, "opened", "\n"), between(text, "Encoders:", "Connectors:")),
		   cloned(text));
}

static void missing_parts_are_made_up(void)
{
	const char *text = sample("laptop.modetest");
	struct result result = cloned(between(text, "Connectors:", "CRTCs:"));

	check_values(result,
		     { "connectors/eDP-1/max_bpc", "8-16" }, { "crtcs/crtc1", "" },
		     { "connectors/HDMI-A-1/possible_encoders", "encoder2" },
		     { "planes/plane0/type", "primary" }, { "planes/plane0/formats", "XRGB8888" });
	check_says(result, "encoders 0-2: the whole object, since the dump lacks it");
	check_says(result, "the driver; put a line 'modetest -M NAME'");

	check_values(cloned(between(text, "Encoders:", "Connectors:")),
		     { "encoders/encoder3/type", "DPMST" }, { "planes/plane2/possible_crtcs", "crtc2" },
		     { "connectors/Virtual-1/status", "connected" });

	/* A CRTC that is on tells the mode of its monitor. */
	check_values(cloned(between(sample("vendor.modetest"), "CRTCs:", "Frame buffers:")),
		     { "connectors/Virtual-1/modes",
		       "40000 800 808 816 1056 600 602 604 628 phsync pvsync preferred driver" },
		     { "connectors/Virtual-2", "" }, { "planes/plane1/max_alpha", "255" });
}

static void the_driver_is_found(void)
{
	static const char *const lines[] = {
		"trying to open device 'i915'...failed\ntrying to open device 'amdgpu'...done",
		"trying to load module amdgpu...success.", "# sudo modetest -a -Mamdgpu | tee log",
	};
	const char *tables = strstr(sample("laptop.modetest"), "Encoders:");

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		check_value(cloned(format("%s\n%s", lines[i], tables)), "rules/pitch_alignment", "256");
	check_value(cloned(tables), "rules", "");
}

static void a_repeated_table_starts_another_card(void)
{
	char *text = format("%s%s", sample("laptop.modetest"),
			    strstr(sample("docked.modetest"), "Encoders:"));

	check_refused(try_clone(text, NULL, NULL), "--card card.2   an unnamed driver");
	check_value(try_clone(text, "amdgpu", NULL), "planes/plane6/type", "cursor");
	check_value(try_clone(text, "card.2", NULL), "connectors/DP-2/dock", "DP-1");
}

static void posting_does_not_matter(void)
{
	static const char *const prefixes[] = { "> > ", "[%5u.000123] ", "Jan 07 18:09:%u sh[412]: " };
	static const char *const changes[][2] = {
		{ "\t", "        " }, { "\t", " " }, { "\n", "\r\n" }, { "\n", "\n\n" }, { "\n\n", "\n" },
		{ " flags: p", "\nflags: p" }, { " flags: p", " flags:\np" }, { " driver\n", "\ndriver\n" },
		{ "; type: p", ";\ntype: p" }, { "BT.709 YCbCr", "BT.709\nYCbCr" }, { " NV12 ", "\nNV12 " },
		{ " LINEAR(", "\nLINEAR(" }, { "  props:\n", "  props:\n[  12.3] usb 1-2: new device 4\n" },
		{ " 1280x800 ", "  " }, { "\tencoders\n", "\nencoders\n" },
		{ "possible crtcs\n", "possible\ncrtcs\n" },
	};
	const char *text = sample("laptop.modetest");
	struct result expected = cloned(text);

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		test_context("behind '%s'", prefixes[i]);
		check_same(logged(text, prefixes[i]), expected);
	}
	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		test_context("with '%s'", changes[i][1]);
		check_same(replaced(text, changes[i][0], changes[i][1]), expected);
	}
	check_same(format("Hello,\n```\n%s```\n1 2 3, and no picture.\n", text), expected);
}

static void old_versions_are_read(void)
{
	const char *text = replaced(sample("vendor.modetest"), "#0 800x600 60.32", "800x600 60");
	struct result result = cloned(replaced(replaced(text, " 40000 flags", " flags"), "HDMI-A-1",
					       "HDMI-A"));

	check_value(result, "connectors/HDMI-A-1/modes",
		    "39790 800 808 816 1056 600 602 604 628 phsync pvsync preferred driver");
	check_says(result, "the clocks of the modes are worked out");
}

/* Wherever the text is cut, the clone has only whole planes, or the report has its doubts. */
static void every_cut_is_told(void)
{
	const char *text = sample("vendor.modetest"), *end = strstr(text, "\n\nFrame buffers:");
	unsigned int taken = 0;

	for (size_t size = strstr(text, "TMDS") - text; text + size < end; size += 23) {
		struct result result;

		if (text[size - 1] == '\n' && text[size - 2] == '\n')
			continue;
		result = try_clone(strndup(text, size), NULL, NULL);
		taken += !!result.description;
		check(strstr(result.message, "line ") || strstr(result.message, "whole object"),
		      "%zu bytes gave: %s", size, result.message);
	}
	check(taken > 100, "only %u cuts gave a clone", taken);
}

static void damage_gets_its_line(void)
{
	static const char *const cases[][2] = {
		{ "  #1 ", "  [...]\n  #1 " }, { "On=0", "On=3D0" }, { "values: 8 16", "values: 8" },
		{ "\teDP-1", "\tSCART-1" }, { "XR24 AR24", "XR24AR24" }, { "flags: bitmask", "flags: mask" },
	};
	const char *text = sample("laptop.modetest");

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_refused(try_clone(replaced(text, cases[i][0], cases[i][1]), NULL, NULL),
			      format("dump: line %u: ", line_with(text, cases[i][0])));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(it_agrees_with_json), TEST(the_edid_is_kept), TEST(parts_may_come_in_any_order),
		TEST(missing_parts_are_made_up), TEST(the_driver_is_found),
		TEST(a_repeated_table_starts_another_card), TEST(posting_does_not_matter),
		TEST(old_versions_are_read), TEST(every_cut_is_told), TEST(damage_gets_its_line),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
