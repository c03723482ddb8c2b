// SPDX-License-Identifier: GPL-2.0
/* The frozen scenes, in batches. frozen.h has the rules for changing this file. */
#include <stdio.h>
#include <stdlib.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_mode.h>

#include "frozen.h"
#include "harness.h"

/* How many of the list's first formats these batches read, and write. They never grow. */
#define READ_FORMATS	97
#define WRITTEN_FORMATS	28

/* The pipeline of amdgpu: curve, multiplier, matrix, curve, LUT, 3D LUT, curve, LUT. */
#define AMDGPU_PQ	"pq times:3/4 to709 pq_inv smooth:4096 cube:17 g22 tinted:4096"
#define AMDGPU_SDR	"srgb times:203/80 to2020 pq_inv smooth:4096 cube:17 srgb smooth:4096"
#define CRTC_THREE	"smooth:4096 to2020 tinted:4096"

enum sampling { EXACT, BILINEAR, NEAREST };

static bool one_in(unsigned int n)
{
	return !(frozen_random() % n);
}

static const struct frozen_format *any_format(unsigned int count)
{
	return frozen_format_at(frozen_random() % count);
}

/* All four rotations with all four reflections, for @n from 0 to 15. */
static uint32_t orientation(unsigned int n)
{
	return DRM_MODE_ROTATE_0 << n % 4 | (n & 4 ? DRM_MODE_REFLECT_X : 0) |
	       (n & 8 ? DRM_MODE_REFLECT_Y : 0);
}

static void set_mode(struct frozen_scene *s, uint32_t width, uint32_t height, const char *crtc)
{
	s->width = width;
	s->height = height;
	frozen_parse_ops(&s->crtc, crtc, true);
}

static void set_target(struct frozen_scene *s, const struct frozen_format *format, uint32_t width,
		       uint32_t height)
{
	frozen_image_init(&s->target, format, width, height, frozen_between(0, 9));
}

/* Starts a plane that covers its rectangle. show() completes it. */
static struct frozen_plane *add(struct frozen_scene *s, int32_t x, int32_t y, uint32_t width,
				uint32_t height)
{
	struct frozen_plane *p = &s->planes[s->n_planes++];

	check(s->n_planes <= FROZEN_MAX_PLANES, "%s has too many planes", s->name);
	*p = (struct frozen_plane){
		.dst_x = x, .dst_y = y, .dst_w = width, .dst_h = height,
		.rotation = DRM_MODE_ROTATE_0, .alpha = 0xffff, .blend = FROZEN_NO_BLEND,
	};
	p->encoding = frozen_between(FROZEN_BT601, FROZEN_BT2020);
	p->full_range = one_in(2);
	return p;
}

/* Starts a plane anywhere on the screen, which it may overhang. */
static struct frozen_plane *add_anywhere(struct frozen_scene *s)
{
	const int32_t width = frozen_between(s->width / 3 + 1, s->width);
	const int32_t height = frozen_between(s->height / 3 + 1, s->height);
	const int32_t x = frozen_between(-width / 4, s->width - 1 - width / 2);
	const int32_t y = frozen_between(-height / 4, s->height - 1 - height / 2);

	return add(s, x, y, width, height);
}

static void blend_anyhow(struct frozen_plane *p)
{
	p->blend = frozen_between(FROZEN_PREMULTIPLIED, FROZEN_NO_BLEND);
	p->alpha = one_in(2) ? 0xffff : frozen_between(0x2000, 0xfffe);
}

/* Sets the source's size to so many 64ths of the destination's, along the source's axes. */
static void set_ratio(struct frozen_plane *p, uint32_t across, uint32_t down)
{
	const bool turned = p->rotation & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);

	p->src_w = (turned ? p->dst_h : p->dst_w) * across << 10;
	p->src_h = (turned ? p->dst_w : p->dst_h) * down << 10;
}

/* Gives @p a buffer that is a little larger than its source rectangle. */
static void attach(struct frozen_plane *p, const struct frozen_format *format, bool noise)
{
	uint32_t width, height;

	p->src_x += frozen_between(0, 5) << 16;
	p->src_y += frozen_between(0, 3) << 16;
	width = (p->src_x + p->src_w + 0xffff) / 0x10000 + frozen_between(0, 2);
	height = (p->src_y + p->src_h + 0xffff) / 0x10000 + frozen_between(0, 1);
	frozen_image_init(&p->image, format, width, height, frozen_between(0, 9));
	if (noise)
		frozen_fill_noise(&p->image);
	else
		frozen_fill_picture(&p->image);
}

