// SPDX-License-Identifier: GPL-2.0
/*
 * No expression here or in random_color.c draws twice: C leaves the order open,
 * and a seed must give the same scene with every compiler and CPU.
 */
#include <sys/param.h>

#include "model.h"

#define ONE		65536
#define MAX_DOWNSCALE	8
#define MAX_UPSCALE	64
/* With its margins, a buffer then stays within the limit of 8192. */
#define MAX_SOURCE	8176
/* The default device's primary and overlays. */
#define PLANES		4

/* SplitMix64 */
uint64_t model_random(uint64_t *state)
{
	uint64_t z = *state += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

int64_t model_random_int(uint64_t *state, int64_t low, int64_t high)
{
	return low + (int64_t)(model_random(state) % (high - low + 1));
}

double model_random_real(uint64_t *state, double low, double high)
{
	return low + (high - low) * (model_random(state) >> 11) * 0x1p-53;
}

bool model_one_in(uint64_t *state, unsigned int n)
{
	return !(model_random(state) % n);
}

/* The formats that most clients use get more than their share: they have the shortcuts. */
static const struct model_format *random_format(uint64_t *rng, bool writable)
{
	static const char * const common[] = {
		"XRGB8888", "ARGB8888", "XRGB2101010", "ABGR16161616", "NV12", "P010",
	};
	const struct model_format *format;

	if (model_one_in(rng, writable ? 2 : 4))
		return model_format_named(common[model_random_int(rng, 0, 5)]);
	do
		format = model_format_at(model_random_int(rng, 0, 255));
	while (!format || (writable && !format->writable));
	return format;
}

struct span {
	uint32_t buffer, src, src_length;
	int32_t dst;
	uint32_t dst_length;
};

static struct span random_span(uint64_t *rng, uint32_t screen, bool whole, bool scaled)
{
	struct span s = { .dst_length = screen };
	bool fractional = scaled && model_one_in(rng, 2);

	if (!whole) {
		s.dst_length = model_random_int(rng, 1, screen + screen / 2);
		/* Its middle is on the screen, or else it is near or very far. */
		s.dst = model_random_int(rng, 0, screen - 1) - s.dst_length / 2;
		if (model_one_in(rng, 8))
			s.dst = model_random_int(rng, -(int64_t)s.dst_length - 1, screen + 1);
		else if (model_one_in(rng, 64))
			s.dst = model_one_in(rng, 2) ? -(1 << 30) : 1 << 30;
	}

	s.src_length = s.dst_length * ONE;
	if (scaled && !model_one_in(rng, 8)) {
		int64_t least = s.src_length / MAX_UPSCALE;
		int64_t most = MIN(s.src_length * MAX_DOWNSCALE, MAX_SOURCE * ONE);

		if (model_one_in(rng, 10))
			s.src_length = model_one_in(rng, 2) ? least : most;
		else if (model_one_in(rng, 8))
			s.src_length = model_random_int(rng, least, most);
		else
			s.src_length = model_random_int(rng, least, MIN(2 * s.src_length, most));
		if (!fractional)
			s.src_length = roundup(s.src_length, ONE);
	}

	if (model_one_in(rng, 2))
		s.src = model_random_int(rng, 0, 9) * ONE;
	if (fractional)
		s.src += model_one_in(rng, 4) ? ONE / 2 : model_random_int(rng, 0, ONE - 1);
	s.buffer = howmany(s.src + s.src_length, ONE);
	if (model_one_in(rng, 2))
		s.buffer += model_random_int(rng, 1, 5);
	return s;
}

/* Noise alone would hardly ever have an opaque or a transparent run. */
static void add_alpha_runs(struct model_image *image, uint64_t *rng)
{
	uint32_t opaque = image->format->half ? model_half_nearest(1) : UINT16_MAX;
	uint32_t left = 0, kind = 0;

	for (uint32_t i = 0; i < image->width * image->height; i++, left--) {
		if (!left) {
			left = model_random_int(rng, 1, 2 * image->width);
			kind = model_random_int(rng, 0, 2);
		}
		if (kind < 2)
			model_put(image, i % image->width, i / image->width, MODEL_ALPHA,
				  kind * opaque);
	}
}

static void add_random_plane(struct model_scene *scene, uint64_t *rng)
{
	const struct model_format *format = random_format(rng, false);
	bool whole = model_one_in(rng, scene->n_planes ? 8 : 2);
	bool scaled = model_one_in(rng, 2), turned = model_one_in(rng, 2);
	unsigned int turns = turned ? model_random_int(rng, 0, 3) : 0;
	struct span h = random_span(rng, scene->width, whole, scaled);
	struct span v = random_span(rng, scene->height, whole, scaled);
	const struct span *x = turns % 2 ? &v : &h, *y = turns % 2 ? &h : &v;
	struct model_plane *p;

	p = model_add_plane(scene, model_image_new(format, x->buffer, y->buffer, rng));
	model_image_noise(&p->image, rng);
	if (format->channel[MODEL_ALPHA].bits && model_one_in(rng, 2))
		add_alpha_runs(&p->image, rng);

	p->src_x = x->src;
	p->src_w = x->src_length;
	p->src_y = y->src;
	p->src_h = y->src_length;
	p->dst_x = h.dst;
	p->dst_w = h.dst_length;
	p->dst_y = v.dst;
	p->dst_h = v.dst_length;
	p->quarter_turns = turns;
	p->reflect_x = turned && model_one_in(rng, 2);
	p->reflect_y = turned && model_one_in(rng, 2);
	p->nearest = model_one_in(rng, 3);
	if (model_one_in(rng, 2))
		p->alpha = model_one_in(rng, 16) ? 0 : model_random(rng);
	p->blend = model_random_int(rng, 0, MODEL_BLENDS - 1);
	p->encoding = model_random_int(rng, 0, MODEL_ENCODINGS - 1);
	p->full_range = model_one_in(rng, 2);
}

static uint32_t random_side(uint64_t *rng, uint32_t most)
{
	uint32_t least = model_one_in(rng, 8) ? 1 : howmany(most, 2);

	return model_random_int(rng, least, most);
}

static uint32_t random_target_side(uint64_t *rng, uint32_t side)
{
	return model_random_int(rng, howmany(side, MAX_DOWNSCALE), side + side / 2 + 3);
}

void model_random_case(struct model_case *c, uint64_t seed, uint32_t max_width,
		       uint32_t max_height)
{
	struct model_scene *scene = &c->scene;
	const struct model_format *format;
	uint64_t *rng = &seed;
	uint32_t width, height;
	unsigned int planes;

	*c = (struct model_case){};
	width = random_side(rng, max_width);
	height = random_side(rng, max_height);
	scene->width = width;
	scene->height = height;
	if (!model_one_in(rng, 3))
		for (unsigned int i = 0; i < 3; i++)
			scene->background[i] = model_random(rng);

	planes = model_one_in(rng, 32) ? 0 : model_random_int(rng, 1, PLANES);
	if (planes && model_one_in(rng, 4))
		planes = 1;
	while (scene->n_planes < planes)
		add_random_plane(scene, rng);
	model_random_color(scene, rng);

	format = random_format(rng, true);
	if (model_one_in(rng, 5)) {
		width = random_target_side(rng, width);
		height = random_target_side(rng, height);
	}
	c->target = model_image_new(format, width, height, rng);
	c->bpc = MAX(format->channel[0].bits, 8);
	if (model_one_in(rng, 4))
		c->bpc = model_random_int(rng, 8, 16);
}

void model_everyday_case(struct model_case *c, uint64_t seed, uint32_t width, uint32_t height)
{
	static const char * const bottoms[] = { "XRGB8888", "XRGB8888", "NV12", "P010" };
	struct model_scene *scene = &c->scene;
	uint64_t *rng = &seed;
	const char *format = bottoms[model_random_int(rng, 0, 3)];
	unsigned int planes = model_random_int(rng, 1, 3);
	bool deep = model_one_in(rng, 4);

	*c = (struct model_case){ .bpc = deep ? 10 : 8 };
	scene->width = width;
	scene->height = height;
	for (; scene->n_planes < planes; format = "ARGB8888") {
		struct model_image image = model_image_new(model_format_named(format), width,
							   height, rng);
		struct model_plane *p = model_add_plane(scene, image);

		model_image_noise(&image, rng);
		p->encoding = model_random_int(rng, 0, MODEL_ENCODINGS - 1);
		if (scene->n_planes == 1)
			continue;
		if (model_one_in(rng, 2))
			add_alpha_runs(&image, rng);
		if (model_one_in(rng, 2)) {
			p->dst_x = model_random_int(rng, -(int64_t)width / 2, width / 2);
			p->dst_y = model_random_int(rng, -(int64_t)height / 2, height / 2);
		}
		if (model_one_in(rng, 4))
			p->alpha = model_random(rng);
		if (model_one_in(rng, 4))
			p->blend = MODEL_COVERAGE;
	}

	if (model_one_in(rng, 3))
		model_random_color(scene, rng);
	else if (model_one_in(rng, 3))
		scene->crtc[MODEL_GAMMA] = model_smooth_lut(MODEL_CRTC_LUT, 256, rng);
	c->target = model_image_new(model_format_named(deep ? "XRGB2101010" : "XRGB8888"), width,
				    height, rng);
}

void model_case_free(struct model_case *c)
{
	model_scene_free(&c->scene);
	model_image_free(&c->target);
}
