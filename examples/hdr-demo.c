// SPDX-License-Identifier: GPL-2.0
/*
 * Shows a video player's three planes, with colour pipelines and without, and
 * saves what the CRTC makes of them. pipeline.c is the part to read first.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <limits.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include <uapi/vckms.h>

#include "scene.h"
#include "transforms.h"

/* The build draws these with draw-scene. */
static const uint8_t video[] = {
#embed "video.p010"
};

static const uint8_t subtitles[] = {
#embed "subtitles.argb"
};

static const uint8_t controls[] = {
#embed "controls.nv12"
};

#define N_LAYERS 3

static const struct layer {
	const char *name;
	const uint8_t *pixels;
	uint32_t format, x, y, width, height;
	double alpha;
	const char *encoding;		/* of YCbCr, for when there is no pipeline */
	const struct step *steps;
} layers[N_LAYERS] = {
	{ "video (P010, BT.2020 PQ)", video, DRM_FORMAT_P010,
	  0, 0, SCENE_WIDTH, SCENE_HEIGHT, 1, "ITU-R BT.2020 YCbCr", video_steps },
	{ "subtitles (ARGB8888, BT.709)", subtitles, DRM_FORMAT_ARGB8888,
	  SUBTITLES_X, SUBTITLES_Y, SUBTITLES_WIDTH, SUBTITLES_HEIGHT, 1, NULL, subtitle_steps },
	{ "controls (NV12, BT.601)", controls, DRM_FORMAT_NV12,
	  0, CONTROLS_Y, CONTROLS_WIDTH, CONTROLS_HEIGHT, 0.8, "ITU-R BT.601 YCbCr",
	  control_steps },
};

static void place(struct kms *kms, unsigned int index)
{
	const struct layer *layer = &layers[index];
	uint32_t plane = kms->planes[index];
	struct buffer buffer = kms_create_buffer(kms, layer->format, layer->width, layer->height,
						 layer->pixels);

	kms_set_plane(kms, index, &buffer, layer->x, layer->y);
	kms_set(kms, plane, "alpha", layer->alpha * UINT16_MAX);
	/* A pipeline sees the stored colour, and a curve would distort a premultiplied one. */
	kms_set_enum(kms, plane, "pixel blend mode", "Coverage");
	if (layer->encoding) {
		kms_set_enum(kms, plane, "COLOR_ENCODING", layer->encoding);
		kms_set_enum(kms, plane, "COLOR_RANGE", "YCbCr limited range");
	}
}

/* Commits and saves the frame. True if the kernel's CRC is that of the saved pixels. */
static bool capture(struct kms *kms, const char *directory, const char *name)
{
	struct buffer frame = kms_create_buffer(kms, DRM_FORMAT_XRGB8888, SCENE_WIDTH,
						SCENE_HEIGHT, NULL);
	png_image png = {
		.version = PNG_IMAGE_VERSION,
		.width = SCENE_WIDTH,
		.height = SCENE_HEIGHT,
		.format = PNG_FORMAT_BGRA,	/* vckms fills the X byte with ones */
	};
	uint32_t kernel, computed = 0;
	char path[PATH_MAX];

	kms_commit_and_capture(kms, &frame);
	kernel = kms_read_crc(kms);
	for (size_t y = 0; y < SCENE_HEIGHT; y++)
		computed = crc32(computed, frame.pixels + y * frame.pitch, SCENE_WIDTH * 4);

	if (snprintf(path, sizeof(path), "%s/%s", directory, name) >= sizeof(path))
		errx(1, "the directory's name is too long");
	if (!png_image_write_to_file(&png, path, 0, frame.pixels, frame.pitch, NULL))
		errx(1, "%s: %s", path, png.message);

	printf("%s\n  CRC from the kernel %08x, from the writeback buffer %08x: %s\n",
	       path, kernel, computed, kernel == computed ? "equal" : "DIFFERENT");
	return kernel == computed;
}

int main(int argc, char **argv)
{
	struct kms kms;
	bool equal;

	if (argc != 2 || argv[1][0] == '-') {
		fprintf(stderr, "usage: hdr-demo OUTDIR\n");
		return 2;
	}

	kms_open(&kms, NULL);
	pipeline_log = stdout;
	if (kms.n_planes < N_LAYERS)
		errx(1, "the scene needs %d planes, the CRTC has %u", N_LAYERS, kms.n_planes);
	kms_set_mode(&kms, SCENE_WIDTH, SCENE_HEIGHT);
	/* At this link depth the CRC covers the bytes of an XRGB8888 buffer. */
	if (kms_get(&kms, kms.monitor, "max bpc", NULL))
		kms_set(&kms, kms.monitor, "max bpc", VCKMS_MIN_BPC);
	for (unsigned int i = 0; i < N_LAYERS; i++)
		place(&kms, i);
	kms_commit(&kms);

	/* This shows COLOR_PIPELINE, and hides COLOR_ENCODING and COLOR_RANGE. */
	if (!kms_cap(&kms, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, true))
		err(1, "cannot enable colour pipelines");
	for (unsigned int i = 0; i < N_LAYERS; i++) {
		printf("plane %u: %s\n", kms.planes[i], layers[i].name);
		if (!pipeline_set(&kms, kms.planes[i], layers[i].steps))
			errx(1, "no pipeline of plane %u suits the %s", kms.planes[i],
			     layers[i].name);
	}
	if (!gamma_set(&kms, encode_output))
		errx(1, "the CRTC has no GAMMA_LUT");
	equal = capture(&kms, argv[1], "with-pipelines.png");

	for (unsigned int i = 0; i < N_LAYERS; i++)
		kms_set_enum(&kms, kms.planes[i], "COLOR_PIPELINE", "Bypass");
	kms_set(&kms, kms.crtc, "GAMMA_LUT", 0);
	equal &= capture(&kms, argv[1], "without-pipelines.png");

	return equal ? EXIT_SUCCESS : EXIT_FAILURE;
}
