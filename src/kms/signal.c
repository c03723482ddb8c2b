// SPDX-License-Identifier: GPL-2.0
/* The atomic check of connectors, and the signal that their monitors receive. */

#include "kms.h"

static const char *vckms_colorspace_name(const struct drm_connector_state *state)
{
	struct drm_property *property = state->connector->colorspace_property;

	return property ? vckms_enum_name(property, state->colorspace) : "Default";
}

/* The lowest rate at which a CRTC may drive a monitor, or 0 if the rate must be the mode's. */
static unsigned int vckms_vrr_floor(const struct drm_crtc_state *state,
				    struct drm_connector *connector)
{
	struct vckms_range range = to_vckms_connector(connector)->vrr;
	int refresh = drm_mode_vrefresh(&state->mode);

	return state->vrr_enabled && refresh > range.min && refresh <= range.max ? range.min : 0;
}

static bool vckms_range_is_limited(const struct drm_connector_state *state)
{
	const struct vckms_stream *stream = &to_vckms_connector_state(state)->stream;
	const struct vckms_signal_caps *caps = &vckms_port_of(state->connector)->signal;

	if (stream->format != VCKMS_RGB)
		return true;
	if (state->hdmi.broadcast_rgb != DRM_HDMI_BROADCAST_RGB_AUTO)
		return state->hdmi.broadcast_rgb == DRM_HDMI_BROADCAST_RGB_LIMITED;
	/* DisplayPort has no limited range at 6 bits. */
	return caps->broadcast_rgb && !caps->automatic_is_full && stream->usually_limited &&
	       stream->bpc >= 8;
}

/* Sets the parts of a signal that come from one connector. */
static void vckms_signal_take(struct vckms_signal *signal, const struct drm_connector_state *state)
{
	const struct vckms_stream *stream = &to_vckms_connector_state(state)->stream;
	const struct drm_mode_config *config = &state->connector->dev->mode_config;
	enum vckms_orientation orientation = vckms_port_of(state->connector)->orientation;
	unsigned int unsent = vckms_port_of(state->connector)->signal.rules.unsent;
	const struct drm_property_blob *blob =
		unsent & VCKMS_UNSENT_HDR_METADATA ? NULL : state->hdr_output_metadata;

	if (!(unsent & VCKMS_UNSENT_COLORSPACE))
		signal->colorspace = vckms_colorspace_name(state);
	signal->fit = to_vckms_connector_state(state)->fit;
	signal->has_metadata = blob;
	if (blob)
		signal->metadata = ((struct hdr_output_metadata *)blob->data)->hdmi_metadata_type1;

	if (stream->link > VCKMS_LINK_NONE)
		signal->extras[VCKMS_SIGNAL_LINK] = vckms_link_names[stream->link];
	if (stream->frl)
		signal->extras[VCKMS_SIGNAL_FRL] = "on";
	if (stream->dsc)
		signal->extras[VCKMS_SIGNAL_DSC] = "on";
	if (stream->format != VCKMS_RGB)
		signal->extras[VCKMS_SIGNAL_FORMAT] = vckms_color_format_names[stream->format];
	if (vckms_range_is_limited(state))
		signal->extras[VCKMS_SIGNAL_RANGE] = "limited";
	if (state->content_type)
		signal->extras[VCKMS_SIGNAL_CONTENT_TYPE] =
			vckms_enum_name(config->content_type_property, state->content_type);
	if (orientation > VCKMS_ORIENTATION_NORMAL)
		signal->extras[VCKMS_SIGNAL_ORIENTATION] = vckms_orientation_names[orientation];
}

/*
 * Of cloned monitors, the shallowest sets the depth, all must allow a variable refresh rate,
 * and the first sets the rest.
 */
