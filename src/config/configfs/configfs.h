/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Devices in configfs
 *
 * Users make and edit devices as directories in configfs. The default device has one too,
 * which params.c fills from the module parameters. A directory holds either the name of a
 * profile, or planes, CRTCs, encoders and connectors made with mkdir, as in VKMS.
 *
 * When a device is enabled, registry.c turns its directory into a &struct vckms_config, has
 * that checked, and creates the live device from a copy. So the directories can be removed at
 * any time. A write can return only an errno, so the device keeps the reason for its last
 * refusal in a file.
 *
 * Each device has its own lock, because a change of its monitor can wait for a held flip. The
 * locks here nest inside all of configfs's, and outside all of DRM's.
 */
#ifndef VCKMS_CONFIGFS_H
#define VCKMS_CONFIGFS_H

#include <linux/configfs.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>

#include "config/fields.h"

/*
 * A device can have this many directories of one kind. As in VKMS, that is more than can be
 * enabled.
 */
#define VCKMS_CFS_SLOTS 64

/* Of each kind, VKMS enables one fewer than the DRM core allows, and IGT tests for that. */
#define VCKMS_CFS_VKMS_LIMIT 31

/* These are the devices of the vkms tree. The list's lock nests outside those of its devices. */
extern struct list_head vckms_cfs_vkms_devices;
extern struct mutex vckms_cfs_vkms_devices_lock;

/**
 * struct vckms_cfs_subdir - a directory that comes and goes with its parent
 * @group: the directory
 * @owner: the parent, whose memory holds this. A symlink() that races with
 *	rmdir() keeps a reference to @group alone, so @group keeps one to @owner.
 */
struct vckms_cfs_subdir {
	struct config_group group;
	struct config_item *owner;
};

/**
 * struct vckms_cfs_monitor - the settings of a monitor
 * @base: the monitor, whose EDID and modes come from kvmalloc()
 * @flaws: what was wrong with a user's EDID, in the same allocation as that; or NULL
 */
struct vckms_cfs_monitor {
	struct vckms_monitor base;
	const char *flaws;
};

/**
 * struct vckms_cfs_connector - a connector's settings
 * @device: the connector's device
 * @type: a DRM_MODE_CONNECTOR_*
 * @index: the connector's index in the enabled device
 * @monitor: what is plugged into the connector
 */
struct vckms_cfs_connector {
	struct vckms_cfs_device *device;
	u8 type;
	unsigned int index;
	struct vckms_cfs_monitor monitor;
};

/* The directory DEVICE/monitorN stands for a connector of the device's profile. */
struct vckms_cfs_monitor_dir {
	struct vckms_cfs_subdir dir;
	struct vckms_cfs_connector connector;
	char data_reason[VCKMS_REASON_SIZE];
};

/**
 * struct vckms_cfs_object - a plane, CRTC, encoder or connector made by mkdir
 * @group: the object's directory
 * @links_dir: possible_crtcs or possible_encoders
 * @device: its device, to which it holds a reference
 * @node: the entry in its device's list of objects, which is in order of age; empty once
 *	the object is removed
 * @kind: whether this is a plane, a CRTC, an encoder or a connector
 * @slot: the object's bit in @links of others
 * @links: the slots that @links_dir points to
 * @chosen: a mask of the rows of its table that the user has written
 * @settings: what the object's table describes, without the links
 * @inert: the object's inert properties, from kvmalloc()
 * @writeback: a CRTC has a writeback connector that has no directory
 * @connector: a connector's monitor, and its type unless @settings say it is for writeback
 * @data_reason: why the last write to a connector's binary files was refused; empty if it was not
 */
struct vckms_cfs_object {
	struct config_group group;
	struct vckms_cfs_subdir links_dir;
	struct vckms_cfs_device *device;
	struct list_head node;
	enum vckms_kind kind;
	unsigned int slot;
	u64 links;
	DECLARE_BITMAP(chosen, VCKMS_MAX_FIELDS);
	union {
		struct vckms_plane_config plane;
		struct vckms_crtc_caps crtc;
		struct vckms_encoder_config encoder;
		struct vckms_connector_config connector;
	} settings;
	struct vckms_inert_list inert;
	bool writeback;
	struct vckms_cfs_connector connector;
	char data_reason[VCKMS_REASON_SIZE];
};

