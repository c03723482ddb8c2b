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
 * HDMI 2.1 moves from TMDS to its fixed rate link before it gives up any depth. A link with DSC
 * compresses once no depth of a format fits. Only the bandwidth of that is modelled.
 *
 * A connector's rules can add further steps to that order, or change it.
 *
 * The HDMI helpers themselves serve only connectors of that type whose limits never change.
 */

#include <drm/drm_edid.h>

#include "output.h"

/**
 * struct vckms_wish - what the properties of a connector ask of its link
 * @formats: BIT() of each enum vckms_color_format to try
 * @max_bpc: the deepest depth to try
 * @keeps_depth: only the deepest depth that the monitor takes is tried
 * @pq: the signal is in PQ
 */
struct vckms_wish {
	unsigned long formats;
	unsigned int max_bpc;
	bool keeps_depth, pq;
};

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
	       !port->signal.rules.no_ycbcr420 &&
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
	if (bpc == 10 && vckms_port_of(connector)->signal.rules.no_hdmi_10_bits)
		return false;
	if (stream->format == VCKMS_YCBCR420)
		return info->hdmi.y420_dc_modes & (bpc == 10 ? DRM_EDID_YCBCR420_DC_30 :
						   bpc == 12 ? DRM_EDID_YCBCR420_DC_36 :
							       DRM_EDID_YCBCR420_DC_48);
	return (stream->format == VCKMS_RGB ? info->edid_hdmi_rgb444_dc_modes :
					      info->edid_hdmi_ycbcr444_dc_modes) &
	       (bpc == 10 ? DRM_EDID_HDMI_DC_30 :
		bpc == 12 ? DRM_EDID_HDMI_DC_36 : DRM_EDID_HDMI_DC_48);
}

/* The Gbit/s of the fixed rate link that both the link and the monitor have for a stream, or 0. */
static unsigned int vckms_frl_rate(const struct drm_connector *connector,
				   const struct vckms_stream *stream)
{
	const struct drm_hdmi_info *hdmi = &connector->display_info.hdmi;
	unsigned int rate = stream->dsc ? hdmi->dsc_cap.max_lanes * hdmi->dsc_cap.max_frl_rate_per_lane :
					  hdmi->max_lanes * hdmi->max_frl_rate_per_lane;

	if (stream->beyond_monitor || connector->status == connector_status_disconnected)
		return vckms_link_frl_rate(stream->link);
	return min(rate, vckms_link_frl_rate(stream->link));
}

static bool vckms_takes_dsc(struct drm_connector *connector, const struct drm_display_mode *mode,
			    const struct vckms_stream *stream)
{
	const struct drm_hdmi_dsc_cap *dsc = &connector->display_info.hdmi.dsc_cap;

	if (!vckms_link_has_dsc(stream->link) || stream->bpc < 8 || stream->bpc > 12)
		return false;
	if (!vckms_link_is_hdmi(stream->link) || stream->beyond_monitor)
		return true;
	return vckms_frl_rate(connector, stream) && stream->bpc <= dsc->bpc_supported &&
	       (stream->format != VCKMS_YCBCR420 || dsc->native_420) &&
	       mode->clock <= dsc->max_slices * dsc->clk_per_slice * 1000;
}

/* What the link carries to this monitor: in kbit/s with FRL, or as vckms_link_capacity() has it. */
static u32 vckms_capacity(struct drm_connector *connector, const struct vckms_stream *stream)
{
	u32 capacity = vckms_link_limit(stream->link, &vckms_port_of(connector)->signal);

	if (stream->frl)
		return vckms_frl_capacity(vckms_frl_rate(connector, stream));
	if (!vckms_link_is_hdmi(stream->link) || stream->beyond_monitor ||
	    connector->status == connector_status_disconnected)
		return capacity;
	if (vckms_is_dvi(connector, stream->link))
		return min(capacity, vckms_link_capacity(VCKMS_LINK_DVI));
	return min_not_zero(capacity, (u32)connector->display_info.max_tmds_clock);
}

static u64 vckms_load(const struct drm_display_mode *mode, const struct vckms_stream *stream)
{
	u64 load = stream->dsc ? vckms_dsc_load(stream->link, mode->clock, stream->format) :
				 vckms_link_load(stream->link, mode->clock, stream->format, stream->bpc);

	if (vckms_link_is_tmds(stream->link) && mode->flags & DRM_MODE_FLAG_DBLCLK)
		load *= 2;
	if (!stream->frl)
		return load;
	/* FRL packs the 24 bits of each TMDS character, and next to nothing for the blanking. */
	return div_u64(load * (stream->dsc ? 1 : 24) * mode->hdisplay, mode->htotal ?: 1);
}

