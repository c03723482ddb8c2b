/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: From a CRTC to a monitor
 *
 * A port is a socket that a monitor can be plugged into, and lasts as long as its device.
 * Clients see it as a DRM connector. A port of the card has one connector for good. A port
 * of a dock has a new one each time that the dock is plugged in, and the old one lingers
 * for as long as a CRTC or a commit refers to it.
 *
 * At each modeset, routing.c gives a connector an encoder and link.c a stream: the depth
 * and the colour format that the link and the monitor allow. dock.c fits the streams of a
 * dock into its link. fitter.c places the CRTC's picture within the timing that is sent, and
 * protection.c plays HDCP's part.
 */
#ifndef VCKMS_OUTPUT_H
#define VCKMS_OUTPUT_H

#include <linux/workqueue.h>

#include <drm/drm_atomic.h>
#include <drm/drm_connector.h>

#include "config/describe.h"
#include "kms/device.h"
#include "kms/inert.h"

struct vckms_connector;

/**
 * struct vckms_port_failures - the injected failures of a monitor or a dock
 * @work: unplugs the monitor and plugs it in again
 * @dropout: is armed while its count is not 0
 * @cycle: the dropout or the burst that @work is carrying out
 * @events: how many hotplug events are left of @cycle
 * @away: the monitor is unplugged for the moment
 * @unreadable: its EDID cannot be read
 * @unnoticed: the monitor has been unplugged without a hotplug event
 * @no_hdcp: the monitor fails HDCP's authentication
 * @fallback: the link that it has had since a bad link, or VCKMS_LINK_AUTO
 *
 * &vckms_failures.lock guards @dropout, @cycle and @events. The rest changes under
 * &vckms_device.plug_lock, and a probe follows each change but that of @unnoticed.
 */
struct vckms_port_failures {
	struct delayed_work work;
	struct vckms_failure dropout, cycle;
	unsigned int events;
	bool away, unreadable, unnoticed, no_hdcp;
	enum vckms_link fallback;
};

/**
 * struct vckms_dock_port - what the successive connectors of a dock's port have in common
 * @number: counts the ports of the dock, from 1
 * @proxy: stands for the connector in the debugger, and has the ID of the latest
 * @properties: those of @proxy, which each connector gets, with their first values
 * @colorspace: the "Colorspace" property
 * @max_bpc: the "max bpc" property
 * @vrr_capable: the "vrr_capable" property
 * @broadcast_rgb: the "Broadcast RGB" property
 * @color_format: the "color format" property
 * @scaling_mode: the "scaling mode" property
 *
 * The core makes these six properties for each connector and finds them through pointers
 * in it, but allows no new property on a registered device. So they are made once, for a
 * connector that nobody gets to see.
 */
struct vckms_dock_port {
	unsigned int number;
	struct drm_mode_object proxy;
	struct drm_object_properties properties;
	struct drm_property *colorspace, *max_bpc, *vrr_capable, *broadcast_rgb, *color_format;
	struct drm_property *scaling_mode;
};

enum vckms_underscan {
	VCKMS_UNDERSCAN,
	VCKMS_UNDERSCAN_HBORDER,
	VCKMS_UNDERSCAN_VBORDER,
	VCKMS_UNDERSCAN_PROPERTIES
};

/**
 * struct vckms_port - a socket for a monitor
 * @device: its device
 * @type: a DRM_MODE_CONNECTOR_*
 * @possible_encoders: a mask
 * @signal: what it can signal
 * @orientation: how its panel is mounted
 * @has_dock: @monitor stands for a dock, which has other ports
 * @dock: for a port of a dock, the port that the dock is plugged into; otherwise NULL
 * @shared: for a port of a dock, what its connectors share; otherwise NULL
 * @connector: the present one, or NULL while the dock is unplugged. Guarded by
 *	&vckms_device.plug_lock.
 * @monitor: what is plugged in, with its own copies of the EDID and the modes. A change
 *	holds the plug lock and &drm_mode_config.mutex, which every probe holds.
 * @link: the link in effect. It and the two clocks are guarded by
 *	&drm_mode_config.connection_mutex.
 * @clock: the pixel clock in kHz for which the link is chosen: the fastest of the modes that
 *	the user gave, or of the user's EDID
 * @listed_clock: with a real link, the fastest pixel clock in the monitor's list of modes, which
 *	the monitor takes whatever its EDID says; otherwise 0
 * @underscan: the properties of that name, if it has them
 * @authentication: the work that enables Content Protection
 * @failures: the failures that have been injected
 * @inert: the properties of its connectors that vckms does not model
 */
