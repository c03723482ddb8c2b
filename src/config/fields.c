// SPDX-License-Identifier: GPL-2.0
/* These tables list the fields of each kind of object, in the order that descriptions have. */
#include "fields.h"

const char *const vckms_plane_types[] = {
	[DRM_PLANE_TYPE_OVERLAY] = "overlay",
	[DRM_PLANE_TYPE_PRIMARY] = "primary",
	[DRM_PLANE_TYPE_CURSOR] = "cursor",
};

static const char *const zpos_properties[] = {
	[VCKMS_ZPOS_NONE] = "none",
	[VCKMS_ZPOS_IMMUTABLE] = "immutable",
	[VCKMS_ZPOS_MUTABLE] = "mutable",
};

/* The names are in the order of the DRM_MODE_ROTATE_* and DRM_MODE_REFLECT_* bits. */
static const char *const rotations[] = {
	"rotate-0", "rotate-90", "rotate-180", "rotate-270", "reflect-x", "reflect-y",
};

static const char *const turns[] = { NULL, "rotate-90", "rotate-180", "rotate-270" };

static const char *const afbc_kinds[] = {
	[VCKMS_AFBC_NONE] = "none",
	[VCKMS_AFBC_D71_RICH] = "d71_rich",
	[VCKMS_AFBC_D71_SIMPLE] = "d71_simple",
	[VCKMS_AFBC_VOP2_CLUSTER] = "vop2_cluster",
};

static const char *const blend_modes[] = {
	[DRM_MODE_BLEND_PREMULTI] = "premultiplied",
	[DRM_MODE_BLEND_COVERAGE] = "coverage",
	[DRM_MODE_BLEND_PIXEL_NONE] = "pixel_none",
};

static const char *const encodings[] = {
	[DRM_COLOR_YCBCR_BT601] = "bt601",
	[DRM_COLOR_YCBCR_BT709] = "bt709",
	[DRM_COLOR_YCBCR_BT2020] = "bt2020",
};

static const char *const ranges[] = { [false] = "limited", [true] = "full" };
static const char *const budget_errors[] = { "ENOSPC", [E2BIG] = "E2BIG", [EINVAL] = "EINVAL" };
static const char *const scale_errors[] = {
	[E2BIG] = "E2BIG", [EINVAL] = "EINVAL", [ERANGE] = "ERANGE",
};

static const char *const identities[] = {
	[VCKMS_IDENTITY_AUTO] = "auto",
	[VCKMS_IDENTITY_VCKMS] = "vckms",
	[VCKMS_IDENTITY_CARD] = "card",
};

static const char *const cursor_widths[] = {
	"1", "2", "4", "8", "16", "32", "64", "128", "256", "512",
};

/* The names are in the order of the VCKMS_ASYNC_*, VCKMS_CHROMA_* and VCKMS_EVEN_* bits. */
static const char *const async_parts[] = { "format", "pitch", "colorops" };
static const char *const chroma_axes[] = { "rows", "packed_columns", "planar_columns" };
static const char *const even_parts[] = { "ycbcr_x", "ycbcr_width", "420_height", "shrunk_width" };

static const char *const link_errors[] = { "none", [EINVAL] = "EINVAL", [ENOMEM] = "ENOMEM" };

/* The names are in the order of the VCKMS_FALLBACK_* bits, and of enum vckms_vrr_source. */
static const char *const fallbacks[] = { "6_bits", "ycbcr422", "beyond_monitor" };
static const char *const vrr_sources[] = {
	"descriptor", "adaptive_sync", "displayid_range", "freesync", "hdmi_forum",
};

static const char *const dsc_orders[] = {
	[VCKMS_DSC_LAST] = "last",
	[VCKMS_DSC_FIRST] = "first",
	[VCKMS_DSC_FIRST_FOR_PQ] = "first_for_pq",
};

/* The names are in the order of the VCKMS_UNSENT_* bits, and of DRM_MODE_SCALE_*. */
static const char *const unsent_properties[] = { "colorspace", "hdr_metadata" };
static const char *const scaling_modes[] = { "off", "full", "center", "full_aspect" };

