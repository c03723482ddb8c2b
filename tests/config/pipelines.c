// SPDX-License-Identifier: GPL-2.0
#include "common.h"

static struct vckms_pipelines pipelines;

static void check_reads_as(const void *text, size_t size, const char *expected)
{
	char printed[VCKMS_VALUE_SIZE];
	struct vckms_printer out = { printed, sizeof(printed) };

	check(!vckms_pipelines_read(&pipelines, text, size, reason), "%s: %s", expected, reason);
	vckms_pipelines_print(&pipelines, &out);
	check(!strcmp(printed, expected), "expected %s, got %s", expected, printed);
}

#define check_literal(text, expected) check_reads_as(text, sizeof(text) - 1, expected)

static void every_operation(void)
{
	static const struct vckms_op_config expected[] = {
		{ DRM_COLOROP_1D_CURVE, .choices = 0xff },
		{ DRM_COLOROP_1D_CURVE, .choices = 0x99, .mandatory = true },
		{ DRM_COLOROP_1D_CURVE, .choices = 0x66 },
		{ DRM_COLOROP_1D_LUT, .size = 4096 },
		{ DRM_COLOROP_3D_LUT, .size = 2, .mandatory = true },
		{ DRM_COLOROP_CTM_3X4 },
		{ DRM_COLOROP_MULTIPLIER },
		{ DRM_COLOROP_1D_CURVE, .choices = 0x900 },
		{ DRM_COLOROP_1D_CURVE, .choices = 0x600 },
		{ 5, .choices = 0x3f },
		{ 5, .choices = 0x19, .mandatory = true },
		{ 5, .choices = 0x26 },
		{ VCKMS_COLOROP_SEGMENTED, .choices = BIT(VCKMS_LAYOUT_INTEL) },
		{ VCKMS_COLOROP_SEGMENTED, .choices = BIT(VCKMS_LAYOUT_LOG) },
	};
	static const char text[] =
		"curve curve:srgb+pq125_inv+bt2020_inv_oetf+gamma22_inv! curve:srgb_inv+pq125+bt2020_oetf+gamma22 lut1d:4096 lut3d:2! matrix multiplier curve:gamma24+gamma26_inv curve:gamma24_inv+gamma26 fixed_matrix fixed_matrix:bt601_full+bt709_limited+bt2020_full! fixed_matrix:bt601_limited+bt709_full+bt2020_limited segmented:intel segmented:log; lut3d:33";

	check_literal(text, text);
	check(pipelines.count == 2 && pipelines.at[0].n_ops == ARRAY_SIZE(expected) &&
	      pipelines.at[1].n_ops == 1, "wrong lengths");
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		const struct vckms_op_config *op = &pipelines.at[0].ops[i];

		check(op->type == expected[i].type && op->size == expected[i].size &&
		      op->choices == expected[i].choices && op->mandatory == expected[i].mandatory,
		      "operation %zu is wrong", i);
	}
}

/* Stored descriptions rely on this, whatever curves are added. */
static void a_bare_curve_has_eight(void)
{
	check_literal("curve:srgb+srgb_inv+pq125+pq125_inv+bt2020_inv_oetf+bt2020_oetf+gamma22+gamma22_inv",
		      "curve");
	check_literal("curve", "curve");
	check(pipelines.at[0].ops[0].choices == 0xff, "it has %#x", pipelines.at[0].ops[0].choices);
}

static void only_plain_text(void)
{
	check(vckms_pipelines_read(&pipelines, "\xff\xfem\0a\0t\0r\0i\0x\0", 14, reason) == -EINVAL,
	      "UTF-16 was taken");
	check(vckms_pipelines_read(&pipelines, "\033[mmatrix", 9, reason) == -EINVAL, "a colour was taken");
}

static void spellings(void)
{
	const char *expected = "matrix lut1d:32; curve:srgb+pq125!";

	check_literal("Matrix,LUT1D:32\r\ncurve:PQ125+sRGB!\r\n", expected);
	check_literal("\xef\xbb\xbf\tmatrix\xc2\xa0lut1d : 32 ;; curve: srgb + pq125 !;",
		      expected);
	check_literal("# a; b\nmatrix lut1d:32 # c\r\rcurve:srgb+pq125!\0", expected);
	check_literal("none\n", "none");
	check_literal("\n", "none");
}