static void vckms_signal_update(struct drm_atomic_commit *state, struct drm_crtc_state *crtc_state)
{
	struct vckms_signal *signal = &to_vckms_crtc_state(crtc_state)->signal;
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	unsigned int floor, bpc;
	bool first = true;

	drm_modeset_lock_assert_held(&state->dev->mode_config.connection_mutex);
	*signal = (struct vckms_signal) { .bpc = VCKMS_MIN_BPC, .colorspace = "Default" };

	drm_connector_list_iter_begin(state->dev, &iter);
	drm_for_each_connector_iter(connector, &iter) {
		const struct drm_connector_state *conn_state =
			vckms_connector_next_state(state, connector);
		const struct vckms_stream *stream;

		if (conn_state->crtc != crtc_state->crtc ||
		    connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
			continue;

		stream = &to_vckms_connector_state(conn_state)->stream;
		bpc = stream->link > VCKMS_LINK_NONE ? stream->bpc : conn_state->max_requested_bpc;
		if (first || bpc < signal->bpc)
			signal->bpc = bpc;
		floor = vckms_vrr_floor(crtc_state, connector);
		signal->vrr_min = floor && (first || signal->vrr_min) ? max(floor, signal->vrr_min) : 0;
		if (first)
			vckms_signal_take(signal, conn_state);
		first = false;
	}
	drm_connector_list_iter_end(&iter);
}

/* Checks every connector of a commit, writeback too, and notes what the monitors receive. */
int vckms_connectors_check(struct drm_atomic_commit *state)
{
	struct drm_connector_state *old, *new;
	struct drm_crtc_state *old_crtc, *new_crtc;
	struct drm_connector *connector;
	struct drm_crtc *crtc;
	u32 crtcs = 0;
	int i, ret;

	for_each_oldnew_crtc_in_state(state, crtc, old_crtc, new_crtc, i) {
		ret = old_crtc->vrr_enabled != new_crtc->vrr_enabled ?
		      drm_atomic_add_affected_connectors(state, crtc) : 0;
		if (ret)
			return ret;
	}

	for_each_oldnew_connector_in_state(state, connector, old, new, i) {
		ret = vckms_port_of(connector) ? vckms_fitter_check(state, new) :
						 vckms_writeback_check(state, new);
		if (ret)
			return ret;
		if (vckms_port_of(connector))
			vckms_protection_check(state, old, new);

		crtcs |= old->crtc ? drm_crtc_mask(old->crtc) : 0;
		crtcs |= new->crtc ? drm_crtc_mask(new->crtc) : 0;
	}

	drm_for_each_crtc(crtc, state->dev)
		if (crtcs & drm_crtc_mask(crtc))
			vckms_signal_update(state, drm_atomic_get_new_crtc_state(state, crtc));
	return 0;
}

bool vckms_signal_is_420(const struct vckms_signal *signal)
{
	return signal->extras[VCKMS_SIGNAL_FORMAT] == vckms_color_format_names[VCKMS_YCBCR420];
}

/*
 * Whether packets describe the colours to the monitor. HDMI always has its AVI InfoFrame.
 * DisplayPort sends a VSC SDP only for what its stream attributes cannot say.
 */
static bool vckms_has_infoframe(const struct drm_connector_state *state)
{
	if (!vckms_is_displayport(state->connector->connector_type))
		return state->connector->display_info.is_hdmi;
	if (to_vckms_connector_state(state)->stream.format == VCKMS_YCBCR420)
		return true;

	switch (state->colorspace) {
	case DRM_MODE_COLORIMETRY_SYCC_601:
	case DRM_MODE_COLORIMETRY_OPYCC_601:
	case DRM_MODE_COLORIMETRY_BT2020_CYCC:
	case DRM_MODE_COLORIMETRY_BT2020_RGB:
	case DRM_MODE_COLORIMETRY_BT2020_YCC:
		return true;
	default:
		return false;
	}
}

/* Whether a commit changes a property of a monitor on @crtc that only a modeset can act on. */
bool vckms_links_need_modeset(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	struct drm_connector_state *old, *new;
	struct drm_connector *connector;
	int i;

	for_each_oldnew_connector_in_state(state, connector, old, new, i)
		vckms_for_each_change(row, &connector->base, old, new)
			if (new->crtc == crtc && row->modeset == VCKMS_MODESET_BY_CORE)
				return true;
	return false;
}

/* Describes a change of the signal that needs a modeset. The text is empty if there is none. */
static struct vckms_name vckms_signal_change(const struct drm_connector_state *old,
					     const struct drm_connector_state *new)
{
	const struct vckms_signal_caps *caps = &vckms_port_of(new->connector)->signal;
	bool range_is_live = caps->rules.range_changes_live;
	struct vckms_name change = {};

	if (!caps->needs_modeset)
		return change;
	if (!old->hdr_output_metadata != !new->hdr_output_metadata)
		return (struct vckms_name) { "switch HDR_OUTPUT_METADATA on or off" };
	if (old->scaling_mode != new->scaling_mode && !caps->rules.fitter_changes_live)
		return (struct vckms_name) { "change its \"scaling mode\"" };

	if (caps->rules.only_infoframes_need_modeset) {
		if (!vckms_has_infoframe(old) && !vckms_has_infoframe(new))
			return change;
		range_is_live |= vckms_range_is_limited(old) == vckms_range_is_limited(new);
	}
	vckms_for_each_change(row, &new->connector->base, old, new) {
		if (row->modeset != VCKMS_MODESET_ON_CARDS ||
		    (range_is_live && row->offset == offsetof(typeof(*new), hdmi.broadcast_rgb)))
			continue;
		snprintf(change.text, sizeof(change.text),
			 strchr(row->name, ' ') ? "change its \"%s\"" : "change its %s", row->name);
		break;
	}
	return change;
}

static bool vckms_is_in_vrr_range(struct drm_connector *connector,
				  const struct drm_display_mode *mode)
{
	struct vckms_range range = to_vckms_connector(connector)->vrr;
	int refresh = drm_mode_vrefresh(mode);

	return refresh >= range.min && refresh <= range.max;
}

/* Whether @new differs from @old only in its vertical blanking, as variable refresh allows. */
static bool vckms_only_stretches(struct drm_connector *connector, const struct drm_display_mode *old,
				 const struct drm_display_mode *new)
{
	struct drm_display_mode stretched;

	drm_mode_init(&stretched, old);
	stretched.vsync_start = new->vsync_start;
	stretched.vsync_end = new->vsync_end;
	stretched.vtotal = new->vtotal;
	return drm_mode_equal(&stretched, new) && vckms_is_in_vrr_range(connector, old) &&
	       vckms_is_in_vrr_range(connector, new);
}

/*
 * Whether the modeset that a commit has on @crtc needs no ALLOW_MODESET, because no monitor loses
 * its signal. This comes after the helpers' check, which has added the connectors.
 */
bool vckms_modeset_is_seamless(struct drm_atomic_commit *state, struct drm_crtc *crtc)
{
	const struct drm_crtc_state *old = drm_atomic_get_old_crtc_state(state, crtc);
	const struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(state, crtc);
	struct drm_connector_state *old_conn, *new_conn;
	struct drm_connector *connector;
	bool seamless = false;
	int i;

	if (!new->active || new->active_changed || new->connectors_changed)
		return false;

	for_each_oldnew_connector_in_state(state, connector, old_conn, new_conn, i) {
		const struct vckms_link_rules *rules;

		if (new_conn->crtc != crtc || !vckms_port_of(connector))
			continue;
		rules = &vckms_port_of(connector)->signal.rules;
		seamless = rules->vtotal_changes_live &&
			   vckms_only_stretches(connector, &old->mode, &new->mode);
		seamless |= rules->fitter_changes_live &&
			    drm_mode_vrefresh(&old->mode) == drm_mode_vrefresh(&new->mode) &&
			    drm_mode_equal(vckms_fitter_timing(old_conn, &old->mode),
					   vckms_fitter_timing(new_conn, &new->mode));
		if (!seamless)
			break;
	}
	return seamless;
}

static unsigned int vckms_count_monitors(const struct drm_crtc_state *crtc_state)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	unsigned int count = 0;

	drm_connector_list_iter_begin(crtc_state->crtc->dev, &iter);
	drm_for_each_connector_iter(connector, &iter)
		count += crtc_state->connector_mask & drm_connector_mask(connector) &&
			 connector->connector_type != DRM_MODE_CONNECTOR_WRITEBACK;
	drm_connector_list_iter_end(&iter);
	return count;
}

