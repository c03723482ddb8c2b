// SPDX-License-Identifier: GPL-2.0
/*
 * usage: mistakes lut-size|dark-lut|leave-hdr
 *
 * A client with three ordinary bugs, for the walk-throughs of docs/debugging.md. It shows an
 * orange screen and makes one of them. With dark-lut it stays until it is killed.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../kms.h"

enum { WIDTH = 640, HEIGHT = 480, ORANGE = 0xff8000, EOTF_PQ = 2 };

static struct kms kms;
static uint32_t plane;

static void show_orange(void)
{
	static uint32_t pixels[WIDTH * HEIGHT];
	struct buffer buffer;

	for (int i = 0; i < WIDTH * HEIGHT; i++)
		pixels[i] = ORANGE;
	buffer = kms_create_buffer(&kms, DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, (uint8_t *)pixels);

	kms_set_mode(&kms, WIDTH, HEIGHT);
	kms_set_plane(&kms, 0, &buffer, 0, 0);
}

/* Selects the plane's first pipeline, and switches on its first operation of @type. */
static uint32_t switch_on(enum drm_colorop_type type)
{
	const drmModePropertyRes *pipelines = kms_property(&kms, plane, "COLOR_PIPELINE");
	uint64_t colorop = pipelines ? pipelines->enums[1].value : 0, found;

	if (colorop)
		kms_set(&kms, plane, "COLOR_PIPELINE", colorop);
	while (colorop && kms_get(&kms, colorop, "TYPE", &found) && found != type)
		kms_get(&kms, colorop, "NEXT", &colorop);
	if (!colorop)
		errx(1, "the device lacks an operation; use the profile \"full\"");
	kms_set(&kms, colorop, "BYPASS", 0);
	return colorop;
}

/* The bug: it does not read the colorop's SIZE. */
static void lut_size(void)
{
	static struct drm_color_lut32 lut[9 * 9 * 9];

	kms_set_blob(&kms, switch_on(DRM_COLOROP_3D_LUT), "DATA", lut, sizeof(lut));
	kms_commit(&kms);
}

/* The bug: the entries are those of a GAMMA_LUT, which has 16 bits. */
static void dark_lut(void)
{
	static struct drm_color_lut32 lut[4096];

	for (int i = 0; i < 4096; i++)
		lut[i].red = lut[i].green = lut[i].blue = i * 0xffff / 4095;
	kms_set_enum(&kms, switch_on(DRM_COLOROP_1D_CURVE), "CURVE_1D_TYPE", "sRGB EOTF");
	kms_set_blob(&kms, switch_on(DRM_COLOROP_1D_LUT), "DATA", lut, sizeof(lut));
	kms_commit(&kms);
	pause();
}

/* The bug: it exits without undoing this. */
static void leave_hdr(void)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1.eotf = EOTF_PQ };

	kms_set_enum(&kms, switch_on(DRM_COLOROP_1D_CURVE), "CURVE_1D_TYPE",
		     "PQ 125 Inverse EOTF");
	kms_set(&kms, kms.monitor, "max bpc", 10);
	kms_set_blob(&kms, kms.monitor, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	kms_commit(&kms);
}

int main(int argc, char **argv)
{
	const char *name = argc == 2 ? argv[1] : "";
	void (*mistake)(void) = !strcmp(name, "lut-size") ? lut_size :
				!strcmp(name, "dark-lut") ? dark_lut :
				!strcmp(name, "leave-hdr") ? leave_hdr : NULL;

	if (!mistake)
		errx(2, "usage: mistakes lut-size|dark-lut|leave-hdr");

	kms_open(&kms, NULL);
	if (!kms_cap(&kms, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, true))
		err(1, "cannot enable colour pipelines");
	plane = kms.planes[0];
	show_orange();
	mistake();
	return 0;
}