static void set_sampling(struct frozen_plane *p, enum sampling sampling)
{
	uint32_t across;

	if (sampling == EXACT) {
		set_ratio(p, 64, 64);
		return;
	}
	across = frozen_between(24, 100);
	set_ratio(p, across, frozen_between(24, 100));
	p->nearest = sampling == NEAREST;
	p->src_x = frozen_between(0, 0xffff);
	p->src_y = frozen_between(0, 0xffff);
	p->src_w += frozen_between(0, 0x3ff);
	p->src_h += frozen_between(0, 0x3ff);
}

static void set_pipeline(struct frozen_plane *p, const char *pipeline)
{
	if (!pipeline)
		return;
	p->encoding = FROZEN_PIPELINE;
	frozen_parse_ops(&p->ops, pipeline, false);
}

/* Completes @p with a picture. A @pipeline of NULL is Bypass. */
static void show(struct frozen_plane *p, const char *format, enum sampling sampling,
		 const char *pipeline)
{
	set_sampling(p, sampling);
	set_pipeline(p, pipeline);
	attach(p, frozen_format(format), false);
}

/* Likewise, with noise. */
static void show_noise(struct frozen_plane *p, const struct frozen_format *format,
		       enum sampling sampling, const char *pipeline)
{
	set_sampling(p, sampling);
	set_pipeline(p, pipeline);
	attach(p, format, true);
}

/* One format in stripes: as it is, blended, turned, scaled both ways, and through pipelines. */
static void make_read(struct frozen_scene *s, unsigned int n)
{
	static const char *const pipelines[] = { "", "tinted:33", "srgb mix srgb_inv" };
	const struct frozen_format *format = frozen_format_at(n);

	set_mode(s, frozen_between(70, 100), 24, "");
	for (int i = 0; i < 8; i++) {
		struct frozen_plane *p = add(s, 0, 3 * i, s->width, 3);

		if (i == 1)
			p->blend = FROZEN_COVERAGE;
		else if (i)
			blend_anyhow(p);
		if (i == 2)
			p->rotation = one_in(2) ? DRM_MODE_ROTATE_90 : DRM_MODE_ROTATE_270;
		show_noise(p, format, i == 3 ? BILINEAR : i == 4 ? NEAREST : EXACT,
			   i < 5 ? NULL : pipelines[i - 5]);
	}
}

/* Every encoding and range, as it is and filtered, at each depth of YCbCr. */
static void make_ycbcr(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = { "NV12", "P010", "P012", "P016" };

	set_mode(s, 131, 48, n < 4 ? "" : "noise:4096");
	for (int i = 0; i < 12; i++) {
		struct frozen_plane *p = add(s, 0, 4 * i, s->width, 4);

		p->encoding = i % 3;
		p->full_range = i / 3 % 2;
		show(p, formats[n % 4], i < 6 ? EXACT : BILINEAR, NULL);
	}
}

/* Each writable format at the mode's size and scaled, with each link depth in turn. */
static void make_write(struct frozen_scene *s, unsigned int n)
{
	uint32_t width = frozen_between(65, 110), height = frozen_between(33, 40);

	set_mode(s, width, height, "");
	show(add(s, 0, 0, 48, height), "XRGB16161616", BILINEAR, NULL);
	show(add(s, 51, 1, width, height), "XRGB16161616F", EXACT, "g22");
	if (n >= WRITTEN_FORMATS) {
		width = frozen_between(30, 150);
		height = frozen_between(15, 70);
	}
	set_target(s, frozen_format_at(n % WRITTEN_FORMATS), width, height);
	s->bpc = 8 + n % 9;
}

/* The limits of the writeback scaler, wide rows, and YCbCr buffers of odd and even sizes. */
static const struct {
	const char *format;
	uint32_t width, height, target_width, target_height;
} resizings[] = {
	{ "XRGB16161616", 520, 72, 65, 9 }, { "XRGB16161616", 5, 2, 320, 128 },
	{ "XRGB16161616", 9, 64, 576, 8 }, { "XRGB8888", 600, 20, 300, 10 },
	{ "XRGB2101010", 300, 20, 600, 40 }, { "ABGR16161616F", 90, 20, 90, 37 },
	{ "NV12", 530, 20, 1061, 35 }, { "P010", 700, 40, 524, 34 },
	{ "NV12", 531, 35, 531, 35 }, { "P010", 531, 35, 531, 35 },
	{ "NV12", 530, 34, 530, 34 }, { "P010", 530, 34, 530, 34 },
};

