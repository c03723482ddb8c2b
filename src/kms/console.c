// SPDX-License-Identifier: GPL-2.0
/* A device gets the kernel's console, unless the DRM core's code for that could not cope. */

#include <drm/clients/drm_client_setup.h>
#include <drm/drm_encoder.h>
#include <drm/drm_fourcc.h>

#include "kms.h"

/* The core warns if the console mirrors more monitors than this. */
#define VCKMS_CONSOLE_MAX_MONITORS	8
/* The core tries every way to give CRTCs to monitors, and nothing can interrupt that search. */
#define VCKMS_CONSOLE_MAX_ROUTINGS	1000000

static bool vckms_primaries_take(struct drm_device *drm, u32 fourcc)
{
	struct drm_crtc *crtc;
	bool all = true;

	drm_for_each_crtc(crtc, drm)
		all &= drm_plane_has_format(crtc->primary, fourcc, DRM_FORMAT_MOD_LINEAR);
	return all;
}

/* An empty connector counts too, since a monitor can be plugged in later. */
static bool vckms_console_can_route(struct vckms_device *device)
{
	unsigned int monitors = 0, routings = 1;
	struct vckms_port *port;

	vckms_for_each_port(port, device) {
		struct drm_encoder *encoder;
		u32 crtcs = 0;

		if (port->has_dock)
			continue;
		drm_for_each_encoder_mask(encoder, &device->drm, port->possible_encoders)
			crtcs |= encoder->possible_crtcs;
		routings *= 1 + hweight32(crtcs);
		if (++monitors > VCKMS_CONSOLE_MAX_MONITORS || routings > VCKMS_CONSOLE_MAX_ROUTINGS)
			return false;
	}
	return true;
}

void vckms_console_add(struct vckms_device *device)
{
	struct drm_device *drm = &device->drm;

	if (!vckms_console_can_route(device))
		return;
	/* The console logs errors if it is given a format that a primary plane lacks. */
	if (vckms_primaries_take(drm, DRM_FORMAT_XRGB8888))
		drm_client_setup_with_fourcc(drm, DRM_FORMAT_XRGB8888);
	else if (vckms_primaries_take(drm, DRM_FORMAT_RGB565))
		drm_client_setup_with_fourcc(drm, DRM_FORMAT_RGB565);
}
