// SPDX-License-Identifier: GPL-2.0
/*
 * These are the directories of planes, CRTCs, encoders and connectors, and the symlinks
 * between them. A live device has its own copy of all this, so as in VKMS any of them may be
 * removed while it is enabled.
 */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "configfs.h"

static struct vckms_cfs_subdir *to_subdir(struct config_item *item)
{
	return container_of(to_config_group(item), struct vckms_cfs_subdir, group);
}

static void subdir_release(struct config_item *item)
{
	config_item_put(to_subdir(item)->owner);
}

const struct configfs_item_operations vckms_cfs_subdir_ops = {
	.release = subdir_release,
};

/* @name must be shorter than CONFIGFS_ITEM_NAME_LEN, so that nothing is allocated. */
void vckms_cfs_add_subdir(struct config_group *owner, struct vckms_cfs_subdir *dir,
			  const char *name, const struct config_item_type *type)
{
	dir->owner = config_item_get(&owner->cg_item);
	config_group_init_type_name(&dir->group, name, type);
	configfs_add_default_group(&dir->group, owner);
}

static void plane_defaults(struct vckms_plane_config *plane, u8 type)
{
	const struct vckms_profile_planes *model =
		vckms_profile_planes(vckms_cfs_base_profile(), type);

	vckms_object_init(plane, VCKMS_PLANES);
	plane->type = type;
	plane->caps = *model->caps;
	plane->zpos_property = model->zpos;
}

static void connector_defaults(struct vckms_connector_config *connector, bool writeback)
{
	vckms_object_init(connector, VCKMS_CONNECTORS);
	if (writeback) {
		connector->type = DRM_MODE_CONNECTOR_WRITEBACK;
		connector->writeback = vckms_cfs_base_profile()->writeback;
	} else {
		vckms_profile_connector(connector, vckms_cfs_base_profile(),
					DRM_MODE_CONNECTOR_VIRTUAL);
	}
}

static void object_defaults(struct vckms_cfs_object *object)
{
	switch (object->kind) {
	case VCKMS_PLANES:
		plane_defaults(&object->settings.plane, DRM_PLANE_TYPE_OVERLAY);
		break;
	case VCKMS_CRTCS:
		object->settings.crtc = vckms_cfs_base_profile()->crtc;
		break;
	case VCKMS_ENCODERS:
		vckms_object_init(&object->settings.encoder, VCKMS_ENCODERS);
		break;
	default:
		connector_defaults(&object->settings.connector, false);
		vckms_cfs_connector_init(&object->connector, object->device, object->slot);
	}
}

/* The settings that the user has not written follow the type. */
static int set_plane_type(struct vckms_cfs_object *object, u8 type)
{
	struct vckms_plane_config *plane = &object->settings.plane;
	struct vckms_plane_config *old __free(kfree) = kmemdup(plane, sizeof(*plane), GFP_KERNEL);

	if (!old)
		return -ENOMEM;
	plane_defaults(plane, type);
	vckms_for_each_field(field, VCKMS_PLANES)
		if (test_bit(field - vckms_fields[VCKMS_PLANES], object->chosen))
			memcpy((void *)plane + field->offset, (void *)old + field->offset,
			       field->size);
	return 0;
}

static ssize_t plane_type_show(struct config_item *item, char *page)
{
	const struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	guard(mutex)(&object->device->lock);
	return sprintf(page, "%u\n", object->settings.plane.type);
}

static ssize_t plane_type_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);
	int ret;
	u8 type;

	guard(mutex)(&object->device->lock);
	if (kstrtou8(page, 10, &type) || type > DRM_PLANE_TYPE_CURSOR)
		ret = vckms_config_refuse(object->device->reason,
					  "a plane's type is 0 (overlay), 1 (primary) or 2 (cursor)");
	else
		ret = vckms_cfs_check_disabled(object->device) ?: set_plane_type(object, type);
	return vckms_cfs_end_store(object->device, ret, count);
}

static ssize_t crtc_writeback_show(struct config_item *item, char *page)
{
	const struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	guard(mutex)(&object->device->lock);
	return sprintf(page, "%d\n", object->writeback);
}

static ssize_t crtc_writeback_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);
	bool writeback;
	int ret;

	guard(mutex)(&object->device->lock);
	ret = vckms_cfs_read_bool(object->device, page, &writeback) ?:
	      vckms_cfs_check_disabled(object->device);
	if (!ret)
		object->writeback = writeback;
	return vckms_cfs_end_store(object->device, ret, count);
}

