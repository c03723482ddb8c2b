/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the virtual hardware is: plain data, apart from the KMS code that
 * realises it. Objects refer to each other by index or by a mask of indices.
 */
#ifndef VCKMS_CONFIG_H
#define VCKMS_CONFIG_H

#include <uapi/vckms.h>

#include "pixel/env.h"
#include "rules.h"

/* Room for the sentence that says why something was refused. */
#define VCKMS_REASON_SIZE 256

/**
 * struct vckms_op_config - one colorop
 * @type: an enum drm_colorop_type
 * @size: entries of a 1D LUT, or along one side of a 3D LUT
 * @curves: for a curve, BIT() of each enum drm_colorop_curve_1d_type on offer
 * @mandatory: it has no BYPASS property, and applies whenever its pipeline does
 */
struct vckms_op_config {
	u8 type;
	u16 size;
	u8 curves;
	bool mandatory;
};

struct vckms_pipeline_config {
	unsigned int n_ops;
	struct vckms_op_config ops[VCKMS_MAX_PIPELINE_OPS];
};

/**
 * struct vckms_scale_limits - how far a scaler goes
 * @down: the source may be this many times the destination, in 16.16
 * @up: the destination may be this many times the source
 * @error: the errno for a ratio beyond these
 */
struct vckms_scale_limits {
	u32 down;
	u8 up;
	int error;
};

#define VCKMS_NO_SCALER { 1 << 16, 1, ERANGE }

/**
 * struct vckms_plane_caps - what a kind of plane can do
 * @formats: fourccs, ending with 0; NULL for all that src/pixel/ reads. Those
 *	that it cannot read are left out.
 * @rotations: DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* bits; 0 for no property
 * @scale: its limits
 * @scaling_filter: it has SCALING_FILTER
 * @alpha: it has plane alpha
 * @blend_modes: BIT() of each DRM_MODE_BLEND_*; 0 for no property
 * @encodings: BIT() of each enum drm_color_encoding; 0 for no property. Both
 *	ranges are offered.
 * @default_encoding: the enum drm_color_encoding that it starts with
 * @default_full_range: it starts with full range rather than limited
 * @rules: what it refuses
 * @color: how its colour operations work
 */
struct vckms_plane_caps {
	const u32 *formats;
	u32 rotations;
	struct vckms_scale_limits scale;
	bool scaling_filter;
	bool alpha;
	u8 blend_modes;
	u8 encodings;
	u8 default_encoding;
	bool default_full_range;
	struct vckms_plane_rules rules;
	struct vckms_color_rules color;
};

enum vckms_zpos {
	VCKMS_ZPOS_NONE,	/* no property */
	VCKMS_ZPOS_FIXED,	/* immutable */
	VCKMS_ZPOS_FREE,	/* any place among the planes that are not cursors */
};

/**
 * struct vckms_plane_config - one plane
 * @type: an enum drm_plane_type
 * @possible_crtcs: a mask
 * @caps: static data
 * @zpos: planes start out stacked primaries, overlays, cursors, then by index
 * @placed: it starts out at @place instead
 * @place: a value of zpos
 * @partner: the index of the plane whose layer it also needs when it is split; 0 if
 *	it cannot be split, or VCKMS_MAX_OBJECTS if no plane stands for that layer
 * @unit: with shared units, the CRTC whose hardware this plane is a layer of
 * @n_pipelines: length of @pipelines
 * @pipelines: what COLOR_PIPELINE offers
 */
struct vckms_plane_config {
	u8 type;
	u32 possible_crtcs;
	const struct vckms_plane_caps *caps;
	enum vckms_zpos zpos;
	bool placed;
	u8 place;
	u8 partner;
	u8 unit;
	unsigned int n_pipelines;
	struct vckms_pipeline_config pipelines[VCKMS_MAX_PIPELINES];
};

/**
 * struct vckms_crtc_caps - what a kind of CRTC can do
 * @degamma_size: of DEGAMMA_LUT; 0 for no property
 * @gamma_size: of GAMMA_LUT; 0 for no property
 * @ctm: it has CTM
 * @background: it has BACKGROUND_COLOR
 * @needs_primary: it cannot be enabled without its primary plane
 * @scalers: how many it owns, for planes and writeback to share; 0 if every
 *	plane has its own. With shared units, a CRTC may use the layers and
 *	scalers of another only while that one is disabled, and a layer can only
 *	use a scaler of its own unit.
 * @writeback_formats: fourccs, ending with 0; NULL for all that src/pixel/ writes
 * @writeback_scale: limits of scaled writeback
 * @rules: what it refuses
 * @color: how its colour operations work
 */
