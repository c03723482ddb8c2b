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
