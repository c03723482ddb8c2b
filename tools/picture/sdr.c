// SPDX-License-Identifier: GPL-2.0
/*
 * This file converts a frame to sRGB, for viewers that ignore a PNG's colour tags.
 *
 * The signal is decoded to light, with HDR's reference white (203 cd/m2, from ITU-R
 * BT.2408) at 1, and taken to BT.709's primaries. If the frame holds nothing brighter than
 * that white, it is done, and an SDR desktop comes out as it went in. Otherwise the light
 * above KNEE is compressed, so that the brightest pixel just fits.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define REFERENCE_WHITE	203.0
#define KNEE		0.7f
/* The table of the sRGB curve has this many steps: five to a code where it is steepest. */
#define ENCODE_STEPS	16384

/* Each matrix takes linear light with the primaries of a Colorspace to BT.709's. */
static const struct gamut {
	const char *prefix;
	float to_bt709[3][3];
} gamuts[] = {
	{ "BT2020", { { 1.660491f, -0.587641f, -0.072850f },
		      { -0.124550f, 1.132900f, -0.008349f },
		      { -0.018151f, -0.100579f, 1.118730f } } },
	{ "DCI-P3_RGB_D65", { { 1.224940f, -0.224940f, 0 },
			      { -0.042057f, 1.042057f, 0 },
			      { -0.019638f, -0.078636f, 1.098274f } } },
	{ "DCI-P3_RGB_Theater", { { 1.157516f, -0.154962f, -0.002554f },
				  { -0.041500f, 1.045568f, -0.004068f },
				  { -0.018050f, -0.078578f, 1.096628f } } },
	{ "opRGB", { { 1.398356f, -0.398356f, 0 }, { 0, 1, 0 }, { 0, -0.042929f, 1.042929f } } },
	{ "", { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } },
};

struct decoder {
	const struct gamut *gamut;
	bool pq, hlg;
	float light[UINT16_MAX + 1];
};

double pq_to_nits(double signal)
{
	double root = pow(signal, 4096.0 / (2523 * 128));

	return 10000 * pow(fmax(root - 3424.0 / 4096, 0) / ((2413 - 2392 * root) / 128),
			   16384.0 / 2610);
}

static double decode(const struct decoder *decoder, double x)
{
	if (decoder->pq)
		return pq_to_nits(x) / REFERENCE_WHITE;
	if (decoder->hlg)
		return x <= 0.5 ? x * x / 3 : (exp((x - 0.55991073) / 0.17883277) + 0.28466892) / 12;
	if (!strcmp(decoder->gamut->prefix, "opRGB"))
		return pow(x, 563.0 / 256);
	return x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
}

/* Returns the brightest channel. */
static float pixel_light(const struct decoder *decoder, const struct frame *frame, size_t pixel,
			 float light[3])
{
	float in[3], gain = 1;

	for (int c = 0; c < 3; c++)
		in[c] = decoder->light[frame_code(frame, pixel, c)];
	/* HLG codes the light of the scene. BT.2100 shows it so on a display of 1000 cd/m2. */
	if (decoder->hlg)
		gain = 1000 / REFERENCE_WHITE *
		       powf(0.2627f * in[0] + 0.6780f * in[1] + 0.0593f * in[2], 0.2f);

	for (int c = 0; c < 3; c++) {
		const float *row = decoder->gamut->to_bt709[c];

		light[c] = fmaxf(gain * (row[0] * in[0] + row[1] * in[1] + row[2] * in[2]), 0);
	}
	return fmaxf(light[0], fmaxf(light[1], light[2]));
}

/*
 * Applies Reinhard's curve above the knee. It takes @peak to 1, and is a straight line if
 * @peak is 1.
 */
static float compress(float light, float peak)
{
	float x = (light - KNEE) / (1 - KNEE), top = (peak - KNEE) / (1 - KNEE);

	return KNEE + (1 - KNEE) * x * (1 + x / (top * top)) / (1 + x);
}

static void convert(const struct decoder *decoder, const struct frame *frame, uint8_t *rgb)
{
	const size_t count = (size_t)frame->width * frame->height;
	static uint8_t encode[ENCODE_STEPS + 1];
	float peak = 1, light[3];

	for (int i = 0; i <= ENCODE_STEPS; i++) {
		double x = (double)i / ENCODE_STEPS;

		encode[i] = lround(255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055));
	}
	for (size_t i = 0; i < count; i++)
		peak = fmaxf(peak, pixel_light(decoder, frame, i, light));

	for (size_t i = 0; i < count; i++) {
		float brightest = pixel_light(decoder, frame, i, light);
		/* One factor for all three channels keeps the hue. */
		float factor = brightest > KNEE ? compress(brightest, peak) / brightest : 1;

		for (int c = 0; c < 3; c++)
			*rgb++ = encode[(int)(fminf(factor * light[c], 1) * ENCODE_STEPS + 0.5f)];
	}
}

uint8_t *convert_to_sdr(const struct frame *frame)
{
	const size_t count = (size_t)frame->width * frame->height;
	const struct signal *signal = &frame->signal;
	uint8_t *rgb = malloc(3 * count);
	static struct decoder decoder;

	if (!rgb)
		return NULL;

	decoder.pq = !strcmp(signal->eotf, "pq");
	decoder.hlg = !strcmp(signal->eotf, "hlg");
	decoder.gamut = gamuts;
	while (strncmp(signal->colorspace, decoder.gamut->prefix, strlen(decoder.gamut->prefix)))
		decoder.gamut++;

	if (!decoder.pq && !decoder.hlg && !*decoder.gamut->prefix) {
		for (size_t i = 0; i < 3 * count; i++)
			rgb[i] = to_8_bits(frame_code(frame, i / 3, i % 3));
		return rgb;
	}

	for (int code = 0; code <= UINT16_MAX; code++)
		decoder.light[code] = decode(&decoder, code / (double)UINT16_MAX);
	convert(&decoder, frame, rgb);
	return rgb;
}
