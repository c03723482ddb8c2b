// SPDX-License-Identifier: GPL-2.0
/* The rules of the Raspberry Pi's and Rockchip's profiles. */
#include "rules/rules.h"

#define VC4	"vc4-pi4"
#define VOP2	"rockchip-rk3588"
#define RGB	DRM_FORMAT_XRGB8888
#define NV12	DRM_FORMAT_NV12
#define CLUSTER	kms_overlay(kms, 0)
#define ESMART	kms_overlay(kms, 2)

/* Shows @fb at this size on the first @count overlays. */
static struct kms_req *on_overlays(struct kms_req *req, unsigned int count, const struct kms_fb *fb,
				   uint32_t width, uint32_t height)
{
	while (count--)
		kms_set_plane_scaled(req, kms_overlay(kms, count), 0, fb, width, height);
	return req;
}

static void check_line_memory(unsigned int most, uint32_t format, uint32_t width, uint32_t height)
{
	struct kms_fb *fb = buffer(format, width, height);

	accepted(on_overlays(scene(), most, fb, 1920, 16));
	strictly_refused(on_overlays(scene(), most + 1, fb, 1920, 16), ENOSPC, NULL, RULE(line_memory));
}

/* The 61440 words hold 8 lines of 1920 pixels for interpolation, and 16 for averaging. */
RULE_TEST(line_memory, VC4)
{
	mode_width = 1920;
	mode_height = 16;
	kms_commit(scene(), 0);
	accepted(on_overlays(scene(), 16, buffer(RGB, 960, 16), 1920, 16));
	check_line_memory(8, NV12, 1920, 16);
	check_line_memory(8, RGB, 1920, 24);
	check_line_memory(7, RGB, 1921, 8);
	check_line_memory(5, RGB, 2880, 8);
	check_line_memory(8, RGB, 2881, 8);
	accepted(on_overlays(scene(), 16, buffer(RGB, 1920, 25), 1920, 16));
	check_line_memory(15, RGB, 1921, 25);
}

RULE_TEST(a_flip_needs_line_memory_twice, VC4)
{
	struct kms_fb *fb = buffer(NV12, 1920, 16);

	mode_width = 1920;
	mode_height = 16;
	kms_commit(on_overlays(scene(), 5, fb, 1920, 16), 0);
	accepted(on_overlays(kms_req(kms), 3, fb, 1920, 16));
	strictly_refused(on_overlays(kms_req(kms), 4, fb, 1920, 16), ENOSPC, NULL, RULE(line_memory));

	/* Nothing that frees it is refused. */
	accepted(kms_req_with(kms, kms->crtcs, "ACTIVE", 0));
	kms_fb_free(fb);
	check(!kms_get(kms_overlay(kms, 0), "FB_ID"), "the plane outlived its framebuffer");
	accepted(on_overlays(kms_req(kms), 8, buffer(NV12, 1920, 16), 1920, 16));
}

RULE_TEST(video_on_the_cursor, VC4)
{
	struct kms_fb *fb = buffer(NV12, 1024, 768);
	struct kms_req *req;
	uint32_t wanted;

	mode_width = 1024;
	mode_height = 768;
	kms_fb_noise(fb, 1);
	req = scene();
	kms_set_plane(req, kms_overlay(kms, 0), 0, fb, 0, 0);
	kms_commit(req, 0);
	wanted = kms_crc(kms, 0);

	req = scene();
	kms_set_plane(req, kms_cursor(kms), 0, fb, 0, 0);
	kms_commit(req, 0);
	check(kms_crc(kms, 0) == wanted, "the cursor shows another picture than an overlay");
}

/* This is the description that docs/profiles.md gives. */
static void video_on_rockchips_cursor(void)
{
	static const char cursor[] = "planes: {overlay5: {type: cursor, possible_crtcs: [crtc0], rules: {cursor_any_size: %s}}}";

	mode_width = 1024;
	mode_height = 768;
	for (int any_size = 0; any_size < 2; any_size++) {
		struct kms_req *req;
		char yaml[256];

		snprintf(yaml, sizeof(yaml), cursor, any_size ? "true" : "false");
		kms = kms_create_from("test", VOP2, yaml);
		req = with_plane(scene(), kms_cursor(kms), NV12, 1024, 768, AT(0, 0, 1024, 768));
		if (any_size)
			kms_commit(req, 0);
		else
			kms_refused(req, EINVAL, kms_cursor(kms), NULL);
	}
	kms_remove("test");
}

