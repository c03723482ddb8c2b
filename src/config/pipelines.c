// SPDX-License-Identifier: GPL-2.0
/*
 * This file parses and prints a plane's pipelines, such as "curve:srgb+pq125 matrix! lut3d:17;
 * lut1d:256".
 */
#include "describe.h"

/* A bare "curve" has the first eight. Stored descriptions rely on that, so it never changes. */
#define BARE_CURVES	0xff
#define MIN_LUT_SIZE	2
#define WORD_SIZE	24

static const struct {
	const char *name;
	u16 max_size;
} op_types[] = {
	[DRM_COLOROP_1D_CURVE] = { "curve" },
	[DRM_COLOROP_1D_LUT] = { "lut1d", VCKMS_MAX_LUT1D_SIZE },
	[DRM_COLOROP_CTM_3X4] = { "matrix" },
	[DRM_COLOROP_MULTIPLIER] = { "multiplier" },
	[DRM_COLOROP_3D_LUT] = { "lut3d", VCKMS_MAX_LUT3D_SIZE },
};

static const char *const curve_names[] = {
	[DRM_COLOROP_1D_CURVE_SRGB_EOTF] = "srgb",
	[DRM_COLOROP_1D_CURVE_SRGB_INV_EOTF] = "srgb_inv",
	[DRM_COLOROP_1D_CURVE_PQ_125_EOTF] = "pq125",
	[DRM_COLOROP_1D_CURVE_PQ_125_INV_EOTF] = "pq125_inv",
	[DRM_COLOROP_1D_CURVE_BT2020_INV_OETF] = "bt2020_inv_oetf",
	[DRM_COLOROP_1D_CURVE_BT2020_OETF] = "bt2020_oetf",
	[DRM_COLOROP_1D_CURVE_GAMMA22] = "gamma22",
	[DRM_COLOROP_1D_CURVE_GAMMA22_INV] = "gamma22_inv",
};

static_assert(ARRAY_SIZE(curve_names) <= 8 * sizeof_field(struct vckms_op_config, curves));

static int read_curves(struct vckms_text *text, struct vckms_op_config *op, char *reason)
{
	char word[WORD_SIZE];
	unsigned int i;

	do {
		vckms_text_word(text, word, sizeof(word));
		for (i = 0; i < ARRAY_SIZE(curve_names) && strcmp(word, curve_names[i]); i++)
			;
		if (i == ARRAY_SIZE(curve_names))
			return vckms_config_refuse(reason,
				"'%s' is not one of the curves srgb, pq125, gamma22 (each also with _inv), bt2020_oetf and bt2020_inv_oetf",
				word);
		op->curves |= BIT(i);
	} while (vckms_text_accept(text, '+'));
	return 0;
}

static int read_op(struct vckms_text *text, struct vckms_op_config *op, char *reason)
{
	unsigned int type, size, max_size;
	char word[WORD_SIZE];
	bool argument;

	vckms_text_word(text, word, sizeof(word));
	if (!*word && vckms_text_peek(text) == '?')
		return vckms_config_refuse(reason,
			"only letters, digits and : + ! , ; in ASCII can stand outside a comment");
	if (!*word)
		return vckms_config_refuse(reason, "'%c' stands where an operation should",
					   vckms_text_peek(text));
	for (type = 0; type < ARRAY_SIZE(op_types) && strcmp(word, op_types[type].name); type++)
		;
	if (type == ARRAY_SIZE(op_types))
		return vckms_config_refuse(reason,
			"'%s' is not one of the operations curve, lut1d, lut3d, matrix and multiplier",
			word);

	*op = (struct vckms_op_config){ .type = type };
	max_size = op_types[type].max_size;
	argument = vckms_text_accept(text, ':');
	if (max_size) {
		if (!argument || !vckms_text_number(text, &size) ||
		    size < MIN_LUT_SIZE || size > max_size)
			return vckms_config_refuse(reason,
				"%s needs a size from %u to %u, as in %s:%u",
				word, MIN_LUT_SIZE, max_size, word, max_size);
		op->size = size;
	} else if (type == DRM_COLOROP_1D_CURVE) {
		if (!argument)
			op->curves = BARE_CURVES;
		else if (read_curves(text, op, reason))
			return -EINVAL;
	} else if (argument) {
		return vckms_config_refuse(reason, "%s takes no size", word);
	}
	op->mandatory = vckms_text_accept(text, '!');
	return 0;
}

/* Reads up to the next ';' or the end of the line. */
static int read_pipeline(struct vckms_text *text, struct vckms_pipeline_config *pipeline,
			 char *reason)
{
	bool comment = false;

	*pipeline = (struct vckms_pipeline_config){};
	for (;;) {
		int c = vckms_text_peek(text);

		if (c == VCKMS_TEXT_END || c == '\n' || (c == ';' && !comment))
			return 0;
		comment |= c == '#';
		if (comment || c == ' ' || c == ',')
			vckms_text_next(text);
		else if (pipeline->n_ops == VCKMS_MAX_PIPELINE_OPS)
			return vckms_config_refuse(reason, "a pipeline has at most %u operations",
						   VCKMS_MAX_PIPELINE_OPS);
		else if (read_op(text, &pipeline->ops[pipeline->n_ops++], reason))
			return -EINVAL;
	}
}

int vckms_pipelines_scan(struct vckms_plane_config *plane, struct vckms_text *text, char *reason)
{
	struct vckms_pipeline_config pipelines[VCKMS_MAX_PIPELINES] = {}, next;
	unsigned int count = 0;

	if (vckms_text_is(text->at, text->end - text->at, "none"))
		text->at = text->end;
	do {
		if (read_pipeline(text, &next, reason))
			return -EINVAL;
		if (!next.n_ops)
			continue;
		if (count == VCKMS_MAX_PIPELINES)
			return vckms_config_refuse(reason, "a plane has at most %u pipelines",
						   VCKMS_MAX_PIPELINES);
		pipelines[count++] = next;
	} while (vckms_text_next(text) != VCKMS_TEXT_END);

	plane->n_pipelines = count;
	memcpy(plane->pipelines, pipelines, sizeof(pipelines));
	return 0;
}

int vckms_pipelines_read(struct vckms_plane_config *plane, const void *data, size_t size,
			 char *reason)
{
	char cause[VCKMS_REASON_SIZE];
	struct vckms_text text;

	vckms_text_open(&text, data, size);
	if (vckms_pipelines_scan(plane, &text, cause))
		return vckms_config_refuse(reason, "line %u: %s", text.line, cause);
	return 0;
}

static void print_op(const struct vckms_op_config *op, struct vckms_printer *out)
{
	char separator = ':';

	vckms_print(out, "%s", op_types[op->type].name);
	if (op->size)
		vckms_print(out, ":%u", op->size);
	for (unsigned int i = 0; i < ARRAY_SIZE(curve_names) && op->curves != BARE_CURVES; i++) {
		if (op->curves & BIT(i)) {
			vckms_print(out, "%c%s", separator, curve_names[i]);
			separator = '+';
		}
	}
	if (op->mandatory)
		vckms_print(out, "!");
}

void vckms_pipelines_print(const struct vckms_plane_config *plane, struct vckms_printer *out)
{
	if (!plane->n_pipelines)
		vckms_print(out, "none");
	for (unsigned int p = 0; p < plane->n_pipelines; p++) {
		for (unsigned int i = 0; i < plane->pipelines[p].n_ops; i++) {
			vckms_print(out, "%s", i ? " " : p ? "; " : "");
			print_op(&plane->pipelines[p].ops[i], out);
		}
	}
}
