// SPDX-License-Identifier: GPL-2.0
/*
 * usage: calibrate-monitor /dev/dri/cardN FILE.cube FILE.icc [COMMAND...]
 *
 * Loads a 3D LUT and the vcgt of an ICC profile, and prints how far some sRGB patches are from
 * their targets before and after. It then runs COMMAND, while the calibration is still loaded.
 * docs/guide-calibration.md explains the program step by step.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <json.h>
#include <stdlib.h>
#include <string.h>

#include "../colorimetry.h"
#include "../pipeline.h"
#include "cube.h"

static const struct patch {
	const char *name;
	uint32_t srgb;
} patches[] = {
	{ "white", 0xffffff }, { "grey-90", 0xe6e6e6 }, { "grey-80", 0xcccccc },
	{ "grey-70", 0xb3b3b3 }, { "grey-60", 0x999999 }, { "grey-50", 0x808080 },
	{ "grey-40", 0x666666 }, { "grey-30", 0x4d4d4d }, { "grey-20", 0x333333 },
	{ "grey-10", 0x1a1a1a }, { "red", 0xff0000 }, { "green", 0x00ff00 }, { "blue", 0x0000ff },
	{ "skin", 0xc29682 }, { "sky", 0x627a9d }, { "foliage", 0x576c43 },
};

enum {
	N_PATCHES = sizeof(patches) / sizeof(*patches),
	PATCH_WIDTH = 20, WIDTH = N_PATCHES * PATCH_WIDTH, HEIGHT = 180,
};

/* The parts of a calibration, as bits. */
enum { CUBE = 1, VCGT = 2 };

static struct kms kms;
static cmsPipeline *cube;
static cmsToneCurve *const *vcgt;

static void load_cube(const char *path)
{
	FILE *file = fopen(path, "re");
	char error[CUBE_ERROR_SIZE], *text = NULL;
	size_t room = 0;
	ssize_t length = file ? getdelim(&text, &room, '\0', file) : -1;

	if (!file || ferror(file))
		err(1, "%s", path);
	if (length <= 0 || !text[length - 1])
		errx(1, "%s is %s", path, length <= 0 ? "empty" : "not text in UTF-8 or ASCII");
	cube = cube_parse(text, error);
	if (!cube)
		errx(1, "%s, %s", path, error);
	free(text);
	fclose(file);
}

static void print_error(cmsContext context, cmsUInt32Number code, const char *text)
{
	warnx("%s", text);
}

static void load_vcgt(const char *path)
{
	cmsHPROFILE profile;

	cmsSetLogErrorHandler(print_error);
	profile = cmsOpenProfileFromFile(path, "r");
	if (!profile)
		errx(1, "%s cannot be read as an ICC profile", path);
	vcgt = cmsReadTag(profile, cmsSigVcgtTag);
	if (!vcgt)
		errx(1, "%s has no calibration curves: its vcgt tag is missing or damaged", path);
}

static void apply_cube(double rgb[3])
{
	float in[3] = { rgb[0], rgb[1], rgb[2] }, out[3];

	cmsPipelineEvalFloat(in, out, cube);
	for (int c = 0; c < 3; c++)
		rgb[c] = fmin(fmax(out[c], 0), 1);
}

static double apply_vcgt(double value, int channel)
{
	return cmsEvalToneCurveFloat(vcgt[channel], value);
}

static double patch_value(int patch, int channel)
{
	return (patches[patch].srgb >> (16 - 8 * channel) & 0xff) / 255.0;
}

/* Draws the patches side by side, with the parts of the calibration that are in @drawn. */
static struct buffer draw(unsigned int drawn)
{
	bool deep = kms_has_format(&kms, kms.planes[0], DRM_FORMAT_XRGB2101010);
	struct buffer buffer = kms_create_buffer(&kms, deep ? DRM_FORMAT_XRGB2101010 :
						 DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, NULL);

	for (int x = 0; x < WIDTH; x++) {
		int patch = x / PATCH_WIDTH;
		double rgb[3] = { patch_value(patch, 0), patch_value(patch, 1), patch_value(patch, 2) };

		if (drawn & CUBE)
			apply_cube(rgb);
		for (int c = 0; c < 3 && drawn & VCGT; c++)
			rgb[c] = apply_vcgt(rgb[c], c);
		*buffer_pixel(&buffer, x, 0) = to_pixel(rgb, deep ? 10 : 8);
	}
	for (int y = 1; y < HEIGHT; y++)
		memcpy(buffer_pixel(&buffer, 0, y), buffer.pixels, buffer.pitch);
	return buffer;
}

/* Shows the patches, with some parts of the calibration @drawn and others @loaded into the card. */
static bool show(unsigned int drawn, unsigned int loaded)
{
	static const struct step steps[] = { { "the cube", DRM_COLOROP_3D_LUT, .lut3d = apply_cube }, {} };
	struct buffer buffer = draw(drawn);
	const drmModePropertyRes *depth = kms_property(&kms, kms.monitor, "max bpc");

	kms_set_defaults(&kms);
	kms_set_mode(&kms, WIDTH, HEIGHT);
	kms_set_plane(&kms, 0, &buffer, 0, 0);
	/* Curves need more bits than the picture has, or they make bands. */
	if (depth)
		kms_set(&kms, kms.monitor, "max bpc", depth->values[1]);

	if ((!(loaded & CUBE) || pipeline_set(&kms, kms.planes[0], steps)) &&
	    (!(loaded & VCGT) || gamma_set(&kms, apply_vcgt)))
		return kms_try_commit(&kms);
	kms_drop_commit(&kms);
	return false;
}

