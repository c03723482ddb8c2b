// SPDX-License-Identifier: GPL-2.0
/* The formats of the frozen scenes, and what their buffers hold. */
#include <stdlib.h>
#include <string.h>

#include <drm/drm_fourcc.h>

#include "frozen.h"
#include "harness.h"

#define FORMAT(name, samples, vsub, ...) \
	{ #name, DRM_FORMAT_##name, FROZEN_##samples, vsub, { __VA_ARGS__ } }

/* Scenes take formats by their index, so a new one goes at the end. */
static const struct frozen_format formats[] = {
	FORMAT(XRGB8888, 8888, 1, { 1, 4 }),
	FORMAT(XBGR8888, 8888, 1, { 1, 4 }),
	FORMAT(ARGB8888, 8888, 1, { 1, 4 }),
	FORMAT(ABGR8888, 8888, 1, { 1, 4 }),
	FORMAT(RGBX8888, ANY, 1, { 1, 4 }),
	FORMAT(BGRX8888, ANY, 1, { 1, 4 }),
	FORMAT(RGBA8888, ANY, 1, { 1, 4 }),
	FORMAT(BGRA8888, ANY, 1, { 1, 4 }),
	FORMAT(XRGB2101010, 2101010, 1, { 1, 4 }),
	FORMAT(XBGR2101010, 2101010, 1, { 1, 4 }),
	FORMAT(ARGB2101010, 2101010, 1, { 1, 4 }),
	FORMAT(ABGR2101010, 2101010, 1, { 1, 4 }),
	FORMAT(RGBX1010102, ANY, 1, { 1, 4 }),
	FORMAT(BGRX1010102, ANY, 1, { 1, 4 }),
	FORMAT(RGBA1010102, ANY, 1, { 1, 4 }),
	FORMAT(BGRA1010102, ANY, 1, { 1, 4 }),
	FORMAT(XRGB16161616, 16161616, 1, { 1, 8 }),
	FORMAT(XBGR16161616, 16161616, 1, { 1, 8 }),
	FORMAT(ARGB16161616, 16161616, 1, { 1, 8 }),
	FORMAT(ABGR16161616, 16161616, 1, { 1, 8 }),
	FORMAT(XRGB16161616F, HALF, 1, { 1, 8 }),
	FORMAT(XBGR16161616F, HALF, 1, { 1, 8 }),
	FORMAT(ARGB16161616F, HALF, 1, { 1, 8 }),
	FORMAT(ABGR16161616F, HALF, 1, { 1, 8 }),
	FORMAT(RGB565, ANY, 1, { 1, 2 }),
	FORMAT(BGR565, ANY, 1, { 1, 2 }),
	FORMAT(NV12, 420, 2, { 1, 1 }, { 2, 2 }),
	FORMAT(P010, 420, 2, { 1, 2 }, { 2, 4 }),
	/* The formats from here on were not writable when the list was made. */
	FORMAT(XRGB1555, ANY, 1, { 1, 2 }),
	FORMAT(XBGR1555, ANY, 1, { 1, 2 }),
	FORMAT(ARGB1555, ANY, 1, { 1, 2 }),
	FORMAT(ABGR1555, ANY, 1, { 1, 2 }),
	FORMAT(RGBX5551, ANY, 1, { 1, 2 }),
	FORMAT(BGRX5551, ANY, 1, { 1, 2 }),
	FORMAT(RGBA5551, ANY, 1, { 1, 2 }),
	FORMAT(BGRA5551, ANY, 1, { 1, 2 }),
	FORMAT(XRGB4444, ANY, 1, { 1, 2 }),
	FORMAT(XBGR4444, ANY, 1, { 1, 2 }),
	FORMAT(ARGB4444, ANY, 1, { 1, 2 }),
	FORMAT(ABGR4444, ANY, 1, { 1, 2 }),
	FORMAT(RGBX4444, ANY, 1, { 1, 2 }),
	FORMAT(BGRX4444, ANY, 1, { 1, 2 }),
	FORMAT(RGBA4444, ANY, 1, { 1, 2 }),
	FORMAT(BGRA4444, ANY, 1, { 1, 2 }),
	FORMAT(RGB888, ANY, 1, { 1, 3 }),
	FORMAT(BGR888, ANY, 1, { 1, 3 }),
	FORMAT(RGB332, ANY, 1, { 1, 1 }),
	FORMAT(R8, ANY, 1, { 1, 1 }),
	FORMAT(R4, ANY, 1, { 2, 1 }),
	FORMAT(R2, ANY, 1, { 4, 1 }),
	FORMAT(R1, ANY, 1, { 8, 1 }),
	FORMAT(AYUV, ANY, 1, { 1, 4 }),
	FORMAT(XYUV8888, ANY, 1, { 1, 4 }),
	FORMAT(Y410, ANY, 1, { 1, 4 }),
	FORMAT(XVYU2101010, ANY, 1, { 1, 4 }),
	FORMAT(Y412, ANY, 1, { 1, 8 }),
	FORMAT(XVYU12_16161616, ANY, 1, { 1, 8 }),
	FORMAT(Y416, ANY, 1, { 1, 8 }),
	FORMAT(XVYU16161616, ANY, 1, { 1, 8 }),
	FORMAT(YUYV, ANY, 1, { 2, 4 }),
	FORMAT(YVYU, ANY, 1, { 2, 4 }),
	FORMAT(UYVY, ANY, 1, { 2, 4 }),
	FORMAT(VYUY, ANY, 1, { 2, 4 }),
	FORMAT(Y210, ANY, 1, { 2, 8 }),
	FORMAT(Y212, ANY, 1, { 2, 8 }),
	FORMAT(Y216, ANY, 1, { 2, 8 }),
	FORMAT(NV21, 420, 2, { 1, 1 }, { 2, 2 }),
	FORMAT(NV16, ANY, 1, { 1, 1 }, { 2, 2 }),
	FORMAT(NV61, ANY, 1, { 1, 1 }, { 2, 2 }),
	FORMAT(NV24, ANY, 1, { 1, 1 }, { 1, 2 }),
	FORMAT(NV42, ANY, 1, { 1, 1 }, { 1, 2 }),
	FORMAT(P012, 420, 2, { 1, 2 }, { 2, 4 }),
	FORMAT(P016, 420, 2, { 1, 2 }, { 2, 4 }),
	FORMAT(P210, ANY, 1, { 1, 2 }, { 2, 4 }),
	FORMAT(NV15, ANY, 2, { 4, 5 }, { 4, 5 }),
	FORMAT(NV20, ANY, 1, { 4, 5 }, { 4, 5 }),
	FORMAT(NV30, ANY, 1, { 4, 5 }, { 2, 5 }),
	FORMAT(P030, ANY, 2, { 3, 4 }, { 6, 8 }),
	FORMAT(YUV410, ANY, 4, { 1, 1 }, { 4, 1 }, { 4, 1 }),
	FORMAT(YVU410, ANY, 4, { 1, 1 }, { 4, 1 }, { 4, 1 }),
	FORMAT(YUV411, ANY, 1, { 1, 1 }, { 4, 1 }, { 4, 1 }),
	FORMAT(YVU411, ANY, 1, { 1, 1 }, { 4, 1 }, { 4, 1 }),
	FORMAT(YUV420, ANY, 2, { 1, 1 }, { 2, 1 }, { 2, 1 }),
	FORMAT(YVU420, ANY, 2, { 1, 1 }, { 2, 1 }, { 2, 1 }),
	FORMAT(YUV422, ANY, 1, { 1, 1 }, { 2, 1 }, { 2, 1 }),
	FORMAT(YVU422, ANY, 1, { 1, 1 }, { 2, 1 }, { 2, 1 }),
	FORMAT(YUV444, ANY, 1, { 1, 1 }, { 1, 1 }, { 1, 1 }),
	FORMAT(YVU444, ANY, 1, { 1, 1 }, { 1, 1 }, { 1, 1 }),
	FORMAT(S010, LOW_10, 2, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S210, LOW_10, 1, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S410, LOW_10, 1, { 1, 2 }, { 1, 2 }, { 1, 2 }),
	FORMAT(S012, LOW_12, 2, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S212, LOW_12, 1, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S412, LOW_12, 1, { 1, 2 }, { 1, 2 }, { 1, 2 }),
	FORMAT(S016, ANY, 2, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S216, ANY, 1, { 1, 2 }, { 2, 2 }, { 2, 2 }),
	FORMAT(S416, ANY, 1, { 1, 2 }, { 1, 2 }, { 1, 2 }),
};

const struct frozen_format *frozen_format_at(unsigned int index)
{
	check(index < ARRAY_SIZE(formats), "there is no format %u", index);
	return &formats[index];
}

const struct frozen_format *frozen_format(const char *name)
{
	unsigned int i = 0;

	while (i < ARRAY_SIZE(formats) && strcmp(formats[i].name, name))
		i++;
	check(i < ARRAY_SIZE(formats), "no format is named %s", name);
	return &formats[i];
}

void frozen_image_init(struct frozen_image *image, const struct frozen_format *format,
		       uint32_t width, uint32_t height, unsigned int padding)
{
	*image = (struct frozen_image){ .format = format, .width = width, .height = height };
	for (int i = 0; i < FROZEN_MEMORY_PLANES && format->blocks[i].pixels; i++) {
		const uint32_t blocks = (width - 1) / format->blocks[i].pixels + 1;
		const uint32_t rows = (height - 1) / (i ? format->vsub : 1) + 1;

		image->pitch[i] = blocks * format->blocks[i].bytes + padding;
		image->size[i] = (size_t)rows * image->pitch[i] - padding;
		image->data[i] = malloc(image->size[i]);
		check(image->data[i], "out of memory");
		memset(image->data[i], 0x5a, image->size[i]);
	}
}

void frozen_image_free(struct frozen_image *image)
{
	for (int i = 0; i < FROZEN_MEMORY_PLANES; i++)
		free(image->data[i]);
}

/* Most values lie in [2^-6, 1), since any 16 bits would mostly clamp to 0 or 1. */
static uint16_t noisy_half(uint32_t bits)
{
	static const uint16_t special[] = {
		0x0000, 0x8000, 0x0001, 0x03ff, 0x3c00, 0x3c01, 0x7bff, 0x7c00, 0xfc00, 0x7e00,
	};

	switch (bits >> 28) {
	case 0:
		return special[(bits & 0xffff) % ARRAY_SIZE(special)];
	case 1:
		return bits;
	case 2 ... 4:
		return (bits & 0xffffff) % 0x3c00;
	default:
		return 0x2400 + (bits & 0xffffff) % 0x1800;
	}
}

static uint16_t noisy_word(enum frozen_samples samples)
{
	const uint32_t bits = frozen_random();

	switch (samples) {
	case FROZEN_LOW_10:
		return bits & 0x3ff;
	case FROZEN_LOW_12:
		return bits & 0xfff;
	case FROZEN_HALF:
		return noisy_half(bits);
	default:
		/* The least and the largest codes would be rare in the deep formats. */
		return bits >> 26 ? bits : -(bits & 1);
	}
}

void frozen_fill_noise(struct frozen_image *image)
{
	for (int i = 0; i < FROZEN_MEMORY_PLANES; i++) {
		const size_t size = image->size[i], pitch = image->pitch[i];

		for (size_t row = 0; row < size; row += pitch) {
			const size_t end = row + pitch < size ? row + pitch : size;

			for (size_t at = row; at < end; at += 2) {
				const uint16_t word = noisy_word(image->format->samples);

				image->data[i][at] = word;
				if (at + 1 < end)
					image->data[i][at + 1] = word >> 8;
			}
		}
	}
}

/* The largest half float that is not above @value / 2^16. */
static uint64_t to_half(uint32_t value)
{
	uint32_t exponent = 0;

	for (value <<= 8; value >= 0x800; value >>= 1)
		exponent++;
	return (exponent << 10) + value;
}

/*
 * Three premultiplied colours and alpha, in 16 bits. The picture is made of cells
 * that are wider than two vectors, so that whole vectors are clear, opaque or flat.
 */
static void paint(uint32_t *pixel, uint32_t x, uint32_t y, uint32_t phase)
{
	const uint32_t cell = (x / 40 + y / 2 * 5 + phase) % 16, grain = frozen_random();

	pixel[3] = cell < 10 ? 0xffff : cell == 15 ? 0 : (x * 1237 + y * 4099 + phase) & 0xffff;
	for (int c = 0; c < 3; c++) {
		const uint32_t ramp = (x * (311 + 97 * c) + y * (1801 - 733 * c) +
				       (phase >> 4 * c) + (grain >> 10 * c & 0x3ff)) & 0x1ffff;
		uint32_t value = ramp > 0xffff ? 0x1ffff - ramp : ramp;

		if (cell == 0)
			value = x % 80 < 40 ? 0 : 0xffff;
		else if (cell == 3 || cell == 7)
			value >>= x % 14;
		else if (cell == 5 && c)
			value = pixel[0];
		pixel[c] = value * pixel[3] / 0xffff;
	}
}

static void put(struct frozen_image *image, int plane, uint32_t index, uint32_t row,
		uint64_t value)
{
	const unsigned int bytes = image->format->blocks[plane].bytes;

	memcpy(image->data[plane] + row * image->pitch[plane] + index * bytes, &value, bytes);
}

/* Roughly BT.2020 in limited range. Bits below a format's depth are padding, and not zero. */
static void put_420(struct frozen_image *image, uint32_t x, uint32_t y, const uint32_t *rgb)
{
	const unsigned int bits = 8 * image->format->blocks[0].bytes, drop = 16 - bits;
	const int32_t luma = (67 * rgb[0] + 174 * rgb[1] + 15 * rgb[2]) / 256;
	const uint32_t cb = 0x8000 + ((int32_t)rgb[2] - luma) * 119 / 256;
	const uint32_t cr = 0x8000 + ((int32_t)rgb[0] - luma) * 152 / 256;

	put(image, 0, x, y, (0x1000 + (luma + 1) * 219 / 256) >> drop);
	if (!(x % 2) && !(y % 2))
		put(image, 1, x / 2, y / 2, cb >> drop | cr >> drop << bits);
}

static uint64_t pack(enum frozen_samples samples, const uint32_t *pixel)
{
	uint64_t word = 0;

	for (int c = 0; c < 4; c++) {
		if (samples == FROZEN_8888)
			word |= pixel[c] >> 8 << 8 * c;
		else if (samples == FROZEN_2101010)
			word |= pixel[c] >> (c < 3 ? 6 : 14) << 10 * c;
		else if (samples == FROZEN_16161616)
			word |= (uint64_t)pixel[c] << 16 * c;
		else
			word |= to_half(pixel[c] + (pixel[c] >> 15)) << 16 * c;
	}
	return word;
}

void frozen_fill_picture(struct frozen_image *image)
{
	const enum frozen_samples samples = image->format->samples;
	const uint32_t phase = frozen_random() >> 4;
	uint32_t pixel[4];

	if (samples < FROZEN_8888) {
		frozen_fill_noise(image);
		return;
	}
	for (uint32_t y = 0; y < image->height; y++) {
		for (uint32_t x = 0; x < image->width; x++) {
			paint(pixel, x, y, phase);
			if (samples == FROZEN_420)
				put_420(image, x, y, pixel);
			else
				put(image, 0, x, y, pack(samples, pixel));
		}
	}
}
