/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: Stand-ins for the kernel
 *
 * src/pixel/ and part of src/config/ also build into programs for the host: vckmsctl, the unit
 * tests, the fuzzers and the benchmark. That lets them be tested in seconds under the
 * sanitizers, and lets the tool check a description with the driver's own code.
 *
 * The shared files are written for the kernel, and this directory gives them the kernel's names
 * on top of the C library. None of it goes into the module.
 *
 *	kernel.h	types, arithmetic and unaligned access, for all shared files
 *	standins.h	what src/config/ needs besides: text helpers and DRM's enums
 *	uapi.h		what the host's DRM headers may be too old to have
 *	crc32.h		crc32_le()
 *
 * A stand-in does only as much as the shared files need. Those for scheduling and FPU sections
 * do nothing, and ktime_get_ns() counts the thread's CPU time.
 */
#ifndef VCKMS_HOST_KERNEL_H
#define VCKMS_HOST_KERNEL_H

#include <assert.h>
#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#include <linux/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif

#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define noinline __attribute((__noinline__))
#define __aligned(bytes) __attribute((aligned(bytes)))

/* A broken invariant ends a program on the host, so that no test or fuzzer can miss it. */
#define WARN_ON_ONCE(condition) ({ bool broken = (condition); assert(!broken); broken; })

#define U16_MAX UINT16_MAX
#define U32_MAX UINT32_MAX
#define U64_MAX UINT64_MAX
#define S64_MAX INT64_MAX
#define GOLDEN_RATIO_32 0x61c88647U
#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))
#define ALIGN(x, a) (((x) + (a) - 1) & ~((__typeof__(x))(a) - 1))
#define PTR_ALIGN(p, a) ((__typeof__(p))ALIGN((uintptr_t)(p), a))
#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)

#define min_t(type, a, b) ({ type min_a = (a), min_b = (b); min_a < min_b ? min_a : min_b; })
#define max_t(type, a, b) ({ type max_a = (a), max_b = (b); max_a > max_b ? max_a : max_b; })
#define clamp_t(type, x, low, high) min_t(type, max_t(type, x, low), high)

static inline unsigned long __ffs(unsigned long x)
{
	return __builtin_ctzl(x);
}

static inline unsigned long __fls(unsigned long x)
{
	return 8 * sizeof(x) - 1 - __builtin_clzl(x);
}

static inline int fls64(u64 x)
{
	return x ? 64 - __builtin_clzll(x) : 0;
}

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline u64 div_u64_rem(u64 dividend, u32 divisor, u32 *remainder)
{
	*remainder = dividend % divisor;
	return dividend / divisor;
}

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

#define DEFINE_UNALIGNED(bits)						\
static inline u##bits get_unaligned_le##bits(const void *p)		\
{									\
	u##bits value;							\
									\
	memcpy(&value, p, sizeof(value));				\
	return le##bits##toh(value);					\
}									\
static inline void put_unaligned_le##bits(u##bits value, void *p)	\
{									\
	value = htole##bits(value);					\
	memcpy(p, &value, sizeof(value));				\
}

DEFINE_UNALIGNED(16)
DEFINE_UNALIGNED(32)
DEFINE_UNALIGNED(64)

static inline u64 ktime_get_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static inline void cond_resched(void) {}
#define kernel_fpu_available() true
static inline void kernel_fpu_begin(void) {}
static inline void kernel_fpu_end(void) {}

#endif
