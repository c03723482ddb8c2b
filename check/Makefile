# SPDX-License-Identifier: GPL-2.0
# Builds the Wayland client of vckms-check.
include scripts/userspace.mk

out := $(O)/check
protocols := $(addprefix $(out)/,xdg-shell linux-dmabuf-v1 color-management-v1)
protocol_dir := $(shell pkg-config --variable=pkgdatadir wayland-protocols)
vpath %.xml $(addprefix $(protocol_dir)/,stable/xdg-shell stable/linux-dmabuf staging/color-management)

$(out)/window: check/window.c $(protocols:=.c) $(protocols:=-client.h)
	$(CC) $(USER_CFLAGS) -Wno-missing-field-initializers $(DRM_CFLAGS) -I$(out) -o $@ \
		$(filter %.c,$^) $(DRM_LIBS) $(shell pkg-config --cflags --libs wayland-client)

$(out)/%.c: %.xml | $(out)
	wayland-scanner private-code $< $@

$(out)/%-client.h: %.xml | $(out)
	wayland-scanner client-header $< $@

$(out):
	mkdir -p $@