struct vckms_port {
	struct vckms_device *device;
	u8 type;
	u32 possible_encoders;
	struct vckms_signal_caps signal;
	enum vckms_orientation orientation;
	bool has_dock;
	struct vckms_port *dock;
	struct vckms_dock_port *shared;
	struct vckms_connector *connector;
	struct vckms_monitor monitor;
	enum vckms_link link;
	u32 clock, listed_clock;
	struct drm_property *underscan[VCKMS_UNDERSCAN_PROPERTIES];
	struct delayed_work authentication;
	struct vckms_port_failures failures;
	struct vckms_inert inert;
};

/**
 * struct vckms_connector - a connector for a monitor
 * @base: the core's
 * @port: what it stands for
 * @gone: its dock has been unplugged
 * @vrr: the refresh rates in Hz between which its monitor varies, or 0 to 0. Guarded by
 *	&drm_mode_config.connection_mutex, which every probe holds.
 * @native: with "scaling mode", the best mode of its monitor, or one without a clock; guarded
 *	likewise
 */
struct vckms_connector {
	struct drm_connector base;
	struct vckms_port *port;
	bool gone;
	struct vckms_range vrr;
	struct drm_display_mode native;
};

/**
 * struct vckms_stream - how a mode travels to a monitor
 * @link: over which it was negotiated
 * @size: the active area of the timing that is sent
 * @format: the colour format
 * @bpc: the depth; without a link, "max bpc" is the depth and this is 0
 * @dock_load: on a port of a dock, the kbit/s that it takes of whatever link the dock has
 * @frl: it travels over HDMI's fixed rate link
 * @dsc: it takes the bandwidth of a compressed stream
 * @beyond_monitor: the monitor's limits on the link's rate do not hold for it
 * @usually_limited: the monitor expects RGB in limited range in this mode
 */
struct vckms_stream {
	enum vckms_link link;
	struct vckms_size size;
	enum vckms_color_format format;
	u8 bpc;
	u64 dock_load;
	bool frl, dsc;
	bool beyond_monitor, usually_limited;
};

/**
 * struct vckms_connector_state - the atomic state of a connector for a monitor
 * @base: the core's
 * @stream: as of the last modeset; all 0 without a CRTC
 * @underscan: the values of those properties
 * @fit: where the picture lies in @stream; all 0 if it fills that unscaled
 * @wants_hdcp: its CRTC is active, and Content Protection is not Undesired
 * @must_stay_lit: if the link can no longer carry the mode, the commit keeps @stream instead
 *	of failing. A duplicate of the state does not inherit this.
 * @inert: the values of its inert properties
 */
struct vckms_connector_state {
	struct drm_connector_state base;
	struct vckms_stream stream;
	u8 underscan[VCKMS_UNDERSCAN_PROPERTIES];
	struct vckms_fit fit;
	bool wants_hdcp;
	bool must_stay_lit;
	struct vckms_inert_state inert;
};

#define to_vckms_connector(x)		container_of(x, struct vckms_connector, base)
#define to_vckms_connector_state(x)	container_of_const(x, struct vckms_connector_state, base)

