// SPDX-License-Identifier: GPL-2.0
/*
 * This file creates a device from its configuration, and removes it. It puts the debugger and
 * failure on demand around the driver, which knows of neither.
 */

#include <linux/device/faux.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/wait_bit.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_colorop.h>
#include <drm/drm_drv.h>
#include <drm/drm_encoder.h>
#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_gem.h>
#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "composer/gem.h"
#include "debug/debug.h"
#include "device.h"
#include "inject/inject.h"

#define VCKMS_SYNC_OBJECTS (DRIVER_SYNCOBJ | DRIVER_SYNCOBJ_TIMELINE)

/**
 * struct vckms_card - the parts of a device
 * @device: the driver's
 * @requests: the requests in progress
 * @failures: the failures that are injected into its commits
 * @debug: the debugger's record of requests, and of who made them
 * @driver: a copy of the driver, with the name and version that this device answers with
 * @card_driver: holds the name of the real card's driver
 * @faux: the parent device, on the faux bus
 * @removal: the work that unplugs the device and switches it off
 * @removed: completes when @removal is done
 */
struct vckms_card {
	struct vckms_device device;
	struct vckms_requests requests;
	struct vckms_failures failures;
	struct vckms_debug debug;
	struct drm_driver driver;
	struct vckms_driver_id card_driver;
	struct faux_device *faux;
	struct work_struct removal;
	struct completion removed;
};

static const struct vckms_hooks vckms_hooks = {
	.crtc_registered = vckms_debugfs_add_crtc,
	.connector_replaced = vckms_authors_renew,
	.commit_ready = vckms_failures_delay_tail,
	.event_injected = vckms_log_injected,
};

static const struct drm_mode_config_funcs vckms_mode_config_funcs = {
	.fb_create = vckms_failures_create_fb,
	.atomic_check = vckms_call_check,
	.atomic_commit = vckms_call_commit,
	.atomic_state_clear = vckms_call_clear_state,
};

/* These are the operations of DEFINE_DRM_GEM_FOPS(), with the debugger around each ioctl. */
static const struct file_operations vckms_fops = {
	.owner = THIS_MODULE,
	.open = drm_open,
	.release = drm_release,
	.unlocked_ioctl = vckms_ioctl,
	.compat_ioctl = PTR_IF(IS_ENABLED(CONFIG_COMPAT), vckms_compat_ioctl),
	.poll = drm_poll,
	.read = drm_read,
	.llseek = noop_llseek,
	.get_unmapped_area = drm_gem_get_unmapped_area,
	.mmap = drm_gem_mmap,
	.fop_flags = FOP_UNSIGNED_OFFSET,
};

static struct drm_driver vckms_driver __ro_after_init = {
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC | DRIVER_GEM | VCKMS_SYNC_OBJECTS |
			   DRIVER_CURSOR_HOTSPOT,
	.fops = &vckms_fops,
	.master_set = vckms_authors_master_set,
	.master_drop = vckms_authors_master_drop,
	.gem_create_object = vckms_gem_create_object,
	.gem_prime_import = vckms_failures_import,
	.dumb_create = vckms_dumb_create,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
	.desc = "Virtual colour-managed KMS",
	.major = 1,
};

/* A device whose identity is "auto" answers as its real card. */
static bool vckms_as_cards __ro_after_init;

/*
 * This counts the devices that are not yet freed. A non-blocking commit keeps its device
 * without keeping the module, so unloading waits for this to reach 0.
 */
static atomic_t vckms_devices;
static struct workqueue_struct *vckms_release_queue;

static void vckms_device_released(struct drm_device *drm, void *unused)
{
	/* Freeing the module waits for a grace period, and so for this code. */
	guard(rcu)();

	if (atomic_dec_and_test(&vckms_devices))
		wake_up_var(&vckms_devices);
}

/* Runs before the objects are freed, which the queues' work refers to. */
static void vckms_device_quiesce(struct drm_device *drm, void *unused)
{
	struct drm_crtc *crtc;

	/* The CRTCs are off, unless the last commit found no memory. */
	drm_for_each_crtc(crtc, drm)
		vckms_composer_stop(&to_vckms_crtc(crtc)->composer, jiffies);
	drain_workqueue(to_vckms_device(drm)->queues.compose);
	drain_workqueue(to_vckms_device(drm)->queues.cleanup);
}

