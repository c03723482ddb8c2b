/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tests that hold an implementation to the model. The host runs them on
 * src/pixel/ and the guest on the driver, each through a backend of its own.
 * Every scene fits the default device. They need tests/harness.c.
 */
#ifndef TESTS_MODEL_CASES_H
#define TESTS_MODEL_CASES_H

#include "../harness.h"
#include "model.h"

struct test_backend {
	/* Fills @target, if any, and returns the CRC at depth @bpc, unless that is 0. */
	uint32_t (*render)(const struct model_scene *scene, struct model_image *target,
			   unsigned int bpc);
	/* Follows a pixel of the scene that was just rendered. Returns the number of steps. */
	unsigned int (*trace)(const struct model_scene *scene, uint32_t x, uint32_t y,
			      struct model_step *steps);
	/* For the command that repeats a test: the script, and any prefix of the program. */
	const char *launcher, *emulator;
	/* Every code of 16 bits instead of a sample of them. */
	bool thorough;
	/* It takes link depths of 6 and 7 bits, which the default device does not. */
	bool shallow_links;
	/* Its background is always black, as before Linux 7.1. */
	bool no_background;
	/* How many random scenes, unless VCKMS_SCENES says. VCKMS_SEED is the first. */
	unsigned int scenes;
};

/* Set it before running a test. */
extern const struct test_backend *test_backend;

void formats_read(void);
void formats_every_code(void);
void formats_round_trip(void);
void ycbcr_conversions(void);
void ycbcr_black_and_white(void);
void half_floats(void);
void writeback_formats(void);
void writeback_scaled(void);
void crc_depths(void);

void curves(void);
void curves_there_and_back(void);
void multipliers(void);
void matrices(void);
void plane_luts(void);
void crtc_operations(void);
void working_range(void);
void saturation(void);
void negative_into_curves(void);
void chains(void);

void blend_modes(void);
void blend_saturates(void);
void background(void);
void orientations(void);
void scaling(void);
void crop_hides_border(void);
void random_scenes(void);
void traces(void);

/* test_main() over all of the above, and then the program's own @tests. */
int cases_main(int argc, char **argv, const struct test *tests, size_t count);

/* What the tests are made of: cases.c */

#define for_each_model_format(format) \
	for (unsigned int index_ = 0; ((format) = model_format_at(index_)); index_++)

/* Each test starts with the same state, so it repeats by itself. */
extern uint64_t case_rng;

/* Images with arbitrary offsets and pitches. */
struct model_image case_image(const char *format, uint32_t width, uint32_t height);
struct model_image case_noise(const char *format, uint32_t width, uint32_t height);
/* Every code of each channel in some order, or a sample that has both ends. Opaque. */
struct model_image case_ramp(const char *format);
/* Makes @scene show all of @image and nothing else, ignoring its alpha. */
struct model_plane *case_show(struct model_scene *scene, struct model_image image);

/* Reports a failure with its scene. The test goes on, so that one run shows much. */
[[gnu::format(printf, 2, 3)]] void case_fail(const struct model_scene *scene, const char *why, ...);
/* Renders into @target over other contents, and checks that its padding is untouched. */
uint32_t case_render(const struct model_scene *scene, struct model_image *target, unsigned int bpc);
void case_compare(const struct model_scene *scene, const struct model_image *target,
		  unsigned int stride, double bound);
/* Renders into a buffer of the mode's size and compares every pixel. */
void case_expect_in(const struct model_scene *scene, const char *format, double bound);
/* The same at 16 bits, and then frees the scene. */
void case_expect(struct model_scene *scene, double bound);
/* Renders @c again, which must give the target that it holds and @crc. @how says what changed. */
void case_expect_same(const struct model_case *c, uint32_t crc, const char *how);
/* Calls @run for each of @count seeds, and says how to repeat those that fail. */
void case_each_seed(const char *test, unsigned int count, void (*run)(uint64_t seed));
/* For a backend that must give up in the middle of one. */
void case_print_repeat(void);
/* Ends every test: fails it if anything was reported. */
void case_finish(void);

#endif
