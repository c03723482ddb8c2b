# SPDX-License-Identifier: GPL-2.0
# Builds the sample compositor. check/Makefile has the rules for the protocols.
include check/Makefile

.DEFAULT_GOAL := $(O)/tests/check/sample

$(O)/tests/check/sample: $(wildcard tests/check/*.[ch]) $(protocols:=.c) $(protocols:=-server.h)
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) -I$(out) -o $@ $(filter %.c,$^) $(DRM_LIBS) -lm \
		$(shell pkg-config --cflags --libs wayland-server libseat libudev)

$(out)/%-server.h: %.xml | $(out)
	wayland-scanner server-header $< $@