static const char *const subconnectors[] = {
	"none",
	[VCKMS_SUBCONNECTOR(Unknown)] = "unknown",
	[VCKMS_SUBCONNECTOR(VGA)] = "vga",
	[VCKMS_SUBCONNECTOR(DVID)] = "dvi-d",
	[VCKMS_SUBCONNECTOR(DisplayPort)] = "dp",
	[VCKMS_SUBCONNECTOR(HDMIA)] = "hdmi",
	[VCKMS_SUBCONNECTOR(Native)] = "native",
	[VCKMS_SUBCONNECTOR(Wireless)] = "wireless",
};

static const char *const hdcp_versions[] = {
	[VCKMS_HDCP_NONE] = "none",
	[VCKMS_HDCP_1] = "hdcp1",
	[VCKMS_HDCP_2] = "hdcp2",
};

static const char *const imports[] = {
	[VCKMS_IMPORTS_ANY] = "any",
	[VCKMS_IMPORTS_NO_FRAMEBUFFER] = "no_framebuffer",
	[VCKMS_IMPORTS_NONE] = "refused",
};

static const char *const conversions[] = {
	[VCKMS_CONVERTS_ON_BYPASS] = "on_bypass",
	[VCKMS_CONVERTS_ALWAYS] = "always",
	[VCKMS_CONVERTS_AND_CLAMPS] = "always_clamped",
	[VCKMS_CONVERTS_WITHOUT_CAP] = "without_cap",
};

static const char *const misses[] = {
	[VCKMS_MISSES_NOTHING] = "nothing",
	[VCKMS_MISSES_EARLY_COLOR] = "before_blending",
	[VCKMS_MISSES_CRTC_COLOR] = "all",
};

static const char *const data_rules[] = {
	[VCKMS_DATA_NEVER] = "never",
	[VCKMS_DATA_WHEN_SELECTED] = "when_selected",
	[VCKMS_DATA_ALWAYS] = "always",
};

static const char *const lut_channels[] = {
	[VCKMS_LUT_EACH_CHANNEL] = "each",
	[VCKMS_LUT_RED_ONLY] = "red",
	[VCKMS_LUT_GREEN_ONLY] = "green",
};

static const char *const writeback_scalings[] = {
	[VCKMS_SCALES_ON_REQUEST] = "on_request",
	[VCKMS_SCALES_BY_DEFAULT] = "by_default",
	[VCKMS_SCALES_ALWAYS] = "always",
};

/* The names are in the order of DRM_MODE_ENCODER_* and DRM_MODE_CONNECTOR_*, which are uAPI. */
static const char *const encoder_types[] = {
	"None", "DAC", "TMDS", "LVDS", "TVDAC", "Virtual", "DSI", "DPMST", "DPI",
};

static const char *const connector_types[] = {
	"Unknown", "VGA", "DVI-I", "DVI-D", "DVI-A", "Composite", "SVIDEO", "LVDS", "Component",
	"DIN", "DP", "HDMI-A", "HDMI-B", "TV", "eDP", "Virtual", "DSI", "DPI", "Writeback", "SPI",
	"USB",
};

static const char *const colorspaces[] = {
	[DRM_MODE_COLORIMETRY_SMPTE_170M_YCC] = "SMPTE_170M_YCC",
	[DRM_MODE_COLORIMETRY_BT709_YCC] = "BT709_YCC",
	[DRM_MODE_COLORIMETRY_XVYCC_601] = "XVYCC_601",
	[DRM_MODE_COLORIMETRY_XVYCC_709] = "XVYCC_709",
	[DRM_MODE_COLORIMETRY_SYCC_601] = "SYCC_601",
	[DRM_MODE_COLORIMETRY_OPYCC_601] = "opYCC_601",
	[DRM_MODE_COLORIMETRY_OPRGB] = "opRGB",
	[DRM_MODE_COLORIMETRY_BT2020_CYCC] = "BT2020_CYCC",
	[DRM_MODE_COLORIMETRY_BT2020_RGB] = "BT2020_RGB",
	[DRM_MODE_COLORIMETRY_BT2020_YCC] = "BT2020_YCC",
	[DRM_MODE_COLORIMETRY_DCI_P3_RGB_D65] = "DCI-P3_RGB_D65",
	[DRM_MODE_COLORIMETRY_DCI_P3_RGB_THEATER] = "DCI-P3_RGB_Theater",
	[DRM_MODE_COLORIMETRY_RGB_WIDE_FIXED] = "RGB_WIDE_FIXED",
	[DRM_MODE_COLORIMETRY_RGB_WIDE_FLOAT] = "RGB_WIDE_FLOAT",
	[DRM_MODE_COLORIMETRY_BT601_YCC] = "BT601_YCC",
};

