/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules say what hardware refuses although it advertises it, and where its colour processing
 * departs from docs/pixel-model.md. A field that is zero sets no rule. A request that breaks a
 * rule gets EINVAL, unless its field names another errno. Each field has a row in fields.c.
 */
#ifndef VCKMS_RULES_H
#define VCKMS_RULES_H

#include "pixel/env.h"

struct vckms_size {
	u16 width, height;
};

struct vckms_range {
	u16 min, max;
};

/* This is the most formats that one rule names. */
#define VCKMS_MAX_RULE_FORMATS 32

/* These are the axes along which a source rectangle must hold whole chroma samples. */
#define VCKMS_CHROMA_ROWS		BIT(0)
#define VCKMS_CHROMA_PACKED_COLUMNS	BIT(1)
#define VCKMS_CHROMA_PLANAR_COLUMNS	BIT(2)

/* These parts of a source rectangle may have to be even. */
#define VCKMS_EVEN_YCBCR_X		BIT(0)
#define VCKMS_EVEN_YCBCR_WIDTH		BIT(1)
#define VCKMS_EVEN_420_HEIGHT		BIT(2)
#define VCKMS_EVEN_SHRUNK_WIDTH		BIT(3)

/* An async page flip may have to keep these parts of a plane's state. */
#define VCKMS_ASYNC_FORMAT		BIT(0)
#define VCKMS_ASYNC_PITCH		BIT(1)
#define VCKMS_ASYNC_COLOROPS		BIT(2)

/**
 * struct vckms_cursor_rules - the shapes that a cursor may have, on screen or not
 * @widths: the sum of the allowed widths, which are powers of two. The pitch must
 *	then be that of the width, padded to no more than &vckms_buffer_rules.dumb_alignment.
 * @square: the cursor's height equals its width
 * @min_height: a @square cursor that is not rotated may also be lower, down to this
 * @uncropped: the source rectangle is the whole framebuffer
 * @start_alignment: on screen, its first pixel lies at a multiple of this many bytes
 * @can_be_overlay: while it has a pipe of its own, it may have any shape and size. Otherwise
 *	the rules above hold for its source rectangle, and it is cut to size and never scaled.
 * @any_size: the device's cursor size does not limit it
 */
struct vckms_cursor_rules {
	u16 widths;
	bool square;
	u16 min_height;
	bool uncropped;
	u16 start_alignment;
	bool can_be_overlay;
	bool any_size;
};

/**
 * struct vckms_plane_rules - what a plane refuses
 * @cursor: the shapes of a cursor
 * @needs_mode: the plane cannot be attached to a CRTC that has no mode
 * @clips: the rules below, and those of the scalers, apply to the part of the plane
 *	that lies within the mode. Without @clips they apply to the whole plane,
 *	and only while its CRTC is active.
 * @min_alpha: with less plane alpha than this, it counts as off screen
 * @min_visible: the least part of it that must lie within the mode
 * @no_overhang: the plane's right and bottom edges lie within the mode
 * @min_source: the smallest source rectangle
 * @max_source: the largest source rectangle
 * @min_row_bytes: the shortest row of the source, in the first memory plane
 * @max_row_bytes: the longest such row
 * @max_planar_width: the widest source in a YCbCr format with several memory planes
 * @max_packed_width: the widest source in a packed format with subsampled chroma
 * @whole_chroma: the VCKMS_CHROMA_* axes along which the source must hold whole chroma samples
 * @even_source: the VCKMS_EVEN_* parts of the source that must be even
 * @max_planar_down: as &vckms_scale_limits.down, for YCbCr with several memory planes
 * @planar_takes_scaler: YCbCr with several memory planes takes a scaler, even at its own size
 * @float_skips_input_lut: with half floats, its pipeline has no curve, 1D LUT or multiplier
 *	at work before the second matrix
 * @unusable_rotations: DRM_MODE_ROTATE_* bits that only AFBC in superblocks of 16x16 can have
 * @unusable_formats: fourccs, ending with 0, that it advertises but cannot show
 * @unscaled_formats: fourccs that it cannot scale; ERANGE
 * @unrotated_formats: fourccs whose linear buffers it can neither rotate nor reflect
 * @holds_luma: while in use, it takes up one of &vckms_crtc_rules.luma_planes
 * @async_keeps: the VCKMS_ASYNC_* parts of the state that an async flip cannot change
 * @async_not_planar: the plane takes no async flip in YCbCr with several memory planes
 * @async_not_linear: the plane takes no async flip of a linear buffer
 */
