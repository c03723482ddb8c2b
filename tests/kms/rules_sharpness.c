// SPDX-License-Identifier: GPL-2.0
/* Sharpening by a CRTC and by a plane: its pixels, the debugger, and Intel's rules. */
#include <fcntl.h>
#include <math.h>

#include "model/model.h"
#include "rules/rules.h"

#define INTEL		"intel-xe3p"
#define RGB		DRM_FORMAT_XRGB8888
#define STRENGTH	"SHARPNESS_STRENGTH"

/* Makes @model show noise of @width by @height at the size of the mode, and requests the same. */
static struct kms_req *noise(struct model_scene *model, uint32_t width, uint32_t height)
{
	struct model_image image = model_image_new(model_format_find(RGB), width, height, NULL);
	struct kms_fb *fb = kms_fb(kms, RGB, width, height, NULL);

	*model = (struct model_scene){ .width = mode_width, .height = mode_height };
	model_image_noise(&image, &(uint64_t){ 1 });
	memcpy(fb->data[0], image.memory[0].base, image.memory[0].size);
	model_add_plane(model, image)->dst_w = mode_width;
	model->planes[0].dst_h = mode_height;
	return with_crop(scene(), kms_primary(kms), fb, AT(0, 0, width, height),
			 AT(0, 0, mode_width, mode_height));
}

static void check_samples(const struct model_scene *model, const uint8_t *samples,
			  struct kms_rect area)
{
	for (int64_t i = 0; i < area.w * area.h; i++) {
		double rgb[3];

		model_pixel(model, area.x + i % area.w, area.y + i / area.w, rgb);
		for (int c = 0; c < 3; c++, samples += 2)
			check(fabs((samples[0] << 8 | samples[1]) - 65535 * rgb[c]) <= MODEL_BOUND_STAGE,
			      "pixel %d of %d,%d", (int)i, (int)area.x, (int)area.y);
	}
}

/* A screenshot is composed in small parts, which must still see their neighbours. */
static void check_screen(const struct model_scene *model)
{
	static struct model_step steps[MODEL_MAX_STEPS];
	const size_t size = 6 * 9 * 20;
	char path[128], region[4096];
	const char *error;
	ssize_t length;
	int fd;

	check_samples(model, kms_screenshot(kms, 0).samples, AT(0, 0, mode_width, mode_height));

	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-0/region", kms->minor);
	fd = open(path, O_RDWR);
	check(dprintf(fd, "5 3 9 20") > 0, "region: %m");
	length = read(fd, region, sizeof(region));
	check(length > (ssize_t)size, "region: %m");
	check_samples(model, (uint8_t *)region + length - size, AT(5, 3, 9, 20));
	close(fd);

	error = model_check_trace(model, 7, 16, steps, kms_trace("test", 7, 16, steps));
	check(!error, "the trace: %s", error);
}

static void crtc(void)
{
	struct model_scene model;
	struct kms_fb *target;
	uint32_t plain;

	kms = kms_create("test", "full");
	mode_width = 272;
	mode_height = 40;
	kms_commit(noise(&model, mode_width, mode_height), 0);
	plain = kms_crc(kms, 0);

	model.sharpness = 40;
	without_modeset(kms_req_with(kms, kms->crtcs, STRENGTH, model.sharpness), NULL);
	check_screen(&model);
	target = buffer(RGB, mode_width, mode_height);
	kms_commit_writeback(kms_req(kms), 0, target);
	check(kms_crc(kms, 0) == kms_fb_crc(target) && kms_fb_crc(target) == kms_screenshot_crc(kms, 0),
	      "the CRC, the writeback buffer and the screenshot differ");
	check(json_object_get_int(kms_json(kms_ctl_json("-d test show"), "/crtcs/0/" STRENGTH)) == 40,
	      "show lacks the strength");

	kms_ctl(0, "-d test reset");
	check(!kms_get(kms->crtcs, STRENGTH) && kms_crc(kms, 0) == plain, "reset leaves it on");
	kms_remove("test");
}

