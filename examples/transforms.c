// SPDX-License-Identifier: GPL-2.0
/* What each of the three pictures needs, to be blended and shown on an SDR monitor. */
#include "colorimetry.h"
#include "scene.h"
#include "transforms.h"

/*
 * With a pipeline selected, COLOR_ENCODING and COLOR_RANGE do nothing: Y, Cb and
 * Cr arrive as code / (2^bits - 1). These matrices convert them where there is no
 * Fixed Matrix. A row gives Y + cb * Cb + cr * Cr of limited-range codes, with
 * their offsets in the fourth column.
 */
#define SCALE(bits, range) (((1 << (bits)) - 1.0) / ((range) << ((bits) - 8)))
#define YCBCR_ROW(bits, cb, cr) {						\
	SCALE(bits, 219), (cb) * SCALE(bits, 224), (cr) * SCALE(bits, 224),	\
	-16.0 / 219 - ((cb) + (cr)) * 128.0 / 224 }
#define CHROMA(k) (2 * (1 - (k)))
#define YCBCR_TO_RGB(bits, kr, kb) {						\
	YCBCR_ROW(bits, 0, CHROMA(kr)),						\
	YCBCR_ROW(bits, -(kb) * CHROMA(kb) / (1 - (kr) - (kb)),			\
		  -(kr) * CHROMA(kr) / (1 - (kr) - (kb))),			\
	YCBCR_ROW(bits, CHROMA(kb), 0) }

/* The light, in cd/m2, that is mapped to about half of the monitor's white. */
#define TONE_MIDDLE	150.0
/* 1 keeps every hue, so that the sun stays orange; 0 bleaches highlights to white. */
#define TONE_KEEP_HUE	0.3

/* Reinhard's curve, from cd/m2 to [0, 1]. */
static double compress(double nits)
{
	return nits / (nits + TONE_MIDDLE) * (1 + TONE_MIDDLE / VIDEO_PEAK);
}

static double expand(double light)
{
	return TONE_MIDDLE * light / (1 + TONE_MIDDLE / VIDEO_PEAK - light);
}

/*
 * A 3D LUT has few points, 17 a side, so a shaper spreads them evenly over what
 * the eye will see. Its own input is PQ: were it linear light, all that is below
 * 1 cd/m2 would fall between its first two entries.
 */
static double shaper(double pq)
{
	return pow(compress(pq_decode(pq)), 1 / 2.2);
}

/* Both sides are gamma-encoded, where interpolating between the points does least harm. */
static void tone_map(double rgb[3])
{
	double top = pow(fmax(rgb[0], fmax(rgb[1], rgb[2])), 2.2);
	double gain = top > 0 ? top / expand(top) : 0;

	for (int c = 0; c < 3; c++) {
		double alone = pow(rgb[c], 2.2), together = expand(alone) * gain;
		/* Whatever its hue, light near the peak has to end as white. */
		double keep = TONE_KEEP_HUE * (1 - pow(top, 16));

		rgb[c] = pow(keep * together + (1 - keep) * alone, 1 / 2.2);
	}
}

const struct step video_steps[] = {
	{ "BT.2020 YCbCr to RGB", DRM_COLOROP_CTM_3X4,
	  .matrix = YCBCR_TO_RGB(10, BT2020_KR, BT2020_KB), .fixed = "YCbCr 2020 NC Limited to RGB" },
	{ "PQ to linear light", DRM_COLOROP_1D_CURVE, .curve = "PQ 125 EOTF" },
	{ "BT.2020 to BT.709 primaries", DRM_COLOROP_CTM_3X4,
	  .matrix = BT2020_TO_BT709 },
	{ "linear light to PQ", DRM_COLOROP_1D_CURVE, .curve = "PQ 125 Inverse EOTF" },
	{ "shaper", DRM_COLOROP_1D_LUT, .lut1d = shaper },
	{ "tone mapping", DRM_COLOROP_3D_LUT, .lut3d = tone_map },
	{ "gamma 2.2 to linear light", DRM_COLOROP_1D_CURVE, .curve = "Gamma 2.2" },
	{}
};

/* BT.601, BT.709 and BT.2020 share one OETF. */
const struct step subtitle_steps[] = {
	{ "BT.709 to linear light", DRM_COLOROP_1D_CURVE, .curve = "BT.2020 Inverse OETF" },
	{ "dim to 90%", DRM_COLOROP_MULTIPLIER, .multiplier = 0.9 },
	{}
};

const struct step control_steps[] = {
	{ "BT.601 YCbCr to RGB", DRM_COLOROP_CTM_3X4,
	  .matrix = YCBCR_TO_RGB(8, BT601_KR, BT601_KB), .fixed = "YCbCr 601 Limited to RGB" },
	{ "BT.601 to linear light", DRM_COLOROP_1D_CURVE, .curve = "BT.2020 Inverse OETF" },
	{ "dim to 95%", DRM_COLOROP_MULTIPLIER, .multiplier = 0.95 },
	{ "BT.601 to BT.709 primaries", DRM_COLOROP_CTM_3X4,
	  .matrix = { { 0.939542, 0.050181, 0.010277 },
		      { 0.017772, 0.965793, 0.016435 },
		      { -0.001622, -0.004370, 1.005992 } } },
	{}
};

/*
 * GAMMA_LUT's entries are evenly spaced in linear light, so black gets few. The
 * sRGB curve is straight there, and interpolates exactly. A pure power of 2.2
 * would put the six darkest codes of 8 bits between the first two of 4096 entries.
 */
double encode_output(double light, int channel)
{
	return srgb_encode(light);
}
