// SPDX-License-Identifier: GPL-2.0
/*
 * Negotiates the depth and the colour format of a link.
 *
 * The aim is the best stream that the client, the monitor and the bandwidth allow, in the order
 * that i915 and the kernel's HDMI helpers use: RGB from the deepest depth down, then YCbCr 4:2:0
 * likewise, then a refusal. Take 3840x2160 at 60 Hz, a pixel clock of 594 MHz, with a "max bpc"
 * of 10. In RGB it needs a TMDS rate of 742.5 MHz at 10 bits and 594 MHz at 8, so HDMI 2.0, with
 * 600 MHz, carries 8-bit RGB. HDMI 1.4 has 340 MHz and carries no RGB. 4:2:0 halves the rates, so
 * that link carries 8-bit 4:2:0, if the monitor lists the mode for it.
 *
 * A connector's rules can add further steps to that order.
 *
 * The HDMI helpers themselves serve only connectors of that type whose limits never change.
 */

#include <drm/drm_edid.h>

#include "output.h"

/* A port of a dock that has no link of its own is limited only by the dock's. */
enum vckms_link vckms_port_link(const struct vckms_port *port)
{
	return port->dock && port->link == VCKMS_LINK_NONE ? port->dock->link : port->link;
}

static bool vckms_port_is_rgb8(const struct vckms_port *port)
{
	return port->dock && port->signal.rules.dock_rgb8;
}

bool vckms_port_sends_420(const struct vckms_port *port)
{
	return vckms_port_link(port) != VCKMS_LINK_NONE && !vckms_port_is_rgb8(port) &&
	       (!port->signal.color_formats || port->signal.color_formats & BIT(VCKMS_YCBCR420));
}

static bool vckms_is_dvi(const struct drm_connector *connector, enum vckms_link link)
{
	return vckms_link_is_tmds(link) && !(vckms_link_is_hdmi(link) && connector->display_info.is_hdmi);
}

static bool vckms_takes_format(struct drm_connector *connector, const struct drm_display_mode *mode,
			       const struct vckms_stream *stream)
{
	const struct drm_display_info *info = &connector->display_info;

	if (stream->format == VCKMS_RGB)
		return !drm_mode_is_420_only(info, mode);
	if (vckms_is_dvi(connector, stream->link) || vckms_port_is_rgb8(vckms_port_of(connector)))
		return false;
	if (stream->format == VCKMS_YCBCR420)
		return vckms_port_sends_420(vckms_port_of(connector)) && drm_mode_is_420(info, mode);
	return info->color_formats & BIT(stream->format) && !drm_mode_is_420_only(info, mode);
}

static bool vckms_takes_depth(struct drm_connector *connector, const struct drm_display_mode *mode,
			      const struct vckms_stream *stream)
{
	const struct drm_display_info *info = &connector->display_info;
	unsigned int bpc = stream->bpc;

	if (!vckms_link_is_tmds(stream->link) || bpc == 8)
		return bpc != 14;
	/* CTA-861 forbids deep colour in its mode 1, 640x480. */
	if (vckms_is_dvi(connector, stream->link) || bpc == 14 || drm_match_cea_mode(mode) == 1)
		return false;

	if (stream->format == VCKMS_YCBCR422)
		return bpc <= 12;
	if (stream->format == VCKMS_YCBCR420)
		return info->hdmi.y420_dc_modes & (bpc == 10 ? DRM_EDID_YCBCR420_DC_30 :
						   bpc == 12 ? DRM_EDID_YCBCR420_DC_36 :
							       DRM_EDID_YCBCR420_DC_48);
	return (stream->format == VCKMS_RGB ? info->edid_hdmi_rgb444_dc_modes :
					      info->edid_hdmi_ycbcr444_dc_modes) &
	       (bpc == 10 ? DRM_EDID_HDMI_DC_30 :
		bpc == 12 ? DRM_EDID_HDMI_DC_36 : DRM_EDID_HDMI_DC_48);
}

/* What the link carries to this monitor, in the units of vckms_link_capacity(). */
static u32 vckms_capacity(const struct drm_connector *connector, const struct vckms_stream *stream)
{
	u32 capacity = vckms_link_capacity(stream->link);

	if (!vckms_link_is_hdmi(stream->link) || stream->beyond_monitor ||
	    connector->status == connector_status_disconnected)
		return capacity;
	if (vckms_is_dvi(connector, stream->link))
		return vckms_link_capacity(VCKMS_LINK_DVI);
	return min_not_zero(capacity, (u32)connector->display_info.max_tmds_clock);
}

static u64 vckms_load(const struct drm_display_mode *mode, const struct vckms_stream *stream)
{
	u64 load = vckms_link_load(stream->link, mode->clock, stream->format, stream->bpc);

	return vckms_link_is_tmds(stream->link) && mode->flags & DRM_MODE_FLAG_DBLCLK ? 2 * load : load;
}

