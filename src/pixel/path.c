// SPDX-License-Identifier: GPL-2.0
/* Which paths this CPU can run, and which of them is the fastest. */
#include "path.h"

#if defined(__KERNEL__) && (defined(VCKMS_X86_PATHS) || defined(VCKMS_NEON_PATH))
#include <linux/fpu.h>
#include <asm/cpufeature.h>
#endif

static const struct vckms_path *paths[3];
static unsigned int n_paths;
static const struct vckms_path *selected;

#ifdef VCKMS_X86_PATHS
#ifdef __KERNEL__
#define CPU_HAS(feature, name)	boot_cpu_has(X86_FEATURE_##feature)
#define SAVES_STATE(mask)	cpu_has_xfeatures(XFEATURE_MASK_SSE | (mask), NULL)
#else
#define CPU_HAS(feature, name)	__builtin_cpu_supports(name)
#define SAVES_STATE(mask)	true
#endif
#endif

static void find_paths(void)
{
	n_paths = 0;
	paths[n_paths++] = &vckms_path_portable;
#ifdef VCKMS_X86_PATHS
	if (!CPU_HAS(AVX2, "avx2") || !SAVES_STATE(XFEATURE_MASK_YMM))
		return;
	paths[n_paths++] = &vckms_path_avx2;
	if (CPU_HAS(AVX512F, "avx512f") && CPU_HAS(AVX512BW, "avx512bw") &&
	    CPU_HAS(AVX512CD, "avx512cd") && CPU_HAS(AVX512DQ, "avx512dq") &&
	    CPU_HAS(AVX512VL, "avx512vl") && SAVES_STATE(XFEATURE_MASK_AVX512))
		paths[n_paths++] = &vckms_path_avx512;
#elif defined(VCKMS_NEON_PATH)
	if (kernel_fpu_available())
		paths[n_paths++] = &vckms_path_neon;
#endif
}

void vckms_path_enter(const struct vckms_path *path)
{
#if defined(VCKMS_X86_PATHS) || defined(VCKMS_NEON_PATH)
	if (path->uses_fpu)
		kernel_fpu_begin();
#endif
}

void vckms_path_leave(const struct vckms_path *path)
{
#if defined(VCKMS_X86_PATHS) || defined(VCKMS_NEON_PATH)
	if (path->uses_fpu)
		kernel_fpu_end();
#endif
}

void vckms_pixel_init(void)
{
	vckms_fixed_init();
	vckms_curves_init();
	find_paths();
	selected = paths[n_paths - 1];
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
