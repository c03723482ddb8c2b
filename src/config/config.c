// SPDX-License-Identifier: GPL-2.0
/* These functions build a configuration object by object, and work out what it leaves open. */
#include "describe.h"

const struct vckms_kind_words vckms_kind_words[VCKMS_KINDS + 1] = {
	[VCKMS_PLANES] = { "planes", "plane" },
	[VCKMS_CRTCS] = { "crtcs", "CRTC" },
	[VCKMS_ENCODERS] = { "encoders", "encoder" },
	[VCKMS_CONNECTORS] = { "connectors", "connector" },
	[VCKMS_DEVICE] = { "device", "device" },
};

/* Stored descriptions rely on these defaults, so they never change. */
static const struct vckms_plane_config bare_plane = {
	.type = DRM_PLANE_TYPE_OVERLAY,
	.caps.scale = VCKMS_NO_SCALER,
	.caps.blend_modes = BIT(DRM_MODE_BLEND_PREMULTI),
	.caps.damage_clips = true,
	.zpos = VCKMS_ZPOS_AUTO,
	.zpos_range = { VCKMS_ZPOS_AUTO, VCKMS_ZPOS_AUTO },
};

static const struct vckms_crtc_caps bare_crtc;

static const struct vckms_encoder_config bare_encoder = {
	.type = DRM_MODE_ENCODER_VIRTUAL,
};

static const struct vckms_connector_config bare_connector = {
	.type = DRM_MODE_CONNECTOR_VIRTUAL,
	.signal.initial_bpc = VCKMS_MIN_BPC,
	.monitor.status = connector_status_connected,
	.monitor.preferred = VCKMS_DEFAULT_MODES_INIT,
	.writeback.scale = VCKMS_NO_SCALER,
};

static const struct vckms_device_caps bare_device = {
	.strict = true,
	.cursor_size = { 64, 64 },
	.min_size = { 1, 1 },
	.max_size = { VCKMS_MAX_SIZE, VCKMS_MAX_SIZE },
};

#define AT(member) offsetof(struct vckms_config, member)

static const struct {
	const void *bare;
	size_t size, array, count;
} layouts[] = {
	[VCKMS_PLANES] = { &bare_plane, sizeof(bare_plane), AT(planes), AT(n_planes) },
	[VCKMS_CRTCS] = { &bare_crtc, sizeof(bare_crtc), AT(crtcs), AT(n_crtcs) },
	[VCKMS_ENCODERS] = { &bare_encoder, sizeof(bare_encoder), AT(encoders), AT(n_encoders) },
	[VCKMS_CONNECTORS] = {
		&bare_connector, sizeof(bare_connector), AT(connectors), AT(n_connectors)
	},
	[VCKMS_DEVICE] = { &bare_device, sizeof(bare_device), AT(device) },
};

unsigned int vckms_config_count(const struct vckms_config *config, enum vckms_kind kind)
{
	if (kind == VCKMS_DEVICE)
		return 1;
	return *(const unsigned int *)((const void *)config + layouts[kind].count);
}

const void *vckms_config_object(const struct vckms_config *config, enum vckms_kind kind,
				unsigned int index)
{
	return (const void *)config + layouts[kind].array + index * layouts[kind].size;
}

const void *vckms_bare_object(enum vckms_kind kind)
{
	return layouts[kind].bare;
}

void vckms_object_init(void *object, enum vckms_kind kind)
{
	memcpy(object, layouts[kind].bare, layouts[kind].size);
}

void *vckms_config_add(struct vckms_config *config, enum vckms_kind kind)
{
	unsigned int *count = (void *)config + layouts[kind].count;
	void *object = (void *)vckms_config_object(config, kind, (*count)++);

	vckms_object_init(object, kind);
	return object;
}

int vckms_config_add_writeback(struct vckms_config *config, u32 crtcs,
			       const struct vckms_writeback_caps *caps, char *reason)
{
	unsigned int count = hweight32(crtcs);

	if (config->n_encoders + count > VCKMS_MAX_OBJECTS ||
	    config->n_connectors + count > VCKMS_MAX_OBJECTS)
		return vckms_config_refuse(reason,
			"writeback adds %u to the %u encoders and the %u connectors, and DRM allows %u of each",
			count, config->n_encoders, config->n_connectors, VCKMS_MAX_OBJECTS);

	for (; crtcs; crtcs &= crtcs - 1) {
		struct vckms_connector_config *connector = vckms_config_add(config, VCKMS_CONNECTORS);
		struct vckms_encoder_config *encoder = vckms_config_add(config, VCKMS_ENCODERS);

		encoder->possible_crtcs = BIT(__ffs(crtcs));
		connector->type = DRM_MODE_CONNECTOR_WRITEBACK;
		connector->possible_encoders = BIT(config->n_encoders - 1);
		connector->writeback = *caps;
	}
	return 0;
}

static const char *stem_of(const struct vckms_config *config, enum vckms_kind kind,
			   unsigned int index)
{
	switch (kind) {
	case VCKMS_PLANES:
		return vckms_plane_types[config->planes[index].type];
	case VCKMS_CRTCS:
		return "crtc";
	case VCKMS_ENCODERS:
		return "encoder";
	default:
		return vckms_is_writeback(&config->connectors[index]) ? "writeback" : "monitor";
	}
}

