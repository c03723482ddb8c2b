// SPDX-License-Identifier: GPL-2.0
/* The rules that several real drivers have, and that `full` and `vkms` have none of them. */
#include "rules/rules.h"

#define AMDGPU	"amdgpu-dcn3", "amdgpu-dcn2"
#define INTEL	"intel-xe3p"
#define GEN9	"intel-gen9"
#define NVIDIA	"nvidia-ada"
#define VOP2	"rockchip-rk3588"
#define KOMEDA	"komeda-d71"

static struct kms_req *with_metadata(struct kms_req *req, uint16_t max_cll)
{
	struct hdr_output_metadata metadata = { .hdmi_metadata_type1 = { 2, .max_cll = max_cll } };

	kms_set_blob(req, kms->connectors, "HDR_OUTPUT_METADATA", &metadata, sizeof(metadata));
	return req;
}

static struct kms_req *colorspace(const char *name)
{
	return kms_req_with(kms, kms->connectors, "Colorspace",
			    kms_enum(kms->connectors, "Colorspace", name));
}

RULE_TEST(signal_changes_need_a_modeset, "amdgpu-dcn3", INTEL)
{
	kms_commit(scene(), 0);
	without_modeset(colorspace("BT2020_RGB"), strict ? "Colorspace" : NULL);
	check(strstr(kms_crtc_file(kms, 0, "signal"), "BT2020_RGB"), "the signal did not change");
	without_modeset(colorspace("BT2020_RGB"), NULL);
	without_modeset(with_metadata(kms_req(kms), 400), strict ? "HDR_OUTPUT_METADATA" : NULL);
	without_modeset(with_metadata(kms_req(kms), 1000), NULL);
	without_modeset(kms_req_with(kms, kms->connectors, "HDR_OUTPUT_METADATA", 0),
			strict ? "HDR_OUTPUT_METADATA" : NULL);
}

RULE_TEST(lut_sizes, AMDGPU, INTEL, GEN9)
{
	unsigned int degamma = kms_get(kms->crtcs, "DEGAMMA_LUT_SIZE");
	unsigned int gamma = kms_get(kms->crtcs, "GAMMA_LUT_SIZE");

	accepted(with_lut(with_lut(scene(), "DEGAMMA_LUT", degamma), "GAMMA_LUT", gamma));
	accepted(with_lut(scene(), "GAMMA_LUT", 256));
	strictly_refused(with_lut(scene(), "GAMMA_LUT", 257), EINVAL, kms->crtcs,
			 RULE(exact_lut_sizes));
	strictly_refused(with_lut(scene(), "GAMMA_LUT", gamma - 1), EINVAL, kms->crtcs,
			 RULE(exact_lut_sizes));
	strictly_refused(with_lut(scene(), "DEGAMMA_LUT", degamma > 256 ? 256 : degamma - 1), EINVAL,
			 kms->crtcs, RULE(exact_lut_sizes));
}

RULE_TEST(no_gamma_of_256_entries, VOP2, NVIDIA)
{
	accepted(with_lut(scene(), "GAMMA_LUT", 1024));
	strictly_refused(with_lut(scene(), "GAMMA_LUT", 256), EINVAL, kms->crtcs, RULE(exact_lut_sizes));
}

static struct kms_req *cursor(uint32_t width, uint32_t height, uint32_t pitch)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_ARGB8888, width, height,
				   &(struct kms_layout){ .padding = { pitch - 4 * width } });

	return with_crop(scene(), kms_cursor(kms), fb, AT(0, 0, width, height),
			 AT(-5, 7, width, height));
}

RULE_TEST(cursor_widths_and_pitch, AMDGPU, INTEL, GEN9)
{
	for (uint32_t width = 64; width <= 256; width *= 2)
		accepted(cursor(width, width, 4 * width));
	strictly_refused(cursor(32, 32, 256), EINVAL, kms_cursor(kms), RULE(cursor_widths));
	strictly_refused(cursor(192, 192, 768), EINVAL, kms_cursor(kms), RULE(cursor_widths));
	strictly_refused(cursor(64, 64, 512), EINVAL, kms_cursor(kms), RULE(cursor_widths));
	strictly_refused(with_crop(scene(), kms_cursor(kms), buffer(DRM_FORMAT_ARGB8888, 64, 65),
				   AT(0, 1, 64, 64), AT(0, 0, 64, 64)), EINVAL, kms_cursor(kms),
			 kms_prop(kms_cursor(kms), "SIZE_HINTS") ? RULE(cursor_alignment) :
								   RULE(cursor_uncropped));
}

