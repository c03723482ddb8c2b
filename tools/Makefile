# SPDX-License-Identifier: GPL-2.0
.DEFAULT_GOAL := all
include scripts/userspace.mk
include tools/description.mk

VIEW_SOURCES := $(wildcard tools/view/*.c)
VIEW_PACKAGES := libvncserver xkbcommon
SOURCES := $(filter-out $(VIEW_SOURCES),$(wildcard tools/*.c tools/*/*.c tools/*/*/*.c))
SOURCES := $(sort $(SOURCES) $(DESCRIPTION_SOURCES))
OBJECTS := $(SOURCES:%.c=$(O)/vckmsctl-obj/%.o)
PACKAGES := libpng zlib libdrm lcms2 libdisplay-info $(DESCRIPTION_PACKAGES)

.PHONY: all view packages
all: $(O)/vckmsctl
view: $(O)/vckms-view

packages:
	@pkg-config --exists $(PACKAGES) && $(CC) $(CPPFLAGS) -E -include unistr.h - </dev/null >/dev/null || \
		{ echo "vckmsctl needs pkgconf, libdisplay-info-dev, libdrm-dev, libjson-c-dev," \
			"liblcms2-dev, libpng-dev, libunistring-dev and libyaml-dev" >&2; exit 1; }

$(O)/vckmsctl: $(OBJECTS)
	$(CC) $(USER_CFLAGS) $(LDFLAGS) -o $@ $^ \
		$$(pkg-config $(if $(filter -static,$(LDFLAGS)),--static) --libs $(PACKAGES)) \
		$(DESCRIPTION_LIBS) -pthread

# These loop over pixels.
$(O)/vckmsctl-obj/tools/picture/%.o: USER_CFLAGS += -O3
$(O)/vckmsctl-obj/%.o: %.c | packages
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(USER_CFLAGS) $(DESCRIPTION_CFLAGS) \
		$$(pkg-config --cflags $(PACKAGES)) -MMD -MP -c -o $@ $<

$(O)/vckms-view: $(VIEW_SOURCES) $(wildcard tools/view/*.h)
	@pkg-config --exists $(VIEW_PACKAGES) || \
		{ echo "vckms-view needs pkgconf, libvncserver-dev and libxkbcommon-dev" >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(USER_CFLAGS) -O3 -Wno-missing-field-initializers $(LDFLAGS) -o $@ \
		$(VIEW_SOURCES) $$(pkg-config --cflags --libs $(VIEW_PACKAGES))

-include $(OBJECTS:.o=.d)
