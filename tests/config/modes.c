// SPDX-License-Identifier: GPL-2.0
/* The modes of the built-in monitors: their text, and the timings that edid-decode finds. */
#include <math.h>

#include "common.h"
#include "host/crc32.h"
#include "splitmix.h"

#define NTSC(hz) ((hz) * 1000.0 / 1001)

/* edid-decode prints six decimals. */
#define EXACT 1e-6

/* A detailed timing that edid-decode printed. */
struct seen {
	unsigned int width, height, front_porch;
	double hz, mhz;
	bool preferred;
};

static u8 edid[VCKMS_BUILT_EDID_SIZE];
static struct vckms_mode_list list;
static enum vckms_input input;
static struct seen seen[2 * VCKMS_MAX_LISTED_MODES];
static unsigned int n_seen;
static const char *output;

static int read_list(const char *text)
{
	return vckms_mode_list_read(&list, text, strlen(text), reason);
}

static void check_reads_as(const char *text, const char *expected)
{
	char printed[VCKMS_MODE_LIST_TEXT_SIZE];
	size_t length;

	check(!read_list(text), "%s: %s", text, reason);
	length = vckms_mode_list_print(&list, printed);
	check(length == strlen(expected) + 1 && !strncmp(printed, expected, length - 1) &&
	      !strcmp(printed + length - 1, "\n"), "%s reads as %s", text, printed);
}

/* Follows the DRM core: it skips a tiny timing, prefers the first other one, and merges copies. */
static void add_seen(const char *line, bool displayid)
{
	struct seen mode = {};

	check(sscanf(strchr(line, ':'), ": %ux%u %lf Hz %*s %*f kHz %lf", &mode.width, &mode.height,
		     &mode.hz, &mode.mhz) == 4 &&
	      sscanf(strstr(line, "Hfront") ?: "", "Hfront %u", &mode.front_porch) == 1, "%s", line);
	if (!displayid && (mode.width < 64 || mode.height < 64))
		return;
	mode.preferred = displayid ? !!memmem(line, strcspn(line, "\n"), "preferred", 9) : !n_seen;

	for (struct seen *other = seen; other < seen + n_seen; other++) {
		if (other->width == mode.width && other->height == mode.height &&
		    other->front_porch == mode.front_porch &&
		    floor(1e6 / other->mhz) == floor(1e6 / mode.mhz)) {
			other->preferred |= mode.preferred;
			return;
		}
	}
	check(n_seen < ARRAY_SIZE(seen), "too many timings:\n%s", output);
	seen[n_seen++] = mode;
}

/* Builds an EDID that both decoders must pass, and fills @seen. Returns its size. */
static size_t build(enum vckms_edid_kind kind, const char *text)
{
	size_t size;
	int status;

	check(!read_list(text), "%s: %s", text, reason);
	size = vckms_edid_build(edid, kind, input, &list, 1);
	output = run_on(edid, size, "di-edid-decode $FILE 2>&1", &status);
	check(!status, "libdisplay-info fails %s:\n%s", text, output);
	output = run_on(edid, size, "edid-decode --check $FILE 2>&1", &status);
	check(!status && strstr(output, "EDID conformity: PASS"), "%s:\n%s", text, output);

	n_seen = 0;
	for (const char *line = output; (line = strstr(line, "\n    DTD")); line++)
		if (line[8] == ':' || line[10] == ':')
			add_seen(line + 1, line[8] == ':');
	for (unsigned int i = 0; i < n_seen; i++)
		check(seen[i].preferred == !i, "%s prefers other than its first mode:\n%s", text,
		      output);
	return size;
}

static void check_seen(unsigned int index, unsigned int width, unsigned int height, double hz,
		       double tolerance)
{
	check(index < n_seen && seen[index].width == width && seen[index].height == height &&
	      fabs(seen[index].hz - hz) <= tolerance, "mode %u is not %ux%u at %f Hz:\n%s", index,
	      width, height, hz, output);
}

static void check_count(unsigned int count)
{
	check(n_seen == count, "%u timings, not %u:\n%s", n_seen, count, output);
}

