/* SPDX-License-Identifier: GPL-2.0 */
/* This loop pushes each value away from the mean of its four neighbours. */

static __always_inline vec load_anywhere(const u32 *from)
{
	vec value;

	__builtin_memcpy(&value, from, sizeof(value));
	return value;
}

/* The value goes up or down, and each is done without sign, so that 32 bits are enough. */
static void sharpen(u32 *out, const u32 *above, const u32 *middle, const u32 *below, u32 strength,
		    u32 n)
{
	for_each_vector(i, n) {
		const vec across = load_anywhere(middle + i - 1) + load_anywhere(middle + i + 1);
		const vec down = load_anywhere(above + i) + load_anywhere(below + i);
		const vec mean = ((across >> 1) + (down >> 1)) >> 1, value = load_anywhere(middle + i);
		const vec least = lesser(value, mean);
		const vec raised = lesser(value + ((value - least) >> SHARPNESS_BITS) * strength,
					  splat(NARROW_ONE));

		store(out + i, raised - lesser(raised, ((mean - least) >> SHARPNESS_BITS) * strength));
	}
}
