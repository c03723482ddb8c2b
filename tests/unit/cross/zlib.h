/* SPDX-License-Identifier: GPL-2.0 */
/* The one function of zlib that the tests use, for cross compilers, which come without it. */
#ifndef TESTS_UNIT_CROSS_ZLIB_H
#define TESTS_UNIT_CROSS_ZLIB_H

#include <stddef.h>
#include <stdint.h>

static inline uint32_t crc32(uint32_t crc, const uint8_t *bytes, size_t size)
{
	crc = ~crc;
	for (size_t bit = 0; bit < 8 * size; bit++)
		crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1) * 0xedb88320;
	return ~crc;
}

#endif
