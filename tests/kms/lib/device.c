// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>

#include "kms.h"

int kms_find(const char *name)
{
	for (int minor = 0; minor < 64; minor++) {
		char path[64], target[PATH_MAX] = "";

		snprintf(path, sizeof(path), "/sys/class/drm/card%d/device", minor);
		if (readlink(path, target, sizeof(target) - 1) > 0 &&
		    !strcmp(basename(target), name))
			return minor;
	}
	return -1;
}

void kms_object_load(struct kms_object *object, int fd, uint32_t id, uint32_t type)
{
	drmModeObjectProperties *list = drmModeObjectGetProperties(fd, id, type);

	check(list, "properties of object %u: %m", id);
	check(list->count_props <= KMS_MAX_PROPS, "object %u has too many properties", id);
	*object = (struct kms_object){
		.fd = fd, .id = id, .type = type, .n_props = list->count_props,
	};
	for (unsigned int i = 0; i < object->n_props; i++) {
		object->props[i] = drmModeGetProperty(fd, list->props[i]);
		check(object->props[i], "property %u: %m", list->props[i]);
		object->value[i] = list->prop_values[i];
	}
	drmModeFreeObjectProperties(list);
}

void kms_object_unload(struct kms_object *object)
{
	while (object->n_props)
		drmModeFreeProperty(object->props[--object->n_props]);
}

static struct kms_object *append(struct kms *kms, struct kms_object *array, unsigned int *count,
				 uint32_t id, uint32_t type)
{
	struct kms_object *object = &array[*count];

	check(*count < ARRAY_SIZE(kms->planes), "too many objects of type %#x", type);
	kms_object_load(object, kms->fd, id, type);
	object->index = (*count)++;
	return object;
}

static void add_connector(struct kms *kms, uint32_t id)
{
	drmModeConnector *info = drmModeGetConnectorCurrent(kms->fd, id);
	struct kms_object *object;
	bool writeback;

	check(info, "connector %u: %m", id);
	writeback = info->connector_type == DRM_MODE_CONNECTOR_WRITEBACK;
	object = append(kms, writeback ? kms->writebacks : kms->connectors,
			writeback ? &kms->n_writebacks : &kms->n_connectors, id,
			DRM_MODE_OBJECT_CONNECTOR);
	object->possible_crtcs = drmModeConnectorGetPossibleCrtcs(kms->fd, info);
	drmModeFreeConnector(info);
}

static void add_plane(struct kms *kms, uint32_t id)
{
	drmModePlane *info = drmModeGetPlane(kms->fd, id);

	check(info, "plane %u: %m", id);
	append(kms, kms->planes, &kms->n_planes, id, DRM_MODE_OBJECT_PLANE)->possible_crtcs =
		info->possible_crtcs;
	drmModeFreePlane(info);
}

static struct kms *open_device(const char *name, bool pipelines)
{
	struct kms *kms = calloc(1, sizeof(*kms));
	int minor = kms_find(name);
	drmModePlaneRes *planes;
	drmModeRes *resources;
	char path[32];

	check(minor >= 0, "there is no DRM device called %s", name);
	snprintf(path, sizeof(path), "/dev/dri/card%d", minor);
	kms->minor = minor;
	kms->fd = open(path, O_RDWR | O_CLOEXEC);
	check(kms->fd >= 0, "%s: %m", path);
	check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1) &&
	      !drmSetClientCap(kms->fd, DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1),
	      "client caps: %m");
	/* A device without a single pipeline refuses this one. */
	check(!pipelines || !drmSetClientCap(kms->fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1) ||
	      errno == EOPNOTSUPP, "colour pipeline cap: %m");

	resources = drmModeGetResources(kms->fd);
	planes = drmModeGetPlaneResources(kms->fd);
	check(resources && planes, "resources: %m");
	for (int i = 0; i < resources->count_crtcs; i++)
		append(kms, kms->crtcs, &kms->n_crtcs, resources->crtcs[i], DRM_MODE_OBJECT_CRTC);
	for (int i = 0; i < resources->count_connectors; i++)
		add_connector(kms, resources->connectors[i]);
	for (unsigned int i = 0; i < planes->count_planes; i++)
		add_plane(kms, planes->planes[i]);
	drmModeFreePlaneResources(planes);
	drmModeFreeResources(resources);
	return kms;
}

