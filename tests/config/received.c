// SPDX-License-Identifier: GPL-2.0
/* What a monitor receives, held to the codes and the decoding matrices that the standards give. */
#include <math.h>

#include "common.h"
#include "picture/picture.h"

#define FULL	65535
/* The decoding matrices below have four decimals. */
#define SLACK	4

/* Cr to red, Cb and Cr to green, and Cb to blue. */
static const double bt601[] = { 1.402, -0.3441, -0.7141, 1.772 };
static const double bt709[] = { 1.5748, -0.1873, -0.4681, 1.8556 };
static const double bt2020[] = { 1.4746, -0.1646, -0.5714, 1.8814 };

static struct frame frame;

/* Sends a frame that repeats @count @codes through a PPM with these @comments. */
static const char *try_link(const char *comments, unsigned int width, unsigned int height,
			    const u16 *codes, size_t count)
{
	FILE *file = tmpfile();
	const char *error;

	fprintf(file, "P6\n%s%u %u\n65535\n", comments, width, height);
	for (size_t i = 0; i < 3 * width * height; i++)
		fprintf(file, "%c%c", codes[i % count] >> 8, codes[i % count] & 0xff);
	rewind(file);
	error = read_frame(file, &frame) ?: receive_frame(&frame);
	fclose(file);
	return error;
}

#define send_frame(comments, width, height, ...) ({					\
	const u16 codes[] = { __VA_ARGS__ };						\
											\
	test_context("%s", comments);							\
	check(!try_link(comments, width, height, codes, ARRAY_SIZE(codes)), "refused");	\
})

static void check_pixel(size_t pixel, double red, double green, double blue, double slack)
{
	const double wanted[] = { red, green, blue };

	for (int c = 0; c < 3; c++)
		check(fabs(frame_code(&frame, pixel, c) - wanted[c]) <= slack,
		      "channel %d of pixel %zu is %u, not %.1f", c, pixel,
		      frame_code(&frame, pixel, c), wanted[c]);
}

/* The codes are those of 8 bits, with a fraction for a deeper link. */
static void check_ycbcr(size_t pixel, const double *matrix, double y, double cb, double cr)
{
	cb = (cb - 128) * 219 / 224;
	cr = (cr - 128) * 219 / 224;
	check_pixel(pixel, fmax(257 * (y + matrix[0] * cr), 0),
		    fmax(257 * (y + matrix[1] * cb + matrix[2] * cr), 0),
		    fmax(257 * (y + matrix[3] * cb), 0), SLACK);
}

static void depth(void)
{
	send_frame("# bpc 16\n", 1, 1, 1, 0x8001, 0xfffe);
	check_pixel(0, 1, 0x8001, 0xfffe, 0);
	send_frame("# bpc 8\n", 1, 1, 128, 129, FULL);
	check_pixel(0, 0, 257, FULL, 0);
	send_frame("# bpc 6\n", 1, 1, 520, 521, 0x8000);
	check_pixel(0, 0, FULL / 63.0, 32.0 * FULL / 63, 0.5);
}

static void limited_range(void)
{
	send_frame("# bpc 8\n# range limited\n", 1, 1, 0, 0x8000, FULL);
	check_pixel(0, 16 * 257, 126 * 257, 235 * 257, 0);
	send_frame("# bpc 10\n# range limited\n", 1, 1, 0, 0x8000, FULL);
	check_pixel(0, 64 * 64.25, 502 * 64.25, 940 * 64.25, 0.5);
}

#define YCBCR(bpc, samples) "# bpc " #bpc "\n# format ycbcr" #samples "\n# range limited\n"

/* These are the codes of the red colour bar in each standard. */
static void matrices(void)
{
	send_frame(YCBCR(8, 444), 1, 576, FULL, 0, 0);
	check_ycbcr(0, bt601, 81, 90, 240);
	send_frame(YCBCR(8, 444), 1, 720, FULL, 0, 0);
	check_ycbcr(0, bt709, 63, 102, 240);
	/* The lines that count are the link's, and not those of a region or of a mode that is scaled. */
	send_frame(YCBCR(8, 444) "# mode 1x720@60\n", 1, 1, FULL, 0, 0);
	check_ycbcr(0, bt709, 63, 102, 240);
	send_frame(YCBCR(8, 444) "# mode 1x1@60\n# timing 1x720\n# window 1x720+0+0\n", 1, 1, FULL, 0, 0);
	check_ycbcr(0, bt709, 63, 102, 240);
	send_frame(YCBCR(8, 444) "# colorspace BT709_YCC\n", 1, 1, FULL, 0, 0);
	check_ycbcr(0, bt709, 63, 102, 240);
	send_frame(YCBCR(8, 444) "# colorspace SMPTE_170M_YCC\n", 1, 720, FULL, 0, 0);
	check_ycbcr(0, bt601, 81, 90, 240);
	send_frame(YCBCR(10, 444) "# colorspace BT2020_RGB\n", 1, 1, FULL, 0, 0);
	check_ycbcr(0, bt2020, 294 / 4.0, 387 / 4.0, 960 / 4.0);
}

/* Each frame is black but for a red pixel in its corner and one at the end of its first row. */
static void subsampling(void)
{
	send_frame(YCBCR(8, 444), 3, 3, [0] = FULL, [6] = FULL, [26] = 0);
	check_ycbcr(1, bt601, 16, 128, 128);

	send_frame(YCBCR(8, 422), 3, 3, [0] = FULL, [6] = FULL, [26] = 0);
	check_ycbcr(0, bt601, 81, 109, 184);
	check_ycbcr(1, bt601, 16, 109, 184);
	check_ycbcr(2, bt601, 81, 90, 240);
	check_ycbcr(3, bt601, 16, 128, 128);

	send_frame(YCBCR(8, 420), 3, 3, [0] = FULL, [6] = FULL, [26] = 0);
	check_ycbcr(0, bt601, 81, 119, 156);
	check_ycbcr(4, bt601, 16, 119, 156);
	check_ycbcr(5, bt601, 16, 109, 184);
	check_ycbcr(8, bt601, 16, 128, 128);
}

/* The frame's rows are 1 2 3 and 4 5 6, so its left side is 1 and 4. */
static void turned_panels(void)
{
	static const struct {
		const char *comments, *seen;
		unsigned int width;
	} cases[] = {
		{ "# bpc 16\n", "123456", 3 },
		{ "# bpc 16\n# orientation upside-down\n", "654321", 3 },
		{ "# bpc 16\n# orientation left-side-up\n", "415263", 2 },
		{ "# bpc 16\n# orientation right-side-up\n", "362514", 2 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		send_frame(cases[i].comments, 3, 2, 1, 0, 9, 2, 0, 9, 3, 0, 9, 4, 0, 9, 5, 0, 9, 6, 0, 9);
		check(frame.width == cases[i].width && frame.width * frame.height == 6, "wrong size");
		for (size_t pixel = 0; pixel < 6; pixel++)
			check_pixel(pixel, cases[i].seen[pixel] - '0', 0, 9, 0);
	}
}

static void unknown_links(void)
{
	const u16 black = 0;

	check(try_link("", 1, 1, &black, 1), "a frame without a depth was taken");
	check(try_link("# bpc 99\n", 1, 1, &black, 1), "99 bits were taken");
	check(try_link(YCBCR(8, 411), 1, 1, &black, 1), "4:1:1 was taken");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(depth), TEST(limited_range), TEST(matrices), TEST(subsampling),
		TEST(turned_panels), TEST(unknown_links),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
