// SPDX-License-Identifier: GPL-2.0
/* These hooks serve the core's CRC files in debugfs. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/suspend.h>

#include <drm/drm_debugfs_crc.h>
#include <drm/drm_drv.h>
#include <drm/drm_managed.h>

#include "kms/kms.h"

static const char *const vckms_sources[] = { VCKMS_CRC_SOURCE };

const char *const *vckms_crc_sources(struct drm_crtc *crtc, size_t *count)
{
	*count = ARRAY_SIZE(vckms_sources);
	return vckms_sources;
}

int vckms_crc_verify_source(struct drm_crtc *crtc, const char *source, size_t *values)
{
	if (!source || strcmp(source, VCKMS_CRC_SOURCE))
		return -EINVAL;
	*values = 1;
	return 0;
}

/*
 * The data file can stay open after the device is removed, and the core's
 * release of it then uses the CRTC without having held it. So the driver holds
 * the device and the module from open to close.
 */
int vckms_crc_set_source(struct drm_crtc *base, const char *source)
{
	struct vckms_crtc *crtc = to_vckms_crtc(base);

	if (source) {
		if (!try_module_get(THIS_MODULE))
			return -ENODEV;
		drm_dev_get(base->dev);
	}

	vckms_composer_set_crc(&crtc->composer, source);

	if (!source) {
		/* Unloading the module still waits for the device to be freed. */
		module_put(THIS_MODULE);
		/* Work that is pending already holds a reference of its own. */
		if (!queue_work(to_vckms_device(base->dev)->release_queue, &crtc->crc_closed))
			drm_dev_put(base->dev);
	}
	return 0;
}

/* This relies on the core clearing "opened" before our last hook, and "entries" as its last act. */
static bool vckms_crc_closing(struct drm_crtc_crc *crc)
{
	guard(spinlock_irq)(&crc->lock);

	return crc->entries && !crc->opened;
}

/* The core frees its entries after our last hook has returned, and tells nobody. */
static void vckms_crc_closed(struct work_struct *work)
{
	struct drm_crtc *crtc = &container_of(work, struct vckms_crtc, crc_closed)->base;

	while (vckms_crc_closing(&crtc->crc))
		fsleep(USEC_PER_MSEC);
	drm_dev_put(crtc->dev);
}

/*
 * Removing the data file waits for its readers, and only an entry wakes one.
 * If no frame is coming, they get an entry without a frame number. This relies on
 * the core's ring being empty while its head equals its tail.
 */
void vckms_crc_wake_readers(struct drm_crtc *crtc)
{
	u32 none = 0;

	if (READ_ONCE(crtc->crc.opened) && READ_ONCE(crtc->crc.head) == READ_ONCE(crtc->crc.tail))
		drm_crtc_add_crc_entry(crtc, false, 0, &none);
}

/*
 * Composing for a frozen reader would overflow its buffer, keep the CPUs from
 * idling, and read the buffers of suspended devices. The faux bus has no PM hooks.
 */
static int vckms_crc_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	struct vckms_crtc *crtc = container_of(block, struct vckms_crtc, crc_sleep);

	vckms_composer_set_suspended(&crtc->composer, event == PM_SUSPEND_PREPARE ||
							      event == PM_HIBERNATION_PREPARE ||
							      event == PM_RESTORE_PREPARE);
	return NOTIFY_OK;
}

static void vckms_crc_release(struct drm_device *drm, void *block)
{
	unregister_pm_notifier(block);
}

int vckms_crc_init(struct vckms_crtc *crtc)
{
	INIT_WORK(&crtc->crc_closed, vckms_crc_closed);
	crtc->crc_sleep.notifier_call = vckms_crc_sleep;
	return register_pm_notifier(&crtc->crc_sleep) ?:
	       drmm_add_action_or_reset(crtc->base.dev, vckms_crc_release, &crtc->crc_sleep);
}
