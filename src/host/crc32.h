/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This stands in for the kernel's crc32_le(). On x86-64 that multiplies without carry, ten times
 * as fast as zlib's tables, so this does too. Otherwise the host's benchmark would say nothing
 * of the module.
 */
#ifndef VCKMS_HOST_CRC32_H
#define VCKMS_HOST_CRC32_H

#include "kernel.h"

#ifdef HAVE_ZLIB
#include <zlib.h>

static inline u32 crc32_plain(u32 crc, const void *data, size_t size)
{
	return ~crc32_z(~crc, data, size);
}
#else
/* Cross compilers come without zlib, so they get a loop over the bits. */
static inline u32 crc32_plain(u32 crc, const void *data, size_t size)
{
	for (const u8 *byte = data; size--; byte++) {
		crc ^= *byte;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
	}
	return crc;
}
#endif

#ifdef __x86_64__
#include <immintrin.h>

/* x^(n + 32) and x^(n - 32) modulo the polynomial, bit-reversed, move 16 bytes on by n bits. */
#define CRC32_BY_128_BITS	_mm_set_epi64x(0x0ccaa009e, 0x1751997d0)
#define CRC32_BY_512_BITS	_mm_set_epi64x(0x1c6e41596, 0x154442bd4)
#define CRC32_BY_2048_BITS	_mm_set_epi64x(0x1322d1430, 0x11542778a)
#define CRC32_BLOCK		64

#define __pclmul	__attribute__((__target__("pclmul")))
#define __vpclmul	__attribute__((__target__("avx512f,vpclmulqdq")))

static inline __pclmul __m128i crc32_move(__m128i part, __m128i distance)
{
	return _mm_clmulepi64_si128(part, distance, 0x00) ^
	       _mm_clmulepi64_si128(part, distance, 0x11);
}

static inline __vpclmul __m512i crc32_move_block(__m512i block, __m128i distance)
{
	const __m512i factors = _mm512_broadcast_i32x4(distance);

	return _mm512_clmulepi64_epi128(block, factors, 0x00) ^
	       _mm512_clmulepi64_epi128(block, factors, 0x11);
}

/* Adds @fours times four blocks of @data to @sum, which is the block before them. */
static inline __vpclmul void crc32_add_fours(__m128i *sum, const u8 *data, size_t fours)
{
	__m512i sums[4] = { [3] = _mm512_loadu_si512(sum) };

	while (fours--)
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++, data += CRC32_BLOCK)
			sums[i] = crc32_move_block(sums[i], CRC32_BY_2048_BITS) ^
				  _mm512_loadu_si512(data);
#pragma GCC unroll 4
	for (int i = 1; i < 4; i++)
		sums[i] ^= crc32_move_block(sums[i - 1], CRC32_BY_512_BITS);
	_mm512_storeu_si512(sum, sums[3]);
}

/* Returns the CRC of the block @sum followed by the bytes from @next to @end. */
static inline __pclmul u32 crc32_finish(__m128i *restrict sum, const u8 *next, const u8 *end)
{
	__m128i last;

	while (end - next >= CRC32_BLOCK)
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++, next += sizeof(*sum))
			sum[i] = crc32_move(sum[i], CRC32_BY_512_BITS) ^
				 _mm_loadu_si128((const void *)next);
	last = sum[0];
	for (int i = 1; i < 4; i++)
		last = crc32_move(last, CRC32_BY_128_BITS) ^ sum[i];
	for (; end - next >= sizeof(last); next += sizeof(last))
		last = crc32_move(last, CRC32_BY_128_BITS) ^ _mm_loadu_si128((const void *)next);
	return crc32_plain(crc32_plain(0, (const u8 *)&last, sizeof(last)), next, end - next);
}

static inline u32 crc32_le(u32 crc, const void *data, size_t size)
{
	const u8 *next = data, *end = next + size;
	__m128i sum[4];

	if (size < CRC32_BLOCK || !__builtin_cpu_supports("pclmul"))
		return crc32_plain(crc, data, size);

	memcpy(sum, next, CRC32_BLOCK);
	sum[0] ^= _mm_cvtsi32_si128(crc);
	next += CRC32_BLOCK;
	if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("vpclmulqdq")) {
		crc32_add_fours(sum, next, (end - next) / (4 * CRC32_BLOCK));
		next += (end - next) & -(4 * CRC32_BLOCK);
	}
	return crc32_finish(sum, next, end);
}
#else
#define crc32_le crc32_plain
#endif

#endif
