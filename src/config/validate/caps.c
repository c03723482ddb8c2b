// SPDX-License-Identifier: GPL-2.0
/*
 * These checks refuse capabilities and rules that the DRM core would warn of, that the driver
 * cannot keep to, or that would advertise something without an effect. A rule that merely has
 * nothing to apply to is accepted, so that a format or a property can be taken from a profile
 * by itself.
 */
#include "pixel/pixel.h"
#include "validate.h"

/* @max_key names @max, in which 0 is no limit. */
static int check_sizes(struct vckms_check *check, const char *min_key, struct vckms_size min,
		       const char *max_key, struct vckms_size max)
{
	if ((max.width && min.width > max.width) || (max.height && min.height > max.height))
		return vckms_check_refuse(check, min_key,
					  "has a %s of %ux%u, which must fit in its %s of %ux%u",
					  min_key, min.width, min.height, max_key, max.width,
					  max.height);
	return 0;
}

int vckms_check_device_caps(struct vckms_check *check, unsigned int index)
{
	const struct vckms_device_caps *caps = &check->config->device;
	const struct vckms_buffer_rules *buffer = &caps->rules.buffer;

	if (caps->identity == VCKMS_IDENTITY_CARD && !*caps->driver.name)
		return vckms_check_refuse(check, "identity",
			"has the identity card, but no real driver to name; choose a card's profile, or give it a driver");
	if (buffer->pitch_alignment && buffer->dumb_alignment % buffer->pitch_alignment)
		return vckms_check_refuse(check, "dumb_alignment",
			"needs a dumb_alignment that is a multiple of its pitch_alignment of %u",
			buffer->pitch_alignment);
	if (caps->rules.exclusive_units && !check->config->crtcs[0].scalers)
		return vckms_check_refuse(check, "exclusive_units",
			"has exclusive_units, but no units; give each CRTC scalers, or drop that rule");
	return check_sizes(check, "min_framebuffer", caps->min_size, "max_framebuffer",
			   caps->max_size);
}

static int check_zpos(struct vckms_check *check, unsigned int index)
{
	const struct vckms_plane_config *plane = &check->config->planes[index];
	bool has_zpos = plane->zpos_property != VCKMS_ZPOS_NONE;
	struct vckms_range range;
	unsigned int zpos = vckms_config_zpos(check->config, index, &range);

	if (has_zpos != (check->config->planes[0].zpos_property != VCKMS_ZPOS_NONE))
		return vckms_check_refuse(check, "zpos_property",
			"has %s zpos_property, unlike plane '%s'; give one to all planes or to none",
			has_zpos ? "a" : "no", check->names->of[VCKMS_PLANES][0]);
	if (!has_zpos && plane->zpos_range.min != VCKMS_ZPOS_AUTO)
		return vckms_check_refuse(check, "zpos_range",
			"has a zpos_range, so it needs a zpos_property; or make the range auto");
	if (zpos < range.min || zpos > range.max)
		return vckms_check_refuse(check, "zpos",
			"starts at zpos %u, which must lie in its zpos_range of %u-%u", zpos,
			range.min, range.max);
	return 0;
}

static bool has_alpha_format(const u32 *formats)
{
	if (!*formats)
		return true;
	for (; *formats; formats++)
		if (vckms_format_has_alpha(vckms_format_find(*formats)))
			return true;
	return false;
}

static int check_properties(struct vckms_check *check, const struct vckms_plane_caps *caps)
{
	if (caps->rotations && !(caps->rotations & DRM_MODE_ROTATE_0))
		return vckms_check_refuse(check, "rotations",
					  "must have rotate-0 among its rotations");
	if (caps->max_alpha && !caps->alpha)
		return vckms_check_refuse(check, "max_alpha", "has a max_alpha, so it needs alpha");
	/* Since Linux 7.3 the DRM core warns of a plane with alpha but no blend mode. */
	if (!caps->blend_modes && has_alpha_format(caps->formats))
		return vckms_check_refuse(check, "blend_modes",
			"has formats with alpha, so it needs blend_modes, such as premultiplied");
	if (caps->encodings && !(caps->encodings & BIT(caps->initial_encoding)))
		return vckms_check_refuse(check, "initial_encoding",
					  "must have its initial_encoding among its encodings");
	if (caps->color_ranges && (!caps->encodings ||
				   !(caps->color_ranges & BIT(caps->initial_full_range))))
		return vckms_check_refuse(check, "color_ranges",
			"has color_ranges, so it needs encodings, and its initial_range among those ranges");
	if (caps->scaling_filter && !vckms_scale_possible(&caps->scale))
		return vckms_check_refuse(check, "scaling_filter",
			"has a scaling_filter, but cannot scale; raise max_upscale or max_downscale, or drop the filter");
	return 0;
}

