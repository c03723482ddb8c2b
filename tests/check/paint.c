// SPDX-License-Identifier: GPL-2.0
/* The sample compositor's renderer draws into XRGB2101010. */
#include <drm_fourcc.h>
#include <math.h>
#include <string.h>

#include "../../examples/colorimetry.h"
#include "sample.h"

#define WHITE	203
#define LUMA	(255.0 / 219)
#define CHROMA	(255.0 / 224)
#define ROW(cb, cr) { LUMA, (cb) * CHROMA, (cr) * CHROMA, -16.0 / 219 - ((cb) + (cr)) * 128 / 224 }

const double ycbcr_to_rgb[3][4] = { ROW(0, 1.5748), ROW(-0.1873, -0.4681), ROW(1.8556, 0) };

double convert(const struct layer *layer, double value)
{
	value = fmin(fmax(value, 0), 1);
	if (layer->pq == hdr)
		return value;
	return layer->pq ? pow(fmin(pq_decode(value) / WHITE, 1), 1 / 2.2) :
			   pq_encode(WHITE * pow(value, 2.2));
}

static uint32_t fetch(const struct layer *layer, int x, int y)
{
	const uint8_t *row = layer->pixels + y * layer->pitch;
	const uint8_t *chroma = layer->pixels + layer->chroma_offset + y / 2 * layer->pitch + (x & ~1);

	if (layer->format == DRM_FORMAT_NV12)
		return row[x] << 16 | chroma[0] << 8 | chroma[1];
	return ((const uint32_t *)row)[x];
}

static uint32_t blend(const struct layer *layer, uint32_t pixel, uint32_t below)
{
	double alpha = layer->format == DRM_FORMAT_ARGB8888 ? (pixel >> 24) / 255.0 : 1, in[3];
	int bits = layer->format == DRM_FORMAT_XRGB2101010 ? 10 : 8, most = (1 << bits) - 1;
	uint32_t result = 0;

	for (int c = 0; c < 3; c++)
		in[c] = (double)(pixel >> bits * (2 - c) & most) / most;
	for (int c = 0; c < 3; c++) {
		const double *row = ycbcr_to_rgb[c];
		double value = layer->format != DRM_FORMAT_NV12 ? in[c] :
			       row[0] * in[0] + row[1] * in[1] + row[2] * in[2] + row[3];

		value = 1023 * convert(layer, value) + (1 - alpha) * (below >> 10 * (2 - c) & 1023);
		result = result << 10 | lround(fmin(value, 1023));
	}
	return result;
}

static void paint_layer(const struct layer *layer, uint32_t *pixels, int width, int height, int pitch)
{
	uint32_t last = 0, last_below = 0, result = blend(layer, 0, 0);

	for (int y = 0; y < layer->height && layer->y + y < height; y++) {
		uint32_t *row = pixels + (layer->y + y) * pitch / 4 + layer->x;

		for (int x = 0; x < layer->width && layer->x + x < width; x++) {
			uint32_t pixel = fetch(layer, x, y);

			if (pixel != last || row[x] != last_below)
				result = blend(layer, last = pixel, last_below = row[x]);
			row[x] = result;
		}
	}
}

void paint(struct layer **layers, int count, uint32_t *pixels, int width, int height, int pitch)
{
	for (int x = 0; x < width; x++)
		pixels[x] = fault("black") ? 0 : x < width / 3 ? 0x10060200 : 0x20040100;
	for (int y = 1; y < height; y++)
		memcpy(pixels + y * pitch / 4, pixels, 4 * width);
	for (int i = 0; i < count; i++)
		paint_layer(layers[i], pixels, width, height, pitch);
}
