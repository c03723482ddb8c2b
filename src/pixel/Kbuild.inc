# SPDX-License-Identifier: GPL-2.0

pixel-scalar := afbc compile compose crc curve divide fetch fixed flat format job layouts linear path \
	path_portable plan sample scale segmented sharpen table trace wide write
pixel-vector :=
ifneq ($(CONFIG_ARCH_HAS_KERNEL_FPU_SUPPORT)$(CONFIG_UML),)
pixel-vector-$(CONFIG_X86_64) := path_avx2 path_avx512
ifndef CONFIG_CPU_BIG_ENDIAN
pixel-vector-$(CONFIG_ARM64) := path_neon
endif
pixel-vector := $(pixel-vector-y)
endif

vckms-y += $(patsubst %,src/pixel/%.o,$(pixel-scalar) $(pixel-vector))

# An emulator pays much for each jump.
CFLAGS_src/pixel/divide.o += -funroll-loops
CFLAGS_src/pixel/path_portable.o += -funroll-loops
# QEMU looks up the target of each jump to another page, so a loop that happens to cross
# the end of a page is much slower. These functions each start a page. Each has its own section
# too, or the assembler would pad with a jump, which objtool can report as unreachable.
$(foreach name,divide flat path_portable wide,\
	$(eval CFLAGS_src/pixel/$(name).o += -falign-functions=4096 -ffunction-sections))
CFLAGS_src/pixel/path_avx2.o += $(CC_FLAGS_FPU) -mavx2
CFLAGS_src/pixel/path_avx512.o += $(CC_FLAGS_FPU) -mavx512f -mavx512bw -mavx512dq -mavx512vl \
	-mavx512cd
CFLAGS_src/pixel/path_neon.o += $(CC_FLAGS_FPU)
$(foreach name,$(pixel-vector),$(eval CFLAGS_REMOVE_src/pixel/$(name).o += $(CC_FLAGS_NO_FPU)))

# Each of KASAN's calls would spill 64-byte registers to the stack. The other paths have it
# check the same source.
KASAN_SANITIZE_src/pixel/path_avx512.o := n

# Distribution kernels check every shift and array index. The loops over pixels keep those
# checks only in a kernel built for debugging.
ifndef CONFIG_KASAN
$(foreach name,divide fetch flat path_portable wide $(pixel-vector),\
	$(eval UBSAN_SANITIZE_src/pixel/$(name).o := n))
endif
