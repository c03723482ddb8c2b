/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of the demo's three pictures: draw-scene makes them, hdr-demo shows them. */
#ifndef SCENE_H
#define SCENE_H

#define SCENE_WIDTH		960
#define SCENE_HEIGHT		540

/* The video fills the screen: P010, BT.2020, PQ, limited range. */
#define VIDEO_PEAK		4000.0	/* cd/m2 */

/* ARGB8888, BT.709, not premultiplied. */
#define SUBTITLES_WIDTH		600
#define SUBTITLES_HEIGHT	40
#define SUBTITLES_X		((SCENE_WIDTH - SUBTITLES_WIDTH) / 2)
#define SUBTITLES_Y		436

/* NV12, BT.601 for 525 lines, limited range. */
#define CONTROLS_WIDTH		SCENE_WIDTH
#define CONTROLS_HEIGHT		48
#define CONTROLS_Y		(SCENE_HEIGHT - CONTROLS_HEIGHT)

#endif