static void make_resize(struct frozen_scene *s, unsigned int n)
{
	set_mode(s, resizings[n].width, resizings[n].height, n % 2 ? "tinted:256" : "");
	show_noise(add(s, 0, 0, s->width, s->height), frozen_format("XRGB8888"), EXACT, NULL);
	show(add_anywhere(s), "P010", n < 10 ? EXACT : BILINEAR, NULL);
	set_target(s, frozen_format(resizings[n].format), resizings[n].target_width,
		   resizings[n].target_height);
}

/* Each orientation with each kind of sampling. The first plane is clipped on all sides. */
static void make_turn(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = { "XRGB8888", "NV12", "ARGB16161616F" };

	set_mode(s, n % 5 ? 53 : 270, n % 5 ? 35 : 18, "");
	for (int i = 0; i < 3; i++) {
		struct frozen_plane *p = i ? add_anywhere(s) :
					     add(s, -3, -2, s->width + 7, s->height + 5);

		p->rotation = orientation(n % 16);
		if (i) {
			p->blend = FROZEN_COVERAGE;
			p->alpha = 0xa000;
		}
		show_noise(p, frozen_format(formats[i]), n / 16, NULL);
	}
}

/* The source's size in 64ths of the destination's: the limits, and whole ratios that give ties. */
static const uint32_t ratios[][2] = {
	{ 1, 1 }, { 512, 512 }, { 1, 512 }, { 32, 32 }, { 128, 128 }, { 64, 32 }, { 96, 64 },
	{ 64, 64 },
};

static void make_scale(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = { "XRGB8888", "P010", "ABGR16161616F", "RGB565" };

	set_mode(s, 128, 16, "");
	for (int i = 0; i < 4; i++) {
		struct frozen_plane *p = add(s, -i, 4 * i, s->width + 64 * (i % 2), 4);

		set_ratio(p, ratios[n / 2][0], ratios[n / 2][1]);
		p->nearest = n % 2;
		p->src_x = i * 0x4000;
		attach(p, frozen_format(formats[i]), true);
	}
}

/* Each blend mode, with and without plane alpha, over the background and over a plane. */
static void make_blend(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = {
		"ARGB8888", "BGRA8888", "ABGR2101010", "ARGB16161616", "ARGB16161616F", "AYUV",
	};

	set_mode(s, 150, 36, n < 6 ? "" : "noise:4096");
	show(add(s, 50, 0, 100, 36), "XRGB2101010", EXACT, NULL);
	for (int i = 0; i < 12; i++) {
		struct frozen_plane *p = add(s, i, 3 * i, 140, 3);

		p->blend = n % 3;
		if (n / 3 % 2)
			p->alpha = i == 7 ? 1 : i == 8 ? 0xfffe : frozen_between(1, 0xfffe);
		if (i < 6)
			show_noise(p, frozen_format(formats[i]), EXACT, NULL);
		else
			show(p, formats[i - 6], i % 2 ? BILINEAR : EXACT, NULL);
	}
}

