// SPDX-License-Identifier: GPL-2.0
/* Random numbers and checksums, both from the mixing function of SplitMix64. */
#include <string.h>

#include "frozen.h"

/* The checksums read LUTs and matrices as bytes. */
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

#define GOLDEN_RATIO 0x9e3779b97f4a7c15

static uint64_t state;

/* This is a bijection, so a change to a single word always changes a checksum. */
static uint64_t mix(uint64_t x)
{
	x += GOLDEN_RATIO;
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	x = (x ^ x >> 27) * 0x94d049bb133111eb;
	return x ^ x >> 31;
}

void frozen_seed(const char *name)
{
	state = frozen_sum_bytes(0, name, strlen(name));
}

uint32_t frozen_random(void)
{
	state += GOLDEN_RATIO;
	return mix(state) >> 32;
}

int32_t frozen_between(int32_t low, int32_t high)
{
	return low + (int64_t)(frozen_random() % ((int64_t)high - low + 1));
}

uint64_t frozen_sum_bytes(uint64_t sum, const void *data, size_t size)
{
	uint64_t word;

	sum = mix(sum ^ size);
	for (; size >= sizeof(word); size -= sizeof(word), data += sizeof(word)) {
		memcpy(&word, data, sizeof(word));
		sum = mix(sum ^ word);
	}
	word = 0;
	if (size)
		memcpy(&word, data, size);
	return mix(sum ^ word);
}

#define SUM_VALUES(sum, ...) \
	frozen_sum_bytes(sum, (int64_t []){ __VA_ARGS__ }, sizeof((int64_t []){ __VA_ARGS__ }))

uint64_t frozen_sum_image(uint64_t sum, const struct frozen_image *image)
{
	sum = SUM_VALUES(sum, image->format->fourcc, image->width, image->height);
	for (int i = 0; i < FROZEN_MEMORY_PLANES; i++) {
		sum = SUM_VALUES(sum, image->pitch[i]);
		sum = frozen_sum_bytes(sum, image->data[i], image->size[i]);
	}
	return sum;
}

static uint64_t sum_ops(uint64_t sum, const struct frozen_ops *ops)
{
	sum = SUM_VALUES(sum, ops->count);
	for (const struct frozen_op *op = ops->op; op < ops->op + ops->count; op++) {
		sum = SUM_VALUES(sum, op->type, op->value);
		sum = frozen_sum_bytes(sum, op->data, op->size);
	}
	return sum;
}

uint64_t frozen_sum_scene(const struct frozen_scene *scene)
{
	uint64_t sum = SUM_VALUES(0, scene->width, scene->height, scene->background[0],
				  scene->background[1], scene->background[2], scene->n_planes,
				  scene->bpc, scene->apart);

	for (const struct frozen_plane *p = scene->planes; p < scene->planes + scene->n_planes;
	     p++) {
		sum = SUM_VALUES(sum, p->src_x, p->src_y, p->src_w, p->src_h, p->dst_x, p->dst_y,
				 p->dst_w, p->dst_h, p->rotation, p->nearest, p->full_range,
				 p->alpha, p->blend, p->encoding);
		sum = sum_ops(frozen_sum_image(sum, &p->image), &p->ops);
		if (p->image.modifier || p->sharpness || p->late)
			sum = SUM_VALUES(sum, p->image.modifier, p->sharpness, p->late);
	}
	if (scene->sharpness)
		sum = SUM_VALUES(sum, scene->sharpness);
	return frozen_sum_image(sum_ops(sum, &scene->crtc), &scene->target);
}
