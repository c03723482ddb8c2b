// SPDX-License-Identifier: GPL-2.0
/* What to write to a configfs file: from its grammar, the profiles, a dictionary or itself. */
#include <sys/stat.h>

#include "fuzz.h"

enum { EDID_BLOCK = 128, MAX_VALUE = 1000 };

static char *profiles[32];
/* Each different "KEY VALUE" line in the hardware of the profiles. */
static char *settings[1024];
static unsigned int n_profiles, n_settings;

static void learn_hardware(void)
{
	char *text = kms_try_read(NULL, FUZZ_DEVICE "/hardware"), *rest = text, *line;

	check(text, "hardware: %m");
	while ((line = strsep(&rest, "\n")) && n_settings < ARRAY_SIZE(settings)) {
		bool wanted = *line != '[' && strchr(line, ' ') && strlen(line) < MAX_VALUE;

		for (unsigned int i = 0; wanted && i < n_settings; i++)
			wanted = strcmp(settings[i], line);
		if (wanted)
			settings[n_settings++] = strdup(line);
	}
	free(text);
}

void fuzz_learn_settings(void)
{
	char *names = kms_try_read(NULL, KMS_CONFIGFS "/profiles"), *name;

	fuzz_remove_device();
	check(names && !mkdir(FUZZ_DEVICE, 0755), "configfs: %m");
	while ((name = strsep(&names, "\n ")) && n_profiles < ARRAY_SIZE(profiles)) {
		if (!*name)
			continue;
		profiles[n_profiles++] = name;
		kms_write(name, FUZZ_DEVICE "/profile");
		learn_hardware();
	}
	check(n_profiles && n_settings, "the driver shows no profile's hardware");
	fuzz_remove_device();
}

const char *fuzz_profile(void)
{
	return profiles[fuzz_range(0, n_profiles - 1)];
}

static size_t random_pipelines(char *text)
{
	static const char *const curves[] = {
		"", ":srgb", ":pq125+gamma22_inv", ":bt2020_oetf", ":gamma24", ":srgb+gamma26_inv",
	};
	static const char *const others[] = {
		"matrix", "multiplier", "fixed_matrix", "fixed_matrix:bt709_limited+bt2020_full",
		"segmented:intel", "segmented:log",
	};
	char *end = stpcpy(text, one_in(4) ? "A name = " : "");

	for (int ops = one_in(8) ? fuzz_range(0, 60) : fuzz_range(1, 8); ops--;) {
		switch (fuzz_range(0, 4)) {
		case 0:
			end += sprintf(end, "lut1d:%ld", fuzz_edge(2, VCKMS_MAX_LUT1D_SIZE));
			break;
		case 1:
			end += sprintf(end, "lut3d:%ld", fuzz_edge(2, VCKMS_MAX_LUT3D_SIZE));
			break;
		case 2:
			end += sprintf(end, "curve%s", pick(curves));
			break;
		default:
			end = stpcpy(end, pick(others));
		}
		end = stpcpy(end, one_in(6) ? "! " : one_in(8) ? "; " : " ");
	}
	return end - text;
}

/* A monitor's EDID, damaged or cut short but mostly with good checksums, raw or hex. */
static size_t random_edid(const char *path, char *text)
{
	uint8_t edid[FUZZ_FILE_SIZE / 3] = {};
	size_t size = 0;
	char *sample = kms_try_read(&size, "%.*s/edid_data", (int)(basename(path) - path), path);

	if (!size || size > sizeof(edid)) {
		free(sample);
		sample = kms_try_read(&size, KMS_CONFIGFS "/vckms/monitor0/edid_data");
	}
	check(sample && size && size <= sizeof(edid), "the default monitor's EDID: %m");
	memcpy(edid, sample, size);
	free(sample);
	if (one_in(4)) {
		edid[126] = fuzz_range(0, sizeof(edid) / EDID_BLOCK - 1);
		size = (edid[126] + 1) * EDID_BLOCK;
	}
	for (int count = fuzz_edge(1, 40); count--;) {
		size_t at = fuzz_range(0, size - 1);

		edid[at] = fuzz_edge(0, 255);
	}
	for (size_t block = 0; block < size && !one_in(20); block += EDID_BLOCK) {
		uint8_t sum = 0;

		for (int i = 0; i < EDID_BLOCK - 1; i++)
			sum += edid[block + i];
		edid[block + EDID_BLOCK - 1] = -sum;
	}
	if (one_in(8))
		size = fuzz_range(1, size / EDID_BLOCK) * EDID_BLOCK;

	fuzz_counts->edids++;
	if (one_in(2)) {
		memcpy(text, edid, size);
		return size;
	}
	for (size_t i = 0; i < size; i++)
		sprintf(text + 3 * i, "%02x%c", edid[i], i % 16 == 15 ? '\n' : ' ');
	return 3 * size;
}

