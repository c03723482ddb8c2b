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
 * The HDMI helpers themselves serve only connectors of that type whose limits never change.
 */

#include <drm/drm_edid.h>

#include "kms/kms.h"

/* The most that a monitor without an HDMI vendor block can be trusted with, in kHz. */
#define DVI_TMDS_RATE	165000

/* A port of a dock that has no link of its own is limited only by the dock's. */
enum vckms_link vckms_port_link(const struct vckms_port *port)
{
	return port->dock && port->link == VCKMS_LINK_NONE ? port->dock->link : port->link;
}

bool vckms_port_sends_420(const struct vckms_port *port)
{
	return vckms_port_link(port) != VCKMS_LINK_NONE &&
	       (!port->signal.color_formats || port->signal.color_formats & BIT(VCKMS_YCBCR420));
}

static bool vckms_is_dvi(const struct drm_connector *connector, enum vckms_link link)
{
	return vckms_link_is_hdmi(link) && !connector->display_info.is_hdmi;
}

static bool vckms_takes_format(struct drm_connector *connector, const struct drm_display_mode *mode,
			       const struct vckms_stream *stream)
{
	const struct drm_display_info *info = &connector->display_info;

	if (stream->format == VCKMS_RGB)
		return !drm_mode_is_420_only(info, mode);
	if (vckms_is_dvi(connector, stream->link))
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

	if (!vckms_link_is_hdmi(stream->link) || bpc == 8)
		return bpc != 14;
	/* CTA-861 forbids deep colour in its mode 1, 640x480. */
	if (!info->is_hdmi || bpc == 14 || drm_match_cea_mode(mode) == 1)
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
static u32 vckms_capacity(const struct drm_connector *connector, enum vckms_link link)
{
	u32 capacity = vckms_link_capacity(link);

	if (!vckms_link_is_hdmi(link) || connector->status == connector_status_disconnected)
		return capacity;
	if (vckms_is_dvi(connector, link))
		return DVI_TMDS_RATE;
	return min_not_zero(capacity, (u32)connector->display_info.max_tmds_clock);
}

static u64 vckms_load(enum vckms_link link, const struct drm_display_mode *mode,
		      const struct vckms_stream *stream)
{
	u64 load = vckms_link_load(link, mode->clock, stream->format, stream->bpc);

	return vckms_link_is_hdmi(link) && mode->flags & DRM_MODE_FLAG_DBLCLK ? 2 * load : load;
}

/* The link that @port shares with the others of its dock; VCKMS_LINK_NONE if there is none. */
static enum vckms_link vckms_shared_link(const struct vckms_port *port)
{
	return port->dock ? port->dock->link : VCKMS_LINK_NONE;
}

/* How many time slots a stream of @port takes of its dock's link, as that is now. */
unsigned int vckms_stream_slots(const struct vckms_port *port, const struct vckms_stream *stream)
{
	enum vckms_link shared = vckms_shared_link(port);

	return shared == VCKMS_LINK_NONE ? 0 : vckms_link_slots_for(shared, stream->dock_load);
}

/* Whether the stream fits by itself. Sets its load on the dock, if it gets that far. */
static bool vckms_fits(struct drm_connector *connector, const struct drm_display_mode *mode,
		       struct vckms_stream *stream)
{
	const struct vckms_port *port = vckms_port_of(connector);
	enum vckms_link shared = vckms_shared_link(port);

	stream->dock_load = 0;
	if (vckms_load(stream->link, mode, stream) > vckms_capacity(connector, stream->link))
		return false;
	if (shared == VCKMS_LINK_NONE)
		return true;
	stream->dock_load = vckms_load(shared, mode, stream);
	return vckms_stream_slots(port, stream) <= vckms_link_slots(shared);
}

/* Only DisplayPort has 6 bits, and only in RGB. They are used if "max bpc" or the panel has them. */
static unsigned int vckms_lowest_depth(struct drm_connector *connector,
				       const struct vckms_stream *stream)
{
	const struct vckms_signal_caps *caps = &vckms_port_of(connector)->signal;
	unsigned int offered = caps->max_bpc.max ? caps->max_bpc.min : caps->initial_bpc;

	if (vckms_link_is_hdmi(stream->link) || stream->format != VCKMS_RGB)
		return 8;
	return min_not_zero(offered, connector->display_info.bpc) < 8 ? 6 : 8;
}

/* Finds the deepest depth up to @max_bpc. If there is none, @stream is left at the lowest. */
static bool vckms_find_depth(struct drm_connector *connector, const struct drm_display_mode *mode,
			     unsigned int max_bpc, struct vckms_stream *stream)
{
	unsigned int lowest = vckms_lowest_depth(connector, stream);

	max_bpc = min(max_bpc, connector->display_info.bpc ?: 8);
	for (unsigned int bpc = max(round_down(max_bpc, 2), lowest); bpc >= lowest; bpc -= 2) {
		stream->bpc = bpc;
		if (vckms_takes_depth(connector, mode, stream) && vckms_fits(connector, mode, stream))
			return true;
	}
	return false;
}

/*
 * @wanted is the value of "color format": 0 for automatic, or else 1 more than the format.
 * After a failure, @stream is the leanest that the monitor takes, or has no depth if it takes none.
 */
static bool vckms_negotiate(struct drm_connector *connector, const struct drm_display_mode *mode,
			    unsigned int wanted, unsigned int max_bpc, struct vckms_stream *stream)
{
	unsigned long formats = wanted ? BIT(wanted - 1) : BIT(VCKMS_RGB) | BIT(VCKMS_YCBCR420);
	enum vckms_link link = vckms_port_link(vckms_port_of(connector));
	unsigned int format;

	*stream = (struct vckms_stream) { .link = link, .format = __ffs(formats) };
	if (link == VCKMS_LINK_NONE)
		return true;

	for_each_set_bit(format, &formats, VCKMS_COLOR_FORMATS) {
		struct vckms_stream tried = { .link = link, .format = format };

		if (!vckms_takes_format(connector, mode, &tried))
			continue;
		*stream = tried;
		stream->usually_limited = !vckms_is_dvi(connector, link) &&
			drm_default_rgb_quant_range(mode) == HDMI_QUANTIZATION_RANGE_LIMITED;
		if (vckms_find_depth(connector, mode, max_bpc, stream))
			return true;
	}
	return false;
}

/* A probe offers the modes that the link can carry in some way. */
enum drm_mode_status vckms_link_mode_valid(struct drm_connector *connector,
					   const struct drm_display_mode *mode)
{
	struct vckms_stream stream;

	if (vckms_negotiate(connector, mode, 0, 8, &stream))
		return MODE_OK;
	return stream.bpc ? MODE_CLOCK_HIGH : MODE_NO_420;
}

static int vckms_link_refuse(struct drm_connector *connector, const struct drm_display_mode *mode,
			     const struct vckms_stream *stream)
{
	enum vckms_link link = stream->link, shared = vckms_shared_link(vckms_port_of(connector));
	const char *format = vckms_color_format_names[stream->format];
	struct vckms_name name = vckms_object_name(&connector->base);
	u32 capacity = vckms_capacity(connector, link);
	const char *limit = vckms_link_names[link];

	if (!stream->bpc)
		return vckms_refuse(connector->dev, -EINVAL,
				    "%s cannot send %ux%u at %d Hz as %s: its monitor takes that mode %s.",
				    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
				    format, drm_mode_is_420_only(&connector->display_info, mode) ?
				    "only as ycbcr420" : "in other formats only");
	if (stream->dock_load)
		return vckms_refuse(connector->dev, -ENOSPC,
				    "%s cannot send %ux%u at %d Hz: even %u-bit %s needs more than the %u time slots of its dock's link, %s.",
				    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
				    stream->bpc, format, vckms_link_slots(shared),
				    vckms_link_names[shared]);

	if (capacity < vckms_link_capacity(link))
		limit = vckms_is_dvi(connector, link) ?
			"a monitor whose EDID has no HDMI vendor block" : "its monitor";
	return vckms_refuse(connector->dev, -EINVAL,
			    "%s cannot send %ux%u at %d Hz: even %u-bit %s needs %llu %s, but the limit of %s is %u.",
			    name.text, mode->hdisplay, mode->vdisplay, drm_mode_vrefresh(mode),
			    stream->bpc, format, vckms_load(link, mode, stream),
			    vckms_link_is_hdmi(link) ? "kHz of TMDS rate" : "kbit/s", limit, capacity);
}

/* Whether a commit changes a property of a monitor on @crtc that only a modeset can act on. */
bool vckms_links_need_modeset(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	struct drm_connector_state *old, *new;
	struct drm_connector *connector;
	int i;

	for_each_oldnew_connector_in_state(state, connector, old, new, i)
		if (new->crtc == crtc && (old->max_requested_bpc != new->max_requested_bpc ||
					  old->link_status != new->link_status ||
					  vckms_color_format_wanted(old) != vckms_color_format_wanted(new)))
			return true;
	return false;
}

/*
 * The mode for which a commit negotiates a connector's stream, or NULL if the stream stays.
 * A CRTC that only goes off keeps it, so that this never fails and its time slots stay reserved.
 */
static const struct drm_display_mode *vckms_mode_to_negotiate(struct drm_atomic_commit *state,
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

static unsigned int vckms_dock_slots_used(struct drm_atomic_commit *state, struct vckms_port *dock)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	unsigned int slots = 0;

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		struct drm_connector_state *next = vckms_connector_next_state(state, connector);
		struct vckms_port *port = vckms_port_of(connector);

		if (port && port->dock == dock && !READ_ONCE(to_vckms_connector(connector)->gone))
			slots += vckms_stream_slots(port, &to_vckms_connector_state(next)->stream);
	}
	drm_connector_list_iter_end(&iter);
	return slots;
}

