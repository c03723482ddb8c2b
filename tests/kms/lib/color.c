// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "kms.h"

bool kms_try_crtc_pipelines(struct kms *kms)
{
	if (drmSetClientCap(kms->fd, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, 1))
		return false;
	for (unsigned int i = 0; i < kms->n_crtcs; i++) {
		kms_object_unload(&kms->crtcs[i]);
		kms_object_load(&kms->crtcs[i], kms->fd, kms->crtcs[i].id, DRM_MODE_OBJECT_CRTC);
		kms->crtcs[i].index = i;
	}
	return true;
}

uint64_t kms_fixed(double value)
{
	return (uint64_t)(value < 0) << 63 | (uint64_t)llround(ldexp(fabs(value), 32));
}

void kms_set_curve(struct kms_req *req, const struct kms_object *op, const char *curve)
{
	kms_set_optional(req, op, "BYPASS", 0);
	kms_set_enum(req, op, "CURVE_1D_TYPE", curve);
}

void kms_set_multiplier(struct kms_req *req, const struct kms_object *op, double factor)
{
	kms_set_optional(req, op, "BYPASS", 0);
	kms_set(req, op, "MULTIPLIER", kms_fixed(factor));
}

void kms_set_matrix(struct kms_req *req, const struct kms_object *op, const double rows[12])
{
	struct drm_color_ctm_3x4 ctm;

	for (size_t i = 0; i < ARRAY_SIZE(ctm.matrix); i++)
		ctm.matrix[i] = kms_fixed(rows[i]);
	kms_set_optional(req, op, "BYPASS", 0);
	kms_set_blob(req, op, "DATA", &ctm, sizeof(ctm));
}

void kms_set_noise_lut(struct kms_req *req, const struct kms_colorop *op, uint64_t seed)
{
	size_t count = op->type == DRM_COLOROP_3D_LUT ? op->size * op->size * op->size : op->size;
	struct drm_color_lut32 *lut = calloc(count, sizeof(*lut));

	for (size_t i = 0; i < count; i++) {
		lut[i].red = kms_random(&seed);
		lut[i].green = kms_random(&seed);
		lut[i].blue = kms_random(&seed);
		if (op->type == KMS_SEGMENTED_LUT)
			lut[i].red = lut[i].green = lut[i].blue =
				(i ? lut[i - 1].red : 0) + lut[i].red % ((2 << 24) / count);
	}
	kms_set_optional(req, &op->object, "BYPASS", 0);
	kms_set_blob(req, &op->object, "DATA", lut, count * sizeof(*lut));
	free(lut);
}

void kms_set_power_lut(struct kms_req *req, unsigned int crtc, const char *name,
		       unsigned int size, double exponent)
{
	struct drm_color_lut *lut = calloc(size, sizeof(*lut));

	for (unsigned int i = 0; i < size; i++) {
		uint16_t value = i ? lround(0xffff * pow((double)i / (size - 1), exponent)) : 0;

		lut[i] = (struct drm_color_lut){ value, value, value, 0 };
	}
	kms_set_blob(req, &req->kms->crtcs[crtc], name, lut, size * sizeof(*lut));
	free(lut);
}

static void set_any_fixed_matrix(struct kms_req *req, const struct kms_object *op, uint64_t bits)
{
	const drmModePropertyRes *types = kms_prop(op, "FIXED_MATRIX_TYPE");

	kms_set_optional(req, op, "BYPASS", 0);
	kms_set(req, op, types->name, types->enums[bits % types->count_enums].value);
}

void kms_set_busy_pipeline(struct kms_req *req, const struct kms_object *plane,
			   const struct kms_pipeline *pipeline, uint64_t seed)
{
	kms_set_pipeline(req, plane, pipeline);
	for (unsigned int i = 0; i < pipeline->n_ops; i++) {
		const struct kms_colorop *op = &pipeline->ops[i];
		const drmModePropertyRes *curves = kms_prop(&op->object, "CURVE_1D_TYPE");
		uint64_t bits = kms_random(&seed);
		double mix = 0.05 + bits % 1000 / 5000.0, rest = 1 - 2 * mix;

		if (op->type == DRM_COLOROP_1D_CURVE)
			kms_set_curve(req, &op->object,
				      curves->enums[bits % curves->count_enums].name);
		else if (op->type == KMS_FIXED_MATRIX)
			set_any_fixed_matrix(req, &op->object, bits);
		else if (op->type == DRM_COLOROP_MULTIPLIER)
			kms_set_multiplier(req, &op->object, 1 - mix);
		else if (op->type == DRM_COLOROP_CTM_3X4)
			kms_set_matrix(req, &op->object, (double[]){
				rest, mix, mix, 0, mix, rest, mix, 0, mix, mix, rest, 0 });
		else
			kms_set_noise_lut(req, op, bits);
	}
}

void kms_show_busy(struct kms *kms, uint32_t width, uint32_t height, uint32_t hz)
{
	struct kms_req *req = kms_req_lit(kms, width, height, hz);
	struct kms_object *plane = kms_primary(kms);

	kms_set_plane_scaled(req, plane, 0, kms_fb_noisy(kms, 47, 31, 1), width, height);
	kms_set_busy_pipeline(req, plane, kms_pipeline(plane, 0), 1);
	kms_commit(req, 0);
}
