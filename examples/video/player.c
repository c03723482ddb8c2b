// SPDX-License-Identifier: GPL-2.0
/*
 * usage: hdr-video [--linear] /dev/dri/cardN DIRECTORY [COMMAND...]
 *
 * Shows the HDR video and the subtitles that make-clip has put into DIRECTORY, and holds the
 * screen against ffmpeg's rendering. It then runs COMMAND, while the picture is still there.
 * docs/guide-video.md explains the program step by step.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <libdisplay-info/info.h>
#include <string.h>

#include "../colorimetry.h"
#include "../pipeline.h"
#include "render.h"

#include <uapi/vckms_proposed.h>

#define EOTF_PQ 2

static struct kms kms;
static struct clip clip;
static struct buffer video, subtitles;
static bool hdr;

static char *path_of(const char *directory, const char *name)
{
	char *path;

	if (asprintf(&path, "%s/%s", directory, name) < 0)
		err(1, "%s", name);
	return path;
}

static void load(const char *path, void *pixels, size_t size)
{
	FILE *file = fopen(path, "re");

	if (!file)
		err(1, "%s", path);
	if (fread(pixels, size, 1, file) != 1 || getc(file) != EOF)
		errx(1, "%s is not one frame of %dx%d", path, WIDTH, HEIGHT);
	fclose(file);
}

static bool output_takes_hdr(void)
{
	drmModePropertyBlobRes *edid;
	struct di_info *info;
	uint64_t id = 0;
	bool takes;

	kms_get(&kms, kms.monitor, "EDID", &id);
	edid = drmModeGetPropertyBlob(kms.fd, id);
	info = edid ? di_info_parse_edid(edid->data, edid->length) : NULL;
	takes = info && di_info_get_hdr_static_metadata(info)->pq &&
		di_info_get_supported_signal_colorimetry(info)->bt2020_rgb &&
		kms_get(&kms, kms.monitor, "HDR_OUTPUT_METADATA", NULL) &&
		kms_find_enum(&kms, kms.monitor, "Colorspace", "BT2020_RGB", NULL);
	if (info)
		di_info_destroy(info);
	drmModeFreePropertyBlob(edid);
	return takes;
}

static void set_hdr_signal(void)
{
	const struct hdr_output_metadata metadata = {
		.hdmi_metadata_type1 = {
			.eotf = EOTF_PQ,
			/* The video was mastered in Display P3. The unit is 0.00002. */
			.display_primaries = { { 34000, 16000 }, { 13250, 34500 }, { 7500, 3000 } },
			.white_point = { 15635, 16450 },
			.max_display_mastering_luminance = 1000,
			.max_cll = 1000,
		},
	};

	kms_set_blob(&kms, kms.monitor, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	kms_set_enum(&kms, kms.monitor, "Colorspace", "BT2020_RGB");
	kms_set_optional(&kms, kms.monitor, "max bpc", 10);
}

/* Lights the screen in black, so that each route can be tried from the same state. */
static void light_up(void)
{
	struct buffer black = kms_create_buffer(&kms, DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, NULL);

	kms_set_defaults(&kms);
	kms_set_mode(&kms, WIDTH, HEIGHT);
	kms_set_plane(&kms, 0, &black, 0, 0);
	kms_set_optional(&kms, kms.monitor, "max bpc", 8);
	if (hdr)
		set_hdr_signal();
	kms_commit(&kms);
}

static bool try_planes(const struct buffer *text, const char *blend_mode)
{
	uint64_t mode;

	kms_set_plane(&kms, 0, &video, 0, 0);
	kms_set_plane(&kms, 1, text, 0, 0);
	if (kms_find_enum(&kms, kms.planes[1], "pixel blend mode", blend_mode, &mode))
		kms_set(&kms, kms.planes[1], "pixel blend mode", mode);
	return kms_try_commit(&kms);
}

/* Takes the steps for the video, for the subtitles and, unless it is NULL, for after blending. */
static bool try_pipelines(const struct step *lower, const struct step *upper, const struct step *after)
{
	/* A curve must get the colour of a pixel before alpha has darkened it. */
	if (kms_find_enum(&kms, kms.planes[1], "pixel blend mode", "Coverage", NULL) &&
	    pipeline_set(&kms, kms.planes[0], lower) && pipeline_set(&kms, kms.planes[1], upper) &&
	    (!after || pipeline_set(&kms, kms.crtc, after)))
		return try_planes(&subtitles, "Coverage");
	kms_drop_commit(&kms);
	return false;
}

static bool try_fixed_matrix(void)
{
	static const struct step video_steps[] = {
		{ "YCbCr to RGB", COLOROP_FIXED_MATRIX, .fixed = "YCbCr 2020 NC Limited to RGB" },
		{}
	}, subtitle_steps[] = {
		{ "to linear light", DRM_COLOROP_1D_CURVE, .curve = "sRGB EOTF" },
		{ "to units of 80 cd/m2", DRM_COLOROP_MULTIPLIER, .multiplier = SDR_WHITE / 80 },
		{ "to BT.2020", DRM_COLOROP_CTM_3X4, .matrix = BT709_TO_BT2020 },
		{ "to PQ", DRM_COLOROP_1D_CURVE, .curve = "PQ 125 Inverse EOTF" },
		{}
	};

	return try_pipelines(video_steps, subtitle_steps, NULL);
}