/* Makes the deepest of the streams that a commit negotiates on a dock one step shallower. */
static bool vckms_dock_lower_one(struct drm_atomic_commit *state, struct vckms_port *dock)
{
	struct vckms_stream *deepest = NULL, result;
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i;

	for_each_new_connector_in_state(state, connector, new, i) {
		const struct drm_display_mode *mode = vckms_mode_to_negotiate(state, new);
		struct vckms_stream *stream, lower;

		if (!mode || vckms_port_of(connector)->dock != dock)
			continue;
		stream = &to_vckms_connector_state(new)->stream;
		lower = *stream;
		if ((!deepest || stream->bpc > deepest->bpc) &&
		    vckms_find_depth(connector, mode, stream->bpc - 2, &lower) &&
		    lower.bpc < stream->bpc) {
			deepest = stream;
			result = lower;
		}
	}
	if (deepest)
		*deepest = result;
	return deepest;
}

/* The streams that the commit leaves alone keep their time slots. */
static int vckms_dock_share(struct drm_atomic_commit *state, struct drm_connector *connector)
{
	struct vckms_port *dock = vckms_port_of(connector)->dock;
	unsigned int used;

	do {
		used = vckms_dock_slots_used(state, dock);
		if (used <= vckms_link_slots(dock->link))
			return 0;
	} while (vckms_dock_lower_one(state, dock));

	if (to_vckms_connector_state(vckms_connector_next_state(state, connector))->must_stay_lit)
		return 0;
	return vckms_refuse(state->dev, -ENOSPC,
			    "%s does not fit on its dock: even at its lowest depth, the dock's monitors need %u time slots, but %s has %u.",
			    vckms_object_name(&connector->base).text, used,
			    vckms_link_names[dock->link], vckms_link_slots(dock->link));
}

/* Comes after the helpers' check of the modeset, which has added the connectors that it affects. */
int vckms_links_check(struct drm_atomic_commit *state)
{
	struct drm_connector_state *new;
	struct drm_connector *connector;
	int i, ret;

	for_each_new_connector_in_state(state, connector, new, i) {
		const struct drm_display_mode *mode = vckms_mode_to_negotiate(state, new);
		struct vckms_stream stream = {};

		if (!vckms_port_of(connector))
			continue;
		if (!new->crtc || (mode && vckms_negotiate(connector, mode, vckms_color_format_wanted(new),
							   new->max_requested_bpc, &stream)))
			to_vckms_connector_state(new)->stream = stream;
		else if (mode && !to_vckms_connector_state(new)->must_stay_lit)
			return vckms_link_refuse(connector, mode, &stream);
	}

	for_each_new_connector_in_state(state, connector, new, i) {
		if (!vckms_mode_to_negotiate(state, new) ||
		    !to_vckms_connector_state(new)->stream.dock_load)
			continue;
		ret = vckms_dock_share(state, connector);
		if (ret)
			return ret;
	}
	return 0;
}
