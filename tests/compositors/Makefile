# SPDX-License-Identifier: GPL-2.0
include scripts/userspace.mk

out := $(O)/tests/compositors
protocols := $(addprefix $(out)/,xdg-shell linux-dmabuf-v1 color-management-v1)
protocol_dir := $(shell pkg-config --variable=pkgdatadir wayland-protocols)
vpath %.xml $(protocol_dir)/stable/xdg-shell $(protocol_dir)/stable/linux-dmabuf
vpath %.xml $(protocol_dir)/staging/color-management

.PHONY: all
all: $(out)/show-bars $(out)/draw-bars
	@$(MAKE) -f examples/Makefile $(O)/examples/mistakes

$(out)/show-bars: tests/compositors/show-bars.c $(protocols:=.c) $(protocols:=.h)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) -I$(out) -o $@ $(filter %.c,$^) $(DRM_LIBS) \
		$(shell pkg-config --cflags --libs wayland-client)

$(out)/draw-bars: tests/compositors/draw-bars.c | $(out)
	$(CC) $(USER_CFLAGS) -o $@ $< $(shell pkg-config --cflags --libs libpng) -lm

$(out)/%.c: %.xml | $(out)
	wayland-scanner private-code $< $@

$(out)/%.h: %.xml | $(out)
	wayland-scanner client-header $< $@

$(out):
	mkdir -p $@
