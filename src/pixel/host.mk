# SPDX-License-Identifier: GPL-2.0
# src/pixel/ for a host program. Set CC, USER_CFLAGS and PIXEL_OUT, the directory for the
# objects; then link $(PIXEL_OBJS) and zlib, and compile callers with $(PIXEL_CFLAGS).

PIXEL_CFLAGS := -Isrc

pixel_cpu := $(firstword $(subst -, ,$(shell $(CC) $(USER_CFLAGS) -dumpmachine)))
pixel_paths_x86_64 := avx2 avx512
pixel_paths_aarch64 := neon
pixel_sources := $(filter-out src/pixel/path_%.c,$(wildcard src/pixel/*.c)) \
	$(wildcard $(patsubst %,src/pixel/path_%.c,portable $(pixel_paths_$(pixel_cpu))))

PIXEL_OBJS := $(pixel_sources:src/pixel/%.c=$(PIXEL_OUT)/%.o)

# As in the kernel, only the vector paths may use vector registers.
pixel_flags_path_portable := -funroll-loops $(if $(pixel_paths_$(pixel_cpu)),-mgeneral-regs-only)
pixel_flags_divide := $(pixel_flags_path_portable)
pixel_flags_flat := $(filter-out -funroll-loops,$(pixel_flags_path_portable))
pixel_flags_path_avx2 := -mavx2
pixel_flags_path_avx512 := -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512cd
# Kbuild.inc says why.
$(foreach name,divide flat path_portable wide,\
	$(eval pixel_flags_$(name) += -falign-functions=4096))

$(PIXEL_OUT)/%.o: src/pixel/%.c src/pixel/host.mk
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(PIXEL_CFLAGS) -fno-strict-aliasing $(pixel_flags_$*) \
		-MMD -MP -c -o $@ $<

# The dependency files must not supply the including makefile's default goal.
pixel_goal := $(.DEFAULT_GOAL)
-include $(PIXEL_OBJS:.o=.d)
.DEFAULT_GOAL := $(pixel_goal)
