// SPDX-License-Identifier: GPL-2.0
/* This file finds the paths that this CPU can run, and the fastest of them. */
#ifdef __KERNEL__
#include <linux/timekeeping.h>
#endif

#include "cpu.h"
#include "path.h"

#define TRIAL_ROUNDS	8
#define TRIAL_RUNS	4

static const struct vckms_path *paths[3];
static unsigned int n_paths;
static bool can_fold;
static const struct vckms_path *selected;

static void find_paths(void)
{
	n_paths = 0;
	paths[n_paths++] = &vckms_path_portable;
#ifdef VCKMS_X86_PATHS
	if (has_avx2())
		paths[n_paths++] = &vckms_path_avx2;
	if (has_avx2() && has_avx512())
		paths[n_paths++] = &vckms_path_avx512;
	can_fold = has_avx2() && has_vpclmulqdq();
#elif defined(VCKMS_NEON_PATH)
	if (kernel_fpu_available())
		paths[n_paths++] = &vckms_path_neon;
#endif
}

bool vckms_path_folds_crc(const struct vckms_path *path)
{
	return path->copy_and_fold && can_fold;
}

void vckms_path_enter(const struct vckms_path *path)
{
	if (path->uses_fpu)
		vectors_begin();
}

void vckms_path_leave(const struct vckms_path *path)
{
	if (path->uses_fpu)
		vectors_end();
}

/* Times a typical colour-managed run. Its content does not matter, since no loop branches on it. */
static u64 time_path(const struct vckms_path *path)
{
	static struct vckms_run run;
	const struct vckms_format *format = vckms_format_find(DRM_FORMAT_XRGB8888);
	/* A matrix of zeroes would pass for a YCbCr conversion, which has fewer products. */
	const struct vckms_stage matrix = { .type = STAGE_MATRIX, .matrix.factor[0][1] = 1 };
	const struct vckms_stage encode = {
		.type = STAGE_ENCODE,
		.encode = vckms_encode_curve(VCKMS_CURVE_SRGB_INV_EOTF),
	};
	const u64 start = ktime_get_ns();

	vckms_path_enter(path);
	for (int i = 0; i < TRIAL_RUNS; i++) {
		vckms_run_stages(path, &matrix, 1, &run, RUN);
		vckms_run_stages(path, &encode, 1, &run, RUN);
		path->pack((u8 *)run.narrow[ALPHA], &run, format, 0, RUN);
	}
	vckms_path_leave(path);
	return ktime_get_ns() - start;
}

/* Wider is faster on hardware, but an emulator runs most vector instructions slowly. */
static const struct vckms_path *fastest_path(void)
{
	const struct vckms_path *fastest = NULL;
	u64 least = U64_MAX;

	/* The widest path is tried first, so that it wins if the clock is too coarse to tell. */
	for (unsigned int i = n_paths; i--;) {
		for (int round = 0; round < TRIAL_ROUNDS; round++) {
			u64 time = time_path(paths[i]);

			if (time < least) {
				least = time;
				fastest = paths[i];
			}
		}
	}
	return fastest;
}

void vckms_pixel_init(void)
{
	vckms_fixed_init();
	vckms_curves_init();
	find_paths();
	selected = fastest_path();
}

const char *vckms_path_name(unsigned int index)
{
	return index < n_paths ? paths[index]->name : NULL;
}

bool vckms_path_select(const char *name)
{
	for (unsigned int i = 0; i < n_paths; i++) {
		if (!strcmp(paths[i]->name, name)) {
			WRITE_ONCE(selected, paths[i]);
			return true;
		}
	}
	return false;
}

const struct vckms_path *vckms_path_current(void)
{
	return READ_ONCE(selected);
}

const char *vckms_path_selected(void)
{
	return vckms_path_current()->name;
}
