// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "rules.h"

static const char *profile_now;

struct kms *kms;
bool strict;
uint32_t mode_width, mode_height;

void rules_run(void (*body)(void), const char *const *profiles)
{
	for (; *profiles; profiles++) {
		for (int setting = 0; setting < 2; setting++) {
			strict = setting;
			mode_width = 256;
			mode_height = 128;
			profile_now = *profiles;
			kms = kms_create_strict("test", *profiles, strict);
			/* A panel that is larger than the mode would take a scaler. */
			if (kms_prop(kms->connectors, "scaling mode"))
				kms_write("64x64", KMS_CONFIGFS "/test/%s/preferred_mode", kms_monitor0());
			test_context("%s, strict=%d", *profiles, strict);
			body();
			kms_close(kms);
		}
	}
	kms_remove("test");
}

void retype_connector(const char *type)
{
	kms_close(kms);
	kms_write("0", KMS_CONFIGFS "/test/enabled");
	/* Only a profile's connector changes its abilities with its type. */
	if (getenv("KMS_FROM_DESCRIPTION")) {
		kms_remove("test");
		check(!mkdir(KMS_CONFIGFS "/test", 0755), "mkdir: %m");
		kms_write(profile_now, KMS_CONFIGFS "/test/profile");
		kms_write(strict ? "1" : "0", KMS_CONFIGFS "/test/strict");
	}
	kms_write(type, KMS_CONFIGFS "/test/monitor0/type");
	kms = kms_enable("test");
}

struct kms_fb *buffer(uint32_t format, uint32_t width, uint32_t height)
{
	return kms_fb(kms, format, width, height, &(struct kms_layout){ .alignment = 256 });
}

struct kms_req *scene(void)
{
	struct kms_req *req = kms_req_lit(kms, mode_width, mode_height, 100);

	for (unsigned int i = 0; i < kms->n_planes; i++) {
		const drmModePropertyRes *zpos = kms_prop(&kms->planes[i], "zpos");

		if (zpos && i <= zpos->values[1])
			kms_set_optional(req, &kms->planes[i], "zpos", i);
	}
	return with_plane(req, kms_primary(kms), DRM_FORMAT_XRGB8888, mode_width, mode_height,
			  AT(0, 0, mode_width, mode_height));
}

struct kms_req *with(struct kms_req *req, const struct kms_object *object, const char *name,
		     uint64_t value)
{
	kms_set(req, object, name, value);
	return req;
}

struct kms_req *with_crop(struct kms_req *req, const struct kms_object *plane,
			  const struct kms_fb *fb, struct kms_rect src, struct kms_rect dst)
{
	kms_set_plane_rects(req, plane, 0, fb, AT(src.x << 16, src.y << 16, src.w << 16, src.h << 16),
			    dst);
	return req;
}

struct kms_req *with_plane(struct kms_req *req, const struct kms_object *plane, uint32_t format,
			   uint32_t width, uint32_t height, struct kms_rect dst)
{
	return with_crop(req, plane, buffer(format, width, height), AT(0, 0, width, height), dst);
}

struct kms_req *with_lut(struct kms_req *req, const char *name, unsigned int size)
{
	kms_set_power_lut(req, 0, name, size, 2);
	return req;
}

void accepted_at(const char *file, int line, struct kms_req *req)
{
	int error = kms_try_commit(req, DRM_MODE_ATOMIC_ALLOW_MODESET | DRM_MODE_ATOMIC_TEST_ONLY);

	if (error)
		test_fail(file, line, "%s; the driver's last refusal: %s", strerror(-error),
			  kms_refusal(kms));
	kms_req_free(req);
}

void without_modeset_at(const char *file, int line, struct kms_req *req, const char *word)
{
	int error;

	free(kms_displace_refusal(kms));
	error = kms_try_commit(req, 0);
	if (word ? error != -EINVAL || !strstr(kms_refusal(kms), word) : error)
		test_fail(file, line, "%s; the driver's last refusal: %s", strerror(-error),
			  kms_refusal(kms));
	kms_commit(req, word ? 0 : DRM_MODE_ATOMIC_TEST_ONLY);
}
