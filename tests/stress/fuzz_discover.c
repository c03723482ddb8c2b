// SPDX-License-Identifier: GPL-2.0
/* Finds the files and the connectors that a device has now. Either may go at any moment. */
#include <dirent.h>
#include <limits.h>

#include "fuzz.h"

static int is_visible(const struct dirent *entry)
{
	return *entry->d_name != '.';
}

int fuzz_descend(char *path)
{
	struct dirent **entries, *entry;
	int count = scandir(path, &entries, is_visible, alphasort), type = DT_UNKNOWN;
	size_t length = strlen(path);

	if (count < 0)
		return type;
	if (count) {
		entry = entries[fuzz_range(0, count - 1)];
		snprintf(path + length, PATH_MAX - length, "/%s", entry->d_name);
		type = entry->d_type;
	}
	while (count--)
		free(entries[count]);
	free(entries);
	return type;
}

/* Returns false for a writeback connector, or one that has gone. */
static bool load_connector(struct kms_object *object, int fd, uint32_t id)
{
	drmModeConnector *info = drmModeGetConnectorCurrent(fd, id);

	*object = (struct kms_object){ .fd = fd, .id = id, .type = DRM_MODE_OBJECT_CONNECTOR };
	if (info && info->connector_type != DRM_MODE_CONNECTOR_WRITEBACK) {
		object->possible_crtcs = drmModeConnectorGetPossibleCrtcs(fd, info);
		for (int i = 0; i < info->count_props && i < KMS_MAX_PROPS; i++) {
			object->props[object->n_props] = drmModeGetProperty(fd, info->props[i]);
			object->value[object->n_props] = info->prop_values[i];
			object->n_props += !!object->props[object->n_props];
		}
	}
	drmModeFreeConnector(info);
	return object->n_props;
}

void fuzz_find_connectors(struct kms *kms)
{
	drmModeRes *resources = drmModeGetResources(kms->fd);
	struct kms_object *list = kms->connectors;
	unsigned int count = 0;

	check(resources, "resources: %m");
	for (int i = 0; i < resources->count_connectors && count < ARRAY_SIZE(kms->connectors); i++) {
		uint32_t id = resources->connectors[i];

		if (!list[count].n_props || list[count].id != id) {
			kms_object_unload(&list[count]);
			if (!load_connector(&list[count], kms->fd, id))
				continue;
		}
		list[count].index = count;
		count++;
	}
	for (unsigned int i = count; i < kms->n_connectors; i++)
		kms_object_unload(&list[i]);
	kms->n_connectors = count;
	drmModeFreeResources(resources);
}
