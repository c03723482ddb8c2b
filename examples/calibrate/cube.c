// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a .cube file, as Adobe defines it and as DaVinci Resolve extends it: a 1D table, a 3D
 * table, or the first before the second. lcms2 interpolates in them. Its own reader, as of 2.19,
 * applies DOMAIN_MIN and DOMAIN_MAX to the output instead of the input, and refuses "1e-05".
 */
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cube.h"

#define BLANKS		" \t"
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define MAX_1D_SIZE	65536
#define MAX_3D_SIZE	129

struct table {
	size_t size;
	/* The inputs at the first and the last entry. */
	double min[3], max[3];
};

struct cube {
	struct table shaper, lut;
	/* The rows of @shaper, and then those of @lut. */
	float (*rows)[3];
	size_t n_rows;
	unsigned int line;
	char *error;
};

[[gnu::format(printf, 2, 3)]] static bool fail(struct cube *cube, const char *template, ...)
{
	int length = sprintf(cube->error, "line %u: ", cube->line);
	va_list arguments;

	va_start(arguments, template);
	vsnprintf(cube->error + length, CUBE_ERROR_SIZE - length, template, arguments);
	va_end(arguments);
	/* The text of a file must not control the terminal. */
	for (char *at = cube->error; *at; at++)
		*at = *at >= ' ' && *at <= '~' ? *at : '?';
	return false;
}

static bool read_numbers(struct cube *cube, const char *text, double *numbers, int count)
{
	for (int i = 0; i < count; i++) {
		char *end;

		text += strspn(text, BLANKS);
		numbers[i] = strtod(text, &end);
		if (!*text)
			return fail(cube, "%d numbers are needed, but there are %d", count, i);
		if (end != text + strcspn(text, BLANKS) || !(fabs(numbers[i]) <= 1e37))
			return fail(cube, "\"%.*s\" is not a number such as 0.5",
				    (int)fmin(strcspn(text, BLANKS), 40), text);
		text = end;
	}
	return !text[strspn(text, BLANKS)] || fail(cube, "text follows the %d numbers", count);
}

static bool read_size(struct cube *cube, const char *text, struct table *table, int most)
{
	double size;

	if (!read_numbers(cube, text, &size, 1))
		return false;
	if (size < 2 || size > most || size != floor(size))
		return fail(cube, "the size must be from 2 to %d", most);
	table->size = size;
	return true;
}

static bool read_range(struct cube *cube, const char *text, struct table *table)
{
	double range[2];

	if (!read_numbers(cube, text, range, 2))
		return false;
	for (int c = 0; c < 3; c++) {
		table->min[c] = range[0];
		table->max[c] = range[1];
	}
	return true;
}

static size_t rows_needed(const struct cube *cube)
{
	return cube->shaper.size + cube->lut.size * cube->lut.size * cube->lut.size;
}

static bool read_row(struct cube *cube, const char *text)
{
	double rgb[3];

	if (!rows_needed(cube))
		return fail(cube, "LUT_3D_SIZE or LUT_1D_SIZE must come before the table");
	if (!read_numbers(cube, text, rgb, 3))
		return false;
	if (cube->n_rows == rows_needed(cube))
		return fail(cube, "the table has more than the %zu rows of its size", cube->n_rows);
	cube->rows = cube->rows ?: calloc(rows_needed(cube), sizeof(*cube->rows));
	if (!cube->rows)
		return fail(cube, "out of memory");
	for (int c = 0; c < 3; c++)
		cube->rows[cube->n_rows][c] = rgb[c];
	cube->n_rows++;
	return true;
}

static bool read_line(struct cube *cube, char *text, struct table *domain)
{
	const char *keyword;

	text[strcspn(text, "#")] = '\0';
	text += strspn(text, BLANKS);
	if (!*text)
		return true;
	if (cube->n_rows || strchr("0123456789+-.", *text))
		return read_row(cube, text);

	keyword = strsep(&text, BLANKS);
	text = text ?: "";
	if (!strcasecmp(keyword, "LUT_1D_SIZE"))
		return read_size(cube, text, &cube->shaper, MAX_1D_SIZE);
	if (!strcasecmp(keyword, "LUT_3D_SIZE"))
		return read_size(cube, text, &cube->lut, MAX_3D_SIZE);
	if (!strcasecmp(keyword, "LUT_1D_INPUT_RANGE"))
		return read_range(cube, text, &cube->shaper);
	if (!strcasecmp(keyword, "LUT_3D_INPUT_RANGE"))
		return read_range(cube, text, &cube->lut);
	if (!strcasecmp(keyword, "DOMAIN_MIN"))
		return read_numbers(cube, text, domain->min, 3);
	if (!strcasecmp(keyword, "DOMAIN_MAX"))
		return read_numbers(cube, text, domain->max, 3);
	return !strcasecmp(keyword, "TITLE") ||
	       fail(cube, "\"%.40s\" is not a keyword that this program supports", keyword);
}

