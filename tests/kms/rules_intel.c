// SPDX-License-Identifier: GPL-2.0
/* The rules of the Intel profiles. */
#include <zlib.h>

#include "rules/rules.h"

#define INTEL	"intel-xe3p"
#define GEN9	"intel-gen9"
#define RGB	DRM_FORMAT_XRGB8888
#define NV12	DRM_FORMAT_NV12
#define OVERLAY	kms_overlay(kms, 0)

static struct kms_req *scaled(uint32_t format, uint32_t width, uint32_t height, uint32_t to_width,
			      uint32_t to_height)
{
	return with_plane(scene(), OVERLAY, format, width, height, AT(0, 0, to_width, to_height));
}

static struct kms_req *unscaled(uint32_t format, uint32_t width, uint32_t height)
{
	return scaled(format, width, height, width, height);
}

static struct kms_req *cropped(uint32_t format, int x, int y, int width, int height)
{
	return with_crop(scene(), OVERLAY, buffer(format, 64, 64), AT(x, y, width, height),
			 AT(0, 0, width, height));
}

/* Shows 32x32 pixels on the @nth overlay, at this size. */
static struct kms_req *with_overlay(struct kms_req *req, unsigned int nth, uint32_t format,
				    uint32_t width, uint32_t height)
{
	return with_plane(req, kms_overlay(kms, nth), format, 32, 32, AT(0, 0, width, height));
}

static void check_bpc(const char *type, uint64_t least)
{
	const drmModePropertyRes *bpc;

	retype_connector(type);
	bpc = kms_prop(kms->connectors, "max bpc");
	check(bpc->values[0] == least && bpc->values[1] == 12 &&
	      kms_get(kms->connectors, "max bpc") == 12, "max bpc on %s", type);
	accepted(with(scene(), kms->connectors, "max bpc", least));
	kms_refused(with(scene(), kms->connectors, "max bpc", least - 1), EINVAL, NULL, NULL);
	kms_refused(with(scene(), kms->connectors, "max bpc", 13), EINVAL, NULL, NULL);
}

RULE_TEST(link_depths, INTEL, GEN9)
{
	struct kms_fb *fb;
	uLong crc = 0;

	check_bpc("HDMI-A", 8);
	check_bpc("DP", 6);

	fb = buffer(RGB, mode_width, mode_height);
	kms_fb_fill(fb, 0x00ff8000);
	kms_commit(with(with(scene(), kms_primary(kms), "FB_ID", fb->id), kms->connectors, "max bpc",
			6), 0);
	for (uint32_t i = 0; i < mode_width * mode_height; i++)
		crc = crc32(crc, (uint8_t []){ 0, 32, 63, 0xff }, 4);
	check(kms_crc(kms, 0) == crc, "a wrong CRC at 6 bits");
}

RULE_TEST(objects, INTEL)
{
	check(kms->n_crtcs == 4, "%u CRTCs", kms->n_crtcs);
	check(kms_has_enum(kms->connectors, "Colorspace", "XVYCC_709"), "Colorspace");
	for (unsigned int i = 0; i < kms->n_planes; i++) {
		struct kms_pipeline *pipeline = kms_pipeline(&kms->planes[i], 0);

		check(kms->planes[i].possible_crtcs == 1u << i / 6 &&
		      kms_get(&kms->planes[i], "zpos") == i % 6, "plane %u", i);
		check(!strstr(kms_pipeline_text(pipeline), "lut3d") == (i != 0 && i != 6),
		      "plane %u has \"%s\"", i, kms_pipeline_text(pipeline));
	}
}

RULE_TEST(opaque_background, INTEL, GEN9)
{
	accepted(with(scene(), kms->crtcs, "BACKGROUND_COLOR", 0xffffull << 48 | 1));
	strictly_refused(with(scene(), kms->crtcs, "BACKGROUND_COLOR", 0xfffeull << 48), EINVAL,
			 kms->crtcs, RULE(opaque_background));
}

RULE_TEST(whole_chroma, INTEL)
{
	accepted(cropped(NV12, 1, 2, 33, 32));
	strictly_refused(cropped(NV12, 0, 1, 32, 32), EINVAL, OVERLAY, RULE(whole_chroma));
	strictly_refused(cropped(DRM_FORMAT_P010, 0, 0, 32, 33), EINVAL, OVERLAY,
			 RULE(whole_chroma));
	accepted(cropped(DRM_FORMAT_YUYV, 2, 1, 32, 33));
	strictly_refused(cropped(DRM_FORMAT_YUYV, 1, 0, 32, 32), EINVAL, OVERLAY,
			 RULE(whole_chroma));
	strictly_refused(cropped(DRM_FORMAT_Y210, 0, 0, 33, 32), EINVAL, OVERLAY,
			 RULE(whole_chroma));

	/* The edge of the screen crops too. */
	accepted(with(cropped(NV12, 0, 0, 32, 32), OVERLAY, "CRTC_Y", -2));
	strictly_refused(with(cropped(NV12, 0, 0, 32, 32), OVERLAY, "CRTC_Y", -1), EINVAL, OVERLAY,
			 RULE(whole_chroma));
	accepted(with(cropped(NV12, 0, 1, 32, 32), OVERLAY, "CRTC_Y", -32));
}

