/* SPDX-License-Identifier: GPL-2.0 */
/* The background, and planes over it. */

static void fill(struct vckms_run *run, const u32 *color, u32 n)
{
	const vec r = splat(color[0]), g = splat(color[1]), b = splat(color[2]);

	for_each_vector(i, n) {
		store(run->narrow[0] + i, r);
		store(run->narrow[1] + i, g);
		store(run->narrow[2] + i, b);
	}
}

static __always_inline void blend_channel(u32 *below, vec color, vec weight, vec rest)
{
	store(below, lesser(round_narrow(add(mul(color, weight), mul(load(below), rest))),
			    splat(NARROW_ONE)));
}

static __always_inline void blend_vector(struct vckms_run *below, size_t i, vec r, vec g, vec b,
					 vec alpha, enum vckms_blend mode, u32 plane_alpha)
{
	vec covered = mode == VCKMS_BLEND_NONE ? splat(plane_alpha) :
						 round_narrow(mul_by(alpha, plane_alpha));
	vec weight = mode == VCKMS_BLEND_COVERAGE ? covered : splat(plane_alpha);

	blend_channel(below->narrow[0] + i, r, weight, NARROW_ONE - covered);
	blend_channel(below->narrow[1] + i, g, weight, NARROW_ONE - covered);
	blend_channel(below->narrow[2] + i, b, weight, NARROW_ONE - covered);
}

static __always_inline void blend_as(struct vckms_run *below, const struct vckms_run *run,
				     enum vckms_blend mode, u32 plane_alpha, u32 n)
{
	for_each_vector(i, n)
		blend_vector(below, i, load(run->narrow[0] + i), load(run->narrow[1] + i),
			     load(run->narrow[2] + i), load(run->narrow[ALPHA] + i), mode,
			     plane_alpha);
}

static void blend(struct vckms_run *below, const struct vckms_run *run,
		  const struct vckms_blending *blending, u32 n)
{
	if (blending->mode == VCKMS_BLEND_PREMULTIPLIED)
		blend_as(below, run, VCKMS_BLEND_PREMULTIPLIED, blending->alpha, n);
	else if (blending->mode == VCKMS_BLEND_COVERAGE)
		blend_as(below, run, VCKMS_BLEND_COVERAGE, blending->alpha, n);
	else
		blend_as(below, run, VCKMS_BLEND_NONE, blending->alpha, n);
}