static void vckms_device_destroy_queue(struct drm_device *drm, void *queue)
{
	destroy_workqueue(queue);
}

static int vckms_device_add_queue(struct drm_device *drm, struct workqueue_struct **queue,
				  const char *name, unsigned int flags)
{
	*queue = alloc_workqueue("%s", WQ_UNBOUND | flags, 0, name);
	if (!*queue)
		return -ENOMEM;
	return drmm_add_action_or_reset(drm, vckms_device_destroy_queue, *queue);
}

static int vckms_device_add_crtcs(struct vckms_device *device, const struct vckms_config *config)
{
	struct drm_plane *planes[VCKMS_MAX_OBJECTS];
	struct drm_device *drm = &device->drm;

	for (unsigned int i = 0; i < config->n_planes; i++) {
		planes[i] = vckms_plane_create(drm, config, i);
		if (IS_ERR(planes[i]))
			return PTR_ERR(planes[i]);
	}

	for (unsigned int i = 0; i < config->n_crtcs; i++) {
		int primary = vckms_config_crtc_plane(config, i, DRM_PLANE_TYPE_PRIMARY);
		int cursor = vckms_config_crtc_plane(config, i, DRM_PLANE_TYPE_CURSOR);
		struct drm_crtc *crtc;

		crtc = vckms_crtc_create(drm, &config->crtcs[i], planes[primary],
					 cursor < 0 ? NULL : planes[cursor]);
		if (IS_ERR(crtc))
			return PTR_ERR(crtc);
		to_vckms_crtc(crtc)->composer.instant = config->device.rules.instant_flips;
	}
	return vckms_units_init(device);
}

static int vckms_device_add_outputs(struct vckms_device *device, const struct vckms_config *config)
{
	struct drm_encoder *encoders[VCKMS_MAX_OBJECTS];
	struct drm_device *drm = &device->drm;
	struct vckms_port *port;
	int ret = 0;

	for (unsigned int i = 0; i < config->n_encoders; i++) {
		encoders[i] = drmm_plain_encoder_alloc(drm, NULL, config->encoders[i].type, NULL);
		if (IS_ERR(encoders[i]))
			return PTR_ERR(encoders[i]);
		encoders[i]->possible_crtcs = config->encoders[i].possible_crtcs;
		encoders[i]->possible_clones = vckms_config_clones(config, i);
	}

	for (unsigned int i = 0; !ret && i < config->n_connectors; i++) {
		const struct vckms_connector_config *connector = &config->connectors[i];

		if (vckms_is_writeback(connector))
			ret = vckms_writeback_create(encoders[__ffs(connector->possible_encoders)],
						     &connector->writeback);
		else
			ret = vckms_port_create(device, config, i);
	}
	vckms_for_each_port(port, device)
		vckms_port_failures_init(port);
	return ret;
}

/* drm_mode_config_reset() does not report that it found no memory for a state. */
static int vckms_device_reset(struct drm_device *drm)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;
	struct drm_colorop *colorop;
	struct drm_plane *plane;
	struct drm_crtc *crtc;
	bool complete = true;

	drm_mode_config_reset(drm);

	drm_for_each_colorop(colorop, drm)
		complete &= !!colorop->state;
	drm_for_each_plane(plane, drm)
		complete &= !!plane->state;
	drm_for_each_crtc(crtc, drm)
		complete &= !!crtc->state;
	drm_connector_list_iter_begin(drm, &iter);
	drm_for_each_connector_iter(connector, &iter)
		complete &= !!connector->state;
	drm_connector_list_iter_end(&iter);

	return complete ? 0 : -ENOMEM;
}