struct kms *kms_open(const char *name)
{
	return open_device(name ?: "vckms", true);
}

struct kms *kms_open_without_pipelines(const char *name)
{
	return open_device(name ?: "vckms", false);
}

void kms_close(struct kms *kms)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(kms->planes); i++) {
		kms_object_unload(&kms->crtcs[i]);
		kms_object_unload(&kms->planes[i]);
		kms_object_unload(&kms->connectors[i]);
		kms_object_unload(&kms->writebacks[i]);
	}
	close(kms->fd);
	free(kms);
}

static int prop_index(const struct kms_object *object, const char *name)
{
	for (unsigned int i = 0; i < object->n_props; i++)
		if (!strcmp(object->props[i]->name, name))
			return i;
	return -1;
}

drmModePropertyRes *kms_prop(const struct kms_object *object, const char *name)
{
	int index = prop_index(object, name);

	return index < 0 ? NULL : object->props[index];
}

static uint64_t first_value(const struct kms_object *object, const char *name)
{
	int index = prop_index(object, name);

	check(index >= 0, "object %u has no %s", object->id, name);
	return object->value[index];
}

uint64_t kms_get(const struct kms_object *object, const char *name)
{
	drmModeObjectProperties *list =
		drmModeObjectGetProperties(object->fd, object->id, object->type);
	int index = prop_index(object, name);
	uint64_t value;

	check(list, "properties of object %u: %m", object->id);
	check(index >= 0, "object %u has no %s", object->id, name);
	value = list->prop_values[index];
	drmModeFreeObjectProperties(list);
	return value;
}

static const struct drm_mode_property_enum *find_enum(const struct kms_object *object,
						      const char *name, const char *entry)
{
	const drmModePropertyRes *prop = kms_prop(object, name);

	for (int i = 0; prop && i < prop->count_enums; i++)
		if (!strcmp(prop->enums[i].name, entry))
			return &prop->enums[i];
	return NULL;
}

bool kms_has_enum(const struct kms_object *object, const char *name, const char *entry)
{
	return find_enum(object, name, entry);
}

uint64_t kms_enum(const struct kms_object *object, const char *name, const char *entry)
{
	const struct drm_mode_property_enum *found = find_enum(object, name, entry);

	check(found, "object %u has no %s \"%s\"", object->id, name, entry);
	return found->value;
}

uint32_t kms_blob(struct kms *kms, const void *data, size_t size)
{
	uint32_t id;

	check(!drmModeCreatePropertyBlob(kms->fd, data, size, &id), "blob of %zu bytes: %m", size);
	return id;
}

struct kms_object *kms_plane(struct kms *kms, unsigned int crtc, int type, unsigned int nth)
{
	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++)
		if (plane->possible_crtcs & 1u << crtc && first_value(plane, "type") == type &&
		    !nth--)
			return plane;
	return NULL;
}

uint32_t *kms_plane_formats(const struct kms_object *plane)
{
	drmModePlane *info = drmModeGetPlane(plane->fd, plane->id);
	uint32_t *formats;

	check(info, "plane %u: %m", plane->id);
	formats = calloc(info->count_formats + 1, sizeof(*formats));
	memcpy(formats, info->formats, info->count_formats * sizeof(*formats));
	drmModeFreePlane(info);
	return formats;
}

static unsigned int count_segmented_entries(const struct kms_object *lut)
{
	drmModePropertyBlobRes *caps = drmModeGetPropertyBlob(lut->fd, first_value(lut, "HW_CAPS"));
	unsigned int count = 0;

	check(caps, "HW_CAPS: %m");
	for (size_t i = 0; i < caps->length / sizeof(struct drm_color_lut_range); i++)
		count += ((struct drm_color_lut_range *)caps->data)[i].count;
	drmModeFreePropertyBlob(caps);
	return count;
}

struct kms_pipeline *kms_pipeline(const struct kms_object *plane, unsigned int nth)
{
	const drmModePropertyRes *prop = kms_prop(plane, "COLOR_PIPELINE");
	struct kms_pipeline *pipeline;