static void any_mode_can_be_preferred(void)
{
	static const struct {
		const char *text;
		double hz, tolerance;
	} cases[] = {
		{ "1024x768", 60 }, { "640x480", 60 }, { "1920x1080", 60 }, { "3840x2160", 60 },
		{ "1366x768@75", 75 }, { "2560x1440@144", 144 }, { "1080x1920", 60 },
		{ "64x64@2", 2 }, { "64x64@1000", 1000 }, { "4095x4095@30", 30 },
		{ "4095x64@2", 2 }, { "5120x1440", 60 }, { "4096x2160", 60 }, { "64x4096@2", 2 },
		{ "3840x2160@120", 120 }, { "2560x1440@165", 165 }, { "8192x8192@2", 2 },
		{ "8192x8192@1000", 1000 }, { "1920x1080@23.976", NTSC(24) },
		{ "1280x720@59.94", NTSC(60) }, { "3840x2160@119.88", NTSC(120) },
		{ "64x64@2.997", NTSC(3) }, { "8192x8192@999.001", NTSC(1000) },
		{ "2560x1440@59.951", 59.951, 1e-4 }, { "800x600@72.188", 72.188, 1e-3 },
		{ "5120x2880@29.5", 29.5 },
		/* The core corrects the clocks of these standard timings. */
		{ "1920x1080@59.94", 148350 / 2475.0 }, { "3840x2160@59.94", 593410 / 9900.0 },
		{ "640x480@59.94", 25170 / 420.0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unsigned int width, height;

		check(sscanf(cases[i].text, "%ux%u", &width, &height) == 2, "%s", cases[i].text);
		for (int kind = VCKMS_EDID_SDR; kind <= VCKMS_EDID_VRR; kind++) {
			build(kind, cases[i].text);
			check_seen(0, width, height, cases[i].hz, cases[i].tolerance ?: EXACT);
			if (kind == VCKMS_EDID_VRR)
				check_seen(1, width, height, 200, EXACT);
		}
	}
}

/* A preferred mode that the television has anyway must have the timings of its CTA format. */
static void tv_keeps_standard_timings(void)
{
	static const struct {
		const char *text;
		unsigned int vic;
	} cases[] = {
		{ "1280x720@50", 19 }, { "1280x720", 4 }, { "1920x1080@24", 32 },
		{ "1920x1080@25", 33 }, { "1920x1080@30", 34 }, { "1920x1080@50", 31 },
		{ "1920x1080", 16 }, { "3840x2160@24", 93 }, { "3840x2160@25", 94 },
		{ "3840x2160@30", 95 }, { "3840x2160@50", 96 }, { "3840x2160", 97 },
		{ "4096x2160@50", 101 }, { "4096x2160", 102 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct seen built;
		char command[64];
		int status;

		build(VCKMS_EDID_TV, cases[i].text);
		check_count(1);
		built = seen[0];
		sprintf(command, "edid-decode -L --vic %u", cases[i].vic);
		n_seen = 0;
		add_seen(run_on("-", 1, command, &status), false);
		check(built.width == seen[0].width && built.hz == seen[0].hz &&
		      built.mhz == seen[0].mhz && built.front_porch == seen[0].front_porch,
		      "%s is not VIC %u", cases[i].text, cases[i].vic);
	}
}

static void tv_takes_other_modes(void)
{
	char text[VCKMS_MODE_LIST_TEXT_SIZE], *end = text;

	for (unsigned int i = 0; i < VCKMS_MAX_LISTED_MODES; i++)
		end += sprintf(end, "3840x2160@%u ", 120 - i);
	check(build(VCKMS_EDID_TV, text) == VCKMS_BUILT_EDID_SIZE, "the longest list has another size");
	check_count(VCKMS_MAX_LISTED_MODES);

	build(VCKMS_EDID_TV, "1920x1080@23.976 3840x2160@23.976 1280x720@50 1366x768");
	check_count(2);
	check_seen(0, 1920, 1080, 74180 / 3093.75, EXACT);
	check_seen(1, 1366, 768, 60, EXACT);
	build(VCKMS_EDID_TV, "1920x1080@23.976 5120x1440 64x64@2 1920x1080@24.975 800x600@240");
	check_count(5);
	check_seen(0, 1920, 1080, NTSC(24), EXACT);
	check_seen(3, 1920, 1080, NTSC(25), EXACT);
}

static void short_lists(void)
{
	check(build(VCKMS_EDID_HDR, "800x600 1280x720@50 1920x1080@29.97") == 2 * VCKMS_EDID_BLOCK,
	      "three small modes took DisplayID");
	check_count(3);
	check_seen(0, 800, 600, 60, EXACT);
	check_seen(1, 1280, 720, 50, EXACT);
	check_seen(2, 1920, 1080, NTSC(30), EXACT);

	build(VCKMS_EDID_SDR, "800x600 7680x4320 1920x1080@59.94");
	check_count(4);
	check_seen(0, 800, 600, 60, EXACT);
	check_seen(1, 7680, 4320, 60, EXACT);
	check_seen(2, 1920, 1080, NTSC(60), EXACT);
	check_seen(3, 1920, 1080, 60, EXACT);

	build(VCKMS_EDID_HDR, "640x480@59.94 5120x1440");
	check_seen(0, 640, 480, NTSC(60), EXACT);
}

/* These clocks are so close that the core takes them for equal. */
static void longest_list(void)
{
	char text[VCKMS_MODE_LIST_TEXT_SIZE + 8], *end = text;

	for (unsigned int i = 0; i < VCKMS_MAX_LISTED_MODES; i++)
		end += sprintf(end, "%s8192x8192@%u.125", i ? "," : "", 999 - i);
	check_reads_as(text, text);
	for (int kind = VCKMS_EDID_SDR; kind <= VCKMS_EDID_VRR; kind++) {
		build(kind, text);
		check_count(VCKMS_MAX_LISTED_MODES + (kind != VCKMS_EDID_HDR));
		for (unsigned int i = 0; i < VCKMS_MAX_LISTED_MODES; i++)
			check_seen(i, 8192, 8192, 999.125 - i, 1e-4);
	}
	stpcpy(end, ",64x64");
	check_refused(read_list(text), "at most 16 modes");
}

static void own_modes_come_once(void)
{
	build(VCKMS_EDID_HDR, "800x600 1920x1080 1920x1080@59.94 3840x2160 640x480 640x480@59.94");
	check_count(1);
	build(VCKMS_EDID_SDR, "800x600 1920x1080 640x480@59.94");
	check_count(2);
	build(VCKMS_EDID_VRR, "800x600 800x600@200");
	check_count(2);
	build(VCKMS_EDID_VRR, "800x600@200");
	check_count(1);
}

static unsigned int pick(uint64_t *seed, const unsigned int *usual, size_t count, unsigned int low,
			 unsigned int high)
{
	uint64_t random = splitmix(seed);

	return random % 3 ? usual[random / 3 % count] : low + random / 3 % (high - low + 1);
}

/* Fills @list, and returns its text. Two thirds of the numbers are usual ones, or limits. */
static const char *random_list(uint64_t *seed)
{
	static const unsigned int sizes[][2] = {
		{ 64, 64 }, { 640, 480 }, { 1280, 720 }, { 1920, 1080 }, { 2560, 1440 }, { 3840, 2160 },
		{ 4096, 2160 }, { 7680, 4320 }, { 8192, 64 }, { 64, 8192 }, { 8192, 8192 },
	};
	static const unsigned int rates[] = {
		2000, 23976, 24000, 50000, 59940, 60000, 120000, 200000, 255000, 510000, 510001, 1000000,
	};
	static char text[VCKMS_MODE_LIST_TEXT_SIZE];

	do {
		unsigned int count = splitmix(seed) % 4 ? 3 : VCKMS_MAX_LISTED_MODES;
		char *end = text;

		for (count = 1 + splitmix(seed) % count; count--;) {
			const unsigned int *size = sizes[splitmix(seed) % ARRAY_SIZE(sizes)];
			unsigned int width = pick(seed, size, 1, 64, VCKMS_MAX_SIZE);
			unsigned int height = pick(seed, size + 1, 1, 64, VCKMS_MAX_SIZE);
			unsigned int rate = pick(seed, rates, ARRAY_SIZE(rates), 2000, 1000000);

			end += sprintf(end, "%ux%u@%u.%03u ", width, height, rate / 1000, rate % 1000);
		}
	} while (read_list(text));
	return text;
}

static bool is_mode(const struct vckms_mode *mode, unsigned int width, unsigned int height, double hz)
{
	return mode->width == width && mode->height == height &&
	       fabs(mode->millihertz / 1000.0 / hz - 1) < 0.0005;
}

/* Returns whether the monitor has @mode, as a detailed timing or beside its EDID. */
static bool has_timing(const struct vckms_monitor *monitor, const struct vckms_mode *mode)
{
	struct drm_mode_modeinfo info;

	for (unsigned int i = 0; vckms_edid_undeclared_mode(monitor, input, i, &info); i++)
		if (is_mode(mode, info.hdisplay, info.vdisplay, 1e3 * info.clock / info.htotal / info.vtotal))
			return !(info.type & DRM_MODE_TYPE_PREFERRED) == (mode != monitor->preferred.modes);
	for (unsigned int i = 0; i < n_seen; i++)
		if (is_mode(mode, seen[i].width, seen[i].height, seen[i].hz))
			return true;
	return false;
}

/* build() holds each EDID to both checkers. */
static void every_list_makes_a_sound_edid(void)
{
	uint64_t seed = 1;

	for (unsigned int i = 0; i < 144; i++) {
		struct vckms_monitor monitor = { .kind = VCKMS_EDID_SDR + i % 4 };
		const char *text = random_list(&seed);

		input = i / 4 % 3;
		test_context("%s for input %d with %s", vckms_edid_kind_name(monitor.kind), input, text);
		build(monitor.kind, text);
		monitor.preferred = list;
		check(has_timing(&monitor, monitor.preferred.modes), "the preferred mode is lost");
		/* A mode that no monitor has by itself needs a timing of its own too. */
		for (unsigned int n = 1; n < list.count; n++)
			check(list.modes[n].millihertz <= 60000 ||
			      has_timing(&monitor, &monitor.preferred.modes[n]), "mode %u is lost", n);
	}
	input = VCKMS_INPUT_GENERIC;
}

/*
 * The CRCs are of the EDIDs from before there were DisplayID timings. That code took
 * the modes of this grid whose clock fits a detailed timing, and refused the others.
 */
static void released_edids_keep_their_bytes(void)
{
	static const unsigned int sides[] = {
		64, 65, 480, 600, 640, 768, 800, 1024, 1080, 1366, 1440, 1920, 2160, 2560, 3840,
		4015, 4095,
	};
	static const unsigned int rates[] = {
		2, 3, 24, 30, 50, 59, 60, 61, 75, 120, 144, 200, 240, 999, 1000,
	};
	static const u32 crcs[] = { [VCKMS_EDID_SDR] = 0x206b9fac, [VCKMS_EDID_HDR] = 0x20362f39 };
	const size_t n_sides = ARRAY_SIZE(sides), n_rates = ARRAY_SIZE(rates);

	for (int kind = VCKMS_EDID_SDR; kind <= VCKMS_EDID_HDR; kind++) {
		u32 crc = 0, count = 0;

		for (size_t i = 0; i < n_sides * n_sides * n_rates; i++) {
			char text[32];
			size_t size;

			sprintf(text, "%ux%u@%u", sides[i / n_rates / n_sides],
				sides[i / n_rates % n_sides], rates[i % n_rates]);
			check_reads_as(text, text);
			size = vckms_edid_build(edid, kind, VCKMS_INPUT_GENERIC, &list, count + 1);
			if (edid[size - VCKMS_EDID_BLOCK] == 0x70)
				continue;
			crc = crc32_le(crc, edid, size);
			count++;
		}
		check(count == 3579 && crc == crcs[kind], "%u %s EDIDs have the CRC 0x%08x", count,
		      vckms_edid_kind_name(kind), crc);
	}
}

static void spellings(void)
{
	check_reads_as(" 800 X 600 @ 75 \r\n", "800x600@75");
	check_reads_as("800x600, 640x480@50\t64x64\n1024x768,",
		       "800x600@60,640x480@50,64x64@60,1024x768@60");
	check_reads_as("800x600@60.000", "800x600@60");
	check_reads_as("800x600@59.940060", "800x600@59.94");
	check_reads_as("800x600@23.98", "800x600@23.976");
	check_reads_as("800x600@999", "800x600@999");
	check_reads_as("800x600@59.95", "800x600@59.95");
	check_reads_as("800x600@60.0045", "800x600@60.005");
	check_reads_as("800x600@59.99999999999999999999", "800x600@60");
}

static void bad_modes(void)
{
	static const char *const cases[][2] = {
		{ "", "WIDTHxHEIGHT" }, { "1024", "WIDTHxHEIGHT" }, { "800x600@", "WIDTHxHEIGHT" },
		{ "800x600@59.", "WIDTHxHEIGHT" }, { "800x600@59,94", "WIDTHxHEIGHT" },
		{ "800x600@60i", "WIDTHxHEIGHT" }, { "4294968320x768", "WIDTHxHEIGHT" },
		{ "63x64", "from 64 to 8192" }, { "800x600 64x8193", "not 64x8193" },
		{ "66336x600", "not 66336x600" }, { "800x600@0", "from 2 to 1000 Hz" },
		{ "800x600@1.998", "not 1.998" }, { "800x600@1000.001", "not 1000.001" },
		{ "800x600@4295028", "not 4295028" },
		{ "800x600@23.976 64x64 800x600@23.98", "800x600@23.976 is in the list twice" },
	};

	list = VCKMS_DEFAULT_MODES;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check_refused(read_list(cases[i][0]), cases[i][1]);
	check(!memcmp(&list, &VCKMS_DEFAULT_MODES, sizeof(list)), "a refusal changed the list");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(any_mode_can_be_preferred),
		TEST(tv_keeps_standard_timings),
		TEST(tv_takes_other_modes),
		TEST(short_lists),
		TEST(longest_list),
		TEST(own_modes_come_once),
		TEST(every_list_makes_a_sound_edid),
		TEST(released_edids_keep_their_bytes),
		TEST(spellings),
		TEST(bad_modes),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