static int vckms_device_init_modeset(struct vckms_device *device,
				     const struct vckms_config *config)
{
	struct drm_device *drm = &device->drm;
	struct drm_mode_config *mode_config = &drm->mode_config;
	int ret;

	ret = config->device.rules.no_vblank ? 0 : drm_vblank_init(drm, config->n_crtcs);
	if (ret)
		return ret;
	drm->max_vblank_count = U32_MAX;

	ret = drmm_mode_config_init(drm) ?: vckms_colorops_manage(drm);
	if (ret)
		return ret;
	mode_config->funcs = &vckms_mode_config_funcs;
	mode_config->helper_private = &vckms_mode_config_helpers;
	mode_config->min_width = config->device.min_size.width;
	mode_config->min_height = config->device.min_size.height;
	mode_config->max_width = config->device.max_size.width;
	mode_config->max_height = config->device.max_size.height;
	mode_config->preferred_depth = config->device.preferred_depth;
	mode_config->prefer_shadow = config->device.prefer_shadow;
	mode_config->cursor_width = config->device.cursor_size.width;
	mode_config->cursor_height = config->device.cursor_size.height;

	return vckms_device_add_crtcs(device, config) ?:
	       vckms_device_add_outputs(device, config) ?:
	       vckms_properties_add_inert(drm, config) ?:
	       vckms_device_reset(drm) ?:
	       vckms_ports_start(device, config) ?:
	       vckms_properties_list_ports(device) ?:
	       vckms_authors_init(drm) ?:
	       drmm_add_action_or_reset(drm, vckms_device_quiesce, NULL);
}

/*
 * The core answers with the name of the device's driver, which must exist before the device does.
 * This relies on the core keeping no other pointer to that until the device is registered.
 */
static void vckms_card_identify(struct vckms_card *card, const struct vckms_device_caps *caps)
{
	bool as_card = caps->identity ? caps->identity == VCKMS_IDENTITY_CARD : vckms_as_cards;

	card->driver = vckms_driver;
	card->card_driver = caps->driver;
	card->device.drm.driver = &card->driver;
	if (caps->identity == VCKMS_IDENTITY_VCKMS)
		card->driver.name = KBUILD_MODNAME;
	if (!as_card || !*caps->driver.name)
		return;

	card->driver.name = card->card_driver.name;
	card->driver.major = caps->driver.major;
	card->driver.minor = caps->driver.minor;
	card->driver.patchlevel = caps->driver.patchlevel;
}

static int vckms_card_init(struct vckms_card *card, const struct vckms_config *config)
{
	struct vckms_device *device = &card->device;
	struct drm_device *drm = &device->drm;
	int ret;

	vckms_card_identify(card, &config->device);
	device->strict = config->device.strict;
	device->rules = config->device.rules;
	device->release_queue = vckms_release_queue;
	device->failures = &card->failures;
	device->debug = &card->debug;
	vckms_requests_init(drm, &card->requests, &vckms_hooks);
	vckms_failures_init(&card->failures);
	if (!config->device.sync_objects)
		drm->driver_features &= ~VCKMS_SYNC_OBJECTS;
	if (!config->device.cursor_hotspot)
		drm->driver_features &= ~DRIVER_CURSOR_HOTSPOT;
	atomic_inc(&vckms_devices);
	ret = drmm_add_action_or_reset(drm, vckms_device_released, NULL) ?:
	      drmm_mutex_init(drm, &device->plug_lock) ?:
	      vckms_log_init(drm, &card->debug.log) ?:
	      dma_coerce_mask_and_coherent(drm->dev, DMA_BIT_MASK(64));
	if (ret)
		return ret;

	ret = vckms_device_add_queue(drm, &device->queues.compose, "vckms", WQ_MEM_RECLAIM) ?:
	      vckms_device_add_queue(drm, &device->queues.cleanup, "vckms-cleanup", 0) ?:
	      vckms_device_init_modeset(device, config);
	if (ret)
		return ret;

	vckms_debugfs_add_device(drm);

	ret = drm_dev_register(drm, 0);
	/*
	 * A registration that fails late leaves the device marked as registered, and the
	 * core's cleanup then warns. This relies on the core having undone all else.
	 */
	if (ret)
		drm->registered = false;
	return ret;
}