RULE_TEST(vc4_objects, VC4)
{
	const drmModePropertyRes *zpos = kms_prop(kms_cursor(kms), "zpos");

	check(zpos->values[0] == 1 && zpos->values[1] == 17 && kms_get(kms_cursor(kms), "zpos") == 17,
	      "the cursor's zpos");
	check(kms_overlay(kms, 15)->possible_crtcs == 3 && !kms_overlay(kms, 16), "the overlays");
	check(!kms_prop(kms->crtcs, "CTM"), "it has a CTM");
}

static struct kms_req *shown(const struct kms_object *plane, uint32_t format, int x, int width,
			     int to_width, int to_height)
{
	return with_crop(scene(), plane, buffer(format, 64, 16), AT(x, 0, width, 16),
			 AT(0, 0, to_width, to_height));
}

RULE_TEST(four_planes_a_port, VOP2)
{
	struct kms_fb *fb = buffer(RGB, 16, 16);

	accepted(on_overlays(scene(), 3, fb, 16, 16));
	strictly_refused(on_overlays(scene(), 4, fb, 16, 16), EINVAL, kms->crtcs, RULE(max_planes));
	strictly_refused(with(on_overlays(scene(), 4, fb, 16, 16), CLUSTER, "CRTC_X", -16), EINVAL,
			 kms->crtcs, RULE(max_planes));
}

RULE_TEST(four_pixels_a_side, VOP2)
{
	accepted(shown(CLUSTER, RGB, 0, 4, 4, 16));
	strictly_refused(shown(CLUSTER, RGB, 0, 3, 4, 16), EINVAL, CLUSTER, RULE(min_source));
	accepted(shown(CLUSTER, RGB, 0, 16, 16, 4));
	strictly_refused(shown(CLUSTER, RGB, 0, 16, 16, 3), EINVAL, CLUSTER, RULE(scaler_min_output));
	strictly_refused(with(shown(CLUSTER, RGB, 0, 16, 16, 16), CLUSTER, "CRTC_X", -13), EINVAL,
			 CLUSTER, RULE(min_source));
	accepted(with(shown(CLUSTER, RGB, 0, 16, 16, 16), CLUSTER, "CRTC_X", -16));
}

RULE_TEST(even_sources, VOP2)
{
	accepted(shown(ESMART, NV12, 2, 33, 33, 16));
	accepted(shown(ESMART, RGB, 1, 33, 34, 16));
	strictly_refused(shown(ESMART, DRM_FORMAT_NV24, 1, 32, 32, 16), EINVAL, ESMART,
			 RULE(even_source));
	accepted(shown(ESMART, RGB, 0, 34, 32, 16));
	strictly_refused(shown(ESMART, RGB, 0, 33, 32, 16), EINVAL, ESMART, RULE(even_source));
	accepted(shown(CLUSTER, RGB, 0, 33, 32, 16));
}

RULE_TEST(clusters_turn_no_linear_buffer, VOP2)
{
	accepted(with(shown(CLUSTER, RGB, 0, 16, 16, 16), CLUSTER, "rotation",
		      DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_Y));
	strictly_refused(with(shown(CLUSTER, RGB, 0, 16, 16, 16), CLUSTER, "rotation",
			      DRM_MODE_ROTATE_90), EINVAL, CLUSTER, RULE(unusable_rotations));
}

static struct kms_req *over(uint64_t color, uint32_t format, uint16_t alpha)
{
	return with(with(shown(ESMART, format, 0, 16, 16, 16), ESMART, "alpha", alpha), kms->crtcs,
		    "BACKGROUND_COLOR", 0xffffull << 48 | color);
}

RULE_TEST(background_excludes_alpha, VOP2)
{
	accepted(over(0, DRM_FORMAT_ARGB8888, 1));
	accepted(over(1, RGB, 0xffff));
	strictly_refused(over(1, RGB, 0xfffe), EINVAL, ESMART, RULE(background_excludes_alpha));
	strictly_refused(over(1ull << 47, DRM_FORMAT_ARGB8888, 0xffff), EINVAL, ESMART,
			 RULE(background_excludes_alpha));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(line_memory),
		TEST(a_flip_needs_line_memory_twice),
		TEST(video_on_the_cursor),
		TEST(video_on_rockchips_cursor),
		TEST(vc4_objects),
		TEST(four_planes_a_port),
		TEST(four_pixels_a_side),
		TEST(even_sources),
		TEST(clusters_turn_no_linear_buffer),
		TEST(background_excludes_alpha),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
