# SPDX-License-Identifier: GPL-2.0
# Fuzzing, races and fault injection, which run in the guest.
.DEFAULT_GOAL := all
include tests/kms/lib/lib.mk

FUZZ := $(wildcard tests/stress/fuzz*.c)
GUIDE := tests/stress/guide/input.c tests/stress/guide/corpus.c
PROGRAMS := $(patsubst %.c,$(O)/%,$(filter-out $(FUZZ),$(wildcard tests/stress/*.c)))

.PHONY: all
all: $(PROGRAMS) $(O)/tests/stress/fuzz

$(PROGRAMS): $(O)/tests/stress/%: $(KMS_OBJ)/stress/%.o $(KMS_LIB)
	$(kms_link)

$(O)/tests/stress/fuzz: $(call kms_objects,$(FUZZ) $(GUIDE)) $(KMS_LIB)
	$(kms_link)

# The fuzzer's guidance against a mock of the driver, which runs on the host.
.PHONY: run-guide
run-guide: $(O)/tests/stress/guidance
	@$<

$(O)/tests/stress/guidance: $(call kms_objects,tests/stress/guide/guidance.c $(GUIDE) tests/harness.c)
	$(kms_link)
