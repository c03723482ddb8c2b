// SPDX-License-Identifier: GPL-2.0
/*
 * The reader of nodes, on a card that this file's ioctl() plays. It has one object of each
 * kind, and fails the test at any request that would disturb a desktop.
 */
#include <drm_fourcc.h>
#include <errno.h>
#include <stdarg.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "common.h"

#define PIPELINE_CAP 7

enum { CONNECTOR = 1, ENCODER, CRTC, PLANE, MATRIX, MULTIPLIER, EDID };

static const struct property {
	uint32_t object;
	const char *name;
	uint64_t value;
	/* The name of @value, if this is an enum. */
	const char *choice;
} properties[] = {
	{ CONNECTOR, "EDID", EDID },
	{ PLANE, "type", 1, "Primary" },
	{ PLANE, "COLOR_ENCODING", 1, "ITU-R BT.709 YCbCr" },
	{ PLANE, "COLOR_PIPELINE", MATRIX, "Color Pipeline 5" },
	{ MATRIX, "TYPE", 2, "3x4 Matrix" }, { MATRIX, "BYPASS" }, { MATRIX, "NEXT", MULTIPLIER },
	{ MULTIPLIER, "TYPE", 3, "Multiplier" }, { MULTIPLIER, "NEXT" },
};

static const uint8_t edid[128] = { 0, 255, 255, 255, 255, 255, 255, 0, [18] = 1, 4, [127] = 1 };
static bool master = true, pipeline_cap;
static int resources_error;

/* Answers a request for a list of one item, which has room for it only the second time. */
static void give(uint64_t address, uint32_t *count, const void *item, size_t size)
{
	if (*count)
		memcpy((void *)(uintptr_t)address, item, size);
	*count = 1;
}

static void give_id(uint64_t address, uint32_t *count, uint32_t id)
{
	give(address, count, &id, sizeof(id));
}

static void get_version(struct drm_version *version)
{
	version->name_len = version->date_len = version->desc_len = strlen("mock");
	if (version->name) {
		stpcpy(version->name, "mock");
		stpcpy(version->date, "mock");
		stpcpy(version->desc, "mock");
	}
}

static void get_resources(struct drm_mode_card_res *resources)
{
	check(!master, "the reader is still master");
	give_id(resources->connector_id_ptr, &resources->count_connectors, CONNECTOR);
	give_id(resources->encoder_id_ptr, &resources->count_encoders, ENCODER);
	give_id(resources->crtc_id_ptr, &resources->count_crtcs, CRTC);
}

static void get_connector(struct drm_mode_get_connector *connector)
{
	static const struct drm_mode_modeinfo mode = {
		25175, 640, 656, 752, 800, 0, 480, 490, 492, 525, .type = DRM_MODE_TYPE_DRIVER,
	};

	check(connector->count_modes, "the reader forces a probe");
	give(connector->modes_ptr, &connector->count_modes, &mode, sizeof(mode));
	give_id(connector->encoders_ptr, &connector->count_encoders, ENCODER);
	connector->connector_type = DRM_MODE_CONNECTOR_LVDS;
	connector->connection = DRM_MODE_CONNECTED;
}

static void get_properties(struct drm_mode_obj_get_properties *list)
{
	const char *hidden = pipeline_cap ? "COLOR_ENCODING" : "COLOR_PIPELINE";
	uint32_t count = 0;

	for (uint32_t i = 0; i < ARRAY_SIZE(properties); i++) {
		if (properties[i].object != list->obj_id || !strcmp(properties[i].name, hidden))
			continue;
		if (count < list->count_props) {
			((uint32_t *)(uintptr_t)list->props_ptr)[count] = i;
			((uint64_t *)(uintptr_t)list->prop_values_ptr)[count] = properties[i].value;
		}
		count++;
	}
	list->count_props = count;
}