static ssize_t connector_writeback_show(struct config_item *item, char *page)
{
	const struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	guard(mutex)(&object->device->lock);
	return sprintf(page, "%d\n", vckms_is_writeback(&object->settings.connector));
}

static ssize_t connector_writeback_store(struct config_item *item, const char *page, size_t count)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);
	bool writeback;
	int ret;

	guard(mutex)(&object->device->lock);
	ret = vckms_cfs_read_bool(object->device, page, &writeback) ?:
	      vckms_cfs_check_disabled(object->device);
	if (!ret && writeback != vckms_is_writeback(&object->settings.connector)) {
		connector_defaults(&object->settings.connector, writeback);
		object->inert.size = 0;
	}
	return vckms_cfs_end_store(object->device, ret, count);
}

CONFIGFS_ATTR(plane_, type);
CONFIGFS_ATTR(crtc_, writeback);
CONFIGFS_ATTR(connector_, writeback);

/* Each kind of object lists its own files, then those from its table of fields, then NULL. */
#define ROOM(own) ((own) + VCKMS_MAX_FIELDS + 1)

static struct configfs_attribute *plane_attrs[ROOM(1)] = { &plane_attr_type };
static struct configfs_attribute *crtc_attrs[ROOM(1)] = { &crtc_attr_writeback };
static struct configfs_attribute *encoder_attrs[ROOM(0)];
static struct configfs_attribute *connector_attrs[ROOM(VCKMS_CFS_CONNECTOR_ATTRS + 1)];
static vckms_configfs_bin_attribute *connector_bin_attrs[VCKMS_CFS_CONNECTOR_BIN_ATTRS + 2];

/* VKMS has the first attribute of each kind, and none for an encoder. */
static bool object_attr_visible(struct config_item *item, vckms_configfs_attribute *attr, int n)
{
	const struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	return object->device->extended || (n == 0 && object->kind != VCKMS_ENCODERS);
}

static bool object_bin_attr_visible(struct config_item *item, vckms_configfs_bin_attribute *attr,
				    int n)
{
	return to_vckms_cfs_object(item)->device->extended;
}

static void object_release(struct config_item *item)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	vckms_cfs_connector_release(&object->connector);
	kvfree(object->inert.data);
	config_group_put(&object->device->group);
	kfree(object);
}

static const struct configfs_item_operations object_item_ops = {
	.release = object_release,
};

static const struct configfs_group_operations object_group_ops = {
	.is_visible = object_attr_visible,
	.is_bin_visible = object_bin_attr_visible,
};

#define OBJECT_TYPE(attrs, bin_attrs) {		\
	.ct_owner = THIS_MODULE,		\
	.ct_item_ops = &object_item_ops,	\
	.ct_group_ops = &object_group_ops,	\
	.ct_attrs = attrs,			\
	.ct_bin_attrs = bin_attrs,		\
}

static const struct {
	struct config_item_type type;
	const char *links;
	enum vckms_kind target;
} kinds[VCKMS_KINDS] = {
	[VCKMS_PLANES] = {
		OBJECT_TYPE(plane_attrs, vckms_cfs_inert_attrs), "possible_crtcs", VCKMS_CRTCS
	},
	[VCKMS_CRTCS] = { OBJECT_TYPE(crtc_attrs, vckms_cfs_inert_attrs) },
	[VCKMS_ENCODERS] = { OBJECT_TYPE(encoder_attrs, NULL), "possible_crtcs", VCKMS_CRTCS },
	[VCKMS_CONNECTORS] = {
		OBJECT_TYPE(connector_attrs, connector_bin_attrs),
		"possible_encoders", VCKMS_ENCODERS
	},
};

void vckms_cfs_objects_init(void)
{
	memcpy(connector_attrs, vckms_cfs_connector_attrs, sizeof(vckms_cfs_connector_attrs));
	connector_attrs[VCKMS_CFS_CONNECTOR_ATTRS] = &connector_attr_writeback;
	memcpy(connector_bin_attrs, vckms_cfs_connector_bin_attrs, sizeof(vckms_cfs_connector_bin_attrs));
	connector_bin_attrs[VCKMS_CFS_CONNECTOR_BIN_ATTRS] = vckms_cfs_inert_attrs[0];
	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++)
		vckms_cfs_add_fields(kinds[kind].type.ct_attrs, kind);
}

