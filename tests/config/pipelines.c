// SPDX-License-Identifier: GPL-2.0
#include "common.h"

static struct vckms_plane_config plane;

static void check_reads_as(const void *text, size_t size, const char *expected)
{
	char printed[VCKMS_VALUE_SIZE];
	struct vckms_printer out = { printed, sizeof(printed) };

	check(!vckms_pipelines_read(&plane, text, size, reason), "%s: %s", expected, reason);
	vckms_pipelines_print(&plane, &out);
	check(!strcmp(printed, expected), "expected %s, got %s", expected, printed);
}

#define check_literal(text, expected) check_reads_as(text, sizeof(text) - 1, expected)

static void every_operation(void)
{
	static const struct vckms_op_config expected[] = {
		{ DRM_COLOROP_1D_CURVE, .curves = 0xff },
		{ DRM_COLOROP_1D_CURVE, .curves = 0x99, .mandatory = true },
		{ DRM_COLOROP_1D_CURVE, .curves = 0x66 },
		{ DRM_COLOROP_1D_LUT, .size = 4096 },
		{ DRM_COLOROP_3D_LUT, .size = 2, .mandatory = true },
		{ DRM_COLOROP_CTM_3X4 },
		{ DRM_COLOROP_MULTIPLIER },
	};
	static const char text[] =
		"curve curve:srgb+pq125_inv+bt2020_inv_oetf+gamma22_inv! curve:srgb_inv+pq125+bt2020_oetf+gamma22 lut1d:4096 lut3d:2! matrix multiplier; lut3d:33";

	check_literal(text, text);
	check(plane.n_pipelines == 2 && plane.pipelines[0].n_ops == ARRAY_SIZE(expected) &&
	      plane.pipelines[1].n_ops == 1, "wrong lengths");
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		const struct vckms_op_config *op = &plane.pipelines[0].ops[i];

		check(op->type == expected[i].type && op->size == expected[i].size &&
		      op->curves == expected[i].curves && op->mandatory == expected[i].mandatory,
		      "operation %zu is wrong", i);
	}
}

/* Stored descriptions rely on this, whatever curves are added. */
static void a_bare_curve_has_eight(void)
{
	check_literal("curve:srgb+srgb_inv+pq125+pq125_inv+bt2020_inv_oetf+bt2020_oetf+gamma22+gamma22_inv",
		      "curve");
	check_literal("curve", "curve");
	check(plane.pipelines[0].ops[0].curves == 0xff, "it has %#x", plane.pipelines[0].ops[0].curves);
}

static void only_plain_text(void)
{
	check(vckms_pipelines_read(&plane, "\xff\xfem\0a\0t\0r\0i\0x\0", 14, reason) == -EINVAL,
	      "UTF-16 was taken");
	check(vckms_pipelines_read(&plane, "\033[mmatrix", 9, reason) == -EINVAL, "a colour was taken");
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
		{ "matrix;matrix;matrix;matrix", "at most 3 pipelines" },
	};
	struct vckms_plane_config before;

	check_literal("multiplier", "multiplier");
	memcpy(&before, &plane, sizeof(plane));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		check_refused(vckms_pipelines_read(&plane, cases[i][0], strlen(cases[i][0]), reason),
			      cases[i][1]);
		check(!memcmp(&before, &plane, sizeof(plane)), "%s changed the plane", cases[i][0]);
	}
}

static void longest_list(void)
{
	const char *op =
		"curve:srgb_inv+pq125+pq125_inv+bt2020_inv_oetf+bt2020_oetf+gamma22+gamma22_inv!";
	char text[2 * VCKMS_VALUE_SIZE], *end = text;

	for (int i = 0; i < VCKMS_MAX_PIPELINES * VCKMS_MAX_PIPELINE_OPS; i++)
		end += sprintf(end, "%s%s", !i ? "" : i % VCKMS_MAX_PIPELINE_OPS ? " " : "; ", op);
	check_reads_as(text, end - text, text);

	end += sprintf(end, " matrix");
	check_refused(vckms_pipelines_read(&plane, text, end - text, reason),
		      "at most 16 operations");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(every_operation),
		TEST(a_bare_curve_has_eight),
		TEST(only_plain_text),
		TEST(spellings),
		TEST(refusals_change_nothing),
		TEST(longest_list),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
