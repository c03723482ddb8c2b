/* SPDX-License-Identifier: GPL-2.0 */
/* A copy waits for memory and a CRC for the multiplier, so one loop does both in the time of one. */
#if LANES > 1 && defined(__x86_64__)

/* x^2080 and x^2016 modulo the CRC's polynomial, bit-reversed, move 16 bytes on by a whole sum. */
#define CRC_FACTOR_LOW	0x11542778aULL
#define CRC_FACTOR_HIGH	0x1322d1430ULL

#define SUM_VECTORS	(CRC_SUM_WORDS / LANES)

/* The sum is a window on the data. The vector that leaves it is added to the one that enters. */
static __always_inline void copy_and_sum_as(vec *sum, u8 *out, const u8 *in, u32 ones, u32 crc,
					    u32 n)
{
	vec sums[SUM_VECTORS], first = { crc };
	vec64 factors;

	for (int k = 0; k < LANES / 2; k++)
		factors[k] = k % 2 ? CRC_FACTOR_HIGH : CRC_FACTOR_LOW;
#pragma GCC unroll 8
	for (int k = 0; k < SUM_VECTORS; k++)
		sums[k] = sum[k];

#pragma GCC unroll 8
	for_each_vector(i, n) {
		const vec words = load_le(in + 4 * i) | ones;
		const vec low = BINARY("vpclmulqdq $0x00,", sums[0], factors);
		const vec high = BINARY("vpclmulqdq $0x11,", sums[0], factors);

		if (out)
			store_le(out + 4 * i, words);
#pragma GCC unroll 8
		for (int k = 1; k < SUM_VECTORS; k++)
			sums[k - 1] = sums[k];
		sums[SUM_VECTORS - 1] = words ^ first ^ low ^ high;
		first = splat(0);
	}

#pragma GCC unroll 8
	for (int k = 0; k < SUM_VECTORS; k++)
		sum[k] = sums[k];
}

static void copy_and_sum(u32 *sum, u8 *out, const u8 *in, u32 ones, u32 crc, u32 n)
{
	if (out)
		copy_and_sum_as((vec *)sum, out, in, ones, crc, n);
	else
		copy_and_sum_as((vec *)sum, NULL, in, ones, crc, n);
}

#define COPY_AND_SUM copy_and_sum
#else
#define COPY_AND_SUM NULL
#endif
