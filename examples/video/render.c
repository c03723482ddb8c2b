// SPDX-License-Identifier: GPL-2.0
/* A real player would do this in a shader. */
#include <drm_fourcc.h>

#include "../colorimetry.h"
#include "../pipeline.h"
#include "render.h"

/* Converts a pixel of the subtitles to PQ, and returns its alpha. */
static double read_subtitle(uint32_t pixel, double pq[3])
{
	static const double to_bt2020[3][3] = BT709_TO_BT2020;
	double light[3];

	for (int c = 0; c < 3; c++)
		light[c] = SDR_WHITE * srgb_decode((pixel >> (16 - 8 * c) & 0xff) / 255.0);
	for (int c = 0; c < 3; c++)
		pq[c] = pq_encode(dot(to_bt2020[c], light));
	return (pixel >> 24) / 255.0;
}

static void read_video(const struct clip *clip, int x, int y, double pq[3])
{
	const uint16_t *chroma = &clip->video[HEIGHT + y / 2][x & ~1];
	double luma = ((clip->video[y][x] >> 6) - 64) / 876.0;

	pq[0] = luma + 2 * (1 - BT2020_KR) * ((chroma[1] >> 6) - 512) / 896;
	pq[2] = luma + 2 * (1 - BT2020_KB) * ((chroma[0] >> 6) - 512) / 896;
	pq[1] = (luma - BT2020_KR * pq[0] - BT2020_KB * pq[2]) / (1 - BT2020_KR - BT2020_KB);
	for (int c = 0; c < 3; c++)
		pq[c] = fmin(fmax(pq[c], 0), 1);
}

/* The simplest tone mapping: what sRGB cannot show is clipped when it is packed. */
static void to_srgb(double rgb[3])
{
	static const double to_bt709[3][3] = BT2020_TO_BT709;
	double light[3];

	for (int c = 0; c < 3; c++)
		light[c] = pq_decode(rgb[c]) / SDR_WHITE;
	for (int c = 0; c < 3; c++)
		rgb[c] = srgb_encode(dot(to_bt709[c], light));
}

struct buffer render_subtitles(struct kms *kms, const struct clip *clip)
{
	struct buffer buffer = kms_create_buffer(kms, DRM_FORMAT_ABGR16161616F, WIDTH, HEIGHT, NULL);

	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		_Float16 *rgba = (_Float16 *)(buffer.pixels + i / WIDTH * buffer.pitch) + i % WIDTH * 4;
		uint32_t pixel = clip->subtitles[i / WIDTH][i % WIDTH];
		double pq[3], alpha;

		if (!(pixel >> 24))
			continue;
		/* The curves come first, and the multiplication by alpha last. */
		alpha = read_subtitle(pixel, pq);
		for (int c = 0; c < 3; c++)
			rgba[c] = alpha * pq[c];
		rgba[3] = alpha;
	}
	return buffer;
}

struct buffer render_frame(struct kms *kms, const struct clip *clip, bool hdr)
{
	struct buffer buffer = kms_create_buffer(kms, hdr ? DRM_FORMAT_XRGB2101010 :
						 DRM_FORMAT_XRGB8888, WIDTH, HEIGHT, NULL);

	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		uint32_t pixel = clip->subtitles[i / WIDTH][i % WIDTH];
		double rgb[3], text[3] = {}, alpha = pixel >> 24 ? read_subtitle(pixel, text) : 0;

		read_video(clip, i % WIDTH, i / WIDTH, rgb);
		for (int c = 0; c < 3; c++)
			rgb[c] += alpha * (text[c] - rgb[c]);
		if (!hdr)
			to_srgb(rgb);
		*buffer_pixel(&buffer, i % WIDTH, i / WIDTH) = to_pixel(rgb, hdr ? 10 : 8);
	}
	return buffer;
}
