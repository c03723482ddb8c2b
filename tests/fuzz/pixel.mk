# SPDX-License-Identifier: GPL-2.0
# libFuzzer over src/pixel/. `run` fuzzes for FUZZ_SECONDS and keeps its corpus.
.DEFAULT_GOAL := all
include scripts/userspace.mk

FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
OUT := $(O)/tests/fuzz/pixel
override CC := clang
USER_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all

PIXEL_OUT := $(OUT)/pixel
include src/pixel/host.mk

SOURCES := tests/fuzz/pixel.c tests/unit/engine.c \
	$(filter-out tests/model/cases%,$(wildcard tests/model/*.c))
OBJECTS := $(SOURCES:tests/%.c=$(OUT)/obj/%.o)

# Only src/pixel/ guides the search. Tracing its comparisons would cost most of the speed.
$(PIXEL_OBJS): USER_CFLAGS += -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp
# The kernel's build goes without this warning too.
$(PIXEL_OBJS): USER_CFLAGS += -Wno-missing-field-initializers

.PHONY: all run
all: $(OUT)/fuzz

run: $(OUT)/fuzz
	@mkdir -p $(OUT)/corpus
	@if $< -max_total_time=$(FUZZ_SECONDS) -seed=$(FUZZ_SEED) \
		-max_len=1024 -len_control=0 -timeout=60 \
		-artifact_prefix=$(OUT)/ $(OUT)/corpus >$(OUT)/log 2>&1; then \
		tail -n 1 $(OUT)/log | sed 's/^/# /'; echo "ok fuzz.pixel"; \
	else \
		grep -v '^#[0-9]' $(OUT)/log | tail -n 80 | sed 's/^/# /'; \
		echo "# to repeat: scripts/root -- $< FILE"; echo "not ok fuzz.pixel"; exit 1; \
	fi

$(OUT)/fuzz: $(OBJECTS) $(PIXEL_OBJS)
	$(CC) $(USER_CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ -lz -lm -pthread

$(OUT)/obj/%.o: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(PIXEL_CFLAGS) $(DRM_CFLAGS) -Itests -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
