// SPDX-License-Identifier: GPL-2.0
/* These are the curves of SMPTE ST 2084 (PQ), ITU-R BT.2100 (HLG) and IEC 61966-2-1 (sRGB). */
#include <math.h>

#include "picture.h"

#define PQ_M1	(2610.0 / 16384)
#define PQ_M2	(2523.0 / 32)
#define PQ_C1	(3424.0 / 4096)
#define PQ_C2	(2413.0 / 128)
#define PQ_C3	(2392.0 / 128)
/* HLG codes the light of the scene. It is shown as on BT.2100's display of this many cd/m2. */
#define HLG_PEAK 1000

double pq_to_nits(double signal)
{
	double root = pow(signal, 1 / PQ_M2);

	return PQ_PEAK * pow(fmax(root - PQ_C1, 0) / (PQ_C2 - PQ_C3 * root), 1 / PQ_M1);
}

double nits_to_pq(double nits)
{
	double power = pow(nits / PQ_PEAK, PQ_M1);

	return pow((PQ_C1 + PQ_C2 * power) / (1 + PQ_C3 * power), PQ_M2);
}

double hlg_to_scene(double signal)
{
	return signal <= 0.5 ? signal * signal / 3 :
			       (exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

float hlg_gain(float red, float green, float blue)
{
	return HLG_PEAK * powf(0.2627f * red + 0.6780f * green + 0.0593f * blue, 0.2f);
}

double srgb_to_linear(double signal)
{
	return signal <= 0.04045 ? signal / 12.92 : pow((signal + 0.055) / 1.055, 2.4);
}