	/* The first entry is Bypass. */
	if (!prop || nth + 1 >= prop->count_enums)
		return NULL;
	pipeline = calloc(1, sizeof(*pipeline));
	pipeline->id = prop->enums[nth + 1].value;
	for (uint32_t id = pipeline->id; id;) {
		struct kms_colorop *op = &pipeline->ops[pipeline->n_ops];

		check(pipeline->n_ops < VCKMS_MAX_PIPELINE_OPS, "pipeline %u has no end",
		      pipeline->id);
		kms_object_load(&op->object, plane->fd, id, DRM_MODE_OBJECT_COLOROP);
		op->object.index = pipeline->n_ops++;
		op->type = first_value(&op->object, "TYPE");
		op->size = kms_prop(&op->object, "SIZE") ? first_value(&op->object, "SIZE") : 0;
		if (kms_has_enum(&op->object, "TYPE", "1D LUT Multi Segmented") &&
		    op->type == kms_enum(&op->object, "TYPE", "1D LUT Multi Segmented")) {
			op->type = KMS_SEGMENTED_LUT;
			op->size = count_segmented_entries(&op->object);
		}
		id = first_value(&op->object, "NEXT");
	}
	return pipeline;
}

void kms_pipeline_free(struct kms_pipeline *pipeline)
{
	for (unsigned int i = 0; pipeline && i < pipeline->n_ops; i++)
		kms_object_unload(&pipeline->ops[i].object);
	free(pipeline);
}

struct kms_object *kms_op(struct kms_pipeline *pipeline, unsigned int type, unsigned int nth)
{
	for (unsigned int i = 0; i < pipeline->n_ops; i++)
		if (pipeline->ops[i].type == type && !nth--)
			return &pipeline->ops[i].object;
	test_fail(__FILE__, __LINE__, "pipeline %u has too few operations of type %d",
		  pipeline->id, type);
}

const char *kms_pipeline_text(const struct kms_pipeline *pipeline)
{
	static const char *const names[] = {
		[DRM_COLOROP_1D_CURVE] = "curve", [DRM_COLOROP_1D_LUT] = "lut",
		[DRM_COLOROP_CTM_3X4] = "matrix", [DRM_COLOROP_MULTIPLIER] = "multiplier",
		[DRM_COLOROP_3D_LUT] = "lut3d", [KMS_FIXED_MATRIX] = "fixed",
		[KMS_SEGMENTED_LUT] = "segmented",
	};
	static char text[VCKMS_MAX_PIPELINE_OPS * 32];
	char *end = text;

	*end = '\0';
	for (unsigned int i = 0; pipeline && i < pipeline->n_ops; i++) {
		const struct kms_colorop *op = &pipeline->ops[i];
		const drmModePropertyRes *curves = kms_prop(&op->object, "CURVE_1D_TYPE");
		unsigned int mask = 0;

		end += sprintf(end, "%s%s", i ? ", " : "", names[op->type]);
		for (int curve = 0; curves && curve < curves->count_enums; curve++)
			mask |= 1u << curves->enums[curve].value;
		if (mask || op->size)
			end += sprintf(end, mask ? ":%02x" : ":%u", mask ?: op->size);
		if (!kms_prop(&op->object, "BYPASS"))
			end = stpcpy(end, "!");
	}
	return text;
}

uint32_t *kms_writeback_formats(struct kms *kms, const struct kms_object *connector, size_t *count)
{
	static const char *const lists[] = {
		"WRITEBACK_PIXEL_FORMATS", VCKMS_PROP_WRITEBACK_EXTRA_FORMATS,
	};
	uint32_t *formats = NULL;

	*count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(lists) && kms_prop(connector, lists[i]); i++) {
		drmModePropertyBlobRes *blob =
			drmModeGetPropertyBlob(kms->fd, kms_get(connector, lists[i]));

		check(blob, "%s: %m", lists[i]);
		formats = realloc(formats, *count * sizeof(*formats) + blob->length);
		check(formats, "out of memory");
		memcpy(formats + *count, blob->data, blob->length);
		*count += blob->length / sizeof(*formats);
		drmModeFreePropertyBlob(blob);
	}
	return formats;
}
