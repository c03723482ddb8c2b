// SPDX-License-Identifier: GPL-2.0
/*
 * Colour operations from words, which spaces separate:
 *
 *	srgb, pq_inv, ...	a curve from curves[]
 *	to709, ycc2020, ...	a matrix from matrices[]
 *	times:N/D		a multiplier
 *	mix:N/D			a random matrix without negative factors; rows sum to about N/D
 *	skew:N/D		one with negative factors and offsets
 *	levels:N/D		a diagonal one with offsets
 *	smooth:SIZE		a 1D LUT with one random tone curve for all channels
 *	tinted:SIZE		one with a curve for each channel
 *	noise:SIZE		one of noise, which magnifies its input's lowest bits
 *	cube:SIZE		a smooth 3D LUT
 *	noisecube:SIZE		one of noise
 *	fixed:TYPE		a Fixed Matrix
 *	intel:N/D, log:N/D	a segmented LUT of noise up to N/D
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frozen.h"
#include "harness.h"

#define ONE	(1LL << 32)
#define MILLION	1000000

static const char *const curves[] = {
	[FROZEN_SRGB] = "srgb", [FROZEN_SRGB_INV] = "srgb_inv",
	[FROZEN_PQ] = "pq", [FROZEN_PQ_INV] = "pq_inv",
	[FROZEN_BT2020_INV_OETF] = "oetf_inv", [FROZEN_BT2020_OETF] = "oetf",
	[FROZEN_GAMMA22] = "g22", [FROZEN_GAMMA22_INV] = "g22_inv",
	[FROZEN_GAMMA24] = "g24", [FROZEN_GAMMA24_INV] = "g24_inv",
	[FROZEN_GAMMA26] = "g26", [FROZEN_GAMMA26_INV] = "g26_inv",
};

/* In millionths. */
static const struct {
	const char *name;
	int32_t m[12];
} matrices[] = {
	{ "identity", { MILLION, 0, 0, 0, 0, MILLION, 0, 0, 0, 0, MILLION, 0 } },
	{ "swap", { 0, MILLION, 0, 0, 0, 0, MILLION, 0, MILLION, 0, 0, 0 } },
	{ "invert", { -MILLION, 0, 0, MILLION, 0, -MILLION, 0, MILLION, 0, 0, -MILLION, MILLION } },
	{ "night", { MILLION, 0, 0, 0, 0, 828000, 0, 0, 0, 0, 612000, 0 } },
	{ "faint", { 900000, 10, 0, 0, 0, 900000, 10, 0, 10, 0, 900000, 0 } },
	{ "lift", { MILLION, 0, 0, 62500, 0, MILLION, 0, -31250, 0, 0, MILLION, 10 } },
	{ "fall", { -5000000, 0, 0, MILLION, 0, -900000, 0, MILLION, 0, 0, 500000, 0 } },
	{ "glare", { 60000000, 40000000, 40000000, 0, 40000000, 50000000, 40000000, 0,
		     9000000, 9000000, 50000000, 0 } },
	/* Blue keeps this from folding into a large matrix, whose overflow red and green show. */
	{ "lopsided", { 3, 0, 0, 500000, 0, -3, 0, 500000, 0, 0, 3000000, 0 } },
	/* Between the primaries of BT.709 and BT.2020. */
	{ "to2020", { 627404, 329283, 43313, 0, 69097, 919540, 11362, 0,
		      16391, 88013, 895595, 0 } },
	{ "to709", { 1660491, -587641, -72850, 0, -124550, 1132900, -8349, 0,
		     -18151, -100579, 1118730, 0 } },
	/* Into a short range around the end of a curve's linear part, before and after it. */
	{ "srgb_knee", { 4, 0, 0, 3129, 0, 20, 0, 3120, 0, 0, 400, 2900 } },
	{ "srgb_code_knee", { 40, 0, 0, 40430, 0, 200, 0, 40350, 0, 0, 4000, 38000 } },
	{ "oetf_knee", { 4, 0, 0, 18052, 0, 20, 0, 18044, 0, 0, 400, 17800 } },
	{ "oetf_code_knee", { 40, 0, 0, 81223, 0, 200, 0, 81143, 0, 0, 4000, 79000 } },
	/* From limited-range YCbCr of 8 and of 10 bits. */
	{ "ycc709", { 1164384, 0, 1792741, -972945, 1164384, -213249, -532909, 301483,
		      1164384, 2112402, 0, -1133402 } },
	{ "ycc2020", { 1167808, 0, 1683611, -915688, 1167808, -187877, -652337, 347458,
		       1167808, 2148072, 0, -1148145 } },
};

static uint64_t sign_magnitude(int64_t value)
{
	return value < 0 ? 1ULL << 63 | -value : value;
}

static void allocate(struct frozen_op *op, enum frozen_op_type type, uint64_t value, size_t size)
{
	*op = (struct frozen_op){ type, value, calloc(1, size), size };
	check(op->data, "out of memory");
}

/* A CRTC's matrix has no offsets. */
static void set_matrix(struct frozen_op *op, const int64_t *m, bool crtc)
{
	uint64_t *out;

	allocate(op, crtc ? FROZEN_CTM : FROZEN_MATRIX, 0, (crtc ? 9 : 12) * sizeof(*out));
	out = op->data;
	for (int i = 0; i < 12; i++)
		if (!crtc || i % 4 != 3)
			*out++ = sign_magnitude(m[i]);
}

/* In S31.32, between two percentages. */
static int64_t percent(int32_t low, int32_t high)
{
	return frozen_between(low * (1 << 24), high * (1 << 24)) * 256LL / 100;
}

