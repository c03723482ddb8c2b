// SPDX-License-Identifier: GPL-2.0
/* Which async flips each profile takes, and which of them has VRR and sync objects. */
#include "rules/rules.h"

#define ASYNC (DRM_MODE_PAGE_FLIP_ASYNC | DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT)

static struct kms_req *flip_to(const struct kms_object *plane, const struct kms_fb *fb)
{
	return kms_req_with(kms, plane, "FB_ID", fb->id);
}

static struct kms_fb *screen(uint32_t format)
{
	return buffer(format, mode_width, mode_height);
}

static struct kms_fb *small(void)
{
	return buffer(DRM_FORMAT_ARGB8888, 64, 64);
}

static void show_three_planes(void)
{
	struct kms_req *req = scene();

	kms_set_plane(req, kms_overlay(kms, 0), 0, small(), 0, 0);
	kms_set_plane(req, kms_cursor(kms), 0, small(), 0, 0);
	kms_commit(req, 0);
}

#define async_refused(req, ...) kms_explained(kms_try_commit(req, ASYNC), EINVAL, __VA_ARGS__)
#define async_taken(req) ({								\
	check(!kms_try_commit(req, ASYNC), "refused: %s", kms_refusal(kms));		\
	kms_event_wait(kms);								\
})

#define async_forbidden(req, key) ({							\
	async_refused(req, "%s", "");							\
	check(!strcmp(kms_last_failure(kms).rule, #key), "%s", kms_refusal(kms));	\
})

#define async_strictly_forbidden(req, key) ({	\
	if (strict)				\
		async_forbidden(req, key);	\
	else					\
		async_taken(req);		\
})

static bool has_cap(uint64_t cap)
{
	uint64_t value;

	return !drmGetCap(kms->fd, cap, &value) && value;
}

static void check_features(bool present)
{
	check(has_cap(DRM_CAP_ASYNC_PAGE_FLIP) == present &&
	      has_cap(DRM_CAP_ATOMIC_ASYNC_PAGE_FLIP) == present, "async flips");
	check(has_cap(DRM_CAP_SYNCOBJ) == present && has_cap(DRM_CAP_SYNCOBJ_TIMELINE) == present,
	      "sync objects");
	check(!!kms_prop(kms->connectors, "vrr_capable") == present, "vrr_capable");
}

RULE_TEST(neither_tears_nor_varies, "komeda-d71", "vkms")
{
	struct kms_fb *fb = screen(DRM_FORMAT_XRGB8888);
	uint32_t handle;

	check_features(false);
	kms_commit(scene(), 0);
	async_refused(flip_to(kms_primary(kms), fb), "has no async page flips");
	kms_explained(drmModePageFlip(kms->fd, kms->crtcs->id, fb->id, DRM_MODE_PAGE_FLIP_ASYNC, NULL),
		      EINVAL, "has no async page flips");
	kms_explained(drmSyncobjCreate(kms->fd, 0, &handle), EOPNOTSUPP, "needs sync objects");
}

static bool lists_for_async(const struct kms_object *plane, uint32_t format)
{
	drmModePropertyBlobRes *blob = drmModeGetPropertyBlob(kms->fd,
							      kms_get(plane, "IN_FORMATS_ASYNC"));
	drmModeFormatModifierIterator entry = {};

	while (drmModeFormatModifierBlobIterNext(blob, &entry))
		if (entry.fmt == format)
			return true;
	return false;
}

RULE_TEST(only_buffers_change, "full", "amdgpu-dcn3", "amdgpu-dcn2", "intel-xe3p")
{
	const struct kms_object *primary = kms_primary(kms);
	struct kms_fb *fb = screen(DRM_FORMAT_XRGB8888);

	check_features(true);
	for (unsigned int i = 0; i < kms->n_planes; i++)
		check(kms_prop(&kms->planes[i], "IN_FORMATS_ASYNC"), "IGT would warn of plane %u", i);
	check(lists_for_async(primary, DRM_FORMAT_XRGB8888) &&
	      !lists_for_async(kms_cursor(kms), DRM_FORMAT_ARGB8888), "IN_FORMATS_ASYNC is wrong");
	show_three_planes();
	async_taken(with(with(flip_to(primary, fb), primary, "CRTC_X", 0), kms->crtcs, "ACTIVE", 1));
	async_refused(with(flip_to(primary, fb), primary, "CRTC_X", -1),
		      "Plane %u: CRTC_X cannot change in an async flip", primary->id);
	async_refused(kms_req_with(kms, kms->crtcs, "OUT_FENCE_PTR", 1), "cannot change in an async");
	async_refused(with(flip_to(primary, fb), kms->crtcs, "VRR_ENABLED", 1),
		      "CRTC %u: VRR_ENABLED cannot change", kms->crtcs->id);
	async_refused(with(flip_to(primary, fb), kms->crtcs, "OUT_FENCE_PTR", (uintptr_t)&fb),
		      "OUT_FENCE_PTR cannot change");
	async_refused(with(flip_to(primary, fb), kms->connectors, "max bpc", 10),
		      "max bpc cannot change");
	async_refused(flip_to(kms_cursor(kms), small()), "Plane %u takes no async flip",
		      kms_cursor(kms)->id);
}

