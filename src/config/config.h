/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The configuration of a device
 *
 * This directory says what the virtual hardware is. A struct vckms_config lists the planes,
 * CRTCs, encoders and connectors of one device, with what each can do and what it refuses. It
 * is plain data: objects refer to each other by index or by a mask of indices, and only inert
 * properties and a monitor's EDID and modes lie outside it.
 *
 * A configuration comes from a profile (profiles/) or from directories that a user makes
 * (configfs/). validate/ checks it, and src/kms/ then makes a live device from a copy. This
 * code reaches src/kms/ only through &struct vckms_device_ops.
 *
 * fields.c has a row for each capability and rule, from which configfs files and description
 * keys are derived. All but configfs/ also builds in user space, so that vckmsctl finds a
 * mistake in a description with the driver's own checks.
 */
#ifndef VCKMS_CONFIG_H
#define VCKMS_CONFIG_H

#include <uapi/vckms.h>

#include "failure.h"
#include "pixel/env.h"
#include "rules.h"

/* A buffer of this size holds the sentence that says why something was refused. */
#define VCKMS_REASON_SIZE 384

/* This is the most formats that a plane or a writeback connector lists. */
#define VCKMS_MAX_FORMATS 127

/* These extend enum drm_colorop_type. The first is Linux 7.4's; the second has no number there. */
#define VCKMS_COLOROP_FIXED_MATRIX	5
#define VCKMS_COLOROP_SEGMENTED		128

/* These are the layouts that a segmented LUT can have. */
enum vckms_layout_id {
	VCKMS_LAYOUT_INTEL,
	VCKMS_LAYOUT_LOG,
};

/**
 * struct vckms_op_config - one colorop
 * @type: an enum drm_colorop_type, or a VCKMS_COLOROP_*
 * @mandatory: the colorop has no BYPASS property, and applies whenever its pipeline does
 * @size: the number of entries of an even 1D LUT, or along one side of a 3D LUT
 * @choices: BIT() of each curve or fixed matrix on offer, or of one enum vckms_layout_id
 */
struct vckms_op_config {
	u8 type;
	bool mandatory;
	u16 size;
	u16 choices;
};

/* A pipeline without a name of its own is called this, and then the ID of its first colorop. */
#define VCKMS_UNNAMED_PIPELINE "Color Pipeline "

struct vckms_pipeline_config {
	char name[DRM_PROP_NAME_LEN];
	unsigned int n_ops;
	struct vckms_op_config ops[VCKMS_MAX_PIPELINE_OPS];
};

