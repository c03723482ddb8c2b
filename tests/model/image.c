// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

void *model_alloc(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory) {
		perror("# model");
		abort();
	}
	return memory;
}

static uint32_t divide_up(uint32_t a, uint32_t b)
{
	return (a + b - 1) / b;
}

uint32_t model_row_bytes(const struct model_image *image, unsigned int memory)
{
	const struct model_format *format = image->format;
	uint32_t samples = memory ? divide_up(image->width, format->hsub) : image->width;

	/* Cb and Cr are packed alike, wherever they lie. */
	return divide_up(samples, format->channel[!!memory].per_block) *
	       format->block_bytes[memory];
}

uint32_t model_rows(const struct model_image *image, unsigned int memory)
{
	return memory ? divide_up(image->height, image->format->vsub) : image->height;
}

uint8_t *model_row(const struct model_image *image, unsigned int memory, uint32_t row)
{
	const struct model_memory *m = &image->memory[memory];

	return m->base + m->offset + (size_t)row * m->pitch;
}

struct model_image model_image_new(const struct model_format *format, uint32_t width,
				   uint32_t height, uint64_t *rng)
{
	struct model_image image = { .format = format, .width = width, .height = height };

	for (unsigned int i = 0; i < format->n_memory; i++) {
		struct model_memory *m = &image.memory[i];
		uint32_t bytes = model_row_bytes(&image, i);

		m->pitch = bytes;
		if (rng && !model_one_in(rng, 3))
			m->pitch += model_random_int(rng, 1, 37);
		if (rng && model_one_in(rng, 2))
			m->offset = model_random_int(rng, 1, 67);
		m->size = m->offset + (size_t)(model_rows(&image, i) - 1) * m->pitch + bytes;
		m->base = model_alloc(m->size);
	}
	return image;
}

void model_image_free(struct model_image *image)
{
	for (unsigned int i = 0; i < MODEL_MEMORY_PLANES; i++)
		free(image->memory[i].base);
	*image = (struct model_image){};
}

void model_image_fill(struct model_image *image, uint8_t byte)
{
	for (unsigned int i = 0; i < image->format->n_memory; i++)
		memset(image->memory[i].base, byte, image->memory[i].size);
}

bool model_padding_is(const struct model_image *image, uint8_t byte)
{
	for (unsigned int i = 0; i < image->format->n_memory; i++) {
		const uint8_t *at = image->memory[i].base, *end = at + image->memory[i].size;
		uint32_t rows = model_rows(image, i);

		for (uint32_t y = 0; y <= rows; y++) {
			for (const uint8_t *stop = y < rows ? model_row(image, i, y) : end;
			     at < stop; at++)
				if (*at != byte)
					return false;
			if (y < rows)
				at += model_row_bytes(image, i);
		}
	}
	return true;
}

int model_images_differ(const struct model_image *a, const struct model_image *b)
{
	for (unsigned int i = 0; i < a->format->n_memory; i++)
		for (uint32_t y = 0; y < model_rows(a, i); y++)
			if (memcmp(model_row(a, i, y), model_row(b, i, y), model_row_bytes(a, i)))
				return y;
	return -1;
}

/* The byte in which a sample starts, and its first bit there. */
static uint8_t *locate(const struct model_image *image, uint32_t x, uint32_t y,
		       unsigned int channel, unsigned int *bit)
{
	const struct model_format *format = image->format;
	const struct model_channel *c = &format->channel[channel];
	unsigned int shift;

	if (channel == MODEL_GREEN || channel == MODEL_BLUE) {
		x /= format->hsub;
		y /= format->vsub;
	}
	shift = c->shift[x % c->per_block];
	*bit = shift % 8;
	return model_row(image, c->memory, y) + x / c->per_block * format->block_bytes[c->memory] +
	       shift / 8;
}

uint32_t model_get(const struct model_image *image, uint32_t x, uint32_t y, unsigned int channel)
{
	unsigned int bit, bits = image->format->channel[channel].bits;
	const uint8_t *bytes;
	uint32_t word = 0;

	if (image->modifier)
		return model_afbc_get(image, x, y, channel);

	bytes = locate(image, x, y, channel, &bit);
	for (unsigned int i = 0; i < bit + bits; i += 8)
		word |= (uint32_t)bytes[i / 8] << i;
	return word >> bit & ((1u << bits) - 1);
}

void model_put(struct model_image *image, uint32_t x, uint32_t y, unsigned int channel,
	       uint32_t code)
{
	unsigned int bit, bits = image->format->channel[channel].bits;
	uint8_t *bytes = locate(image, x, y, channel, &bit);
	uint32_t mask = ((1u << bits) - 1) << bit;

	for (unsigned int i = 0; i < bit + bits; i += 8)
		bytes[i / 8] = (bytes[i / 8] & ~(mask >> i)) | (code << bit & mask) >> i;
}

void model_image_noise(struct model_image *image, uint64_t *rng)
{
	const struct model_format *format = image->format;
	bool zero_padded = format->layout[0][0] == 'z';

	model_image_fill(image, 0);
	for (unsigned int i = 0; i < format->n_memory && !zero_padded; i++)
		for (size_t at = 0; at < image->memory[i].size; at++)
			image->memory[i].base[at] = model_random(rng);
	if (!zero_padded && !format->half)
		return;

	for (unsigned int c = 0; c <= MODEL_ALPHA && format->channel[c].bits; c++) {
		for (uint32_t i = 0; i < image->width * image->height; i++) {
			uint32_t code = model_random(rng);

			if (format->half)
				code = model_half_nearest(code * 0x1.8p-32 - 0.25);
			model_put(image, i % image->width, i / image->width, c, code);
		}
	}
}

/* IEEE 754 binary16, with the pixel model's readings of NaN and infinity. */
double model_half_value(uint16_t half)
{
	int exponent = half >> 10 & 31, fraction = half & 1023;
	double magnitude;

	if (exponent == 31)
		magnitude = fraction ? 0 : 65504;
	else if (exponent)
		magnitude = ldexp(1024 + fraction, exponent - 25);
	else
		magnitude = ldexp(fraction, -24);
	return half >> 15 ? -magnitude : magnitude;
}

uint16_t model_half_nearest(double value)
{
	double magnitude = fmin(fabs(value), 65504);
	int exponent = magnitude < 0x1p-14 ? -14 : ilogb(magnitude);

	/* The leading one, and any carry, add to the exponent field. */
	return (value < 0) << 15 |
	       (((exponent + 14) << 10) + lrint(ldexp(magnitude, 10 - exponent)));
}

double model_code_value(const struct model_format *format, unsigned int channel, uint32_t code)
{
	if (format->half)
		return model_half_value(code);
	return (double)code / ((1u << format->channel[channel].bits) - 1);
}
