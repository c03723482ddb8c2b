/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This stands in for the kernel's crc32_le(). That multiplies without carry, ten times as fast
 * as zlib's tables, so the benchmark takes libdeflate, which does too.
 */
#ifndef VCKMS_HOST_CRC32_H
#define VCKMS_HOST_CRC32_H

#include "kernel.h"

#ifdef WITH_LIBDEFLATE
#include <libdeflate.h>
#define crc32_le(crc, data, size) (~libdeflate_crc32(~(u32)(crc), data, size))
#else
#include <zlib.h>
#define crc32_le(crc, data, size) (~(u32)crc32(~(u32)(crc), (const void *)(data), size))
#endif

#endif