/* This is what the COLOR_PIPELINE of a plane or a CRTC offers. Without any, it has no such property. */
struct vckms_pipelines {
	unsigned int count;
	struct vckms_pipeline_config at[VCKMS_MAX_PIPELINES];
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

/* afbc.c has the formats and modifiers of each of these decoders. */
enum vckms_afbc {
	VCKMS_AFBC_NONE,
	VCKMS_AFBC_D71_RICH,
	VCKMS_AFBC_D71_SIMPLE,
	VCKMS_AFBC_VOP2_CLUSTER,
	VCKMS_AFBC_KINDS
};

/**
 * struct vckms_plane_caps - what a kind of plane can do
 * @formats: the plane's fourccs, ending with 0; empty for all that src/pixel/ reads
 * @afbc: the plane's decoder of compressed buffers
 * @rotations: DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* bits; 0 for no property
 * @scale: how far the plane can scale
 * @scaling_filter: the plane has SCALING_FILTER
 * @upscale_sharpness: how much the plane is sharpened when it is enlarged at least twice
 * @alpha: the plane has plane alpha
 * @max_alpha: the value of that which is opaque; 0 for 65535
 * @blend_modes: BIT() of each DRM_MODE_BLEND_*; 0 for no property
 * @encodings: BIT() of each enum drm_color_encoding; 0 for no property
 * @color_ranges: with @encodings, BIT() of each enum drm_color_range; 0 for both
 * @initial_encoding: the enum drm_color_encoding that the plane starts with, or always has
 * @initial_full_range: the plane starts with full range rather than limited
 * @async_flips: the plane's buffer can change in an async page flip
 * @async_formats: the plane has IN_FORMATS_ASYNC, which is empty without @async_flips
 * @damage_clips: the plane has FB_DAMAGE_CLIPS
 * @size_hints: for a cursor, the sum of the sides of the squares in SIZE_HINTS, which are
 *	powers of two; 0 for no property
 * @rules: what the plane refuses
 * @color: how the plane's colour operations work
 */
struct vckms_plane_caps {
	u32 formats[VCKMS_MAX_FORMATS + 1];
	enum vckms_afbc afbc;
	u32 rotations;
	struct vckms_scale_limits scale;
	bool scaling_filter;
	u8 upscale_sharpness;
	bool alpha;
	u16 max_alpha;
	u8 blend_modes;
	u8 encodings;
	u8 color_ranges;
	u8 initial_encoding;
	bool initial_full_range;
	bool async_flips, async_formats;
	bool damage_clips;
	u16 size_hints;
	struct vckms_plane_rules rules;
	struct vckms_color_rules color;
};

enum vckms_zpos {
	VCKMS_ZPOS_NONE,	/* The plane has no zpos property. */
	VCKMS_ZPOS_IMMUTABLE,
	VCKMS_ZPOS_MUTABLE,
};

#define VCKMS_MAX_ZPOS		32767
/* As a zpos or as both ends of its range, this lets vckms_config_zpos() choose. */
#define VCKMS_ZPOS_AUTO		U16_MAX

/* As a plane's partner, this names a hardware layer that is not exposed as a plane. */
#define VCKMS_HIDDEN_PARTNER	0xff

/**
 * struct vckms_plane_config - one plane
 * @type: an enum drm_plane_type
 * @possible_crtcs: a mask of the CRTCs that can use the plane
 * @owner: 1 more than the index of the CRTC whose primary or cursor plane this is, and
 *	whose unit this is a layer of; 0 if that is its only CRTC, or if neither applies
 * @partner: 1 more than the index of the plane whose layer it also needs when it is
 *	split; 0 if it cannot be split
 * @caps: what the plane can do
 * @zpos_property: whether the plane has a zpos property, and whether that is mutable
 * @zpos: the plane's initial place in the stack, with or without the property
 * @zpos_range: the range of the property
 * @pipelines: what COLOR_PIPELINE offers
 */
struct vckms_plane_config {
	u8 type;
	u32 possible_crtcs;
	u8 owner;
	u8 partner;
	struct vckms_plane_caps caps;
	enum vckms_zpos zpos_property;
	u16 zpos;
	struct vckms_range zpos_range;
	struct vckms_pipelines pipelines;
};

/**
 * struct vckms_crtc_caps - one CRTC
 * @degamma_size: the number of entries of DEGAMMA_LUT; 0 for no property
 * @gamma_size: the number of entries of GAMMA_LUT; 0 for no property
 * @legacy_gamma_size: the number of entries of the legacy gamma ramp; 0 for none
 * @ctm: the CRTC has CTM
 * @background: the CRTC has BACKGROUND_COLOR
 * @sharpness: the CRTC has SHARPNESS_STRENGTH
 * @spare: no encoder reaches it
 * @needs_primary: the CRTC cannot be enabled without its primary plane
 * @scalers: how many it owns, for planes and writeback to share; 0 if every
 *	plane has its own. With shared units, a CRTC may use the layers and
 *	scalers of another only while that one is not active, and a layer can only
 *	use a scaler of its own unit.
 * @pipelines: what COLOR_PIPELINE offers
 * @rules: what the CRTC refuses
 * @color: how the CRTC's colour operations work
 */
struct vckms_crtc_caps {
	u16 degamma_size;
	u16 gamma_size;
	u16 legacy_gamma_size;
	bool ctm;
	bool background;
	bool sharpness;
	bool spare;
	bool needs_primary;
	u8 scalers;
	struct vckms_pipelines pipelines;
	struct vckms_crtc_rules rules;
	struct vckms_color_rules color;
};

/**
 * struct vckms_encoder_config - one encoder
 * @type: a DRM_MODE_ENCODER_*
 * @possible_crtcs: a mask of the CRTCs that can feed the encoder
 * @possible_clones: a mask that includes this encoder; or 0, see vckms_config_clones()
 */
struct vckms_encoder_config {
	u8 type;
	u32 possible_crtcs;
	u32 possible_clones;
};

enum vckms_edid_kind {
	VCKMS_EDID_NONE,
	VCKMS_EDID_SDR,
	VCKMS_EDID_HDR,
	VCKMS_EDID_VRR,
	VCKMS_EDID_TV,
	VCKMS_EDID_CUSTOM,
};

/* The EDID of a built-in monitor is made for one of these inputs. */
enum vckms_input {
	VCKMS_INPUT_GENERIC,		/* The EDID names no interface. */
	VCKMS_INPUT_HDMI,
	VCKMS_INPUT_DISPLAYPORT,
};

/* Each orientation is 1 more than its value in the kernel's enum drm_panel_orientation. */
enum vckms_orientation {
	VCKMS_ORIENTATION_NONE,		/* The connector has no "panel orientation". */
	VCKMS_ORIENTATION_NORMAL,
	VCKMS_ORIENTATION_UPSIDE_DOWN,
	VCKMS_ORIENTATION_LEFT_SIDE_UP,
	VCKMS_ORIENTATION_RIGHT_SIDE_UP,
	VCKMS_ORIENTATIONS
};

#define VCKMS_MAX_LISTED_MODES 16

/* A rate that is 1000/1001 of a whole one to the nearest mHz stands for exactly that. */
struct vckms_mode {
	u16 width, height;
	u32 millihertz;
};

/*
 * These are the modes that a user gives a built-in monitor. There is at least one, the
 * preferred one.
 */
struct vckms_mode_list {
	unsigned int count;
	struct vckms_mode modes[VCKMS_MAX_LISTED_MODES];
};

/**
 * struct vckms_monitor - what is plugged into a connector; may change at run time
 * @status: an enum drm_connector_status
 * @kind: where the monitor's EDID comes from
 * @preferred: the modes of a built-in EDID, the preferred one first
 * @serial: the serial number of a built-in EDID
 * @edid: a checked EDID, or NULL. Only a live device holds the bytes of a built-in one.
 * @edid_size: the size of @edid in bytes
 * @size_mm: the monitor's physical size, in place of the EDID's; or 0 by 0
 * @modes: checked modes that it offers in place of the EDID's; or NULL
 * @n_modes: the length of @modes
 * @link: the enum vckms_link that joins it to the connector
 * @orientation: how the monitor is mounted. This cannot change while its device is enabled.
 */
struct vckms_monitor {
	u8 status;
	enum vckms_edid_kind kind;
	struct vckms_mode_list preferred;
	u8 serial;
	const u8 *edid;
	size_t edid_size;
	struct vckms_size size_mm;
	const struct drm_mode_modeinfo *modes;
	unsigned int n_modes;
	u8 link;
	enum vckms_orientation orientation;
};

/*
 * This is the smallest side of a monitor's mode. fbcon writes past a screen that holds no
 * character.
 */
#define VCKMS_MIN_MODE_SIZE 32

/*
 * This limit includes blanking. The DRM core counts the pixels of a frame, and of two fields,
 * in an int.
 */
#define VCKMS_MAX_FRAME_PIXELS 0x3fffffff

/* Returns how many ticks of the pixel clock a frame lasts, or a field if the mode is interlaced. */
static inline u64 vckms_frame_pixels(u16 htotal, u16 vtotal, u16 vscan, u32 flags)
{
	u64 pixels = (u64)htotal * vtotal * (vscan ?: 1);

	if (flags & DRM_MODE_FLAG_DBLSCAN)
		pixels *= 2;
	return flags & DRM_MODE_FLAG_INTERLACE ? pixels / 2 : pixels;
}

/* No connector has a link with fewer bits per channel than this. */
#define VCKMS_LOWEST_BPC 6

/* A value of "subconnector" is kept as 1 more, so that 0 stands for no property. */
#define VCKMS_SUBCONNECTOR(name) (DRM_MODE_SUBCONNECTOR_##name + 1)

enum vckms_hdcp {
	VCKMS_HDCP_NONE,
	VCKMS_HDCP_1,		/* The connector has "Content Protection". */
	VCKMS_HDCP_2,		/* It has "HDCP Content Type" too. */
};

/**
 * struct vckms_signal_caps - what a connector can signal to its monitor
 * @colorspaces: BIT() of each enum drm_colorspace beside the default; 0 for no property
 * @hdr_metadata: the connector has HDR_OUTPUT_METADATA
 * @max_bpc: the range of max bpc; 0 to 0 for no property
 * @initial_bpc: the max bpc that it starts with, or its link depth without the property
 * @vrr: the connector has vrr_capable, and variable refresh with a monitor that has it
 * @broadcast_rgb: the connector has Broadcast RGB
 * @content_type: the connector has content type
 * @color_formats: BIT() of each enum vckms_color_format that a client can ask for, where
 *	the kernel has the property "color format"; 0 for no property
 * @scaling_modes: BIT() of each DRM_MODE_SCALE_*; 0 for no property
 * @underscan: the connector has underscan, with its two borders
 * @subconnector: on DisplayPort but not on a dock, the VCKMS_SUBCONNECTOR() of its monitor
 * @non_desktop: its monitor is no desktop's, whatever the EDID says
 * @content_protection: an enum vckms_hdcp
 * @real_link: the link "auto" is one that suits the connector's type and its monitor's modes
 * @automatic_is_full: with Broadcast RGB at Automatic, RGB has full range in CTA-861's modes too
 * @needs_modeset: a change of Colorspace, Broadcast RGB or content type is a modeset, and so
 *	is metadata going on or off
 * @rules: where the connector departs from docs/monitors.md and docs/timing.md in other ways
 */
struct vckms_signal_caps {
	u32 colorspaces;
	bool hdr_metadata;
	struct vckms_range max_bpc;
	u8 initial_bpc;
	bool vrr;
	bool broadcast_rgb;
	bool content_type;
	u8 color_formats;
	u8 scaling_modes;
	bool underscan;
	u8 subconnector;
	bool non_desktop;
	u8 content_protection;
	bool real_link;
	bool automatic_is_full;
	bool needs_modeset;
	struct vckms_link_rules rules;
};

/**
 * struct vckms_writeback_caps - what a writeback connector can do
 * @formats: fourccs, ending with 0; empty for all that src/pixel/ writes
 * @scale: the limits of its scaling
 * @rules: when the connector scales, and what it refuses
 */
struct vckms_writeback_caps {
	u32 formats[VCKMS_MAX_FORMATS + 1];
	struct vckms_scale_limits scale;
	struct vckms_writeback_rules rules;
};

/**
 * struct vckms_connector_config - one connector
 * @type: a DRM_MODE_CONNECTOR_*
 * @possible_encoders: a mask of the encoders that can drive the connector
 * @dock: for a port of a dock, 1 more than the index of the connector that the dock is
 *	plugged into; otherwise 0. The @monitor of that connector stands for the dock.
 * @signal: what the connector can signal, unless it is for writeback
 * @monitor: what is plugged in at first, unless the connector is for writeback
 * @writeback: what a writeback connector can do
 */
struct vckms_connector_config {
	u8 type;
	u32 possible_encoders;
	u8 dock;
	struct vckms_signal_caps signal;
	struct vckms_monitor monitor;
	struct vckms_writeback_caps writeback;
};

/* This is what DRM_IOCTL_VERSION says of a driver. An empty name stands for no driver. */
struct vckms_driver_id {
	char name[32];
	u16 major, minor, patchlevel;
};

enum vckms_identity {
	VCKMS_IDENTITY_AUTO,	/* The module parameter "identity" decides. */
	VCKMS_IDENTITY_VCKMS,
	VCKMS_IDENTITY_CARD,
};

/**
 * struct vckms_device_caps - what holds for a device as a whole
 * @strict: the rules that refuse requests are on, in the device and all its objects
 * @identity: the name that the device answers with
 * @driver: the driver of the real card
 * @cursor_size: the largest cursor
 * @min_size: the smallest framebuffer
 * @max_size: the largest framebuffer
 * @sync_objects: the device has sync objects, with timelines
 * @cursor_hotspot: its cursors have a hotspot, as on a virtual GPU
 * @preferred_depth: the value of DRM_CAP_DUMB_PREFERRED_DEPTH
 * @prefer_shadow: the value of DRM_CAP_DUMB_PREFER_SHADOW
 * @rules: what the device refuses
 */
struct vckms_device_caps {
	bool strict;
	enum vckms_identity identity;
	struct vckms_driver_id driver;
	struct vckms_size cursor_size;
	struct vckms_size min_size, max_size;
	bool sync_objects;
	bool cursor_hotspot;
	u8 preferred_depth;
	bool prefer_shadow;
	struct vckms_device_rules rules;
};

/*
 * These are the kinds of objects. Where fields are concerned, the device itself counts as
 * one more.
 */
enum vckms_kind {
	VCKMS_PLANES,
	VCKMS_CRTCS,
	VCKMS_ENCODERS,
	VCKMS_CONNECTORS,
	VCKMS_KINDS,
	VCKMS_DEVICE = VCKMS_KINDS,
};

/* These are the records of an object's inert properties, which inert.h defines. */
struct vckms_inert_list {
	const void *data;
	size_t size;
};

/**
 * struct vckms_config - one device
 * @device: the capabilities and rules of the device as a whole
 * @n_planes: the length of @planes
 * @n_crtcs: the length of @crtcs
 * @n_encoders: the length of @encoders
 * @n_connectors: the length of @connectors
 * @planes: its planes
 * @crtcs: its CRTCs
 * @encoders: its encoders, those of writeback included
 * @connectors: the connectors, those of writeback included
 * @inert: the inert properties of each plane, CRTC and connector for a monitor
 */
struct vckms_config {
	struct vckms_device_caps device;
	unsigned int n_planes, n_crtcs, n_encoders, n_connectors;
	struct vckms_plane_config planes[VCKMS_MAX_OBJECTS];
	struct vckms_crtc_caps crtcs[VCKMS_MAX_OBJECTS];
	struct vckms_encoder_config encoders[VCKMS_MAX_OBJECTS];
	struct vckms_connector_config connectors[VCKMS_MAX_OBJECTS];
	struct vckms_inert_list inert[VCKMS_KINDS][VCKMS_MAX_OBJECTS];
};

/* The functions below, from config.c, derive facts from a configuration. */

static inline bool vckms_is_writeback(const struct vckms_connector_config *connector)
{
	return connector->type == DRM_MODE_CONNECTOR_WRITEBACK;
}

static inline bool vckms_is_displayport(u8 connector_type)
{
	return connector_type == DRM_MODE_CONNECTOR_DisplayPort ||
	       connector_type == DRM_MODE_CONNECTOR_eDP;
}

static inline bool vckms_is_hdmi(u8 connector_type)
{
	return connector_type == DRM_MODE_CONNECTOR_HDMIA ||
	       connector_type == DRM_MODE_CONNECTOR_HDMIB;
}

static inline bool vckms_edid_is_built_in(enum vckms_edid_kind kind)
{
	return kind != VCKMS_EDID_NONE && kind != VCKMS_EDID_CUSTOM;
}

/* Returns the input that the built-in monitors of a connector have. "tv" always has HDMI. */
static inline enum vckms_input vckms_input_of(u8 connector_type)
{
	if (vckms_is_hdmi(connector_type))
		return VCKMS_INPUT_HDMI;
	return vckms_is_displayport(connector_type) ? VCKMS_INPUT_DISPLAYPORT : VCKMS_INPUT_GENERIC;
}

static inline bool vckms_scale_possible(const struct vckms_scale_limits *limits)
{
	return limits->up > 1 || limits->down > 1 << 16;
}

/* Returns whether @formats, which end with 0, include @fourcc. */
bool vckms_formats_have(const u32 *formats, u32 fourcc);
/*
 * Returns whether writeback lists a format in WRITEBACK_EXTRA_FORMATS instead of the standard
 * list.
 */
bool vckms_format_is_extra(u32 fourcc);
/* Returns the index of the CRTC that a plane belongs to, or -1 if it is shared and has no owner. */
int vckms_plane_owner(const struct vckms_plane_config *plane);
/* Returns the index of the first plane of @type that belongs to @crtc, or -1. */
int vckms_config_crtc_plane(const struct vckms_config *config, unsigned int crtc, u8 type);
/* Returns the initial zpos of a plane, and in @range the values that a mutable zpos can have. */
unsigned int vckms_config_zpos(const struct vckms_config *config, unsigned int plane,
			       struct vckms_range *range);
/* Returns whether other connectors are ports of a dock on this one. */
bool vckms_config_has_dock(const struct vckms_config *config, unsigned int connector);
struct vckms_socket vckms_config_socket(const struct vckms_config *config, unsigned int connector);
u32 vckms_config_clones(const struct vckms_config *config, unsigned int encoder);

struct vckms_device;

#define VCKMS_WHOLE_DEVICE VCKMS_MAX_OBJECTS

/**
 * struct vckms_port_facts - what only a live device knows of a connector
 * @name: DRM's name for it, such as "HDMI-A-1"; empty while its dock is unplugged
 * @link: its link, with "auto" worked out and after any fallback
 */
struct vckms_port_facts {
	char name[32];
	enum vckms_link link;
};

/**
 * struct vckms_device_ops - how a configuration becomes a live device
 * @create: registers a device from a valid @config, of which it keeps a copy,
 *	EDIDs included; returns it or an ERR_PTR()
 * @destroy: unplugs it. It stays in memory while clients hold it open.
 * @set_monitor: copies @monitor to a connector and sends a hotplug event
 * @get_port: returns the facts of a connector
 * @inject: arms or causes a failure of a connector, or of the device if @connector is
 *	VCKMS_WHOLE_DEVICE
 * @print_failures: writes a line for each such failure that is armed or lasts
 *
 * All may sleep. A function that takes @reason may write there why it failed.
 */
struct vckms_device_ops {
	struct vckms_device *(*create)(const char *name, const struct vckms_config *config);
	void (*destroy)(struct vckms_device *device);
	int (*set_monitor)(struct vckms_device *device, unsigned int connector,
			   const struct vckms_monitor *monitor, char *reason);
	struct vckms_port_facts (*get_port)(struct vckms_device *device, unsigned int connector);
	int (*inject)(struct vckms_device *device, unsigned int connector,
		      const struct vckms_failure *failure, char *reason);
	void (*print_failures)(struct vckms_device *device, unsigned int connector,
			       struct vckms_printer *out);
};

/*
 * Creates the default device that the module parameters describe and registers
 * the configfs tree, both under the name @identity.
 */
int vckms_config_init(const char *identity, const struct vckms_device_ops *ops);
void vckms_config_exit(void);

#endif
