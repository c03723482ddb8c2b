// SPDX-License-Identifier: GPL-2.0
/* AFBC: what is advertised, what ADDFB2 and the planes refuse, and what is shown. */
#include "model/model.h"
#include "rules/rules.h"

#define KOMEDA	"komeda-d71"
#define ABGR	DRM_FORMAT_ABGR8888
#define RICH	(&kms->planes[2])
#define SIMPLE	(&kms->planes[1])

#define AFBC(size, features) DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_##size | (features))
#define SOLID	(AFBC_FORMAT_MOD_TILED | AFBC_FORMAT_MOD_SC | AFBC_FORMAT_MOD_YTR)
#define PLAIN	AFBC(16x16, 0)
#define PAGE	4096

/* Lays a framebuffer over a new buffer of @pages. */
static int try_afbc(struct kms_fb **out, uint32_t format, uint64_t modifier, uint32_t width,
		    uint32_t height, uint32_t offset, uint32_t pages)
{
	struct kms_fb *fb = buffer(DRM_FORMAT_XRGB8888, PAGE / 4, pages);
	const uint32_t pitches[4] = { 4 * width }, offsets[4] = { offset };
	const uint64_t modifiers[4] = { modifier };

	*out = fb;
	fb->format = format;
	fb->width = width;
	fb->height = height;
	fb->data[0] += offset;
	return drmModeAddFB2WithModifiers(kms->fd, width, height, format, fb->handle, pitches, offsets,
					  modifiers, &fb->id, DRM_MODE_FB_MODIFIERS);
}

static struct kms_fb *afbc(uint32_t format, uint64_t modifier, uint32_t width, uint32_t height)
{
	struct kms_fb *fb;

	check(!try_afbc(&fb, format, modifier, width, height, PAGE, 80), "%s", kms_refusal(kms));
	return fb;
}

static struct kms_req *showing(const struct kms_object *plane, const struct kms_fb *fb,
			       uint32_t rotation)
{
	return with(with_crop(scene(), plane, fb, AT(0, 0, 64, 64), AT(0, 0, 64, 64)), plane,
		    "rotation", rotation);
}

static unsigned int modifiers_of(const struct kms_object *plane, uint32_t format)
{
	drmModePropertyBlobRes *blob = drmModeGetPropertyBlob(kms->fd, kms_get(plane, "IN_FORMATS"));
	drmModeFormatModifierIterator at = {};
	unsigned int count = 0;

	while (drmModeFormatModifierBlobIterNext(blob, &at))
		count += at.fmt == format;
	drmModeFreePropertyBlob(blob);
	return count;
}