/* Whether the stream fits by itself. Sets its load on a dock, if it gets that far. */
static bool vckms_fits(struct drm_connector *connector, const struct drm_display_mode *mode,
		       struct vckms_stream *stream)
{
	const struct vckms_port *port = vckms_port_of(connector);

	stream->dock_load = 0;
	if (vckms_load(mode, stream) > vckms_capacity(connector, stream))
		return false;
	if (port->dock)
		stream->dock_load = vckms_bit_rate(mode->clock, stream->format, stream->bpc);
	return vckms_stream_slots(port, stream) <= vckms_link_slots(vckms_shared_link(port));
}

/* TMDS and YCbCr have no 6 bits. Elsewhere "max bpc", the panel or a rule must allow them. */
static unsigned int vckms_lowest_depth(struct drm_connector *connector,
				       const struct vckms_stream *stream)
{
	const struct vckms_signal_caps *caps = &vckms_port_of(connector)->signal;
	unsigned int offered = caps->max_bpc.max ? caps->max_bpc.min : caps->initial_bpc;

	if (vckms_link_is_tmds(stream->link) || stream->format != VCKMS_RGB)
		return 8;
	if (caps->rules.fallbacks & VCKMS_FALLBACK_6_BITS)
		return 6;
	return min_not_zero(offered, connector->display_info.bpc) < 8 ? 6 : 8;
}

static unsigned int vckms_highest_depth(struct drm_connector *connector, unsigned int max_bpc)
{
	if (vckms_port_is_rgb8(vckms_port_of(connector)))
		max_bpc = min(max_bpc, 8);
	return round_down(min(max_bpc, connector->display_info.bpc ?: 8), 2);
}

/* Finds the deepest depth up to @max_bpc. If there is none, @stream is left at the lowest. */
static bool vckms_find_depth(struct drm_connector *connector, const struct drm_display_mode *mode,
			     unsigned int max_bpc, struct vckms_stream *stream)
{
	unsigned int lowest = vckms_lowest_depth(connector, stream);

	for (unsigned int bpc = max(vckms_highest_depth(connector, max_bpc), lowest); bpc >= lowest;
	     bpc -= 2) {
		stream->bpc = bpc;
		if (vckms_takes_depth(connector, mode, stream) && vckms_fits(connector, mode, stream))
			return true;
	}
	return false;
}

/* Makes @stream one step shallower. If there is no such step, it may be left at any depth. */
bool vckms_stream_lower(struct drm_connector *connector, const struct drm_display_mode *mode,
			struct vckms_stream *stream)
{
	return stream->bpc > vckms_lowest_depth(connector, stream) &&
	       vckms_find_depth(connector, mode, stream->bpc - 2, stream);
}

/*
 * Finds the first of @formats that has a depth, for a @stream that has its link. After a
 * failure, @stream is the leanest that the monitor takes, or has no depth if it takes none.
 */
static bool vckms_find_format(struct drm_connector *connector, const struct drm_display_mode *mode,
			      unsigned long formats, unsigned int max_bpc,
			      struct vckms_stream *stream)
{
	unsigned int format;

	for_each_set_bit(format, &formats, VCKMS_COLOR_FORMATS) {
		struct vckms_stream tried = *stream;

		tried.format = format;
		if (!vckms_takes_format(connector, mode, &tried))
			continue;
		*stream = tried;
		if (vckms_find_depth(connector, mode, max_bpc, stream))
			return true;
	}
	return false;
}

/* Negotiates for the properties in @state, or with NULL for a probe. */
static bool vckms_negotiate(struct drm_connector *connector, const struct drm_display_mode *mode,
			    const struct drm_connector_state *state, struct vckms_stream *stream)
{
	/* "color format" is 0 for automatic, or else 1 more than the format. */
	unsigned int wanted = state ? vckms_color_format_wanted(state) : 0;
	unsigned int max_bpc = state ? state->max_requested_bpc : 8;
	unsigned long formats = BIT(VCKMS_RGB) | BIT(VCKMS_YCBCR420);
	const struct vckms_port *port = vckms_port_of(connector);
	const struct vckms_link_rules *rules = &port->signal.rules;
	enum vckms_link link = vckms_port_link(port);

	if (wanted)
		formats = BIT(wanted - 1);
	else if (rules->fallbacks & VCKMS_FALLBACK_YCBCR422)
		formats |= BIT(VCKMS_YCBCR422);

	*stream = (struct vckms_stream) { .link = link, .format = __ffs(formats) };
	if (link == VCKMS_LINK_NONE) {
		/* The dock may get a link while this stream lasts. */
		if (port->dock)
			stream->dock_load = vckms_bit_rate(mode->clock, stream->format, max_bpc);
		return true;
	}

	stream->usually_limited = !vckms_is_dvi(connector, link) &&
		(vckms_link_is_hdmi(link) || !rules->limited_needs_hdmi) &&
		drm_default_rgb_quant_range(mode) == HDMI_QUANTIZATION_RANGE_LIMITED;
	if (!vckms_find_format(connector, mode, formats, max_bpc, stream)) {
		stream->beyond_monitor = mode->clock <= port->listed_clock ||
					 (state && rules->fallbacks & VCKMS_FALLBACK_BEYOND_MONITOR);
		if (!vckms_find_format(connector, mode, formats, min(max_bpc, 8), stream))
			return false;
	}
	if (port->dock && rules->dock_full_depth)
		stream->dock_load = vckms_bit_rate(mode->clock, VCKMS_RGB,
						   vckms_highest_depth(connector, max_bpc));
	return true;
}

