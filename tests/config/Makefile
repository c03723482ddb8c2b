# SPDX-License-Identifier: GPL-2.0
# Host tests of src/config/ and of vckmsctl's pictures. guest.sh tests the rest.
.DEFAULT_GOAL := all
include scripts/userspace.mk

FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
FUZZ_CC ?= clang

OUT := $(O)/tests/config
TESTS := $(addprefix $(OUT)/,pipelines edid modes range devices screenshot pictures)
FUZZERS := pipelines edid
SOURCES := $(addprefix src/config/, \
	edid_read.c edid_repair.c edid_cta.c edid_build.c edid_range.c \
	edid_timing.c edid_displayid.c mode_list.c \
	text.c pipelines.c profiles.c expand.c validate.c \
	profile_amdgpu.c profile_intel.c profile_komeda.c)
FLAGS = $(USER_CFLAGS) -Wno-missing-field-initializers -Isrc -Itests -Itests/host -Itests/config \
	-Itools -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: all run fuzz $(FUZZERS:%=fuzz-%)
all: $(TESTS)

run: $(TESTS)
	@status=0; for test in $^; do $$test || status=1; done; exit $$status

fuzz: $(FUZZERS:%=fuzz-%)

$(FUZZERS:%=fuzz-%): fuzz-%: $(OUT)/fuzz_%
	@mkdir -p $(OUT)/corpus-$*
	@$< -max_total_time=$(FUZZ_SECONDS) -seed=$(FUZZ_SEED) \
		-artifact_prefix=$<- $(OUT)/corpus-$* \
		tests/config/seeds/$* 2>$<.log && echo "ok fuzz_$*" || \
		{ tail -n 40 $<.log | sed 's/^/# /'; echo "not ok fuzz_$*"; exit 1; }

$(OUT)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $$(pkg-config --cflags libpng) -MMD -MP -c -o $@ $<

$(OUT)/fuzz-obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(OUT)/screenshot $(OUT)/pictures: $(patsubst %,$(OUT)/obj/tools/%.o,frame screenshot sdr matroska)
$(TESTS): $(OUT)/%: $(OUT)/obj/tests/config/%.o $(OUT)/obj/tests/harness.o \
		$(SOURCES:%.c=$(OUT)/obj/%.o)
	$(CC) $(FLAGS) -o $@ $^ $$(pkg-config --libs libpng) -lm

$(OUT)/fuzz_%: $(OUT)/fuzz-obj/tests/config/fuzz_%.o $(SOURCES:%.c=$(OUT)/fuzz-obj/%.o)
	$(FUZZ_CC) $(FLAGS) -fsanitize=fuzzer -o $@ $^

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
