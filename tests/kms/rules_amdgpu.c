// SPDX-License-Identifier: GPL-2.0
/* The rules of the amdgpu profiles. */
#include "rules/rules.h"

#define DCN3	"amdgpu-dcn3"
#define DCN2	"amdgpu-dcn2"
#define RGB	DRM_FORMAT_XRGB8888
#define OVERLAY	kms_overlay(kms, 0)

static struct kms_req *overlay_at(int x, int y)
{
	return with_plane(scene(), OVERLAY, RGB, 64, 64, AT(x, y, 64, 64));
}

static struct kms_req *scaled(uint32_t format, uint32_t from, uint32_t to)
{
	return with_plane(scene(), OVERLAY, format, from, 32, AT(0, 0, to, 32));
}

RULE_TEST(objects, DCN3, DCN2)
{
	const drmModePropertyRes *bpc = kms_prop(kms->connectors, "max bpc");

	check(kms->n_crtcs == 6, "%u CRTCs", kms->n_crtcs);
	check(OVERLAY->possible_crtcs == 0x3f && kms_primary(kms)->possible_crtcs == 1,
	      "the CRTCs of the planes");
	check(bpc->values[0] == 8 && bpc->values[1] == 16 &&
	      kms_get(kms->connectors, "max bpc") == 16, "max bpc");
	check(kms_has_enum(kms->connectors, "Colorspace", "BT2020_RGB") &&
	      !kms_has_enum(kms->connectors, "Colorspace", "DCI-P3_RGB_D65"), "Colorspace");
	check(kms_get(kms_cursor(kms), "zpos") == 255, "the cursor's zpos");
	accepted(with(overlay_at(0, 0), OVERLAY, "zpos", 254));
	kms_refused(with(overlay_at(0, 0), OVERLAY, "zpos", 255), EINVAL, NULL, NULL);
}

RULE_TEST(pipeline_excludes_degamma, DCN3)
{
	uint32_t pipeline = kms_pipeline(OVERLAY, 0)->id;

	kms_commit(with_lut(with(overlay_at(0, 0), OVERLAY, "COLOR_PIPELINE", pipeline), "GAMMA_LUT",
			    4096), 0);
	/* Neither request names both objects. */
	strictly_refused(with_lut(kms_req(kms), "DEGAMMA_LUT", 4096), EINVAL, OVERLAY,
			 RULE(degamma_excludes_pipelines));
	kms_commit(with_lut(kms_req_with(kms, OVERLAY, "COLOR_PIPELINE", 0), "DEGAMMA_LUT", 4096), 0);
	strictly_refused(kms_req_with(kms, OVERLAY, "COLOR_PIPELINE", pipeline), EINVAL, OVERLAY,
			 RULE(degamma_excludes_pipelines));
}

RULE_TEST(planes_stay_on_screen, DCN3, DCN2)
{
	strictly_refused(overlay_at(-64, 0), EINVAL, OVERLAY, RULE(min_visible));
	strictly_refused(overlay_at(0, mode_height), EINVAL, OVERLAY, RULE(min_visible));
	accepted(with(overlay_at(-64, 0), kms->crtcs, "ACTIVE", 0));
	accepted(with_plane(scene(), kms_cursor(kms), DRM_FORMAT_ARGB8888, 64, 64,
			    AT(-64, 0, 64, 64)));

	strictly_refused(overlay_at(-63, mode_height - 1), EINVAL, OVERLAY, RULE(min_visible));
	strictly_refused(overlay_at(23 - 64, 0), EINVAL, OVERLAY, RULE(min_visible));
	strictly_refused(overlay_at(0, mode_height - 11), EINVAL, OVERLAY, RULE(min_visible));
	accepted(overlay_at(24 - 64, mode_height - 12));
}

