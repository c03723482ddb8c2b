/* SPDX-License-Identifier: GPL-2.0 */
/* These loops pack narrow values into words, and copy words. */

/* An exact tie, such as the mean of two codes, may arrive this far below itself. */
#define TIE_MARGIN 8

/* Returns @value * (2^@bits - 1), rounded to nearest with ties going up. */
static __always_inline vec quantize(vec value, unsigned int bits)
{
	return (value - (value >> bits) + ((NARROW_HALF >> bits) + TIE_MARGIN)) >>
	       (NARROW_BITS - bits);
}

static __always_inline void pack_fields(u8 *out, const struct vckms_run *run,
					struct vckms_bitfield r, struct vckms_bitfield g,
					struct vckms_bitfield b, u32 ones, u32 n)
{
	for_each_vector(i, n) {
		prefetch_next_run(out + 4 * i, 4 * n);
		store_le(out + 4 * i, quantize(load(run->narrow[0] + i), r.bits) << r.shift |
				      quantize(load(run->narrow[1] + i), g.bits) << g.shift |
				      quantize(load(run->narrow[2] + i), b.bits) << b.shift | ones);
	}
}

static __always_inline void pack_xrgb(u8 *out, const struct vckms_run *run, u8 bits, u32 n)
{
	pack_fields(out, run, (struct vckms_bitfield){ 0, 2 * bits, bits },
		    (struct vckms_bitfield){ 0, bits, bits }, (struct vckms_bitfield){ 0, 0, bits },
		    U32_MAX << 3 * bits, n);
}

static __always_inline struct vckms_bitfield field_in(struct vckms_bitfield field,
						      unsigned int word)
{
	return field.word == word ? field : (struct vckms_bitfield){};
}

static void pack(u8 *out, const struct vckms_run *run, const struct vckms_format *format,
		 unsigned int word, u32 n)
{
	const struct vckms_bitfield *fields = format->fields;

	if (format_is_xrgb(format, 8))
		pack_xrgb(out, run, 8, n);
	else if (format_is_xrgb(format, 10))
		pack_xrgb(out, run, 10, n);
	else
		pack_fields(out, run, field_in(fields[0], word), field_in(fields[1], word),
			    field_in(fields[2], word), format_padding(format, word), n);
}

static void copy(u8 *out, const u8 *in, u32 ones, u32 n)
{
	for_each_vector(i, n) {
		/* The CPU streams a longer copy better by itself. */
		if (n <= RUN)
			prefetch_next_run(out + 4 * i, 4 * n);
		store_le(out + 4 * i, load_le(in + 4 * i) | ones);
	}
}

static void copy_twice(u8 *first, u8 *second, const u8 *in, u32 ones, u32 n)
{
	for_each_vector(i, n) {
		const vec words = load_le(in + 4 * i) | ones;

		prefetch_next_run(in + 4 * i, 4 * RUN);
		prefetch_next_run(second + 4 * i, 4 * RUN);
		store_le(first + 4 * i, words);
		store_le(second + 4 * i, words);
	}
}