static size_t random_modes(char *text)
{
	static const char *const words[] = { "", "preferred", "interlace", "dblscan", "16:9", "vscan=2" };
	char *end = stpcpy(text, one_in(8) ? "none" : "");

	for (int count = *text ? 0 : fuzz_range(1, 6); count--;) {
		int64_t w = fuzz_edge(1, 700), h = fuzz_edge(1, 500);

		end += sprintf(end, "%ld %ld %ld %ld %ld %ld %ld %ld %ld %s\n",
			       w * h * fuzz_edge(2, 900) / 1000 + 1, w, w, w + 1, w + 2, h, h, h, h + 1,
			       pick(words));
	}
	return end - text;
}

static size_t preferred_modes(char *text)
{
	static const char *const common[] = {
		"1920x1080@59.94", "3840x2160@120", "5120x1440", "640x480@59.94", "1920x1080@23.976",
		"4096x2160@60", "2560x1440@74.973",
	};
	size_t size = 0;

	do {
		int64_t width = fuzz_edge(0, 9000), height = fuzz_edge(0, 700);
		int64_t rate = fuzz_edge(0, 1100);

		if (one_in(2))
			size += sprintf(text + size, "%s,", pick(common));
		else
			size += sprintf(text + size, "%ldx%ld@%ld%s,", width, height, rate,
					one_in(4) ? ".94" : "");
	} while (size < 200 && one_in(2));
	return size;
}

/* Good values that no profile need have. Any other file may get them too. */
static const char *const dictionary[] = {
	"edid hdr", "edid sdr", "edid vrr", "edid tv", "edid none",
	"status 1", "status 2", "status 3",
	"link auto", "link none", "link hdmi-1.4", "link hdmi-2.0", "link tmds-225", "link dp-hbr2x4",
	"link dp-rbrx1", "link dp-hbr3x2", "link dp-uhbr10x4",
	"panel_orientation none", "panel_orientation normal", "panel_orientation upside-down",
	"panel_orientation left-side-up", "panel_orientation right-side-up",
	"dock 0", "dock 1", "dock 2", "dock none", "color_formats rgb ycbcr420",
	"type DP", "type eDP", "type HDMI-A", "type DSI", "type TMDS", "type 0", "type 2",
	"physical_size 600x340", "physical_size none", "max_bpc 6-12", "max_downscale 1.5",
	"zpos auto", "zpos_range 0-3", "zpos_property mutable", "zpos_property immutable",
	"formats all", "formats XRGB8888", "formats XRGB8888 NV12", "partner hidden",
	"possible_clones any", "possible_clones 0 1", "rotations rotate-0 rotate-90",
	"cursor_size 16x16", "max_source 320x0", "max_framebuffer 4096x4096", "lut_channel red",
	"conversion always", "conversion always_clamped", "conversion without_cap",
};

/* Chooses among the values of @key, or of every key if it is NULL. @seen counts them. */
static void consider(const char *const *lines, size_t count, const char *key, uint64_t *random,
		     unsigned int *seen, const char **choice)
{
	for (size_t i = 0; i < count; i++) {
		size_t length = strcspn(lines[i], " ");

		if ((!key || (!strncmp(lines[i], key, length) && !key[length])) &&
		    splitmix(random) % ++*seen == 0)
			*choice = lines[i] + length + 1;
	}
}

/* NULL if nothing is known of @key. */
static const char *known_value(const char *key)
{
	uint64_t random = fuzz_bits();
	const char *choice = NULL;
	unsigned int seen = 0;

	consider(dictionary, ARRAY_SIZE(dictionary), key, &random, &seen, &choice);
	consider((const char *const *)settings, n_settings, key, &random, &seen, &choice);
	return choice;
}

/* Copies @value with some of its numbers replaced. */
static size_t renumber(const char *value, char *text)
{
	char *end = text;

	while (*value && end < text + MAX_VALUE) {
		size_t digits = strspn(value, "0123456789");

		if (digits && one_in(2))
			end += sprintf(end, "%ld", fuzz_edge(0, one_in(2) ? 16 : 9000));
		else
			end = mempcpy(end, value, digits && digits < MAX_VALUE ? digits : 1);
		value += digits ?: 1;
	}
	return end - text;
}

size_t fuzz_text(const char *path, char *text)
{
	const char *file = basename(path), *value;
	char *present;
	size_t size;

	if (!strcmp(file, "pipelines") && !one_in(8))
		return random_pipelines(text);
	if (!strncmp(file, "edid", 4))
		return one_in(3) ? sprintf(text, "%s", known_value("edid")) :
				   random_edid(path, text);
	if (!strcmp(file, "modes"))
		return random_modes(text);
	if (!strcmp(file, "profile"))
		return sprintf(text, "%s", fuzz_profile());
	if (!strcmp(file, "preferred_mode"))
		return preferred_modes(text);

	value = known_value(one_in(8) ? NULL : file);
	if (value && !one_in(8))
		return one_in(6) ? renumber(value, text) : sprintf(text, "%s", value);
	if (one_in(4))
		return sprintf(text, "%s", known_value(NULL));
	if (one_in(2))
		return sprintf(text, "%ld", one_in(4) ? fuzz_edge(-1, 1ll << 33) : fuzz_range(0, 3));
	present = kms_try_read(NULL, "%s", path);
	size = renumber(present ?: "1", text);
	free(present);
	return size;
}