RULE_TEST(no_quarter_turns, DCN3, DCN2)
{
	accepted(with(overlay_at(0, 0), OVERLAY, "rotation", DRM_MODE_ROTATE_180));
	strictly_refused(with(overlay_at(0, 0), OVERLAY, "rotation", DRM_MODE_ROTATE_90), EINVAL, OVERLAY,
			 RULE(unusable_rotations));
	strictly_refused(with(overlay_at(0, 0), OVERLAY, "rotation", DRM_MODE_ROTATE_270), EINVAL,
			 OVERLAY, RULE(unusable_rotations));
}

RULE_TEST(a_sixth_is_too_small, DCN3)
{
	accepted(scaled(RGB, 999, 167));
	kms_refused(scaled(RGB, 1000, 167), ERANGE, OVERLAY, "1/5.988");
	kms_refused(scaled(RGB, 600, 100), ERANGE, OVERLAY, "1/5.988");
}

RULE_TEST(unusable_format, DCN3, DCN2)
{
	accepted(scaled(DRM_FORMAT_ARGB8888, 64, 64));
	strictly_refused(scaled(DRM_FORMAT_RGBA8888, 64, 64), EINVAL, OVERLAY,
			 RULE(unusable_formats));
}

RULE_TEST(dcn2_scaling, DCN2)
{
	accepted(scaled(RGB, 256, 64));
	accepted(scaled(DRM_FORMAT_P010, 64, 65));
	accepted(scaled(DRM_FORMAT_XBGR16161616F, 64, 64));
	strictly_refused(scaled(DRM_FORMAT_XBGR16161616F, 64, 65), ERANGE, OVERLAY,
			 RULE(unscaled_formats));
	strictly_refused(scaled(DRM_FORMAT_ARGB16161616, 65, 64), ERANGE, OVERLAY,
			 RULE(unscaled_formats));
	accepted(scaled(RGB, 5120, 2000));
	strictly_refused(scaled(RGB, 5121, 2000), EINVAL, OVERLAY, RULE(scaler_max_source));
}

RULE_TEST(dcn3_scaling, DCN3)
{
	accepted(scaled(DRM_FORMAT_XBGR16161616F, 64, 65));
	accepted(scaled(RGB, 7680, 2000));
	strictly_refused(scaled(RGB, 7681, 2000), EINVAL, OVERLAY, RULE(scaler_max_source));
}

static struct kms_req *with_cursor(struct kms_req *req)
{
	return with_plane(req, kms_cursor(kms), DRM_FORMAT_ARGB8888, 64, 64, AT(0, 0, 64, 64));
}

/* Covers the mode with the first overlay. */
static struct kms_req *covered(struct kms_req *req, uint32_t format, uint32_t width, uint32_t height)
{
	return with_plane(req, OVERLAY, format, width, height, AT(0, 0, mode_width, mode_height));
}

/* Shows the top left @width by @height of a new buffer of 100x100 on the cursor. */
static struct kms_req *odd_cursor(struct kms_req *req, uint32_t width, uint32_t height,
				  struct kms_rect dst)
{
	return with_crop(req, kms_cursor(kms), buffer(DRM_FORMAT_ARGB8888, 100, 100),
			 AT(0, 0, width, height), dst);
}

