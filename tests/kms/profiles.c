// SPDX-License-Identifier: GPL-2.0
/* What each profile offers, and that it keeps to its limits. */
#include "kms.h"

#define DCN3 "fixed, curve:55, multiplier, matrix, curve:aa, lut:4096, lut3d:17, curve:55, lut:4096"
#define VKMS "fixed, curve:03, matrix, matrix, curve:03"
#define NV "matrix, curve:04, lut:1024, multiplier, matrix, curve:08!, matrix, lut:1024, matrix, curve:04!, matrix"
#define XE_3D "lut:128, matrix, lut3d:17, lut:32"
#define XE "lut:128, matrix, lut:32"

struct profile {
	const char *name;
	const char *planes;		/* each one's type: Primary, Overlay or Cursor */
	const char *pipelines[24];	/* each plane's first one */
	bool more_pipelines;
	unsigned int crtcs, degamma, gamma, up, cursor;
	double down;
	int scale_error;		/* ERANGE if 0 */
	bool damage_clips, prefers_24, prefers_shadow;
	unsigned int legacy_gamma;
	unsigned int least;		/* the smallest side of a framebuffer, if above 1 */
};

static uint64_t get_or_zero(const struct kms_object *object, const char *name)
{
	return kms_prop(object, name) ? kms_get(object, name) : 0;
}

static void check_device(struct kms *kms, const struct profile *profile)
{
	uint64_t depth, shadow;

	check(!drmGetCap(kms->fd, DRM_CAP_DUMB_PREFERRED_DEPTH, &depth) &&
	      !drmGetCap(kms->fd, DRM_CAP_DUMB_PREFER_SHADOW, &shadow) &&
	      depth == 24 * (profile->prefers_24 || profile->prefers_shadow) &&
	      shadow == profile->prefers_shadow,
	      "the caps of dumb buffers");
	check(drmModeGetResources(kms->fd)->min_width == (profile->least ?: 1),
	      "the smallest framebuffer");
	check(drmModeGetCrtc(kms->fd, kms->crtcs->id)->gamma_size == profile->legacy_gamma,
	      "the legacy gamma ramp");
}

static void check_objects(struct kms *kms, const struct profile *profile)
{
	check(kms->n_crtcs == profile->crtcs && kms->n_planes == strlen(profile->planes),
	      "%u CRTCs and %u planes", kms->n_crtcs, kms->n_planes);
	check(get_or_zero(kms->crtcs, "DEGAMMA_LUT_SIZE") == profile->degamma &&
	      get_or_zero(kms->crtcs, "GAMMA_LUT_SIZE") == profile->gamma, "the CRTC's LUTs");
	for (unsigned int i = 0; i < kms->n_planes; i++) {
		struct kms_object *plane = &kms->planes[i];
		const char *text = kms_pipeline_text(kms_pipeline(plane, 0));

		check("OPC"[kms_get(plane, "type")] == profile->planes[i], "plane %u's type", i);
		check(!strcmp(text, profile->pipelines[i] ?: ""), "plane %u has \"%s\"", i, text);
		check(!!kms_prop(plane, "FB_DAMAGE_CLIPS") == profile->damage_clips,
		      "plane %u's FB_DAMAGE_CLIPS", i);
		check(profile->more_pipelines || !kms_pipeline(plane, 1),
		      "plane %u has a second pipeline", i);
	}
}

static struct kms_req *scaled(struct kms *kms, uint32_t from, uint32_t to, bool vertical)
{
	struct kms_req *req = kms_req_lit(kms, 64, 64, 100);

	kms_set_plane_scaled(req, kms_primary(kms), 0,
			     kms_fb_noisy(kms, vertical ? 16 : from, vertical ? from : 16, 1),
			     vertical ? 16 : to, vertical ? to : 16);
	return req;
}

static struct kms_req *with_cursor(struct kms *kms, uint32_t width, uint32_t height)
{
	struct kms_req *req = kms_req_lit(kms, 64, 64, 100);

