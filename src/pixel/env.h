/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This header brings in the few kernel facilities that src/pixel/ and the text parsers use. A
 * host build takes them from src/host/ instead.
 */
#ifndef VCKMS_PIXEL_ENV_H
#define VCKMS_PIXEL_ENV_H

#ifdef __KERNEL__
#include <linux/align.h>
#include <linux/bitops.h>
#include <linux/bug.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>
#include <linux/unaligned.h>

#include <drm/drm_fourcc.h>
#include <drm/drm_mode.h>
#else
#include "host/kernel.h"
#include "host/uapi.h"
#endif

#endif
