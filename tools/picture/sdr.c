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
#include <string.h>

#include <uapi/vckms.h>

#include "picture.h"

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

/**
 * struct decoder - the conversion of one frame
 * @frame: the frame
 * @gamut: its primaries
 * @pq: its curve is PQ
 * @hlg: its curve is HLG
 * @peak: the brightest channel of all its pixels, or 1 if that is more
 * @light: the light that each code stands for
 * @encode: the code of sRGB for each step of light
 * @row: the row that was converted last
 */
struct decoder {
	struct frame *frame;
	const struct gamut *gamut;
	bool pq, hlg;
	float peak;
	float light[UINT16_MAX + 1];
	uint8_t encode[ENCODE_STEPS + 1];
	uint8_t row[3 * VCKMS_MAX_SIZE];
};

static double decode(const struct decoder *decoder, double x)
{
	if (decoder->pq)
		return pq_to_nits(x) / REFERENCE_WHITE;
	if (decoder->hlg)
		return hlg_to_scene(x);
	if (!strcmp(decoder->gamut->prefix, "opRGB"))
		return pow(x, 563.0 / 256);
	return srgb_to_linear(x);
}

/* fmaxf() is a call into the library, for the sake of NaNs. */
static float larger(float a, float b)
{
	return a > b ? a : b;
}

/* Returns the brightest channel. */
static inline float pixel_light(const struct decoder *decoder, const uint8_t *codes, size_t x,
				float light[3])
{
	float in[3], gain = 1;

	for (int c = 0; c < 3; c++)
		in[c] = decoder->light[row_code(codes, x, c)];
	if (decoder->hlg)
		gain = hlg_gain(in[0], in[1], in[2]) / (float)REFERENCE_WHITE;

	for (int c = 0; c < 3; c++) {
		const float *row = decoder->gamut->to_bt709[c];

		light[c] = larger(gain * (row[0] * in[0] + row[1] * in[1] + row[2] * in[2]), 0);
	}
	return larger(light[0], larger(light[1], light[2]));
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

/* Much of a desktop is flat. */
static bool repeats(const uint8_t *codes, size_t x)
{
	codes += BYTES_PER_PIXEL * x;
	return x && !memcmp(codes, codes - BYTES_PER_PIXEL, BYTES_PER_PIXEL);
}

static void convert_pixel(struct decoder *decoder, const uint8_t *codes, size_t x)
{
	float light[3], brightest = pixel_light(decoder, codes, x, light);
	/* One factor for all three channels keeps the hue. */
	float factor = brightest > KNEE ? compress(brightest, decoder->peak) / brightest : 1;

	for (int c = 0; c < 3; c++) {
		int step = factor * light[c] * ENCODE_STEPS + 0.5f;

		decoder->row[3 * x + c] = decoder->encode[step < ENCODE_STEPS ? step : ENCODE_STEPS];
	}
}

static const uint8_t *converted_row(void *source, unsigned int y)
{
	struct decoder *decoder = source;
	const uint8_t *codes = frame_row(decoder->frame, y);

	for (size_t x = 0; x < decoder->frame->width; x++) {
		if (repeats(codes, x))
			memcpy(&decoder->row[3 * x], &decoder->row[3 * x - 3], 3);
		else
			convert_pixel(decoder, codes, x);
	}
	return decoder->row;
}

/* This is to_8_bits() in a form that compilers make vector code of. */
static const uint8_t *rounded_row(void *source, unsigned int y)
{
	struct decoder *decoder = source;
	const uint8_t *codes = frame_row(decoder->frame, y);

	for (size_t i = 0, count = 3 * decoder->frame->width; i < count; i++) {
		int16_t high = codes[2 * i], excess = codes[2 * i + 1] - high;

		decoder->row[i] = high + (excess > 128) - (excess < -128);
	}
	return decoder->row;
}

static void prepare_conversion(struct decoder *decoder)
{
	struct frame *frame = decoder->frame;
	float peak = 1, light[3];

	for (int code = 0; code <= UINT16_MAX; code++)
		decoder->light[code] = decode(decoder, code / (double)UINT16_MAX);
	for (int i = 0; i <= ENCODE_STEPS; i++) {
		double x = (double)i / ENCODE_STEPS;

		decoder->encode[i] =
			lround(255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055));
	}
	for (unsigned int y = 0; y < frame->height; y++) {
		const uint8_t *codes = frame_row(frame, y);

		for (size_t x = 0; x < frame->width; x++)
			if (!repeats(codes, x))
				peak = larger(peak, pixel_light(decoder, codes, x, light));
	}
	decoder->peak = peak;
}

struct picture sdr_picture(struct frame *frame)
{
	const struct signal *signal = &frame->signal;
	static struct decoder decoder;
	bool plain;

	decoder.frame = frame;
	decoder.pq = !strcmp(signal->eotf, "pq");
	decoder.hlg = !strcmp(signal->eotf, "hlg");
	decoder.gamut = gamuts;
	while (strncmp(signal->colorspace, decoder.gamut->prefix, strlen(decoder.gamut->prefix)))
		decoder.gamut++;

	plain = !decoder.pq && !decoder.hlg && !*decoder.gamut->prefix;
	if (!plain)
		prepare_conversion(&decoder);
	return (struct picture) {
		.width = frame->width, .height = frame->height, .bits = 8,
		.row = plain ? rounded_row : converted_row, .source = &decoder,
	};
}