static int check_cursor(struct vckms_check *check, const struct vckms_plane_config *plane)
{
	const struct vckms_cursor_rules *rules = &plane->caps.rules.cursor;
	unsigned int widest = check->config->device.cursor_size.width;

	if (plane->type != DRM_PLANE_TYPE_CURSOR &&
	    (rules->widths || rules->square || rules->uncropped || rules->start_alignment ||
	     rules->can_be_overlay || rules->min_height || rules->any_size))
		return vckms_check_refuse(check, "type",
			"has cursor_ rules, so its type must be cursor; or drop those rules");
	if (rules->can_be_overlay && plane->caps.rotations & ~DRM_MODE_ROTATE_0)
		return vckms_check_refuse(check, "cursor_can_be_overlay",
			"has cursor_can_be_overlay, so it can have no rotations but rotate-0");
	if (rules->widths && BIT(__ffs(rules->widths)) > widest)
		return vckms_check_refuse(check, "cursor_widths",
			"needs one of its cursor_widths within the device's cursor_size, which is %u wide",
			widest);
	return 0;
}

/* Checks a plane against one of its possible CRTCs. */
static int check_on_crtc(struct vckms_check *check, const struct vckms_plane_config *plane,
			 unsigned int index)
{
	const struct vckms_crtc_caps *crtc = &check->config->crtcs[index];
	const char *name = check->names->of[VCKMS_CRTCS][index];
	unsigned int room = VCKMS_MAX_PIPELINE_OPS - crtc->color.degamma_before_blending -
			    crtc->color.ctm_before_blending -
			    (plane->caps.color.conversion == VCKMS_CONVERTS_AND_CLAMPS);

	for (unsigned int i = 0; i < plane->pipelines.count; i++)
		if (plane->pipelines.at[i].n_ops > room)
			return vckms_check_refuse(check, "pipelines",
				"has a pipeline of %u operations, but its colour rules and those of CRTC '%s' leave room for %u",
				plane->pipelines.at[i].n_ops, name, room);
	return 0;
}

/*
 * If one CRTC cannot lose its primary plane's framebuffer, the core removes the mode of every
 * CRTC that shows that framebuffer, and leaves their other planes as they are.
 */
static int check_needs_mode(struct vckms_check *check, const struct vckms_plane_config *plane)
{
	for (unsigned int i = 0; plane->caps.rules.needs_mode && i < check->config->n_crtcs; i++) {
		const struct vckms_crtc_caps *crtc = &check->config->crtcs[i];

		if (crtc->needs_primary || crtc->rules.overlays_need_primary)
			return vckms_check_refuse(check, "needs_mode",
				"has needs_mode and CRTC '%s' has %s, so removing a framebuffer could fail; drop one",
				check->names->of[VCKMS_CRTCS][i],
				crtc->needs_primary ? "needs_primary" : "overlays_need_primary");
	}
	return 0;
}

static int check_partner(struct vckms_check *check, unsigned int index)
{
	const struct vckms_config *config = check->config;
	unsigned int partner = config->planes[index].partner;

	if (!partner || partner == VCKMS_HIDDEN_PARTNER)
		return 0;
	if (partner > config->n_planes || partner - 1 == index ||
	    !(config->planes[partner - 1].possible_crtcs & config->planes[index].possible_crtcs))
		return vckms_check_refuse(check, "partner",
			"needs as its partner another plane that has one of its possible CRTCs");
	return 0;
}

int vckms_check_plane_caps(struct vckms_check *check, unsigned int index)
{
	const struct vckms_plane_config *plane = &check->config->planes[index];
	const struct vckms_plane_rules *rules = &plane->caps.rules;

	for (u32 crtcs = plane->possible_crtcs; crtcs; crtcs &= crtcs - 1)
		if (check_on_crtc(check, plane, __ffs(crtcs)))
			return -EINVAL;

	return check_zpos(check, index) ?: check_properties(check, &plane->caps) ?:
	       check_cursor(check, plane) ?: check_needs_mode(check, plane) ?:
	       check_partner(check, index) ?:
	       check_sizes(check, "min_source", rules->min_source, "max_source", rules->max_source);
}