	kms_set_plane(req, kms_primary(kms), 0, kms_fb_noisy(kms, 64, 64, 1), 0, 0);
	kms_set_plane(req, kms_cursor(kms), 0, kms_fb(kms, DRM_FORMAT_ARGB8888, width, height, NULL),
		      0, 0);
	return req;
}

static void check_limits(struct kms *kms, const struct profile *profile)
{
	uint32_t most = 16 * profile->down, largest = 10 * profile->up, cursor = profile->cursor;
	struct kms_object *plane = kms_primary(kms);

	for (int vertical = 0; vertical < 2; vertical++) {
		kms_commit(scaled(kms, most, 16, vertical), DRM_MODE_ATOMIC_TEST_ONLY);
		kms_commit(scaled(kms, 10, largest, vertical), DRM_MODE_ATOMIC_TEST_ONLY);
		kms_refused(scaled(kms, most + 1, 16, vertical), profile->scale_error ?: ERANGE, plane,
			    NULL);
		kms_refused(scaled(kms, 10, largest + 1, vertical), profile->scale_error ?: ERANGE, plane,
			    NULL);
	}
	if (!cursor)
		return;
	kms_commit(with_cursor(kms, cursor, cursor), DRM_MODE_ATOMIC_TEST_ONLY);
	kms_refused(with_cursor(kms, cursor + 1, 16), EINVAL, kms_cursor(kms), NULL);
	kms_refused(with_cursor(kms, 16, cursor + 1), EINVAL, kms_cursor(kms), NULL);
}

/* Where no property asks for 8 bits, a link may be deeper, and the screenshot stands in. */
static uint32_t crc_at_8_bits(struct kms *kms)
{
	return strstr(kms_crtc_file(kms, 0, "signal"), "bpc 10") ? kms_screenshot_crc(kms, 0) :
								  kms_crc(kms, 0);
}

static void check_frames(struct kms *kms)
{
	struct kms_pipeline *pipeline = kms_pipeline(kms_primary(kms), 0);
	struct kms_fb *fb = kms_fb_noisy(kms, 32, 32, 1);
	struct kms_req *req = kms_req(kms);

	kms_show(kms, fb, 100);
	check(crc_at_8_bits(kms) == kms_fb_shown_crc(fb), "a plain frame has a wrong CRC");
	if (!pipeline)
		return;
	kms_set_busy_pipeline(req, kms_primary(kms), pipeline, 1);
	kms_commit(req, 0);
	check(crc_at_8_bits(kms) != kms_fb_shown_crc(fb), "the pipeline does nothing");
}

/* The rules are off, so that only the limits under test can refuse a request. */
static void check_profile(const struct profile *profile)
{
	struct kms *kms = kms_create_strict("test", profile->name, false);

	check_device(kms, profile);
	check_objects(kms, profile);
	check_limits(kms, profile);
	check_frames(kms);
	kms_remove("test");
}

static void full(void)
{
	struct kms *kms = kms_create("test", "full"), *usual = kms_open(NULL);

	check(kms->n_planes == usual->n_planes, "it has %u planes", kms->n_planes);
	for (unsigned int i = 0; i < kms->n_planes * VCKMS_MAX_PIPELINES; i++) {
		unsigned int plane = i / VCKMS_MAX_PIPELINES, nth = i % VCKMS_MAX_PIPELINES;
		char *text = strdup(kms_pipeline_text(kms_pipeline(&kms->planes[plane], nth)));

		check(!strcmp(text, kms_pipeline_text(kms_pipeline(&usual->planes[plane], nth))),
		      "plane %u has \"%s\", unlike the default device", plane, text);
	}
	check_limits(kms, &(struct profile){ .down = 8, .up = 64, .cursor = 512 });
	kms_remove("test");
}

static void amdgpu_dcn3(void)
{
	check_profile(&(struct profile){ "amdgpu-dcn3", "POOCPCPCPCPCPC",
		{ DCN3, DCN3, DCN3, NULL, DCN3, NULL, DCN3, NULL, DCN3, NULL, DCN3, NULL, DCN3 }, .crtcs = 6,
		.degamma = 4096, .gamma = 4096, .down = 5.988, .up = 16, .cursor = 256,
		.legacy_gamma = 256, .prefers_shadow = true });
}

