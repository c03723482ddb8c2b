// SPDX-License-Identifier: GPL-2.0
/* Random writes to the configfs directory of a device that the fuzzer made. */
#include <glob.h>
#include <sys/stat.h>

#include "fuzz.h"

#define DEVICE KMS_CONFIGFS "/fuzz"

enum { EDID_BLOCK = 128, TEXT_SIZE = 6000 };

static const char *const profiles[] = {
	"full", "amdgpu-dcn3", "amdgpu-dcn2", "intel-xe3p", "komeda-d71", "vkms",
};

static size_t random_pipelines(char *text)
{
	static const char *const curves[] = { "", ":srgb", ":pq125+gamma22_inv", ":bt2020_oetf" };
	char *end = text;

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
			end = stpcpy(end, one_in(2) ? "matrix" : "multiplier");
		}
		end = stpcpy(end, one_in(6) ? "! " : one_in(8) ? "; " : " ");
	}
	return end - text;
}

/* The default monitor's EDID, damaged or cut short but mostly with good checksums, raw or hex. */
static size_t random_edid(char *text)
{
	uint8_t edid[TEXT_SIZE / 3] = {};
	size_t size = 0;
	char *sample = kms_try_read(&size, KMS_CONFIGFS "/vckms/monitor0/edid_data");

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

/* A value that some setting takes. */
static size_t random_setting(char *text)
{
	static const char *const values[] = {
		"none", "all", "auto", "any", "hidden", "mutable", "immutable", "1.5", "0-3", "6-12",
		"16x16", "320x0", "4096x4096", "0 1", "XRGB8888 NV12", "XRGB8888", "bt709", "red",
		"rotate-0 rotate-90", "premultiplied", "always", "always_clamped", "without_cap",
		"EINVAL", "rows", "64", "256", "BT2020_RGB", "TMDS",
	};

	return sprintf(text, "%s", pick(values));
}

static size_t plausible_text(const char *file, char *text)
{
	static const char *const kinds[] = { "hdr", "sdr", "vrr", "none" };

	if (!strcmp(file, "pipelines"))
		return random_pipelines(text);
	if (!strncmp(file, "edid", 4))
		return one_in(4) ? sprintf(text, "%s", pick(kinds)) : random_edid(text);
	if (!strcmp(file, "modes"))
		return random_modes(text);
	if (!strcmp(file, "profile"))
		return sprintf(text, "%s", pick(profiles));
	if (!strcmp(file, "preferred_mode")) {
		size_t size = 0;

		do {
			int64_t width = fuzz_edge(0, 9000), height = fuzz_edge(0, 700);
			int64_t rate = fuzz_edge(0, 1100);

			size += sprintf(text + size, "%ldx%ld@%ld%s,", width, height, rate,
					one_in(4) ? ".94" : "");
		} while (size < 200 && one_in(2));
		return size;
	}
	if (one_in(3))
		return random_setting(text);
	return sprintf(text, "%ld", one_in(4) ? fuzz_edge(-1, 1ll << 33) : fuzz_range(0, 3));
}

static void write_random(const char *path)
{
	char text[TEXT_SIZE];
	size_t size = plausible_text(basename(path), text);

	if (size && one_in(6)) {
		size_t at = fuzz_range(0, size - 1);

		text[at] = fuzz_bits();
	}
	if (one_in(12))
		size = fuzz_range(0, size);
	if (one_in(30)) {
		size = fuzz_edge(1, sizeof(text));
		for (size_t i = 0; i < size; i++)
			text[i] = fuzz_bits();
	}
	fuzz_counts->writes++;
	fuzz_counts->writes_accepted += !kms_try_write_data(text, size, "%s", path);
	free(kms_try_read(NULL, "%s", path));
}

static void write_anywhere(void)
{
	static const char *const patterns[] = {
		DEVICE "/{profile,strict}", DEVICE "/planes/*/type", DEVICE "/planes/*/pipelines",
		DEVICE "/crtcs/*/writeback", DEVICE "/{monitor[0-3],connectors/*}/{edid,edid_data}",
		DEVICE "/{monitor[0-3],connectors/*}/{status,type,preferred_mode}",
		DEVICE "/{monitor[0-3],connectors/*}/{modes,physical_size}",
		DEVICE "/planes/*/*", DEVICE "/crtcs/*/*", DEVICE "/encoders/*/*",
		/* The first connector keeps its monitor, which the fuzzer of ioctls needs. */
		DEVICE "/connectors/*/[!w]*", DEVICE "/connectors/[1-9]/writeback",
		DEVICE "/*_{size,framebuffer,alignment,chroma,crtc,units}", DEVICE "/pipes",
	};
	glob_t found;

	if (glob(pick(patterns), GLOB_BRACE, NULL, &found))
		return;
	write_random(found.gl_pathv[fuzz_range(0, found.gl_pathc - 1)]);
	globfree(&found);
}

static void remove_a_link(void)
{
	glob_t found;

	if (glob(DEVICE "/*/*/possible_*/*", 0, NULL, &found))
		return;
	unlink(found.gl_pathv[fuzz_range(0, found.gl_pathc - 1)]);
	globfree(&found);
}

static struct kms *kms;

/* A probe makes the kernel parse the EDID. */
static void write_and_probe(void)
{
	write_anywhere();
	free(kms_try_read(NULL, DEVICE "/monitor0/edid_flaws"));
	for (unsigned int i = 0; i < kms->n_connectors; i++)
		drmModeFreeConnector(drmModeGetConnector(kms->fd, kms->connectors[i].id));
}

/* A device that the driver has no reason to refuse. Returns how many planes it describes. */
static unsigned int describe(bool from_profile)
{
	unsigned int crtcs = fuzz_range(1, 3), overlays = fuzz_range(0, 3);

	if (from_profile) {
		kms_remove("fuzz");
		check(!mkdir(DEVICE, 0755), "mkdir: %m");
		kms_write(pick(profiles), DEVICE "/profile");
		kms_write(one_in(2) ? "1" : "0", DEVICE "/strict");
		return 0;
	}
	kms_describe("fuzz", crtcs, overlays);
	return crtcs + overlays;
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
	char text[TEXT_SIZE];

	for (unsigned int i = 0; i < planes; i++)
		kms_try_write_data(text, random_pipelines(text), DEVICE "/planes/%u/pipelines", i);
	if (one_in(6))
		remove_a_link();
	for (int count = fuzz_range(0, 12); count--;)
		write_anywhere();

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
	fuzz_commits(kms, 30, write_and_probe);
	if (one_in(4))
		remove_a_link();
	kms_remove("fuzz");
	kms_close(kms);
}