RULE_TEST(a_cursor_with_its_own_pipe_has_any_shape, DCN3, DCN2)
{
	const struct kms_object *cursor = kms_cursor(kms);
	struct kms_rect small = AT(0, 0, 30, 20);
	struct kms_fb *video = buffer(DRM_FORMAT_NV12, 256, 128);

	strictly_refused(odd_cursor(scene(), 30, 20, small), EINVAL, cursor, RULE(cursor_widths));
	strictly_refused(odd_cursor(scene(), 30, 20, AT(0, 0, 60, 20)), EINVAL, cursor,
			 RULE(cursor_widths));
	accepted(odd_cursor(scene(), 30, 20, AT(0, 0, 300, 40)));
	kms_refused(odd_cursor(scene(), 10, 10, AT(0, 0, 161, 40)), ERANGE, cursor, NULL);
	accepted(odd_cursor(with(scene(), kms_primary(kms), "CRTC_X", 1), 30, 20, small));

	/* This commit takes the pipe away without naming the cursor. */
	kms_commit(odd_cursor(with_crop(with(scene(), OVERLAY, "zpos", 9), OVERLAY, video,
					AT(0, 0, 256, 128), AT(0, 0, 256, 128)), 30, 20, small), 0);
	strictly_refused(covered(kms_req(kms), RGB, 256, 128), EINVAL, cursor, RULE(cursor_widths));

	/* Removing a framebuffer cannot fail, so the cursor keeps its pipe. */
	check(!drmModeRmFB(kms->fd, video->id), "RMFB: %m");
	check(!kms_get(OVERLAY, "FB_ID") && kms_get(cursor, "FB_ID"), "other planes are on");
	accepted(kms_req_with(kms, kms_primary(kms), "FB_ID", buffer(RGB, 256, 128)->id));
}

RULE_TEST(a_reset_leaves_the_cursor_its_pipe, DCN3)
{
	struct kms_pipeline *pipeline = kms_pipeline(kms_primary(kms), 0);
	struct kms_req *req = odd_cursor(scene(), 30, 20, AT(0, 0, 30, 20));

	kms_set_pipeline(req, kms_primary(kms), pipeline);
	kms_commit(with(req, &pipeline->ops[0].object, "BYPASS", 0), 0);
	kms_write("1", KMS_DEBUGFS "/reset", kms->minor);
	check(!kms_get(kms_primary(kms), "COLOR_PIPELINE") && kms_get(kms_cursor(kms), "FB_ID"),
	      "the pipeline is on, or the cursor is off");
}

/* Returns how many pixels of the screen are not black. */
static unsigned int lit_pixels(void)
{
	struct kms_screenshot shot = kms_screenshot(kms, 0);
	unsigned int count = 0;

	for (uint32_t i = 0; i < mode_width * mode_height; i++)
		count += !!shot.samples[6 * i];
	return count;
}

RULE_TEST(only_a_cursor_with_its_own_pipe_is_scaled, DCN3)
{
	const struct kms_object *cursor = kms_cursor(kms);
	struct kms_fb *white = buffer(DRM_FORMAT_ARGB8888, 64, 64), *black = buffer(RGB, 256, 128);
	struct kms_req *req = with(scene(), kms_primary(kms), "FB_ID", black->id);

	kms_fb_fill(white, 0xffffffff);
	kms_fb_fill(black, 0);
	kms_commit(with_crop(req, cursor, white, AT(0, 0, 64, 64), AT(0, 0, 128, 64)), 0);
	check(lit_pixels() == 64 * 64, "a wide cursor has %u pixels", lit_pixels());
	kms_commit(kms_req_with(kms, cursor, "CRTC_X", -100), 0);
	check(!lit_pixels(), "a cursor that is off screen has %u pixels", lit_pixels());
	kms_commit(with(kms_req_with(kms, cursor, "CRTC_X", 0), cursor, "CRTC_W", 32), 0);
	check(lit_pixels() == 32 * 64, "a narrow cursor has %u pixels", lit_pixels());

	kms_commit(kms_req_with(kms, cursor, "CRTC_W", 128), 0);
	kms_commit(kms_req_with(kms, kms_primary(kms), "CRTC_X", 1), 0);
	check(lit_pixels() == 128 * 64, "with its own pipe, it has %u pixels", lit_pixels());
}

RULE_TEST(writeback_serves_every_crtc, DCN3)
{
	struct kms_fb *source = buffer(RGB, 64, 64), *target = buffer(DRM_FORMAT_XRGB2101010, 64, 64);
	struct kms_req *req = kms_req(kms);
	int fence;

	kms_fb_fill(source, 0xff00ff);
	kms_set_defaults(req);
	kms_set_mode(req, 1, kms_mode(64, 64, 100));
	kms_set_plane(req, kms_plane(kms, 1, DRM_PLANE_TYPE_PRIMARY, 0), 1, source, 0, 0);
	kms_set_writeback(req, 0, target, &fence);
	kms_commit(with(req, kms->writebacks, "CRTC_ID", kms->crtcs[1].id), 0);
	kms_fence_wait(fence);
	check((kms_fb_pixel(target, 63, 63) & 0x3fffffff) == 0x3ff003ff, "a wrong pixel");
}

