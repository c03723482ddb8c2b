// SPDX-License-Identifier: GPL-2.0
/* Values for properties. */
#include "fuzz.h"

static uint64_t fixed(void)
{
	uint64_t sign = one_in(3) ? 1ull << 63 : 0;

	return sign | (one_in(3) ? fuzz_edge(0, INT64_MAX) : fuzz_range(0, 1ll << 32));
}

static void set_matrix(struct kms_req *req, const struct kms_object *object, const char *name,
		       unsigned int count)
{
	uint64_t matrix[12];

	for (unsigned int i = 0; i < count; i++)
		matrix[i] = one_in(4) ? 0 : fixed();
	kms_set_blob(req, object, name, matrix, count * sizeof(*matrix));
}

/* Noise, a constant, the steepest steps or a ramp. */
static void set_table(struct kms_req *req, const struct kms_object *object, const char *name,
		      size_t size)
{
	size_t words = size / 4 + 1;
	uint32_t *table = malloc(words * 4);
	uint64_t style = fuzz_range(0, 4), seed = fuzz_bits();

	for (size_t i = 0; i < words; i++) {
		const uint32_t values[] = {
			kms_random(&seed), 0, UINT32_MAX, i & 4 ? UINT32_MAX : 0,
			UINT32_MAX / words * i,
		};

		table[i] = values[style];
	}
	kms_set_blob(req, object, name, table, size);
	free(table);
}

static void set_metadata(struct kms_req *req, const struct kms_object *object, const char *name)
{
	struct hdr_output_metadata metadata = { .metadata_type = one_in(16) };

	metadata.hdmi_metadata_type1.eotf = fuzz_range(0, 4);
	metadata.hdmi_metadata_type1.metadata_type = one_in(16);
	metadata.hdmi_metadata_type1.max_cll = fuzz_edge(0, UINT16_MAX);
	kms_set_blob(req, object, name, &metadata, sizeof(metadata));
}

void fuzz_property(struct kms_req *req, const struct kms_object *object, const char *name)
{
	drmModePropertyRes *prop = kms_prop(object, name);
	uint64_t value;

	if (!prop || prop->flags & DRM_MODE_PROP_IMMUTABLE)
		return;
	switch (drmModeGetPropertyType(prop)) {
	case DRM_MODE_PROP_BLOB:
		if (one_in(6))
			kms_set(req, object, name, 0);
		else if (!strcmp(name, "HDR_OUTPUT_METADATA") && !one_in(4))
			set_metadata(req, object, name);
		else
			set_table(req, object, name, one_in(2) ? 32 : fuzz_edge(1, 1 << 17));
		return;
	case DRM_MODE_PROP_ENUM:
		value = prop->enums[fuzz_range(0, prop->count_enums - 1)].value;
		break;
	case DRM_MODE_PROP_RANGE:
	case DRM_MODE_PROP_SIGNED_RANGE:
		value = prop->values[1] > INT64_MAX ? fixed() :
			fuzz_edge(prop->values[0], prop->values[1]);
		break;
	default:
		value = fuzz_range(0, 255);
	}
	kms_set(req, object, name, one_in(200) ? fuzz_bits() : value);
}

void fuzz_signal(struct kms_req *req, const struct kms_object *connector)
{
	for (unsigned int i = 0; i < connector->n_props; i++) {
		const char *name = connector->props[i]->name;

		/* An atomic request cannot set DPMS. */
		if (one_in(3) && strcmp(name, "CRTC_ID") && strcmp(name, "DPMS"))
			fuzz_property(req, connector, name);
	}
}

void fuzz_defaults(struct kms *kms)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	kms_commit(req, 0);
}

void fuzz_pipeline(struct kms_req *req, const struct kms_object *plane,
		   const struct kms_pipeline *pipeline)
{
	kms_set(req, plane, "COLOR_PIPELINE", pipeline->id);
	for (const struct kms_colorop *op = pipeline->ops; op < pipeline->ops + pipeline->n_ops;
	     op++) {
		size_t entries = op->size * (op->type == DRM_COLOROP_3D_LUT ? op->size * op->size : 1);
		bool bypass = one_in(2);

		kms_set_optional(req, &op->object, "BYPASS", bypass);
		if (bypass && !one_in(8))
			continue;
		if (op->type == DRM_COLOROP_1D_CURVE)
			fuzz_property(req, &op->object, "CURVE_1D_TYPE");
		else if (op->type == KMS_FIXED_MATRIX)
			fuzz_property(req, &op->object, "FIXED_MATRIX_TYPE");
		else if (op->type == DRM_COLOROP_MULTIPLIER)
			kms_set(req, &op->object, "MULTIPLIER", fixed());
		else if (one_in(30))
			kms_set(req, &op->object, "DATA", 0);
		else if (op->type == DRM_COLOROP_CTM_3X4)
			set_matrix(req, &op->object, "DATA", 12);
		else if (op->type == KMS_SEGMENTED_LUT && one_in(2))
			kms_set_noise_lut(req, op, fuzz_bits());
		else
			set_table(req, &op->object, "DATA", entries * sizeof(struct drm_color_lut32));
	}
}

static void fuzz_crtc_lut(struct kms_req *req, const struct kms_object *crtc, const char *name,
			  const char *size)
{
	if (!kms_prop(crtc, name) || one_in(2))
		kms_set_optional(req, crtc, name, 0);
	else
		set_table(req, crtc, name,
			  fuzz_edge(2, kms_get(crtc, size)) * sizeof(struct drm_color_lut));
}

void fuzz_crtc_color(struct kms_req *req, const struct kms_object *crtc)
{
	fuzz_crtc_lut(req, crtc, "DEGAMMA_LUT", "DEGAMMA_LUT_SIZE");
	fuzz_crtc_lut(req, crtc, "GAMMA_LUT", "GAMMA_LUT_SIZE");
	if (kms_prop(crtc, "CTM") && one_in(2))
		set_matrix(req, crtc, "CTM", 9);
	else
		kms_set_optional(req, crtc, "CTM", 0);
	fuzz_property(req, crtc, "BACKGROUND_COLOR");
}