static struct vckms_device *vckms_device_create(const char *name,
						const struct vckms_config *config)
{
	struct faux_device *faux = faux_device_create(name, NULL, NULL);
	struct vckms_card *card;
	int ret;

	if (!faux)
		return ERR_PTR(-ENODEV);

	card = devm_drm_dev_alloc(&faux->dev, &vckms_driver, struct vckms_card, device.drm);
	ret = PTR_ERR_OR_ZERO(card) ?: vckms_card_init(card, config);
	if (ret) {
		faux_device_destroy(faux);
		return ERR_PTR(ret);
	}

	card->faux = faux;
	vckms_console_add(&card->device);
	return &card->device;
}

/* Removal runs in a work item, where no signal can interrupt the last commit. */
static void vckms_device_remove(struct work_struct *work)
{
	struct vckms_card *card = container_of(work, struct vckms_card, removal);
	struct vckms_device *device = &card->device;
	struct vckms_port *port;

	drm_dev_unplug(&device->drm);
	vckms_for_each_port(port, device) {
		disable_delayed_work_sync(&port->failures.work);
		disable_delayed_work_sync(&port->authentication);
	}
	drm_atomic_helper_shutdown(&device->drm);
	complete(&card->removed);
}

static void vckms_device_destroy(struct vckms_device *device)
{
	struct vckms_card *card = container_of(device, struct vckms_card, device);
	struct drm_crtc *crtc;
	bool removed;

	INIT_WORK(&card->removal, vckms_device_remove);
	init_completion(&card->removed);
	queue_work(vckms_release_queue, &card->removal);

	/* The last round wakes readers that poll, and now find their file gone. */
	do {
		removed = wait_for_completion_timeout(&card->removed, HZ / 10);
		drm_for_each_crtc(crtc, &device->drm)
			vckms_crc_wake_readers(crtc);
	} while (!removed);

	faux_device_destroy(card->faux);
}

static int vckms_device_set_monitor(struct vckms_device *device, unsigned int connector,
				    const struct vckms_monitor *monitor, char *reason)
{
	return vckms_port_set_monitor(device->ports[connector], monitor, reason);
}

static struct vckms_port_facts vckms_device_get_port(struct vckms_device *device,
						     unsigned int connector)
{
	struct vckms_port *port = device->ports[connector];
	struct vckms_port_facts facts = {};

	guard(mutex)(&device->plug_lock);
	if (port->connector)
		strscpy(facts.name, port->connector->base.name);
	facts.link = port->link;
	return facts;
}

static int vckms_device_inject(struct vckms_device *device, unsigned int connector,
			       const struct vckms_failure *failure, char *reason)
{
	struct vckms_port *port;

	if (connector != VCKMS_WHOLE_DEVICE)
		return vckms_port_inject(device->ports[connector], failure, reason);

	/* Held flips go first, since one may hold a lock that a change of a monitor needs. */
	vckms_failures_inject(device->failures, failure);
	vckms_for_each_port(port, device)
		if (failure->kind == VCKMS_FAIL_CLEAR)
			vckms_port_inject(port, failure, reason);
	return 0;
}

static void vckms_device_print_failures(struct vckms_device *device, unsigned int connector,
					struct vckms_printer *out)
{
	if (connector == VCKMS_WHOLE_DEVICE)
		vckms_failures_print(device->failures, out);
	else
		vckms_port_failures_print(device->ports[connector], out);
}

const struct vckms_device_ops vckms_device_ops = {
	.create = vckms_device_create,
	.destroy = vckms_device_destroy,
	.set_monitor = vckms_device_set_monitor,
	.get_port = vckms_device_get_port,
	.inject = vckms_device_inject,
	.print_failures = vckms_device_print_failures,
};

int __init vckms_devices_init(char *name, bool as_cards)
{
	vckms_driver.name = name;
	vckms_as_cards = as_cards;
	vckms_release_queue = alloc_workqueue("vckms-release", WQ_UNBOUND, 0);
	return vckms_release_queue ? 0 : -ENOMEM;
}

/* This must run only once every device has been destroyed. */
void vckms_devices_exit(void)
{
	wait_var_event(&vckms_devices, !atomic_read(&vckms_devices));
	destroy_workqueue(vckms_release_queue);
}