struct vckms_plane_rules {
	struct vckms_cursor_rules cursor;
	bool needs_mode;
	bool clips;
	u16 min_alpha;
	struct vckms_size min_visible;
	bool no_overhang;
	struct vckms_size min_source, max_source;
	u8 min_row_bytes;
	u16 max_row_bytes;
	u16 max_planar_width, max_packed_width;
	u8 whole_chroma;
	u8 even_source;
	u32 max_planar_down;
	bool planar_takes_scaler;
	bool float_skips_input_lut;
	u32 unusable_rotations;
	u32 unusable_formats[VCKMS_MAX_RULE_FORMATS + 1];
	u32 unscaled_formats[VCKMS_MAX_RULE_FORMATS + 1];
	u32 unrotated_formats[VCKMS_MAX_RULE_FORMATS + 1];
	bool holds_luma;
	u8 async_keeps;
	bool async_not_planar, async_not_linear;
};

/**
 * struct vckms_scaler_rules - the pictures that one scaler takes
 * @min_source: the smallest input
 * @min_planar_source: the smallest input in a YCbCr format with several memory planes
 * @max_source: the largest input
 * @min_output: the smallest output
 * @max_output: the largest output
 * @max_split_width: a picture that is too wide for one scaler is split between two,
 *	up to this output width. A split plane also needs its partner's layer, and
 *	gets EBUSY if that is in use.
 * @split_overlap: the source pixels by which each half reaches past the middle
 * @horizontal_only: how many of the CRTC's scalers cannot shrink vertically. They
 *	are handed out last, and a plane keeps its scaler for as long as it needs one.
 */
struct vckms_scaler_rules {
	struct vckms_size min_source, min_planar_source, max_source;
	struct vckms_size min_output, max_output;
	u16 max_split_width;
	u8 split_overlap;
	u8 horizontal_only;
};

enum vckms_writeback_scaling {
	VCKMS_SCALES_ON_REQUEST,	/* WRITEBACK_SCALING starts at 0. */
	VCKMS_SCALES_BY_DEFAULT,	/* WRITEBACK_SCALING starts at 1. */
	VCKMS_SCALES_ALWAYS,		/* WRITEBACK_SCALING is absent. */
};

/**
 * struct vckms_writeback_rules - how a writeback connector behaves
 * @scaling: when the connector scales the frame to fit the buffer
 * @attaches_live: a commit that attaches it and gives it a job needs no modeset
 * @min_size: the smallest buffer
 * @only_split_enlarges: the connector enlarges only a frame that is split between two scalers
 */
struct vckms_writeback_rules {
	enum vckms_writeback_scaling scaling;
	bool attaches_live;
	struct vckms_size min_size;
	bool only_split_enlarges;
};

/**
 * struct vckms_crtc_rules - what a CRTC refuses
 * @scaler: the limits of its scalers
 * @progressive: the CRTC takes no interlaced mode
 * @single_scan: the CRTC takes no double-scan mode
 * @exact_lut_sizes: a LUT has the advertised size, or for GAMMA_LUT the legacy size
 * @grey_rising_degamma: DEGAMMA_LUT has equal channels and never falls
 * @degamma_excludes_pipelines: no plane may select a pipeline while DEGAMMA_LUT is set
 * @opaque_background: the alpha of BACKGROUND_COLOR is 1
 * @background_excludes_alpha: unless BACKGROUND_COLOR is black, no plane has any alpha
 * @ctm_excludes_scaling: no plane is scaled while CTM is other than the identity
 * @max_planes: how many planes can be attached to it
 * @overlays_need_primary: while it is active, an overlay needs its primary plane
 * @unique_zpos: no two of its planes have the same zpos
 * @borrowed_below: layers of another CRTC's unit lie below all of its own
 * @luma_planes: how many planes can read the luma of a YCbCr format with several
 *	memory planes. Each plane that shows such a format takes one.
 * @ycbcr420_takes_scaler: a signal in YCbCr 4:2:0 takes one of its scalers
 * @fitter_takes_scaler: so does a picture that a connector scales or moves; it is the same one
 * @sharpness_takes_scaler: sharpening takes one of its scalers, which must be one of
 *	&vckms_scaler_rules.horizontal_only if it has any, and cannot also scale the mode
 * @sharpness_needs_rgb: it sharpens only a signal in RGB
 * @first_async_waits: an async flip that follows any other commit waits for the vblank,
 *	and need not keep what &vckms_plane_rules.async_keeps says
 * @async_planes_only: an async flip names no plane that is off or takes no such flip, and
 *	no CRTC that is off
 * @async_excludes_modeset: an async flip of a plane does not have ALLOW_MODESET
 */
