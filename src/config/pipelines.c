// SPDX-License-Identifier: GPL-2.0
/*
 * This file parses and prints the pipelines of a plane or a CRTC, such as
 * "Tone = curve:srgb+pq125 matrix! lut3d:17; lut1d:256".
 */
#include "fields.h"

#define MIN_LUT_SIZE	2
#define WORD_SIZE	24
#define NAME_CHARACTERS	VCKMS_NAME_CHARACTERS " .+/()"

/* The names are in the order of the values of CURVE_1D_TYPE and FIXED_MATRIX_TYPE. */
static const char *const curves[] = {
	"srgb", "srgb_inv", "pq125", "pq125_inv", "bt2020_inv_oetf", "bt2020_oetf",
	"gamma22", "gamma22_inv", "gamma24", "gamma24_inv", "gamma26", "gamma26_inv", NULL
};

static const char *const fixed_matrices[] = {
	"bt601_full", "bt601_limited", "bt709_full", "bt709_limited", "bt2020_full", "bt2020_limited",
	NULL
};

static const char *const layouts[] = {
	[VCKMS_LAYOUT_INTEL] = "intel",
	[VCKMS_LAYOUT_LOG] = "log",
	NULL
};

static_assert(ARRAY_SIZE(curves) - 1 <= 8 * sizeof_field(struct vckms_op_config, choices));

/**
 * struct op_type - how one type of operation is written
 * @name: its word
 * @type: the value for &vckms_op_config.type
 * @max_size: if not 0, a size must follow the word
 * @choices: the words that may follow it instead, ending with NULL; or NULL
 * @noun: what a refusal calls those
 * @bare: the choices that the word alone stands for, or 0 if it needs exactly one. Stored
 *	descriptions rely on these, so they never change.
 */
static const struct op_type {
	const char *name;
	u8 type;
	u16 max_size;
	const char *const *choices;
	const char *noun;
	u16 bare;
} op_types[] = {
	{ "curve", DRM_COLOROP_1D_CURVE, 0, curves, "curves", 0xff },
	{ "lut1d", DRM_COLOROP_1D_LUT, VCKMS_MAX_LUT1D_SIZE },
	{ "lut3d", DRM_COLOROP_3D_LUT, VCKMS_MAX_LUT3D_SIZE },
	{ "matrix", DRM_COLOROP_CTM_3X4 },
	{ "multiplier", DRM_COLOROP_MULTIPLIER },
	{ "fixed_matrix", VCKMS_COLOROP_FIXED_MATRIX, 0, fixed_matrices, "conversions", 0x3f },
	{ "segmented", VCKMS_COLOROP_SEGMENTED, 0, layouts, "layouts" },
	{}
};

static int read_choices(struct vckms_text *text, const struct op_type *type,
			struct vckms_op_config *op, char *reason)
{
	struct vckms_printer out = { reason, VCKMS_REASON_SIZE };
	char word[WORD_SIZE];
	unsigned int i;

	do {
		vckms_text_word(text, word, sizeof(word));
		for (i = 0; type->choices[i] && strcmp(word, type->choices[i]); i++)
			;
		if (!type->choices[i]) {
			vckms_print(&out, "'%s' is not one of the %s", word, type->noun);
			for (i = 0; type->choices[i]; i++)
				vckms_print(&out, "%s %s", i ? "," : "", type->choices[i]);
			return -EINVAL;
		}
		op->choices |= BIT(i);
	} while (type->bare && vckms_text_accept(text, '+'));
	return 0;
}

static int read_argument(struct vckms_text *text, const struct op_type *type,
			 struct vckms_op_config *op, char *reason)
{
	bool given = vckms_text_accept(text, ':');
	unsigned int size;

	if (type->max_size) {
		if (!given || !vckms_text_number(text, &size) ||
		    size < MIN_LUT_SIZE || size > type->max_size)
			return vckms_config_refuse(reason,
				"%s needs a size from %u to %u, as in %s:%u",
				type->name, MIN_LUT_SIZE, type->max_size, type->name, type->max_size);
		op->size = size;
		return 0;
	}
	if (!type->choices)
		return given ? vckms_config_refuse(reason, "%s takes no size", type->name) : 0;
	if (given)
		return read_choices(text, type, op, reason);
	if (!type->bare)
		return vckms_config_refuse(reason, "%s needs one of its %s, as in %s:%s", type->name,
					   type->noun, type->name, type->choices[0]);
	op->choices = type->bare;
	return 0;
}

static int read_op(struct vckms_text *text, struct vckms_op_config *op, char *reason)
{
	const struct op_type *type = op_types;
	char word[WORD_SIZE];

	vckms_text_word(text, word, sizeof(word));
	if (!*word && vckms_text_peek(text) == '?')
		return vckms_config_refuse(reason,
			"only letters, digits and : + ! , ; = in ASCII can stand outside a comment");
	if (!*word)
		return vckms_config_refuse(reason, "'%c' stands where an operation should",
					   vckms_text_peek(text));
	while (type->name && strcmp(word, type->name))
		type++;
	if (!type->name)
		return vckms_config_refuse(reason,
			"'%s' is not one of the operations curve, lut1d, lut3d, matrix, multiplier, fixed_matrix and segmented",
			word);

	op->type = type->type;
	if (read_argument(text, type, op, reason))
		return -EINVAL;
	op->mandatory = vckms_text_accept(text, '!');
	return 0;
}

static bool has_name(struct vckms_text text)
{
	int c;

	do
		c = vckms_text_next(&text);
	while (c != VCKMS_TEXT_END && !strchr("=;#\n", c));
	return c == '=';
}

