# SPDX-License-Identifier: GPL-2.0
.DEFAULT_GOAL := all
include scripts/userspace.mk

SOURCES := $(wildcard tools/*.c)
PKG_CONFIG ?= pkg-config
PACKAGES := libpng json-c

.PHONY: all
all: $(O)/vckmsctl

$(O)/vckmsctl: $(SOURCES) $(wildcard tools/*.h)
	@mkdir -p $(@D)
	@pkg-config --exists $(PACKAGES) || \
		{ echo "vckmsctl needs pkgconf, libpng-dev and libjson-c-dev" >&2; exit 1; }
	$(CC) $(CPPFLAGS) $(USER_CFLAGS) $$(pkg-config --cflags $(PACKAGES)) $(LDFLAGS) -o $@ \
		$(SOURCES) $$($(PKG_CONFIG) --libs $(PACKAGES)) -lm