/* NULL for a writeback connector. */
static inline struct vckms_port *vckms_port_of(struct drm_connector *connector)
{
	if (connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
		return NULL;
	return to_vckms_connector(connector)->port;
}

/* The VCKMS_SUBCONNECTOR() of a port's monitor, or 0 if the port has no such property. */
static inline unsigned int vckms_port_subconnector(const struct vckms_port *port)
{
	return port->type == DRM_MODE_CONNECTOR_DisplayPort && !port->dock ?
	       port->signal.subconnector : 0;
}

/* The state that a connector will have after a commit that holds the connection mutex. */
static inline struct drm_connector_state *vckms_connector_next_state(struct drm_atomic_commit *state,
								     struct drm_connector *connector)
{
	return drm_atomic_get_new_connector_state(state, connector) ?: connector->state;
}

#define vckms_for_each_port(each, device)						\
	for (unsigned int each##_at = 0; each##_at < VCKMS_MAX_OBJECTS; each##_at++)	\
		for_each_if(((each) = (device)->ports[each##_at]))

/* port.c */
int vckms_port_create(struct vckms_device *device, const struct vckms_config *config,
		      unsigned int index);
int vckms_ports_start(struct vckms_device *device, const struct vckms_config *config);
struct vckms_socket vckms_port_socket(const struct vckms_port *port);
enum drm_connector_status vckms_port_status(const struct vckms_port *port);
void vckms_port_choose_link(struct vckms_port *port);
int vckms_port_changed(struct vckms_port *port);
int vckms_port_set_monitor(struct vckms_port *port, const struct vckms_monitor *monitor,
			   char *reason);

/* connector.c */
struct vckms_connector *vckms_connector_create(struct vckms_port *port);
void vckms_connector_probe(struct vckms_connector *connector);

/* properties.c */
int vckms_connector_attach_enum(struct drm_connector *connector, struct drm_property **property,
				u32 flags, const char *name,
				const struct drm_prop_enum_list *choices, int count);
int vckms_connector_add_properties(struct drm_connector *connector);
void vckms_connector_save_properties(struct drm_connector *connector);
void vckms_connector_reuse_properties(struct drm_connector *connector);
int vckms_connector_set_property(struct drm_connector *connector, struct drm_connector_state *state,
				 struct drm_property *property, u64 value);
int vckms_connector_get_property(struct drm_connector *connector,
				 const struct drm_connector_state *state,
				 struct drm_property *property, u64 *value);

/* fitter.c */
int vckms_fitter_add_properties(struct drm_connector *connector);
unsigned int vckms_fitter_initial_mode(const struct vckms_port *port);
void vckms_fitter_find_native(struct drm_connector *connector);
const struct drm_display_mode *vckms_fitter_timing(const struct drm_connector_state *state,
						   const struct drm_display_mode *mode);
int vckms_fitter_check(struct drm_atomic_commit *state, struct drm_connector_state *new);

/* protection.c */
void vckms_protection_init(struct vckms_port *port);
int vckms_protection_add_properties(struct drm_connector *connector);
void vckms_protection_add_file(struct drm_connector *connector, struct dentry *directory);
void vckms_protection_check(struct drm_atomic_commit *state, const struct drm_connector_state *old,
			    struct drm_connector_state *new);
void vckms_protection_commit(struct drm_atomic_commit *state);
void vckms_protection_restart(struct vckms_port *port);

/* dock.c */
int vckms_dock_port_init(struct vckms_port *port, struct vckms_port *dock);
int vckms_dock_update(struct vckms_port *dock);
int vckms_docks_refuse_gone(struct drm_atomic_commit *state);
enum vckms_link vckms_shared_link(const struct vckms_port *port);
unsigned int vckms_stream_slots(const struct vckms_port *port, const struct vckms_stream *stream);
int vckms_docks_share(struct drm_atomic_commit *state);

/* link.c */
enum vckms_link vckms_port_link(const struct vckms_port *port);
bool vckms_port_sends_420(const struct vckms_port *port);
enum drm_mode_status vckms_link_mode_valid(struct drm_connector *connector,
					   const struct drm_display_mode *mode);
bool vckms_stream_lower(struct drm_connector *connector, const struct drm_display_mode *mode,
			struct vckms_stream *stream);
const struct drm_display_mode *vckms_mode_to_negotiate(struct drm_atomic_commit *state,
						       struct drm_connector_state *new);
int vckms_links_check(struct drm_atomic_commit *state);

/* routing.c */
struct drm_encoder *vckms_routing_best_encoder(struct drm_connector *connector,
					       struct drm_atomic_commit *state);
int vckms_routing_add_moved(struct drm_atomic_commit *state);
int vckms_routing_refuse(struct drm_atomic_commit *state);

#endif