/* A probe offers the modes that the link can carry in some way. */
enum drm_mode_status vckms_link_mode_valid(struct drm_connector *connector,
					   const struct drm_display_mode *mode)
{
	const struct vckms_port *port = vckms_port_of(connector);
	int max_clock = port->signal.rules.max_hdmi_clock * 1000;
	struct vckms_stream stream;

	if (max_clock && vckms_link_is_hdmi(vckms_port_link(port)) && mode->clock > max_clock)
		return MODE_CLOCK_HIGH;
	if (vckms_negotiate(connector, mode, NULL, &stream))
		return MODE_OK;
	return stream.bpc ? MODE_CLOCK_HIGH : MODE_NO_420;
}

static int vckms_link_refuse(struct drm_connector *connector, const struct drm_display_mode *mode,
			     const struct vckms_stream *stream)
{
	const struct vckms_port *port = vckms_port_of(connector);
	enum vckms_link link = stream->link, shared = vckms_shared_link(port);
	int error = port->signal.rules.link_error ?: stream->dock_load ? ENOSPC : EINVAL;
	const char *format = vckms_color_format_names[stream->format];
	struct vckms_name name = vckms_object_name(&connector->base);
	u32 capacity = vckms_capacity(connector, stream);
	const char *limit = vckms_link_names[link];

	if (!stream->bpc)
		return vckms_refuse(connector->dev, -error,
				    "%s cannot send %ux%u at %d Hz as %s: its monitor takes that mode %s.",
				    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
				    format, drm_mode_is_420_only(&connector->display_info, mode) ?
				    "only as ycbcr420" : "in other formats only");
	if (stream->dock_load)
		return vckms_refuse(connector->dev, -error,
				    "%s cannot send %ux%u at %d Hz: even %u-bit %s needs more than the %u time slots of its dock's link, %s.",
				    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
				    stream->bpc, format, vckms_link_slots(shared),
				    vckms_link_names[shared]);

	if (capacity < vckms_link_capacity(link))
		limit = vckms_is_dvi(connector, link) ?
			"a monitor whose EDID has no HDMI vendor block" : "its monitor";
	return vckms_refuse(connector->dev, -error,
			    "%s cannot send %ux%u at %d Hz: even %u-bit %s needs %llu %s, but the limit of %s is %u.",
			    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
			    stream->bpc, format, vckms_load(mode, stream), vckms_link_unit(link), limit,
			    capacity);
}

/*
 * The mode for which a commit negotiates a connector's stream, or NULL if the stream stays.
 * A CRTC that only goes off keeps it, so that this never fails and its time slots stay reserved.
 */
const struct drm_display_mode *vckms_mode_to_negotiate(struct drm_atomic_commit *state,
						       struct drm_connector_state *new)
{
	const struct drm_crtc_state *crtc_state;

	if (!new->crtc || !vckms_port_of(new->connector) ||
	    READ_ONCE(to_vckms_connector(new->connector)->gone))
		return NULL;
	crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);
	if (crtc_state->mode_changed || crtc_state->connectors_changed ||
	    (crtc_state->active_changed && crtc_state->active))
		return &crtc_state->mode;
	return NULL;
}

/* Comes after the helpers' check of the modeset, which has added the connectors that it affects. */
int vckms_links_check(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i) {
		const struct drm_display_mode *mode = vckms_mode_to_negotiate(state, new);
		struct vckms_stream stream = {};

		if (!vckms_port_of(connector))
			continue;
		if (!new->crtc || (mode && vckms_negotiate(connector, mode, new, &stream)))
			to_vckms_connector_state(new)->stream = stream;
		else if (mode && !to_vckms_connector_state(new)->must_stay_lit)
			return vckms_link_refuse(connector, mode, &stream);
	}
	return vckms_docks_share(state);
}
