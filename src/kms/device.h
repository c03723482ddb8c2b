/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_DEVICE_H
#define VCKMS_DEVICE_H

#include "composer/composer.h"
#include "config/config.h"
#include "request/request.h"

/**
 * struct vckms_device - a virtual display controller
 * @drm: the DRM device
 * @strict: the configuration still has the rules that refuse requests
 * @crtc_pipelines: src/kms/standin/ has given one of its CRTCs pipelines
 * @rules: what the device as a whole refuses
 * @queues: its workqueues
 * @release_queue: runs work that may free the device, and with it @queues
 * @units: who uses the layers and pipes that CRTCs share, if the device has any
 * @writeback_scaling: the WRITEBACK_SCALING property
 * @ports: the ports, by the index of their connector in the configuration; NULL for writeback
 * @plug_lock: lets one monitor or dock change at a time
 * @failures: belongs to src/inject/
 * @debug: belongs to src/debug/
 */
struct vckms_device {
	struct drm_device drm;
	bool strict;
	bool crtc_pipelines;
	struct vckms_device_rules rules;
	struct vckms_queues queues;
	struct workqueue_struct *release_queue;
	struct drm_private_obj units;
	struct drm_property *writeback_scaling;
	struct vckms_port *ports[VCKMS_MAX_OBJECTS];
	struct mutex plug_lock;
	struct vckms_failures *failures;
	struct vckms_debug *debug;
};

#define to_vckms_device(x) container_of(x, struct vckms_device, drm)

#endif
