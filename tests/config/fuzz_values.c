// SPDX-License-Identifier: GPL-2.0
/* What any file of settings accepts prints as text that reads back the same. */
#include "config/fields.h"

union object {
	struct vckms_plane_config plane;
	struct vckms_connector_config connector;
	struct vckms_crtc_caps crtc;
};

static char reason[VCKMS_REASON_SIZE], text[VCKMS_VALUE_SIZE];

static void try_field(const struct vckms_field_spec *field, const u8 *data, size_t size)
{
	static const union object zero;
	struct vckms_printer out = { text, sizeof(text) };
	static union object first, second;

	memset(&first, 0, sizeof(first));
	memset(&second, 0, sizeof(second));
	if (vckms_field_read(field, &first, data, size, reason)) {
		assert(strlen(reason) < sizeof(reason) - 1 && !memcmp(&first, &zero, sizeof(zero)));
		return;
	}
	vckms_field_print(field, &first, &out);
	assert(out.length < out.size && !vckms_field_read(field, &second, text, out.length, reason));
	assert(!memcmp(&first, &second, sizeof(first)));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static struct drm_mode_modeinfo modes[VCKMS_MAX_MODES], again[VCKMS_MAX_MODES];
	int count = vckms_modes_read(modes, data, size, reason);

	for (int i = 0; i < count; i++) {
		vckms_modeline_print(&modes[i], &(struct vckms_printer){ text, sizeof(text) });
		assert(vckms_modes_read(again, text, strlen(text), reason) == 1);
		assert(!memcmp(again, &modes[i], sizeof(*again)));
	}
	/* Pipelines have a fuzzer of their own. */
	for (enum vckms_kind kind = 0; kind <= VCKMS_DEVICE; kind++)
		vckms_for_each_field(field, kind)
			if (field->type != VCKMS_FIELD_PIPELINES)
				try_field(field, data, size);
	return 0;
}
