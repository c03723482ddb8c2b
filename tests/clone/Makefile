# SPDX-License-Identifier: GPL-2.0
# Host tests of tools/clone/, on the dumps that cards.py writes. guest.sh tests the clones.
.DEFAULT_GOAL := all
include scripts/userspace.mk
include tools/description.mk

FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
FUZZ_CC ?= clang

OUT := $(O)/tests/clone
TESTS := $(addprefix $(OUT)/,dumps modetest damage conversion node pipelines)
SOURCES := $(sort $(wildcard tools/clone/*.c tools/clone/*/*.c) tools/records.c \
	$(DESCRIPTION_SOURCES))
PACKAGES := libdrm $(DESCRIPTION_PACKAGES)
FLAGS := $(USER_CFLAGS) -O0 $(DESCRIPTION_CFLAGS) -Itests -DCARDS='"$(OUT)/cards"' \
	$(shell pkg-config --cflags $(PACKAGES)) -fsanitize=address,undefined -fno-sanitize-recover=all
LIBS := $(shell pkg-config --libs $(PACKAGES)) $(DESCRIPTION_LIBS)

.PHONY: all run fuzz fuzz-dump fuzz-modetest tool
all: $(TESTS) $(OUT)/cards

run: all tool
	@status=0; for test in $(TESTS); do $$test || status=1; done; \
		tests/clone/sources.sh $(OUT)/vckmsctl $(OUT)/cards && exit $$status

tool:
	@$(MAKE) -f tools/Makefile O=$(OUT) CFLAGS=-O0

fuzz: fuzz-dump fuzz-modetest

# One program takes every form. Each run starts from the dumps of one tool, and gets half the time.
# The card with 56 planes would slow it down.
fuzz-dump: SEEDS = $(OUT)/cards/*.txt $(OUT)/cards/*.json $(OUT)/cards/*.drmdb
fuzz-modetest: SEEDS = $(OUT)/cards/*.modetest
fuzz-dump fuzz-modetest: fuzz-%: $(OUT)/fuzz_dump $(OUT)/cards
	@mkdir -p $(OUT)/corpus-$* && cp $(SEEDS) $(OUT)/corpus-$* && rm $(OUT)/corpus-$*/crowded.*
	@$< -max_total_time=$$((($(FUZZ_SECONDS) + 1) / 2)) -seed=$(FUZZ_SEED) -timeout=10 \
		-artifact_prefix=$<- $(OUT)/corpus-$* 2>$<-$*.log && echo "ok fuzz_$*" || \
		{ tail -n 40 $<-$*.log | sed 's/^/# /'; echo "not ok fuzz_$*"; exit 1; }

$(OUT)/cards: tests/clone/cards.py tests/clone/printing.py tests/clone/modetest.py
	python3 -B $< $@ && touch $@

$(OUT)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c -o $@ $<

$(OUT)/fuzz-obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FLAGS) -O1 -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(TESTS): $(OUT)/%: $(patsubst %.c,$(OUT)/obj/%.o,$(SOURCES) tests/harness.c tests/clone/common.c) \
		$(OUT)/obj/tests/clone/%.o
	$(CC) $(FLAGS) -o $@ $^ $(LIBS)

$(OUT)/fuzz_dump: $(patsubst %.c,$(OUT)/fuzz-obj/%.o,$(SOURCES) tests/clone/fuzz_dump.c)
	$(FUZZ_CC) $(FLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBS)

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
