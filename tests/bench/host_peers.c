// SPDX-License-Identifier: GPL-2.0
/* The same frames from the libraries that one would use instead. */
#include <err.h>
#include <lcms2.h>
#include <libyuv/convert_argb.h>
#include <pixman.h>

#include "host.h"

void peer_memcpy(const struct bench_scene *desktop)
{
	const struct vckms_image *target = &desktop->target;

	memcpy(target->data[0], desktop->layers[0].image.data[0],
	       (size_t)target->pitch[0] * target->height);
}

static pixman_image_t *wrap(const struct vckms_image *image, pixman_format_code_t format)
{
	pixman_image_t *wrapped = pixman_image_create_bits(format, image->width, image->height,
							   (u32 *)image->data[0], image->pitch[0]);

	if (!wrapped)
		errx(1, "pixman cannot make an image");
	return wrapped;
}

void peer_pixman(const struct bench_scene *blend)
{
	pixman_image_t *target = wrap(&blend->target, PIXMAN_x8r8g8b8);

	for (unsigned int i = 0; i < blend->scene.n_layers; i++) {
		const struct vckms_layer *layer = &blend->layers[i];
		pixman_image_t *source = wrap(&layer->image, i ? PIXMAN_a8r8g8b8 : PIXMAN_x8r8g8b8);

		pixman_image_composite32(i ? PIXMAN_OP_OVER : PIXMAN_OP_SRC, source, NULL, target,
					 0, 0, 0, 0, layer->dst_x, layer->dst_y, layer->dst_w,
					 layer->dst_h);
		pixman_image_unref(source);
	}
	pixman_image_unref(target);
}

void peer_libyuv(const struct bench_scene *video)
{
	const struct vckms_image *source = &video->layers[0].image, *target = &video->target;

	if (NV12ToARGBMatrix(source->data[0], source->pitch[0], source->data[1], source->pitch[1],
			     target->data[0], target->pitch[0], &kYuvH709Constants, target->width,
			     target->height))
		errx(1, "libyuv cannot convert the frame");
}

/* With default flags, which let lcms2 use its tables for 8-bit matrix-shaper profiles. */
static cmsHTRANSFORM srgb_to_bt2020(void)
{
	const cmsFloat64Number srgb[] = { 2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045 };
	const cmsCIExyYTRIPLE primaries = {
		{ 0.708, 0.292, 1 }, { 0.170, 0.797, 1 }, { 0.131, 0.046, 1 },
	};
	const cmsCIExyY white = { 0.3127, 0.3290, 1 };
	cmsToneCurve *curve = cmsBuildParametricToneCurve(NULL, 4, srgb);
	cmsHPROFILE from = cmsCreate_sRGBProfile();
	cmsHPROFILE to = cmsCreateRGBProfile(&white, &primaries,
					     (cmsToneCurve *[]){ curve, curve, curve });
	cmsHTRANSFORM transform = cmsCreateTransform(from, TYPE_BGRA_8, to, TYPE_BGRA_8,
						     INTENT_RELATIVE_COLORIMETRIC, 0);

	if (!transform)
		errx(1, "lcms2 cannot make the transform");
	cmsCloseProfile(from);
	cmsCloseProfile(to);
	cmsFreeToneCurve(curve);
	return transform;
}

void peer_lcms2(const struct bench_scene *managed)
{
	static cmsHTRANSFORM transform;
	const struct vckms_image *target = &managed->target;

	if (!transform)
		transform = srgb_to_bt2020();
	cmsDoTransform(transform, managed->layers[0].image.data[0], target->data[0],
		       target->width * target->height);
}
