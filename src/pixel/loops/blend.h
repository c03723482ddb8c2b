/* SPDX-License-Identifier: GPL-2.0 */
/* These loops fill in the background, and blend layers over it. */

static void fill(struct vckms_run *run, const u32 *color, u32 n)
{
	const vec r = splat(color[0]), g = splat(color[1]), b = splat(color[2]);

	for_each_vector(i, n) {
		store(run->narrow[0] + i, r);
		store(run->narrow[1] + i, g);
		store(run->narrow[2] + i, b);
	}
}

/* When @weighted is a constant false, the product that would change nothing is left out. */
static __always_inline void blend_channel(u32 *below, vec color, vec weight, vec rest,
					  bool weighted)
{
	struct products kept = mul(load(below), rest);

	store(below, lesser(weighted ? round_narrow(add(kept, mul(color, weight))) :
				       round_narrow(kept) + color, splat(NARROW_ONE)));
}

/* The colours and alpha come from @run, or from @bytes if that is NULL. */
static __always_inline void blend_as(struct vckms_run *below, const struct vckms_run *run,
				     const struct bytes *bytes, enum vckms_blend mode, bool faded,
				     u32 plane_alpha, u32 n)
{
#define CHANNEL(c) (bytes ? narrow_byte(bytes[c], i) : load(run->narrow[c] + i))
	const bool weighted = faded || mode != VCKMS_BLEND_PREMULTIPLIED;

	for_each_vector(i, n) {
		vec cover = mode == VCKMS_BLEND_NONE ? splat(plane_alpha) :
			    faded ? round_narrow(mul_by(CHANNEL(ALPHA), plane_alpha)) :
			    CHANNEL(ALPHA);
		vec weight = mode == VCKMS_BLEND_COVERAGE ? cover : splat(plane_alpha);
		vec r = CHANNEL(0), g = CHANNEL(1), b = CHANNEL(2);

		if (bytes)
			prefetch_next_run(bytes->first + 4 * i, 4 * RUN);
		blend_channel(below->narrow[0] + i, r, weight, NARROW_ONE - cover, weighted);
		blend_channel(below->narrow[1] + i, g, weight, NARROW_ONE - cover, weighted);
		blend_channel(below->narrow[2] + i, b, weight, NARROW_ONE - cover, weighted);
	}
#undef CHANNEL
}

static __always_inline void blend_from(struct vckms_run *below, const struct vckms_run *run,
				       const struct bytes *bytes,
				       const struct vckms_blending *blending, u32 n)
{
	const u32 alpha = blending->alpha;

	if (blending->mode == VCKMS_BLEND_NONE)
		blend_as(below, run, bytes, VCKMS_BLEND_NONE, true, alpha, n);
	else if (blending->mode == VCKMS_BLEND_COVERAGE)
		blend_as(below, run, bytes, VCKMS_BLEND_COVERAGE, true, alpha, n);
	else if (alpha != NARROW_ONE)
		blend_as(below, run, bytes, VCKMS_BLEND_PREMULTIPLIED, true, alpha, n);
	else
		blend_as(below, run, bytes, VCKMS_BLEND_PREMULTIPLIED, false, alpha, n);
}

static void blend(struct vckms_run *below, const struct vckms_run *run,
		  const struct vckms_blending *blending, u32 n)
{
	blend_from(below, run, NULL, blending, n);
}

static void blend_bytes(struct vckms_run *below, const u8 *words,
			const struct vckms_bitfield *fields, const struct vckms_blending *blending,
			u32 n)
{
	const struct bytes bytes[CHANNELS] = {
		bytes_of(words, fields[0].shift), bytes_of(words, fields[1].shift),
		bytes_of(words, fields[2].shift), bytes_of(words, fields[ALPHA].shift),
	};

	blend_from(below, NULL, bytes, blending, n);
}

#define EVEN_BYTES 0x00ff00ffU

/* Returns bytes 0 and 2 of @above + @below * @rest / 255, rounded and saturated. */
static __always_inline vec over_even_bytes(vec below, vec above, vec rest)
{
	vec sum = (below & EVEN_BYTES) * rest + 0x00800080;

	sum = ((sum + (sum >> 8 & EVEN_BYTES)) >> 8 & EVEN_BYTES) + (above & EVEN_BYTES);
	return (sum | (0x01000100 - (sum >> 8 & EVEN_BYTES))) & EVEN_BYTES;
}

/*
 * The exact result is a multiple of 1/255 of a code, so it is never near a tie,
 * and blending narrow values rounds to these same codes.
 */
static void over(u8 *out, const u8 *below, const u8 *above, u32 n)
{
	for_each_vector(i, n) {
		vec lower = load_le(below + 4 * i), upper = load_le(above + 4 * i);
		vec rest = ~upper >> 24;

		prefetch_next_run(below + 4 * i, 4 * RUN);
		prefetch_next_run(above + 4 * i, 4 * RUN);
		store_le(out + 4 * i, over_even_bytes(lower, upper, rest) |
				      over_even_bytes(lower >> 8, upper >> 8, rest) << 8);
	}
}
