// SPDX-License-Identifier: GPL-2.0
/*
 * usage: make-profile FILE.icc >FILE.cube
 *
 * Stands in for a calibration program that has measured the monitor of wide-gamut.txt. The
 * profile's vcgt brings that monitor to D65 and gamma 2.2, and the cube converts sRGB for the
 * monitor as it is then.
 */
#include <err.h>
#include <lcms2.h>
#include <math.h>
#include <stdio.h>

#define CUBE_SIZE	33
#define VCGT_SIZE	256
#define NATIVE_GAMMA	2.4
#define TARGET_GAMMA	2.2

static const cmsCIExyYTRIPLE primaries = { { 0.68, 0.31, 1 }, { 0.21, 0.71, 1 }, { 0.15, 0.05, 1 } };
static const cmsCIExyY native_white = { 0.299, 0.315, 1 }, d65 = { 0.3127, 0.3290, 1 };

/* A primary's share of a white grows with the triangle of that white and the other two primaries. */
static double share(const cmsCIExyY *white, int channel)
{
	const cmsCIExyY corners[3] = { primaries.Red, primaries.Green, primaries.Blue };
	const cmsCIExyY *a = &corners[(channel + 1) % 3], *b = &corners[(channel + 2) % 3];

	return (a->x - white->x) * (b->y - white->y) - (b->x - white->x) * (a->y - white->y);
}

static void make_vcgt(cmsToneCurve **curves)
{
	double gain[3], most = 0;
	cmsUInt16Number table[VCGT_SIZE];

	for (int c = 0; c < 3; c++) {
		gain[c] = share(&d65, c) / share(&native_white, c);
		most = fmax(most, gain[c]);
	}
	for (int c = 0; c < 3; c++) {
		for (int i = 0; i < VCGT_SIZE; i++) {
			double light = gain[c] / most * pow(i / (VCGT_SIZE - 1.0), TARGET_GAMMA);

			table[i] = lround(65535 * pow(light, 1 / NATIVE_GAMMA));
		}
		curves[c] = cmsBuildTabulatedToneCurve16(NULL, VCGT_SIZE, table);
	}
}

static void print_cube(cmsHPROFILE monitor)
{
	cmsHTRANSFORM transform = cmsCreateTransform(cmsCreate_sRGBProfile(), TYPE_RGB_DBL, monitor,
						     TYPE_RGB_DBL, INTENT_RELATIVE_COLORIMETRIC, 0);
	const int n = CUBE_SIZE;

	printf("TITLE \"sRGB on the wide-gamut monitor\"\nLUT_3D_SIZE %d\n", n);
	for (int i = 0; i < n * n * n; i++) {
		double rgb[3] = { i % n / (n - 1.0), i / n % n / (n - 1.0), i / n / n / (n - 1.0) };

		cmsDoTransform(transform, rgb, rgb, 1);
		printf("%.6f %.6f %.6f\n", rgb[0], rgb[1], rgb[2]);
	}
}

int main(int argc, char **argv)
{
	cmsToneCurve *gamma = cmsBuildGamma(NULL, TARGET_GAMMA), *vcgt[3];
	cmsHPROFILE monitor = cmsCreateRGBProfile(&d65, &primaries,
						  (cmsToneCurve *[]){ gamma, gamma, gamma });

	if (argc != 2 || argv[1][0] == '-')
		errx(2, "usage: make-profile FILE.icc >FILE.cube");
	make_vcgt(vcgt);
	if (!cmsWriteTag(monitor, cmsSigVcgtTag, vcgt) || !cmsSaveProfileToFile(monitor, argv[1]))
		errx(1, "cannot write %s", argv[1]);
	print_cube(monitor);
	if (fflush(stdout) || ferror(stdout))
		err(1, "cannot write the cube");
	return 0;
}
