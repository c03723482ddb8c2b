/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This loop folds data for the CRC: it shortens the data by carry-less multiplication without
 * changing its CRC. A copy waits for memory and folding waits for the multiplier, so one loop
 * does both in the time of one.
 */
#if LANES > 1 && defined(__x86_64__)

/*
 * These are x^2080 and x^2016 modulo the CRC's polynomial, bit-reversed. Multiplying by them
 * moves 16 bytes on by CRC_FOLD_WORDS.
 */
#define CRC_FACTOR_LOW	0x11542778aULL
#define CRC_FACTOR_HIGH	0x1322d1430ULL

#define FOLD_VECTORS	(CRC_FOLD_WORDS / LANES)

/* A window slides over the data. The vector that leaves it is folded into the one that enters. */
static __always_inline void copy_and_fold_as(vec *folded, u8 *out, const u8 *in, u32 ones, u32 crc,
					     u32 n)
{
	vec window[FOLD_VECTORS], first = { crc };
	vec64 factors;

	for (int k = 0; k < LANES / 2; k++)
		factors[k] = k % 2 ? CRC_FACTOR_HIGH : CRC_FACTOR_LOW;
#pragma GCC unroll 8
	for (int k = 0; k < FOLD_VECTORS; k++)
		window[k] = folded[k];

#pragma GCC unroll 8
	for_each_vector(i, n) {
		const vec words = load_le(in + 4 * i) | ones;
		const vec low = BINARY("vpclmulqdq $0x00,", window[0], factors);
		const vec high = BINARY("vpclmulqdq $0x11,", window[0], factors);

		if (out)
			store_le(out + 4 * i, words);
#pragma GCC unroll 8
		for (int k = 1; k < FOLD_VECTORS; k++)
			window[k - 1] = window[k];
		window[FOLD_VECTORS - 1] = words ^ first ^ low ^ high;
		first = splat(0);
	}

#pragma GCC unroll 8
	for (int k = 0; k < FOLD_VECTORS; k++)
		folded[k] = window[k];
}

static void copy_and_fold(u32 *folded, u8 *out, const u8 *in, u32 ones, u32 crc, u32 n)
{
	if (out)
		copy_and_fold_as((vec *)folded, out, in, ones, crc, n);
	else
		copy_and_fold_as((vec *)folded, NULL, in, ones, crc, n);
}

#define COPY_AND_FOLD copy_and_fold
#else
#define COPY_AND_FOLD NULL
#endif