RULE_TEST(luma_takes_an_overlay, INTEL)
{
	kms_commit(with_overlay(with_overlay(scene(), 0, NV12, 32, 32), 3, RGB, 32, 32), 0);
	strictly_refused(with_overlay(kms_req(kms), 2, RGB, 32, 32), EINVAL, kms->crtcs,
			 RULE(luma_planes));
	strictly_refused(with_overlay(kms_req(kms), 1, NV12, 32, 32), EINVAL, kms->crtcs,
			 RULE(luma_planes));
	accepted(with_overlay(kms_req(kms), 1, DRM_FORMAT_YUYV, 32, 32));
	accepted(with(with_overlay(kms_req(kms), 2, RGB, 32, 32), kms_overlay(kms, 2), "CRTC_X", -32));
}

RULE_TEST(only_shown_planes_take_scalers, INTEL)
{
	struct kms_object *third = kms_overlay(kms, 2);

	kms_commit(with_overlay(with_overlay(scene(), 0, RGB, 64, 64), 1, RGB, 64, 64), 0);
	strictly_refused(with(with_overlay(kms_req(kms), 2, RGB, 64, 64), third, "alpha", 0x100), EINVAL,
			 kms->crtcs, RULE(scalers));
	accepted(with(with_overlay(kms_req(kms), 2, RGB, 64, 64), third, "alpha", 0xff));
	kms_commit(with(with_overlay(kms_req(kms), 2, RGB, 64, 64), third, "CRTC_X", -64), 0);
	strictly_refused(kms_req_with(kms, third, "CRTC_X", -32), EINVAL, kms->crtcs,
			 RULE(scalers));
}

RULE_TEST(scaler_sizes, INTEL)
{
	accepted(scaled(RGB, 8, 8, 8, 9));
	strictly_refused(scaled(RGB, 7, 8, 8, 8), EINVAL, OVERLAY, RULE(scaler_min_source));
	strictly_refused(scaled(RGB, 8, 9, 8, 7), EINVAL, OVERLAY, RULE(scaler_min_output));
	accepted(scaled(NV12, 16, 16, 32, 32));
	strictly_refused(scaled(NV12, 16, 14, 32, 32), EINVAL, OVERLAY,
			 RULE(scaler_min_planar_source));

	accepted(scaled(RGB, 299, 32, 100, 32));
	kms_refused(scaled(RGB, 300, 32, 100, 32), ERANGE, OVERLAY, "1/2.999");

	mode_width = 4200;
	mode_height = 16;
	accepted(scaled(RGB, 4096, 16, 2048, 16));
	strictly_refused(scaled(RGB, 4097, 16, 2048, 16), EINVAL, OVERLAY, RULE(scaler_max_source));
	accepted(unscaled(RGB, 4097, 16));
}

RULE_TEST(second_scaler_does_not_shrink_vertically, INTEL)
{
	struct kms_object *second = kms_overlay(kms, 1);

	kms_commit(with_overlay(with_overlay(scene(), 0, RGB, 16, 16), 1, RGB, 16, 32), 0);
	strictly_refused(with_overlay(kms_req(kms), 1, RGB, 16, 31), EINVAL, second,
			 RULE(vertical_limited_scalers));

	/* It keeps that scaler until it needs none. */
	kms_commit(with_overlay(kms_req(kms), 0, RGB, 32, 32), 0);
	strictly_refused(with_overlay(kms_req(kms), 1, RGB, 16, 31), EINVAL, second,
			 RULE(vertical_limited_scalers));
	kms_commit(with_overlay(kms_req(kms), 1, RGB, 32, 32), 0);
	accepted(with_overlay(kms_req(kms), 1, RGB, 16, 31));
}

