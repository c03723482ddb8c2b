/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VCKMS_DEVICES_H
#define VCKMS_DEVICES_H

#include "config/config.h"

extern const struct vckms_device_ops vckms_device_ops;
int vckms_devices_init(char *name, bool as_cards);
void vckms_devices_exit(void);

#endif
