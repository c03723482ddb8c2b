# SPDX-License-Identifier: GPL-2.0
include scripts/userspace.mk

out := $(O)/tests/compositors
protocols := $(addprefix $(out)/,xdg-shell linux-dmabuf-v1 color-management-v1)
protocol_dir := $(shell pkg-config --variable=pkgdatadir wayland-protocols)
vpath %.xml $(protocol_dir)/stable/xdg-shell $(protocol_dir)/stable/linux-dmabuf
vpath %.xml $(protocol_dir)/staging/color-management

.PHONY: all
all: $(addprefix $(out)/,show-bars draw-bars sdr.mkv sdr.nv12 hdr.mkv hdr.p010 gstreamer)
	@$(MAKE) -f examples/Makefile $(O)/examples/mistakes

$(out)/show-bars: tests/compositors/show-bars.c $(protocols:=.c) $(protocols:=.h)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) -I$(out) -o $@ $(filter %.c,$^) $(DRM_LIBS) \
		$(shell pkg-config --cflags --libs wayland-client)

$(out)/draw-bars: tests/compositors/draw-bars.c | $(out)
	$(CC) $(USER_CFLAGS) -o $@ $< $(shell pkg-config --cflags --libs libpng) -lm

# bars ARRAY, MATRIX, PRIMARIES, TRANSFER: one frame of the colours in that array, as YCbCr.
# zscale rounds, where ffmpeg's default scaler would dither.
bars = bash -c '. tests/compositors/colours.sh; $< --whole 1024x768 $${$(1)[*]}' | \
	ffmpeg -v error -y -i - -c:v ffv1 -vf 'format=gbrp16le, \
		setparams=color_primaries=$(3):color_trc=$(4), zscale=matrix=$(2):range=limited'

$(out)/sdr.mkv: $(out)/draw-bars tests/compositors/colours.sh
	$(call bars,colours,bt709,bt709,bt709) -pix_fmt yuv420p $@

$(out)/hdr.mkv: $(out)/draw-bars tests/compositors/colours.sh
	$(call bars,pq_colours,bt2020nc,bt2020,smpte2084) -pix_fmt yuv420p10le $@

$(out)/sdr.nv12: $(out)/sdr.mkv
	ffmpeg -v error -y -i $< -pix_fmt nv12 -f rawvideo $@

$(out)/hdr.p010: $(out)/hdr.mkv
	ffmpeg -v error -y -i $< -pix_fmt p010le -f rawvideo $@

# Under emulation GStreamer would take minutes to examine all of its plugins.
$(out)/gstreamer: | $(out)
	mkdir $@
	ln -s $(wildcard $(patsubst %,/usr/lib/*/gstreamer-1.0/libgst%.so,coreelements multifile kms)) $@

$(out)/%.c: %.xml | $(out)
	wayland-scanner private-code $< $@

$(out)/%.h: %.xml | $(out)
	wayland-scanner client-header $< $@

$(out):
	mkdir -p $@