/**
 * struct vckms_cfs_objects - DEVICE/planes and its three siblings
 * @dir: the directory
 * @kind: the kind of the objects in the directory
 * @list: the objects in the directory
 * @slots: a mask of the slots that those objects use
 */
struct vckms_cfs_objects {
	struct vckms_cfs_subdir dir;
	enum vckms_kind kind;
	struct list_head list;
	u64 slots;
};

/**
 * struct vckms_cfs_device - a device, enabled or not
 * @group: its directory
 * @lock: guards all that can change in the device, its objects and its monitors
 * @live_lock: @live changes under both locks. This one lets a held flip be released while a
 *	writer that has @lock waits for that flip.
 * @extended: the directory shows the files that VKMS lacks
 * @node: the entry in vckms_cfs_vkms_devices, unless the device is @extended
 * @caps: the device's own fields, which are those of @profile if it has one
 * @objects: what mkdir has added
 * @monitors: the connectors of @profile
 * @profile: if not NULL, describes the device instead of @objects
 * @options: changes to @profile
 * @live: the DRM device, or NULL while this one is disabled
 * @reason: why the last change was refused; empty if it was not
 */
struct vckms_cfs_device {
	struct config_group group;
	struct mutex lock;
	struct rw_semaphore live_lock;
	bool extended;
	struct list_head node;
	struct vckms_device_caps caps;
	struct vckms_cfs_objects objects[VCKMS_KINDS];
	struct vckms_cfs_monitor_dir monitors[VCKMS_PROFILE_MAX_MONITORS];
	const struct vckms_profile *profile;
	struct vckms_profile_options options;
	struct vckms_device *live;
	char reason[VCKMS_REASON_SIZE];
};

/**
 * struct vckms_cfs_defaults - the default device
 * @profile: the default device's profile
 * @strict: the rules that refuse requests are on
 * @options: changes to the profile
 * @edid: the kind of EDID that the monitors get, never VCKMS_EDID_CUSTOM
 * @preferred: the modes of the monitors, the preferred one first
 */
struct vckms_cfs_defaults {
	const struct vckms_profile *profile;
	bool strict;
	struct vckms_profile_options options;
	enum vckms_edid_kind edid;
	struct vckms_mode_list preferred;
};

/* A configuration and its names are allocated together, being too large for the stack. */
struct vckms_cfs_hardware {
	struct vckms_config config;
	struct vckms_config_names names;
};

/* Objects made with mkdir have the capabilities of this profile until their files say otherwise. */
static inline const struct vckms_profile *vckms_cfs_base_profile(void)
{
	return vckms_profile_at(0);
}

static inline struct vckms_cfs_device *to_vckms_cfs_device(struct config_item *item)
{
	return container_of(to_config_group(item), struct vckms_cfs_device, group);
}

static inline struct vckms_cfs_object *to_vckms_cfs_object(struct config_item *item)
{
	return container_of(to_config_group(item), struct vckms_cfs_object, group);
}

/* Returns how many objects of each kind @device can be enabled with. */
static inline unsigned int vckms_cfs_limit(const struct vckms_cfs_device *device)
{
	return device->extended ? VCKMS_MAX_OBJECTS : VCKMS_CFS_VKMS_LIMIT;
}

/* registry.c keeps the enabled devices. */
void vckms_registry_init(const struct vckms_device_ops *ops);
/* Carries out a write to the device's "inject" if it releases flips. Returns whether it did. */
bool vckms_registry_release_flips(struct vckms_cfs_device *device, const char *data, size_t size);
/* Reads the "inject" file of a connector, or of VCKMS_WHOLE_DEVICE. Either lock will do. */
int vckms_registry_print_failures(const struct vckms_cfs_device *device, unsigned int connector,
				  char *page);

/* The other functions of registry.c need the device's lock. */

