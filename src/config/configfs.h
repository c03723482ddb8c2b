/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Devices as users edit them. Each is a directory in configfs, the default one
 * too. vckms_cfs_lock guards every field here that can change, and the registry.
 */
#ifndef VCKMS_CONFIGFS_H
#define VCKMS_CONFIGFS_H

#include <linux/configfs.h>
#include <linux/list.h>
#include <linux/mutex.h>

#include "describe.h"

/* Directories of one kind in a device. More than can be enabled, since VKMS allows that. */
#define VCKMS_CFS_SLOTS 64

/* Nests inside all of configfs's locks, and outside all of DRM's. */
extern struct mutex vckms_cfs_lock;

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
 * struct vckms_cfs_screen - the settings of a monitor
 * @status: an enum drm_connector_status
 * @kind: where its EDID comes from
 * @preferred: the modes of a built-in EDID, the preferred one first
 * @edid: its EDID, from kvmalloc(), or NULL
 * @edid_size: in bytes
 * @flaws: what was wrong with a user's EDID, in the same allocation as @edid; or NULL
 */
struct vckms_cfs_screen {
	u8 status;
	enum vckms_edid_kind kind;
	struct vckms_mode_list preferred;
	u8 *edid;
	size_t edid_size;
	const char *flaws;
};

/**
 * struct vckms_cfs_connector - a connector's settings
 * @device: its device
 * @type: a DRM_MODE_CONNECTOR_*
 * @type_chosen: the user wrote @type, so it no longer follows the profile
 * @serial: tells its built-in monitor from the others on the device
 * @index: among the connectors of the enabled device
 * @screen: what is plugged in
 */
struct vckms_cfs_connector {
	struct vckms_cfs_device *device;
	u8 type;
	bool type_chosen;
	u8 serial;
	unsigned int index;
	struct vckms_cfs_screen screen;
};

/* DEVICE/monitorN: a connector of the device's profile. */
struct vckms_cfs_monitor {
	struct vckms_cfs_subdir dir;
	struct vckms_cfs_connector connector;
};

/**
 * struct vckms_cfs_object - a plane, CRTC, encoder or connector made by mkdir
 * @group: its directory
 * @links_dir: possible_crtcs or possible_encoders
 * @device: NULL once it is removed. Its attributes are dead by then.
 * @node: in its device's list, by age
 * @kind: which of the four it is
 * @slot: its bit in @links of others
 * @links: the slots that @links_dir points to
 * @plane: a plane's type and pipelines
 * @writeback: a CRTC has a writeback connector
 * @connector: a connector's settings
 */
struct vckms_cfs_object {
	struct config_group group;
	struct vckms_cfs_subdir links_dir;
	struct vckms_cfs_device *device;
	struct list_head node;
	enum vckms_kind kind;
	unsigned int slot;
	u64 links;
	union {
		struct vckms_plane_config plane;
		bool writeback;
		struct vckms_cfs_connector connector;
	};
};

/**
 * struct vckms_cfs_objects - DEVICE/planes and its three siblings
 * @dir: the directory
 * @kind: of what it holds
 * @list: what it holds
 * @slots: those in use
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
 * @extended: it shows the files that VKMS lacks
 * @objects: what mkdir has added
 * @monitors: the connectors of @profile
 * @profile: if not NULL, describes the device instead of @objects
 * @strict: the strict variant of @profile is used
 * @options: changes to @profile
 * @live: NULL unless it is enabled
 * @reason: why the last change was refused; empty if it was not
 */
struct vckms_cfs_device {
	struct config_group group;
	bool extended;
	struct vckms_cfs_objects objects[VCKMS_KINDS];
	struct vckms_cfs_monitor monitors[VCKMS_PROFILE_MAX_MONITORS];
	const struct vckms_profile *profile;
	bool strict;
	struct vckms_profile_options options;
	struct vckms_device *live;
	char reason[VCKMS_REASON_SIZE];
};

/**
 * struct vckms_cfs_defaults - the default device
 * @profile: its profile
 * @strict: its strict variant is used
 * @options: changes to the profile
 * @edid: of its monitors, not VCKMS_EDID_CUSTOM
 * @preferred: their modes, the preferred one first
 */
struct vckms_cfs_defaults {
	const struct vckms_profile *profile;
	bool strict;
	struct vckms_profile_options options;
	enum vckms_edid_kind edid;
	struct vckms_mode_list preferred;
};

static inline struct vckms_cfs_device *to_vckms_cfs_device(struct config_item *item)
{
	return container_of(to_config_group(item), struct vckms_cfs_device, group);
}

static inline struct vckms_cfs_object *to_vckms_cfs_object(struct config_item *item)
{
	return container_of(to_config_group(item), struct vckms_cfs_object, group);
}

/* The variant of its profile that @device uses, or NULL if it has no profile. */
static inline const struct vckms_profile *vckms_cfs_profile(const struct vckms_cfs_device *device)
{
	return vckms_profile_variant(device->profile, device->strict);
}

/* registry.c: the enabled devices. All but the first need the lock. */
void vckms_registry_init(const struct vckms_device_ops *ops);
int vckms_registry_enable(struct vckms_cfs_device *device);
void vckms_registry_disable(struct vckms_cfs_device *device);
int vckms_registry_set_monitor(const struct vckms_cfs_connector *connector,
			       const struct vckms_cfs_screen *screen);

/* configfs_device.c. With @defaults NULL there is no default device. */
int vckms_cfs_register(const char *identity, const struct vckms_cfs_defaults *defaults);
void vckms_cfs_unregister(void);
/* Ends a write of @count bytes: logs and keeps the reason if @error, or else clears it. */
ssize_t vckms_cfs_verdict(struct vckms_cfs_device *device, int error, size_t count);
/* -EBUSY, with a reason, if the device is enabled. */
int vckms_cfs_check_disabled(struct vckms_cfs_device *device);
/* -EFBIG, with a reason, if configfs may have cut a write of @count bytes short. */
int vckms_cfs_check_whole(struct vckms_cfs_device *device, size_t count, const char *advice);
int vckms_cfs_read_bool(struct vckms_cfs_device *device, const char *page, bool *value);

/* configfs_object.c */
extern const struct configfs_item_operations vckms_cfs_subdir_ops;
void vckms_cfs_add_subdir(struct config_group *owner, struct vckms_cfs_subdir *dir,
			  const char *name, const struct config_item_type *type);
void vckms_cfs_add_object_dirs(struct vckms_cfs_device *device);

/* configfs_monitor.c */
extern struct configfs_attribute *vckms_cfs_connector_attrs[];
extern struct configfs_bin_attribute *vckms_cfs_connector_bin_attrs[];
void vckms_cfs_connector_init(struct vckms_cfs_connector *connector,
			      struct vckms_cfs_device *device, unsigned int number);
void vckms_cfs_add_monitors(struct vckms_cfs_device *device);
/* Gives all of @device's monitors a built-in EDID or none; on failure, changes nothing. */
int vckms_cfs_reset_monitors(struct vckms_cfs_device *device, enum vckms_edid_kind kind,
			     const struct vckms_mode_list *preferred);
/* After a reset: plugs in as many monitors as the profile does, and gives them their types. */
void vckms_cfs_plug_monitors(struct vckms_cfs_device *device);
/* Gives the profile's connector types to the monitors whose type the user has not chosen. */
void vckms_cfs_retype_monitors(struct vckms_cfs_device *device);

#endif
