/* SPDX-License-Identifier: GPL-2.0 */
/* The clip, and what the CPU does with it where the display hardware cannot. */
#ifndef RENDER_H
#define RENDER_H

#include "../kms.h"

#define WIDTH	480
#define HEIGHT	270
/* In cd/m2, the white of SDR among HDR, after ITU-R BT.2408. */
#define SDR_WHITE 203.0

struct clip {
	/* P010 in BT.2020, PQ and limited range: the rows of luma, then half as many of chroma. */
	uint16_t video[HEIGHT * 3 / 2][WIDTH];
	/* ARGB8888 in sRGB, with straight alpha. */
	uint32_t subtitles[HEIGHT][WIDTH];
};

/* Returns the subtitles in BT.2020 and PQ, as pre-multiplied ABGR16161616F. */
struct buffer render_subtitles(struct kms *kms, const struct clip *clip);
/* Returns the whole picture: for @hdr in PQ and XRGB2101010, or else in sRGB and XRGB8888. */
struct buffer render_frame(struct kms *kms, const struct clip *clip, bool hdr);

#endif