struct vckms_crtc_rules {
	struct vckms_scaler_rules scaler;
	bool progressive;
	bool single_scan;
	bool exact_lut_sizes;
	bool grey_rising_degamma;
	bool degamma_excludes_pipelines;
	bool opaque_background;
	bool background_excludes_alpha;
	bool ctm_excludes_scaling;
	u8 max_planes;
	bool overlays_need_primary;
	bool unique_zpos;
	bool borrowed_below;
	u8 luma_planes;
	bool ycbcr420_takes_scaler;
	bool fitter_takes_scaler;
	bool sharpness_takes_scaler;
	bool sharpness_needs_rgb;
	bool first_async_waits;
	bool async_planes_only;
	bool async_excludes_modeset;
};

/* A link may try these before it refuses a mode. */
#define VCKMS_FALLBACK_6_BITS		BIT(0)	/* on DisplayPort, whatever max bpc offers */
#define VCKMS_FALLBACK_YCBCR422		BIT(1)	/* after RGB, and before 4:2:0 */
#define VCKMS_FALLBACK_BEYOND_MONITOR	BIT(2)	/* last: 8 bits, past the monitor's TMDS limit */

/* This says when a link that has DSC turns to it. */
enum vckms_dsc_order {
	VCKMS_DSC_LAST,		/* once no depth of a format fits without it */
	VCKMS_DSC_FIRST,	/* before it gives up any depth */
	VCKMS_DSC_FIRST_FOR_PQ,	/* as the first, but before it sends PQ in less than 10 bits */
};

/* A connector may accept these properties, and not pass them on. */
#define VCKMS_UNSENT_COLORSPACE		BIT(0)
#define VCKMS_UNSENT_HDR_METADATA	BIT(1)

/* An EDID can give the range of variable refresh in these places. The first takes precedence. */
enum vckms_vrr_source {
	VCKMS_VRR_DESCRIPTOR,
	VCKMS_VRR_ADAPTIVE_SYNC,
	VCKMS_VRR_DISPLAYID_RANGE,
	VCKMS_VRR_FREESYNC,
	VCKMS_VRR_HDMI_FORUM,
	VCKMS_VRR_SOURCES
};

#define VCKMS_VRR_ANY_SOURCE	(BIT(VCKMS_VRR_SOURCES) - 1)
#define VCKMS_VRR_HDMI_SOURCES	(BIT(VCKMS_VRR_FREESYNC) | BIT(VCKMS_VRR_HDMI_FORUM))

