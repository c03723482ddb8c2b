/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers from the standards. */
#ifndef COLORIMETRY_H
#define COLORIMETRY_H

#include <math.h>

/* The shares of red and blue in luma. */
#define BT601_KR	0.299
#define BT601_KB	0.114
#define BT2020_KR	0.2627
#define BT2020_KB	0.0593

/* Matrices between two sets of primaries, in linear light. */
#define BT709_TO_BT2020 {			\
	{ 0.627404, 0.329283, 0.043313 },	\
	{ 0.069097, 0.919540, 0.011362 },	\
	{ 0.016391, 0.088013, 0.895595 } }
#define BT2020_TO_BT709 {			\
	{ 1.660491, -0.587641, -0.072850 },	\
	{ -0.124550, 1.132900, -0.008349 },	\
	{ -0.018151, -0.100579, 1.118730 } }

static inline double dot(const double row[3], const double rgb[3])
{
	return row[0] * rgb[0] + row[1] * rgb[1] + row[2] * rgb[2];
}

static inline double srgb_decode(double signal)
{
	return signal <= 0.04045 ? signal / 12.92 : pow((signal + 0.055) / 1.055, 2.4);
}

static inline double srgb_encode(double light)
{
	return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

/* SMPTE ST 2084, between a signal in [0, 1] and cd/m2. */
#define PQ_M1		(2610.0 / 16384)
#define PQ_M2		(2523.0 / 32)
#define PQ_C1		(3424.0 / 4096)
#define PQ_C2		(2413.0 / 128)
#define PQ_C3		(2392.0 / 128)

static inline double pq_decode(double signal)
{
	double p = pow(signal, 1 / PQ_M2);

	return 10000 * pow(fmax(p - PQ_C1, 0) / (PQ_C2 - PQ_C3 * p), 1 / PQ_M1);
}

static inline double pq_encode(double nits)
{
	double p = pow(nits / 10000, PQ_M1);

	return pow((PQ_C1 + PQ_C2 * p) / (1 + PQ_C3 * p), PQ_M2);
}

#endif