static const char *const chains[] = {
	/* Each operation alone. */
	"srgb", "srgb_inv", "pq times:1/125", "pq_inv", "oetf_inv", "oetf", "g22", "g22_inv",
	"times:7/10", "skew", "levels", "identity swap invert", "lift",
	"tinted:2", "smooth:4096", "noise:257", "cube:2", "cube:33", "noisecube:17",
	/* Curves that the next operation undoes. */
	"srgb srgb_inv", "pq pq_inv", "times:150 pq_inv pq times:1/125", "g22_inv g22 pq_inv",
	"skew oetf oetf_inv mix",
	/* Other pairs of curves. */
	"srgb pq_inv", "srgb g22_inv", "g22 srgb_inv", "pq oetf", "oetf_inv srgb_inv",
	/* Curves from linear light, at the end and in the middle. */
	"srgb to709 srgb_inv", "oetf_inv to2020 oetf", "g22 to2020 g22_inv",
	"srgb to2020 g22_inv", "srgb times:203/80 to2020 pq_inv", "srgb night g22_inv",
	"srgb faint pq_inv", "srgb mix:200 pq_inv", "mix:100 pq_inv", "mix:130 pq_inv",
	"mix srgb_inv tinted:1024", "mix oetf skew", "mix g22_inv tinted:64",
	"pq to709 pq_inv cube:9", "srgb mix srgb_inv noisecube:5", "pq times:1/8 to709 g22_inv",
	"cube:5 times:90 pq_inv", "g22 glare pq_inv", "glare pq_inv",
	/* Factors that are too large for narrow values or for folding, and overflow. */
	"skew:3 times:1/2", "skew:6 tinted:17", "times:-1 invert times:1/2",
	"times:20000 times:1/25000", "skew:30000 times:1/30000",
	"mix:1000 mix:1000 times:1/1000 times:1/200", "times:1/30000 mix:20000 g22_inv",
	"srgb times:1/20000 times:20000 srgb_inv",
	"levels:-400000 times:-1/140000", "fall", "mix:9/2",
	"skew:400000 times:1/140000", "pq skew:10000 lopsided", "pq times:-10000 lopsided",
	"pq times:10000 lopsided",
	/* The longest pipelines of the profiles, and one of as many operations as there can be. */
	AMDGPU_PQ, AMDGPU_SDR, "smooth:128 skew cube:17 tinted:32",
	"mix pq smooth:4096 times:100 to2020 pq_inv tinted:4096 cube:17 srgb smooth:4096",
	"mix srgb skew g22_inv mix oetf_inv tinted:9 oetf cube:3 g22 mix:9 pq_inv mix pq mix oetf",
};

/*
 * One chain on each kind of source that compiles differently. In every other scene
 * the CRTC magnifies the result, which shows bits far below the 16th.
 */
static void make_chain(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = {
		"XRGB8888", "XBGR2101010", "XRGB16161616", "XBGR16161616F", "XBGR8888",
	};

	set_mode(s, 123, 20, n % 2 ? "noise:4096" : "");
	for (int i = 0; i < 5; i++)
		show(add(s, 0, 4 * i, s->width, 4), formats[i], i < 4 ? EXACT : BILINEAR,
		     chains[n / 2]);
}

static const char *const crtc_chains[] = {
	"smooth:256", "tinted:2", "noise:4096", "skew", "night", "identity", "skew:5 tinted:1024",
	"smooth:129 night tinted:1024", "tinted:4096 to709 smooth:4096", "noise:33 mix noise:1000",
	"smooth:17 levels:5",
};

/* The CRTC's operations on the background, on blends, and on planes that share a table. */
static void make_crtc(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = { "XRGB8888", "XBGR2101010", "RGB565" };
	struct frozen_plane *p;

	set_mode(s, 120, 37, crtc_chains[n / 3]);
	show(add(s, 0, 0, 30, 36), "XBGR8888", EXACT, NULL);
	show(add(s, 33, 0, 85, 30), formats[n % 3], EXACT, n % 2 ? "srgb levels g22_inv" : NULL);
	show(add(s, 33, 30, 60, 6), "XRGB8888", EXACT, NULL);
	p = add(s, 20, 20, 50, 17);
	p->blend = FROZEN_PREMULTIPLIED;
	show(p, "ARGB16161616", EXACT, NULL);
}

/* A plane, one over it, and the writeback format: the copies and byte blends, and near misses. */
static const char *const copies[][3] = {
	{ "XRGB8888", "ARGB8888", "XRGB8888" }, { "ARGB8888", "ARGB8888", "ARGB8888" },
	{ "XBGR8888", "ABGR8888", "ABGR8888" }, { "RGBX8888", "RGBA8888", "RGBA8888" },
	{ "XRGB2101010", "ARGB2101010", "ARGB2101010" }, { "XRGB8888", "ABGR8888", "XBGR8888" },
};