/* The ranges, in percent, are those of the diagonal, of the other factors and of the offsets. */
static void random_matrix(struct frozen_op *op, const int32_t (*ranges)[2], int numerator,
			  int denominator, bool crtc)
{
	int64_t m[12];

	for (int i = 0; i < 12; i++) {
		const int32_t *range = ranges[i % 4 == 3 ? 2 : i % 5 != 0];

		m[i] = percent(range[0], range[1]) * numerator / denominator;
	}
	set_matrix(op, m, crtc);
}

/* Takes [0, 2^24] to all of 32 bits. It is a mean of a parabola and a hyperbola. */
static uint32_t tone(uint64_t x, uint32_t shape)
{
	const uint64_t one = 1 << 24, knee = one / 16 + (shape & 0xffffff), weight = shape >> 24;
	const uint64_t y = weight * (x * x / one) + (256 - weight) * (x * (one + knee) / (x + knee));

	return y > UINT32_MAX ? UINT32_MAX : y;
}

static void make_lut(struct frozen_op *op, const char *word, uint32_t size, bool crtc)
{
	const bool noise = !strcmp(word, "noise"), tinted = !strcmp(word, "tinted");
	uint32_t shape = 0;

	allocate(op, crtc ? FROZEN_CRTC_LUT : FROZEN_LUT, size, size * 4 * (crtc ? 2 : 4));
	for (int c = 0; c < 3; c++) {
		if (!c || tinted)
			shape = frozen_random();
		for (uint64_t i = 0; i < size; i++) {
			uint32_t y = noise ? frozen_random() : tone((i << 24) / (size - 1), shape);

			if (crtc)
				((uint16_t *)op->data)[4 * i + c] = y >> 16;
			else
				((uint32_t *)op->data)[4 * i + c] = y;
		}
	}
}

static void make_cube(struct frozen_op *op, uint32_t size, bool noise)
{
	const uint32_t nodes = size * size * size, shape = frozen_random();
	uint32_t *out;

	allocate(op, FROZEN_LUT3D, size, nodes * 4 * sizeof(*out));
	out = op->data;
	for (uint32_t i = 0; i < nodes; i++) {
		const uint64_t at[3] = { i % size, i / size % size, i / size / size };

		for (int c = 0; c < 3; c++) {
			uint64_t x = 13 * at[c] + 2 * at[(c + 1) % 3] + at[(c + 2) % 3];

			x = (x << 20) / (size - 1);
			out[4 * i + c] = noise ? frozen_random() : tone(x, shape);
		}
	}
}

static void make_segmented(struct frozen_op *op, bool intel, uint64_t most)
{
	const uint32_t entries = intel ? 42 : 257;

	allocate(op, intel ? FROZEN_INTEL_LUT : FROZEN_LOG_LUT, entries, entries * 4 * sizeof(uint32_t));
	for (uint32_t i = 0; i < 4 * entries; i++)
		((uint32_t *)op->data)[i] = frozen_random() % most;
}

static bool make_named(struct frozen_op *op, const char *word, bool crtc)
{
	int64_t m[12];

	for (unsigned int i = 0; i < ARRAY_SIZE(curves); i++) {
		if (curves[i] && !strcmp(word, curves[i])) {
			*op = (struct frozen_op){ .type = i };
			return true;
		}
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(matrices); i++) {
		if (!strcmp(word, matrices[i].name)) {
			for (int k = 0; k < 12; k++)
				m[k] = matrices[i].m[k] * ONE / MILLION;
			set_matrix(op, m, crtc);
			return true;
		}
	}
	return false;
}

static void make_op(struct frozen_op *op, const char *text, bool crtc)
{
	static const int32_t mix[3][2] = { { 60, 80 }, { 2, 20 } };
	static const int32_t skew[3][2] = { { 80, 120 }, { -25, 10 }, { -4, 12 } };
	static const int32_t levels[3][2] = { { 70, 110 }, { 0, 0 }, { -4, 12 } };
	int n = 1, d = 1;
	char word[16];

	check(sscanf(text, "%15[^: ]:%d/%d", word, &n, &d) >= 1, "no word in '%s'", text);
	if (!strcmp(word, "times"))
		*op = (struct frozen_op){ .type = FROZEN_MULTIPLIER,
					  .value = sign_magnitude(n * ONE / d) };
	else if (!strcmp(word, "mix"))
		random_matrix(op, mix, n, d, crtc);
	else if (!strcmp(word, "skew"))
		random_matrix(op, skew, n, d, crtc);
	else if (!strcmp(word, "levels"))
		random_matrix(op, levels, n, d, crtc);
	else if (!strcmp(word, "smooth") || !strcmp(word, "tinted") || !strcmp(word, "noise"))
		make_lut(op, word, n, crtc);
	else if (!strcmp(word, "cube") || !strcmp(word, "noisecube"))
		make_cube(op, n, !strcmp(word, "noisecube"));
	else if (!strcmp(word, "fixed"))
		*op = (struct frozen_op){ .type = FROZEN_FIXED_MATRIX, .value = n };
	else if (!strcmp(word, "intel") || !strcmp(word, "log"))
		make_segmented(op, !strcmp(word, "intel"), ((uint64_t)n << 24) / d);
	else
		check(make_named(op, word, crtc), "no operation is named %s", word);
}

void frozen_parse_ops(struct frozen_ops *ops, const char *text, bool crtc)
{
	while (*text) {
		check(ops->count < FROZEN_MAX_OPS, "too many operations at '%s'", text);
		make_op(&ops->op[ops->count++], text, crtc);
		text += strcspn(text, " ");
		text += strspn(text, " ");
	}
}