/* Fills a zeroed @hardware from the directories, without the checks of an enable. */
int vckms_registry_get_config(const struct vckms_cfs_device *device,
			      struct vckms_cfs_hardware *hardware, char *reason);
int vckms_registry_enable(struct vckms_cfs_device *device);
void vckms_registry_disable(struct vckms_cfs_device *device);
int vckms_registry_set_monitor(const struct vckms_cfs_connector *connector,
			       const struct vckms_monitor *monitor);
/* The connector's device must be enabled. */
struct vckms_port_facts vckms_registry_get_port(const struct vckms_cfs_connector *connector);
/* Writes the "inject" file of a connector, or of VCKMS_WHOLE_DEVICE. */
int vckms_registry_inject(struct vckms_cfs_device *device, unsigned int connector, const char *data,
			  size_t size);

/* device.c */
extern const struct config_item_type vckms_cfs_device_type;
/* With @defaults NULL there is no default device. */
int vckms_cfs_register(const char *identity, const struct vckms_cfs_defaults *defaults);
/* Ends a write of @count bytes: logs and keeps the reason if @error, or else clears it. */
ssize_t vckms_cfs_end_store(struct vckms_cfs_device *device, int error, size_t count);
/* Returns -EBUSY, with a reason, if the device is enabled. */
int vckms_cfs_check_disabled(struct vckms_cfs_device *device);
/* Returns -EFBIG, with a reason, if configfs may have cut a write of @count bytes short. */
int vckms_cfs_check_whole(struct vckms_cfs_device *device, size_t count, const char *advice);
int vckms_cfs_read_bool(struct vckms_cfs_device *device, const char *page, bool *value);

/* object.c */
extern const struct configfs_item_operations vckms_cfs_subdir_ops;
void vckms_cfs_add_subdir(struct config_group *owner, struct vckms_cfs_subdir *dir,
			  const char *name, const struct config_item_type *type);
void vckms_cfs_add_object_dirs(struct vckms_cfs_device *device);
/* This must run once, before configfs sees any directory. */
void vckms_cfs_objects_init(void);

/* field.c */
void vckms_cfs_add_fields(struct configfs_attribute **attrs, enum vckms_kind kind);

/* inert.c */
extern vckms_configfs_bin_attribute *vckms_cfs_inert_attrs[];

/* hardware.c */
extern vckms_configfs_bin_attribute *vckms_cfs_device_bin_attrs[], *vckms_cfs_tree_bin_attrs[];

/* binary.c */
ssize_t vckms_cfs_read_binary(void *buffer, size_t size,
			      int (*print)(struct config_item *item, struct vckms_printer *out),
			      struct config_item *item);
/* This must run once configfs has no directory left. */
void vckms_cfs_binary_exit(void);

/* connector.c */
#define VCKMS_CFS_CONNECTOR_ATTRS 12
extern struct configfs_attribute *vckms_cfs_connector_attrs[VCKMS_CFS_CONNECTOR_ATTRS + 1];
#define VCKMS_CFS_CONNECTOR_BIN_ATTRS 2
extern vckms_configfs_bin_attribute *vckms_cfs_connector_bin_attrs[VCKMS_CFS_CONNECTOR_BIN_ATTRS + 1];
void vckms_cfs_add_monitors(struct vckms_cfs_device *device);

/* monitor.c */
void vckms_cfs_connector_init(struct vckms_cfs_connector *connector,
			      struct vckms_cfs_device *device, unsigned int number);
void vckms_cfs_connector_release(struct vckms_cfs_connector *connector);
int vckms_cfs_read_edid(struct vckms_cfs_monitor *monitor, const char *data, size_t size,
			char *reason);
int vckms_cfs_plug(struct vckms_cfs_connector *connector, struct vckms_cfs_monitor monitor);
/* Gives @device the monitors of its profile, each with a built-in EDID or none. */
void vckms_cfs_reset_monitors(struct vckms_cfs_device *device, enum vckms_edid_kind kind,
			      const struct vckms_mode_list *preferred);

#endif