void vckms_config_name(const struct vckms_config *config, struct vckms_config_names *names)
{
	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++) {
		for (unsigned int i = 0; i < vckms_config_count(config, kind); i++) {
			const char *stem = stem_of(config, kind, i);
			unsigned int number = 0;

			for (unsigned int before = 0; before < i; before++)
				number += !strcmp(stem, stem_of(config, kind, before));
			if (!names->of[kind][i][0])
				scnprintf(names->of[kind][i], sizeof(names->of[kind][i]), "%s%u",
					  stem, number);
		}
	}
}

#define COLORSPACE(name) BIT(DRM_MODE_COLORIMETRY_##name)

u32 vckms_colorspaces_of(u8 connector_type)
{
	u32 both = COLORSPACE(BT709_YCC) | COLORSPACE(XVYCC_601) | COLORSPACE(XVYCC_709) |
		   COLORSPACE(SYCC_601) | COLORSPACE(OPYCC_601) | COLORSPACE(OPRGB) |
		   COLORSPACE(BT2020_CYCC) | COLORSPACE(BT2020_RGB) | COLORSPACE(BT2020_YCC) |
		   COLORSPACE(DCI_P3_RGB_D65);

	if (vckms_is_displayport(connector_type))
		return both | COLORSPACE(RGB_WIDE_FIXED) | COLORSPACE(RGB_WIDE_FLOAT) |
		       COLORSPACE(BT601_YCC);
	return both | COLORSPACE(SMPTE_170M_YCC) | COLORSPACE(DCI_P3_RGB_THEATER);
}

bool vckms_formats_have(const u32 *formats, u32 fourcc)
{
	for (; *formats; formats++)
		if (*formats == fourcc)
			return true;
	return false;
}

bool vckms_format_is_extra(u32 fourcc)
{
	static const u32 extra[] = {
		DRM_FORMAT_XRGB16161616F, DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ARGB16161616F,
		DRM_FORMAT_ABGR16161616F, DRM_FORMAT_P010, 0
	};

	return vckms_formats_have(extra, fourcc);
}

int vckms_plane_owner(const struct vckms_plane_config *plane)
{
	if (plane->owner)
		return plane->owner - 1;
	return hweight32(plane->possible_crtcs) == 1 ? (int)__ffs(plane->possible_crtcs) : -1;
}

int vckms_config_crtc_plane(const struct vckms_config *config, unsigned int crtc, u8 type)
{
	for (unsigned int i = 0; i < config->n_planes; i++)
		if (config->planes[i].type == type && vckms_plane_owner(&config->planes[i]) == crtc)
			return i;
	return -1;
}

bool vckms_config_has_dock(const struct vckms_config *config, unsigned int connector)
{
	for (unsigned int i = 0; i < config->n_connectors; i++)
		if (config->connectors[i].dock == connector + 1)
			return true;
	return false;
}

struct vckms_socket vckms_config_socket(const struct vckms_config *config, unsigned int connector)
{
	const struct vckms_connector_config *self = &config->connectors[connector];

	return (struct vckms_socket){
		self->type, &self->signal, vckms_config_has_dock(config, connector), self->dock
	};
}

static unsigned int tier_of(u8 type)
{
	return type == DRM_PLANE_TYPE_PRIMARY ? 0 : type == DRM_PLANE_TYPE_OVERLAY ? 1 : 2;
}

/*
 * Left to themselves, planes are stacked primaries, overlays, cursors, and then by index,
 * and can move to the place of any plane that is not a cursor.
 */
unsigned int vckms_config_zpos(const struct vckms_config *config, unsigned int plane,
			       struct vckms_range *range)
{
	const struct vckms_plane_config *self = &config->planes[plane];
	unsigned int zpos = 0, places = 0;

	for (unsigned int i = 0; i < config->n_planes; i++) {
		u8 type = config->planes[i].type;

		zpos += tier_of(type) < tier_of(self->type) + (i < plane);
		places += type != DRM_PLANE_TYPE_CURSOR;
	}
	if (self->zpos != VCKMS_ZPOS_AUTO)
		zpos = self->zpos;

	*range = self->zpos_range;
	if (range->min == VCKMS_ZPOS_AUTO)
		*range = (struct vckms_range){ 0, max_t(unsigned int, places, zpos + 1) - 1 };
	return zpos;
}

/*
 * An encoder without a list of its own can share a CRTC with each one that allows it,
 * unless both drive monitors and the device takes only one monitor on a CRTC.
 */
u32 vckms_config_clones(const struct vckms_config *config, unsigned int encoder)
{
	u32 clones = BIT(encoder), writeback = 0;

	if (config->encoders[encoder].possible_clones)
		return config->encoders[encoder].possible_clones;

	for (unsigned int i = 0; i < config->n_connectors; i++)
		if (vckms_is_writeback(&config->connectors[i]))
			writeback |= config->connectors[i].possible_encoders;

	for (unsigned int i = 0; i < config->n_encoders; i++) {
		u32 theirs = config->encoders[i].possible_clones;
		bool open = !config->device.rules.one_monitor_per_crtc ||
			    writeback & (BIT(encoder) | BIT(i));

		if (theirs ? theirs & BIT(encoder) : open)
			clones |= BIT(i);
	}
	return clones;
}
