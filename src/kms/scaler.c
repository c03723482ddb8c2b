// SPDX-License-Identifier: GPL-2.0
/*
 * These functions check a picture against the scalers of a plane or of writeback, and count
 * how many it needs.
 */

#include "kms.h"

/* Returns whether a scaler can turn @source, in 16.16, into @destination pixels. */
static bool vckms_scale_fits(const struct vckms_scale_limits *limits, u32 source, u32 destination)
{
	return source <= (u64)destination * limits->down &&
	       (u64)destination << 16 <= (u64)source * limits->up;
}

/**
 * vckms_scale_check - hold a picture to the limits on the ratio of its sizes
 * @picture: names the picture, and gives the size of the destination
 * @limits: the limits of its plane or writeback connector
 * @src_w: the width of the source, in 16.16, along the destination's width
 * @src_h: the height of the source, in 16.16, along the destination's height
 *
 * Return: 0, or the negative errno of @limits.
 */
int vckms_scale_check(const struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		      u32 src_w, u32 src_h)
{
	u32 thousandths = (limits->down & U16_MAX) * 1000 >> 16;
	char fraction[sizeof(".999")] = "";

	if (vckms_scale_fits(limits, src_w, picture->dst_w) &&
	    vckms_scale_fits(limits, src_h, picture->dst_h))
		return 0;

	if (thousandths)
		snprintf(fraction, sizeof(fraction), ".%03u", thousandths);
	return vckms_refuse(picture->drm, -limits->error,
			    "%s %u cannot scale %ux%u to %ux%u: its limits are 1/%u%s and %u times.",
			    picture->kind, picture->id, src_w >> 16, src_h >> 16, picture->dst_w,
			    picture->dst_h, limits->down >> 16, fraction, limits->up);
}

/*
 * Checks that @what of a picture, of @width by @height, lies between two sizes in which 0 is
 * no limit.
 */
int vckms_size_check(const struct vckms_picture *picture, const char *what, u32 width, u32 height,
		     struct vckms_size min, const char *min_rule, struct vckms_size max,
		     const char *max_rule)
{
	if (width < min.width || height < min.height)
		return vckms_forbid(picture->drm, min_rule, -EINVAL,
				    "%s %u has %s of %ux%u, but needs at least %ux%u.",
				    picture->kind, picture->id, what, width, height, min.width,
				    min.height);
	if (max.width && width > max.width)
		return vckms_forbid(picture->drm, max_rule, -EINVAL,
				    "%s %u has %s of %ux%u, but it can be at most %u wide.",
				    picture->kind, picture->id, what, width, height, max.width);
	if (max.height && height > max.height)
		return vckms_forbid(picture->drm, max_rule, -EINVAL,
				    "%s %u has %s of %ux%u, but it can be at most %u high.",
				    picture->kind, picture->id, what, width, height, max.height);
	return 0;
}

/* Narrows @picture to what each of two scalers gets. */
static int vckms_scaler_split(struct vckms_picture *picture, const struct vckms_scaler_rules *rules)
{
	/* From twice the size on, the scalers sharpen, and need one more pixel for that. */
	bool sharpens = picture->dst_w >= 2 * picture->src_w || picture->dst_h >= 2 * picture->src_h;
	u32 half = DIV_ROUND_UP(picture->src_w, 2) + rules->split_overlap + sharpens;

	if (picture->dst_w > rules->max_split_width)
		return vckms_forbid(picture->drm, "max_split_width", -EINVAL,
				    "%s %u is split between two scalers, whose output is at most %u wide, not %u.",
				    picture->kind, picture->id, rules->max_split_width,
				    picture->dst_w);

	half = roundup(half, picture->format ? picture->format->hsub : 1);
	picture->dst_w = picture->dst_w * half / picture->src_w;
	picture->src_w = half;
	return 0;
}

/**
 * vckms_scaler_count - check a picture against the rules of the scalers
 * @picture: if it is split, this becomes one of its halves
 * @limits: the limits of its plane or writeback connector
 * @rules: the rules of its CRTC's scalers
 *
 * Return: the number of scalers that it takes, which is 2 if it is split; or -EINVAL.
 */
int vckms_scaler_count(struct vckms_picture *picture, const struct vckms_scale_limits *limits,
		       const struct vckms_scaler_rules *rules)
{
	bool planar = picture->format && picture->format->num_planes > 1;
	struct vckms_scale_limits again = { limits->down, limits->up, EINVAL };
	bool split = rules->max_split_width && picture->src_w &&
		     (picture->src_w > rules->max_source.width ||
		      picture->dst_w > rules->max_output.width);
	int ret;

	if (picture->src_w == picture->dst_w && picture->src_h == picture->dst_h &&
	    !picture->needs_scaler)
		return 0;

	ret = split ? vckms_scaler_split(picture, rules) : 0;
	ret = ret ?:
	      vckms_size_check(picture, split ? "halves with a scaler input" : "a scaler input",
			       picture->src_w, picture->src_h,
			       planar ? rules->min_planar_source : rules->min_source,
			       planar ? "scaler_min_planar_source" : "scaler_min_source",
			       rules->max_source, "scaler_max_source") ?:
	      vckms_size_check(picture, split ? "halves with a scaler output" : "a scaler output",
			       picture->dst_w, picture->dst_h, rules->min_output, "scaler_min_output",
			       rules->max_output, "scaler_max_output");
	/* The overlap makes the ratio of a half steeper than that of the whole. */
	if (!ret && split)
		ret = vckms_scale_check(picture, &again, picture->src_w << 16, picture->src_h << 16);
	return ret ?: 1 + split;
}
