// SPDX-License-Identifier: GPL-2.0
/* Random changes to the configfs directory of a device that the fuzzer made. */
#include <dirent.h>
#include <glob.h>
#include <limits.h>
#include <sys/stat.h>

#include "fuzz.h"

#define DEVICE FUZZ_DEVICE
#define MONITORS FUZZ_MONITORS

enum { MAX_CRTCS = 3 };

/* Whether the round could not go on after a random write to the file. */
static bool is_spared(const char *path)
{
	/* The first connector keeps its monitor, which the fuzzer of ioctls needs. */
	return !strcmp(path, DEVICE "/enabled") || !strcmp(basename(path), "inject") ||
	       !strcmp(path, DEVICE "/connectors/0/writeback");
}

static void write_random(const char *path)
{
	char text[FUZZ_FILE_SIZE];
	size_t size = fuzz_text(path, text);

	if (size && one_in(10)) {
		size_t at = fuzz_range(0, size - 1);

		text[at] = fuzz_bits();
	}
	if (one_in(16))
		size = fuzz_range(0, size);
	if (one_in(30)) {
		uint64_t seed = fuzz_bits();

		size = fuzz_edge(1, sizeof(text));
		for (size_t i = 0; i < size; i++)
			text[i] = splitmix(&seed);
	}
	fuzz_counts->writes++;
	fuzz_counts->writes_accepted += !kms_try_write_data(text, size, "%s", path);
	free(kms_try_read(NULL, "%s", path));
}

static void remove_tree(const char *path)
{
	DIR *directory = opendir(path);
	struct dirent *entry;

	while (directory && (entry = readdir(directory))) {
		char below[PATH_MAX];

		snprintf(below, sizeof(below), "%s/%s", path, entry->d_name);
		if (entry->d_type == DT_LNK)
			unlink(below);
		else if (entry->d_type == DT_DIR && *entry->d_name != '.')
			remove_tree(below);
	}
	if (directory)
		closedir(directory);
	rmdir(path);
}

void fuzz_remove_device(void)
{
	/* An object cannot go before the links to it, which the first pass removes. */
	for (int pass = 0; pass < 2; pass++)
		remove_tree(DEVICE);
	check(access(DEVICE, F_OK), "the device cannot be removed");
}

/* Links the directory @path, if it is a list of possible objects, to any object. */
static void add_link(char *path)
{
	const char *list = strstr(path, "/possible_");
	char target[PATH_MAX];

	if (!list)
		return;
	sprintf(target, DEVICE "/%s", one_in(8) ? "planes" : list + strlen("/possible_"));
	if (fuzz_descend(target) != DT_DIR)
		return;
	strcat(path, one_in(2) ? "/a" : "/b");
	fuzz_counts->writes++;
	fuzz_counts->writes_accepted += !symlink(target, path);
}

/* Goes down from @path at random, and writes to a file or changes a directory. */
static void change_below(char *path)
{
	static const char *const names[] = { "/1", "/2", "/new", "/port0", "/port1" };
	struct stat info;
	int type = !stat(path, &info) && S_ISDIR(info.st_mode) ? DT_DIR : DT_REG;

	while (type == DT_DIR && !one_in(24))
		type = fuzz_descend(path);

	if (type == DT_REG) {
		if (!is_spared(path))
			write_random(path);
	} else if (type == DT_LNK && one_in(2)) {
		unlink(path);
	} else if (type == DT_LNK) {
		*strrchr(path, '/') = '\0';
		add_link(path);
	} else if (one_in(3) && strcmp(path, DEVICE)) {
		remove_tree(path);
	} else {
		mkdir(strcat(path, pick(names)), 0755);
	}
}

static void change_match(const char *pattern)
{
	char path[PATH_MAX];
	glob_t found;

	if (glob(pattern, GLOB_BRACE, NULL, &found))
		return;
	snprintf(path, sizeof(path), "%s", found.gl_pathv[fuzz_range(0, found.gl_pathc - 1)]);
	globfree(&found);
	change_below(path);
}

/* The walk from the top reaches every file. The other places are those that matter most. */
static void change_description(void)
{
	static const char *const patterns[] = {
		DEVICE, DEVICE, DEVICE "/{profile,strict}", DEVICE "/planes/*", DEVICE "/planes/*",
		DEVICE "/planes/*/{type,pipelines,possible_crtcs}", DEVICE "/crtcs/*",
		DEVICE "/crtcs/*", DEVICE "/encoders/*", MONITORS, DEVICE "/connectors/*",
		MONITORS "/{edid,edid_data,preferred_mode,modes}",
		MONITORS "/{type,link,dock,panel_orientation}",
	};

	change_match(pick(patterns));
}

static void change_live_device(struct kms *kms)
{
	static const char *const patterns[] = {
		DEVICE, MONITORS, MONITORS "/status", MONITORS "/status", MONITORS "/link",
		MONITORS "/{edid,edid_data}", MONITORS "/{edid,edid_data}",
		MONITORS "/{preferred_mode,modes,physical_size}",
	};

	if (one_in(3)) {
		fuzz_inject();
		return;
	}
	change_match(pick(patterns));
	free(kms_try_read(NULL, DEVICE "/monitor0/edid_flaws"));
	/* Otherwise, requests go on naming the connectors that have gone. */
	if (!one_in(4))
		fuzz_find_connectors(kms);
	/* A probe makes the kernel parse the EDID. */
	for (unsigned int i = 0; i < kms->n_connectors; i++)
		drmModeFreeConnector(drmModeGetConnector(kms->fd, kms->connectors[i].id));
}