static void make_copy(struct frozen_scene *s, unsigned int n)
{
	const char *const *formats = copies[n / 4];
	struct frozen_plane *p;

	set_mode(s, n % 2 ? 1100 : 203, n % 2 ? 7 : 34, "");
	p = add(s, 0, 0, s->width, s->height);
	p->rotation = n % 4 == 2 ? DRM_MODE_ROTATE_180 : DRM_MODE_ROTATE_0;
	show_noise(p, frozen_format(formats[0]), n % 8 == 7 ? NEAREST : EXACT, NULL);

	p = add(s, 9, 2, s->width * 2 / 3, s->height / 2);
	p->blend = FROZEN_PREMULTIPLIED;
	show(p, formats[1], EXACT, NULL);
	for (int i = 0; i < 3; i++) {
		p = add(s, 40 + 55 * i, s->height / 2, 48, s->height / 3);
		p->blend = i == 1 ? FROZEN_COVERAGE : FROZEN_PREMULTIPLIED;
		p->alpha = i == 2 ? 0x8000 : 0xffff;
		show_noise(p, frozen_format(formats[1]), EXACT, NULL);
	}
	set_target(s, frozen_format(formats[2]), s->width, s->height);
	s->bpc = 8;
	s->apart = n % 4 > 1;
}

/* Video or a game, translucent controls over it, the CRTC's operations, and the output. */
static const struct {
	const char *format, *pipeline, *controls, *crtc, *target;
	unsigned int bpc;
} desktops[] = {
	{ "P010", "ycc2020 pq times:3/4 to709 pq_inv", "srgb times:203/80 to2020 pq_inv", "",
	  "XRGB2101010", 10 },
	{ "P010", "ycc2020 pq times:1/12 to709 srgb_inv", NULL, "", "XRGB8888", 8 },
	{ "P010", "ycc2020 pq times:1/125", "srgb times:1/50 to2020", "smooth:4096", "P010", 12 },
	{ "P010", "ycc2020 pq times:1/2 to709 pq_inv cube:17", "g22 times:2 to2020 pq_inv", "",
	  "XRGB16161616", 16 },
	{ "XRGB16161616F", "times:25/2 to2020 pq_inv", "srgb times:203/80 to2020 pq_inv", "",
	  "XBGR2101010", 10 },
	{ "ABGR16161616F", "to709 srgb_inv", NULL, "tinted:1024", "ABGR16161616F", 12 },
	{ "XRGB2101010", AMDGPU_PQ, AMDGPU_SDR, CRTC_THREE, "XRGB2101010", 10 },
	{ "XBGR16161616F", AMDGPU_PQ, AMDGPU_SDR, CRTC_THREE, "XRGB16161616", 12 },
	{ "NV12", "ycc709 oetf_inv times:203/80 to2020 pq_inv", "srgb to2020 pq_inv", "", "P010",
	  10 },
	{ "NV12", NULL, NULL, "", "NV12", 8 },
	{ "XRGB8888", NULL, NULL, "", "XRGB8888", 8 },
	{ "XRGB8888", NULL, NULL, "smooth:4096 night tinted:4096", "XRGB8888", 8 },
};

/* Each of them as it is and scaled, over three bands and more than one run of 512 pixels. */
static void make_desktop(struct frozen_scene *s, unsigned int n)
{
	const __typeof__(desktops[0]) *desktop = &desktops[n / 2];
	struct frozen_plane *p;

	set_mode(s, n % 2 ? 540 : 608, 67, desktop->crtc);
	p = add(s, 0, 1, s->width, 65);
	p->full_range = false;
	show(p, desktop->format, n % 2 ? BILINEAR : EXACT, desktop->pipeline);

	p = add(s, 37, 50, 450, 16);
	p->blend = FROZEN_PREMULTIPLIED;
	show(p, "ARGB8888", EXACT, desktop->controls);
	p = add(s, 470, 40, 32, 32);
	p->blend = FROZEN_PREMULTIPLIED;
	show(p, "ARGB8888", EXACT, NULL);
	set_target(s, frozen_format(desktop->target), s->width, s->height);
	s->bpc = desktop->bpc;
}

static const uint32_t sizes[][2] = {
	{ 1, 70 }, { 70, 1 }, { 15, 31 }, { 16, 32 }, { 17, 33 }, { 512, 4 }, { 513, 3 },
	{ 1920, 34 }, { 8192, 3 }, { 3, 8192 },
};

