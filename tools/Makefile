# SPDX-License-Identifier: GPL-2.0
.DEFAULT_GOAL := all
include scripts/userspace.mk

SOURCES := $(wildcard tools/*.c)

.PHONY: all
all: $(O)/vckmsctl

$(O)/vckmsctl: $(SOURCES) tools/vckmsctl.h
	@mkdir -p $(@D)
	@pkg-config --exists libpng || { echo "vckmsctl needs pkgconf and libpng-dev" >&2; exit 1; }
	$(CC) $(CPPFLAGS) $(USER_CFLAGS) $$(pkg-config --cflags libpng) $(LDFLAGS) -o $@ \
		$(SOURCES) $$(pkg-config --libs libpng)
