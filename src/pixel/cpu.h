/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This header tells which vector instructions may be used, and brackets their use. A kernel on
 * hardware knows both. A host program and User-Mode Linux are processes, and ask the CPU.
 */
#ifndef VCKMS_PIXEL_CPU_H
#define VCKMS_PIXEL_CPU_H

#include "path.h"

#ifdef CONFIG_UML
#include <linux/preempt.h>

/*
 * In User-Mode Linux, interrupts and faults are signals, around which the host saves every
 * register, and the guest's programs have theirs in other processes. Only a switch of tasks saves
 * neither the vectors nor the rounding mode.
 */
#define vectors_begin()	preempt_disable()
#define vectors_end()	preempt_enable()
#elif defined(VCKMS_X86_PATHS) || defined(VCKMS_NEON_PATH)
#ifdef __KERNEL__
#include <linux/fpu.h>
#endif

#define vectors_begin()	kernel_fpu_begin()
#define vectors_end()	kernel_fpu_end()
#else
#define vectors_begin()	((void)0)
#define vectors_end()	((void)0)
#endif

#if defined(VCKMS_X86_PATHS) && defined(CONFIG_ARCH_HAS_KERNEL_FPU_SUPPORT)
#include <asm/cpufeature.h>

static inline bool has_avx2(void)
{
	return boot_cpu_has(X86_FEATURE_AVX2) && boot_cpu_has(X86_FEATURE_FMA) &&
	       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL);
}

static inline bool has_avx512(void)
{
	return boot_cpu_has(X86_FEATURE_AVX512F) && boot_cpu_has(X86_FEATURE_AVX512BW) &&
	       boot_cpu_has(X86_FEATURE_AVX512CD) && boot_cpu_has(X86_FEATURE_AVX512DQ) &&
	       boot_cpu_has(X86_FEATURE_AVX512VL) && cpu_has_xfeatures(XFEATURE_MASK_AVX512, NULL);
}

static inline bool has_vpclmulqdq(void)
{
	return boot_cpu_has(X86_FEATURE_VPCLMULQDQ);
}
#elif defined(VCKMS_X86_PATHS)
/*
 * User-Mode Linux has boot_cpu_has() too, but fills it by searching /proc/cpuinfo for parts of
 * words, and leaves it empty where the host has not mounted /proc.
 */
#define LEAF1_ECX_FMA		BIT(12)
#define LEAF1_ECX_OSXSAVE	BIT(27)
#define LEAF7_EBX_AVX2		BIT(5)
/* These are F, DQ, CD, BW and VL. */
#define LEAF7_EBX_AVX512	(BIT(16) | BIT(17) | BIT(28) | BIT(30) | BIT(31))
#define LEAF7_ECX_VPCLMULQDQ	BIT(10)
#define XCR0_AVX		(BIT(1) | BIT(2))
#define XCR0_AVX512		(BIT(5) | BIT(6) | BIT(7))

struct cpu_leaf {
	u32 eax, ebx, ecx, edx;
};

static inline struct cpu_leaf cpu_leaf(u32 number)
{
	struct cpu_leaf leaf;

	asm volatile("cpuid" : "=a"(leaf.eax), "=b"(leaf.ebx), "=c"(leaf.ecx), "=d"(leaf.edx)
		     : "a"(number), "c"(0));
	return leaf;
}

/* Tells whether the operating system has enabled, and so saves, these sets of registers. */
static inline bool os_saves(u32 sets)
{
	u32 xcr0;

	if (!(cpu_leaf(1).ecx & LEAF1_ECX_OSXSAVE))
		return false;
	asm volatile("xgetbv" : "=a"(xcr0) : "c"(0) : "edx");
	return (xcr0 & sets) == sets;
}

/* XSAVE comes with leaf 13, so a CPU that has it has leaf 7 too. */
static inline bool has_avx2(void)
{
	return os_saves(XCR0_AVX) && cpu_leaf(1).ecx & LEAF1_ECX_FMA &&
	       cpu_leaf(7).ebx & LEAF7_EBX_AVX2;
}

static inline bool has_avx512(void)
{
	return os_saves(XCR0_AVX512) && (cpu_leaf(7).ebx & LEAF7_EBX_AVX512) == LEAF7_EBX_AVX512;
}

static inline bool has_vpclmulqdq(void)
{
	return cpu_leaf(7).ecx & LEAF7_ECX_VPCLMULQDQ;
}
#endif

#endif