/* Modes at the edges of vectors, runs and bands, and the widest and the tallest. */
static void make_size(struct frozen_scene *s, unsigned int n)
{
	struct frozen_plane *p;

	set_mode(s, sizes[n][0], sizes[n][1], "");
	p = add(s, -1, -1, s->width / 2 + 2, s->height / 2 + 2);
	show_noise(p, frozen_format("NV12"), EXACT, NULL);
	p = add(s, 0, 0, s->width, s->height);
	p->blend = FROZEN_COVERAGE;
	set_ratio(p, 50, 50);
	attach(p, frozen_format("ARGB8888"), true);
}

/* Anything with anything. Some scenes have all 31 planes, of which some do not show. */
static void make_mixed(struct frozen_scene *s, unsigned int n)
{
	const unsigned int planes = n % 16 ? frozen_between(2, 5) : FROZEN_MAX_PLANES;
	const uint32_t width = frozen_between(40, 110), height = frozen_between(10, 40);

	set_mode(s, width, height, n % 2 ? "" : crtc_chains[n / 2 % ARRAY_SIZE(crtc_chains)]);
	for (unsigned int i = 0; i < planes; i++) {
		const struct frozen_format *format = any_format(READ_FORMATS);
		const char *chain = chains[frozen_random() % ARRAY_SIZE(chains)];
		const char *pipeline = one_in(2) ? chain : NULL;
		struct frozen_plane *p = add_anywhere(s);

		blend_anyhow(p);
		if (one_in(2))
			p->rotation = orientation(frozen_between(0, 15));
		if (i == 10)
			p->alpha = 0;
		else if (i == 11)
			p->dst_x = s->width;
		else if (i == 12)
			p->dst_y = -(int32_t)p->dst_h;
		show_noise(p, format, frozen_between(EXACT, NEAREST), pipeline);
	}
}

static const char *const knees[] = {
	"srgb_knee srgb_inv", "srgb_knee srgb_inv night", "srgb_code_knee srgb",
	"oetf_knee oetf", "oetf_knee oetf night", "oetf_code_knee oetf_inv",
	"times:1/100000 pq_inv", "times:1/100000 g22_inv", "times:1/1000 pq times:100000",
};

/* Where a curve's two parts meet, and just above black, magnified: few other pixels fall there. */
static void make_knee(struct frozen_scene *s, unsigned int n)
{
	set_mode(s, 256, 16, "noise:4096");
	show_noise(add(s, 0, 0, 256, 12), frozen_format("XRGB16161616"), EXACT, knees[n]);
	show_noise(add(s, 0, 12, 256, 4), frozen_format("XRGB16161616F"), EXACT, knees[n]);
}

static const char *const later_chains[] = {
	"g24", "g24_inv", "g26", "g26_inv", "g24 to2020 g26_inv", "srgb mix g24_inv", "g26 g24_inv mix",
	"fixed:0", "fixed:1", "fixed:2", "fixed:3", "fixed:4", "fixed:5 pq times:1/50 to709 srgb_inv",
	"times:9/10 fixed:3", "intel:6/5", "log:6/5", "intel log cube:5", "pq log:200 times:1/100",
	"invert skew:9 intel:9 lift times:1/4", "times:1/1000000 log", "skew:200 log smooth:33",
};

/* Each chain on each kind of source, and then after blending. */
static void make_later(struct frozen_scene *s, unsigned int n)
{
	static const char *const formats[] = {
		"XRGB8888", "NV12", "P010", "XRGB16161616", "XBGR16161616F", "NV12",
	};

	s->host_only = true;
	set_mode(s, 123, 25, n % 2 ? "" : "noise:4096");
	if (n % 2)
		frozen_parse_ops(&s->crtc, later_chains[n / 2], false);
	for (int i = 0; i < 6; i++)
		show(add(s, 0, 4 * i, s->width, 4), formats[i], i < 5 ? EXACT : BILINEAR,
		     n % 2 ? NULL : later_chains[n / 2]);
}

/* Sharpening by the CRTC, by planes and by both, with a plane that follows the CRTC's LUT. */
static void make_sharp(struct frozen_scene *s, unsigned int n)
{
	s->host_only = true;
	set_mode(s, n % 2 ? 530 : 70, 35, "tinted:256");
	s->sharpness = n % 3 ? frozen_between(1, 255) : 0;
	for (int i = 0; i < 3; i++) {
		struct frozen_plane *p = add_anywhere(s);

		blend_anyhow(p);
		show(p, i ? "ARGB8888" : "P010", i < 2 ? BILINEAR : EXACT, NULL);
		p->sharpness = n % 3 != 1 && i < 2 ? frozen_between(1, 255) : 0;
		p->late = i == 2;
	}
	if (n > 5)
		set_target(s, frozen_format("XRGB16161616"), 99, 20);
}