static void names(void)
{
	check_literal("NVIDIA FP Lite=matrix,CURVE;curve\n\t a\xc2\xa0(1.0+/-_) \t= curve # b = c",
		      "NVIDIA FP Lite = matrix curve; curve; a (1.0+/-_) = curve");
	check(!strcmp(pipelines.at[0].name, "NVIDIA FP Lite") && !*pipelines.at[1].name, "wrong names");
	check_literal("matrix # a = b", "matrix");
	check_literal("none = matrix; Color Pipeline A = matrix", "none = matrix; Color Pipeline A = matrix");
	check_literal("1234567890123456789012345678901 = matrix", "1234567890123456789012345678901 = matrix");
}

static void refusals_change_nothing(void)
{
	static const char *const cases[][2] = {
		{ "matrix\nctm", "line 2: 'ctm' is not one of the operations" },
		{ "curve:hlg", "'hlg' is not one of the curves" },
		{ "curve:srgb+", "'' is not one of the curves" },
		{ "lut1d", "lut1d needs a size from 2 to 4096" },
		{ "lut1d:1", "from 2 to 4096" },
		{ "lut1d:4097", "from 2 to 4096" },
		{ "lut1d:4,096", "'096' is not one" },
		{ "lut1d:4294967298", "from 2 to 4096" },
		{ "lut3d:34", "from 2 to 33" },
		{ "lut3d:17x17x17", "'x17x17' is not one" },
		{ "matrix:3", "matrix takes no size" },
		{ "matrix | curve", "'|' stands where an operation should" },
		{ "matrix \xe2\x86\x92 curve", "in ASCII" },
		{ "curve;curve;curve;curve;curve;curve;curve;curve;curve", "at most 8 pipelines" },
		{ "fixed_matrix:bt709", "'bt709' is not one of the conversions bt601_full," },
		{ "segmented", "as in segmented:intel" },
		{ "segmented:intel+log", "'+' stands where" },
		{ "12345678901234567890123456789012 = matrix", "at most 31 letters" },
		{ "\"Full\" = matrix", "at most 31 letters" },
		{ "\xc3\xa9 = matrix", "in ASCII" },
		{ " = matrix", "needs a pipeline's name" },
		{ "a = ; matrix", "'a' needs an operation" },
		{ "a = b = matrix", "'b' is not one of the operations" },
		{ "a = matrix; b = curve; a = curve", "two pipelines have the name 'a'" },
		{ "Bypass = matrix", "leave it out" },
		{ "Color Pipeline 40 = matrix", "leave it out" },
	};
	struct vckms_pipelines before;

	check_literal("multiplier", "multiplier");
	memcpy(&before, &pipelines, sizeof(pipelines));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		check_refused(vckms_pipelines_read(&pipelines, cases[i][0], strlen(cases[i][0]), reason),
			      cases[i][1]);
		check(!memcmp(&before, &pipelines, sizeof(pipelines)), "%s changed them", cases[i][0]);
	}
}

/* The first list is the longest that a stored description of release 0.2.0 can have. */
static void longest_list(void)
{
	const char *op =
		"curve:srgb_inv+pq125+pq125_inv+bt2020_inv_oetf+bt2020_oetf+gamma22+gamma22_inv!";
	char text[2 * VCKMS_VALUE_SIZE], *end = text;

	for (int i = 0; i < 3 * VCKMS_MAX_PIPELINE_OPS; i++)
		end += sprintf(end, "%s%s", !i ? "" : i % VCKMS_MAX_PIPELINE_OPS ? " " : "; ", op);
	check_reads_as(text, end - text, text);

	sprintf(end, " matrix");
	check_refused(vckms_pipelines_read(&pipelines, text, strlen(text), reason),
		      "at most 16 operations");
	sprintf(end, ";%1$s;%1$s;%1$s;%1$s", op);
	check_refused(vckms_pipelines_read(&pipelines, text, strlen(text), reason), "when written out");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(every_operation),
		TEST(a_bare_curve_has_eight),
		TEST(only_plain_text),
		TEST(spellings),
		TEST(names),
		TEST(refusals_change_nothing),
		TEST(longest_list),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