/* ADDFB2 must refuse by @rule under "strict", and accept otherwise or if @rule is NULL. */
#define add_fb(rule, format, width, height, ...) \
	add_fb_at(__LINE__, rule, format, width, height, (struct kms_layout){ __VA_ARGS__ })

static void judge_add_fb(int line, const char *rule, int error)
{
	if (strict && rule ? error != -EINVAL || strcmp(kms_last_failure(kms).rule, rule) : error)
		test_fail(__FILE__, line, "ADDFB2: %s; the driver's last refusal: %s",
			  strerror(-error), kms_refusal(kms));
}

static void add_fb_at(int line, const char *rule, uint32_t format, uint32_t width, uint32_t height,
		      struct kms_layout layout)
{
	struct kms_fb *fb;

	free(kms_displace_refusal(kms));
	judge_add_fb(line, rule, kms_try_fb(kms, format, width, height, &layout, &fb));
}

static void check_dumb_alignment(uint32_t bytes)
{
	uint32_t handle, pitch;
	uint64_t size;

	check(!drmModeCreateDumbBuffer(kms->fd, bytes / 4 + 1, 8, 32, 0, &handle, &pitch, &size),
	      "dumb buffer: %m");
	check(pitch == 2 * bytes, "a dumb buffer has a pitch of %u", pitch);
}

static void check_pitch_alignment(uint32_t bytes)
{
	add_fb(NULL, DRM_FORMAT_XRGB8888, bytes / 4, 8);
	add_fb("pitch_alignment", DRM_FORMAT_XRGB8888, bytes / 4, 8, .padding = { bytes / 2 });
	add_fb("pitch_alignment", DRM_FORMAT_NV12, bytes, 16, .padding = { 0, bytes / 2 });
	check_dumb_alignment(bytes);
}

RULE_TEST(amdgpu_buffers, AMDGPU)
{
	check_pitch_alignment(256);
	add_fb(NULL, DRM_FORMAT_NV12, 256, 16, .gap = { 256, 256 });
	add_fb("offset_alignment", DRM_FORMAT_XRGB8888, 64, 8, .gap = { 128 });
	add_fb("offset_alignment", DRM_FORMAT_NV12, 256, 16, .gap = { 0, 128 });
	add_fb("one_object", DRM_FORMAT_NV12, 256, 16, .separate = true);
}

RULE_TEST(intel_buffers, INTEL, GEN9)
{
	check_pitch_alignment(64);
	add_fb(NULL, DRM_FORMAT_NV12, 64, 16, .gap = { 0, 2 });
	add_fb("starts_at_zero", DRM_FORMAT_XRGB8888, 64, 8, .gap = { 4096 });
	add_fb("one_object", DRM_FORMAT_NV12, 64, 16, .separate = true);
}

RULE_TEST(komeda_buffers, KOMEDA)
{
	struct kms_fb *fb;

	check_pitch_alignment(16);
	add_fb(NULL, DRM_FORMAT_YUV420, 32, 16, .separate = true, .gap = { 1, 1, 1 });
	add_fb("equal_chroma_pitches", DRM_FORMAT_YUV420, 32, 16, .padding = { 0, 0, 16 });
	add_fb("whole_chroma", DRM_FORMAT_NV12, 32, 15);
	add_fb("whole_chroma", DRM_FORMAT_NV12, 31, 16, .alignment = 16);

	/* The device advertises this limit, and the core enforces it. */
	add_fb(NULL, DRM_FORMAT_XRGB8888, 4096, 4);
	check(kms_try_fb(kms, DRM_FORMAT_XRGB8888, 4100, 4, NULL, &fb) == -EINVAL, "a framebuffer 4100 wide");
}

RULE_TEST(nvidia_buffers, NVIDIA)
{
	check_dumb_alignment(256);
	add_fb(NULL, DRM_FORMAT_NV12, 64, 16, .separate = true, .gap = { 1024, 1024 });
	add_fb("pitch_alignment", DRM_FORMAT_XRGB8888, 16, 8, .padding = { 32 });
	add_fb("offset_alignment", DRM_FORMAT_XRGB8888, 16, 8, .gap = { 512 });
}