RULE_TEST(source_sizes, INTEL)
{
	accepted(unscaled(RGB, 4, 1));
	strictly_refused(unscaled(RGB, 3, 1), EINVAL, OVERLAY, RULE(min_row_bytes));
	strictly_refused(with(unscaled(RGB, 32, 32), OVERLAY, "CRTC_X", -29), EINVAL, OVERLAY,
			 RULE(min_row_bytes));
	accepted(unscaled(NV12, 16, 2));
	strictly_refused(unscaled(NV12, 15, 2), EINVAL, OVERLAY, RULE(min_row_bytes));

	mode_width = 6200;
	mode_height = 4;
	accepted(with(unscaled(RGB, 6144, 4), kms_primary(kms), "alpha", 0));
	strictly_refused(with(unscaled(RGB, 6145, 4), kms_primary(kms), "alpha", 0), EINVAL, OVERLAY,
			 RULE(max_source));
	mode_width = 4200;
	accepted(unscaled(NV12, 4096, 4));
	strictly_refused(unscaled(NV12, 4098, 4), EINVAL, OVERLAY, RULE(max_planar_width));
	mode_width = 16;
	mode_height = 4320;
	accepted(scene());
	mode_height++;
	strictly_refused(scene(), EINVAL, kms_primary(kms), RULE(max_source));
}

RULE_TEST(square_cursor, INTEL)
{
	struct kms_object *cursor = kms_cursor(kms);
	struct kms_fb *fb = buffer(DRM_FORMAT_ARGB8888, 64, 128);

	strictly_refused(with_crop(scene(), cursor, fb, AT(0, 0, 64, 63), AT(0, 0, 64, 63)), EINVAL,
			 cursor, RULE(cursor_square));
	accepted(with_crop(scene(), cursor, fb, AT(0, 16, 64, 64), AT(0, 0, 64, 64)));
	strictly_refused(with_crop(scene(), cursor, fb, AT(0, 15, 64, 64), AT(0, 0, 64, 64)), EINVAL,
			 cursor, RULE(cursor_alignment));
}

static struct kms_req *degamma_with(struct drm_color_lut middle)
{
	struct drm_color_lut lut[129];
	struct kms_req *req = scene();

	for (int i = 0; i < 129; i++)
		lut[i] = (struct drm_color_lut){ 100 * i, 100 * i, 100 * i, 0 };
	lut[10] = middle;
	kms_set_blob(req, kms->crtcs, "DEGAMMA_LUT", lut, sizeof(lut));
	return req;
}

RULE_TEST(grey_rising_degamma, INTEL)
{
	accepted(degamma_with((struct drm_color_lut){ 900, 900, 900, 0 }));
	strictly_refused(degamma_with((struct drm_color_lut){ 899, 899, 899, 0 }), EINVAL, kms->crtcs,
			 RULE(grey_rising_degamma));
	strictly_refused(degamma_with((struct drm_color_lut){ 1000, 1000, 1001, 0 }), EINVAL,
			 kms->crtcs, RULE(grey_rising_degamma));
}

static void check_size_hints(const struct kms_object *plane, unsigned int count)
{
	drmModePropertyBlobRes *blob = drmModeGetPropertyBlob(kms->fd, kms_get(plane, "SIZE_HINTS"));
	const struct drm_plane_size_hint *hints = blob->data;

	check(blob->length == count * sizeof(*hints), "%u bytes of hints", blob->length);
	for (unsigned int i = 0; i < count; i++) {
		check(hints[i].width == 64 << i && hints[i].height == 64 << i, "hint %u", i);
		accepted(with_plane(scene(), plane, DRM_FORMAT_ARGB8888, 64 << i, 64 << i,
				    AT(0, 0, 64 << i, 64 << i)));
	}
}

RULE_TEST(size_hints, INTEL, GEN9)
{
	check_size_hints(kms_cursor(kms), 3);
	check(!kms_prop(OVERLAY, "SIZE_HINTS"), "an overlay has hints");

	kms_close(kms);
	kms_ctl(0, "-d test describe | sed '/^cursor_size/s/256/128/g' | vckmsctl -d test load -");
	kms = kms_open("test");
	check_size_hints(kms_cursor(kms), 2);
}

RULE_TEST(gen9_nv12, GEN9)
{
	accepted(cropped(NV12, 2, 2, 32, 32));
	strictly_refused(cropped(NV12, 1, 2, 32, 32), EINVAL, OVERLAY, RULE(whole_chroma));
	accepted(unscaled(NV12, 16, 16));
	strictly_refused(unscaled(NV12, 16, 14), EINVAL, OVERLAY, RULE(scaler_min_planar_source));

	accepted(scaled(NV12, 198, 198, 100, 100));
	strictly_refused(scaled(NV12, 200, 32, 100, 32), ERANGE, OVERLAY, RULE(max_planar_downscale));
	strictly_refused(scaled(NV12, 32, 200, 32, 100), ERANGE, OVERLAY, RULE(max_planar_downscale));
	accepted(scaled(DRM_FORMAT_YUYV, 200, 200, 100, 100));

	/* It takes one of the two scalers at its own size too. Either scaler shrinks. */
	kms_commit(with_overlay(with(scene(), kms_primary(kms), "CRTC_H", 100), 1, RGB, 16, 16), 0);
	accepted(with_overlay(kms_req(kms), 0, DRM_FORMAT_YUYV, 32, 32));
	strictly_refused(with_overlay(kms_req(kms), 0, NV12, 32, 32), EINVAL, kms->crtcs,
			 RULE(scalers));
}

