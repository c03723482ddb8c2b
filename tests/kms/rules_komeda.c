// SPDX-License-Identifier: GPL-2.0
/* The rules of the komeda profile. units.c tests how its CRTCs share layers and scalers. */
#include "rules/rules.h"

#define KOMEDA	"komeda-d71"
#define RGB	DRM_FORMAT_XRGB8888
#define NV12	DRM_FORMAT_NV12
/* The first four are CRTC 0's, and the even ones take YCbCr. */
#define PLANE(n) (&kms->planes[n])

static struct kms_req *with_layer(struct kms_req *req, unsigned int n, uint32_t format,
				  uint32_t width, uint32_t to_width)
{
	return with_plane(req, PLANE(n), format, width, 16, AT(0, 0, to_width, 16));
}

static struct kms_req *layer(unsigned int n, uint32_t format, uint32_t width, uint32_t to_width)
{
	return with_layer(scene(), n, format, width, to_width);
}

static struct kms_req *cropped(uint32_t format, int x, int y, int width, int height)
{
	return with_crop(scene(), PLANE(2), buffer(format, 64, 64), AT(x, y, width, height),
			 AT(0, 0, width, height));
}

static struct kms_req *written_back(uint32_t width, uint32_t height)
{
	struct kms_req *req = kms_req(kms);

	kms_set_writeback(req, 0, buffer(RGB, width, height), NULL);
	return req;
}

static void light_without_writeback(void)
{
	kms_commit(with(scene(), kms->writebacks, "CRTC_ID", 0), 0);
}

RULE_TEST(unique_zpos, KOMEDA)
{
	check(kms_get(PLANE(5), "zpos") == 1 && kms_prop(PLANE(5), "zpos")->values[1] == 8,
	      "zpos does not start at the layer's index, or end at 8");
	kms_commit(with_layer(layer(1, RGB, 32, 32), 2, RGB, 32, 32), 0);
	accepted(kms_req_with(kms, PLANE(1), "zpos", 3));
	strictly_refused(kms_req_with(kms, PLANE(1), "zpos", 2), EINVAL, PLANE(2),
			 RULE(unique_zpos));
}

RULE_TEST(whole_chroma, KOMEDA)
{
	accepted(cropped(NV12, 2, 2, 32, 32));
	for (int odd = 0; odd < 4; odd++)
		strictly_refused(cropped(NV12, odd == 0, odd == 1, 32 + (odd == 2), 32 + (odd == 3)),
				 EINVAL, PLANE(2), RULE(whole_chroma));
	accepted(cropped(DRM_FORMAT_YUYV, 2, 1, 32, 33));
	strictly_refused(cropped(DRM_FORMAT_YUYV, 1, 0, 32, 32), EINVAL, PLANE(2),
			 RULE(whole_chroma));
}

/* CRTC 0 borrows a layer, at the bottom. */
static struct kms_req *borrowing(void)
{
	return with(with(layer(5, RGB, 32, 32), PLANE(5), "zpos", 0), PLANE(0), "zpos", 2);
}

RULE_TEST(borrowed_layers, KOMEDA)
{
	struct kms_req *req;

	kms_commit(scene(), 0);
	kms_commit(borrowing(), 0);
	accepted(kms_req_with(kms, PLANE(5), "zpos", 1));
	strictly_refused(kms_req_with(kms, PLANE(5), "zpos", 3), EINVAL, PLANE(5),
			 RULE(borrowed_below));

	req = kms_req(kms);
	kms_set_mode(req, 1, kms_mode(64, 64, 100));
	strictly_refused(req, EBUSY, kms->crtcs, NULL);

	for (int freed = 0; freed < 2; freed++) {
		req = scene();
		kms_set_mode(req, 1, kms_mode(64, 64, 100));
		if (freed)
			accepted(req);
		else
			strictly_refused(req, EBUSY, kms->crtcs, RULE(exclusive_units));
		kms_commit(scene(), 0);
	}
}