/* Whether the stream fits by itself. Sets whether it needs FRL, and any load on a dock. */
static bool vckms_fits(struct drm_connector *connector, const struct drm_display_mode *mode,
		       struct vckms_stream *stream)
{
	const struct vckms_port *port = vckms_port_of(connector);

	stream->dock_load = 0;
	stream->frl = false;
	if (stream->dsc || vckms_load(mode, stream) > vckms_capacity(connector, stream))
		stream->frl = vckms_frl_rate(connector, stream);
	if (vckms_load(mode, stream) > vckms_capacity(connector, stream))
		return false;
	if (port->dock)
		stream->dock_load = vckms_bit_rate(mode->clock, stream->format, stream->bpc);
	return vckms_stream_slots(port, stream) <= vckms_link_slots(vckms_shared_link(port));
}

/*
 * TMDS, even behind an adapter, and YCbCr have no 6 bits. Elsewhere "max bpc", the panel or a rule
 * must allow them.
 */
static unsigned int vckms_lowest_depth(struct drm_connector *connector,
				       const struct vckms_stream *stream)
{
	const struct vckms_signal_caps *caps = &vckms_port_of(connector)->signal;
	unsigned int offered = caps->max_bpc.max ? caps->max_bpc.min : caps->initial_bpc;

	if (vckms_link_is_tmds(stream->link) || stream->format != VCKMS_RGB ||
	    vckms_port_subconnector(vckms_port_of(connector)) == VCKMS_SUBCONNECTOR(HDMIA))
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

/* Gives @stream this depth and compression if the monitor takes them, and tells whether it does. */
static bool vckms_adopt(struct drm_connector *connector, const struct drm_display_mode *mode,
			unsigned int bpc, bool dsc, struct vckms_stream *stream)
{
	struct vckms_stream tried = *stream;

	tried.bpc = bpc;
	tried.dsc = dsc;
	if (!vckms_takes_depth(connector, mode, &tried) ||
	    (dsc && !vckms_takes_dsc(connector, mode, &tried)))
		return false;
	*stream = tried;
	return true;
}

/* Finds the best depth for the format of @stream. If none fits, that is left at the leanest. */
static bool vckms_find_depth(struct drm_connector *connector, const struct drm_display_mode *mode,
			     const struct vckms_wish *wish, struct vckms_stream *stream)
{
	enum vckms_dsc_order order = vckms_port_of(connector)->signal.rules.dsc_order;
	unsigned int lowest = vckms_lowest_depth(connector, stream);
	unsigned int highest = max(vckms_highest_depth(connector, wish->max_bpc), lowest);

	while (highest > lowest && !vckms_adopt(connector, mode, highest, false, stream))
		highest -= 2;
	if (wish->keeps_depth)
		lowest = highest;
	else if (order == VCKMS_DSC_FIRST_FOR_PQ && wish->pq && highest >= 10 &&
		 vckms_adopt(connector, mode, 10, true, stream))
		lowest = 10;

	for (unsigned int bpc = highest; bpc >= lowest; bpc -= 2)
		for (int dsc = 0; dsc <= (order == VCKMS_DSC_FIRST); dsc++)
			if (vckms_adopt(connector, mode, bpc, dsc, stream) &&
			    vckms_fits(connector, mode, stream))
				return true;
	for (unsigned int bpc = highest; bpc >= lowest; bpc -= 2)
		if (vckms_adopt(connector, mode, bpc, true, stream) && vckms_fits(connector, mode, stream))
			return true;
	return false;
}

/* Makes @stream one step shallower. If there is no such step, it may be left at any depth. */
bool vckms_stream_lower(struct drm_connector *connector, const struct drm_display_mode *mode,
			struct vckms_stream *stream)
{
	return stream->bpc > vckms_lowest_depth(connector, stream) &&
	       vckms_find_depth(connector, mode, &(struct vckms_wish) { .max_bpc = stream->bpc - 2 },
				stream);
}

/*
 * Finds the first of the formats that has a depth, for a @stream that has its link. After a
 * failure, @stream is the leanest that the monitor takes, or has no depth if it takes none.
 */
static bool vckms_find_format(struct drm_connector *connector, const struct drm_display_mode *mode,
			      const struct vckms_wish *wish, struct vckms_stream *stream)
{
	unsigned int format;

	for_each_set_bit(format, &wish->formats, VCKMS_COLOR_FORMATS) {
		struct vckms_stream tried = *stream;

		tried.format = format;
		if (!vckms_takes_format(connector, mode, &tried))
			continue;
		*stream = tried;
		if (vckms_find_depth(connector, mode, wish, stream))
			return true;
	}
	return false;
}

static bool vckms_keeps_depth(const struct drm_connector_state *state)
{
	return vckms_port_of(state->connector)->signal.rules.bt2020_keeps_depth &&
	       (state->colorspace == DRM_MODE_COLORIMETRY_BT2020_RGB ||
		state->colorspace == DRM_MODE_COLORIMETRY_BT2020_YCC);
}

/* What the properties in @state ask for, or with NULL the least that a probe needs. */
static struct vckms_wish vckms_wish_of(const struct vckms_port *port,
				       const struct drm_connector_state *state)
{
	struct vckms_wish wish = { .formats = BIT(VCKMS_RGB) | BIT(VCKMS_YCBCR420), .max_bpc = 8 };
	const struct hdr_output_metadata *metadata;
	unsigned int wanted;

	if (port->signal.rules.fallbacks & VCKMS_FALLBACK_YCBCR422)
		wish.formats |= BIT(VCKMS_YCBCR422);
	if (!state)
		return wish;

	metadata = state->hdr_output_metadata ? state->hdr_output_metadata->data : NULL;
	wish.pq = metadata && metadata->hdmi_metadata_type1.eotf == HDMI_EOTF_SMPTE_ST2084;
	wish.max_bpc = state->max_requested_bpc;
	wish.keeps_depth = vckms_keeps_depth(state);
	if (wish.keeps_depth)
		wish.formats &= ~BIT(VCKMS_YCBCR420);
	/* "color format" is 0 for automatic, or else 1 more than the format. */
	wanted = vckms_color_format_wanted(state);
	if (wanted)
		wish.formats = BIT(wanted - 1);
	return wish;
}

/* Negotiates for the properties in @state, or with NULL for a probe. */
static bool vckms_negotiate(struct drm_connector *connector, const struct drm_display_mode *mode,
			    const struct drm_connector_state *state, struct vckms_stream *stream)
{
	const struct vckms_port *port = vckms_port_of(connector);
	const struct vckms_link_rules *rules = &port->signal.rules;
	struct vckms_wish wish = vckms_wish_of(port, state);
	enum vckms_link link = vckms_port_link(port);
	unsigned int max_bpc = wish.max_bpc;

	*stream = (struct vckms_stream) {
		.link = link,
		.size = { mode->hdisplay, mode->vdisplay },
		.format = __ffs(wish.formats),
	};
	if (link == VCKMS_LINK_NONE) {
		/* The dock may get a link while this stream lasts. */
		if (port->dock)
			stream->dock_load = vckms_bit_rate(mode->clock, stream->format, max_bpc);
		return true;
	}

	stream->usually_limited = !vckms_is_dvi(connector, link) &&
		(vckms_link_is_hdmi(link) || !rules->limited_needs_hdmi) &&
		drm_default_rgb_quant_range(mode) == HDMI_QUANTIZATION_RANGE_LIMITED;
	if (!vckms_find_format(connector, mode, &wish, stream)) {
		stream->beyond_monitor = mode->clock <= port->listed_clock ||
					 (state && rules->fallbacks & VCKMS_FALLBACK_BEYOND_MONITOR);
		if (!wish.keeps_depth)
			wish.max_bpc = min(max_bpc, 8);
		if (!vckms_find_format(connector, mode, &wish, stream))
			return false;
	}
	if (port->dock && rules->dock_full_depth)
		stream->dock_load = vckms_bit_rate(mode->clock, VCKMS_RGB,
						   vckms_highest_depth(connector, max_bpc));
	return true;
}

static bool vckms_is_too_odd(const struct vckms_port *port, const struct drm_display_mode *mode)
{
	return port->signal.rules.even_timings && !(mode->flags & DRM_MODE_FLAG_DBLCLK) &&
	       (mode->hdisplay | mode->hsync_start | mode->hsync_end | mode->htotal) & 1;
}

/* A probe offers the modes that the link can carry in some way. */
enum drm_mode_status vckms_link_mode_valid(struct drm_connector *connector,
					   const struct drm_display_mode *mode)
{
	const struct vckms_port *port = vckms_port_of(connector);
	int max_clock = port->signal.rules.max_hdmi_clock * 1000;
	struct vckms_stream stream;

	if (vckms_is_too_odd(port, mode))
		return MODE_H_ILLEGAL;
	if (max_clock && vckms_link_is_hdmi(vckms_port_link(port)) && mode->clock > max_clock)
		return MODE_CLOCK_HIGH;
	if (vckms_negotiate(connector, mode, NULL, &stream))
		return MODE_OK;
	return stream.bpc ? MODE_CLOCK_HIGH : MODE_NO_420;
}

static int vckms_link_refuse(const struct drm_connector_state *state,
			     const struct drm_display_mode *mode, const struct vckms_stream *stream)
{
	struct drm_connector *connector = state->connector;
	const struct vckms_port *port = vckms_port_of(connector);
	enum vckms_link link = stream->link, shared = vckms_shared_link(port);
	int error = port->signal.rules.link_error ?: stream->dock_load ? ENOSPC : EINVAL;
	const char *format = vckms_color_format_names[stream->format];
	struct vckms_name name = vckms_object_name(&connector->base);
	u32 capacity = vckms_capacity(connector, stream);
	const char *limit = vckms_link_names[link];

	if (!stream->bpc && vckms_keeps_depth(state) && drm_mode_is_420(&connector->display_info, mode))
		return vckms_forbid(connector->dev, "bt2020_keeps_depth", -error,
				    "%s cannot send %ux%u at %d Hz in BT.2020, because that would need ycbcr420.",
				    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode));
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

	if (stream->frl ? vckms_frl_rate(connector, stream) < vckms_link_frl_rate(link) :
			  capacity < vckms_link_limit(link, &port->signal))
		limit = vckms_is_dvi(connector, link) ?
			"a monitor whose EDID has no HDMI vendor block" : "its monitor";
	else if (!stream->frl && capacity < vckms_link_capacity(link))
		limit = "the card";
	return vckms_refuse(connector->dev, -error,
			    "%s cannot send %ux%u at %d Hz: %s%u-bit %s%s needs %llu %s, but the limit of %s is %u.",
			    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
			    vckms_keeps_depth(state) ? "BT.2020 gives up no depth, and " : "even ",
			    stream->bpc, format, stream->dsc ? " with DSC" : "", vckms_load(mode, stream),
			    stream->frl ? "kbit/s" : vckms_link_unit(link), limit, capacity);
}