static int check_scalers(struct vckms_check *check, const struct vckms_crtc_caps *caps)
{
	const struct vckms_scaler_rules *rules = &caps->rules.scaler;

	if (!caps->scalers != !check->config->crtcs[0].scalers)
		return vckms_check_refuse(check, "scalers",
			"has %sscalers, unlike CRTC '%s'; give them to all CRTCs or to none",
			caps->scalers ? "" : "no ", check->names->of[VCKMS_CRTCS][0]);
	if (rules->horizontal_only > caps->scalers)
		return vckms_check_refuse(check, "vertical_limited_scalers",
			"can have at most as many vertical_limited_scalers as scalers, which is %u",
			caps->scalers);
	if (caps->rules.borrowed_below && !caps->scalers)
		return vckms_check_refuse(check, "borrowed_below",
			"has borrowed_below, but no unit; give each CRTC scalers, or drop that rule");
	if (rules->max_split_width && (!rules->max_source.width || !rules->max_output.width))
		return vckms_check_refuse(check, "max_split_width",
			"has a max_split_width, so it needs widths in scaler_max_source and scaler_max_output");

	return check_sizes(check, "scaler_min_source", rules->min_source, "scaler_max_source",
			   rules->max_source) ?:
	       check_sizes(check, "scaler_min_planar_source", rules->min_planar_source,
			   "scaler_max_source", rules->max_source) ?:
	       check_sizes(check, "scaler_min_output", rules->min_output, "scaler_max_output",
			   rules->max_output);
}

int vckms_check_crtc_caps(struct vckms_check *check, unsigned int index)
{
	const struct vckms_crtc_caps *caps = &check->config->crtcs[index];
	const char *stacking = caps->rules.unique_zpos ? "unique_zpos" :
			       caps->rules.borrowed_below ? "borrowed_below" : NULL;

	/* The core hands the legacy ramp over as a GAMMA_LUT. */
	if (caps->legacy_gamma_size > caps->gamma_size)
		return vckms_check_refuse(check, "legacy_gamma",
			"has a legacy_gamma of %u, so it needs a gamma_lut at least as large; or make both none",
			caps->legacy_gamma_size);
	if (stacking && check->config->planes[0].zpos_property == VCKMS_ZPOS_NONE)
		return vckms_check_refuse(check, stacking,
			"has %s, so the planes need a zpos_property; or drop that rule", stacking);
	return check_scalers(check, caps);
}

static int check_writeback(struct vckms_check *check, const struct vckms_writeback_caps *caps)
{
	const u32 *format = caps->formats;

	/* The core cannot make an empty WRITEBACK_PIXEL_FORMATS. */
	while (vckms_format_is_extra(*format))
		format++;
	if (*caps->formats && !*format)
		return vckms_check_refuse(check, "formats",
			"needs among its formats one that is neither half-float nor P010");
	if (caps->rules.scaling != VCKMS_SCALES_ON_REQUEST && !vckms_scale_possible(&caps->scale))
		return vckms_check_refuse(check, "scaling",
			"cannot scale, so its scaling must be on_request; or raise max_upscale or max_downscale");
	return check_sizes(check, "min_buffer", caps->rules.min_size, "device's max_framebuffer",
			   check->config->device.max_size);
}

int vckms_check_connector_caps(struct vckms_check *check, unsigned int index)
{
	const struct vckms_connector_config *connector = &check->config->connectors[index];
	const struct vckms_signal_caps *caps = &connector->signal;

	if (vckms_is_writeback(connector))
		return check_writeback(check, &connector->writeback);

	/* A DisplayPort connector with a converter to HDMI behind it offers HDMI's. */
	if (caps->colorspaces & ~vckms_colorspaces_of(connector->type) &&
	    caps->colorspaces & ~vckms_colorspaces_of(DRM_MODE_CONNECTOR_HDMIA))
		return vckms_check_refuse(check, "colorspaces", "%s",
			vckms_is_displayport(connector->type) ?
			"mixes colorspaces that only HDMI has, SMPTE_170M_YCC and DCI-P3_RGB_Theater, with DisplayPort's own" :
			"is not DP or eDP, so its colorspaces cannot have RGB_WIDE_FIXED, RGB_WIDE_FLOAT or BT601_YCC");
	if (caps->max_bpc.max &&
	    (caps->initial_bpc < caps->max_bpc.min || caps->initial_bpc > caps->max_bpc.max))
		return vckms_check_refuse(check, "initial_bpc",
			"has an initial_bpc of %u, which must lie in its max_bpc of %u-%u",
			caps->initial_bpc, caps->max_bpc.min, caps->max_bpc.max);
	/* The DRM core warns of a property that leaves no choice. */
	if (caps->scaling_modes && !(caps->scaling_modes & (caps->scaling_modes - 1)))
		return vckms_check_refuse(check, "scaling_modes",
					  "needs at least two scaling_modes, or none");
	if (caps->rules.hdmi_link && !vckms_link_is_hdmi(caps->rules.hdmi_link))
		return vckms_check_refuse(check, "hdmi_link",
					  "needs an hdmi_link that starts with hdmi-, or auto");
	if (caps->rules.dp_link && !vckms_link_is_displayport(caps->rules.dp_link))
		return vckms_check_refuse(check, "dp_link",
					  "needs a dp_link that starts with dp-, or auto");
	return 0;
}