static void plane(void)
{
	static const uint32_t sources[][3] = { { 32, 64, 128 }, { 64, 32, 128 }, { 33, 33, 0 } };
	struct model_scene model;

	kms_remove("test");
	kms_ctl(0, "create test --from examples/sharpening.yaml");
	kms = kms_open("test");
	mode_width = 64;
	mode_height = 64;
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++) {
		struct kms_req *req;

		test_context("from %ux%u", sources[i][0], sources[i][1]);
		/* The D71 takes only pitches of 16 bytes. */
		req = noise(&model, (sources[i][0] + 3) & ~3, sources[i][1]);
		model.planes[0].src_w = sources[i][0] << 16;
		model.planes[0].sharpness = sources[i][2];
		kms_commit(with(req, kms_primary(kms), "SRC_W", model.planes[0].src_w), 0);
		check_screen(&model);
		check(json_object_get_int(kms_json(kms_ctl_json("-d test show"),
						   "/crtcs/0/planes/0/sharpness")) == sources[i][2], "show");
	}
	kms_remove("test");
}

static struct kms_req *with_overlay(struct kms_req *req, unsigned int n, uint32_t size)
{
	return with_plane(req, kms_overlay(kms, n), RGB, 32, 32, AT(0, 0, size, size));
}

/* The mode is smaller than the panel's. */
static struct kms_req *fitted(const char *how)
{
	struct kms_req *req = scene();

	kms_write("1024x768", KMS_CONFIGFS "/test/%s/preferred_mode", kms_monitor0());
	kms_set_enum(req, kms->connectors, "scaling mode", how);
	return req;
}

static struct kms_req *sharpened(struct kms_req *req)
{
	return with(req, kms->crtcs, STRENGTH, 1);
}

RULE_TEST(takes_the_second_scaler, INTEL)
{
	strictly_refused(sharpened(fitted("Full")), EINVAL, kms->crtcs,
			 RULE(sharpness_takes_scaler));

	/* The plane gets the first scaler, which can shrink it. */
	accepted(sharpened(with_overlay(fitted("Center"), 0, 24)));
	strictly_refused(sharpened(with_overlay(with_overlay(fitted("Center"), 0, 64), 1, 64)),
			 EINVAL, kms->crtcs, RULE(scalers));

	kms_write("64x64", KMS_CONFIGFS "/test/%s/preferred_mode", kms_monitor0());
	kms_commit(with_overlay(with_overlay(scene(), 0, 64), 1, 64), 0);
	strictly_refused(sharpened(with_overlay(kms_req(kms), 0, 32)), EINVAL, kms_overlay(kms, 1),
			 RULE(sharpness_takes_scaler));
	accepted(sharpened(with_overlay(kms_req(kms), 1, 32)));
}

/* The television takes this mode only as YCbCr 4:2:0. */
RULE_TEST(needs_rgb, INTEL)
{
	const struct kms_object *hdmi = &kms->connectors[1];

	kms_ctl(0, "-d test -m monitor1 edid tv");
	kms_ctl(0, "-d test -m monitor1 plug");
	for (int strength = 0; strength < 2; strength++) {
		const drmModeModeInfo *mode = kms_offered(hdmi, 4096, 2160, 594000);
		struct kms_req *req = with(with(scene(), kms->connectors, "CRTC_ID", 0), hdmi, "CRTC_ID",
					   kms->crtcs->id);

		check(mode, "the television lacks its mode");
		kms_set_blob(req, kms->crtcs, "MODE_ID", mode, sizeof(*mode));
		if (strength)
			strictly_refused(sharpened(req), EINVAL, kms->crtcs, RULE(sharpness_needs_rgb));
		else
			accepted(req);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(crtc), TEST(plane), TEST(takes_the_second_scaler), TEST(needs_rgb),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