static const char *const statuses[] = {
	[connector_status_connected] = "connected",
	[connector_status_disconnected] = "disconnected",
	[connector_status_unknown] = "unknown",
};

const char *const vckms_orientation_names[] = {
	"none", "normal", "upside-down", "left-side-up", "right-side-up",
};

/* These give a row its syntax, as do VCKMS_NUMBER() and VCKMS_CHOICE(). */
#define BOOLEAN			.type = VCKMS_FIELD_BOOL
#define FIXED(low, high)	.type = VCKMS_FIELD_FIXED, .min = (low), .max = (high)
#define SIZE(low, high)		.type = VCKMS_FIELD_SIZE, .min = (low), .max = (high)
#define RANGE(low, high)	.type = VCKMS_FIELD_RANGE, .min = (low), .max = (high)
#define SET(list)		.type = VCKMS_FIELD_SET, .names = list, .n_names = ARRAY_SIZE(list)
#define FORMATS			.type = VCKMS_FIELD_FORMATS
#define ONE_OF(kind)		.type = VCKMS_FIELD_OBJECT, .target = (kind)
#define SOME_OF(kind)		.type = VCKMS_FIELD_OBJECTS, .target = (kind)
#define OR(text, value)		.word = (text), .special = (value)
#define OR_NONE			OR("none", 0)

#define LUT_SIZE		.word = "none", VCKMS_NUMBER(2, VCKMS_MAX_LUT1D_SIZE)
#define UP_TO(high)		.word = "none", VCKMS_NUMBER(0, high)
#define PIXELS			.word = "none", SIZE(0, VCKMS_MAX_SIZE)
#define MAGNITUDE		.word = "none", FIXED(0, 65536)
#define MAX_ALIGNMENT		4096
#define MAX_BUDGET		1000000
#define REFUSAL			(VCKMS_FIELD_RULE | VCKMS_FIELD_REFUSES)