/* A device that the driver has no reason to refuse. Returns how many planes it describes. */
static unsigned int describe(bool from_profile)
{
	unsigned int crtcs = fuzz_range(1, MAX_CRTCS), overlays = fuzz_range(0, 3);

	fuzz_remove_device();
	if (from_profile) {
		check(!mkdir(DEVICE, 0755), "mkdir: %m");
		kms_write(fuzz_profile(), DEVICE "/profile");
		kms_write(one_in(2) ? "1" : "0", DEVICE "/strict");
		return 0;
	}
	kms_describe("fuzz", crtcs, overlays);
	return crtcs + overlays;
}

/* Gives the first monitor settings that go together, which random writes seldom do. */
static void choose_monitor(bool from_profile)
{
	static const char *const files[] = { "type", "link", "edid" };
	static const char *const monitors[][ARRAY_SIZE(files)] = {
		{ "DP", "dp-hbr2x4", "vrr" }, { "DP", "dp-rbrx1", "hdr" }, { "DP", "dp-hbr3x2", "sdr" },
		{ "HDMI-A", "hdmi-1.4", "tv" }, { "HDMI-A", "hdmi-2.0", "hdr" },
		{ "eDP", "none", "vrr" }, { "HDMI-A", "hdmi-2.1", "tv" }, { "DP", "dp-hbr2x4-dsc", "hdr" },
	};
	const char *const *values = pick(monitors);

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		kms_try_write(values[i], DEVICE "/%s/%s", from_profile ? "monitor0" : "connectors/0",
			      files[i]);
}

/* Gives a described device some of what few profiles have, or none. */
static void add_quirks(void)
{
	static const char *const quirks[][2] = {
		{ "no_vblank", "1" }, { "instant_flips", "1" }, { "imports", "no_framebuffer" },
		{ "connectors/0/scaling_modes", "off full center full_aspect" },
		{ "connectors/0/underscan", "1" }, { "connectors/0/content_protection", "hdcp2" },
		{ "connectors/0/subconnector", "hdmi" }, { "connectors/0/non_desktop", "1" },
		{ "connectors/0/unsent", "colorspace hdr_metadata" },
		{ "connectors/0/unusable_colorspaces", "BT2020_RGB" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(quirks); i++)
		if (one_in(4))
			kms_write(quirks[i][1], DEVICE "/%s", quirks[i][0]);
}

/* Makes the first connector a dock. Its ports are further connectors that name it. */
static void add_dock(void)
{
	kms_write("DP", DEVICE "/connectors/0/type");
	kms_try_write(one_in(2) ? "dp-rbrx2" : "dp-hbr2x4", DEVICE "/connectors/0/link");
	for (unsigned int port = MAX_CRTCS + fuzz_range(0, 3); port >= MAX_CRTCS; port--) {
		char path[PATH_MAX];

		snprintf(path, sizeof(path), DEVICE "/connectors/%u", port);
		check(!mkdir(path, 0755), "mkdir: %m");
		kms_write("DP", "%s/type", path);
		kms_write("hdr", "%s/edid", path);
		kms_try_write("0", "%s/dock", path);
		kms_link("fuzz", "connectors", port, "encoders", 0);
		add_link(strcat(path, "/possible_encoders"));
	}
}

static bool has_refusal(void)
{
	char *reason = kms_try_read(NULL, DEVICE "/refusal");
	bool found;

	check(reason, "refusal: %m");
	found = *reason;
	free(reason);
	return found;
}

void fuzz_device(void)
{
	bool from_profile = one_in(2);
	unsigned int planes = describe(from_profile);
	char text[FUZZ_FILE_SIZE];
	struct kms *kms;

	for (unsigned int i = 0; i < planes; i++)
		kms_try_write_data(text, fuzz_text("pipelines", text), DEVICE "/planes/%u/pipelines", i);
	if (!from_profile)
		add_quirks();
	if (!from_profile && one_in(2))
		kms_try_write_data(text, fuzz_text("pipelines", text), DEVICE "/crtcs/0/pipelines");
	if (!from_profile && one_in(2))
		add_dock();
	else if (!one_in(4))
		choose_monitor(from_profile);
	for (int count = fuzz_range(0, 16); count--;)
		change_description();

	free(kms_try_read(NULL, DEVICE "/hardware"));
	kms_write("0", DEVICE "/enabled");
	check(!has_refusal(), "an accepted write left the cause of an earlier refusal");
	if (kms_try_write("1", DEVICE "/enabled")) {
		check(has_refusal() && kms_find("fuzz") < 0, "a refusal without its cause");
		/* Without the damage it must be accepted. */
		describe(from_profile);
		kms_write("1", DEVICE "/enabled");
	}
	fuzz_counts->devices++;
	kms = kms_open("fuzz");
	fuzz_commits(kms, change_live_device);

	/* Whatever has happened, it can be switched off, and may go with a failure pending. */
	fuzz_clear_injections();
	fuzz_find_connectors(kms);
	if (one_in(2))
		fuzz_defaults(kms);
	if (one_in(4))
		fuzz_inject();
	if (one_in(2))
		kms_write("0", DEVICE "/enabled");
	fuzz_remove_device();
	fuzz_clear_injections();
	kms_close(kms);
}
