# SPDX-License-Identifier: GPL-2.0
# src/pixel/ on the host, held to tests/model/ and to the checksums in tests/frozen/.
#
#   all        builds the tests with ASan and UBSan
#   run        runs them
#   run-arm64  runs fewer cases under qemu-user, and compares frames with the host's
.DEFAULT_GOAL := all
include scripts/userspace.mk

ifdef UNIT_ARM64
OUT := $(O)/tests/unit-arm64
override CC := aarch64-linux-gnu-gcc
EMULATOR := qemu-aarch64
USER_CFLAGS += -static -Itests/unit/cross
TEST_CFLAGS := -DEMULATOR='"$(EMULATOR)"'
PROGRAMS := reference accuracy operations features identity flat frozen loops
else
OUT := $(O)/tests/unit
USER_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all
ZLIB := -lz
PROGRAMS := reference accuracy operations features identity flat frozen loops converters
endif

PIXEL_OUT := $(OUT)/pixel
include src/pixel/host.mk

objects = $(patsubst tests/%.c,$(OUT)/obj/%.o,$(1))
MODEL := $(call objects,tests/harness.c $(wildcard tests/model/*.c))
ENGINE := $(call objects,tests/unit/engine.c tests/unit/host.c) $(PIXEL_OBJS)
FROZEN := $(call objects,tests/harness.c $(wildcard tests/frozen/*.c))

# The model takes most of the time, and is not what is under test.
$(MODEL): TEST_CFLAGS += -fno-sanitize=all

.PHONY: all run run-arm64
all: $(PROGRAMS:%=$(OUT)/%)

run: all
	@status=0; for program in $(PROGRAMS); do \
		$(EMULATOR) $(OUT)/$$program || status=1; \
	done; exit $$status

run-arm64: $(O)/tests/unit/digests
	@$(MAKE) -k -f tests/unit/Makefile UNIT_ARM64=1 run same-as-host

$(OUT)/digests: $(OUT)/identity
	$(EMULATOR) $< --digests >$@

ifdef UNIT_ARM64
.PHONY: same-as-host
same-as-host: $(OUT)/digests
	@if test -s $< && cmp -s $(O)/tests/unit/digests $<; then \
		echo "ok identity.same_as_host"; \
	else \
		diff $(O)/tests/unit/digests $< | sed -n '1,20s/^/# /p'; \
		echo "not ok identity.same_as_host"; exit 1; \
	fi
endif

$(filter-out %/reference %/frozen %/loops,$(PROGRAMS:%=$(OUT)/%)): $(ENGINE)
$(filter-out %/frozen %/loops,$(PROGRAMS:%=$(OUT)/%)): $(MODEL)
$(OUT)/frozen: $(FROZEN) $(PIXEL_OBJS)
$(OUT)/loops: $(call objects,tests/harness.c tests/loops/loops.c) $(PIXEL_OBJS)
$(PROGRAMS:%=$(OUT)/%): $(OUT)/%: $(OUT)/obj/unit/%.o
	$(CC) $(USER_CFLAGS) $(LDFLAGS) -o $@ $^ $(ZLIB) -lm -pthread

# Fused multiply-adds would let one seed make other scenes on other CPUs.
$(OUT)/obj/%.o: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(TEST_CFLAGS) $(PIXEL_CFLAGS) $(DRM_CFLAGS) -Itests \
		-ffp-contract=off -MMD -MP -c -o $@ $<

-include $(wildcard $(OUT)/obj/*.d $(OUT)/obj/*/*.d)
