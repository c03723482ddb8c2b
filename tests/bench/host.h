/* SPDX-License-Identifier: GPL-2.0 */
/* The benchmark of src/pixel/ on the host. */
#ifndef TESTS_BENCH_HOST_H
#define TESTS_BENCH_HOST_H

#include "pixel/pixel.h"

enum scene_kind {
	SCENE_DESKTOP,
	SCENE_BLEND,
	SCENE_VIDEO,		/* without the gamma LUT */
	SCENE_VIDEO_GAMMA,
	SCENE_MANAGED,
	SCENE_HDR,
	SCENE_HDR_DIMMED,	/* with a multiplier that keeps the PQ curves from cancelling */
	SCENE_ROTATED,		/* the desktop, from a buffer that is turned by 90 degrees */
	SCENE_SCALED,		/* the desktop, from a buffer of two thirds its size */
	SCENE_FILM,
	SCENE_FILM_4K,		/* the film, from a buffer of twice its width and height */
	SCENE_GAME,
	SCENE_UPSCALE,
	SCENE_AMD,
	SCENE_FILM_FIXED,	/* the film, with a Fixed Matrix for its first matrix */
	SCENE_FILM_LUT,		/* the film, with an even LUT for its last curve */
	SCENE_FILM_SEGMENTED,	/* and with the logarithmic one */
	SCENE_VIDEO_SEGMENTED,	/* the video, with the logarithmic LUT for its gamma LUT */
	SCENE_CRTC_LEGACY,	/* the video, through DEGAMMA_LUT, CTM and GAMMA_LUT */
	SCENE_CRTC_PIPELINE,	/* and through the same as the operations of a pipeline */
	SCENE_SHARPENED,	/* the desktop, sharpened by the CRTC */
	SCENE_UPSCALE_SHARPENED, /* the upscale, sharpened by the CRTC */
	SCENE_ENHANCED,		/* the upscale, sharpened by its plane */
	SCENE_KINDS
};

/* A scene of noise and a buffer to compose it into. Its memory lasts as long as the program. */
struct bench_scene {
	enum scene_kind kind;
	struct vckms_scene scene;
	struct vckms_layer layers[3];
	struct vckms_image target;
};

extern const char *const scene_names[SCENE_KINDS];

/* Ends the program if there is no memory. */
void *allocate(size_t size);
struct bench_scene *scene_create(enum scene_kind kind, u32 width, u32 height);

/* Prints the time of each loop on each path. */
void report_loops(unsigned int rounds);

/* Each makes the frame of the scene that it is named for, in the same buffer. */
void peer_memcpy(const struct bench_scene *desktop);
void peer_pixman(const struct bench_scene *blend);
void peer_libyuv(const struct bench_scene *video);
void peer_lcms2(const struct bench_scene *managed);
/* These make film, game or upscale from the same samples, but in planar buffers of their own. */
void peer_zimg(const struct bench_scene *bench);
void peer_zimg_avx2(const struct bench_scene *bench);

#endif