static int add_link(struct vckms_cfs_object *from, struct config_item *target)
{
	enum vckms_kind kind = kinds[from->kind].target;
	struct vckms_cfs_device *device = from->device;
	struct vckms_cfs_object *to;

	if (target->ci_type != &kinds[kind].type)
		return vckms_config_refuse(device->reason, "a link in %s must point into %s",
					   kinds[from->kind].links, vckms_kind_words[kind].key);
	if (vckms_cfs_check_disabled(device))
		return -EBUSY;

	to = to_vckms_cfs_object(target);
	if (to->device != device)
		return vckms_config_refuse(device->reason, "a link cannot point to another device");
	if (list_empty(&to->node))
		return vckms_config_refuse(device->reason, "the link's target has been removed");
	if (from->links & BIT_ULL(to->slot)) {
		vckms_config_refuse(device->reason, "%s has a link to that already",
				    kinds[from->kind].links);
		return -EEXIST;
	}
	from->links |= BIT_ULL(to->slot);
	return 0;
}

static int links_allow(struct config_item *dir, struct config_item *target)
{
	struct vckms_cfs_object *from = to_vckms_cfs_object(to_subdir(dir)->owner);

	guard(mutex)(&from->device->lock);
	if (list_empty(&from->node))
		return -ENOENT;
	return vckms_cfs_end_store(from->device, add_link(from, target), 0);
}

static void links_drop(struct config_item *dir, struct config_item *target)
{
	struct vckms_cfs_object *from = to_vckms_cfs_object(to_subdir(dir)->owner);

	guard(mutex)(&from->device->lock);
	from->links &= ~BIT_ULL(to_vckms_cfs_object(target)->slot);
}

static const struct configfs_item_operations links_item_ops = {
	.release = subdir_release,
	.allow_link = links_allow,
	.drop_link = links_drop,
};

static const struct config_item_type links_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &links_item_ops,
};

static struct vckms_cfs_objects *to_objects(struct config_group *group)
{
	return container_of(group, struct vckms_cfs_objects, dir.group);
}

static struct config_group *add_object(struct vckms_cfs_device *device,
				       struct vckms_cfs_objects *objects, const char *name)
{
	enum vckms_kind kind = objects->kind;
	struct vckms_cfs_object *object;

	if (vckms_cfs_check_disabled(device))
		return ERR_PTR(-EBUSY);
	if (hweight64(objects->slots) == VCKMS_CFS_SLOTS) {
		vckms_config_check_count(kind, VCKMS_CFS_SLOTS + 1, vckms_cfs_limit(device),
					 device->reason);
		return ERR_PTR(-ENOSPC);
	}

	object = kzalloc_obj(*object);
	if (!object)
		return ERR_PTR(-ENOMEM);
	config_group_init_type_name(&object->group, name, &kinds[kind].type);
	if (!config_item_name(&object->group.cg_item)) {
		kfree(object);
		return ERR_PTR(-ENOMEM);
	}

	config_group_get(&device->group);
	object->device = device;
	object->kind = kind;
	object->slot = __ffs64(~objects->slots);
	object_defaults(object);
	if (kinds[kind].links)
		vckms_cfs_add_subdir(&object->group, &object->links_dir, kinds[kind].links,
				     &links_type);
	objects->slots |= BIT_ULL(object->slot);
	list_add_tail(&object->node, &objects->list);
	return &object->group;
}

static struct config_group *objects_make_group(struct config_group *group, const char *name)
{
	struct vckms_cfs_objects *objects = to_objects(group);
	struct vckms_cfs_device *device = to_vckms_cfs_device(objects->dir.owner);
	struct config_group *made;

	guard(mutex)(&device->lock);
	made = add_object(device, objects, name);
	vckms_cfs_end_store(device, PTR_ERR_OR_ZERO(made), 0);
	return made;
}

static void objects_drop_item(struct config_group *group, struct config_item *item)
{
	struct vckms_cfs_object *object = to_vckms_cfs_object(item);

	scoped_guard(mutex, &object->device->lock) {
		to_objects(group)->slots &= ~BIT_ULL(object->slot);
		list_del_init(&object->node);
	}
	configfs_remove_default_groups(&object->group);
	config_item_put(item);
}

static const struct configfs_group_operations objects_group_ops = {
	.make_group = objects_make_group,
	.drop_item = objects_drop_item,
};

static const struct config_item_type objects_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &vckms_cfs_subdir_ops,
	.ct_group_ops = &objects_group_ops,
};

void vckms_cfs_add_object_dirs(struct vckms_cfs_device *device)
{
	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++) {
		struct vckms_cfs_objects *objects = &device->objects[kind];

		objects->kind = kind;
		INIT_LIST_HEAD(&objects->list);
		vckms_cfs_add_subdir(&device->group, &objects->dir, vckms_kind_words[kind].key,
				     &objects_type);
	}
}
