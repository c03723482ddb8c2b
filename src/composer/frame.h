/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_FRAME_H
#define VCKMS_FRAME_H

#include <linux/kref.h>
#include <linux/workqueue.h>

#include "pixel/pixel.h"

struct drm_framebuffer;
struct vckms_pool;
struct vckms_shared_program;

/* These facts of a signal are reported only if they are not the usual ones. */
enum vckms_signal_extra {
	VCKMS_SIGNAL_LINK,
	VCKMS_SIGNAL_FRL,
	VCKMS_SIGNAL_DSC,
	VCKMS_SIGNAL_FORMAT,
	VCKMS_SIGNAL_RANGE,
	VCKMS_SIGNAL_CONTENT_TYPE,
	VCKMS_SIGNAL_ORIENTATION,
	VCKMS_SIGNAL_EXTRAS
};

/**
 * struct vckms_fit - where a connector puts the picture of its CRTC
 * @timing_width: the active pixels of the timing that the link carries
 * @timing_height: its active lines
 * @x: the left of the picture within those; all around it is black
 * @y: its top
 * @width: the width to which it is scaled
 * @height: the height to which it is scaled
 */
struct vckms_fit {
	u16 timing_width, timing_height;
	u16 x, y, width, height;
};

/**
 * struct vckms_signal - what the link carries beside the pixels
 * @bpc: the link depth
 * @refresh: the mode's rate in Hz, rounded
 * @millihertz: the mode's rate in mHz
 * @connectors: a mask of the CRTC's connectors
 * @vrr_min: with variable refresh, the lowest rate in Hz; otherwise 0
 * @colorspace: the name of the colorspace, which lives as long as the device
 * @extras: such a name for each enum vckms_signal_extra, or NULL for the usual value
 * @fit: where the picture lies; all 0 if the link carries the mode as it is
 * @has_metadata: @metadata is valid
 * @metadata: the contents of HDR_OUTPUT_METADATA
 */
struct vckms_signal {
	unsigned int bpc;
	unsigned int refresh, millihertz;
	u32 connectors;
	unsigned int vrr_min;
	const char *colorspace;
	const char *extras[VCKMS_SIGNAL_EXTRAS];
	struct vckms_fit fit;
	bool has_metadata;
	struct hdr_metadata_infoframe metadata;
};

/**
 * struct vckms_frame_crtc - the CRTC's part of a frame
 * @width: the width of the mode
 * @height: the height of the mode
 * @scanout_ns: how long the visible lines take to reach the monitor
 * @background: the red, green and blue that lie below all planes
 * @sharpness: the value of SHARPNESS_STRENGTH
 * @signal: what the link carries beside the pixels
 * @program: the colour operations after blending
 * @pool: the workers that compose the frame
 */
struct vckms_frame_crtc {
	u32 width, height;
	u32 scanout_ns;
	u16 background[3];
	u8 sharpness;
	struct vckms_signal signal;
	struct vckms_shared_program *program;
	struct vckms_pool *pool;
};

/**
 * struct vckms_frame_plane - a plane's part of a frame
 * @fb: pins the pixels of @layer; NULL if the plane shows nothing
 * @program: pins the program of @layer
 * @zpos: a higher plane is nearer, and of two equal ones the later is
 * @layer: the plane as src/pixel/ sees it
 */
struct vckms_frame_plane {
	struct drm_framebuffer *fb;
	struct vckms_shared_program *program;
	unsigned int zpos;
	struct vckms_layer layer;
};

/**
 * struct vckms_frame - all that is needed to compose what a CRTC shows
 * @ref: the commit holds a reference, and then the composer
 * @release: frees the frame on the composer's behalf
 * @crtc: the CRTC's part, which is unset while it has no pool
 * @known: a mask of the @planes that the commit set
 * @scene: the frame as src/pixel/ sees it
 * @layers: the layers of @scene, from the bottom up
 * @layer_planes: the index in @planes of each of @layers
 * @n_planes: the number of planes of the device
 * @planes: each plane's part, by plane index
 *
 * A commit fills in what it changes. vckms_frame_complete() takes the rest from
 * the frame before, and from then on the frame is immutable. That happens only
 * as the commit reaches the screen, because cursor updates overtake commits
 * that wait for their fences.
 */
struct vckms_frame {
	struct kref ref;
	struct work_struct release;
	struct vckms_frame_crtc crtc;
	u32 known;
	struct vckms_scene scene;
	struct vckms_layer *layers;
	u8 layer_planes[VCKMS_MAX_OBJECTS];
	unsigned int n_planes;
	struct vckms_frame_plane planes[] __counted_by(n_planes);
};

struct vckms_frame *vckms_frame_create(unsigned int n_planes);
void vckms_frame_set_crtc(struct vckms_frame *frame, const struct vckms_frame_crtc *crtc);
void vckms_frame_set_plane(struct vckms_frame *frame, unsigned int index,
			   const struct vckms_frame_plane *plane);
void vckms_frame_complete(struct vckms_frame *frame, const struct vckms_frame *previous);

bool vckms_frame_has_imports(const struct vckms_frame *frame);
int vckms_frame_begin_access(const struct vckms_frame *frame);
void vckms_frame_end_access(const struct vckms_frame *frame);

struct vckms_frame *vckms_frame_get(struct vckms_frame *frame);
void vckms_frame_put(struct vckms_frame *frame);
void vckms_frame_put_later(struct vckms_frame *frame, struct workqueue_struct *queue);

#endif