/**
 * struct vckms_link_rules - how a connector drives its link. Each rule acts only where it can,
 *	so all connectors of a card may have the same.
 * @fallbacks: the VCKMS_FALLBACK_* that it tries
 * @link_error: the errno for a stream that does not fit its link even by itself
 * @max_hdmi_clock: on an HDMI link, it lists no mode with a faster pixel clock, in MHz
 * @max_tmds_clock: its highest TMDS rate on an HDMI link, in MHz
 * @hdmi_link: the enum vckms_link that "auto" stands for on HDMI, with a real link
 * @dp_link: the fastest enum vckms_link that "auto" stands for on DisplayPort
 * @dsc_order: an enum vckms_dsc_order
 * @even_timings: it takes no mode with an odd horizontal timing, unless that repeats its pixels
 * @no_ycbcr420: it never sends YCbCr 4:2:0
 * @no_hdmi_10_bits: its deep colour on HDMI has no 10 bits
 * @bt2020_keeps_depth: with a Colorspace of BT.2020, it gives up no depth and sends no 4:2:0
 * @unusable_colorspaces: BIT() of each enum drm_colorspace that it advertises but refuses
 * @unsent: the VCKMS_UNSENT_* that never reach its monitor
 * @limited_needs_hdmi: with Broadcast RGB at Automatic, only an HDMI link has limited range
 * @range_changes_live: a change of Broadcast RGB is never a modeset
 * @only_infoframes_need_modeset: a change of Colorspace, Broadcast RGB or content type is a
 *	modeset only if it changes HDMI's AVI InfoFrame or DisplayPort's VSC SDP
 * @vtotal_changes_live: a new mode needs no ALLOW_MODESET if only its vertical blanking
 *	differs, and the old and the new rate lie in the monitor's range of variable refresh
 * @fitter_changes_live: a new scaling mode needs no ALLOW_MODESET, nor does a new mode at the same
 *	rate while the link keeps the monitor's native timing
 * @vrr_sources: BIT() of each enum vckms_vrr_source that it reads. HDMI's then count only on
 *	HDMI, the others only elsewhere, and none on a dock.
 * @dock_rgb8: as a port of a dock, it sends only RGB of at most 8 bits
 * @dock_full_depth: it takes the time slots of RGB at the depth that max bpc and the monitor
 *	allow, whatever it sends, and gives up no depth for another stream
 * @dock_aligns_slots: its time slots on all lanes together are a multiple of four
 * @dock_lowers_running: it also gives up depth while the commit leaves its mode alone
 */
struct vckms_link_rules {
	u8 fallbacks;
	u8 link_error;
	u16 max_hdmi_clock, max_tmds_clock;
	u8 hdmi_link, dp_link;
	u8 dsc_order;
	bool even_timings;
	bool no_ycbcr420;
	bool no_hdmi_10_bits;
	bool bt2020_keeps_depth;
	u32 unusable_colorspaces;
	u8 unsent;
	bool limited_needs_hdmi;
	bool range_changes_live;
	bool only_infoframes_need_modeset;
	bool vtotal_changes_live;
	bool fitter_changes_live;
	u8 vrr_sources;
	bool dock_rgb8;
	bool dock_full_depth;
	bool dock_aligns_slots;
	bool dock_lowers_running;
};

/**
 * struct vckms_buffer_rules - what ADDFB2 refuses
 * @pitch_alignment: each pitch is a multiple of this; dumb buffers are made so
 * @dumb_alignment: the pitch of a dumb buffer is a multiple of this instead
 * @max_padded_bpp: a dumb buffer with more bits per pixel is not padded
 * @offset_alignment: each offset is a multiple of this
 * @starts_at_zero: the first memory plane has no offset
 * @one_object: all memory planes lie in one buffer object
 * @whole_last_row: the buffer object holds the padding of the last row too
 * @whole_chroma: the width and height are whole numbers of chroma samples
 * @equal_chroma_pitches: Cb and Cr in memory planes of their own have one pitch
 */
struct vckms_buffer_rules {
	u16 pitch_alignment, dumb_alignment, offset_alignment;
	u8 max_padded_bpp;
	bool starts_at_zero;
	bool one_object;
	bool whole_last_row;
	bool whole_chroma;
	bool equal_chroma_pitches;
};

/* Returns what the pitch of a dumb buffer is a multiple of, or 0 if it has no padding. */
static inline u32 vckms_dumb_alignment(const struct vckms_buffer_rules *rules, u32 bpp)
{
	if (rules->max_padded_bpp && bpp > rules->max_padded_bpp)
		return 0;
	return rules->dumb_alignment ?: rules->pitch_alignment;
}

/* This says how far a buffer of another device gets. */
enum vckms_imports {
	VCKMS_IMPORTS_ANY,
	VCKMS_IMPORTS_NO_FRAMEBUFFER,	/* It can be imported, but ADDFB2 refuses it. */
	VCKMS_IMPORTS_NONE,
};

/* This says when a colorop that has DATA and is not bypassed must have a blob there. */
enum vckms_data_rule {
	VCKMS_DATA_NEVER,		/* Without a blob it does nothing. */
	VCKMS_DATA_WHEN_SELECTED,	/* It must while its pipeline is selected. */
	VCKMS_DATA_ALWAYS,
};

