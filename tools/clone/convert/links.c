// SPDX-License-Identifier: GPL-2.0
/*
 * A dump does not show a connector's link, but the card has carried each mode that it lists. This
 * file drops the limits that a mode contradicts, until the link "auto" carries them all.
 */
#include <string.h>

#include "fields.h"
#include "convert.h"

/* Returns whether the driver takes the modes of @connector, with the rules that it has so far. */
static bool carries_modes(const struct part *connector)
{
	const struct drm_mode_modeinfo fastest = { .clock = connector->fastest_clock };
	const struct vckms_monitor monitor = { .modes = &fastest, .n_modes = 1 };
	struct vckms_connector_config config = {};
	char unused[VCKMS_REASON_SIZE];

	vckms_for_each_field(field, VCKMS_CONNECTORS) {
		const char *text = get_text(get(connector->json, "rules"), field->name);

		if (*text && !vckms_field_is_list(field))
			vckms_field_read(field, &config, text, strlen(text), unused);
	}
	return !vckms_link_check_modes((struct vckms_socket) {
		connector->object->type, &config.signal, false, get(connector->json, "dock")
	}, &monitor, unused);
}

static bool has_odd_mode(const struct object *connector)
{
	for_each(mode, connector->modes)
		if (!(mode->info.flags & DRM_MODE_FLAG_DBLCLK) &&
		    (mode->info.hdisplay | mode->info.hsync_start | mode->info.hsync_end |
		     mode->info.htotal) & 1)
			return true;
	return false;
}

void fit_link(struct clone *clone, struct part *connector)
{
	const char *max_clock = CONNECTOR_KEY(signal.rules.max_hdmi_clock);
	const char *hdmi_link = CONNECTOR_KEY(signal.rules.hdmi_link);
	json_object *json = connector->json, *rules = get(json, "rules");
	bool hdmi = vckms_is_hdmi(connector->object->type);

	drop_unless(json, CONNECTOR_KEY(signal.rules.even_timings), !has_odd_mode(connector->object));
	drop_unless(json, max_clock,
		    !hdmi || connector->fastest_clock <= 1000 * get_number(rules, max_clock));
	if (get(json, "link") || carries_modes(connector))
		return;

	drop(json, CONNECTOR_KEY(signal.rules.max_tmds_clock));
	drop(json, CONNECTOR_KEY(signal.rules.dp_link));
	drop(json, hdmi_link);
	if (hdmi && !carries_modes(connector))
		set_text(rules, hdmi_link, "hdmi-2.1");
	if (carries_modes(connector)) {
		note(clone, ASSUMED, connector, "the link is faster than usual, to carry all the modes",
		     NULL);
		return;
	}
	drop(json, hdmi_link);
	set_text(json, "link", vckms_link_names[VCKMS_LINK_UNLIMITED]);
	note(clone, ASSUMED, connector,
	     "the link has unlimited bandwidth, since none that vckms has carries all the modes", NULL);
}
