/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each loop of a path by name, with inputs for it. tests/unit/loops.c compares the
 * vector loops with the scalar ones, and tests/bench/host_loops.c times them.
 */
#ifndef TESTS_LOOPS_LOOPS_H
#define TESTS_LOOPS_LOOPS_H

#include "pixel/path.h"

/**
 * struct loop_data - all that a loop may read or write
 * @run: the pixels that it works on
 * @other: a second input
 * @taps: positions and weights
 * @out: where it stores words
 * @stage: the stage, for a loop that is one
 * @format: of the runs' words
 * @blending: how to blend
 * @left: the pixel at which @other starts, for @taps
 */
struct loop_data {
	struct vckms_run run, other;
	struct vckms_taps taps;
	u8 out[4 * RUN];
	struct vckms_stage stage;
	const struct vckms_format *format;
	struct vckms_blending blending;
	u32 left;
};

/**
 * struct loop - one use of one loop
 * @name: the loop's name, and after a dot that of the use
 * @slot: the offset of the loop in struct vckms_path
 * @call: runs it on @n pixels
 * @prepare: if not NULL, sets up more than loop_prepare() does for all loops
 * @fourcc: the format, or 0 for XRGB8888
 * @variant: for @call and @prepare
 * @wide: its results are wide. Other loops may use the wide values as scratch.
 */
struct loop {
	const char *name;
	size_t slot;
	void (*call)(const struct loop *loop, const struct vckms_path *path, struct loop_data *data,
		     u32 n);
	void (*prepare)(const struct loop *loop, struct loop_data *data);
	u32 fourcc;
	int variant;
	bool wide;
};

extern const struct loop loops[];
extern const unsigned int n_loops;

/*
 * Makes inputs, which point to memory that the next call reuses. With a @seed of 0
 * they are ordinary noise; any other gives values at the limits and at carries.
 */
void loop_prepare(const struct loop *loop, struct loop_data *data, u64 seed);
/* The @index'th path that this CPU can run, or NULL past the last. The first is scalar. */
const struct vckms_path *loop_path(unsigned int index);

#endif
