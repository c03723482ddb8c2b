// SPDX-License-Identifier: GPL-2.0
/*
 * The panel fitter places a CRTC's picture within the timing that the link carries.
 *
 * With a "scaling mode" other than None, that timing is the monitor's native one. Take a mode of
 * 1024x768 on a monitor of 1920x1080. Full stretches it to 1920x1080, Full aspect makes it
 * 1440x1080 between black bars, and Center leaves it at its size. "underscan" then shrinks the
 * result by its two borders, half of each on either side, as amdgpu does.
 *
 * The fitter comes after the CRC and writeback, so the driver only tells where the picture goes.
 */

#include <drm/drm_modeset_helper_vtables.h>

#include "output.h"

#define VCKMS_MAX_BORDER 128

static int vckms_add_underscan(struct drm_connector *connector)
{
	static const struct drm_prop_enum_list choices[] = { { 0, "off" }, { 1, "on" }, { 2, "auto" } };
	struct drm_property **properties = vckms_port_of(connector)->underscan;
	struct drm_device *drm = connector->dev;

	properties[VCKMS_UNDERSCAN] =
		drm_property_create_enum(drm, 0, "underscan", choices, ARRAY_SIZE(choices));
	properties[VCKMS_UNDERSCAN_HBORDER] =
		drm_property_create_range(drm, 0, "underscan hborder", 0, VCKMS_MAX_BORDER);
	properties[VCKMS_UNDERSCAN_VBORDER] =
		drm_property_create_range(drm, 0, "underscan vborder", 0, VCKMS_MAX_BORDER);

	for (int i = 0; i < VCKMS_UNDERSCAN_PROPERTIES; i++) {
		if (!properties[i])
			return -ENOMEM;
		drm_object_attach_property(&connector->base, properties[i], 0);
	}
	return 0;
}

int vckms_fitter_add_properties(struct drm_connector *connector)
{
	const struct vckms_signal_caps *caps = &vckms_port_of(connector)->signal;
	int ret = 0;

	if (caps->scaling_modes)
		ret = drm_connector_attach_scaling_mode_property(connector, caps->scaling_modes);
	return ret || !caps->underscan ? ret : vckms_add_underscan(connector);
}

unsigned int vckms_fitter_initial_mode(const struct vckms_port *port)
{
	unsigned int modes = port->signal.scaling_modes;

	if (!modes || modes & BIT(DRM_MODE_SCALE_NONE))
		return DRM_MODE_SCALE_NONE;
	return modes & BIT(DRM_MODE_SCALE_ASPECT) ? DRM_MODE_SCALE_ASPECT : DRM_MODE_SCALE_FULLSCREEN;
}

/* Modes rank by preference, then by area, and then by clock. */
static u64 vckms_mode_rank(const struct drm_display_mode *mode)
{
	return (u64)!!(mode->type & DRM_MODE_TYPE_PREFERRED) << 63 |
	       (u64)mode->hdisplay * mode->vdisplay << 32 | mode->clock;
}

/* Takes the native mode from those that a probe has just added. */
void vckms_fitter_find_native(struct drm_connector *connector)
{
	struct drm_display_mode *native = &to_vckms_connector(connector)->native, *mode;

	memset(native, 0, sizeof(*native));
	if (!vckms_port_of(connector)->signal.scaling_modes)
		return;
	list_for_each_entry(mode, &connector->probed_modes, head)
		if (mode->hdisplay <= VCKMS_MAX_SIZE && mode->vdisplay <= VCKMS_MAX_SIZE &&
		    vckms_mode_rank(mode) > vckms_mode_rank(native) &&
		    connector->helper_private->mode_valid(connector, mode) == MODE_OK)
			drm_mode_copy(native, mode);
}

/* Returns the timing that the link carries while the CRTC has @mode. */
const struct drm_display_mode *vckms_fitter_timing(const struct drm_connector_state *state,
						   const struct drm_display_mode *mode)
{
	const struct drm_display_mode *native = &to_vckms_connector(state->connector)->native;
	unsigned int offered = vckms_port_of(state->connector)->signal.scaling_modes;

	if (state->scaling_mode == DRM_MODE_SCALE_NONE || !native->clock ||
	    (mode->hdisplay == native->hdisplay && mode->vdisplay == native->vdisplay))
		return mode;
	/* A real panel has no mode beyond its preferred one, but a virtual one may. */
	if (!(offered & BIT(DRM_MODE_SCALE_NONE)) &&
	    (mode->hdisplay > native->hdisplay || mode->vdisplay > native->vdisplay))
		return mode;
	return native;
}

static struct vckms_size vckms_fitter_scale(unsigned int scaling_mode, struct vckms_size picture,
					    struct vckms_size timing)
{
	if (scaling_mode == DRM_MODE_SCALE_CENTER)
		return picture;
	if (scaling_mode == DRM_MODE_SCALE_FULLSCREEN)
		return timing;
	if (picture.width * timing.height < picture.height * timing.width)
		timing.width = max(picture.width * timing.height / picture.height, 1);
	else
		timing.height = max(picture.height * timing.width / picture.width, 1);
	return timing;
}

/* Places the picture of a connector whose stream has been negotiated. */
int vckms_fitter_check(struct drm_atomic_commit *state, struct drm_connector_state *new)
{
	struct vckms_connector_state *own = to_vckms_connector_state(new);
	struct vckms_size timing = own->stream.size, border = {}, picture, size;
	const struct drm_crtc_state *crtc_state;

	crtc_state = new->crtc ? drm_atomic_get_new_crtc_state(state, new->crtc) : NULL;
	own->fit = (struct vckms_fit) {};
	if (!crtc_state || !crtc_state->active)
		return 0;

	picture = (struct vckms_size) { crtc_state->mode.hdisplay, crtc_state->mode.vdisplay };
	size = vckms_fitter_scale(new->scaling_mode, picture, timing);
	if (own->underscan[VCKMS_UNDERSCAN])
		border = (struct vckms_size) { own->underscan[VCKMS_UNDERSCAN_HBORDER],
					       own->underscan[VCKMS_UNDERSCAN_VBORDER] };

	if (size.width > timing.width || size.height > timing.height)
		return own->must_stay_lit ? 0 : vckms_refuse(state->dev, -EINVAL,
			"%s cannot centre a mode of %ux%u on its monitor's %ux%u; choose another \"scaling mode\".",
			vckms_object_name(&new->connector->base).text, picture.width, picture.height,
			timing.width, timing.height);
	if (border.width >= size.width || border.height >= size.height)
		return own->must_stay_lit ? 0 : vckms_refuse(state->dev, -EINVAL,
			"%s has underscan borders of %u and %u, which leave nothing of a picture of %ux%u.",
			vckms_object_name(&new->connector->base).text, border.width, border.height,
			size.width, size.height);

	if (border.width || border.height || memcmp(&picture, &timing, sizeof(timing)))
		own->fit = (struct vckms_fit) {
			timing.width, timing.height,
			(timing.width - size.width) / 2 + border.width / 2,
			(timing.height - size.height) / 2 + border.height / 2,
			size.width - border.width, size.height - border.height,
		};
	return 0;
}