/* Reads what stands before the '='. A name keeps its case, and loses the blanks around it. */
static int read_name(struct vckms_text *text, char *name, char *reason)
{
	size_t length = 0;

	vckms_text_skip(text, " ");
	for (struct vckms_text rest = *text; !vckms_text_accept(&rest, '='); rest = *text) {
		char written = *text->at;
		int c = vckms_text_next(text);

		if (!strchr(NAME_CHARACTERS, c) || length == DRM_PROP_NAME_LEN - 1)
			return vckms_config_refuse(reason,
				"a pipeline's name has at most %u letters, digits, blanks and _ - . + / ( ) in ASCII",
				DRM_PROP_NAME_LEN - 1);
		name[length++] = c == ' ' ? c : written;
	}
	vckms_text_accept(text, '=');

	if (!length)
		return vckms_config_refuse(reason, "'=' needs a pipeline's name before it");
	length = strlen(VCKMS_UNNAMED_PIPELINE);
	if (!strcmp(name, "Bypass") ||
	    (!strncmp(name, VCKMS_UNNAMED_PIPELINE, length) && isdigit(name[length])))
		return vckms_config_refuse(reason,
			"the name '%s' is one that COLOR_PIPELINE may have already; leave it out", name);
	return 0;
}

/* Reads up to the next ';' or the end of the line. */
static int read_pipeline(struct vckms_text *text, struct vckms_pipeline_config *pipeline,
			 char *reason)
{
	bool comment = false;
	int c;

	memset(pipeline, 0, sizeof(*pipeline));
	if (has_name(*text) && read_name(text, pipeline->name, reason))
		return -EINVAL;

	while ((c = vckms_text_peek(text)) != VCKMS_TEXT_END && c != '\n' && (c != ';' || comment)) {
		comment |= c == '#';
		if (comment || c == ' ' || c == ',')
			vckms_text_next(text);
		else if (pipeline->n_ops == VCKMS_MAX_PIPELINE_OPS)
			return vckms_config_refuse(reason, "a pipeline has at most %u operations",
						   VCKMS_MAX_PIPELINE_OPS);
		else if (read_op(text, &pipeline->ops[pipeline->n_ops++], reason))
			return -EINVAL;
	}
	if (*pipeline->name && !pipeline->n_ops)
		return vckms_config_refuse(reason, "the pipeline '%s' needs an operation",
					   pipeline->name);
	return 0;
}

int vckms_pipelines_scan(struct vckms_pipelines *pipelines, struct vckms_text *text, char *reason)
{
	struct vckms_printer measure = {};
	struct vckms_pipeline_config next;
	struct vckms_pipelines read = {};

	if (vckms_text_is(text->at, text->end - text->at, "none"))
		text->at = text->end;
	do {
		if (read_pipeline(text, &next, reason))
			return -EINVAL;
		if (!next.n_ops)
			continue;
		if (read.count == VCKMS_MAX_PIPELINES)
			return vckms_config_refuse(reason, "a plane or a CRTC has at most %u pipelines",
						   VCKMS_MAX_PIPELINES);
		for (unsigned int i = 0; *next.name && i < read.count; i++)
			if (!strcmp(next.name, read.at[i].name))
				return vckms_config_refuse(reason, "two pipelines have the name '%s'",
							   next.name);
		read.at[read.count++] = next;
	} while (vckms_text_next(text) != VCKMS_TEXT_END);

	/* The file in configfs must hold them, with a newline and a terminator. */
	vckms_pipelines_print(&read, &measure);
	if (measure.length > VCKMS_VALUE_SIZE - 2)
		return vckms_config_refuse(reason,
			"the pipelines take %zu bytes when written out, and the limit is %u",
			measure.length, VCKMS_VALUE_SIZE - 2);
	*pipelines = read;
	return 0;
}

int vckms_pipelines_read(struct vckms_pipelines *pipelines, const void *data, size_t size,
			 char *reason)
{
	char cause[VCKMS_REASON_SIZE];
	struct vckms_text text;

	vckms_text_open(&text, data, size);
	if (vckms_pipelines_scan(pipelines, &text, cause))
		return vckms_config_refuse(reason, "line %u: %s", text.line, cause);
	return 0;
}

static void print_op(const struct vckms_op_config *op, struct vckms_printer *out)
{
	const struct op_type *type = op_types;
	char separator = ':';

	while (type->type != op->type)
		type++;
	vckms_print(out, "%s", type->name);
	if (op->size)
		vckms_print(out, ":%u", op->size);
	for (u32 rest = op->choices == type->bare ? 0 : op->choices; rest; rest &= rest - 1) {
		vckms_print(out, "%c%s", separator, type->choices[__ffs(rest)]);
		separator = '+';
	}
	if (op->mandatory)
		vckms_print(out, "!");
}

void vckms_pipelines_print(const struct vckms_pipelines *pipelines, struct vckms_printer *out)
{
	if (!pipelines->count)
		vckms_print(out, "none");
	for (unsigned int p = 0; p < pipelines->count; p++) {
		const struct vckms_pipeline_config *pipeline = &pipelines->at[p];

		vckms_print(out, "%s%s%s", p ? "; " : "", pipeline->name, *pipeline->name ? " = " : "");
		for (unsigned int i = 0; i < pipeline->n_ops; i++) {
			vckms_print(out, "%s", i ? " " : "");
			print_op(&pipeline->ops[i], out);
		}
	}
}