RULE_TEST(rockchip_buffers, VOP2)
{
	struct kms_fb *fb;

	check_dumb_alignment(64);
	add_fb(NULL, DRM_FORMAT_NV12, 18, 16);
	add_fb("one_object", DRM_FORMAT_NV12, 18, 16, .separate = true);
	add_fb(NULL, DRM_FORMAT_XRGB8888, 4, 4320);
	check(kms_try_fb(kms, DRM_FORMAT_XRGB8888, 4097, 4, NULL, &fb) == -EINVAL, "a framebuffer 4097 wide");
}

/* The buffer has 4096 bytes. Rows of 64 bytes with a pitch of 768 end within it. */
RULE_TEST(whole_last_row, "amdgpu-dcn3", KOMEDA, NVIDIA)
{
	struct kms_fb *fb = buffer(DRM_FORMAT_XRGB8888, 64, 16);
	uint32_t pitches[4] = { 768 }, id;

	for (uint32_t rows = 5; rows <= 6; rows++)
		judge_add_fb(__LINE__, rows == 6 ? "whole_last_row" : NULL,
			     drmModeAddFB2(kms->fd, 16, rows, fb->format, fb->handle,
					   pitches, fb->offset, &id, 0));
}

static struct kms_req *scanned(uint32_t flag)
{
	drmModeModeInfo mode = kms_mode(mode_width, mode_height, 50);
	struct kms_req *req = scene();

	mode.flags |= flag;
	kms_set_mode(req, 0, mode);
	return req;
}

RULE_TEST(progressive_modes, INTEL, KOMEDA)
{
	accepted(scene());
	strictly_refused(scanned(DRM_MODE_FLAG_INTERLACE), EINVAL, kms->crtcs, RULE(progressive));
}

RULE_TEST(no_double_scan, INTEL, GEN9, "vc4-pi4")
{
	strictly_refused(scanned(DRM_MODE_FLAG_DBLSCAN), EINVAL, kms->crtcs, RULE(single_scan));
}

RULE_TEST(one_monitor_a_crtc, "amdgpu-dcn3", INTEL, NVIDIA)
{
	check(kms->n_connectors == 4, "%u connectors", kms->n_connectors);
	kms_refused(with(scene(), &kms->connectors[3], "CRTC_ID", kms->crtcs->id), EINVAL,
		    kms->crtcs, RULE(one_monitor_per_crtc));
	accepted(with(with(scene(), &kms->connectors[3], "CRTC_ID", kms->crtcs->id),
		      kms->connectors, "CRTC_ID", 0));
}

RULE_TEST(ideal_profiles_refuse_none_of_it, "full", "vkms")
{
	struct kms_object *overlay = kms_overlay(kms, 0);

	accepted(cursor(33, 11, 512));
	accepted(scanned(DRM_MODE_FLAG_INTERLACE));
	accepted(with_lut(scene(), "GAMMA_LUT", 17));
	accepted(with(scene(), kms->crtcs, "BACKGROUND_COLOR", 0));
	accepted(with_plane(scene(), overlay, DRM_FORMAT_RGBA8888, 10, 10, AT(-19, 0, 10, 10)));
	accepted(with(with_crop(scene(), overlay, buffer(DRM_FORMAT_NV12, 11, 11), AT(1, 1, 3, 3),
				AT(254, 0, 3, 3)), overlay, "rotation", DRM_MODE_ROTATE_90));
	add_fb(NULL, DRM_FORMAT_YUV420, 11, 11, .separate = true, .gap = { 1 }, .padding = { 0, 1 });
	if (!kms_prop(kms->connectors, "Colorspace"))
		return;
	kms_commit(scene(), 0);
	without_modeset(with_metadata(colorspace("DCI-P3_RGB_D65"), 400), NULL);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(signal_changes_need_a_modeset),
		TEST(lut_sizes),
		TEST(no_gamma_of_256_entries),
		TEST(cursor_widths_and_pitch),
		TEST(amdgpu_buffers),
		TEST(intel_buffers),
		TEST(komeda_buffers),
		TEST(nvidia_buffers),
		TEST(rockchip_buffers),
		TEST(whole_last_row),
		TEST(progressive_modes),
		TEST(no_double_scan),
		TEST(one_monitor_a_crtc),
		TEST(ideal_profiles_refuse_none_of_it),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
