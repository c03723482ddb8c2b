// SPDX-License-Identifier: GPL-2.0
/* The reader of .cube files in the guide's calibration client. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../examples/calibrate/cube.h"
#include "harness.h"

/* This table gives (green / 2, blue, 1 - red). */
#define ROWS(end) "0 0 1" end "0 0 0" end "0.5 0 1" end "0.5 0 0" end \
		  "0 1 1" end "0 1 0" end "0.5 1 1" end "0.5 1 0"
#define PLAIN "LUT_3D_SIZE 2\n" ROWS("\n") "\n"

static char error[CUBE_ERROR_SIZE];

static cmsPipeline *parse(const char *text)
{
	char *copy = strdup(text);
	cmsPipeline *cube = cube_parse(copy, error);

	free(copy);
	return cube;
}

static void check_gives(const char *text, double red, double green, double blue)
{
	cmsPipeline *cube = parse(text);
	float out[3];

	check(cube, "%s in:\n%.300s", error, text);
	cmsPipelineEvalFloat((float[]){ 0.2, 0.4, 0.8 }, out, cube);
	cmsPipelineFree(cube);
	check(fabs(out[0] - red) + fabs(out[1] - green) + fabs(out[2] - blue) < 1e-4,
	      "%g %g %g from:\n%.300s", out[0], out[1], out[2], text);
}

static void as_programs_save_it(void)
{
	static const char *const texts[] = {
		PLAIN, "LUT_3D_SIZE 2\r\n" ROWS("\r\n"), "LUT_3D_SIZE 2\r" ROWS("\r"),
		"\xef\xbb\xbf" PLAIN, "# By a grader\nTITLE Café #2\n\n" PLAIN "\n\n",
		"\tlut_3d_size\t2 # a side\n" ROWS(" # a row\n\n  "), "LUT_3D_SIZE 2\n" ROWS("e+00\n"),
		"DOMAIN_MIN 0 0 0\nDOMAIN_MAX 1.0 1.0 1.0\nLUT_3D_INPUT_RANGE 0.0 1.0\n" PLAIN,
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		check_gives(texts[i], 0.2, 0.8, 0.8);
}

static void ranges_apply_to_the_input(void)
{
	check_gives("DOMAIN_MIN -1 0 0\nDOMAIN_MAX 1 2 0.5\n" PLAIN, 0.1, 1, 0.4);
	check_gives("LUT_3D_INPUT_RANGE 0 2\n" PLAIN, 0.1, 0.4, 0.9);
}

static void tables_of_one_dimension(void)
{
	static char longest[32 << 16] = "LUT_1D_SIZE 65536\n";
	char *end = strchr(longest, '\0');

	for (int i = 0; i <= 65535; i++)
		end += sprintf(end, "%.6f 0.5 1\n", 1 - i / 65535.0);
	check_gives(longest, 0.8, 0.5, 1);
	check_gives("LUT_1D_SIZE 3\n0 0 1\n1 0.25 1\n1 1 0\n", 0.4, 0.2, 0.4);
	check_gives("LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 0.5\n0 0 0\n1 1 0.5\n", 0.4, 0.8, 0.5);
	check_gives("LUT_1D_SIZE 2\nLUT_3D_SIZE 2\n0 0 0\n0.5 1 0.25\n" ROWS("\n"), 0.2, 0.2, 0.9);
}

static void mistakes_have_their_line(void)
{
	static const char *const cases[][2] = {
		{ "# only\n", "line 1: the file ends without LUT_3D_SIZE" },
		{ ROWS("\n"), "line 1: LUT_3D_SIZE or LUT_1D_SIZE must come" },
		{ "LUT_3D_SIZE 3\r\n" ROWS("\r\n"), "line 9: the file ends after 8 of the table's 27" },
		{ PLAIN "0 0 0", "line 10: the table has more than the 8" },
		{ PLAIN "LUT_3D_SIZE 9", "line 10: \"LUT_3D_SIZE\" is not a number" },
		{ "LUT_3D_SIZE 2\n0,5 0 0", "line 2: \"0,5\" is not a number" },
		{ "LUT_3D_SIZE 2\n0 nan 0", "line 2: \"nan\" is not a number" },
		{ "LUT_3D_SIZE 2\n0 0", "line 2: 3 numbers are needed, but there are 2" },
		{ "LUT_3D_SIZE 2\n0 0 0 1", "line 2: text follows" },
		{ "LUT_3D_SIZE 130", "line 1: the size must be from 2 to 129" },
		{ "LUT_IN_VIDEO_RANGE\n" PLAIN, "line 1: \"LUT_IN_VIDEO_RANGE\" is not a keyword" },
		{ "DOMAIN_MAX 1 0 1\n" PLAIN, "the range of the inputs is empty" },
		{ "\033[2J", "line 1: \"?[2J\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		check(!parse(cases[i][0]) && strstr(error, cases[i][1]), "\"%s\" for:\n%s", error,
		      cases[i][0]);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(as_programs_save_it), TEST(ranges_apply_to_the_input),
		TEST(tables_of_one_dimension), TEST(mistakes_have_their_line),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