RULE_TEST(wide_dumb_pixels_get_no_padding, DCN3, DCN2)
{
	uint32_t handle, pitch;
	uint64_t size;

	check(!drmModeCreateDumbBuffer(kms->fd, 33, 8, 64, 0, &handle, &pitch, &size) &&
	      pitch == 33 * 8, "a pitch of %u", pitch);
}

RULE_TEST(pipes_run_out, DCN3)
{
	struct kms_pipeline *pipeline = kms_pipeline(OVERLAY, 0);
	struct kms_req *req;

	/* Four primaries and two overlays take all six pipes. */
	req = with_plane(covered(scene(), RGB, 256, 128), kms_overlay(kms, 1), RGB, 64, 64,
			 AT(0, 0, 64, 64));
	kms_set(req, OVERLAY, "zpos", 10);
	kms_set(req, kms_overlay(kms, 1), "zpos", 5);
	for (unsigned int crtc = 1; crtc < 4; crtc++) {
		kms_set_mode(req, crtc, kms_mode(64, 64, 100));
		kms_set_plane(req, kms_plane(kms, crtc, DRM_PLANE_TYPE_PRIMARY, 0), crtc,
			      buffer(RGB, 64, 64), 0, 0);
	}
	kms_commit(with_cursor(req), 0);

	strictly_refused(covered(kms_req(kms), DRM_FORMAT_NV12, 256, 128), EINVAL, NULL,
			 RULE(pipes));
	strictly_refused(covered(kms_req(kms), RGB, 128, 64), EINVAL, NULL, RULE(pipes));
	accepted(covered(kms_req(kms), RGB, 128, 128));

	req = kms_req(kms);
	kms_set_pipeline(req, OVERLAY, pipeline);
	kms_commit(req, 0);
	strictly_refused(kms_req_with(kms, &pipeline->ops[0].object, "BYPASS", 0), EINVAL, NULL,
			 RULE(pipes));

	/* What a plane hides does not count, but the background does. */
	kms_commit(with_plane(kms_req(kms), kms_primary(kms), DRM_FORMAT_NV12, 64, 64,
			      AT(0, 0, 64, 64)), 0);
	kms_commit(with_plane(kms_req(kms), kms_primary(kms), RGB, 64, 64, AT(0, 0, 64, 64)), 0);
	strictly_refused(kms_req_with(kms, OVERLAY, "CRTC_X", 1), EINVAL, NULL, RULE(pipes));

	/* Another CRTC gives its pipe back. */
	kms_commit(kms_req_with(kms, &kms->crtcs[3], "ACTIVE", 0), 0);
	kms_commit(covered(kms_req(kms), DRM_FORMAT_NV12, 256, 128), 0);
	strictly_refused(kms_req_with(kms, &kms->crtcs[3], "ACTIVE", 1), EINVAL, NULL, RULE(pipes));
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(objects),
		TEST(pipeline_excludes_degamma),
		TEST(planes_stay_on_screen),
		TEST(no_quarter_turns),
		TEST(a_sixth_is_too_small),
		TEST(unusable_format),
		TEST(dcn2_scaling),
		TEST(dcn3_scaling),
		TEST(a_cursor_with_its_own_pipe_has_any_shape),
		TEST(a_reset_leaves_the_cursor_its_pipe),
		TEST(only_a_cursor_with_its_own_pipe_is_scaled),
		TEST(writeback_serves_every_crtc),
		TEST(wide_dumb_pixels_get_no_padding),
		TEST(pipes_run_out),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