/* Each count includes the linear modifier, if the format has it. */
RULE_TEST(advertised, KOMEDA)
{
	static const uint32_t counts[][3] = {
		{ DRM_FORMAT_XRGB8888, 1, 1 }, { ABGR, 17, 17 }, { DRM_FORMAT_BGR565, 13, 13 },
		{ DRM_FORMAT_YUYV, 5, 0 }, { DRM_FORMAT_YUV420_10BIT, 4, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		check(modifiers_of(RICH, counts[i][0]) == counts[i][1] &&
		      modifiers_of(SIMPLE, counts[i][0]) == counts[i][2], "%.4s has %u and %u modifiers",
		      (const char *)counts[i], modifiers_of(RICH, counts[i][0]),
		      modifiers_of(SIMPLE, counts[i][0]));
}

#define refused_fb(...) do { \
	struct kms_fb *unused_; \
	kms_explained(try_afbc(&unused_, __VA_ARGS__), EINVAL, "ramebuffer"); \
} while (0)

RULE_TEST(framebuffers, KOMEDA)
{
	struct kms_fb *fb;

	refused_fb(DRM_FORMAT_XRGB8888, PLAIN, 64, 64, 0, 80);
	refused_fb(DRM_FORMAT_YUYV, AFBC(16x16, AFBC_FORMAT_MOD_YTR), 64, 64, 0, 80);
	refused_fb(ABGR, AFBC(64x4, 0), 64, 64, 0, 80);
	refused_fb(DRM_FORMAT_YUV420_8BIT, DRM_FORMAT_MOD_LINEAR, 64, 64, 0, 80);

	/* 33x16 pixels are three superblocks of 1024 bytes, after 1024 bytes for their headers. */
	check(!try_afbc(&fb, ABGR, PLAIN, 33, 16, 0, 1), "%s", kms_refusal(kms));
	refused_fb(ABGR, PLAIN, 33, 16, 1024, 1);
	refused_fb(ABGR, PLAIN, 33, 17, 0, 1);
	refused_fb(ABGR, PLAIN, 33, 16, 1 << 30, 1);
	/* One pixel takes a whole tile of 8x8 superblocks, and a page of headers. */
	check(!try_afbc(&fb, ABGR, AFBC(16x16, SOLID), 1, 1, 0, 17), "%s", kms_refusal(kms));
	refused_fb(ABGR, AFBC(16x16, SOLID), 1, 1, 0, 16);

	check(!try_afbc(&fb, ABGR, PLAIN, 64, 64, 1024, 80), "%s", kms_refusal(kms));
	for (int tiled = 0; tiled < 2; tiled++)
		check(strict ? try_afbc(&fb, ABGR, AFBC(16x16, tiled * SOLID), 64, 64, 512 << tiled,
					80) == -EINVAL && !strcmp(kms_last_failure(kms).rule, "afbc") :
			       !try_afbc(&fb, ABGR, AFBC(16x16, tiled * SOLID), 64, 64, 512 << tiled, 80),
		      "an offset of %d", 512 << tiled);
}

RULE_TEST(planes, KOMEDA)
{
	struct kms_fb *video = afbc(DRM_FORMAT_YUV420_8BIT, PLAIN, 64, 64);
	struct kms_fb *wide = afbc(ABGR, AFBC(32x8, SOLID), 64, 64);
	struct kms_req *req;

	accepted(showing(RICH, video, DRM_MODE_ROTATE_90));
	kms_refused(showing(SIMPLE, video, DRM_MODE_ROTATE_0), EINVAL, SIMPLE, "IN_FORMATS");
	accepted(showing(SIMPLE, afbc(DRM_FORMAT_BGR888, PLAIN, 64, 64), DRM_MODE_ROTATE_270));
	accepted(showing(SIMPLE, wide, DRM_MODE_ROTATE_180));
	strictly_refused(showing(SIMPLE, wide, DRM_MODE_ROTATE_90), EINVAL, SIMPLE,
			 RULE(unusable_rotations));

	req = scene();
	kms_set_writeback(req, 0, afbc(ABGR, PLAIN, mode_width, mode_height), NULL);
	kms_refused(req, EINVAL, kms->writebacks, NULL);
}

RULE_TEST(rockchip, "rockchip-rk3588")
{
	const struct kms_object *plane = kms_primary(kms);
	struct kms_fb *fb;

	check(modifiers_of(plane, DRM_FORMAT_XRGB8888) == 10 &&
	      modifiers_of(plane, DRM_FORMAT_XRGB2101010) == 9, "the cluster has other modifiers");
	refused_fb(DRM_FORMAT_XRGB2101010, DRM_FORMAT_MOD_LINEAR, 64, 64, 0, 80);
	accepted(showing(plane, afbc(DRM_FORMAT_XRGB2101010, PLAIN, 128, 64), DRM_MODE_ROTATE_90));
	fb = afbc(ABGR, PLAIN, 80, 64);
	accepted(showing(plane, fb, DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_Y));
	strictly_refused(showing(plane, fb, DRM_MODE_ROTATE_90), EINVAL, plane, RULE(afbc));

	/* The bodies of 16 bits a pixel would fit, but not the rows with their pitch. */
	check(!try_afbc(&fb, DRM_FORMAT_RGB565, PLAIN, 64, 64, 0, 4), "%s", kms_refusal(kms));
	refused_fb(DRM_FORMAT_RGB565, PLAIN, 64, 64, 0, 3);
}

static const char *text_at(json_object *root, const char *pointer)
{
	return json_object_get_string(kms_json(root, pointer)) ?: "";
}

/* Shows random headers, turned by a quarter. Returns what "show" says of the plane. */
static const char *check_pixels(uint32_t format, uint64_t modifier)
{
	static struct model_step steps[MODEL_MAX_STEPS];
	struct model_scene model = { .width = mode_width, .height = mode_height };
	struct kms_fb *fb = afbc(format, modifier, mode_height, mode_width);
	struct model_plane *p = model_add_plane(&model, model_afbc_new(format, modifier, fb->width,
								       fb->height, &(uint64_t){ 1 }));
	struct kms_screenshot shot;
	const char *error;

	memcpy(fb->data[0], p->image.memory[0].base, p->image.memory[0].size);
	p->quarter_turns = 1;
	p->dst_w = mode_width;
	p->dst_h = mode_height;
	kms_commit(with(with_crop(scene(), kms_primary(kms), fb, AT(0, 0, fb->width, fb->height),
				  AT(0, 0, mode_width, mode_height)),
			kms_primary(kms), "rotation", DRM_MODE_ROTATE_90), 0);

	shot = kms_screenshot(kms, 0);
	for (uint32_t i = 0; i < mode_width * mode_height; i++) {
		double rgb[3];

		model_pixel(&model, i % mode_width, i / mode_width, rgb);
		for (int c = 0; c < 3; c++)
			check(shot.samples[6 * i + 2 * c] == (int)(255 * rgb[c] + 0.5), "pixel %u", i);
	}
	error = model_check_trace(&model, 40, 50, steps, kms_trace("test", 40, 50, steps));
	check(!error, "the trace: %s", error);
	return text_at(kms_ctl_json("-d test show"), "/crtcs/0/planes/0/afbc");
}

static const char *traced(void)
{
	return text_at(kms_ctl_json("-d test trace 0 127"), "/step/1/afbc");
}

static void pixels(void)
{
	struct kms_fb *fb;

	kms = kms_create("test", KOMEDA);
	mode_width = 256;
	mode_height = 128;
	check(!strcmp(check_pixels(ABGR, AFBC(16x16, SOLID)), "solid"), "show");
	check(!strcmp(check_pixels(ABGR, PLAIN), "modifier") && !strcmp(traced(), "modifier"), "why");
	check(!strcmp(check_pixels(DRM_FORMAT_YUV420_8BIT, PLAIN), "format") &&
	      !strcmp(traced(), "format"), "why");
	kms_says(kms_ctl(0, "-d test show"), "all of it shows as a marker");
	kms_says(kms_ctl(0, "-d test trace 0 0"), "marker for AFBC");

	/* Headers are read for each frame, like any pixel. */
	fb = afbc(ABGR, AFBC(32x8, SOLID), mode_width, mode_height);
	kms_commit(with_crop(scene(), kms_primary(kms), fb, AT(0, 0, mode_width, mode_height),
			     AT(0, 0, mode_width, mode_height)), 0);
	check(!strcmp(traced(), "solid"), "a header of zeroes is not solid");
	memset(fb->data[0], 0xff, PAGE);
	check(!strcmp(traced(), "compressed"), "a header with a body is solid");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(advertised), TEST(framebuffers), TEST(planes), TEST(rockchip), TEST(pixels),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
