/* SPDX-License-Identifier: GPL-2.0 */
/* These loops take pixels from memory to aligned codes, filter them, and make them narrow. */

static __always_inline void spread_once(u8 *out, const u8 *in, unsigned int size, u32 n)
{
	for_each_vector(i, n) {
		prefetch_next_run(in + size * i, size * RUN);
		store_le(out + 4 * i, load_samples(in + size * i, size));
	}
}

static __always_inline void spread_twice(u8 *out, const u8 *in, unsigned int size, u32 n)
{
	for_each_vector(i, n / 2) {
		vec first, second;

		prefetch_next_run(in + size * i, size * RUN / 2);
		duplicate(load_samples(in + size * i, size), &first, &second);
		store_le(out + 8 * i, first);
		store_le(out + 8 * i + sizeof(vec), second);
	}
}

/* Copies one of the two words of each 64-bit pixel. */
static __always_inline void spread_half(u8 *out, const u8 *pixels, bool upper, u32 n)
{
	for_each_vector(i, n) {
		prefetch_next_run(pixels + 8 * i + upper * sizeof(vec), 8 * RUN);
		store_le(out + 4 * i, word_at(load_pair((const s64 *)(pixels + 8 * i)), 32 * upper));
	}
}

static bool spread(u8 *out, const u8 *in, const struct vckms_word *word, u32 n)
{
	/* Only a vector's load_pair() is little-endian and takes any alignment. */
	if (LANES > 1 && word->size == 4 && word->step == 8 && !word->x_shift) {
		if (word->offset)
			spread_half(out, in - 4, true, n);
		else
			spread_half(out, in, false, n);
		return true;
	}
	if (word->size != word->step || word->size == 3 || word->x_shift > 1)
		return false;

	if (word->x_shift && word->size == 1)
		spread_twice(out, in, 1, n);
	else if (word->x_shift && word->size == 2)
		spread_twice(out, in, 2, n);
	else if (word->x_shift)
		spread_twice(out, in, 4, n);
	else if (word->size == 1)
		spread_once(out, in, 1, n);
	else if (word->size == 2)
		spread_once(out, in, 2, n);
	else
		spread_once(out, in, 4, n);
	return true;
}

static void unpack(struct vckms_run *run, const struct vckms_bitfield *fields, int channel, u32 n)
{
	const struct vckms_bitfield field = fields[channel];
	const u8 *words = run->words[field.word];
	const u32 mask = NARROW_ONE - (NARROW_ONE >> field.bits);
	const u32 factor = 1U << (32 - field.shift - field.bits);
	u32 *out = run->narrow[channel];

	for_each_vector(i, n)
		store(out + i, load_le(words + 4 * i) * factor >> 2 & mask);
}

/* Repeats a code's bits, which divides it by 2^bits - 1. */
static __always_inline vec expand_code(vec code, unsigned int bits)
{
	for (; bits < 16; bits *= 2)
		code += code >> bits;
	return code + ((code + (1U << (bits - 1))) >> bits);
}

static __always_inline void expand_all(u32 *values, unsigned int bits, u32 n)
{
	for_each_vector(i, n)
		store(values + i, expand_code(load(values + i), bits));
}

static void expand(u32 *values, unsigned int bits, u32 n)
{
	if (bits == 8)
		expand_all(values, 8, n);
	else if (bits == 10)
		expand_all(values, 10, n);
	else
		expand_all(values, bits, n);
}

static void narrow(u32 *out, const s64 *in, u32 n)
{
	for_each_vector(i, n)
		store(out + i, load_narrowed(in + i));
}

static void mix(u32 *out, const u32 *a, const u32 *b, const u32 *weight, u32 weight_step, u32 n)
{
	const vec first = splat(*weight);

	if (weight_step)
		for_each_vector(i, n)
			store(out + i, lerp(load(a + i), load(b + i), load(weight + i)));
	else
		for_each_vector(i, n)
			store(out + i, lerp(load(a + i), load(b + i), first));
}

/*
 * The taps of one vector lie within two vectors of the source. What those hold past
 * the end of a channel is still part of the run, and has no weight.
 */
static __always_inline void resample_as(struct vckms_run *out, const struct vckms_run *in,
					unsigned int channels, const struct vckms_taps *taps,
					u32 left, u32 n)
{
	const size_t lowest = taps->first[0] <= taps->first[n - 1] ? 0 : LANES - 1;

	for_each_vector(i, n) {
		const u32 low = taps->first[i + lowest] - left;
		const u32 high = taps->first[i + (LANES - 1 - lowest)] - left + 1;
		/* Aligned loads are faster, where they reach far enough. */
		const u32 start = high - (low & -LANES) < 2 * LANES ? low & -LANES : low;
		const vec index = load(taps->first + i) - left - start;
		const vec weight = load(taps->weight + i);

#pragma GCC unroll 4
		for (unsigned int c = 0; c < channels; c++) {
			const u32 *near = (const u32 *)in->narrow + c * RUN + start;

			store(out->narrow[c] + i,
			      lerp(lookup_near(near, index), lookup_near(near, index + 1), weight));
		}
	}
}

static void resample(struct vckms_run *out, const struct vckms_run *in, unsigned int channels,
		     const struct vckms_taps *taps, u32 left, u32 n)
{
	if (channels == COLORS)
		resample_as(out, in, COLORS, taps, left, n);
	else
		resample_as(out, in, CHANNELS, taps, left, n);
}