static void get_property(struct drm_mode_get_property *info)
{
	const struct property *property = &properties[info->prop_id];
	struct drm_mode_property_enum choice = { .value = property->value };

	stpcpy(info->name, property->name);
	info->flags = property->choice ? DRM_MODE_PROP_ENUM :
		      property->object == CONNECTOR ? DRM_MODE_PROP_BLOB | DRM_MODE_PROP_IMMUTABLE :
		      DRM_MODE_PROP_OBJECT;
	if (property->choice) {
		stpcpy(choice.name, property->choice);
		give(info->enum_blob_ptr, &info->count_enum_blobs, &choice, sizeof(choice));
	}
}

static int answer(unsigned int request, void *argument)
{
	struct drm_mode_get_plane_res *planes = argument;
	struct drm_mode_get_plane *plane = argument;
	struct drm_mode_get_blob *blob = argument;

	switch (request) {
	case DRM_IOCTL_VERSION:
		get_version(argument);
		return 0;
	case DRM_IOCTL_AUTH_MAGIC:
		return master ? EINVAL : EACCES;
	case DRM_IOCTL_DROP_MASTER:
		master = false;
		return 0;
	case DRM_IOCTL_SET_CLIENT_CAP:
		pipeline_cap |= ((struct drm_set_client_cap *)argument)->capability == PIPELINE_CAP;
		return 0;
	case DRM_IOCTL_GET_CAP:
		((struct drm_get_cap *)argument)->value = 48;
		return 0;
	case DRM_IOCTL_MODE_GETRESOURCES:
		get_resources(argument);
		return resources_error;
	case DRM_IOCTL_MODE_GETCONNECTOR:
		get_connector(argument);
		return 0;
	case DRM_IOCTL_MODE_GETENCODER:
		((struct drm_mode_get_encoder *)argument)->possible_crtcs = 1;
		return 0;
	case DRM_IOCTL_MODE_GETCRTC:
		return 0;
	case DRM_IOCTL_MODE_GETPLANERESOURCES:
		give_id(planes->plane_id_ptr, &planes->count_planes, PLANE);
		return 0;
	case DRM_IOCTL_MODE_GETPLANE:
		plane->possible_crtcs = 1;
		give_id(plane->format_type_ptr, &plane->count_format_types, DRM_FORMAT_NV12);
		return 0;
	case DRM_IOCTL_MODE_OBJ_GETPROPERTIES:
		get_properties(argument);
		return 0;
	case DRM_IOCTL_MODE_GETPROPERTY:
		get_property(argument);
		return 0;
	case DRM_IOCTL_MODE_GETPROPBLOB:
		give(blob->data, &blob->length, edid, sizeof(edid));
		blob->length = sizeof(edid);
		return 0;
	}
	check(false, "the reader sends the request %#x", request);
}

/* libdrm calls this one instead of the C library's. */
int ioctl(int fd, unsigned long request, ...)
{
	va_list args;

	va_start(args, request);
	errno = answer(request, va_arg(args, void *));
	va_end(args);
	return errno ? -1 : 0;
}

static struct result clone_mock(const char *path)
{
	struct result result;

	result.description = clone_node(path, &(struct clone_options) {}, &result.message);
	return result;
}

static void a_node_gives_its_edid_and_pipelines(void)
{
	struct result result = clone_mock("/dev/null");

	check_value(result, "cursor_size", "48x48");
	check_value(result, "planes/plane0/formats", "NV12");
	check_value(result, "planes/plane0/encodings", "bt709");
	check_value(result, "planes/plane0/pipelines", "matrix multiplier!");
	check_value(result, "connectors/LVDS-1/modes", "25175 640 656 752 800 480 490 492 525 driver");
	check_value(result, "connectors/LVDS-1/edid",
		    format("00ffffffffffff00%020d0104%0214d01", 0, 0));
}

static void other_nodes_are_refused(void)
{
	check_refused(clone_mock(CARDS "/none"), "No such file");
	resources_error = EACCES;
	check_refused(clone_mock("/dev/null"), "a render node shows no displays");
	resources_error = EOPNOTSUPP;
	check_refused(clone_mock("/dev/null"), "this card of mock has no CRTCs");
	resources_error = ENODEV;
	check_refused(clone_mock("/dev/null"), "cannot read the card's objects: No such device");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(a_node_gives_its_edid_and_pipelines), TEST(other_nodes_are_refused),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