/* Both sizes of superblock, tiled and not, and a modifier and a format without solid colours. */
static void make_afbc(struct frozen_scene *s, unsigned int n)
{
	struct frozen_plane *p;

	s->host_only = true;
	set_mode(s, 270, 140, "");
	p = add(s, 0, 0, s->width, s->height);
	p->blend = FROZEN_COVERAGE;
	p->rotation = orientation(n);
	show_noise(p, frozen_format(n == 5 ? "ABGR2101010" : "ABGR8888"), n % 3, NULL);
	p->image.modifier = DRM_FORMAT_MOD_ARM_AFBC((1 + n % 2) | (n & 2 ? AFBC_FORMAT_MOD_TILED : 0) |
						    (n == 4 ? 0 : AFBC_FORMAT_MOD_SC));
	for (size_t i = 4; i < p->image.size[0]; i += 16)
		if (!one_in(4))
			p->image.data[0][i] = 0;
}

/* The lines of checksums.txt have this order. Only add rows at the end, and change none. */
static const struct batch {
	const char *name;
	void (*make)(struct frozen_scene *s, unsigned int n);
	unsigned int count;
} batches[] = {
	{ "read", make_read, READ_FORMATS },
	{ "ycbcr", make_ycbcr, 8 },
	{ "write", make_write, 2 * WRITTEN_FORMATS },
	{ "resize", make_resize, ARRAY_SIZE(resizings) },
	{ "turn", make_turn, 3 * 16 },
	{ "scale", make_scale, 2 * ARRAY_SIZE(ratios) },
	{ "blend", make_blend, 12 },
	{ "chain", make_chain, 2 * ARRAY_SIZE(chains) },
	{ "crtc", make_crtc, 3 * ARRAY_SIZE(crtc_chains) },
	{ "copy", make_copy, 4 * ARRAY_SIZE(copies) },
	{ "desktop", make_desktop, 2 * ARRAY_SIZE(desktops) },
	{ "size", make_size, ARRAY_SIZE(sizes) },
	{ "mixed", make_mixed, 32 },
	{ "knee", make_knee, ARRAY_SIZE(knees) },
	{ "later", make_later, 2 * ARRAY_SIZE(later_chains) },
	{ "sharp", make_sharp, 9 },
	{ "afbc", make_afbc, 6 },
};

unsigned int frozen_count(void)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(batches); i++)
		count += batches[i].count;
	return count;
}

/* Turns the index of a scene into its number in the batch. */
static const struct batch *find_batch(unsigned int *index)
{
	const struct batch *batch = batches;

	check(*index < frozen_count(), "there is no scene %u", *index);
	for (; *index >= batch->count; batch++)
		*index -= batch->count;
	return batch;
}

void frozen_name(char name[FROZEN_NAME_SIZE], unsigned int index)
{
	const struct batch *batch = find_batch(&index);

	snprintf(name, FROZEN_NAME_SIZE, "%s-%u", batch->name, index);
}

void frozen_make(struct frozen_scene *scene, unsigned int index)
{
	const struct batch *batch;

	*scene = (struct frozen_scene){};
	frozen_name(scene->name, index);
	frozen_seed(scene->name);
	for (int c = 0; c < 3; c++)
		scene->background[c] = frozen_random();
	scene->bpc = frozen_between(8, 16);
	scene->apart = one_in(4);

	batch = find_batch(&index);
	batch->make(scene, index);
	if (!scene->target.format)
		set_target(scene, any_format(WRITTEN_FORMATS), scene->width, scene->height);
}

static void free_ops(struct frozen_ops *ops)
{
	for (unsigned int i = 0; i < ops->count; i++)
		free(ops->op[i].data);
}

void frozen_free(struct frozen_scene *scene)
{
	for (unsigned int i = 0; i < scene->n_planes; i++) {
		frozen_image_free(&scene->planes[i].image);
		free_ops(&scene->planes[i].ops);
	}
	free_ops(&scene->crtc);
	frozen_image_free(&scene->target);
}