static void amdgpu_dcn2(void)
{
	check_profile(&(struct profile){ "amdgpu-dcn2", "POCPCPCPCPCPC", .crtcs = 6,
		.degamma = 4096, .gamma = 4096, .down = 4, .up = 16, .cursor = 256,
		.legacy_gamma = 256, .prefers_shadow = true });
}

static void intel_xe3p(void)
{
	check_profile(&(struct profile){ "intel-xe3p", "POOOOCPOOOOCPOOOOCPOOOOC",
		{ XE_3D, XE, XE, [6] = XE_3D, XE, XE, [12] = XE, XE, XE, [18] = XE, XE, XE }, .crtcs = 4,
		.degamma = 129, .gamma = 1024, .down = 2.999, .up = 64, .cursor = 256,
		.legacy_gamma = 256, .damage_clips = true, .prefers_shadow = true });
}

static void intel_gen9(void)
{
	check_profile(&(struct profile){ "intel-gen9", "POOCPOOCPOC", .crtcs = 3,
		.degamma = 1024, .gamma = 1024, .down = 2.999, .up = 64, .cursor = 256,
		.legacy_gamma = 256, .prefers_shadow = true });
}

static void nvidia_ada(void)
{
	check_profile(&(struct profile){ "nvidia-ada", "PCOPCOPCOPCO",
		{ NV, NULL, NV, NV, NULL, NV, NV, NULL, NV, NV, NULL, NV }, .more_pipelines = true,
		.crtcs = 4, .degamma = 1024, .gamma = 1024, .legacy_gamma = 1024, .down = 2, .up = 64,
		.scale_error = EINVAL, .cursor = 256, .prefers_shadow = true });
}

static void vc4_pi4(void)
{
	check_profile(&(struct profile){ "vc4-pi4", "POOOOOOOOOOOOOOOOCPC", .crtcs = 2,
		.down = 8, .up = 64, .prefers_24 = true });
}

static void rockchip_rk3588(void)
{
	check_profile(&(struct profile){ "rockchip-rk3588", "PPOOOOOO", .crtcs = 2,
		.gamma = 1024, .legacy_gamma = 1024, .down = 8, .up = 8 });
}

static void komeda_d71(void)
{
	check_profile(&(struct profile){ "komeda-d71", "POOOPOOO", .crtcs = 2,
		.gamma = 4096, .down = 6, .up = 64, .scale_error = EINVAL });
}

static void vkms(void)
{
	check_profile(&(struct profile){ "vkms", "POOOOOOOOC",
		{ VKMS, VKMS, VKMS, VKMS, VKMS, VKMS, VKMS, VKMS, VKMS, VKMS }, .crtcs = 1,
		.gamma = 256, .legacy_gamma = 256, .down = 1, .up = 1, .cursor = 512, .least = 10 });
}

static void amdgpu_needs_its_primary(void)
{
	struct kms *kms = kms_create("test", "amdgpu-dcn2");

	kms_refused(kms_req_lit(kms, 64, 64, 60), EINVAL, kms->crtcs, RULE(needs_primary));
	kms_remove("test");
}

static void own_pipeline(void)
{
	struct kms *kms;

	kms_describe("test", 1, 0);
	kms_write("matrix! curve:pq125 lut3d:33 lut1d:2", KMS_CONFIGFS "/test/planes/0/pipelines");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	check(!strcmp(kms_pipeline_text(kms_pipeline(kms->planes, 0)),
		      "matrix!, curve:04, lut3d:33, lut:2"), "it is \"%s\"",
	      kms_pipeline_text(kms_pipeline(kms->planes, 0)));
	check_frames(kms);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(full),
		TEST(amdgpu_dcn3),
		TEST(amdgpu_dcn2),
		TEST(intel_xe3p),
		TEST(intel_gen9),
		TEST(nvidia_ada),
		TEST(vc4_pi4),
		TEST(rockchip_rk3588),
		TEST(komeda_d71),
		TEST(vkms),
		TEST(amdgpu_needs_its_primary),
		TEST(own_pipeline),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
