# SPDX-License-Identifier: GPL-2.0
# The libdrm tests, which run in the guest.
.DEFAULT_GOAL := all
include tests/kms/lib/lib.mk

PIXELS := $(wildcard tests/kms/pixels*.c)
SOURCES := $(filter-out $(PIXELS),$(wildcard tests/kms/*.c))
PROGRAMS := $(SOURCES:%.c=$(O)/%)
MODEL := $(call kms_objects,$(wildcard tests/model/*.c))

.PHONY: all
all: $(PROGRAMS) $(if $(PIXELS),$(O)/tests/kms/pixels)

$(PROGRAMS): $(O)/tests/kms/%: $(KMS_OBJ)/kms/%.o $(KMS_LIB) $(MODEL)
	$(kms_link)

$(filter $(O)/tests/kms/rules_%,$(PROGRAMS)): $(KMS_OBJ)/kms/rules/rules.o

$(O)/tests/kms/pixels: $(call kms_objects,$(PIXELS)) $(KMS_LIB) $(MODEL)
	$(kms_link)

$(O)/tests/kms/screen: KMS_LIBS += $(shell pkg-config --libs libpng)

$(O)/tests/kms/frozen: $(call kms_objects,$(wildcard tests/frozen/*.c))