static bool try_color_encoding(void)
{
	uint32_t plane = kms.planes[0];
	struct buffer converted;

	kms_cap(&kms, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, false);
	if (!kms_find_enum(&kms, plane, "COLOR_ENCODING", "ITU-R BT.2020 YCbCr", NULL) ||
	    !kms_find_enum(&kms, plane, "COLOR_RANGE", "YCbCr limited range", NULL) ||
	    !kms_has_format(&kms, kms.planes[1], DRM_FORMAT_ABGR16161616F))
		return false;

	kms_set_enum(&kms, plane, "COLOR_ENCODING", "ITU-R BT.2020 YCbCr");
	kms_set_enum(&kms, plane, "COLOR_RANGE", "YCbCr limited range");
	converted = render_subtitles(&kms, &clip);
	return try_planes(&converted, "Pre-multiplied");
}

/* Planes are blended between 0 and 1, so 1 stands for PQ's 10,000 cd/m2 there. */
static bool try_linear_light(void)
{
	static const struct step video_steps[] = {
		{ "YCbCr to RGB", COLOROP_FIXED_MATRIX, .fixed = "YCbCr 2020 NC Limited to RGB" },
		{ "to linear light", DRM_COLOROP_1D_CURVE, .curve = "PQ 125 EOTF" },
		{ "to the blending range", DRM_COLOROP_MULTIPLIER, .multiplier = 1 / 125.0 },
		{}
	}, subtitle_steps[] = {
		{ "to linear light", DRM_COLOROP_1D_CURVE, .curve = "sRGB EOTF" },
		{ "to the blending range", DRM_COLOROP_MULTIPLIER, .multiplier = SDR_WHITE / 10000 },
		{ "to BT.2020", DRM_COLOROP_CTM_3X4, .matrix = BT709_TO_BT2020 },
		{}
	}, crtc_steps[] = {
		{ "to units of 80 cd/m2", DRM_COLOROP_CTM_3X4,
		  .matrix = { { 125, 0, 0 }, { 0, 125, 0 }, { 0, 0, 125 } } },
		{ "to PQ", DRM_COLOROP_1D_CURVE, .curve = "PQ 125 Inverse EOTF" },
		{}
	};

	return kms_cap(&kms, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, true) &&
	       try_pipelines(video_steps, subtitle_steps, crtc_steps);
}

/* Shows the clip, and returns the name of the route that it took. */
static const char *show(bool linear)
{
	bool planes = hdr && kms.n_planes > 1 && kms_has_format(&kms, kms.planes[0], DRM_FORMAT_P010);
	struct buffer frame;

	if (planes) {
		video = kms_create_buffer(&kms, DRM_FORMAT_P010, WIDTH, HEIGHT, (uint8_t *)clip.video);
		subtitles = kms_create_buffer(&kms, DRM_FORMAT_ARGB8888, WIDTH, HEIGHT,
					      (uint8_t *)clip.subtitles);
	}
	if (linear && !(planes && try_linear_light()))
		errx(1, "--linear needs HDR and a pipeline on the CRTC, as the profile \"next\" has");
	if (linear)
		return "Fixed Matrix, blended in linear light";
	if (planes && try_fixed_matrix())
		return "Fixed Matrix";
	if (planes && try_color_encoding())
		return "COLOR_ENCODING";

	frame = render_frame(&kms, &clip, hdr);
	kms_set_plane(&kms, 0, &frame, 0, 0);
	kms_commit(&kms);
	return hdr ? "CPU" : "CPU, in SDR";
}

static bool matches(char *reference)
{
	return !run_command((char *[]){ "vckmsctl", "-d", kms.name, "compare", reference,
					hdr ? "--delta-e=2" : "--tolerance=1", NULL });
}

int main(int argc, char **argv)
{
	bool linear = argc > 1 && !strcmp(argv[1], "--linear");

	argv += linear;
	if (argc - linear < 3 || argv[1][0] == '-')
		errx(2, "usage: hdr-video [--linear] /dev/dri/cardN DIRECTORY [COMMAND...]");
	load(path_of(argv[2], "video.p010"), clip.video, sizeof(clip.video));
	load(path_of(argv[2], "subtitles.argb"), clip.subtitles, sizeof(clip.subtitles));

	kms_open(&kms, argv[1]);
	hdr = output_takes_hdr();
	light_up();
	printf("route: %s\n", show(linear));

	if (!matches(path_of(argv[2], linear ? "linear.png" : hdr ? "pq.png" : "sdr.png")))
		errx(1, "the screen does not show what ffmpeg does");
	return argv[3] ? run_command(argv + 3) : 0;
}