RULE_TEST(an_inactive_crtc_holds_no_layers, KOMEDA)
{
	struct kms_req *req = scene();

	kms_commit(scene(), 0);
	kms_set_mode(req, 1, kms_mode(64, 64, 100));
	kms_commit(with(req, &kms->crtcs[1], "ACTIVE", 0), 0);
	kms_commit(with(with(with_layer(kms_req(kms), 5, RGB, 32, 32), PLANE(5), "zpos", 0),
			PLANE(0), "zpos", 2), 0);
	strictly_refused(kms_req_with(kms, &kms->crtcs[1], "ACTIVE", 1), EBUSY, kms->crtcs,
			 "cannot borrow");
}

RULE_TEST(wide_layers_are_split, KOMEDA)
{
	mode_width = 4096;
	mode_height = 16;

	/* It takes the layer of plane 2, and both scalers. */
	accepted(with_layer(layer(0, RGB, 1024, 2048), 2, RGB, 32, 64));
	accepted(with_layer(layer(0, RGB, 1024, 2049), 3, RGB, 32, 32));
	strictly_refused(with_layer(layer(0, RGB, 1024, 2049), 2, RGB, 32, 32), EBUSY, PLANE(2),
			 RULE(partner));
	strictly_refused(with_layer(layer(0, RGB, 2049, 1024), 3, RGB, 32, 64), EINVAL, kms->crtcs,
			 RULE(scalers));
	strictly_refused(layer(2, RGB, 2049, 1024), EINVAL, PLANE(2), RULE(partner));

	/* The halves overlap, and each must fit a scaler. */
	accepted(layer(0, RGB, 4080, 2000));
	strictly_refused(layer(0, RGB, 4081, 2000), EINVAL, PLANE(0), RULE(scaler_max_source));
	accepted(layer(0, RGB, 3840, 643));
	strictly_refused(layer(0, RGB, 3840, 640), EINVAL, PLANE(0), "1928x16 to 321x16");
	accepted(layer(0, RGB, 3000, 4032));
	strictly_refused(layer(0, RGB, 3000, 4033), EINVAL, PLANE(0), RULE(max_split_width));
}

RULE_TEST(wide_writeback_is_split, KOMEDA)
{
	for (mode_width = 2048; mode_width <= 2049; mode_width++) {
		light_without_writeback();
		accepted(written_back(1024, mode_height));
		if (mode_width == 2048)
			accepted(with_layer(written_back(1024, mode_height), 1, RGB, 32, 64));
		else
			strictly_refused(with_layer(written_back(1024, mode_height), 1, RGB, 32, 64),
					 EINVAL, kms->crtcs, RULE(scalers));
	}
	accepted(written_back(3000, mode_height));
}

RULE_TEST(writeback_scales_and_attaches_unasked, KOMEDA)
{
	struct kms_fb *source, *target = buffer(RGB, 128, 64);
	struct kms_req *req = kms_req(kms);
	int fence;

	check(!kms_prop(kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING), "the property");
	light_without_writeback();
	source = buffer(RGB, mode_width, mode_height);
	kms_fb_fill(source, 0x123456);
	kms_set(req, kms_primary(kms), "FB_ID", source->id);
	kms_set_writeback(req, 0, target, &fence);
	check(!kms_try_commit(req, 0), "attaching with a job: %s", kms_refusal(kms));
	kms_fence_wait(fence);
	check(kms_fb_pixel(target, 127, 63) == 0xff123456, "the frame was not scaled to the buffer");

	without_modeset(kms_req_with(kms, kms->writebacks, "CRTC_ID", 0), "ALLOW_MODESET");
	without_modeset(kms_req_with(kms, kms->writebacks, "CRTC_ID", kms->crtcs->id), "ALLOW_MODESET");
}