/* These macros make a row for a member of OBJECT, the structure that the table describes. */
#define ROW(key, member, bits, ...) \
	VCKMS_FIELD_SPEC(#key, OBJECT, member, .flags = (bits), __VA_ARGS__)
#define FIELD(key, member, ...)		ROW(key, member, 0, __VA_ARGS__)
#define RULE(key, member, ...)		ROW(key, member, REFUSAL, __VA_ARGS__)
/* A trait is a rule that clients can see without breaking it: in pixels, timing or an offer. */
#define TRAIT(key, member, ...)		ROW(key, member, VCKMS_FIELD_RULE, __VA_ARGS__)
#define VKMS_ABI(key, ...)		ROW(key, key, VCKMS_FIELD_VKMS_ABI, __VA_ARGS__)
#define SIGNAL(key, member, bits, ...) \
	ROW(key, signal.member, VCKMS_FIELD_MONITOR | (bits), __VA_ARGS__)
#define LINK(key, bits, ...)		SIGNAL(key, rules.key, VCKMS_FIELD_RULE | (bits), __VA_ARGS__)
#define WRITEBACK(key, member, bits, ...) \
	ROW(key, writeback.member, VCKMS_FIELD_WRITEBACK | (bits), __VA_ARGS__)

#define OBJECT struct vckms_device_caps
static const struct vckms_field_spec device_fields[] = {
	ROW(strict, strict, VCKMS_FIELD_ANY_PROFILE, BOOLEAN),
	ROW(identity, identity, VCKMS_FIELD_ANY_PROFILE, VCKMS_CHOICE(identities)),
	FIELD(driver, driver, .type = VCKMS_FIELD_DRIVER, .max = U16_MAX, OR_NONE),
	FIELD(cursor_size, cursor_size, SIZE(1, VCKMS_MAX_CURSOR_SIZE)),
	FIELD(cursor_hotspot, cursor_hotspot, BOOLEAN),
	FIELD(min_framebuffer, min_size, SIZE(0, VCKMS_MAX_SIZE)),
	FIELD(max_framebuffer, max_size, SIZE(1, VCKMS_MAX_SIZE)),
	FIELD(sync_objects, sync_objects, BOOLEAN),
	FIELD(dumb_preferred_depth, preferred_depth, UP_TO(32)),
	FIELD(dumb_prefer_shadow, prefer_shadow, BOOLEAN),
	TRAIT(pitch_alignment, rules.buffer.pitch_alignment, UP_TO(MAX_ALIGNMENT)),
	TRAIT(dumb_alignment, rules.buffer.dumb_alignment, UP_TO(MAX_ALIGNMENT)),
	TRAIT(max_padded_bpp, rules.buffer.max_padded_bpp, UP_TO(255)),
	RULE(offset_alignment, rules.buffer.offset_alignment, UP_TO(MAX_ALIGNMENT)),
	RULE(starts_at_zero, rules.buffer.starts_at_zero, BOOLEAN),
	RULE(one_object, rules.buffer.one_object, BOOLEAN),
	RULE(whole_last_row, rules.buffer.whole_last_row, BOOLEAN),
	RULE(whole_chroma, rules.buffer.whole_chroma, BOOLEAN),
	RULE(equal_chroma_pitches, rules.buffer.equal_chroma_pitches, BOOLEAN),
	RULE(imports, rules.imports, VCKMS_CHOICE(imports)),
	TRAIT(no_vblank, rules.no_vblank, BOOLEAN),
	TRAIT(instant_flips, rules.instant_flips, BOOLEAN),
	TRAIT(one_monitor_per_crtc, rules.one_monitor_per_crtc, BOOLEAN),
	RULE(pipes, rules.pipes, UP_TO(VCKMS_MAX_OBJECTS)),
	RULE(exclusive_units, rules.exclusive_units, BOOLEAN),
	RULE(line_memory, rules.budgets.line_memory, UP_TO(MAX_BUDGET)),
	RULE(memory_bandwidth, rules.budgets.memory_bandwidth, UP_TO(MAX_BUDGET)),
	RULE(compositor_clock, rules.budgets.compositor_clock, UP_TO(U16_MAX)),
	RULE(budget_error, rules.budgets.error, VCKMS_CHOICE(budget_errors)),
	RULE(colorops_need_data, rules.colorops_need_data, VCKMS_CHOICE(data_rules)),
	RULE(colorops_need_selection, rules.colorops_need_selection, BOOLEAN),
	{}
};

#undef OBJECT
#define OBJECT struct vckms_crtc_caps
static const struct vckms_field_spec crtc_fields[] = {
	FIELD(degamma_lut, degamma_size, LUT_SIZE),
	FIELD(ctm, ctm, BOOLEAN),
	FIELD(gamma_lut, gamma_size, LUT_SIZE),
	FIELD(legacy_gamma, legacy_gamma_size, LUT_SIZE),
	FIELD(background, background, BOOLEAN),
	FIELD(sharpness, sharpness, BOOLEAN),
	FIELD(spare, spare, BOOLEAN),
	FIELD(pipelines, pipelines, .type = VCKMS_FIELD_PIPELINES),
	RULE(needs_primary, needs_primary, BOOLEAN),
	RULE(progressive, rules.progressive, BOOLEAN),
	RULE(single_scan, rules.single_scan, BOOLEAN),
	RULE(exact_lut_sizes, rules.exact_lut_sizes, BOOLEAN),
	RULE(grey_rising_degamma, rules.grey_rising_degamma, BOOLEAN),
	RULE(degamma_excludes_pipelines, rules.degamma_excludes_pipelines, BOOLEAN),
	RULE(opaque_background, rules.opaque_background, BOOLEAN),
	RULE(background_excludes_alpha, rules.background_excludes_alpha, BOOLEAN),
	RULE(ctm_excludes_scaling, rules.ctm_excludes_scaling, BOOLEAN),
	RULE(max_planes, rules.max_planes, UP_TO(VCKMS_MAX_OBJECTS)),
	RULE(overlays_need_primary, rules.overlays_need_primary, BOOLEAN),
	RULE(unique_zpos, rules.unique_zpos, BOOLEAN),
	RULE(luma_planes, rules.luma_planes, UP_TO(VCKMS_MAX_OBJECTS)),
	TRAIT(first_async_waits, rules.first_async_waits, BOOLEAN),
	RULE(async_planes_only, rules.async_planes_only, BOOLEAN),
	RULE(async_excludes_modeset, rules.async_excludes_modeset, BOOLEAN),
	RULE(scalers, scalers, UP_TO(VCKMS_MAX_OBJECTS)),
	RULE(vertical_limited_scalers, rules.scaler.horizontal_only, UP_TO(VCKMS_MAX_OBJECTS)),
	RULE(ycbcr420_takes_scaler, rules.ycbcr420_takes_scaler, BOOLEAN),
	RULE(fitter_takes_scaler, rules.fitter_takes_scaler, BOOLEAN),
	RULE(sharpness_takes_scaler, rules.sharpness_takes_scaler, BOOLEAN),
	RULE(sharpness_needs_rgb, rules.sharpness_needs_rgb, BOOLEAN),
	RULE(borrowed_below, rules.borrowed_below, BOOLEAN),
	RULE(scaler_min_source, rules.scaler.min_source, PIXELS),
	RULE(scaler_min_planar_source, rules.scaler.min_planar_source, PIXELS),
	RULE(scaler_max_source, rules.scaler.max_source, PIXELS),
	RULE(scaler_min_output, rules.scaler.min_output, PIXELS),
	RULE(scaler_max_output, rules.scaler.max_output, PIXELS),
	RULE(max_split_width, rules.scaler.max_split_width, UP_TO(VCKMS_MAX_SIZE)),
	RULE(split_overlap, rules.scaler.split_overlap, UP_TO(255)),
	TRAIT(lut_channel, color.lut_channel, VCKMS_CHOICE(lut_channels)),
	TRAIT(max_factor, color.max_factor, MAGNITUDE),
	TRAIT(degamma_before_blending, color.degamma_before_blending, BOOLEAN),
	TRAIT(ctm_before_blending, color.ctm_before_blending, BOOLEAN),
	TRAIT(legacy_gamma_is_srgb, color.legacy_gamma_is_srgb, BOOLEAN),
	{}
};

#undef OBJECT
#define OBJECT struct vckms_plane_config
static const struct vckms_field_spec plane_fields[] = {
	VKMS_ABI(type, VCKMS_CHOICE(vckms_plane_types)),
	VKMS_ABI(possible_crtcs, SOME_OF(VCKMS_CRTCS)),
	FIELD(owner, owner, ONE_OF(VCKMS_CRTCS)),
	FIELD(zpos_property, zpos_property, VCKMS_CHOICE(zpos_properties)),
	FIELD(zpos, zpos, VCKMS_NUMBER(0, VCKMS_MAX_ZPOS), OR("auto", VCKMS_ZPOS_AUTO)),
	FIELD(zpos_range, zpos_range, RANGE(0, VCKMS_MAX_ZPOS), OR("auto", VCKMS_ZPOS_AUTO)),
	FIELD(formats, caps.formats, FORMATS, OR("all", 0)),
	FIELD(afbc, caps.afbc, VCKMS_CHOICE(afbc_kinds)),
	FIELD(rotations, caps.rotations, SET(rotations)),
	FIELD(alpha, caps.alpha, BOOLEAN),
	FIELD(max_alpha, caps.max_alpha, VCKMS_NUMBER(1, U16_MAX), OR("auto", 0)),
	FIELD(blend_modes, caps.blend_modes, SET(blend_modes)),
	FIELD(encodings, caps.encodings, SET(encodings)),
	FIELD(color_ranges, caps.color_ranges, SET(ranges), OR("both", 0)),
	FIELD(initial_encoding, caps.initial_encoding, VCKMS_CHOICE(encodings)),
	FIELD(initial_range, caps.initial_full_range, VCKMS_CHOICE(ranges)),
	FIELD(max_downscale, caps.scale.down, FIXED(1, VCKMS_MAX_DOWNSCALE)),
	FIELD(max_upscale, caps.scale.up, VCKMS_NUMBER(1, VCKMS_MAX_UPSCALE)),
	FIELD(scaling_filter, caps.scaling_filter, BOOLEAN),
	FIELD(upscale_sharpness, caps.upscale_sharpness, UP_TO(255)),
	FIELD(async_flips, caps.async_flips, BOOLEAN),
	FIELD(async_formats, caps.async_formats, BOOLEAN),
	FIELD(damage_clips, caps.damage_clips, BOOLEAN),
	FIELD(size_hints, caps.size_hints, SET(cursor_widths)),
	FIELD(pipelines, pipelines, .type = VCKMS_FIELD_PIPELINES),
	TRAIT(scale_error, caps.scale.error, VCKMS_CHOICE(scale_errors)),
	RULE(partner, partner, ONE_OF(VCKMS_PLANES), OR("hidden", VCKMS_HIDDEN_PARTNER)),
	RULE(cursor_widths, caps.rules.cursor.widths, SET(cursor_widths)),
	RULE(cursor_square, caps.rules.cursor.square, BOOLEAN),
	RULE(cursor_min_height, caps.rules.cursor.min_height, UP_TO(VCKMS_MAX_CURSOR_SIZE)),
	RULE(cursor_uncropped, caps.rules.cursor.uncropped, BOOLEAN),
	RULE(cursor_alignment, caps.rules.cursor.start_alignment, UP_TO(U16_MAX)),
	TRAIT(cursor_can_be_overlay, caps.rules.cursor.can_be_overlay, BOOLEAN),
	TRAIT(cursor_any_size, caps.rules.cursor.any_size, BOOLEAN),
	RULE(needs_mode, caps.rules.needs_mode, BOOLEAN),
	TRAIT(clips, caps.rules.clips, BOOLEAN),
	TRAIT(min_alpha, caps.rules.min_alpha, UP_TO(U16_MAX)),
	RULE(min_visible, caps.rules.min_visible, PIXELS),
	RULE(no_overhang, caps.rules.no_overhang, BOOLEAN),
	RULE(min_source, caps.rules.min_source, PIXELS),
	RULE(max_source, caps.rules.max_source, PIXELS),
	RULE(min_row_bytes, caps.rules.min_row_bytes, UP_TO(255)),
	RULE(max_row_bytes, caps.rules.max_row_bytes, UP_TO(U16_MAX)),
	RULE(max_planar_width, caps.rules.max_planar_width, UP_TO(VCKMS_MAX_SIZE)),
	RULE(max_packed_width, caps.rules.max_packed_width, UP_TO(VCKMS_MAX_SIZE)),
	RULE(whole_chroma, caps.rules.whole_chroma, SET(chroma_axes)),
	RULE(even_source, caps.rules.even_source, SET(even_parts)),
	RULE(max_planar_downscale, caps.rules.max_planar_down, FIXED(1, VCKMS_MAX_DOWNSCALE), OR_NONE),
	RULE(planar_takes_scaler, caps.rules.planar_takes_scaler, BOOLEAN),
	RULE(float_skips_input_lut, caps.rules.float_skips_input_lut, BOOLEAN),
	RULE(unusable_rotations, caps.rules.unusable_rotations, SET(turns)),
	RULE(unusable_formats, caps.rules.unusable_formats, FORMATS),
	RULE(unscaled_formats, caps.rules.unscaled_formats, FORMATS),
	RULE(unrotated_formats, caps.rules.unrotated_formats, FORMATS),
	RULE(holds_luma, caps.rules.holds_luma, BOOLEAN),
	RULE(async_keeps, caps.rules.async_keeps, SET(async_parts)),
	TRAIT(async_not_planar, caps.rules.async_not_planar, BOOLEAN),
	TRAIT(async_not_linear, caps.rules.async_not_linear, BOOLEAN),
	TRAIT(misses, caps.color.misses, VCKMS_CHOICE(misses)),
	TRAIT(conversion, caps.color.conversion, VCKMS_CHOICE(conversions)),
	TRAIT(full_range_encodings, caps.color.full_range_encodings, SET(encodings)),
	TRAIT(lut_channel, caps.color.lut_channel, VCKMS_CHOICE(lut_channels)),
	TRAIT(max_factor, caps.color.max_factor, MAGNITUDE),
	TRAIT(max_offset, caps.color.max_offset, MAGNITUDE),
	{}
};

#undef OBJECT
#define OBJECT struct vckms_encoder_config
static const struct vckms_field_spec encoder_fields[] = {
	FIELD(type, type, VCKMS_CHOICE(encoder_types)),
	VKMS_ABI(possible_crtcs, SOME_OF(VCKMS_CRTCS)),
	FIELD(possible_clones, possible_clones, SOME_OF(VCKMS_ENCODERS), OR("any", 0)),
	{}
};

#undef OBJECT
#define OBJECT struct vckms_connector_config
static const struct vckms_field_spec connector_fields[] = {
	VKMS_ABI(type, VCKMS_CHOICE(connector_types)),
	VKMS_ABI(possible_encoders, SOME_OF(VCKMS_ENCODERS)),
	ROW(dock, dock, VCKMS_FIELD_MONITOR, ONE_OF(VCKMS_CONNECTORS)),
	SIGNAL(colorspaces, colorspaces, 0, SET(colorspaces)),
	SIGNAL(hdr_metadata, hdr_metadata, 0, BOOLEAN),
	SIGNAL(max_bpc, max_bpc, 0, RANGE(VCKMS_LOWEST_BPC, VCKMS_MAX_BPC), OR_NONE),
	SIGNAL(initial_bpc, initial_bpc, 0, VCKMS_NUMBER(VCKMS_LOWEST_BPC, VCKMS_MAX_BPC)),
	SIGNAL(vrr, vrr, 0, BOOLEAN),
	SIGNAL(broadcast_rgb, broadcast_rgb, 0, BOOLEAN),
	SIGNAL(content_type, content_type, 0, BOOLEAN),
	SIGNAL(color_formats, color_formats, 0, SET(vckms_color_format_names)),
	SIGNAL(scaling_modes, scaling_modes, 0, SET(scaling_modes)),
	SIGNAL(underscan, underscan, 0, BOOLEAN),
	SIGNAL(subconnector, subconnector, 0, VCKMS_CHOICE(subconnectors)),
	SIGNAL(non_desktop, non_desktop, 0, BOOLEAN),
	SIGNAL(content_protection, content_protection, 0, VCKMS_CHOICE(hdcp_versions)),
	SIGNAL(real_link, real_link, VCKMS_FIELD_RULE, BOOLEAN),
	SIGNAL(automatic_is_full, automatic_is_full, VCKMS_FIELD_RULE, BOOLEAN),
	SIGNAL(signal_needs_modeset, needs_modeset, REFUSAL, BOOLEAN),
	LINK(limited_needs_hdmi, 0, BOOLEAN),
	LINK(range_changes_live, 0, BOOLEAN),
	LINK(only_infoframes_need_modeset, 0, BOOLEAN),
	LINK(vtotal_changes_live, 0, BOOLEAN),
	LINK(fitter_changes_live, 0, BOOLEAN),
	LINK(vrr_sources, 0, SET(vrr_sources)),
	LINK(fallbacks, 0, SET(fallbacks)),
	LINK(link_error, 0, VCKMS_CHOICE(link_errors)),
	LINK(max_hdmi_clock, 0, UP_TO(U16_MAX)),
	LINK(max_tmds_clock, 0, UP_TO(600)),
	LINK(hdmi_link, 0, VCKMS_CHOICE(vckms_link_names)),
	LINK(dp_link, 0, VCKMS_CHOICE(vckms_link_names)),
	LINK(dsc_order, 0, VCKMS_CHOICE(dsc_orders)),
	LINK(even_timings, REFUSAL, BOOLEAN),
	LINK(no_ycbcr420, 0, BOOLEAN),
	LINK(no_hdmi_10_bits, 0, BOOLEAN),
	LINK(bt2020_keeps_depth, 0, BOOLEAN),
	LINK(unusable_colorspaces, REFUSAL, SET(colorspaces)),
	LINK(unsent, 0, SET(unsent_properties)),
	LINK(dock_rgb8, 0, BOOLEAN),
	LINK(dock_full_depth, REFUSAL, BOOLEAN),
	LINK(dock_aligns_slots, 0, BOOLEAN),
	LINK(dock_lowers_running, 0, BOOLEAN),
	WRITEBACK(formats, formats, 0, FORMATS, OR("all", 0)),
	WRITEBACK(max_downscale, scale.down, 0, FIXED(1, VCKMS_MAX_DOWNSCALE)),
	WRITEBACK(max_upscale, scale.up, 0, VCKMS_NUMBER(1, VCKMS_MAX_UPSCALE)),
	WRITEBACK(scaling, rules.scaling, 0, VCKMS_CHOICE(writeback_scalings)),
	WRITEBACK(scale_error, scale.error, VCKMS_FIELD_RULE, VCKMS_CHOICE(scale_errors)),
	WRITEBACK(attaches_live, rules.attaches_live, VCKMS_FIELD_RULE, BOOLEAN),
	WRITEBACK(min_buffer, rules.min_size, REFUSAL, PIXELS),
	WRITEBACK(only_split_enlarges, rules.only_split_enlarges, REFUSAL, BOOLEAN),
	{}
};

#undef OBJECT
#define OBJECT struct vckms_monitor
const struct vckms_field_spec vckms_status_field = VKMS_ABI(status, VCKMS_CHOICE(statuses));
const struct vckms_field_spec vckms_physical_size_field =
	FIELD(physical_size, size_mm, SIZE(0, U16_MAX), OR_NONE);
const struct vckms_field_spec vckms_link_field = FIELD(link, link, VCKMS_CHOICE(vckms_link_names));
const struct vckms_field_spec vckms_orientation_field =
	FIELD(panel_orientation, orientation, VCKMS_CHOICE(vckms_orientation_names));

/* Planes have the most fields. */
static_assert(ARRAY_SIZE(plane_fields) - 1 <= VCKMS_MAX_FIELDS);

const struct vckms_field_spec *const vckms_fields[] = {
	[VCKMS_PLANES] = plane_fields,
	[VCKMS_CRTCS] = crtc_fields,
	[VCKMS_ENCODERS] = encoder_fields,
	[VCKMS_CONNECTORS] = connector_fields,
	[VCKMS_DEVICE] = device_fields,
};

bool vckms_field_applies(const struct vckms_field_spec *field, const void *object)
{
	if (field->flags & VCKMS_FIELD_WRITEBACK)
		return vckms_is_writeback(object);
	return !(field->flags & VCKMS_FIELD_MONITOR) || !vckms_is_writeback(object);
}

void vckms_config_drop_refusals(struct vckms_config *config)
{
	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++) {
		for (unsigned int i = 0; i < vckms_config_count(config, kind); i++) {
			void *object = (void *)vckms_config_object(config, kind, i);

			vckms_for_each_field(field, kind)
				if (field->flags & VCKMS_FIELD_REFUSES)
					memset(object + field->offset, 0, field->size);
		}
	}
}
