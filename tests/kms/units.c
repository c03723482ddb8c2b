// SPDX-License-Identifier: GPL-2.0
/* The layers and scalers that komeda-d71's two CRTCs share. */
#include "kms.h"

enum { SIZE = 432, LAYERS = 4 };

static struct kms *kms;
static struct kms_fb *whole, *half;

/*
 * A character for each plane, those of the first unit first: '-' is off, 'a' and
 * 'b' are on the first and second CRTC, and capitals are scaled. A CRTC that has
 * no plane is disabled.
 */
static struct kms_req *layout(const char *planes)
{
	struct kms_req *req;

	if (!kms) {
		kms = kms_create("test", "komeda-d71");
		whole = kms_fb_noisy(kms, SIZE, SIZE, 1);
		half = kms_fb_noisy(kms, SIZE / 2, SIZE / 2, 2);
		req = kms_req(kms);
		kms_set_defaults(req);
		kms_commit(req, 0);
	}
	req = kms_req(kms);
	kms_set_defaults(req);
	for (unsigned int crtc = 0; crtc < 2; crtc++)
		if (strpbrk(planes, crtc ? "bB" : "aA"))
			kms_set_mode(req, crtc, kms_mode(SIZE, SIZE, 250));
	for (unsigned int i = 0; i < 2 * LAYERS; i++) {
		struct kms_fb *fb = strchr("AB", planes[i]) ? half : whole;

		/* Borrowed layers must lie below a CRTC's own. */
		kms_set(req, &kms->planes[i], "zpos",
			i % LAYERS + (i / LAYERS == !!strchr("bB", planes[i]) ? LAYERS : 0));
		if (planes[i] != '-')
			kms_set_plane_scaled(req, &kms->planes[i], !!strchr("bB", planes[i]), fb,
					     SIZE, SIZE);
	}
	return req;
}

#define lacks_scaler(req)	kms_refused(req, EINVAL, NULL, RULE(scalers))
#define lacks_layer(req)	kms_refused(req, EBUSY, NULL, NULL)

static struct kms_req *scale_plane(unsigned int plane, bool scaled)
{
	struct kms_req *req = kms_req(kms);

	kms_set_plane_scaled(req, &kms->planes[plane], plane / LAYERS, scaled ? half : whole, SIZE,
			     SIZE);
	return req;
}

static struct kms_req *with_writeback(struct kms_req *req, uint32_t size)
{
	kms_set_writeback(req, 0, kms_fb_noisy(kms, size, size, 0), NULL);
	return req;
}

static void two_scalers_each(void)
{
	kms_commit(layout("AAaaBBbb"), 0);
	lacks_scaler(layout("AAAab---"));
	lacks_scaler(layout("a---BbBB"));

	/* The fallback: the client scales the third itself. */
	kms_commit(layout("AAa-b---"), 0);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(whole), "the fallback does not show");
}

static void scalers_stay_taken_across_commits(void)
{
	kms_commit(layout("AAaab---"), 0);
	lacks_scaler(scale_plane(2, true));
	kms_commit(scale_plane(0, false), DRM_MODE_ATOMIC_TEST_ONLY);
	lacks_scaler(scale_plane(2, true));
	kms_commit(scale_plane(0, false), 0);
	kms_commit(scale_plane(3, true), DRM_MODE_ATOMIC_TEST_ONLY);
	kms_commit(scale_plane(2, true), 0);
	lacks_scaler(scale_plane(3, true));
}

static void a_layer_keeps_to_the_scalers_of_its_unit(void)
{
	kms_commit(layout("a-------"), 0);
	kms_commit(layout("AAaaAAaa"), 0);
	lacks_scaler(layout("AAA-----"));
	lacks_scaler(layout("a---AAA-"));
}

static void a_lone_crtc_borrows_layers(void)
{
	struct kms_req *req;

	kms_commit(layout("A------a"), 0);
	kms_commit(kms_req_with(kms, kms->planes, "alpha", 0), 0);
	check(kms_crc(kms, 0) == kms_fb_shown_crc(whole), "the borrowed layer does not show");

	/* This request names neither the borrower nor the layer. */
	req = kms_req(kms);
	kms_set_mode(req, 1, kms_mode(SIZE, SIZE, 250));
	lacks_layer(req);
	lacks_layer(layout("a---b--a"));

	kms_commit(layout("a-------"), 0);
	kms_commit(layout("a---b---"), 0);
	req = kms_req(kms);
	kms_set_plane(req, &kms->planes[7], 0, whole, 0, 0);
	kms_set(req, &kms->planes[7], "zpos", 0);
	lacks_layer(req);

	kms_commit(layout("----b---"), 0);
	kms_commit(layout("-b--B---"), 0);
}

static void scaled_writeback_takes_a_scaler(void)
{
	kms_commit(layout("AA--b---"), 0);
	lacks_scaler(with_writeback(kms_req(kms), SIZE / 2));
	kms_commit(with_writeback(kms_req(kms), SIZE), 0);
	kms_commit(with_writeback(scale_plane(1, false), SIZE / 2), 0);

	/* A job holds the scaler for its own frame only. */
	kms_commit(scale_plane(1, true), 0);
	kms_commit(scale_plane(1, false), 0);
	kms_commit(with_writeback(kms_req(kms), SIZE / 6), DRM_MODE_ATOMIC_TEST_ONLY);
	kms_refused(with_writeback(kms_req(kms), SIZE / 6 - 4), EINVAL, kms->writebacks, NULL);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(two_scalers_each),
		TEST(scalers_stay_taken_across_commits),
		TEST(a_layer_keeps_to_the_scalers_of_its_unit),
		TEST(a_lone_crtc_borrows_layers),
		TEST(scaled_writeback_takes_a_scaler),
	};
	int status = test_main(argc, argv, tests, ARRAY_SIZE(tests));

	kms_remove("test");
	return status;
}