static bool append(struct cube *cube, cmsPipeline *pipeline, cmsStage *stage)
{
	return (stage && cmsPipelineInsertStage(pipeline, cmsAT_END, stage)) ||
	       fail(cube, "out of memory");
}

/* Adds a stage that takes the range of a table's inputs to [0, 1]. */
static bool append_range(struct cube *cube, cmsPipeline *pipeline, const struct table *table)
{
	double matrix[3][3] = {}, offset[3];

	for (int c = 0; c < 3; c++) {
		if (table->max[c] - table->min[c] < 1e-9)
			return fail(cube, "the range of the inputs is empty");
		matrix[c][c] = 1 / (table->max[c] - table->min[c]);
		offset[c] = -table->min[c] * matrix[c][c];
	}
	return append(cube, pipeline, cmsStageAllocMatrix(NULL, 3, 3, *matrix, offset));
}

static cmsToneCurve *make_curve(const struct cube *cube, int channel)
{
	static float column[MAX_1D_SIZE];

	for (size_t i = 0; i < cube->shaper.size; i++)
		column[i] = cube->rows[i][channel];
	return cmsBuildTabulatedToneCurveFloat(NULL, cube->shaper.size, column);
}

static bool append_shaper(struct cube *cube, cmsPipeline *pipeline)
{
	cmsToneCurve *curves[] = { make_curve(cube, 0), make_curve(cube, 1), make_curve(cube, 2) };
	cmsStage *stage = NULL;

	if (curves[0] && curves[1] && curves[2])
		stage = cmsStageAllocToneCurves(NULL, 3, curves);
	cmsFreeToneCurveTriple(curves);
	return append(cube, pipeline, stage);
}

/* Red changes fastest in the file, and the last input does in lcms2, so the inputs are reversed. */
static bool append_lut(struct cube *cube, cmsPipeline *pipeline)
{
	static const double reverse[9] = { 0, 0, 1, 0, 1, 0, 1, 0, 0 };

	return append(cube, pipeline, cmsStageAllocMatrix(NULL, 3, 3, reverse, NULL)) &&
	       append(cube, pipeline, cmsStageAllocCLutFloat(NULL, cube->lut.size, 3, 3,
							     cube->rows[cube->shaper.size]));
}

static bool build(struct cube *cube, cmsPipeline *pipeline, const struct table *domain)
{
	if (!rows_needed(cube))
		return fail(cube, "the file ends without LUT_3D_SIZE or LUT_1D_SIZE");
	if (cube->n_rows < rows_needed(cube))
		return fail(cube, "the file ends after %zu of the table's %zu rows", cube->n_rows,
			    rows_needed(cube));
	return append_range(cube, pipeline, domain) &&
	       (!cube->shaper.size ||
		(append_range(cube, pipeline, &cube->shaper) && append_shaper(cube, pipeline))) &&
	       (!cube->lut.size ||
		(append_range(cube, pipeline, &cube->lut) && append_lut(cube, pipeline)));
}

cmsPipeline *cube_parse(char *text, char error[CUBE_ERROR_SIZE])
{
	struct table domain = { .max = { 1, 1, 1 } };
	struct cube cube = { .shaper = domain, .lut = domain, .error = error };
	cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 3, 3);
	bool good = pipeline || fail(&cube, "out of memory");

	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		text += strlen(BYTE_ORDER_MARK);
	while (good && *text) {
		char *line = text, *end = text + strcspn(text, "\r\n");

		text = end + (end[0] == '\r' && end[1] == '\n' ? 2 : !!*end);
		*end = '\0';
		cube.line++;
		good = read_line(&cube, line, &domain);
	}

	if (!good || !build(&cube, pipeline, &domain)) {
		cmsPipelineFree(pipeline);
		pipeline = NULL;
	}
	free(cube.rows);
	return pipeline;
}