struct vckms_crtc_caps {
	u16 degamma_size;
	u16 gamma_size;
	bool ctm;
	bool background;
	bool needs_primary;
	u8 scalers;
	const u32 *writeback_formats;
	struct vckms_scale_limits writeback_scale;
	struct vckms_crtc_rules rules;
	struct vckms_color_rules color;
};

struct vckms_crtc_config {
	const struct vckms_crtc_caps *caps;
	bool writeback;
};

struct vckms_encoder_config {
	u32 possible_crtcs;
};

/**
 * struct vckms_monitor - what is plugged into a connector; may change at run time
 * @status: an enum drm_connector_status
 * @edid: a checked EDID, or NULL for a monitor without one
 * @edid_size: in bytes
 */
struct vckms_monitor {
	u8 status;
	const u8 *edid;
	size_t edid_size;
};

/**
 * struct vckms_hdr_caps - Colorspace, HDR_OUTPUT_METADATA and max bpc of a connector
 * @colorspaces: BIT() of each enum drm_colorspace; 0 for all that its type has
 * @min_displayport_bpc: the least max bpc on DP and eDP; elsewhere it is VCKMS_MIN_BPC
 * @max_bpc: the largest max bpc
 * @first_bpc: the max bpc that it starts with
 * @needs_modeset: a change of Colorspace, or metadata going on or off, is a modeset
 */
struct vckms_hdr_caps {
	u32 colorspaces;
	u8 min_displayport_bpc, max_bpc, first_bpc;
	bool needs_modeset;
};

/**
 * struct vckms_connector_config - one connector
 * @type: a DRM_MODE_CONNECTOR_*, not writeback
 * @possible_encoders: a mask
 * @hdr: static data, or NULL if it cannot signal HDR
 * @monitor: what is plugged in at first
 */
struct vckms_connector_config {
	u8 type;
	u32 possible_encoders;
	const struct vckms_hdr_caps *hdr;
	struct vckms_monitor monitor;
};

/**
 * struct vckms_config - one device
 * @cursor_size: the largest cursor
 * @underlays: zpos values left free below the lowest plane, so that an overlay
 *	can go under a primary whose zpos is fixed
 * @max_zpos: the largest zpos of a plane that can move, with the cursors just above;
 *	0 for as many values as there are planes
 * @rules: what it refuses
 * @n_planes: length of @planes
 * @n_crtcs: length of @crtcs
 * @n_encoders: length of @encoders
 * @n_connectors: length of @connectors
 * @planes: its planes
 * @crtcs: its CRTCs
 * @encoders: its encoders; writeback brings its own
 * @connectors: its connectors; writeback brings its own
 */
struct vckms_config {
	u16 cursor_size;
	u8 underlays;
	u8 max_zpos;
	struct vckms_device_rules rules;
	unsigned int n_planes, n_crtcs, n_encoders, n_connectors;
	struct vckms_plane_config planes[VCKMS_MAX_OBJECTS];
	struct vckms_crtc_config crtcs[VCKMS_MAX_OBJECTS];
	struct vckms_encoder_config encoders[VCKMS_MAX_OBJECTS];
	struct vckms_connector_config connectors[VCKMS_MAX_OBJECTS];
};

/* The index of the plane of @type that belongs to @crtc, or -1. */
int vckms_config_crtc_plane(const struct vckms_config *config, unsigned int crtc, u8 type);

struct vckms_device;

/**
 * struct vckms_device_ops - how a description comes to life
 * @create: registers a device from a valid @config, of which it keeps a copy,
 *	EDIDs included; returns it or an ERR_PTR()
 * @destroy: unplugs it. It stays in memory while clients hold it open.
 * @set_monitor: copies @monitor to a connector and sends a hotplug event
 *
 * All may sleep.
 */
struct vckms_device_ops {
	struct vckms_device *(*create)(const char *name, const struct vckms_config *config);
	void (*destroy)(struct vckms_device *device);
	int (*set_monitor)(struct vckms_device *device, unsigned int connector,
			   const struct vckms_monitor *monitor);
};

/*
 * Creates the default device that the module parameters describe and registers
 * the configfs tree, both under the name @identity.
 */
int vckms_config_init(const char *identity, const struct vckms_device_ops *ops);
void vckms_config_exit(void);

#endif
