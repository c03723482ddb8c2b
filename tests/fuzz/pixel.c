// SPDX-License-Identifier: GPL-2.0
/*
 * libFuzzer target for src/pixel/: any scene that pixel.h allows, however absurd
 * its numbers. Such scenes have no defined accuracy, so beside the sanitizers it
 * checks that all paths and band orders agree and that padding is left alone.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "unit/engine.h"

#define ONE		65536
/* Either side can reach the uAPI's limit, but not both: that would only be slow. */
#define MAX_AREA	VCKMS_MAX_SIZE

static const u8 *input, *input_end;

/* Zeroes follow the end of the input. */
static u64 take(unsigned int bytes)
{
	u64 value = 0;

	while (bytes--)
		value = value << 8 | (input < input_end ? *input++ : 0);
	return value;
}

/* Favours the ends, and small values. */
static u64 take_between(u64 low, u64 high)
{
	unsigned int kind = take(1) % 8;
	u64 value = take(kind <= 5 ? 1 : 4);

	if (kind < 5)
		return MIN(low + value, high);
	if (kind == 5)
		return high - MIN(value % 4, high - low);
	return low + value % (high - low + 1);
}

/* S31.32 sign-magnitude, of every order of size. */
static u64 take_fixed(void)
{
	unsigned int kind = take(1);
	u64 magnitude = kind & 64 ? take(8) : UINT64_MAX;

	return (u64)(kind >> 7) << 63 | ((magnitude >> 1 >> kind % 64) + (kind == 31));
}

/* Stretches that repeat a few patterns of 1 to 8 bytes: flat colours, with odd pixels between. */
static void fill_flat(u8 *bytes, size_t size, uint64_t seed)
{
	const size_t period = 1 << take(1) % 4, longest = 4 << take(1) % 12;
	const unsigned int patterns = 1 + take(1);

	for (size_t i = 0; i < size;) {
		const size_t length = 1 + model_random(&seed) % longest;
		uint64_t which = model_random(&seed) % patterns;
		const u64 pattern = model_random(&which);

		for (size_t end = MIN(i + length, size); i < end; i++)
			bytes[i] = pattern >> i % period * 8;
	}
}

/* Noise, flat content or one repeated byte, with a few bytes of the fuzzer's choice at the start. */
static void take_bytes(u8 *bytes, size_t size)
{
	uint64_t seed = take(1);
	size_t chosen = take(1) % 32;

	if (seed < 96) {
		for (size_t i = 0; i < size; i += 8) {
			u64 noise = model_random(&seed);

			memcpy(bytes + i, &noise, MIN(size - i, 8));
		}
	} else if (seed < 192) {
		fill_flat(bytes, size, seed);
	} else {
		memset(bytes, take(1), size);
	}
	for (size_t i = 0; i < MIN(chosen, size); i++)
		bytes[i] = take(1);
}

static struct model_op take_op(void)
{
	static const double zeroes[3][4];
	enum model_op_type type = take(1) % MODEL_OP_TYPES;
	struct model_op op = {};

	switch (type) {
	case MODEL_CURVE:
		return model_curve_op(take(1) % MODEL_ALL_CURVES);
	case MODEL_FIXED_MATRIX:
		op.type = type;
		op.value = take(1) % VCKMS_FIXED_MATRICES;
		return op;
	case MODEL_SEGMENTED_LUT:
		op = model_segmented_op(take(1) % MODEL_LAYOUTS);
		take_bytes(op.data, op.size);
		for (size_t i = 0, shift = take(1) % 16; i < op.size / sizeof(u32); i++)
			((u32 *)op.data)[i] >>= shift;
		return op;
	case MODEL_MULTIPLIER:
		op.type = type;
		op.value = take_fixed();
		return op;
	case MODEL_MATRIX:
	case MODEL_CRTC_MATRIX:
		op = model_matrix_op(type, zeroes);
		for (size_t i = 0; i < op.size / sizeof(u64); i++)
			((u64 *)op.data)[i] = take_fixed();
		return op;
	case MODEL_LUT:
	case MODEL_CRTC_LUT:
	case MODEL_LUT3D:
		op = model_lut_op(type, take_between(2, type == MODEL_LUT3D ? VCKMS_MAX_LUT3D_SIZE :
							VCKMS_MAX_LUT1D_SIZE));
		take_bytes(op.data, op.size);
		return op;
	default:
		return op;
	}
}

static const struct model_format *take_format(bool writable)
{
	for (unsigned int index = take(1) % 128;; index = (index + 1) % 128) {
		const struct model_format *format = model_format_at(index);

		if (format && (format->writable || !writable))
			return format;
	}
}

/* A source span in a buffer of @size pixels, no shorter than one pixel may be shown from. */
static void take_source(u32 size, u32 *start, u32 *length)
{
	u32 unit = take(1) % 2 ? 1 : ONE, units = size * (ONE / unit);
	u32 used = units - take_between(0, units - howmany(ONE / VCKMS_MAX_UPSCALE, unit));

	*length = used * unit;
	*start = take_between(0, units - used) * unit;
}