RULE_TEST(writeback_sizes, KOMEDA)
{
	light_without_writeback();
	accepted(written_back(64, 64));
	strictly_refused(written_back(63, 64), EINVAL, kms->writebacks, RULE(min_buffer));
	strictly_refused(written_back(mode_width, mode_height + 1), EINVAL, kms->writebacks,
			 RULE(only_split_enlarges));
}

RULE_TEST(placement, KOMEDA)
{
	struct kms_req *req = kms_req(kms);

	accepted(with(layer(1, RGB, 32, 32), PLANE(1), "CRTC_X", mode_width - 32));
	strictly_refused(with(layer(1, RGB, 32, 32), PLANE(1), "CRTC_X", mode_width - 31), EINVAL,
			 PLANE(1), RULE(no_overhang));
	strictly_refused(with(layer(1, RGB, 32, 32), PLANE(1), "CRTC_Y", mode_height - 15), EINVAL,
			 PLANE(1), RULE(no_overhang));

	kms_set_defaults(req);
	strictly_refused(with_layer(req, 1, RGB, 32, 32), EINVAL, PLANE(1), RULE(needs_mode));
	accepted(with(layer(1, RGB, 32, 32), kms->crtcs, "ACTIVE", 0));
}

RULE_TEST(sizes, KOMEDA)
{
	accepted(layer(1, RGB, 4, 4));
	strictly_refused(layer(1, RGB, 3, 3), EINVAL, PLANE(1), RULE(min_source));
	accepted(layer(1, RGB, 8, 4));
	strictly_refused(layer(1, RGB, 8, 3), EINVAL, PLANE(1), RULE(scaler_min_output));
	kms_refused(layer(1, RGB, 97, 16), EINVAL, PLANE(1), "1/6");

	mode_width = 4096;
	mode_height = 16;
	accepted(layer(2, NV12, 2048, 2048));
	strictly_refused(layer(2, NV12, 2050, 2050), EINVAL, PLANE(2), RULE(max_planar_width));
	strictly_refused(layer(2, DRM_FORMAT_UYVY, 2050, 2050), EINVAL, PLANE(2),
			 RULE(max_packed_width));
	accepted(layer(0, NV12, 3840, 1920));

	mode_width = 16;
	for (mode_height = 4096; mode_height <= 4097; mode_height++) {
		struct kms_req *req = kms_req_lit(kms, mode_width, mode_height, 50);

		with_plane(req, PLANE(0), RGB, 16, 128, AT(0, 0, 16, mode_height));
		if (mode_height == 4096)
			accepted(req);
		else
			strictly_refused(req, EINVAL, PLANE(0), RULE(scaler_max_output));
	}
}

static struct kms_req *turned(uint32_t format, uint32_t rotation)
{
	return with(layer(1, format, 16, 16), PLANE(1), "rotation", rotation);
}

RULE_TEST(rotations, KOMEDA)
{
	check(kms_has_enum(PLANE(1), "rotation", "rotate-90"), "quarter turns on offer");
	strictly_refused(turned(RGB, DRM_MODE_ROTATE_90), EINVAL, PLANE(1),
			 RULE(unusable_rotations));
	accepted(turned(RGB, DRM_MODE_ROTATE_180));
	strictly_refused(turned(DRM_FORMAT_RGB888, DRM_MODE_ROTATE_180), EINVAL, PLANE(1),
			 RULE(unrotated_formats));
	strictly_refused(turned(DRM_FORMAT_R8, DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_X), EINVAL,
			 PLANE(1), RULE(unrotated_formats));
	accepted(turned(DRM_FORMAT_RGB888, DRM_MODE_ROTATE_180 | DRM_MODE_REFLECT_MASK));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(unique_zpos),
		TEST(whole_chroma),
		TEST(borrowed_layers),
		TEST(an_inactive_crtc_holds_no_layers),
		TEST(wide_layers_are_split),
		TEST(wide_writeback_is_split),
		TEST(writeback_scales_and_attaches_unasked),
		TEST(writeback_sizes),
		TEST(placement),
		TEST(sizes),
		TEST(rotations),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