/* Comes before the helpers' check of the modeset, which acts on the flags that this sets. */
int vckms_connectors_check_modeset(struct drm_atomic_commit *state)
{
	const struct vckms_device_rules *rules = &to_vckms_device(state->dev)->rules;
	struct drm_connector_state *old, *new;
	struct drm_crtc_state *crtc_state;
	struct drm_connector *connector;
	struct vckms_name change;
	int i;

	for_each_oldnew_connector_in_state(state, connector, old, new, i) {
		if (!new->crtc || connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
			continue;
		crtc_state = drm_atomic_get_new_crtc_state(state, new->crtc);

		if (rules->one_monitor_per_crtc && vckms_count_monitors(crtc_state) > 1)
			return vckms_forbid(state->dev, "one_monitor_per_crtc", -EINVAL,
					    "CRTC %u can drive only one monitor, so connector %u cannot share it.",
					    new->crtc->base.id, connector->base.id);

		if (vckms_port_of(connector)->signal.rules.unusable_colorspaces & BIT(new->colorspace))
			return vckms_forbid(state->dev, "unusable_colorspaces", -EINVAL,
					    "Connector %u advertises the Colorspace %s, but cannot send it.",
					    connector->base.id, vckms_colorspace_name(new));

		change = vckms_signal_change(old, new);
		if (*change.text && !state->allow_modeset)
			return vckms_refuse(state->dev, -EINVAL,
					    "Connector %u needs a modeset to %s, but ALLOW_MODESET is not set.",
					    connector->base.id, change.text);
		if (*change.text)
			crtc_state->mode_changed = true;
	}
	return 0;
}
