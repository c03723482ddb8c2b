// SPDX-License-Identifier: GPL-2.0
/*
 * These tables have a row for each property that atomic state holds. The core can read a property
 * from a state, but keeps that to itself. The log, "reset", the record of who set what and the
 * check for modesets all work from the rows, and list properties in their order.
 */

#include <drm/drm_colorop.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_managed.h>

#include "kms.h"

/* The macros take the structure of the state from STATE. */
#define MEMBER(member) (((STATE *)0)->member)
#define VALUE(property, member, ...) {						\
	.name = property, .offset = offsetof(STATE, member),			\
	.size = sizeof_field(STATE, member),					\
	.is_signed = __same_type(MEMBER(member), s32), __VA_ARGS__		\
}
#define OBJECT(property, member, ...) \
	VALUE(property, member, .is_object = true, \
	      .base = offsetof(typeof(*MEMBER(member)), base), __VA_ARGS__)

#define STATE struct drm_plane_state
static const struct vckms_property vckms_plane_properties[] = {
	OBJECT("CRTC_ID", crtc),
	OBJECT("FB_ID", fb),
	VALUE("SRC_X", src_x),
	VALUE("SRC_Y", src_y),
	VALUE("SRC_W", src_w),
	VALUE("SRC_H", src_h),
	VALUE("CRTC_X", crtc_x),
	VALUE("CRTC_Y", crtc_y),
	VALUE("CRTC_W", crtc_w),
	VALUE("CRTC_H", crtc_h),
	VALUE("zpos", zpos),
	VALUE("rotation", rotation),
	VALUE("alpha", alpha),
	VALUE("pixel blend mode", pixel_blend_mode),
	VALUE("SCALING_FILTER", scaling_filter),
	VALUE("COLOR_ENCODING", color_encoding, .color = true),
	VALUE("COLOR_RANGE", color_range, .color = true),
	OBJECT("COLOR_PIPELINE", color_pipeline, .color = true),
	OBJECT("FB_DAMAGE_CLIPS", fb_damage_clips),
	VALUE("HOTSPOT_X", hotspot_x),
	VALUE("HOTSPOT_Y", hotspot_y),
	{}
};

#undef STATE
#define STATE struct drm_colorop_state
static const struct vckms_property vckms_colorop_properties[] = {
	VALUE("BYPASS", bypass, .color = true),
	VALUE("CURVE_1D_TYPE", curve_1d_type, .color = true),
	VALUE("FIXED_MATRIX_TYPE", VCKMS_FIXED_MATRIX, .color = true),
	VALUE("MULTIPLIER", multiplier, .color = true),
	OBJECT("DATA", data, .color = true),
	{}
};

#undef STATE
#define STATE struct vckms_crtc_state
static const struct vckms_property vckms_crtc_properties[] = {
	VALUE("ACTIVE", base.active, .modeset = VCKMS_MODESET_BY_CORE),
	OBJECT("MODE_ID", base.mode_blob, .modeset = VCKMS_MODESET_BY_CORE),
	VALUE("VRR_ENABLED", base.vrr_enabled),
	VCKMS_IF_BACKGROUND_COLOR(VALUE("BACKGROUND_COLOR", base.background_color, .color = true))
	OBJECT("DEGAMMA_LUT", base.degamma_lut, .color = true),
	OBJECT("CTM", base.ctm, .color = true),
	OBJECT("GAMMA_LUT", base.gamma_lut, .color = true),
	OBJECT("COLOR_PIPELINE", VCKMS_CRTC_PIPELINE, .color = true),
	VALUE("SHARPNESS_STRENGTH", base.sharpness_strength, .color = true),
	{}
};

/* The core attaches "max bpc" with the top of its range. */
static u64 vckms_initial_bpc(const struct drm_mode_object *object)
{
	return vckms_port_of(obj_to_connector(object))->signal.initial_bpc;
}

#undef STATE
#define STATE struct drm_connector_state
static const struct vckms_property vckms_monitor_properties[] = {
	OBJECT("CRTC_ID", crtc),
	VALUE("link-status", link_status, .modeset = VCKMS_MODESET_BY_CORE),
	VALUE("max bpc", max_requested_bpc, .color = true, .modeset = VCKMS_MODESET_BY_CORE,
	      .initial = vckms_initial_bpc),
	VALUE("Colorspace", colorspace, .color = true, .modeset = VCKMS_MODESET_ON_CARDS),
	VALUE("Broadcast RGB", hdmi.broadcast_rgb, .color = true, .modeset = VCKMS_MODESET_ON_CARDS),
	VALUE("content type", content_type, .color = true, .modeset = VCKMS_MODESET_ON_CARDS),
	VCKMS_IF_COLOR_FORMAT(VALUE("color format", color_format, .color = true,
				    .modeset = VCKMS_MODESET_BY_CORE))
	OBJECT("HDR_OUTPUT_METADATA", hdr_output_metadata, .color = true),
	VALUE("scaling mode", scaling_mode),
	VALUE("Content Protection", content_protection),
	VALUE("HDCP Content Type", hdcp_content_type),
#undef STATE
#define STATE struct vckms_connector_state
	VALUE("underscan", underscan[VCKMS_UNDERSCAN]),
	VALUE("underscan hborder", underscan[VCKMS_UNDERSCAN_HBORDER]),
	VALUE("underscan vborder", underscan[VCKMS_UNDERSCAN_VBORDER]),
	{}
};