/* Reads the light of every patch, in one frame. */
static void read_light(cmsCIEXYZ light[N_PATCHES])
{
	char command[64 + 16 * N_PATCHES] = "vckmsctl --json -d \"$DEVICE\" measure";
	json_object *report, *xyz;
	FILE *output;

	for (int i = 0; i < N_PATCHES; i++)
		sprintf(strchr(command, '\0'), " %d %d", i * PATCH_WIDTH + PATCH_WIDTH / 2, HEIGHT / 2);
	output = setenv("DEVICE", kms.name, true) ? NULL : popen(command, "r");
	report = output ? json_object_from_fd(fileno(output)) : NULL;
	if (!output || pclose(output))
		errx(1, "cannot measure the screen");

	for (int i = 0; i < N_PATCHES; i++) {
		if (json_pointer_getf(report, &xyz, "/points/%d/XYZ", i))
			errx(1, "vckmsctl has not measured %s", patches[i].name);
		light[i].X = json_object_get_double(json_object_array_get_idx(xyz, 0));
		light[i].Y = json_object_get_double(json_object_array_get_idx(xyz, 1));
		light[i].Z = json_object_get_double(json_object_array_get_idx(xyz, 2));
	}
	json_object_put(report);
}

static void show_and_measure(unsigned int drawn, cmsCIEXYZ light[N_PATCHES])
{
	if (!show(drawn, 0))
		errx(1, "the patches cannot be shown (see 'vckmsctl why')");
	read_light(light);
}

/* Returns the light of a patch on an sRGB monitor whose white has @nits. */
static cmsCIEXYZ target(int patch, double nits)
{
	static const double to_xyz[3][3] = {
		{ 0.412391, 0.357584, 0.180481 },
		{ 0.212639, 0.715169, 0.072192 },
		{ 0.019331, 0.119195, 0.950532 },
	};
	double rgb[3];

	for (int c = 0; c < 3; c++)
		rgb[c] = nits * srgb_decode(patch_value(patch, c));
	return (cmsCIEXYZ){ dot(to_xyz[0], rgb), dot(to_xyz[1], rgb), dot(to_xyz[2], rgb) };
}

/* Returns CIEDE2000, for a viewer who has adapted to a white of D65 with @nits. */
static double difference(cmsCIEXYZ one, cmsCIEXYZ other, double nits)
{
	cmsCIEXYZ white = target(0, nits);
	cmsCIELab a, b;

	cmsXYZ2Lab(&white, &a, &one);
	cmsXYZ2Lab(&white, &b, &other);
	return cmsCIE2000DeltaE(&a, &b, 1, 1, 1);
}

/* Loads as much as the card takes and gets right, and returns the name of that route. */
static const char *calibrate(cmsCIEXYZ light[N_PATCHES])
{
	static const struct {
		const char *name;
		unsigned int drawn, loaded;
	} routes[] = {
		{ "3D LUT and GAMMA_LUT", 0, CUBE | VCGT },
		{ "CPU and GAMMA_LUT", CUBE, VCGT },
	};
	cmsCIEXYZ meant[N_PATCHES];

	show_and_measure(CUBE | VCGT, meant);
	for (size_t i = 0; i < sizeof(routes) / sizeof(*routes); i++) {
		double worst = 0;

		if (!show(routes[i].drawn, routes[i].loaded))
			continue;
		read_light(light);
		for (int patch = 0; patch < N_PATCHES; patch++)
			worst = fmax(worst, difference(light[patch], meant[patch], meant[0].Y));
		if (worst <= 1.5)
			return routes[i].name;
		printf("# not %s, which misses the files by %.1f\n", routes[i].name, worst);
	}
	show_and_measure(CUBE | VCGT, light);
	return "CPU";
}

static void print_reading(const cmsCIEXYZ light[N_PATCHES], int patch)
{
	cmsCIExyY xyy;

	cmsXYZ2xyY(&xyy, &light[patch]);
	printf("  %7.2f %6.4f %6.4f %5.2f", xyy.Y, xyy.x, xyy.y,
	       difference(light[patch], target(patch, light[0].Y), light[0].Y));
}

int main(int argc, char **argv)
{
	cmsCIEXYZ before[N_PATCHES], after[N_PATCHES];

	if (argc < 4 || argv[1][0] == '-')
		errx(2, "usage: calibrate-monitor /dev/dri/cardN FILE.cube FILE.icc [COMMAND...]");
	load_cube(argv[2]);
	load_vcgt(argv[3]);
	kms_open(&kms, argv[1]);

	show_and_measure(0, before);
	printf("# route: %s\n", calibrate(after));
	puts("#           before:                      after:");
	puts("# patch     cd/m2      x      y    dE    cd/m2      x      y    dE");
	for (int i = 0; i < N_PATCHES; i++) {
		printf("%-8s", patches[i].name);
		print_reading(before, i);
		print_reading(after, i);
		putchar('\n');
	}
	return argv[4] ? run_command(argv + 4) : 0;
}
