# SPDX-License-Identifier: GPL-2.0
# Host tests of src/config/, and of vckmsctl's descriptions, reports and pictures.
# guest.sh tests the rest.
.DEFAULT_GOAL := all
include scripts/userspace.mk
include tools/description.mk

FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
FUZZ_CC ?= clang

OUT := $(O)/tests/config
TESTS := $(addprefix $(OUT)/,pipelines edid modes range devices descriptions inert writing text \
	screenshot pictures received light reports cube)
FUZZERS := pipelines edid values description cube
SOURCES := $(DESCRIPTION_SOURCES)
PACKAGES := libpng zlib lcms2 libdisplay-info $(DESCRIPTION_PACKAGES)
FLAGS = $(USER_CFLAGS) $(DESCRIPTION_CFLAGS) -Itests $$(pkg-config --cflags $(PACKAGES)) \
	-fsanitize=address,undefined -fno-sanitize-recover=all
LIBS = $$(pkg-config --libs $(PACKAGES)) $(DESCRIPTION_LIBS)

.PHONY: all run fuzz $(FUZZERS:%=fuzz-%)
all: $(TESTS)

run: $(TESTS)
	@status=0; for test in $^; do $$test || status=1; done; exit $$status

# The parsers of single values need less time, and the tests have little to spare.
fuzz-values: FUZZ_SHARE := 2
fuzz-cube: FUZZ_SHARE := 5
FUZZ_SHARE := 1

fuzz: $(FUZZERS:%=fuzz-%)

$(FUZZERS:%=fuzz-%): fuzz-%: $(OUT)/fuzz_%
	@mkdir -p $(OUT)/corpus-$*
	@$< -max_total_time=$$((($(FUZZ_SECONDS) + $(FUZZ_SHARE) - 1) / $(FUZZ_SHARE))) -seed=$(FUZZ_SEED) \
		-artifact_prefix=$<- $(OUT)/corpus-$* \
		tests/config/seeds/$* 2>$<.log && echo "ok fuzz_$*" || \
		{ tail -n 40 $<.log | sed 's/^/# /'; echo "not ok fuzz_$*"; exit 1; }

$(OUT)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c -o $@ $<

$(OUT)/fuzz-obj/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(addprefix $(OUT)/,screenshot pictures received light reports): \
	$(patsubst %.c,$(OUT)/obj/%.o,$(wildcard tools/picture/*.c))
$(OUT)/reports: $(patsubst %,$(OUT)/obj/tools/%.o,options records \
	$(addprefix debug/,debugfs log mistakes mistakes_chain mistakes_signal show trace))
$(OUT)/reports: LIBS += -Wl,--wrap=device_file,--wrap=crtc_file
$(OUT)/cube: $(OUT)/obj/examples/calibrate/cube.o
$(OUT)/fuzz_cube: $(OUT)/fuzz-obj/examples/calibrate/cube.o
$(OUT)/writing: LIBS += -Wl,--wrap=mkdir,--wrap=rmdir,--wrap=write_file
$(TESTS): $(OUT)/%: $(OUT)/obj/tests/config/%.o $(OUT)/obj/tests/harness.o \
		$(SOURCES:%.c=$(OUT)/obj/%.o)
	$(CC) $(FLAGS) -o $@ $^ $(LIBS)

$(OUT)/fuzz_%: $(OUT)/fuzz-obj/tests/config/fuzz_%.o $(SOURCES:%.c=$(OUT)/fuzz-obj/%.o)
	$(FUZZ_CC) $(FLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBS)

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
