// SPDX-License-Identifier: GPL-2.0
/*
 * Shortens the data of a CRC-32 with nothing but XOR, for emulators, where
 * carry-less multiplication is slow.
 *
 * A CRC is the remainder of a division of polynomials, so it stays the same if
 * the data is first reduced modulo a multiple of the CRC's polynomial. One such
 * multiple has only five terms:
 *
 *	x^300 + x^155 + x^117 + x^89 + 1
 *
 * Over GF(2), squaring a polynomial doubles its exponents, so they may count
 * units of 16 bits. Long division is then four XORs, for any number of
 * neighbouring units at a time:
 *
 *	quotient[i] = data[i] ^ quotient[i - 145] ^ quotient[i - 183] ^
 *		      quotient[i - 211] ^ quotient[i - 300]
 */
#include "scratch.h"

/* The terms reach back this many bytes, and the fourth reaches back CRC_REMAINDER. */
#define LAG_1	(145 * sizeof(u16))
#define LAG_2	(183 * sizeof(u16))
#define LAG_3	(211 * sizeof(u16))

#define feedback(load, at) \
	(load((at) - LAG_1) ^ load((at) - LAG_2) ^ load((at) - LAG_3) ^ load((at) - CRC_REMAINDER))

static __always_inline void divide(u8 *quotient, u8 *out, const u8 *in, u32 ones, size_t size)
{
	size_t i;

	for (i = 0; i < (size & -sizeof(u64)); i += sizeof(u64)) {
		const u64 data = get_unaligned_le64(in + i) | twice(ones);

		if (out)
			put_unaligned_le64(data, out + i);
		put_unaligned_le64(data ^ feedback(get_unaligned_le64, quotient + i), quotient + i);
	}
	if (i < size) {
		const u32 data = get_unaligned_le32(in + i) | ones;

		if (out)
			put_unaligned_le32(data, out + i);
		put_unaligned_le32(data ^ feedback(get_unaligned_le32, quotient + i), quotient + i);
	}
}

void vckms_divide(u8 *quotient, u8 *out, const u8 *words, u32 ones, u32 n)
{
	if (out)
		divide(quotient, out, words, ones, 4 * n);
	else
		divide(quotient, NULL, words, ones, 4 * n);
}

/* The last units belong to the remainder, so this takes back what they added to each other. */
void vckms_divide_remainder(u8 *out, const u8 *end)
{
	static const size_t lags[] = { LAG_1, LAG_2, LAG_3 };
	const u8 *last = end - CRC_REMAINDER;

	copy_bytes(out, last, CRC_REMAINDER);
	for (unsigned int k = 0; k < ARRAY_SIZE(lags); k++)
		for (size_t i = lags[k]; i < CRC_REMAINDER; i += sizeof(u64))
			put_unaligned_le64(get_unaligned_le64(out + i) ^
					   get_unaligned_le64(last + i - lags[k]), out + i);
}
