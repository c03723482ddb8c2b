# SPDX-License-Identifier: GPL-2.0
.DEFAULT_GOAL := all
include scripts/userspace.mk
include tools/description.mk

SOURCES := $(sort $(wildcard tools/*.c tools/*/*.c tools/*/*/*.c) $(DESCRIPTION_SOURCES))
OBJECTS := $(SOURCES:%.c=$(O)/vckmsctl-obj/%.o)
PACKAGES := libpng zlib libdrm lcms2 libdisplay-info $(DESCRIPTION_PACKAGES)

.PHONY: all packages
all: $(O)/vckmsctl

packages:
	@pkg-config --exists $(PACKAGES) && $(CC) $(CPPFLAGS) -E -include unistr.h - </dev/null >/dev/null || \
		{ echo "vckmsctl needs pkgconf, libdisplay-info-dev, libdrm-dev, libjson-c-dev," \
			"liblcms2-dev, libpng-dev, libunistring-dev and libyaml-dev" >&2; exit 1; }

$(O)/vckmsctl: $(OBJECTS)
	$(CC) $(USER_CFLAGS) $(LDFLAGS) -o $@ $^ \
		$$(pkg-config $(if $(filter -static,$(LDFLAGS)),--static) --libs $(PACKAGES)) \
		$(DESCRIPTION_LIBS) -pthread

$(O)/vckmsctl-obj/%.o: %.c | packages
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(USER_CFLAGS) $(DESCRIPTION_CFLAGS) \
		$$(pkg-config --cflags $(PACKAGES)) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