/*
 * The timing for which a commit negotiates a connector's stream, or NULL if the stream stays.
 * A CRTC that only goes off keeps it, so that this never fails and its time slots stay reserved.
 */
const struct drm_display_mode *vckms_mode_to_negotiate(struct drm_atomic_commit *state,
						       struct drm_connector_state *new)
{
	const struct drm_connector_state *old = drm_atomic_get_old_connector_state(state, new->connector);
	const struct drm_crtc_state *crtc_state;

	if (!new->crtc || !vckms_port_of(new->connector) ||
	    READ_ONCE(to_vckms_connector(new->connector)->gone))
		return NULL;
	crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);
	if (crtc_state->mode_changed || crtc_state->connectors_changed ||
	    (crtc_state->active_changed && crtc_state->active) ||
	    old->scaling_mode != new->scaling_mode || vckms_keeps_depth(old) != vckms_keeps_depth(new))
		return vckms_fitter_timing(new, &crtc_state->mode);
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
		if (mode && vckms_is_too_odd(vckms_port_of(connector), mode))
			return vckms_forbid(state->dev, "even_timings", -EINVAL,
					    "%s needs even horizontal timings, but the mode has %u, %u, %u and %u.",
					    vckms_object_name(&connector->base).text, mode->hdisplay,
					    mode->hsync_start, mode->hsync_end, mode->htotal);
		if (!new->crtc || (mode && vckms_negotiate(connector, mode, new, &stream)))
			to_vckms_connector_state(new)->stream = stream;
		else if (mode && !to_vckms_connector_state(new)->must_stay_lit)
			return vckms_link_refuse(new, mode, &stream);
	}
	return vckms_docks_share(state);
}