RULE_TEST(gen9_sources, GEN9)
{
	const uint32_t half = DRM_FORMAT_XBGR16161616F;

	accepted(unscaled(RGB, 1, 1));
	strictly_refused(scaled(half, 32, 32, 33, 32), ERANGE, OVERLAY, RULE(unscaled_formats));
	accepted(with(unscaled(RGB, 32, 32), OVERLAY, "rotation", DRM_MODE_ROTATE_180));
	strictly_refused(with(unscaled(RGB, 32, 32), OVERLAY, "rotation", DRM_MODE_ROTATE_90), EINVAL,
			 OVERLAY, RULE(unusable_rotations));

	mode_width = 5120;
	mode_height = 8;
	accepted(unscaled(half, 4096, 8));
	strictly_refused(unscaled(half, 4097, 8), EINVAL, OVERLAY, RULE(max_row_bytes));
	accepted(scaled(RGB, 2048, 8, 4096, 8));
	strictly_refused(scaled(RGB, 2048, 8, 4097, 8), EINVAL, OVERLAY, RULE(scaler_max_output));
	mode_width++;
	strictly_refused(scene(), EINVAL, kms_primary(kms), RULE(max_source));
	mode_width = 16;
	mode_height = 4096;
	accepted(scene());
	mode_height++;
	strictly_refused(scene(), EINVAL, kms_primary(kms), RULE(max_source));
}

static struct kms_req *scaled_on(unsigned int crtc, unsigned int planes)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_set_mode(req, crtc, kms_mode(64, 64, 100));
	while (planes--)
		kms_set_plane_scaled(req, kms_plane(kms, crtc, planes ? DRM_PLANE_TYPE_OVERLAY :
						    DRM_PLANE_TYPE_PRIMARY, 0),
				     crtc, buffer(RGB, 32, 32), 64, 64);
	return req;
}

RULE_TEST(gen9_third_crtc_has_one_scaler, GEN9)
{
	accepted(scaled_on(1, 2));
	accepted(scaled_on(2, 1));
	strictly_refused(scaled_on(2, 2), EINVAL, &kms->crtcs[2], RULE(scalers));
}

static struct kms_req *cursor_of(uint32_t height, uint32_t rotation)
{
	return with(with_plane(scene(), kms_cursor(kms), DRM_FORMAT_ARGB8888, 64, height,
			       AT(0, 0, 64, height)), kms_cursor(kms), "rotation", rotation);
}

RULE_TEST(gen9_cursor_can_be_low, GEN9)
{
	struct kms_object *cursor = kms_cursor(kms);

	accepted(cursor_of(8, DRM_MODE_ROTATE_0));
	strictly_refused(cursor_of(7, DRM_MODE_ROTATE_0), EINVAL, cursor, RULE(cursor_min_height));
	strictly_refused(cursor_of(65, DRM_MODE_ROTATE_0), EINVAL, cursor, RULE(cursor_min_height));
	accepted(cursor_of(64, DRM_MODE_ROTATE_180));
	strictly_refused(cursor_of(63, DRM_MODE_ROTATE_180), EINVAL, cursor, RULE(cursor_square));
}

RULE_TEST(gen9_hdr_only_on_displayport, GEN9)
{
	for (unsigned int i = 0; i < 3; i++)
		check(!!kms_prop(&kms->connectors[i], "HDR_OUTPUT_METADATA") == (i == 2) &&
		      !kms_prop(&kms->connectors[i], "vrr_capable"), "connector %u", i);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(link_depths),
		TEST(objects),
		TEST(opaque_background),
		TEST(whole_chroma),
		TEST(luma_takes_an_overlay),
		TEST(only_shown_planes_take_scalers),
		TEST(scaler_sizes),
		TEST(second_scaler_does_not_shrink_vertically),
		TEST(source_sizes),
		TEST(square_cursor),
		TEST(grey_rising_degamma),
		TEST(size_hints),
		TEST(gen9_nv12),
		TEST(gen9_sources),
		TEST(gen9_third_crtc_has_one_scaler),
		TEST(gen9_cursor_can_be_low),
		TEST(gen9_hdr_only_on_displayport),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