/**
 * struct vckms_budgets - what all planes of a device can take together, as plane/load.c counts it
 * @line_memory: the words in which scalers keep lines
 * @memory_bandwidth: in MiB/s
 * @compositor_clock: in MHz
 * @error: the errno for a commit that exceeds one; 0 for ENOSPC
 */
struct vckms_budgets {
	u32 line_memory, memory_bandwidth;
	u16 compositor_clock;
	u8 error;
};

/**
 * struct vckms_device_rules - what a device as a whole refuses
 * @buffer: the framebuffers that it takes
 * @budgets: what its planes can take together
 * @imports: an enum vckms_imports
 * @no_vblank: the DRM core gets no vblank interrupts, and so has no counter
 * @instant_flips: the event of a flip does not wait for the next frame
 * @one_monitor_per_crtc: no CRTC drives two monitors
 * @pipes: how many planes its active CRTCs can show in all. A cursor counts only if
 *	it cannot be drawn by the pipe of a plane below it.
 * @exclusive_units: a commit that asks for a unit that another CRTC holds gets
 *	EBUSY, even if the same commit frees that unit
 * @colorops_need_data: when an active colorop needs its DATA
 * @colorops_need_selection: a commit names a plane's colorop only if its pipeline is selected
 *	before that commit or after it
 */
struct vckms_device_rules {
	struct vckms_buffer_rules buffer;
	struct vckms_budgets budgets;
	u8 imports;
	bool no_vblank, instant_flips;
	bool one_monitor_per_crtc;
	u8 pipes;
	bool exclusive_units;
	enum vckms_data_rule colorops_need_data;
	bool colorops_need_selection;
};

/* This says when COLOR_ENCODING and COLOR_RANGE convert a YCbCr plane to RGB. */
enum vckms_conversion {
	VCKMS_CONVERTS_ON_BYPASS,	/* They do unless a pipeline is selected. */
	VCKMS_CONVERTS_ALWAYS,		/* They do before a pipeline too. */
	VCKMS_CONVERTS_AND_CLAMPS,	/* They always do, and a pipeline gets values in [0,1]. */
	VCKMS_CONVERTS_WITHOUT_CAP,	/* They do only for a client without the pipeline cap. */
};

/* A plane may miss colour operations of its CRTC. */
enum vckms_misses {
	VCKMS_MISSES_NOTHING,
	VCKMS_MISSES_EARLY_COLOR,	/* It misses those that planes apply before blending. */
	VCKMS_MISSES_CRTC_COLOR,	/* It misses all, and is blended last, above the result. */
};

enum vckms_lut_channel {
	VCKMS_LUT_EACH_CHANNEL,
	VCKMS_LUT_RED_ONLY,
	VCKMS_LUT_GREEN_ONLY,
};

/**
 * struct vckms_color_rules - how the colour operations of a plane or a CRTC work
 * @lut_channel: whose entries of a 1D LUT serve all three channels
 * @max_factor: the largest magnitude of a matrix coefficient, in 32.32; more clamps
 * @max_offset: the largest magnitude in the fourth column of a matrix, in 32.32; more clamps
 * @conversion: for a plane, when YCbCr becomes RGB
 * @full_range_encodings: for a plane, BIT() of each enum drm_color_encoding that
 *	ignores COLOR_RANGE
 * @misses: for a plane, which of its CRTC's operations do not apply to it
 * @degamma_before_blending: for a CRTC, each of its planes applies DEGAMMA_LUT
 * @ctm_before_blending: for a CRTC, each of its planes applies CTM
 * @legacy_gamma_is_srgb: for a CRTC, a GAMMA_LUT of the legacy size makes it blend in
 *	linear light: each plane without a pipeline is decoded first, and the sRGB
 *	inverse EOTF comes just before the LUT
 */
struct vckms_color_rules {
	enum vckms_lut_channel lut_channel;
	u64 max_factor, max_offset;
	enum vckms_conversion conversion;
	u8 full_range_encodings;
	enum vckms_misses misses;
	bool degamma_before_blending;
	bool ctm_before_blending;
	bool legacy_gamma_is_srgb;
};

#endif