RULE_TEST(overlays_flip_too, "full", "amdgpu-dcn3", "amdgpu-dcn2")
{
	show_three_planes();
	async_taken(with(flip_to(kms_overlay(kms, 0), small()), kms_cursor(kms), "CRTC_X", 0));
}

RULE_TEST(any_buffer_will_do, "full")
{
	kms_commit(scene(), 0);
	async_taken(flip_to(kms_primary(kms), screen(DRM_FORMAT_NV12)));
	async_taken(flip_to(kms_primary(kms), buffer(DRM_FORMAT_RGB565, 512, 512)));
}

RULE_TEST(amdgpu_takes_fast_updates, "amdgpu-dcn3")
{
	const struct kms_object *primary = kms_primary(kms);
	struct kms_pipeline *pipeline = kms_pipeline(primary, 0);
	struct kms_req *req = scene();

	kms_set_pipeline(req, primary, pipeline);
	kms_commit(req, 0);
	async_taken(flip_to(primary, buffer(DRM_FORMAT_XRGB8888, 512, 512)));
	check(kms_try_commit(flip_to(primary, screen(DRM_FORMAT_XRGB8888)),
			     DRM_MODE_PAGE_FLIP_ASYNC | DRM_MODE_ATOMIC_ALLOW_MODESET) ==
	      (strict ? -EINVAL : 0), "an async flip with ALLOW_MODESET");
	async_strictly_forbidden(flip_to(primary, screen(DRM_FORMAT_XBGR8888)), async_keeps);
	async_strictly_forbidden(with(flip_to(primary, screen(DRM_FORMAT_XRGB8888)),
				      &pipeline->ops->object, "BYPASS", 0), async_keeps);
}

RULE_TEST(intel_flips_the_primary_alone, "intel-xe3p")
{
	const struct kms_object *primary = kms_primary(kms);

	show_three_planes();
	async_refused(flip_to(kms_overlay(kms, 0), small()), "takes no async flip");
	async_strictly_forbidden(with(flip_to(primary, screen(DRM_FORMAT_XRGB8888)), kms_cursor(kms),
				      "CRTC_X", 0), async_planes_only);
	async_forbidden(flip_to(primary, screen(DRM_FORMAT_NV12)), async_not_planar);
	check(lists_for_async(primary, DRM_FORMAT_YUYV) && !lists_for_async(primary, DRM_FORMAT_NV12),
	      "IN_FORMATS_ASYNC is wrong");
}

RULE_TEST(intel_makes_the_first_flip_wait, "intel-xe3p")
{
	const struct kms_object *primary = kms_primary(kms);
	struct kms_req *first = flip_to(primary, screen(DRM_FORMAT_XBGR8888));
	uint64_t committed;

	kms_commit(scene(), 0);
	committed = kms_now_ns();
	check(!kms_try_commit(first, ASYNC), "refused: %s", kms_refusal(kms));
	check(kms_event_read(kms).time_ns + 1000 >= committed, "the first flip did not wait");

	async_taken(flip_to(primary, screen(DRM_FORMAT_XBGR8888)));
	async_strictly_forbidden(flip_to(primary, screen(DRM_FORMAT_XRGB8888)), async_keeps);
	async_strictly_forbidden(flip_to(primary, buffer(DRM_FORMAT_XBGR8888, 512, 512)),
				 async_keeps);
}

RULE_TEST(intel_has_no_vrr_on_hdmi, "intel-xe3p")
{
	retype_connector("HDMI-A");
	check(!kms_prop(kms->connectors, "vrr_capable"), "HDMI has vrr_capable");
}

RULE_TEST(gen9_flips_no_linear_buffer, "intel-gen9")
{
	check(has_cap(DRM_CAP_ASYNC_PAGE_FLIP) &&
	      !lists_for_async(kms_primary(kms), DRM_FORMAT_XRGB8888), "what it advertises is wrong");
	kms_commit(scene(), 0);
	async_forbidden(flip_to(kms_primary(kms), screen(DRM_FORMAT_XRGB8888)), async_not_linear);
}

RULE_TEST(only_the_primary_flips, "vc4-pi4", "nvidia-ada")
{
	show_three_planes();
	async_taken(flip_to(kms_primary(kms), screen(DRM_FORMAT_XRGB8888)));
	async_refused(flip_to(kms_overlay(kms, 0), small()), "%s", "");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(neither_tears_nor_varies),
		TEST(only_buffers_change),
		TEST(overlays_flip_too),
		TEST(any_buffer_will_do),
		TEST(gen9_flips_no_linear_buffer),
		TEST(only_the_primary_flips),
		TEST(amdgpu_takes_fast_updates),
		TEST(intel_flips_the_primary_alone),
		TEST(intel_makes_the_first_flip_wait),
		TEST(intel_has_no_vrr_on_hdmi),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
