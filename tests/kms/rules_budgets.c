// SPDX-License-Identifier: GPL-2.0
/* Budgets and errnos that no profile has, as a description gives them. */
#include "rules/rules.h"

static struct kms_fb *whole, *half;

static void describe(const char *text)
{
	kms = kms_create_from("test", "vc4-pi4", text);
	whole = buffer(DRM_FORMAT_XRGB8888, 1920, 1080);
	half = buffer(DRM_FORMAT_XRGB8888, 960, 540);
}

/* Lights a CRTC with 1080p, and covers it with @fb on @count overlays from the @first on. */
static struct kms_req *covered(unsigned int crtc, unsigned int first, unsigned int count,
			       const struct kms_fb *fb)
{
	struct kms_req *req = kms_req(kms);

	kms_set_mode(req, crtc, kms_mode(1920, 1080, 60));
	while (count--)
		kms_set_plane_scaled(req, kms_overlay(kms, first + count), crtc, fb, 1920, 1080);
	return req;
}

/* A screen of XRGB8888 is 475 MiB/s, and one of NV12 178. */
static void bytes_read(void)
{
	struct kms_fb *video;

	describe("rules: {memory_bandwidth: 1536}");
	accepted(covered(0, 0, 3, whole));
	kms_refused(covered(0, 0, 4, whole), ENOSPC, NULL, RULE(memory_bandwidth));
	accepted(with(covered(0, 0, 4, whole), kms_overlay(kms, 0), "CRTC_Y", 830));
	kms_refused(with(covered(0, 0, 4, whole), kms_overlay(kms, 0), "CRTC_Y", 820), ENOSPC, NULL,
		    RULE(memory_bandwidth));

	/* Shrinking by the least amount doubles the peak. */
	kms_refused(with(covered(0, 0, 3, whole), kms_overlay(kms, 0), "CRTC_H", 1079), ENOSPC, NULL,
		    RULE(memory_bandwidth));

	describe("rules: {memory_bandwidth: 355}");
	video = buffer(DRM_FORMAT_NV12, 1920, 1080);
	accepted(covered(0, 0, 1, video));
	kms_refused(covered(0, 0, 2, video), ENOSPC, NULL, RULE(memory_bandwidth));
	kms_remove("test");
}

/* A screen takes 31 MHz, or 62 if it is scaled. */
static void compositor_clock_is_shared(void)
{
	describe("rules: {compositor_clock: 240}");
	accepted(covered(0, 0, 7, whole));
	kms_refused(covered(0, 0, 8, whole), ENOSPC, NULL, RULE(compositor_clock));

	accepted(covered(1, 2, 2, half));
	kms_commit(covered(0, 0, 2, half), 0);
	accepted(covered(1, 2, 1, half));
	kms_refused(covered(1, 2, 2, half), ENOSPC, NULL, RULE(compositor_clock));
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	accepted(covered(1, 2, 2, half));
	kms_remove("test");
}

/* The planes on screen hold over half of the line memory, which a client could not commit again. */
static void reset_needs_no_line_memory(void)
{
	describe("rules: {line_memory: 20000}");
	kms_commit(covered(0, 0, 2, buffer(DRM_FORMAT_NV12, 1920, 1080)), 0);
	kms_refused(kms_req_with(kms, kms_overlay(kms, 0), "alpha", 1), ENOSPC, NULL, RULE(line_memory));
	kms_ctl(0, "-d test reset");
	kms_remove("test");
}

/* Rules count alpha as a share of the plane's own range. */
static void alpha_of_8_bits(void)
{
	struct kms_req *req;

	describe("planes: {overlay0: {max_alpha: 255, rules: {min_alpha: 512, max_source: 1000x1000}}}");
	kms_refused(covered(0, 0, 1, whole), EINVAL, NULL, RULE(max_source));
	accepted(with(covered(0, 0, 1, whole), kms_overlay(kms, 0), "alpha", 1));

	describe("planes: {overlay0: {max_alpha: 255}}\n"
		 "crtcs: {crtc0: {background: true, rules: {background_excludes_alpha: true}}}");
	if (kms_prop(kms->crtcs, "BACKGROUND_COLOR")) {
		accepted(with(covered(0, 0, 1, whole), kms->crtcs, "BACKGROUND_COLOR", UINT64_MAX));
		req = with(covered(0, 0, 1, whole), kms->crtcs, "BACKGROUND_COLOR", UINT64_MAX);
		kms_refused(with(req, kms_overlay(kms, 0), "alpha", 254), EINVAL, NULL,
			    RULE(background_excludes_alpha));
	}
	kms_remove("test");
}

static void e2big(void)
{
	describe("rules: {compositor_clock: 100, budget_error: E2BIG}\n"
		 "planes: {overlay2: {max_upscale: 1, rules: {scale_error: E2BIG}}}");
	accepted(covered(0, 0, 1, half));
	kms_refused(covered(0, 0, 2, half), E2BIG, NULL, RULE(compositor_clock));
	accepted(covered(0, 2, 1, whole));
	kms_refused(covered(0, 2, 1, half), E2BIG, kms_overlay(kms, 2), NULL);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(bytes_read),
		TEST(compositor_clock_is_shared),
		TEST(reset_needs_no_line_memory),
		TEST(alpha_of_8_bits),
		TEST(e2big),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