#undef STATE
#define STATE struct vckms_writeback_state
static const struct vckms_property vckms_writeback_properties[] = {
	OBJECT("CRTC_ID", base.crtc),
	VALUE("link-status", base.link_status, .modeset = VCKMS_MODESET_BY_CORE),
	VALUE(VCKMS_PROP_WRITEBACK_SCALING, scaling),
	{}
};

static bool vckms_is_inert(const struct vckms_inert *inert, const char *name)
{
	for (unsigned int i = 0; i < inert->count; i++)
		if (!strcmp(inert->properties[i]->name, name))
			return true;
	return false;
}

/*
 * Gives an object with inert properties a table of its own: the @usual rows but for those whose
 * names they have taken, and then theirs. Its state has their values at @offset.
 */
static int vckms_make_rows(struct drm_device *drm, struct vckms_inert *inert,
			   const struct vckms_property *usual, size_t offset)
{
	unsigned int count = inert->count + 1;
	struct vckms_property *row;

	if (!inert->count)
		return 0;
	for (unsigned int i = 0; usual[i].name; i++)
		count++;
	row = drmm_kcalloc(drm, count, sizeof(*row), GFP_KERNEL);
	if (!row)
		return -ENOMEM;
	inert->rows = row;

	for (; usual->name; usual++)
		if (!vckms_is_inert(inert, usual->name))
			*row++ = *usual;
	for (unsigned int i = 0; i < inert->count; i++) {
		const struct drm_property *property = inert->properties[i];

		if (!(property->flags & DRM_MODE_PROP_IMMUTABLE))
			*row++ = (struct vckms_property) {
				.name = property->name, .color = true, .inert = true,
				.offset = offset + i * sizeof(union vckms_inert_value),
				.size = sizeof(u64), .is_object = property->flags & DRM_MODE_PROP_BLOB,
				.base = offsetof(struct drm_property_blob, base),
			};
	}
	return 0;
}

static int vckms_add_inert(struct drm_device *drm, struct drm_mode_object *object,
			   struct vckms_inert *inert, struct vckms_inert_list list, size_t offset)
{
	int ret = vckms_inert_create(inert, drm, list);

	if (ret)
		return ret;
	vckms_inert_attach(inert, object);
	return vckms_make_rows(drm, inert, vckms_properties_of(object), offset);
}

/* This must run once planes and CRTCs have their other properties, and before they have states. */
int vckms_properties_add_inert(struct drm_device *drm, const struct vckms_config *config)
{
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	int ret = 0;

	drm_for_each_plane(plane, drm)
		ret = ret ?: vckms_add_inert(drm, &plane->base, &to_vckms_plane(plane)->inert,
					     config->inert[VCKMS_PLANES][plane->index],
					     offsetof(struct vckms_plane_state, inert.values));
	drm_for_each_crtc(crtc, drm)
		ret = ret ?: vckms_add_inert(drm, &crtc->base, &to_vckms_crtc(crtc)->inert,
					     config->inert[VCKMS_CRTCS][crtc->index],
					     offsetof(struct vckms_crtc_state, inert.values));
	return ret;
}

/* A port makes its inert properties by itself. This must run once all ports have done so. */
int vckms_properties_list_ports(struct vckms_device *device)
{
	struct vckms_port *port;
	int ret = 0;

	vckms_for_each_port(port, device)
		ret = ret ?: vckms_make_rows(&device->drm, &port->inert, vckms_monitor_properties,
					     offsetof(struct vckms_connector_state, inert.values));
	return ret;
}

const struct vckms_property *vckms_port_properties(const struct vckms_port *port)
{
	return port->inert.rows ?: vckms_monitor_properties;
}

/* Returns the rows for a plane, colorop, CRTC or connector. The last has no name. */
const struct vckms_property *vckms_properties_of(const struct drm_mode_object *object)
{
	const struct vckms_port *port;

	switch (object->type) {
	case DRM_MODE_OBJECT_PLANE:
		return to_vckms_plane(obj_to_plane(object))->inert.rows ?: vckms_plane_properties;
	case DRM_MODE_OBJECT_COLOROP:
		return vckms_colorop_properties;
	case DRM_MODE_OBJECT_CRTC:
		return to_vckms_crtc(obj_to_crtc(object))->inert.rows ?: vckms_crtc_properties;
	default:
		port = vckms_port_of(obj_to_connector(object));
		return port ? vckms_port_properties(port) : vckms_writeback_properties;
	}
}

/* Returns the value that a client would read of a property in @state. */
u64 vckms_property_value(const struct vckms_property *row, const void *state)
{
	const void *member = state + row->offset;

	if (row->is_object) {
		const void *object = *(void *const *)member;

		return object ? ((const struct drm_mode_object *)(object + row->base))->id : 0;
	}
	switch (row->size) {
	case sizeof(u8):
		return *(const u8 *)member;
	case sizeof(u16):
		return *(const u16 *)member;
	case sizeof(u32):
		return row->is_signed ? (u64)*(const s32 *)member : *(const u32 *)member;
	default:
		return *(const u64 *)member;
	}
}

/* Returns the first row from @row on whose value differs between two states, or NULL. */
const struct vckms_property *vckms_next_change(const struct vckms_property *row, const void *old,
					       const void *new)
{
	for (; row->name; row++)
		if (vckms_property_value(row, old) != vckms_property_value(row, new))
			return row;
	return NULL;
}