static u32 take_scaled(u32 length, u32 most)
{
	u32 least = howmany(length, ONE * VCKMS_MAX_DOWNSCALE);

	most = MAX(MIN(length / (ONE / VCKMS_MAX_UPSCALE), most), least);
	if (take(1) % 2)
		return take_between(least, most);
	return MIN(MAX(length / ONE, least), most);
}

static s32 take_position(u32 length)
{
	switch (take(1) % 4) {
	case 0:
		return (s8)take(1);
	case 1:
		return -(s32)take_between(0, length);
	case 2:
		return take_between(0, VCKMS_MAX_SIZE);
	default:
		return take_between(0, UINT32_MAX) ^ 1u << 31;
	}
}

/* An AFBC image ends with its last header, so the sanitizer sees any read of a body. */
static struct model_image take_image(u32 width, u32 height)
{
	const struct model_format *format = take_format(false);
	uint64_t layout = take(1), features = take(1);

	if (features < 192)
		return model_image_new(format, width, height, &layout);
	return model_afbc_new(features & 1 ? DRM_FORMAT_ABGR8888 : format->fourcc,
			      DRM_FORMAT_MOD_ARM_AFBC((1 + features / 2 % 2) | (features & 0x3c) << 4),
			      width, height, &layout);
}

static void take_plane(struct model_scene *scene)
{
	u32 width = take_between(1, VCKMS_MAX_SIZE), height = take_between(1, MAX_AREA / width);
	struct model_plane *p = model_add_plane(scene, take_image(width, height));
	unsigned int flags = take(1);

	for (unsigned int i = 0; i < p->image.format->n_memory; i++)
		take_bytes(p->image.memory[i].base, p->image.memory[i].size);
	p->quarter_turns = flags % 4;
	p->reflect_x = flags & 4;
	p->reflect_y = flags & 8;
	p->nearest = flags & 16;
	p->full_range = flags & 32;
	p->pipeline = flags & 64;
	p->alpha = flags & 128 ? take(2) : UINT16_MAX;
	p->blend = take(1) % MODEL_BLENDS;
	p->encoding = take(1) % MODEL_ENCODINGS;
	p->sharpness = take(1) % 4 == 3 ? take(1) : 0;
	p->late = take(1) % 8 == 7 || (p > scene->planes && p[-1].late);

	take_source(width, &p->src_x, &p->src_w);
	take_source(height, &p->src_y, &p->src_h);
	p->dst_w = take_scaled(flags % 2 ? p->src_h : p->src_w, UINT32_MAX);
	p->dst_h = take_scaled(flags % 2 ? p->src_w : p->src_h, UINT32_MAX);
	p->dst_x = take_position(p->dst_w);
	p->dst_y = take_position(p->dst_h);

	for (unsigned int n = take(1) % (VCKMS_MAX_PIPELINE_OPS + 1); p->n_ops < n;)
		p->ops[p->n_ops++] = take_op();
}

static void require(bool condition, const struct model_scene *scene, const char *what)
{
	if (condition)
		return;
	printf("# %s, on path %s\n", what, vckms_path_selected());
	model_scene_print(scene);
	fflush(stdout);
	abort();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	vckms_pixel_init();
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct model_format *format;
	struct model_scene scene = {};
	struct model_image targets[2];
	u32 width, height, bpc, planes, first = 0;
	bool writeback;

	input = data;
	input_end = data + size;
	scene.width = take_between(1, VCKMS_MAX_SIZE);
	scene.height = take_between(1, MAX_AREA / scene.width);
	width = take_scaled(scene.width * ONE, VCKMS_MAX_SIZE);
	height = take_scaled(scene.height * ONE, MIN(2 * MAX_AREA / width, VCKMS_MAX_SIZE));
	format = take_format(true);
	bpc = take(1) % 10;
	bpc = bpc ? VCKMS_MIN_BPC - 1 + bpc : 0;
	writeback = !bpc || take(1) % 8 != 7;
	for (unsigned int c = 0; c < 3; c++)
		scene.background[c] = take(2);
	scene.sharpness = take(1) % 4 == 3 ? take(1) : 0;
	planes = take(1);
	planes = planes == 255 ? VCKMS_MAX_OBJECTS : planes % 4;
	while (scene.n_planes < planes)
		take_plane(&scene);
	for (unsigned int n = take(1) % (VCKMS_MAX_PIPELINE_OPS + 1); n; n--)
		model_add_crtc_op(&scene, take_op());

	for (uint64_t i = 0, layout = size; i < 2; i++)
		targets[i] = model_image_new(format, width, height, &layout);
	for (unsigned int i = 0; vckms_path_name(i); i++) {
		struct model_image *target = &targets[!!i];
		u32 crc;

		vckms_path_select(vckms_path_name(i));
		engine_order = i % 3;
		model_image_fill(target, writeback * i * 0x55);
		crc = engine_render(&scene, writeback ? target : NULL, bpc);
		first = i ? first : crc;
		require(model_padding_is(target, writeback * i * 0x55), &scene, "padding written");
		require(model_images_differ(targets, target) < 0, &scene, "the targets differ");
		require(crc == first, &scene, "the CRCs differ");
	}

	model_image_free(&targets[0]);
	model_image_free(&targets[1]);
	model_scene_free(&scene);
	return 0;
}
